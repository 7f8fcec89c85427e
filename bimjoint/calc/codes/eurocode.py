"""EN 1995-1-1:2004+A2."""

import math
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal, get_args

from pydantic import Field

from bimjoint.calc import formulas
from bimjoint.calc.checks import NotCovered, Resistance
from bimjoint.calc.codes.base import DesignCode
from bimjoint.calc.codes.timber import STRENGTHS, BearingArea, CodeTimber, Notch, splitting_term
from bimjoint.calc.conditions import Climate, Conditions
from bimjoint.calc.factors import Action, ByDuration, Factor, PartialFactor, Positive, Reduction
from bimjoint.calc.grades import Grade, Kind
from bimjoint.calc.idle import IdleSetting
from bimjoint.calc.inputs import TenonInput
from bimjoint.calc.result import Basis, Calculation, Curable
from bimjoint.calc.rule_files import Table, setting
from bimjoint.calc.terms import TWO_THIRDS, Term, num, over, product, term
from bimjoint.reasons import Cause

if TYPE_CHECKING:
    from bimjoint.calc.codes.members import MemberRules

_LONGEST_GLULAM_SUPPORT_MM = 400.0


NOTCH_NEEDS_SCREWS = Curable(
    "notch_beyond_german_limits",
    "The German annex does not allow this notch without reinforcement.",
    "Make it smaller, or reinforce it with screws.",
    "notch",
)

NO_F_T90 = Cause(
    "grade_lacks_f_t90",
    "The grade has no tension strength across the grain.",
    "Give f_t90_MPa of the grade in a rule pack.",
)


class ByServiceClass(Table):
    service_class_1: ByDuration
    service_class_2: ByDuration
    service_class_3: ByDuration


class EurocodeProduct(Table):
    gamma_M: PartialFactor
    k_cr: Reduction
    cracked_shear_MPa: Positive | None = None
    """If given, k_cr is this over f_v,k."""
    k_n: float = Field(gt=0, le=20)
    k_c90_continuous: Factor
    k_c90_discrete: Factor


class EurocodeFactors(Table):
    gamma_M_connection: PartialFactor
    german_annex: bool
    k_mod: ByServiceClass
    softwood: EurocodeProduct
    hardwood: EurocodeProduct
    glulam: EurocodeProduct
    lvl: EurocodeProduct


def _lowers_shear(kind: Kind, k_cr: float, cracked_shear_MPa: float, grade: Grade) -> bool:
    return grade.kind == kind and k_cr < min(1.0, cracked_shear_MPa / grade.f_v_MPa)


class Eurocode5(DesignCode):
    name = "en1995"
    title = "EN 1995-1-1"
    packs = ("en1995", "en1995-de")
    tables: ClassVar[dict[str, type[Table]]] = {"eurocode": EurocodeFactors}
    values = "characteristic"
    combinations = ("en1990", "en1990-de", "nbc")
    weighs_permanent_load = False

    @classmethod
    def extend(cls, base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
        """k_cr and cracked_shear_MPa are two ways to say one thing, so a new k_cr replaces an inherited stress."""
        data = super().extend(base, changes)
        for kind in get_args(Kind):
            k_cr, stress = (f"eurocode.{kind}.{key}" for key in ("k_cr", "cracked_shear_MPa"))
            if setting(changes, k_cr) is not None and setting(changes, stress) is None and setting(data, stress):
                del data["eurocode"][kind]["cracked_shear_MPa"]
        return data

    @classmethod
    def idle(cls, base: dict[str, Any], changes: dict[str, Any]) -> list[IdleSetting]:
        found = []
        for kind in get_args(Kind):
            key = f"eurocode.{kind}.k_cr"
            k_cr, stress = setting(changes, key), setting(changes, f"eurocode.{kind}.cracked_shear_MPa")
            if k_cr not in (None, setting(base, key)) and stress is not None:
                lowers = partial(_lowers_shear, kind, k_cr, stress)
                found.append(IdleSetting(f"{key} has no effect beside cracked_shear_MPa.", lowers))
        return found

    @property
    def factors(self) -> EurocodeFactors:
        return self.pack.table("eurocode", EurocodeFactors)

    def timber(self, grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float) -> CodeTimber:
        annex = GermanTimber if self.factors.german_annex else EurocodeTimber
        return annex(self, grade, conditions, width_mm, depth_mm)

    def duration_factor(self, conditions: Conditions) -> float:
        """k_mod (Table 3.1)."""
        k_mod = getattr(self.factors.k_mod, f"service_class_{conditions.strength_class}")
        if conditions.duration == "short_instant" and self.factors.german_annex:
            return (k_mod.short + k_mod.instantaneous) / 2
        return k_mod.of(conditions.duration)

    def partial_factor(self, part: Kind | Literal["connection"]) -> float:
        """γ_M (Table 2.3)."""
        return self.factors.gamma_M_connection if part == "connection" else getattr(self.factors, part).gamma_M

    def crack_factor(self, grade: Grade) -> float:
        """k_cr (6.1.7)."""
        timber: EurocodeProduct = getattr(self.factors, grade.kind)
        return min(1.0, timber.cracked_shear_MPa / grade.f_v_MPa) if timber.cracked_shear_MPa else timber.k_cr

    def service(self, climate: Climate) -> str:
        service_class, cut = 3 if climate.wet else climate.service_class, climate.moisture_at_fabrication
        dries = " It dries under load, so k_mod is that of service class 3." if self.remarks(climate) else ""
        return f"Service class {service_class}; the joints are cut in {cut} timber.{dries}"

    def remarks(self, climate: Climate) -> list[str]:
        dries = climate.green and not climate.wet
        return ["The timber is cut green and dries under load, so k_mod is that of service class 3."] if dries else []

    def corner_refusal(self) -> None:
        return None


def _design(k_mod: float, gamma_M: float) -> Term:
    return over(term("k_mod", k_mod), term("γ_M", gamma_M))


@lru_cache(maxsize=1024)
def _design_strength(k_mod: float, gamma_M: float, symbol: str, strength: float) -> Term:
    return product(_design(k_mod, gamma_M), term(f"{symbol},k", strength))


class EurocodeTimber(CodeTimber):
    code: Eurocode5

    @cached_property
    def _factors(self) -> EurocodeProduct:
        return getattr(self.code.factors, self.grade.kind)

    @cached_property
    def _k_mod(self) -> float:
        return self.code.duration_factor(self.conditions)

    @property
    def _k_cr_basis(self) -> Basis:
        """No source confirmed the recommended k_cr of glulam or LVL."""
        known = self.grade.kind in ("softwood", "hardwood") or self._factors.cracked_shear_MPa
        return "confirmed" if known else "unconfirmed"

    def strength(self, action: Action) -> Term:
        symbol, field = STRENGTHS[action]
        return _design_strength(self._k_mod, self._factors.gamma_M, symbol, getattr(self.grade, field))

    def member(self, length_mm: float) -> "MemberRules":
        from bimjoint.calc.codes.eurocode_members import EurocodeMember

        return EurocodeMember(self, length_mm)

    def _connection(self) -> Term:
        return _design(self._k_mod, self.code.partial_factor("connection"))

    def withdrawal(self, threads: tuple[Term, ...], source: str, basis: Basis, note: str) -> Resistance:
        return product(self._connection(), *threads).resists(source, basis, note)

    def declared(self, characteristic: Term) -> Resistance:
        return product(self._connection(), characteristic).resists(
            "The maker's declaration; EN 1995-1-1 2.4.3", "confirmed"
        )

    def pegs(self, characteristic: Term) -> Resistance:
        note = "EN 1995-1-1 itself has no rule for pegs. That the value holds for each of m shear planes is recalled."
        return product(self._connection(), characteristic).resists("DIN EN 1995-1-1/NA, oak pegs", "unconfirmed", note)

    def fracture_factors(self) -> tuple[Term, ...]:
        return (_design(self._k_mod, self._factors.gamma_M),)

    def shear(self, area: Term) -> Resistance:
        return self._shear(area).resists("EN 1995-1-1 6.1.7", self._k_cr_basis)

    def _shear(self, area: Term) -> Term:
        return product(TWO_THIRDS, self.strength("shear"), term("k_cr", self.code.crack_factor(self.grade)), area)

    def shear_plane(self, area: Term) -> Resistance:
        resistance = product(self.strength("shear"), term("k_cr", self.code.crack_factor(self.grade)), area)
        return resistance.resists("EN 1995-1-1 6.1.7", self._k_cr_basis, "The stress is uniform, as in step joints.")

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
        note = "The spread of 6.1.5 counts by sin α." if spread > 0 and clause == "6.2.2" else ""
        return resistance.resists(f"EN 1995-1-1 {clause}", "confirmed", note)

    def _k_c90(self, contact: BearingArea) -> float:
        if contact.support == "continuous":
            return self._factors.k_c90_continuous
        too_long = self.grade.kind == "glulam" and contact.length > _LONGEST_GLULAM_SUPPORT_MM
        return self._factors.k_c90_discrete if contact.support == "discrete" and not too_long else 1.0

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        resistance = product(self._connection(), splitting_term(width, h, h_e))
        return resistance.resists("EN 1995-1-1 8.1.4", "confirmed")._replace(
            departure="This departs from 8.1.4: the demand is the joint's own force, as Huq, Heal and Tannert take it, "
            "instead of the larger shear force in the host beside the joint."
        )

    def notch(self, notch: Notch) -> Resistance:
        k_n, h, h_ef = self._factors.k_n, notch.beam_depth, notch.remaining
        k_v = formulas.notch_factor(k_n=k_n, h=h, h_ef=h_ef, x=notch.distance, taper=notch.taper)
        resistance = self._shear(product(term("b", notch.width), term("h_ef", h_ef), term("k_v", k_v)))
        return resistance.resists(
            "EN 1995-1-1 6.5.2",
            self._k_cr_basis,
            f"k_n = {k_n:g}, h = {num(h)} mm, α = {h_ef / h:.3f}, x = {num(notch.distance)} mm."
            + f" The taper i = {num(notch.taper)} multiplies k_n by 1 + 1.1·i^1.5/√h." * bool(notch.taper),
            where="k_v = min(1, k_n/(√h·(√(α·(1 − α)) + 0.8·x/h·√(1/α − α²))))",
        )


class GermanTimber(EurocodeTimber):
    """With the further rules of DIN EN 1995-1-1/NA."""

    has_step_rule = True

    def member(self, length_mm: float) -> "MemberRules":
        from bimjoint.calc.codes.eurocode_members import GermanMember

        return GermanMember(self, length_mm)

    def step_strength(self, angle_deg: float) -> Term:
        along, across, shear = (self.strength(action).value for action in ("compression", "bearing", "shear"))
        sine, cosine = math.sin(math.radians(angle_deg)), math.cos(math.radians(angle_deg))
        divisor = math.hypot(along / (2 * across) * sine**2, along / (2 * shear) * sine * cosine, cosine**2)
        return term("f_c,α,d", along / divisor)

    def step_rule(self, faces: Term) -> Resistance:
        where = "f_c,α,d = f_c,0,d/√((f_c,0,d/(2·f_c,90,d)·sin²α)² + (f_c,0,d/(2·f_v,d)·sin α·cos α)² + cos⁴α)"
        return faces.resists("DIN EN 1995-1-1/NA, step joints", "confirmed", where=where)

    def limit_notch(self, notch: Notch, calculation: Calculation) -> None:
        if notch.remaining < 0.5 * notch.beam_depth - 0.5 or notch.distance > 0.4 * notch.beam_depth:
            limit = "with h_ef/h ≥ 0.5 and x/h ≤ 0.4"
        elif self.conditions.wet:
            limit = "in service classes 1 and 2"
        else:
            return
        calculation.failures.append(
            NOTCH_NEEDS_SCREWS(
                f"The German annex allows an unreinforced notch only {limit} (unconfirmed): reinforce the notch with "
                "screws."
            )
        )

    def transverse_rule(self, h_e: float, t_ef: float) -> Resistance | None:
        d, f_t90 = self.depth_mm, self.grade.f_t90_MPa
        if h_e > formulas.NO_SPLITTING_RATIO * d:
            return None
        if f_t90 is None:
            raise NotCovered(NO_F_T90(f"The German annex needs f_t90_MPa of {self.grade.name} across its grain."))
        capacity = Term(
            formulas.transverse_resistance(f_t90=1.0, h=d, h_e=h_e, t_ef=t_ef, a_r=0.0),
            "(6.5 + 18·(d_n/d)²)·(t_ef·d)^0.8",
            f"(6.5 + 18·({num(h_e)}/{num(d)})²)·({num(t_ef)}·{num(d)})^0.8",
        )
        resistance = product(self._connection(), term("f_t,90,k", f_t90), capacity)
        return resistance.resists("DIN EN 1995-1-1/NA, transverse connections", "unconfirmed")

    def tenon_rule(self, tenon: TenonInput, notch: Notch, length: float, calculation: Calculation) -> Resistance | None:
        b, h, h_z = tenon.beam_width_mm, tenon.beam_depth_mm, tenon.height_mm
        slack = 0.5
        covered = (
            h <= 300 + slack
            and 15 - slack <= length <= 60 + slack
            and 1.5 * b - slack <= h <= 2.5 * b + slack
            and notch.depth <= min(tenon.notch_top_mm, h / 3) + slack
            and h_z >= h / 6 - slack
            and tenon.tenon_width_mm >= b - slack
            and not tenon.notch_length_mm
        )
        if not covered:
            calculation.notes.append(
                "The tenon is outside the limits of the German annex's tenon rule, which is not used."
            )
            return None
        resistance = self.notch(notch)
        k_z = formulas.tenon_factor(h=h, h_e=notch.remaining, h_z=h_z)
        shear = Term(resistance.value * k_z, "R_notch·k_z", f"{resistance.value:.0f}·{num(k_z)}")
        bearing = product(
            term("1.7", 1.7), self.strength("bearing"), term("b", b), term("l_z,ef", min(length + 30, 2 * length))
        )
        lower = Term(
            min(shear.value, bearing.value),
            f"min({shear.symbol}, {bearing.symbol})",
            f"min({shear.numbers}, {bearing.numbers})",
        )
        return lower.resists(
            "DIN EN 1995-1-1/NA, tenon joints", "unconfirmed", where="k_z = β·(1 + 2·(1 − β)²)·(2 − α) and β = h_z/h_e"
        )
