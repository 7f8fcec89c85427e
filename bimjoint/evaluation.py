"""From members to results: joints, forces, checks and remedies. It reads no model and writes no file."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from bimjoint import __version__
from bimjoint.assess import Assessor, design_assumptions
from bimjoint.assess.made import ShopFit
from bimjoint.assess.members.checker import Checked, lasting_shares
from bimjoint.assess.rechecking import Rechecker
from bimjoint.assess.results import joint_result, member_results, with_failing_supports
from bimjoint.calc.packs import RulePack
from bimjoint.detect import Detection, detect
from bimjoint.detect.anchors import connect_supports
from bimjoint.detect.finder import Meetings
from bimjoint.detect.proposals.sizing import size_proposals
from bimjoint.kinds import cutter, kind_of
from bimjoint.loads import find_forces
from bimjoint.loads.programs import LoadFile
from bimjoint.loads.structure.surroundings import borne_ends, foreign_contacts
from bimjoint.measure.wood import Woods
from bimjoint.model.analysis import AnalysisSummary, SupportResult
from bimjoint.model.building import Building
from bimjoint.model.imported import ImportedAnalysis
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.results import JointResult, MemberResult, Remedy, Results, SkippedResult
from bimjoint.model.run import Progress, Run
from bimjoint.project.screws import ScrewSettings
from bimjoint.project.settings import Project
from bimjoint.questions import find_questions, with_members, with_supports
from bimjoint.screws import attach_modelled, find_remedies
from bimjoint.stages import Stages
from bimjoint.unheeded import withhold_for_idle_settings


@dataclass(eq=False, kw_only=True)
class AssessedRun(Run):
    assessor: Assessor
    """For trying other sizes under the run's forces."""


# A setting that is not named here makes the next run start again from detection.
_AFTER_DETECTION: dict[str, Any] = {
    **dict.fromkeys(("loads", "design", "members", "screws", "fabrication", "title_block", "units"), True),
    "proposals": {"cuts"},
}


def evaluate(
    building: Building,
    model_name: str,
    pack: RulePack,
    project: Project,
    table: Path | None,
    imported: ImportedAnalysis | None,
    progress: Progress,
    stages: Stages | None = None,
    making: bool = False,
) -> AssessedRun:
    """With `stages` that are kept, it does only what the changes to `project` since their last run call for.

    With `making`, or with a fit in `[fabrication]`, the timber is also checked as the shop will finish it.
    """
    stages = stages or Stages()

    def find_joints() -> tuple[Detection, LoadFile | None]:
        found = detect(building, project, lambda members: borne_ends(members, building.structure), meetings)
        for joint in found.joints:
            kind_of(joint).attach_declared_screws(joint, pack)
        stages.watch(found.joints)
        return found, None if table is None else LoadFile(table, found.joints, pack)

    progress("Finding joints", 0.0)
    meetings = stages.run("meetings", (project.detection, project.proposals.max_gap_mm), Meetings)
    detection, loads = stages.run("joints", project.model_dump(exclude=_AFTER_DETECTION), find_joints)
    joints = detection.joints
    woods = stages.run("woods", None, lambda: Woods(joints, cutter))

    progress("Finding forces", 0.4)
    frame = replace(building, members=[member for member in building.members if member.key not in detection.parts])
    lasting = lasting_shares(pack, project)

    def analyse() -> tuple[Rechecker, AnalysisSummary | None]:
        springs = _corner_springs(joints, pack, project)

        def solve() -> tuple[Forces, AnalysisSummary | None]:
            given = loads.forces(frame, project.loads) if loads else None
            forces, summary = find_forces(frame, joints, pack, project.loads, springs, imported, given, lasting)
            connect_supports(forces, joints, building.hardware, project.connectors, project.detection.clearance_mm)
            withhold_for_idle_settings(forces, building, joints, project, pack, given)
            return forces, summary

        def prepare() -> Rechecker:
            return Rechecker(joints, Assessor(joints, forces, pack, project.design, woods))

        forces, summary = stages.run("forces", (project.loads, springs, lasting), solve)
        return stages.run("climate", project.design, prepare), summary

    checks, analysis = analyse()

    def size() -> tuple[list[str], ShopFit, Rechecker]:
        checks.before_sizing()
        idle = size_proposals(joints, detection.proposer.sites, checks.assessor.calculate, project.proposals.cuts)
        fit = _fit(building, joints, project)
        eased = checks.as_made(fit, drilled=False) if fit.cuts else checks
        attach_modelled(building, joints, eased.assessor.context)
        checks.after_sizing()
        return idle, fit, eased

    def check_spans_and_supports() -> tuple[dict[str, Checked], list[SupportResult]]:
        supports = stages.run("supports", None, lambda: checks.check_supports(project.detection.clearance_mm))
        return stages.run("members", project.members, lambda: checks.check_members(frame.members, project)), supports

    def cure() -> dict[str, Remedy]:
        checks.assessor.assess_ahead(joints)
        return find_remedies(building, joints, checks.assessor, project.screws)

    progress("Checking joints", 0.65)
    drawn, shop = checks, project.fabrication
    idle_cuts, fit, checks = stages.run("sizes", (project.proposals.cuts, shop.eases and shop), size)
    spans, supports = check_spans_and_supports()
    remedies = dict(stages.run("remedies", project.screws.model_dump(exclude={"adopt", "adopt_at"}), cure))
    adopted = stages.run("adoption", project.screws, lambda: _adopt(joints, remedies, project.screws))
    for joint in adopted:
        remedies[joint.id] = remedies[joint.id].model_copy(update={"adopted": True})
    undrilled = checks
    if any(kind_of(joint).moment_resisting for joint in adopted):
        # Screws stiffen a corner, and a stiffer corner draws more moment.
        drawn, analysis = analyse()
        checks = drawn
    if fit.cuts or (making and any(joint.screws for joint in joints)):
        checks = stages.run("drilling", "drilled", lambda: drawn.as_made(fit, drilled=True))
    if checks is not undrilled:
        spans, supports = check_spans_and_supports()
    assessor, forces = checks.assessor, checks.assessor.forces
    joints = sorted(joints, key=lambda joint: joint.id)
    checked = [joint_result(joint, assessor.assess(joint), remedies.get(joint.id)) for joint in joints]

    foreign = foreign_contacts(frame, supports)
    for result in checked:
        result.minor, result.trace = result.id in forces.minor, forces.traces.get(result.id)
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
            *design_assumptions(pack, project.design, bool(assessor.forces.spans.loaded)),
            *_assumptions(building, joints, project),
        ],
        warnings=[
            *project.warnings,
            *building.warnings,
            *detection.warnings,
            *forces.warnings,
            *idle_cuts,
            *_idle_adoptions(adopted, project.screws),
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
    diagrams = {key: one.diagrams for key, one in spans.items() if one.diagrams}
    return AssessedRun(results, building, joints, forces, diagrams, assessor=assessor)


def _fit(building: Building, joints: list[Joint], project: Project) -> ShopFit:
    if not project.fabrication.eases:
        return ShopFit()
    from bimjoint.fab.easing import fit_of  # most runs have no fit, and need not load what finds a part's cuts

    return fit_of(building, joints, project)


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


def _adopt(joints: list[Joint], remedies: dict[str, Remedy], settings: ScrewSettings) -> list[Joint]:
    cured = {joint.id: joint for joint in joints if joint.id in remedies and remedies[joint.id].screws}
    chosen = [joint for joint in cured.values() if settings.adopts(joint.id)]
    # The pockets in one section of a host have one crack between them, and their screws were designed together.
    for joint in chosen:
        sharing = [cured[name] for name in joint.opposite if name in cured and cured[name] not in chosen]
        chosen += sharing if any(screw.role == "host" for screw in remedies[joint.id].screws) else []
    for joint in chosen:
        joint.screws = [*joint.screws, *remedies[joint.id].screws]
    return chosen


def _idle_adoptions(adopted: list[Joint], settings: ScrewSettings) -> list[str]:
    return [
        f"[[screws.adopt_at]] number {number} names no joint that screws would cure."
        for number, table in enumerate(settings.adopt_at, 1)
        if not any(table.names(joint.id) for joint in adopted)
    ]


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
