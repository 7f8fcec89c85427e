"""All the sheets of a run in one PDF."""

from pathlib import Path

from bimjoint.fab.drawing.sheet import DrawingSheet
from bimjoint.fab.drawing.svg import svg_of
from bimjoint.typeset import DRAWING_FONTS, typeset

_TEMPLATE = """
#let data = json("data.json")
#set document(title: data.title)
#set page(width: 420mm, height: 297mm, margin: 0mm)
#for (number, name) in data.names.enumerate() {
  page({
    place(hide(heading(name)))
    image(str(number) + ".svg", width: 100%)
  })
}
"""


def write_pdf(sheets: list[tuple[str, DrawingSheet]], title: str, path: Path) -> None:
    """Each sheet has a name, which is its bookmark."""
    files = {f"{number}.svg": svg_of(sheet, name, DRAWING_FONTS) for number, (name, sheet) in enumerate(sheets)}
    path.write_bytes(typeset(_TEMPLATE, {"title": title, "names": [name for name, _ in sheets]}, files))
