"""A finished check."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.results import Results
from bimjoint.model.span import Diagrams

Progress = Callable[[str, float], None]
"""Called with the stage's name and the share of the whole run that is done, 0 to 1."""


class InputFile(NamedTuple):
    role: str
    name: str
    sha256: str


@dataclass(frozen=True)
class Issue:
    """What tells one issue of a calculation from another. It is printed, and is no part of the results."""

    job: str = ""
    author: str = ""
    checker: str = ""
    revision: str = ""
    date: str = field(default_factory=lambda: date.today().isoformat())
    files: list[InputFile] = field(default_factory=list)
    """The model comes first."""
    settings: dict[str, Any] = field(default_factory=dict)
    """Those of the project that differ from the defaults."""


@dataclass(eq=False)
class Run:
    """The results, and the geometry behind them. `joints` is in the order of `results.joints`."""

    results: Results
    building: Building
    joints: list[Joint]
    forces: Forces
    diagrams: dict[str, Diagrams] = field(default_factory=dict)
    """By member key."""
    issue: Issue = field(default_factory=Issue)
