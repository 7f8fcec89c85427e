"""Coordinate frames and triangle meshes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Vector = tuple[float, float, float]

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def cross(a: Array, b: Array) -> Array:
    """The cross product of two single vectors, at a twentieth of the cost of `np.cross`."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def area_vectors(corners: Array) -> Array:
    """Each triangle's normal times twice its area, from its corners (n × 3 × 3)."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return a.take(_NEXT, 1) * b.take(_LAST, 1) - a.take(_LAST, 1) * b.take(_NEXT, 1)


def unit(vector: Array) -> Array:
    return vector / float(vector @ vector) ** 0.5


@dataclass(frozen=True, eq=False)
class Frame:
    """A right-handed frame in project coordinates. The rows of `axes` are its x, y and z."""

    origin: Array
    axes: Array

    def to_local(self, points: Array) -> Array:
        return (points - self.origin) @ self.axes.T

    def to_project(self, points: Array) -> Array:
        return points @ self.axes + self.origin


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles over welded vertices, anticlockwise seen from outside."""

    vertices: Array
    triangles: Indices

    @property
    def volume_mm3(self) -> float:
        a, b, c = (self.vertices - self.vertices[0])[self.triangles].transpose(1, 0, 2)
        return float((a * np.cross(b, c)).sum() / 6)


_BOX_CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], dtype=bool)
_BOX_QUADS = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
_BOX_TRIANGLES = _BOX_QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def box_mesh(low: Array, high: Array) -> Mesh:
    return Mesh(np.where(_BOX_CORNERS, high, low).astype(float), _BOX_TRIANGLES)
