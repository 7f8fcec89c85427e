"""The table of a part's operations."""

import re
from collections.abc import Iterator

from bimjoint.fab.blank import SIDE_NAMES, Side
from bimjoint.fab.drawing.marks import Mark, like_groups
from bimjoint.fab.drawing.sheet import MARGIN_MM, ROW_MM, DrawingSheet, Layer, Line, Text, clipped, measure, wrapped
from bimjoint.fab.drawing.title import TITLE_LEFT
from bimjoint.fab.labels import TimberLabel
from bimjoint.fab.timber import screw_words
from bimjoint.geometry.space import Array
from bimjoint.units import Units

Row = tuple[dict[str, str], Layer]
"""Its cells, by their headings."""

_WIDTHS = {"No.": 12, "Operation": 34, "Side": 16, "Along": 41, "Across": 33, "Size": 94, "BTLx": 32}
_ACROSS_ALL = sum(_WIDTHS.values()) - _WIDTHS["No."]
# In an operation's detail, a number is a length unless it is an angle, a count or a volume.
_LENGTH = re.compile(r"(?<![\d.])\d+(?:\.\d+)?(?![\d.]*(?:°|%|e\+| (?:faces|corners|walls|cm³)))")


def rows_of(marks: list[Mark], labels: list[TimberLabel], units: Units) -> list[Row]:
    rows = [row for group in like_groups(marks) for row in _rows(group, units)]
    written = [
        f"{label.text} on side {label.side.number} at {', '.join(measure(units, value) for value in label.centre)}"
        for label in labels
    ]
    if written:
        rows.append(({"Operation": f"Write on the timber: {'; '.join(written)}"}, "TEXT"))
    return rows


def table_height(count: int) -> float:
    return (count + 1) * ROW_MM + 3


def draw_table(sheet: DrawingSheet, rows: list[Row], top: float) -> None:
    bottom = MARGIN_MM - sheet.height_mm
    sheet.box((MARGIN_MM, bottom), (TITLE_LEFT, top), "FRAME")
    sheet.add(Line([(MARGIN_MM, top - ROW_MM - 1), (TITLE_LEFT, top - ROW_MM - 1)], "FRAME"))
    header: Row = {name: name for name in _WIDTHS}, "TEXT"
    for number, (cells, layer) in enumerate([header, *rows], 1):
        x, y = MARGIN_MM + 2, top - number * ROW_MM + (0.3 if number == 1 else -0.8)
        for name, width in _WIDTHS.items():
            if words := cells.get(name):
                room = _ACROSS_ALL if list(cells) == ["Operation"] else width - 1
                sheet.add(Text((x, y), clipped(words, room), layer))
            x += width


def in_units(detail: str, units: Units) -> str:
    return _LENGTH.sub(lambda found: units.dimension(float(found[0])), detail) if units.imperial else detail


def _rows(group: list[Mark], units: Units) -> Iterator[Row]:
    """One row, and more lines for what it has no room for."""
    first, many = group[0], len(group) > 1
    operation, side = first.operation, first.operation.side
    layer: Layer = "FLAGS" if first.in_btlx == "MISSING" or first.failing else "TEXT"
    places = [side.locate(corner)[:2] for mark in group for corner in mark.corners]
    detail = in_units(operation.detail, units)
    detail += f"; screw {screw_words(first.hole.screw, units)}" if first.hole and first.hole.screw else ""
    detail += "".join(f"; JOINT\xa0{joint}\xa0FAILS" for joint in first.failing)
    size, *rest = wrapped(detail, _WIDTHS["Size"] - 1)
    name = f"{len(group)} × {operation.name}" if many else operation.name
    cells = [first.label, name, _side(side), _range(places, 0, units), _range(places, 1, units)]
    yield dict(zip(_WIDTHS, [*cells, size, first.in_btlx], strict=True)), layer
    yield from (({"Size": line}, layer) for line in rest)
    if many:
        shown = [0] if len({measure(units, place[1]) for place in places}) == 1 else [0, 1]
        each = [
            f"({mark.label})\xa0" + ",\xa0".join(measure(units, place[axis]).replace(" ", "\xa0") for axis in shown)
            for mark, place in zip(group, places, strict=True)
        ]
        yield from (({"Operation": line}, layer) for line in wrapped("at " + "; ".join(each), _ACROSS_ALL))


def _side(side: Side) -> str:
    return f"{side.number} {SIDE_NAMES[side.number]}"


def _range(places: list[Array], axis: int, units: Units) -> str:
    values = sorted(float(place[axis]) for place in places)
    return " to ".join(dict.fromkeys(measure(units, value) for value in values[:1] + values[-1:]))
