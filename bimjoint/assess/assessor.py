"""Runs the right calculator on a joint, for each combination that can govern."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from bimjoint.assess.combinations import Case, companion_kN, envelope, governing_cases
from bimjoint.kinds.corner.calculation import calculate_corner
from bimjoint.assess.inputs import Fields, bearing_fields, screw_fields, seat_fields
from bimjoint.assess.surroundings import Surroundings, is_seated
from bimjoint.calc import HousingInput, TenonInput, check_housing, check_tenon
from bimjoint.calc.inputs import BearingInput, JointInput
from bimjoint.calc.joints.bearing import check_bearing
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.calc.rule_files import explain
from bimjoint.model.geometry import BearingGeometry
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.project.design import DesignSettings
from bimjoint.reasons import Reason, cause_of

_CALCULATORS: dict[str, tuple[type[JointInput], Callable[[Any, RulePack], Calculation]]] = {
    "housing": (HousingInput, check_housing),
    "tenon": (TenonInput, check_tenon),
    "bearing": (BearingInput, check_bearing),
}
_FORCES = ("shear_kN", "axial_kN", "moment_kNm", "host_shear_kN", "host_moment_kNm", "host_axial_kN")
_LOAD_FIELDS = (*_FORCES, "duration", "permanent_ratio")


class Assessment(NamedTuple):
    calculation: Calculation
    load: JointLoad | None
    """The governing combination."""


class _Remembered(NamedTuple):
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

    def __init__(self, joints: list[Joint], forces: Forces, pack: RulePack, design: DesignSettings) -> None:
        self.forces, self.pack, self.design = forces, pack, design
        self.surroundings = Surroundings(joints)
        self._climate = design.model_dump()
        self._last: dict[str, _Remembered] = {}
        self._loads = {name: list(filter(_finite, loads)) for name, loads in forces.loads.items()}
        self._weighs_permanent_load = pack.design_code.weighs_permanent_load
        self._k_mods: dict[tuple[str, float | None], float] = {}

    def assess(self, joint: Joint) -> Assessment:
        """The result is shared between calls, so it must not be changed."""
        # A joint is assessed for its size, its remedy and its result, mostly with nothing changed in between.
        last = self._last.get(joint.id)
        if last is None or last.state != _state(joint, last.nearby):
            nearby = self.surroundings.nearby(joint, self.pack.limits.group_spacing_ratio) if is_seated(joint) else []
            last = self._last[joint.id] = _Remembered(nearby, _state(joint, nearby), self._assess(joint))
        return last.assessment

    def _assess(self, joint: Joint) -> Assessment:
        given, loads = self.forces.loads.get(joint.id, []), self._loads.get(joint.id, [])
        try:
            calculation, load = self._calculate(joint, loads)
        except ValueError as error:
            calculation, load = _refused(joint, error), _largest(loads)
        if stand_ins := _stand_ins(joint):
            calculation.checks, calculation.not_checked = [], _reasons(stand_ins)
        doubts = self.forces.doubts.get(joint.id, [])
        if len(loads) < len(given):
            calculation.not_checked.append(Reason("A force on the joint is not a finite number."))
        if not (calculation.checks or calculation.failures or calculation.not_checked or _explained(joint)):
            calculation.not_checked.append(Reason("This kind of joint is not calculated."))
        calculation.failures = _reasons(joint.failures, calculation.failures)
        # With no forces at all the status is no_load, and the doubts say why.
        calculation.not_checked = _reasons(joint.not_checked, calculation.not_checked, doubts if loads else [])
        calculation.notes = _distinct([] if loads else doubts, _provisos(joint), joint.notes, calculation.notes)
        return Assessment(calculation, load)

    def _calculate(self, joint: Joint, loads: list[JointLoad]) -> tuple[Calculation, JointLoad | None]:
        if joint.kind == "frame_corner":
            return self._corner(joint, loads)
        if joint.kind == "bearing" and isinstance(joint.geometry, BearingGeometry) and joint.frame:
            fields = bearing_fields(joint, joint.geometry, self.surroundings)
            return self._reinforced_or_not(joint, fields, screw_fields(joint, []), [Case(load) for load in loads])
        if joint.kind in ("housing", "tenon") and is_seated(joint):
            return self._seat(joint, loads)
        return Calculation(), _largest(loads)

    def _corner(self, joint: Joint, loads: list[JointLoad]) -> tuple[Calculation, JointLoad | None]:
        if not loads:
            return calculate_corner(joint, None, self.pack, self.design), None
        return envelope([(calculate_corner(joint, load, self.pack, self.design), load) for load in loads])

    def _seat(self, joint: Joint, loads: list[JointLoad]) -> tuple[Calculation, JointLoad | None]:
        beside = self.surroundings.neighbours(joint, self.pack.limits.group_spacing_ratio)
        remarks = Calculation()
        sharing = self._companions(loads, beside.sharing, "in this section of the host", remarks)
        close = self._companions(loads, beside.close, "close beside it", remarks)
        cases = list(map(Case, loads, sharing, close))
        screws = screw_fields(joint, beside.sharing)
        calculation, load = self._reinforced_or_not(joint, seat_fields(joint, beside), screws, cases)
        if beside.empty_opposite:
            remarks.notes.append("The cut in the opposite face is empty. It is taken to run through the whole depth.")
        calculation.not_checked += remarks.not_checked
        calculation.notes += remarks.notes
        return calculation, load

    def _companions(self, loads: list[JointLoad], others: list[Joint], where: str, remarks: Calculation) -> list[float]:
        """The sum of other seats' forces in each of the joint's combinations."""
        total = [0.0] * len(loads)
        for other in others if loads else []:
            theirs, known = self.forces.loads.get(other.id, []), self._loads.get(other.id, [])
            if not known or len(known) < len(theirs) or self.forces.doubts.get(other.id):
                remarks.not_checked.append(
                    Reason(
                        f"The force on {other.id}, {where}, adds to this one and is not "
                        f"{'fully ' if known else ''}known."
                    )
                )
            if known:
                forces, matched = companion_kN(loads, known)
                total = [one + more for one, more in zip(total, forces, strict=True)]
                if not matched:
                    remarks.notes.append(f"{other.id} has other combinations, so its largest force is added.")
        return total

    def _reinforced_or_not(
        self, joint: Joint, fields: Fields, screws: Fields, cases: list[Case]
    ) -> tuple[Calculation, JointLoad | None]:
        host_cut = not isinstance(joint.geometry, BearingGeometry) or joint.geometry.host_notch_mm > 0
        cases = governing_cases(cases, self._k_mod, self.pack.limits, screwed=bool(screws), host_cut=host_cut)
        calculation, load = self._run(joint, fields | screws, cases)
        if screws and calculation.status in ("fail", "not_checked") and all(screw.modelled for screw in joint.screws):
            bare, bare_load = self._run(joint, fields, cases)
            if bare.status == "pass":
                bare.notes.append("The modelled screws are not enough to carry it alone, and the joint needs none.")
                return bare, bare_load
        return calculation, load

    def _run(self, joint: Joint, fields: Fields, cases: list[Case]) -> tuple[Calculation, JointLoad | None]:
        fields = fields | self._climate | {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade}
        model, calculate = _CALCULATORS[joint.kind]
        if not cases:
            return calculate(model(**fields), self.pack), None
        results = []
        for load, sharing_kN, close_kN in cases:
            forces = {name: getattr(load, name) for name in _LOAD_FIELDS}
            if joint.kind != "bearing":
                forces |= {"opposite_shear_kN": sharing_kN, "neighbour_shear_kN": close_kN}
            results.append((calculate(model(**fields, **forces), self.pack), load))
        return envelope(results)

    def _k_mod(self, load: JointLoad) -> float:
        key = (load.duration, load.permanent_ratio if self._weighs_permanent_load else None)
        if key not in self._k_mods:
            self._k_mods[key] = self.pack.k_mod(self.design.conditions(load.duration, key[1]))
        return self._k_mods[key]


def _finite(load: JointLoad) -> bool:
    return math.isfinite(sum([getattr(load, name) or 0.0 for name in _FORCES]))


def _largest(loads: list[JointLoad]) -> JointLoad | None:
    return max(loads, key=lambda load: math.hypot(load.shear_kN, load.axial_kN), default=None)


def _explained(joint: Joint) -> bool:
    return bool(joint.failures or joint.not_checked)


def _refused(joint: Joint, error: ValueError) -> Calculation:
    """Measurements that no calculator takes, such as a seat with no contact. Detection has mostly said why."""
    if not isinstance(error, ValidationError):
        return Calculation(not_checked=[str(error)])
    if _explained(joint):
        return Calculation()
    return Calculation(not_checked=[f"The joint is outside what the calculator takes: {explain(error, JointInput)}"])


def _stand_ins(joint: Joint) -> list[str]:
    return [
        f"The pack has no strengths for {member.grade_without_values}, which {member.label} is made of. "
        "Define a grade for it in a rule pack, and name it with --material."
        for member in (joint.host, joint.supported)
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
    return [cause_of(text)(text) for text in _distinct(*lists)]


def _distinct(*lists: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(text for texts in lists for text in texts))
