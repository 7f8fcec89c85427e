"""One member lying or standing on another."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.measure.approach import Approach
from bimjoint.measure.body import FLUSH_MM, Body
from bimjoint.measure.contact import LEAST_RISE, Patch
from bimjoint.geometry.space import cross
from bimjoint.model.building import End
from bimjoint.model.geometry import BearingGeometry
from bimjoint.model.joint import Joint, joint_id

_LAP_RATIO = 0.25  # both members cut by this share of their depth make a lap, not a cog
_END_GRAIN_DEG = 20.0
_STRUT_BELOW_DEG, _STRUT_ABOVE_DEG, _PLUMB_DEG = 20.0, 50.0, 85.0


@dataclass(frozen=True)
class Side:
    """A contact as one of its two members sees it."""

    length_mm: float
    angle_deg: float
    end_distance_mm: float
    end: End | None
    width_mm: float
    depth_mm: float
    notch_mm: float
    enclosed: bool
    """The member has wood on the other side of the contact too: this is a mortise's floor or roof."""


def bearing_joint(patch: Patch, clearance_mm: float) -> Joint | None:
    """None where the contact belongs to a lap or a mitre."""
    host, supported = _side(patch.lower, patch, 1.0), _side(patch.upper, patch, -1.0)
    tilt = math.degrees(math.acos(min(1.0, patch.frame.axes[2, 2])))
    # Where the lower member ends in the cut, it may as well hang from the upper one as carry it.
    least = 0.0 if host.end_distance_mm < clearance_mm else _LAP_RATIO
    lapped = all(side.notch_mm > least * side.depth_mm for side in (host, supported))
    in_one_plane = abs(cross(patch.lower.member.axis, patch.upper.member.axis) @ patch.frame.axes[2]) < 0.2
    mitred = in_one_plane and tilt > 15 and host.end and supported.end and min(host.angle_deg, supported.angle_deg) < 80
    if mitred or (lapped and min(host.angle_deg, supported.angle_deg) > 80):
        return None
    joint = Joint(
        id=joint_id(patch.lower.member, patch.upper.member),
        kind="bearing",
        origin="modelled",
        meeting="resting",
        host=patch.lower.member,
        supported=patch.upper.member,
        geometry=BearingGeometry(
            contact_area_mm2=patch.area_mm2,
            host_length_mm=host.length_mm,
            host_angle_deg=host.angle_deg,
            host_end_distance_mm=host.end_distance_mm,
            host_depth_mm=host.depth_mm,
            supported_length_mm=supported.length_mm,
            supported_angle_deg=supported.angle_deg,
            supported_end_distance_mm=supported.end_distance_mm,
            supported_width_mm=supported.width_mm,
            supported_depth_mm=supported.depth_mm,
            supported_notch_mm=supported.notch_mm,
            host_notch_mm=host.notch_mm,
            tilt_deg=tilt,
        ),
        point_mm=patch.frame.origin,
        end=supported.end,
        host_end=host.end,
        frame=patch.frame,
    )
    if host.enclosed or supported.enclosed:
        joint.not_checked.append("One member passes through a mortise in the other, which may split there.")
    return joint


def is_strut(way: Approach, patch: Patch) -> bool:
    """A leaning member that ends under its host, or on it more steeply than a rafter. It thrusts as well as bears."""
    pitch = math.degrees(math.asin(min(1.0, abs(way.supported.member.axis[2]))))
    least = _STRUT_BELOW_DEG if way.supported is patch.lower else _STRUT_ABOVE_DEG
    ends_there = way.reach_mm < 0.5 * way.host_width_mm and abs(way.face.axes[0, 2]) > LEAST_RISE
    return ends_there and least < pitch < _PLUMB_DEG


def _side(body: Body, patch: Patch, outwards: float) -> Side:
    member = body.member
    normal = outwards * (member.frame.axes @ patch.frame.axes[2])
    corners = member.frame.to_local(patch.outline)
    first, last = float(corners[:, 0].min()), float(corners[:, 0].max())
    angle = math.degrees(math.acos(min(1.0, abs(normal[0]))))
    on_depth = abs(normal[2]) > abs(normal[1]) - 1e-3  # on end grain both are nil, and rounding must not choose
    width, depth = (member.width_mm, member.depth_mm) if on_depth else (member.depth_mm, member.width_mm)
    notch, enclosed = 0.0, False
    if angle < _END_GRAIN_DEG:
        length = float(np.ptp(corners[:, 2 if on_depth else 1]))
    else:
        length = (last - first) / math.sin(math.radians(angle))
        if not body.plain:
            axis = 2 if on_depth else 1
            sign = math.copysign(1.0, normal[axis])
            notch, depth = _notch(body, first, last, axis, sign, float((sign * corners[:, axis]).min()))
            above = member.frame.to_local(patch.frame.origin) + FLUSH_MM * normal
            enclosed = angle > 80 and bool(body.solid.ray_cast(above.tolist(), (above + depth * normal).tolist()))
    distance = max(0.0, min(first, member.length_mm - last))
    end = body.end_near(patch.frame.origin, (last - first) / 2 + member.depth_mm)
    return Side(length, angle, distance, end, width, depth, notch, enclosed)


def _notch(body: Body, first: float, last: float, axis: int, sign: float, contact: float) -> tuple[float, float]:
    """How deep the contact lies below the member's face, and the member's depth there, from the wood beside it."""
    member = body.member
    reach = 2 * (member.depth_mm if axis == 2 else member.width_mm)
    faces = []
    for x in (first - reach, first - 10.0, last + 10.0, last + reach):
        section = body.section_at(x)
        if section.area > 0:
            low, high = (section.bottom, section.top) if axis == 2 else (section.left, section.right)
            notch = (high if sign > 0 else -low) - contact
            # What a taper gains over this distance is no notch.
            tapering = notch < 0.1 * max(first - x, x - last) + 0.1 * (last - first) and high - low < reach / 2 - 1
            faces.append((0.0 if tapering or notch < FLUSH_MM else notch, high - low))
    return max(faces, default=(0.0, reach / 2))
