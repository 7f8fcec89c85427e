"""The kinds of joint."""

from bimjoint.model.geometry import BearingGeometry, SeatGeometry
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint


def restraint(joint: Joint) -> Restraint:
    geometry = joint.geometry
    if isinstance(geometry, BearingGeometry):
        return Restraint(seat_area_mm2=geometry.contact_area_mm2, checked=True)
    if isinstance(geometry, SeatGeometry) and joint.meeting == "seated":
        area = geometry.bearing_length_mm * geometry.bearing_width_mm
        return Restraint(seat_area_mm2=area or None, checked=area > 0)
    return Restraint(checked=joint.kind == "frame_corner")
