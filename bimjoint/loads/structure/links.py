"""How each joint and support carries load.

A link passes force between two members' axes without the couple of its eccentricity, as in any centre-line model.
Only in moment frames does it sit on rigid arms at the real point.

What a joint holds besides weight is seldom known, so the structure has two readings. In the sliding one, whatever
might give way does, unless the structure needs it. In the held one, the joints are fixed together.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.model.joint import Joint

Grip = Literal[
    "firm",  # acts in both readings
    "slides",  # acts in the held reading, and is the first that the sliding one calls on
    "yields",  # is called on as readily, but acts in neither
    "loose",  # acts in the held reading, and is the last that the sliding one calls on
    "idle",  # is called on as late, and acts in neither
    "free",  # never acts
]
RIGID = 1e7
"""kN/m"""
SLIP_KN_PER_M = 2e4
"""Of a connector or a fixing whose own stiffness is not known."""
BEDDING_KN_PER_M3 = 3e6
"""Of a contact, for each m² of it: E90 of softwood over about 120 mm of wood in compression."""


class Landing(NamedTuple):
    """A share of a force that arrives on a member."""

    member: int
    station_m: float
    share: float


class TurningSpring(NamedTuple):
    """A rotational tie, with its stiffness in each reading in kNm/rad."""

    axis: Array
    sliding: float
    held: float


@dataclass(eq=False)
class Link:
    owner: int
    """The index of a joint or, counting on from the last joint, of a support."""
    bars: tuple[int, int]
    """The supported member, and the host or GROUND."""
    stations_m: list[float]
    sense: int
    """1 where the second carries the first, -1 where it is the other way, and 0 where either may."""
    rank: int
    """Of two links that hold a member at one place, the lower rank carries it."""
    vertical: Grip = "firm"
    horizontal: Grip = "firm"
    vertical_kN_per_m: float = SLIP_KN_PER_M
    horizontal_kN_per_m: float = SLIP_KN_PER_M
    pushes_only: bool = False
    in_bed: bool = False
    """One of several links that stand for a long contact."""
    in_truss: bool = False
    on_brace: bool = False
    arms_m: Array | None = None
    """(2, 3): from each axis to the real point."""
    springs: list[TurningSpring] = field(default_factory=list)
    landings: list[Landing] = field(default_factory=list)
    """Where a support's force comes down on other timber."""


def corner_axes(joint: Joint) -> Array:
    """Rows: along the beam away from the corner; square to it, away from the column; the axis that opens the corner."""
    beam, column = (
        member.axis * (1 if (joint.point_mm - member.frame.origin) @ member.axis < member.length_mm / 2 else -1)
        for member in (joint.supported, joint.host)
    )
    opening = unit(cross(column, beam))
    return np.array([beam, cross(opening, beam), opening])
