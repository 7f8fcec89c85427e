"""Loads, and the columns in which the solver takes them: one for each part of a case that acts on its own."""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bimjoint.loads.loading.patterns import DETAILS, Patterns
from bimjoint.loads.solving.frame import BarLoads
from bimjoint.project.loads import Case, Direction

DIRECTIONS: dict[Direction, tuple[float, float, float]] = {
    "down": (0, 0, -1),
    "up": (0, 0, 1),
    "+x": (1, 0, 0),
    "-x": (-1, 0, 0),
    "+y": (0, 1, 0),
    "-y": (0, -1, 0),
}


class Choice(NamedTuple):
    """One of several options that exclude each other."""

    among: Hashable
    option: int | str
    """A number for a span direction, of which 0 stands for them all in sums; a name for an arrangement of a case."""


class Column(NamedTuple):
    case: Case
    direction: Direction = "down"
    choice: Choice | None = None
    part: Hashable = None
    """Tells apart the pieces that are on or off independently."""

    @property
    def name(self) -> str:
        """Of the case as results.json lists it; empty for a span direction that another stands for."""
        option = self.choice.option if self.choice else 0
        if isinstance(option, str):
            return f"{self.case} {option}"
        return "" if option else self.case if self.direction == "down" else f"{self.case} {self.direction}"


class Load(NamedTuple):
    """A line load in kN/m or, where it has no length, a force in kN."""

    column: Column
    member: int
    start_m: float
    end_m: float
    at_start: float
    at_end: float
    patterned: bool = False


DEAD = Column("dead")


def in_columns(loads: list[Load], first: list[Column]) -> tuple[BarLoads, list[Column]]:
    """The loads for the solver, and their columns, which begin with `first`."""
    columns = {column: number for number, column in enumerate(first)}
    numbers = np.array([columns.setdefault(load.column, len(columns)) for load in loads], dtype=np.int64)
    table = np.array([load[1:6] for load in loads], dtype=float).reshape(-1, 5)
    directions = np.array([DIRECTIONS[column.direction] for column in columns], dtype=float)[numbers]
    bar = table[:, 0].astype(np.int64)
    return BarLoads(bar, table[:, 1:3], table[:, 3:5], directions, numbers, len(columns)), list(columns)


def patterned(loads: list[Load], patterns: Patterns, most_columns: int) -> list[Load]:
    """The loads with each piece that can move in a column of its label, as finely as the columns allow."""
    pieces = [piece for load in loads if load.patterned for piece in _by_span(load, patterns)]
    labels: list[Hashable] = []
    for detail in DETAILS:
        labels = [patterns.label(piece.member, middle, detail) for piece, middle in pieces]
        if len({(piece.column, label) for (piece, _), label in zip(pieces, labels, strict=True)}) <= most_columns:
            break
    moved = [
        Load(Column(*p.column[:3], (p.column.part, label)), *p[1:])
        for (p, _), label in zip(pieces, labels, strict=True)
    ]
    return [load for load in loads if not load.patterned] + moved


def _by_span(load: Load, patterns: Patterns) -> Iterator[tuple[Load, float]]:
    """Each piece, with a station in its span."""
    if load.start_m == load.end_m and patterns.on_break(load.member, load.start_m):
        half = load._replace(at_start=load.at_start / 2, at_end=load.at_end / 2)
        yield from ((half, load.start_m + way) for way in (-0.005, 0.005))
        return
    inside = [at for at in patterns.breaks.get(load.member, []) if load.start_m < at < load.end_m]
    if not inside:
        yield load, (load.start_m + load.end_m) / 2
        return
    stations = [load.start_m, *inside, load.end_m]
    intensities = np.interp(stations, [load.start_m, load.end_m], [load.at_start, load.at_end]).tolist()
    for (start, at_start), (end, at_end) in pairwise(zip(stations, intensities, strict=True)):
        yield load._replace(start_m=start, end_m=end, at_start=at_start, at_end=at_end), (start + end) / 2
