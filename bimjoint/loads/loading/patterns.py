"""Which pieces of a variable load can be on or off together.

Load on one span of a continuous member or on a cantilever relieves some joints and loads others. Each piece is
therefore labelled with its own span, and with the spans that it reaches in the nearest continuous members beneath it.
Pieces with one label are solved together, and a joint later takes only the labels that are unfavourable to it.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.structure.layout import ONE_PLACE_M, Layout
from bimjoint.loads.structure.links import Link

Span = tuple[int, int, int]
_REPEAT = 4
"""Every fourth span shares a label. A span's influence has fallen to about 2% that far away."""
_NO_OVERHANG_M = 0.207
_DEEPEST = 4
DETAILS = (2, 1, 0)
"""How finely pieces are told apart, the finest first."""


class Patterns:
    def __init__(self, layout: Layout, links: list[Link]) -> None:
        self._layout = layout
        self._holds: dict[int, list[tuple[float, int, float]]] = defaultdict(list)
        for link in links:
            if link.vertical == "firm" and link.sense and not link.in_bed:
                (member, carrier), (at, there) = link.bars[:: link.sense], link.stations_m[:: link.sense]
                self._holds[member].append((at, carrier, there))
        self.breaks: dict[int, list[float]] = {}
        """The stations that divide a member into spans, for members that have several."""
        for member, holds in self._holds.items():
            holds.sort()
            inner = [at for at, _, _ in holds if _NO_OVERHANG_M < at < layout.length_m[member] - _NO_OVERHANG_M]
            if inner and not layout.upright[member]:
                places = np.split(np.array(inner), np.flatnonzero(np.diff(inner) > 0.7 * ONE_PLACE_M) + 1)
                self.breaks[member] = [float(place.mean()) for place in places]
        self._beneath: dict[tuple[int, int], frozenset[Span]] = {}
        self._labels: dict[tuple[int, int, int], Hashable] = {}

    def label(self, member: int, station: float, detail: int) -> Hashable:
        holds = self._holds.get(member, [])
        span = bisect(self.breaks.get(member, ()), station)
        if (member, span, detail) not in self._labels:
            own = self._spans(member, station, 0) if member in self.breaks else frozenset()
            if own:
                limits = [-np.inf, *self.breaks[member], np.inf][span : span + 2]
                holds = [hold for hold in holds if limits[0] - ONE_PLACE_M < hold[0] < limits[1] + ONE_PLACE_M]
            reached = frozenset().union(*(self._spans(carrier, at, _DEEPEST) for _, carrier, at in holds))
            self._labels[member, span, detail] = (own, reached) if detail == 2 else own or reached if detail else own
        return self._labels[member, span, detail]

    def on_break(self, member: int, station: float) -> bool:
        return any(abs(station - at) < 0.002 for at in self.breaks.get(member, ()))

    def _spans(self, member: int, station: float, depth: int) -> frozenset[Span]:
        """Parallel members with as many spans count them the same way, whichever way they were drawn."""
        if member in self.breaks:
            if depth and self.on_break(member, station):
                return frozenset()
            breaks, (family, against) = self.breaks[member], self._layout.families
            span = bisect(breaks, station)
            span = len(breaks) - span if against[member] else span
            return frozenset([(int(family[member]), len(breaks) % _REPEAT, span % _REPEAT)])
        if member == GROUND or not depth:
            return frozenset()
        if (member, depth) not in self._beneath:
            spans = (self._spans(carrier, at, depth - 1) for _, carrier, at in self._holds.get(member, []))
            self._beneath[member, depth] = frozenset().union(*spans)
        return self._beneath[member, depth]
