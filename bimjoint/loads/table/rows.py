"""From cells to rows of forces."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import get_args

from bimjoint.calc.result import Duration
from bimjoint.errors import InputError
from bimjoint.loads.table.columns import (
    FORCE_COLUMNS,
    FORCES,
    UNITS,
    Cell,
    Columns,
    is_units_row,
    may_be_load,
    names_joints,
    read_header,
    squeeze,
    with_unit,
)
from bimjoint.loads.table.durations import duration_in
from bimjoint.loads.table.labels import Label, read_label
from bimjoint.loads.table.numbers import decimal_mark, read_number
from bimjoint.loads.table.sheets import Sheet
from bimjoint.text import nearest

_YES = ("yes", "y", "true", "x")
# A number, perhaps with a sign, brackets, a comparison or a short unit. "1.35G + 1.5Q" and "CO1" are none.
_AMOUNT = re.compile(r"[^\w]{0,3}(?P<digits>\d[\d.,' \xa0\u202f]*)([eE][-+]?\d+)?[^\w]{0,2}(?P<unit>[^\d+]{0,8})")


@dataclass(frozen=True)
class Row:
    place: str
    joint: str
    supported: str
    host: str
    combination: str
    duration: Duration
    forces: dict[str, float]
    """In kN and kNm, by column. Empty cells are left out."""
    empty: list[str]
    """The table's force columns that this row leaves empty."""
    uplift: bool = False
    """The row confirms that it acts against gravity."""
    unread: tuple[str, ...] = ()
    """Its cells that may be loads, in columns that are not understood, as `name = value`."""
    label: Label = field(default_factory=Label)


def read_rows(sheets: list[Sheet]) -> tuple[list[Row], list[str]]:
    """The rows of every sheet that has a header, and warnings of what was left aside."""
    rows: list[Row] = []
    warnings = []
    found = False
    for sheet in sheets:
        tables = _tables(sheet)
        if sheet.rows and (sheet.hidden or not tables):
            warnings.append(f"{sheet.name} was not read: it {'is hidden' if sheet.hidden else 'has no load table'}.")
            continue
        for table in tables:
            found = True
            rows += table.rows()
            if table.columns.unused:
                warnings.append(f"{sheet.name}: columns not used: {', '.join(table.columns.unused.values())}.")
    if not found:
        raise InputError(
            f"{sheets[0].name if sheets else 'The load table'} has no header row. It needs the column joint, "
            f"or supported and host, and at least one of {FORCE_COLUMNS}"
        )
    return rows, list(dict.fromkeys(warnings))


def _tables(sheet: Sheet) -> list["_Table"]:
    """Each header starts a table, so that tables pasted under one another may differ in their columns."""
    starts = [at for at, (_, cells) in enumerate(sheet.rows) if _is_header(cells)]
    return [_Table(sheet, sheet.rows[start:end]) for start, end in pairwise([*starts, len(sheet.rows)])]


def _is_header(cells: list[Cell]) -> bool:
    # Members may well be named "Host" and "Supported", but a header holds no numbers.
    numeric = any(not isinstance(cell, str) or re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in cells)
    return (
        not numeric
        and names_joints(cells)
        and any(re.match("joint|shear|axial|moment|.*kn", squeeze(c)) for c in cells)
    )


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


class _Table:
    """A header and the rows under it."""

    def __init__(self, sheet: Sheet, rows: list[tuple[int, list[Cell]]]) -> None:
        (number, header), *body = rows
        if body and is_units_row(body[0][1]):
            header = [with_unit(*pair) for pair in zip_longest(header, body.pop(0)[1], fillvalue="")]
        self.sheet, self.header, self.body = sheet, header, body
        self.columns: Columns = read_header(header, sheet.place(number))
        self._refuse_unnamed_durations(sheet.place(number))
        self.suspects = self._suspects()
        numbers = (self._cell(cells, column) for _, cells in body for column in self.columns.units)
        self.mark = decimal_mark(numbers, sheet.delimiter)

    def rows(self) -> list[Row]:
        return [self._row(cells, self.sheet.place(number)) for number, cells in self.body if not _is_remark(cells)]

    def _cell(self, cells: list[Cell], column: str) -> Cell:
        position = self.columns.positions.get(column)
        return cells[position] if position is not None and position < len(cells) else ""

    def _suspects(self) -> dict[int, str]:
        """The columns, named or not, that are neither understood nor known to be harmless."""
        columns, suspects = self.columns, {}
        for position in range(max((len(cells) for _, cells in self.body), default=0)):
            if position in columns.unused:
                if may_be_load(columns.unused[position]):
                    suspects[position] = columns.unused[position]
            elif position not in columns.positions.values() and position not in columns.for_people:
                cells = [cell_text(cells[position]) for _, cells in self.body if position < len(cells)]
                counts = position == 0 and any(cells == [str(n + at) for at in range(len(cells))] for n in (0, 1))
                if not counts:
                    suspects[position] = f"column {position + 1}"
        return suspects

    def _unread(self, cells: list[Cell], duration: Duration) -> tuple[str, ...]:
        found = ((name, cells[position]) for position, name in self.suspects.items() if position < len(cells))
        return tuple(
            f"{name} = {cell_text(cell)[:20]}"
            for name, cell in found
            if _is_amount(cell) or duration_in(cell_text(cell)) not in (None, duration)
        )

    def _refuse_unnamed_durations(self, place: str) -> None:
        if "duration" in self.columns.positions:
            return
        for _, cells in self.body:
            if duration_in(case := cell_text(self._cell(cells, "case"))) not in (None, "permanent"):
                raise InputError(f"{place}: the column of load cases holds the duration {case!r}. Name it duration.")
        for position, name in self.columns.unused.items():
            if any(position < len(cells) and duration_in(cell_text(cells[position])) for _, cells in self.body):
                raise InputError(f"{place}: the column {name!r} holds load durations. Name it duration.")

    def _row(self, cells: list[Cell], place: str) -> Row:
        self._refuse_shifted(cells, place)
        forces = {}
        for column, unit in self.columns.units.items():
            cell = self._cell(cells, column)
            try:
                if cell != "":
                    forces[column] = read_number(cell, self.mark, unit) * UNITS[column][unit]
            except ValueError as error:
                raise InputError(f"{place}: {column} {cell_text(cell)[:40]!r} {error}.") from error
        joint, supported, host, combination, written = (
            cell_text(self._cell(cells, column)) for column in ("joint", "supported", "host", "combination", "duration")
        )
        if forces and not joint and not (supported and host):
            raise InputError(f"{place}: the row has forces but names no joint. Give joint, or supported and host.")
        case = cell_text(self._cell(cells, "case"))
        label, of_case = read_label(combination, lettered=self._lettered), read_label(case, of_a_case=True)
        if not combination or of_case.bare:  # beside a combination, a case is one of its parts
            label, combination = of_case, combination or case
        duration = duration_in(written) if written else label.duration
        if duration is None:
            close = nearest(written, get_args(Duration))
            advice = f"Did you mean {close}?" if close else f"Use one of {', '.join(get_args(Duration))}."
            raise InputError(f"{place}: unknown duration {written[:40]!r}. {advice}")
        empty = [column for column in self.columns.units if column in FORCES and column not in forces]
        confirmation = cell_text(self._cell(cells, "uplift"))
        uplift, unread = squeeze(confirmation) in _YES, self._unread(cells, duration)
        if not uplift and _is_amount(confirmation):
            unread += (f"uplift = {confirmation[:20]}",)
        return Row(place, joint, supported, host, combination, duration, forces, empty, uplift, unread, label)

    @cached_property
    def _lettered(self) -> bool:
        return any(squeeze(cell_text(self._cell(cells, "combination"))) == "c" for _, cells in self.sheet.rows)

    def _refuse_shifted(self, cells: list[Cell], place: str) -> None:
        """An unquoted delimiter in a name or a number moves every later cell to the wrong column."""
        if not self.sheet.delimiter:
            return
        named = max(position for position, name in enumerate(self.header) if name != "") + 1
        may_be_split = self.sheet.delimiter == "," and any(
            re.fullmatch(r"[-+]?\d+,\d+", f"{left},{right}") for left, right in pairwise(cells)
        )
        if any(cells[len(self.header) :]) or (may_be_split and (len(cells) > len(self.header) or any(cells[named:]))):
            raise InputError(
                f"{place}: the row has more cells than the header has names. "
                f"A name or a number with {self.sheet.delimiter!r} in it needs quotes."
            )


def _is_amount(cell: Cell) -> bool:
    """Whether a cell is a number other than zero, or a formula that may give one."""
    if not isinstance(cell, str):
        return cell != 0
    found = _AMOUNT.fullmatch(cell)
    return cell.startswith("=") or bool(found and re.search("[1-9]", found["digits"]))


def _is_remark(cells: list[Cell]) -> bool:
    """A member's name may start with #, so only a line of text alone is a remark."""
    return str(cells[0]).startswith("#") and not any(cell != "" for cell in cells[1:])
