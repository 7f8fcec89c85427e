"""How two cut solids hold each other: where one bears when it is pushed, and the wood along a line."""

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM, PRESS_MM
from bimjoint.measure.section import Section, opened

_FAR_MM = 5000.0

Span = tuple[float, float]


def along(solid: Manifold, axis: int) -> Manifold:
    """With that axis last, so that its slices and its shadow are in the next two axes, in cyclic order."""
    return solid.transform(np.eye(3, 4)[[(axis + 1) % 3, (axis + 2) % 3, axis]])


def pressed(moving: Manifold, fixed: Manifold, axis: int, sense: float, clearance_mm: float) -> Manifold:
    """What they share once one is pushed past the clearance."""
    return moving.translate((np.eye(3)[axis] * sense * (clearance_mm + PRESS_MM)).tolist()) ^ fixed


def shadow(solid: Manifold, axis: int) -> Section:
    """Seen along an axis, without the slivers that faces leave which only slide past each other."""
    return Section(opened(along(solid, axis).project(), FLUSH_MM))


def wood_along(solid: Manifold, point: Array, direction: Array) -> list[Span]:
    """Where a line is inside a solid, as distances from a point on it."""
    hits = solid.ray_cast((point - _FAR_MM * direction).tolist(), (point + _FAR_MM * direction).tolist())
    crossings = sorted((float((hit.position - point) @ direction), float(hit.normal @ direction) < 0) for hit in hits)
    spans: list[Span] = []
    entered = None
    for distance, entering in crossings:
        if entering and entered is None:
            entered = distance
        elif not entering and entered is not None:
            if distance - entered > FLUSH_MM:
                spans.append((entered, distance))
            entered = None
    return spans
