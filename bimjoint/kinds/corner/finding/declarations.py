"""Laying what the project file and the property sets declare over what the model shows."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.rule_files import validated
from bimjoint.kinds.corner.finding.causes import UNREAL_SIZE
from bimjoint.kinds.corner.finding.survey import Survey
from bimjoint.model.building import Member
from bimjoint.project.corners import CornerDeclaration

PROPERTY_SET = "BimJoint_Corner"
_LISTS = ("rod_rows_mm", "rods_mm", "column_dowels_mm", "beam_dowels_mm", "shear_dowels_mm")
_POSITIONS_OF_ROWS = {"dowel_rows": ("column_dowels_mm", "beam_dowels_mm"), "rod_rows_mm": ("rods_mm",)}


@dataclass(frozen=True)
class DeclaredLayer:
    """One declaration's keys."""

    origin: str
    values: dict[str, Any]


def project_layer(declaration: CornerDeclaration, number: int) -> DeclaredLayer:
    keys = set(Connection.model_fields)
    return DeclaredLayer(f"[[corners]] table {number}", declaration.model_dump(include=keys, exclude_defaults=True))


def property_set(member: Member) -> dict[str, str | float | bool] | None:
    return next((values for name, values in member.declared.items() if _folded(name) == _folded(PROPERTY_SET)), None)


def property_layer(member: Member) -> DeclaredLayer | None:
    """Raises ValueError for a property that cannot be used."""
    properties = property_set(member)
    if properties is None:
        return None
    origin = f"{PROPERTY_SET} of {member.label}"
    keys = {_folded(name): key for key in Connection.model_fields for name in (key, key.removesuffix("_mm"))}
    values: dict[str, Any] = {}
    for name, value in properties.items():
        if _folded(name) == "format":
            if str(value) not in ("1", "1.0"):
                raise ValueError(f"{origin} has format {value}; this version of bimjoint reads format 1.")
        elif test := re.fullmatch(r"(?i:tests)\.(\w+)\.(\w+)", name):
            values.setdefault("tests", {}).setdefault(test[1], {})[test[2]] = value
        elif value != "":
            key = keys.get(_folded(name), name)
            values[key] = _value(key, value)
    return DeclaredLayer(origin, validated(Connection, values, f"{origin}: ").model_dump(exclude_defaults=True))


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _value(key: str, value: str | float | bool) -> object:
    if key in _LISTS:
        text = str(value).replace(";", ",").strip()
        try:
            listed = json.loads(f"[{text}]")
        except (ValueError, RecursionError):
            return value  # for the validation to refuse by name
        nested = len(listed) == 1 and isinstance(listed[0], list)
        return listed[0] if nested and (key == "rod_rows_mm" or text[1:].lstrip().startswith("[")) else listed
    if key == "type" or key.endswith("_steel"):
        return str(value).strip().upper()
    return value


@dataclass
class Merged:
    connection: Connection
    declared: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def merge(survey: Survey, layers: list[DeclaredLayer]) -> Merged:
    """A later declaration stands against an earlier one, and the model against them all."""
    values: dict[str, Any] = {}
    origins: dict[str, str] = {}
    notes = []
    for layer in layers:
        wanted, modelled = layer.values.get("type"), survey.measured.get("type")
        if wanted and modelled and wanted != modelled:
            notes.append(f"{layer.origin} is not applied: it declares type {wanted}, and the model shows {modelled}.")
            continue
        if wanted and values.get("type", wanted) != wanted:
            values, origins = {}, {}
        for rows in _POSITIONS_OF_ROWS.keys() & layer.values.keys():
            values = {key: value for key, value in values.items() if key not in _POSITIONS_OF_ROWS[rows]}
        tests = values.get("tests", {}) | layer.values.get("tests", {})
        values |= layer.values | ({"tests": tests} if tests else {})
        origins |= dict.fromkeys(layer.values, layer.origin)
    for key in sorted(values.keys() & survey.measured.keys()):
        if _differs(values[key], survey.measured[key]):
            notes.append(f"{key} is {survey.measured[key]} in the model, which stands against {origins[key]}.")
    for rows, positions in _POSITIONS_OF_ROWS.items():
        if rows in values and positions[0] in survey.measured:
            notes.append(f"The fasteners are placed as modelled, not by {rows} of {origins[rows]}.")
    declared = sorted(values.keys() - survey.measured.keys())
    for origin in dict.fromkeys(origins[key] for key in declared):
        notes.append(f"Declared in {origin}: {', '.join(key for key in declared if origins[key] == origin)}.")
    inferred = {key: found for key, found in survey.inferred.items() if key not in values}
    notes += [
        f"{key} is taken as {value}{' mm' * key.endswith('_mm')}: {how}." for key, (value, how) in inferred.items()
    ]
    everything = {key: value for key, (value, _) in inferred.items()} | values
    return Merged(Connection.model_validate(everything | _usable(survey)), declared, notes)


def _usable(survey: Survey) -> dict[str, Any]:
    """A size that no real corner has is left out, to be asked for."""
    usable = {}
    for key, value in survey.measured.items():
        try:
            validated(Connection, {key: value}, "Measured in the model: ")
            usable[key] = value
        except ValueError as error:
            survey.doubts.append(UNREAL_SIZE(str(error)))
    return usable


def _differs(declared: object, measured: object) -> bool:
    if isinstance(declared, float | int) and isinstance(measured, float | int):
        return abs(declared - measured) > 0.5
    return declared != measured
