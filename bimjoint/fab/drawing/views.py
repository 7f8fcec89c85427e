"""One dimensioned view of a part."""

from dataclasses import dataclass

import numpy as np

from bimjoint.fab.blank import Side
from bimjoint.fab.drawing.marks import Mark, like_groups
from bimjoint.fab.drawing.sheet import (
    TEXT_MM,
    Circle,
    DrawingSheet,
    Layer,
    Line,
    Ordinate,
    Point,
    Span,
    Text,
    measure,
    spread,
)
from bimjoint.fab.features import across
from bimjoint.geometry.space import Array, Frame
from bimjoint.units import Units

_LABEL_GAP = 1.45 * TEXT_MM
_CIRCLE = np.linspace(0, 2 * np.pi, 25)
_MAX_STATIONS = 12
_BALLOON_GAP, _OVERHANG = 5.6, 12.0


@dataclass(frozen=True)
class Ruler:
    """Lengths along the timber as lengths on paper, with the long plain stretches left out."""

    timber: Array
    paper: Array
    breaks: list[float]
    scale: float

    @classmethod
    def plain(cls, length_mm: float, scale: float) -> "Ruler":
        return cls(np.array([0.0, length_mm]), np.array([0.0, length_mm / scale]), [], scale)

    def __call__(self, along: float) -> float:
        if not self.breaks:
            return float(along) / self.scale
        inside = min(max(float(along), 0.0), float(self.timber[-1]))
        return float(np.interp(inside, self.timber, self.paper)) + (along - inside) / self.scale


@dataclass(frozen=True)
class View:
    sheet: DrawingSheet
    frame: Frame
    """In part coordinates: x to the right, y up and z at the viewer."""
    height_mm: float
    corner: Point
    ruler: Ruler
    units: Units
    room: tuple[float, float]
    """From where to where on the paper the labels along it may stand."""

    def at(self, point: Array | Point) -> Point:
        return self.corner[0] + self.ruler(point[0]), self.corner[1] + float(point[1]) / self.sheet.scale

    @property
    def far_corner(self) -> Point:
        return self.at((self.ruler.timber[-1], self.height_mm))

    def draw_body(self, visible: Array, hidden: Array, marks: list[Mark], with_hidden: bool) -> None:
        self.sheet.box(self.corner, self.far_corner, "BLANK")
        if with_hidden:
            self._lines(hidden, "HIDDEN")
        self._lines(visible, "OUTLINE")
        for mark in marks:
            self._draw_hole(mark, with_hidden)
        for place in self.ruler.breaks:
            x, low, high = self.corner[0] + place, self.corner[1] - 1.5, self.far_corner[1] + 1.5
            middle = (low + high) / 2
            zigzag = [(0, low), (0, middle - 1.2), (-1, middle - 0.5), (1, middle + 0.5), (0, middle + 1.2), (0, high)]
            self.sheet.add(*(Line([(x + dx + shift, y) for dx, y in zigzag], "FRAME") for shift in (-0.7, 0.7)))

    def draw_size(self, with_length: bool) -> None:
        (left, bottom), (right, top) = self.corner, self.far_corner
        if with_length:
            self.sheet.add(Span((left, top), (right, top), 12.0, measure(self.units, self.ruler.timber[-1])))
        self.sheet.add(
            Span(
                (right, top),
                (right, bottom),
                26.0 if self.units.imperial else 20.0,
                measure(self.units, self.height_mm),
            )
        )

    def dimension(self, side: Side, marks: list[Mark]) -> None:
        """Position the side's own operations, and give the depth of the cuts that show in it."""
        own = [mark for mark in marks if mark.operation.side is side]
        # Corner reliefs follow from their recess, and the table places them.
        showing = [m for m in marks if (m in own or _shows_in(m, side)) and m.operation.name != "Corner relief"]
        from_ends = [mark for mark in marks if side.number == 4 and mark.operation.side.number > 4 and not mark.hole]
        self._along([self._stations(mark) for mark in sorted(own + from_ends, key=lambda mark: bool(mark.hole))])
        self._across([self._stations(mark) for mark in sorted(showing, key=lambda mark: bool(mark.hole))])
        self._balloons(own)

    def _lines(self, segments: Array, layer: Layer) -> None:
        self.sheet.add(*(Line([self.at(point) for point in segment], layer) for segment in segments))

    def _draw_hole(self, mark: Mark, with_hidden: bool) -> None:
        if (hole := mark.hole) is None:
            return
        start, end = self.frame.to_local(np.array([hole.start, hole.end]))
        direction, radius = self.frame.axes @ hole.direction, hole.diameter_mm / 2
        mouths = [start] * bool(hole.reachable and direction[2] < -0.1) + [end] * bool(
            hole.through and direction[2] > 0.1
        )
        mouths = [mouth for mouth in mouths if mouth[2] > -0.1]
        layer: Layer = "SCREWS" if mark.is_screw else "OUTLINE"
        if abs(direction[2]) > 0.9999:
            if mouths or with_hidden:
                self.sheet.add(Circle(self.at(start), radius / self.sheet.scale, layer if mouths else "HIDDEN"))
        elif with_hidden:
            aside = radius * np.array([-direction[1], direction[0], 0.0]) / np.hypot(*direction[:2])
            outline = np.array([[start + aside, end + aside, end - aside, start - aside]])
            self._lines(outline, "SCREWS" if mark.is_screw else "HIDDEN")
        for mouth in mouths:
            if abs(direction[2]) <= 0.9999:
                rim = radius * np.column_stack([np.cos(_CIRCLE), np.sin(_CIRCLE)]) @ np.array(across(direction))
                self._lines((mouth + rim - np.outer(rim[:, 2] / direction[2], direction))[None], layer)
            (x, y), arm = self.at(mouth), radius / self.sheet.scale + 0.8
            cross_layer: Layer = "SCREWS" if mark.is_screw else "DIMENSIONS"
            self.sheet.add(
                Line([(x - arm, y), (x + arm, y)], cross_layer), Line([(x, y - arm), (x, y + arm)], cross_layer)
            )

    def _stations(self, mark: Mark) -> Array:
        """The points that fix an operation in this view. Of a curve's many corners, the outermost do."""
        points = np.unique(self.frame.to_local(mark.corners)[:, :2].round(3), axis=0) + 0.0
        return points if len(points) <= _MAX_STATIONS else points[[*points.argmin(axis=0), *points.argmax(axis=0)]]

    def _along(self, stations: list[Array]) -> None:
        """Cuts come before holes. What there is no room for is left to the table."""
        lowest: dict[str, Point] = {measure(self.units, 0.0): (0.0, 0.0)} if stations else {}
        most = (self.room[1] - self.room[0]) // _LABEL_GAP
        for along, over in (point for points in stations for point in points.tolist()):
            text = measure(self.units, along)
            if text in lowest or len(lowest) < most:
                lowest[text] = min((along, over), lowest.get(text, (along, over)), key=lambda point: point[1])
        texts, bottom = sorted(lowest, key=lowest.__getitem__), self.corner[1]
        places = spread([self.at(lowest[text])[0] for text in texts], _LABEL_GAP, self.room)
        for text, x in zip(texts, places, strict=True):
            self.sheet.add(Ordinate(self.corner, self.at(lowest[text]), bottom - 2, (x, bottom - 5), True, text))

    def _across(self, stations: list[Array]) -> None:
        """Each level is written in the nearer margin. An end view has room on its left only."""
        length, is_end = float(self.ruler.timber[-1]), abs(self.frame.axes[2, 0]) > 0.5
        edges = {measure(self.units, level) for level in (0.0, self.height_mm)}
        nearest: dict[str, Point] = {}
        for along, over in (point for points in stations for point in points.tolist()):
            if (text := measure(self.units, over)) not in edges:
                known = nearest.get(text, (along, over))
                nearest[text] = min((along, over), known, key=lambda point: min(point[0], length - point[0]))
        room = self.corner[1] - _OVERHANG, self.far_corner[1] + 1.0
        for outward, edge in ((-1, 0.0), (1, length)):
            own = [item for item in nearest.items() if (item[1][0] > length / 2 and not is_end) == (outward > 0)]
            own = [(measure(self.units, 0.0), (edge, 0.0))] * bool(own and outward < 0) + own[
                : int((room[1] - room[0]) // _LABEL_GAP)
            ]
            own.sort(key=lambda item: item[1][1])
            x, places = self.at((edge, 0))[0], spread([self.at(point)[1] for _, point in own], _LABEL_GAP, room)
            for (text, point), y in zip(own, places, strict=True):
                self.sheet.add(
                    Ordinate(self.corner, self.at(point), x + 2 * outward, (x + 5 * outward, y), False, text)
                )

    def _balloons(self, marks: list[Mark]) -> None:
        """Like holes get one balloon, which counts them."""
        targets = []
        for group in like_groups(marks)[: int((self.room[1] - self.room[0]) // _BALLOON_GAP)]:
            mark = group[0]
            points = self.frame.to_local(mark.corners if len(mark.corners) else mark.operation.points)
            targets.append((self.at((points.min(axis=0) + points.max(axis=0)) / 2), group))
        targets.sort(key=lambda target: target[0])
        y, radius = self.far_corner[1] + 5, 2.4
        places = spread([target[0] for target, _ in targets], _BALLOON_GAP, self.room)
        for (target, group), x in zip(targets, places, strict=True):
            line: Layer = "FLAGS" if group[0].failing else "FRAME"
            text: Layer = "FLAGS" if group[0].failing else "TEXT"
            self.sheet.add(Line([target, (x, y - radius)], line), Circle((x, y), radius, line))
            self.sheet.add(Text((x, y - 1.0), group[0].label, text, 2.0 if len(group[0].label) < 3 else 1.5, True))
            above = "FAIL" if group[0].failing and not group[0].hole else f"{len(group)}×" * (len(group) > 1)
            if above:
                self.sheet.add(Text((x, y + radius + 0.6), above, text, 1.8, True))


def _shows_in(mark: Mark, side: Side) -> bool:
    operation = mark.operation
    if mark.hole or operation.side.number > 4 or abs(operation.side.normal @ side.normal) > 0.5:
        return False
    if operation.name in ("Tenon", "Dovetail", "House"):
        return side.number in (3, 4)
    return side.number <= 4 and bool((side.locate(operation.points)[:, 2] < 0.1).any())
