"""A sheet as DXF: the part at full size and unbroken, with dimensions that CAD programs can edit."""

from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace
from ezdxf.math import Vec2

from bimjoint.fab.drawing.layout import lay_out
from bimjoint.fab.drawing.sheet import TEXT_MM, WIDTH_MM, Circle, Item, Layer, Line, Ordinate, Span, Text
from bimjoint.fab.part import Part

_STYLE = "BIMJOINT"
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


def write_dxf(part: Part, project: str, path: Path) -> None:
    sheet = lay_out(part, project, shorten=False)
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
    numbers = {"dimdec": 1, "dimzin": 8, "dimdsep": ord("."), "dimtad": 1, "dimtxsty": _STYLE}
    document.dimstyles.add(_STYLE, dxfattribs={**numbers, **{name: size * scale for name, size in sizes.items()}})
    return document


def _draw(space: Modelspace, item: Item, scale: float) -> None:
    dimensions = {"layer": "DIMENSIONS"}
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
        case Ordinate(datum, feature, _, label, along_x, _):
            add = space.add_ordinate_x_dim if along_x else space.add_ordinate_y_dim
            location, leader = (Vec2(feature) - Vec2(datum)) * scale, (Vec2(label) - Vec2(feature)) * scale
            style = {"dimstyle": _STYLE, "dxfattribs": dimensions, "override": {"dimtad": 0}}
            add(location, leader, origin=Vec2(datum) * scale, **style).render()  # type: ignore[arg-type]
        case Span(start, end, offset, _):
            ends = Vec2(start) * scale, Vec2(end) * scale
            space.add_aligned_dim(*ends, offset * scale, dimstyle=_STYLE, dxfattribs=dimensions).render()


def _literal(text: str) -> str:
    """CAD programs read `%%`, `%<`, a caret and `\\U+` in a text as codes."""
    return text.replace("%%", "% %").replace("%<", "% <").replace("^", "^ ").replace("\\", "/")
