"""Members that meet with no seat and no flat bearing. None of these is calculated, and each says why."""

import numpy as np

from bimjoint.geometry.space import Array, cross
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM, PLUMB_RISE
from bimjoint.kinds.base import JointKind
from bimjoint.kinds.bearing import Bearing
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import Encounter
from bimjoint.model.building import Member
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Joint, Meeting, joint_id
from bimjoint.model.restraint import Restraint
from bimjoint.reasons import Cause, Reason, Symptom

_LEVEL_DEG = 10.0
_LEAST_SHARED_MM = 19.7

_CHECK_FIXING = "Declare what fixes them together in [[connectors]], or check it by other means."
UNCUT_END = Symptom(
    "uncut_end",
    "The end meets its host with no housing or tenon.",
    "Cut the joint in the model, ask for one in [[proposals.choose]], or declare its connector in [[connectors]].",
)
STRUT_END = Cause(
    "strut_end",
    "The end of a brace or strut. What stops it from sliding is not checked.",
    "Declare its connector in [[connectors]], or check its step or tenon by other means.",
)
SIDE_BY_SIDE = Cause(
    "side_by_side", "The members lie side by side; whatever fixes them together is not calculated.", _CHECK_FIXING
)
END_TO_END = Cause(
    "end_to_end",
    "The members meet end to end, as in a scarf, a splice, a corner lap or a mitre, which is not calculated.",
    _CHECK_FIXING,
)
CROSSING = Cause(
    "crossing",
    "The members cross side by side, or in a lap that stands on edge, which is not calculated.",
    _CHECK_FIXING,
)
CLASH = Cause(
    "clash", "The members pass through each other, and no joint is cut.", "Cut the joint in the model, or move one."
)
UNCUT_SEAT = Cause(
    "uncut_seat",
    "The members overlap and no seat is cut, so the bearing area is not known.",
    "Cut the seat in the model, or declare a connector that carries it in [[connectors]].",
)
GAP_AT_BEARING = Cause(
    "gap_at_bearing",
    "The members do not touch, so the bearing area is not known.",
    "Close the gap in the model, or raise clearance_mm in [detection].",
)
EDGE_CONTACT = Cause(
    "edge_contact",
    "The members touch only along an edge, so the bearing area is not known.",
    "Cut a seat in the model, so that they meet on a face.",
)
SKIPPED_MEMBER = Cause(
    "skipped_member",
    "One member was skipped, so the joint cannot be measured.",
    "Export that member as one closed solid; the list of skipped elements says what is wrong with it.",
)


class Junction(JointKind):
    """Whatever no other kind recognises, so it is the last in the registry."""

    name = "other"
    title = "Junction"
    geometry = JunctionGeometry

    def restraint(self, joint: Joint) -> Restraint:
        return Restraint(fastened=True)

    def recognise(self, met: Encounter) -> Joint | None:
        if met.strut:
            return _butt(met.strut, JunctionGeometry(angle_deg=met.angle_deg), STRUT_END())
        if met.patch:
            return _junction(met, None, 0.0, 0.0)
        gap_mm, overlap_mm = met.separation_mm
        end_on = met.stopping or (met.parallel and met.lines.shared_length_mm <= met.clearance_mm + NOISE_MM)
        if gap_mm > (met.max_gap_mm if end_on else met.clearance_mm) + 1e-3:
            return None
        return _junction(met, met.stopping, gap_mm, overlap_mm)


def near_miss(met: Encounter) -> Joint | None:
    """An end that stops short of the other member's face, or a member that passes just over the other."""
    gap_mm = met.separation_mm[0]
    if not met.clearance_mm < gap_mm <= met.max_gap_mm + 1e-3 or not (met.stopping or _stacked(met)):
        return None
    joint = _junction(met, met.stopping, gap_mm, 0.0)
    return joint if joint.meeting in ("butt", "resting") else None


def _junction(met: Encounter, way: Approach | None, gap_mm: float, overlap_mm: float) -> Joint:
    """`way` is the likeliest approach, if an end stops at the other member."""
    lower, upper = met.lower_and_upper
    geometry = JunctionGeometry(angle_deg=met.angle_deg, gap_mm=gap_mm, overlap_mm=overlap_mm)
    if way and abs(way.supported.member.axis[2]) > PLUMB_RISE and way.tilt_deg > 45 and not way.host.member.upright:
        under = way.face.axes[0, 2] > 0
        lower, upper = (way.supported, way.host) if under else (way.host, way.supported)
        return _joint("resting", lower, upper, way.face.origin, geometry, _no_flat_contact(geometry))
    way = None if way is None or met.mutual or _mitred(met, way, overlap_mm) else way
    if way and (way.faces_host or _hangs_off_level(way, met.clearance_mm)):
        return _butt(way, geometry, UNCUT_END())
    if _stacked(met) and not (met.parallel and met.lines.shared_length_mm < 50 - NOISE_MM):
        return _joint("resting", lower, upper, met.point, geometry, _no_flat_contact(geometry))
    if met.parallel and not _in_line(met):
        return _joint("alongside", lower, upper, met.point, geometry, SIDE_BY_SIDE())
    if way:
        return _butt(way, geometry, UNCUT_END())
    if met.at_both_ends or met.parallel:
        return _joint("end_to_end", lower, upper, met.point, geometry, END_TO_END())
    return _joint("crossing", lower, upper, met.point, geometry, CLASH() if overlap_mm > FLUSH_MM else CROSSING())


def _butt(way: Approach, geometry: JunctionGeometry, why: Reason) -> Joint:
    y, z = (min(max(0.0, way.host_low[axis]), way.host_high[axis]) for axis in (1, 2))
    joint = _joint("butt", way.host, way.supported, way.face.to_project(np.array([0.0, y, z])), geometry, why)
    joint.end = way.end
    return joint


def unreadable_junction(met: Encounter) -> Joint:
    """One member is only a stand-in, so all that is known is that they are near each other."""
    unread, other = (met.first, met.second) if met.first.member.unreadable else (met.second, met.first)
    point = met.lines.on_second if other is met.second else met.lines.on_first
    reason = SKIPPED_MEMBER(
        f"{unread.member.label} was skipped, so this joint cannot be measured: {unread.member.unreadable}"
    )
    geometry = JunctionGeometry(angle_deg=met.angle_deg)
    joint = _joint("butt", unread, other, point, geometry, reason)
    return joint if joint.end else _joint("crossing", other, unread, point, geometry, reason)


def _hangs_off_level(way: Approach, clearance_mm: float) -> bool:
    """A joist that is dropped or raised stops at its host's side, so neither lies on the other."""
    level = not (way.steep or way.into_post) and max(way.slope_deg, way.tilt_deg) < _LEVEL_DEG
    shared = way.cover_y > 0.9 and way.cover_z * way.depth_mm > _LEAST_SHARED_MM
    return level and shared and way.reach_mm < clearance_mm + NOISE_MM


def _mitred(met: Encounter, way: Approach, overlap_mm: float) -> bool:
    """Two ends are cut to meet inside each other's blanks, or two rafters run into each other at a ridge."""
    cut_to_fit = way.reach_mm > 0.25 * way.host_width_mm + NOISE_MM and overlap_mm < 2 * FLUSH_MM
    ridge = way.into_post and not way.host.member.upright
    return met.at_both_ends and (cut_to_fit or ridge)


def _half_extent(member: Member, direction: Array) -> float:
    _, y, z = np.abs(member.frame.axes @ direction).tolist()
    return (y * member.width_mm + z * member.depth_mm) / 2


def _stacked(met: Encounter) -> bool:
    """One member passes over the other, sunk into it by less than half their joint depth."""
    a, b = met.first.member, met.second.member
    if a.upright or b.upright:
        return False
    normal = a.frame.axes[2] if met.parallel else cross(a.axis, b.axis) / met.lines.sine
    apart = abs(float((met.lines.on_second - met.lines.on_first) @ normal))
    return abs(normal[2]) > 0.5 and apart > 0.5 * (_half_extent(a, normal) + _half_extent(b, normal)) + NOISE_MM


def _in_line(met: Encounter) -> bool:
    a, b = met.first.member, met.second.member
    _, y, z = (np.abs(a.frame.axes @ (met.lines.on_second - met.lines.on_first)) + NOISE_MM).tolist()
    inside = y < (a.width_mm + b.width_mm) / 4 and z < (a.depth_mm + b.depth_mm) / 2
    return inside and met.lines.shared_length_mm + NOISE_MM < 0.5 * min(a.length_mm, b.length_mm)


def _no_flat_contact(geometry: JunctionGeometry) -> Reason:
    if geometry.overlap_mm > FLUSH_MM:
        return UNCUT_SEAT()
    if geometry.gap_mm > FLUSH_MM:
        return GAP_AT_BEARING(f"The members are {geometry.gap_mm:.0f} mm apart, so the bearing area is not known.")
    return EDGE_CONTACT()


def _joint(
    meeting: Meeting, host: Body, supported: Body, point: Array, geometry: JunctionGeometry, why: Reason
) -> Joint:
    reach = max(host.member.depth_mm, host.member.width_mm, supported.member.depth_mm, supported.member.width_mm)
    return Joint(
        id=joint_id(host.member, supported.member),
        kind=Bearing.name if meeting == "resting" else Junction.name,
        origin="modelled",
        meeting=meeting,
        host=host.member,
        supported=supported.member,
        geometry=geometry,
        point_mm=point,
        end=supported.end_near(point, reach),
        host_end=host.end_near(point, reach),
        not_checked=[why],
    )
