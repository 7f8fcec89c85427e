"""Volumes that stand for nothing solid: openings, and the envelopes around prefabricated walls and floors."""

from collections.abc import Sequence
from typing import Any

from manifold3d import Manifold

from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.solids import moved, to_solid
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.ifc.file.attributes import text
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.words import names_placeholder
from bimjoint.ifc.geometry.bars import Piece
from bimjoint.ifc.geometry.blank import FittedBlank
from bimjoint.ifc.reading.timber import Recognition
from bimjoint.model.building import Member

PLACEHOLDER = "It is an opening or an envelope, not a piece of the building."
PROXY = "IfcBuildingElementProxy"


def is_placeholder(element: Any, relations: Relations, verdict: Recognition, pieces: Sequence[Piece] = ()) -> bool:
    """By what the model calls it. A timber bar may be named after an opening, so there the shape decides."""
    key, is_proxy = element.id(), element.is_a(PROXY)
    if verdict.evidence == "mapping":
        return False
    if is_proxy and relations.predefined_type(element).startswith("PROVISIONFOR"):
        return True
    if verdict.evidence != "material" and any(names_placeholder(one.name) for one in relations.materials(key)):
        return True
    kind = relations.types.get(key)
    names = (element.get_argument(2), element.get_argument(4), kind and kind.get_argument(2))
    if not is_proxy or not any(names_placeholder(text(name)) for name in names):
        return False
    if verdict.substance == "timber":
        return not any(piece.is_slender_bar for piece in pieces)
    return verdict.evidence != "material"


def envelopes_among(candidates: Sequence[Any], shapes: Sequence[object]) -> set[int]:
    """The ids of the timber proxies that are no bars and have bars inside them. `shapes` has the timber's pieces."""
    read = [(element, pieces) for element, pieces in zip(candidates, shapes, strict=True) if isinstance(pieces, list)]
    bulky = [
        (element.id(), piece.blank)
        for element, pieces in read
        if element.is_a(PROXY) and not any(piece.is_slender_bar for piece in pieces)
        for piece in pieces
    ]
    if not bulky:
        return set()
    overlaps = Overlaps([piece.blank for _, pieces in read for piece in pieces if piece.is_slender_bar])
    return {key for key, blank in bulky if overlaps.is_enclosed_by(blank.frame, blank.mesh)}


class Overlaps:
    """Tells which members share their space with another body."""

    def __init__(self, members: Sequence[Member | FittedBlank]) -> None:
        self._members = members
        self._index = BoxIndex.around(member.frame.to_project(member.mesh.vertices) for member in members)

    def _near(self, frame: Frame, mesh: Mesh) -> list[Manifold]:
        points = frame.to_project(mesh.vertices)
        found = (self._members[at] for at in self._index.touching(points.min(axis=0), points.max(axis=0)))
        return [moved(to_solid(member.mesh), member.frame, frame) for member in found]

    def is_enclosed_by(self, frame: Frame, mesh: Mesh) -> bool:
        """Whether two or more members, each far smaller than the body, lie inside it."""
        body = to_solid(mesh)
        small = [solid for solid in self._near(frame, mesh) if solid.volume() < body.volume() / 3]
        return sum((solid ^ body).volume() > 0.8 * solid.volume() for solid in small) >= 2

    def fills(self, frame: Frame, mesh: Mesh) -> bool:
        """Whether members take up most of the body."""
        body = to_solid(mesh)
        return sum((solid ^ body).volume() for solid in self._near(frame, mesh)) > 0.5 * body.volume() > 0
