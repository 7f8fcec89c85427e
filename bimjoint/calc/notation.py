"""The units in which a code's formulas show their numbers. Values stay in N and mm."""

from typing import NamedTuple

from bimjoint.units import System as System
from bimjoint.units.table import INCH_MM as INCH_MM
from bimjoint.units.table import POUND_N as POUND_N

PSI_MPA = POUND_N / INCH_MM**2


def num(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 999.5 else f"{value:.4g}"


class FormulaUnit(NamedTuple):
    name: str
    size: float
    """In N and mm."""
    system: System

    def __call__(self, value: float) -> str:
        """The number alone."""
        return num(value / self.size)

    def named(self, value: float) -> str:
        return f"{self(value)} {self.name}"


class Notation(NamedTuple):
    """Each field is the unit that shows a value which is given in the unit of its name."""

    mm: FormulaUnit
    mm2: FormulaUnit
    mm3: FormulaUnit
    N: FormulaUnit
    Nmm: FormulaUnit
    MPa: FormulaUnit

    def result(self, value: float, unit: str) -> str:
        """How a formula ends. `value` is in N for the unit kN, and in Nmm for kNm."""
        moment = unit == "kNm"
        own = self.Nmm if moment else self.N
        plain = f"{value / own.size:.0f} {own.name}"
        if own.system == "si":
            return f"{plain} = {value / (1e6 if moment else 1e3):.2f} {unit}"
        return f"{plain} = {value / own.size / 12:.0f} lb-ft" if moment else plain


def _notation(system: System, length: float, force: float, names: str) -> Notation:
    sizes = (length, length**2, length**3, force, force * length, force / length**2)
    return Notation(*(FormulaUnit(name, size, system) for name, size in zip(names.split(), sizes, strict=True)))


NOTATIONS: dict[System, Notation] = {
    "si": _notation("si", 1.0, 1.0, "mm mm² mm³ N Nmm MPa"),
    "imperial": _notation("imperial", INCH_MM, POUND_N, "in in² in³ lb lb-in psi"),
}
