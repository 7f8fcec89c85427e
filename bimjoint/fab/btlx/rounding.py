"""The true arcs behind the facets with which a model rounds a tenon, a mortise or a dovetail."""

from math import cos, radians, sin
from typing import NamedTuple

import numpy as np
import shapely

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.operation import Parameters, mm
from bimjoint.geometry.space import Array

_FIT_MM = 4 * TOLERANCE_MM
_SLANT = 2e-3
_COARSEST = 0.08
"""How far a facet may lie inside its arc, in radii. An octagon's do by 7.7%."""


class RoundEnd(NamedTuple):
    """The lower end of an outline, as it would be with sharp corners, and the radius that takes them off."""

    middle: float
    level: float
    width: float
    radius: float


class RoundedBox(NamedTuple):
    middle: float
    bottom: float
    top: float
    width: float
    radius: float
    round_bottom: bool
    round_top: bool


def outline(points: Array) -> Array:
    """The corners of the points' convex hull, anticlockwise."""
    hull = shapely.MultiPoint(points).convex_hull.simplify(TOLERANCE_MM / 10)
    return shapely.get_coordinates(shapely.orient_polygons(hull))[:-1]


def rounded_box(points: Array) -> RoundedBox | None:
    """The upright rectangle that the points outline, if each of its ends is square or has two equal round corners."""
    ring = outline(points)
    if len(ring) < 4:
        return None
    (left, bottom), (right, top) = ring.min(axis=0).tolist(), ring.max(axis=0).tolist()
    has_facets = [bool(len(_facets(each, 0.0))) for each in (ring, -ring)]
    lower, upper = round_end(ring), round_end(-ring)
    if has_facets != [lower is not None, upper is not None]:
        return None
    upper = upper._replace(middle=-upper.middle, level=-upper.level) if upper else None
    if lower and upper and np.abs(np.subtract(lower, upper._replace(level=lower.level))).max() > 2 * _FIT_MM:
        return None
    middle, _, width, radius = lower or upper or ((left + right) / 2, 0.0, right - left, 0.0)
    levels = lower.level if lower else bottom, upper.level if upper else top
    return RoundedBox(middle, *levels, width, min(radius, width / 2), bool(lower), bool(upper))


def round_end(ring: Array, cone_deg: float = 0.0) -> RoundEnd | None:
    """The lower end of an outline whose sides part upwards, if two like arcs join them to it without a kink."""
    facets = _facets(ring, cone_deg)
    if len(facets) < 3:
        return None
    corners = facets.reshape(-1, 2)
    middle = float(corners[:, 0].min() + corners[:, 0].max()) / 2
    folded = np.column_stack([np.abs(corners[:, 0] - middle), corners[:, 1]])
    mean = folded.mean(axis=0)
    terms = np.column_stack([2 * (folded - mean), np.ones(len(folded))])
    solution, _, rank, _ = np.linalg.lstsq(terms, ((folded - mean) ** 2).sum(axis=1), rcond=1e-4)
    centre = mean + solution[:2]
    radii = np.linalg.norm(folded - centre, axis=1)
    radius, chord = float(radii.mean()), float(np.linalg.norm(facets[:, 1] - facets[:, 0], axis=1).max())
    sag = radius - max(radius**2 - chord**2 / 4, 0.0) ** 0.5
    if rank < 3 or np.ptp(radii) > _FIT_MM or sag > _COARSEST * radius or centre[0] < -_FIT_MM:
        return None

    def reach(outward: Array) -> float | None:
        """Where the arc turns into a side. A facet that lies across that point stops short of it."""
        arc, drawn = float(centre @ outward) + radius, float(((ring - (middle, 0.0)) @ outward).max())
        return drawn if abs(arc - drawn) < _FIT_MM else arc if 0 < arc - drawn < sag + _FIT_MM else None

    across, down = cos(radians(cone_deg)), sin(radians(cone_deg))
    right, below = reach(np.array([across, -down])), reach(np.array([0.0, -1.0]))
    mirrored = float(((ring - (middle, 0.0)) @ (-across, -down)).max())
    if right is None or below is None or not -_FIT_MM < right - mirrored < sag + _FIT_MM:
        return None
    return RoundEnd(middle, -below, 2 * (right - down * below) / across, round(radius, 2))


def shape_parameters(radius_mm: float) -> Parameters:
    return {"Shape": "radius" if radius_mm else "square", "ShapeRadius": radius_mm}


def shape_words(radius_mm: float) -> str:
    return f", corners R{mm(radius_mm)}" if radius_mm else ""


def shape_doubts(radius_mm: float) -> tuple[str, ...]:
    return ("ShapeRadius",) if radius_mm else ()


def _facets(ring: Array, cone_deg: float) -> Array:
    """The edges between the sides and the lower end, as pairs of points."""
    edges = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
    runs = edges[:, 1] - edges[:, 0]
    across, up = (runs / np.linalg.norm(runs, axis=1)[:, None]).T
    return edges[(across > sin(radians(cone_deg)) + _SLANT) & (np.abs(up) > _SLANT)]
