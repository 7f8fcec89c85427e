"""Two ends that press on each other: rafters at a ridge, a mitre or a square butt."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from bimjoint.calc.inputs import Pegs
from bimjoint.calc.joints.butt import SIDE_GRAIN_DEG, ButtInput, Face, check_butt
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import FLUSH_MM, PARALLEL_SINE, UPRIGHT_RISE
from bimjoint.kinds.base import Calculator, JointKind
from bimjoint.kinds.checking import Calculate, Checker, Context, round_sizes
from bimjoint.kinds.pegs import PeggedGeometry, find_lapping_pegs
from bimjoint.kinds.roof.shared import COMMON_FLAGS, first_working, nearer_end
from bimjoint.kinds.spatial import spatial_checker
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import Encounter
from bimjoint.measure.touch import SharedFace, Touching
from bimjoint.model.building import Element
from bimjoint.model.geometry import Stored
from bimjoint.model.joint import Joint, joint_id
from bimjoint.model.restraint import Restraint
from bimjoint.reasons import Cause

ONLY_TOUCHING = Cause(
    "ends_only_touch",
    "The beams' ends touch and pass no force, so they are no joint in compression. Whatever ties them is not checked.",
    "If hardware joins them, declare it in [[connectors]].",
)
_TOWARDS_OPENING = 0.05
_SIZES = """
    host_depth_mm supported_depth_mm face_width_mm face_length_mm angle_deg host_angle_deg tilt_deg second_width_mm
    second_length_mm second_angle_deg second_host_angle_deg second_tilt_deg
"""
_UP = np.array([0.0, 0.0, 1.0])
_END_FACE = 0.34  # the cosine of 70°: a flatter cut is a scarf's
_SLIVER = 0.1  # of the smaller section
_WAFER_MM = 3.0

Shape = Literal["square", "mitre", "side", "lap", "bridle"]


@dataclass(frozen=True, kw_only=True)
class ButtGeometry(PeggedGeometry):
    """The sizes are those of `ButtInput`."""

    shape: Annotated[Shape, Stored("Shape")]
    host_depth_mm: Annotated[float, Stored("HostDepth", "mm")]
    supported_depth_mm: Annotated[float, Stored("SupportedDepth", "mm")]
    face_width_mm: Annotated[float, Stored("FaceWidth", "mm")]
    face_length_mm: Annotated[float, Stored("FaceLength", "mm")]
    angle_deg: Annotated[float, Stored("Angle", "deg")]
    host_angle_deg: Annotated[float, Stored("HostAngle", "deg")]
    tilt_deg: Annotated[float, Stored("Tilt", "deg")]
    second_width_mm: Annotated[float | None, Stored("SecondWidth", "mm")] = None
    second_length_mm: Annotated[float | None, Stored("SecondLength", "mm")] = None
    second_angle_deg: Annotated[float | None, Stored("SecondAngle", "deg")] = None
    second_host_angle_deg: Annotated[float | None, Stored("SecondHostAngle", "deg")] = None
    second_tilt_deg: Annotated[float | None, Stored("SecondTilt", "deg")] = None


class ButtJoint(JointKind):
    """The joint's frame has x level and into the host, and z up."""

    name = "butt"
    title = "Butt joint"
    geometry = ButtGeometry
    calculator = Calculator(
        "butt", ButtInput, check_butt, (*(_SIZES + COMMON_FLAGS).split(), *Pegs.model_fields), screwed=False
    )
    last_resort = "use larger members, or join them with a plate"

    def recognise(self, met: Encounter) -> Joint | None:
        if not met.at_both_ends or met.pair.gap_mm > met.clearance_mm + 1e-3:
            return None
        one, other = (nearer_end(body, met.point)[1] for body in (met.first, met.second))
        plans = one[:2] @ other[:2] / max(math.hypot(*one[:2]) * math.hypot(*other[:2]), 1e-9)
        ridge = all(PARALLEL_SINE < way[2] < UPRIGHT_RISE for way in (one, other)) and plans < -0.999
        if not (ridge or met.parallel or _may_mitre(met)):
            return None
        touching = Touching(*met.lower_and_upper, met.clearance_mm)
        into = nearer_end(touching.supported, met.point)[1]
        found = _ridge(touching, into) if ridge else _mitre(touching, into, met)
        return _joint(touching, *found) if found and not touching.clashes else None

    def fasten(self, joint: Joint, host: Body, supported: Body, hardware: list[Element]) -> None:
        if _of(joint).shape in ("bridle", "lap"):
            find_lapping_pegs(joint, host, supported, hardware)

    def restraint(self, joint: Joint) -> Restraint:
        butt = _of(joint)
        tilts = [math.radians(tilt) for tilt in (butt.tilt_deg, butt.second_tilt_deg) if tilt is not None]
        # Onto each face, then along each either way.
        turns = [*tilts, *(tilt + way * math.pi / 2 for tilt in tilts for way in (1, -1))]
        # A small force along a lone face is neglected beside a large thrust, so it is also sought beside the least.
        turns += [tilts[0] + way * (math.pi / 2 + _TOWARDS_OPENING) for way in (1, -1)] * (len(tilts) == 1)
        aims = tuple((-math.cos(turn), -math.sin(turn)) for turn in turns)
        assert joint.frame is not None
        return Restraint(checked=True, holds_side=True, axes=joint.frame.axes, aims=aims)

    def checker(self, joint: Joint, context: Context) -> Checker:
        sizes = {name: getattr(_of(joint), name) for name in (*_SIZES.split(), *Pegs.model_fields)}
        # A face may be thinner than its member, whose own section gives the grade's size class.
        for role, member in (("host", joint.host), ("supported", joint.supported)):
            sizes[f"{role}_grade"] = context.pack.grade(member.grade, member.width_mm, member.depth_mm).name
        checker = spatial_checker(joint, context, ButtInput, check_butt, sizes)
        return replace(checker, if_idle=ONLY_TOUCHING()) if abs(joint.supported.axis[2]) < 0.05 else checker

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        butt, sizes, trials = _of(joint), round_sizes(pack, joint.supported), []
        now = min(joint.host.width_mm, joint.supported.width_mm)
        for width in sizes.wider(now):
            second = butt.second_width_mm and butt.second_width_mm * width / now
            changes = {"face_width_mm": butt.face_width_mm * width / now, "second_width_mm": second}
            trials.append(
                (f"both members at least {sizes.text(width)} mm wide, and cut in the same proportions", changes)
            )
        return first_working(joint, calculate, trials)


def _of(joint: Joint) -> ButtGeometry:
    assert isinstance(joint.geometry, ButtGeometry)
    return joint.geometry


def _by_normal(touches: list[SharedFace]) -> list[list[SharedFace]]:
    groups: list[list[SharedFace]] = []
    for touch in touches:
        if group := next((group for group in groups if group[0].normal @ touch.normal > 0.999), None):
            group.append(touch)
        else:
            groups.append([touch])
    return groups


def _ridge(met: Touching, into: Array) -> tuple[Shape, Array, list[list[SharedFace]]] | None:
    """Two rafters in one upright plane: the shape, the way into the host, and the faces that take thrust."""
    x = unit(into * (1, 1, 0))
    groups = _by_normal(met.touches)
    sides = [group for group in groups if abs(group[0].normal @ cross(_UP, x)) > 0.02]
    faces = [group for group in groups if group not in sides and group[0].normal @ x < -0.05][:2]
    faces = [group for group in faces if _is_backed(met.host, group) and _is_backed(met.supported, group)]
    if not faces:
        return None
    ends = min(abs(faces[0][0].normal @ body.member.axis) for body in (met.host, met.supported)) > 0.05
    return ("bridle" if len(sides) > 1 else "lap" if sides else "mitre" if ends else "side"), x, faces


def _may_mitre(met: Encounter) -> bool:
    """Whether a face could be an end of both members. Finding the faces that they share is slow."""
    if met.first.plain and met.second.plain:
        return False
    faces, other = met.first.faces, met.first.member.frame.axes @ met.second.member.axis
    cosines = np.minimum(abs(faces.vectors[:, 0]), abs(faces.vectors @ other)) / faces.areas
    return bool((cosines > _END_FACE - 0.02).any())


def _mitre(met: Touching, into: Array, encounter: Encounter) -> tuple[Shape, Array, list[list[SharedFace]]] | None:
    """Ends that meet on one plane, and on nothing else."""
    if len(met.touches) != 1:
        return None
    normal = met.touches[0].normal
    cosines = -normal @ into, normal @ nearer_end(met.host, encounter.point)[1]
    square = min(cosines) > 0.98
    if min(cosines) < _END_FACE or abs(normal[2]) > UPRIGHT_RISE or (encounter.parallel and not square):
        return None
    return "square" if square and encounter.parallel else "mitre", unit(-normal * (1, 1, 0)), [met.touches]


def _root_mm2(body: Body, group: list[SharedFace]) -> float:
    """The section at the root of a face that presses across the grain; infinite for one on the end grain."""
    member = body.member
    if abs(group[0].normal @ member.axis) >= math.cos(math.radians(SIDE_GRAIN_DEG)):
        return math.inf
    first, last = group[0].span(member.axis, member.frame.origin)
    root = first + FLUSH_MM if nearer_end(body, group[0].middle)[0] == "end" else last - FLUSH_MM
    return body.section_at(root).area


def _is_backed(body: Body, group: list[SharedFace]) -> bool:
    """Exporters leave wafers of wood where they join two ends. A face on one carries nothing."""
    return _root_mm2(body, group) > _WAFER_MM * body.member.width_mm


def _depth_mm(body: Body, groups: list[list[SharedFace]], faces: list[Face]) -> float:
    """The member's depth, or that of the wood at the root of a face if that is less."""
    roots = (_root_mm2(body, group) / face.width_mm for group, face in zip(groups, faces, strict=True))
    return min(body.member.depth_mm, *roots)


def _joint(met: Touching, shape: Shape, x: Array, groups: list[list[SharedFace]]) -> Joint | None:
    host, supported, side = met.host.member, met.supported.member, cross(_UP, x)
    touches = [touch for group in groups for touch in group]
    area = sum(touch.area_mm2 for touch in touches)
    if area < _SLIVER * min(member.width_mm * member.depth_mm for member in (host, supported)):
        return None
    faces = []
    for group in groups:
        normal = group[0].normal
        length = max(touch.extent_mm(cross(side, normal)) for touch in group)
        angles = [math.degrees(math.acos(min(1.0, abs(float(normal @ member.axis))))) for member in (supported, host)]
        tilt = math.degrees(math.atan2(-normal[2], -normal @ x))
        faces.append(Face(sum(touch.area_mm2 for touch in group) / length, length, angles[0], angles[1], tilt))
    first, point = faces[0], np.sum([touch.middle * touch.area_mm2 for touch in touches], axis=0) / area
    geometry = ButtGeometry(
        shape=shape,
        host_depth_mm=_depth_mm(met.host, groups, faces),
        supported_depth_mm=_depth_mm(met.supported, groups, faces),
        face_width_mm=first.width_mm,
        face_length_mm=first.length_mm,
        angle_deg=first.angle_deg,
        host_angle_deg=first.host_angle_deg,
        tilt_deg=first.tilt_deg,
        **{f"second_{name}": size for face in faces[1:] for name, size in face._asdict().items()},
    )
    return Joint(
        id=joint_id(host, supported),
        kind=ButtJoint.name,
        origin="modelled",
        meeting="end_to_end",
        host=host,
        supported=supported,
        geometry=geometry,
        point_mm=point,
        end=nearer_end(met.supported, point)[0],
        host_end=nearer_end(met.host, point)[0],
        frame=Frame(point, np.array([x, side, _UP])),
    )
