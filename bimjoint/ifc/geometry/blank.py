"""A solid's own axes and the box around it, from its dominant planar faces."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.space import Array, Frame, Mesh, cross, unit
from bimjoint.geometry.tolerances import ON_BLANK_MM, UPRIGHT_RISE
from bimjoint.ifc.geometry.faces import lengths

SNAP_MM = 0.02
STUBBY = 2.0
"""Below this ratio of the two longest sides, the shape does not say which way the grain runs."""

_PARALLEL = np.cos(np.radians(0.15))
_SEEDS = 48
_UP = np.array([0.0, 0.0, 1.0])
# Settles signs and ties. No member that people draw is square to it.
_FORWARD = unit(np.array([1.0, 0.1371, 0.0]))


@dataclass(frozen=True)
class Box:
    axes: Array
    low: Array
    high: Array
    flush_mm2: Array
    """The solid's surface that lies in each low (row 0) and each high (row 1) face of the box."""

    @property
    def size(self) -> Array:
        return self.high - self.low


class Surface:
    """A mesh's triangles, sorted into directions."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        faces = Faces.of(mesh)
        self.vectors, self.areas, normals = faces.vectors, faces.areas, faces.normals
        self.seeds = normals[self.areas.argsort()[: -_SEEDS - 1 : -1]]
        cosines = self.seeds @ normals.T
        self.sums = np.where(abs(cosines) > _PARALLEL, cosines, 0.0) @ self.vectors
        self.weights = lengths(self.sums)

    def dominant_axes(self) -> Array:
        first = self.weights.argmax()
        normal = self.sums[first] / self.weights[first]
        second = (self.weights * (1 - (self.seeds @ normal) ** 2)).argmax()
        return _axes(normal, self.sums[second])

    def directions(self, count: int) -> list[Array]:
        found: list[Array] = []
        weights = self.weights.copy()
        while len(found) < count and weights.max() > 0:
            best = weights.argmax()
            found.append(unit(self.sums[best]))
            weights[abs(self.seeds @ self.seeds[best]) > _PARALLEL] = weights[best] = 0
        return found

    def box(self, axes: Array) -> Box:
        local = self.mesh.vertices @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        near = np.concatenate([local < low + ON_BLANK_MM, local > high - ON_BLANK_MM], axis=1)
        a, b, c = self.mesh.triangles.T
        return Box(axes, low, high, (self.areas @ (near[a] & near[b] & near[c])).reshape(2, 3))


def _axes(normal: Array, other: Array) -> Array:
    along = cross(normal, other)
    if not along @ along > 1e-12 * (other @ other):
        along = cross(normal, np.eye(3)[abs(normal).argmin()])
    along = unit(along)
    return np.array([along, normal, cross(along, normal)])


def fit_box(mesh: Mesh, rotation: Array | None = None) -> Box:
    """The box whose faces hold most of the surface. `rotation` to project coordinates settles ties."""
    surface = Surface(mesh)
    box = surface.box(surface.dominant_axes())
    if box.flush_mm2[:, 1:].min() > 0 and box.flush_mm2.sum() > 0.6 * surface.areas.sum():
        return box
    pairs = permutations(surface.directions(5), 2)
    boxes = [box, *(surface.box(_axes(a, b)) for a, b in pairs if abs(a @ b) < 0.9)]
    # A round or curved body has little in any face: the smallest box is then the best.
    merits = np.array([box.flush_mm2.sum() / max(box.size.prod(), 1.0) ** 2 for box in boxes])
    tied = [box for box, merit in zip(boxes, merits, strict=True) if merit >= merits.max() * (1 - 1e-4)]
    turn = np.eye(3) if rotation is None else rotation
    return max(tied, key=lambda box: _squareness(box.axes @ turn.T))


def _squareness(axes: Array) -> tuple[float, float]:
    return round(float(abs(axes[:, 2]).max()), 5), float(abs(axes @ _FORWARD).max())


@dataclass(frozen=True)
class FittedBlank:
    frame: Frame
    size: tuple[float, float, float]
    """Length, width and depth."""
    mesh: Mesh
    """The body in `frame` coordinates."""
    flush: Array
    """The share of each face that is uncut: rows low and high, columns x, y and z."""
    stubby: bool


def fit_blank(mesh: Mesh, matrix: Array, plumb: bool | None = None) -> FittedBlank:
    """The blank of a body that `matrix` places. `plumb` says whether a stubby one stands or lies, if that is known."""
    rotation = matrix[:3, :3]
    box = fit_box(mesh, rotation)
    sizes, axes = box.size.tolist(), box.axes @ rotation.T
    order, stubby = _order(sizes, axes, plumb)
    x, z = axes[order[0]], axes[order[2]]
    signs = [
        _sense(x, _UP, _FORWARD) if abs(x[2]) > UPRIGHT_RISE else _sense(x, _FORWARD, _UP),
        1.0,
        _sense(z, _UP, _FORWARD),
    ]
    signs[1] = 1.0 if cross(z * signs[2], x * signs[0]) @ axes[order[1]] > 0 else -1.0
    local_axes = box.axes[order] * np.array(signs)[:, None]
    length, width, depth = (round(sizes[index], 4) for index in order)
    start = (box.low + box.high) / 2 @ box.axes - length / 2 * local_axes[0]
    vertices = (mesh.vertices - start) @ local_axes.T
    high = np.array([length, width / 2, depth / 2])
    low = high * (0.0, -1.0, -1.0)
    vertices = np.where(vertices < low + SNAP_MM, low, np.where(vertices > high - SNAP_MM, high, vertices))
    faces = np.maximum((width * depth, length * depth, length * width), 1e-9)
    frame = Frame(rotation @ start + matrix[:3, 3], local_axes @ rotation.T)
    return FittedBlank(
        frame, (length, width, depth), Mesh(vertices, mesh.triangles), box.flush_mm2[:, order] / faces, stubby
    )


def _order(sizes: list[float], axes: Array, plumb: bool | None) -> tuple[list[int], bool]:
    """Which of the box's axes are x, y and z, and whether x had to be guessed."""
    rise = [round(abs(value), 5) for value in axes[:, 2].tolist()]
    ahead = abs(axes @ _FORWARD).tolist()
    longest = sorted(range(3), key=lambda index: (-round(sizes[index], 1), -ahead[index]))
    possible = [index for index in longest if sizes[index] * STUBBY > sizes[longest[0]]]
    x = next((index for index in possible if (rise[index] > UPRIGHT_RISE) == plumb), longest[0])
    across = [index for index in longest if index != x]
    z = across[0] if rise[x] > 0.9995 else max(across, key=lambda index: rise[index])
    return [x, 3 - x - z, z], len(possible) > 1


def _sense(axis: Array, first: Array, second: Array) -> float:
    along = float(axis @ first)
    return 1.0 if (along if abs(along) > 0.01 else float(axis @ second)) > 0 else -1.0
