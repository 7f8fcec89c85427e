"""A member's solid, with the queries that detection makes of it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.solids import moved, to_solid
from bimjoint.geometry.space import Array, Frame
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM
from bimjoint.model.building import End, Member

_AXIS_UP = np.array([[0.0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0]])


class MemberSection(NamedTuple):
    """The bounds and area of a cut through a member, in its section's axes."""

    x: float
    left: float
    bottom: float
    right: float
    top: float
    area: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def fill(self) -> float:
        """1 for a rectangle."""
        return self.area / (self.width * self.height) if self.area > 0 else 0.0


def slice_at(solid: Manifold, x: float) -> MemberSection:
    """The section of a solid whose third coordinate runs along the member."""
    outline = solid.slice(x)
    area = outline.area()
    left, bottom, right, top = outline.bounds() if area > 0 else (0.0, 0.0, 0.0, 0.0)
    return MemberSection(x, left, bottom, right, top, area)


class Body:
    def __init__(self, member: Member) -> None:
        self.member = member

    def __reduce__(self) -> tuple[type["Body"], tuple[Member]]:
        """Another process measures anew, which is quicker than sending it what is known."""
        return Body, (self.member,)

    @cached_property
    def solid(self) -> Manifold:
        return to_solid(self.member.mesh)

    def solid_in(self, frame: Frame) -> Manifold:
        return moved(self.solid, self.member.frame, frame)

    @cached_property
    def plain(self) -> bool:
        """Nothing is cut from the blank."""
        member = self.member
        return member.length_mm * member.width_mm * member.depth_mm - self.solid.volume() < 200.0

    @cached_property
    def points(self) -> Array:
        """The vertices in project coordinates."""
        return self.member.frame.to_project(self.member.mesh.vertices)

    @cached_property
    def faces(self) -> Faces:
        return Faces.of(self.member.mesh).larger_than(10.0)

    @cached_property
    def _axis_up(self) -> Manifold:
        return self.solid.transform(_AXIS_UP)

    def section_at(self, x: float) -> MemberSection:
        """Square to the axis, x from the start of the blank."""
        return slice_at(self._axis_up, min(max(x, FLUSH_MM), self.member.length_mm - FLUSH_MM))

    def end_near(self, point: Array, within_mm: float) -> End | None:
        along = float((point - self.member.frame.origin) @ self.member.axis)
        rest = self.member.length_mm - along
        if min(along, rest) > within_mm + NOISE_MM or abs(along - rest) < NOISE_MM:
            return None
        return "start" if along < rest else "end"
