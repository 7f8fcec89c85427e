"""The measurements of a frame corner."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from bimjoint.calc.corner.connection import CornerType, Cut
from bimjoint.model.geometry import Geometry, Stored


@dataclass(frozen=True, kw_only=True)
class CornerGeometry(Geometry):
    """Points are in the corner's plane: x and z of `Joint.frame`, with the column along -z and the beam towards +x."""

    type: Annotated[CornerType | None, Stored("Type")] = None
    fastener_count: Annotated[int | None, Stored("FastenerCount")] = None
    fastener_diameter_mm: Annotated[float | None, Stored("FastenerDiameter", "mm")] = None
    group: Annotated[str, Stored("Group")] = ""
    """Shared by corners with the same sections and angle; a declaration can name it."""
    evidence: Annotated[str, Stored("Evidence")] = ""
    """Why this is taken for a frame corner."""
    cut: Annotated[Cut, Stored("Cut")] = "mitre"
    angle_deg: Annotated[float, Stored("Angle", "deg")] = 90.0
    """Between the members, inside the frame."""
    column_width_mm: Annotated[float, Stored("ColumnWidth", "mm")] = 0.0
    column_depth_mm: Annotated[float, Stored("ColumnDepth", "mm")] = 0.0
    """Depths are in the frame's plane."""
    beam_width_mm: Annotated[float, Stored("BeamWidth", "mm")] = 0.0
    beam_depth_mm: Annotated[float, Stored("BeamDepth", "mm")] = 0.0
    plate_thickness_mm: Annotated[float | None, Stored("PlateThickness", "mm")] = None
    bonded_length_mm: Annotated[float | None, Stored("BondedLength", "mm")] = None
    lever_arm_mm: Annotated[float | None, Stored("LeverArm", "mm")] = None
    """Between the tension and the compression zone."""
    column_outline_mm: list[tuple[float, float]] = field(default_factory=list)
    beam_outline_mm: list[tuple[float, float]] = field(default_factory=list)
    """Empty where the members overlap uncut."""
    sleeves: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    """The middle of each sleeve in project coordinates, by its member's key."""
    connection: dict[str, Any] = field(default_factory=dict)
    """The keys of a corner declaration, as measured and as declared."""
    declared: list[str] = field(default_factory=list)
    """Those of them that were declared."""
