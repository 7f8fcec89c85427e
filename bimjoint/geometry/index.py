"""Finding boxes by place."""

from collections.abc import Iterable

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices

_BATCH = 2000


class BoxIndex:
    """Boxes along the project's axes, from their lowest and highest corners (n × 3). Any one unit will do."""

    def __init__(self, low: Array, high: Array) -> None:
        self.low, self.high = low.reshape(-1, 3), high.reshape(-1, 3)
        self._plan = shapely.STRtree(shapely.box(*self.low.T[:2], *self.high.T[:2]))

    @classmethod
    def around(cls, clouds: Iterable[Array]) -> "BoxIndex":
        """One box around each set of points."""
        corners = np.array([(points.min(axis=0), points.max(axis=0)) for points in clouds]).reshape(-1, 2, 3)
        return cls(corners[:, 0], corners[:, 1])

    def touching(self, low: Array, high: Array) -> Indices:
        """The boxes that touch or overlap one box, in their order."""
        found = np.sort(self._plan.query(shapely.box(*low[:2], *high[:2])))
        return found[(self.low[found, 2] <= high[2]) & (self.high[found, 2] >= low[2])]

    def pairs(self, low: Array, high: Array) -> tuple[Indices, Indices]:
        """Indices into the given boxes and into its own, in that order, for each pair that touches or overlaps."""
        found = [np.empty((2, 0), dtype=np.int64)]
        # The tree is in plan, so storeys stack up in its answers; batches keep that from filling the memory.
        for start in range(0, len(low), _BATCH):
            rows = slice(start, start + _BATCH)
            given, own = self._plan.query(shapely.box(*low[rows].T[:2], *high[rows].T[:2]))
            given += start
            level = (low[given, 2] <= self.high[own, 2]) & (self.low[own, 2] <= high[given, 2])
            found.append(np.array([given[level], own[level]]))
        given, own = np.concatenate(found, axis=1)
        order = np.lexsort((own, given))
        return given[order], own[order]
