"""One calculation as text for the terminal."""

from bimjoint.calc import Calculation
from bimjoint.units import SI, Units


def table(title: str, rules: str, calculation: Calculation, units: Units = SI) -> str:
    verdict, governing = f"{title} under {rules}: {calculation.status}", calculation.governing
    if governing and governing.utilisation is not None:
        verdict += f", utilisation {governing.utilisation:.2f} in {governing.id}"
    elif governing:
        verdict += f", lowest resistance {units.quantity(governing.resistance, governing.unit)} in {governing.id}"
    lines = [verdict, *(f"  ! {units.sentence(reason)}" for reason in calculation.failures + calculation.not_checked)]
    wide = len(units.label("kNm"))
    if calculation.checks:
        lines += ["", f"{'check':<23} {'demand':>8} {'resistance':>10} {'':{wide}} {'util.':>6}  basis"]
    for check in calculation.checks:
        demand = "-" if check.demand is None else units.number(check.demand, check.unit)
        used = "-" if check.utilisation is None else f"{check.utilisation:.2f}"
        resistance = f"{units.number(check.resistance, check.unit):>10} {units.label(check.unit):<{wide}}"
        lines.append(f"{check.id:<23} {demand:>8} {resistance} {used:>6}  {check.basis}")
    for check in calculation.checks:
        details = (check.formula, units.formula(check.substituted), units.note(check.note, check.substituted))
        lines += ["", units.sentence(f"{check.title} ({check.source})"), *(f"  {line}" for line in details if line)]
    if slip := calculation.stiffness.slip_kN_per_mm:
        lines += ["", f"Slip stiffness: {units.quantity(slip, 'kN/mm', 1)}"]
    if calculation.notes:
        lines += ["", *(f"Note: {units.sentence(note)}" for note in calculation.notes)]
    return "\n".join(lines)
