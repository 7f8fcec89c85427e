"""Values that carry their formula, so that what a check shows is what it computed."""

import math
from functools import lru_cache
from typing import NamedTuple

from bimjoint.calc.checks import Resistance
from bimjoint.calc.result import Basis


class Term(NamedTuple):
    value: float
    symbol: str
    numbers: str

    def resists(self, source: str, basis: Basis, note: str = "", where: str = "") -> Resistance:
        """`where` defines a symbol of the formula."""
        formula = f"R = {self.symbol}, with {where}" if where else f"R = {self.symbol}"
        return Resistance(self.value, source, basis, formula, f"R = {self.numbers}", note)


def num(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 999.5 else f"{value:.4g}"


@lru_cache(maxsize=4096)
def term(symbol: str, value: float) -> Term:
    return Term(value, symbol, num(value))


def product(*terms: Term) -> Term:
    values, symbols, numbers = zip(*terms, strict=True)
    return Term(math.prod(values), "·".join(symbols), "·".join(numbers))


def over(top: Term, bottom: Term) -> Term:
    return Term(top.value / bottom.value, f"{top.symbol}/{bottom.symbol}", f"{top.numbers}/{bottom.numbers}")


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
