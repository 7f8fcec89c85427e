"""Runs its kind's checker on a joint, for each combination that can govern."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pydantic import ValidationError

from bimjoint.assess.combinations import companion_kN, envelope
from bimjoint.assess.strays import stray_cuts
from bimjoint.calc.inputs import JointInput
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.calc.rule_files import explain
from bimjoint.kinds import checker_of, cutter, kind_of
from bimjoint.kinds.checking import FORCES, OUTSIDE_CALCULATOR, Case, Checker, Context, refusal
from bimjoint.kinds.connector import left_to_connector
from bimjoint.measure.wood import Woods
from bimjoint.model.building import Member
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.parallel import mapped
from bimjoint.project.design import DesignSettings
from bimjoint.reasons import Cause, Reason, as_reason

FORCE_NOT_FINITE = Cause(
    "force_not_finite", "A force on the joint is not a finite number.", "Correct the force where it is given."
)
NOT_CALCULATED = Cause("not_calculated", "This kind of joint is not calculated.", "Check it by other means.")
NEIGHBOUR_FORCE = Cause(
    "neighbour_force_unknown",
    "The force on a seat beside this one adds to it, and is not fully known.",
    "Settle the force on the joint that the sheet names, or give it in a load table.",
)
NO_STRENGTHS = Cause(
    "no_strengths",
    "The pack has no strengths for the product that a member is made of.",
    "Define a grade for it in a rule pack, and name it with --material.",
)
MEMBER_TOO_SMALL = Cause(
    "member_too_small",
    "The member that these joints are cut into would fail with no cut at all.",
    "Give it the section of its own remedy, and check again.",
)
NOTCH_PLACE = Cause(
    "host_notch_place",
    "The code limits the place and the length of a notch across a beam, and this host is not checked along its span.",
    "Give area loads and leave the member checks on, or leave part of the host's width uncut.",
)
LONG_HOST = Cause(
    "host_length_effect",
    "The code lowers the strength of so large a member, and its section at the joint may then not be enough.",
    "Give area loads, so that the member is checked along its length.",
)
_OF_HOST = {"host_bending": "bending", "host_shear": "shear"}

_IDLE_KN = 0.05


class Assessment(NamedTuple):
    calculation: Calculation
    load: JointLoad | None
    """The governing combination."""


class _Remembered(NamedTuple):
    host: str
    nearby: list[Joint]
    state: list[object]
    assessment: Assessment


def _state(joint: Joint, nearby: list[Joint]) -> list[object]:
    """Everything that an assessment reads and that can change."""
    state: list[object] = [
        (joint.kind, joint.origin, joint.meeting, joint.end, joint.point_mm.tobytes()),
        [(member, member.grade) for member in (joint.host, joint.supported)],
        [list(texts) for texts in (joint.opposite, joint.failures, joint.not_checked, joint.notes)],
    ]
    return state + [(one.geometry, one.frame, *one.screws) for one in (joint, *nearby)]


class Assessor:
    """`assess` takes any of the joints, or a changed copy of one: its loads and neighbours go by its id.

    The joints may be resized and reinforced between calls. The forces are fixed.
    """

    def __init__(
        self, joints: list[Joint], forces: Forces, pack: RulePack, design: DesignSettings, woods: Woods | None = None
    ) -> None:
        self.forces, self.pack, self.design = forces, pack, design
        self.context = Context(joints, pack, design, woods or Woods(joints, cutter), forces.supports)
        self._last: dict[str, _Remembered] = {}
        self._too_small: dict[str, frozenset[str]] = {}
        self._loads = {name: list(filter(_finite, loads)) for name, loads in forces.loads.items()}
        self._rivals = [(rival, self._loads | rival.loads) for rival in forces.rivals]
        self._weighs_permanent_load = pack.design_code.weighs_permanent_load

    def assess(self, joint: Joint) -> Assessment:
        """The result is shared between calls, so it must not be changed."""
        # A joint is assessed for its size, its remedy and its result, mostly with nothing changed in between.
        if self._is_stale(joint):
            self._remember(joint, self._assess(joint))
        return self._last[joint.id].assessment

    def assess_ahead(self, joints: list[Joint]) -> None:
        """Share the work between cores, so that `assess` has these joints ready."""
        # The joints of one host stay together, so that one process measures its wood.
        stale = sorted(filter(self._is_stale, joints), key=lambda joint: joint.host.key)
        for joint, assessment in zip(stale, mapped(self._assess, stale, 100), strict=True):
            self._remember(joint, assessment)

    def forget(self, joints: Iterable[Joint]) -> None:
        for joint in joints:
            self._last.pop(joint.id, None)

    def _is_stale(self, joint: Joint) -> bool:
        last = self._last.get(joint.id)
        return last is None or last.state != _state(joint, last.nearby)

    def _remember(self, joint: Joint, assessment: Assessment) -> None:
        nearby = kind_of(joint).nearby(joint, self.context)
        self._last[joint.id] = _Remembered(joint.host.key, nearby, _state(joint, nearby), assessment)

    def blame_members(self, too_small: dict[str, frozenset[str]]) -> None:
        """By key, the checks that members would fail uncut. Their joints no longer fail for the same."""
        changed = {key for key in {*too_small, *self._too_small} if too_small.get(key) != self._too_small.get(key)}
        self._too_small = too_small
        self._last = {name: last for name, last in self._last.items() if last.host not in changed}

    def _without_hosts_fault(self, joint: Joint, calculation: Calculation) -> None:
        faults = self._too_small.get(joint.host.key, frozenset())
        kept = [c for c in calculation.checks if _OF_HOST.get(c.id) not in faults or (c.utilisation or 0.0) <= 1]
        if len(kept) < len(calculation.checks):
            sentence = f'"{joint.host.label}" would fail with no cut at all, so its section here has no verdict.'
            calculation.checks = kept
            calculation.not_checked.insert(0, MEMBER_TOO_SMALL(sentence, subjects=[joint.host.key]))

    def _length_may_govern(self, host: Member, calculation: Calculation) -> bool:
        used = {_OF_HOST[c.id]: c.utilisation for c in calculation.checks if c.id in _OF_HOST and c.utilisation}
        if not used:
            return False
        grade = self.pack.grade(host.grade, host.width_mm, host.depth_mm)
        shares = self.pack.design_code.shares_for_length(grade, host.width_mm, host.depth_mm, host.length_mm)
        return any(shares.get(name, 1.0) < share <= 1 for name, share in used.items())

    def calculate(self, joint: Joint) -> Calculation:
        return self.assess(joint).calculation

    def _assess(self, joint: Joint) -> Assessment:
        given, loads = self.forces.loads.get(joint.id, []), self._loads.get(joint.id, [])
        calculation, load = self._under(joint, self._loads)
        if unknown := stand_ins((joint.host, joint.supported)):
            calculation.checks, calculation.not_checked = [], unknown
        self._without_hosts_fault(joint, calculation)
        if joint.host.key not in self.forces.spans.loaded and self._length_may_govern(joint.host, calculation):
            calculation.not_checked.append(LONG_HOST())
        if calculation.notch_needs_place and joint.host.key not in self.forces.spans.loaded:
            here_mm = float((joint.point_mm - joint.host.frame.origin) @ joint.host.axis)
            calculation.not_checked += [] if self.context.seats_near(joint.host, here_mm) else [NOTCH_PLACE()]
        doubts = self.forces.doubts.get(joint.id, [])
        if len(loads) < len(given):
            calculation.not_checked.append(FORCE_NOT_FINITE())
        if not (calculation.checks or calculation.failures or calculation.not_checked or _explained(joint)):
            calculation.not_checked.append(NOT_CALCULATED())
        calculation.failures = _reasons(joint.failures, calculation.failures)
        # With no forces at all the status is no_load, and the doubts say why.
        calculation.not_checked = _reasons(joint.not_checked, calculation.not_checked, doubts if loads else [])
        calculation.notes = _distinct([] if loads else doubts, _provisos(joint), joint.notes, calculation.notes)
        if self._rivals and calculation.status == "pass":
            self._try_rivals(joint, calculation)
        return Assessment(calculation, load)

    def _try_rivals(self, joint: Joint, calculation: Calculation) -> None:
        for rival, every in self._rivals:
            if joint.id in rival.loads and (other := self._under(joint, every).calculation).status != "pass":
                used = other.utilisation or 0.0
                said = f"Its utilisation is {max(used, 1.01):.2f}" if used > 1 else "It cannot pass"
                calculation.notes.append(f"{said} {rival.words}.")
                calculation.not_checked.append(rival.reason)
                return

    def _under(self, joint: Joint, every: dict[str, list[JointLoad]]) -> Assessment:
        """`every` has the loads of all the joints."""
        try:
            return self._calculate(joint, every)
        except ValueError as error:
            return Assessment(_refused(joint, error), _largest(every.get(joint.id, [])))

    def _calculate(self, joint: Joint, every: dict[str, list[JointLoad]]) -> Assessment:
        checker, loads = checker_of(joint, self.context), every.get(joint.id, [])
        if checker is None:
            return Assessment(Calculation(unheld=left_to_connector(joint, loads)), _largest(loads))
        remarks = Calculation()
        sharing = self._companions(loads, every, checker.sharing, "in this section of the host", remarks, 1.0)
        close = self._companions(loads, every, checker.close, "close beside it", remarks)
        found = _reinforced_or_not(joint, checker, checker.governing(list(map(Case, loads, sharing, close))))
        found.calculation.not_checked += checker.not_checked + remarks.not_checked
        found.calculation.not_checked += stray_cuts(joint, found.calculation, self.context.woods)
        largest = _largest(loads)
        if checker.if_idle and largest and math.hypot(largest.shear_kN, largest.axial_kN) < _IDLE_KN:
            found.calculation.not_checked.append(checker.if_idle)
        found.calculation.notes += remarks.notes + checker.notes
        return found

    def _companions(
        self,
        loads: list[JointLoad],
        every: dict[str, list[JointLoad]],
        others: dict[Joint, float],
        where: str,
        remarks: Calculation,
        lifting_share: float = 0.0,
    ) -> list[float]:
        """The sum of other seats' forces in each of the joint's combinations."""
        total = [0.0] * len(loads)
        for other, share in others.items() if loads else []:
            theirs, known = self.forces.loads.get(other.id, []), every.get(other.id, [])
            if not known or not all(map(_finite, theirs)) or self.forces.doubts.get(other.id):
                remarks.not_checked.append(
                    NEIGHBOUR_FORCE(
                        f"The force on {other.id}, {where}, adds to this one and is not "
                        f"{'fully ' if known else ''}known.",
                        follows=other.id,
                    )
                )
            if known:
                forces, matched = companion_kN(loads, known)
                total = [
                    one + (share if more > 0 else max(share, lifting_share)) * more
                    for one, more in zip(total, forces, strict=True)
                ]
                if not matched:
                    remarks.notes.append(f"{other.id} has other combinations, so its largest force is added.")
        return total


def _reinforced_or_not(joint: Joint, checker: Checker, cases: list[Case]) -> Assessment:
    found = _run(checker.calculate, cases)
    wanting = found.calculation.status in ("fail", "not_checked")
    if checker.without_screws and wanting and all(screw.modelled for screw in joint.screws):
        bare = _run(checker.without_screws, cases)
        if bare.calculation.status == "pass":
            bare.calculation.notes.append(
                "The modelled screws are not enough to carry it alone, and the joint needs none."
            )
            return bare
    return found


def _run(calculate: Callable[[Case | None], Calculation], cases: list[Case]) -> Assessment:
    if not cases:
        return Assessment(calculate(None), None)
    return Assessment(*envelope([(calculate(case), case.load) for case in cases]))


def _finite(load: JointLoad) -> bool:
    return math.isfinite(sum([getattr(load, name) or 0.0 for name in (*FORCES, "side_kN")]))


def _largest(loads: list[JointLoad]) -> JointLoad | None:
    return max(loads, key=lambda load: math.hypot(load.shear_kN, load.axial_kN), default=None)


def _explained(joint: Joint) -> bool:
    return bool(joint.failures or joint.not_checked)


def _refused(joint: Joint, error: ValueError) -> Calculation:
    """Measurements that no calculator takes, such as a seat with no contact. Detection has mostly said why."""
    if not isinstance(error, ValidationError):
        return Calculation(not_checked=[refusal(error)])
    if _explained(joint):
        return Calculation()
    sentence = f"The joint is outside what the calculator takes: {explain(error, JointInput)}"
    return Calculation(not_checked=[OUTSIDE_CALCULATOR(sentence)])


def stand_ins(members: Sequence[Member]) -> list[Reason]:
    return [
        NO_STRENGTHS(
            f"The pack has no strengths for {member.grade_without_values}, which {member.label} is made of. "
            f"{NO_STRENGTHS.fix}"
        )
        for member in members
        if member.grade_without_values
    ]


def _provisos(joint: Joint) -> list[str]:
    found = [
        f"The grade of {member.label} is not in the model; {member.grade} is assumed."
        for member in (joint.host, joint.supported)
        if member.grade_assumed
    ]
    if joint.origin == "proposed":
        found.insert(0, "This joint is proposed, not cut in the model: the result is about the proposal.")
    return found


def _reasons(*lists: Sequence[str]) -> list[Reason]:
    return [as_reason(text) for text in _distinct(*lists)]


def _distinct(*lists: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(text for texts in lists for text in texts))
