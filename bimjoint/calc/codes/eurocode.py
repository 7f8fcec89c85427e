"""Resistances under EN 1995-1-1."""

import math
from functools import lru_cache

from bimjoint.calc import factors, formulas
from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes.base import REINFORCE_NOTCH, STRENGTHS, BearingArea, CodeTimber, Notch, splitting_term
from bimjoint.calc.result import Basis, Calculation, Curable
from bimjoint.calc.terms import TWO_THIRDS, Term, num, over, product, term

_LONGEST_GLULAM_SUPPORT_MM = 400.0

NOTCH_NEEDS_SCREWS = Curable(
    "notch_beyond_german_limits",
    "The German annex does not allow this notch without reinforcement.",
    "Make it smaller, or reinforce it with screws.",
    "notch",
)


def _design(k_mod: float, gamma_M: float) -> Term:
    return over(term("k_mod", k_mod), term("γ_M", gamma_M))


@lru_cache(maxsize=1024)
def _design_strength(k_mod: float, gamma_M: float, symbol: str, strength: float) -> Term:
    return product(_design(k_mod, gamma_M), term(f"{symbol},k", strength))


class EurocodeTimber(CodeTimber):
    @property
    def _factors(self) -> factors.EurocodeProduct:
        return getattr(self.pack.eurocode, self.grade.kind)

    @property
    def _k_cr_basis(self) -> Basis:
        """No source confirmed the recommended k_cr of glulam or LVL."""
        known = self.grade.kind in ("softwood", "hardwood") or self._factors.cracked_shear_MPa
        return "confirmed" if known else "unconfirmed"

    def strength(self, action: factors.Action) -> Term:
        symbol, field = STRENGTHS[action]
        return _design_strength(
            self.pack.k_mod(self.conditions), self._factors.gamma_M, symbol, getattr(self.grade, field)
        )

    def connection_factors(self) -> tuple[Term, ...]:
        return (_design(self.pack.k_mod(self.conditions), self.pack.gamma_M("connection")),)

    def fracture_factors(self) -> tuple[Term, ...]:
        return (_design(self.pack.k_mod(self.conditions), self._factors.gamma_M),)

    def shear(self, area: Term) -> Resistance:
        return self._shear(area).resists("EN 1995-1-1 6.1.7", self._k_cr_basis)

    def _shear(self, area: Term) -> Term:
        return product(TWO_THIRDS, self.strength("shear"), term("k_cr", self.pack.k_cr(self.grade)), area)

    def bending(self, modulus: Term) -> Resistance:
        return product(self.strength("bending"), modulus).resists("EN 1995-1-1 6.1.6", "derived")

    def bearing(self, contact: BearingArea) -> Resistance:
        across = math.sin(math.radians(contact.angle_deg))
        spread = (formulas.effective_bearing_length(contact.length, *contact.free) - contact.length) * across
        length = term("l", contact.length)
        if spread > 0:
            length = Term(contact.length + spread, "l_ef", f"({length.numbers} + {num(spread)})")
        strength = product(self.strength("bearing"), term("k_c,90", self._k_c90(contact)))
        resistance = product(self.at_angle(strength, contact.angle_deg), term("b", contact.width), length)
        clause = "6.1.5" if contact.angle_deg > 89.5 else "6.1.4" if contact.angle_deg < 0.5 else "6.2.2"
        return resistance.resists(f"EN 1995-1-1 {clause}", "confirmed")

    def _k_c90(self, contact: BearingArea) -> float:
        if contact.support == "continuous":
            return self._factors.k_c90_continuous
        too_long = self.grade.kind == "glulam" and contact.length > _LONGEST_GLULAM_SUPPORT_MM
        return self._factors.k_c90_discrete if contact.support == "discrete" and not too_long else 1.0

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        resistance = product(*self.connection_factors(), splitting_term(width, h, h_e))
        return resistance.resists("EN 1995-1-1 8.1.4", "confirmed")

    def notch(self, notch: Notch) -> Resistance:
        k_n, h, h_ef = self._factors.k_n, notch.beam_depth, notch.remaining
        k_v = formulas.notch_factor(k_n=k_n, h=h, h_ef=h_ef, x=notch.distance)
        resistance = self._shear(product(term("b", notch.width), term("h_ef", h_ef), term("k_v", k_v)))
        return resistance.resists(
            "EN 1995-1-1 6.5.2",
            self._k_cr_basis,
            f"k_n = {k_n:g}, h = {num(h)} mm, α = {h_ef / h:.3f}, x = {num(notch.distance)} mm.",
            where="k_v = min(1, k_n/(√h·(√(α·(1 − α)) + 0.8·x/h·√(1/α − α²))))",
        )

    def limit_notch(self, notch: Notch, calculation: Calculation) -> None:
        if not (self.pack.eurocode and self.pack.eurocode.german_annex):
            return
        if notch.remaining < 0.5 * notch.beam_depth - 0.5 or notch.distance > 0.4 * notch.beam_depth:
            limit = "with h_ef/h ≥ 0.5 and x/h ≤ 0.4"
        elif self.conditions.wet:
            limit = "in service classes 1 and 2"
        else:
            return
        calculation.failures.append(
            NOTCH_NEEDS_SCREWS(
                f"The German annex allows an unreinforced notch only {limit} (unconfirmed): {REINFORCE_NOTCH}"
            )
        )
