"""A strut or a truss's rafter in a step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np

from bimjoint.calc.joints.step import StepInput, check_step, deepest_step_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Role
from bimjoint.geometry.space import Frame, cross
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM
from bimjoint.kinds.base import Calculator, JointKind
from bimjoint.kinds.checking import Calculate, Checker, Context, round_sizes
from bimjoint.kinds.roof.cutting import Lean, lean_of, recut, step_cuts
from bimjoint.kinds.roof.heel import over_seat
from bimjoint.kinds.roof.shared import COMMON_FLAGS, HOST_FLAGS, first_working
from bimjoint.kinds.sections import real_section
from bimjoint.kinds.spatial import spatial_checker
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import Encounter
from bimjoint.measure.touch import SharedFace, Touching
from bimjoint.measure.wood import Wood
from bimjoint.model.geometry import Geometry, Stored
from bimjoint.model.joint import Joint, joint_id
from bimjoint.model.restraint import Restraint
from bimjoint.project.joints import ProposalSettings
from bimjoint.units.round_sizes import RoundSizes

_SIZES = """
    shape angle_deg host_width_mm host_depth_mm strut_width_mm strut_depth_mm step_depth_mm ahead_mm front_depth_mm
    front_ahead_mm step_width_mm face_angle_deg
"""
_ON_TOP = math.cos(math.radians(10))
_LEAST_DEPTH_MM = 5.0


@dataclass(frozen=True, kw_only=True)
class StepGeometry(Geometry):
    """The fields are those of `StepInput`."""

    shape: Annotated[Literal["front", "heel", "double"], Stored("Shape")]
    angle_deg: Annotated[float, Stored("Angle", "deg")]
    host_width_mm: Annotated[float, Stored("HostWidth", "mm")]
    host_depth_mm: Annotated[float, Stored("HostDepth", "mm")]
    strut_width_mm: Annotated[float, Stored("StrutWidth", "mm")]
    strut_depth_mm: Annotated[float, Stored("StrutDepth", "mm")]
    step_depth_mm: Annotated[float, Stored("StepDepth", "mm")]
    ahead_mm: Annotated[float, Stored("Ahead", "mm")]
    front_depth_mm: Annotated[float | None, Stored("FrontDepth", "mm")] = None
    front_ahead_mm: Annotated[float | None, Stored("FrontAhead", "mm")] = None
    step_width_mm: Annotated[float, Stored("StepWidth", "mm")]
    """The mean over the step's depth, so less where only a part of the face touches."""
    face_angle_deg: Annotated[float, Stored("FaceAngle", "deg")]
    face_offset_mm: Annotated[float, Stored("FaceOffset", "mm")]
    """Along the host, from the strut's axis to the bottom of the deepest step."""
    front_offset_mm: Annotated[float | None, Stored("FrontOffset", "mm")] = None
    """The same of a double step's front notch."""


class StepJoint(JointKind):
    """The joint's frame has x along the strut into its host, and z square to it, away from the host."""

    name = "step_joint"
    sketch = "step"
    unmeasured_beside: ClassVar[dict[Role, tuple[str, ...]]] = {"supported": ()}
    title = "Step joint"
    geometry = StepGeometry
    roles = ("Strut", "Host")
    calculator = Calculator(
        "step", StepInput, check_step, tuple((_SIZES + COMMON_FLAGS + HOST_FLAGS).split()), screwed=False
    )
    takes_end = True
    last_resort = "use a steel shoe or larger members"

    def recognise(self, met: Encounter) -> Joint | None:
        for host, strut in ((met.first, met.second), (met.second, met.first)):
            if not host.plain and (joint := _joint(Touching(host, strut, met.clearance_mm))):
                return joint
        return None

    def recut(
        self, joint: Joint, one: Body, other: Body, settings: ProposalSettings, clearance_mm: float
    ) -> Joint | None:
        for host, strut in ((one, other), (other, one)):
            # Between level members, or under a plumb one, a slant is a skew or a slope and makes no strut.
            if 0.1 < abs(strut.member.axis[2]) < 0.99 and not joint.fittings and (cuts := step_cuts(host, strut)):
                return recut(_joint, host, strut, cuts, clearance_mm)
        return None

    def restraint(self, joint: Joint) -> Restraint:
        step = _of(joint)
        gamma, beta = math.radians(step.angle_deg), math.radians(step.face_angle_deg)
        # Into the face, along the host and into it; then what lifts the strut or draws it back.
        turns = (gamma - beta, gamma, gamma - math.pi / 2, gamma - beta + math.pi / 2, gamma + math.pi)
        aims = tuple((-math.cos(turn), -math.sin(turn)) for turn in (*turns, gamma + math.pi / 2))
        assert joint.frame is not None
        return Restraint(checked=True, holds_side=True, axes=joint.frame.axes, aims=aims)

    def checker(self, joint: Joint, context: Context) -> Checker:
        step, wood, face = _of(joint), context.woods.of(joint.host), _face_frame(joint)
        sizes = {name: getattr(step, name) for name in _SIZES.split()}
        if joint.origin == "proposed" or wood.mesh is not joint.host.mesh:
            ahead = _ahead_mm(wood, face, step.face_offset_mm, step.step_depth_mm, step.strut_width_mm)
            sizes["ahead_mm"] = min(step.ahead_mm, ahead)
        notches = [("ahead_mm", step.face_offset_mm, step.step_depth_mm, step.front_depth_mm or 0.0)]
        if step.front_offset_mm is not None and step.front_depth_mm:
            notches.append(("front_ahead_mm", step.front_offset_mm, step.front_depth_mm, 0.0))
        for name, *notch in notches:
            sizes[name] = min([sizes[name], *_ahead_higher_up(wood, face, step, *notch)])
        sizes["host_section"] = real_section(wood, joint.point_mm, step.strut_depth_mm / _sine(step))
        sizes["host_is_post"] = joint.host.upright
        checker = spatial_checker(joint, context, StepInput, check_step, sizes)
        return over_seat(joint, checker, context) if face.axes[2, 2] > _ON_TOP else checker

    def working_cut(self, joint: Joint, calculate: Calculate, context: Context) -> list[str]:
        return first_working(joint, calculate, _other_cuts(_of(joint), round_sizes(context.pack, joint.host)))

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        return first_working(joint, calculate, _other_sizes(_of(joint), round_sizes(pack, joint.host)))


def _of(joint: Joint) -> StepGeometry:
    assert isinstance(joint.geometry, StepGeometry)
    return joint.geometry


def _face_frame(joint: Joint) -> Frame:
    """As `Lean.face`."""
    assert joint.frame is not None
    (into, side, square), gamma = joint.frame.axes, math.radians(_of(joint).angle_deg)
    along, out = math.cos(gamma) * into + math.sin(gamma) * square, math.cos(gamma) * square - math.sin(gamma) * into
    return Frame(joint.point_mm, np.array([along, side, out]))


class _Face(NamedTuple):
    offset: float
    depth: float
    angle_deg: float
    breadth: float
    mean_width: float


def _face(touch: SharedFace, lean: Lean) -> _Face:
    corners, (along, _, out) = lean.face.to_local(touch.outline), lean.face.axes @ touch.normal
    offset, _, level = corners[corners[:, 2].argmin()].tolist()
    angle = math.degrees(math.atan2(out, -along))
    return _Face(
        offset, -level, angle, float(np.ptp(corners[:, 1])), touch.area_mm2 * -float(along) / max(-level, NOISE_MM)
    )


def _joint(met: Touching) -> Joint | None:
    lean = lean_of(met.host, met.supported)
    if lean is None:
        return None
    host, strut, (along, side, out) = met.host.member, met.supported.member, lean.face.axes
    pushed = [
        _face(touch, lean) for touch in met.touches if touch.normal @ along < -0.2 and abs(touch.normal @ side) < 0.1
    ]
    faces = sorted((face for face in pushed if face.depth > _LEAST_DEPTH_MM), key=lambda face: -face.offset)
    if not 0 < len(faces) < 3:
        return None
    deepest, width = max(face.depth for face in faces), min(lean.host_width_mm, lean.strut_width_mm)
    in_line = met.supported.solid_in(lean.face).trim_by_plane((0.0, 0.0, -1.0), deepest + met.clearance_mm)
    tenoned = in_line.volume() > 1.0 or any(face.breadth < 0.7 * width for face in faces)
    # A pocket has a back that runs with the grain. A level seat in a post is a housing's, whatever its back.
    backed = any(
        touch.normal @ out > 0.999 and (touch.middle - lean.face.origin) @ out < -_LEAST_DEPTH_MM
        for touch in met.touches
    )
    seated = faces[0].angle_deg < 5 and abs(along[2]) > 0.5
    # So is the floor of a skewed joist's pocket.
    seated |= abs(side[2]) > 0.5 and any(
        touch.normal[2] > 0.5 and abs(touch.normal @ side) > 0.9 for touch in met.touches
    )
    slanted = all(-1 < face.angle_deg < lean.angle_deg + 5 for face in faces)
    if tenoned or backed or seated or not slanted or deepest > 0.6 * lean.host_depth_mm or met.clashes:
        return None
    if faces[-1].depth < faces[0].depth - FLUSH_MM:
        faces = faces[:1]  # a shallower heel shears off with the wood behind the front step
    wood, front, last = Wood(host), faces[0], faces[-1]
    aheads = [_ahead_mm(wood, lean.face, face.offset, face.depth, lean.strut_width_mm) for face in faces]
    double, heel = len(faces) == 2, front.angle_deg > 0.75 * lean.angle_deg
    geometry = StepGeometry(
        shape="double" if double else "heel" if heel else "front",
        angle_deg=lean.angle_deg,
        host_width_mm=lean.host_width_mm,
        host_depth_mm=lean.host_depth_mm,
        strut_width_mm=lean.strut_width_mm,
        strut_depth_mm=lean.strut_depth_mm,
        step_depth_mm=last.depth,
        ahead_mm=aheads[-1],
        front_depth_mm=min(front.depth, last.depth) if double else None,
        front_ahead_mm=aheads[0] if double else None,
        step_width_mm=min(width, *(face.mean_width for face in faces)),
        face_angle_deg=max(front.angle_deg, 0.0),
        face_offset_mm=last.offset,
        front_offset_mm=front.offset if double else None,
    )
    point, square = lean.face.origin, cross(lean.into, side)
    return Joint(
        id=joint_id(host, strut),
        kind=StepJoint.name,
        origin="modelled",
        meeting="butt",
        host=host,
        supported=strut,
        geometry=geometry,
        point_mm=point,
        end=lean.end,
        host_end=met.host.end_near(point, max(lean.host_depth_mm, lean.strut_depth_mm)),
        frame=Frame(point, np.array([lean.into, cross(square, lean.into), square])),
    )


def _ahead_mm(wood: Wood, face: Frame, offset_mm: float, depth_mm: float, width_mm: float) -> float:
    """The shear plane's area over its width, from the bottom of a step to where it ends."""
    frame, up = wood.member.frame, wood.up(face.axes[2])
    x, y, z = frame.to_local(face.to_project(np.array([offset_mm, 0.0, FLUSH_MM / 2 - depth_mm]))).tolist()
    across, sense = up[1] * y - up[0] * z, math.copysign(1.0, face.axes[0] @ wood.member.axis)
    plane = wood.plane(up[0] * y + up[1] * z, up).within(left=across - width_mm / 2, right=across + width_mm / 2)
    run = plane.run_mm(x + sense * 2.0, sense, plane.width_mm / 2) + 2.0
    low, high = sorted((x, x + sense * min(run, 8 * depth_mm)))
    whole = plane.within(bottom=low, top=high).area_mm2 / max(plane.width_mm, NOISE_MM)
    return run if whole > high - low - 2.0 else whole


def _ahead_higher_up(
    wood: Wood, face: Frame, step: StepGeometry, offset_mm: float, depth_mm: float, least_mm: float
) -> Iterator[float]:
    """A shallower cut ahead ends a plane that carries its share of the force. Each is scaled to the whole force."""
    mesh, lean = wood.mesh, math.tan(math.radians(step.face_angle_deg))
    x, _, z = face.to_local(wood.member.frame.to_project(mesh.vertices)).T
    near = (x > offset_mm + 2.0 + (depth_mm + z) * lean) & (x < offset_mm + 8 * depth_mm)
    for depth in np.unique(-z[near & (-z > least_mm + 2.0) & (-z < depth_mm - FLUSH_MM)].round(1)).tolist():
        run = _ahead_mm(wood, face, offset_mm + (depth_mm - depth) * lean, depth, step.strut_width_mm)
        yield run * depth_mm / depth


def _other_cuts(step: StepGeometry, usual: RoundSizes) -> Iterator[tuple[str, dict[str, Any]]]:
    limit = min(deepest_step_mm(step.host_depth_mm, step.angle_deg), step.strut_depth_mm / 2) + NOISE_MM
    deepest = usual.cuts(0, limit)[-1] if usual.imperial else int(limit)
    foremost = step.ahead_mm if step.front_ahead_mm is None else step.front_ahead_mm
    foremost = min(foremost, step.ahead_mm + step.face_offset_mm - step.strut_depth_mm / 2 / _sine(step))
    front = {"face_angle_deg": step.angle_deg / 2, "front_depth_mm": None, "front_ahead_mm": None}
    for depth in usual.cuts(15, deepest) if foremost > 0 else ():
        yield (
            f"a front step {usual.text(depth)} mm deep",
            front | {"shape": "front", "step_depth_mm": depth, "ahead_mm": foremost},
        )
    first = max(usual.cuts(0, min(0.8 * deepest, deepest - 10)), default=0.0)
    if first >= 15 and foremost > 0:
        heel = foremost + step.strut_depth_mm / _sine(step) - deepest / math.tan(math.radians(step.angle_deg))
        sizes = {"front_depth_mm": first, "front_ahead_mm": foremost, "step_depth_mm": deepest, "ahead_mm": heel}
        yield (
            f"a double step {usual.text(first)} and {usual.text(deepest)} mm deep",
            front | sizes | {"shape": "double"},
        )


def _other_sizes(step: StepGeometry, usual: RoundSizes) -> Iterator[tuple[str, dict[str, Any]]]:
    for more in usual.cuts(50, 410, 50):
        longer = {"ahead_mm": step.ahead_mm + more}
        longer |= {} if step.front_ahead_mm is None else {"front_ahead_mm": step.front_ahead_mm + more}
        yield f"{usual.text(more)} mm more timber ahead of the step", longer
    now = min(step.host_width_mm, step.strut_width_mm)
    for width in usual.wider(now):
        sizes = {name: max(width, getattr(step, name)) for name in ("host_width_mm", "strut_width_mm")}
        sizes["step_width_mm"] = step.step_width_mm * width / now
        yield f"both members at least {usual.text(width)} mm wide", sizes


def _sine(step: StepGeometry) -> float:
    return math.sin(math.radians(step.angle_deg))
