"""A mesh's triangles, with their areas and normals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimjoint.geometry.space import Array, Mesh, area_vectors


@dataclass(frozen=True, eq=False)
class Faces:
    corners: Array
    """n × 3 × 3."""
    vectors: Array
    """Each triangle's outward normal times its area."""
    areas: Array

    @classmethod
    def of(cls, mesh: Mesh) -> "Faces":
        return cls.of_corners(mesh.vertices[mesh.triangles])

    @classmethod
    def of_corners(cls, corners: Array) -> "Faces":
        vectors = area_vectors(corners) / 2
        return cls(corners, vectors, np.sqrt((vectors * vectors).sum(axis=1)))

    @cached_property
    def normals(self) -> Array:
        """Zero for a triangle with no area."""
        return self.vectors / np.maximum(self.areas, 1e-30)[:, None]

    def larger_than(self, area_mm2: float) -> "Faces":
        """Without the slivers, whose normals mean nothing."""
        kept = self.areas > area_mm2
        return Faces(self.corners[kept], self.vectors[kept], self.areas[kept])
