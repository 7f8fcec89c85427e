"""The screws of frame corners: under the plates of type II, and at 45° in the sleeves of type III."""

import math
from dataclasses import replace

import numpy as np

from bimjoint.calc.corner.details import MOMENT_CHECK, CornerCalculation
from bimjoint.calc.corner.patterns import Butt
from bimjoint.calc.corner.screw_choice import AS_MANY_AS_FIT, Screws, arrange, choices, sized
from bimjoint.calc.corner.screw_rules import CornerScrew, Role, ScrewPlan, ScrewZone
from bimjoint.calc.factors import ScrewRules
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.kinds.checking import Calculate, Context
from bimjoint.kinds.corner.calculation import corner_geometry, corner_input, screw_frame
from bimjoint.model.joint import Joint, Screw
from bimjoint.model.results import Remedy
from bimjoint.project.design import DesignSettings
from bimjoint.project.screws import ScrewSettings

_BEARINGS: dict[str, Role] = {
    "timber_compression_90_bearing": "bearing",
    "timber_compression_90_end_plate": "end_plate",
}


def attach_declared(joint: Joint, pack: RulePack) -> None:
    if (screws := _arranged(joint, pack.screws)) and not screws.failures:
        placed = [(place, screw) for place, group in screws.plan.screws.items() for screw in group]
        joint.screws += [_in_project(joint, screws.plan, *each) for each in placed if each[1] in screws.declared]


def corner_remedy(joint: Joint, calculate: Calculate, context: Context, settings: ScrewSettings) -> Remedy | None:
    """Screws for sleeves that have none, and for timber that is crushed across the grain. None for anything else."""
    arranged = _arranged(joint, context.pack.screws)
    if arranged is None:
        return None
    before = calculate(joint)
    crushed = _crushed(before)
    if not (before.checks and (crushed or arranged.supposed)):
        return None
    if "bearing" in crushed and not arranged.plan.at("bearing"):
        return Remedy(
            summary="Screws in the compression zone need a steel plate: model one, or declare bearing_plate_mm."
        )
    best = before
    for product in _allowed(context.pack.screws, settings):
        if added := _layout(joint, calculate, context, product, crushed):
            after = calculate(replace(joint, screws=joint.screws + added))
            if after.checks and after.status != "fail":
                return _remedy(added, after)
            best = min(best, after, key=lambda each: each.utilisation or math.inf)
    return Remedy(summary=_why_not(best))


def _arranged(joint: Joint, rules: ScrewRules) -> Screws | None:
    """None where the corner takes no screws, or cannot be calculated; its assessment then says why."""
    if corner_geometry(joint).type not in ("II", "III"):
        return None
    try:
        corner = corner_input(joint, None, DesignSettings())
        if corner.missing() or corner.cut == "mitre":
            return None
        return arrange(Butt.of(corner, corner.layout()), rules, corner.screws)
    except ValueError:
        return None


def _allowed(rules: ScrewRules, settings: ScrewSettings) -> list[str]:
    wanted = settings.products and {name.casefold() for name in settings.products}
    return [
        name
        for name in choices(rules)
        if not wanted or wanted & {name.casefold(), rules.products[name].series.casefold()}
    ]


def _crushed(calculation: Calculation) -> list[Role]:
    """The plates under which the timber fails, or limits a moment that the corner does not reach."""
    failing = {check.id for check in calculation.checks if (check.utilisation or 0.0) > 1}
    if MOMENT_CHECK in failing and isinstance(calculation, CornerCalculation):
        failing.add(calculation.details["governing_component"])
    return [role for check, role in _BEARINGS.items() if check in failing]


def _layout(joint: Joint, calculate: Calculate, context: Context, product: str, crushed: list[Role]) -> list[Screw]:
    """Full sleeves, and two screws at a time under each plate for as long as it needs and takes them."""
    corner = corner_input(joint, None, context.design)
    plan = ScrewPlan(Butt.of(corner, corner.layout()), context.pack.screws)
    plan.admit(corner.screws)

    def more(role: Role, count: int) -> list[Screw]:
        return [
            _in_project(joint, plan, place, screw)
            for place in plan.at(role)
            if (size := sized(plan, place, product))
            for screw in plan.fill(place, size, count)
        ]

    added = [] if any(plan.screws[place] for place in plan.at("sleeve")) else more("sleeve", AS_MANY_AS_FIT)
    while step := [screw for role in crushed for screw in more(role, 2)]:
        added += step
        crushed = _crushed(calculate(replace(joint, screws=joint.screws + added)))
    return added


def _in_project(joint: Joint, plan: ScrewPlan, place: ScrewZone, screw: CornerScrew) -> Screw:
    frame = screw_frame(joint)
    entry = frame.to_project(np.array(screw.entry_mm))
    member = (joint.host if place.leg.name == "column" else joint.supported).key
    if place.role == "sleeve" and (sleeves := corner_geometry(joint).sleeves):
        middle = frame.to_project(np.array([*place.rod, sum(plan.sleeve_ends(place)) / 2]))
        member = min(sleeves, key=lambda key: math.dist(sleeves[key], middle))
    return Screw(
        member=member,
        role="sleeve" if place.role == "sleeve" else "bearing",
        product=screw.product,
        diameter_mm=screw.diameter_mm,
        core_diameter_mm=plan.rules.products[screw.product].core_mm,
        length_mm=screw.length_mm,
        entry_mm=entry.tolist(),
        direction=(screw.direction @ frame.axes).tolist(),
    )


def _remedy(screws: list[Screw], after: Calculation) -> Remedy:
    parts = []
    for role, where in (("sleeve", "at 45° in the sleeves"), ("bearing", "under the steel plates")):
        if group := [screw for screw in screws if screw.role == role]:
            lengths = " and ".join(f"{length:g}" for length in sorted({screw.length_mm for screw in group}))
            parts.append(f"{len(group)} screws {group[0].product}, {lengths} mm long, {where}")
    summary = f"Add {', and '.join(parts)}."
    return Remedy(
        summary=summary, screws=screws, checks=after.checks, utilisation=after.utilisation, status=after.status
    )


def _why_not(best: Calculation) -> str:
    if best.failures:
        return f"Screws do not cure this corner. {best.failures[0]}"
    worst = max((check for check in best.checks if check.unit == "kN"), key=lambda check: check.utilisation or 0.0)
    return (
        f"Screws do not cure this corner: with the best layout, {worst.id} is at {worst.utilisation or 0:.2f}. "
        "Use deeper or wider members, or larger plates and sleeves."
    )
