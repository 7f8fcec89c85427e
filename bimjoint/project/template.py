"""The project file that `bimjoint init` writes. Remarks start with `##`, and settings to switch on with `#`."""

import json
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.joints.connector import DIRECTIONS
from bimjoint.calc.packs import BUILT_IN
from bimjoint.model.building import Building, Element, MaterialUse, Member
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Fitting, Joint
from bimjoint.project.advice import advised
from bimjoint.project.connectors import ConnectorDeclaration
from bimjoint.project.corners import CornerDeclaration
from bimjoint.project.loads import AreaLoad
from bimjoint.project.schema import repeated_section
from bimjoint.project.selection import Selection
from bimjoint.project.settings import Project
from bimjoint.text import one_line
from bimjoint.units import Units
from bimjoint.units.keys import split_key

Lines = Iterator[str]
HeldEnd = tuple[Member, Element, list[Fitting]]
"""An end at a wall, a footing or steel, with the hardware there."""
_Keys = tuple[tuple[str, str], ...]
_WIDTH = 116
_MOST_ANCHORS = 12
_HOW_TO = (
    "A line that starts with one # is a setting, with its default or an example. To use it, remove the # from it and "
    "from the [[table]] line above it. Options on the command line override this file. Paths are relative to it.",
    "A [[table]] may be repeated. It selects the members that match all of its keys among "
    f"{', '.join(Selection.model_fields)}. Each takes a text or a list, with * and ? as wildcards.",
    "A key ends in the unit of its number, which you may change, as in width_ft = 2. A value in quotes may carry its "
    'own, as in "40 psf" or "12 ft 6 1/2 in".',
)


def project_template(
    model_name: str,
    project: Project,
    building: Building,
    corner_groups: Mapping[str, list[Joint]],
    joints: list[Joint],
    held: Sequence[HeldEnd] = (),
) -> str:
    """As written, the file sets `project`'s rules and materials and nothing else."""
    lines = [
        *_remark(f"Project file for {model_name}. Give it to bimjoint check or fabricate with --project."),
        *(line for paragraph in _HOW_TO for line in ("##", *_remark(paragraph))),
        *("", f"format = {project.format}"),
        *_remark(f"{', '.join(BUILT_IN)}, or the path of your own rule pack."),
        f"rules = {_value(project.rules)}",
        *_remark('Of the reports and drawings: "si" or "imperial". The default is the rule pack\'s.'),
        f"units = {_value(project.units)}" if project.units else '# units = "si"',
        *_materials(project.materials, building),
    ]
    for name in Project.model_fields:
        if name == "corners":
            lines += _corners(corner_groups)
        elif name == "connectors":
            lines += [*_connectors(joints), *_anchors(held)]
        elif isinstance(settings := getattr(project, name), BaseModel):
            lines += _table(name, settings, building)
    units = Units(project.units or "si", [*building.storeys, *(member.name for member in building.members)])
    return "\n".join(part for line in lines for part in _finished(line, units)) + "\n"


def _remark(text: str | None) -> list[str]:
    return [f"## {one_line(text)}"] if text else []


def _finished(line: str, units: Units) -> list[str]:
    """In the user's units, and wrapped if it is a remark."""
    if line.startswith("## "):
        return [f"## {part}" for part in textwrap.wrap(advised(units.sentence(line[3:]), units), _WIDTH)]
    setting = re.fullmatch(r"# (\w+) = ([-\d.,\[\] ]+)", line)
    measured = setting and split_key(setting[1])
    if not (setting and measured and units.imperial):
        return [line]
    value = re.sub(
        r"[\d.]+", lambda number: f"{float(f'{units.value(float(number[0]), measured[1]):.3g}'):g}", setting[2]
    )
    return [f"# {units.key(setting[1])} = {value}"]


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_value(key)} = {_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, bool | int | float):
        return json.dumps(value)
    # JSON's escapes are TOML's. What cannot be seen is escaped too, and a lone surrogate has no escape.
    quoted = json.dumps(re.sub("[\ud800-\udfff]", "\ufffd", str(value)), ensure_ascii=False)
    return "".join(char if char.isprintable() else f"\\U{ord(char):08X}" for char in quoted)


def _materials(given: Mapping[str, str], building: Building) -> Lines:
    yield from ("", "[materials]")
    yield from _remark(
        'A grade, or "timber" (the default grade, marked as assumed), "not timber", "steel", "concrete" or "masonry". '
        '"*" stands for every bar whose material is missing or not recognised.'
    )
    yield from (f"{_value(name)} = {_value(grade)}" for name, grade in given.items())
    uses: dict[str, list[MaterialUse]] = {}
    for use in building.materials:
        uses.setdefault(use.name or "*", []).append(use)
    for name, found in uses.items():
        if name.casefold() not in map(str.casefold, given):
            yield from _remark("; ".join(map(_understood, found)))
            yield f"# {_value(name)} = {_value(_suggested(found[0]))}"


def _understood(use: MaterialUse) -> str:
    elements = f"{use.count} element{'s' * (use.count != 1)}{'' if use.name else ' without a material'}"
    if use.substance == "unknown":
        return f"{elements}: NOT RECOGNISED, so left out"
    if use.substance == "timber":
        return f"{elements}: timber" + (", GRADE ASSUMED" if use.grade_assumed else "")
    return f"{elements}: not timber"


def _suggested(use: MaterialUse) -> str:
    if use.substance in ("timber", "unknown"):
        return use.grade or "timber"
    return "not timber" if use.substance == "other" else use.substance


def _setting(name: str, field: FieldInfo, value: Any = None) -> Lines:
    """The value given, else the default, else the example. A setting with none of them is only described."""
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    shown = next((v for v in (value, default, *(field.examples or ())) if v not in (None, "", [], {})), None)
    if shown is None:
        yield from _remark(f"{name}: {field.description or 'see the manual.'}")
    else:
        yield from _remark(field.description)
        yield f"# {name} = {_value(shown)}"


def _table(key: str, settings: BaseModel, building: Building) -> Lines:
    yield from ("", f"[{key}]")
    inner: list[str] = []
    for name, field in type(settings).model_fields.items():
        value, repeated = getattr(settings, name), repeated_section(field)
        if isinstance(value, BaseModel):
            inner += _table(f"{key}.{name}", value, building)
        elif repeated:
            inner += _example_table(f"{key}.{name}", repeated, building)
        else:
            yield from _setting(name, field, value)
    yield from inner


def _example_table(key: str, section: type[BaseModel], building: Building) -> Lines:
    yield from ("", *_remark(" ".join((section.__doc__ or "").split())), f"# [[{key}]]")
    if issubclass(section, Selection):
        names = Counter(member.name for member in building.members if member.name and not member.upright)
        yield f"# name = {_value(next(iter(names.most_common(1)), ('Joist*',))[0])}"
    for name, field in section.model_fields.items():
        if not (issubclass(section, Selection) and name in Selection.model_fields):
            yield from _setting(name, field)
    if section is AreaLoad:
        yield from _storeys(key, building)


def _storeys(key: str, building: Building) -> Lines:
    counts = Counter(member.storey for member in building.members)
    for storey, elevation_mm in sorted(building.storeys.items(), key=lambda item: item[1]):
        remark = f"{storey}, at {elevation_mm / 1000:.2f} m; timber members: {counts[storey]}."
        yield from ("", *_remark(remark))
        if counts[storey]:
            yield from (f"# [[{key}]]", f"# storey = {_value(storey)}", "# dead_kPa = 1.0")


def _corners(groups: Mapping[str, list[Joint]]) -> Lines:
    fields = CornerDeclaration.model_fields
    yield from ("", *_remark(f"Frame corners. {CornerDeclaration.__doc__}"))
    yield from _remark(f"The keys are {', '.join(name for name in fields if name not in Selection.model_fields)}.")
    if not groups:
        yield from _remark("No frame corner was found in this model.")
    for group, joints in groups.items():
        first = joints[0]
        measured = vars(first.geometry)["connection"]
        connection = Connection(**{"type": "I"} | {key: value for key, value in measured.items() if value is not None})
        missing = connection.missing() if measured.get("type") else ["type", *connection.missing()]
        state = (
            "The values below are EXAMPLES: enter the real ones." if missing else "The model shows all that is needed."
        )
        what = f"{len(joints)} corner{'s' * (len(joints) != 1)} like {first.supported.label} on {first.host.label}."
        yield from ("", *_remark(f"{what} {state}"), "# [[corners]]", f"# group = {_value(group)}")
        for name in missing:
            yield from _setting(name, fields[name])


def _connectors(joints: list[Joint]) -> Lines:
    fields = ConnectorDeclaration.model_fields
    yield from ("", *_remark(f"Connectors. {ConnectorDeclaration.__doc__}"))
    yield from _remark(f"The keys are {', '.join(name for name in fields if name not in Selection.model_fields)}.")
    yield from _remark(
        "The values below are EXAMPLES: enter the maker's, and delete each direction that it does not declare. The "
        "report's questions give the forces that each type must resist."
    )
    by_type: dict[str, dict[Joint, Fitting]] = {}
    for joint in joints:
        for fitting in joint.fittings:
            if not fitting.wooden:
                by_type.setdefault(fitting.type_name, {})[joint] = fitting
    tables = [
        (f"{len(found)} joint{'s' * (len(found) != 1)} with this hardware.", "hardware", name, next(iter(found)))
        for name, found in sorted(by_type.items(), key=lambda item: (-len(item[1]), item[0]))
    ]
    bare = [joint for joint in joints if not joint.fittings and isinstance(joint.geometry, JunctionGeometry)]
    names = Counter(joint.supported.type_name or joint.supported.name for joint in bare)
    name = min(filter(None, names), key=lambda name: (-names[name], name), default="Joist*")
    example = next((joint for joint in bare if name in (joint.supported.type_name, joint.supported.name)), None)
    for what, key, value, one in [
        *tables,
        ("Where the model shows no hardware, select the member.", "name", name, example),
    ]:
        like = f" One is {one.supported.label} on {one.host.label}." if one else ""
        yield from _connector(what + like, {key: value})


def _anchors(held: Sequence[HeldEnd]) -> Lines:
    groups: dict[_Keys, list[HeldEnd]] = {}
    for end in held:
        member, on, fittings = end
        bare = ("name", member.type_name or member.name or "*"), ("host", on.type_name or on.ifc_class)
        shown: list[_Keys] = [(("hardware", name),) for name in {one.type_name for one in fittings}]
        for keys in shown or [bare]:
            groups.setdefault(keys, []).append(end)
    for keys, ends in sorted(groups.items(), key=lambda item: (-len(item[1]), item[0]))[:_MOST_ANCHORS]:
        member, on, _ = ends[0]
        what = (
            f"{len(ends)} end{'s' * (len(ends) != 1)} at a support, like {member.label} on {on.name or on.ifc_class}."
        )
        yield from _connector(
            f"{what} It needs a table if it has no seat, or must be held down or sideways.", dict(keys)
        )


def _connector(remark: str, keys: Mapping[str, str]) -> Lines:
    fields = ConnectorDeclaration.model_fields
    yield from ("", *_remark(remark), "# [[connectors]]", *(f"# {key} = {_value(text)}" for key, text in keys.items()))
    yield from (f"# {way}_kN = {_value(next(iter(fields[f'{way}_kN'].examples or ())))}" for way in DIRECTIONS)
