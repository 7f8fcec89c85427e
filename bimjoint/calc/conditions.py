"""The climate and the load duration, which set the strength of timber."""

from typing import Literal

from pydantic import ConfigDict, Field

from bimjoint.calc.result import Duration
from bimjoint.calc.rule_files import Table


class Climate(Table):
    # The inputs' docstrings are the help of their flags and routes.
    model_config = ConfigDict(use_attribute_docstrings=True, defer_build=True)

    service_class: Literal[1, 2, 3] = 1
    """Of EN 1995-1-1: 1 heated, 2 under cover, 3 exposed. Class 3 is wet service under CSA O86 and the NDS."""
    moisture_at_fabrication: Literal["dry", "green"] = "dry"
    """When the joints are cut: dry (19% or less) or green."""
    moisture_in_service: Literal["dry", "wet"] = "dry"
    """Wet service, which is service class 3."""

    @property
    def wet(self) -> bool:
        return self.service_class == 3 or self.moisture_in_service == "wet"

    @property
    def green(self) -> bool:
        return self.moisture_at_fabrication == "green"

    @property
    def strength_class(self) -> int:
        """The service class that sets k_mod. Green timber carries load before it has dried, so it counts as 3."""
        return 3 if self.wet or self.green else self.service_class


class Conditions(Climate):
    duration: Duration = "medium"
    """Of the shortest-acting load; medium is the standard term of CSA O86, and the floor load of the NDS."""
    permanent_ratio: float | None = Field(None, ge=0)
    """Specified long-term load over standard-term load. Above 1 it lowers K_D of CSA O86."""
