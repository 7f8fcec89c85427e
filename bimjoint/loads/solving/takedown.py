"""Loads taken down from member to member with simple spans, as by hand.

It carries the timber that is not in the frame, and is a second opinion on the frame analysis. An overhang goes to the
nearest carrier, so no force is ever greater than the load above it.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.frame import GROUND, BarLoads, Mask
from bimjoint.loads.structure.links import Link

_MOST_STEPS = 200
_ONE_STATION_M = 0.0213


class Takedown:
    def __init__(self, links: list[Link], senses: Indices, members: int) -> None:
        """`senses` says for each link, as `Link.sense` does, which member it carries; with 0 it carries neither."""
        self._links, self._members = len(links), members
        used = np.flatnonzero(senses)
        side, rows = (senses[used] < 0).astype(np.int64), np.arange(len(used))
        bars = np.array([links[i].bars for i in used], dtype=np.int64).reshape(-1, 2)
        stations = np.array([links[i].stations_m for i in used]).reshape(-1, 2)
        carried, at = bars[rows, side], stations[rows, side]
        order = np.lexsort((at, carried))
        new = (np.diff(carried[order], prepend=-1) != 0) | (np.diff(at[order], prepend=0) > _ONE_STATION_M)
        place = np.cumsum(new) - 1
        self._bar = carried[order][new]
        self._at = np.bincount(place, at[order]) / np.maximum(np.bincount(place), 1)
        stiffness = np.array([links[i].vertical_kN_per_m for i in used[order]])
        shares = stiffness / np.bincount(place, stiffness)[place]
        self._of_place = sparse.csr_matrix((shares, (used[order], place)), shape=(len(links), len(self._bar)))

        onward = [
            (i, *bars[row, 1 - side[row]].reshape(1), stations[row, 1 - side[row]], 1.0) for row, i in enumerate(used)
        ]
        onward = [row for row in onward if row[1] != GROUND] + [(i, *one) for i in used for one in links[i].landings]
        table = np.array(onward, dtype=float).reshape(-1, 4)
        link, bar = table[:, :2].astype(np.int64).T
        self._onto = sparse.csr_matrix((table[:, 3], (bar, link)), shape=(members, len(links)))
        self._passed_on = self._to_links(bar, table[:, 2], table[:, 3], link, len(links))

    def forces(self, loads: BarLoads) -> tuple[Array, Array]:
        """The size of the force in each link, and of all the load on each member, by column."""
        source, _, at, size = loads.as_point_forces(self._bar, self._at)
        step = self._to_links(loads.bar[source], at, size, loads.column[source], loads.columns)
        total = step
        for _ in range(_MOST_STEPS):
            step = self._passed_on @ step
            if not step.nnz or abs(step).max() < 1e-6:
                break
            total = total + step
        own = sparse.csr_matrix((loads.sizes, (loads.bar, loads.column)), shape=(self._members, loads.columns))
        return total.toarray(), (own + self._onto @ total).toarray()

    @property
    def in_cycle(self) -> Mask:
        """Links between members that carry each other in turn, where a takedown means little."""
        _, group = connected_components(self._passed_on, connection="strong")
        return np.bincount(group)[group] > 1

    def _to_links(self, bar: Indices, at: Array, size: Array, column: Indices, columns: int) -> sparse.csr_matrix:
        """Point forces shared between the carriers on either side of each."""
        first, last = np.searchsorted(self._bar, bar), np.searchsorted(self._bar, bar, side="right") - 1
        held = first <= last
        bar, at, size, column, first, last = bar[held], at[held], size[held], column[held], first[held], last[held]
        pitch = 4 * max(abs(self._at).max(initial=0.0), abs(at).max(initial=0.0)) + 10
        following = np.searchsorted(self._bar * pitch + self._at, bar * pitch + at)
        near, far = np.maximum(following - 1, first), np.minimum(following, last)
        share = np.where(far > near, (at - self._at[near]) / np.maximum(self._at[far] - self._at[near], 1e-9), 0.0)
        entries = np.concatenate([size * (1 - share), size * share]), (np.append(near, far), np.tile(column, 2))
        shared = self._of_place @ sparse.csr_matrix(entries, shape=(len(self._bar), columns))
        shared.data[abs(shared.data) < 1e-9] = 0.0
        shared.eliminate_zeros()
        return shared
