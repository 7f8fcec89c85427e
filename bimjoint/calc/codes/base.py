"""A member's resistances as the papers print them. Each code adds its factors in a subclass."""

import math
from typing import Literal, NamedTuple

from bimjoint.calc import formulas
from bimjoint.calc.checks import Resistance
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.factors import Action
from bimjoint.calc.grades import Grade
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.calc.terms import TWO_THIRDS, Term, num, product, term

HOUSING_PAPER = "Huq, Heal and Tannert"
TENON_PAPER = "Notched-tenon paper"
# A reason that screws would lift ends in one of these.
REINFORCE_HOST = "reinforce the host with screws."
REINFORCE_NOTCH = "reinforce the notch with screws."

STRENGTHS: dict[Action, tuple[str, str]] = {
    "shear": ("f_v", "f_v_MPa"),
    "bearing": ("f_c,90", "f_c90_MPa"),
    "bending": ("f_m", "f_m_MPa"),
    "tension": ("f_t,0", "f_t0_MPa"),
    "compression": ("f_c,0", "f_c0_MPa"),
}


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


class Notch(NamedTuple):
    """A cut on the supported side of a beam, in mm."""

    width: float
    beam_depth: float
    depth: float
    distance: float
    """From the reaction to the corner."""

    @property
    def remaining(self) -> float:
        return self.beam_depth - self.depth


class CodeTimber:
    """Resistances are in N and Nmm."""

    def __init__(self, pack: RulePack, conditions: Conditions, grade: Grade, width_mm: float, depth_mm: float) -> None:
        self.pack, self.conditions, self.grade = pack, conditions, grade
        self.width_mm, self.depth_mm = width_mm, depth_mm

    def admitted(self, calculation: Calculation) -> bool:
        """Whether the grade's strengths may enter the pack's formulas. The calculation is told what it should say."""
        grade = self.grade
        if misfit := self.pack.misfit(grade):
            if misfit not in calculation.not_checked:
                calculation.not_checked.append(misfit)
            return False
        notes = [grade.note] if grade.note else []
        if self.pack.code == "research" and grade.values != "mean":
            notes.append(f"No mean strengths are known for {grade.name}, so its {grade.values} ones are used.")
        calculation.notes += [note for note in notes if note not in calculation.notes]
        return True

    def strength(self, action: Action) -> Term:
        symbol, field = STRENGTHS[action]
        return term(symbol, getattr(self.grade, field))

    def connection_factors(self) -> tuple[Term, ...]:
        """What takes a short-term resistance of a connection to its design value."""
        return ()

    def shear(self, area: Term) -> Resistance:
        source = f"{HOUSING_PAPER}, eq. 2"
        return product(TWO_THIRDS, self.strength("shear"), area).resists(source, "confirmed")

    def bending(self, modulus: Term) -> Resistance:
        return product(self.strength("bending"), modulus).resists("Elastic bending stress", "derived")

    def bearing(self, contact: BearingArea) -> Resistance:
        strength = self.at_angle(self.strength("bearing"), contact.angle_deg)
        resistance = product(strength, term("b", contact.width), term("l", contact.length))
        return resistance.resists(f"{HOUSING_PAPER}, eq. 2", "confirmed")

    def splitting(self, width: Term, h: float, h_e: float) -> Resistance:
        return splitting_term(width, h, h_e).resists(f"{HOUSING_PAPER}, eq. 2", "confirmed")

    def notch(self, notch: Notch) -> Resistance | None:
        """The code's rule; the papers have none."""
        return None

    def limit_notch(self, notch: Notch, calculation: Calculation) -> None:
        """Say where the code does not allow the notch without reinforcement."""

    def fracture_factors(self) -> tuple[Term, ...]:
        """What takes the short-term fracture load of a notch to its design value."""
        return ()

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
