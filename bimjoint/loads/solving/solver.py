"""A linear 3D frame analysis that tolerates mechanisms.

Each bar has its own nodes, one wherever it is tied, with displacements in the bar's axes. Every node also has a very
weak spring to the ground, so that the matrix can be factorised however the frame spins, sways or floats. The force in
those stabilisers is then put back on the frame until only that part is left which nothing else can carry.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.beam import element_stiffness, end_loads, turning
from bimjoint.loads.solving.frame import GROUND, BarLoads, Bars, Solution, Ties

STABILISER = 1e-4
"""kN/m and kNm/rad: far below any real stiffness, and far above the matrix's rounding errors."""
_SETTLED_KN = 1e-5
_MOST_PASSES = 25
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


class Solver:
    """A loaded frame, ready to be solved for any stiffness of its ties."""

    def __init__(self, bars: Bars, ties: Ties, loads: BarLoads) -> None:
        self._bars = bars
        self._node_bar, self._node_at, self.tie_nodes = _place_nodes(bars, ties)
        """`tie_nodes` (ties, 2) indexes `Solution.sections`."""
        self._first = np.searchsorted(self._node_bar, np.arange(len(bars.length)))
        self._last = np.append(self._first[1:], len(self._node_bar)) - 1
        self._size = 6 * len(self._node_bar)
        self._stiffness = self._assemble() + STABILISER * sparse.identity(self._size, format="csr")
        self._coupling = self._couple(ties)
        self._nodal_loads, self._loads_before, self._load_totals = self._lump(loads)

    def solve(self, tie_stiffness: Array) -> Solution:
        return self._by_statics(self._tie_forces(tie_stiffness, self._nodal_loads))

    def tie_forces(self, tie_stiffness: Array, factors: Array) -> Array:
        """The ties' forces alone, under one sum of the load columns."""
        return self._tie_forces(tie_stiffness, self._nodal_loads @ factors[:, None])[:, 0]

    def _tie_forces(self, tie_stiffness: Array, nodal_loads: Array) -> Array:
        matrix = self._stiffness + self._coupling @ sparse.diags(tie_stiffness) @ self._coupling.T
        # The matrix is positive definite, so it needs no pivoting, and keeps its symmetric ordering.
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        tie_forces = np.zeros((len(tie_stiffness), nodal_loads.shape[1]))
        carried = nodal_loads.copy()
        active = np.arange(carried.shape[1])
        for _ in range(_MOST_PASSES):
            moved = factors.solve(carried[:, active])
            tie_forces[:, active] -= tie_stiffness[:, None] * (self._coupling.T @ moved)
            left = STABILISER * moved
            change = np.minimum(abs(left), abs(left - carried[:, active])).max(axis=0)
            carried[:, active] = left
            active = active[change > _SETTLED_KN]
            if not len(active):
                break
        return tie_forces

    def _assemble(self) -> sparse.csr_matrix:
        near = np.flatnonzero(self._node_bar[:-1] == self._node_bar[1:])
        values = element_stiffness(np.diff(self._node_at)[near], self._bars.rigidity[self._node_bar[near]])
        element, row, column = np.nonzero(values)
        places = (6 * near[element] + row, 6 * near[element] + column)
        return sparse.csr_matrix((values[element, row, column], places), shape=(self._size, self._size))

    def _couple(self, ties: Ties) -> sparse.csr_matrix:
        """The nodal loads of a unit force in each tie."""
        tie, side = np.nonzero(ties.bars != GROUND)
        node = self.tie_nodes[tie, side]
        parts = ties.wrenches[tie, side].reshape(-1, 2, 3)
        local = np.einsum("nij,nkj->nki", self._bars.axes[ties.bars[tie, side]], parts).reshape(-1, 6)
        local[:, 3:] += turning(local[:, :3], ties.stations[tie, side] - self._node_at[node])
        entry, dof = np.nonzero(abs(local) > 1e-12)
        shape = (self._size, len(ties.bars))
        return sparse.csr_matrix((local[entry, dof], (6 * node[entry] + dof, tie[entry])), shape=shape)

    def _lump(self, loads: BarLoads) -> tuple[Array, Array, Array]:
        """The nodal loads; and, about each bar's start, the loads leading up to each node and those of each bar."""
        source, following, at, size = self._point_forces(loads)
        bar, column = loads.bar[source], loads.column[source]
        force = np.einsum("nij,nj->ni", self._bars.axes[loads.bar], loads.direction)[source] * size[:, None]
        near, far = np.maximum(following - 1, self._first[bar]), np.minimum(following, self._last[bar])
        arm, between = at - self._node_at[near], near < far
        # On an overhang the nearest node takes the force and its moment.
        ends = np.hstack([force, turning(force, arm), np.zeros((len(force), 6))])
        ends[between] = end_loads(force[between], arm[between], (self._node_at[far] - self._node_at[near])[between])
        nodes = (len(self._node_bar), loads.columns)
        nodal = _scatter(ends[:, :6], near, column, nodes) + _scatter(ends[:, 6:], far, column, nodes)
        about_start = np.hstack([force, turning(force, at)])
        leading = following <= self._last[bar]
        return (
            nodal.reshape(self._size, -1),
            _scatter(about_start[leading], following[leading], column[leading], nodes),
            _scatter(about_start, bar, column, (len(self._first), loads.columns)),
        )

    def _point_forces(self, loads: BarLoads) -> tuple[Indices, Indices, Array, Array]:
        """The loads as exactly equivalent point forces: the load, the next node, the station and the size of each."""
        pitch = 4 * self._bars.length.max() + 10
        keys = self._node_bar * pitch + self._node_at
        low, high = np.searchsorted(keys, loads.bar[:, None] * pitch + loads.stations).T
        source = np.repeat(np.arange(len(low)), high - low + 1)
        following = low[source] + np.arange(len(source)) - np.searchsorted(source, source)
        (start, end), (first, second) = loads.stations[source].T, loads.intensities[source].T
        a = np.where(following > low[source], self._node_at[following - 1], start)
        b = np.where(following < high[source], self._node_at[np.minimum(following, len(keys) - 1)], end)
        at = (a + b)[:, None] / 2 + (b - a)[:, None] / 2 * _GAUSS_POINTS
        spread = end > start
        slope = (second - first) / np.where(spread, end - start, 1.0)
        intensity = first[:, None] + slope[:, None] * (at - start[:, None])
        size = intensity * np.where(spread, b - a, 1.0)[:, None] * _GAUSS_WEIGHTS / 2
        return np.repeat(source, 3), np.repeat(following, 3), at.ravel(), size.ravel()

    def _by_statics(self, tie_forces: Array) -> Solution:
        """Section forces and each bar's equilibrium, from loads and tie forces alone: the stabilisers play no part."""
        tied = (self._coupling @ tie_forces).reshape(self._loads_before.shape)
        tied[:, 3:] += turning(tied[:, :3], self._node_at)
        step = tied + self._loads_before
        after = np.cumsum(step, axis=0)
        after -= (after[self._first] - step[self._first])[self._node_bar]
        sections = -np.stack([after - tied, after], axis=1)
        for side in (0, 1):
            sections[:, side, 3:] -= turning(sections[:, side, :3], self._node_at)
        total = np.add.reduceat(tied, self._first) + self._load_totals
        total[:, 3:] -= turning(total[:, :3], self._bars.length / 2)
        unbalanced = self._bars.axes.transpose(0, 2, 1)[:, None] @ total.reshape(len(total), 2, 3, -1)
        return Solution(tie_forces, sections, unbalanced.reshape(total.shape))


def _place_nodes(bars: Bars, ties: Ties) -> tuple[Indices, Array, Indices]:
    """The bar and station of each node, in that order, and the nodes of each tie."""
    on_bar = ties.bars != GROUND
    untied = np.setdiff1d(np.arange(len(bars.length)), ties.bars)
    bar = np.concatenate([ties.bars[on_bar], untied])
    at = np.concatenate([ties.stations[on_bar], bars.length[untied] / 2])
    order = np.lexsort((at, bar))
    starts, shortest = [], bars.shortest_element.tolist()
    current, reach = -1, 0.0
    for rank, (this, station) in enumerate(zip(bar[order].tolist(), at[order].tolist(), strict=True)):
        if this != current or station >= reach:
            starts.append(rank)
            current, reach = this, station + shortest[this]
    node = np.empty(len(bar), dtype=np.int64)
    node[order] = np.searchsorted(starts, np.arange(len(bar)), side="right") - 1
    tie_nodes = np.full(ties.bars.shape, GROUND)
    tie_nodes[on_bar] = node[: on_bar.sum()]
    return bar[order[starts]], at[order[starts]], tie_nodes


def _scatter(wrenches: Array, row: Indices, column: Indices, shape: tuple[int, int]) -> Array:
    """Sum (n, 6) into (rows, 6, columns)."""
    place = (6 * row[:, None] + np.arange(6)) * shape[1] + column[:, None]
    total = np.bincount(place.ravel(), wrenches.ravel(), 6 * shape[0] * shape[1])
    return total.astype(float, copy=False).reshape(shape[0], 6, shape[1])
