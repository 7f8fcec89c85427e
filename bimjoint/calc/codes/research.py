"""The papers' equations as printed: mean values, and no safety factors."""

from typing import TYPE_CHECKING, Any, ClassVar, Literal

from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes.base import DesignCode
from bimjoint.calc.codes.timber import STRENGTHS, TENON_PAPER, BearingArea, CodeTimber, Notch, splitting_term
from bimjoint.calc.conditions import Climate, Conditions
from bimjoint.calc.factors import Action
from bimjoint.calc.grades import Grade, Kind
from bimjoint.calc.idle import IdleSetting
from bimjoint.calc.result import Basis
from bimjoint.calc.rule_files import Table, setting
from bimjoint.calc.terms import TWO_THIRDS, Term, product, term
from bimjoint.reasons import Cause, Reason

if TYPE_CHECKING:
    from bimjoint.calc.codes.members import MemberRules

_EQUATION_2 = "Huq, Heal and Tannert, eq. 2"

UNFACTORED = Cause(
    "research_pack",
    "The research pack uses mean values and no safety factors, so it passes no joint.",
    "Choose the rule pack of a design code with --rules.",
)


class Research(DesignCode):
    name = "research"
    title = "the papers"
    packs = ("research",)
    tables: ClassVar[dict[str, type[Table]]] = {}
    values = None
    combinations = ("characteristic", "en1990", "nbc")
    weighs_permanent_load = False
    as_printed = True

    @classmethod
    def idle(cls, base: dict[str, Any], changes: dict[str, Any]) -> list[IdleSetting]:
        key = "limits.min_end_distance_ratio"
        changed = setting(changes, key) not in (None, setting(base, key))
        return [IdleSetting(f"{key} has no effect under research, which has no rule for the host's end.")] * changed

    def timber(self, grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float) -> CodeTimber:
        return ResearchTimber(self, grade, conditions, width_mm, depth_mm)

    def duration_factor(self, conditions: Conditions) -> float:
        return 1.0

    def partial_factor(self, part: Kind | Literal["connection"]) -> float:
        return 1.0

    def crack_factor(self, grade: Grade) -> float:
        return 1.0

    def service(self, climate: Climate) -> str:
        return UNFACTORED.text

    def density(self, grade: Grade) -> float:
        return grade.rho_mean_kg_m3

    def doubts(self) -> list[Reason]:
        return [UNFACTORED()]

    def corner_refusal(self) -> None:
        return None


class ResearchTimber(CodeTimber):
    def grade_notes(self) -> list[str]:
        grade, notes = self.grade, super().grade_notes()
        if grade.values != "mean":
            notes.append(f"No mean strengths are known for {grade.name}, so its {grade.values} ones are used.")
        return notes

    def strength(self, action: Action) -> Term:
        symbol, field = STRENGTHS[action]
        return term(symbol, getattr(self.grade, field))

    def member(self, length_mm: float) -> "MemberRules":
        from bimjoint.calc.codes.eurocode_members import UnfactoredMember

        return UnfactoredMember(self, length_mm)

    def fracture_factors(self) -> tuple[Term, ...]:
        return ()

    def shear(self, area: Term) -> Resistance:
        return product(TWO_THIRDS, self.strength("shear"), area).resists(_EQUATION_2, "confirmed")

    def tenon_shear(self, area: Term) -> Resistance:
        return self.shear(area)._replace(source=f"{TENON_PAPER}, eq. 8", note="It overpredicts both test series.")

    def bending(self, modulus: Term) -> Resistance:
        return product(self.strength("bending"), modulus).resists("Elastic bending stress", "derived")

    def bearing(self, contact: BearingArea) -> Resistance:
        strength = self.at_angle(self.strength("bearing"), contact.angle_deg)
        resistance = product(strength, term("b", contact.width), term("l", contact.length))
        return resistance.resists(_EQUATION_2, "confirmed")

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        return splitting_term(width, h, h_e).resists(_EQUATION_2, "confirmed")

    def notch(self, notch: Notch) -> None:
        return None

    def withdrawal(self, threads: tuple[Term, ...], source: str, basis: Basis, note: str) -> Resistance:
        return product(*threads).resists(source, basis, note)
