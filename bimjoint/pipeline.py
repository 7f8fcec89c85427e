"""The one way through: a model in, results and files out."""

import hashlib
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from pydantic import ValidationError

from bimjoint import ifc
from bimjoint.calc.packs import BUILT_IN, RulePack, load_pack
from bimjoint.detect.cutting import cut_proposals
from bimjoint.errors import InputError
from bimjoint.evaluation import AssessedRun, evaluate
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.reading.analysis import read_analysis
from bimjoint.model.building import Building
from bimjoint.model.imported import ImportedAnalysis
from bimjoint.model.run import InputFile, Issue, Progress, Run
from bimjoint.outputs import earlier_fabrication, staged
from bimjoint.parallel import side_by_side
from bimjoint.project.file import read_project
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from bimjoint.report import report_writers
from bimjoint.report.pdf import write_calculations
from bimjoint.stages import Stages
from bimjoint.units import IMPERIAL, System, Units, read_quantity

if TYPE_CHECKING:
    import cadquery

_LOAD_FLAGS = {"dead_kPa": "--dead", "live_kPa": "--live", "roof_live_kPa": "--roof-live", "snow_kPa": "--snow"}
_USUAL_KPA = 5.0


@dataclass(frozen=True, kw_only=True)
class Options:
    """The command's options. Each one that is given overrides the project file."""

    rules: str | Path | None = None
    project: str | Path | None = None
    loads: str | Path | None = None
    context: Sequence[str | Path] = ()
    """Other models of the same building, which give supports and loads."""
    materials: Mapping[str, str] = field(default_factory=dict)
    dead_kPa: float | str | None = None
    """Each load may be text with its own unit, such as "40 psf"."""
    live_kPa: float | str | None = None
    roof_live_kPa: float | str | None = None
    snow_kPa: float | str | None = None
    adopt_screws: bool | None = None
    units: System | None = None
    """Of what people read. The default is the rule pack's."""
    pdf: bool = False
    """Also write calculations.pdf."""
    saf: bool = False
    """Also write the analysis model, as analysis.xlsx."""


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
        self.project = project = project or _project(self.options)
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
            self.run.results.warnings[:0] = _meant_as_psf(self.options, project)
        self.run.issue = _issue(self.path, self.options, self._context, project)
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


def _project(options: Options) -> Project:
    project = Project() if options.project is None else read_project(Path(options.project))
    if options.rules is not None:
        project.rules = str(options.rules)
    project.materials = {**project.materials, **options.materials}
    if options.adopt_screws is not None:
        project.screws.adopt = options.adopt_screws
    if options.units is not None:
        if options.units not in get_args(System):
            raise InputError(f"--units {options.units}: the choices are si and imperial.")
        project.units = options.units
    for name, flag in _LOAD_FLAGS.items():
        if (given := getattr(options, name)) is not None:
            project.loads = project.loads.model_copy(update={name: _area_load(name, f"{flag} {given}", given)})
    return project


def _area_load(name: str, flag: str, given: float | str) -> float:
    try:
        kPa = read_quantity(given, "kPa") if isinstance(given, str) else given
        LoadSettings.model_validate({name: kPa})
    except ValidationError as error:
        raise InputError(f"{flag}: {error.errors()[0]['msg']}.") from error
    except ValueError as error:
        raise InputError(f"{flag} {error}.") from error
    return kPa


def _issue(model: Path, options: Options, context: Sequence[str | Path], project: Project) -> Issue:
    given = [("Model", model), *(("Context model", other) for other in context), ("Project file", options.project)]
    given += [("Load table", options.loads), ("Rule pack", None if project.rules in BUILT_IN else project.rules)]
    files = []
    for role, path in ((role, Path(name)) for role, name in given if name and Path(name).is_file()):
        with path.open("rb") as file:
            files.append(InputFile(role, path.name, hashlib.file_digest(file, "sha256").hexdigest()))
    settings = project.model_dump(mode="json", exclude_defaults=True, exclude={"rules", "title_block", "fabrication"})
    return Issue(**project.title_block.model_dump(), files=files, settings=settings)


def _meant_as_psf(options: Options, project: Project) -> Iterator[str]:
    for name, flag in _LOAD_FLAGS.items():
        kPa, given = getattr(project.loads, name) or 0.0, getattr(options, name)
        if isinstance(given, str) and not re.search("[a-z]", given.lower()) and kPa > _USUAL_KPA:
            read = f"`{given} kPa`, which is {IMPERIAL.quantity(kPa, 'kPa')}"
            yield f"{flag} {given} has no unit, so it is read as {read}. Write {given}psf if that is meant."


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
