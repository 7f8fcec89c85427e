"""The CSG primitives as meshes."""

from collections.abc import Callable

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array, Mesh, box_mesh
from bimjoint.ifc.geometry.placement import along_line, placed
from bimjoint.ifc.geometry.profiles import CIRCLE_SIDES


def _cylinder(height: float, radius: float) -> Mesh:
    return to_mesh(Manifold.cylinder(height, radius, radius, CIRCLE_SIDES))


def _cone(height: float, radius: float) -> Mesh:
    return to_mesh(Manifold.cylinder(height, radius, 0.0, CIRCLE_SIDES))


def _sphere(radius: float) -> Mesh:
    return to_mesh(Manifold.sphere(radius, CIRCLE_SIDES))


def _pyramid(x: float, y: float, height: float) -> Mesh:
    corners = [(0, 0, 0), (x, 0, 0), (x, y, 0), (0, y, 0), (x / 2, y / 2, height)]
    return to_mesh(Manifold.hull_points(np.array(corners, dtype=float)))


# From each one's attributes after its position, in mm.
PRIMITIVES: dict[str, Callable[..., Mesh]] = {
    "IfcBlock": lambda *sizes: box_mesh(np.zeros(3), np.array(sizes)),
    "IfcRightCircularCylinder": _cylinder,
    "IfcRightCircularCone": _cone,
    "IfcRectangularPyramid": _pyramid,
    "IfcSphere": _sphere,
}


def rod(start: Array, end: Array, diameter_mm: float) -> Mesh:
    return placed(_cylinder(float(np.linalg.norm(end - start)), diameter_mm / 2), along_line(start, end))
