"""How a slab takes a load on it to the lines that carry it: one way, by the lever rule."""

from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import by_direction

LONGEST_SPAN_M = 8.003
"""A floor or a roof may span this far, even if there is a shorter way."""
LONGEST_OVERHANG_M = 3.0
_EDGE_M = 0.603
_SQUARE = np.cos(np.radians(30))
_MOST_DIRECTIONS = 4


@dataclass(frozen=True, eq=False)
class Shares:
    """Parts of the load at each point, and the places on the lines where they arrive."""

    point: Indices
    line: Indices
    along: Array
    """From 0 at the line's first end to 1 at its second."""
    share: Array
    direction: Array
    """Of the span, for each point."""


class Spanning:
    def __init__(self, lines_m: Array) -> None:
        """`lines_m` (n, 2, 2) are the carriers on plan."""
        self._start, self._run = lines_m[:, 0], lines_m[:, 1] - lines_m[:, 0]
        self._length = np.maximum(np.hypot(*self._run.T), 1e-6)
        family = by_direction(np.arctan2(*self._run.T), np.pi, np.radians(2))
        lengths = np.round(self._length + 1.37e-5, 4)
        totals = np.bincount(family, lengths).round(3)
        longest = [int(np.where(family == f, lengths, 0).argmax()) for f in range(len(totals))]
        chosen = np.array(sorted(longest, key=lambda line: (-totals[family[line]], line))[:_MOST_DIRECTIONS])
        self.directions = self._run[chosen, ::-1] * [-1, 1] / self._length[chosen, None]

    def options(self, points_m: Array, sizes: Array) -> tuple[list[Shares], Mask]:
        """The shares for each way in which the slab may span, and the points that are too far from any line."""
        rays = [self._cast(points_m, direction) for direction in self.directions]
        line, along, distance = (np.stack(column) for column in zip(*rays, strict=True))
        nearest, nearest_along, clear = self._nearest(points_m)
        span, reach = distance[..., 0] + distance[..., 1], distance[..., :2].min(axis=2)
        # A slab that reaches further than any can overhang has a carrier that is not modelled, and is only half ours.
        too_far = (np.isinf(span).all(axis=0) & (clear > LONGEST_OVERHANG_M)).any()
        longest = LONGEST_OVERHANG_M / (2 if too_far else 1)
        overhangs = np.isinf(span) & (reach < np.minimum(1.2 * clear + 0.05, longest))
        # An edge that overhangs a little does so rather than span along its own length.
        edge = (overhangs & (reach < _EDGE_M)).any(axis=0)
        spans = (span <= np.maximum(span.min(axis=0) + 1e-3, LONGEST_SPAN_M)) & np.isfinite(span) & ~edge
        cost = np.where(spans, span, np.where(overhangs, 100 + reach, np.inf))
        best, unreached = np.round(cost + 1.37e-5, 4).argmin(axis=0), np.isinf(cost.min(axis=0))
        lost = unreached & (clear > longest)
        rows, options = np.arange(len(points_m)), []
        open_ways = np.flatnonzero((spans & (spans.sum(axis=0) > 1)) @ sizes > 0.02 * sizes.sum())
        for way in [np.where(spans[d], d, best) for d in open_ways] or [best]:
            a, b, behind = distance[way, rows].T
            near = np.minimum(a, b)
            both = np.isfinite(a + b)
            # An overhang lifts the line behind the one that it projects from.
            levered = ~both & (behind < LONGEST_SPAN_M) & (behind > 0.5 * near) & ~unreached & ~too_far
            lever = np.divide(near, behind, out=np.zeros(len(rows)), where=levered)
            first = np.divide(b, a + b, out=np.where(a < b, 1 + lever, 0.0), where=both & (a + b > 0))
            share = np.column_stack([first, 1 + lever - first, -lever, ~lost])
            share *= unreached[:, None] == [False, False, False, True]
            point, side = np.nonzero(abs(share) > 1e-9)
            lines = np.column_stack([line[way, rows], nearest])[point, side]
            places = np.column_stack([along[way, rows], nearest_along])[point, side]
            options.append(Shares(point, lines, places, share[point, side], self.directions[way]))
        return options, lost

    def reaches(self, points_m: Array, overhang_m: float) -> Mask:
        """Whether each point lies in a span of a likely length, or no further than this from a line."""
        spans = [self._cast(points_m, direction)[2][:, :2].sum(axis=1) for direction in self.directions]
        return (np.min(spans, axis=0) <= LONGEST_SPAN_M) | (self._nearest(points_m)[2] < overhang_m)

    def crossings(self, point: Array, direction: Array) -> tuple[Indices, Array, Array]:
        """The lines that a span through a point crosses, the place on each, and how far ahead it is, in that order."""
        line, along, ahead = self._crossed(point[None], direction)
        order = np.argsort(ahead[0], kind="stable")[: np.isfinite(ahead).sum()]
        return line[order], along[0, order].clip(0, 1), ahead[0, order]

    def _cast(self, points: Array, direction: Array) -> tuple[Indices, Array, Array]:
        """Ahead, astern, and behind the nearer of those: the first line, the place on it, and how far away it is."""
        square, along, ahead = self._crossed(points, direction)
        found = [np.where(way * ahead > -1e-7 * way, way * ahead, np.inf) for way in (1, -1)]
        nearer = np.where((found[0].min(axis=1) < found[1].min(axis=1))[:, None], *found)
        edge = nearer.min(axis=1, keepdims=True)
        beyond = np.subtract(nearer, edge, out=np.full(nearer.shape, np.inf), where=np.isfinite(nearer))
        found.append(np.where(beyond > 0.21, beyond, np.inf))
        hit = np.column_stack([one.argmin(axis=1) for one in found])
        distance = np.column_stack([one.min(axis=1) for one in found])
        return square[hit], np.take_along_axis(along, hit, axis=1).clip(0, 1), abs(distance)

    def _crossed(self, points: Array, direction: Array) -> tuple[Indices, Array, Array]:
        across = np.array([-direction[1], direction[0]])
        square = np.flatnonzero(abs(self._run @ across) > _SQUARE * self._length)
        start, run = self._start[square], self._run[square]
        along = ((points @ across)[:, None] - start @ across) / (run @ across)
        slack = 0.061 / self._length[square]
        ahead = start @ direction + along * (run @ direction) - (points @ direction)[:, None]
        # Of lines that lie in one place, rounding must not choose.
        ahead = np.round(ahead + 1.37e-6, 5)
        ahead = np.where((along > -slack) & (along < 1 + slack), ahead, np.nan)
        return square, along, ahead

    def _nearest(self, points: Array) -> tuple[Indices, Array, Array]:
        offset = points[:, None] - self._start
        along = ((offset * self._run).sum(axis=2) / self._length**2).clip(0, 1)
        distance = np.linalg.norm(offset - along[..., None] * self._run, axis=2)
        # Of two lines that end at one corner, the longer is the likelier carrier.
        line, rows = np.round(distance - 1e-4 * self._length + 1.37e-8, 7).argmin(axis=1), np.arange(len(points))
        return line, along[rows, line], distance[rows, line]
