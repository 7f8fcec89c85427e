"""What a drawing is made of, in millimetres on paper. y points up, and is 0 at the top of the sheet."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Literal, NamedTuple

from bimjoint.fab.btlx.operation import mm
from bimjoint.text import one_line, xml_text
from bimjoint.units import Units

Point = tuple[float, float]
Layer = Literal["OUTLINE", "HIDDEN", "BLANK", "SCREWS", "DIMENSIONS", "TEXT", "FLAGS", "FRAME"]
WIDTH_MM, HEIGHT_MM = 420.0, 297.0
TEXT_MM = 2.2
"""The height of a capital letter."""
CAPITAL = 0.72
"""That height, as a share of the font's size."""
MARGIN_MM, ROW_MM = 8.0, 3.9
_SCALES = {
    False: (1, 2, 2.5, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50, 75),
    True: (1, 2, 4, 8, 12, 16, 24, 32, 48, 64, 96),
}


class Line(NamedTuple):
    points: list[Point]
    layer: Layer


class Circle(NamedTuple):
    centre: Point
    radius: float
    layer: Layer


class Text(NamedTuple):
    at: Point
    """On the baseline."""
    text: str
    layer: Layer = "TEXT"
    height: float = TEXT_MM
    centred: bool = False


class Ordinate(NamedTuple):
    """A distance from the view's lower left corner, along x or across it, written at the end of a leader."""

    datum: Point
    feature: Point
    knee: float
    """Where the leader leaves the line of the feature: a y for distances along x, else an x."""
    label: Point
    along_x: bool
    text: str

    @property
    def leader(self) -> list[Point]:
        knee = (self.feature[0], self.knee) if self.along_x else (self.knee, self.feature[1])
        return [self.feature, knee, self.label]

    @property
    def text_place(self) -> tuple[Point, bool]:
        """A point on the number's baseline, and whether the number ends there or starts there."""
        (x, y), half = self.label, TEXT_MM / 2
        if self.along_x:
            return (x + half, y - 0.6), True
        return (x + (0.6 if x > self.knee else -0.6), y - half), x < self.knee


class Span(NamedTuple):
    """A horizontal or vertical dimension, `offset` to the left of the line from start to end."""

    start: Point
    end: Point
    offset: float
    text: str


Item = Line | Circle | Text | Ordinate | Span


@dataclass
class DrawingSheet:
    scale: float
    """Millimetres of timber to one of paper."""
    height_mm: float = HEIGHT_MM
    items: list[Item] = field(default_factory=list)

    def add(self, *items: Item) -> None:
        self.items.extend(items)

    def box(self, low: Point, high: Point, layer: Layer) -> None:
        self.add(Line([low, (high[0], low[1]), high, (low[0], high[1]), low], layer))


def measure(units: Units, length_mm: float) -> str:
    """To a tenth of a millimetre, or a sixteenth of an inch."""
    return units.dimension(float(length_mm)) if units.imperial else mm(length_mm)


def scales(units: Units) -> Iterator[float]:
    """The usual ones, the largest first and without end."""
    return (step * 100**power for power in count() for step in _SCALES[units.imperial])


def text_width(text: str, height: float = TEXT_MM) -> float:
    """An estimate that the fonts in use stay under."""

    def em(char: str) -> float:
        if char in "MWm…×%@" or unicodedata.east_asian_width(char) in "WF":
            return 1.0
        return 0.3 if char in " \xa0.,:;'|ijl" else 0.39 if char in 'frt()-/"I' else 0.7 if char.isupper() else 0.58

    return sum(map(em, text)) * height / CAPITAL


def clipped(text: str, width_mm: float, height: float = TEXT_MM) -> str:
    text = xml_text(one_line(text))[:400]
    if text_width(text, height) <= width_mm:
        return text
    while text and text_width(f"{text}...", height) > width_mm:
        text = text[:-1]
    return f"{text}..."


def wrapped(text: str, width_mm: float) -> list[str]:
    lines: list[str] = []
    for word in one_line(text).split(" "):
        if lines and text_width(f"{lines[-1]} {word}") <= width_mm:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def spread(positions: list[float], gap: float, room: tuple[float, float]) -> list[float]:
    """Sorted positions, moved as little as possible to be `gap` apart and within `room`, which must hold them."""
    clusters: list[list[float]] = []

    def first(cluster: list[float]) -> float:
        length = gap * (len(cluster) - 1)
        return min(max(sum(cluster) / len(cluster) - length / 2, room[0]), room[1] - length)

    for position in positions:
        clusters.append([position])
        while len(clusters) > 1 and first(clusters[-2]) + gap * len(clusters[-2]) > first(clusters[-1]):
            clusters[-2:] = [clusters[-2] + clusters[-1]]
    return [first(cluster) + gap * place for cluster in clusters for place in range(len(cluster))]
