"""A second calculation of every check, in the symbols of the sources. It imports nothing from bimjoint.

The formulas are those of the codes and papers, and our own rules are as docs/ states them. Forces are in N.
"""

import re
from dataclasses import dataclass, field


@dataclass
class Sheet:
    checks: dict = field(default_factory=dict)
    """The demand and the resistance by id, in kN or kNm."""
    failures: set = field(default_factory=set)
    doubts: set = field(default_factory=set)
    slip: float | None = None
    breaches: set = field(default_factory=set)
    """What each distance that is too short should be, in whole mm."""

    def put(self, id, demand_kN, resistance_N):
        self.checks[id] = demand_kN, resistance_N / 1000

    def doubt(self, code, applies):
        if applies:
            self.doubts.add(code)

    def fail(self, code, applies):
        if applies:
            self.failures.add(code)

    def least(self, found_mm, least_mm):
        if found_mm < least_mm - 0.5:
            self.failures.add("corner_detailing")
            self.breaches.add(f"{least_mm:.0f}")

    def differences(self, calculation):
        """Where a calculator's result is not this one."""
        found = {check.id: (check.demand, check.resistance) for check in calculation.checks}
        pairs = {id: (found.get(id), self.checks.get(id)) for id in found | self.checks}
        pairs["failures"] = {reason.code for reason in calculation.failures}, self.failures
        pairs["not_checked"] = {reason.code for reason in calculation.not_checked}, self.doubts
        pairs["breaches"] = set(re.findall(r"needs (\d+) mm\.", " ".join(calculation.failures))), self.breaches
        pairs["slip"] = calculation.stiffness.slip_kN_per_mm, self.slip
        return {key: pair for key, pair in pairs.items() if not _same(*pair)}


def _same(found, expected):
    if found == expected:
        return True
    if isinstance(found, tuple) and isinstance(expected, tuple):
        return all(map(_same, found, expected))
    numbers = isinstance(found, float) and isinstance(expected, float | int)
    return numbers and abs(found - expected) <= 1e-6 * (abs(expected) + 1)
