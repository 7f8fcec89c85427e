"""Shop drawings: one layout, written as SVG for paper and as DXF at full size."""

from bimjoint.fab.drawing.dxf import write_dxf
from bimjoint.fab.drawing.subject import Subject
from bimjoint.fab.drawing.svg import write_svg

__all__ = ["Subject", "write_dxf", "write_svg"]
