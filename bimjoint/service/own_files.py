"""A request can use only the files that it brings. Nothing here looks at a path that it names."""

from collections.abc import Iterator
from pathlib import Path, PurePath

from pydantic import BaseModel

from bimjoint.calc.packs import BUILT_IN, load_pack
from bimjoint.errors import InputError
from bimjoint.project.file import read_project
from bimjoint.project.settings import Project
from bimjoint.service.jobs import Order


def built_in_pack(name: str, key: str = "rules") -> str:
    if name.strip().lower() not in BUILT_IN:
        raise InputError(
            f"{key} must be one of {', '.join(BUILT_IN)}, not {PurePath(name).name[:60]!r}: a request cannot name a "
            "file on the server, but a job can bring its own pack as a file in the field `rules`"
        )
    return name.strip().lower()


def require_own_files(order: Order, inputs: Path) -> None:
    if order.rules is not None:
        built_in_pack(order.rules)
    if pack := order.path("rules", inputs):
        try:
            load_pack(pack, allow_paths=False)
        except ValueError as error:
            raise InputError(str(error)) from error
    if path := order.path("project", inputs):
        project = read_project(path)
        # The request's own `rules` replaces the project file's, which is then never opened.
        if order.rules is None and pack is None:
            built_in_pack(project.rules, f"{path.name}: rules")
        _require_no_paths(project, path.name)


def names_own_pack(path: Path, order: Order) -> bool:
    """Whether a project file that the page keeps names the job's uploaded pack. It may name no other file."""
    project = read_project(path)
    _require_no_paths(project, path.name)
    if "rules" in order.files and project.rules == str(path.parent / order.files["rules"]):
        return True
    built_in_pack(project.rules, f"{path.name}: rules")
    return False


def _require_no_paths(project: Project, name: str) -> None:
    if keys := list(_path_keys(project, "")):
        raise InputError(f"{name}: {', '.join(keys)}: an uploaded project file cannot name another file")


def _path_keys(value: object, key: str) -> Iterator[str]:
    """Goes by type, so that a path setting added to the project file is refused without a change here."""
    if isinstance(value, PurePath):
        yield key.lstrip(".")
    elif isinstance(value, BaseModel | dict):
        for name, item in dict(value).items():
            yield from _path_keys(item, f"{key}.{name}")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _path_keys(item, key)
