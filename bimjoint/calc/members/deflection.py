"""A deflection against its limit."""

from bimjoint.calc.checks import make_check
from bimjoint.calc.codes.members import Deflection, MemberRules
from bimjoint.calc.result import Check


def deflection_check(
    rules: MemberRules, limit: Deflection, deflection_mm: float, span_mm: float, note: str = ""
) -> Check:
    """A cantilever's span is twice its length."""
    allowed, (source, basis) = span_mm / limit.span_over, rules.sources["deflection"]
    return make_check(
        limit.id,
        limit.title,
        deflection_mm,
        allowed,
        unit="mm",
        source=source,
        basis=basis,
        formula=f"{limit.formula}; w ≤ l/{limit.span_over:g}",
        substituted=f"{deflection_mm:.1f} mm ≤ ({span_mm:.0f} mm)/{limit.span_over:g} = {allowed:.1f} mm",
        note=note,
    )
