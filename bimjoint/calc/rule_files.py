"""Reading the TOML files of rules, with mistakes named in one line."""

import tomllib
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from bimjoint.text import advice, read_bytes, readings

FORMAT = 1
_MAX_BYTES = 5_000_000

Model = TypeVar("Model", bound=BaseModel)


class Table(BaseModel):
    """An unknown key is an error, so that a misspelt value is never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def read_rules(path: Path) -> dict[str, Any]:
    """The file's data without its `format` key, which must be the one that this version reads."""
    # A stray byte is mostly in a comment, and in a name it shows.
    text = readings(read_bytes(path, "rule pack", _MAX_BYTES), path.name, mend=True)[0].text
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"{path.name} is not valid TOML: {error}.") from error
    if (found := data.pop("format", FORMAT)) != FORMAT:
        raise ValueError(f"{path.name} has format {found!r}; this version of bimjoint reads format {FORMAT}.")
    return data


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, table by table."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        result[key] = merged(base[key], value) if both_tables else value
    return result


def setting(data: Any, key: str) -> Any:
    """The value of a dotted key, or None."""
    for step in key.split("."):
        data = data.get(step) if isinstance(data, dict) else None
    return data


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


def _keys_at(model: type[BaseModel], steps: list[str]) -> list[str]:
    for step in steps:
        if step in model.model_fields:
            annotation = model.model_fields[step].annotation
            options = (annotation, *get_args(annotation))
            model = next((o for o in options if isinstance(o, type) and hasattr(o, "model_fields")), model)
    return list(model.model_fields)
