"""What holds for every joint of a run."""

from bimjoint.calc.packs import RulePack
from bimjoint.project.design import DesignSettings


def design_assumptions(pack: RulePack, design: DesignSettings, members: bool = False) -> list[str]:
    limits = pack.limits
    return [
        f"Rule pack {pack.name}" + (f": {pack.title}." if pack.title else "."),
        pack.design_code.service(design.conditions()),
        "Housings and tenons are pins that carry their load on a seat. Friction, pegs and nails are not counted. "
        f"An axial force under {limits.negligible_axial_kN:g} kN or {limits.negligible_axial_ratio:.0%} of the force "
        "on the seat is neglected.",
        "Members are checked for strength, buckling and deflection. A deck is taken to hold the top edge of what it "
        "lies on. Fire, vibration and the building's overall stability are not checked."
        if members
        else "The members are not checked between their joints, nor is fire, vibration or the building's stability.",
        "The formulas come from papers and secondary sources, not from the standards' text. "
        "The results need an engineer's review.",
    ]
