"""One dimensioned view of a part."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bimjoint.fab.blank import Side
from bimjoint.fab.drawing.marks import Mark
from bimjoint.fab.drawing.sheet import TEXT_MM, Circle, DrawingSheet, Layer, Line, Ordinate, Point, Span, Text, spread
from bimjoint.fab.features import across
from bimjoint.geometry.space import Array, Frame

_LABEL_GAP = 1.45 * TEXT_MM
_CIRCLE = np.linspace(0, 2 * np.pi, 25)
_MAX_STATIONS = 8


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
            self.sheet.add(Span((left, top), (right, top), 12.0, float(self.ruler.timber[-1])))
        self.sheet.add(Span((right, top), (right, bottom), 20.0, self.height_mm))

    def dimension(self, side: Side, marks: list[Mark]) -> None:
        """Position the side's own operations, and give the depth of the cuts that show in it."""
        own = [mark for mark in marks if mark.operation.side is side]
        # Corner reliefs follow from their recess, and the table places them.
        showing = [m for m in marks if (m in own or _shows_in(m, side)) and m.operation.name != "Corner relief"]
        from_ends = [mark for mark in marks if side.number == 4 and mark.operation.side.number > 4 and not mark.hole]
        self._along(np.concatenate([np.empty((0, 2)), *map(self._stations, own + from_ends)]))
        self._across(np.concatenate([np.empty((0, 2)), *map(self._stations, showing)]))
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
        """The points that fix an operation in this view."""
        points = self.frame.to_local(mark.operation.points[:1] if mark.hole else mark.operation.points)[:, :2]
        points = np.unique(points.round(1), axis=0)
        return points if len(points) <= _MAX_STATIONS else np.array([points.min(axis=0), points.max(axis=0)])

    def _along(self, stations: Array) -> None:
        lowest = {0.0: 0.0} if len(stations) else {}
        for along, over in stations.tolist():
            lowest[along + 0.0] = min(over, lowest.get(along, over))
        values, bottom = sorted(lowest), self.corner[1]
        for value, x in zip(values, spread([self.at((value, 0))[0] for value in values], _LABEL_GAP), strict=True):
            self.sheet.add(
                Ordinate(self.corner, self.at((value, lowest[value])), bottom - 2, (x, bottom - 5), True, value)
            )

    def _across(self, stations: Array) -> None:
        """Each level is written in the nearer margin. An end view has room on its left only."""
        length = self.ruler.timber[-1]
        inner = stations[(stations[:, 1] > 0.05) & (stations[:, 1] < self.height_mm - 0.1)].tolist()
        nearest = {over: along for along, over in sorted(inner, key=lambda point: -min(point[0], length - point[0]))}
        is_end = abs(self.frame.axes[2, 0]) > 0.5
        on_right = {over for over, along in nearest.items() if along > length / 2 and not is_end}
        for outward, edge, levels in ((-1, 0.0, nearest.keys() - on_right), (1, length, on_right)):
            values, x = sorted({0.0, *levels}) if levels else [], self.at((edge, 0))[0]
            for value, y in zip(values, spread([self.at((0, v))[1] for v in values], _LABEL_GAP), strict=True):
                feature = self.at((nearest.get(value, edge), value))
                self.sheet.add(Ordinate(self.corner, feature, x + 2 * outward, (x + 5 * outward, y), False, value))

    def _balloons(self, marks: list[Mark]) -> None:
        """Rows of like holes get one balloon, which counts them."""
        alike = defaultdict(list)
        for mark in marks:
            alike[mark.operation.detail.partition(";")[0] if mark.hole else mark.label].append(mark)
        groups = [group for found in alike.values() for group in ([found] if len(found) > 4 else [[m] for m in found])]
        targets = []
        for group in groups:
            stations = self._stations(group[0])
            targets.append((self.at((stations.min(axis=0) + stations.max(axis=0)) / 2), group))
        targets.sort(key=lambda target: target[0])
        y, radius = self.far_corner[1] + 5, 2.4
        for (target, group), x in zip(targets, spread([target[0] for target, _ in targets], 5.6), strict=True):
            self.sheet.add(Line([target, (x, y - radius)], "FRAME"), Circle((x, y), radius, "FRAME"))
            self.sheet.add(Text((x, y - 1.0), group[0].label, height=2.0, centred=True))
            if len(group) > 1:
                self.sheet.add(Text((x, y + radius + 0.6), f"{len(group)}×", height=1.8, centred=True))


def _shows_in(mark: Mark, side: Side) -> bool:
    operation = mark.operation
    if mark.hole or operation.side.number > 4 or abs(operation.side.normal @ side.normal) > 0.5:
        return False
    if operation.name in ("Tenon", "Dovetail", "House"):
        return side.number in (3, 4)
    return side.number <= 4 and bool((side.locate(operation.points)[:, 2] < 0.1).any())
