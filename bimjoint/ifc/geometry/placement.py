"""Placements and transformations as 4 × 4 matrices whose translations are in mm."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from bimjoint.geometry.space import Array, Mesh
from bimjoint.ifc.geometry.faults import Unreadable, Unsupported
from bimjoint.ifc.geometry.grids import grid_axes, grid_of

Triple = tuple[float, float, float]
IDENTITY = np.eye(4)
_DEEPEST = 200


def apply(matrix: Array, points: Array) -> Array:
    return points if matrix is IDENTITY else points.dot(matrix[:3, :3].T) + matrix[:3, 3]


def placed(mesh: Mesh, matrix: Array, mirrors: bool = False) -> Mesh:
    if matrix is IDENTITY:
        return mesh
    return Mesh(apply(matrix, mesh.vertices), mesh.triangles[:, ::-1] if mirrors else mesh.triangles)


def chain(outer: Array, inner: Array) -> Array:
    return inner if outer is IDENTITY else outer if inner is IDENTITY else outer.dot(inner)


def triple(values: Sequence[float]) -> Triple:
    return (values[0], values[1], values[2] if len(values) > 2 else 0.0)


def _unit(x: float, y: float, z: float) -> Triple:
    length = math.hypot(x, y, z)
    if not length > 1e-12:
        raise Unsupported("a direction of no length")
    return x / length, y / length, z / length


def _matrix(location: Sequence[float], axis: Sequence[float] | None, ref: Sequence[float] | None, mm: float) -> Array:
    ox, oy, oz = triple(location)
    zx, zy, zz = _unit(*triple(axis)) if axis else (0.0, 0.0, 1.0)
    rx, ry, rz = triple(ref) if ref else (1.0, 0.0, 0.0) if abs(zx) < 1 - 1e-12 else (0.0, 1.0, 0.0)
    along = rx * zx + ry * zy + rz * zz
    xx, xy, xz = _unit(rx - along * zx, ry - along * zy, rz - along * zz)
    if xx == zz == 1 and not (ox or oy or oz):
        return IDENTITY
    yx, yy, yz = zy * xz - zz * xy, zz * xx - zx * xz, zx * xy - zy * xx
    return np.array((xx, yx, zx, ox * mm, xy, yy, zy, oy * mm, xz, yz, zz, oz * mm, 0.0, 0.0, 0.0, 1.0)).reshape(4, 4)


def axis_matrix(info: dict[str, Any] | None, mm: float) -> Array:
    """An IfcAxis2Placement2D or 3D, given as the dictionary of `get_info(recursive=True)`."""
    if info is None:
        return IDENTITY
    axis, ref = info.get("Axis"), info["RefDirection"]
    return _matrix(
        info["Location"]["Coordinates"], axis and axis["DirectionRatios"], ref and ref["DirectionRatios"], mm
    )


def operator_matrix(info: dict[str, Any], mm: float) -> Array:
    """An IfcCartesianTransformationOperator, which may scale and mirror, by the schema's IfcBaseAxis."""
    x, y, z = (info.get(name) and info[name]["DirectionRatios"] for name in ("Axis1", "Axis2", "Axis3"))
    if "Axis3" in info:
        y = y or (0.0, 1.0, 0.0)
    elif y and not x:
        x = (y[1], -y[0])
    matrix = _matrix(info["LocalOrigin"]["Coordinates"], z, x, mm).copy()
    if y and matrix[:3, 1] @ triple(y) < -1e-9:
        matrix[:3, 1] *= -1
    scale = info["Scale"] or 1.0
    matrix[:3, :3] *= (scale, info.get("Scale2") or scale, info.get("Scale3") or scale)
    return matrix


class Placements:
    """Object placements in project coordinates."""

    def __init__(self, mm: float) -> None:
        self.mm = mm
        self._known: dict[int, Array] = {}

    def matrix(self, placement: Any, depth: int = 0) -> Array:
        if placement is None:
            return IDENTITY
        key = placement.id()
        if key not in self._known:
            if depth > _DEEPEST:  # a grid may be placed on itself
                raise Unreadable("has a placement that depends on itself")
            self._known[key] = (
                self._in_grid(placement, depth)
                if placement.is_a() == "IfcGridPlacement"
                else self._local(placement, depth)
            )
        return self._known[key]

    def _local(self, placement: Any, depth: int) -> Array:
        if placement.is_a() == "IfcLocalPlacement":
            axes = placement.get_argument(1)
        # A place along an alignment may be repeated in plain coordinates, for programs that do not follow curves.
        elif (axes := getattr(placement, "CartesianPosition", None)) is None:
            raise Unsupported(placement.is_a())
        if (relative := self._known.get(number := axes.id())) is None:
            relative = self._known[number] = axis_matrix(axes.get_info(recursive=True), self.mm)
        return chain(self.matrix(placement.get_argument(0), depth + 1), relative)

    def _in_grid(self, placement: Any, depth: int) -> Array:
        origin, x = grid_axes(placement)
        return chain(
            self.matrix(grid_of(placement).ObjectPlacement, depth + 1),
            _matrix(origin.tolist(), None, x.tolist(), self.mm),
        )


def along_line(start: Array, end: Array) -> Array:
    """A placement at the start whose z points at the end."""
    return _matrix(start.tolist(), (end - start).tolist(), None, 1.0)
