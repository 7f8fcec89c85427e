"""One member lying or standing on another."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from bimjoint.calc.inputs import BearingInput, BearingSide
from bimjoint.calc.joints.bearing import check_bearing
from bimjoint.calc.joints.behind import END_GRAIN_DEG
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM
from bimjoint.geometry.space import cross, unit
from bimjoint.geometry.tolerances import NOISE_MM
from bimjoint.kinds.base import JointKind
from bimjoint.kinds.checking import Checker, Context
from bimjoint.kinds.cracks import CrackPlane, end_notch_plane, screw_group, screws_in
from bimjoint.kinds.pinned import net_end, pinned_checker, pockets_near_end
from bimjoint.kinds.sections import ACROSS_DEG, Pressed
from bimjoint.measure.contact import Patch
from bimjoint.measure.encounter import Encounter
from bimjoint.measure.ends import CarriedEnd
from bimjoint.measure.patch_side import PatchSide, patch_side
from bimjoint.model.building import Member
from bimjoint.model.geometry import Geometry, Stored
from bimjoint.model.joint import Joint, joint_id
from bimjoint.model.restraint import Restraint
from bimjoint.reasons import Cause

THROUGH_A_MORTISE = Cause(
    "bearing_in_mortise",
    "One member passes through a mortise in the other, which may split there.",
    "Check the mortised member for splitting by other means.",
)

_BEARING = BearingInput, check_bearing
_LAP_RATIO = 0.25  # both members cut by this share of their depth make a lap, not a cog
_ALONG = 0.9  # the cosine between two members of which one lies along the other


@dataclass(frozen=True, kw_only=True)
class BearingGeometry(Geometry):
    """The supported member lies or stands on the host. Angles are between the contact's normal and the grain."""

    contact_area_mm2: Annotated[float, Stored("ContactArea", "mm2")]
    host_length_mm: Annotated[float, Stored("HostLength", "mm")]
    """The contact along the host's grain."""
    host_angle_deg: Annotated[float, Stored("HostAngle", "deg")]
    host_end_distance_mm: Annotated[float, Stored("HostEndDistance", "mm")]
    host_depth_mm: Annotated[float, Stored("HostDepth", "mm")]
    supported_length_mm: Annotated[float, Stored("SupportedLength", "mm")]
    """The contact along the supported member's grain."""
    supported_angle_deg: Annotated[float, Stored("SupportedAngle", "deg")]
    supported_end_distance_mm: Annotated[float, Stored("SupportedEndDistance", "mm")]
    supported_width_mm: Annotated[float, Stored("SupportedWidth", "mm")]
    supported_depth_mm: Annotated[float, Stored("SupportedDepth", "mm")]
    supported_notch_mm: Annotated[float, Stored("SupportedNotch", "mm")] = 0.0
    """Depth cut from the supported member at the contact, as in a birdsmouth."""
    host_notch_mm: Annotated[float, Stored("HostNotch", "mm")] = 0.0
    """Depth cut from the host at the contact, as in a cog."""
    tilt_deg: Annotated[float, Stored("Tilt", "deg")] = 0.0
    """Of the contact plane against the horizontal."""

    @property
    def contact_lengths_mm(self) -> tuple[float, float]:
        return self.host_length_mm, self.supported_length_mm


class Bearing(JointKind):
    """Members that cross with no flat contact are bearings too, with only a junction's measurements."""

    name = "bearing"
    sketch = "bearing"
    title = "Bearing"
    geometry: ClassVar[type[BearingGeometry]] = BearingGeometry
    last_resort = "enlarge the members or their contact"

    def recognise(self, met: Encounter) -> Joint | None:
        if not (patch := met.patch) or met.strut:
            return None
        sides = patch_side(patch.lower, patch, 1.0), patch_side(patch.upper, patch, -1.0)
        return None if is_mitre(patch, *sides) or is_lap(*sides, met.clearance_mm) else resting_joint(patch, *sides)

    def own_sizes(self, joint: Joint) -> dict[str, Any]:
        """What a kind that builds on this one adds for its calculator."""
        return {}

    def restraint(self, joint: Joint) -> Restraint:
        if not isinstance(joint.geometry, BearingGeometry):
            return Restraint()
        return Restraint(seat_area_mm2=joint.geometry.contact_area_mm2, checked=True)

    def nearby(self, joint: Joint, context: Context) -> list[Joint]:
        return _pockets_in_host(joint, context) + pockets_near_end(joint, context)

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        geometry = joint.geometry
        if not isinstance(geometry, BearingGeometry) or joint.frame is None:
            return None
        own = screws_in(joint, "notch")
        screws = {"notch_screws": screw_group(plane, own)} if own and (plane := self.notch_plane(joint)) else {}
        # A trial of other sizes has the holes and cuts of the joint as it stands.
        placed = context.neighbours.placed(joint).geometry
        cut = placed if isinstance(placed, BearingGeometry) and joint.origin == "modelled" else geometry
        sizes = _sizes(joint, geometry, context) | _measured(joint, cut, context)
        model, check = (self.calculator.input, self.calculator.check) if self.calculator else _BEARING
        assert issubclass(model, BearingInput)
        sizes |= self.own_sizes(joint)
        return pinned_checker(joint, context, model, check, sizes, screws, host_cut="host_section" in sizes)

    def notch_plane(self, joint: Joint) -> CrackPlane | None:
        geometry = joint.geometry
        if not isinstance(geometry, BearingGeometry) or geometry.supported_angle_deg <= 85:
            return None
        distance = _notch_distance(joint, geometry)
        return end_notch_plane(joint, geometry.supported_notch_mm, distance, geometry.supported_depth_mm)


def is_lap(host: PatchSide, supported: PatchSide, clearance_mm: float) -> bool:
    # Where the lower member ends in the cut, it may as well hang from the upper one as carry it.
    least = 0.0 if host.end_distance_mm < clearance_mm - NOISE_MM else _LAP_RATIO
    lapped = all(side.notch_mm > least * side.depth_mm + NOISE_MM for side in (host, supported))
    return lapped and min(host.angle_deg, supported.angle_deg) > (ACROSS_DEG if least else 80)


def is_mitre(patch: Patch, host: PatchSide, supported: PatchSide) -> bool:
    in_one_plane = abs(cross(patch.lower.member.axis, patch.upper.member.axis) @ patch.frame.axes[2]) < 0.2
    slanted = _tilt_deg(patch) > 15 and min(host.angle_deg, supported.angle_deg) < 80
    return bool(in_one_plane and slanted and host.end and supported.end)


def _tilt_deg(patch: Patch) -> float:
    return math.degrees(math.acos(min(1.0, patch.frame.axes[2, 2])))


def resting_joint(patch: Patch, host: PatchSide, supported: PatchSide) -> Joint:
    joint = Joint(
        id=joint_id(patch.lower.member, patch.upper.member),
        kind=Bearing.name,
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
            tilt_deg=_tilt_deg(patch),
        ),
        point_mm=patch.frame.origin,
        end=supported.end,
        host_end=host.end,
        frame=patch.frame,
    )
    if host.enclosed or supported.enclosed:
        joint.not_checked.append(THROUGH_A_MORTISE())
    return joint


def _sizes(joint: Joint, geometry: BearingGeometry, context: Context) -> dict[str, Any]:
    notched, neighbours = geometry.supported_notch_mm >= LEAST_NOTCH_MM, context.neighbours
    below, above = _sides(joint, geometry, context)
    assert joint.frame is not None
    return {
        "contact_area_mm2": geometry.contact_area_mm2,
        "tilt_deg": geometry.tilt_deg,
        "fall_skew_deg": _fall_skew_deg(joint),
        "notch_distance_mm": _notch_distance(joint, geometry) if notched else None,
        "host": BearingSide(
            width_mm=_other_side(joint.host, joint),
            depth_mm=geometry.host_depth_mm,
            length_mm=geometry.host_length_mm,
            angle_deg=geometry.host_angle_deg,
            end_distance_mm=geometry.host_end_distance_mm,
            clear_spacing_mm=neighbours.clear_mm(joint, on_host=True),
            notch_mm=geometry.host_notch_mm,
            hollows=below.hollows(joint.frame.axes[2], geometry.contact_area_mm2),
        ),
        "supported": BearingSide(
            width_mm=geometry.supported_width_mm,
            depth_mm=geometry.supported_depth_mm,
            length_mm=geometry.supported_length_mm,
            angle_deg=geometry.supported_angle_deg,
            end_distance_mm=geometry.supported_end_distance_mm,
            clear_spacing_mm=neighbours.clear_mm(joint, on_host=False),
            notch_mm=geometry.supported_notch_mm,
            hollows=above.hollows(-joint.frame.axes[2], geometry.contact_area_mm2),
        ),
    }


def _measured(joint: Joint, geometry: BearingGeometry, context: Context) -> dict[str, Any]:
    """What the two bodies show beyond the joint's own sizes."""
    found: dict[str, Any] = {}
    member, notch = joint.supported, geometry.supported_notch_mm
    below, above = _sides(joint, geometry, context)
    if reduced := below.reduced(geometry.host_notch_mm):
        found["host_section"], found["cuts_beside"] = reduced
    length, angle = geometry.supported_length_mm, geometry.supported_angle_deg
    lying = angle >= 90 - context.pack.limits.max_slope_deg
    runs_on = lying and geometry.supported_end_distance_mm > geometry.supported_depth_mm
    if (runs_on or angle < END_GRAIN_DEG) and (reduced := above.reduced(notch)):
        found["supported_section"], found["supported_cuts_beside"] = reduced
    if not lying:
        return found
    bedded = abs(member.axis @ joint.host.axis) > _ALONG and length > 2 * geometry.supported_depth_mm
    found |= {"supported_spans": not bedded, "loaded_above": context.neighbours.loaded_above(joint, length)}
    if not runs_on and joint.end and joint.frame is not None:
        up, outwards = joint.frame.axes[2], member.axis if joint.end == "end" else -member.axis
        end = CarriedEnd(
            middle=joint.point_mm,
            outwards=unit(outwards - (outwards @ up) * up),
            length_mm=geometry.supported_length_mm,
            up=up,
            neck_mm2=geometry.supported_width_mm * (geometry.supported_depth_mm - notch),
            notch_mm=notch,
            notch_distance_mm=_notch_distance(joint, geometry) if notch else 0.0,
            spans=not (bedded or found["loaded_above"]),
        )
        found["net_end"] = net_end(joint, end, context)
    return found


def _pockets_in_host(joint: Joint, context: Context) -> list[Joint]:
    """The proposed ones that may lie under the contact. Those beside it have their own section checked."""
    geometry = joint.geometry
    if not isinstance(geometry, BearingGeometry):
        return []
    near = context.neighbours.pockets_near(joint, geometry.host_length_mm / 2)
    return [other for other in near if other.origin == "proposed"]


def _sides(joint: Joint, geometry: BearingGeometry, context: Context) -> tuple[Pressed, Pressed]:
    of = context.woods.of
    below, above = (
        of(joint.host, _pockets_in_host(joint, context)),
        of(joint.supported, pockets_near_end(joint, context)),
    )
    return (
        Pressed(below, joint.point_mm, geometry.host_length_mm, geometry.host_angle_deg),
        Pressed(above, joint.point_mm, geometry.supported_length_mm, geometry.supported_angle_deg),
    )


def _fall_skew_deg(joint: Joint) -> float | None:
    assert joint.frame is not None
    normal, axis = joint.frame.axes[2], joint.supported.axis
    level, along = cross(normal, np.array([0.0, 0.0, 1.0])), axis - (axis @ normal) * normal
    if min(level @ level, along @ along) < 1e-4:
        return None
    return math.degrees(math.asin(min(1.0, abs(float(unit(level) @ unit(along))))))


def _other_side(member: Member, joint: Joint) -> float:
    """The side of the section that lies in the contact's plane."""
    assert joint.frame is not None
    _, across, up = abs(member.frame.axes @ joint.frame.axes[2]).tolist()
    return member.width_mm if up > across - 1e-3 else member.depth_mm


def _notch_distance(joint: Joint, geometry: BearingGeometry) -> float:
    """From the middle of a bearing to where the supported member drops below it, on the side where that is further."""
    member = joint.supported
    assert joint.frame is not None
    vertices = member.mesh.vertices - member.frame.to_local(joint.point_mm)
    along = vertices[vertices @ (member.frame.axes @ joint.frame.axes[2]) < -LEAST_NOTCH_MM, 0]
    nearest = [float(side.min()) for side in (along[along > 0], -along[along < 0]) if len(side)]
    return max([geometry.supported_length_mm / 2, *nearest])
