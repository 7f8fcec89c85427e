"""What holds for every joint of a run."""

from bimjoint.calc.packs import RulePack
from bimjoint.calc.scope import RESEARCH
from bimjoint.project.design import DesignSettings


def design_assumptions(pack: RulePack, design: DesignSettings) -> list[str]:
    climate, limits = design.conditions(), pack.limits
    cut = f"the joints are cut in {climate.moisture_at_fabrication} timber"
    if pack.code == "research":
        service = str(RESEARCH)
    elif pack.csa:
        service = f"{'Wet' if climate.wet else 'Dry'} service; {cut}."
    else:
        service = f"Service class {3 if climate.wet else climate.service_class}; {cut}."
        if climate.green and not climate.wet:
            service += " It dries under load, so k_mod is that of service class 3."
    return [
        f"Rule pack {pack.name}" + (f": {pack.title}." if pack.title else "."),
        service,
        "Housings and tenons are pins that carry their load on a seat. Friction, pegs and nails are not counted. "
        f"An axial force under {limits.negligible_axial_kN:g} kN or {limits.negligible_axial_ratio:.0%} of the force "
        "on the seat is neglected.",
        "Only joints are checked: not the members between them, torsion from one-sided seats, deflection or fire.",
        "The formulas come from papers and secondary sources, not from the standards' text. "
        "The results need an engineer's review.",
    ]
