"""The measurements of a frame corner."""

from dataclasses import dataclass, field
from typing import Any

from bimjoint.calc.corner.connection import CornerType, Cut


@dataclass(frozen=True, kw_only=True)
class CornerGeometry:
    """Points are in the corner's plane: x and z of `Joint.frame`, with the column along -z and the beam towards +x."""

    type: CornerType | None = None
    fastener_count: int | None = None
    fastener_diameter_mm: float | None = None
    group: str = ""
    """Shared by corners with the same sections and angle; a declaration can name it."""
    evidence: str = ""
    """Why this is taken for a frame corner."""
    cut: Cut = "mitre"
    angle_deg: float = 90.0
    """Between the members, inside the frame."""
    column_width_mm: float = 0.0
    column_depth_mm: float = 0.0
    """Depths are in the frame's plane."""
    beam_width_mm: float = 0.0
    beam_depth_mm: float = 0.0
    plate_thickness_mm: float | None = None
    bonded_length_mm: float | None = None
    lever_arm_mm: float | None = None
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
