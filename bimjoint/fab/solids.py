"""The cadquery solid of a part."""

from collections.abc import Iterator
from dataclasses import replace
from math import pi, sin

import cadquery as cq
from manifold3d import Manifold

from bimjoint.fab.blank import TOLERANCE_MM, Blank
from bimjoint.fab.faceted import faceted_shape
from bimjoint.fab.features import Hole, Machining, subtract
from bimjoint.fab.recognition import around
from bimjoint.fab.stock import PartError
from bimjoint.geometry.solids import box_solid, to_mesh

_SEGMENTS = 48


def build_solid(machining: Machining) -> cq.Shape:
    """A valid solid, or a compound where the cuts sever the blank. Its volume is checked with a second kernel."""
    blank = machining.blank
    shaped, holes = shaped_body(machining)
    # Prisms with the area of the true circle.
    swell = (2 * pi / _SEGMENTS / sin(2 * pi / _SEGMENTS)) ** 0.5
    prisms = [replace(hole, diameter_mm=swell * hole.diameter_mm).solid(blank, segments=_SEGMENTS) for hole in holes]
    expected = subtract(shaped, prisms).volume()
    if expected <= 0:
        raise PartError("its cuts leave no wood")
    allowed = 3e-4 * (blank.size.prod() - expected) + 1e-7 * expected + 1.0
    for shape in _attempts(shaped, [_cylinder(hole, blank) for hole in holes]):
        if shape.Solids() and shape.isValid() and abs(shape.Volume() - expected) <= allowed:
            solids = shape.Solids()
            return solids[0] if len(solids) == 1 else shape
    raise PartError("the solid kernel gave no valid solid for its cuts")


def shaped_body(machining: Machining) -> tuple[Manifold, list[Hole]]:
    """The part before drilling, and the holes to drill.

    A free-form part starts from the modelled body. Its holes are plugged and drilled again as true cylinders, except
    those that break through a free-form surface, which keep the model's facets.
    """
    blank, undrilled = machining.blank, machining.undrilled()
    if machining.body is None:
        return undrilled, machining.holes
    holes, body = [], machining.body
    for hole in machining.holes:
        if hole.kind == "hole":
            reach = hole.solid(blank, 0.5 + 0.02 * hole.diameter_mm, segments=16)
            if any(not (reach ^ piece).is_empty() for piece in machining.freeform):
                continue
            body += around(hole, blank) ^ box_solid((0, 0, 0), blank.size)
        holes.append(hole)
    return body ^ undrilled, holes


def _attempts(shaped: Manifold, drills: list[cq.Solid]) -> Iterator[cq.Shape]:
    """The quick way first. Slivers in a mesh, and tangent holes, can each defeat the kernel."""
    for tolerance, merge in ((1e-4, True), (TOLERANCE_MM / 2, True), (TOLERANCE_MM / 2, False)):
        pieces = [piece for piece in shaped.simplify(tolerance).decompose() if piece.volume() > 1.0]
        shapes = [_with_cavities(faceted_shape(to_mesh(piece), merge)) for piece in pieces]
        shape = shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes)
        if not drills:
            yield shape
        elif shape.Solids():
            yield shape.cut(*drills)
            for drill in drills:
                shape = shape.cut(drill, tol=1e-3)
            yield shape


def _with_cavities(shape: cq.Shape) -> cq.Shape:
    solids = sorted(shape.Solids(), key=lambda solid: -solid.Volume())
    return solids[0].cut(*solids[1:]) if len(solids) > 1 else shape


def _cylinder(hole: Hole, blank: Blank) -> cq.Solid:
    first, last = hole.reach(blank)
    base = hole.start + first * hole.direction
    return cq.Solid.makeCylinder(hole.diameter_mm / 2, last - first, cq.Vector(*base), cq.Vector(*hole.direction))
