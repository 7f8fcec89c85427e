"""A sheet as DXF: the part at full size and unbroken, with dimensions that CAD programs can edit."""

from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace
from ezdxf.lldxf.const import DIM_BLOCK_EXCLUSIVE, DIM_ORDINATE, DIM_ORDINATE_TYPE
from ezdxf.math import Vec2

from bimjoint.fab.drawing.layout import lay_out
from bimjoint.fab.drawing.sheet import TEXT_MM, WIDTH_MM, Circle, Item, Layer, Line, Ordinate, Span, Text
from bimjoint.fab.drawing.subject import Subject

_STYLE, _ORDINATES = "BIMJOINT", "BIMJOINT_ORDINATE"
# AutoCAD colour index, line weight in 0.01 mm, and line type.
_PENS: dict[Layer, tuple[int, int, str]] = {
    "OUTLINE": (7, 35, "Continuous"),
    "HIDDEN": (8, 18, "HIDDEN"),
    "BLANK": (8, 13, "PHANTOM"),
    "SCREWS": (1, 18, "Continuous"),
    "DIMENSIONS": (150, 13, "Continuous"),
    "TEXT": (7, 18, "Continuous"),
    "FLAGS": (1, 18, "Continuous"),
    "FRAME": (7, 13, "Continuous"),
}


def write_dxf(subject: Subject, path: Path) -> None:
    (sheet,) = lay_out(subject, on_paper=False)
    document = _document(sheet.scale)
    for item in sheet.items:
        _draw(document.modelspace(), item, sheet.scale)
    document.set_modelspace_vport(
        1.1 * sheet.height_mm * sheet.scale, Vec2(WIDTH_MM, -sheet.height_mm) * sheet.scale / 2
    )
    document.saveas(path)


def _document(scale: float) -> Drawing:
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.header["$LTSCALE"] = scale
    document.linetypes.add("HIDDEN", [1.9, 1.2, -0.7])
    document.linetypes.add("PHANTOM", [4.8, 3.0, -0.7, 0.4, -0.7])
    document.styles.add(_STYLE, font="arial.ttf")
    for name, (colour, weight, linetype) in _PENS.items():
        document.layers.add(name, color=colour, lineweight=weight, linetype=linetype)
    sizes = {"dimtxt": TEXT_MM, "dimtsz": 0.7, "dimasz": 0.7, "dimexo": 0.5, "dimexe": 1.0, "dimgap": 0.6}
    numbers = {"dimdec": 1, "dimzin": 8, "dimdsep": ord("."), "dimtxsty": _STYLE}
    scaled = {name: size * scale for name, size in sizes.items()}
    for style, text_above_line in ((_STYLE, 1), (_ORDINATES, 0)):
        document.dimstyles.add(style, dxfattribs={**numbers, **scaled, "dimtad": text_above_line})
    return document


def _draw(space: Modelspace, item: Item, scale: float) -> None:
    match item:
        case Line([start, end], layer):
            space.add_line(Vec2(start) * scale, Vec2(end) * scale, {"layer": layer})
        case Line(points, layer):
            space.add_lwpolyline([(x * scale, y * scale) for x, y in points], dxfattribs={"layer": layer})
        case Circle(centre, radius, layer):
            space.add_circle(Vec2(centre) * scale, radius * scale, {"layer": layer})
        case Text(at, text, layer, height, centred):
            entity = space.add_text(_literal(text), height=height * scale, dxfattribs={"layer": layer, "style": _STYLE})
            entity.set_placement(Vec2(at) * scale, align=TextEntityAlignment["CENTER" if centred else "LEFT"])
        case Ordinate():
            _ordinate(space, item, scale)
        case Span(start, end, offset, text):
            ends = Vec2(start) * scale, Vec2(end) * scale
            space.add_aligned_dim(
                *ends, offset * scale, _STYLE, _shown(text), dxfattribs={"layer": "DIMENSIONS"}
            ).render()


def _ordinate(space: Modelspace, item: Ordinate, scale: float) -> None:
    """Its picture is drawn here, because ezdxf's renderer would take a third of the whole run."""
    datum, feature, label = (Vec2(point) * scale for point in (item.datum, item.feature, item.label))
    picture = space.doc.blocks.new_anonymous_block(type_char="D")
    picture.add_lwpolyline([(x * scale, y * scale) for x, y in item.leader], dxfattribs={"layer": "DIMENSIONS"})
    style = {"layer": "DIMENSIONS", "style": _STYLE, "rotation": 90.0 * item.along_x}
    text = picture.add_text(item.text, height=TEXT_MM * scale, dxfattribs=style)
    at, ends_there = item.text_place
    text.set_placement(Vec2(at) * scale, align=TextEntityAlignment["RIGHT" if ends_there else "LEFT"])
    points = {"defpoint": datum, "defpoint2": feature, "defpoint3": label, "text_midpoint": label}
    kind = DIM_ORDINATE | DIM_BLOCK_EXCLUSIVE | (DIM_ORDINATE_TYPE if item.along_x else 0)
    attributes = {"dimtype": kind, "geometry": picture.name, "dimstyle": _ORDINATES, "layer": "DIMENSIONS"}
    space.new_entity("DIMENSION", {**attributes, **points, "text": _shown(item.text)})


def _shown(text: str) -> str:
    """The drawing is in mm, so a CAD program can work out a metric dimension itself, and no other."""
    return text if text.endswith('"') else "<>"


def _literal(text: str) -> str:
    """CAD programs read `%%`, `%<`, a caret and `\\U+` in a text as codes."""
    return text.replace("%%", "% %").replace("%<", "% <").replace("^", "^ ").replace("\\", "/")
