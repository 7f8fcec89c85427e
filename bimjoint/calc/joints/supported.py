"""The supported member's end: its contact and its notch, with or without screws."""

import math

from bimjoint.calc import formulas
from bimjoint.calc.checks import OWN_RULE, where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber, Notch
from bimjoint.calc.inputs import JointInput, ScrewGroup, SeatInput
from bimjoint.calc.joints.host import HostCut
from bimjoint.calc.joints.reinforcement import anchorage_mm, check_screws, limit_row
from bimjoint.calc.notation import Notation
from bimjoint.calc.result import Basis, Calculation
from bimjoint.calc.terms import Term, over, product, term

LEAST_NOTCH_MM = 0.5


def end_contact(given: SeatInput, pocket: HostCut) -> BearingArea:
    """The seat as the supported member sees it: at a skew, longer along its grain and narrower."""
    square = max(math.cos(math.radians(given.skew_deg)), 0.1)
    # A steep end gains no more than one at 45°, since it would slide before it crushed.
    angle_deg = 90 - min(abs(given.slope_deg), 45.0)
    return BearingArea(
        pocket.contact_width * square, pocket.contact_length / square, (math.inf,), angle_deg, "discrete"
    )


def slip_kN_per_mm(*springs: float) -> float | None:
    """The two members' springs in series; None where both are end grain."""
    finite = [spring for spring in springs if math.isfinite(spring)]
    return formulas.in_series(*finite) / 1000 if finite else None


def check_notched_end(
    given: JointInput, member: CodeTimber, notch: Notch, shear_kN: float | None, calculation: Calculation
) -> None:
    """An end of one width, notched or not."""
    units, notched = member.units, notch.depth >= LEAST_NOTCH_MM
    area = product(term("b", notch.width, units.mm), term("h_ef", notch.remaining, units.mm))
    shear = (member.shear if notched else member.plain_shear)(net_area(given, area, calculation))
    calculation.checks.append(shear.check("supported_shear", "Supported member's end in shear", shear_kN))
    own = [cantilever(notch.width, notch.remaining, notch.distance, units)] * notched
    if sections := own + net_cantilevers(given, units):
        bending = member.bending(min(sections, key=lambda section: section.value))
        calculation.checks.append(bending.check("supported_bending", "Notched end in bending", shear_kN))
    if notched:
        check_notch(given, member, notch, shear_kN, calculation)
    check_inner_notches(given, member, shear_kN, calculation)


def check_inner_notches(given: JointInput, member: CodeTimber, shear_kN: float | None, into: Calculation) -> None:
    with where_covered(into):
        found = []
        for one in given.net_end.inner_notches:
            notch = Notch(one.width_mm, one.beam_depth_mm, one.depth_mm, one.distance_mm)
            if resistance := member.notch(notch):
                found.append((resistance, one.share))
            if member.limits_every_notch:
                member.limit_notch(notch, into)
        if found:
            resistance, share = max(found, key=lambda each: each[1] / each[0].value)
            rule = f"a notch inboard of the support is checked at its far corner, under {share:.2f} of the reaction."
            demand = None if shear_kN is None else share * shear_kN
            into.checks.append(resistance.own_rule(rule).check("inner_notch", "Notch near the supported end", demand))


def net_area(given: JointInput, area: Term, calculation: Calculation) -> Term:
    ratio = given.net_end.area_ratio
    if ratio == 1:
        return area
    calculation.notes.append(
        f"Holes or other cuts leave the end k_net = {ratio:.2f} of its section. {OWN_RULE}: a section over the "
        "contact carries only the part of the reaction that comes in beyond it."
    )
    return product(area, term("k_net", ratio))


def net_cantilevers(given: JointInput, units: Notation) -> list[Term]:
    end = given.net_end
    if end.modulus_mm3 is None or end.arm_mm is None:
        return []
    return [over(term("W_net", end.modulus_mm3, units.mm3), term("x", end.arm_mm, units.mm))]


def net_notch(given: JointInput, notch: Notch) -> Notch:
    """Narrowed by what holes take from its section or from its crack plane, and with its face's taper."""
    end = given.net_end
    return notch._replace(width=notch.width * end.notch_ratio, taper=max(notch.taper, end.notch_taper))


def check_notch(
    given: JointInput,
    member: CodeTimber,
    notch: Notch,
    shear_kN: float | None,
    calculation: Calculation,
    own_rule: str = "",
) -> None:
    """`own_rule` says how the notch's sizes were chosen, if no source does."""
    with where_covered(calculation):
        if given.notch_screws:
            # The plain ids go to the host's screws, where there are both.
            prefix = "notch_" if isinstance(given, SeatInput) and given.host_screws else ""
            _check_reinforced(member, notch, given.notch_screws, shear_kN, calculation, prefix)
        elif resistance := member.notch(net := net_notch(given, notch)):
            member.limit_notch(notch, calculation)
            resistance = resistance.own_rule(own_rule) if own_rule else resistance
            if net.width < notch.width:
                resistance = resistance.own_rule("the width is less the share that other cuts take at the notch.")
            calculation.checks.append(
                resistance.check("supported_notch", "Notch of the supported member", shear_kN, place="notch")
            )


def _check_reinforced(
    member: CodeTimber, notch: Notch, screws: ScrewGroup, shear_kN: float | None, calculation: Calculation, prefix: str
) -> None:
    alpha, factor = notch.remaining / notch.beam_depth, 1.3
    basis: Basis = "confirmed"
    note = ""
    if notch.distance > notch.remaining / 3:
        # The annex's 1.3 stands for a short notch; the second-generation Eurocode's factors grow with its length.
        factor = max(factor, (0.9 + 0.5 * (2 * alpha - 1) ** 2) * (1 + 2 * notch.distance / notch.beam_depth))
        basis = "unconfirmed"
        note = f" {OWN_RULE}: the notch is longer than h_ef/3, so k = max(1.3, (0.9 + 0.5·(2α − 1)²)·(1 + 2x/h))."
    if not screws.placed:
        limit_row(screws, screws.count, member, "notch", calculation)
    share = factor * formulas.notch_tension_share(alpha)
    check_screws(
        screws,
        member,
        anchorage_mm(screws, notch.depth, notch.remaining),
        None if shear_kN is None else share * shear_kN,
        calculation,
        place="notch",
        note=f"The demand is k·(3·(1 − α)² − 2·(1 − α)³)·V = {share:.3f}·V, with k = {factor:.2f} and α = {alpha:.3f} "
        f"(DIN EN 1995-1-1/NA).{note}",
        basis=basis,
        prefix=prefix,
    )


def cantilever(width: float, height: float, arm: float, units: Notation) -> Term:
    """W/x: what turns a bending strength into a force on an end that stands out by `arm`."""
    mm = units.mm
    return over(Term(width * height**2 / 6, "(b·h²/6)", f"({mm(width)}·{mm(height)}²/6)"), term("x", arm, mm))
