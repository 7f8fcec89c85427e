"""Floor and roof as each member gets it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.structure.layout import LEVEL

Surface = Literal["floor", "roof", "either", "ceiling"]
SURFACES: tuple[Surface, ...] = ("floor", "roof", "either", "ceiling")
"""A level deck under the open sky may be either a floor or a roof, and so may a covered slope.

Tie beams with no joists, under a roof too low to stand in, carry a ceiling.
"""
ALWAYS = -1
CLEARLY_NEARER = 0.203
"""By how much, in cosines, one way of spanning must be nearer to the declared one than another is."""


@dataclass(frozen=True, eq=False)
class Strips:
    """Tributary widths that vary linearly between two stations. A member's strips add up; some may be negative."""

    member: Indices
    stations_m: Array
    widths_m: Array
    """Area on plan for each metre of the member; where both stations are the same, the area itself."""
    gradient: Array
    """(n, 2): the deck's rise along x and y."""
    surface: Indices
    """Into SURFACES."""
    option: Indices
    """The span direction under which the strip acts, or ALWAYS."""

    @property
    def areas_m2(self) -> Array:
        length = self.stations_m[:, 1] - self.stations_m[:, 0]
        return self.widths_m.mean(axis=1) * np.where(length > 0, length, 1.0)

    @property
    def stretch(self) -> Array:
        """Sloping area over area on plan."""
        return np.sqrt(1 + (self.gradient**2).sum(axis=1))

    @property
    def pitched(self) -> Array:
        return np.hypot(*self.gradient.T) > LEVEL

    @staticmethod
    def joined(parts: "list[Strips]") -> "Strips":
        return Strips(*(np.concatenate(column) for column in zip(*(vars(p).values() for p in parts), strict=True)))


@dataclass(frozen=True, eq=False)
class Pieces:
    """The same floors and roofs as areas on plan."""

    outline: Array
    """Shapely polygons."""
    plane: Array
    """(n, 3): the height is plane · (x, y, 1)."""
    member: Indices
    """Whose tributary strip each is; -1 for a part of a slab."""
    direction: Array
    """(n, 2): of the span."""
    surface: Indices
    option: Indices
