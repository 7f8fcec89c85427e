"""Wooden pegs in double shear: the yield modes of the NDS, and the peg's own shear. Units are in, psi and lb."""

import math

from bimjoint.calc.checks import NotCovered, Resistance
from bimjoint.calc.codes.nds_tables import PegRules
from bimjoint.calc.grades import Grade
from bimjoint.calc.inputs import Pegs
from bimjoint.calc.notation import INCH_MM, POUND_N
from bimjoint.calc.terms import Term, num, product, term
from bimjoint.reasons import Cause

_K_THETA = 1.25  # one member is loaded across its grain
_FREE_EDGE_DIAMETERS = 1.5
_SLACK_MM = 0.5

PEGS_OUTSIDE_RULE = Cause(
    "pegs_outside_tfec",
    "The tenon hangs on pegs that the rule for wooden pegs does not cover.",
    "Use pegs of 3/4 to 1 1/4 in through both cheeks, at the distances of [nds.pegs] in the rule pack, or add a tie.",
)


def yield_modes(
    *, D: float, l_m: float, l_s: float, F_em: float, F_es: float, F_yb: float, K_theta: float
) -> dict[str, float]:
    """Z of one dowel in the modes I_m, I_s and III_s (NDS 12.3.1)."""
    R_e = F_em / F_es
    k_3 = -1 + math.sqrt(2 * (1 + R_e) / R_e + 2 * F_yb * (2 + R_e) * D**2 / (3 * F_em * l_s**2))
    return {
        "I_m": D * l_m * F_em / (4 * K_theta),
        "I_s": 2 * D * l_s * F_es / (4 * K_theta),
        "III_s": 2 * k_3 * D * l_s * F_em / ((2 + R_e) * 3.2 * K_theta),
    }


def peg_resistance(
    pegs: Pegs, rules: PegRules, host: Grade, tenon: Grade, along_tenon: bool, factors: tuple[Term, ...]
) -> Resistance:
    """`along_tenon` says that the force follows the tenon's grain."""
    G_host, G_tenon, G_p = host.specific_gravity, tenon.specific_gravity, rules.G
    thinnest, thickest = rules.diameters_in
    tenons, odd = divmod(pegs.peg_shear_planes, 2)
    if odd:
        raise NotCovered(PEGS_OUTSIDE_RULE("A peg passes only one cheek, and the rule is for double shear."))
    if pegs.peg_diameter_mm < thinnest * INCH_MM - _SLACK_MM:
        raise NotCovered(PEGS_OUTSIDE_RULE(f"The pegs are thinner than the {thinnest:g} in that the rule begins with."))
    if max(G_host, G_tenon) > G_p + 0.005:
        raise NotCovered(PEGS_OUTSIDE_RULE(f"The timber is denser than the pegs, whose specific gravity is {G_p:g}."))
    D = min(pegs.peg_diameter_mm / INCH_MM, thickest)
    l_m, l_s = pegs.peg_tenon_mm / tenons / INCH_MM, pegs.peg_thinnest_mm / INCH_MM
    F_es, F_em = rules.F_e_perpendicular.of(G_p, G_host), rules.F_e_parallel.of(G_p, G_tenon)
    if not along_tenon:
        F_em = min(F_em, rules.F_e_perpendicular.of(G_p, G_tenon))
    F_yb, F_yv = (strength.of(G_p, min(G_host, G_tenon)) for strength in (rules.F_yb, rules.F_yv))
    if tenons > 1:
        l_s /= 2  # a wall between two tenons serves both
    modes = yield_modes(D=D, l_m=l_m, l_s=l_s, F_em=F_em, F_es=F_es, F_yb=F_yb, K_theta=_K_THETA)
    modes["V"] = math.pi * D**2 * F_yv / (2 * rules.R_d_shear)
    Z = Term(
        min(modes.values()) * POUND_N,
        f"min({', '.join(f'Z_{mode}'.replace('I_', 'I,') for mode in modes)})",
        f"min({', '.join(map(num, modes.values()))})",
        "imperial",
    )
    share, what = _spacing_share(pegs, rules, host, tenon, D * INCH_MM)
    note = (
        f"D = {num(D)} in, l_m = {num(l_m)} in, l_s = {num(l_s)} in, G = {G_p:g} of the pegs, F_em = {num(F_em)} psi, "
        f"F_es = {num(F_es)} psi, F_yb = {num(F_yb)} psi and F_yv = {num(F_yv)} psi."
    )
    resistance = product(term("n", pegs.peg_count * tenons), Z, *factors, term("C_Δ", share**2)).resists(
        rules.source, rules.basis, note, where=f"Z_V = π·D²·F_yv/(2·{rules.R_d_shear:g}) and the modes of NDS 12.3.1"
    )
    if share < 1:
        rule = f"{what} is {share:.0%} of the least, so C_Δ leaves what thinner pegs that keep it would carry."
        return resistance.own_rule(rule)
    return resistance


def _spacing_share(pegs: Pegs, rules: PegRules, host: Grade, tenon: Grade, d_mm: float) -> tuple[float, str]:
    """The lowest of the distances over their least values, up to 1, and which it is."""
    in_host, in_tenon = rules.distances_in(host.name), rules.distances_in(tenon.name)
    distances = {
        "the distance to the tenon's end": (pegs.peg_relish_mm, in_tenon.end),
        "the distance to the host's face": (pegs.peg_setback_mm, in_host.edge),
        "the distance to a free edge": (pegs.peg_clear_mm, _FREE_EDGE_DIAMETERS),
    }
    if pegs.peg_count > 1:
        distances["the spacing"] = pegs.peg_spacing_mm or pegs.peg_clear_mm, max(in_host.spacing, in_tenon.spacing)
    share, what = min(
        (1.0 if mm is None or mm >= least * d_mm - _SLACK_MM else mm / (least * d_mm), what)
        for what, (mm, least) in distances.items()
    )
    if share < 0.499:
        least = distances[what][1]
        raise NotCovered(PEGS_OUTSIDE_RULE(f"At the pegs, {what} is under half of the {least:g} diameters needed."))
    return share, what
