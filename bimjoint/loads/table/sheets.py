"""From a file to rows of cells."""

import csv
import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bimjoint.errors import InputError
from bimjoint.loads.table.columns import Cell, names_joints
from bimjoint.text import read_bytes, readings

MAX_UNZIPPED_BYTES = 500_000_000
MAX_COLUMNS = 400
_DELIMITERS = ",;\t|"
_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, SyntaxError, TypeError, ValueError)


@dataclass
class Sheet:
    name: str
    """The file, and in a workbook the sheet."""
    rows: list[tuple[int, list[Cell]]]
    """The rows that are not empty, with their numbers."""
    delimiter: str = ""
    """Empty in a workbook."""
    hidden: bool = False
    title: str = ""
    """In a workbook."""

    def place(self, number: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {number}"


def read_sheets(path: Path, is_header: Callable[[list[Cell]], bool] = names_joints) -> list[list[Sheet]]:
    """The file's sheets in each way that it can be decoded, likeliest first. The content decides, not the suffix."""
    data = read_bytes(path, "load table")
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path.name} is an .xls or password-protected workbook. Save it as plain .xlsx or as CSV.")
    if data.startswith(b"PK\x03\x04"):
        return [_workbook(data, path.name)]
    candidates = readings(data, path.name)
    delimiter = _delimiter(candidates[0].text, is_header)
    return [[_delimited(reading.text, delimiter, path.name)] for reading in candidates]


def _delimiter(text: str, is_header: Callable[[list[Cell]], bool]) -> str:
    """The one that gives a header. Counting would be misled by decimal commas and titles."""
    for line in text.split("\n", 200)[:200]:
        for delimiter in _DELIMITERS:
            if delimiter in line and is_header([cell.strip('" ') for cell in line.split(delimiter)]):
                return delimiter
    return max(_DELIMITERS, key=text[:2000].count)


def _delimited(text: str, delimiter: str, name: str) -> Sheet:
    sheet = Sheet(name, [], delimiter)
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # An unclosed quote swallows the rows after it.
            if any(re.search(f"\n.*[{delimiter}]\\s*-?\\d", cell) for cell in cells):
                raise InputError(f'{sheet.place(number)}: a quote (") is opened and not closed in its cell.')
            if any(cell.strip() for cell in cells):
                sheet.rows.append((number, [cell.strip() for cell in cells]))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f'{sheet.place(number)}: {error}. Is a quote (") left open?') from error
    widths = [len(cells) for _, cells in sheet.rows[-4:]]
    if len(widths) > 2 and len(set(widths[:-1])) == 1 and widths[-1] < widths[0] and not text.endswith("\n"):
        raise InputError(f"{sheet.place(reader.line_num)}: the file ends in the middle of a row. Is it cut short?")
    return sheet


def _workbook(data: bytes, name: str) -> list[Sheet]:
    import openpyxl  # slow to import, and most tables are CSV

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
            sheets = (name for name in archive.namelist() if size <= MAX_UNZIPPED_BYTES and name.endswith(".xml"))
            calculates = any(_FORMULA.search(archive.read(name)) for name in sheets)
        if size <= MAX_UNZIPPED_BYTES:
            # openpyxl warns of styles and extensions that have no bearing on values.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if calculates else None
                return [_worksheet(sheet, formulas and formulas[sheet.title], name) for sheet in values.worksheets]
    except _DAMAGED as error:
        raise InputError(f"{name} is damaged or is not an .xlsx workbook. Save it as .xlsx or as CSV.") from error
    raise InputError(f"{name} unzips to more than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB.")


def _worksheet(values: Any, formulas: Any, name: str) -> Sheet:
    """`formulas` is None in a workbook that has none, which saves reading it twice."""
    sheet = Sheet(f"{name}, sheet {values.title}", [], hidden=values.sheet_state != "visible", title=values.title)
    # Some programs write a wrong extent, which would cut rows off.
    values.reset_dimensions()
    if formulas:
        formulas.reset_dimensions()
    rows = values.iter_rows()
    pairs = zip(rows, formulas.iter_rows(), strict=True) if formulas else ((row, row) for row in rows)
    for number, (saved, written) in enumerate(pairs, 1):
        cells = [_cell(*pair) for pair in zip(saved[:MAX_COLUMNS], written, strict=False)]
        if any(cell != "" for cell in cells):
            sheet.rows.append((number, cells))
    return sheet


def _cell(saved: Any, written: Any) -> Cell:
    value = saved.value
    if value is None:
        never_calculated = written.data_type == "f" and saved.data_type == "n"
        return str(getattr(written.value, "text", written.value)) if never_calculated else ""
    return float(value) if type(value) in (int, float) else str(value).strip()
