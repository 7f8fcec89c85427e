"""From members to results: joints, forces, checks and remedies. It reads no model and writes no file."""

from dataclasses import asdict, replace
from pathlib import Path

from bimjoint import __version__
from bimjoint.assess import Assessor, design_assumptions
from bimjoint.assess.members.checker import Checked, MemberChecker, lasting_shares
from bimjoint.assess.results import joint_result, member_results, with_failing_supports
from bimjoint.assess.supports import check_supports
from bimjoint.calc.packs import RulePack
from bimjoint.detect import detect
from bimjoint.detect.anchors import connect_supports
from bimjoint.detect.proposals.sizing import size_proposals
from bimjoint.kinds import kind_of
from bimjoint.loads import find_forces
from bimjoint.loads.structure.surroundings import borne_ends, foreign_contacts
from bimjoint.loads.table import read_load_table
from bimjoint.model.analysis import AnalysisSummary
from bimjoint.model.building import Building
from bimjoint.model.imported import ImportedAnalysis
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.results import JointResult, MemberResult, Remedy, Results, SkippedResult
from bimjoint.model.run import Progress, Run
from bimjoint.project.settings import Project
from bimjoint.questions import find_questions, with_members, with_supports
from bimjoint.screws import attach_modelled, find_remedies
from bimjoint.unheeded import withhold_for_idle_settings


def evaluate(
    building: Building,
    model_name: str,
    pack: RulePack,
    project: Project,
    table: Path | None,
    imported: ImportedAnalysis | None,
    progress: Progress,
) -> Run:
    progress("Finding joints", 0.0)
    detection = detect(building, project, lambda members: borne_ends(members, building.structure))
    joints = detection.joints
    for joint in joints:
        kind_of(joint).attach_declared_screws(joint, pack)

    progress("Finding forces", 0.4)
    frame = replace(building, members=[member for member in building.members if member.key not in detection.parts])
    given = None if table is None else read_load_table(table, joints)
    lasting = lasting_shares(pack, project)

    def analyse() -> tuple[Assessor, AnalysisSummary | None]:
        springs = _corner_springs(joints, pack, project)
        forces, summary = find_forces(frame, joints, pack, project.loads, springs, imported, given, lasting)
        connect_supports(forces, joints, building.hardware, project.connectors, project.detection.clearance_mm)
        withhold_for_idle_settings(forces, building, joints, project, pack, given)
        return Assessor(joints, forces, pack, project.design), summary

    assessor, analysis = analyse()

    progress("Checking joints", 0.65)
    size_proposals(joints, detection.proposer.sites, assessor.calculate)
    attach_modelled(building, joints, assessor.context)
    spans = _check_members(frame, joints, assessor, project)
    assessor.assess_ahead(joints)
    remedies = find_remedies(building, joints, assessor, project.screws)
    adopted = _adopt(joints, remedies) if project.screws.adopt else []
    if any(kind_of(joint).moment_resisting for joint in adopted):
        # Screws stiffen a corner, and a stiffer corner draws more moment.
        assessor, analysis = analyse()
        spans = _check_members(frame, joints, assessor, project)
    joints = sorted(joints, key=lambda joint: joint.id)
    checked = [joint_result(joint, assessor.assess(joint), remedies.get(joint.id)) for joint in joints]

    forces = assessor.forces
    supports = check_supports(forces, joints, assessor.context, project.detection.clearance_mm)
    foreign = foreign_contacts(frame, supports)
    for result in checked:
        result.minor, result.trace = result.id in forces.minor, forces.traces.get(result.id)
    for member in building.members:
        member.notes += foreign.get(member.key, [])
    unloaded = Assessor(joints, Forces(), pack, project.design)
    questions = find_questions(building, joints, checked, forces, lambda joint: unloaded.calculate(joint).not_checked)
    results = Results(
        rules=pack.name,
        version=__version__,
        model=model_name,
        units=project.units or pack.units,
        assumptions=[
            *design_assumptions(pack, project.design, bool(assessor.forces.spans.loaded)),
            *_assumptions(building, joints, project),
        ],
        warnings=[
            *project.warnings,
            *building.warnings,
            *detection.warnings,
            *forces.warnings,
            *_left_out(frame, joints, foreign),
        ],
        analysis=analysis,
        members=with_failing_supports(_members(building, joints, checked), supports),
        skipped=[SkippedResult(**asdict(skipped)) for skipped in building.skipped],
        joints=checked,
        supports=supports,
        questions=with_supports(questions, supports, building),
    )
    _add_spans(results, spans, building)
    return Run(results, building, joints, forces, {key: one.diagrams for key, one in spans.items() if one.diagrams})


def _check_members(frame: Building, joints: list[Joint], assessor: Assessor, project: Project) -> dict[str, Checked]:
    if not project.members.check:
        return {}
    checker = MemberChecker(joints, assessor.forces, assessor.context.woods, assessor.pack, project)
    spans = checker.check_all(frame.members)
    assessor.blame_members({key: one.too_small for key, one in spans.items() if one.too_small})
    return spans


def _add_spans(results: Results, spans: dict[str, Checked], building: Building) -> None:
    for member in (member for member in results.members if member.key in spans):
        member.span = spans[member.key].result
        if member.span.status == "fail":
            member.status = "fail"
    results.questions = with_members(results.questions, results.members, building)


def _corner_springs(joints: list[Joint], pack: RulePack, project: Project) -> dict[str, float]:
    corners = [joint for joint in joints if kind_of(joint).moment_resisting]
    assessor = Assessor(corners, Forces(), pack, project.design)
    springs = {
        joint.id: assessor.assess(joint).calculation.stiffness.rotational_ultimate_kNm_per_rad for joint in corners
    }
    return {name: spring for name, spring in springs.items() if spring is not None}


def _adopt(joints: list[Joint], remedies: dict[str, Remedy]) -> list[Joint]:
    cured = [joint for joint in joints if joint.id in remedies and remedies[joint.id].screws]
    for joint in cured:
        joint.screws = [*joint.screws, *remedies[joint.id].screws]
        remedies[joint.id].adopted = True
    return cured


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
