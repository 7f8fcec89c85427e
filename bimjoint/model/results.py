"""results.json: the one result that every output is a view of."""

import codecs
import os
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field, ValidationError

from bimjoint.calc.result import Check, Direction, Role, Status, Stiffness
from bimjoint.errors import InputError
from bimjoint.model.analysis import AnalysisSummary, SupportResult, Trace
from bimjoint.model.building import End
from bimjoint.model.joint import JointLoad, Origin, Screw, Vector
from bimjoint.model.question import Question
from bimjoint.model.span import SpanResult
from bimjoint.reasons import Reason
from bimjoint.units import System, Units

WORST_FIRST: tuple[Status, ...] = ("fail", "not_checked", "no_load", "pass")


class MemberResult(BaseModel):
    guid: str
    key: str
    """The GlobalId, followed by `#n` where one element holds several bars."""
    name: str
    grade: str
    grade_assumed: bool
    material: str
    ifc_class: str
    storey: str
    length_mm: float
    """Uncut, as are the width and the depth."""
    width_mm: float
    depth_mm: float
    status: Status
    """The worst of its joints; `not_checked` if it has none. It fails too if one of its supports does."""
    utilisation: float | None = None
    governing_joint: str | None = None
    notes: list[str] = Field(default_factory=list)
    span: SpanResult | None = None
    """The member's own checks, unless they are switched off. If they fail, so does `status`."""


class SkippedResult(BaseModel):
    guid: str
    name: str
    ifc_class: str
    reason: str


class Remedy(BaseModel):
    """What would cure a failing joint. `screws` is empty where no layout works, and `summary` then says what would."""

    summary: str
    screws: list[Screw] = Field(default_factory=list)
    checks: list[Check] = Field(default_factory=list)
    utilisation: float | None = None
    status: Status | None = None
    adopted: bool = False


class JointResult(BaseModel):
    id: str
    kind: str
    origin: Origin
    host: str
    """A GlobalId, as is `supported`. In a frame corner the host is the column."""
    supported: str
    host_key: str
    supported_key: str
    host_name: str
    supported_name: str
    storey: str
    end: End | None
    """Of the supported member; None along its span."""
    host_end: End | None
    point_mm: Vector
    grade_assumed: bool
    """Of either member."""
    geometry: dict[str, Any]
    loads: JointLoad | None
    """The governing combination; None without forces."""
    checks: list[Check]
    governing_check: str | None
    stiffness: Stiffness
    screws: list[Screw]
    utilisation: float | None
    status: Status
    reasons: list[Reason]
    """The notes that decide the status: broken detailing rules, and what is not checked."""
    notes: list[str]
    """The reasons, then the assumptions and remarks."""
    unchecked_sections: list[Role] = Field(default_factory=list)
    """The members whose reduced section is not checked here, because their own forces are not known."""
    remedy: Remedy | None = None
    unheld_kN: dict[Direction, float] = Field(default_factory=dict)
    """The greatest design force in each direction that is left to a connector which is not declared."""
    corner: dict[str, Any] | None = None
    """A frame corner's spring model and moment-rotation curve: the fields of `calc.corner.details.CornerDetails`."""
    minor: bool = False
    """The contact carries no main load. That says nothing of its status."""
    trace: Trace | None = None


class Results(BaseModel):
    format: Literal[1] = 1
    rules: str
    version: str
    model: str
    """The model's file name."""
    units: System = "si"
    """What the reports of this run are written in. This file's own numbers and sentences are metric."""
    assumptions: list[str]
    warnings: list[str]
    analysis: AnalysisSummary | None = None
    members: list[MemberResult]
    skipped: list[SkippedResult]
    joints: list[JointResult]
    supports: list[SupportResult] = Field(default_factory=list)
    questions: list[Question] = Field(default_factory=list)
    """The one that blocks most comes first."""

    def count(self, status: Status) -> int:
        return sum(joint.status == status for joint in self.joints)

    @property
    def shown(self) -> Units:
        """How to write these results for people. It gathers the model's names, so ask once for each output."""
        names = {name for member in self.members for name in (member.name, member.material, member.storey)}
        names |= {skipped.name for skipped in self.skipped} | {self.model}
        names |= {joint.loads.combination for joint in self.joints if joint.loads}
        return Units(self.units, names)

    @property
    def fails(self) -> bool:
        """Whether anything that was checked fails."""
        spans = (member.span for member in self.members if member.span)
        return any(one.status == "fail" for ones in (self.joints, self.supports, spans) for one in ones)


def severity(joint: JointResult | SupportResult) -> tuple[int, float, str]:
    """A sort key that puts the worst joint, or support, first."""
    return WORST_FIRST.index(joint.status), -(joint.utilisation or 0.0), joint.id


def read_results(path: str | Path) -> Results:
    """Open a stored results.json, or the one in a run's folder."""
    if os.path.isdir(path):
        path = Path(path) / "results.json"
    try:
        return Results.model_validate_json(Path(path).read_bytes().removeprefix(codecs.BOM_UTF8))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the file"
        raise InputError(f"{path} is not a results file that this version reads: {where}: {first['msg']}.") from error
