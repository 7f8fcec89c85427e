"""Members that meet with no seat and no flat bearing. None of these is calculated, and each says why."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.measure.approach import Approach
from bimjoint.measure.body import FLUSH_MM, Body
from bimjoint.geometry.space import Array, cross
from bimjoint.model.building import Member
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Joint, Meeting, joint_id

PARALLEL_SINE = 0.1
_PLUMB = 0.996  # within 5°


@dataclass(frozen=True, eq=False)
class Encounter:
    """Two members near each other."""

    first: Body
    second: Body
    on_first: Array
    """The nearest points of the two centre lines; between parallel members, the middle of their shared length."""
    on_second: Array
    sine: float
    shared_length_mm: float

    @property
    def point(self) -> Array:
        """Between the centre lines, where the members' sizes put their touching faces."""
        a, b = (body.member.width_mm + body.member.depth_mm for body in (self.first, self.second))
        return (self.on_first * b + self.on_second * a) / (a + b)

    @property
    def angle_deg(self) -> float:
        return math.degrees(math.asin(min(self.sine, 1.0)))

    @property
    def parallel(self) -> bool:
        return self.sine < PARALLEL_SINE

    @property
    def at_both_ends(self) -> bool:
        reach = sum(max(body.member.width_mm, body.member.depth_mm) for body in (self.first, self.second))
        return bool(self.first.end_near(self.on_first, reach) and self.second.end_near(self.on_second, reach))


def encounter(first: Body, second: Body) -> Encounter:
    a, b = first.member, second.member
    offset = b.frame.origin - a.frame.origin
    cosine, on_a, on_b = float(a.axis @ b.axis), float(offset @ a.axis), float(offset @ b.axis)
    sine = math.sqrt(max(0.0, 1 - cosine**2))
    low, high = sorted((on_a, on_a + cosine * b.length_mm))
    low, high = max(low, 0.0), min(high, a.length_mm)
    s = (low + high) / 2 if sine < PARALLEL_SINE else (on_a - cosine * on_b) / sine**2
    t = min(max(min(max(s, 0.0), a.length_mm) * cosine - on_b, 0.0), b.length_mm)
    s = min(max(on_a + t * cosine, 0.0), a.length_mm)
    return Encounter(first, second, a.frame.origin + s * a.axis, b.frame.origin + t * b.axis, sine, high - low)


def junction(met: Encounter, way: Approach | None, gap_mm: float, overlap_mm: float) -> Joint:
    """`way` is the likeliest approach, if an end stops at the other member."""
    lower, upper = met.first, met.second
    if round(met.on_first[2] - met.on_second[2]) > 0:
        lower, upper = upper, lower
    geometry = JunctionGeometry(angle_deg=met.angle_deg, gap_mm=gap_mm, overlap_mm=overlap_mm)
    if way and abs(way.supported.member.axis[2]) > _PLUMB and way.tilt_deg > 45 and not way.host.member.upright:
        under = way.face.axes[0, 2] > 0
        lower, upper = (way.supported, way.host) if under else (way.host, way.supported)
        return _joint("resting", lower, upper, way.face.origin, geometry, _no_flat_contact(geometry))
    way = None if way is None or _mitred(met, way, overlap_mm) else way
    if way and butts(way):
        return butt_joint(way, geometry)
    if _stacked(met) and not (met.parallel and met.shared_length_mm < 50):
        return _joint("resting", lower, upper, met.point, geometry, _no_flat_contact(geometry))
    if met.parallel and not _in_line(met):
        reason = "The members lie side by side; whatever fixes them together is not calculated."
        return _joint("alongside", lower, upper, met.point, geometry, reason)
    if way:
        return butt_joint(way, geometry)
    if met.at_both_ends or met.parallel:
        reason = (
            "The members meet end to end, as in a scarf, a splice, a corner lap or a mitre, which is not calculated."
        )
        return _joint("end_to_end", lower, upper, met.point, geometry, reason)
    reason = "The members cross, as in a lap, which is not calculated."
    if overlap_mm > FLUSH_MM:
        reason = "The members pass through each other, and no joint is cut."
    return _joint("crossing", lower, upper, met.point, geometry, reason)


def butts(way: Approach) -> bool:
    """The end faces its host, rather than grazing its edge."""
    along, across = (way.cover_z, way.cover_y) if way.into_post else (way.cover_y, way.cover_z)
    axis, size = (1, way.width_mm) if way.into_post else (2, way.depth_mm)
    faces_all = across * size > 0.9 * (way.host_high[axis] - way.host_low[axis])
    return along > 0.45 and (across > 0.45 or faces_all)


def butt_joint(way: Approach, geometry: JunctionGeometry) -> Joint:
    y, z = (min(max(0.0, way.host_low[axis]), way.host_high[axis]) for axis in (1, 2))
    reason = "The end meets its host with no housing or tenon."
    joint = _joint("butt", way.host, way.supported, way.face.to_project(np.array([0.0, y, z])), geometry, reason)
    joint.end = way.end
    return joint


def junction_of_strut(met: Encounter, way: Approach) -> Joint:
    joint = butt_joint(way, JunctionGeometry(angle_deg=met.angle_deg))
    joint.not_checked = ["The end of a brace or strut. What stops it from sliding is not checked."]
    return joint


def unreadable_junction(met: Encounter) -> Joint:
    """One member is only a stand-in, so all that is known is that they are near each other."""
    unread, other = (met.first, met.second) if met.first.member.unreadable else (met.second, met.first)
    point = met.on_second if other is met.second else met.on_first
    reason = f"{unread.member.label} was skipped, so this joint cannot be measured: {unread.member.unreadable}"
    geometry = JunctionGeometry(angle_deg=met.angle_deg)
    joint = _joint("butt", unread, other, point, geometry, reason)
    return joint if joint.end else _joint("crossing", other, unread, point, geometry, reason)


def _mitred(met: Encounter, way: Approach, overlap_mm: float) -> bool:
    """Two ends are cut to meet inside each other's blanks, or two rafters run into each other at a ridge."""
    cut_to_fit = way.reach_mm > 0.25 * way.host_width_mm and overlap_mm < 2 * FLUSH_MM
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
    normal = a.frame.axes[2] if met.parallel else cross(a.axis, b.axis) / met.sine
    apart = abs(float((met.on_second - met.on_first) @ normal))
    return abs(normal[2]) > 0.5 and apart > 0.5 * (_half_extent(a, normal) + _half_extent(b, normal))


def _in_line(met: Encounter) -> bool:
    a, b = met.first.member, met.second.member
    _, y, z = np.abs(a.frame.axes @ (met.on_second - met.on_first)).tolist()
    inside = y < (a.width_mm + b.width_mm) / 4 and z < (a.depth_mm + b.depth_mm) / 2
    return inside and met.shared_length_mm < 0.5 * min(a.length_mm, b.length_mm)


def _no_flat_contact(geometry: JunctionGeometry) -> str:
    if geometry.overlap_mm > FLUSH_MM:
        return "The members overlap and no seat is cut, so the bearing area is not known."
    if geometry.gap_mm > FLUSH_MM:
        return f"The members are {geometry.gap_mm:.0f} mm apart, so the bearing area is not known."
    return "The members touch only along an edge, so the bearing area is not known."


def _joint(meeting: Meeting, host: Body, supported: Body, point: Array, geometry: JunctionGeometry, why: str) -> Joint:
    reach = max(host.member.depth_mm, host.member.width_mm, supported.member.depth_mm, supported.member.width_mm)
    return Joint(
        id=joint_id(host.member, supported.member),
        kind="bearing" if meeting == "resting" else "other",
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
