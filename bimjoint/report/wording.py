"""The results with their sentences in the run's units. Their numbers stay metric, for each view to convert."""

from copy import copy
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel

from bimjoint.calc.result import Check
from bimjoint.model.results import Results
from bimjoint.project.advice import advised
from bimjoint.reasons import Reason
from bimjoint.units import Units

Part = TypeVar("Part", bound=BaseModel)

# The fields that hold our own words. The rest hold names, ids and codes.
_SENTENCES = frozenset(
    (
        *("assumptions", "warnings", "not_applied", "combinations", "notes", "reasons", "reason", "remedy"),
        *("summary", "text", "fix", "title", "label", "source", "reading"),
    )
)


def worded(results: Results) -> Results:
    """A copy, unless the run is metric."""
    return worded_in(results.shown, results)


def worded_in(units: Units, results: Part) -> Part:
    if not units.imperial:
        return results
    said = cache(lambda text: advised(units.sentence(text), units))
    noted = cache(lambda note, substituted: advised(units.note(note, substituted), units))

    def walk(value: Any, name: str) -> Any:
        if isinstance(value, str):
            return _like(value, said(value)) if name in _SENTENCES else value
        if isinstance(value, list):
            return [walk(item, name) for item in value]
        if isinstance(value, dict):
            return {key: walk(item, key) for key, item in value.items()}
        if not isinstance(value, BaseModel):
            return value
        fields = walk(vars(value), "")
        if isinstance(value, Check):
            fields |= {"note": noted(value.note, value.substituted), "substituted": units.formula(value.substituted)}
        copied = copy(value)
        vars(copied).update(fields)
        return copied

    converted: Part = walk(results, "")
    return converted


def _like(original: str, sentence: str) -> str:
    """A reason keeps its cause, by which the views group joints."""
    if not isinstance(original, Reason):
        return sentence
    return original.cause(sentence, subjects=original.subjects, follows=original.follows, topic=original.topic)
