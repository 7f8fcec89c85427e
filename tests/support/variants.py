"""The same building as another export would give it: renumbered, reordered, turned and mirrored."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bimjoint.geometry.space import Frame, Mesh
from bimjoint.model.building import Building

_MIRROR = np.diag([1.0, -1.0, 1.0])


@dataclass
class Variant:
    building: Building
    original_keys: dict
    """The key that each member had, by its new key."""
    matrix: np.ndarray
    """A point of the original is at `matrix @ point`."""

    def pair(self, joint):
        """The original keys of a joint's host and supported member."""
        return self.original_keys[joint.host.key], self.original_keys[joint.supported.key]


def variant(building, seed=0, *, renumber=True, turn_deg=None, mirror=None, reframe=True):
    """The turn about z and the mirroring are drawn from the seed unless they are given. The original is not changed.

    `renumber` gives new GlobalIds and a new order. `reframe` draws what the reader takes from the compass: which end
    of a lying member is its start, and which way a plumb one faces. So `start` and `end` may swap.
    """
    rng = np.random.default_rng(seed)
    turn = rng.uniform(0, 2 * math.pi) if turn_deg is None else math.radians(turn_deg)
    mirror = bool(rng.integers(2)) if mirror is None else mirror
    cos, sin = math.cos(turn), math.sin(turn)
    matrix = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ (_MIRROR if mirror else np.eye(3))
    guids, keys = {}, {}

    def guid(old):
        return guids.setdefault(old, rng.bytes(11).hex()) if renumber else old

    def ordered(items):
        return [items[index] for index in rng.permutation(len(items))] if renumber else items

    def member(old):
        new_guid = guid(old.guid)
        key = new_guid + old.key.removeprefix(old.guid)
        keys[key] = old.key
        flip = _MIRROR if mirror else np.eye(3)
        frame = Frame(matrix @ old.frame.origin, flip @ old.frame.axes @ matrix.T)
        new = replace(old, key=key, guid=new_guid, frame=frame, mesh=_mapped(old.mesh, flip), notes=list(old.notes))
        return _reframed(new, rng) if reframe else new

    def element(old):
        return replace(old, guid=guid(old.guid), mesh=_mapped(old.mesh, matrix))

    changed = replace(
        building,
        members=ordered(list(map(member, building.members))),
        unread=ordered(list(map(member, building.unread))),
        hardware=ordered(list(map(element, building.hardware))),
        structure=ordered(list(map(element, building.structure))),
        skipped=[replace(old, guid=guid(old.guid)) for old in building.skipped],
        warnings=list(building.warnings),
    )
    return Variant(changed, keys, matrix)


def _mapped(mesh, matrix):
    return Mesh(
        mesh.vertices @ matrix.T, mesh.triangles if np.linalg.det(matrix) > 0 else mesh.triangles[:, ::-1].copy()
    )


def _reframed(member, rng):
    turn, start = np.eye(3), np.zeros(3)
    if abs(member.axis[2]) > 0.9995 and abs(member.frame.axes[2, 2]) < 0.01:
        square = abs(member.width_mm - member.depth_mm) < 0.01
        quarter = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
        turn = np.linalg.matrix_power(quarter, int(rng.integers(4)) * (1 if square else 2))
    elif not member.upright and rng.integers(2):
        turn, start = np.diag([-1.0, -1.0, 1.0]), np.array([member.length_mm, 0.0, 0.0])
    frame = Frame(member.frame.to_project(start), turn @ member.frame.axes)
    return replace(member, frame=frame, mesh=Mesh((member.mesh.vertices - start) @ turn.T, member.mesh.triangles))
