"""The `[design]` table: service conditions."""

from typing import Literal

from pydantic import Field

from bimjoint.calc.conditions import Conditions
from bimjoint.calc.result import Duration
from bimjoint.project.selection import SettingsTable


class DesignSettings(SettingsTable):
    service_class: Literal[1, 2, 3] = Field(1, description="1 heated, 2 under cover, 3 exposed (wet service).")
    moisture_at_fabrication: Literal["dry", "green"] = Field(
        "dry", description="The timber when its joints are cut: dry (19% or less) or green."
    )
    moisture_in_service: Literal["dry", "wet"] = Field("dry", description="Wet is the same as service class 3.")

    def conditions(self, duration: Duration = "medium", permanent_ratio: float | None = None) -> Conditions:
        return Conditions(**vars(self), duration=duration, permanent_ratio=permanent_ratio)
