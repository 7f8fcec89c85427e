"""One member lying or standing on another."""

import math
from typing import Literal

from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber, Notch
from bimjoint.calc.codes.timber import stands_alone
from bimjoint.calc.inputs import BearingInput, BearingSide, JointInput, NetEnd, RealSection
from bimjoint.calc.joints.behind import END_GRAIN_DEG, STRAIGHT_DOWN, check_hollows, check_plain_shear, check_reduced
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM, check_notched_end, slip_kN_per_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Direction, Fixable
from bimjoint.calc.scope import along_kN, begin, negligible_axial_kN, pressing_kN
from bimjoint.calc.section import check_section, net_section, strips
from bimjoint.calc.terms import product, term
from bimjoint.reasons import Cause

_PURE_BENDING_RATIO = 20.0  # a notch this many depths from a reaction is opened by the moment alone

TILTED = Fixable(
    "tilted_contact",
    "The contact is tilted, and what stops the member from sliding is not checked.",
    "Cut a level seat, or add a fixing and declare it in [[connectors]].",
)
SLIDES = Fixable(
    "axial_force_needs_fixing",
    "An axial force needs a fixing between members that only press on each other.",
    "Add a fixing, and declare its pull_kN and side_kN in [[connectors]].",
)
STEEP_NOTCH = Cause(
    "steep_notched_member",
    "A member that is cut back where it bears slopes too steeply for the notch rule.",
    "Check the joint by other means.",
)
COG_IN_TENSION = Cause(
    "notch_in_tension_face",
    "The host is notched right across a face that its moment stretches, and may crack from the notch's corners.",
    "Leave part of the host's width uncut, make the notch shallower, or check its reinforcement by other means.",
)


def check_bearing(bearing: BearingInput, pack: RulePack) -> Calculation:
    calculation, host_grade, supported_grade = begin(bearing, pack)
    host = pack.timber(host_grade, bearing, bearing.host.width_mm, bearing.host.depth_mm)
    supported = pack.timber(supported_grade, bearing, bearing.supported.width_mm, bearing.supported.depth_mm)
    force_kN = pressing_kN(bearing, pack.limits, calculation)
    if force_kN is not None and bearing.supported.angle_deg < END_GRAIN_DEG:
        force_kN = max(force_kN, -bearing.axial_kN)
    _limit_sliding(bearing, pack, calculation)
    below, above = _contact(bearing, bearing.host), _contact(bearing, bearing.supported)
    if host.admitted(calculation):
        crushing = host.bearing(below)
        calculation.checks.append(crushing.check("host_bearing", "Host in bearing", force_kN))
        check_hollows(bearing.host, "host", host, crushing.value, force_kN, calculation)
        if bearing.host.notch_mm >= LEAST_NOTCH_MM:
            check_cog(bearing, bearing.host_section, bearing.host.notch_mm, host, calculation)
        else:
            check_reduced(bearing, "host", host, force_kN, calculation)
    if supported.admitted(calculation):
        title = "Supported member in bearing"
        crushing = supported.bearing(above)
        calculation.checks.append(crushing.check("supported_bearing", title, force_kN))
        check_hollows(bearing.supported, "supported", supported, crushing.value, force_kN, calculation)
        if bearing.supported.notch_mm >= LEAST_NOTCH_MM or bearing.net_end != NetEnd():
            check_end(bearing, supported, force_kN, calculation)
        elif bearing.supported_spans:
            check_plain_shear(bearing, supported, force_kN, calculation)
        if bearing.supported.notch_mm < LEAST_NOTCH_MM or bearing.supported_cuts_beside:
            check_reduced(bearing, "supported", supported, force_kN, calculation)
    springs = (
        host.spring(below, host.depth_mm - bearing.host.notch_mm),
        supported.spring(above, supported.depth_mm - bearing.supported.notch_mm),
    )
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(*springs)
    return calculation


def _limit_sliding(bearing: BearingInput, pack: RulePack, calculation: Calculation) -> None:
    # In a member that stands on its host, compression is the force on the contact itself.
    standing, side = bearing.supported.angle_deg < END_GRAIN_DEG, bearing.side_force_kN
    in_plane = max(bearing.axial_kN, 0.0) if standing else abs(bearing.axial_kN)
    least = negligible_axial_kN(bearing.shear_kN, pack.limits)
    parts: dict[Direction, float] = {"pull": along_kN(in_plane, side), "side": abs(side or 0.0)}
    # Neither part is left out unless it is negligible and the lesser.
    forces = {way: kN for way, kN in parts.items() if kN > least or kN == max(parts.values())}
    if side is None and standing:
        forces["up"] = in_plane  # a given tension may as well be the post's own
    if abs(bearing.tilt_deg) > pack.limits.max_tilt_deg + 0.5:
        if side is None:
            # Only the force on the contact is given, so it is taken as a part of a vertical one.
            sliding = abs(bearing.shear_kN or 0.0) * math.tan(math.radians(min(abs(bearing.tilt_deg), 85.0)))
            skew = None if bearing.fall_skew_deg is None else math.radians(round(bearing.fall_skew_deg, 1))
            along, across = (1.0, 1.0) if skew is None else (round(math.cos(skew), 9), math.sin(skew))
            forces |= {"pull": forces["pull"] + along * sliding, "side": across * sliding}
        calculation.leave_to_fixing(
            TILTED(
                f"The contact is tilted by {abs(bearing.tilt_deg):.0f}°. What stops the member from sliding is not "
                "checked."
            ),
            forces,
        )
    if in_plane > least:
        calculation.leave_to_fixing(
            SLIDES(
                f"An axial force of {bearing.axial_kN:.2f} kN needs a fixing between the members, which is not checked."
            ),
            forces,
        )


def _contact(bearing: BearingInput, side: BearingSide) -> BearingArea:
    width = bearing.contact_area_mm2 / side.length_mm
    if side.angle_deg < END_GRAIN_DEG:
        return BearingArea(width, side.length_mm, angle_deg=side.angle_deg)
    clear = math.inf if side.clear_spacing_mm is None else side.clear_spacing_mm
    # Whether the far face is supported all along is not known, so the lower of the code's two raised values applies.
    support: Literal["continuous"] | None = "continuous" if stands_alone(clear, side.depth_mm) else None
    free = (clear / 2, min(clear / 2, side.end_distance_mm))
    return BearingArea(width, side.length_mm, free, side.angle_deg, support, uncut=not side.notch_mm)


def check_cog(
    bearing: JointInput, section: RealSection | None, notch_mm: float, host: CodeTimber, calculation: Calculation
) -> None:
    """A host with a notch in its top. Without `section`, the notch runs right across."""
    moment = bearing.host_moment_kNm or 0.0
    b, d = (section.width_mm, section.depth_mm) if section else (host.width_mm, host.depth_mm)
    cuts = section.cuts_mm if section else [(0.0, b, d - notch_mm, d)]
    host = host.pack.timber(host.grade.name, bearing, b, d)
    check_section(bearing, host, cuts, calculation)
    left = max((top for _, top, width in strips(b, d, cuts) if width > 0), default=0.0)
    depth = min(d - left, notch_mm)
    if not left or depth < LEAST_NOTCH_MM:
        return
    # The rule is for long notches, so it cannot fail a cog.
    with where_covered(calculation):
        host.limit_notch_in_span(depth, -moment)
        calculation.notch_needs_place = host.limits_place_of_notch(moment)
        if moment < 0 and -moment > (safe := cracking_moment_kNm(host, b, left + depth, depth)):
            calculation.not_checked.append(
                COG_IN_TENSION(
                    f"A hogging moment of {-moment:.2f} kNm stretches the host's top, which is notched {depth:.0f} mm "
                    f"deep right across. By the notch rule, a long notch cracks from its corner at {safe:.2f} kNm."
                )
            )


def cracking_moment_kNm(member: CodeTimber, width: float, depth: float, notch: float) -> float:
    """The code's notch rule, for a notch far from any reaction."""
    arm = _PURE_BENDING_RATIO * depth
    resistance = member.notch(Notch(width, depth, notch, arm))
    return resistance.value * arm / 1e6 if resistance else math.inf


def check_end(bearing: BearingInput, member: CodeTimber, force_kN: float | None, calculation: Calculation) -> None:
    side, steepest = bearing.supported, member.pack.limits.max_slope_deg
    if 90 - side.angle_deg > steepest + 0.5:
        calculation.not_checked.append(
            STEEP_NOTCH(
                f"The member is cut back where it bears and slopes at {90 - side.angle_deg:.0f}°, as a brace does. "
                f"The notch rule is for beams and rafters, up to {steepest:g}°."
            )
        )
        return
    if force_kN is not None and bearing.supported_shear_kN is not None and abs(bearing.supported_shear_kN) < force_kN:
        force_kN = abs(bearing.supported_shear_kN)
        calculation.notes.append(
            "The supported member is checked under its own shear, which is less than the reaction."
        )
    distance = max(bearing.notch_distance_mm or 0.0, side.length_mm / 2)
    notch = Notch(side.width_mm, side.depth_mm, side.notch_mm, distance)
    check_notched_end(bearing, member, notch, force_kN, calculation)
    if bearing.loaded_above and side.notch_mm < LEAST_NOTCH_MM and calculation.set_aside(("supported_shear",)):
        calculation.not_checked.append(STRAIGHT_DOWN())
    if side.notch_mm >= LEAST_NOTCH_MM and side.end_distance_mm > side.depth_mm:
        _check_over_support(bearing, member, calculation)


def _check_over_support(bearing: BearingInput, member: CodeTimber, calculation: Calculation) -> None:
    side, moment = bearing.supported, bearing.supported_moment_kNm
    if moment is None:
        calculation.notes.append(
            "The member runs on past its notch. Its own moment is not known, so its reduced section over the support "
            "is not checked in bending."
        )
        calculation.unchecked_sections.append("supported")
        return
    section = bearing.supported_section or RealSection(
        width_mm=side.width_mm, depth_mm=side.depth_mm, cuts_mm=[(0.0, side.width_mm, 0.0, side.notch_mm)]
    )
    modulus = term("W_net", net_section(section.width_mm, section.depth_mm, section.cuts_mm).modulus, member.units.mm3)
    if moment < 0 and member.grade.hogging_ratio < 1:
        modulus = product(modulus, term("k_hogging", member.grade.hogging_ratio))
    title = "Supported member's reduced section in bending"
    calculation.checks.append(member.bending(modulus).check("supported_section", title, abs(moment), unit="kNm"))
