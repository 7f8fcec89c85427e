"""Every flat face on which two members touch."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import CrossSection

from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import NOISE_MM, ON_BLANK_MM, steady
from bimjoint.measure.body import Body
from bimjoint.measure.contact import overlap_mm
from bimjoint.measure.section import Section

_PARALLEL = 0.9998  # about a degree
_LEAST_AREA_MM2 = 50.0
_MOST_PLANES = 24  # round members and peg holes have dozens


@dataclass(frozen=True, eq=False)
class SharedFace:
    """In project coordinates."""

    normal: Array
    """Out of the host, so the way in which it can push the other member."""
    area_mm2: float
    middle: Array
    outline: Array

    def span(self, direction: Array, origin: Array) -> tuple[float, float]:
        along = (self.outline - origin) @ direction
        return float(along.min()), float(along.max())

    def extent_mm(self, direction: Array) -> float:
        low, high = self.span(direction, self.middle)
        return high - low


@dataclass(eq=False)
class Touching:
    """Two bodies, of which one may be the other's host."""

    host: Body
    supported: Body
    clearance_mm: float

    @cached_property
    def touches(self) -> list[SharedFace]:
        """The largest first."""
        frame = self.host.member.frame
        theirs = list(_planes(_near(self.supported, self.host, frame, self.clearance_mm)))
        found = [
            touch
            for normal, own in _planes(_near(self.host, self.supported, frame, self.clearance_mm))
            for facing, other in theirs
            if normal @ facing < -_PARALLEL and (touch := self._shared(normal, own, facing, other))
        ]
        return sorted(found, key=lambda touch: (-steady(touch.area_mm2), steady(touch.middle[2])))

    @cached_property
    def clashes(self) -> bool:
        shared = self.host.solid ^ self.supported.solid_in(self.host.member.frame)
        return overlap_mm(shared) > self.clearance_mm

    def _shared(self, normal: Array, own: Array, facing: Array, other: Array) -> SharedFace | None:
        across = unit(cross(normal, np.eye(3)[np.abs(normal).argmin()]))
        plane = Frame(own[0, 0], np.array([across, cross(normal, across), normal]))
        ours, theirs = plane.to_local(own), plane.to_local(other)[:, ::-1]
        if theirs[..., 2].min() > self.clearance_mm + 1 or theirs[..., 2].max() < -self.clearance_mm - 1:
            return None
        shared = CrossSection(list(ours[..., :2].copy())) ^ CrossSection(list(theirs[..., :2].copy()))
        pieces = [piece for piece in shared.decompose() if piece.area() > 1]
        if sum(piece.area() for piece in pieces) < _LEAST_AREA_MM2:
            return None
        middle = plane.to_project(np.array([*Section(shared).centroid_mm, 0.0]))
        if abs((middle - other[0, 0]) @ facing) > self.clearance_mm + NOISE_MM:
            return None
        corners = np.concatenate([ring for piece in pieces for ring in piece.to_polygons()])
        outline = plane.to_project(np.column_stack([corners, np.zeros(len(corners))]))
        frame = self.host.member.frame
        return SharedFace(normal @ frame.axes, shared.area(), frame.to_project(middle), frame.to_project(outline))


def _near(body: Body, other: Body, frame: Frame, margin_mm: float) -> Array:
    """The triangles of a body that may reach the other's wood, in a frame."""
    corners = body.member.frame.to_project(body.faces.corners)
    seen, points = other.member.frame.to_local(corners), other.member.mesh.vertices
    low, high = points.min(axis=0) - margin_mm - NOISE_MM, points.max(axis=0) + margin_mm + NOISE_MM
    return frame.to_local(corners[((seen.max(axis=1) > low) & (seen.min(axis=1) < high)).all(axis=1)])


def _planes(corners: Array) -> Iterator[tuple[Array, Array]]:
    """Each plane's outward normal and its triangles, from the largest triangle down."""
    vectors = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    sizes = np.linalg.norm(vectors, axis=1)
    left = np.argsort(-sizes)
    for _ in range(_MOST_PLANES):
        if not len(left):
            return
        normal = vectors[left[0]] / sizes[left[0]]
        off = np.abs((corners[left] - corners[left[0], 0]) @ normal).max(axis=1)
        same = (off < ON_BLANK_MM) & (vectors[left] @ normal > 0.9 * sizes[left])
        yield unit(vectors[left[same]].sum(axis=0)), corners[left[same]]
        left = left[~same]
