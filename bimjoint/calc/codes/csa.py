"""CSA O86:19."""

import math
from bisect import bisect_left
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from bimjoint.calc import formulas
from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes.base import DesignCode
from bimjoint.calc.codes.timber import STRENGTHS, BearingArea, CodeTimber, Notch, splitting_term
from bimjoint.calc.conditions import Climate, Conditions
from bimjoint.calc.factors import Action, ByDuration, Factor, Positive, Reduction
from bimjoint.calc.grades import Grade, Kind
from bimjoint.calc.result import Basis, Calculation, Curable
from bimjoint.calc.rule_files import Table
from bimjoint.calc.terms import TWO_THIRDS, Term, num, product, term

if TYPE_CHECKING:
    from bimjoint.calc.codes.members import MemberRules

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


class ByAction(Table):
    shear: Reduction
    bearing: Reduction
    notch: Reduction
    bending: Reduction
    tension: Reduction
    compression: Reduction


class WetService(Table):
    lumber: ByAction
    timber: ByAction
    glulam: ByAction


class ByMoisture(Table):
    dry_dry: Reduction
    dry_wet: Reduction
    green_dry: Reduction
    green_wet: Reduction

    def of(self, climate: Climate) -> float:
        return getattr(self, f"{climate.moisture_at_fabrication}_{'wet' if climate.wet else 'dry'}")


class SizeFactors(Table):
    larger_mm: list[Positive]
    least_38: list[Factor]
    least_89: list[Factor]
    least_114: list[Factor]

    @model_validator(mode="after")
    def _rows_fit(self) -> Self:
        if any(len(row) != len(self.larger_mm) + 1 for row in (self.least_38, self.least_89, self.least_114)):
            raise ValueError("each row needs one value more than larger_mm.")
        if self.larger_mm != sorted(set(self.larger_mm)):
            raise ValueError("larger_mm must ascend.")
        return self

    def of(self, width_mm: float, depth_mm: float) -> float:
        """Between two rows or columns, the lower value."""
        least, larger = sorted((round(width_mm), round(depth_mm)))
        row = self.least_38 if least < 89 else self.least_89 if least <= 102 else self.least_114
        return row[bisect_left(self.larger_mm, larger)]


class CsaFactors(Table):
    K_D: ByDuration
    K_T: Reduction
    phi: ByAction
    phi_connection: Reduction
    K_SF: ByMoisture
    standard_term: Reduction
    f_f_sawn_MPa: Positive
    f_f_glulam_MPa: Positive
    max_notch_ratio: Reduction
    K_S: WetService
    K_Z: SizeFactors

    def load_duration(self, conditions: Conditions) -> float:
        """K_D (5.3.2), lowered where the long-term load exceeds the standard-term one."""
        ratio = conditions.permanent_ratio
        if conditions.duration in ("medium", "two_months") and ratio is not None and ratio > 1:
            return max(self.K_D.long, self.K_D.medium - 0.5 * math.log10(ratio))
        return self.K_D.of(conditions.duration)


def glulam_size_factor(width_mm: float, depth_mm: float, length_mm: float = 9100.0) -> float:
    """K_Zbg, with no gain."""
    return min(1.0, (130 / width_mm * 610 / depth_mm * 9100 / length_mm) ** 0.1)


def glulam_volume_factor(volume_m3: float, fullness: float) -> float:
    """Half of W_r over V_r. C_V is 3.69 under uniform load, and falls with the fifth root of the fullness."""
    if volume_m3 < 2:
        return 1.0
    return 0.48 * 3.69 * max(6 * fullness, 1.0) ** -0.2 * volume_m3**-0.18 / 2 / (2 / 3)


class CsaO86(DesignCode):
    name = "csa-o86"
    title = "CSA O86"
    packs = ("csa-o86",)
    tables: ClassVar[dict[str, type[Table]]] = {"csa": CsaFactors}
    values = "specified"
    combinations = ("nbc", "en1990")

    @property
    def factors(self) -> CsaFactors:
        return self.pack.table("csa", CsaFactors)

    def timber(self, grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float) -> CodeTimber:
        return CsaTimber(self, grade, conditions, width_mm, depth_mm)

    def shares_for_length(self, grade: Grade, width_mm: float, depth_mm: float, length_mm: float) -> dict[str, float]:
        if grade.kind in ("softwood", "hardwood"):
            return {}
        return {
            "bending": glulam_size_factor(width_mm, depth_mm, length_mm) / glulam_size_factor(width_mm, depth_mm),
            # The least C_V is that of a shear which is the same all along.
            "shear": min(1.0, glulam_volume_factor(width_mm * depth_mm * length_mm / 1e9, fullness=1.0)),
        }

    def duration_factor(self, conditions: Conditions) -> float:
        csa = self.factors
        return csa.standard_term * csa.load_duration(conditions) * csa.K_SF.of(conditions) * csa.K_T

    def partial_factor(self, part: Kind | Literal["connection"]) -> float:
        return 1 / self.factors.phi_connection

    def crack_factor(self, grade: Grade) -> float:
        return 1.0

    def service(self, climate: Climate) -> str:
        service = "Wet" if climate.wet else "Dry"
        return f"{service} service; the joints are cut in {climate.moisture_at_fabrication} timber."


class CsaTimber(CodeTimber):
    code: CsaO86

    @cached_property
    def _csa(self) -> CsaFactors:
        return self.code.factors

    @property
    def _sawn(self) -> bool:
        return self.grade.kind in ("softwood", "hardwood")

    @property
    def _basis(self) -> Basis:
        return "confirmed" if self._sawn else "unconfirmed"

    @cached_property
    def _duration(self) -> Term:
        return term("K_D", self._csa.load_duration(self.conditions))

    @property
    def thin(self) -> bool:
        return min(self.width_mm, self.depth_mm) <= _THICKEST_LUMBER_MM

    def member(self, length_mm: float) -> "MemberRules":
        from bimjoint.calc.codes.csa_members import CsaMember

        return CsaMember(self, length_mm)

    def _modified(self, action: Action, strength: Term) -> Term:
        csa, K_S = self._csa, 1.0
        if self.conditions.wet:
            sawn = csa.K_S.lumber if self.thin else csa.K_S.timber
            K_S = getattr(sawn if self._sawn else csa.K_S.glulam, action)
        phi = term("φ", getattr(csa.phi, action))
        return product(phi, strength, self._duration, term("K_S", K_S), term("K_T", csa.K_T))

    def strength(self, action: Action) -> Term:
        return self._modified(action, term(_SYMBOLS[action], getattr(self.grade, STRENGTHS[action][1])))

    def _connection(self) -> tuple[Term, ...]:
        csa = self._csa
        K_SF = term("K_SF", csa.K_SF.of(self.conditions))
        return term("φ", csa.phi_connection), self._duration, K_SF, term("K_T", csa.K_T)

    def withdrawal(self, threads: tuple[Term, ...], source: str, basis: Basis, note: str) -> Resistance:
        resistance = product(*self._connection(), term("K_term", self._csa.standard_term), *threads)
        return resistance.resists(source, "unconfirmed", note).own_rule(
            "CSA O86:19 has no rule for these screws, so the Eurocode's formula takes the factors of a connection."
        )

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
            size = glulam_size_factor(self.width_mm, self.depth_mm)
        resistance = product(self.strength("bending"), modulus, term("K_Zb", size))
        if self._sawn:
            return resistance.resists("CSA O86:19 6.5.3", "unconfirmed")
        return resistance.resists("CSA O86:19 7.5.6", "unconfirmed")._replace(
            departure="This departs from 7.5.6: the size factor leaves out the member's length, "
            "which lowers it beyond 9.1 m."
        )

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
                    f"up to {limit:.0%}. Make it {limit * notch.beam_depth:.0f} mm deep at most, or reinforce the "
                    "notch with screws."
                )
            )
