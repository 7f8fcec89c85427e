"""Booleans that leave no skin where two faces are flush."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.geometry.space import Array, Indices, Mesh, area_vectors
from bimjoint.ifc.geometry.blank import SNAP_MM, Surface
from bimjoint.ifc.geometry.faces import joined, lengths
from bimjoint.ifc.geometry.faults import FailedCut

OVERCUT_MM = 0.004


def subtract(body: Mesh, cutters: Sequence[Mesh]) -> Manifold:
    """The closed body less the closed cutters."""
    return _boolean(body, cutters, OpType.Subtract)


def fuse(solids: Sequence[Manifold]) -> Manifold:
    """Touching solids as one, with no wall left between them."""
    body, *others = map(to_mesh, solids)
    return _boolean(body, others, OpType.Add)


def _boolean(body: Mesh, others: Sequence[Mesh], operation: OpType) -> Manifold:
    """Rounded numbers leave flush faces a hair apart, and a plain boolean would keep the skin between them.

    So, in the body's own axes, faces square to an axis are made exactly flush, and the others' remaining faces are
    moved out by OVERCUT_MM.
    """
    axes = Surface(body).dominant_axes()
    whole = joined([body, *others])
    points = whole.vertices @ axes.T
    corners = points[whole.triangles]
    vectors = area_vectors(corners)
    normals = vectors / np.maximum(lengths(vectors), 1e-12)[:, None]
    flat = (np.ptp(corners, axis=1) < SNAP_MM) & (abs(normals) > 0.99)
    held = np.zeros(points.shape, dtype=bool)
    triangle, axis = flat.nonzero()
    held[whole.triangles[triangle], axis[:, None]] = True
    points[held] = _snapped(points[held], held.nonzero()[1])
    skew = ~flat.any(axis=1)
    skew[: len(body.triangles)] = False
    if skew.any():
        push = np.zeros(points.shape)
        np.add.at(push, whole.triangles[skew], normals[skew, None])
        push[held] = 0
        points += push * (OVERCUT_MM / np.maximum(lengths(push), 1e-9))[:, None]
    solids, start = [], 0
    for mesh in (body, *others):
        solids.append(to_solid(Mesh(points[start : start + len(mesh.vertices)], mesh.triangles)))
        start += len(mesh.vertices)
    if any(solid.is_empty() for solid in solids):
        raise FailedCut("has a cut that is not a closed solid")
    return Manifold.batch_boolean(solids, operation).transform(np.column_stack([axes.T, np.zeros(3)]))


def _snapped(values: Array, axes: Indices) -> Array:
    """Values on the same axis and within SNAP_MM of each other, made equal to the first of them."""
    order = np.lexsort((values, axes))
    ordered, ordered_axes = values[order], axes[order]
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = (ordered[1:] - ordered[:-1] > SNAP_MM) | (ordered_axes[1:] != ordered_axes[:-1])
    snapped = np.empty(len(values))
    if len(values):
        snapped[order] = values[np.minimum.reduceat(order, starts.nonzero()[0])][starts.cumsum() - 1]
    return snapped


def unite(solids: Sequence[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(solids), OpType.Add)
