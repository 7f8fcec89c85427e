"""From members to results: joints, forces, checks and remedies. It reads no model and writes no file."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bimjoint.assess import Assessor
from bimjoint.assess.made import ShopFit, with_losses
from bimjoint.assess.members.checker import Checked, lasting_shares
from bimjoint.assess.rechecking import Rechecker
from bimjoint.calc.packs import RulePack
from bimjoint.detect import Detection, detect
from bimjoint.detect.anchors import connect_supports
from bimjoint.detect.finder import Meetings
from bimjoint.detect.proposals.sizing import size_proposals
from bimjoint.evaluation.results import StageAnswers, gather_results
from bimjoint.kinds import cutter, kind_of
from bimjoint.kinds.checking import Calculate
from bimjoint.loads import find_forces
from bimjoint.loads.programs import LoadFile
from bimjoint.loads.structure.surroundings import borne_ends, end_touches
from bimjoint.measure.wood import Woods
from bimjoint.model.analysis import AnalysisSummary, SupportResult
from bimjoint.model.building import Building
from bimjoint.model.imported import ImportedAnalysis
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.results import Remedy
from bimjoint.model.run import Progress, Run
from bimjoint.project.screws import ScrewSettings
from bimjoint.project.settings import Project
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
    return _Evaluation(building, pack, project, stages or Stages()).run(model_name, table, imported, progress, making)


class _Evaluation:
    """Each stage names the settings that it reads."""

    def __init__(self, building: Building, pack: RulePack, project: Project, stages: Stages) -> None:
        if project.units not in (None, pack.units):  # remedies are in round sizes of the units that people read
            pack = pack.model_copy(update={"units": project.units})
        self._building, self._pack, self._project, self._stages = building, pack, project, stages

    def run(
        self, model_name: str, table: Path | None, imported: ImportedAnalysis | None, progress: Progress, making: bool
    ) -> AssessedRun:
        building, project, stages = self._building, self._project, self._stages
        progress("Finding joints", 0.0)
        self._find_joints(table)
        joints = self._detection.joints

        progress("Finding forces", 0.4)
        drawn, analysis = self._analyse(imported)

        progress("Checking joints", 0.65)
        sizing = (project.proposals.cuts, project.fabrication.eases and project.fabrication)
        idle_cuts, fit, checks = stages.run("sizes", sizing, lambda: self._size(drawn))
        spans, supports = self._check_spans_and_supports(checks)
        remedies, adopted = self._cure(checks.assessor)
        undrilled = checks
        if any(kind_of(joint).moment_resisting for joint in adopted):
            # Screws stiffen a corner, and a stiffer corner draws more moment.
            drawn, analysis = self._analyse(imported)
            checks = drawn
        if fit.cuts or (making and any(joint.screws for joint in joints)):
            checks = stages.run("drilling", "drilled", lambda: drawn.as_made(fit, drilled=True))
        if checks is not undrilled:
            spans, supports = self._check_spans_and_supports(checks)

        joints, assessor = sorted(joints, key=lambda joint: joint.id), checks.assessor
        warnings = [
            *project.warnings,
            *building.warnings,
            *self._detection.warnings,
            *assessor.forces.warnings,
            *idle_cuts,
            *_idle_adoptions(adopted, project.screws),
        ]
        found = StageAnswers(
            building, self._frame, self._touches, joints, assessor, self._woods, remedies, spans, supports, analysis
        )
        diagrams = {key: one.diagrams for key, one in spans.items() if one.diagrams}
        results = gather_results(found, model_name, project, warnings)
        return AssessedRun(results, building, joints, assessor.forces, diagrams, assessor=assessor)

    def _find_joints(self, table: Path | None) -> None:
        building, pack, project, stages = self._building, self._pack, self._project, self._stages

        def find() -> tuple[Detection, LoadFile | None]:
            found = detect(building, project, lambda members: borne_ends(members, building.structure), meetings)
            for joint in found.joints:
                kind_of(joint).attach_declared_screws(joint, pack)
            stages.watch(found.joints)
            return found, None if table is None else LoadFile(table, found.joints, pack, building.hardware)

        meetings = stages.run("meetings", (project.detection, project.proposals.max_gap_mm), Meetings)
        self._detection, self._loads = stages.run("joints", project.model_dump(exclude=_AFTER_DETECTION), find)
        self._woods = stages.run("woods", None, lambda: Woods(self._detection.joints, cutter))
        whole = [member for member in building.members if member.key not in self._detection.parts]
        self._frame = replace(building, members=whole)
        self._touches = stages.run("touches", None, lambda: end_touches(self._frame))

    def _analyse(self, imported: ImportedAnalysis | None) -> tuple[Rechecker, AnalysisSummary | None]:
        building, pack, project, joints = self._building, self._pack, self._project, self._detection.joints
        springs, lasting = _corner_springs(joints, pack, project), lasting_shares(pack, project)

        def solve() -> tuple[Forces, AnalysisSummary | None]:
            given = self._loads.forces(self._frame, project.loads) if self._loads else None
            forces, summary = find_forces(self._frame, joints, pack, project.loads, springs, imported, given, lasting)
            connect_supports(forces, joints, building.hardware, project.connectors, project.detection.clearance_mm)
            withhold_for_idle_settings(forces, building, joints, project, pack, given)
            return forces, summary

        def prepare() -> Rechecker:
            return Rechecker(joints, Assessor(joints, forces, pack, project.design, self._woods))

        forces, summary = self._stages.run("forces", (project.loads, springs, lasting), solve)
        return self._stages.run("climate", (project.design, pack.units), prepare), summary

    def _size(self, checks: Rechecker) -> tuple[list[str], ShopFit, Rechecker]:
        """Warnings of chosen cuts that had no effect; the shop's fit; and the checks of the wood that it leaves."""
        joints, sites = self._detection.joints, self._detection.proposer.sites
        checks.before_sizing()
        project, fit = self._project, ShopFit()

        def as_made() -> Rechecker:
            return checks.as_made(fit, drilled=False) if fit.cuts else checks

        def finish() -> Calculate:
            from bimjoint.fab.easing import fit_of  # most runs have no fit, and need not load what finds a part's cuts

            nonlocal fit
            fit = fit_of(self._building, joints, project)
            return with_losses(checks.assessor, as_made().assessor, [joint for joint in joints if joint.id in sites])

        drawn, finishing = checks.assessor, finish if project.fabrication.eases else None
        idle = size_proposals(joints, sites, drawn.calculate, project.proposals.cuts, finishing, drawn.assess_ahead)
        eased = as_made()
        attach_modelled(self._building, joints, eased.assessor.context)
        checks.after_sizing()
        return idle, fit, eased

    def _check_spans_and_supports(self, checks: Rechecker) -> tuple[dict[str, Checked], list[SupportResult]]:
        project, stages = self._project, self._stages
        supports = stages.run("supports", None, lambda: checks.check_supports(project.detection.clearance_mm))
        spans = stages.run("members", project.members, lambda: checks.check_members(self._frame.members, project))
        return spans, supports

    def _cure(self, assessor: Assessor) -> tuple[dict[str, Remedy], list[Joint]]:
        """The remedies by joint id, and the joints that adopt theirs."""
        joints, screws, stages = self._detection.joints, self._project.screws, self._stages

        def search() -> dict[str, Remedy]:
            assessor.assess_ahead(joints)
            return find_remedies(self._building, joints, assessor, screws)

        remedies = dict(stages.run("remedies", screws.model_dump(exclude={"adopt", "adopt_at"}), search))
        adopted = stages.run("adoption", screws, lambda: _adopt(joints, remedies, screws))
        for joint in adopted:
            remedies[joint.id] = remedies[joint.id].model_copy(update={"adopted": True})
        return remedies, adopted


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
