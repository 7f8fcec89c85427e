"""Values that carry their formula, so that what a check shows is what it computed."""

import math
from functools import lru_cache
from typing import NamedTuple

from bimjoint.calc.checks import Resistance
from bimjoint.calc.notation import FormulaUnit, System
from bimjoint.calc.notation import num as num
from bimjoint.calc.result import Basis


class Term(NamedTuple):
    value: float
    symbol: str
    numbers: str
    system: System = "si"
    """Of the numbers. A product has that of any of its terms that has a unit."""

    def resists(self, source: str, basis: Basis, note: str = "", where: str = "") -> Resistance:
        """`where` defines a symbol of the formula."""
        formula = f"R = {self.symbol}, with {where}" if where else f"R = {self.symbol}"
        return Resistance(self.value, source, basis, formula, f"R = {self.numbers}", note, system=self.system)


@lru_cache(maxsize=4096)
def term(symbol: str, value: float, unit: FormulaUnit | None = None) -> Term:
    """In a calculator that serves every code, a length, a force or a stress takes its unit from `CodeTimber.units`."""
    return Term(value, symbol, unit(value), unit.system) if unit else Term(value, symbol, num(value))


def product(*terms: Term) -> Term:
    values, symbols, numbers, systems = zip(*terms, strict=True)
    return Term(math.prod(values), "·".join(symbols), "·".join(numbers), "imperial" if "imperial" in systems else "si")


def over(top: Term, bottom: Term) -> Term:
    system = bottom.system if top.system == "si" else top.system
    return Term(top.value / bottom.value, f"{top.symbol}/{bottom.symbol}", f"{top.numbers}/{bottom.numbers}", system)


def scaled(resistance: Resistance, factor: Term) -> Resistance:
    if factor.value == 1:
        return resistance
    return resistance._replace(
        value=resistance.value * factor.value,
        formula=resistance.formula.replace("R = ", f"R = {factor.symbol}·", 1),
        numbers=resistance.numbers.replace("R = ", f"R = {factor.numbers}·", 1),
    )


def weakest(*bases: Basis) -> Basis:
    return "unconfirmed" if "unconfirmed" in bases else "derived" if "derived" in bases else "confirmed"


TWO_THIRDS = Term(2 / 3, "(2/3)", "(2/3)")
