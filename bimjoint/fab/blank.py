"""Part coordinates, which are those of BTLx: the blank fills x 0..length, y 0..height and z 0..width."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimjoint.geometry.space import Array, Frame, unit
from bimjoint.model.building import Member

TOLERANCE_MM = 0.02
"""Points this near a plane lie in it. Exported meshes are noisy in the third decimal."""
SQUARE = 1e-4
"""Radians within which directions count as parallel or square."""
SIDE_NAMES = {1: "bottom", 2: "back", 3: "top", 4: "front", 5: "start", 6: "end"}


@dataclass(frozen=True, eq=False)
class Side:
    """A BTLx reference side. Its frame's axes are u, v and the normal that points out of the wood."""

    number: int
    frame: Frame
    extent: Array
    """Of the blank along u, along v, and behind the side."""

    @property
    def normal(self) -> Array:
        return self.frame.axes[2]

    def locate(self, points: Array) -> Array:
        """Points as u, v and depth below the side."""
        return self.frame.to_local(points) * (1, 1, -1)

    def resolve(self, direction: Array) -> Array:
        """A direction along u, v and the normal."""
        return self.frame.axes @ direction


@dataclass(frozen=True)
class Blank:
    length_mm: float
    height_mm: float
    width_mm: float

    @cached_property
    def size(self) -> Array:
        return np.array([self.length_mm, self.height_mm, self.width_mm])

    @cached_property
    def sides(self) -> list[Side]:
        """Sides 1 to 6."""
        x, y, z = np.eye(3)
        layout = [
            ((0, 0, 0), x, z),
            ((0, 1, 0), x, -y),
            ((0, 1, 1), x, -z),
            ((0, 0, 1), x, y),
            ((0, 0, 0), z, y),
            ((1, 1, 0), z, -y),
        ]
        frames = [Frame(self.size * corner, np.array([u, v, np.cross(u, v)])) for corner, u, v in layout]
        return [Side(number, frame, np.abs(frame.axes) @ self.size) for number, frame in enumerate(frames, 1)]

    def turns(self) -> list[Frame]:
        """The ways to turn the blank into one with the same length, as frames in its own coordinates."""
        x, y, z = np.eye(3)
        axes = [np.array([along, up, np.cross(along, up)]) for up in (y, -y, z, -z) for along in (x, -x)]
        return [Frame(self.size * (turn.sum(axis=0) < 0), turn) for turn in axes]

    def span(self, point: Array, direction: Array) -> tuple[float, float, Side]:
        """Where a line enters and leaves the blank, as distances from the point, and the side that it enters."""
        crossings = [
            (-float(side.frame.to_local(point)[2]) / rate, rate, side)
            for side in self.sides
            if abs(rate := float(side.normal @ direction)) > 1e-9
        ]
        enters, _, side = max((c for c in crossings if c[1] < 0), key=lambda crossing: crossing[0])
        return enters, min(distance for distance, rate, _ in crossings if rate > 0), side


def blank_of(member: Member) -> tuple[Blank, Frame]:
    """A member's blank, grown where the body sticks out of it, and its part frame in member coordinates."""
    low, high = member.blank
    least, most = member.mesh.vertices.min(axis=0), member.mesh.vertices.max(axis=0)
    low, high = np.where(least < low - TOLERANCE_MM, least, low), np.where(most > high + TOLERANCE_MM, most, high)
    length, width, depth = (high - low).round(4).tolist()
    axes = np.array([[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, -1.0, 0.0]])
    return Blank(length, depth, width), Frame(np.array([low[0], high[1], low[2]]), axes)


def tidy(direction: Array) -> Array:
    """A unit vector, made square to the blank where only noise says otherwise."""
    return unit(np.where(np.abs(unit(direction)) < 10 * SQUARE, 0.0, direction))


def nested(outer: Frame, inner: Frame) -> Frame:
    """A frame given in `outer`, in the coordinates that `outer` is given in."""
    return Frame(outer.to_project(inner.origin), inner.axes @ outer.axes)
