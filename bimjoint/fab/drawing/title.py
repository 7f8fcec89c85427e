"""The border and the title block, which every sheet has."""

from dataclasses import dataclass

from bimjoint.fab.drawing.sheet import MARGIN_MM, ROW_MM, WIDTH_MM, DrawingSheet, Layer, Line, Text, clipped
from bimjoint.units import Units

TITLE_LEFT = 272.0
TITLE_WIDTH = WIDTH_MM - MARGIN_MM - TITLE_LEFT - 5
Notes = list[tuple[str, Layer]]


@dataclass(frozen=True)
class Heading:
    """What all the sheets of a run have in common."""

    job: str
    model_name: str
    stamp: str
    """The revision, the date and the model's hash."""
    units: Units


def title_height(notes: Notes) -> float:
    return (len(notes) + 5) * ROW_MM + 1


def draw_title(sheet: DrawingSheet, heading: Heading, title: str, notes: Notes, page: tuple[int, int]) -> None:
    """In the lower right corner. `page` is this sheet's number, and how many there are."""
    left, right, bottom = TITLE_LEFT, WIDTH_MM - MARGIN_MM, MARGIN_MM - sheet.height_mm
    top = bottom + title_height(notes)
    sheet.box((MARGIN_MM, bottom), (right, -MARGIN_MM), "FRAME")
    sheet.box((left, bottom), (right, top), "FRAME")
    height = next((size for size in (4.2, 3.4) if clipped(title, TITLE_WIDTH, size) == title), 2.8)
    sheet.add(Text((left + 3, top - 6.8), clipped(title, TITLE_WIDTH, height), height=height))
    job = "  |  ".join(filter(None, (heading.job, f"Model: {heading.model_name}")))
    rows: Notes = [*notes, (job, "TEXT"), (f"{heading.stamp}  |  Sheet {page[0]} of {page[1]}", "TEXT")]
    for row, (words, layer) in enumerate(rows, 3):
        below_rule = row >= len(notes) + 3
        sheet.add(Text((left + 3, top - row * ROW_MM - 1.6 * below_rule), clipped(words, TITLE_WIDTH), layer))
    rule = top - (len(notes) + 2.45) * ROW_MM
    sheet.add(Line([(left, rule), (right, rule)], "FRAME"))
