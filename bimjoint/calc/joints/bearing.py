"""One member lying or standing on another."""

import math
from typing import Literal

from bimjoint.calc.codes import BearingArea, CodeTimber, Notch
from bimjoint.calc.inputs import BearingInput, BearingSide
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM, check_notched_end, slip_kN_per_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.calc.scope import begin, negligible_axial_kN, pressing_kN
from bimjoint.calc.section import check_section
from bimjoint.reasons import Cause

_END_GRAIN_DEG = 20.0

TILTED = Cause(
    "tilted_contact",
    "The contact is tilted, and what stops the member from sliding is not checked.",
    "Cut a level seat, or add a fixing and check it by other means.",
)
SLIDES = Cause(
    "axial_force_needs_fixing",
    "An axial force needs a fixing between members that only press on each other.",
    "Add a fixing, and check it by other means.",
)
STEEP_NOTCH = Cause(
    "steep_notched_member",
    "A member that is cut back where it bears slopes too steeply for the notch rule.",
    "Check the joint by other means.",
)


def check_bearing(bearing: BearingInput, pack: RulePack) -> Calculation:
    calculation, host_grade, supported_grade = begin(bearing, pack)
    host = pack.timber(host_grade, bearing, bearing.host.width_mm, bearing.host.depth_mm)
    supported = pack.timber(supported_grade, bearing, bearing.supported.width_mm, bearing.supported.depth_mm)
    force_kN = pressing_kN(bearing, pack.limits, calculation)
    if force_kN is not None and bearing.supported.angle_deg < _END_GRAIN_DEG:
        force_kN = max(force_kN, -bearing.axial_kN)
    _limit_sliding(bearing, pack, calculation)
    below, above = _contact(bearing, bearing.host), _contact(bearing, bearing.supported)
    if host.admitted(calculation):
        calculation.checks.append(host.bearing(below).check("host_bearing", "Host in bearing", force_kN))
        if bearing.host.notch_mm >= LEAST_NOTCH_MM:
            cog = (0.0, host.width_mm, host.depth_mm - bearing.host.notch_mm, host.depth_mm)
            check_section(bearing, host, [cog], calculation)
    if supported.admitted(calculation):
        title = "Supported member in bearing"
        calculation.checks.append(supported.bearing(above).check("supported_bearing", title, force_kN))
        if bearing.supported.notch_mm >= LEAST_NOTCH_MM:
            _check_notch(bearing, supported, force_kN, calculation)
    springs = (
        host.spring(below, host.depth_mm - bearing.host.notch_mm),
        supported.spring(above, supported.depth_mm - bearing.supported.notch_mm),
    )
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(*springs)
    return calculation


def _limit_sliding(bearing: BearingInput, pack: RulePack, calculation: Calculation) -> None:
    if abs(bearing.tilt_deg) > pack.limits.max_tilt_deg + 0.5:
        calculation.not_checked.append(
            TILTED(
                f"The contact is tilted by {abs(bearing.tilt_deg):.0f}°. What stops the member from sliding is not "
                "checked."
            )
        )
    # In a member that stands on its host, compression is the force on the contact itself.
    standing = bearing.supported.angle_deg < _END_GRAIN_DEG
    along = bearing.axial_kN if standing else abs(bearing.axial_kN)
    if along > negligible_axial_kN(bearing.shear_kN, pack.limits):
        calculation.not_checked.append(
            SLIDES(
                f"An axial force of {bearing.axial_kN:.2f} kN needs a fixing between the members, which is not checked."
            )
        )


def _contact(bearing: BearingInput, side: BearingSide) -> BearingArea:
    width = bearing.contact_area_mm2 / side.length_mm
    if side.angle_deg < _END_GRAIN_DEG:
        return BearingArea(width, side.length_mm, angle_deg=side.angle_deg)
    clear = math.inf if side.clear_spacing_mm is None else side.clear_spacing_mm
    # Whether the far face is supported all along is not known, so the lower of the code's two raised values applies.
    support: Literal["continuous"] | None = "continuous" if clear >= 2 * side.depth_mm else None
    return BearingArea(
        width, side.length_mm, (clear / 2, min(clear / 2, side.end_distance_mm)), side.angle_deg, support
    )


def _check_notch(bearing: BearingInput, member: CodeTimber, force_kN: float | None, calculation: Calculation) -> None:
    side, steepest = bearing.supported, member.pack.limits.max_slope_deg
    if 90 - side.angle_deg > steepest + 0.5:
        calculation.not_checked.append(
            STEEP_NOTCH(
                f"The member is cut back where it bears and slopes at {90 - side.angle_deg:.0f}°, as a brace does. "
                f"The notch rule is for beams and rafters, up to {steepest:g}°."
            )
        )
        return
    distance = max(bearing.notch_distance_mm or 0.0, side.length_mm / 2)
    notch = Notch(side.width_mm, side.depth_mm, side.notch_mm, distance)
    check_notched_end(bearing, member, notch, force_kN, calculation)
    if side.end_distance_mm > side.depth_mm:
        calculation.notes.append(
            "The member runs on past its notch. The notch is checked as an end under the whole reaction; "
            "the bending moment over the support is not checked."
        )
