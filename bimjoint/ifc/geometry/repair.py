"""Untidy meshes made into solids: welding, T-junctions, winding and small holes."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from manifold3d import Manifold, ManifoldError

from bimjoint.geometry.graphs import components
from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.geometry.space import Array, Indices, Mesh, area_vectors
from bimjoint.ifc.geometry.faces import lengths, polygon_mesh
from bimjoint.ifc.geometry.faults import Unreadable

WELDS_MM = (0.001, 0.02, 0.2)
LARGEST_HOLE_SHARE = 0.1
"""Of the surface. A larger hole may have held a cut."""


def solids_of(mesh: Mesh, notes: list[str]) -> list[Manifold]:
    """The separate solids that a mesh bounds, outward wound. A repair that adds surface is put in `notes`."""
    if not np.isfinite(mesh.vertices).all():
        raise Unreadable("has coordinates that are not numbers")
    solid = _if_closed(mesh)
    return separate(_repaired(mesh, notes) if solid is None else solid)


def _if_closed(mesh: Mesh) -> Manifold | None:
    try:
        solid = to_solid(mesh)
    except ManifoldError:
        return None
    return None if solid.is_empty() else solid


def separate(solid: Manifold) -> list[Manifold]:
    """Connected solids, each with the cavities inside it."""
    shells = solid.decompose()
    if len(shells) == 1 and shells[0].volume() > 0:
        return shells
    solids: list[Manifold] = []
    # With the upper bounds negated, a box inside another is greater in all six.
    bounds = np.empty((len(shells), 6))
    for shell in sorted(shells, key=lambda shell: -abs(shell.volume())):
        if abs(shell.volume()) <= 1e-3 * shell.surface_area():
            continue
        if shell.volume() < 0:
            mesh = to_mesh(shell)
            shell = to_solid(Mesh(mesh.vertices, mesh.triangles[:, ::-1]))
        own = bounds[len(solids)] = np.multiply(shell.bounding_box(), (1, 1, 1, -1, -1, -1))
        around = np.flatnonzero((own > bounds[: len(solids)] + WELDS_MM[1]).all(axis=1))
        # Whichever way it is wound, a shell wholly inside another bounds a cavity.
        outer = next((index for index in around if _encloses(solids[index], shell)), None)
        if outer is None:
            solids.append(shell)
        else:
            solids[outer] -= shell
    return solids


def _encloses(outer: Manifold, inner: Manifold) -> bool:
    return (inner - outer).volume() < 1e-6 and len((outer - inner).decompose()) > len(outer.decompose())


def _repaired(mesh: Mesh, notes: list[str]) -> Manifold:
    for tolerance in WELDS_MM:
        tidy = _welded(mesh, tolerance)
        if not len(tidy.triangles):
            raise Unreadable("has no volume")
        tidy = _wound(_stitched(tidy, tolerance))
        if (solid := _if_closed(tidy)) is not None:
            return solid
    solid = _if_closed(_filled(tidy))
    if solid is None:
        raise Unreadable("is not a closed solid and could not be repaired")
    notes.append("Small holes in the body's surface were closed.")
    return solid


def _welded(mesh: Mesh, tolerance: float) -> Mesh:
    from scipy.spatial import KDTree  # slow to import, and sound meshes never need it

    pairs = KDTree(mesh.vertices).query_pairs(tolerance, output_type="ndarray")
    labels = components(pairs[:, 0], pairs[:, 1], len(mesh.vertices))
    triangles = labels[mesh.triangles]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    return Mesh(mesh.vertices[np.unique(labels, return_index=True)[1]], _without_twins(triangles))


def _without_twins(triangles: Indices) -> Indices:
    """A triangle given twice is a double-sided face, or a wall between two touching solids."""
    _, first, counts = np.unique(np.sort(triangles, axis=1), axis=0, return_index=True, return_counts=True)
    if len(first) == len(triangles):
        return triangles
    choices = (triangles[first], triangles[first[counts == 1]])
    return min((choice for choice in choices if len(choice)), key=lambda choice: _open_edges(choice).sum())


def _edges(triangles: Indices) -> tuple[Indices, Indices, Indices]:
    """For each side of each triangle: its ends, its edge's number, and how many sides share that edge."""
    ends = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    _, numbers, counts = np.unique(ends.min(axis=1) << 32 | ends.max(axis=1), return_inverse=True, return_counts=True)
    return ends, numbers, counts[numbers]


def _open_edges(triangles: Indices) -> Array:
    return _edges(triangles)[2] % 2 == 1


def _stitched(mesh: Mesh, tolerance: float) -> Mesh:
    """Open edges split at the vertices that lie on them."""
    ends, _, shared = _edges(mesh.triangles)
    sides = np.flatnonzero(shared == 1)
    loose = np.unique(ends[sides])
    if not len(sides) or len(sides) * len(loose) > 2e7:
        return mesh
    stops: dict[tuple[int, int], list[int]] = {}
    for start, end in ends[sides].tolist():
        edge, offsets = mesh.vertices[end] - mesh.vertices[start], mesh.vertices[loose] - mesh.vertices[start]
        shares = offsets @ edge / (edge @ edge)
        on = (shares > 0) & (shares < 1) & (lengths(offsets - shares[:, None] * edge) < tolerance) & (loose != end)
        if on.any():
            stops[start, end] = loose[on][np.argsort(shares[on])].tolist()
    done, pending = [], mesh.triangles.tolist()
    while pending:
        a, b, c = pending.pop()
        for start, end, apex in ((a, b, c), (b, c, a), (c, a, b)):
            if (start, end) in stops:
                path = [start, *stops.pop((start, end)), end]
                pending += [[p, q, apex] for p, q in pairwise(path) if apex not in (p, q)]
                break
        else:
            done.append([a, b, c])
    return Mesh(mesh.vertices, np.array(done, dtype=np.int64).reshape(-1, 3))


def _wound(mesh: Mesh) -> Mesh:
    """Neighbouring triangles wound the same way, and as most of their patch is."""
    ends, numbers, shared = _edges(mesh.triangles)
    sides = np.flatnonzero(shared == 2)
    first, second = sides[np.argsort(numbers[sides], kind="stable")].reshape(-1, 2).T
    count = len(mesh.triangles)
    # Each triangle is two nodes, as it is and turned over. Nodes that agree are linked.
    turn = (ends[first, 0] == ends[second, 0]) * count
    labels = components(
        np.concatenate([first // 3, first // 3 + count]),
        np.concatenate([second // 3 + turn, second // 3 + count - turn]),
        2 * count,
    )
    votes = np.bincount(labels[:count], minlength=2 * count) + np.arange(2 * count) / (2 * count)
    flip = votes[labels[count:]] > votes[labels[:count]]
    return Mesh(mesh.vertices, np.where(flip[:, None], mesh.triangles[:, ::-1], mesh.triangles))


def _filled(mesh: Mesh) -> Mesh:
    ends, _, shared = _edges(mesh.triangles)
    following = defaultdict(list)
    for start, end in ends[shared == 1].tolist():
        following[end].append(start)
    loops = []
    for start in list(following):
        while following[start]:
            loop = [start]
            while following[loop[-1]] and (step := following[loop[-1]].pop()) != start:
                loop.append(step)
            loops.append([loop])
    if not any(len(loop) > 2 for (loop,) in loops):
        return mesh
    patch = polygon_mesh(mesh.vertices.tolist(), loops)
    added, whole = (lengths(area_vectors(part.vertices[part.triangles])).sum() for part in (patch, mesh))
    if added > LARGEST_HOLE_SHARE * whole:
        raise Unreadable("is an open surface, with holes too large to close")
    from scipy.spatial import KDTree

    numbers = KDTree(mesh.vertices).query(patch.vertices)[1]
    return Mesh(mesh.vertices, np.concatenate([mesh.triangles, numbers[patch.triangles]]))
