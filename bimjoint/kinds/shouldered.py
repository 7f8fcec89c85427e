"""The tenon of a stud, a post or a brace, which bears on its shoulders and has no seat."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

import numpy as np
from manifold3d import Manifold

from bimjoint.calc.inputs import Pegs
from bimjoint.calc.joints.shouldered import ShoulderedInput, check_shouldered
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Role
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM, PRESS_MM, steady
from bimjoint.kinds.base import Calculator
from bimjoint.kinds.checking import Calculate, Checker, Context, round_sizes
from bimjoint.kinds.pegs import naming_wedges
from bimjoint.kinds.seats.measuring import modelled_seat, seat_entry
from bimjoint.kinds.sections import real_section
from bimjoint.kinds.spatial import spatial_checker
from bimjoint.kinds.tenon import Tenon, TenonGeometry
from bimjoint.measure.approach import Approach
from bimjoint.measure.encounter import LEAST_SHOULDER_MM, Encounter
from bimjoint.measure.fit import along, pressed, shadow
from bimjoint.measure.section import Section, opened
from bimjoint.model.geometry import Stored
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint
from bimjoint.units.round_sizes import RoundSizes

_FLAGS = """
    angle_deg lean_deg host_width_mm host_depth_mm member_width_mm member_depth_mm tenon_length_mm tenon_thickness_mm
    tenon_count tenon_breadth_mm shoulder_area_mm2 cheek_mm end_shoulder_mm face_angle_deg ahead_mm behind_mm
    clear_spacing_mm host_is_post host_grade supported_grade axial_kN shear_kN side_kN
    host_shear_kN host_moment_kNm host_axial_kN duration service_class moisture_at_fabrication moisture_in_service
"""
_SQUARE_SINE = 1e-3
_GROWTH = (1.25, 1.5, 2.0)


@dataclass(frozen=True, kw_only=True)
class ShoulderedGeometry(TenonGeometry):
    """What it adds is described in `ShoulderedInput`."""

    angle_deg: Annotated[float, Stored("Angle", "deg")]
    lean_deg: Annotated[float, Stored("Lean", "deg")]
    face_width_mm: Annotated[float, Stored("FaceWidth", "mm")]
    """Of the host's mortised face."""
    member_width_mm: Annotated[float, Stored("MemberWidth", "mm")]
    member_depth_mm: Annotated[float, Stored("MemberDepth", "mm")]
    tenon_depth_mm: Annotated[float, Stored("TenonDepth", "mm")]
    """How much of the tenon's length lies in the host."""
    tenon_count: Annotated[int, Stored("TenonCount")]
    tenon_thickness_mm: Annotated[float, Stored("TenonThickness", "mm")]
    tenon_breadth_mm: Annotated[float, Stored("TenonBreadth", "mm")]
    shoulder_area_mm2: Annotated[float, Stored("ShoulderArea", "mm2")]
    shoulder_length_mm: Annotated[float, Stored("ShoulderLength", "mm")]
    cheek_mm: Annotated[float, Stored("Cheek", "mm")]
    side_shoulder_mm: Annotated[float, Stored("SideShoulder", "mm")]
    end_shoulder_mm: Annotated[float, Stored("EndShoulder", "mm")]
    front_area_mm2: Annotated[float, Stored("FrontArea", "mm2")]
    back_area_mm2: Annotated[float, Stored("BackArea", "mm2")]
    side_area_mm2: Annotated[float, Stored("SideArea", "mm2")]
    face_angle_deg: Annotated[float, Stored("FaceAngle", "deg")]
    ahead_mm: Annotated[float, Stored("Ahead", "mm")]
    behind_mm: Annotated[float, Stored("Behind", "mm")]

    @property
    def contact_lengths_mm(self) -> tuple[float, float]:
        return self.shoulder_length_mm, self.member_depth_mm


_OWN = [name for name in ShoulderedGeometry.__annotations__ if name in ShoulderedInput.model_fields]


class ShoulderedTenon(Tenon):
    variety = "shouldered_tenon"
    sketch = "shouldered"
    unmeasured_beside: ClassVar[dict[Role, tuple[str, ...]]] = {"host": ("peg_splitting",), "supported": ()}
    geometry = ShoulderedGeometry
    calculator = Calculator(
        "shouldered-tenon", ShoulderedInput, check_shouldered, (*_FLAGS.split(), *Pegs.model_fields)
    )
    last_resort = "enlarge the members, or add a steel connector"

    def recognise(self, met: Encounter) -> Joint | None:
        found = seat_entry(met)
        if found is None or not found[1] or not found[0].way.seatless:
            return None
        joint = modelled_seat(self.name, *found, self.measure, met.clearance_mm)
        assert isinstance(joint.geometry, TenonGeometry)
        sizes = _measure(joint, joint.geometry, found[0].way, met.clearance_mm)
        joint.geometry = ShoulderedGeometry(**vars(joint.geometry), **sizes)
        return joint

    def suits(self, way: Approach, chosen: str | None) -> bool:
        return False

    def restraint(self, joint: Joint) -> Restraint:
        geometry, (inwards, ahead, _) = _geometry(joint), _face(joint).axes
        axis = _into_host(joint)
        square = unit((axis @ inwards) * ahead - (axis @ ahead) * inwards)
        return Restraint(
            seat_area_mm2=geometry.shoulder_area_mm2 or None,
            checked=True,
            holds_side=True,
            holds_down=geometry.peg_count > 0,
            axes=np.array([axis, _side(axis, square, _face(joint).axes[2]), square]),
        )

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        geometry = _geometry(joint)
        sizes = {name: getattr(geometry, name) for name in (*_OWN, *Pegs.model_fields)}
        wood = context.woods.of(joint.host, self.nearby(joint, context))
        gaps = (geometry.clear_spacing_mm, context.neighbours.clear_mm(joint, on_host=True))
        sizes |= {
            "tenon_length_mm": geometry.tenon_depth_mm,
            "host_width_mm": geometry.face_width_mm,
            "host_depth_mm": geometry.host_width_mm,
            "host_is_post": joint.host.upright,
            "host_section": real_section(wood, joint.point_mm, geometry.tenon_breadth_mm),
            "clear_spacing_mm": min((gap for gap in gaps if gap is not None), default=None),
        }
        return naming_wedges(joint, spatial_checker(joint, context, ShoulderedInput, check_shouldered, sizes))

    def nearby(self, joint: Joint, context: Context) -> list[Joint]:
        return context.neighbours.pockets_near(joint, _geometry(joint).tenon_breadth_mm / 2)

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        now = _geometry(joint)
        for factor in _GROWTH:
            for words, trial in _enlarged(now, factor, round_sizes(pack, joint.supported)):
                if calculate(replace(joint, geometry=trial)).status != "fail":
                    return [words]
        return []


def _geometry(joint: Joint) -> ShoulderedGeometry:
    assert isinstance(joint.geometry, ShoulderedGeometry)
    return joint.geometry


def _enlarged(now: ShoulderedGeometry, factor: float, sizes: RoundSizes) -> list[tuple[str, ShoulderedGeometry]]:
    more = sizes.added((factor - 1) * now.member_width_mm)
    wider = replace(
        now,
        member_width_mm=now.member_width_mm + more,
        face_width_mm=now.face_width_mm + more,
        cheek_mm=now.cheek_mm + more / 2,
        side_shoulder_mm=now.side_shoulder_mm + more / 2,
        shoulder_area_mm2=now.shoulder_area_mm2 + more * now.shoulder_length_mm,
    )
    share = 1 + more / now.tenon_thickness_mm
    thicker = replace(
        now,
        member_width_mm=now.member_width_mm + more,
        face_width_mm=now.face_width_mm + more,
        tenon_thickness_mm=now.tenon_thickness_mm + more,
        front_area_mm2=now.front_area_mm2 * share,
        back_area_mm2=now.back_area_mm2 * share,
    )
    both = f"both members {sizes.text(more)} mm wider"
    return [(f"{both}, at the shoulders", wider), (f"{both}, with a tenon that much thicker", thicker)]


def _into_host(joint: Joint) -> Array:
    return joint.supported.axis * (1 if joint.end == "end" else -1)


def _face(joint: Joint) -> Frame:
    """x points into the host, y ahead along its grain, and z across it, the way that the member leans."""
    assert joint.frame is not None
    inwards, grain, axis = joint.frame.axes[0], joint.host.axis, _into_host(joint)
    # A square member has no front, so its positive shear pushes it towards the host's nearer end.
    to_end = float((joint.point_mm - joint.host.frame.origin) @ grain) - joint.host.length_mm / 2
    senses = (steady(float(axis @ grain), 3), -steady(to_end, 1), -steady(float(grain[2]), 3))
    ahead = grain * math.copysign(1.0, next((sense for sense in senses if sense), 1.0))
    across = cross(inwards, ahead)
    return Frame(joint.point_mm, np.array([inwards, ahead, -across if axis @ across < -_SQUARE_SINE else across]))


def _side(axis: Array, square: Array, across: Array) -> Array:
    side = cross(axis, square)
    return -side if side @ across > 0 else side


def _measure(joint: Joint, seat: TenonGeometry, way: Approach, clearance_mm: float) -> dict[str, Any]:
    face = _face(joint)
    member, host = way.supported.solid_in(face), way.host.solid_in(face)
    inwards, ahead, across = (face.axes @ _into_host(joint)).tolist()
    shoulder = way.reach_mm - seat.tenon_length_mm
    # The thin end of a stepped tenon takes the forces or, if it lies in another member, the step before it.
    for start, stop in ((max(shoulder, 0.0), way.reach_mm), (0.0, shoulder))[: 1 + (shoulder > LEAST_SHOULDER_MM)]:
        stop = min(stop, way.host_width_mm)
        level = start + min(FLUSH_MM, abs(stop - start) / 4)
        tenon = member.trim_by_plane((1, 0, 0), level).trim_by_plane((-1, 0, 0), -stop)
        ways = [(axis, sense) for axis in (1, 2) for sense in (1, -1)]
        walls = [shadow(pressed(tenon, host, axis, sense, clearance_mm), axis).area_mm2 for axis, sense in ways]
        if any(walls):
            break
    length = max(stop - level, FLUSH_MM)
    # The tenon was cut off a little past its root, and that much more of it bears.
    walls = [area * (length + level - start) / length for area in walls]
    root = Section(opened(along(tenon, 0).slice(level + INSIDE_MM), FLUSH_MM))
    back, left, front, right = root.bounds
    breadth = max(front - back, FLUSH_MM)
    whole = along(member, 0).slice(min(shoulder, 0.0) - FLUSH_MM / 2)
    bearing = shadow(pressed(member, host, 0, 1, clearance_mm), 0).shape - shadow(tenon, 0).shape
    shoulders = Section(opened(bearing ^ whole, FLUSH_MM / 2))
    first, low, last, high = whole.bounds() if whole.area() else root.bounds
    _, _, host_left, _, _, host_right = host.bounding_box()
    middle = level + length / 2
    waist = Section(along(tenon, 0).slice(middle)).bounds
    nose = Section(along(tenon, 0).slice(level + length / 10)).bounds
    sideways = abs(joint.supported.frame.axes[1] @ face.axes[2]) > abs(joint.supported.frame.axes[2] @ face.axes[2])
    width, depth = (joint.supported.width_mm, joint.supported.depth_mm)[:: 1 if sideways else -1]
    return {
        "angle_deg": math.degrees(math.atan2(inwards, abs(ahead))),
        "lean_deg": math.degrees(math.asin(min(abs(across), 1.0))),
        "face_width_mm": host_right - host_left,
        "member_width_mm": width,
        "member_depth_mm": depth,
        "tenon_depth_mm": length + level - start,
        "tenon_count": max(len(root.shape.decompose()), 1),
        "tenon_thickness_mm": root.area_mm2 / breadth,
        "tenon_breadth_mm": breadth,
        "shoulder_area_mm2": shoulders.area_mm2,
        "shoulder_length_mm": shoulders.width_mm or breadth,
        "cheek_mm": max(min(left - host_left, host_right - right), 0.0),
        "side_shoulder_mm": max(left - low, high - right, 0.0),
        "end_shoulder_mm": max(back - first, last - front, 0.0) * inwards if inwards > 0.9 else 0.0,
        "front_area_mm2": walls[0],
        "back_area_mm2": walls[1],
        "side_area_mm2": min(walls[2:]),
        "face_angle_deg": max(math.degrees(math.atan2(nose.right - waist.right, 0.4 * length)), 0.0),
        "ahead_mm": _wood_beyond(host, middle, waist.right, 1, (left, right), clearance_mm),
        "behind_mm": _wood_beyond(host, middle, waist.left, -1, (left, right), clearance_mm),
    }


def _wood_beyond(
    host: Manifold, depth: float, edge: float, sense: int, strip: tuple[float, float], clearance_mm: float
) -> float:
    """From the tenon's edge along the host, as far as at least half the tenon's strip is wood."""
    plane = Section(along(host, 0).slice(depth)).seen((0.0, 1.0), (1.0, 0.0), (0.0, 0.0))
    plane, past = plane.within(left=strip[0], right=strip[1]), clearance_mm + PRESS_MM
    run = plane.run_mm(edge + sense * past, sense, (strip[1] - strip[0]) / 2)
    return run and run + past
