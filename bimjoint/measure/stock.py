"""The section from which a proposed end is made."""

import numpy as np

from bimjoint.geometry.space import Frame
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.body import Body, MemberSection
from bimjoint.model.building import End


def stock_at(body: Body, end: End, face: Frame) -> MemberSection:
    """The member's last whole section before both its own end faces and its host's face."""
    member = body.member
    outwards = 1.0 if end == "end" else -1.0
    normal = member.frame.axes @ face.axes[0]
    lean = (abs(normal[1]) * member.width_mm + abs(normal[2]) * member.depth_mm) / 2
    at_face = float((face.origin - member.frame.origin) @ face.axes[0] - lean) / normal[0]
    faces = body.faces
    tip = member.length_mm if end == "end" else 0.0
    from_tip = np.abs(faces.corners[:, :, 0] - tip)
    # An end face starts at the tip or at another end face; a wall of a pocket further along does not.
    closing = from_tip[(outwards * faces.normals[:, 0] > 0.3) & (from_tip.max(axis=1) < member.length_mm / 2)]
    setback = 0.0
    for nearest, furthest in sorted(zip(closing.min(axis=1).tolist(), closing.max(axis=1).tolist(), strict=True)):
        if nearest <= setback + FLUSH_MM:
            setback = max(setback, furthest)
    setback = max(setback, outwards * (tip - at_face))
    return body.section_at(tip - outwards * (setback + 2 * FLUSH_MM))


def is_shaped(body: Body, end: End, stock: MemberSection) -> bool:
    """Something other than plane cuts has been done to the end: a tenon, a notch, a slot."""
    if body.plain:
        return False
    outwards = 1.0 if end == "end" else -1.0
    piece = body.solid.trim_by_plane((outwards, 0.0, 0.0), outwards * stock.x - 30.0)
    return piece.hull().volume() - piece.volume() > max(2000.0, 0.01 * piece.volume())
