"""A contact, as one of its two members sees it."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.calc.joints.behind import END_GRAIN_DEG
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM, PARALLEL_SINE, steady
from bimjoint.measure.body import Body
from bimjoint.measure.contact import Patch
from bimjoint.model.building import End


@dataclass(frozen=True)
class PatchSide:
    length_mm: float
    angle_deg: float
    end_distance_mm: float
    end: End | None
    width_mm: float
    depth_mm: float
    notch_mm: float
    enclosed: bool
    """The member has wood on the other side of the contact too: this is a mortise's floor or roof."""


def patch_side(body: Body, patch: Patch, outwards: float) -> PatchSide:
    """`outwards` is 1 for the lower member and -1 for the upper one."""
    member = body.member
    normal = outwards * (member.frame.axes @ patch.frame.axes[2])
    corners = member.frame.to_local(patch.outline)
    first, last = float(corners[:, 0].min()), float(corners[:, 0].max())
    angle = math.degrees(math.acos(min(1.0, abs(normal[0]))))
    on_depth = abs(normal[2]) > abs(normal[1]) - 1e-3  # on end grain both are nil, and rounding must not choose
    width, depth = (member.width_mm, member.depth_mm) if on_depth else (member.depth_mm, member.width_mm)
    notch, enclosed = 0.0, False
    if angle < END_GRAIN_DEG:
        _, across, deep = np.ptp(corners, axis=0).tolist()
        length = max(across, deep) if abs(width - depth) < NOISE_MM else deep if on_depth else across
    else:
        length = (last - first) / math.sin(math.radians(angle))
        if not body.plain:
            axis = 2 if on_depth else 1
            sign = math.copysign(1.0, normal[axis])
            notch, depth = _notch(body, first, last, axis, sign, float((sign * corners[:, axis]).min()))
            if notch and not _sunken(body, patch, outwards, first - 2 * depth, last + 2 * depth):
                # A level foot, a mitre or a bevel: what counts is how far it is cut where the contact begins.
                notch -= float(np.ptp(corners[:, axis]))
                notch = notch if outwards < 0 and abs(normal[0]) > PARALLEL_SINE and notch > FLUSH_MM else 0.0
            above = member.frame.to_local(patch.frame.origin) + FLUSH_MM * normal
            enclosed = angle > 80 and bool(body.solid.ray_cast(above.tolist(), (above + depth * normal).tolist()))
    distance = max(0.0, min(first, member.length_mm - last))
    end = body.end_near(patch.frame.origin, (last - first) / 2 + member.depth_mm)
    return PatchSide(length, angle, distance, end, width, depth, notch, enclosed)


def _sunken(body: Body, patch: Patch, outwards: float, start: float, stop: float) -> bool:
    """Between two stations, some of the member stands out past the contact's plane, as a notch's wall does."""
    heights = outwards * patch.frame.to_local(body.points)[:, 2]
    face = 0.0 if outwards > 0 else -patch.gap_mm
    corners = body.member.mesh.triangles[(heights[body.member.mesh.triangles] > face + FLUSH_MM).any(axis=1)]
    along = body.member.mesh.vertices[corners, 0]
    return bool(((along.max(axis=1) > start) & (along.min(axis=1) < stop)).any())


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
    # Of sections that show one notch, those that an end cut has thinned are not the member's depth.
    return max(faces, key=lambda face: (steady(face[0], 1), face[1]), default=(0.0, reach / 2))
