"""Joints as they are found, and the forces on them."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from bimjoint.calc.joints.connector import ConnectorValues
from bimjoint.calc.result import Duration
from bimjoint.geometry.space import Array, Frame, Mesh, Vector
from bimjoint.model.analysis import SupportResult, Trace
from bimjoint.model.building import End, Member
from bimjoint.model.geometry import Geometry
from bimjoint.model.question import Question
from bimjoint.model.span import Spans
from bimjoint.model.support import LoadedSupport
from bimjoint.reasons import Reason

Origin = Literal["modelled", "proposed", "declared"]
Meeting = Literal[
    "seated",  # an end sits in a pocket or a mortise
    "resting",  # the supported member lies or stands on the host
    "corner",  # a frame corner
    "butt",  # an end meets the host's side with no seat: a hanger, nails, a brace
    "end_to_end",  # a scarf, a splice, a ridge or a mitre
    "crossing",  # the members pass through or beside each other: a lap or a clash
    "alongside",  # parallel members, side by side
]


class Screw(BaseModel):
    """A self-tapping screw. Points and directions are in project coordinates."""

    member: str
    """The key of the member that it enters."""
    role: str
    """`host`, `notch`, `bearing` or `sleeve`: what it reinforces."""
    product: str
    diameter_mm: float
    core_diameter_mm: float
    length_mm: float
    entry_mm: Vector
    direction: Vector
    modelled: bool = False
    """Found in the model, not designed here."""


class CaseForces(BaseModel):
    """One characteristic load case's share of a joint's forces, placed as in the governing combination."""

    shear_kN: float = 0.0
    axial_kN: float = 0.0
    moment_kNm: float = 0.0


class JointLoad(BaseModel):
    """The design forces on a joint in one combination."""

    shear_kN: float = 0.0
    """Positive presses the supported member onto its seat."""
    axial_kN: float = 0.0
    """Positive is tension."""
    side_kN: float | None = None
    """The size of the level force square to the supported member, where it is known. On a bearing, `axial_kN` is the
    whole force in the plane of the contact, and this is a part of it. Along the `axes` of a restraint it has a sign."""
    moment_kNm: float = 0.0
    """Positive closes a corner."""
    combination: str = ""
    duration: Duration = "medium"
    source: str = ""
    """Where the forces came from, in words."""
    permanent_ratio: float | None = None
    """The specified permanent force over the specified standard-term one, which sets CSA O86's K_D above 1."""
    host_shear_kN: float | None = None
    """The host's section forces at the joint, where an analysis gives them; the larger of the two sides."""
    host_moment_kNm: float | None = None
    host_axial_kN: float | None = None
    host_forces_omit: SkipJsonSchema[str] = Field("", exclude=True, repr=False)
    """Something that rests on the host, and whose load those forces lack."""
    supported_shear_kN: float | None = None
    """The same for a supported member that rests on its host."""
    supported_moment_kNm: float | None = None
    supported_axial_kN: float | None = None
    downhill_shear_kN: float | None = None
    """A sloping member's shear on the lower side of the joint."""
    cases: dict[str, CaseForces] = Field(default_factory=dict)
    factors: dict[str, float] = Field(default_factory=dict)
    """The combination's factor on each of the cases."""
    reading: str = ""
    """Which reading of the model gives these forces, in words."""


@dataclass(frozen=True)
class Fitting:
    """A piece of hardware that the model shows at a joint."""

    name: str
    type_name: str
    """Its type or, if it has none, its name without a serial number."""
    heights_mm: tuple[float, float] | None = None
    """From and to, where it lies on or in the host."""
    wooden: bool = False
    guid: str = field(default="", compare=False)


@dataclass(frozen=True, eq=False)
class ProposedCut:
    """What a proposal does to one member, in that member's frame."""

    removed: Mesh
    added: Mesh | None = None
    """Put on afterwards: an end that is lengthened and shaped."""


@dataclass(eq=False)
class Joint:
    id: str
    kind: str
    """The name of one of `bimjoint.kinds.KINDS`."""
    origin: Origin
    meeting: Meeting
    host: Member
    supported: Member
    geometry: Geometry
    point_mm: Array
    """Where the force passes from one member to the other, in project coordinates."""
    end: End | None = None
    """The supported member's end; None where the joint is along its span."""
    host_end: End | None = None
    frame: Frame | None = None
    """Housing or tenon: the origin is the middle of the seat's edge on the host's face, x points into the host and z
    is the seat's normal. Bearing: the origin is `point_mm` and z is the contact's normal, towards the supported member.
    """
    opposite: list[str] = field(default_factory=list)
    """Ids of the joints whose cuts share this section of the host."""
    failures: list[Reason] = field(default_factory=list)
    """Why it cannot work as cut."""
    not_checked: list[Reason] = field(default_factory=list)
    """Why it cannot pass."""
    notes: list[str] = field(default_factory=list)
    screws: list[Screw] = field(default_factory=list)
    """Modelled or adopted."""
    cuts: dict[str, ProposedCut] = field(default_factory=dict)
    """By member key, for a proposal that is no pocket."""
    fittings: list[Fitting] = field(default_factory=list)
    connectors: list[ConnectorValues] = field(default_factory=list)
    """The project's declarations that apply to it."""

    @property
    def changes(self) -> list[Member]:
        """The members that it cuts, if it is a proposal."""
        return [member for member in (self.host, self.supported) if not self.cuts or member.key in self.cuts]

    @property
    def mutual(self) -> bool:
        """Either member may carry the other."""
        return self.meeting in ("end_to_end", "crossing", "alongside")


class Rival(NamedTuple):
    """Other forces that the given ones may stand for. A joint passes only if it does under these too."""

    loads: dict[str, list[JointLoad]]
    reason: Reason
    words: str
    """Completes "Its utilisation is 1.2"."""


@dataclass
class Forces:
    """Forces by joint id."""

    loads: dict[str, list[JointLoad]] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=dict)
    """Why a joint's forces are missing or incomplete. Such a joint cannot pass."""
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    """What the model leaves open, each with the joints whose forces come from its worst reading."""
    minor: set[str] = field(default_factory=set)
    """Contacts that carry no main load."""
    spans: Spans = field(default_factory=Spans)
    traces: dict[str, Trace] = field(default_factory=dict)
    supports: list[SupportResult] = field(default_factory=list)
    on_supports: dict[str, LoadedSupport] = field(default_factory=dict)
    """By support id."""
    rivals: list[Rival] = field(default_factory=list)
    combined: bool = False
    """They are given as load cases, and combined by the project's rules."""
    write_saf: Callable[[Path, str], list[str]] | None = None
    """Writes the analysis model under a title, and returns warnings. None where there is no analysis."""


def joint_id(host: Member, supported: Member, ordinal: int = 0) -> str:
    """An id that depends on the two GlobalIds alone, so that it outlives moved members and changed cuts."""
    return pair_id(host.key, supported.key) + (f"-{ordinal + 1}" if ordinal else "")


def pair_id(*keys: str) -> str:
    return "J-" + hashlib.sha256("|".join(sorted(keys)).encode()).hexdigest()[:10].upper()
