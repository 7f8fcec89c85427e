"""A sheet as SVG, for the screen and for paper."""

import numpy as np
from lxml import etree

from bimjoint.fab.drawing.sheet import (
    CAPITAL,
    TEXT_MM,
    WIDTH_MM,
    Circle,
    DrawingSheet,
    Item,
    Layer,
    Line,
    Ordinate,
    Point,
    Span,
    Text,
)

_NAMESPACE = "http://www.w3.org/2000/svg"
# Colour, line width and dashes, in the order in which the layers are painted.
_PENS: dict[Layer, tuple[str, float, str]] = {
    "BLANK": ("#888888", 0.13, "3 0.7 0.4 0.7"),
    "DIMENSIONS": ("#1a4f9c", 0.1, "none"),
    "HIDDEN": ("#555555", 0.16, "1.2 0.7"),
    "FRAME": ("#000000", 0.15, "none"),
    "OUTLINE": ("#000000", 0.35, "none"),
    "SCREWS": ("#b3261e", 0.18, "none"),
    "TEXT": ("#000000", 0.0, "none"),
    "FLAGS": ("#b3261e", 0.3, "none"),
}


def svg_of(sheet: DrawingSheet, title: str, fonts: str = "Arial, Helvetica, sans-serif") -> bytes:
    size = f"{WIDTH_MM:g}", f"{sheet.height_mm:g}"
    root = etree.Element(f"{{{_NAMESPACE}}}svg", nsmap={None: _NAMESPACE}, viewBox=f"0 0 {size[0]} {size[1]}")
    root.attrib.update({"width": f"{size[0]}mm", "height": f"{size[1]}mm", "font-family": fonts})
    _add(root, "title").text = title
    _add(root, "rect", width="100%", height="100%", fill="#ffffff")
    groups = {
        layer: _add(root, "g", id=layer, fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dashes)
        for layer, (colour, width, dashes) in _PENS.items()
    }
    for item in sheet.items:
        _draw(groups, item)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _draw(groups: dict[Layer, etree._Element], item: Item) -> None:
    match item:
        case Line(points, layer):
            _polyline(groups[layer], points)
        case Circle((x, y), radius, layer):
            _add(groups[layer], "circle", cx=x, cy=-y, r=radius)
        case Text(at, text, layer, height, centred):
            _text(groups[layer], at, text, height, "middle" if centred else "start")
        case Ordinate():
            _ordinate(groups["DIMENSIONS"], item)
        case Span():
            _span(groups["DIMENSIONS"], item)


def _ordinate(group: etree._Element, item: Ordinate) -> None:
    at, ends_there = item.text_place
    _polyline(group, item.leader)
    _text(group, at, item.text, TEXT_MM, "end" if ends_there else "start", upright=item.along_x)


def _span(group: etree._Element, item: Span) -> None:
    start, end = np.array(item.start), np.array(item.end)
    along = (end - start) / np.linalg.norm(end - start)
    out = np.array([-along[1], along[0]])
    _polyline(group, [tuple(point + item.offset * out) for point in (start, end)])
    for point in (start, end):
        foot = point + item.offset * out
        _polyline(group, [tuple(point + out), tuple(foot + out)])
        _polyline(group, [tuple(foot - 0.7), tuple(foot + 0.7)])
    upright = abs(along[1]) > 0.5
    middle = (start + end) / 2 + item.offset * out + ((-0.8, 0.0) if upright else (0.0, 0.8))
    _text(group, tuple(middle), item.text, TEXT_MM, "middle", upright)


def _polyline(group: etree._Element, points: list[Point]) -> None:
    _add(group, "polyline", points=" ".join(f"{x:.2f},{-y:.2f}" for x, y in points), stroke_linecap="round")


def _text(group: etree._Element, at: Point, text: str, height: float, anchor: str, upright: bool = False) -> None:
    place = f"translate({at[0]:.2f} {-at[1]:.2f})" + " rotate(-90)" * bool(upright)
    paint = {"fill": group.get("stroke"), "stroke": "none"}
    element = _add(group, "text", transform=place, font_size=height / CAPITAL, text_anchor=anchor, **paint)
    element.text = text


def _add(parent: etree._Element, tag: str, **attributes: str | float) -> etree._Element:
    values = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{value:.2f}"
        for name, value in attributes.items()
    }
    return etree.SubElement(parent, f"{{{_NAMESPACE}}}{tag}", values)
