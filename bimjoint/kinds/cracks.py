"""Where a joint would crack, and how its screws cross there."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.calc.inputs import ScrewGroup
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM
from bimjoint.geometry.space import Array, Frame, cross
from bimjoint.model.building import Member
from bimjoint.model.geometry import BearingGeometry, HousingGeometry, SeatedGeometry, TenonGeometry, cut_size
from bimjoint.model.joint import Joint, Screw


@dataclass(frozen=True, eq=False)
class CrackPlane:
    """z = 0 of `frame`, with z up. In a host the frame is the joint's. At a notch its origin is the middle of the
    corner, and y runs along the member, away from its end."""

    member: Member
    frame: Frame
    below_mm: float
    above_mm: float
    cuts: tuple[tuple[float, float, float, float], ...]
    """Where the joint's own cuts border the plane: from and to in x, then in y."""

    def is_cut_at(self, point: Array, radius_mm: float) -> bool:
        x, y, _ = point.tolist()
        return any(
            x0 - radius_mm < x < x1 + radius_mm and y0 - radius_mm < y < y1 + radius_mm for x0, x1, y0, y1 in self.cuts
        )

    def crossing(self, screw: Screw) -> "Crossing | None":
        start = self.frame.to_local(np.array(screw.entry_mm))
        direction = self.frame.axes @ np.array(screw.direction)
        rise = float(direction[2])
        if abs(rise) < 1e-6 or not 0 < (reach := -float(start[2]) / rise) < screw.length_mm:
            return None
        before, after = reach, screw.length_mm - reach
        below, above = (before, after) if rise > 0 else (after, before)
        return Crossing(
            start + reach * direction,
            direction if rise > 0 else -direction,
            min(below, self.below_mm / abs(rise)),
            min(above, self.above_mm / abs(rise)),
        )


@dataclass(frozen=True, eq=False)
class Crossing:
    """In the plane's frame; the lengths are the screw's thread within the member's depth."""

    point: Array
    upwards: Array
    below_mm: float
    above_mm: float

    @property
    def angle_deg(self) -> float:
        return math.degrees(math.asin(min(1.0, float(self.upwards[2]))))


def host_plane(joint: Joint) -> CrackPlane | None:
    geometry = joint.geometry
    if joint.frame is None or not isinstance(geometry, SeatedGeometry) or geometry.host_is_post:
        return None
    below, b, (depth, width, _) = geometry.bearing_depth_mm, geometry.host_width_mm, cut_size(geometry)
    cuts = ((0.0, depth, -width / 2, width / 2), (b - geometry.opposite_depth_mm, b, -width / 2, width / 2))
    return CrackPlane(joint.host, joint.frame, below, geometry.host_depth_mm - below, cuts)


def notch_plane(joint: Joint) -> CrackPlane | None:
    geometry, member = joint.geometry, joint.supported
    if isinstance(geometry, HousingGeometry):
        notch, distance = geometry.supported_notch_mm, geometry.notch_distance_mm
    elif isinstance(geometry, TenonGeometry):
        notch, distance = geometry.notch_bottom_mm, geometry.notch_distance_mm
    elif isinstance(geometry, BearingGeometry) and geometry.supported_angle_deg > 85:
        notch, distance = geometry.supported_notch_mm, bearing_notch_distance(joint)
    else:
        return None
    if joint.frame is None or joint.end is None or notch < LEAST_NOTCH_MM:
        return None
    inwards = member.axis if joint.end == "start" else -member.axis
    rises = (member.frame.axes[1:] @ joint.frame.axes[2]).tolist()
    on_depth = abs(rises[1]) >= abs(rises[0])
    up = math.copysign(1.0, rises[on_depth]) * member.frame.axes[1 + on_depth]
    depth = member.depth_mm if on_depth else member.width_mm
    on_axis = member.frame.origin + float((joint.point_mm - member.frame.origin) @ member.axis) * member.axis
    # A tapered member's underside is not its blank's, so there the level comes from the seat.
    measured = geometry.beam_depth_mm if isinstance(geometry, TenonGeometry) else geometry.supported_depth_mm
    level = notch - depth / 2 if abs(measured - depth) < 1 else float((joint.point_mm - on_axis) @ up)
    frame = Frame(on_axis + distance * inwards + level * up, np.array([cross(inwards, up), inwards, up]))
    return CrackPlane(member, frame, notch, measured - notch, ((-math.inf, math.inf, -math.inf, -_skew_mm(joint)),))


def _skew_mm(joint: Joint) -> float:
    """How far the corner of a skewed notch lies before its middle, at the member's side."""
    skew_deg = joint.geometry.skew_deg if isinstance(joint.geometry, SeatedGeometry) else 0.0
    return joint.supported.width_mm / 2 * math.tan(math.radians(min(skew_deg, 80.0)))


def bearing_notch_distance(joint: Joint) -> float:
    """From the middle of a bearing to where the supported member drops below it, on the side where that is further."""
    geometry, member = joint.geometry, joint.supported
    assert isinstance(geometry, BearingGeometry) and joint.frame is not None
    vertices = member.mesh.vertices - member.frame.to_local(joint.point_mm)
    along = vertices[vertices @ (member.frame.axes @ joint.frame.axes[2]) < -LEAST_NOTCH_MM, 0]
    nearest = [float(side.min()) for side in (along[along > 0], -along[along < 0]) if len(side)]
    return max([geometry.supported_length_mm / 2, *nearest])


def screw_group(plane: CrackPlane, screws: list[Screw]) -> ScrewGroup | None:
    """The screws that cross the plane, each taken to be as weak as the weakest. Designed ones replace modelled ones."""
    screws = [screw for screw in screws if not screw.modelled] or screws
    distinct = {screw.entry_mm: screw for screw in screws}.values()
    crossed = [(screw, found) for screw in distinct if (found := plane.crossing(screw))]
    # A proposed cut is not in the model's wood, and may be resized onto a modelled screw.
    crossed = [(screw, found) for screw, found in crossed if not plane.is_cut_at(found.point, screw.diameter_mm / 2)]
    anchorage = min((min(found.below_mm, found.above_mm) for _, found in crossed), default=0.0)
    if anchorage < 0.1:
        return None
    products = {screw.product for screw, _ in crossed}
    return ScrewGroup(
        count=len(crossed),
        diameter_mm=min(screw.diameter_mm for screw, _ in crossed),
        length_mm=min(screw.length_mm for screw, _ in crossed),
        product=products.pop() if len(products) == 1 else "several products",
        anchorage_mm=anchorage,
        reach_mm=min(plane.below_mm + found.above_mm * float(found.upwards[2]) for _, found in crossed) or None,
        angle_deg=min(found.angle_deg for _, found in crossed),
    )
