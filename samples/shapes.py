"""Timber parts described as a prism and the prisms cut from it. Everything is in mm, in project coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from manifold3d import CrossSection, Manifold, OpType
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Prism:
    """An anticlockwise outline in the xy plane of `placement` (4 × 4), extruded along its z."""

    outline: NDArray[np.float64]
    placement: NDArray[np.float64]
    height: float
    radius: float | None = None
    """Set where the outline stands for a circle."""

    def moved(self, matrix: NDArray[np.float64]) -> "Prism":
        return Prism(self.outline, matrix @ self.placement, self.height, self.radius)

    def solid(self) -> Manifold:
        return CrossSection([self.outline]).extrude(self.height).transform(self.placement[:3])


@dataclass
class Part:
    name: str
    body: Prism
    cuts: list[Prism] = field(default_factory=list)
    ifc_class: str = "IfcBeam"
    material: str | None = "C24"
    storey: str = "Ground floor"
    properties: dict[str, dict[str, str | float | bool]] = field(default_factory=dict)

    def solid(self) -> Manifold:
        return Manifold.batch_boolean([prism.solid() for prism in (self.body, *self.cuts)], OpType.Subtract)


def placement(origin: ArrayLike = (0, 0, 0), x: ArrayLike = (1, 0, 0), z: ArrayLike = (0, 0, 1)) -> NDArray[np.float64]:
    """A 4 × 4 matrix. z is kept, and x is made square to it."""
    z_axis = np.asarray(z, float) / np.linalg.norm(z)
    x_axis = np.asarray(x, float) - np.dot(x, z_axis) * z_axis
    x_axis /= np.linalg.norm(x_axis)
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([x_axis, np.cross(z_axis, x_axis), z_axis, origin])
    return matrix


def prism(outline: Sequence[Sequence[float]], where: NDArray[np.float64], height: float) -> Prism:
    points = np.array(outline, float)
    following = np.roll(points, -1, axis=0)
    clockwise = np.sum(points[:, 0] * following[:, 1] - points[:, 1] * following[:, 0]) < 0
    return Prism(points[::-1].copy() if clockwise else points, where, height)


def box(low: Sequence[float], high: Sequence[float]) -> Prism:
    """The box between two opposite corners."""
    x, y, z = np.abs(np.subtract(high, low))
    return prism([(0, 0), (x, 0), (x, y), (0, y)], placement(np.minimum(low, high)), z)


def bar(start: ArrayLike, end: ArrayLike, width: float, depth: float) -> Prism:
    """A rectangle swept along a centre line. The width is level; a plumb bar has it along x."""
    axis = np.subtract(end, start)
    across = np.cross((0, 0, 1), axis)
    where = placement(start, across if np.linalg.norm(across) > 1e-9 else (1, 0, 0), axis)
    w, d = width / 2, depth / 2
    return prism([(-w, -d), (w, -d), (w, d), (-w, d)], where, float(np.linalg.norm(axis)))


def cylinder(start: ArrayLike, end: ArrayLike, diameter: float) -> Prism:
    along = bar(start, end, diameter, diameter)
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    outline = diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    return Prism(outline, along.placement, along.height, diameter / 2)
