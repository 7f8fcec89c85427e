"""A joint's geometry and screws as the calculators take them."""

from typing import Any

from bimjoint.kinds.cracks import bearing_notch_distance, host_plane, notch_plane, screw_group
from bimjoint.assess.surroundings import Neighbours, Surroundings
from bimjoint.calc.inputs import BearingSide
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM
from bimjoint.model.building import Member
from bimjoint.model.geometry import BearingGeometry, TenonGeometry
from bimjoint.model.joint import Joint, Screw

Fields = dict[str, Any]


def seat_fields(joint: Joint, neighbours: Neighbours) -> Fields:
    # The calculators name their measurements as the geometry does.
    fields = {**vars(joint.geometry), "other_cuts_mm": neighbours.cuts}
    if isinstance(joint.geometry, TenonGeometry):
        del fields["shape"]
    return fields


def bearing_fields(joint: Joint, geometry: BearingGeometry, surroundings: Surroundings) -> Fields:
    notched = geometry.supported_notch_mm >= LEAST_NOTCH_MM
    return {
        "contact_area_mm2": geometry.contact_area_mm2,
        "tilt_deg": geometry.tilt_deg,
        "notch_distance_mm": bearing_notch_distance(joint) if notched else None,
        "host": BearingSide(
            width_mm=_other_side(joint.host, joint),
            depth_mm=geometry.host_depth_mm,
            length_mm=geometry.host_length_mm,
            angle_deg=geometry.host_angle_deg,
            end_distance_mm=geometry.host_end_distance_mm,
            clear_spacing_mm=surroundings.clear_mm(joint, on_host=True),
            notch_mm=geometry.host_notch_mm,
        ),
        "supported": BearingSide(
            width_mm=geometry.supported_width_mm,
            depth_mm=geometry.supported_depth_mm,
            length_mm=geometry.supported_length_mm,
            angle_deg=geometry.supported_angle_deg,
            end_distance_mm=geometry.supported_end_distance_mm,
            clear_spacing_mm=surroundings.clear_mm(joint, on_host=False),
            notch_mm=geometry.supported_notch_mm,
        ),
    }


def _other_side(member: Member, joint: Joint) -> float:
    """The side of the section that lies in the contact's plane."""
    assert joint.frame is not None
    _, across, up = abs(member.frame.axes @ joint.frame.axes[2]).tolist()
    return member.width_mm if up > across - 1e-3 else member.depth_mm


def screw_fields(joint: Joint, sharing: list[Joint]) -> Fields:
    """The seats in one section of a host have one crack between them, so their screws work together."""
    fields: Fields = {}
    if (own := _in_role(joint, "host")) and (plane := host_plane(joint)):
        fields["host_screws"] = screw_group(plane, own + [s for other in sharing for s in _in_role(other, "host")])
    if (own := _in_role(joint, "notch")) and (plane := notch_plane(joint)):
        fields["notch_screws"] = screw_group(plane, own)
    return {name: group for name, group in fields.items() if group}


def _in_role(joint: Joint, role: str) -> list[Screw]:
    return [screw for screw in joint.screws if screw.role == role]
