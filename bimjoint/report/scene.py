"""The members' shapes, packed for the report's 3D view."""

import numpy as np

from bimjoint.geometry.space import Array, Mesh, box_mesh
from bimjoint.model.building import Member

TRIANGLE_BUDGET = 200_000
"""Beyond this, members that nearly fill their blanks are drawn uncut, to keep the file small and the view quick."""


def centre_of(members: list[Member]) -> Array:
    """The view's origin: WebGL has single precision, which is 250 mm at map coordinates."""
    return np.median([member.frame.origin for member in members], axis=0).round() if members else np.zeros(3)


def over_budget(members: list[Member]) -> bool:
    return sum(len(member.mesh.triangles) for member in members) > TRIANGLE_BUDGET


def pack_meshes(members: list[Member], centre: Array) -> bytes:
    """Little-endian: each member's vertex and triangle count, all vertices, then all triangles with local indices."""
    if not members:
        return b""
    meshes = [_simplified(member) for member in members] if over_budget(members) else [m.mesh for m in members]
    counts = np.array([(len(mesh.vertices), len(mesh.triangles)) for mesh in meshes])
    vertices = np.concatenate([m.frame.to_project(mesh.vertices) for m, mesh in zip(members, meshes, strict=True)])
    # Sixteenths of a millimetre are exact in binary, so they compress.
    vertices = np.round((vertices - centre) * 16) / 16
    triangles = np.concatenate([mesh.triangles for mesh in meshes])
    return counts.astype("<u4").tobytes() + vertices.astype("<f4").tobytes() + triangles.astype("<u4").tobytes()


def _simplified(member: Member) -> Mesh:
    if len(member.mesh.triangles) <= 12:  # no more than a box has
        return member.mesh
    blank_mm3 = member.length_mm * member.width_mm * member.depth_mm
    return box_mesh(*member.blank) if member.mesh.volume_mm3 > 0.85 * blank_mm3 else member.mesh
