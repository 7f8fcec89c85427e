"""Reading the project file."""

import re
import tomllib
import types
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bimjoint.errors import InputError
from bimjoint.project.schema import field_types, is_section, plain_types
from bimjoint.project.settings import Project
from bimjoint.text import Reading, nearest, one_line, read_bytes, readings
from bimjoint.units import IMPERIAL, SI, known_units, read_quantity
from bimjoint.units.keys import key_ending, split_key, twin_of
from bimjoint.units.reading import exactly

_TYPE_NAMES = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "string": "text in quotes",
    "path": "a path in quotes",
    "list": "a list in [brackets]",
    "tuple": "a list in [brackets]",
    "dict": "a table",
    "model": "a table",
}
_SYNTAX_HINTS = (
    (r"[“”„‘’]", "Use straight quotes"),
    (r"=\s*[-+]?\d+,\d", "Write numbers with a decimal point"),
    (r'"[^"]*\\', "Write paths with / or in 'single quotes'"),
    (r"=\s*[-+]?\d[\d. ]*[^\d\s.#,\]}]", 'Put a number and its unit in quotes, as "40 psf" or "12 ft 6 in"'),
    (r"""=\s*"\d[^"]*"[^"]*"|=\s*'\d+'[^']*'""", 'Write feet and inches as "12 ft 6 1/2 in"'),
    (r"=\s*[-+]?(\.\d|\d+\.\s*$)", "Write digits on both sides of the decimal point"),
    (r"=\s*[^\W\d]", "Put text in quotes"),
    (
        r"^\s*[^\s\"'=#\[][^\"'=]*?[^\w\s.\-=][^=]*=|^\s*\w+ +\w[^=]*=|^[^\"'=]*[^\x00-\x7f].*=",
        "Put the name in quotes",
    ),
)
# A string, a comment, or else one of the slips that can be put right without a guess.
_TOKEN = re.compile(
    r'''"""(?s:.*?)"""|\'\'\'(?s:.*?)\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*'''
    r"|(?P<truth>=[ \t]*(?i:true|false)\b)|(?P<space>[\xa0\u202f\u3000])"
)


def read_project(path: Path) -> Project:
    """Read a project file. Keys and choices may be in any letter case, and paths are relative to the file."""
    data, warning = _parse(readings(read_bytes(path, "project file"), path.name), path.name)
    try:
        data = _Tidier(path.parent).tidy(data, Project, "")
        project = Project.model_validate(data)
    except ValidationError as error:
        raise InputError(one_line(f"{path.name}: {_explain(error.errors(), data)}")) from error
    except InputError as error:
        raise InputError(one_line(f"{path.name}: {error}")) from error
    if project.rules.lower().endswith(".toml") or re.search(r"[/\\]", project.rules):
        project.rules = str(_beside(path.parent, project.rules))
    if not data:
        project.warnings.append(f"The project file {path.name} has no settings in it.")
    if warning:
        project.warnings.append(warning)
    return project


def _parse(candidates: list[Reading], name: str) -> tuple[dict[str, Any], str | None]:
    """The file's data, and a warning if it depends on a guess of the code page."""
    likeliest = candidates[0]
    data = _parse_toml(likeliest.text, name)
    for rival in candidates[1:]:
        if rival.oddities > likeliest.oddities:
            break
        for number, (line, other) in enumerate(zip(_code(likeliest.text), _code(rival.text), strict=False), 1):
            if line != other:
                return data, one_line(
                    f"{name} does not say which code page it is in. It was read as {likeliest.encoding}, so line "
                    f"{number} is `{line}`. Save it as UTF-8 to be sure that its names match the model's."
                )
    return data, None


def _code(text: str) -> list[str]:
    """The lines without their comments."""
    return [line.strip() for line in _TOKEN.sub(lambda m: "" if m[0][0] == "#" else m[0], text).split("\n")]


def mended(text: str) -> str:
    """Without the slips that can be put right without a guess."""
    return _TOKEN.sub(lambda token: " " if token["space"] else token[0].lower() if token["truth"] else token[0], text)


def _parse_toml(text: str, name: str) -> dict[str, Any]:
    text = mended(text)
    try:
        return tomllib.loads(text + "\n")  # without it, an error in the last line has no line number
    except RecursionError as error:
        raise InputError(f"{name}: lists or tables are nested too deeply.") from error
    except ValueError as error:
        place = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
        if not place:
            raise InputError(f"{name} is not valid TOML: {error}.") from error
        line = text.split("\n")[int(place[2]) - 1].strip()
        if place[1].startswith("Cannot"):
            cause = "This key or table is given twice"
        else:
            cause = next((hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line[:200])), place[1])
        raise InputError(one_line(f"{name}, line {place[2]}: cannot read `{line[:80]}`. {cause}.")) from error


def _beside(folder: Path, written: str) -> Path:
    return folder / written.replace("\\", "/")


def _homes(section: type[BaseModel], prefix: str = "") -> dict[str, str]:
    """The full key of each setting of the top level and of its plain tables, by its own name."""
    homes: dict[str, str] = {}
    for name, annotation in field_types(section).items():
        if is_section(annotation):
            homes |= _homes(annotation, f"{prefix}{name}.")
        homes[name] = prefix + name
    return homes


def fold(name: str) -> str:
    return re.sub(r"[\s\-]+", "_", name.strip()).casefold()


class _Tidier:
    """Walks the data beside the settings' types, to spell keys and choices as they do and to anchor paths."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def tidy(self, value: Any, annotation: Any, key: str) -> Any:
        options = plain_types(annotation)
        if isinstance(value, dict):
            return self._table(value, options, key)
        if isinstance(value, list):
            return self._list(value, options, key)
        if isinstance(value, str):
            return self._text(value, options, key)
        if isinstance(value, bool) and bool not in options and (float in options or int in options):
            raise InputError(f"{key}: expected a number, not {str(value).lower()}.")
        return value

    def _table(self, table: dict[str, Any], options: list[Any], key: str) -> Any:
        sections = [option for option in options if is_section(option)]
        if sections:
            fields = {name: annotation for section in sections for name, annotation in field_types(section).items()}
            return self._section(table, fields, key)
        for option in options:
            if get_origin(option) is dict:
                names, values = get_args(option)
                return {self.tidy(k, names, key): self.tidy(v, values, f"{key}.{k}") for k, v in table.items()}
            if get_origin(option) is list:  # [corners] written for [[corners]]
                return self._list([table], options, key)
        return table

    def _section(self, table: dict[str, Any], fields: dict[str, Any], key: str) -> dict[str, Any]:
        by_folded = {fold(name): name for name in fields}
        prefix = f"{key}." if key else ""
        tidied = {}
        for written, value in table.items():
            name = written if written in fields else by_folded.get(fold(written))
            name, given_in = (name, "") if name else twin_of(fold(written), fields) or (None, "")
            if name is None:
                raise InputError(f"{prefix}{written}: unknown key. {_advice(written, list(fields))}")
            if name in tidied:
                raise InputError(f"{prefix}{name} is given twice, in different spellings or units.")
            if (measured := split_key(name)) and not _is_choice(value, fields[name]):
                value = _measure(value, given_in, measured[1], prefix + written)
            tidied[name] = self.tidy(value, fields[name], prefix + name)
        return tidied

    def _list(self, items: list[Any], options: list[Any], key: str) -> list[Any]:
        item_type = next((get_args(option)[0] for option in options if get_origin(option) is list), None)
        if item_type is None:
            return items
        return [self.tidy(item, item_type, f"{key}[{number}]") for number, item in enumerate(items, 1)]

    def _text(self, text: str, options: list[Any], key: str) -> Any:
        if Path in options:
            return _beside(self.folder, text)
        choices = [choice for option in options if get_origin(option) is Literal for choice in get_args(option)]
        by_folded = {fold(str(choice)): choice for choice in choices}
        if fold(text) in by_folded:
            return by_folded[fold(text)]
        if choices and all(get_origin(option) is Literal or option is types.NoneType for option in options):
            close = nearest(text, map(str, choices))
            advice = f"Did you mean {close!r}? " if close else ""
            raise InputError(f"{key}: {text!r} is not valid. {advice}The choices are {', '.join(map(repr, choices))}.")
        return text


def _is_choice(value: Any, annotation: Any) -> bool:
    """A word, for a key that takes words as well as numbers."""
    takes_words = any(get_origin(option) is Literal for option in plain_types(annotation))
    return takes_words and isinstance(value, str) and not re.search(r"\d", value)


def _measure(value: Any, given_in: str, unit: str, key: str) -> Any:
    """In `unit`. A bare number is in `given_in`, where the key names another unit."""
    if isinstance(value, list):
        return [_measure(item, given_in, unit, key) for item in value]
    if isinstance(value, str):
        try:
            return read_quantity(value, unit, given_in)
        except ValueError as error:
            raise InputError(f"{key}: {value[:40]!r} {error}.") from error
    return exactly(value, given_in, unit) if given_in and type(value) in (int, float) and abs(value) < 1e300 else value


def in_metric_keys(data: dict[str, Any], section: type[BaseModel]) -> dict[str, Any]:
    """One flat table, with its quantities in the units that the section's keys name. The rest is left as it is."""
    fields, found = field_types(section), {}
    for written, value in data.items():
        name, given_in = (written, "") if written in fields else twin_of(fold(written), fields) or (written, "")
        if name in found:
            raise InputError(f"{name} is given twice, in different units.")
        measured = name in fields and split_key(name)
        found[name] = _measure(value, given_in, measured[1], written) if measured else value
    return found


def _advice(written: str, valid: list[str]) -> str:
    for stem, unit in filter(None, map(split_key, valid)):
        # To propose the metric key would put another unit on the same number.
        if stem and re.fullmatch(rf"{re.escape(stem.casefold())}?(?:(?<=_)[^_]+)?", fold(written)):
            examples = " or ".join(units.key(stem + key_ending(unit)) for units in (SI, IMPERIAL))
            return f"End it in its number's unit, as in {examples}. The units known are {known_units(unit, True)}."
    homes = _homes(Project)
    elsewhere = nearest(written, homes, cutoff=0.95)
    if elsewhere and not nearest(written, valid, cutoff=0.8):
        table = homes[elsewhere].rpartition(".")[0]
        return f"{elsewhere} belongs " + (f"under [{table}]." if table else "at the top, before the first [table].")
    close = nearest(written, valid) or next((name for name in valid if fold(written) in fold(name)), None)
    return f"Did you mean {close}?" if close else f"The keys here are {', '.join(valid)}."


def _explain(errors: list[ErrorDetails], data: Any) -> str:
    error = errors[0]
    key = _key(error, data)
    expected = _TYPE_NAMES.get(error["type"].split("_")[0])
    given = f", not {error['input']!r}"[:60] if not isinstance(error["input"], dict | list) else ""
    if error["type"] == "missing":
        problem = "this key is required"
    elif error["type"] == "extra_forbidden":
        problem = "this key does not apply here"
    elif error["type"] == "value_error":
        problem = error["msg"].removeprefix("Value error, ").rstrip(".")
    elif expected and error["type"].endswith(("_type", "_parsing", "_number", "_from_float")):
        problem = f"expected {expected}{given}"
    else:
        problem = re.sub(r"^Input should", "it should", error["msg"]) + given
    return (f"{key}: " if key else "") + problem + ("" if problem.endswith("?") else ".")


def _key(error: ErrorDetails, data: Any) -> str:
    """The error's place as the user wrote it, without the names that pydantic gives to the branches of a union."""
    key = ""
    for step in error["loc"]:
        if isinstance(data, list) and isinstance(step, int) and step < len(data):
            key, data = f"{key}[{step + 1}]", data[step]
        elif isinstance(data, dict) and (step in data or (error["type"] == "missing" and step == error["loc"][-1])):
            key, data = f"{key}.{step}", data.get(step)
    return key.lstrip(".")
