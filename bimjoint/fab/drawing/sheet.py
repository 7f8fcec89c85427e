"""What a drawing is made of, in millimetres on paper. y points up, and is 0 at the top of the sheet."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Point = tuple[float, float]
Layer = Literal["OUTLINE", "HIDDEN", "BLANK", "SCREWS", "DIMENSIONS", "TEXT", "FLAGS", "FRAME"]
WIDTH_MM, HEIGHT_MM = 420.0, 297.0
TEXT_MM = 2.2
"""The height of a capital letter."""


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
    value_mm: float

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
    value_mm: float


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


def spread(positions: list[float], gap: float) -> list[float]:
    """Sorted positions, moved as little as possible to be `gap` apart."""
    clusters: list[list[float]] = []

    def first(cluster: list[float]) -> float:
        return sum(cluster) / len(cluster) - gap * (len(cluster) - 1) / 2

    for position in positions:
        clusters.append([position])
        while len(clusters) > 1 and first(clusters[-2]) + gap * len(clusters[-2]) > first(clusters[-1]):
            clusters[-2:] = [clusters[-2] + clusters[-1]]
    return [first(cluster) + gap * place for cluster in clusters for place in range(len(cluster))]
