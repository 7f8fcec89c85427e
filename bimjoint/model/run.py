"""A finished check."""

from collections.abc import Callable
from dataclasses import dataclass, field

from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.results import Results
from bimjoint.model.span import Diagrams

Progress = Callable[[str, float], None]
"""Called with the stage's name and the share of the whole run that is done, 0 to 1."""


@dataclass(eq=False)
class Run:
    """The results, and the geometry behind them. `joints` is in the order of `results.joints`."""

    results: Results
    building: Building
    joints: list[Joint]
    forces: Forces
    diagrams: dict[str, Diagrams] = field(default_factory=dict)
    """By member key."""
