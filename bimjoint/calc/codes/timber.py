"""A member's resistances, which each code gives in a subclass."""

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from bimjoint.calc import formulas
from bimjoint.calc.checks import NotCovered, Resistance
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.factors import Action, ScrewProduct
from bimjoint.calc.grades import Grade
from bimjoint.calc.inputs import Pegs, TenonInput
from bimjoint.calc.notation import NOTATIONS
from bimjoint.calc.result import Basis, Calculation
from bimjoint.calc.terms import Term, num, product, term
from bimjoint.reasons import Cause

if TYPE_CHECKING:
    from bimjoint.calc.codes.base import DesignCode

    # Member rules need NumPy, which the command must not load to show its help.
    from bimjoint.calc.codes.members import MemberRules

TENON_PAPER = "Notched-tenon paper"

STRENGTHS: dict[Action, tuple[str, str]] = {
    "shear": ("f_v", "f_v_MPa"),
    "bearing": ("f_c,90", "f_c90_MPa"),
    "bending": ("f_m", "f_m_MPa"),
    "tension": ("f_t,0", "f_t0_MPa"),
    "compression": ("f_c,0", "f_c0_MPa"),
}

NO_RULE = Cause(
    "code_lacks_rule",
    "The design code has no rule for a check that applies.",
    "Check the joint under another code, or by other means.",
)


class BearingArea(NamedTuple):
    """A bearing area as one member sees it, in mm."""

    width: float
    length: float
    """Along the grain."""
    free: tuple[float, ...] = ()
    """The unloaded timber on each side, along the grain."""
    angle_deg: float = 90.0
    """Between the force and the grain."""
    support: Literal["discrete", "continuous"] | None = None
    """How the member is supported, if the next load is at least twice its depth away."""
    uncut: bool = False
    """It is on the member's own face, and not in a cut."""
    rigid: bool = False
    """It bears on steel, concrete or masonry."""


def stands_alone(clear_mm: float | None, depth_mm: float) -> bool:
    """The next load is at least twice the depth away. Round sizes meet that exactly, so rounding must not decide it."""
    return clear_mm is None or round(clear_mm - 2 * depth_mm, 2) >= 0


class Notch(NamedTuple):
    """A cut on the supported side of a beam, in mm."""

    width: float
    beam_depth: float
    depth: float
    distance: float
    """From the reaction to the corner."""
    taper: float = 0.0
    """Run over rise. A code that has no rule for it takes the notch as square."""

    @property
    def remaining(self) -> float:
        return self.beam_depth - self.depth


class CodeTimber(ABC):
    """Resistances are design values in N and Nmm. A rule that a subclass does not give raises `NotCovered`."""

    def __init__(
        self, code: "DesignCode", grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float
    ) -> None:
        self.code, self.pack, self.grade, self.conditions = code, code.pack, grade, conditions
        self.width_mm, self.depth_mm = width_mm, depth_mm
        self.units = NOTATIONS[code.formulas_in]

    def admitted(self, calculation: Calculation) -> bool:
        """Whether the grade's strengths may enter the pack's formulas. The calculation is told what it should say."""
        if misfit := self.pack.misfit(self.grade):
            if misfit not in calculation.not_checked:
                calculation.not_checked.append(misfit)
            return False
        calculation.not_checked += [one for one in self.pack.doubts(self.grade) if one not in calculation.not_checked]
        calculation.notes += [note for note in self.grade_notes() if note not in calculation.notes]
        return True

    def grade_notes(self) -> list[str]:
        return [self.grade.note] if self.grade.note else []

    @abstractmethod
    def strength(self, action: Action) -> Term: ...

    @abstractmethod
    def shear(self, area: Term) -> Resistance: ...

    @abstractmethod
    def bending(self, modulus: Term) -> Resistance: ...

    @abstractmethod
    def bearing(self, contact: BearingArea) -> Resistance: ...

    def tenon_shear(self, area: Term) -> Resistance:
        return self.shear(area)

    def plain_shear(self, area: Term) -> Resistance:
        """Where there is neither a notch nor a fastening."""
        return self.shear(area)

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        """Under a force across the grain that comes in h_e from the loaded edge."""
        raise self._lacks("splitting")

    splits_in_shear: ClassVar[bool] = False
    """The code's rule for splitting is one of shear, which holds for any species and right up to the member's end."""

    def splitting_at(self, width: Term, h: float, h_e: float, end_mm: float | None) -> Resistance:
        """The same, `end_mm` from the member's nearer end."""
        return self.splitting(width, h, h_e)

    def tested_splitting(self, width: Term, h: float, h_e: float) -> Resistance | None:
        """What tests give a seat, where `splitting_at` borrows a rule for fasteners that may lie far below them."""
        return None

    def notch(self, notch: Notch) -> Resistance | None:
        """None where the code asks for no such check."""
        raise self._lacks("a notch at a support")

    def fracture_factors(self) -> tuple[Term, ...] | None:
        """What takes the short-term fracture load of a notch to its design value. None for no such check."""
        raise self._lacks("fracture at a tenon's notch")

    def withdrawal(self, threads: tuple[Term, ...], source: str, basis: Basis, note: str) -> Resistance:
        """The design value of screws whose short-term resistance by EN 1995-1-1 8.7.2 is the product of `threads`."""
        raise self._lacks("self-tapping screws")

    def declared(self, characteristic: Term) -> Resistance:
        """The design value of a connector, from the short-term one that its maker declares."""
        factor = self.code.duration_factor(self.conditions) / self.code.partial_factor("connection")
        resistance = product(term("k", factor), characteristic).resists("The maker's declaration", "unconfirmed")
        return resistance.own_rule(f"a characteristic value takes the factors k of a connection in {self.code.title}.")

    def allowable(self, listed: Term, in_wind: bool) -> Resistance:
        """The same from an allowable load, which is listed for floor load or for wind."""
        return self.declared(listed).own_rule("an allowable load is taken for a characteristic one, which is higher.")

    def estimates_withdrawal(self, screw: ScrewProduct) -> bool:
        """Whether the screw gets the general formula of EN 1995-1-1."""
        return screw.f_ax_k_MPa is None

    def listed_withdrawal(self, screw: ScrewProduct, thread: Term) -> Resistance | None:
        """Of this length of thread, where a value of the code's own takes the place of `withdrawal`."""
        return None

    def peg_rule(self, pegs: Pegs, tenon: "CodeTimber", along_tenon: bool) -> Resistance | None:
        """Of pegs through this mortised member, where a rule with distances of its own takes the place of `pegs`."""
        return None

    def relish(self, pegs: Pegs) -> Term:
        """The length of each plane along which the tenon shears out behind a peg."""
        a, d, mm = pegs.peg_relish_mm, pegs.peg_diameter_mm, self.units.mm
        return Term(max(a - d / 2, 0.0), "(a_3 − d/2)", f"({mm(a)} − {mm(d / 2)})")

    def peg_splitting(self, cheeks: Term, h: float, h_e: float, end_mm: float | None) -> Resistance:
        return self.splitting_at(cheeks, h, h_e, end_mm)

    def pegs(self, characteristic: Term) -> Resistance:
        """The design value of oak pegs whose resistance by the German annex is given."""
        raise self._lacks("wooden pegs")

    def member(self, length_mm: float) -> "MemberRules":
        raise self._lacks("a member between its joints")

    def _lacks(self, rule: str) -> NotCovered:
        return NotCovered(NO_RULE(f"{self.code.title} has no rule for {rule}, so that is not checked."))

    # What follows adds to the checks above, where a code asks for more.

    def limit_notch(self, notch: Notch, calculation: Calculation) -> None:  # noqa: B027
        """Say where the code does not allow the notch without reinforcement."""

    limits_every_notch: ClassVar[bool] = False
    """`limit_notch` also holds inboard of a support, and for a notch that runs out in a taper."""

    def limit_notch_in_span(  # noqa: B027
        self, notch_mm: float, moment_kNm: float, length_mm: float = 0.0, place: float = 0.0
    ) -> None:
        """Raise `NotCovered` where the code forbids a notch right across. A positive moment stretches its face.

        Only the member's own check knows the notch's length, and its `place`: 0 at a support, and 0.5 at midspan.
        """

    def limits_place_of_notch(self, moment_kNm: float) -> bool:
        """Whether `limit_notch_in_span` needs the notch's length and place, under this moment."""
        return False

    def limit_top_notch(self, notch_mm: float, calculation: Calculation) -> None:  # noqa: B027
        """Say where the code does not allow so much to be cut from the top of an end."""

    bears_in_housing: ClassVar[bool] = False
    """A housed tenon also holds if the seat of its housing would carry the end alone."""

    def seat_loss_mm(self) -> float:
        """By which each face draws back after the joints are cut, and shortens a seat in it."""
        return 0.0

    def flatwise_ratio(self) -> float:
        """What is left of `bending` if the moment may act about either axis."""
        return 1.0

    def transverse_rule(self, h_e: float, t_ef: float) -> Resistance | None:
        """For a fastener h_e from the loaded edge of a beam, which goes t_ef into it."""
        return None

    def mortise_rule(self, h_e: float, t_ef: float) -> Resistance | None:
        """For a mortise in a beam whose seat is h_e above the underside, and bears over the length t_ef."""
        rule = "the annex's formula is for fasteners, and the tenon stands for one, with t_ef as the length that bears."
        resistance = self.transverse_rule(h_e, t_ef)
        return resistance and resistance.own_rule(rule)

    def tenon_rule(self, tenon: TenonInput, notch: Notch, length: float, calculation: Calculation) -> Resistance | None:
        """For an unreinforced tenon that bears over `length`."""
        return None

    has_step_rule: ClassVar[bool] = False
    """The code itself limits a step's depth."""

    def step_strength(self, angle_deg: float) -> Term:
        """Of a step's face whose normal is at this angle to the grain."""
        return self.at_angle(self.strength("bearing"), angle_deg)

    def step_rule(self, faces: Term) -> Resistance:
        """Where a resistance made of `step_strength` comes from."""
        return faces.resists(f"{self.code.title}, compression at an angle to the grain", "derived").own_rule(
            "the code has no rule for step joints, so the face takes the whole force, with no friction and no spread."
        )

    def shear_plane(self, area: Term) -> Resistance:
        """Of the timber ahead of a notch, along the grain."""
        return self.shear(area).own_rule("the code has no rule for this plane, so its stress peaks as in a beam.")

    def at_angle(self, across: Term, angle_deg: float) -> Term:
        """The compressive strength, given the one across the grain."""
        if angle_deg > 89.5:
            return across
        along = self.strength("compression")
        if angle_deg < 0.5:
            return along
        value = formulas.strength_at_angle(f_0=along.value, f_90=across.value, angle=angle_deg)
        share = math.sin(math.radians(angle_deg)) ** 2
        return Term(
            value,
            f"({along.symbol})/(({along.symbol})/({across.symbol})·sin²α + cos²α)",
            f"({along.numbers})/(({along.numbers})/({across.numbers})·{num(share)} + {num(1 - share)})",
            along.system,
        )

    def spring(self, contact: BearingArea, depth_mm: float) -> float:
        """N/mm, from compression across the grain. End grain is rigid beside it."""
        if contact.angle_deg < 20:
            return math.inf
        return formulas.cross_grain_spring(
            E_90=self.grade.E_90_mean_MPa, width=contact.width, length=contact.length, h=depth_mm, free=contact.free
        )


def splitting_term(width: Term, h: float, h_e: float) -> Term:
    return Term(
        formulas.splitting_resistance(b=width.value, h=h, h_e=h_e),
        f"14·{width.symbol}·√(d_n/(1 − d_n/d))",
        f"14·{width.numbers}·√({num(h_e)}/(1 − {num(h_e)}/{num(h)}))",
    )
