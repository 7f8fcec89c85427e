"""Loads as they arrive on the timber."""

from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.frame import Mask


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The shares of the load at each of some points that arrive on timber. The rest goes to the ground."""

    point: Indices
    member: Indices
    station_m: Array
    share: Array

    @staticmethod
    def joined(parts: "list[Arrivals]") -> "Arrivals":
        none = np.empty(0, dtype=np.int64)
        columns = zip((none, none, np.empty(0), np.empty(0)), *(vars(part).values() for part in parts), strict=True)
        return Arrivals(*(np.concatenate(column) for column in columns))

    def where(self, rows: Mask) -> "Arrivals":
        return Arrivals(*(column[rows] for column in vars(self).values()))

    def picked(self, points: Indices, owners: Indices, shares: Array) -> "Arrivals":
        """Those of loads `owners`, which put `shares` on these of the points."""
        order = np.argsort(self.point, kind="stable")
        low, high = (np.searchsorted(self.point[order], points, side=side) for side in ("left", "right"))
        which = np.repeat(np.arange(len(points)), high - low)
        rows = order[low[which] + np.arange(len(which)) - np.searchsorted(which, which)]
        return Arrivals(owners[which], self.member[rows], self.station_m[rows], self.share[rows] * shares[which])

    def merged(self, sizes: Array) -> "Arrivals":
        """The sum at each place on the timber, of loads of these sizes at the points."""
        places, first, place = np.unique(
            self.member * 10**7 + np.round(self.station_m * 1e4).astype(np.int64),
            return_index=True,
            return_inverse=True,
        )
        total = np.bincount(place, self.share * sizes[self.point], len(places)).astype(float)
        return Arrivals(np.zeros(len(places), dtype=np.int64), self.member[first], self.station_m[first], total)


NONE = Arrivals.joined([])
