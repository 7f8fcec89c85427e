"""Resistances under CSA O86:19."""

from functools import cached_property

from bimjoint.calc import formulas
from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes.base import REINFORCE_NOTCH, STRENGTHS, BearingArea, CodeTimber, Notch, splitting_term
from bimjoint.calc.factors import Action, Csa
from bimjoint.calc.result import Basis, Calculation, Curable
from bimjoint.calc.terms import TWO_THIRDS, Term, num, product, term

_SYMBOLS: dict[Action, str] = {
    "shear": "f_v",
    "bearing": "f_cp",
    "bending": "f_b",
    "tension": "f_t",
    "compression": "f_c",
}
_THICKEST_LUMBER_MM = 102.5

NOTCH_TOO_DEEP = Curable(
    "notch_beyond_csa_limit",
    "The notch is deeper than the rule of CSA O86 allows.",
    "Make it shallower, or reinforce it with screws.",
    "notch",
)


class CsaTimber(CodeTimber):
    @property
    def _csa(self) -> Csa:
        assert self.pack.csa is not None
        return self.pack.csa

    @property
    def _sawn(self) -> bool:
        return self.grade.kind in ("softwood", "hardwood")

    @property
    def _basis(self) -> Basis:
        return "confirmed" if self._sawn else "unconfirmed"

    @cached_property
    def _duration(self) -> Term:
        return term("K_D", self._csa.load_duration(self.conditions))

    def _modified(self, action: Action, strength: Term) -> Term:
        csa, K_S = self._csa, 1.0
        if self.conditions.wet:
            thin = min(self.width_mm, self.depth_mm) <= _THICKEST_LUMBER_MM
            K_S = getattr(csa.K_S.glulam if not self._sawn else csa.K_S.lumber if thin else csa.K_S.timber, action)
        phi = term("φ", getattr(csa.phi, action))
        return product(phi, strength, self._duration, term("K_S", K_S), term("K_T", csa.K_T))

    def strength(self, action: Action) -> Term:
        return self._modified(action, term(_SYMBOLS[action], getattr(self.grade, STRENGTHS[action][1])))

    def _connection(self) -> tuple[Term, ...]:
        csa = self._csa
        K_SF = term("K_SF", csa.K_SF.of(self.conditions))
        return term("φ", csa.phi_connection), self._duration, K_SF, term("K_T", csa.K_T)

    def connection_factors(self) -> tuple[Term, ...]:
        return (*self._connection(), term("K_term", self._csa.standard_term))

    def fracture_factors(self) -> tuple[Term, ...]:
        return (self._modified("notch", term("K_term", self._csa.standard_term)),)

    def shear(self, area: Term) -> Resistance:
        resistance = product(TWO_THIRDS, self.strength("shear"), area)
        if not self._sawn:
            return resistance.resists("CSA O86:19 7.5.7", "unconfirmed", "For members of less than 2 m³.")
        size = term("K_Zv", self._csa.K_Z.of(self.width_mm, self.depth_mm))
        return product(resistance, size).resists("CSA O86:19 6.5.4", "confirmed")

    def bending(self, modulus: Term) -> Resistance:
        if self._sawn:
            size = self._csa.K_Z.of(self.width_mm, self.depth_mm)
        else:
            size = min(1.0, (130 / self.width_mm * 610 / self.depth_mm) ** 0.1)
        resistance = product(self.strength("bending"), modulus, term("K_Zb", size))
        return resistance.resists(f"CSA O86:19 {'6.5.3' if self._sawn else '7.5.6'}", "unconfirmed")

    def bearing(self, contact: BearingArea) -> Resistance:
        strength = self.at_angle(self.strength("bearing"), contact.angle_deg)
        resistance = product(strength, term("b", contact.width), term("l", contact.length))
        if contact.angle_deg > 89.5:
            return resistance.resists("CSA O86:19 6.5.6", "confirmed", "K_B = K_Zcp = 1.")
        return resistance.resists("CSA O86:19 6.5.7", "unconfirmed")

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        factors = self._connection()
        # The published tables confirm the formula with every K at 1.
        basis: Basis = "confirmed" if all(factor.value == 1 for factor in factors[1:]) else "unconfirmed"
        return product(*factors, splitting_term(width, h, h_e)).resists("CSA O86:19 12.4.4.7", basis)

    def notch(self, notch: Notch) -> Resistance:
        f_f = self._csa.f_f_sawn_MPa if self._sawn else self._csa.f_f_glulam_MPa
        d = notch.beam_depth
        K_N = formulas.csa_notch_factor(d=d, notch=notch.depth, e=notch.distance)
        strength = self._modified("notch", term("f_f", f_f))
        return product(strength, term("b", notch.width), term("d", d), term("K_N", K_N)).resists(
            f"CSA O86:19 {'6.5.4' if self._sawn else '7.5.7'}",
            self._basis,
            f"α = {notch.remaining / d:.3f}, e = {num(notch.distance)} mm.",
            where="K_N = 1/√(0.006·d·(1.6·(1/α − 1) + (e/d)²·(1/α³ − 1)))",
        )

    def limit_notch(self, notch: Notch, calculation: Calculation) -> None:
        limit = self._csa.max_notch_ratio
        if notch.depth > limit * notch.beam_depth + 0.5:
            calculation.not_checked.append(
                NOTCH_TOO_DEEP(
                    f"The notch takes {notch.depth / notch.beam_depth:.0%} of the depth, and the rule of CSA O86 holds "
                    f"up to {limit:.0%}. Make it {limit * notch.beam_depth:.0f} mm deep at most, or {REINFORCE_NOTCH}"
                )
            )
