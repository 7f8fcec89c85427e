"""Where two solids touch or overlap."""

from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import BEARING_RISE, NOISE_MM, PRESS_MM, steady
from bimjoint.measure.body import Body

_PARALLEL = 0.99996  # half a degree
_LEAST_AREA_MM2 = 100.0
_MOST_PLANES = 8  # each costs a boolean, and round members have dozens


@dataclass(frozen=True, eq=False)
class Patch:
    """The area on which `upper` rests on `lower`. The frame's z is its normal, and x follows the grain."""

    lower: Body
    upper: Body
    frame: Frame
    area_mm2: float
    outline: Array
    """Its corners in project coordinates."""
    gap_mm: float
    """Of the upper member above it."""


def overlap_mm(shared: Manifold) -> float:
    """How deeply two solids overlap, from what they share: exact for a thin slab, less for a block."""
    volume = shared.volume()
    if volume < 1.0:
        return 0.0
    # Coincident faces leave sheets with no volume, whose area must not thin out a real overlap.
    pieces = [piece for piece in shared.decompose() if piece.volume() >= 1.0]
    return max((2 * piece.volume() / piece.surface_area() for piece in pieces), default=0.0)


def resting_patch(first: Body, second: Body, near: Array, clearance_mm: float) -> Patch | None:
    """The largest area on which either member rests on the other. `near` is a point where they meet."""
    patches = [
        patch
        for lower, upper in ((first, second), (second, first))
        for normal, level, gap in _facing_planes(lower, upper, near, clearance_mm)
        if (patch := _press(lower, upper, near + level * normal, normal, gap, clearance_mm))
    ]
    # A member that fills a mortise touches its floor and its roof alike, and rests on the floor.
    return max(patches, key=lambda patch: (steady(patch.area_mm2), -steady(patch.frame.origin[2])), default=None)


def _planes(body: Body, near: Array, sign: float) -> tuple[Array, Array]:
    """The upward normals and the levels above `near` of the faces that look up (1) or down (-1)."""
    frame, faces = body.member.frame, body.faces
    looking = sign * (faces.normals @ frame.axes[:, 2]) > BEARING_RISE
    normals = sign * faces.normals[looking]
    return normals @ frame.axes, ((faces.corners[looking, 0] - frame.to_local(near)) * normals).sum(axis=1)


def _facing_planes(lower: Body, upper: Body, near: Array, clearance_mm: float) -> list[tuple[Array, float, float]]:
    """The normal, level and gap of each plane in which a top face of one meets an underside of the other."""
    (tops, top_levels), (undersides, under_levels) = _planes(lower, near, 1.0), _planes(upper, near, -1.0)
    gaps = under_levels - top_levels[:, None]
    rows, columns = np.nonzero((tops @ undersides.T > _PARALLEL) & (np.abs(gaps) <= clearance_mm + 1e-3))
    distinct = {
        (steady(top_levels[row]), *(steady(value, 2) for value in (lower.member.frame.axes @ tops[row]).tolist())): (
            tops[row],
            top_levels[row],
            gaps[row, column],
        )
        for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
    }
    nearest = sorted(distinct.values(), key=lambda plane: (steady(abs(plane[1])), plane[1]))
    return nearest[:_MOST_PLANES]


def _press(lower: Body, upper: Body, point: Array, normal: Array, gap: float, clearance_mm: float) -> Patch | None:
    grain = (lower.member.axis, upper.member.axis, lower.member.frame.axes[2])
    y = unit(cross(normal, next(axis for axis in grain if abs(axis @ normal) < 0.9)))
    frame = Frame(point, np.array([cross(y, normal), y, normal]))
    shared = upper.solid_in(frame).translate((0, 0, -gap - PRESS_MM)) ^ lower.solid_in(frame)
    # Half-way down the pressed layer: other faces, and sheets along the sides, have no area there.
    contact = shared.slice(-PRESS_MM / 2)
    area = contact.area()
    if area < _LEAST_AREA_MM2 - NOISE_MM:
        return None
    if shared.volume() > 1.5 * PRESS_MM * area and overlap_mm(shared) > clearance_mm:
        return None
    corners = np.concatenate([piece for part in contact.decompose() if part.area() > 1 for piece in part.to_polygons()])
    outline = frame.to_project(np.column_stack([corners, np.zeros(len(corners))]))
    along = outline @ lower.member.frame.axes.T
    middle = (along.min(axis=0) + along.max(axis=0)) / 2 @ lower.member.frame.axes
    return Patch(lower, upper, Frame(middle - ((middle - point) @ normal) * normal, frame.axes), area, outline, gap)
