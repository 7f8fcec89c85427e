"""Results of another program's analysis, as an IFC file holds them."""

from dataclasses import dataclass, field
from typing import Literal

from bimjoint.geometry.space import Array

Action = Literal["dead", "live", "snow", "wind"]


@dataclass(frozen=True, eq=False)
class AnalysisMember:
    name: str
    ends_mm: Array
    """(2, 3), in project coordinates."""
    axes: Array
    """Its own x, y and z, as rows."""
    model_axes: Array
    """The analysis model's x, y and z, as rows."""
    guid: str | None
    """Of the physical element that the file assigns it to."""


@dataclass(frozen=True, eq=False)
class EndForces:
    member: AnalysisMember
    values: Array
    """(2, 6): force in kN and moment in kNm at each end, with the file's own signs and axes."""
    local: bool
    """What the file says of those axes."""


@dataclass(eq=False)
class ResultSet:
    name: str
    kind: Literal["ultimate", "service", "case", "unknown"]
    actions: set[Action | None]
    """What a case is, or what a combination is made of; None for a case that the file does not explain."""
    forces: list[EndForces] = field(default_factory=list)


@dataclass(eq=False)
class ImportedAnalysis:
    results: list[ResultSet] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    loaded_nodes_mm: list[Array] = field(default_factory=list)
    """Where a point load acts on a node, and so on no member."""
