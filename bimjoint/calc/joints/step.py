"""A strut that bears in a step: a notch in the face of its host."""

import math
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from bimjoint.calc.codes import BearingArea, CodeTimber
from bimjoint.calc.inputs import Distance, Force, JointInput, Length, RealSection
from bimjoint.calc.joints.supported import slip_kN_per_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Fixable
from bimjoint.calc.scope import NO_FORCE_ON_SEAT, PULL_OUT, UPLIFT, begin, negligible_axial_kN
from bimjoint.calc.section import check_section, withhold_if_overloaded
from bimjoint.calc.terms import Term, num, over, product, term
from bimjoint.reasons import Cause

_COUNTED_DEPTHS = 8
_USUAL_AHEAD_MM = 200.0
_SLACK_MM = 0.5
_NEEDS_FIXING = "It needs a fixing, which is not checked."

STEP_SLIDES = Fixable(
    "step_slides_sideways",
    "A force pushes the strut sideways out of its step.",
    "Bolt or screw the strut to its host, and declare side_kN of that fixing in [[connectors]].",
)
STEP_TOO_DEEP = Cause(
    "step_too_deep",
    "The step is deeper than the rule for step joints allows.",
    "Cut it shallower, as a double step if need be, or use a deeper host.",
)


class StepInput(JointInput):
    """A strut in a front, heel or double step."""

    shape: Literal["front", "heel", "double"] = "front"
    angle_deg: float = Field(ge=5, le=85)
    """γ: between the strut and the host."""
    host_width_mm: Length
    host_depth_mm: Length
    """Square to the notched face."""
    strut_width_mm: Length
    strut_depth_mm: Length
    step_depth_mm: Length
    """t_v of the deepest step, square to the host's face."""
    ahead_mm: Distance
    """l_v: from the bottom of that step to the host's end, or to its next cut."""
    front_depth_mm: Length | None = None
    """Of a double step's front notch."""
    front_ahead_mm: Distance | None = None
    """From the bottom of that notch."""
    step_width_mm: Length | None = None
    """The width in contact. By default the narrower member's."""
    face_angle_deg: float | None = Field(None, ge=0, le=85)
    """Between the host's grain and the normal of the foremost face. By default γ/2, or γ for a heel step."""
    host_is_post: bool = False
    """Its moment may then be about either axis."""
    host_section: RealSection | None = None
    """At the step, where the host has other cuts too."""
    axial_kN: Force = 0.0
    """Along the strut. Compression is negative."""
    shear_kN: Force | None = None
    """Square to the strut; positive presses it onto the host."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.step_depth_mm >= self.host_depth_mm:
            raise ValueError("step_depth_mm must be less than host_depth_mm.")
        if (self.shape == "double") != (self.front_depth_mm is not None and self.front_ahead_mm is not None):
            raise ValueError("front_depth_mm and front_ahead_mm go with shape = double, which needs both.")
        if (self.front_depth_mm or 0.0) > self.step_depth_mm:
            raise ValueError("front_depth_mm cannot be more than step_depth_mm.")
        if self.width_mm > min(self.host_width_mm, self.strut_width_mm) + 2 * _SLACK_MM:
            raise ValueError("step_width_mm cannot be more than either member's width.")
        return self

    @property
    def width_mm(self) -> float:
        return self.step_width_mm or min(self.host_width_mm, self.strut_width_mm)


class Step(NamedTuple):
    """One face that a strut pushes on, in mm."""

    width: float
    depth: float
    """Square to the host's face."""
    face_deg: float
    """Between its normal and the host's grain."""
    ahead: float


def check_step(joint: StepInput, pack: RulePack) -> Calculation:
    calculation, host_grade, strut_grade = begin(joint, pack)
    calculation.notes = [note for note in calculation.notes if note != NO_FORCE_ON_SEAT]
    host = pack.timber(host_grade, joint, joint.host_width_mm, joint.host_depth_mm)
    strut = pack.timber(strut_grade, joint, joint.strut_width_mm, joint.strut_depth_mm)
    steps, sine = _steps(joint), math.sin(math.radians(joint.angle_deg))
    forces = _on_the_host(joint, steps, pack, calculation)
    footprint = BearingArea(joint.width_mm, joint.strut_depth_mm / sine)
    if all([host.admitted(calculation), strut.admitted(calculation)]):
        check_step_faces(host, strut, joint.angle_deg, steps, forces, calculation)
        across = host.bearing(footprint).own_rule("the force square to the host bears on the strut's footprint.")
        calculation.checks.append(across.check("host_bearing", "Host in bearing", forces and forces[1]))
        _check_strut(joint, strut, None if forces is None else max(-joint.axial_kN, 0.0), calculation)
        notch = (0.0, joint.width_mm, joint.host_depth_mm - joint.step_depth_mm, joint.host_depth_mm)
        section = joint.host_section or RealSection(width_mm=host.width_mm, depth_mm=host.depth_mm, cuts_mm=[notch])
        upright = pack.timber(host_grade, joint, section.width_mm, section.depth_mm)
        check_section(joint, upright, section.cuts_mm, calculation, post=joint.host_is_post)
        if forces and joint.host_axial_kN is None:
            tie = JointInput(host_axial_kN=abs(forces[0]), host_moment_kNm=0.0)
            withhold_if_overloaded(tie, upright, section.cuts_mm, "the strut's thrust", calculation)
        _limit(joint, host, steps, calculation)
    across_grain = host.spring(footprint, joint.host_depth_mm - joint.step_depth_mm)
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(across_grain / sine**2, _face_spring(host, steps))
    return calculation


def check_step_faces(
    host: CodeTimber,
    strut: CodeTimber,
    angle_deg: float,
    steps: list[Step],
    forces_kN: tuple[float, float] | None,
    calculation: Calculation,
) -> None:
    """The faces in compression and the timber ahead in shear, each as a limit on the force along the strut.

    `steps` has one step, or a double step's front and heel. `forces_kN` push along the host and press on it: for a
    strut force S they are S·cos γ and S·sin γ.
    """
    gamma = math.radians(angle_deg)
    faces = [_face(host, strut, angle_deg, step) for step in steps]
    total = Term(
        sum(face.value for face in faces),
        " + ".join(face.symbol for face in faces),
        " + ".join(face.numbers for face in faces),
        faces[0].system,
    )
    on_faces = along = None
    if forces_kN:
        thrust, pressing = forces_kN
        angles = [math.radians(step.face_deg) for step in steps]
        on_faces = max((thrust * math.cos(a) + pressing * math.sin(a)) / math.cos(gamma - a) for a in angles)
        along = thrust / math.cos(gamma)
    double = len(steps) > 1
    resistances = [("step_face", "Face of the step in compression", host.step_rule(total), on_faces)]
    for index, step in enumerate(steps):
        length = min(step.ahead, _COUNTED_DEPTHS * step.depth)
        area = product(term("b", step.width, host.units.mm), term("min(l_v, 8·t_v)", length, host.units.mm))
        area, name, title = over(area, term("cos γ", math.cos(gamma))), "step_shear", "Timber ahead of the step"
        if double and index == 0 and not _one_plane(steps):
            area = over(area, term("share", faces[0].value / total.value))
        if double and index == 0:
            name, title = "step_shear_front", "Timber ahead of the front step"
        elif double and _one_plane(steps):
            continue
        resistances.append((name, f"{title} in shear", host.shear_plane(area), along))
    for name, title, resistance, demand in resistances:
        if double:
            resistance = resistance._replace(basis="unconfirmed").noting(
                "In a double step the faces add, the front plane takes its face's share, and the deeper one takes all."
            )
        calculation.checks.append(resistance.check(name, title, demand, "As a force along the strut."))


def deepest_step_mm(host_depth_mm: float, angle_deg: float) -> float:
    """A quarter of the host up to 50°, and a sixth from 60°."""
    return host_depth_mm * (1 / 4 - min(max((angle_deg - 50) / 10, 0.0), 1.0) / 12)


def _one_plane(steps: list[Step]) -> bool:
    """Two steps less than 10 mm apart in depth shear off together, ahead of the front one."""
    return steps[0].depth > steps[1].depth - 10 + _SLACK_MM


def _steps(joint: StepInput) -> list[Step]:
    usual = joint.angle_deg if joint.shape == "heel" else joint.angle_deg / 2
    foremost = usual if joint.face_angle_deg is None else joint.face_angle_deg
    if joint.front_depth_mm is None or joint.front_ahead_mm is None:
        return [Step(joint.width_mm, joint.step_depth_mm, foremost, joint.ahead_mm)]
    return [
        Step(joint.width_mm, joint.front_depth_mm, foremost, joint.front_ahead_mm),
        Step(joint.width_mm, joint.step_depth_mm, joint.angle_deg, joint.ahead_mm),
    ]


def _face(host: CodeTimber, strut: CodeTimber, angle_deg: float, step: Step) -> Term:
    in_strut = abs(angle_deg - step.face_deg)
    strength = min(host.step_strength(step.face_deg), strut.step_strength(in_strut))
    cosines = [math.cos(math.radians(angle)) for angle in (step.face_deg, in_strut)]
    slant = Term(math.prod(cosines), "(cos β·cos(γ − β))", f"({num(cosines[0])}·{num(cosines[1])})")
    return over(product(strength, term("b", step.width, host.units.mm), term("t_v", step.depth, host.units.mm)), slant)


def _on_the_host(
    joint: StepInput, steps: list[Step], pack: RulePack, calculation: Calculation
) -> tuple[float, float] | None:
    """What pushes along the host and what presses on it. The calculation is told what the step does not hold."""
    if joint.shear_kN is None and not joint.axial_kN:
        return None
    gamma, strut, shear = math.radians(joint.angle_deg), -joint.axial_kN, joint.shear_kN or 0.0
    thrust = strut * math.cos(gamma) - shear * math.sin(gamma)
    pressing = strut * math.sin(gamma) + shear * math.cos(gamma)
    # A sloping face wedges the strut out of its notch, unless the strut is pressed into it.
    lifting = max(thrust, 0.0) * math.tan(math.radians(steps[0].face_deg)) - pressing
    lifts = lifting > (negligible_axial_kN(thrust, pack.limits) if pressing > 0 else pack.limits.negligible_uplift_kN)
    if lifts:
        reason = UPLIFT(f"A force of {lifting:.2f} kN lifts the strut out of its step. {_NEEDS_FIXING}")
        calculation.leave_to_fixing(reason, {"pull" if joint.host_is_post else "up": lifting})
    if -thrust > negligible_axial_kN(pressing, pack.limits):
        reason = PULL_OUT(f"A force of {-thrust:.2f} kN draws the strut back from its step. {_NEEDS_FIXING}")
        calculation.leave_to_fixing(reason, {"up" if joint.host_is_post else "pull": -thrust})
    if (side := abs(joint.side_force_kN or 0.0)) > negligible_axial_kN(math.hypot(strut, shear), pack.limits):
        reason = STEP_SLIDES(f"A force of {side:.2f} kN pushes the strut sideways out of its step. {_NEEDS_FIXING}")
        calculation.leave_to_fixing(reason, {"side": side})
    return max(thrust, 0.0), max(pressing, 0.0)


def _check_strut(joint: StepInput, strut: CodeTimber, force_kN: float | None, calculation: Calculation) -> None:
    b, h = joint.strut_width_mm, joint.strut_depth_mm
    face = joint.step_depth_mm / (math.cos(math.radians(joint.angle_deg)) if joint.shape == "heel" else 1.0)
    eccentricity = 0.0 if joint.shape == "double" else max(h - face, 0.0) / 2
    squashing = strut.strength("compression").value * b * h
    units = strut.units
    bending = strut.bending(term("W", b * h * h / 6, units.mm3))
    both = Term(
        1 / (1 / squashing + eccentricity / bending.value),
        "1/(1/N_R + e/M_R)",
        f"1/(1/{units.N(squashing)} + {units.mm(eccentricity)}/{units.Nmm(bending.value)})",
        bending.system,
    )
    resistance = both.resists(bending.source, bending.basis).own_rule(
        f"the step is e = {num(eccentricity)} mm off the strut's axis, and force and moment add in linear sum. "
        "Buckling is not checked here."
    )
    calculation.checks.append(resistance.check("supported_bending", "Strut in compression and bending", force_kN))


def _limit(joint: StepInput, host: CodeTimber, steps: list[Step], calculation: Calculation) -> None:
    deepest = deepest_step_mm(joint.host_depth_mm, joint.angle_deg)
    if joint.step_depth_mm > deepest + _SLACK_MM:
        reason = STEP_TOO_DEEP(
            f"The step is {joint.step_depth_mm:.0f} mm deep, and the rule for step joints holds up to {deepest:.0f} mm."
        )
        (calculation.failures if host.has_step_rule else calculation.not_checked).append(reason)
    if steps[0].ahead < _USUAL_AHEAD_MM - _SLACK_MM:
        calculation.notes.append(f"The timber ahead of the step is {steps[0].ahead:.0f} mm long; 200 mm is usual.")
    calculation.notes.append("A step joint needs a bolt or screws to keep it in place. They carry none of its load.")


def _face_spring(host: CodeTimber, steps: list[Step]) -> float:
    """N/mm: each face crushes the wood behind it over the length that counts in shear, at its angle to the grain."""
    along, across = host.grade.E_0_mean_MPa, host.grade.E_90_mean_MPa
    shares = [math.sin(math.radians(step.face_deg)) ** 2 for step in steps]
    return sum(
        along * across / (along * share + across * (1 - share)) * step.width / _COUNTED_DEPTHS
        for step, share in zip(steps, shares, strict=True)
    )
