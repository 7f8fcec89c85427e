"""The bars of each element, as work that other processes can share."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.geometry.bars import Piece, pieces_of
from bimjoint.ifc.geometry.bodies import Bodies
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable


class Shapes:
    def __init__(self, model: IfcModel, bodies: Bodies) -> None:
        self._model, self._bodies = model, bodies

    def __reduce__(self) -> tuple[Callable[[IfcModel, bool], "Shapes"], tuple[IfcModel, bool]]:
        return _anew, (self._model, self._bodies.careful)

    def of(self, element: Any) -> list[Piece]:
        plumb = True if element.is_a("IfcColumn") else False if element.is_a("IfcBeam") else None
        try:
            # A damaged shape makes numpy print warnings. It is refused by the checks on its result.
            with np.errstate(all="ignore"):
                body = self._bodies.solid(element)
                pieces = pieces_of(body, plumb)
        except MALFORMED as error:
            raise Unreadable("has an attribute that is missing or of the wrong kind") from error
        for piece in pieces:
            piece.notes += body.notes
        return pieces

    def of_number(self, entity_id: int | None) -> list[Piece] | Unreadable | None:
        try:
            return None if entity_id is None else self.of(self._model.file.by_id(entity_id))
        except Unreadable as error:
            return error


def _anew(model: IfcModel, careful: bool) -> Shapes:
    return Shapes(model, Bodies(model, Relations(model), careful))
