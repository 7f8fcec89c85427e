"""The options of a run, and the project that they and the project file make."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

from pydantic import ValidationError

from bimjoint.calc.packs import BUILT_IN
from bimjoint.errors import InputError
from bimjoint.model.run import InputFile, Issue
from bimjoint.project.file import read_project
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from bimjoint.units import IMPERIAL, System, read_quantity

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


def project_of(options: Options) -> Project:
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


def issue_of(model: Path, options: Options, context: Sequence[str | Path], project: Project) -> Issue:
    given = [("Model", model), *(("Context model", other) for other in context), ("Project file", options.project)]
    given += [("Load table", options.loads), ("Rule pack", None if project.rules in BUILT_IN else project.rules)]
    files = []
    for role, path in ((role, Path(name)) for role, name in given if name and Path(name).is_file()):
        with path.open("rb") as file:
            files.append(InputFile(role, path.name, hashlib.file_digest(file, "sha256").hexdigest()))
    unread = {"rules", "title_block", *["fabrication"] * (not project.fabrication.eases)}
    settings = project.model_dump(mode="json", exclude_defaults=True, exclude=unread)
    return Issue(**project.title_block.model_dump(), files=files, settings=settings)


def meant_as_psf(options: Options, project: Project) -> Iterator[str]:
    for name, flag in _LOAD_FLAGS.items():
        kPa, given = getattr(project.loads, name) or 0.0, getattr(options, name)
        if isinstance(given, str) and not re.search("[a-z]", given.lower()) and kPa > _USUAL_KPA:
            read = f"`{given} kPa`, which is {IMPERIAL.quantity(kPa, 'kPa')}"
            yield f"{flag} {given} has no unit, so it is read as {read}. Write {given}psf if that is meant."
