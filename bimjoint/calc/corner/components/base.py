"""What a component is, and the materials that it is made of."""

from dataclasses import dataclass, field, replace

from bimjoint.calc.checks import make_check
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.corner.connection import KnownValues, Steel
from bimjoint.calc.corner.rules import corner_rules
from bimjoint.calc.corner.springs import Spring
from bimjoint.calc.grades import Grade
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Basis, Check

E_STEEL_MPA = 210_000.0


class Undeclared(ValueError):
    """A value that only the user can supply is missing."""


@dataclass(frozen=True)
class Timber:
    """A grade under a rule pack and in given conditions."""

    grade: Grade
    pack: RulePack
    conditions: Conditions = field(default_factory=Conditions)

    @classmethod
    def of(cls, grade: str, pack: RulePack | None = None, conditions: Conditions | None = None) -> "Timber":
        pack = pack or load_pack()
        return cls(pack.grade(grade), pack, conditions or Conditions())

    @property
    def factor(self) -> float:
        """k_mod / γ_M of the member."""
        return self.pack.k_mod(self.conditions) / self.pack.gamma_M(self.grade.kind)

    @property
    def connection_factor(self) -> float:
        return self.pack.k_mod(self.conditions) / self.pack.gamma_M("connection")

    @property
    def density(self) -> float:
        """For strength: the characteristic density, or the mean one under `research`."""
        return self.pack.design_code.density(self.grade)


@dataclass(frozen=True)
class Metal:
    f_y_MPa: float
    f_u_MPa: float
    gamma_M0: float
    gamma_M2: float

    @classmethod
    def of(cls, steel: Steel, pack: RulePack | None = None) -> "Metal":
        factors = (pack or load_pack()).steel
        return cls(*corner_rules().steels[steel], factors.gamma_M0, factors.gamma_M2)


@dataclass(frozen=True)
class Slip:
    """A stiffness, and where it comes from."""

    N_per_mm: float
    source: str
    basis: Basis


@dataclass(frozen=True, kw_only=True)
class Component:
    id: str
    title: str
    strength_N: float
    """The resistance before `factor`."""
    factor: float
    ductile: bool
    source: str
    basis: Basis
    formula: str
    numbers: str
    slip: Slip | None = None
    """None for a rigid component."""
    note: str = ""

    @property
    def resistance_kN(self) -> float:
        """The design value."""
        return self.factor * self.strength_N / 1000

    @property
    def stiffness_kN_per_mm(self) -> float | None:
        return self.slip.N_per_mm / 1000 if self.slip else None

    def tested(self, known: KnownValues | None) -> "Component":
        """The component with test data in place of its formulas."""
        tested = self
        if known and known.stiffness_kN_per_mm:
            tested = replace(tested, slip=Slip(1000 * known.stiffness_kN_per_mm, known.source, "unconfirmed"))
        if known and known.resistance_kN:
            strength = 1000 * known.resistance_kN
            declared = {"source": known.source, "formula": "R_k", "numbers": f"{strength:.0f}", "note": ""}
            tested = replace(tested, strength_N=strength, basis="unconfirmed", **declared)  # type: ignore[arg-type]
        return tested

    def spring(self, share: float = 1.0) -> Spring:
        """For a spring model. `share` is the part of the component that one of several springs stands for."""
        stiffness = self.stiffness_kN_per_mm
        resistance = max(self.resistance_kN * share, 1e-9)
        return Spring(self.title, stiffness and stiffness * share, resistance, ductile=self.ductile, id=self.id)

    def check(self, demand_kN: float | None) -> Check:
        behaviour = "Ductile." if self.ductile else "Brittle."
        slip = ""
        if self.slip:
            slip = f"Stiffness {self.slip.N_per_mm / 1000:.1f} kN/mm: {self.slip.source} ({self.slip.basis})."
        return make_check(
            self.id,
            self.title,
            demand_kN,
            self.resistance_kN,
            source=self.source,
            basis=self.basis,
            formula=f"R_d = k · [{self.formula}]",
            substituted=f"{self.factor:.3f} × [{self.numbers}] N = {self.resistance_kN:.2f} kN",
            note=" ".join(filter(None, (behaviour, self.note, slip))),
        )


def declared(id: str, title: str, known: KnownValues | None, factor: float, *, slips: bool = True) -> Component:
    """A component for which no formula is known. It asks for the values that it lacks."""
    known = known or KnownValues()
    needed = ("resistance_kN", "stiffness_kN_per_mm") if slips else ("resistance_kN",)
    if lacking := [f"tests.{id}.{name}" for name in needed if getattr(known, name) is None]:
        raise Undeclared(f"{title}: no formula is known. Declare {' and '.join(lacking)}.")
    blank = Component(
        id=id,
        title=title,
        strength_N=0,
        factor=factor,
        ductile=False,
        source="",
        basis="unconfirmed",
        formula="",
        numbers="",
    )
    return blank.tested(known)
