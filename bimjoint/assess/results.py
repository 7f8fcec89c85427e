"""Assessed joints as results.json holds them."""

from collections import defaultdict
from typing import Any

from bimjoint.assess.assessor import Assessment
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint
from bimjoint.model.results import JointResult, MemberResult, Remedy, severity


def joint_result(joint: Joint, assessment: Assessment, remedy: Remedy | None = None) -> JointResult:
    calculation, governing = assessment.calculation, assessment.calculation.governing
    reasons = calculation.failures + calculation.not_checked
    x, y, z = (round(value, 2) for value in joint.point_mm.tolist())
    return JointResult(
        id=joint.id,
        kind=joint.kind,
        origin=joint.origin,
        host=joint.host.guid,
        supported=joint.supported.guid,
        host_key=joint.host.key,
        supported_key=joint.supported.key,
        host_name=joint.host.name,
        supported_name=joint.supported.name,
        storey=joint.supported.storey or joint.host.storey,
        end=joint.end,
        host_end=joint.host_end,
        point_mm=(x, y, z),
        grade_assumed=joint.host.grade_assumed or joint.supported.grade_assumed,
        geometry={name: _rounded(value) for name, value in vars(joint.geometry).items()},
        loads=assessment.load,
        checks=calculation.checks,
        governing_check=governing.id if governing else None,
        stiffness=calculation.stiffness,
        screws=joint.screws,
        utilisation=calculation.utilisation,
        status=calculation.status,
        reasons=reasons,
        notes=reasons + calculation.notes,
        unchecked_sections=calculation.unchecked_sections,
        remedy=remedy,
        unheld_kN={way: round(kN, 3) for way, kN in calculation.unheld.items()},
        corner=getattr(calculation, "details", None) or None,
    )


def _rounded(value: Any) -> Any:
    # Adding zero turns -0.0 into 0.0.
    return round(float(value), 2) + 0.0 if isinstance(value, float) else value


def member_results(building: Building, joints: list[JointResult]) -> list[MemberResult]:
    by_member = defaultdict(list)
    for joint in joints:
        by_member[joint.host_key].append(joint)
        by_member[joint.supported_key].append(joint)
    results = []
    for member in building.members:
        own = by_member[member.key]
        worst = min(own, key=severity, default=None)
        loaded = [joint for joint in own if joint.utilisation is not None]
        fullest = max(loaded, key=lambda joint: joint.utilisation or 0.0, default=None)
        results.append(
            MemberResult(
                guid=member.guid,
                key=member.key,
                name=member.name,
                grade=member.grade,
                grade_assumed=member.grade_assumed,
                material=member.material,
                ifc_class=member.ifc_class,
                storey=member.storey,
                length_mm=round(member.length_mm, 2),
                width_mm=round(member.width_mm, 2),
                depth_mm=round(member.depth_mm, 2),
                status=worst.status if worst else "not_checked",
                utilisation=fullest.utilisation if fullest else None,
                governing_joint=worst.id if worst else None,
                notes=member.notes,
            )
        )
    return results


def with_failing_supports(members: list[MemberResult], supports: list[SupportResult]) -> list[MemberResult]:
    failing = {support.member_key for support in supports if support.status == "fail"}
    return [member.model_copy(update={"status": "fail"}) if member.key in failing else member for member in members]
