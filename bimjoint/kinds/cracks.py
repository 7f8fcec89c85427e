"""Where a joint would crack, and how its screws cross there."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.calc.inputs import ScrewGroup
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM
from bimjoint.calc.result import Place
from bimjoint.geometry.space import Array, Frame, cross
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, Screw


@dataclass(frozen=True, eq=False)
class CrackPlane:
    """z = 0 of `frame`, with z up. In a host the frame is the joint's. At a notch its origin is the middle of the
    corner, and y runs along the member, away from its end."""

    member: Member
    frame: Frame
    below_mm: float
    above_mm: float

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


@dataclass(frozen=True, eq=False)
class HostPlane(CrackPlane):
    """The plane of a seat, with what decides where screws go beside its pocket."""

    host_width_mm: float
    pocket_width_mm: float
    bearing_length_mm: float
    mouth_mm: tuple[float, float]
    """The depth and width of a wider cut at the face, as around a housed tenon. Zeros where there is none."""

    def deepest_start_mm(self, from_cut_mm: float) -> float:
        """The crack starts at the pocket, so a row of screws must begin within this distance of the host's face."""
        return max(self.bearing_length_mm + from_cut_mm, self.host_width_mm / 2)

    def cut_width_mm(self, x: float) -> float:
        """Along the host, this far in from its face."""
        return max(self.pocket_width_mm, self.mouth_mm[1] if x < self.mouth_mm[0] else 0.0)


def end_notch_plane(joint: Joint, notch_mm: float, distance_mm: float, measured_depth_mm: float) -> CrackPlane | None:
    """At a notch under the supported end, whose corner lies `distance_mm` from the joint's point."""
    member = joint.supported
    if joint.frame is None or joint.end is None or notch_mm < LEAST_NOTCH_MM:
        return None
    inwards = member.axis if joint.end == "start" else -member.axis
    rises = (member.frame.axes[1:] @ joint.frame.axes[2]).tolist()
    on_depth = abs(rises[1]) >= abs(rises[0])
    up = math.copysign(1.0, rises[on_depth]) * member.frame.axes[1 + on_depth]
    depth = member.depth_mm if on_depth else member.width_mm
    on_axis = member.frame.origin + float((joint.point_mm - member.frame.origin) @ member.axis) * member.axis
    # A tapered member's underside is not its blank's, so there the level comes from the seat.
    level = notch_mm - depth / 2 if abs(measured_depth_mm - depth) < 1 else float((joint.point_mm - on_axis) @ up)
    frame = Frame(on_axis + distance_mm * inwards + level * up, np.array([cross(inwards, up), inwards, up]))
    return CrackPlane(member, frame, notch_mm, measured_depth_mm - notch_mm)


def screws_in(joint: Joint, place: Place) -> list[Screw]:
    return [screw for screw in joint.screws if screw.role == place]


def screw_group(plane: CrackPlane, screws: list[Screw]) -> ScrewGroup | None:
    """The screws that cross the plane, each taken to be as weak as the weakest. Designed ones replace modelled ones."""
    screws = [screw for screw in screws if not screw.modelled] or screws
    distinct = {screw.entry_mm: screw for screw in screws}.values()
    crossed = [(screw, found) for screw in distinct if (found := plane.crossing(screw))]
    anchorage = min((min(found.below_mm, found.above_mm) for _, found in crossed), default=0.0)
    if anchorage < 0.1:
        return None
    (diameter_mm, product), *others = sorted({(screw.diameter_mm, screw.product) for screw, _ in crossed})
    return ScrewGroup(
        placed=True,
        count=len(crossed),
        diameter_mm=diameter_mm,
        length_mm=min(screw.length_mm for screw, _ in crossed),
        product=product,
        mixed_with=others,
        anchorage_mm=anchorage,
        reach_mm=min(plane.below_mm + found.above_mm * float(found.upwards[2]) for _, found in crossed) or None,
        angle_deg=min(found.angle_deg for _, found in crossed),
    )
