"""The project file's tables as forms, straight from their types."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

import tomlkit
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from bimjoint.calc.packs import BUILT_IN
from bimjoint.project.schema import is_section, plain_types, repeated_section
from bimjoint.project.selection import Patterns
from bimjoint.project.settings import Project
from bimjoint.units import Units
from bimjoint.units.keys import split_key

MATERIALS = "materials"
"""The one table whose keys are the user's own."""
_LABELS = {
    **{"guid": "GlobalId", "ifc_class": "IFC class", "k_mod_included": "k_mod included", "asce7": "ASCE 7"},
    **{"host_length_mm": "Contact along the host", "supported_length_mm": "Contact along the supported"},
}


class TableType(NamedTuple):
    fields: dict[str, FieldInfo]
    repeated: bool
    help: str


class FormEntry(BaseModel):
    """One input of a form."""

    key: str
    label: str
    unit: str = ""
    """Of a bare number."""
    convert: bool = False
    """That is not the key's own unit, so it must be sent with the number."""
    metric: str = ""
    """The key's own unit."""
    help: str = ""
    choices: list[str] = []
    """With `free`, they are only suggestions."""
    free: bool = True
    required: bool = False
    selects: bool = False
    default: str = ""
    example: str = ""


class Form(BaseModel):
    repeated: bool
    help: str
    entries: list[FormEntry]


@cache
def table_types() -> dict[str, TableType]:
    """By their names in the file. The top level is ""."""
    return dict(_tables(Project, "", repeated=False)) | {MATERIALS: TableType({}, False, "")}


def _tables(section: type[BaseModel], path: str, repeated: bool) -> Iterator[tuple[str, TableType]]:
    own: dict[str, FieldInfo] = {}
    yield path, TableType(own, repeated, " ".join((section.__doc__ or "").split()) if repeated else "")
    for name, field in section.model_fields.items():
        inner = f"{path}.{name}".lstrip(".")
        if is_section(field.annotation):
            yield from _tables(field.annotation, inner, repeated=False)  # type: ignore[arg-type]
        elif item := repeated_section(field):
            yield from _tables(item, inner, repeated=True)
        elif inner not in ("format", MATERIALS):
            own[name] = field


def forms(units: Units) -> dict[str, Form]:
    found = {
        path: Form(
            repeated=table.repeated,
            help=table.help,
            entries=[_entry(key, field, units) for key, field in table.fields.items()],
        )
        for path, table in table_types().items()
    }
    next(entry for entry in found[""].entries if entry.key == "rules").choices = list(BUILT_IN)
    return found


def selects(key: str, field: FieldInfo) -> bool:
    return field.annotation == Patterns or key == "joints"


def size_entry(key: str, units: Units, listed: bool = False) -> FormEntry:
    stem, unit = split_key(key) or (key, "")
    shown = unit if listed else units.label(unit)
    label = stem.replace("_", " ").strip() or "load"
    label = _LABELS.get(key, label[0].upper() + label[1:])
    return FormEntry(key=key, label=label, unit=shown.replace("kPa", "kN/m²"), convert=shown != unit, metric=unit)


def _entry(key: str, field: FieldInfo, units: Units) -> FormEntry:
    options = [option for option in plain_types(field.annotation) if option is not type(None)]
    choices = [choice for option in options if get_origin(option) is Literal for choice in get_args(option)]
    choices += [True, False] * (bool in options)
    entry = size_entry(key, units, listed=any(get_origin(option) in (list, tuple) for option in options))
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    unit = entry.metric if entry.convert else ""
    entry.default, entry.example = (as_text(value, unit, units) for value in (default, (field.examples or [None])[0]))
    if unit and re.fullmatch(r"[\d.]+", entry.example):
        entry.example = as_text(float(f"{float(entry.example):.2g}"))
    entry.help, entry.choices = " ".join((field.description or "").split()), [as_text(one) for one in choices]
    entry.free = any(get_origin(option) is not Literal and option is not bool for option in options)
    entry.required, entry.selects = field.is_required(), selects(key, field)
    return entry


def as_texts(values: dict[str, Any], units: Units) -> dict[str, str]:
    """Numbers are in the units that their entries show."""
    return {key: as_text(value, (split_key(key) or ("", ""))[1], units) for key, value in values.items()}


def as_text(value: Any, unit: str = "", units: Units | None = None) -> str:
    """As one would type it. A number of this `unit` is given in the reader's own."""
    if value is None or value in ([], {}):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{round(units.value(value, unit), 3) if units and unit else value:.10g}"
    return value if isinstance(value, str) else as_toml(value)


def as_toml(value: Any) -> str:
    holder = tomlkit.array()
    holder.append(value)
    return holder.as_string()[1:-1]
