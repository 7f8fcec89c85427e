"""A member as its blank and the cuts that the model makes in it."""

from dataclasses import dataclass, replace

import numpy as np
from manifold3d import Manifold, ManifoldError

from bimjoint.fab.blank import Blank, blank_of
from bimjoint.fab.features import Machining
from bimjoint.fab.recognition import recognise
from bimjoint.geometry.solids import to_solid
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.model.building import Member


class PartError(Exception):
    """A part cannot be made. The message completes "... is not made: "."""


@dataclass(frozen=True, eq=False)
class CutBlank:
    """In part coordinates."""

    frame: Frame
    """Those coordinates, in the member's."""
    mesh: Mesh
    body: Manifold
    machining: Machining
    """Its own copy, which may be added to."""


class CutFinder:
    """Members with the same body are searched for cuts once."""

    def __init__(self) -> None:
        self._known: dict[tuple[Blank, bytes, bytes], Machining] = {}

    def stock(self, member: Member) -> CutBlank:
        blank, frame = blank_of(member)
        mesh = Mesh(frame.to_local(member.mesh.vertices), member.mesh.triangles)
        body = _closed_body(mesh)
        key = blank, (mesh.vertices.round(3) + 0.0).tobytes(), np.asarray(mesh.triangles).tobytes()
        if key not in self._known:
            self._known[key] = recognise(blank, body)
        shared = self._known[key]
        return CutBlank(frame, mesh, body, replace(shared, recesses=list(shared.recesses), holes=list(shared.holes)))


def _closed_body(mesh: Mesh) -> Manifold:
    try:
        body = to_solid(mesh)
    except ManifoldError as error:
        raise PartError("its body is not a closed solid") from error
    if body.volume() <= 0:
        raise PartError("its body encloses no wood")
    return body
