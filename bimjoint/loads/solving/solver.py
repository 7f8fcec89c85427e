"""A linear 3D frame analysis that tolerates mechanisms.

Each bar has its own nodes, one wherever it is tied, with displacements in the bar's axes. Every node also has a very
weak spring to the ground, so that the matrix can be factorised however the frame spins, sways or floats. The force in
those stabilisers is then put back on the frame until only that part is left which nothing else can carry.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.beam import element_stiffness, end_loads, turning
from bimjoint.loads.solving.frame import GROUND, BarLoads, Bars, Solution, Ties

STABILISER = 1e-4
"""kN/m and kNm/rad: far below any real stiffness, and far above the matrix's rounding errors."""
_SETTLED_KN = 1e-5
_ON_NODE_M = 1e-5
_MOST_PASSES = 25
_TAPER_ELEMENTS = 12


class Solver:
    """A loaded frame, ready to be solved for any stiffness of its ties."""

    def __init__(self, bars: Bars, ties: Ties, loads: BarLoads) -> None:
        self._bars = bars
        ends, on_bar = tie_ends(ties), ties.bars != GROUND
        self._node_bar, self._node_at, nodes = _place_nodes(bars, ends)
        self.tie_nodes = np.full(ties.bars.shape, GROUND)
        """`tie_nodes` (ties, 2) indexes `Solution.sections`."""
        self.tie_nodes[on_bar] = nodes[: on_bar.sum()]
        self._factorised: tuple[Array, SuperLU] | None = None
        self._first = np.searchsorted(self._node_bar, np.arange(len(bars.length)))
        self._last = np.append(self._first[1:], len(self._node_bar)) - 1
        self._size = 6 * len(self._node_bar)
        stiffness = self._assemble() + STABILISER * sparse.identity(self._size, format="csr")
        self._coupling = self._couple(ends, nodes, len(ties.bars))
        # Finding an order that keeps the factors sparse takes as long as factorising, and one serves every stiffness.
        self._order = np.argsort(_factors(stiffness + self._coupling @ self._coupling.T, "MMD_AT_PLUS_A").perm_c)
        self._ordered = stiffness[self._order][:, self._order], self._coupling[self._order]
        self._nodal_loads, self._loads_before, self._loads_at, self._load_totals = self._lump(loads)

    def solve(self, tie_stiffness: Array) -> Solution:
        return self.by_statics(self.tie_forces(tie_stiffness))

    def tie_forces(self, tie_stiffness: Array, factors: Array | None = None) -> Array:
        """The ties' forces alone: under each load column, or under sums of them with `factors` (columns, sums)."""
        carried = (self._nodal_loads if factors is None else self._nodal_loads @ factors)[self._order]
        factorised, stretches = self._factorise(tie_stiffness), self._ordered[1].T
        tie_forces = np.zeros((len(tie_stiffness), carried.shape[1]))
        active = np.flatnonzero(carried.any(axis=0))
        carried = carried[:, active]
        for _ in range(_MOST_PASSES):
            if not len(active):
                break
            moved = factorised.solve(carried)
            tie_forces[:, active] -= tie_stiffness[:, None] * (stretches @ moved)
            left = STABILISER * moved
            unsettled = np.minimum(abs(left), abs(left - carried)).max(axis=0) > _SETTLED_KN
            carried, active = left[:, unsettled], active[unsettled]
        return tie_forces

    def _factorise(self, tie_stiffness: Array) -> SuperLU:
        if self._factorised is None or not np.array_equal(self._factorised[0], tie_stiffness):
            stiffness, coupling = self._ordered
            matrix = stiffness + coupling @ sparse.diags(tie_stiffness) @ coupling.T
            self._factorised = tie_stiffness.copy(), _factors(matrix, "NATURAL")
        return self._factorised[1]

    def _assemble(self) -> sparse.csr_matrix:
        near = np.flatnonzero(self._node_bar[:-1] == self._node_bar[1:])
        bar, length = self._node_bar[near], np.diff(self._node_at)[near]
        rigidity = self._bars.rigidity[bar]
        for tapered, pieces in self._bars.tapers.items():
            middles = (np.arange(len(pieces)) + 0.5) / len(pieces) * self._bars.length[tapered]
            at = (self._node_at[near] + length / 2)[bar == tapered]
            rigidity[bar == tapered] = np.column_stack([np.interp(at, middles, values) for values in pieces.T])
        values = element_stiffness(length, rigidity)
        element, row, column = np.nonzero(values)
        places = (6 * near[element] + row, 6 * near[element] + column)
        return sparse.csr_matrix((values[element, row, column], places), shape=(self._size, self._size))

    def _couple(self, ends: "_Ends", node: Indices, ties: int) -> sparse.csr_matrix:
        """The nodal loads of a unit force in each tie."""
        local = np.einsum("nij,nkj->nki", self._bars.axes[ends.bar], ends.wrench.reshape(-1, 2, 3)).reshape(-1, 6)
        local[:, 3:] += turning(local[:, :3], ends.station - self._node_at[node])
        entry, dof = np.nonzero(abs(local) > 1e-12)
        return sparse.csr_matrix(
            (local[entry, dof], (6 * node[entry] + dof, ends.tie[entry])), shape=(self._size, ties)
        )

    def _lump(self, loads: BarLoads) -> tuple[Array, Array, Array, Array]:
        """The nodal loads; and, about each bar's start, the loads before each node, on it, and of each bar."""
        source, following, at, size = loads.as_point_forces(self._node_bar, self._node_at)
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
        # A load right on a node lies between its two sections, whichever way the bar runs.
        nearest = np.where(abs(arm) < _ON_NODE_M, near, far)
        on_node = abs(at - self._node_at[nearest]) < _ON_NODE_M
        leading = (following <= self._last[bar]) & ~on_node
        return (
            nodal.reshape(self._size, -1),
            _scatter(about_start[leading], following[leading], column[leading], nodes),
            _scatter(about_start[on_node], nearest[on_node], column[on_node], nodes),
            _scatter(about_start, bar, column, (len(self._first), loads.columns)),
        )

    def by_statics(self, tie_forces: Array) -> Solution:
        """Section forces and each bar's equilibrium, from loads and tie forces alone: the stabilisers play no part."""
        tied = (self._coupling @ tie_forces).reshape(self._loads_before.shape)
        tied[:, 3:] += turning(tied[:, :3], self._node_at)
        step = tied + self._loads_before + self._loads_at
        after = np.cumsum(step, axis=0)
        after -= (after[self._first] - step[self._first])[self._node_bar]
        sections = -np.stack([after - tied - self._loads_at, after], axis=1)
        for side in (0, 1):
            sections[:, side, 3:] -= turning(sections[:, side, :3], self._node_at)
        total = np.add.reduceat(tied, self._first) + self._load_totals
        total[:, 3:] -= turning(total[:, :3], self._bars.length / 2)
        unbalanced = self._bars.axes.transpose(0, 2, 1)[:, None] @ total.reshape(len(total), 2, 3, -1)
        return Solution(tie_forces, sections, unbalanced.reshape(total.shape))


def _factors(matrix: sparse.csr_matrix, ordering: str) -> SuperLU:
    """It is positive definite, so it needs no pivoting; and too sparse to gain from panels of columns."""
    return splu(matrix.tocsc(), ordering, diag_pivot_thresh=0.0, relax=1, panel_size=1, options={"SymmetricMode": True})


class _Ends(NamedTuple):
    """Every place where a tie acts on a bar."""

    tie: Indices
    bar: Indices
    station: Array
    wrench: Array


def tie_ends(ties: Ties) -> _Ends:
    tie, side = np.nonzero(ties.bars != GROUND)
    shared, bar = ties.shares[:, :2].astype(np.int64).T
    return _Ends(
        np.concatenate([tie, shared]),
        np.concatenate([ties.bars[tie, side], bar]),
        np.concatenate([ties.stations[tie, side], ties.shares[:, 2]]),
        np.concatenate([ties.wrenches[tie, side], ties.wrenches[shared, 1] * ties.shares[:, 3:]]),
    )


def _place_nodes(bars: Bars, ends: _Ends) -> tuple[Indices, Array, Indices]:
    """The bar and station of each node, in that order, and the node of each end.

    Ends that are close together share a node in their middle, so that it is the same from either end of the bar.
    """
    untied = np.setdiff1d(np.arange(len(bars.length)), ends.bar)
    bar, at = np.concatenate([ends.bar, untied]), np.concatenate([ends.station, bars.length[untied] / 2])
    for tapered in bars.tapers:
        even = np.linspace(0, bars.length[tapered], _TAPER_ELEMENTS + 1)
        even = even[abs(even[:, None] - at[bar == tapered]).min(axis=1) > bars.shortest_element[tapered]]
        bar, at = np.append(bar, np.full(len(even), tapered)), np.append(at, even)
    order = np.lexsort((at, bar))
    bar, at = bar[order], at[order]
    shortest = bars.shortest_element[bar]
    run = np.cumsum((np.diff(bar, prepend=-1) != 0) | (np.diff(at, prepend=0) >= shortest)) - 1
    firsts = np.unique(run, return_index=True)[1]
    low, extent = at[firsts][run], (np.maximum.reduceat(at, firsts) - at[firsts])[run]
    # A long run of close ends is divided, or it would make the bar rigid.
    parts = 2 * (extent // (4 * shortest)) + 1
    part = np.minimum((at - low) / np.maximum(extent, 1e-9) * parts, parts - 0.5) // 1
    new = (np.diff(run, prepend=-1) != 0) | (np.diff(part, prepend=0) != 0)
    node = np.empty(len(bar), dtype=np.int64)
    node[order] = np.cumsum(new) - 1
    return bar[new], (low + (part + 0.5) / parts * extent)[new], node[: len(ends.bar)]


def _scatter(wrenches: Array, row: Indices, column: Indices, shape: tuple[int, int]) -> Array:
    """Sum (n, 6) into (rows, 6, columns)."""
    place = (6 * row[:, None] + np.arange(6)) * shape[1] + column[:, None]
    total = np.bincount(place.ravel(), wrenches.ravel(), 6 * shape[0] * shape[1])
    return total.astype(float, copy=False).reshape(shape[0], 6, shape[1])
