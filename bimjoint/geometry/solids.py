"""Meshes to and from manifold3d, for booleans."""

import copyreg

import numpy as np
from manifold3d import Manifold, Mesh64

from bimjoint.geometry.space import Array, Frame, Mesh


def to_solid(mesh: Mesh) -> Manifold:
    """The solid that a mesh encloses. Raises `ManifoldError` if the mesh is not closed."""
    vertices = np.array(mesh.vertices, dtype=np.float64, order="C")
    return Manifold(Mesh64(vertices, np.array(mesh.triangles, dtype=np.uint64, order="C")))


def to_mesh(solid: Manifold) -> Mesh:
    mesh = solid.to_mesh64()
    return Mesh(np.array(mesh.vert_properties[:, :3], dtype=float), np.array(mesh.tri_verts, dtype=np.int64))


# So that work which holds a solid can be sent to another process.
copyreg.pickle(Manifold, lambda solid: (to_solid, (to_mesh(solid),)))


def box_solid(low: Array | tuple[float, ...], high: Array | tuple[float, ...]) -> Manifold:
    return Manifold.cube(np.subtract(high, low).tolist()).translate(list(low))


def moved(solid: Manifold, source: Frame, target: Frame) -> Manifold:
    """A solid given in `source` coordinates, in `target` coordinates."""
    return solid.transform(np.column_stack([target.axes @ source.axes.T, target.to_local(source.origin)]))
