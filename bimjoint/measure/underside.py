"""How far a member's underside is cut back where it bears."""

from typing import NamedTuple

from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.footprint import Footprint
from bimjoint.measure.patch_side import patch_side
from bimjoint.measure.wood import Wood

_TAPER = 0.1  # a face that falls more gently than this is no notch


class UndersideNotch(NamedTuple):
    depth_mm: float
    """Of the member beside the notch."""
    end_distance_mm: float
    notch_mm: float = 0.0
    distance_mm: float = 0.0
    """From the middle of the contact to the notch's corner."""


def underside_notch(wood: Wood, contact: Footprint) -> UndersideNotch:
    member, patch = wood.member, contact.patch
    side = patch_side(contact.body, patch, -1.0)
    normal, middle = member.frame.axes @ patch.frame.axes[2], member.frame.to_local(patch.frame.origin)
    depth, notch = side.depth_mm, side.notch_mm
    if not notch and not wood.plain and side.angle_deg > 89.5:
        depth, notch = _far_step(wood, float(middle[0]), float(middle[2])) or (depth, notch)
    if not notch:
        return UndersideNotch(depth, side.end_distance_mm)
    vertices = member.mesh.vertices - middle
    along = vertices[vertices @ normal < -FLUSH_MM, 0]
    corners = [float(one.min()) for one in (along[along > 0], -along[along < 0]) if len(one)]
    return UndersideNotch(depth, side.end_distance_mm, notch, max([contact.length_mm / 2, *corners]))


def _far_step(wood: Wood, station: float, level: float) -> tuple[float, float] | None:
    """The depth and the notch, where the underside drops towards the span more than two depths from the contact."""
    inwards = 1 if station < sum(wood.ends) / 2 else -1
    stations = wood.stations(*sorted((station, sum(wood.ends) / 2)))[::inwards]
    flat_until = station
    for x in stations:
        bounds = wood.section(x).bounds
        drop = level - bounds.bottom
        if drop < FLUSH_MM:
            flat_until = x
        elif drop > _TAPER * abs(x - flat_until):
            deepest = min((wood.section(at).bounds for at in stations), key=lambda one: one.bottom)
            return deepest.top - deepest.bottom, level - deepest.bottom
    return None
