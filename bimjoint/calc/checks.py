"""Putting a demand against a resistance."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from bimjoint.calc.notation import NOTATIONS, System
from bimjoint.calc.result import Basis, Calculation, Check, Place
from bimjoint.reasons import Reason

MAX_UTILISATION = 999.0
"""Stands for "no resistance at all", since JSON has no infinity."""

OWN_RULE = "A rule of bimjoint's own"

_SCALES = {"kN": 1e3, "kNm": 1e6}


class NotCovered(ValueError):
    """The design code has no rule for a check that applies."""

    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


@contextmanager
def where_covered(calculation: Calculation) -> Iterator[None]:
    """A rule that the code lacks ends the block and withholds the pass. The other checks are still made."""
    try:
        yield
    except NotCovered as gap:
        if gap.reason not in calculation.not_checked:
            calculation.not_checked.append(gap.reason)


class Resistance(NamedTuple):
    """A resistance in N or Nmm, and where it comes from."""

    value: float
    source: str
    basis: Basis
    formula: str
    numbers: str
    """The formula's right-hand side with the numbers put in, in the units of `system`."""
    note: str = ""
    departure: str = ""
    """How it is used otherwise than its source says, where that may be less safe."""
    system: System = "si"

    def noting(self, note: str) -> "Resistance":
        return self._replace(note=f"{self.note} {note}".strip())

    def own_rule(self, rule: str) -> "Resistance":
        """No source gives this use of the formula. `rule` goes on from a colon."""
        basis: Basis = "unconfirmed" if self.basis == "unconfirmed" else "derived"
        return self._replace(basis=basis).noting(f"{OWN_RULE}: {rule}")

    def check(
        self, id: str, title: str, demand: float | None, note: str = "", unit: str = "kN", place: Place | None = None
    ) -> Check:
        """`demand` is in `unit`, which is kN or kNm. Screws across the crack plane `place` would cure it."""
        resistance = self.value / _SCALES[unit]
        return make_check(
            id,
            title,
            demand,
            resistance,
            unit=unit,
            source=self.source,
            basis=self.basis,
            formula=self.formula,
            substituted=f"{self.numbers} = {NOTATIONS[self.system].result(self.value, unit)}",
            note=" ".join(filter(None, (self.departure, self.note, note))),
            place=place,
        )


def make_check(
    id: str,
    title: str,
    demand: float | None,
    resistance: float,
    *,
    unit: str = "kN",
    source: str,
    basis: Basis,
    formula: str,
    substituted: str,
    note: str = "",
    place: Place | None = None,
) -> Check:
    """A check with its utilisation, which is always finite. Demand and resistance are in `unit`."""
    if not math.isfinite(resistance) or not math.isfinite(demand or 0.0):
        raise ValueError(f"{title}: the demand or the resistance is not a finite number.")
    utilisation = None
    if demand is not None:
        utilisation = min(abs(demand) / resistance, MAX_UTILISATION) if resistance > 0 else MAX_UTILISATION
    return Check(
        id=id,
        title=title,
        demand=demand,
        resistance=max(resistance, 0.0),
        unit=unit,
        utilisation=utilisation,
        source=source,
        basis=basis,
        formula=formula,
        substituted=substituted,
        note=note,
        place=place,
        cured_by=place,
    )
