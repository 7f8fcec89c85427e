"""Finding true cylinders in the facets of a mesh."""

import numpy as np
import shapely

from bimjoint.fab.blank import TOLERANCE_MM, Blank
from bimjoint.fab.facets import Facets, ray_hits
from bimjoint.fab.features import Hole, across
from bimjoint.geometry.space import Array, Indices, unit

MAX_DIAMETER_MM = 300.0
_RIM = np.array([[np.cos(angle), np.sin(angle)] for angle in np.arange(8) * np.pi / 4 + 0.1] + [[0.01, 0.02]])


def fit_hole(facets: Facets, patch: Indices, blank: Blank) -> Hole | None:
    """The drilling whose wall, or a part of it, is this hollow patch."""
    direction = _axis(facets, patch)
    if direction is None:
        return None
    basis = np.array(across(direction))
    points = facets.mesh.vertices[np.unique(facets.mesh.triangles[patch])]
    circle = _circle(points @ basis.T, facets.corners[patch] @ basis.T)
    if circle is None:
        return None
    centre, radius, error = circle
    along = points @ direction
    middle = centre @ basis + (along.min() + along.max()) / 2 * direction
    rim = middle + _RIM @ basis * (radius - error) * 0.9
    hits = ray_hits(facets.corners, rim, direction)
    behind, ahead = hits[hits < 0], hits[hits > 0]
    if not len(ahead) and len(behind):
        direction, behind, ahead = -direction, -ahead, -behind
    enters, leaves, _ = blank.span(middle, direction)
    first = float(behind.max()) if len(behind) else enters
    last = float(ahead.min()) if len(ahead) else leaves
    if last - first < 10 * TOLERANCE_MM:
        return None
    return Hole(
        start=middle + first * direction,
        direction=direction,
        length_mm=last - first,
        diameter_mm=2 * radius,
        reachable=not len(behind),
        through=not len(ahead),
        facet_error_mm=error,
    )


def covers(hole: Hole, other: Hole) -> bool:
    """Whether `other` is the same drilling, or a thinner or shorter one inside it."""
    offsets = np.array([other.start, other.end]) - hole.start
    along = offsets @ hole.direction
    aside = np.linalg.norm(offsets - along[:, None] * hole.direction, axis=1).max()
    slack = 10 * TOLERANCE_MM
    within = along.min() > -slack and along.max() < hole.length_mm + slack
    return bool(within and aside + other.diameter_mm / 2 < hole.diameter_mm / 2 + slack)


def _axis(facets: Facets, patch: Indices) -> Array | None:
    normals = facets.normals[patch]
    spread, vectors = np.linalg.eigh((normals.T * facets.areas[patch]) @ normals / facets.areas[patch].sum())
    if spread[0] > 2e-3 or spread[1] < 0.05:
        return None
    direction = vectors[:, 0]
    # Meshers twist the facets of a hole that ends on a slope, but its longest edges still follow the axis.
    edges = (facets.corners[patch] - facets.corners[patch][:, [1, 2, 0]]).reshape(-1, 3)
    lengths = np.maximum(np.linalg.norm(edges, axis=1), 1e-9)
    if spread[0] > 1e-8 and (off := 1 - np.abs(edges @ direction) / lengths).min() < 1e-4:
        direction = edges[off.argmin()]
    direction = unit(np.where(np.abs(unit(direction)) < 2e-4, 0.0, direction))
    # A through hole is drilled from the top or the front.
    return -direction if direction[np.abs(direction).argmax()] > 0 else direction


def _circle(points: Array, triangles: Array) -> tuple[Array, float, float] | None:
    """Centre, radius and facet error of the circle through a polygon's corners."""
    hull = shapely.MultiPoint(points).convex_hull
    ring = shapely.get_coordinates(hull.simplify(TOLERANCE_MM / 4))[:-1]
    # Corners where another cut crosses a facet lie inside the circle, so the worst fits are dropped.
    for _ in range(len(ring) // 2 + 1):
        if len(ring) < 5:
            return None
        mean = ring.mean(axis=0)
        terms = np.column_stack([2 * (ring - mean), np.ones(len(ring))])
        centre = mean + np.linalg.lstsq(terms, ((ring - mean) ** 2).sum(axis=1))[0][:2]
        radii = np.linalg.norm(ring - centre, axis=1)
        if np.ptp(radii) < TOLERANCE_MM:
            break
        ring = np.delete(ring, radii.argmin(), axis=0)
    else:
        return None
    radius = float(radii.mean())
    chords = shapely.linestrings(np.concatenate([triangles, triangles[:, :1]], axis=1))
    error = radius - float(shapely.distance(chords, shapely.Point(centre)).min())
    outside = np.linalg.norm(points - centre, axis=1).max() - radius
    # An octagon's facets lie 7.7% inside its circle.
    if error > 0.08 * radius or outside > TOLERANCE_MM or 2 * radius > MAX_DIAMETER_MM:
        return None
    return centre, round(2 * radius, 2) / 2, error
