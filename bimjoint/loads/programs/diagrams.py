"""The section forces along each timber member, in its own axes.

A table shows neither which way a bar runs nor where its axes point. A member then has a reading for each way that
statics does not rule out, and its joints take the worst.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from bimjoint.loads.programs.balance import MISFIT, QUARTER_TURN, Proof, bending_misfit, gravity_set
from bimjoint.loads.programs.causes import INCOMPLETE, UNBALANCED, UNCLEAR_MEMBER, UPWARD
from bimjoint.loads.programs.matching import BarMatches
from bimjoint.loads.programs.results import NOISE, Bar, BarForces, Node, joined
from bimjoint.loads.structure.layout import LEVEL, ONE_PLACE_M, Layout
from bimjoint.reasons import Reason

_BACKWARDS = np.diag([-1.0, -1.0, 1.0])
_SHORTER_M, _LONGER_M = 0.25, 0.8
"""How far a member's bars may differ from it in length. They often run on to the axes of its hosts."""
_AT_NODE_M = 0.06
_MOSTLY = 0.75


@dataclass(eq=False)
class Diagram:
    readings: list[BarForces]
    doubts: list[Reason] = field(default_factory=list)
    loaded_at: list[float] = field(default_factory=list)
    """Where the file shows point loads."""
    either_way: bool = False
    """It is not known at which end its bars start."""


def joint_stations(layout: Layout) -> list[dict[int, float]]:
    """For each member, where its joints are, by their number."""
    stations: list[dict[int, float]] = [{} for _ in layout.members]
    for number, pair in enumerate(layout.pairs):
        for member in pair:
            stations[member][number] = float((layout.points_m[number] - layout.start_m[member]) @ layout.axis[member])
    return stations


def is_carried(layout: Layout, joint: int, member: int) -> bool:
    sense = layout.senses[joint]
    return bool(sense) and layout.pairs[joint][sense < 0] == member


def placed_diagrams(layout: Layout, matches: BarMatches, nodes: dict[str, Node], proof: Proof) -> dict[int, Diagram]:
    """From bars whose place and axes are known."""
    assert matches.shift_m is not None
    diagrams, stations = {}, joint_stations(layout)
    for member, bars in matches.bars.items():
        pieces, loaded_at = [], list[float]()
        for bar in bars:
            assert bar.ends_m is not None
            assert bar.axes is not None
            start, stop = (bar.ends_m + matches.shift_m - layout.start_m[member]) @ layout.axis[member]
            pieces.append(proof.sections[bar].turned(layout.axes[member] @ bar.axes.T).placed(start, stop))
            loads = [*bar.loaded_at, *(at for at, name in bar.nodes.items() if nodes[name].loaded)]
            loaded_at += [start + at / (bar.length_m or 1.0) * (stop - start) for at in loads]
        doubts = [
            UNBALANCED(f'The forces of the bar "{b.name}" do not balance.') for b in bars if b in proof.unbalanced
        ]
        doubts = [*_if_partial(layout, member, stations[member], pieces), *doubts[:1], *[UPWARD()] * proof.upward]
        diagrams[member] = Diagram([joined(pieces)], doubts, loaded_at)
    return diagrams


def _if_partial(layout: Layout, member: int, stations: dict[int, float], pieces: list[BarForces]) -> Iterator[Reason]:
    """Bars may leave out an overhang, but nothing between the member's carriers, and not the foot of a post."""
    starts, stops = np.array(sorted((piece.at[0], piece.at[-1]) for piece in pieces)).T
    length = layout.length_m[member]
    held = [at for joint, at in stations.items() if is_carried(layout, joint, member)]
    held += [length * (layout.axis[member, 2] < 0)] if layout.upright[member] else []
    if (
        (starts[1:] - stops[:-1] > _SHORTER_M).any()
        or any(not starts[0] - _LONGER_M < at < stops[-1] + _LONGER_M for at in held)
        or stops[-1] - starts[0] < min(_MOSTLY * length, length - 2 * _LONGER_M)
    ):
        yield INCOMPLETE(f'The results have only a part of "{layout.members[member].label}".')


class TableDiagrams:
    def __init__(self, layout: Layout, matches: BarMatches, sections: dict[Bar, BarForces], lasting: list[int]) -> None:
        self._layout, self._matches, self._stations = layout, matches, joint_stations(layout)
        self._member_of = {bar: member for member, bars in matches.bars.items() for bar in bars}
        self._sharing: dict[str, set[int]] = defaultdict(set)
        for bar, member in self._member_of.items():
            for name in bar.nodes.values():
                self._sharing[name].add(member)
        self._sections = {
            bar: sections[bar].placed(0.0, bar.length_m or layout.length_m[member] / len(matches.bars[member]))
            for bar, member in self._member_of.items()
        }
        lying = [own for bar, own in self._sections.items() if not self._upright(bar)]
        on_spans = np.sum([own.spread[:, 2].sum(axis=0) for own in lying], axis=0)
        on_ends = -np.sum([own.applied[[0, -1], 2].sum(axis=0) for own in lying], axis=0)
        on_posts = np.sum([own.forces[0, 1, 0] for own in self._sections.values()], axis=0)
        # An analysis without self-weight may have point loads alone, and a table may hold nothing but posts.
        loads = next((own for own in (on_spans, on_ends) if abs(own).max() > NOISE), on_posts)
        self._gravity = gravity_set(loads, lasting)
        self._weighs = bool(loads[self._gravity] < -NOISE)
        self._bending, self._sideways = self._moment_signs(2), self._moment_signs(1)[0]
        self._axial = self._axial_signs()

    def _upright(self, bar: Bar) -> bool:
        return bool(self._layout.upright[self._member_of[bar]])

    def _moment_signs(self, plane: int) -> list[int]:
        """Those with which the moments follow the shear. Where lengths are guessed, a chain of bars proves nothing."""
        misfits = {
            sign: sum(
                bending_misfit(own.times([1, 1, 1, 1, sign, sign]), plane) > MISFIT
                for bar, own in self._sections.items()
                if self._has_length(bar)
            )
            for sign in (1, -1)
        }
        return [sign for sign in misfits if misfits[sign] == min(misfits.values())]

    def _has_length(self, bar: Bar) -> bool:
        return bool(bar.length_m) or len(self._matches.bars[self._member_of[bar]]) == 1

    def _axial_signs(self) -> list[int]:
        """The layout's sign is proved if it has the posts and rafters mostly pressed by the weight."""
        rises = np.array(
            [self._layout.axis[self._member_of[bar], 2] ** 2 * own.at[-1] for bar, own in self._sections.items()]
        )
        ends = [own.forces[[0, -1], [1, 0], 0, self._gravity] for own in self._sections.values()]
        work = rises[:, None] * np.array(ends)
        return [1] if self._weighs and -work.sum() > _MOSTLY * abs(work).sum() + NOISE else [1, -1]

    def find(self) -> dict[int, Diagram]:
        return {member: self._diagram(member, bars) for member, bars in self._matches.bars.items()}

    def _diagram(self, member: int, bars: list[Bar]) -> Diagram:
        layout, chain = self._layout, _chain(bars)
        label = layout.members[member].label
        if chain is None:
            return Diagram([], [UNCLEAR_MEMBER(f'The bars of "{label}" do not follow one another.')])
        total = sum(bar.length_m or np.nan for bar in bars)
        start, stop = self._extent(member, total)
        if total < stop - start - _SHORTER_M or total > stop - start + _LONGER_M:
            said = f'"{label}" is {layout.length_m[member]:.2f} m long, and its bars in the results {total:.2f} m.'
            return Diagram([], [UNCLEAR_MEMBER(said)])
        anchors = self._anchors(member, chain)
        ways = self._ways(member, anchors, len(chain))
        laid = [self._laid(chain, self._ends(member, (start, stop)[::way], anchors), anchors) for way in ways]
        if not laid:
            return Diagram([], [UNCLEAR_MEMBER(f'The nodes of "{label}" in the results do not fit its joints.')])
        laid = [own for own in laid if self._has_every_node(member, own)] or laid
        signed = [
            own.times([axial, 1, 1, 1, m, self._sideways])
            for own in laid
            for axial in self._axial
            for m in self._bending
        ]
        signed = [own for own in signed if not self._hangs_upwards(member, own)] or signed
        readings = {
            (own.at.round(3).tobytes(), (own.forces.round(4) + 0.0).tobytes()): own
            for one in signed
            for own in self._about_its_axis(member, one)
        }
        either_way = len(laid) > 1 and len(signed) > len(self._axial) * len(self._bending)
        return Diagram(list(readings.values()), list(self._doubts(member, chain, signed[0])), either_way=either_way)

    def _extent(self, member: int, total: float) -> tuple[float, float]:
        """The bars stand for the whole member, or leave out what reaches past its outer joints."""
        whole, at = float(self._layout.length_m[member]), self._stations[member].values()
        extents = list(product((0.0, min(at, default=0.0)), (whole, max(at, default=whole))))
        return extents[0] if np.isnan(total) else min(extents, key=lambda ends: abs(ends[1] - ends[0] - total))

    def _ends(self, member: int, ends: tuple[float, ...], anchors: dict[int, float]) -> tuple[float, ...]:
        """Bars of unknown length stop short of the member's end where they share their last node with another."""
        bars = self._matches.bars[member]
        if all(bar.length_m for bar in bars):
            return ends
        first = ends[0] if member in self._matches.starts_on else anchors.get(0, ends[0])
        shared = first, anchors.get(len(bars), ends[1])
        return tuple(at if abs(at - end) > 2 * _AT_NODE_M else end for at, end in zip(shared, ends, strict=True))

    def _anchors(self, member: int, chain: list[tuple[Bar, bool]]) -> dict[int, float]:
        """The stations of the chain's nodes, counted from its start, that are known by the members that share them."""
        names = [_end_nodes(*chain[0])[0], *(_end_nodes(*link)[1] for link in chain)]
        anchors = {}
        for number, name in enumerate(names):
            others = self._sharing.get(name, set()) - {member}
            others = others if number else self._matches.starts_on.get(member, others)
            at = [at for joint, at in self._stations[member].items() if others & set(self._layout.pairs[joint])]
            if at and max(at) - min(at) < ONE_PLACE_M:
                anchors[number] = float(np.mean(at))
        return anchors

    def _ways(self, member: int, anchors: dict[int, float], last: int) -> list[int]:
        """1 where the chain runs as the member does."""
        middle = self._layout.length_m[member] / 2
        votes = {anchors[b] > anchors[a] for a, b in combinations(anchors, 2)}
        for number in anchors.keys() & {0, last}:
            if abs(anchors[number] - middle) > middle / 2:
                votes.add(bool(anchors[number] < middle) == (number == 0))
        return [way for way in (1, -1) if votes <= {way > 0}]

    def _laid(self, chain: list[tuple[Bar, bool]], ends: tuple[float, ...], anchors: dict[int, float]) -> BarForces:
        lengths = [bar.length_m or 0.0 for bar, _ in chain]
        if all(lengths):
            edges = np.mean(ends) + (np.cumsum([0.0, *lengths]) - sum(lengths) / 2) * np.sign(ends[1] - ends[0])
        else:
            fixed = dict(sorted((anchors | {0: ends[0], len(chain): ends[1]}).items()))
            edges = np.interp(np.arange(len(chain) + 1), list(fixed), list(fixed.values()))
        pieces = []
        for number, (bar, forwards) in enumerate(chain):
            start, stop = edges[number : number + 2][:: 1 if forwards else -1]
            pieces.append(self._sections[bar].turned(np.eye(3) if stop > start else _BACKWARDS).placed(start, stop))
        whole = joined(pieces)
        guessed = [at for n, at in enumerate(edges[1:-1], 1) if not all(lengths) and n not in anchors]
        if guessed:
            # Nothing between its ends can then be placed.
            inner = np.arange(1, len(whole.at) - 1)
            known = whole.known.copy()
            known[inner] = False
            return BarForces(whole.at, whole.forces, whole.is_node, known)
        return whole

    def _has_every_node(self, member: int, own: BarForces) -> bool:
        nodes = own.at[own.is_node]
        inner = [at for at in self._stations[member].values() if nodes[0] + ONE_PLACE_M < at < nodes[-1] - ONE_PLACE_M]
        return all(abs(nodes - at).min() < _AT_NODE_M for at in inner)

    def _hangs_upwards(self, member: int, own: BarForces) -> bool:
        """Weight acts down along a post or a rafter. A strut or a tie between two stations may act either way."""
        layout, plain = self._layout, np.ones(len(own.at) - 1, dtype=bool)
        for joint, at in self._stations[member].items():
            if layout.joints[joint].meeting not in ("seated", "resting") or layout.pairs[joint][0] == member:
                plain &= (at < own.at[:-1] + ONE_PLACE_M) | (at > own.at[1:] - ONE_PLACE_M)
        rise = layout.axis[member, 2]
        return bool(
            self._weighs and abs(rise) > LEVEL and np.sign(rise) * own.spread[plain, 0, self._gravity].sum() > NOISE
        )

    def _about_its_axis(self, member: int, own: BarForces) -> Iterator[BarForces]:
        """A beam's y may point either way. A post may also be turned, but in a moment frame only end for end."""
        layout = self._layout
        if not own.forces[:, :, [1, 2, 4, 5] if layout.upright[member] else [1, 5]].any():
            yield own
            return
        in_frame = any(layout.joints[joint].meeting == "corner" for joint in self._stations[member])
        for turns in range(0, 4, 2 if in_frame else 1) if layout.upright[member] else (0,):
            for side in (1, -1):
                yield own.times([1, side, 1, side, 1, side]).turned(np.linalg.matrix_power(QUARTER_TURN, turns))

    def _doubts(self, member: int, chain: list[tuple[Bar, bool]], own: BarForces) -> Iterator[Reason]:
        layout, label = self._layout, self._layout.members[member].label
        yield from _if_partial(layout, member, self._stations[member], [own])
        measured = all(self._has_length(bar) for bar, _ in chain) or own.known[own.is_node].all()
        if measured and max(bending_misfit(own, 1), bending_misfit(own, 2)) > MISFIT:
            yield UNBALANCED(f'The moments of "{label}" in the results do not follow from its shears.')
        if not all(all(_end_nodes(*link)) for link in chain) and not _is_continuous(own, len(chain)):
            yield UNCLEAR_MEMBER(f'The moments of "{label}" do not show that its bars are in order.')
        if layout.upright[member]:
            return
        sheared = abs(own.forces[:, :, 2]).max() > NOISE
        if sheared and (own.spread[:, 2, self._gravity].sum() > NOISE or not self._weighs):
            yield UPWARD(f'As they are read, the results put no weight on "{label}".')
        if sheared and abs(layout.axes[member, 1, 2]) > LEVEL and abs(own.forces[:, :, 1]).max() <= NOISE:
            yield UNBALANCED(f'The section of "{label}" is tilted, and that of its bar is not.')


def _end_nodes(bar: Bar, forwards: bool) -> tuple[str, ...]:
    return (bar.nodes.get(0.0, ""), bar.nodes.get(bar.length_m or 1.0, ""))[:: 1 if forwards else -1]


def _chain(bars: list[Bar]) -> list[tuple[Bar, bool]] | None:
    """Each bar in order, and whether it runs forwards: by their nodes or, without those, as they are listed."""
    chain, left = [(bars[0], True)], bars[1:]
    if not all(all(_end_nodes(bar, True)) for bar in bars):
        return [(bar, True) for bar in bars]
    while left:
        first, last = _end_nodes(*chain[0])[0], _end_nodes(*chain[-1])[1]
        links = [(bar, forwards) for bar in left for forwards in (True, False)]
        if after := next((link for link in links if _end_nodes(*link)[0] == last), None):
            chain.append(after)
        elif before := next((link for link in links if _end_nodes(*link)[1] == first), None):
            chain.insert(0, before)
        else:
            return None
        left = [bar for bar in left if all(bar is not used for used, _ in chain)]
    return chain


def _is_continuous(own: BarForces, bars: int) -> bool:
    """A moment that passes unchanged from bar to bar, and is none at the ends, shows that none is reversed."""
    if bars == 1:
        return True
    moments = own.forces[:, :, 4]
    size = abs(moments).max()
    inner = abs(moments[1:-1][own.is_node[1:-1]]).max(axis=(1, 2))
    steps = abs(own.applied[:, 4]).max()
    return bool(steps < 0.02 * size + NOISE and (inner > 0.1 * size + NOISE).sum() >= bars - 1)
