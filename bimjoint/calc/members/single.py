"""One rectangular member under given forces."""

from typing import Annotated

import numpy as np
from pydantic import Field

from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes.members import MemberRules
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.inputs import EffectiveLength, Force, Length
from bimjoint.calc.members.deflection import deflection_check
from bimjoint.calc.members.strength import Bracing, Demand, Outcome, Sections, rectangle, shear, strength
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.reasons import Cause

LineLoad = Annotated[float, Field(ge=0, le=1e6)]

NO_TORSION_RULE = Cause(
    "code_lacks_torsion",
    "The member is twisted, the design code has no rule for that, and the stress is too high to neglect.",
    "Load it from both sides or from above, make it wider, or check its torsion by other means.",
)


class MemberInput(Conditions):
    """A beam, a post or a tie under design forces, which are taken to act in one section."""

    width_mm: Length
    depth_mm: Length
    length_mm: Length
    """Between its supports."""
    grade: str | None = None
    """By default the pack's."""
    axial_kN: Force = 0.0
    """Positive is tension."""
    moment_kNm: Force = 0.0
    """In the plane of the depth; positive is sagging."""
    side_moment_kNm: Force = 0.0
    shear_kN: Force = 0.0
    """Along the depth."""
    side_shear_kN: Force = 0.0
    torsion_kNm: Force = 0.0
    buckling_length_mm: EffectiveLength | None = None
    """In the plane of the depth; by default the length."""
    side_buckling_length_mm: EffectiveLength | None = None
    """In the plane of the width; by default the length."""
    lateral_length_mm: EffectiveLength | None = None
    """The effective one against lateral buckling, or 0 if the compression edge is held; by default the code's."""
    dead_kN_per_m: LineLoad | None = None
    """Characteristic, with the self-weight. It gives only the deflection, of a simple span."""
    live_kN_per_m: LineLoad | None = None
    lasting_share: float = Field(0.3, ge=0, le=1)
    """The quasi-permanent share of the live load."""


def check_member(member: MemberInput, pack: RulePack) -> Calculation:
    calculation = Calculation(not_checked=pack.design_code.doubts())
    timber = pack.timber(member.grade or pack.default_grade, member, member.width_mm, member.depth_mm)
    if timber.admitted(calculation):
        with where_covered(calculation):
            rules = timber.member(member.length_mm)
            _check_strength(member, rules, calculation)
            _check_deflection(member, rules, calculation)
    calculation.notes.append("The section is uncut. Bearing, fire and vibration are not checked.")
    return calculation


def too_twisted(outcome: Outcome, fullness: float) -> bool:
    """Whether torsion that the code has no rule for would exhaust the shear strength."""
    rules = outcome.rules
    if rules.torsion or outcome.id != "shear" or not outcome.demand.torsion.any():
        return False
    return shear(rules, outcome.demand, outcome.sections, fullness, rules.shear(fullness).value).utilisation > 1


def _check_strength(member: MemberInput, rules: MemberRules, calculation: Calculation) -> None:
    axial, moment = 1e3 * member.axial_kN, 1e6 * member.moment_kNm
    sizes = (1e6 * member.side_moment_kNm, 1e3 * member.shear_kN, 1e3 * member.side_shear_kN, 1e6 * member.torsion_kNm)
    forces = np.maximum([axial, -axial, moment, -moment, *map(abs, sizes)], 0.0)
    lateral = float(rules.lateral_length(np.array([member.length_mm]), np.zeros(1))[0])
    given = (member.buckling_length_mm, member.side_buckling_length_mm, *[member.lateral_length_mm] * 2)
    usual = (member.length_mm, member.length_mm, lateral, lateral)
    lengths = np.array([default if own is None else own for own, default in zip(given, usual, strict=True)])
    sections = Sections(*np.array(rectangle(member.width_mm, member.depth_mm))[:, None])
    for outcome in strength(rules, Demand(*forces[:, None]), sections, sections, Bracing(*lengths[:, None])):
        check = outcome.check()
        if not forces.any():
            check.demand = check.utilisation = None
        calculation.checks.append(check)
        if too_twisted(outcome, 1.0):
            calculation.not_checked.append(NO_TORSION_RULE())


def _check_deflection(member: MemberInput, rules: MemberRules, calculation: Calculation) -> None:
    if member.dead_kN_per_m is None and member.live_kN_per_m is None:
        calculation.notes.append("No characteristic load is given, so the deflection is not checked.")
        return
    dead, live, span = member.dead_kN_per_m or 0.0, member.live_kN_per_m or 0.0, member.length_mm
    area, grade = member.width_mm * member.depth_mm, rules.grade
    bending = 5 * span**4 / (384 * grade.E_0_mean_MPa * area * member.depth_mm**2 / 12)
    each = bending + 1.2 * span**2 / (8 * grade.G_mean_MPa * area)
    note = f"A simple span under uniform load; shear makes {1 - bending / each:.0%} of it."
    for limit in rules.deflections():
        load = limit.whole * (dead * (not limit.live_alone) + live) + limit.lasting * (
            dead + member.lasting_share * live
        )
        calculation.checks.append(deflection_check(rules, limit, load * each, span, note))
