"""A part as it is seen, worked out once for all its sheets."""

from dataclasses import dataclass
from functools import cached_property

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.drawing.edges import view_edges
from bimjoint.fab.drawing.marks import Mark, marks_of
from bimjoint.fab.facets import Facets
from bimjoint.fab.part import Part
from bimjoint.fab.solids import shaped_body
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array


@dataclass(frozen=True, eq=False)
class Subject:
    part: Part
    model_name: str

    @cached_property
    def facets(self) -> Facets:
        """The body without its drillings, which are drawn as true circles."""
        return Facets(to_mesh(shaped_body(self.part.machining)[0].simplify(TOLERANCE_MM / 2)), TOLERANCE_MM)

    @cached_property
    def marks(self) -> list[Mark]:
        return marks_of(self.part)

    @cached_property
    def edges(self) -> dict[int, tuple[Array, Array]]:
        """The visible and the hidden segments, by side."""
        return {side.number: view_edges(self.facets, side.frame) for side in self.part.blank.sides}
