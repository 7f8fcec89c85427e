"""A member between its joints: what acts along it, what holds it, and its result."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from bimjoint.calc.result import Check, Duration, Status
from bimjoint.geometry.space import Array
from bimjoint.reasons import Reason

LIVE_ALONE = -1.0
"""The key of `LoadedSpan.sags` for the floors' live load alone."""
Help = Literal["struts", "abutments", "neighbours", "fastened plies"]
"""What may relieve a member that stands without it. Only the last is sure to."""


@dataclass(eq=False)
class Holds:
    """Ascending stations in mm at which a member is held, along its z and its y."""

    carriers: tuple[list[float], list[float]]
    """Deflections are measured from the line through these."""
    sure: tuple[list[float], list[float]]
    """Against buckling."""
    if_braced: tuple[list[float], list[float]]
    """The same, if every floor and rail is held in place."""
    twist: list[float]
    decks: list[tuple[float, float]] = field(default_factory=list)
    """The stretches in which a deck holds its top edge."""
    sways: bool = False
    """Nothing is seen to keep its ends in line."""
    in_moment_frame: bool = False
    spliced: bool = False
    """A post that ends on another, away from every level."""
    stud: bool = False
    """A thin post in a row, as in a wall that may be sheathed."""
    without_ceiling: list[float] | None = None
    """Where its deck is a ceiling that is only assumed: what else holds it sideways."""


class DesignForces(NamedTuple):
    """The extremes (6, stations) of N, V_y, V_z, T, M_y and M_z in one combination, in N and Nmm.

    Tension and a hogging M_y are positive.
    """

    combination: str
    duration: Duration
    permanent_ratio: float | None
    low: Array
    high: Array


class Sag(NamedTuple):
    """The extremes (2, stations) of the deflection along z and y in mm, over all service combinations."""

    low: Array
    high: Array


@dataclass(eq=False)
class LoadedSpan:
    stations_mm: Array
    """Ascending, with one on each side of every point force."""
    cases: list[DesignForces]
    sags: dict[float, Sag]
    """By the weight of the quasi-permanent load, where the characteristic one makes up the rest to 1."""
    holds: Holds
    load_kN: float
    """All that it carries, unfactored."""
    backwards: bool
    """Users measure from its other end."""
    spare: bool = False
    """A brace that has a force only in the reading in which all fixings hold."""
    helped: "tuple[Help, LoadedSpan] | None" = None
    """Where that reading relieves it: by what, and its forces in that reading alone."""
    rivals: list[tuple[Reason, "LoadedSpan"]] = field(default_factory=list)
    """Under other forces that the given ones may stand for. It passes only if it does under these too."""


@dataclass(eq=False)
class Spans:
    """By member key."""

    loaded: dict[str, LoadedSpan] = field(default_factory=dict)
    doubts: dict[str, list[Reason]] = field(default_factory=dict)
    """Why a member's forces are missing or incomplete. It cannot pass."""
    minor: set[str] = field(default_factory=set)


class Diagrams(NamedTuple):
    """For a member's sheet, from the start that users measure from."""

    stations_mm: list[float]
    curves: dict[str, tuple[list[float], list[float]]]
    """The least and the greatest, by title."""
    cuts_mm: list[tuple[float, float]]


class SpanResult(BaseModel):
    """The member's own checks."""

    status: Status
    utilisation: float | None = None
    governing_check: str | None = None
    checks: list[Check] = Field(default_factory=list)
    reasons: list[Reason] = Field(default_factory=list)
    """Why it cannot pass."""
    notes: list[str] = Field(default_factory=list)
    """What is taken to hold it."""
    remedy: str | None = None
    minor: bool = False
    """Minor timber, which is outside the frame and is not checked."""
