"""Pegs through a tenon, from their holes or from elements of their own.

Everything is in a frame whose origin is on the host's face and whose x points into the host.
"""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.fit import Span, along, wood_along

_DIAMETERS_MM = (7.5, 50.5)
_DRAW_BORE_MM = 6.0  # a hole in the tenon is set off from the host's, so that the peg draws the shoulders tight
_MOST_PLAY_MM = 5.0


class Peg(NamedTuple):
    centre: Array
    """Where it passes the tenon."""
    axis: int
    diameter_mm: float
    extent: Span
    """From the centre, along its axis."""


class PegFit(NamedTuple):
    """The least of each figure among a joint's pegs. The fields are those of `calc.inputs.Pegs`."""

    peg_count: int
    peg_diameter_mm: float
    peg_shear_planes: int
    peg_thinnest_mm: float
    peg_tenon_mm: float
    peg_cheeks_mm: float
    peg_relish_mm: float
    peg_setback_mm: float
    peg_clear_mm: float
    peg_spacing_mm: float = 0.0


def peg_holes(tenon: Manifold, host: Manifold) -> list[Peg]:
    """The round or square holes that go through the tenon and on into the host."""
    found = []
    for axis in (1, 2):
        for level in _middles(tenon, axis):
            for ring in along(tenon, axis).slice(level).to_polygons():
                if not (circle := _circle(ring[::-1])):
                    continue
                centre = np.roll([level, *circle[0]], axis)
                spans = wood_along(host, centre, np.eye(3)[axis])
                low = max((stop for _, stop in spans if stop <= 0), default=-np.inf)
                high = min((start for start, _ in spans if start >= 0), default=np.inf)
                found.append(Peg(centre, axis, circle[1], (low, high)))
    return found


def peg_of(points: Array, tenon: Manifold) -> Peg | None:
    """The peg that an element with these vertices is, if it is one and passes the tenon."""
    low, high = points.min(axis=0), points.max(axis=0)
    axis = int((high - low).argmax())
    circle = _circle(CrossSection.hull_points(np.roll(points, -axis, axis=1)[:, 1:].tolist()).to_polygons()[0])
    if not axis or not circle or high[axis] - low[axis] < 2 * circle[1]:
        return None
    level = next((level for level in _middles(tenon, axis) if low[axis] < level < high[axis]), None)
    if level is None:
        return None
    return Peg(np.roll([level, *circle[0]], axis), axis, circle[1], (low[axis] - level, high[axis] - level))


def fit_pegs(pegs: list[Peg], tenon: Manifold, host: Manifold, grain: Array, host_grain: Array) -> PegFit | None:
    """`grain` runs along the tenoned member, into the host. Of two pegs at one place the first counts."""
    return _least(pegs, lambda peg: _fit(peg, tenon, host, grain, host_grain))


def fit_lapping_pegs(pegs: list[Peg], one: Manifold, other: Manifold) -> PegFit | None:
    """Through two ends that may be pulled any way, so each distance is the least to any edge of either."""
    return _least(pegs, lambda peg: _fit_lapping(peg, one, other))


def _least(pegs: list[Peg], measure: Callable[[Peg], PegFit | None]) -> PegFit | None:
    fits: dict[int, PegFit] = {}
    for index, peg in enumerate(pegs):
        new = all(_apart(peg, pegs[other]) > _DRAW_BORE_MM for other in fits)
        if new and (fit := measure(peg)):
            fits[index] = fit
    if not fits:
        return None
    least = PegFit(*map(min, zip(*fits.values(), strict=True)))
    spacings = [_apart(pegs[one], pegs[other]) for one, other in combinations(fits, 2)]
    clear = min([least.peg_clear_mm, *spacings])
    return least._replace(peg_count=len(fits), peg_clear_mm=clear, peg_spacing_mm=min(spacings, default=0.0))


def _apart(one: Peg, other: Peg) -> float:
    return float(np.linalg.norm(np.delete(one.centre - other.centre, [one.axis, other.axis])))


def _middles(tenon: Manifold, axis: int) -> list[float]:
    """The middle of each tenon's thickness."""
    boxes = [piece.bounding_box() for piece in tenon.decompose() if piece.volume() > 1]
    return sorted((box[axis] + box[axis + 3]) / 2 for box in boxes)


def _circle(ring: Array) -> tuple[Array, float] | None:
    """The centre and the diameter of an anticlockwise outline that is a peg's. A square's diameter is its side."""
    following = np.roll(ring, -1, axis=0)
    areas = (ring[:, 0] * following[:, 1] - ring[:, 1] * following[:, 0]) / 2
    if areas.sum() < 1:
        return None
    centre = (ring + following).T @ areas / (3 * areas.sum())
    radius = float(np.linalg.norm(ring - centre, axis=1).max())
    fill = areas.sum() / (2 * radius**2)  # 1 for a square, 1.3 for a hexagon and 1.57 for a circle
    diameter = 2 * radius if fill > 1.35 else float(areas.sum()) ** 0.5
    return (centre, diameter) if fill > 0.97 and _DIAMETERS_MM[0] < diameter < _DIAMETERS_MM[1] else None


def _fit(peg: Peg, tenon: Manifold, host: Manifold, grain: Array, host_grain: Array) -> PegFit | None:
    d, axis = peg.diameter_mm, np.eye(3)[peg.axis]
    grain = unit(grain - (grain @ axis) * axis)
    box = np.reshape(host.bounding_box(), (2, 3))
    # What passes a tenon behind its host is a key, which bends and has no cheeks to shear against.
    if abs(host_grain @ axis) > 0.5 or not d / 2 <= peg.centre[0] < box[1, 0]:
        return None
    # The layers that it passes are read beside its hole, on the side that it bears on in each member.
    beside = 0.71 * d + FLUSH_MM
    nearer = peg.centre - [min(beside + _DRAW_BORE_MM / 2, peg.centre[0] - FLUSH_MM), 0.0, 0.0]
    lines = (
        (True, tenon, peg.centre - min(beside, (peg.centre[0] - FLUSH_MM) / grain[0]) * grain),
        (False, host, nearer),
    )
    layers = _layers(peg, lines)
    outline = _filled(along(tenon, peg.axis).slice(peg.centre[peg.axis]))
    flat = np.roll(peg.centre, -peg.axis)[1:]
    relish, *edges = (
        _reach(outline, flat, np.roll(way, -peg.axis)[1:]) for way in (grain, cross(grain, axis), cross(axis, grain))
    )
    if not _planes(layers) or not relish:
        return None
    # An edge of a brace's tenon may be the host's face, where the wood goes on.
    across = (cross(grain, axis), cross(axis, grain))
    edges = [edge for edge, way in zip(edges, across, strict=True) if peg.centre[0] + edge * way[0] > 2 * FLUSH_MM]
    ends = np.abs((box - peg.centre) @ host_grain).tolist()
    own, cheeks = (sum(stop - start for start, stop, of in layers if of == whose) for whose in (True, False))
    setback = float(peg.centre[0] - max(box[0, 0], 0.0))
    return PegFit(1, d, _planes(layers), _thinnest(layers), own, cheeks, relish, setback, min(*edges, *ends))


def _fit_lapping(peg: Peg, one: Manifold, other: Manifold) -> PegFit | None:
    d, flat = peg.diameter_mm, np.roll(peg.centre, -peg.axis)[1:]
    beside = peg.centre + np.eye(3)[peg.axis - 1] * (0.71 * d + FLUSH_MM)
    layers = _layers(peg, ((True, one, beside), (False, other, beside)))
    distances = []
    for start, stop, first in layers:
        section = along(one if first else other, peg.axis).slice(peg.centre[peg.axis] + (start + stop) / 2)
        distances.append(_to_outline(section, flat))
    if not _planes(layers) or not (least := min(distances)):
        return None
    wood = min(sum(stop - start for start, stop, of in layers if of == whose) for whose in (True, False))
    return PegFit(1, d, _planes(layers), _thinnest(layers), wood, wood, least, least, least)


def _to_outline(section: CrossSection, point: Array) -> float:
    """From a point in a hole to the nearest outer edge of the wood around it; 0 where there is none."""
    spot = CrossSection.square((0.1, 0.1), center=True).translate(point.tolist())
    ring = next((ring for ring in section.to_polygons() if (CrossSection([ring]) ^ spot).area() > 0), None)
    if ring is None:
        return 0.0
    edges, offsets = np.roll(ring, -1, axis=0) - ring, point - ring
    shares = ((offsets * edges).sum(axis=1) / np.maximum((edges**2).sum(axis=1), 1e-12)).clip(0, 1)
    return float(np.linalg.norm(offsets - shares[:, None] * edges, axis=1).min())


def _layers(peg: Peg, lines: tuple[tuple[bool, Manifold, Array], ...]) -> list[tuple[float, float, bool]]:
    """The timbers along a peg, and whether each is the tenon. They are read on lines beside its hole."""
    layers = sorted(
        (max(start, peg.extent[0]), min(stop, peg.extent[1]), in_tenon)
        for in_tenon, solid, point in lines
        for start, stop in wood_along(solid, point, np.eye(3)[peg.axis])
        if min(stop, peg.extent[1]) - max(start, peg.extent[0]) > FLUSH_MM
    )
    # A peg that only just enters its last timber does better without it.
    options = [layers[first:last] for first in (0, 1) for last in (None, -1)]
    return max(options, key=lambda some: round(_planes(some) * min(_thinnest(some), 2 * peg.diameter_mm), 1))


def _planes(layers: list[tuple[float, float, bool]]) -> int:
    return sum(one[2] != other[2] and other[0] - one[1] < _MOST_PLAY_MM for one, other in pairwise(layers))


def _thinnest(layers: list[tuple[float, float, bool]]) -> float:
    return min((stop - start for start, stop, _ in layers), default=0.0)


def _filled(section: CrossSection) -> Manifold:
    """A slab of a section without its holes."""
    rings = [CrossSection([ring]) for ring in section.to_polygons()]
    return sum(rings, CrossSection()).extrude(2.0).translate((0.0, 0.0, -1.0))


def _reach(slab: Manifold, point: Array, direction: Array) -> float:
    spans = wood_along(slab, np.append(point, 0.0), np.append(direction, 0.0))
    return next((stop for start, stop in spans if start < 0 < stop), 0.0)
