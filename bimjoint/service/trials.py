"""Other sizes for a joint that the model fixes. A trial is shown and forgotten: it changes no result."""

from typing import TYPE_CHECKING

from pydantic import BaseModel

from bimjoint.calc.result import Calculation, Check, Status
from bimjoint.errors import InputError
from bimjoint.kinds import kind_of
from bimjoint.model.joint import Joint
from bimjoint.project.forms import FormEntry, as_text, size_entry
from bimjoint.report.wording import worded_in
from bimjoint.units import Units, read_quantity
from bimjoint.units.keys import split_key

if TYPE_CHECKING:
    from bimjoint.evaluation import AssessedRun

_LARGEST = 1e7


class TriedSizes(BaseModel):
    changes: list[str]
    status: Status
    utilisation: float | None
    governing_check: str | None
    checks: list[Check]
    reasons: list[str]


def trial_entries(run: "AssessedRun", joint: Joint) -> list[FormEntry]:
    """Only the sizes that a check reads; others are measured again from the wood, and would seem not to matter."""
    kind, units, calculate = kind_of(joint), Units(run.results.units), run.assessor.calculate
    if joint.origin == "proposed" or not calculate(joint).checks:
        return []
    before = _figures(calculate(kind.with_sizes(joint, {})))
    return [
        size_entry(key, units).model_copy(update={"default": as_text(round(size, 1), _unit(key), units)})
        for key, size in kind.trial_sizes(joint).items()
        if _figures(calculate(kind.with_sizes(joint, {key: size + (1 if isinstance(size, int) else 5 + size / 5)})))
        != before
    ]


def try_sizes(run: "AssessedRun", joint: Joint, typed: dict[str, str | float]) -> TriedSizes:
    kind, shown = kind_of(joint), run.results.shown
    present, entries = kind.trial_sizes(joint), {entry.key: entry for entry in trial_entries(run, joint)}
    if unknown := typed.keys() - entries.keys():
        raise InputError(f"{min(unknown)[:60]} is not a size to try here. These are: {', '.join(entries) or 'none'}.")
    sizes = {key: _size(entries[key].label, value, _unit(key)) for key, value in typed.items()}
    trial = kind.with_sizes(joint, sizes)
    calculation = run.assessor.calculate(trial)
    changes = [
        f"{entries[key].label} {size:.10g} {_unit(key)} (now {round(present[key], 1):.10g})".replace("  ", " ")
        for key, size in sizes.items()
    ]
    changes += ["Without its screws"] * (len(trial.screws) < len(joint.screws))
    tried = TriedSizes(
        changes=list(map(shown.sentence, changes)),
        status=calculation.status,
        utilisation=calculation.utilisation,
        governing_check=calculation.governing.id if calculation.governing else None,
        checks=calculation.checks,
        reasons=[*calculation.failures, *calculation.not_checked],
    )
    return worded_in(shown, tried)


def _size(label: str, value: str | float, unit: str) -> float:
    try:
        size = read_quantity(str(value), unit) if unit else float(value)
    except ValueError as error:
        raise InputError(f"{label}: {str(value)[:40]!r} {error if unit else 'is not a number'}.") from error
    if not 0 <= size <= _LARGEST:
        raise InputError(f"{label} must be from 0 to {_LARGEST:.0f}.")
    return size


def _unit(key: str) -> str:
    return (split_key(key) or ("", ""))[1]


def _figures(calculation: Calculation) -> object:
    return [(check.id, check.demand, check.resistance) for check in calculation.checks]
