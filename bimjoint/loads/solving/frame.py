"""What the solver takes and gives: bars, the ties between them, and loads. Units are kN and m."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bimjoint.geometry.space import Array, Indices

Mask = NDArray[np.bool_]
GROUND = -1
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Bars:
    """Straight Euler-Bernoulli bars. Where they are in space enters only through their ties."""

    axes: Array
    """(n, 3, 3): the rows are each bar's x, y and z."""
    length: Array
    rigidity: Array
    """(n, 4): EA, GJ, EI about y and EI about z."""
    shortest_element: Array
    """Ties that are closer together than this share a node, on rigid arms."""
    tapers: dict[int, Array] = field(default_factory=dict)
    """For a bar that is not prismatic, the rigidities (pieces, 4) of equal pieces along it."""


@dataclass(frozen=True, eq=False)
class Ties:
    """Springs of one degree of freedom each, from a point of one bar to a point of another, or to the ground."""

    bars: Indices
    """(n, 2); only the second may be GROUND."""
    stations: Array
    """(n, 2): how far along each bar."""
    wrenches: Array
    """(n, 2, 6): the force and the moment that a unit tie force puts on each bar at its station, in project axes."""
    shares: Array = field(default_factory=lambda: np.empty((0, 4)))
    """(n, 4): a tie to the ground, and a bar, a station and the share of the tie's reaction that arrives there."""


@dataclass(frozen=True, eq=False)
class BarLoads:
    """Linearly varying line loads. Where both stations are the same, the first intensity is a point force."""

    bar: Indices
    stations: Array
    """(n, 2), ascending."""
    intensities: Array
    """(n, 2)"""
    direction: Array
    """(n, 3), in project axes."""
    column: Indices
    """The load column that each belongs to. Every result has one entry for each column."""
    columns: int

    @property
    def sizes(self) -> Array:
        length = self.stations[:, 1] - self.stations[:, 0]
        return np.where(length > 0, self.intensities.mean(axis=1) * length, self.intensities[:, 0])

    def only(self, rows: Mask) -> "BarLoads":
        parts = (self.bar, self.stations, self.intensities, self.direction, self.column)
        return BarLoads(*(part[rows] for part in parts), self.columns)  # type: ignore[arg-type,call-arg]

    def as_point_forces(self, break_bar: Indices, break_at: Array) -> tuple[Indices, Indices, Array, Array]:
        """Point forces that are exactly equivalent between breaks, which are sorted by bar and station.

        Returns the load, the next break, the station and the size of each.
        """
        pitch = 4 * max(abs(break_at).max(initial=0.0), abs(self.stations).max(initial=0.0)) + 10
        low, high = np.searchsorted(break_bar * pitch + break_at, self.bar[:, None] * pitch + self.stations).T
        source = np.repeat(np.arange(len(low)), high - low + 1)
        following = low[source] + np.arange(len(source)) - np.searchsorted(source, source)
        (start, end), (first, second) = self.stations[source].T, self.intensities[source].T
        break_at = np.append(break_at, 0.0)
        a = np.where(following > low[source], break_at[following - 1], start)
        b = np.where(following < high[source], break_at[following], end)
        at = (a + b)[:, None] / 2 + (b - a)[:, None] / 2 * _GAUSS_POINTS
        spread = end > start
        slope = (second - first) / np.where(spread, end - start, 1.0)
        intensity = first[:, None] + slope[:, None] * (at - start[:, None])
        size = intensity * np.where(spread, b - a, 1.0)[:, None] * _GAUSS_WEIGHTS / 2
        return np.repeat(source, 3), np.repeat(following, 3), at.ravel(), size.ravel()


@dataclass(frozen=True, eq=False)
class Solution:
    tie_forces: Array
    """(ties, columns)"""
    sections: Array
    """(nodes, 2, 6, columns): just before and just after each node, the force and moment that the bar's further part
    puts on its nearer part, in the bar's axes. Tension is positive."""
    unbalanced: Array
    """(bars, 6, columns): the resultant of a bar's loads and tie forces about its middle, in project axes. It is what
    the stabilisers carry, and is zero for a bar with a load path."""
