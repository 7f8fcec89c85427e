"""Member forces from a table in any of the `LAYOUTS`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from bimjoint.calc.result import Duration
from bimjoint.errors import InputError
from bimjoint.loads.programs.layouts import (
    FORCE_UNITS,
    LAYOUTS,
    Header,
    TableLayout,
    find_layout,
    is_units,
    read_header,
)
from bimjoint.loads.programs.results import FROM_DIAGRAM, Bar, BarResults, Kind, LoadSet
from bimjoint.loads.table.columns import Cell, squeeze
from bimjoint.loads.table.labels import read_label
from bimjoint.loads.table.numbers import decimal_mark, read_number
from bimjoint.loads.table.rows import cell_text
from bimjoint.loads.table.sheets import Sheet

_EXTREME = re.compile(r"\b(max|min|extrem|total|gesamt)", re.IGNORECASE)
_ENVELOPE = re.compile(r"(?<![a-z])(max|min)|envel|\benv\b|extrem|^(rc|ek|ds|bs)\s?\d|(?<!wind)(?<=[a-v])[+-]$|\(cqc\)")
_NUMBERED = re.compile(r"\b(CO|LC|RC|DS|LK|LF|EK|BS)\s?\d+\b")
_UNRAISED = r"((0[.,]\d+|1([.,]0+)?) ?[*·x×]? ?)?(lc|lf|zs|bg) ?\d+"
_PLAIN_SUM = re.compile(rf"(^|[-:=] ?){_UNRAISED}( ?\+ ?{_UNRAISED})*(/\d+)?$")
_OTHER_SITUATION = re.compile(
    r"(?<![a-z])((fire|brand|feu|acc|als|s (ch|fr|qp))(?![a-z])|accident|seism|erdbeben|aussergew|deflection)"
)
_ENDS = {"i": 0.0, "start": 0.0, "begin": 0.0, "origin": 0.0, "j": -1.0, "end": -1.0}


class _Row(NamedTuple):
    bar: str
    label: str
    node: str
    station_m: float | None
    share: float | None
    """Counts equal parts from 0; -1 is the far end."""
    forces: list[float]
    extreme: bool
    alias: str


class ForceTable(NamedTuple):
    sheet: Sheet
    header: Header
    number: int
    names: list[Cell]
    """The header's row."""
    titles: list[str]
    body: list[tuple[int, list[Cell]]]

    @property
    def place(self) -> str:
        return self.sheet.place(self.number)


def find_tables(sheet: Sheet) -> Iterator[ForceTable]:
    rows = sheet.rows
    starts = [(at, header) for at, (_, cells) in enumerate(rows) if (header := find_layout(cells))]
    for (start, header), (stop, _) in pairwise([*starts, (len(rows), None)]):
        assert header is not None
        above = rows[start - 1][1] if start and _heads(rows[start - 1][1]) else []
        body = rows[start + 1 : stop - (stop < len(rows) and _heads(rows[stop - 1][1]))]
        below = body.pop(0)[1] if body and is_units(body[0][1]) else []
        titles = [sheet.name, *(_title(cells) for _, cells in rows[: start if start == starts[0][0] else 0])]
        yield ForceTable(sheet, read_header(header, above, rows[start][1], below), *rows[start], titles, body)


def _heads(cells: list[Cell]) -> bool:
    """Whether a row may be the upper half of a header."""
    filled = [cell for cell in cells if cell != ""]
    return len(filled) > 1 and all(isinstance(cell, str) and cell[0].isalpha() for cell in filled)


def _title(cells: list[Cell]) -> str:
    return " ".join(cell_text(cell) for cell in cells if cell != "")


def read_tables(tables: list[ForceTable], name: str) -> BarResults:
    sets: dict[str, LoadSet] = {}
    by_bar: dict[str, dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    label = ""
    for number, table in enumerate(tables):
        table.header.refuse_gaps(table.place)
        reader = _Reader(table, label if number and tables[number - 1].sheet is table.sheet else "")
        for row in reader.rows():
            by_bar[row.bar][row.label].append(row)
            if row.label not in sets:
                sets[row.label] = load_set(row.label, table.header.layout, "combination" in table.header.keys)
        label = reader.label
    if not by_bar:
        raise InputError(f"{tables[0].place}: the table of member forces has no rows.")
    for groups in by_bar.values():
        for label, rows in groups.items():
            # Programs list a member's extremes again after its sections.
            groups[label] = [row for row in rows if not row.extreme] or rows
            if groups[label][0].extreme:
                sets[label] = replace(sets[label], envelope=True)
    last = max((row.share or 0.0 for groups in by_bar.values() for rows in groups.values() for row in rows), default=0)
    bars = [_bar(bar, groups, last or 1.0) for bar, groups in by_bar.items()]
    return BarResults(f"{name} ({tables[0].header.layout.program})", bars, list(sets.values()))


def load_set(written: str, layout: TableLayout = LAYOUTS[0], combined: bool = False) -> LoadSet:
    """`combined` says that it stands in a column of combinations."""
    text, label = written.casefold(), read_label(written)
    envelope = bool(_ENVELOPE.search(text))
    if re.search(layout.case, text) and not (combined and text.isdigit()):
        return LoadSet(written, "case", envelope=envelope)
    if label.unfactored:
        single = label.bare and "+" not in text
        kind: Kind = "case" if single else "service"
        return LoadSet(written, kind, duration=label.duration, envelope=envelope, allowable=label.allowable)
    plain = not label.design and bool(_PLAIN_SUM.search(text))
    numbered = not (label.bare or plain) and bool(text) and (combined or re.search(layout.combination, text))
    kind = "design" if (label.design or numbered) and not _OTHER_SITUATION.search(text) else "unknown"
    allowable = label.allowable or (plain and "+" in text)
    duration: Duration = "permanent" if label.permanent else "medium"
    return LoadSet(written, kind, duration=duration, envelope=envelope, allowable=allowable, stated=label.design)


def _bar(name: str, groups: dict[str, list[_Row]], last_share: float) -> Bar:
    every = [row for rows in groups.values() for row in rows]
    bar = Bar(name, next((row.alias for row in every if row.alias), ""))
    bar.length_m = max(row.station_m or 0.0 for row in every) or None
    nodes = list(dict.fromkeys(row.node for row in every if row.node))
    for label, rows in groups.items():
        for number, row in enumerate(rows):
            if row.station_m is not None:
                at = row.station_m
            elif row.share is not None:
                at = 1.0 if row.share < 0 else row.share / last_share
            elif len(nodes) <= 2 and (row.node or len(rows) == 2):
                at = float(nodes.index(row.node) if row.node else number)
            else:
                raise InputError(f'The rows of the bar "{name}" do not say where they are. Export their positions.')
            bar.rows.setdefault(label, []).append((at, *row.forces))
            if row.node and not row.extreme:
                bar.nodes[at] = row.node
    return bar


class _Reader:
    """An empty cell for a bar or a load set repeats the one above."""

    def __init__(self, table: ForceTable, label: str) -> None:
        self._table, self._header, self._keys = table, table.header, table.header.keys
        header, self.label = table.header, label
        if not {"bar", "bar_node_case"} & header.keys.keys():
            raise InputError(f"{table.place}: these forces in {header.layout.program}'s layout have no column Member.")
        signs = FROM_DIAGRAM * [header.layout.tension, 1, 1, 1, 1, 1]
        self._factors = {
            at: (number, float(signs[number]) * header.factor(at, FORCE_UNITS[number], table.place))
            for number, at in header.forces.items()
        }
        numeric = [*self._factors, *([self._keys["station"]] if "station" in self._keys else [])]
        self._to_m = header.factor(numeric[-1], "m", table.place) if "station" in self._keys else 0.0
        cells = (cells[at] for _, cells in table.body for at in numeric if at < len(cells))
        self._mark = decimal_mark(cells, table.sheet.delimiter)
        self._texts = [self._keys[key] for key in ("label", "combination", "alias") if key in self._keys]
        for title in table.titles:
            self._retitle(title)

    def _retitle(self, title: str) -> None:
        if found := _NUMBERED.search(title):
            self.label = title[found.start() :].removesuffix(".csv")
        elif title != self._table.sheet.name and (read_label(title).design or read_label(title).unfactored):
            self.label = title

    def _text(self, cells: list[Cell], key: str) -> str:
        at = self._keys.get(key, len(cells))
        return " ".join(cell_text(cells[at]).removeprefix("'").split()) if at < len(cells) else ""

    def _number(self, cell: Cell, at: int, place: str) -> float:
        try:
            return read_number(cell, self._mark, squeeze(self._header.units[at]))
        except ValueError as error:
            raise InputError(f"{place}: {cell_text(cell)[:40]!r} in column {at + 1} {error}.") from error

    def rows(self) -> Iterator[_Row]:
        bar, extremes, sheet = "", set[tuple[str, str]](), self._table.sheet
        for number, cells in self._table.body:
            place, values = sheet.place(number), [cells[at] if at < len(cells) else "" for at in self._factors]
            if all(value == "" for value in values):
                self._retitle(_title(cells))
                continue
            if sheet.delimiter and any(cells[max(self._header.width, len(self._header.units)) :]):
                raise InputError(f"{place}: the row has more cells than the header has names.")
            forces = [0.0] * 6
            for (at, (which, factor)), value in zip(self._factors.items(), values, strict=True):
                forces[which] = factor * self._number(value, at, place)
            named, node = self._text(cells, "bar"), self._text(cells, "node")
            label = self._text(cells, "combination") or self._text(cells, "label")
            if "bar_node_case" in self._keys:
                if len(parts := self._text(cells, "bar_node_case").split("/", 2)) < 3:
                    raise InputError(f"{place}: the first cell is not bar/node/case. Export the table of all values.")
                named, node, label = map(str.strip, parts)
            tags = [cell for at, cell in enumerate(cells) if isinstance(cell, str) and at not in self._texts]
            tagged = [tag for tag in tags if _EXTREME.match(tag) and (tag != named or len(tag.split()) == 1)]
            bar, self.label = named if named and named not in tagged else bar, label or self.label
            if not bar:
                raise InputError(f"{place}: the row has forces but names no member.")
            if tagged:
                extremes.add((bar, self.label))
            where = self._station(cells, place), self._share(cells, place)
            extreme = (bar, self.label) in extremes
            yield _Row(bar, self.label, node, *where, forces, extreme, self._text(cells, "alias"))

    def _station(self, cells: list[Cell], place: str) -> float | None:
        if (at := self._keys.get("station")) is None:
            return None
        cell = cells[at] if at < len(cells) else ""
        # Programs mark the two sides of a section, as in 1.500- and 1.500+.
        return self._to_m * self._number(
            re.sub(r"(?<=\d)\s*[-+]$", "", cell) if isinstance(cell, str) else cell, at, place
        )

    def _share(self, cells: list[Cell], place: str) -> float | None:
        text = squeeze(self._text(cells, "share"))
        if text and not (text in _ENDS or (text.isdecimal() and int(text))):
            raise InputError(f"{place}: {text[:40]!r} is neither an end, I or J, nor the number of a section.")
        return None if not text else _ENDS[text] if text in _ENDS else int(text) - 1.0
