"""What a run was given, in the words that the printed views share."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from bimjoint.model.run import Run
from bimjoint.units import Units
from bimjoint.units.keys import split_key


def title_block(run: Run) -> list[tuple[str, str]]:
    """An entry that the project file does not give is left empty, for a pen."""
    issue, results = run.issue, run.results
    return [
        *(("Job", issue.job), ("Author", issue.author), ("Checker", issue.checker), ("Revision", issue.revision)),
        *(("Date", issue.date), ("Model", results.model)),
        *(("SHA-256", file.sha256) for file in issue.files[:1]),
        *(("Rules", results.rules), ("Program", f"bimjoint {results.version}")),
    ]


def given_files(run: Run) -> list[tuple[str, str]]:
    return [(file.role, f"{file.name}\nSHA-256 {file.sha256}") for file in run.issue.files]


def given_settings(run: Run, units: Units) -> Iterator[tuple[str, str]]:
    """A line for each table of the project file, with the command's options in it. GlobalIds give way to names."""
    names = {one.on: one.on_name for one in run.results.supports if one.on_name}
    names |= {member.guid: member.name for member in run.results.members if member.name}
    shared = Counter(names.values())

    def readable(key: str, value: Any) -> tuple[str, Any]:
        given = value if isinstance(value, list) else [value]
        if key not in ("guid", "host") or not all(guid in names for guid in given):
            return key, value
        # A name that others have too would not say which is meant.
        counts = Counter(names[guid] for guid in given)
        told = (names[guid] + f" ({guid})" * (counts[names[guid]] < shared[names[guid]]) for guid in given)
        return key.replace("guid", "members"), [f"{n} × " * (n > 1) + name for name, n in Counter(told).items()]

    def lines(path: str, table: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        inner = {
            key: [value] if isinstance(value, dict) else value for key, value in table.items() if _is_tables(value)
        }
        plain = dict(readable(key, value) for key, value in table.items() if key not in inner)
        # The keys of [materials] are the model's own names.
        pairs = plain.items() if path == "materials" else (named_value(*item, units, 3) for item in plain.items())
        if plain:
            yield path.replace("_", " ").capitalize() or "General", "; ".join(f"{name}: {text}" for name, text in pairs)
        for key, tables in inner.items():
            for one in tables:
                yield from lines(f"{path} {key}".strip(), one)

    return lines("", run.issue.settings)


def named_value(key: str, value: Any, units: Units, decimals: int = 1) -> tuple[str, str]:
    """A key whose end is its unit, such as `seat_length_mm`, and its value."""
    stem, unit = split_key(key) or (key.removesuffix("_deg"), "°" * key.endswith("_deg"))
    name = stem.replace("_", " ").strip() or "load"

    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list | tuple):
            return ", ".join(map(text, value))
        if not isinstance(value, int | float):
            return "none" if value is None else str(value)
        if units.label(unit) != unit:
            return units.length(value) if unit == "mm" else units.quantity(value, unit)
        return f"{round(value, decimals if unit else 3) + 0.0:.10g} {unit}".strip().replace(" °", "°")

    return name, text(value)


def _is_tables(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))
