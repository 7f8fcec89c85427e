"""The one way through: a model in, results and files out."""

import warnings
from collections import Counter
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from bimjoint import ifc
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.detect.cutting import cut_proposals
from bimjoint.errors import InputError
from bimjoint.evaluation import AssessedRun, evaluate
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.reading.analysis import read_analysis
from bimjoint.model.building import Building
from bimjoint.model.imported import ImportedAnalysis
from bimjoint.model.run import Progress, Run
from bimjoint.options import Options, issue_of, meant_as_psf, project_of
from bimjoint.outputs import earlier_fabrication, staged
from bimjoint.parallel import side_by_side
from bimjoint.project.settings import Project
from bimjoint.report import report_writers
from bimjoint.report.pdf import write_calculations
from bimjoint.stages import Stages
from bimjoint.units import Units

if TYPE_CHECKING:
    import cadquery


def check(
    model: str | Path, out: str | Path | None = None, options: Options | None = None, progress: Progress | None = None
) -> Run:
    """Find and check a model's joints. With `out`, write the results, the reports and the annotated IFC there."""
    return OpenModel(model, options).check(out, progress)


def fabricate(
    model: str | Path, out: str | Path, options: Options | None = None, progress: Progress | None = None
) -> Run:
    """Do what `check` does, and write the parts, BTLx, drawings and lists as well."""
    return OpenModel(model, options).fabricate(out, progress)


def solids(model: str | Path, options: Options | None = None) -> dict[str, "cadquery.Shape"]:
    from bimjoint.fab import build_parts

    job = OpenModel(model, options)
    job.evaluate(making=True)
    made = build_parts(job.run, cut_proposals(job.run.building, job.run.joints), job.project.fabrication)
    for member in made.not_made:
        warnings.warn(f"{member.name or member.guid} is not made: {member.reason}", stacklevel=3)
    return {placement.member.key: part.placed(placement) for part in made.parts for placement in part.placements}


class OpenModel:
    """One model. With `keep` it can be evaluated under one project after another, and repeats only what they change."""

    project: Project
    building: Building
    run: AssessedRun
    """Of the latest evaluation. The next one changes its joints."""

    def __init__(self, model: str | Path, options: Options | None = None, keep: bool = False) -> None:
        self.path, self.options = Path(model), options or Options()
        context = self.options.context
        self._context = [context] if isinstance(context, str | Path) else context
        files = (model, self.options.project, self.options.loads, *self._context)
        self.inputs = [Path(given) for given in files if given is not None]
        self.stages = Stages(keep)

    @cached_property
    def model(self) -> IfcModel:
        return ifc.open_model(self.path)

    @cached_property
    def _others(self) -> list[IfcModel]:
        return [ifc.open_model(other) for other in self._context]

    def evaluate(
        self, project: Project | None = None, progress: Progress | None = None, making: bool = False
    ) -> AssessedRun:
        """`project` stands in place of the options' project file, and of all that overrides it."""
        report = progress or _quiet
        self.project = project = project or project_of(self.options)
        if self.options.saf and not project.loads.has_loads:
            raise InputError("--saf writes the analysis, which needs loads. Give them; --dead 0 is self-weight alone.")

        def read() -> tuple[RulePack, Building, ImportedAnalysis | None]:
            pack = _pack(project.rules)
            report("Opening the model", 0.0)
            reading = _within(report, 0.05, 0.3)
            building = ifc.read_building(self.model, project.materials, pack, reading, context=self._others)
            self.stages.watch(building.members)
            return pack, building, read_analysis(self.model) if building.members else None

        self.stages.restart()
        pack, self.building, imported = self.stages.run("reading", (project.rules, [*project.materials.items()]), read)
        if not self.building.members:
            raise InputError(_no_timber(self.path, self.building))
        table = None if self.options.loads is None else Path(self.options.loads)
        within = _within(report, 0.3, 0.8)
        units = Units(project.units or pack.units, [member.name for member in self.building.members])
        try:
            self.run = evaluate(
                self.building, self.path.name, pack, project, table, imported, within, self.stages, making
            )
        except InputError as error:
            error.args = (units.sentence(str(error)),)
            raise
        if units.imperial:
            self.run.results.warnings[:0] = meant_as_psf(self.options, project)
        self.run.issue = issue_of(self.path, self.options, self._context, project)
        return self.run

    def check(self, out: str | Path | None = None, progress: Progress | None = None) -> Run:
        report = progress or _quiet
        self.evaluate(progress=report)
        if out is not None:
            with staged(Path(out), self.inputs, self.run.results.warnings) as folder:
                self.write_check(folder, report)
        report("Done", 1.0)
        return self.run

    def fabricate(self, out: str | Path, progress: Progress | None = None) -> Run:
        from bimjoint.fab import write_fabrication  # cadquery takes seconds to import
        from bimjoint.fab.revisions import earlier_run

        report = progress or _quiet
        run = self.evaluate(progress=_within(report, 0.0, 0.2), making=True)
        cut = cut_proposals(run.building, run.joints)
        with staged(Path(out), self.inputs, run.results.warnings) as folder:
            settings = self.project.fabrication
            earlier = earlier_run(earlier_fabrication(Path(out)), self.path.stem, run)
            made = write_fabrication(run, cut, settings, folder, self.path.stem, _within(report, 0.2, 0.97), earlier)
            run.results.warnings += made.warnings
            if settings.cut_ifc:
                ifc.write_cut(self.model, list(cut.values()), folder / f"{self.path.stem}.cut.ifc")
            self.write_check(folder, _within(report, 0.97, 1.0))
        report("Done", 1.0)
        return run

    def write_check(self, folder: Path, progress: Progress) -> None:
        progress("Writing the outputs", 0.8)
        if self.options.saf and self.run.forces.write_saf:
            self.run.results.warnings += self.run.forces.write_saf(folder / "analysis.xlsx", self.path.stem)

        annotated = folder / f"{self.path.stem}.checked.ifc"
        writers = report_writers(self.run, folder)
        writers.insert(0, partial(ifc.write_annotated, self.model, self.run, annotated))
        side_by_side(writers)
        if self.options.pdf:
            progress("Typesetting the calculations", 0.9)
            write_calculations(self.run, folder / "calculations.pdf")


def _pack(name: str) -> RulePack:
    try:
        return load_pack(name)
    except ValueError as error:
        raise InputError(str(error)) from error


def _no_timber(path: Path, building: Building) -> str:
    # The warnings name the unknown materials with their options, and say all that those reasons would.
    reasons = Counter(skipped.reason for skipped in building.skipped if "--material" not in skipped.reason)
    why = [*building.warnings, *(f"{count} skipped: {reason}" for reason, count in reasons.most_common(3))]
    found = " ".join(why) or "It has no beams, columns or members."
    return f"No timber members found in {path.name}, so nothing was checked. {found}"


def _within(progress: Progress, start: float, stop: float) -> Progress:
    return lambda stage, done: progress(stage, start + done * (stop - start))


def _quiet(stage: str, done: float) -> None:
    """Progress that nobody watches."""
