"""Our advice names the project file's keys in the user's units."""

import re
from functools import cache
from typing import Any, get_args

from bimjoint.project.schema import field_types, is_section
from bimjoint.project.settings import Project
from bimjoint.units import Units

_ADVICE = re.compile(r"\b(?:[Gg]ive|[Dd]eclare|[Rr]aise|The keys are|table \d+:).*|^\w+(?=: | is (?:not given|taken))")
_HOST_COLUMNS = ("host_shear_kN", "host_axial_kN", "host_moment_kNm")


def advised(sentence: str, units: Units) -> str:
    """Someone who has just read a force in pounds must not be told to enter it as `down_kN`."""

    def renamed(advice: re.Match[str]) -> str:
        return re.sub(r"\w+_\w+", lambda key: units.key(key[0]) if key[0] in _keys() else key[0], advice[0])

    return _ADVICE.sub(renamed, sentence)


@cache
def _keys() -> frozenset[str]:
    def within(annotation: Any) -> set[str]:
        fields = field_types(annotation) if is_section(annotation) else {}
        return set(fields).union(*map(within, (*fields.values(), *get_args(annotation))))

    return frozenset((*within(Project), *_HOST_COLUMNS))
