"""What the stages found, gathered as results.json holds it."""

from dataclasses import asdict
from typing import NamedTuple

from bimjoint import __version__
from bimjoint.assess import Assessor, design_assumptions
from bimjoint.assess.members.checker import Checked
from bimjoint.assess.results import joint_result, member_results, with_failing_supports
from bimjoint.kinds import kind_of
from bimjoint.loads.structure.surroundings import Touch, foreign_contacts
from bimjoint.measure.wood import Woods
from bimjoint.model.analysis import AnalysisSummary, SupportResult
from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.results import JointResult, MemberResult, Remedy, Results, SkippedResult
from bimjoint.project.settings import Project
from bimjoint.questions import find_questions, with_members, with_supports


class StageAnswers(NamedTuple):
    building: Building
    frame: Building
    """Without the members that are parts of a joint."""
    touches: list[Touch]
    """Of the frame's ends with what is not timber."""
    joints: list[Joint]
    assessor: Assessor
    woods: Woods
    """As drawn."""
    remedies: dict[str, Remedy]
    spans: dict[str, Checked]
    supports: list[SupportResult]
    analysis: AnalysisSummary | None


def gather_results(found: StageAnswers, model_name: str, project: Project, warnings: list[str]) -> Results:
    building, frame, touches, joints, assessor, woods, remedies, spans, supports, analysis = found
    pack, forces = assessor.pack, assessor.forces
    checked = [joint_result(joint, assessor.assess(joint), remedies.get(joint.id)) for joint in joints]
    for result in checked:
        result.minor, result.trace = result.id in forces.minor, forces.traces.get(result.id)
    foreign = foreign_contacts(frame, touches, supports)
    for member in building.members:
        member.notes += foreign.get(member.key, [])
    unloaded = Assessor(joints, Forces(), pack, project.design, woods)
    questions = find_questions(building, joints, checked, forces, lambda joint: unloaded.calculate(joint).not_checked)
    results = Results(
        rules=pack.name,
        version=__version__,
        model=model_name,
        units=project.units or pack.units,
        assumptions=[
            *design_assumptions(pack, project.design, bool(forces.spans.loaded)),
            *_assumptions(building, joints, project),
        ],
        warnings=[*warnings, *_left_out(frame, joints, foreign)],
        analysis=analysis,
        members=with_failing_supports(_members(building, joints, checked), supports),
        skipped=[SkippedResult(**asdict(skipped)) for skipped in building.skipped],
        joints=checked,
        supports=supports,
        questions=with_supports(questions, supports, building),
    )
    _add_spans(results, spans, building)
    return results


def _add_spans(results: Results, spans: dict[str, Checked], building: Building) -> None:
    for member in (member for member in results.members if member.key in spans):
        member.span = spans[member.key].result
        if member.span.status == "fail":
            member.status = "fail"
    results.questions = with_members(results.questions, results.members, building)


def _members(building: Building, joints: list[Joint], checked: list[JointResult]) -> list[MemberResult]:
    """A part of a joint, such as a sleeve, has no joints of its own and takes that one's result."""
    parts = {
        key: (result, note)
        for joint, result in zip(joints, checked, strict=True)
        for key, note in kind_of(joint).parts(joint).items()
    }
    members = member_results(building, checked)
    for member in members:
        if member.key in parts:
            whole, note = parts[member.key]
            member.status, member.utilisation, member.governing_joint = whole.status, whole.utilisation, whole.id
            member.notes = [note]
    return members


def _assumptions(building: Building, joints: list[Joint], project: Project) -> list[str]:
    found = [f"Faces up to {project.detection.clearance_mm:g} mm apart are taken to be in contact."]
    assumed = [member.grade for member in building.members if member.grade_assumed]
    if assumed:
        found.append(
            f"The model gives no grade for {len(assumed)} of the timber members; "
            f"{', '.join(sorted(set(assumed)))} is assumed. Set it with --material."
        )
    if proposed := sum(joint.origin == "proposed" for joint in joints):
        found.append(
            f"{proposed} of the joints are not cut in the model and are proposed by rule. "
            "Their results are about the proposal, not about the model."
        )
    return found


def _left_out(building: Building, joints: list[Joint], foreign: dict[str, list[str]]) -> list[str]:
    found = []
    if unchecked := sum(map(bool, foreign.values())):
        found.append(
            f"{unchecked} of the timber members meet steel, concrete, walls or slabs. "
            "Their fixings there are not checked; each member's notes name them."
        )
    met = {member.key for joint in joints for member in (joint.host, joint.supported)} | foreign.keys()
    if alone := [member.label for member in building.members if member.key not in met]:
        more = f" and {len(alone) - 3} more" if len(alone) > 3 else ""
        found.append(f"Nothing is found to meet {', '.join(alone[:3])}{more}; how they are held is not checked.")
    return found
