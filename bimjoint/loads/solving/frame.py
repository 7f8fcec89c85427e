"""What the solver takes and gives: bars, the ties between them, and loads. Units are kN and m."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bimjoint.geometry.space import Array, Indices

Mask = NDArray[np.bool_]
GROUND = -1


@dataclass(frozen=True, eq=False)
class Bars:
    """Straight, prismatic Euler-Bernoulli bars. Where they are in space enters only through their ties."""

    axes: Array
    """(n, 3, 3): the rows are each bar's x, y and z."""
    length: Array
    rigidity: Array
    """(n, 4): EA, GJ, EI about y and EI about z."""
    shortest_element: Array
    """Ties that are closer together than this share a node, on rigid arms."""


@dataclass(frozen=True, eq=False)
class Ties:
    """Springs of one degree of freedom each, from a point of one bar to a point of another, or to the ground."""

    bars: Indices
    """(n, 2); only the second may be GROUND."""
    stations: Array
    """(n, 2): how far along each bar."""
    wrenches: Array
    """(n, 2, 6): the force and the moment that a unit tie force puts on each bar at its station, in project axes."""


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
