"""The slender hardware of a model as line segments, found by place."""

from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.graphs import body_labels
from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.space import Array, Mesh
from bimjoint.model.building import Element

_SLENDERNESS = 4.0


@dataclass(frozen=True, eq=False)
class Shank:
    head: Array
    tip: Array
    diameter_mm: float
    element: Element | None = None

    @property
    def label(self) -> str:
        return "another screw" if self.element is None else self.element.name or "a modelled fastener"


class Hardware:
    def __init__(self, elements: list[Element]) -> None:
        self._elements = [element for element in elements if len(element.mesh.vertices)]
        self._index = BoxIndex.around(element.mesh.vertices for element in self._elements)
        self._shanks: dict[int, list[Shank]] = {}

    def near(self, point: Array, reach_mm: float) -> list[Shank]:
        """The shanks of the elements that come within about this distance."""
        if not self._elements:
            return []
        found = self._index.touching(point - reach_mm, point + reach_mm).tolist()
        for index in found:
            if index not in self._shanks:
                self._shanks[index] = shanks_of(self._elements[index])
        return [shank for index in found for shank in self._shanks[index]]


def shanks_of(element: Element) -> list[Shank]:
    return [shank for body in _bodies(element.mesh) if (shank := _shank(body, element))]


def _bodies(mesh: Mesh) -> list[Array]:
    """The vertices of each separate body, since one element may be a whole group of fasteners."""
    labels = body_labels(mesh)
    return [mesh.vertices[labels == body] for body in np.unique(labels)]


def _shank(vertices: Array, element: Element) -> Shank | None:
    if len(vertices) < 4:
        return None
    centre = vertices.mean(axis=0)
    offsets = vertices - centre
    axis = np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    along = offsets @ axis
    radii = np.linalg.norm(offsets - along[:, None] * axis, axis=1)
    rim = radii[radii > 1.0]
    # The head is wider than the shank, so the lower quartile finds the shank.
    measured = round(4 * float(np.quantile(rim, 0.25, method="lower"))) / 2 if len(rim) else 0.0
    nominal = element.nominal_diameter_mm or 0.0
    diameter = nominal if nominal > 1 and (not measured or nominal <= 2 * measured) else measured
    if not diameter or np.ptp(along) < _SLENDERNESS * diameter:
        return None
    ends = [centre + along.min() * axis, centre + along.max() * axis]
    middle = (along.min() + along.max()) / 2
    flare = float(radii[along > middle].max() - radii[along <= middle].max())
    head = int(flare > 0) if abs(flare) > 0.5 else int(ends[1][2] < ends[0][2])
    return Shank(ends[head], ends[1 - head], diameter, element)


def gap(one: Shank, other: Shank) -> Array:
    """The shortest vector between two shanks' axes."""
    u, v, w = one.tip - one.head, other.tip - other.head, one.head - other.head
    uu, uv, vv, uw, vw = float(u @ u), float(u @ v), float(v @ v), float(u @ w), float(v @ w)
    spread = uu * vv - uv * uv
    s = min(max((uv * vw - vv * uw) / spread, 0.0), 1.0) if spread > 1e-9 * uu * vv else 0.0
    t = min(max((uv * s + vw) / vv, 0.0), 1.0)
    s = min(max((uv * t - uw) / uu, 0.0), 1.0)
    return w + s * u - t * v
