"""Which bars make up each timber member: by the project's map, by where they lie, or by name."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bimjoint.errors import InputError
from bimjoint.geometry.space import Array
from bimjoint.loads.export.names import bar_names
from bimjoint.loads.programs.causes import THROUGH, UNCLEAR_MEMBER, WHICH_WAY
from bimjoint.loads.programs.results import Bar, BarResults
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.table.matching import fold
from bimjoint.project.loads import BarMap
from bimjoint.reasons import Reason

_PARALLEL = 0.98
_BESIDE_M, _ABOVE_M = 0.15, 0.5
"""How far outside its member a bar may lie. Engineers draw joists in the plane of the beams beneath them."""
_OVERLAP_M = 0.02
_MOST = 0.8
_ELSEWHERE = "Few bars of the analysis lie in timber members, so it may be of another model, or at another place."


def joint_of(bar: Bar) -> str:
    """The id of the joint that a bar of our own export would stand for."""
    return re.sub(r"\.\d+$", "", bar.name)


@dataclass
class BarMatches:
    bars: dict[int, list[Bar]] = field(default_factory=lambda: defaultdict(list))
    """By member."""
    doubts: dict[int, list[Reason]] = field(default_factory=lambda: defaultdict(list))
    shift_m: Array | None = None
    """From the bars' coordinates to the layout's, if they are matched by where they lie."""
    moved: bool = False
    """The analysis has another origin, or another north, than the model."""
    mapped: set[int] = field(default_factory=set)
    """The members of the project's map."""
    starts_on: dict[int, set[int]] = field(default_factory=dict)


class _Placed(NamedTuple):
    results: BarResults
    matches: BarMatches
    fits: bool
    """Most of the bars, or of the members, have a match."""
    named: bool
    """Most bars lie where their names say."""
    confirmed: int
    """How many members of the project's map have their bars in them."""

    @property
    def rank(self) -> tuple[bool, bool, int, int]:
        return self.fits, self.named, self.confirmed, len(self.matches.bars)


class Matcher:
    def __init__(self, layout: Layout, maps: list[BarMap]) -> None:
        self._layout, self._maps = layout, maps
        self._joints = {joint.id: point for joint, point in zip(layout.joints, layout.points_m, strict=True)}
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._folded: dict[str, set[int]] = defaultdict(set)
        for number, (member, sent_as) in enumerate(zip(layout.members, bar_names(layout.members), strict=True)):
            for name in {sent_as, *(n for one in (member, *member.twins) for n in (one.key, one.guid, one.name) if n)}:
                self._exact[name].add(number)
                self._folded[fold(name)].add(number)

    def named(self, name: str) -> set[int]:
        return self._exact.get(name) or self._folded.get(fold(name), set())

    def match(self, results: BarResults) -> tuple[BarResults, BarMatches]:
        """The results, turned on plan if they then fit the model, and their bars by member."""
        bars = self._of_members(results)
        by_name = self._by_name(bars)
        if not results.nodes or sum(len(by_name.bars[member]) for member in by_name.mapped) == len(bars):
            return results, by_name
        turned, by_place = self._turned_to_fit(results)
        if 2 * len(by_place.bars) < len(by_name.bars):
            return results, by_name
        self._doubt_run_through(self._of_members(turned), by_place)
        return turned, by_place

    def _doubt_run_through(self, bars: list[Bar], matches: BarMatches) -> None:
        """A bar that runs on past its member, and through the middle of one that has no bar, stands for both."""
        layout = self._layout
        member_of = {bar: member for member, own in matches.bars.items() for bar in own}
        left = np.setdiff1d(np.flatnonzero(layout.length_m > _ABOVE_M), list(matches.bars))
        middles = (layout.start_m[left] + layout.end_m[left]) / 2
        for bar in bars if len(left) else ():
            if not bar.timber or bar.ends_m is None or bar.axes is None:
                continue
            x, offsets = bar.axes[0], middles - matches.shift_m - bar.ends_m[0]
            along = offsets @ x
            away = np.linalg.norm(offsets - along[:, None] * x, axis=1)
            sideways = np.where(
                layout.upright[left], away, abs(np.cross(offsets, x)[:, 2]) / np.hypot(*x[:2]).clip(0.1)
            )
            inside = (along > 0) & (along < bar.length_m) & (abs(layout.axis[left] @ x) > _PARALLEL)
            inside &= (sideways < _BESIDE_M) & (away < _ABOVE_M)
            own = [member_of[bar]] if bar in member_of else []
            for member in own:  # plies and blocking lie beside it
                at = (middles - layout.start_m[member]) @ layout.axis[member]
                inside &= (at < 0) | (at > layout.length_m[member])
            passed = [*own, *left[inside].tolist()]
            for member in passed if len(passed) > 1 else ():
                matches.doubts[member].append(THROUGH(f'The bar "{bar.name}" runs through {layout.named(passed)}.'))

    def is_our_export(self, results: BarResults, matches: BarMatches) -> bool:
        """It has our joints' bars by name, or else bars from end to end of the timber, and short ones at joints."""
        if any(joint_of(bar) in self._joints for bar in results.bars):
            return True
        if matches.shift_m is None or not self._joints:
            return False
        layout, used = self._layout, {bar for own in matches.bars.values() for bar in own}
        short = [bar for bar in results.bars if bar not in used and (bar.length_m or 0.0) < 2 * _ABOVE_M]
        feet = [bar.ends_m[0] for bar in short if bar.ends_m is not None]
        whole = [
            abs(sum(bar.length_m or 0.0 for bar in own) - layout.length_m[member]) < _OVERLAP_M
            for member, own in matches.bars.items()
        ]
        if not whole or np.mean(whole) < _MOST or len(feet) < len(matches.bars) / 2:
            return False
        from scipy.spatial import KDTree  # slow to import

        away = KDTree(layout.points_m).query(np.array(feet) + matches.shift_m)[0]
        return bool(np.mean(away < _ABOVE_M) >= _MOST)

    def _of_members(self, results: BarResults) -> list[Bar]:
        return [bar for bar in results.bars if joint_of(bar) not in self._joints]

    def _turned_to_fit(self, results: BarResults) -> tuple[BarResults, BarMatches]:
        """A regular frame fits in several ways. Names settle which, or else its being in the model's own place."""
        ways = [self._placed(results)]
        while len(ways) < 4 and not ways[0].named:
            ways.append(self._placed(ways[-1].results.turned_on_plan()))
            ways[-1].matches.moved = True
        best = max(ways, key=lambda way: way.rank)
        if ways[0].fits and not ways[0].matches.moved and not best.named and best.confirmed <= ways[0].confirmed:
            best = ways[0]
        elif best.fits and sum(way.rank == best.rank for way in ways) > 1:
            for member in best.matches.bars:
                best.matches.doubts[member].append(WHICH_WAY())
        for member in best.matches.mapped:
            own, axis = best.matches.bars[member], self._layout.axis[member]
            if any(bar.axes is not None and abs(bar.axes[0] @ axis) < _PARALLEL for bar in own):
                raise InputError(
                    f"[[loads.bars]] gives {self._layout.named([member])} a bar that does not run along it."
                )
        return best.results, best.matches

    def _placed(self, results: BarResults) -> _Placed:
        bars = self._of_members(results)
        by_name, (matches, fits) = self._by_name(bars), self._by_place(bars)
        assert matches.shift_m is not None
        agreed = {member for member, own in by_name.bars.items() if set(own) & set(matches.bars.get(member, ()))}
        at_joints = sum(
            np.linalg.norm(bar.ends_m[0] + matches.shift_m - self._joints[joint_of(bar)]) < _ABOVE_M
            for bar in results.bars
            if joint_of(bar) in self._joints and bar.ends_m is not None
        )
        # Programs name bars B1, B2 and so on, as a model may, so a few names agree by chance.
        named = len(agreed) > _MOST * len(matches.bars) or at_joints > _MOST * max(len(results.bars) - len(bars), 1)
        mapped = {member: by_name.bars[member] for member in by_name.mapped}
        confirmed = len(agreed & by_name.mapped)
        if mapped:
            left = [bar for bar in bars if not any(bar in own for own in mapped.values())]
            matches = replace(
                self._lying_in(left, matches.shift_m, _BESIDE_M * (not matches.moved)), moved=matches.moved
            )
            matches.bars.update(mapped)
            matches.mapped = by_name.mapped
        for member in () if fits else matches.bars.keys() - mapped.keys():
            matches.doubts[member].append(UNCLEAR_MEMBER(_ELSEWHERE))
        return _Placed(results, matches, fits, fits and bool(named), confirmed)

    def _by_name(self, bars: list[Bar]) -> BarMatches:
        layout, matches, left = self._layout, BarMatches(), {bar.name: bar for bar in bars}
        names = {fold(name): name for name in left}
        for number, table in enumerate(self._maps, 1):
            where = f"[[loads.bars]] number {number}"
            member, *others = layout.select(table, where)
            if others or member in matches.bars:
                raise InputError(f"{where} must select one member, which no other such table does.")
            for written in map(str, table.bars):
                if (name := written if written in left else names.get(fold(written))) not in left:
                    raise InputError(f"{where}: the results have no bar {written!r}, or it is mapped twice.")
                matches.bars[member].append(left.pop(str(name)))
            if table.starts_on is not None:
                matches.starts_on[member] = self.named(table.starts_on) & layout.neighbours[member]
                if not matches.starts_on[member]:
                    raise InputError(f"{where}: the member has no joint with one called {table.starts_on!r}.")
        matches.mapped = set(matches.bars)
        for bar in left.values():
            # A program numbers its bars on its own, so a number means nothing in the model.
            found = self.named(bar.alias) or (set() if bar.name.isdecimal() else self.named(bar.name))
            for member in found - matches.mapped:
                if len(found) == 1:
                    matches.bars[member].append(bar)
                else:
                    matches.doubts[member] = [
                        UNCLEAR_MEMBER(f'{len(found)} members have the name of the bar "{bar.name}".')
                    ]
        return matches

    def _by_place(self, bars: list[Bar]) -> tuple[BarMatches, bool]:
        layout = self._layout
        timber = [bar for bar in bars if bar.timber] or bars
        own = np.concatenate([layout.start_m, layout.end_m])
        theirs = np.array([bar.ends_m for bar in timber]).reshape(-1, 3)
        centred = (own.min(axis=0) + own.max(axis=0) - theirs.min(axis=0) - theirs.max(axis=0)) / 2
        centred[2] = own[:, 2].min() - theirs[:, 2].min()

        def share(matches: BarMatches) -> tuple[float, float]:
            used = {bar for own in matches.bars.values() for bar in own}
            lengths = np.array([(bar.length_m or 0.0) * np.array([bar in used, 1]) for bar in timber]).sum(axis=0)
            return lengths[0] / lengths[1], len(matches.bars) / len(layout.members)

        matches = self._lying_in(bars, layout.metres(np.zeros(3)), _BESIDE_M)
        if min(share(matches)) < 1:
            moved = self._lying_in(bars, centred, 0.0)
            if min(share(moved)) >= _MOST and len(moved.bars) > len(matches.bars):
                matches, moved.moved = moved, True
        return matches, bool(max(share(matches)) >= _MOST)

    def _lying_in(self, bars: list[Bar], shift_m: Array, beside_m: float) -> BarMatches:
        layout, ends = self._layout, np.array([bar.ends_m for bar in bars]) + shift_m
        point, member, outside = layout.near(ends.mean(axis=1), _ABOVE_M)
        offsets = ends[point] - layout.start_m[member][:, None]
        stations = np.sort(np.einsum("nek,nk->ne", offsets, layout.axis[member]), axis=1)
        middle, run = stations.mean(axis=1), np.diff(stations)[:, 0]
        away = offsets.mean(axis=1) - middle[:, None] * layout.axis[member]
        upright = layout.upright[member]
        across = np.cross(away, layout.axis[member])
        sideways = np.where(upright, np.linalg.norm(away, axis=1), abs(across[:, 2]) / layout.run[member])
        fits = run > _PARALLEL * np.linalg.norm(ends[point, 1] - ends[point, 0], axis=1)
        fits &= (middle > 0) & (middle < layout.length_m[member])
        half_width = np.where(upright, np.maximum(layout.width_m, layout.depth_m)[member], layout.width_m[member]) / 2
        fits &= sideways <= half_width + beside_m
        fits &= (outside < 0.05) | np.array([bars[number].timber for number in point], dtype=bool)
        named = [self.named(bars[number].name) for number in point]
        distance = np.linalg.norm(away, axis=1) + sideways
        matches, placed = BarMatches(shift_m=shift_m), set[Bar]()
        taken: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for row in sorted(
            np.flatnonzero(fits), key=lambda r: (member[r] not in named[r], round(distance[r], 3), -run[r])
        ):
            bar, own, (start, stop) = bars[point[row]], int(member[row]), stations[row]
            if bar in placed:
                continue
            if all(min(stop, high) - max(start, low) < _OVERLAP_M for low, high in taken[own]):
                placed.add(bar)
                taken[own].append((start, stop))
                matches.bars[own].append(bar)
            elif not outside[row] and run[row] > layout.length_m[own] / 4:
                matches.doubts[own] = [UNCLEAR_MEMBER(f'The bar "{bar.name}" lies beside another in one member.')]
        return matches
