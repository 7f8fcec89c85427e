"""The `[fabrication]` table."""

from typing import Literal

from pydantic import Field

from bimjoint.project.selection import SettingsTable


class FabricationSettings(SettingsTable):
    clearance_mm: float = Field(default=0.0, ge=0.0, le=5.0)
    """Added to every wall of a housing or mortise except its seat. 0 cuts the joints as they are modelled."""
    cutter_radius_mm: float = Field(default=0.0, ge=0.0, le=50.0)
    """Drills out the inside corners of housings and mortises, so that square ends fit. 0 leaves them sharp."""
    corner_relief: Literal["t-bone", "dog-bone"] = "t-bone"
    """Where those holes lie: "t-bone" keeps them above the seat, "dog-bone" puts them on the corner's diagonal."""
    fit_applies_to: Literal["all", "proposed"] = "all"
    """The joints that get clearance and corner relief: "all", or "proposed" to leave modelled cuts alone."""
    min_wall_mm: float = Field(default=10.0, ge=0.0, le=100.0)
    """A wall that clearance or corner relief makes thinner than this is flagged."""
    pilot_holes: bool | Literal["starter", "mark"] = True
    """For each modelled or adopted screw, a hole of its core diameter: true, "starter", "mark" (2 mm deep) or false."""
    starter_depth_mm: float = Field(default=40.0, ge=2.0, le=500.0)
    """How deep a "starter" hole goes."""
    mark_parts: bool = True
    """Have the machine write the part number and TOP on the timber."""
    processings: Literal["joinery", "generic"] = "joinery"
    """With "generic", the BTLx has saw cuts, laps and pockets in place of BirdsMouth, StepJoint, House and the like."""
    cut_ifc: bool = False
    """Also write a copy of the model with the proposed joints cut."""

    @property
    def eases(self) -> bool:
        return bool(self.clearance_mm or self.cutter_radius_mm)
