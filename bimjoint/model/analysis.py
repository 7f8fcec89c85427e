"""What results.json says of the analysis, so that its forces can be drawn and followed by hand.

Forces are characteristic, by load case. Points are in project coordinates.
"""

from typing import Literal

from pydantic import BaseModel, Field

from bimjoint.calc.result import Check, Direction, Status, Stiffness
from bimjoint.geometry.space import Vector
from bimjoint.reasons import Reason


class LoadBalance(BaseModel):
    """Equilibrium of one characteristic load case."""

    case: str
    applied_kN: float
    reactions_kN: float
    unsupported_kN: float
    """Load on parts that have no path to a support."""


class SupportResult(BaseModel):
    """A place where the timber is held from outside."""

    id: str
    member: str
    """The member's GlobalId."""
    member_key: str
    member_name: str
    on: str | None
    """The GlobalId of the wall, slab, footing or bar."""
    on_name: str = ""
    origin: Literal["modelled", "assumed", "declared"]
    point_mm: Vector
    line_mm: tuple[Vector, Vector] | None = None
    """The ends of a continuous bed, whose reactions are their sum."""
    reactions_kN: dict[str, Vector]
    """As they act on the timber, with each case on in full."""
    on_timber: bool = False
    """What it bears on stands on other timber, which gets these reactions as load."""
    status: Status = "not_checked"
    utilisation: float | None = None
    checks: list[Check] = Field(default_factory=list)
    governing_check: str | None = None
    combination: str = ""
    """The governing one."""
    force_kN: float | None = None
    """Its design force on the contact; in a bed, on the stretch that governs."""
    geometry: dict[str, float] = Field(default_factory=dict)
    stiffness: Stiffness = Field(default_factory=Stiffness)
    reasons: list[Reason] = Field(default_factory=list)
    """Why it cannot pass, apart from its checks."""
    remedy: str = ""
    unheld_kN: dict[Direction, float] = Field(default_factory=dict)
    """The greatest design force in each direction that is left to a connector which is not declared."""
    minor: bool = False
    """It holds minor timber, or a member that stands without it. That says nothing of its status."""
    notes: list[str] = Field(default_factory=list)


class DeckResult(BaseModel):
    """A piece of floor or roof."""

    member: str | None
    """The key of the member whose tributary strip this is; None for a slab that spans between several carriers."""
    slab: str | None = None
    """The GlobalId of that slab."""
    surface: Literal["floor", "roof", "either", "ceiling"]
    storey: str
    outline_mm: list[Vector]
    span_direction: tuple[float, float]
    """On plan."""
    area_m2: float
    """On plan."""
    alternative: int | None = None
    """Where the span direction is open, pieces with one number act together, and those with different numbers never."""


class Place(BaseModel):
    """A joint, a support or a load on a member, and the vertical force that passes there."""

    at_mm: float
    """From the member's start: its lower end or, if it is level, the end with the lower x, then y."""
    joint: str | None = None
    support: str | None = None
    name: str
    """Of the other member or element."""
    kN: dict[str, float]


class MemberLoading(BaseModel):
    """A member as a free body, with each case on in full. Its loads and what stands on it add up to its carriers."""

    key: str
    role: Literal["frame", "minor", "no_load_path"]
    strip_width_mm: float
    """The mean tributary width on plan, over its whole length."""
    self_weight_kN_per_m: float
    line_kN_per_m: dict[str, float]
    """Its self-weight, deck, walls and whole-length line loads, as a mean over its length."""
    standing: list[Place]
    """What it carries, with its point loads and partial line loads; positive is down."""
    carriers: list[Place]
    """What carries it; positive is up."""


class Trace(BaseModel):
    """Where a joint's force comes from. `analysis.members` has the carried member's loads."""

    carried: str
    """The key of the member that the joint holds up."""
    carrier: str
    spans_mm: list[float]
    """From the joint to the carried member's next carriers, on either side."""
    takedown_kN: dict[str, float]
    """The vertical force with every span taken as simply supported: a second opinion."""
    next_down: list[str]
    """Ids of the carrier's own joints and supports on either side of this one."""


class AnalysisSummary(BaseModel):
    balance: list[LoadBalance] = Field(default_factory=list)
    combinations: list[str] = Field(default_factory=list)
    assumptions: list[str] = Field(default_factory=list)
    not_applied: list[str] = Field(default_factory=list)
    decks: list[DeckResult] = Field(default_factory=list)
    members: list[MemberLoading] = Field(default_factory=list)
