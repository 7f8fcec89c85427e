"""One step of the machining, as the BTLx file, the drawing and fabrication.json all list it."""

from dataclasses import dataclass, field
from math import atan2, degrees
from typing import SupportsFloat

from bimjoint.fab.blank import Side
from bimjoint.fab.features import Hole
from bimjoint.geometry.space import Array

Parameters = dict[str, float | bool | str]
MAX_JOINT_MM = 1000.0
"""The schema's limit on the width and depth of tenons and mortises."""
RUN_OUT_MM = 10.0
"""How far a cut with no wall goes on into the air."""


@dataclass(frozen=True, eq=False)
class Operation:
    name: str
    side: Side
    points: Array
    """Its corners, in part coordinates. For a tenon, those of the wood that is left."""
    detail: str
    """Its size in words."""
    processing: str | None = None
    """The BTLx element; None where there is none for this cut."""
    parameters: Parameters = field(default_factory=dict)
    """In the schema's order."""
    open_faces: tuple[str, ...] | None = None
    """Where the processing has MachiningLimits, the faces through which it runs out."""
    unconfirmed: tuple[str, ...] = ()
    """Parameters whose meaning rests on one reader of the format."""
    hole: Hole | None = None
    contour: Array | None = None
    """A FreeContour's corners on its side, anticlockwise."""
    nested: "Operation | None" = None
    """The tenon on a House, or the mortise in a HouseMortise. In a part's operations it also follows its house."""


def angle(opposite: SupportsFloat, adjacent: SupportsFloat) -> float:
    return round(degrees(atan2(opposite, adjacent)), 6) + 0.0


def in_range(*angles: float) -> bool:
    return all(0.1 <= value <= 179.9 for value in angles)


def mm(value: float) -> str:
    """A length or an angle for people, to a tenth."""
    return f"{round(value, 1) + 0.0:.1f}".removesuffix(".0")


def sizes(*values: float) -> str:
    return " × ".join(map(mm, values))
