"""Parts: what is made once and used wherever identical members lie."""

from dataclasses import dataclass, field
from typing import Literal

import cadquery as cq

from bimjoint.fab.blank import Blank
from bimjoint.fab.btlx.operation import Operation
from bimjoint.fab.features import Machining
from bimjoint.geometry.space import Frame
from bimjoint.model.building import Member
from bimjoint.model.joint import Screw

FlagCode = Literal[
    "joint_fails",
    "joint_not_checked",
    "joint_no_load",
    "remedy_not_adopted",
    "joint_proposed",
    "corner_cuts_added",
    "no_joints",
    "grade_assumed",
    "missing_from_btlx",
    "btlx_unconfirmed",
    "geometry",
]
_HEADLINES: dict[FlagCode, str] = {
    "joint_fails": "A JOINT FAILS.",
    "missing_from_btlx": "CUTS ARE MISSING FROM THE BTLX.",
    "geometry": "Check the geometry.",
    "joint_not_checked": "A joint is not checked.",
    "joint_no_load": "A joint has no load.",
    "remedy_not_adopted": "Screws are offered but not drilled.",
    "joint_proposed": "A joint is proposed, not modelled.",
    "corner_cuts_added": "A corner has cuts that are not in the model.",
    "no_joints": "No joint was found or checked.",
    "grade_assumed": "The grade is assumed.",
    "btlx_unconfirmed": "Check the BTLx in a viewer.",
}


@dataclass(frozen=True)
class Flag:
    """A reason to look twice before cutting a part."""

    code: FlagCode
    message: str
    joint: str | None = None


@dataclass(eq=False)
class Placement:
    """One member, as a part put in its place."""

    member: Member
    frame: Frame
    """The part's axes in project coordinates."""
    screws: list[tuple[str, Screw]] = field(default_factory=list)
    """The screws that enter it, each with its joint's id."""


@dataclass(eq=False)
class Part:
    number: int
    solid: cq.Shape
    """The machined timber in mm, in part coordinates."""
    machining: Machining
    operations: list[Operation]
    placements: list[Placement]
    flags: list[Flag]

    @property
    def id(self) -> str:
        return f"P{self.number:03}"

    @property
    def blank(self) -> Blank:
        return self.machining.blank

    @property
    def flag_summary(self) -> list[str]:
        """One sentence for each kind of flag, the gravest first."""
        codes = {flag.code for flag in self.flags}
        return [headline for code, headline in _HEADLINES.items() if code in codes]

    def placed(self, placement: Placement) -> cq.Shape:
        """The solid in project coordinates."""
        return self.solid.moved(location(placement.frame))


@dataclass(frozen=True)
class NotMade:
    guid: str
    name: str
    reason: str


@dataclass(eq=False)
class Fabrication:
    parts: list[Part]
    not_made: list[NotMade]
    warnings: list[str]


def location(frame: Frame) -> cq.Location:
    return cq.Location(cq.Plane(tuple(frame.origin), tuple(frame.axes[0]), tuple(frame.axes[2])))
