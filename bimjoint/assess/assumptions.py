"""What holds for every joint of a run."""

from bimjoint.calc.packs import RulePack
from bimjoint.project.design import DesignSettings


def design_assumptions(pack: RulePack, design: DesignSettings) -> list[str]:
    limits = pack.limits
    return [
        f"Rule pack {pack.name}" + (f": {pack.title}." if pack.title else "."),
        pack.design_code.service(design.conditions()),
        "Housings and tenons are pins that carry their load on a seat. Friction, pegs and nails are not counted. "
        f"An axial force under {limits.negligible_axial_kN:g} kN or {limits.negligible_axial_ratio:.0%} of the force "
        "on the seat is neglected.",
        "Only joints are checked: not the members between them, torsion from one-sided seats, deflection or fire.",
        "The formulas come from papers and secondary sources, not from the standards' text. "
        "The results need an engineer's review.",
    ]
