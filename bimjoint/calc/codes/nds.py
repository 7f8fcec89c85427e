"""The National Design Specification for Wood Construction (NDS 2018), in both of its formats."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal

from bimjoint.calc.checks import NotCovered, Resistance
from bimjoint.calc.codes.base import DesignCode
from bimjoint.calc.codes.nds_pegs import peg_resistance
from bimjoint.calc.codes.nds_tables import NdsFactors, volume_factor
from bimjoint.calc.codes.nds_values import AdjustedValues, connection_factors, time_factor
from bimjoint.calc.codes.timber import BearingArea, CodeTimber, Notch
from bimjoint.calc.conditions import Climate, Conditions
from bimjoint.calc.factors import Action, ScrewProduct
from bimjoint.calc.formulas import splitting_resistance
from bimjoint.calc.grades import Grade, Kind
from bimjoint.calc.inputs import Pegs
from bimjoint.calc.notation import INCH_MM, POUND_N
from bimjoint.calc.result import Basis, Calculation, Curable
from bimjoint.calc.rule_files import Table
from bimjoint.calc.terms import TWO_THIRDS, Term, num, over, product, term
from bimjoint.reasons import Cause

if TYPE_CHECKING:
    from bimjoint.calc.codes.members import MemberRules

_END_GRAIN_DEG = 20.0
_NEAR_END_DEPTHS = 5
_BENT = 0.05
"""The share of the bending resistance from which a notched member counts as a beam."""
_SLACK_MM = 0.5
_SPLITTING_N_PER_MM15 = 14.0

NOTCH_TOO_DEEP = Curable(
    "notch_beyond_nds_limit",
    "The notch is deeper than the NDS allows: a quarter of the depth, or in glulam a tenth and 3 in.",
    "Make it shallower, let the member bear on its underside, or reinforce the notch with screws.",
    "notch",
)
TOP_NOTCH_TOO_DEEP = Cause(
    "top_notch_beyond_nds_limit",
    "More is cut from the top of a glulam end than the two fifths of its depth that the NDS allows.",
    "Make the tenon taller, or carry the whole end in a housing or a hanger.",
)
NOTCH_IN_SPAN = Cause(
    "notch_in_span_beyond_nds",
    "A member in bending is notched right across, away from its ends, where the NDS does not allow it.",
    "Leave part of its width uncut, move the notch to a support, or check it by other means.",
)
NO_WITHDRAWAL_VALUE = Cause(
    "screw_not_listed",
    "The NDS has no formula for self-tapping screws, and these have no declared withdrawal value.",
    "Give W_lb_per_in and W_at_G from their evaluation report, under [screws.products] in a rule pack.",
)
GREEN_SCREWS = Cause(
    "screws_in_green_timber",
    "Evaluation reports cover self-tapping screws only in timber that is dry when they are driven.",
    "Cut the joint so that it needs none, or check the screws by other means.",
)


class Nds(DesignCode):
    name = "nds"
    title = "NDS 2018"
    packs = ("nds", "nds-lrfd")
    tables: ClassVar[dict[str, type[Table]]] = {"nds": NdsFactors}
    values = "allowable"
    combinations = ("asce7-asd", "asce7-lrfd")
    grade_file = "grades-nds.toml"
    weighs_permanent_load = False
    duration_scales_all = False
    formulas_in = "imperial"

    @property
    def factors(self) -> NdsFactors:
        return self.pack.table("nds", NdsFactors)

    @property
    def allowable_stress(self) -> bool:
        return self.factors.method == "asd"

    def fitting_combinations(self) -> tuple[str, ...]:
        return (f"asce7-{self.factors.method}",)

    def timber(self, grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float) -> CodeTimber:
        return NdsTimber(self, grade, conditions, width_mm, depth_mm)

    def shares_for_length(self, grade: Grade, width_mm: float, depth_mm: float, length_mm: float) -> dict[str, float]:
        if grade.kind in ("softwood", "hardwood"):
            return {}
        own, usual = (volume_factor(width_mm, depth_mm, mm, grade.volume_exponent) for mm in (length_mm, None))
        return {"bending": min(1.0, own / usual)}

    def duration_factor(self, conditions: Conditions) -> float:
        factors = connection_factors(self.factors, conditions)
        return math.prod(factor.value for factor in factors if factor.symbol not in ("K_F", "φ"))

    def partial_factor(self, part: Kind | Literal["connection"]) -> float:
        """A characteristic value stands for the nominal resistance, which is K_F times the reference value."""
        return self.factors.K_F.connection if self.allowable_stress else 1 / self.factors.phi.connection

    def crack_factor(self, grade: Grade) -> float:
        return 1.0

    def service(self, climate: Climate) -> str:
        if climate.wet:
            return "Wet service."
        if climate.green:
            return "Dry service; the joints are cut green, so seats shorten, and timber creeps more as it dries."
        return "Dry service; the joints are cut in dry timber."


class NdsTimber(CodeTimber):
    code: Nds
    splits_in_shear = True
    limits_every_notch = True
    bears_in_housing = True

    @cached_property
    def _nds(self) -> NdsFactors:
        return self.code.factors

    @cached_property
    def values(self) -> AdjustedValues:
        return AdjustedValues(self._nds, self.grade, self.conditions, self.width_mm, self.depth_mm)

    @property
    def flat(self) -> bool:
        """Its depth is the narrower side. Square glulam may lie either way."""
        return self.width_mm > self.depth_mm + (-_SLACK_MM if self.values.laminated else _SLACK_MM)

    def grade_notes(self) -> list[str]:
        alone = f"The values of {self.grade.name} rest on one source: hold them against the NDS Supplement."
        return super().grade_notes() + [alone] * (self.grade.sources == 1)

    def member(self, length_mm: float) -> "MemberRules":
        from bimjoint.calc.codes.nds_members import NdsMember

        return NdsMember(self, length_mm)

    def strength(self, action: Action) -> Term:
        """In a joint, which may lie in the inner laminations of glulam."""
        values = self.values
        if action == "bending":
            return values.bending(self.flat)
        if action in ("shear", "notch"):
            return product(values.shear(self.flat), *[term("C_vr", self._nds.C_vr)] * values.laminated)
        if action == "bearing":
            return values.bearing(flat=True)
        return values.tension() if action == "tension" else values.compression()

    def shear(self, area: Term) -> Resistance:
        return product(TWO_THIRDS, self.strength("shear"), area).resists("NDS 2018 3.4.2", "confirmed")

    def plain_shear(self, area: Term) -> Resistance:
        return product(TWO_THIRDS, self.values.shear(self.flat), area).resists("NDS 2018 3.4.2", "confirmed")

    def shear_plane(self, area: Term) -> Resistance:
        resistance = over(product(self.strength("shear"), area), term("2", 2)).resists("NDS 2018 E.3", "confirmed")
        return resistance.own_rule("the stress falls linearly along the plane, as it does behind a row of bolts.")

    def bending(self, modulus: Term) -> Resistance:
        note = "C_V is that of a length of 21 ft." * (self.values.laminated and not self.flat)
        return product(self.strength("bending"), modulus).resists("NDS 2018 3.3.2", "confirmed", note)

    def flatwise_ratio(self) -> float:
        return min(1.0, self.values.bending(not self.flat).value / self.strength("bending").value)

    def bearing(self, contact: BearingArea) -> Resistance:
        mm, angle = self.units.mm, contact.angle_deg
        inner = self.flat or not contact.uncut
        across = product(self.values.bearing(inner), term("C_b", _bearing_area_factor(contact)))
        strength, along = self.at_angle(across, angle), self.values.compression()
        clause, note = "3.10.2" if angle > 89.5 else "3.10.1" if angle < 0.5 else "3.10.3", ""
        if angle < _END_GRAIN_DEG and not contact.rigid and strength.value > 0.75 * along.value:
            strength, clause = product(term("0.75", 0.75), along), "3.10.1"
            note = "End grain needs a steel plate for more than 0.75·F_c*."
        elif inner and angle >= 0.5 and self.grade.f_c90_side_MPa:
            note = "F_c⊥ is that of the inner laminations."
        resistance = product(strength, term("b", contact.width, mm), term("l", contact.length, mm))
        return resistance.resists(f"NDS 2018 {clause}", "confirmed", note)

    def seat_loss_mm(self) -> float:
        if self.values.laminated or self.conditions.wet or not self.conditions.green:
            return 0.0
        return getattr(self._nds.shrinkage, self.grade.kind) * self.width_mm / 2

    # Cracks along the grain

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        return self.splitting_at(width, h, h_e, None)

    def splitting_at(self, width: Term, h: float, h_e: float, end_mm: float | None) -> Resistance:
        near = end_mm is None or end_mm < _NEAR_END_DEPTHS * h - _SLACK_MM
        where = "is taken to be less than" if end_mm is None else "is less than" if near else "is at least"
        resistance = self._hung(width, h_e, *[self._squared("d_e", h_e, h)] * near)
        return resistance.noting(f"The joint {where} 5·d from the member's end.")

    def tested_splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        mm, constant = self.units.mm, num(_SPLITTING_N_PER_MM15 * INCH_MM**1.5 / POUND_N)
        fracture = Term(
            splitting_resistance(b=width.value, h=h, h_e=h_e),
            f"{constant}·{width.symbol}·√(d_e/(1 − d_e/d))",
            f"{constant}·{width.numbers}·√({mm(h_e)}/(1 − {mm(h_e)}/{mm(h)}))",
            "imperial",
        )
        tested = self._from_characteristic(fracture, "Huq, Heal and Tannert, eq. 2", restrains=False)
        in_shear = self._hung(width, h_e).noting("It leaves out (d_e/d)², and is below the fracture load of the seat.")
        return min(tested, in_shear, key=lambda resistance: resistance.value)

    def peg_splitting(self, cheeks: Term, h: float, h_e: float, end_mm: float | None) -> Resistance:
        k_end = 1.0 if end_mm is None else min(1.0, 0.5 + 0.5 * end_mm / h)
        return (
            self._hung(cheeks, h_e, term("k_end", k_end))
            ._replace(basis="unconfirmed")
            .own_rule(
                "the pegs' least edge distance, and k_end = 0.5 + 0.5·a/d near the end, take the place of the "
                "clause's (d_e/d)²."
            )
        )

    def _hung(self, width: Term, h_e: float, *factors: Term) -> Resistance:
        area = product(width, term("d_e", h_e, self.units.mm), *factors)
        return self.shear(area)._replace(
            source="NDS 2018 3.4.3.3",
            basis="derived",
            departure="This departs from 3.4.3.3: the demand is the force that the joint brings in, instead of the "
            "member's shear force beside it.",
        )

    def _squared(self, symbol: str, part_mm: float, whole_mm: float) -> Term:
        mm = self.units.mm
        return Term((part_mm / whole_mm) ** 2, f"({symbol}/d)²", f"({mm(part_mm)}/{mm(whole_mm)})²")

    def notch(self, notch: Notch) -> Resistance:
        mm, d = self.units.mm, notch.beam_depth
        area = product(
            term("b", notch.width, mm), term("d_n", notch.remaining, mm), self._squared("d_n", notch.remaining, d)
        )
        if notch.distance <= d:
            return self.shear(area)._replace(source="NDS 2018 3.4.3.2")
        resistance = self.shear(product(area, Term(d / notch.distance, "(d/x)", f"({mm(d)}/{mm(notch.distance)})")))
        return resistance._replace(source="NDS 2018 3.4.3.2").own_rule(
            "the corner is x from the reaction, and may take no more moment than it would at one depth."
        )

    def fracture_factors(self) -> None:
        return None

    def limit_notch(self, notch: Notch, calculation: Calculation) -> None:
        d = notch.beam_depth
        deepest = min(d / 10, 3 * INCH_MM) if self.values.laminated else d / 4
        if notch.depth > deepest + _SLACK_MM:
            reason = NOTCH_TOO_DEEP(
                f"The notch takes {notch.depth / d:.0%} of the depth, and the NDS allows {deepest / d:.0%}. Make it "
                f"{deepest:.0f} mm deep at most, or reinforce the notch with screws."
            )
            calculation.not_checked += [reason] * (reason not in calculation.not_checked)

    def limit_top_notch(self, notch_mm: float, calculation: Calculation) -> None:
        if self.values.laminated and notch_mm > (deepest := 0.4 * self.depth_mm) + _SLACK_MM:
            calculation.not_checked.append(
                TOP_NOTCH_TOO_DEEP(
                    f"The top notch takes {notch_mm / self.depth_mm:.0%} of the depth, and the NDS allows glulam 40%. "
                    f"Make it {deepest:.0f} mm deep at most."
                )
            )

    def limits_place_of_notch(self, moment_kNm: float) -> bool:
        return 1e6 * abs(moment_kNm) > _BENT * self.strength("bending").value * self.width_mm * self.depth_mm**2 / 6

    def limit_notch_in_span(
        self, notch_mm: float, moment_kNm: float, length_mm: float = 0.0, place: float = 0.0
    ) -> None:
        b, d = self.width_mm, self.depth_mm
        if not self.limits_place_of_notch(moment_kNm):
            return
        if self.values.laminated:
            limit = "none in glulam"
        elif moment_kNm > 0 and b >= 3.5 * INCH_MM - _SLACK_MM:
            limit = "none in the stretched face of a member that is 3 1/2 in wide or more"
        elif notch_mm > d / 6 + _SLACK_MM:
            limit = "a sixth of the depth"
        elif length_mm > d / 3 + _SLACK_MM:
            limit = "none that is longer than a third of the depth"
        elif place > 1 / 3:
            limit = "none in the middle third of the span"
        else:
            return
        raise NotCovered(
            NOTCH_IN_SPAN(
                f"A notch {notch_mm:.0f} mm deep runs right across a member in bending. Away from its ends the NDS "
                f"allows {limit}."
            )
        )

    # Fasteners

    def peg_rule(self, pegs: Pegs, tenon: CodeTimber, along_tenon: bool) -> Resistance:
        factors = connection_factors(self._nds, self.conditions, restrains=pegs.peg_count > 1)
        return peg_resistance(pegs, self._nds.pegs, self.grade, tenon.grade, along_tenon, factors)

    def relish(self, pegs: Pegs) -> Term:
        return term("s", pegs.peg_relish_mm, self.units.mm)

    def estimates_withdrawal(self, screw: ScrewProduct) -> bool:
        return False

    def listed_withdrawal(self, screw: ScrewProduct, thread: Term) -> Resistance | None:
        if self.conditions.green:
            raise NotCovered(GREEN_SCREWS())
        if screw.f_ax_k_MPa is None and screw.W_lb_per_in is None:
            raise NotCovered(NO_WITHDRAWAL_VALUE())
        if screw.W_lb_per_in is None or screw.W_at_G is None:
            return None
        terms, G = (
            [Term(screw.W_lb_per_in * POUND_N / INCH_MM, "W", num(screw.W_lb_per_in))],
            self.grade.specific_gravity,
        )
        if screw.W_at_G > G:
            terms.append(Term((G / screw.W_at_G) ** 2, "(G/G_W)²", f"({num(G)}/{num(screw.W_at_G)})²"))
        resistance = product(*terms, *connection_factors(self._nds, self.conditions, restrains=False), thread)
        return resistance.resists(f"NDS 2018 11.3; {screw.source or 'the declared withdrawal value'}", "derived")

    def withdrawal(self, threads: tuple[Term, ...], source: str, basis: Basis, note: str) -> Resistance:
        return self._from_characteristic(product(*threads), source, restrains=False).noting(note)

    def declared(self, characteristic: Term) -> Resistance:
        return self._from_characteristic(characteristic, "The maker's declaration", restrains=True)

    def _from_characteristic(self, value: Term, source: str, *, restrains: bool) -> Resistance:
        reference = over(value, term("K_F", self._nds.K_F.connection))
        resistance = product(reference, *connection_factors(self._nds, self.conditions, restrains=restrains))
        return resistance.resists(f"{source}; NDS 2018 11.3", "unconfirmed").own_rule(
            "a characteristic value over K_F stands for the reference value of the NDS."
        )

    def allowable(self, listed: Term, in_wind: bool) -> Resistance:
        nds = self._nds
        column = self.conditions.model_copy(update={"duration": "instantaneous" if in_wind else "medium"})
        conditions = min(self.conditions, column, key=lambda one: time_factor(nds, one).value)
        reference = over(listed, term("C_D,listed", 1.6 if in_wind else 1.0))
        resistance = product(reference, *connection_factors(nds, conditions))
        return resistance.resists("The maker's allowable load; NDS 2018 11.3", "derived").own_rule(
            "steel or a test may limit the listed load, so no shorter duration raises it."
        )


def _bearing_area_factor(contact: BearingArea) -> float:
    """C_b, where 3 in of timber lie free on both sides."""
    length_in = contact.length / INCH_MM
    if len(contact.free) < 2 or min(contact.free) < 3 * INCH_MM - _SLACK_MM or contact.length > 6 * INCH_MM - _SLACK_MM:
        return 1.0
    return 1 + 0.375 / max(length_in, 0.5)
