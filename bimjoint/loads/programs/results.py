"""An analysis program's bars and their section forces, whichever file they come from. Units are kN and m.

Section forces are those of `Solution.sections`: N, V_y, V_z, T, M_y and M_z, as the further part of a bar puts them on
the nearer part, in the bar's axes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from bimjoint.calc.result import Duration
from bimjoint.geometry.space import Array
from bimjoint.loads.programs.causes import ENVELOPE, INCOMPLETE
from bimjoint.loads.solving.frame import Mask
from bimjoint.project.loads import Case
from bimjoint.reasons import Reason

Kind = Literal["design", "service", "case", "unknown"]
ONE_STATION_M = 0.0011
NOISE = 0.012
"""kN and kNm: tables are rounded to two decimals."""
FROM_DIAGRAM = np.array([1.0, -1.0, -1.0, -1.0, -1.0, 1.0])
"""Turns the signs of a force diagram, in which tension and sagging are positive and dM/dx = V, into those."""


@dataclass(frozen=True)
class LoadSet:
    """A load case or a combination."""

    name: str
    kind: Kind
    action: Case | None = None
    """What a case is."""
    excludes: str = ""
    """The group of cases with which it never acts."""
    duration: Duration | None = None
    """Of a combination, where its label says."""
    parts: tuple[tuple[str, float], ...] = ()
    """A combination's cases and their factors, where the file gives them."""
    envelope: bool = False
    by_code: bool = False
    """The program adds a standard's factors to those of `parts`."""
    allowable: bool = False
    """It is a design combination for allowable stresses alone."""
    stated: bool = True
    """Something says that it is for design, besides its being a combination."""


@dataclass(eq=False)
class Bar:
    name: str
    alias: str = ""
    """A comment or a GlobalId, which may name its member."""
    length_m: float | None = None
    """None where stations are only shares of the length."""
    nodes: dict[float, str] = field(default_factory=dict)
    """By station."""
    rows: dict[str, list[Sequence[float]]] = field(default_factory=dict)
    """By load set: a station and six forces each, in the file's order."""
    ends_m: Array | None = None
    """(2, 3), in project coordinates."""
    axes: Array | None = None
    timber: bool = True
    loaded_at: list[float] = field(default_factory=list)
    """The stations of point loads, where the file gives them."""


@dataclass(eq=False)
class Node:
    point_m: Array
    unknown: Mask = field(default_factory=lambda: np.zeros(6, dtype=bool))
    """The forces and moments, in project axes, that a support or a load may put on it."""
    loaded: bool = False
    tied_to: list[str] = field(default_factory=list)
    """By rigid links."""


@dataclass(eq=False)
class BarResults:
    source: str
    """The file and its layout, in words."""
    bars: list[Bar]
    sets: list[LoadSet]
    """All that the file names, with results or without."""
    nodes: dict[str, Node] = field(default_factory=dict)
    """Empty in a table, which has no geometry."""
    linear: bool = True
    warnings: list[str] = field(default_factory=list)

    def turned_on_plan(self) -> "BarResults":
        """By a quarter. The forces are in the bars' axes, and stay as they are."""
        turn = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])
        bars = [
            replace(bar, ends_m=bar.ends_m @ turn, axes=bar.axes @ turn)
            for bar in self.bars
            if bar.ends_m is not None and bar.axes is not None
        ]
        nodes = {
            name: replace(node, point_m=node.point_m @ turn, unknown=node.unknown[[1, 0, 2, 4, 3, 5]])
            for name, node in self.nodes.items()
        }
        return replace(self, bars=bars, nodes=nodes)


@dataclass(eq=False)
class BarForces:
    """Forces along a bar or a member, in each of the load sets that are used."""

    at: Array
    """Ascending stations."""
    forces: Array
    """(stations, 2, 6, sets): just before and just after each. Beyond the ends they are zero."""
    is_node: Mask
    """Where a force may come in."""
    known: Mask
    """Where the file gives both sides, or an end."""

    @property
    def applied(self) -> Array:
        """(stations, 6, sets): what acts on it at each station."""
        return self.forces[:, 0] - self.forces[:, 1]

    @property
    def spread(self) -> Array:
        """(intervals, 3, sets): the load between stations."""
        return self.forces[:-1, 1, :3] - self.forces[1:, 0, :3]

    def times(self, signs: Array | Sequence[float]) -> "BarForces":
        return BarForces(self.at, self.forces * np.asarray(signs)[:, None], self.is_node, self.known)

    def turned(self, rotation: Array) -> "BarForces":
        """In other axes, whose rows are given in the present ones."""
        forces = rotation @ self.forces.reshape(len(self.at), 2, 2, 3, -1)
        return BarForces(self.at, forces.reshape(self.forces.shape), self.is_node, self.known)

    def placed(self, start: float, stop: float) -> "BarForces":
        """With its first and its last station there. If it then runs backwards, the nearer part is the other one."""
        at = start + (self.at - self.at[0]) / (self.at[-1] - self.at[0]) * (stop - start)
        if stop > start:
            return BarForces(at, self.forces, self.is_node, self.known)
        return BarForces(at[::-1], -self.forces[::-1, ::-1], self.is_node[::-1], self.known[::-1])


def joined(pieces: list[BarForces]) -> BarForces:
    """Bars in the same axes, end to end."""
    if len(pieces) == 1:
        return pieces[0]
    at = np.concatenate([piece.at for piece in pieces])
    order = np.argsort(at, kind="stable")
    firsts = np.flatnonzero(np.diff(at[order], prepend=-np.inf) > ONE_STATION_M)
    forces, is_node, known = (
        np.concatenate([getattr(piece, name) for piece in pieces])[order] for name in ("forces", "is_node", "known")
    )
    either = (np.logical_or.reduceat(mask, firsts) for mask in (is_node, known))
    return BarForces(at[order][firsts], np.add.reduceat(forces, firsts), *either)


def is_stacked(bar: Bar, one: LoadSet) -> bool:
    """It has more rows than the two sides of a section, or several at both ends, as an envelope has."""
    at = np.sort([row[0] for row in bar.rows.get(one.name, [])])
    count = np.bincount(np.cumsum(np.diff(at, prepend=at[:1]) > ONE_STATION_M), minlength=1)
    return bool(count.max() > 2 or min(count[0], count[-1]) > 1)


def lies_within(bar: Bar, envelope: LoadSet, sets: list[LoadSet]) -> bool:
    """No force of the envelope is beyond those of the sets at its station, or at the two beside it."""
    rows = np.array(bar.rows.get(envelope.name, []), dtype=float).reshape(-1, 7)
    own = sections_of(bar, sets)[0]
    sides = own.forces.copy()
    sides[0, 0], sides[-1, 1] = sides[0, 1], sides[-1, 0]
    before = np.searchsorted(own.at, rows[:, 0] + ONE_STATION_M) - 1
    after = np.searchsorted(own.at, rows[:, 0] - ONE_STATION_M).clip(max=len(own.at) - 1)
    near = np.concatenate([sides[before], sides[after]], axis=1)
    # Programs show nought where no combination has a force of that sign.
    low, high = near.min(axis=(1, 3), initial=0.0), near.max(axis=(1, 3), initial=0.0)
    return bool(((rows[:, 1:] >= low - NOISE) & (rows[:, 1:] <= high + NOISE)).all())


def sections_of(bar: Bar, sets: list[LoadSet]) -> tuple[BarForces, list[Reason]]:
    """The bar's rows on one grid, and why they cannot be relied on. Where it has no length, the grid ends at 1."""
    tables = [np.array(bar.rows.get(one.name, []), dtype=float).reshape(-1, 7) for one in sets]
    every = np.sort(np.concatenate([[0.0, bar.length_m or 1.0, *bar.nodes], *(table[:, 0] for table in tables)]))
    at = every[np.diff(every, prepend=-np.inf) > ONE_STATION_M]
    forces, doubled = np.zeros((len(at), 2, 6, len(sets))), np.zeros((len(at), len(sets)), dtype=bool)
    flaws: dict[str, Reason] = {}
    for column, (one, table) in enumerate(zip(sets, tables, strict=True)):
        place = np.searchsorted(at, table[:, 0], side="right") - 1
        count = np.bincount(place, minlength=len(at))
        envelope = one.envelope or is_stacked(bar, one)
        if envelope:
            flaws.setdefault("envelope", ENVELOPE(f'The results of "{one.name}" are an envelope.'))
        elif not (count[0] and count[-1]):
            lack = "lacks an end" if len(table) else "has no results"
            flaws.setdefault("ends", INCOMPLETE(f'The bar "{bar.name}" {lack} in "{one.name}".'))
        if not len(table):
            continue
        # Of an envelope, the greatest row at each station is shown.
        order = np.lexsort((np.linalg.norm(table[:, 1:4], axis=1) * envelope, place))
        given, last = np.flatnonzero(count), np.cumsum(count[count > 0]) - 1
        before, after = table[order[last if envelope else last - count[given] + 1], 1:], table[order[last], 1:]
        left = np.maximum(np.searchsorted(given, np.arange(len(at)), side="right") - 1, 0)
        right = np.minimum(left + 1, len(given) - 1)
        share = ((at - at[given[left]]) / np.maximum(at[given[right]] - at[given[left]], 1e-9)).clip(0, 1)[:, None]
        inside = ((at >= at[given[0]]) & (at <= at[given[-1]]))[:, None]
        forces[..., column] = (inside * (after[left] + share * (before[right] - after[left])))[:, None]
        forces[given, 0, :, column] = before
        doubled[:, column] = (count == 2) & (not envelope)
    forces[0, 1], forces[-1, 0] = forces[0, 0].copy(), forces[-1, 1].copy()
    forces[0, 0] = forces[-1, 1] = 0.0
    is_node, known = np.array([doubled.any(axis=1), doubled.all(axis=1)])
    is_node[np.searchsorted(at, list(bar.nodes), side="right") - 1] = True
    is_node[[0, -1]] = known[[0, -1]] = True
    return BarForces(at, forces, is_node, known), list(flaws.values())
