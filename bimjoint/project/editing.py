"""Changing a project file's text. Its comments, its order and its spelling stay as they are."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from contextlib import suppress
from typing import Any, get_origin

import tomlkit
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError
from tomlkit.exceptions import TOMLKitError

from bimjoint.errors import InputError
from bimjoint.project.file import fold, mended
from bimjoint.project.forms import MATERIALS, as_text, as_toml, table_types
from bimjoint.project.schema import plain_types
from bimjoint.text import advice
from bimjoint.units.keys import twin_of

_GONE = "removed-here"
_LONG_LIST = 4


class Edit(BaseModel):
    """One change to one table."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)

    table: str = ""
    """Such as `loads` or `loads.area`. Empty for the top level."""
    index: int | None = Field(None, ge=0)
    """Which of a repeated table, from 0. Without it, one is added."""
    values: dict[str, bool | int | float | str | list[Any] | None] = {}
    """Text is read as the key's type needs. Null or empty text removes the key."""
    remove: bool = False
    """Remove the repeated table at `index`."""

    @property
    def summary(self) -> str:
        keys = [key for key, value in self.values.items() if value not in (None, "")] or list(self.values)
        return f"{'remove one of ' * self.remove}{self.table or 'project'}{': ' * bool(keys)}{', '.join(keys)}"[:120]


def edited(text: str, edit: Edit) -> str:
    """The result is valid TOML that differs by the edit alone. Whether its values are valid is for its reader."""
    if edit.table not in table_types():
        raise InputError(f"{edit.table[:60]}: unknown table. {advice(edit.table[:60], filter(None, table_types()))}")
    if (edit.index is not None and not table_types()[edit.table].repeated) or (edit.remove and edit.index is None):
        raise InputError("Only a repeated table has an index, and only by that can one be removed.")
    text = mended(text).rstrip("\n") + "\n"
    if table_types()[edit.table].repeated:  # [corners] is read as [[corners]]
        text = re.sub(rf"(?mi)^([ \t]*)(\[[ \t]*{re.escape(edit.table)}[ \t]*\])", r"\1[\2]", text)
    try:
        edit = edit.model_copy(update={"values": dict(_typed_values(edit))})
        wanted = tomllib.loads(text)
        _apply(wanted, edit)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This change cannot be made: {error}") from error
    # The tidy ways depend on how the file is laid out, so each is read back.
    ways: list[Callable[[str, Edit], str]] = [_by_lines, _keeping_remarks, _by_document]
    for way in ways:
        with suppress(ValueError, TOMLKitError):
            if _pruned(tomllib.loads(changed := way(text, edit))) == _pruned(wanted):
                changed.encode()  # a lone surrogate could not be stored
                return changed
    raise InputError(f"This change cannot be written into the project file's {edit.table or 'top level'}.")


def written_values(text: str) -> dict[str, list[dict[str, str]]]:
    """What the file sets in each table, by the keys' own names, as it would be typed."""
    data, found = tomllib.loads(mended(text)), {}
    for path, table in table_types().items():
        node: Any = data
        for name in filter(None, path.split(".")):
            node = node.get(_spelling(node, name), {})
        tables = node if isinstance(node, list) else [node] * bool(node or not table.repeated)
        found[path] = [dict(_typed_out(one, path)) for one in tables]
    return found


def _typed_out(table: dict[str, Any], path: str) -> Iterator[tuple[str, str]]:
    for written, value in table.items():
        if path == MATERIALS:
            yield written, as_text(value)
        elif known := _known(written, table_types()[path].fields):
            key, unit = known
            if unit and isinstance(value, list):
                value = _with_unit(value, unit)
            yield key, f"{as_text(value)} {unit}" if unit and isinstance(value, int | float) else as_text(value)


def _with_unit(value: Any, unit: str) -> Any:
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    return value if isinstance(value, str) else f"{as_text(value)} {unit}"


def _known(written: str, fields: Mapping[str, Any]) -> tuple[str, str] | None:
    """The key that is meant, and the unit if the spelling names another."""
    return next(((key, "") for key in fields if fold(key) == fold(written)), None) or twin_of(fold(written), fields)


def _spelling(table: Mapping[str, Any], name: str) -> str:
    return next((written for written in table if fold(written) == name), name)


def _typed_values(edit: Edit) -> Iterator[tuple[str, Any]]:
    fields = table_types()[edit.table].fields
    for key, value in edit.values.items():
        if edit.table != MATERIALS and key not in fields:
            raise InputError(f"{edit.table}.{key[:60]}: unknown key. {advice(key[:60], fields)}".lstrip("."))
        if isinstance(value, str):
            value = value.strip() or None
        as_typed = edit.table == MATERIALS or not isinstance(value, str)
        yield key, value if as_typed else _typed(str(value), fields[key].annotation)


def _typed(text: str, annotation: Any) -> Any:
    """The first reading that the key takes. Failing that, the likeliest, for the file's reader to convert or refuse."""
    options = plain_types(annotation)
    listed = str not in options and any(get_origin(option) in (list, tuple) for option in options)
    if float in options and re.fullmatch(r"\d+,\d{1,2}", text):  # it cannot be a thousands separator
        text = text.replace(",", ".")
    if any(get_origin(option) is dict for option in options) and (table := _parsed(f"{{{text}}}")):
        return table[0]
    direct, *nested = (_parsed(form.format(text)) for form in ("{}", "[{}]", "[[{}]]"))
    words = [[word.strip() for word in text.split(",")]] * listed
    for reading in (*direct, *(nested[0] + nested[1]) * listed, text, *words):
        with suppress(ValidationError):
            TypeAdapter(annotation).validate_python(reading)
            return reading
    return (*direct, *words, text)[0]


def _parsed(text: str) -> list[Any]:
    try:
        return [tomllib.loads(f"v = {text}")["v"]] if "\n" not in text else []
    except ValueError:
        return []


def _apply(root: MutableMapping[str, Any], edit: Edit) -> None:
    """To plain data, or to a document."""
    table: Any = root
    repeated, names = table_types()[edit.table].repeated, edit.table.split(".") if edit.table else []
    for name in names[: len(names) - repeated]:
        if (name := _spelling(table, name)) not in table:
            table[name] = {}
        table = table[name]
    if repeated:
        name = _spelling(table, names[-1])
        if isinstance(table.get(name), Mapping):
            table[name] = [dict(table.pop(name))]
        if edit.index is None:
            new = {key: value for key, value in edit.values.items() if value is not None}
            table[name].append(new) if name in table else table.update({name: [new]})
            return
        if edit.index >= len(table.get(name, ())):
            raise InputError(f"The project file has no [[{edit.table}]] number {edit.index + 1}.")
        if edit.remove:
            del table[name][edit.index]
            return
        table = table[name][edit.index]
    for key, value in edit.values.items():
        spellings = _spellings(table, key, edit.table)
        for written in spellings:
            if value is None or fold(written) != fold(key):
                del table[written]
        if value is not None:
            table[next((written for written in spellings if fold(written) == fold(key)), key)] = value


def _spellings(table: Mapping[str, Any], key: str, path: str) -> list[str]:
    if path == MATERIALS:
        return [key] * (key in table)
    return [written for written in table if (_known(written, table_types()[path].fields) or ("",))[0] == key]


def _by_document(text: str, edit: Edit) -> str:
    document = tomlkit.parse(text)
    _apply(document, edit)
    return document.as_string()


def _by_lines(text: str, edit: Edit) -> str:
    """A new table goes at the end, and a new key under its heading, where no example in a comment can claim it."""
    given = {key: value for key, value in edit.values.items() if value is not None}
    if not edit.table or edit.index is not None:
        return text
    if table_types()[edit.table].repeated:
        return f"{text}\n[[{edit.table}]]\n{_lines(given)}"
    heading = rf"(?mi)^[ \t]*\[[ \t]*{re.escape(edit.table)}[ \t]*\].*\n"
    if not re.search(heading, text):
        return f"{text}\n[{edit.table}]\n{_lines(given)}" if given else text
    present = written_values(text)[edit.table][0]
    new = {key: value for key, value in given.items() if key not in present and edit.table != MATERIALS}
    rest = edit.model_copy(update={"values": {key: value for key, value in edit.values.items() if key not in new}})
    return re.sub(heading, lambda found: found[0] + _lines(new), _by_document(text, rest), count=1)


def _keeping_remarks(text: str, edit: Edit) -> str:
    """A document would remove a table with the comments after it, which are mostly about the next."""
    if not edit.remove:
        return text
    document = tomlkit.parse(text)
    tables: Any = document
    for name in edit.table.split("."):
        tables = tables[_spelling(tables, name)]
    if not isinstance(tables, list):
        return text
    for key in list(table := tables[edit.index or 0]):
        del table[key]
    table[_GONE] = 0
    return re.sub(
        rf"(?m)(?:^\n)?^[ \t]*\[\[.*\n((?:[ \t]*(?:#.*)?\n)*)[ \t]*{_GONE} = 0\n", r"\1", document.as_string()
    )


def _lines(values: dict[str, Any]) -> str:
    lines = []
    for key, value in values.items():
        written = as_toml(value)
        if isinstance(value, list) and len(value) > _LONG_LIST and all(isinstance(one, str) for one in value):
            items = [tomlkit.string(one).as_string() for one in value]
            rows = (", ".join(items[first : first + _LONG_LIST]) for first in range(0, len(items), _LONG_LIST))
            written = "[\n" + "".join(f"  {row},\n" for row in rows) + "]"
        lines.append(f"{tomlkit.key(key).as_string()} = {written}\n")
    return "".join(lines)


def _pruned(data: Any) -> Any:
    """Without empty tables, which say nothing."""
    if not isinstance(data, dict):
        return data
    return {key: kept for key, value in data.items() if (kept := _pruned(value)) not in ({}, [])}
