"""Face sets, faceted BReps and prisms as triangle meshes, with no kernel."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from manifold3d import triangulate

from bimjoint.geometry.space import Array, Indices, Mesh
from bimjoint.ifc.geometry.faults import Unsupported
from bimjoint.ifc.geometry.placement import IDENTITY, Triple, apply
from bimjoint.ifc.geometry.profiles import Point, Ring, ring_area

Face = Sequence[Sequence[int]]
"""Loops of point numbers: an outline and its holes."""


def prism(rings: list[Ring], sweep: Triple, matrix: Array, scale: float = 1.0) -> Mesh:
    """Rings in the xy plane, swept along a vector, scaled and then placed."""
    dx, dy, dz = sweep
    flat = rings[0] if len(rings) == 1 else [point for ring in rings for point in ring]
    foot, head = [(x, y, 0.0) for x, y in flat], [(x + dx, y + dy, dz) for x, y in flat]
    vertices = np.array(foot + head if dz > 0 else head + foot)
    cap = (0, 1, 2, 0, 2, 3) if len(flat) == 4 and _is_convex(*flat) else _cap(rings, flat)
    triangles = _prism_triangles(tuple(map(len, rings)), cap)
    return Mesh(apply(matrix, vertices if scale == 1 else vertices * scale), triangles)


def loft(rings: list[Ring], end_rings: list[Ring], sweep: Triple, matrix: Array, scale: float) -> Mesh:
    """A prism whose far end has other rings, point for point."""
    if list(map(len, rings)) != list(map(len, end_rings)):
        raise Unsupported("a taper between unlike profiles")
    near, far = (prism(each, sweep, IDENTITY) for each in (rings, end_rings))
    lower, upper = (near, far) if sweep[2] > 0 else (far, near)
    count = len(near.vertices) // 2
    vertices = np.concatenate([lower.vertices[:count], upper.vertices[count:]])
    # Each end keeps its own triangles; the walls are alike in both.
    is_top, was_top = ((mesh.triangles >= count).all(axis=1) for mesh in (upper, lower))
    triangles = np.concatenate([lower.triangles[~was_top], upper.triangles[is_top]])
    return Mesh(apply(matrix, vertices * scale), triangles)


def _is_convex(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Whether an anticlockwise quadrilateral has b and d on their own sides of the diagonal from a to c."""
    x, y = c[0] - a[0], c[1] - a[1]
    return (b[0] - a[0]) * y - (b[1] - a[1]) * x > 0 > (d[0] - a[0]) * y - (d[1] - a[1]) * x


def _cap(rings: list[Ring], flat: Ring) -> tuple[int, ...]:
    cap = triangulate([np.array(ring) for ring in rings])
    covered = sum(abs(ring_area([flat[a], flat[b], flat[c]])) for a, b, c in cap.tolist())
    if not 0 < covered <= 1.000001 * sum(map(ring_area, rings)):
        raise Unsupported("a profile that crosses itself")
    return tuple(cap.ravel().tolist())


@lru_cache(maxsize=1024)
def _prism_triangles(sizes: tuple[int, ...], cap_corners: tuple[int, ...]) -> Indices:
    cap = np.array(cap_corners, dtype=np.int64).reshape(-1, 3)
    count = sum(sizes)
    this = np.arange(count)
    following = np.concatenate([np.roll(ring, -1) for ring in np.split(this, np.cumsum(sizes)[:-1])])
    walls = np.column_stack([this, following, following + count, this, following + count, this + count])
    return np.concatenate([cap[:, ::-1], cap + count, walls.reshape(-1, 3)])


def triangulated_set(item: Any, mm: float) -> Mesh:
    points = np.array(item.Coordinates.CoordList, dtype=float) * mm
    return _used(points, _looked_up(_from_zero(item.CoordIndex), item))


def polygonal_set(item: Any, mm: float) -> Mesh:
    points = item.Coordinates.CoordList
    if item.PnIndex:
        points = [points[index] for index in _from_zero(item.PnIndex).tolist()]
    faces = [
        (face.get_argument(0), *(face.get_argument(1) if face.is_a() != "IfcIndexedPolygonalFace" else ()))
        for face in item.Faces
    ]
    if any(min(loop) < 1 for face in faces for loop in face):
        raise ValueError("points are counted from 1")
    return polygon_mesh([points[0], *points], faces, mm)


def _from_zero(indices: Any) -> Indices:
    numbers = np.array(indices, dtype=np.int64) - 1
    if numbers.min() < 0:
        raise ValueError("points are counted from 1")
    return numbers


def _looked_up(triangles: Indices, item: Any) -> Indices:
    lookup = getattr(item, "PnIndex", None)
    # Before addendum 2 of IFC4, this place held the normals' numbers, as a list of lists.
    return _from_zero(lookup)[triangles] if lookup and not isinstance(lookup[0], tuple) else triangles


def shell_mesh(shells: Iterable[Any], mm: float) -> Mesh:
    """Connected face sets whose faces are bounded by polygons."""
    numbers: dict[Triple, int] = {}
    number = numbers.setdefault
    faces = []
    for shell in shells:
        for face in shell.get_info(include_identifier=False, recursive=True)["CfsFaces"]:
            loops = []
            for bound in face["Bounds"]:
                if "Polygon" not in bound["Bound"]:
                    raise Unsupported(bound["Bound"]["type"])
                loop = []
                for point in bound["Bound"]["Polygon"]:
                    loop.append(number(point["Coordinates"], len(numbers)))
                loops.append(loop if bound["Orientation"] else loop[::-1])
            faces.append(loops)
    return polygon_mesh(list(numbers), faces, mm)


def polygon_mesh(points: Sequence[Triple], faces: Iterable[Face], scale: float = 1.0) -> Mesh:
    corners: list[int] = []
    for face in faces:
        outline = face[0]
        if len(face) > 1 or len(outline) > 4:
            corners += _polygon(points, face)
        elif len(outline) == 4:
            corners += _quadrilateral(points, *outline)
        elif len(outline) == 3:
            corners += outline
    return _used(np.array(points, dtype=float) * scale, np.array(corners, dtype=np.int64).reshape(-1, 3))


def _quadrilateral(points: Sequence[Triple], a: int, b: int, c: int, d: int) -> tuple[int, ...]:
    """Split along the diagonal that lies inside."""
    (ax, ay, az), (bx, by, bz), (cx, cy, cz), (dx, dy, dz) = points[a], points[b], points[c], points[d]
    bx, by, bz, cx, cy, cz, dx, dy, dz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az, dx - ax, dy - ay, dz - az
    # (b × c) · (c × d), by Lagrange's identity
    agreement = (bx * cx + by * cy + bz * cz) * (cx * dx + cy * dy + cz * dz) - (bx * dx + by * dy + bz * dz) * (
        cx * cx + cy * cy + cz * cz
    )
    return (a, b, c, a, c, d) if agreement > 0 else (b, c, d, b, d, a)


def _polygon(points: Sequence[Triple], face: Face) -> list[int]:
    loops = [[number for at, number in enumerate(loop) if number != loop[at - 1]] for loop in face]
    loops = [loop for loop in loops if len(loop) > 2]
    if not loops:
        return []
    normals = [_newell([points[number] for number in loop]) for loop in loops]
    outer = max(range(len(loops)), key=lambda index: max(map(abs, normals[index])))
    normal = normals[outer]
    axis = max(range(3), key=lambda index: abs(normal[index]))
    u, v = ((axis + 1) % 3, (axis + 2) % 3)[:: 1 if normal[axis] > 0 else -1]
    origin = points[loops[0][0]]
    rings, numbers = [], []
    for index, loop in enumerate(loops):
        ring = [(points[number][u] - origin[u], points[number][v] - origin[v]) for number in loop]
        step = -1 if index != outer and ring_area(ring) > 0 else 1
        rings.append(np.array(ring[::step]))
        numbers += loop[::step]
    return [numbers[corner] for corner in triangulate(rings, allow_convex=False).ravel().tolist()]


def _newell(loop: list[Triple]) -> Triple:
    ox, oy, oz = loop[0]
    nx = ny = nz = px = py = pz = 0.0
    for x, y, z in loop:
        x, y, z = x - ox, y - oy, z - oz
        nx, ny, nz = nx + py * z - pz * y, ny + pz * x - px * z, nz + px * y - py * x
        px, py, pz = x, y, z
    return nx, ny, nz


def _used(points: Array, triangles: Indices) -> Mesh:
    """Without the points that no triangle uses: one point list may serve many bodies."""
    if not len(triangles) or triangles.min() < 0:
        raise Unsupported("an empty or wrongly numbered face set")
    used = np.zeros(len(points), dtype=bool)
    used[triangles] = True
    return Mesh(points, triangles) if used.all() else Mesh(points[used], (used.cumsum() - 1)[triangles])


def joined(meshes: Sequence[Mesh]) -> Mesh:
    """The meshes as one, with no boolean."""
    if len(meshes) == 1:
        return meshes[0]
    triangles, start = [], 0
    for mesh in meshes:
        triangles.append(mesh.triangles + start)
        start += len(mesh.vertices)
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(triangles))


def lengths(vectors: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
