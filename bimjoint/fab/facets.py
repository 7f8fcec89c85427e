"""A triangle mesh seen as flat faces, and rays against it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Array, Indices, Mesh

Mask = NDArray[np.bool_]
_COPLANAR = np.cos(np.radians(2.0))


@dataclass(frozen=True, eq=False)
class Facets:
    """A mesh whose triangles are grouped by the plane they lie in, to within a tolerance."""

    mesh: Mesh
    tolerance_mm: float

    @cached_property
    def faces(self) -> Faces:
        return Faces.of(self.mesh)

    @property
    def corners(self) -> Array:
        return self.faces.corners

    @property
    def areas(self) -> Array:
        return self.faces.areas

    @cached_property
    def slivers(self) -> Mask:
        """True for triangles too thin to have a normal worth trusting."""
        longest = np.linalg.norm(self.corners - np.roll(self.corners, 1, axis=1), axis=2).max(axis=1)
        return self.areas <= longest * self.tolerance_mm

    @cached_property
    def plane_of(self) -> Indices:
        """For each triangle, its row of `planes`."""
        normals = self.faces.normals
        label = np.full(len(normals), -1)
        free = np.lexsort((-self.areas, self.slivers))
        count = 0
        while len(free):
            seed = free[0]
            near = free[(normals[free] @ normals[seed] > _COPLANAR) | self.slivers[free]]
            gaps = np.abs((self.corners[near] - self.corners[seed, 0]) @ normals[seed]).max(axis=1)
            label[near[gaps <= self.tolerance_mm]] = label[seed] = count
            free = free[label[free] < 0]
            count += 1
        return label

    @cached_property
    def planes(self) -> Array:
        """Rows (nx, ny, nz, d) with outward normals: the area-weighted mean of their triangles."""
        sums = [np.bincount(self.plane_of, column) for column in self.faces.vectors.T]
        return self.planes_along(np.array(sums, dtype=float).T)

    def planes_along(self, vectors: Array) -> Array:
        """The planes that are square to these vectors."""
        normals = vectors / np.maximum(np.linalg.norm(vectors, axis=1), 1e-30)[:, None]
        heights = (self.corners.mean(axis=1) * normals[self.plane_of]).sum(axis=1)
        weights = self.areas + 1e-30
        offsets = np.bincount(self.plane_of, heights * weights) / np.bincount(self.plane_of, weights)
        return np.column_stack([normals, offsets])

    @cached_property
    def normals(self) -> Array:
        """For each triangle, the normal of its plane."""
        return self.planes[self.plane_of, :3]

    @cached_property
    def edges(self) -> Indices:
        """Rows of two vertices and two triangles. The edge runs forwards in the first triangle."""
        tails, heads = self.mesh.triangles.ravel(), np.roll(self.mesh.triangles, -1, axis=1).ravel()
        keys = np.minimum(tails, heads) * len(self.mesh.vertices) + np.maximum(tails, heads)
        order = np.argsort(keys, kind="stable")
        paired = keys[order[1:]] == keys[order[:-1]]
        one, other = order[:-1][paired], order[1:][paired]
        return np.column_stack([tails[one], heads[one], one // 3, other // 3])

    @cached_property
    def bends(self) -> Array:
        """The angle in degrees between the planes at each edge: positive at a ridge, negative in a valley."""
        tail, head, one, other = self.edges.T
        turn = np.cross(self.normals[one], self.normals[other])
        angle = np.arctan2(np.linalg.norm(turn, axis=1), (self.normals[one] * self.normals[other]).sum(axis=1))
        along = (turn * (self.mesh.vertices[head] - self.mesh.vertices[tail])).sum(axis=1)
        return np.degrees(angle) * np.where(along < 0, -1, 1)

    def patches(self, joined: Mask) -> list[Indices]:
        """The groups of triangles that hang together over the chosen edges."""
        one, other = self.edges[joined, 2:].T
        labels = components(one, other, len(self.areas))
        order = np.argsort(labels, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def ray_hits(corners: Array, origins: Array, direction: Array) -> Array:
    """How far along parallel lines each triangle lies: a row for each origin, NaN where the line misses."""
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normals = np.cross(first, second)
    rates = normals @ direction
    rates = np.where(np.abs(rates) > 1e-6 * np.linalg.norm(normals, axis=1) + 1e-12, rates, np.nan)

    def measured(vectors: Array) -> Array:
        return (origins @ vectors.T - (corners[:, 0] * vectors).sum(axis=1)) / rates

    u, v = measured(np.cross(second, direction)), measured(np.cross(direction, first))
    return np.where((u >= -1e-9) & (v >= -1e-9) & (u + v <= 1 + 1e-9), -measured(normals), np.nan)
