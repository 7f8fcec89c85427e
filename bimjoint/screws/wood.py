"""Where a member has wood, asked in the coordinates of a crack plane."""

import math

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.solids import box_solid, moved, to_solid
from bimjoint.geometry.space import Array, Frame
from bimjoint.model.building import Member

Point = tuple[float, float, float] | Array

_FAR_MM = 200_000.0


class Wood:
    def __init__(self, member: Member) -> None:
        self.frame = member.frame
        self.solid: Manifold = to_solid(member.mesh)

    def run(self, frame: Frame, start: Point, direction: Point) -> float | None:
        """How far a point in the wood can go in a direction before it comes out; None if it is not in the wood."""
        origin = self.frame.to_local(frame.to_project(np.asarray(start)))
        heading = self.frame.axes @ (np.asarray(direction) @ frame.axes)
        hits = self.solid.ray_cast(origin.tolist(), (origin + _FAR_MM * heading).tolist())
        if not hits or float(heading @ hits[0].normal) <= 0:
            return None
        return math.dist(hits[0].position, origin)

    def fills(self, frame: Frame, low: Point, high: Point) -> bool:
        """Whether a box is wood through and through."""
        return (moved(box_solid(low, high), frame, self.frame) - self.solid).volume() < 0.5
