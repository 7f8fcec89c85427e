"""Reading the TOML files of rules, with mistakes named in one line."""

import codecs
import difflib
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

FORMAT = 1
_MAX_BYTES = 5_000_000

Model = TypeVar("Model", bound=BaseModel)


class Table(BaseModel):
    """An unknown key is an error, so that a misspelt value is never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def read_rules(path: Path) -> dict[str, Any]:
    """The file's data without its `format` key, which must be the one that this version reads."""
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(raw) > _MAX_BYTES:
        raise ValueError(f"{path.name} is larger than the limit of {_MAX_BYTES // 10**6} MB.")
    try:
        data = tomllib.loads(_decode(raw).replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"{path.name} is not valid TOML: {error}.") from error
    if (found := data.pop("format", FORMAT)) != FORMAT:
        raise ValueError(f"{path.name} has format {found!r}; this version of bimjoint reads format {FORMAT}.")
    return data


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, table by table."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both_tables else value
    return result


def validated(model: type[Model], data: object, place: str) -> Model:
    """`place` opens the message, as in "my-pack.toml: " or "my-pack.toml: grades.Oak."."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise ValueError(place + explain(error, model)) from error


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """The first mistake as "key: what is wrong"."""
    # A misspelt key also leaves the right one missing, and is the more useful of the two to hear of.
    first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
    steps = [str(step) for step in first["loc"]]
    if first["type"] == "extra_forbidden":
        problem = "unknown key. " + advice(steps[-1], _keys_at(model, steps[:-1]))
    elif first["type"] == "missing":
        problem = "this value is required."
    elif first["type"] == "value_error":
        problem = first["msg"].removeprefix("Value error, ")
    else:
        problem = f"{first['msg'].replace('Input should', 'it should')}, not {first['input']!r:.60}."
    return f"{'.'.join(steps)}: {problem}" if steps else problem


def advice(written: str, valid: Iterable[str]) -> str:
    by_folded = {name.casefold(): name for name in valid}
    close = difflib.get_close_matches(written.casefold(), by_folded, n=1)
    return f"Did you mean {by_folded[close[0]]}?" if close else f"The choices are {', '.join(by_folded.values())}."


def _keys_at(model: type[BaseModel], steps: list[str]) -> list[str]:
    for step in steps:
        if step in model.model_fields:
            annotation = model.model_fields[step].annotation
            options = (annotation, *get_args(annotation))
            model = next((o for o in options if isinstance(o, type) and hasattr(o, "model_fields")), model)
    return list(model.model_fields)
