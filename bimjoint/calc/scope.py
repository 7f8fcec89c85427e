"""What the calculators take for granted, and what a result says where that does not hold."""

import math

from bimjoint.calc.factors import Limits
from bimjoint.calc.inputs import JointInput, SeatInput
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Fixable
from bimjoint.reasons import Cause

NO_FORCE_ON_SEAT = "The force on the seat is zero."

_ANGLE_SLACK_DEG = 0.5

MOMENT_ON_PIN = Cause(
    "moment_on_pin",
    "The joint is checked as a pin, and a moment acts on it.",
    "Release the member's end in the analysis, or design a connection that carries the moment.",
)
UPLIFT = Fixable(
    "uplift_needs_fixing",
    "Uplift acts on a joint that is not cut to hold it.",
    "Add a strap or screws that hold the member down, and declare their up_kN in [[connectors]].",
)
PULL_OUT = Fixable(
    "tension_needs_tie",
    "Tension pulls the end out of its host.",
    "Add a tie, and declare its pull_kN in [[connectors]].",
)
TOO_OBLIQUE = Cause(
    "beyond_skew_or_slope",
    "The member meets its host at a skew or a slope beyond the formulas' limit.",
    "Bring it in squarer, or check the joint by other means.",
)


def begin(given: JointInput, pack: RulePack) -> tuple[Calculation, str, str]:
    """A calculation that says what holds for every joint, then the host's grade and the supported member's."""
    code = pack.design_code
    calculation = Calculation(not_checked=code.doubts())
    grade = given.host_grade or given.supported_grade
    if not grade:
        grade = pack.default_grade
        calculation.notes.append(f"No grade is given; {grade} is assumed.")
    calculation.notes += code.remarks(given)
    if given.shear_kN == 0:
        calculation.notes.append(NO_FORCE_ON_SEAT)
    if abs(given.moment_kNm) > pack.limits.negligible_moment_kNm:
        calculation.not_checked.append(
            MOMENT_ON_PIN(f"The joint is checked as a pin, and the moment of {given.moment_kNm:.2f} kNm on it is not.")
        )
    return calculation, grade, given.supported_grade or grade


def negligible_axial_kN(shear_kN: float | None, limits: Limits) -> float:
    """What an analysis leaves at a pin by rounding and small offsets; a fifth of what friction would hold."""
    return max(limits.negligible_axial_kN, limits.negligible_axial_ratio * abs(shear_kN or 0.0))


def along_kN(in_plane_kN: float, side_kN: float | None) -> float:
    """What is left of the force in the plane of a contact, without its part to the side."""
    return math.sqrt(max(in_plane_kN**2 - (side_kN or 0.0) ** 2, 0.0))


def lifts(given: JointInput, limits: Limits) -> bool:
    return given.shear_kN is not None and given.shear_kN < -limits.negligible_uplift_kN


def pressing_kN(given: JointInput, limits: Limits, calculation: Calculation) -> float | None:
    """The force on a seat that has nothing above it to hold the member down."""
    if given.shear_kN is None:
        return None
    if lifts(given, limits):
        calculation.leave_to_fixing(
            UPLIFT(
                f"An uplift of {-given.shear_kN:.2f} kN lifts the member off its seat. It needs a fixing, "
                "which is not checked."
            ),
            {"up": -given.shear_kN},
        )
    return max(given.shear_kN, 0.0)


def limit_seat(given: SeatInput, limits: Limits, calculation: Calculation, *, tied: bool = False) -> None:
    if not tied and given.axial_kN > negligible_axial_kN(given.shear_kN, limits):
        calculation.leave_to_fixing(
            PULL_OUT(
                f"A tension of {given.axial_kN:.2f} kN pulls the end out of its host. It needs a tie or a peg, "
                "which is not checked."
            ),
            {"pull": given.axial_kN},
        )
    for name, angle, limit in (
        ("skew", abs(given.skew_deg), limits.max_skew_deg),
        ("slope", abs(given.slope_deg), limits.max_slope_deg),
    ):
        if angle > limit + _ANGLE_SLACK_DEG:
            calculation.not_checked.append(
                TOO_OBLIQUE(f"The {name} of {angle:.0f}° is beyond the formulas' limit of {limit:g}°.")
            )
        elif angle > 5:
            calculation.notes.append(f"The {name} is {angle:.0f}°; the formulas were tested on square, level joints.")
