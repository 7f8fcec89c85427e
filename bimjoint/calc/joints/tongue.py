"""What is left of a member's end in a lap or a scarf, under a force across it."""

from pydantic import Field

from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import CodeTimber, Notch
from bimjoint.calc.inputs import Distance, Length
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM, cantilever
from bimjoint.calc.result import Calculation, Role
from bimjoint.calc.rule_files import Table
from bimjoint.calc.terms import term
from bimjoint.reasons import Cause

TONGUE_BEYOND_RULE = Cause(
    "tongue_beyond_notch_rule",
    "A half of a lap or a scarf carries shear, and is cut deeper or longer than the code's rule for notches allows.",
    "Support the joint from below, or reinforce it and check that by other means.",
)


class Tongue(Table):
    """Its section where it is most likely to crack."""

    width_mm: Length
    height_mm: Length
    notch_mm: Distance
    """Cut away on the side that the force comes from."""
    distance_mm: Length
    """From the middle of the contact to that section."""
    shear_area_mm2: float | None = Field(None, ge=0)
    """Where another section is weaker in shear."""
    modulus_over_arm_mm2: float | None = Field(None, ge=0)
    """The same in bending: the least W/x."""


def check_tongue(
    tongue: Tongue, timber: CodeTimber, role: Role, force_kN: float | None, into: Calculation, way: str = ""
) -> None:
    """`way` ends the ids of a second direction."""
    b, h, x = tongue.width_mm, tongue.height_mm, tongue.distance_mm
    whose = f"{'Host' if role == 'host' else 'Supported member'}'s cut end{', sideways,' if way else ''}"
    units, least = timber.units, tongue.modulus_over_arm_mm2
    area = term("A_v", b * h if tongue.shear_area_mm2 is None else tongue.shear_area_mm2, units.mm2)
    into.checks.append(timber.shear(area).check(f"{role}_tongue_shear{way}", f"{whose} in shear", force_kN))
    modulus = cantilever(b, h, x, units) if least is None else term("(W/x)", least, units.mm2)
    into.checks.append(timber.bending(modulus).check(f"{role}_tongue_bending{way}", f"{whose} in bending", force_kN))
    if tongue.notch_mm < LEAST_NOTCH_MM:
        return
    notch = Notch(b, h + tongue.notch_mm, tongue.notch_mm, x)
    with where_covered(into):
        if resistance := timber.notch(notch):
            limits = Calculation()
            timber.limit_notch(notch, limits)
            loaded = force_kN is not None and force_kN > timber.pack.limits.negligible_axial_kN
            if loaded and (limits.failures or limits.not_checked) and TONGUE_BEYOND_RULE() not in into.not_checked:
                into.not_checked.append(TONGUE_BEYOND_RULE())
            resistance = resistance.own_rule("each half of a lap or a scarf is a notched end.")
            into.checks.append(resistance.check(f"{role}_tongue_notch{way}", f"{whose} as a notch", force_kN))
