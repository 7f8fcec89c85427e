"""Which pieces of a variable load can be on or off together.

Load on one span of a continuous member or on a cantilever relieves some joints and loads others. Each piece is
therefore labelled with its own span, and with the spans that it reaches in the nearest continuous members beneath it.
Pieces with one label are solved together, and a joint later takes only the labels that are unfavourable to it.
"""

from bisect import bisect
from collections import Counter, defaultdict

from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.links import Link

Label = tuple[int, ...]
_REPEAT = 4
"""Every fourth span shares a label. A span's influence has fallen to about 2% that far away."""
_NO_OVERHANG = 0.2
_ONE_SUPPORT = 0.3


class Patterns:
    def __init__(self, layout: Layout, links: list[Link]) -> None:
        self._layout = layout
        self._supports: dict[int, list[tuple[float, int, float]]] = defaultdict(list)
        points = Counter(link.owner for link in links)
        for link in links:
            (member, host), (at, host_at) = link.bars, link.stations
            if points[link.owner] == 1 and link.grip not in ("sideways", "spare", "bedded"):
                self._supports[member].append((at, host, host_at))
        self.breaks: dict[int, list[float]] = {}
        """The stations that divide a member into spans, for members that have several."""
        for member, supports in self._supports.items():
            supports.sort()
            inner: list[float] = []
            for at, _, _ in supports:
                if _NO_OVERHANG < at < layout.length_m[member] - _NO_OVERHANG and (
                    not inner or at > inner[-1] + _ONE_SUPPORT
                ):
                    inner.append(at)
            if inner and not layout.upright[member]:
                self.breaks[member] = inner
        self._beneath: dict[int, int | None] = {}

    def label(self, member: int, station: float) -> Label:
        supports = self._supports.get(member, [])
        following = bisect(supports, station, key=lambda support: support[0])
        either_side = supports[max(following - 1, 0) : following + 1] if member in self.breaks else supports
        reached = {self._span_reached(host, at, depth=8) for _, host, at in either_side[:1] + either_side[-1:]}
        own = self._span(member, station) if member in self.breaks else -1
        return own, *sorted(span for span in reached if span is not None)

    def _span(self, member: int, station: float) -> int:
        """Counted the same way along parallel members, whichever way they were drawn."""
        breaks = self.breaks[member]
        span = bisect(breaks, station)
        return (len(breaks) - span if self._layout.backwards[member] else span) % _REPEAT

    def _span_reached(self, member: int, station: float, depth: int) -> int | None:
        if member in self.breaks:
            return self._span(member, station)
        if member == GROUND or not depth:
            return None
        if member not in self._beneath:
            self._beneath[member] = None  # in case members carry each other
            spans = (self._span_reached(host, at, depth - 1) for _, host, at in self._supports.get(member, []))
            self._beneath[member] = next((span for span in spans if span is not None), None)
        return self._beneath[member]
