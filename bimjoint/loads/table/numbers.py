"""Numbers as spreadsheets of any locale write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from bimjoint.loads.table.columns import Cell, squeeze
from bimjoint.units.table import symbol_of

_PARTS = re.compile(r"(?P<sign>[-+]?) ?(?P<digits>[\d.,][\d.,' ]*?)(?P<exponent>[eE][-+]?\d+)? ?(?P<unit>[a-zA-Z].*)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,' ]\d{3})+)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.' ]\d{3})+)(,\d*)?"),
}
_LOOKALIKES = str.maketrans("−–’", "--'")
_USUAL_MARK = {",": ".", ";": ","}


def decimal_mark(cells: Iterable[Cell], delimiter: str) -> str:
    """The table's decimal mark as far as it shows: `.`, `,`, or empty where it cannot be told."""
    shown, seen = set(), set()
    for cell in cells:
        parts = _split(cell) if isinstance(cell, str) else None
        marks = _marks(parts) if parts else []
        if len(marks) == 1:
            shown.add(marks[0])
        if parts:
            seen.update(re.findall("[.,]", parts["digits"]))
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    usual = _USUAL_MARK.get(delimiter, "")
    return usual if seen == {usual} else ""


def read_number(cell: Cell, mark: str, unit: str) -> float:
    """Raises ValueError with the cause. The cell may repeat its column's unit."""
    if not isinstance(cell, str):
        return cell
    parts = _split(cell)
    marks = _marks(parts) if parts else []
    if not parts or not marks:
        raise ValueError(_why_not(cell))
    if parts["unit"] and not _same_unit(parts["unit"], unit):
        raise ValueError("is not a number in the column's unit")
    digits = parts["digits"]
    if len(marks) == 2 and _EITHER_WAY.fullmatch(digits):
        if not mark:
            whole, fraction = re.split("[.,]", digits)
            raise ValueError(f"may mean {whole}{fraction} or {digits}0. Write one of those")
        marks = [mark]
    plain = re.sub(f"[^\\d{marks[0]}]", "", digits).replace(",", ".")
    number = float(parts["sign"] + plain + (parts["exponent"] or ""))
    if not math.isfinite(number):
        raise ValueError("is too large")
    return number


def _same_unit(written: str, unit: str) -> bool:
    return squeeze(written) == unit or symbol_of(written) == symbol_of(unit)


def _split(cell: str) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", cell[:100]).translate(_LOOKALIKES).removeprefix("'")
    # Accounting formats write a negative number as (5) or 5-.
    text = re.sub(r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2", text)
    parts = _PARTS.fullmatch(text)
    return parts if parts and re.search(r"\d", parts["digits"]) else None


def _marks(parts: re.Match[str]) -> list[str]:
    """The decimal marks with which the digits make sense."""
    if parts["exponent"] and _EITHER_WAY.fullmatch(parts["digits"]):
        return [parts["digits"][-4]]
    return [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(parts["digits"])]


def _why_not(cell: str) -> str:
    if cell.startswith("="):
        return "is a formula with no saved value. Open the table in a spreadsheet and save it"
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d\d", cell):
        return "is a date. Format the column as numbers and type the value again"
    return "is not a number"
