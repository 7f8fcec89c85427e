"""The wood in one plane, and the figures that checks take from it."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from manifold3d import CrossSection, JoinType

from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM

Up = tuple[float, float]
"""A unit vector in a section's own axes."""

UPRIGHT: Up = (0.0, 1.0)

_FAR_MM = 1e6
_SAME_DIGITS = 6
_SAME_MM = 10.0**-_SAME_DIGITS
_STEP_MM, _MOST_STEPS = 2.0, 16


class Bounds(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class Layer(NamedTuple):
    """Between two levels at which the outline has a corner, so that every edge in it is straight."""

    bottom: float
    top: float
    edges: list[tuple[float, float]]
    """Where each is at the bottom and at the top, from left to right. Wood lies between the first two, and so on."""

    @property
    def widths(self) -> tuple[float, float]:
        """At the bottom and at the top."""
        pairs = list(zip(self.edges[::2], self.edges[1::2], strict=True))
        return sum(right[0] - left[0] for left, right in pairs), sum(right[1] - left[1] for left, right in pairs)

    def width_at(self, level: float) -> float:
        low, high = self.widths
        return low + (high - low) * (level - self.bottom) / (self.top - self.bottom)


class Section:
    """Its axes are across and up; in a member's cross-section, the member's y and z. Bending and shear act along up.

    Where there is no wood, every figure is zero.
    """

    def __init__(self, shape: CrossSection) -> None:
        self.shape = shape
        # Each joint along a member looks at its neighbours' sections too.
        self._seen: dict[tuple[float, ...], Section] = {}
        self._missing: dict[tuple[float, float], list[tuple[float, float, float, float]]] = {}

    @classmethod
    def shared(cls, shape: CrossSection) -> "Section":
        """One object for each outline, so that its figures are worked out once however often a building repeats it."""
        rings = []
        for ring in shape.simplify(_SAME_MM).to_polygons():
            points = list(map(tuple, (ring.round(_SAME_DIGITS) + 0.0).tolist()))
            first = points.index(min(points))
            rings.append((*points[first:], *points[:first]))
        return _of_rings(tuple(sorted(rings)))

    @classmethod
    def rectangle(cls, left: float, bottom: float, right: float, top: float) -> "Section":
        if right <= left or top <= bottom:
            return cls(CrossSection())
        return cls(CrossSection.square((right - left, top - bottom)).translate((left, bottom)))

    def turned(self, up: Up) -> "Section":
        """With this direction as up, about the same origin. `turned((1, 0))` is for the other axis."""
        y, z = up
        return self if up == UPRIGHT else self.seen((z, -y), up, (0.0, 0.0))

    def seen(self, across: Up, up: Up, origin: tuple[float, float]) -> "Section":
        """In other axes, which may mirror it. `origin` is measured along them."""
        key = (*across, -round(origin[0], 6), *up, -round(origin[1], 6))
        if key not in self._seen:
            self._seen[key] = Section(self.shape.transform((key[:3], key[3:])))
        return self._seen[key]

    def missing_from(self, width: float, depth: float) -> list[tuple[float, float, float, float]]:
        """What it lacks of a rectangle at the origin, as upright strips: from and to across, then from and to up.

        A sloping edge becomes steps that take a little more. Gaps within the exporters' rounding are left out.
        """
        if (key := (round(width, 6), round(depth, 6))) not in self._missing:
            self._missing[key] = self._strips_missing(*key)
        return list(self._missing[key])

    def _strips_missing(self, width: float, depth: float) -> list[tuple[float, float, float, float]]:
        strips: list[tuple[float, float, float, float]] = []
        reached = 0.0
        columns = _layers([(z0, y0, z1, y1) for y0, z0, y1, z1 in self._edges])
        for start, stop, edges in [*columns, Layer(width, width, [])]:
            if min(start, width) > reached + FLUSH_MM:
                strips.append((reached, min(start, width), 0.0, depth))
            reached = stop
            gaps = [(0.0, 0.0), *edges, (depth, depth)] if edges else []
            for low, high in zip(gaps[::2], gaps[1::2], strict=True):
                if max(high[0] - low[0], high[1] - low[1]) > FLUSH_MM:
                    strips += _steps(start, stop, low, high)
        return strips

    def within(
        self, left: float = -_FAR_MM, bottom: float = -_FAR_MM, right: float = _FAR_MM, top: float = _FAR_MM
    ) -> "Section":
        """A part of it: `within(top=level)` is the wood below a level."""
        return _within(self, left, bottom, right, top)

    @cached_property
    def area_mm2(self) -> float:
        return self.shape.area()

    @cached_property
    def hull_mm2(self) -> float:
        """With its holes and hollows filled."""
        return self.shape.hull().area()

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds(*self.shape.bounds()) if self.area_mm2 > 0 else Bounds(0.0, 0.0, 0.0, 0.0)

    @property
    def width_mm(self) -> float:
        """Overall, as is the depth."""
        return self.bounds.right - self.bounds.left

    @property
    def depth_mm(self) -> float:
        return self.bounds.top - self.bounds.bottom

    @cached_property
    def centroid_mm(self) -> tuple[float, float]:
        across = up = 0.0
        for y0, z0, y1, z1 in self._edges:
            across += (y0 + y1) * (y0 * z1 - y1 * z0)
            up += (z0 + z1) * (y0 * z1 - y1 * z0)
        return (across / (6 * self.area_mm2), up / (6 * self.area_mm2)) if self.area_mm2 > 0 else (0.0, 0.0)

    @cached_property
    def inertia_mm4(self) -> float:
        """About the level of the centroid."""
        about_origin = sum((z0 * z0 + z0 * z1 + z1 * z1) * (y0 * z1 - y1 * z0) for y0, z0, y1, z1 in self._edges) / 12
        return max(0.0, about_origin - self.area_mm2 * self.centroid_mm[1] ** 2)

    @property
    def modulus_mm3(self) -> float:
        """Elastic, at the furthest fibre."""
        level = self.centroid_mm[1]
        return self.inertia_mm4 / max(self.bounds.top - level, level - self.bounds.bottom, NOISE_MM)

    @cached_property
    def shear_area_mm2(self) -> float:
        """What takes the place of b·h: the greatest product of a width and the height that is at least so wide.

        Shear stress peaks where the wood is narrow, so this is a web or the chords beside it, and never both.
        """

        layers = [(*sorted(layer.widths), layer.top - layer.bottom) for layer in self.layers]

        def height(width: float) -> float:
            total = 0.0
            for least, most, thickness in layers:
                if width <= least + 1e-6:
                    total += thickness
                elif width < most:
                    total += thickness * (most - width) / (most - least)
            return total

        widths = sorted({0.0, *(width for layer in layers for width in layer[:2])})
        # Between those widths the height falls in a straight line, so the product may peak there.
        for low, high in list(pairwise(widths)):
            middle = (low + high) / 2
            if (fall := height(middle) - height(high)) > 1e-9:
                widths.append(min(high, max(low, (high + height(high) * (high - middle) / fall) / 2)))
        return max(width * height(width) for width in widths)

    def least_width_mm(self, bottom: float, top: float) -> float:
        """The least sum of the wood's widths at any level between these two."""
        widths, reached = [], bottom
        for layer in self.layers:
            low, high = max(layer.bottom, bottom), min(layer.top, top)
            if high > low or layer.bottom <= bottom == top < layer.top:
                if low > reached + NOISE_MM:
                    return 0.0
                widths += [layer.width_at(low), layer.width_at(high)]
                reached = high
        return min(widths) if widths and reached > top - NOISE_MM else 0.0

    def run_mm(self, level: float, sense: float, narrowest_mm: float = NOISE_MM) -> float:
        """How far up (1) or down (-1) from a level the wood goes on at least so wide."""
        if sense < 0:
            return self.turned((0.0, -1.0)).run_mm(-level, 1.0, narrowest_mm)
        reached = level
        for layer in self.layers:
            if layer.top <= reached + NOISE_MM:
                continue
            low, high = layer.width_at(max(reached, layer.bottom)), layer.widths[1]
            if layer.bottom > reached + 2 * NOISE_MM or low < narrowest_mm:
                break
            if high < narrowest_mm:
                return reached + (layer.top - reached) * (low - narrowest_mm) / (low - high) - level
            reached = layer.top
        return reached - level

    @cached_property
    def layers(self) -> list[Layer]:
        """From the bottom up, without those that hold no wood."""
        return _layers(self._edges)

    @cached_property
    def _edges(self) -> list[tuple[float, float, float, float]]:
        rings = [ring.tolist() for ring in self.shape.to_polygons()]
        return [(*one, *other) for ring in rings for one, other in zip(ring, ring[1:] + ring[:1], strict=True)]


@lru_cache(maxsize=4096)
def _of_rings(rings: tuple[tuple[tuple[float, ...], ...], ...]) -> Section:
    return Section(CrossSection([list(ring) for ring in rings]))


@lru_cache(maxsize=1024)
def _within(section: Section, left: float, bottom: float, right: float, top: float) -> Section:
    return Section(section.shape ^ Section.rectangle(left, bottom, right, top).shape)


def _layers(outline: list[tuple[float, float, float, float]]) -> list[Layer]:
    rising = [(y0, z0, y1, z1) if z0 < z1 else (y1, z1, y0, z0) for y0, z0, y1, z1 in outline if z0 != z1]
    found = []
    for bottom, top in pairwise(sorted({z for _, z, _, _ in outline})):
        if top - bottom < NOISE_MM / 10:
            continue
        edges = [
            (y0 + (y1 - y0) * (bottom - z0) / (z1 - z0), y0 + (y1 - y0) * (top - z0) / (z1 - z0))
            for y0, z0, y1, z1 in rising
            if z0 <= bottom and z1 >= top
        ]
        if edges:
            found.append(Layer(bottom, top, sorted(edges, key=sum)))
    return found


def _steps(
    start: float, stop: float, low: tuple[float, float], high: tuple[float, float]
) -> Iterator[tuple[float, float, float, float]]:
    """Rectangles that cover the space between two straight edges."""
    rise = max(abs(low[1] - low[0]), abs(high[1] - high[0]))
    count = min(max(1, math.ceil(min(rise, stop - start) / _STEP_MM)), _MOST_STEPS)
    for shares in pairwise(step / count for step in range(count + 1)):
        lows, highs, (left, right) = (
            [one + (other - one) * share for share in shares] for one, other in (low, high, (start, stop))
        )
        yield left, right, min(lows), max(highs)


def opened(shape: CrossSection, radius_mm: float) -> CrossSection:
    """Without the parts that are thinner than twice the radius."""
    return shape.offset(-radius_mm, JoinType.Miter, 100.0).offset(radius_mm, JoinType.Miter, 100.0).simplify(1e-4)
