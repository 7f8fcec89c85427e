"""What a worker does: a job, and then the page's errands on that job's model, which it keeps open.

The geometry kernel is loaded in workers and never in the server, so the pipeline is imported where it is used.
"""

import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from bimjoint.calc.result import Status
from bimjoint.errors import InputError
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.model.results import WORST_FIRST, Results, read_results
from bimjoint.model.run import Progress, Run
from bimjoint.report import REPORT_FILES, report_writers
from bimjoint.service.comparison import Comparison, comparison
from bimjoint.service.following import followed
from bimjoint.service.jobs import JobOutcome, Order
from bimjoint.service.offers import Offering, Offers, PlaceOffers, material_offers
from bimjoint.service.store import Claim
from bimjoint.service.trials import TriedSizes, trial_entries, try_sizes

if TYPE_CHECKING:
    from bimjoint.options import Options
    from bimjoint.pipeline import OpenModel

ON_REQUEST = {"calculations.pdf": "pdf", "analysis.xlsx": "saf"}
"""Outputs that a job writes only when they are asked for, each with its option."""


class Revision(NamedTuple):
    """A job under one version of its project file."""

    order: Order
    inputs: Path
    project: Path
    own_pack: bool
    """The project file names the pack that was uploaded."""
    making: bool = False
    """Its outputs are those of `fabricate`, which checks the timber with its pilot holes."""


class _Kept:
    """The one model that this process has open."""

    inputs: Path | None = None
    model: "OpenModel"
    state: object = None
    """What `model.run` is of."""


def run_job(claim: Claim, progress: Progress) -> JobOutcome:
    order, inputs = claim.order, claim.inputs
    options = replace(
        _file_options(order, inputs, order.path("project", inputs)),
        rules=order.path("rules", inputs) or order.rules,
        materials=order.materials,
        dead_kPa=order.dead_kPa,
        live_kPa=order.live_kPa,
        roof_live_kPa=order.roof_live_kPa,
        snow_kPa=order.snow_kPa,
        adopt_screws=order.adopt_screws,
        units=order.units,
    )
    model = _open(order, inputs, options)
    if order.follows_ids and options.project and (earlier := order.path("earlier", inputs)):
        _follow_ids(model, Path(options.project), read_results(earlier))
    model.options = replace(options, pdf=order.pdf, saf=order.saf)
    run = (model.fabricate if order.fabricate else model.check)(claim.outputs, progress)
    _write_frame(run.building.members, claim.outputs / "frame.obj")
    files = [path.relative_to(claim.outputs).as_posix() for path in claim.outputs.rglob("*") if path.is_file()]
    return _outcome(run, files)


def _follow_ids(model: "OpenModel", path: Path, earlier: Results) -> None:
    from bimjoint.options import project_of

    project, model.options = project_of(model.options), replace(model.options, loads=None)
    text = path.read_text(encoding="utf-8")
    if (changed := followed(text, project, earlier, model)) != text:
        # Whole or not at all, since a job whose worker dies is run again.
        (draft := path.with_suffix(".draft")).write_text(changed, encoding="utf-8", newline="\n")
        draft.replace(path)


def revise(revision: Revision, outputs: Path) -> tuple[JobOutcome, Offers]:
    """Only the report is written. The other files wait until someone asks for one."""
    model = _evaluated(revision._replace(making=False))
    for write in report_writers(model.run, outputs, ["report.html"]):
        write()
    files = [*REPORT_FILES, f"{model.path.stem}.checked.ifc", "frame.obj", revision.project.name]
    files += [name for name in _writable(model.run) if getattr(revision.order, ON_REQUEST[name])]
    return _outcome(model.run, files), Offering(model.run, model.project).of_run()


def write_missing(revision: Revision, outputs: Path, name: str) -> None:
    model = _evaluated(revision, **({ON_REQUEST[name]: True} if name in ON_REQUEST else {}))
    _Kept.state = None  # writing may add warnings to the run
    with tempfile.TemporaryDirectory(dir=outputs.parent) as folder:
        model.write_check(Path(folder), lambda stage, share: None)
        _write_frame(model.run.building.members, Path(folder) / "frame.obj")
        for path in Path(folder).iterdir():
            # The others would then have the workbook's warnings, which the project file alone does not give.
            if not (outputs / path.name).exists() and (path.name == name or not model.options.saf):
                path.replace(outputs / path.name)


def offers(revision: Revision) -> Offers:
    try:
        model = _evaluated(revision)
    except InputError:
        # The job's own error says why. Its materials may be what is wrong.
        with suppress(AttributeError):
            return material_offers(_Kept.model.building, _Kept.model.project)
        raise
    return Offering(model.run, model.project).of_run()


def place_offers(revision: Revision, name: str) -> PlaceOffers | None:
    model = _evaluated(revision)
    found = Offering(model.run, model.project).of_place(name)
    if found and (joint := _joint(model.run, name)):
        found.trial = trial_entries(model.run, joint)
    return found


def trial(revision: Revision, name: str, sizes: dict[str, str | float]) -> TriedSizes | None:
    run = _evaluated(revision).run
    joint = _joint(run, name)
    return try_sizes(run, joint, sizes) if joint else None


def compare(revision: Revision, earlier: Path) -> Comparison:
    return comparison(read_results(earlier), _evaluated(revision).run.results)


def _joint(run: Run, name: str) -> Joint | None:
    return next((joint for joint in run.joints if joint.id == name), None)


def _file_options(order: Order, inputs: Path, project: Path | None) -> "Options":
    from bimjoint.options import Options

    return Options(project=project, loads=order.path("loads", inputs), context=order.context_paths(inputs))


def _open(order: Order, inputs: Path, options: "Options") -> "OpenModel":
    from bimjoint.pipeline import OpenModel

    _Kept.inputs, _Kept.state = inputs, None
    _Kept.model = OpenModel(inputs / "model" / order.files["model"], options, keep=True)
    return _Kept.model


def _evaluated(revision: Revision, **wanted: Any) -> "OpenModel":
    """With the options of the command that repeats it."""
    order, inputs, project, own_pack, making = revision
    options = replace(_file_options(order, inputs, project), rules=order.path("rules", inputs) if own_pack else None)
    model = _Kept.model if _Kept.inputs == inputs else _open(order, inputs, options)
    model.options = replace(options, **wanted)
    if (state := (project.read_bytes(), making, wanted)) != _Kept.state:
        _Kept.state = None
        model.evaluate(making=making)
        _Kept.state = state
    return model


def _outcome(run: Run, files: list[str]) -> JobOutcome:
    def counts(ones: Sequence[Any]) -> dict[Status, int]:
        return {status: sum(one.status == status for one in ones) for status in WORST_FIRST}

    results = run.results
    return JobOutcome(
        counts=counts(results.joints),
        members=counts([member.span for member in results.members if member.span and not member.span.minor]),
        supports=counts(results.supports),
        files=sorted(files),
        on_request=[name for name in _writable(run) if name not in files],
    )


def _writable(run: Run) -> list[str]:
    return [name for name, option in ON_REQUEST.items() if option != "saf" or run.forces.write_saf]


def _write_frame(members: list[Member], path: Path) -> None:
    """The timber as a Wavefront OBJ, for hosts that cannot read IFC."""
    first_vertex = 1
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("# bimjoint: timber members, in metres, in project coordinates, z up\n")
        for member in members:
            vertices = member.frame.to_project(member.mesh.vertices) / 1000
            triangles = member.mesh.triangles + first_vertex
            file.write(("v {:.4f} {:.4f} {:.4f}\n" * len(vertices)).format(*vertices.ravel().tolist()))
            file.write(("f {} {} {}\n" * len(triangles)).format(*triangles.ravel().tolist()))
            first_vertex += len(vertices)
