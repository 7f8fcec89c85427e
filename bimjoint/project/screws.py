"""The `[screws]` table."""

from pydantic import Field

from bimjoint.project.selection import JointSelection, SettingsTable


class Adoption(JointSelection):
    """Adopt the screws that cure these joints, and those of the pockets that share their section of the host."""


class ScrewSettings(SettingsTable):
    adopt: bool = Field(False, description="Take the screws that cure a joint into the results and the outputs.")
    products: list[str] | None = Field(
        None,
        description="Choose only from these screws or series of the catalogue. A rule pack adds your own.",
        examples=[["ASSY plus VG 8", "ASSY plus VG 10"]],
    )
    adopt_at: list[Adoption] = Field(default_factory=list)

    def adopts(self, joint_id: str) -> bool:
        return self.adopt or any(table.names(joint_id) for table in self.adopt_at)
