"""The tenon of a stud, a post or a brace: its shoulders take the compression, and the tenon keeps it in place."""

import math
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber, Notch
from bimjoint.calc.codes.timber import stands_alone
from bimjoint.calc.inputs import Distance, Force, JointInput, Length, Pegs, RealSection
from bimjoint.calc.joints.pegs import check_pegs
from bimjoint.calc.joints.step import Step, check_step_faces
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM, cantilever, slip_kN_per_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Fixable
from bimjoint.calc.scope import NO_FORCE_ON_SEAT, PULL_OUT, begin, negligible_axial_kN
from bimjoint.calc.section import check_section
from bimjoint.calc.terms import product, term
from bimjoint.reasons import Cause

BRACE_BELOW_DEG = 70.0
_COUNTED_DEPTHS = 8
_SLACK_MM = 1.0

SHOULDERS_CLEAR = Cause(
    "shoulders_clear",
    "The member presses on its host, and its shoulders do not touch it.",
    "Close the gap in the model, or raise clearance_mm in [detection].",
)
OPEN_MORTISE = Fixable(
    "mortise_open",
    "A force pushes the tenon towards a side on which the mortise has no wall.",
    "Close the mortise on that side, or add a fixing and declare its side_kN in [[connectors]].",
)


class ShoulderedInput(JointInput, Pegs):
    """The tenon of a stud, a post or a brace. Along and across refer to the host's grain, in its mortised face."""

    angle_deg: float = Field(90, ge=10, le=90)
    """γ: between the member and the host's grain. Under 70° it is a brace, which points ahead."""
    lean_deg: float = Field(0, ge=0, le=80)
    """Of the member, across the host."""
    host_width_mm: Length
    """Across the mortised face."""
    host_depth_mm: Length
    """Square to that face."""
    member_width_mm: Length
    """Across the host."""
    member_depth_mm: Length
    tenon_length_mm: Length
    """From its shoulders, square to the host's face."""
    tenon_thickness_mm: Length
    """Across the host; of a double tenon, both together."""
    tenon_count: int = Field(1, ge=1, le=10)
    tenon_breadth_mm: Length | None = None
    """Along the host, at its root. By default the member's whole footprint."""
    shoulder_area_mm2: float | None = Field(None, ge=0, le=1e9)
    """In contact. By default the footprint beside the tenon."""
    shoulder_length_mm: Length | None = None
    """That contact along the host."""
    cheek_mm: Distance | None = None
    """The thinner wall beside the mortise. By default the mortise is central."""
    side_shoulder_mm: Distance | None = None
    """The wider shoulder beside the tenon. By default the tenon is central."""
    end_shoulder_mm: Distance = 0.0
    """The wider shoulder ahead of it or behind it."""
    front_area_mm2: float | None = Field(None, ge=0, le=1e9)
    """On which the tenon bears ahead, seen along the host. By default its thickness times its length."""
    back_area_mm2: float | None = Field(None, ge=0, le=1e9)
    side_area_mm2: float | None = Field(None, ge=0, le=1e9)
    """The lesser of its two cheeks' contacts. By default its breadth times its length, or half that for a brace."""
    face_angle_deg: float = Field(0, ge=0, le=85)
    """Between the host's grain and the normal of a brace tenon's front."""
    ahead_mm: Distance
    """From the mortise to the host's end, or to its next cut."""
    behind_mm: Distance | None = None
    """The same on the other side. By default as far."""
    clear_spacing_mm: Distance | None = None
    """From the shoulders to the next load on this face."""
    host_section: RealSection | None = None
    """By default the host less the mortise, in its top."""
    host_is_post: bool = False
    """It may bend about either axis."""
    axial_kN: Force = 0.0
    """Along the member. Compression is negative."""
    shear_kN: Force | None = None
    """Square to the member, along the host. Positive presses a brace onto its host."""
    side_kN: Force | None = None
    """Square to both. Without it, the shear of a stud or a post is also tried across the host."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.tenon_thickness_mm > min(self.member_width_mm / self._upright, self.host_width_mm) + _SLACK_MM:
            raise ValueError("tenon_thickness_mm cannot be more than either member's width.")
        return self

    @property
    def _upright(self) -> float:
        return math.cos(math.radians(self.lean_deg))

    @property
    def is_brace(self) -> bool:
        return round(self.angle_deg, 1) < BRACE_BELOW_DEG

    @property
    def footprint_mm(self) -> float:
        return self.member_depth_mm / math.sin(math.radians(self.angle_deg))

    @property
    def breadth_mm(self) -> float:
        return self.tenon_breadth_mm or self.footprint_mm

    @property
    def end_mm(self) -> float:
        """From the mortise to the host's nearer end, or to its next cut."""
        return min(self.ahead_mm, self.ahead_mm if self.behind_mm is None else self.behind_mm)

    @property
    def depth_mm(self) -> float:
        """How much of the tenon is inside the host."""
        return min(self.tenon_length_mm, self.host_depth_mm)


class _Push(NamedTuple):
    """What the member does to its host, in kN."""

    pressing: float
    ahead: float
    across: float


def check_shouldered(joint: ShoulderedInput, pack: RulePack) -> Calculation:
    calculation, host_grade, member_grade = begin(joint, pack)
    calculation.notes = [note for note in calculation.notes if note != NO_FORCE_ON_SEAT]
    host = pack.timber(host_grade, joint, joint.host_width_mm, joint.host_depth_mm)
    member = pack.timber(member_grade, joint, joint.member_width_mm, joint.member_depth_mm)
    push, shoulders = _push(joint), _shoulders(joint)
    if shoulders:
        calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(host.spring(shoulders, joint.host_depth_mm))
    if not all([host.admitted(calculation), member.admitted(calculation)]):
        return calculation
    noise = negligible_axial_kN(push and max(push.pressing, 0.0), pack.limits)
    pressing = push and max(push.pressing, 0.0)
    if shoulders:
        _check_shoulders(joint, host, member, shoulders, pressing, calculation)
    elif pressing is None or pressing > noise:
        calculation.not_checked.append(SHOULDERS_CLEAR())
    # The walls of a leaning mortise may run with the member, and then shear does not keep it in.
    pull = max(-push.pressing, 0.0 if joint.is_brace else joint.axial_kN) if push else 0.0
    pull = pull if pull > noise else 0.0
    pulled = bool(pull) or joint.axial_kN > noise
    unheld = _check_along(joint, host, member, push, pulled, calculation)
    unheld = unheld if unheld > noise else 0.0
    either_way = abs(joint.shear_kN or 0.0) if joint.side_kN is None and not joint.is_brace else 0.0
    _check_across(joint, host, member, push and abs(push.across) + either_way, noise, calculation)
    if joint.peg_count and (push is None or pull or unheld):
        check_pegs(
            joint,
            host,
            member,
            host_mm=joint.host_depth_mm,
            end_distance_mm=joint.end_mm,
            root_mm2=joint.tenon_thickness_mm * joint.breadth_mm * math.sin(math.radians(joint.angle_deg)),
            force_kN=push and math.hypot(pull, unheld),
            pull_kN=push and pull,
            calculation=calculation,
            square=joint.angle_deg > 89.5,
        )
    elif pull or (pulled and unheld):
        tension = math.hypot(pull, unheld)
        calculation.leave_to_fixing(
            PULL_OUT(f"A tension of {tension:.2f} kN pulls the tenon out, and it has no peg."), {"pull": tension}
        )
    elif unheld:
        calculation.leave_to_fixing(
            OPEN_MORTISE(f"A force of {unheld:.2f} kN pushes the tenon along its mortise, which has no wall there."),
            {"side": unheld},
        )
    _check_host(joint, host, calculation)
    return calculation


def _push(joint: ShoulderedInput) -> _Push | None:
    if joint.shear_kN is None and not (joint.axial_kN or joint.side_kN):
        return None
    gamma, lean, shear = math.radians(joint.angle_deg), math.radians(joint.lean_deg), joint.shear_kN or 0.0
    side = joint.side_kN or 0.0
    in_plane = -joint.axial_kN * math.cos(lean) - side * math.sin(lean)
    return _Push(
        in_plane * math.sin(gamma) + shear * math.cos(gamma),
        in_plane * math.cos(gamma) - shear * math.sin(gamma),
        -joint.axial_kN * math.sin(lean) + side * math.cos(lean),
    )


def _shoulders(joint: ShoulderedInput) -> BearingArea | None:
    length, area = joint.shoulder_length_mm or joint.footprint_mm, joint.shoulder_area_mm2
    if area is None:
        area = min(joint.member_width_mm, joint.host_width_mm) * length - joint.tenon_thickness_mm * joint.breadth_mm
    if area < 1:
        return None
    clear = math.inf if joint.clear_spacing_mm is None else joint.clear_spacing_mm
    beyond = max(length - joint.breadth_mm, 0.0)
    sides = (joint.ahead_mm, joint.ahead_mm if joint.behind_mm is None else joint.behind_mm)
    free = tuple(min(clear / 2, max(side - beyond, 0.0)) for side in sides)
    # Whether the far face is supported all along is not known, so the lower of the code's two raised values applies.
    alone = stands_alone(clear, joint.host_depth_mm)
    return BearingArea(area / length, length, free, 90.0, "continuous" if alone else None)


def _check_shoulders(
    joint: ShoulderedInput,
    host: CodeTimber,
    member: CodeTimber,
    shoulders: BearingArea,
    force_kN: float | None,
    calculation: Calculation,
) -> None:
    below = host.bearing(shoulders).own_rule("only the shoulders bear, and not the tenon's end.")
    calculation.checks.append(below.check("host_bearing", "Host under the shoulders", force_kN))
    square = math.sin(math.radians(joint.angle_deg)) * math.cos(math.radians(joint.lean_deg))
    above = member.bearing(BearingArea(shoulders.width, shoulders.length, angle_deg=math.degrees(math.acos(square))))
    calculation.checks.append(above.check("supported_bearing", "Shoulders in compression", force_kN))


def _check_along(
    joint: ShoulderedInput, host: CodeTimber, member: CodeTimber, push: _Push | None, pulled: bool, into: Calculation
) -> float:
    """Returns the force along the host that no wall of the mortise takes."""
    forwards, force = push is None or push.ahead >= 0, push and abs(push.ahead)
    width, given = joint.tenon_thickness_mm, joint.front_area_mm2 if forwards else joint.back_area_mm2
    area = width * joint.depth_mm if given is None else given
    ahead = joint.ahead_mm if forwards or joint.behind_mm is None else joint.behind_mm
    # A brace that is pulled slides out along its own back.
    if area < 1 or ahead < _SLACK_MM or (joint.is_brace and pulled and not forwards):
        return force or 0.0
    depth, mm = area / width, host.units.mm
    if joint.is_brace and forwards:
        step = Step(width, depth, joint.face_angle_deg, ahead)
        check_step_faces(host, member, joint.angle_deg, [step], push and (push.ahead, max(push.pressing, 0.0)), into)
    else:
        edge = member.bearing(BearingArea(width, depth, angle_deg=joint.angle_deg if forwards else 90.0))
        into.checks.append(edge.check("tenon_bearing", "Tenon's edge in bearing", force))
        plane = product(term("b", width, mm), term("min(l_v, 8·t)", min(ahead, _COUNTED_DEPTHS * depth), mm))
        into.checks.append(host.shear_plane(plane).check("mortise_shear", "Timber ahead of the mortise", force))
        breadth = joint.breadth_mm * math.sin(math.radians(joint.angle_deg))
        _check_root(
            member, Notch(width, breadth + joint.end_shoulder_mm, joint.end_shoulder_mm, depth / 2), force, into
        )
    shear = member.tenon_shear(product(term("b", width, mm), term("h", joint.breadth_mm, mm)))
    into.checks.append(shear.check("tenon_shear", "Tenon in shear", push and math.hypot(push.ahead, push.across)))
    return 0.0


def _check_across(
    joint: ShoulderedInput, host: CodeTimber, member: CodeTimber, force: float | None, noise: float, into: Calculation
) -> None:
    if force is not None and force <= noise:
        return
    thickness, area = joint.tenon_thickness_mm, joint.side_area_mm2
    if area is None:
        area = joint.breadth_mm * joint.depth_mm / (2 if joint.is_brace else 1)
    cheek = (joint.host_width_mm - thickness) / (joint.tenon_count + 1) if joint.cheek_mm is None else joint.cheek_mm
    if area < 1 or cheek < _SLACK_MM:
        if force:
            into.leave_to_fixing(
                OPEN_MORTISE(f"A force of {force:.2f} kN pushes the tenon across its host, and it has no cheek there."),
                {"side": force},
            )
        return
    contact = BearingArea(area / joint.breadth_mm, joint.breadth_mm)
    weaker = min((timber.bearing(contact) for timber in (host, member)), key=lambda resistance: resistance.value)
    into.checks.append(weaker.check("cheek_bearing", "Tenon's cheek in bearing", force))
    with where_covered(into):
        splitting = host.splitting_at(
            term("t", joint.depth_mm, host.units.mm), joint.host_width_mm, cheek, joint.end_mm
        )
        splitting = splitting.own_rule("d_n is the mortise's thinner cheek, and t its depth.")
        into.checks.append(splitting.check("cheek_splitting", "Mortise's cheek in splitting", force))
    shoulder, each = joint.side_shoulder_mm, thickness / joint.tenon_count
    if shoulder is None:
        shoulder = max(joint.member_width_mm - thickness, 0.0) / (joint.tenon_count + 1)
    breadth = joint.tenon_count * joint.breadth_mm * math.sin(math.radians(joint.angle_deg))
    arm = joint.depth_mm / 2 / math.sin(math.radians(joint.angle_deg))
    _check_root(member, Notch(breadth, each + shoulder, shoulder, arm), force, into, "_across")
    shear = member.tenon_shear(product(term("b", breadth, member.units.mm), term("h", each, member.units.mm)))
    into.checks.append(shear.check("tenon_shear_across", "Tenon in shear, across the host", force))


def _check_root(member: CodeTimber, root: Notch, force: float | None, into: Calculation, way: str = "") -> None:
    words = ", across the host" if way else ""
    bending = member.bending(cantilever(root.width, root.remaining, root.distance, member.units))
    into.checks.append(bending.check(f"tenon_bending{way}", f"Tenon in bending{words}", force))
    if root.depth >= LEAST_NOTCH_MM:
        with where_covered(into):
            if resistance := member.notch(root):
                resistance = resistance.own_rule("the tenon and its wider shoulder are taken as a notched beam.")
                into.checks.append(resistance.check(f"tenon_notch{way}", f"Tenon's root as a notch{words}", force))


def _check_host(joint: ShoulderedInput, host: CodeTimber, calculation: Calculation) -> None:
    b, d, thickness = joint.host_width_mm, joint.host_depth_mm, joint.tenon_thickness_mm
    mortise = ((b - thickness) / 2, (b + thickness) / 2, d - joint.depth_mm, d)
    section = joint.host_section or RealSection(width_mm=b, depth_mm=d, cuts_mm=[mortise])
    host = host.pack.timber(host.grade.name, joint, section.width_mm, section.depth_mm)
    check_section(joint, host, section.cuts_mm, calculation, post=joint.host_is_post)
