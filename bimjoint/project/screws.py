"""The `[screws]` table."""

from pydantic import Field

from bimjoint.project.selection import SettingsTable


class ScrewSettings(SettingsTable):
    adopt: bool = Field(False, description="Take the screws that cure a joint into the results and the outputs.")
    products: list[str] | None = Field(
        None,
        description="Choose only from these screws or series of the catalogue. A rule pack adds your own.",
        examples=[["ASSY plus VG 8", "ASSY plus VG 10"]],
    )
