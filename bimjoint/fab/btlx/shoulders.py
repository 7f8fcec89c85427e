"""What tenons and dovetails share: a shoulder, and the cheeks that stand on it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM, Side
from bimjoint.fab.btlx.facing import ALIKE
from bimjoint.fab.btlx.operation import MAX_JOINT_MM, Operation, Parameters, in_range
from bimjoint.fab.btlx.saw import cut_angles, orientation
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array


@dataclass(frozen=True, eq=False)
class Cheek:
    plane: Array
    recess: Recess
    ends_on_shoulder: bool
    """False where the cheek runs on past the shoulder, as the bottom notch of a notched tenon does."""


@dataclass(frozen=True, eq=False)
class Shoulder:
    """A shoulder, the cheeks that stand on it or behind it, and the saw cuts that trim the tip."""

    shoulder: Array
    cheeks: list[Cheek]
    saw_cuts: list[Array]

    def stub(self, cheeks: list[Cheek]) -> Array:
        """The corners of the wood beyond the shoulder and between these cheeks."""
        bounds = [self.shoulder, *(-cheek.plane for cheek in cheeks), *(-plane for plane in self.saw_cuts)]
        return Recess(self.cheeks[0].recess.blank, np.array(bounds)).corners


class FoundTenon(NamedTuple):
    operation: Operation
    made: list[Recess]
    """The recesses that it cuts."""


def cheeks_of(corners: list[Recess], shoulder: Array) -> list[Cheek]:
    return [
        Cheek(other, recess, wall[3] > shoulder[3] - TOLERANCE_MM)
        for recess in corners
        for wall, other in (recess.planes, recess.planes[::-1])
        if alike(wall[:3], shoulder[:3]) and wall[3] < shoulder[3] + TOLERANCE_MM
    ]


def alike(one: Array, other: Array) -> bool:
    return bool(np.abs(one - other).max() < ALIKE)


def tightest(cheeks: list[Cheek], direction: Array) -> Cheek | None:
    return min((c for c in cheeks if alike(c.plane[:3], direction)), key=lambda cheek: cheek.plane[3], default=None)


def placed(
    side: Side, shoulder: Array, start: Array, limited: tuple[bool, bool], length: float, width: float, stub: Array
) -> Parameters | None:
    height = float((stub @ shoulder[:3]).max() - shoulder[3])
    turn, tilt = cut_angles(side, shoulder[:3])
    if max(width, height) > MAX_JOINT_MM or width <= 0 or not in_range(turn, tilt):
        return None
    start_x, start_y, start_depth = side.locate(start)
    return {
        "Orientation": orientation(shoulder),
        "StartX": start_x,
        "StartY": start_y,
        "StartDepth": start_depth,
        "Angle": turn,
        "Inclination": tilt,
        "Rotation": 90.0,
        "LengthLimitedTop": limited[0],
        "LengthLimitedBottom": limited[1],
        "Length": length,
        "Width": width,
        "Height": height,
    }
