"""A rafter on a plate or a purlin, with the seat cut in either."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from bimjoint.calc.joints.birdsmouth import BirdsmouthInput, check_birdsmouth
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Role
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM, ON_BLANK_MM, PARALLEL_SINE
from bimjoint.kinds.base import Calculator, JointKind
from bimjoint.kinds.bearing import Bearing, BearingGeometry
from bimjoint.kinds.checking import Calculate, Checker, Context, round_sizes
from bimjoint.kinds.roof.cutting import birdsmouth_cuts, crosses_as_rafter, recut
from bimjoint.kinds.roof.shared import COMMON_FLAGS, HOST_FLAGS, first_working, nearer_end
from bimjoint.kinds.sections import real_section
from bimjoint.kinds.spatial import spatial_checker
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import Encounter
from bimjoint.measure.touch import SharedFace, Touching
from bimjoint.model.geometry import Stored
from bimjoint.model.joint import Joint, joint_id
from bimjoint.model.restraint import Restraint
from bimjoint.project.joints import ProposalSettings
from bimjoint.units.round_sizes import RoundSizes

_FLAGS = """
    shape angle_deg skew_deg rafter_width_mm rafter_depth_mm host_width_mm host_depth_mm notch_depth_mm seat_length_mm
    seat_width_mm plumb_height_mm at_head overhang_mm host_notch_mm host_end_distance_mm host_support clear_spacing_mm
    supported_shear_kN supported_moment_kNm supported_axial_kN downhill_shear_kN
"""
_UP = np.array([0.0, 0.0, 1.0])
_ALIGNED = 0.999
_FLAT_DEG = 10.5  # a flatter contact is a plain bearing


@dataclass(frozen=True, kw_only=True)
class BirdsmouthGeometry(BearingGeometry):
    shape: Annotated[Literal["birdsmouth", "claw", "sloping"], Stored("Shape")]
    angle_deg: Annotated[float, Stored("Angle", "deg")]
    """The rafter's pitch."""
    skew_deg: Annotated[float, Stored("Skew", "deg")]
    seat_length_mm: Annotated[float, Stored("SeatLength", "mm")]
    notch_depth_mm: Annotated[float, Stored("NotchDepth", "mm")]
    """Square to the rafter."""
    notch_distance_mm: Annotated[float, Stored("NotchDistance", "mm")]
    """Along the rafter, from the middle of the seat to the notch's corner."""
    runout_mm: Annotated[float, Stored("Runout", "mm")]
    plumb_height_mm: Annotated[float, Stored("PlumbHeight", "mm")]
    side_area_mm2: Annotated[float, Stored("SideArea", "mm2")]
    seat_drop_mm: Annotated[float, Stored("SeatDrop", "mm")]
    """From the host's top to the middle of the seat."""
    host_width_mm: Annotated[float, Stored("HostWidth", "mm")]
    at_head: Annotated[bool, Stored("AtHead")]


class Birdsmouth(JointKind):
    name = Bearing.name
    variety = "birdsmouth"
    sketch = "birdsmouth"
    unmeasured_beside: ClassVar[dict[Role, tuple[str, ...]]] = {"supported": ()}
    title = "Birdsmouth"
    geometry = BirdsmouthGeometry
    calculator = Calculator(
        "birdsmouth",
        BirdsmouthInput,
        check_birdsmouth,
        tuple((_FLAGS + COMMON_FLAGS + HOST_FLAGS).split()),
        screwed=False,
    )
    last_resort = "use wider or more rafters, or carry the rafter on a connector"

    def recognise(self, met: Encounter) -> Joint | None:
        for host, rafter in ((met.first, met.second), (met.second, met.first)):
            if crosses_as_rafter(host.member, rafter.member) and not (host.plain and rafter.plain):
                joint = _joint(Touching(host, rafter, met.clearance_mm))
                return None if joint and _of(joint).host_notch_mm and _in_pocket(joint, host, met) else joint
        return None

    def recut(
        self, joint: Joint, one: Body, other: Body, settings: ProposalSettings, clearance_mm: float
    ) -> Joint | None:
        for host, rafter in ((one, other), (other, one)):
            if joint.meeting != "butt" and (cuts := birdsmouth_cuts(host, rafter, settings.birdsmouth_max_notch_ratio)):
                return recut(_joint, host, rafter, cuts, clearance_mm)
        return None

    def restraint(self, joint: Joint) -> Restraint:
        return Restraint(seat_area_mm2=_of(joint).contact_area_mm2, checked=True, holds_side=True, directed=True)

    def checker(self, joint: Joint, context: Context) -> Checker:
        seat = _of(joint)
        same = "shape angle_deg skew_deg host_width_mm host_depth_mm notch_depth_mm seat_length_mm plumb_height_mm"
        same += " notch_distance_mm runout_mm at_head side_area_mm2 host_end_distance_mm"
        sizes = {name: getattr(seat, name) for name in same.split()} | {
            "rafter_width_mm": seat.supported_width_mm,
            "rafter_depth_mm": seat.supported_depth_mm,
            "seat_width_mm": seat.contact_area_mm2 / seat.seat_length_mm,
            "overhang_mm": seat.supported_end_distance_mm,
            "host_notch_mm": seat.seat_drop_mm,
            "host_on_bed": context.on_bed(joint.host, joint.point_mm),
            "clear_spacing_mm": context.neighbours.clear_mm(joint, on_host=True),
        }
        return spatial_checker(joint, context, BirdsmouthInput, check_birdsmouth, sizes | _sections(joint, context))

    def working_cut(self, joint: Joint, calculate: Calculate, context: Context) -> list[str]:
        return first_working(joint, calculate, _other_depths(_of(joint), round_sizes(context.pack, joint.supported)))

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        seat, sizes = _of(joint), round_sizes(pack, joint.supported)
        now, trials = seat.supported_width_mm, []
        for width in sizes.wider(now):
            changes = {"supported_width_mm": width, "contact_area_mm2": seat.contact_area_mm2 * width / now}
            trials.append((f"a rafter {sizes.text(width)} mm wide (now {now:.0f})", changes))
        return first_working(joint, calculate, trials)


def _of(joint: Joint) -> BirdsmouthGeometry:
    assert isinstance(joint.geometry, BirdsmouthGeometry)
    return joint.geometry


def _in_pocket(joint: Joint, host: Body, met: Encounter) -> bool:
    """An end in a pocket is a housing's, unless it lies in a sloping notch that runs right through the host."""
    assert joint.frame is not None
    if _of(joint).shape != "sloping":
        return bool(met.entries)
    outwards, _, normal = joint.frame.axes
    start = joint.point_mm + (met.clearance_mm + 1.0) * normal
    ray = host.member.frame.to_local(np.array([start, start + 3 * host.member.width_mm * outwards]))
    return bool(host.solid.ray_cast(*ray.tolist()))


def _joint(met: Touching) -> Joint | None:
    host, rafter = met.host.member, met.supported.member
    uphill = rafter.axis * math.copysign(1.0, rafter.axis[2])
    plan, pitch = unit(uphill * (1, 1, 0)), math.degrees(math.asin(uphill[2]))
    across = unit(cross(host.axis, _UP))
    across *= math.copysign(1.0, across @ plan)
    seats = [touch for touch in met.touches if touch.normal[2] > _ALIGNED]
    seats += [touch for touch in met.touches if touch.normal @ rafter.frame.axes[2] > _ALIGNED and pitch > _FLAT_DEG]
    if not seats or any(touch.normal[2] < -0.3 for touch in met.touches):
        return None
    seat, level = seats[0], seats[0].normal[2] > _ALIGNED
    hanging = met.supported.points[(met.supported.points - seat.middle) @ seat.normal < -met.clearance_mm - NOISE_MM]
    corners = _seat_corners(met.supported, seat)
    lacks = corners[:, 2] + rafter.depth_mm / 2
    if level and len(hanging) and len(corners):
        hooked = ((hanging - seat.middle) @ across).min() < 0
        shape: Literal["birdsmouth", "claw", "sloping"] = "birdsmouth" if hooked else "claw"
        # A claw's seat runs out through the rafter's top, so its corner is where it is lowest in the rafter.
        corner = corners[lacks.argmax() if hooked else lacks.argmin()]
        notch = float(corner[2]) + rafter.depth_mm / 2
    elif not level and not len(hanging):
        shape, corner, notch = "sloping", rafter.frame.to_local(seat.middle), 0.0
    else:
        return None
    if (level and not FLUSH_MM < notch < rafter.depth_mm - FLUSH_MM) or met.clashes:
        return None
    along = plan if level else uphill
    end, outwards, _ = nearer_end(met.supported, seat.middle)
    at_head = bool(outwards[2] > 0)
    tip = float(((met.supported.points - seat.middle) @ outwards).max()) - seat.span(outwards, seat.middle)[1]
    first, last = seat.span(host.axis, host.frame.origin)
    in_host, in_rafter = host.frame.to_local(seat.outline), rafter.frame.to_local(seat.outline)
    lowest = float(in_host[:, 2].min())
    top = max(met.host.section_at(x).top for x in (first - 10.0, last + 10.0))
    cut = top - lowest > FLUSH_MM
    facing = across if shape == "claw" else -across
    # Only the host's own side counts: the wood ahead of a face inside a notch would shear across its grain.
    plumb = sum(
        touch.area_mm2
        for touch in met.touches
        if level and touch.normal @ facing > _ALIGNED
        if (touch.middle - host.frame.origin) @ facing > host.width_mm / 2 - met.clearance_mm
    )
    sides = [
        sum(touch.area_mm2 for touch in met.touches if sense * touch.normal @ rafter.frame.axes[1] > _ALIGNED)
        for sense in (1, -1)
    ]
    length, square = seat.extent_mm(along), float(across @ plan)
    geometry = BirdsmouthGeometry(
        shape=shape,
        angle_deg=pitch,
        skew_deg=math.degrees(math.acos(min(1.0, square))),
        seat_length_mm=length,
        notch_depth_mm=notch,
        notch_distance_mm=abs(float(corner[0] - rafter.frame.to_local(seat.middle)[0])),
        runout_mm=max(0.0, float(in_rafter[:, 2].min()) + rafter.depth_mm / 2) if shape == "birdsmouth" else 0.0,
        plumb_height_mm=plumb * square * length / seat.area_mm2,
        side_area_mm2=min(sides),
        seat_drop_mm=max(0.0, top - float(host.frame.to_local(seat.middle)[2])) if cut else 0.0,
        host_width_mm=host.width_mm,
        at_head=at_head,
        contact_area_mm2=seat.area_mm2,
        host_length_mm=last - first,
        host_angle_deg=90.0,
        host_end_distance_mm=max(0.0, min(first, host.length_mm - last)),
        host_depth_mm=host.depth_mm,
        supported_length_mm=length,
        supported_angle_deg=90 - pitch if level else 90.0,
        supported_end_distance_mm=max(0.0, tip),
        supported_width_mm=rafter.width_mm,
        supported_depth_mm=rafter.depth_mm,
        supported_notch_mm=notch,
        host_notch_mm=top - lowest if cut else 0.0,
        tilt_deg=0.0 if level else pitch,
    )
    x = unit(along - (along @ seat.normal) * seat.normal) * (1 if at_head else -1)
    return Joint(
        id=joint_id(host, rafter),
        kind=Birdsmouth.name,
        origin="modelled",
        meeting="resting",
        host=host,
        supported=rafter,
        geometry=geometry,
        point_mm=seat.middle,
        end=end if tip < rafter.depth_mm + NOISE_MM else None,
        host_end=met.host.end_near(seat.middle, (last - first) / 2 + host.depth_mm),
        frame=Frame(seat.middle, np.array([x, cross(seat.normal, x), seat.normal])),
    )


def _seat_corners(rafter: Body, seat: SharedFace) -> Array:
    """Of the rafter's own face on the seat, in its frame. That face may be longer than the contact."""
    faces, frame = rafter.faces, rafter.member.frame
    normal, middle = frame.axes @ seat.normal, frame.to_local(seat.middle)
    facing = faces.corners[faces.normals @ normal < -_ALIGNED]
    off = np.abs((facing - middle) @ normal).max(axis=1)
    return facing[off < off.min(initial=np.inf) + ON_BLANK_MM].reshape(-1, 3)


def _sections(joint: Joint, context: Context) -> dict[str, Any]:
    """What the two bodies show beyond the joint's own sizes."""
    seat, found = _of(joint), {}
    if seat.host_notch_mm:
        found["host_section"] = real_section(context.woods.of(joint.host), joint.point_mm, seat.host_length_mm)
    # Nearer its end the rafter's section is cut by that end, where it carries nothing.
    if seat.shape != "claw" and seat.supported_end_distance_mm > seat.supported_depth_mm:
        length = max(2 * seat.notch_distance_mm, seat.seat_length_mm)
        section = real_section(context.woods.of(joint.supported), joint.point_mm, length)
        # The notch is among the joint's own sizes, which a remedy changes.
        if others := [cut for cut in section.cuts_mm if cut[3] > seat.notch_depth_mm + FLUSH_MM]:
            found["supported_section"] = section.model_copy(update={"cuts_mm": others})
    return found


def _other_depths(seat: BirdsmouthGeometry, sizes: RoundSizes) -> Iterator[tuple[str, dict[str, Any]]]:
    if seat.shape != "birdsmouth" or seat.skew_deg > math.degrees(PARALLEL_SINE):
        return
    sine, cosine = math.sin(math.radians(seat.angle_deg)), math.cos(math.radians(seat.angle_deg))
    now = seat.notch_depth_mm
    for depth in sorted(sizes.cuts(10, seat.supported_depth_mm / 3), key=lambda depth: round(abs(depth - now))):
        length = min(depth / sine, seat.host_width_mm)
        changes = {
            "notch_depth_mm": depth,
            "seat_length_mm": length,
            "contact_area_mm2": seat.contact_area_mm2 * length / seat.seat_length_mm,
            "notch_distance_mm": length * cosine / 2,
            "runout_mm": max(0.0, depth - length * sine),
            "plumb_height_mm": seat.plumb_height_mm * depth / now,
        }
        yield f"a birdsmouth {sizes.text(depth)} mm deep (now {now:.0f}), with the plate moved to suit", changes
