"""A deflection against its limit."""

from bimjoint.calc.checks import make_check
from bimjoint.calc.codes.members import Deflection, MemberRules
from bimjoint.calc.result import Check


def deflection_check(
    rules: MemberRules, limit: Deflection, deflection_mm: float, span_mm: float, note: str = ""
) -> Check:
    """A cantilever's span is twice its length."""
    allowed, (source, basis) = span_mm / limit.span_over, rules.sources["deflection"]
    unit = rules.timber.units.mm
    finer = unit.system == "imperial"
    w, span, most = (
        f"{mm / unit.size:.{places + finer}f} {unit.name}"
        for mm, places in ((deflection_mm, 1), (span_mm, 0), (allowed, 1))
    )
    return make_check(
        limit.id,
        limit.title,
        deflection_mm,
        allowed,
        unit="mm",
        source=source,
        basis=basis,
        formula=f"{limit.formula}; w ≤ l/{limit.span_over:g}",
        substituted=f"{w} ≤ ({span})/{limit.span_over:g} = {most}",
        note=note,
    )
