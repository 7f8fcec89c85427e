"""What the stages ask of a kind of joint. A kind overrides what applies to it, and by default is not checked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, Protocol

from manifold3d import Manifold
from pydantic import BaseModel

from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Role
from bimjoint.kinds.checking import Calculate, Checker, Context
from bimjoint.kinds.cracks import CrackPlane, HostPlane
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import CutSection
from bimjoint.measure.encounter import Encounter
from bimjoint.model.building import Building, Element
from bimjoint.model.geometry import Geometry
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint
from bimjoint.model.results import Remedy
from bimjoint.project.joints import ChosenCut, ProposalSettings
from bimjoint.project.screws import ScrewSettings
from bimjoint.project.settings import Project
from bimjoint.reasons import Reason

Sizes = dict[str, float]


@dataclass(frozen=True)
class Calculator:
    """A kind's check without a model: `bimjoint calc <command>` and `POST /v1/calc/<command>`."""

    command: str
    input: type[BaseModel]
    check: Callable[[Any, RulePack], Calculation]
    flags: tuple[str, ...] = ()
    """The fields of `input` that are options of the command. With none, it reads them all from a TOML file."""
    screwed: bool = True
    """It counts the reinforcing screws of `input`."""
    help: str = ""
    """By default the docstring of `input`."""
    example: str = ""
    """A file that the command can read."""
    missing: Callable[[Any], list[str]] = lambda given: []
    """The keys that such a file must have, and lacks."""
    summary: Callable[[Any], str] = lambda calculation: ""
    """What the command prints between the verdict and the checks."""


@dataclass(eq=False)
class JointClaim:
    """Joints that are found in the building as a whole, with what belongs to them."""

    joints: list[Joint] = field(default_factory=list)
    parts: set[str] = field(default_factory=set)
    """Keys of the members that are parts of these joints, and have no joints of their own."""
    hardware: set[str] = field(default_factory=set)
    """GlobalIds."""
    warnings: list[str] = field(default_factory=list)


class Site(Protocol):
    """An uncut end at its host, and the rule by which a joint is proposed there."""

    @property
    def way(self) -> Approach: ...

    def joints(self, room_mm: float = ...) -> Iterator[Joint]:
        """Each size that the rule allows, the default first. None goes further than `room_mm` into the host."""

    def cut_as(self, joint: Joint, sizes: ChosenCut) -> Joint | str:
        """The joint at these sizes, whatever the rule allows; or why they cannot be cut."""

    def in_place_of(self, joint: Joint, candidate: Joint) -> Joint:
        """The joint with the candidate's size, among the same neighbours."""

    def lengthening_mm(self, joint: Joint) -> float:
        """How much longer than in the model the member must be at this end; negative where it is trimmed."""

    def facing(self, partner: Joint, trial: Joint) -> Joint:
        """A joint in the same section of the host, as it is once this one has the trial's size."""


class JointKind:
    name: ClassVar[str]
    """`kind` in results.json."""
    variety: ClassVar[str] = ""
    """Its own name, where it shares `name` with a more general kind. Its `geometry` tells its joints apart."""
    title: ClassVar[str]
    geometry: ClassVar[type[Geometry]]
    roles: ClassVar[tuple[str, str]] = ("Supported", "Host")
    """What the report calls its two members."""
    sketch: ClassVar[str] = "junction"
    """One of the report's `SKETCHES`. This one draws the two members as they are modelled."""
    calculator: ClassVar[Calculator | None] = None

    # Finding

    takes_end: ClassVar[bool] = False
    """It is the one joint of the supported member's end: nothing more is proposed there."""

    def claim(self, building: Building, project: Project, max_gap_mm: float) -> JointClaim:
        """For joints that two members alone do not show. It runs before any pair is looked at."""
        return JointClaim()

    def recognise(self, met: Encounter) -> Joint | None:
        return None

    def fasten(self, joint: Joint, host: Body, supported: Body, hardware: list[Element]) -> None:
        """Measure the fasteners of a joint that it has recognised. `hardware` is what lies near it."""

    def relate(self, joint: Joint, host: Body, section: CutSection) -> None:
        """Take account of the other cuts beside its pocket. It runs again whenever one of them is resized."""

    def parts(self, joint: Joint) -> dict[str, str]:
        """The members that are parts of the joint and take its result, by key, each with a note that says so."""
        return {}

    # Proposing

    def suits(self, way: Approach, chosen: str | None) -> bool:
        """Whether to propose it at an uncut end. `chosen` is the kind that the project file asks for."""
        return False

    def site(self, way: Approach, settings: ProposalSettings) -> Site | Reason:
        """Where it suits: the site, or why there is none."""
        raise NotImplementedError

    def recut(
        self, joint: Joint, one: Body, other: Body, settings: ProposalSettings, clearance_mm: float
    ) -> Joint | None:
        """A proposal with `cuts` of its own, in place of a joint of these two members that has no seat."""
        return None

    def cutter(self, joint: Joint) -> Manifold:
        """What a proposal takes from the host, in the joint's frame. The supported end keeps what lies inside it."""
        raise NotImplementedError

    # Forces and checks

    moment_resisting: ClassVar[bool] = False
    """Its main force is a moment, and its rotational stiffness goes into the frame analysis."""

    takes_fixing: ClassVar[bool] = True
    """A declared connector holds what its calculator hands to `Calculation.leave_to_fixing`."""

    unmeasured_beside: ClassVar[dict[Role, tuple[str, ...]]] = {}
    """The members in which its checks see no cut beside its own, each with the checks at stake; with none, all."""

    def restraint(self, joint: Joint) -> Restraint:
        return Restraint()

    def nearby(self, joint: Joint, context: Context) -> list[Joint]:
        """The joints whose sizes and screws its checks read."""
        return []

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        """None where there is nothing to calculate. It and the checker raise ValueError for sizes that they refuse."""
        return None

    # Remedies

    own_screws: ClassVar[bool] = False
    """Its screws come from `attach_declared_screws` and `remedy`, in place of the search across its crack planes."""
    last_resort: ClassVar[str] = "carry the end on a hanger"

    def host_plane(self, joint: Joint) -> HostPlane | None:
        return None

    def notch_plane(self, joint: Joint) -> CrackPlane | None:
        return None

    def working_cut(self, joint: Joint, calculate: Calculate, context: Context) -> list[str]:
        """Changes to the cut alone, in words, with which a failing joint has been calculated not to fail."""
        return []

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        """The same with larger members."""
        return []

    def cut_sizes(self, joint: Joint) -> Sizes:
        """The sizes of a proposal that the user may choose, as keys of `ChosenCut`."""
        return {}

    def recut_to_work(self, joint: Joint, calculate: Calculate, context: Context) -> Joint | None:
        """A copy with the changes of `working_cut`."""
        return None

    def trial_sizes(self, joint: Joint) -> Sizes:
        """The measurements that a user may try otherwise."""
        sizes = {name: getattr(joint.geometry, name) for name in joint.geometry.stored()}
        return {name: size for name, size in sizes.items() if name.endswith(("_mm", "_mm2")) and size}

    def with_sizes(self, joint: Joint, sizes: Sizes) -> Joint:
        """A copy for a trial, with some of `trial_sizes` changed."""
        return replace(joint, geometry=replace(joint.geometry, **sizes))

    def attach_declared_screws(self, joint: Joint, pack: RulePack) -> None:
        """Place the screws that a declaration gives by number, so that they are drawn and fabricated."""

    def remedy(self, joint: Joint, calculate: Calculate, context: Context, settings: ScrewSettings) -> Remedy | None:
        return None

    # Making

    pocket_role: ClassVar[Literal["", "housing", "mortise"]] = ""
    """What its cut in the host is to a machine."""
    end_role: ClassVar[Literal["", "tenon"]] = ""
    """The same for the cuts in the supported end."""
