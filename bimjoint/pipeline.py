"""The one way through: a model in, results and files out."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from pydantic import ValidationError

from bimjoint import ifc
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.detect.cutting import cut_proposals
from bimjoint.errors import InputError
from bimjoint.evaluation import evaluate
from bimjoint.ifc.reading.analysis import read_analysis
from bimjoint.model.building import Building
from bimjoint.model.run import Progress, Run
from bimjoint.outputs import staged
from bimjoint.parallel import mapped
from bimjoint.project.file import read_project
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from bimjoint.report import report_writers
from bimjoint.units import System, read_quantity

if TYPE_CHECKING:
    import cadquery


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


def check(
    model: str | Path, out: str | Path | None = None, options: Options | None = None, progress: Progress | None = None
) -> Run:
    """Find and check a model's joints. With `out`, write the results, the reports and the annotated IFC there."""
    job = _Job(Path(model), options or Options(), progress or _quiet)
    if out is not None:
        with staged(Path(out), job.inputs, job.run.results.warnings) as folder:
            job.write_check(folder)
    job.progress("Done", 1.0)
    return job.run


def fabricate(
    model: str | Path, out: str | Path, options: Options | None = None, progress: Progress | None = None
) -> Run:
    """Do what `check` does, and write the parts, BTLx, drawings and lists as well."""
    from bimjoint.fab import write_fabrication  # cadquery takes seconds to import

    report = progress or _quiet
    job = _Job(Path(model), options or Options(), _within(report, 0.0, 0.2))
    cut = cut_proposals(job.run.building, job.run.joints)
    with staged(Path(out), job.inputs, job.run.results.warnings) as folder:
        settings = job.project.fabrication
        made = write_fabrication(job.run, cut, settings, folder, job.path.stem, _within(report, 0.2, 0.97))
        job.run.results.warnings += made.warnings
        if settings.cut_ifc:
            ifc.write_cut(job.model, list(cut.values()), folder / f"{job.path.stem}.cut.ifc")
        job.progress = _within(report, 0.97, 1.0)
        job.write_check(folder)
    report("Done", 1.0)
    return job.run


def solids(model: str | Path, options: Options | None = None) -> dict[str, "cadquery.Shape"]:
    from bimjoint.fab import build_parts

    job = _Job(Path(model), options or Options(), _quiet)
    made = build_parts(job.run, cut_proposals(job.run.building, job.run.joints), job.project.fabrication)
    for member in made.not_made:
        warnings.warn(f"{member.name or member.guid} is not made: {member.reason}", stacklevel=3)
    return {placement.member.key: part.placed(placement) for part in made.parts for placement in part.placements}


class _Job:
    def __init__(self, path: Path, options: Options, progress: Progress) -> None:
        self.path, self.progress = path, progress
        context = [options.context] if isinstance(options.context, str | Path) else options.context
        self.inputs = [Path(given) for given in (path, options.project, options.loads, *context) if given is not None]
        self.project = _project(options)
        pack = _pack(self.project.rules)
        progress("Opening the model", 0.0)
        self.model = ifc.open_model(path)
        others, reading = [ifc.open_model(other) for other in context], _within(progress, 0.05, 0.3)
        building = ifc.read_building(self.model, self.project.materials, pack, reading, context=others)
        if not building.members:
            raise InputError(_no_timber(path, building))
        table = None if options.loads is None else Path(options.loads)
        imported = read_analysis(self.model)
        self.run = evaluate(building, path.name, pack, self.project, table, imported, _within(progress, 0.3, 0.8))

    def write_check(self, folder: Path) -> None:
        self.progress("Writing the outputs", 0.8)

        annotated = folder / f"{self.path.stem}.checked.ifc"
        writers = report_writers(self.run, folder)
        writers.insert(0, partial(ifc.write_annotated, self.model, self.run, annotated))
        mapped(lambda write: write(), writers, 1)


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
    for name in ("dead_kPa", "live_kPa", "roof_live_kPa", "snow_kPa"):
        if (given := getattr(options, name)) is not None:
            project.loads = project.loads.model_copy(update={name: _area_load(name, given)})
    return project


def _area_load(name: str, given: float | str) -> float:
    flag = f"--{name.removesuffix('_kPa').replace('_', '-')} {given}"
    try:
        kPa = read_quantity(given, "kPa") if isinstance(given, str) else given
        LoadSettings.model_validate({name: kPa})
    except ValidationError as error:
        raise InputError(f"{flag}: {error.errors()[0]['msg']}.") from error
    except ValueError as error:
        raise InputError(f"{flag} {error}.") from error
    return kPa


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
