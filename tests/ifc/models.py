"""Small IFC files for the tests of reading and writing."""

import re

import ifcopenshell
import ifcopenshell.guid
import numpy as np

from bimjoint.calc.packs import load_pack
from bimjoint.geometry.solids import moved, to_solid
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.support.members import WORLD
from tests.support.reading import read

PACK = load_pack("en1995")
SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3_ADD2")


def guid():
    return ifcopenshell.guid.new()


def beam(name="beam", y=0, **more):
    return Part(name, bar((0, y, 0), (3000, y, 0), 100, 200), **more)


def read_parts(folder, parts, materials=None, **options):
    return read(write_ifc(parts, folder / "model.ifc", **options), materials)


def edited(folder, edit, parts=None, **options):
    """The path of a model of the parts, after `edit` has changed the open file."""
    path = write_ifc(parts or [beam()], folder / "model.ifc", **options)
    file = ifcopenshell.open(path)
    edit(file)
    file.write(path)
    return path


def with_body(folder, make_items, schema="IFC4", **part):
    """A model of one element at the origin, whose body is what `make_items(file)` returns. Lengths are in mm."""

    def edit(file):
        element = file.by_type("IfcElement")[0]
        element.ObjectPlacement = file.createIfcLocalPlacement(None, axes(file))
        element.Representation.Representations[0].Items = make_items(file)

    return edited(folder, edit, [beam(**part)], schema=schema)


def floats(values):
    return np.array(values, float).tolist()


def axes(file, origin=(0, 0, 0), z=(0, 0, 1), x=(1, 0, 0)):
    point = file.createIfcCartesianPoint(floats(origin))
    return file.createIfcAxis2Placement3D(point, *(file.createIfcDirection(floats(axis)) for axis in (z, x)))


def polyline(file, points):
    corners = [file.createIfcCartesianPoint(floats(point)) for point in points]
    return file.createIfcPolyline([*corners, corners[0]])


def extrusion(file, profile, depth, position=None, direction=(0, 0, 1)):
    along = file.createIfcDirection(floats(direction))
    return file.createIfcExtrudedAreaSolid(profile, position or axes(file), along, float(depth))


def block(file, low, high):
    outline = polyline(file, [low[:2], (high[0], low[1]), high[:2], (low[0], high[1])])
    profile = file.createIfcArbitraryClosedProfileDef("AREA", None, outline)
    return extrusion(file, profile, high[2] - low[2], axes(file, (0, 0, low[2])))


def face_set(file, vertices, triangles):
    points = file.createIfcCartesianPointList3D(floats(vertices))
    return file.createIfcTriangulatedFaceSet(points, CoordIndex=(np.array(triangles) + 1).tolist())


def size(member):
    return member.length_mm, member.width_mm, member.depth_mm


def in_project(member):
    return moved(to_solid(member.mesh), member.frame, WORLD)


def difference_mm3(first, second):
    return (first - second).volume() + (second - first).volume()


def statements(path):
    return dict(re.findall(rb"^#(\d+) ?=(.*?);\r?$", path.read_bytes(), re.MULTILINE))
