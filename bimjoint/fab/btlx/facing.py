"""The coordinates in which a joinery processing is defined."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Blank, Side
from bimjoint.fab.btlx.operation import Operation, Parameters
from bimjoint.fab.features import Machining, Recess
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array, unit

ALIKE = 5 * SQUARE
"""Unit vectors that differ by less point the same way."""


class Candidate(NamedTuple):
    """A processing that may stand for some recesses. It is used only if it removes the same wood."""

    operation: Operation
    replaces: list[Recess]
    removes: list[Recess]
    """What its parameters describe."""


@dataclass(frozen=True, eq=False)
class Facing:
    """A reference side and an Orientation. Points are (along, over, depth), and `along` runs away from that end."""

    blank: Blank
    side: Side
    at_start: bool

    @cached_property
    def _axes(self) -> Array:
        return self.side.frame.axes * np.array([[1.0 if self.at_start else -1.0], [1.0], [-1.0]])

    @property
    def width_mm(self) -> float:
        return float(self.side.extent[1])

    @property
    def depth_mm(self) -> float:
        return float(self.side.extent[2])

    @property
    def blank_end(self) -> float:
        return 0.0 if self.at_start else -self.blank.length_mm

    def start(self, along: float) -> Parameters:
        orientation, start_x = ("start", along) if self.at_start else ("end", -along)
        return {"Orientation": orientation, "StartX": float(start_x)}

    def resolve(self, direction: Array) -> Array:
        return self._axes @ direction

    def planes(self, *recesses: Recess) -> Array:
        planes = np.concatenate([recess.planes for recess in recesses])
        return np.column_stack([planes[:, :3] @ self._axes.T, planes[:, 3] - planes[:, :3] @ self.side.frame.origin])

    def recess(self, *planes: Array) -> Recess:
        normals = np.array(planes)[:, :3] @ self._axes
        offsets = np.array(planes)[:, 3] + normals @ self.side.frame.origin
        return Recess(self.blank, np.column_stack([normals, offsets]))


def facings(blank: Blank) -> Iterator[Facing]:
    return (Facing(blank, side, at_start) for side in blank.sides[3::-1] for at_start in (True, False))


def plane(normal: ArrayLike, point: ArrayLike) -> Array:
    """Its normal points at the air."""
    direction = unit(np.asarray(normal, dtype=float))
    return np.append(direction, direction @ np.asarray(point, dtype=float))


def faces(*profile: ArrayLike) -> list[Array]:
    """Planes right across the timber, between points (along, depth). Going along, the air is on the side's side."""
    points = np.array(profile, dtype=float)
    return [plane((q[1] - p[1], 0.0, p[0] - q[0]), (p[0], 0.0, p[1])) for p, q in pairwise(points)]


def is_across(planes: Array) -> bool:
    """Whether they all run square across the reference side."""
    return bool(np.abs(planes[:, 1]).max() < ALIKE)


def meeting(one: Array, other: Array) -> Array | None:
    """Along and depth of the edge between two planes that run square across; None where they are parallel."""
    normals = np.array([one[[0, 2]], other[[0, 2]]])
    return np.linalg.solve(normals, [one[3], other[3]]) if abs(np.linalg.det(normals)) > 0.01 else None


def along_at(face: Array, depth: float) -> float:
    return float((face[3] - face[2] * depth) / face[0])


def depth_at(face: Array, along: float) -> float:
    return float((face[3] - face[0] * along) / face[2])


def face_corners(recesses: list[Recess]) -> Array:
    """The corners of the faces that the recesses leave together, without those of the offcut."""
    points = to_mesh(Machining(recesses[0].blank, recesses).undrilled().simplify(1e-6)).vertices
    heights = np.array([(points @ each.planes[:, :3].T - each.planes[:, 3]).min(axis=1) for each in recesses])
    return points[heights.max(axis=0) > -TOLERANCE_MM]
