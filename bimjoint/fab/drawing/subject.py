"""A part as it is seen, worked out once for all its sheets."""

from dataclasses import dataclass
from functools import cached_property

from bimjoint.fab.drawing.edges import view_edges
from bimjoint.fab.drawing.marks import Mark, marks_of
from bimjoint.fab.drawing.title import Heading
from bimjoint.fab.labels import TimberLabel
from bimjoint.fab.part import Part
from bimjoint.geometry.space import Array


@dataclass(frozen=True, eq=False)
class Subject:
    part: Part
    heading: Heading
    labels: list[TimberLabel]

    @cached_property
    def marks(self) -> list[Mark]:
        return marks_of(self.part)

    @cached_property
    def edges(self) -> dict[int, tuple[Array, Array]]:
        """The visible and the hidden segments, by side. Drillings are drawn apart, as true circles."""
        return {side.number: view_edges(self.part.facets, side.frame) for side in self.part.blank.sides}
