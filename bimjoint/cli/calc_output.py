"""One calculation as text for the terminal."""

from bimjoint.calc import Calculation


def table(title: str, rules: str, calculation: Calculation) -> str:
    verdict, governing = f"{title} under {rules}: {calculation.status}", calculation.governing
    if governing and governing.utilisation is not None:
        verdict += f", utilisation {governing.utilisation:.2f} in {governing.id}"
    elif governing:
        verdict += f", lowest resistance {governing.resistance:.2f} {governing.unit} in {governing.id}"
    lines = [verdict, *(f"  ! {reason}" for reason in calculation.failures + calculation.not_checked)]
    if calculation.checks:
        lines += ["", f"{'check':<23} {'demand':>8} {'resistance':>10} {'':3} {'util.':>6}  basis"]
    for check in calculation.checks:
        demand, used = ("-" if value is None else f"{value:.2f}" for value in (check.demand, check.utilisation))
        lines.append(f"{check.id:<23} {demand:>8} {check.resistance:>10.2f} {check.unit:<3} {used:>6}  {check.basis}")
    for check in calculation.checks:
        details = (check.formula, check.substituted, check.note)
        lines += ["", f"{check.title} ({check.source})", *(f"  {line}" for line in details if line)]
    if slip := calculation.stiffness.slip_kN_per_mm:
        lines += ["", f"Slip stiffness: {slip:.1f} kN/mm"]
    if calculation.notes:
        lines += ["", *(f"Note: {note}" for note in calculation.notes)]
    return "\n".join(lines)
