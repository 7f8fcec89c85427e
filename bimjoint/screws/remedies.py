"""What cures a joint, the cheapest first: another cut, then screws, then larger sections."""

from functools import partial

from bimjoint.assess import Assessor
from bimjoint.calc.result import Calculation, Check, Place, cure_of
from bimjoint.kinds import kind_of
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint, Screw
from bimjoint.model.results import Remedy
from bimjoint.parallel import mapped
from bimjoint.project.screws import ScrewSettings
from bimjoint.screws.advice import advise, recut
from bimjoint.screws.placement import NoRoom, Placer
from bimjoint.screws.search import Layout, Search, catalogue

_WHERE = {"host": "{each} on each side of the pocket", "notch": "at the corner of the notch"}
_CUTS_FOR_A_PROCESS = 4


def find_remedies(
    building: Building, joints: list[Joint], assessor: Assessor, settings: ScrewSettings
) -> dict[str, Remedy]:
    """A remedy for each failing joint, and for those unchecked ones that screws make pass.

    The pockets in one section of a host are reinforced together, and each has its own screws in its remedy.
    """
    rules = assessor.pack.screws
    search = Search(
        assessor,
        Placer(building, joints, rules, assessor.context.woods),
        catalogue(rules, settings.products, assessor.design.conditions()),
    )
    failing = [j for j in joints if not kind_of(j).own_screws and assessor.calculate(j).status == "fail"]
    cuts = dict(zip(failing, mapped(partial(recut, assessor=assessor), failing, _CUTS_FOR_A_PROCESS), strict=True))
    remedies: dict[str, Remedy] = {}
    for joint in joints:
        if (kind := kind_of(joint)).own_screws:
            if assessor.calculate(joint).status != "pass" and (
                found := kind.remedy(joint, assessor.calculate, assessor.context, settings)
            ):
                remedies[joint.id] = found
        elif joint.id not in remedies:
            remedies |= _treat(joint, search, remedies, cuts)
    return remedies


def _treat(joint: Joint, search: Search, earlier: dict[str, Remedy], cuts: dict[Joint, str]) -> dict[str, Remedy]:
    """`cuts` has, for each failing joint, the other cut that would cure it, in words."""
    assessment = search.assessor.assess(joint)
    calculation = assessment.calculation
    fails = calculation.status == "fail"
    if not (fails or _screws_lift_every_doubt(calculation)):
        return {}
    why_not = _beyond_screws(calculation)
    if why_not is None:
        try:
            return _reinforce(joint, _roles(calculation), search, earlier, cuts)
        except NoRoom as refusal:
            why_not = f"No layout of screws works: {refusal}."
    if not fails:
        return {}
    if cut := cuts.get(joint):
        return {joint.id: Remedy(summary=f"{cut} {why_not}")}
    return {joint.id: Remedy(summary=f"{why_not} {advise(joint, assessment, search.assessor)}")}


def _screws_lift_every_doubt(calculation: Calculation) -> bool:
    doubts = calculation.not_checked
    return calculation.utilisation is not None and bool(doubts) and all(map(cure_of, doubts))


def _failing(calculation: Calculation) -> list[Check]:
    return [check for check in calculation.checks if (check.utilisation or 0.0) > 1]


def _roles(calculation: Calculation) -> set[Place]:
    """Where screws, or better ones, are needed."""
    asked = map(cure_of, calculation.failures + calculation.not_checked)
    return {place for place in (*asked, *(check.cured_by for check in _failing(calculation))) if place}


def _beyond_screws(calculation: Calculation) -> str | None:
    if not all(map(cure_of, calculation.failures)):
        return "Screws cannot make up for the way it is cut."
    rest = [check.title[0].lower() + check.title[1:] for check in _failing(calculation) if not check.cured_by]
    return f"Screws across a crack do not cure this: {'; '.join(rest)}." if rest else None


def _reinforce(
    joint: Joint, roles: set[Place], search: Search, earlier: dict[str, Remedy], cuts: dict[Joint, str]
) -> dict[str, Remedy]:
    node = search.node(joint) if "host" in roles else [joint]
    layout: Layout = search.host_screws(node) if "host" in roles else {joint.id: []}
    if "notch" in roles:
        layout[joint.id] += search.notch_screws(joint)
    if search.assess(joint, layout).calculation.status == "fail":
        raise NoRoom("the joint still fails with them")
    for partner in node[1:]:
        layout[partner.id] += _partner_notch(partner, layout, search, earlier)
    search.placer.reserve([screw for screws in layout.values() for screw in screws])
    return {one.id: _remedy(one, layout, search, cuts.get(one, "")) for one in node}


def _partner_notch(partner: Joint, layout: Layout, search: Search, earlier: dict[str, Remedy]) -> list[Screw]:
    """The screws for the notch of a joint that is reinforced along with another."""
    if partner.id in earlier and earlier[partner.id].screws:
        return earlier[partner.id].screws
    calculation = search.assess(partner, layout).calculation
    if "notch" not in _roles(calculation) or _beyond_screws(calculation):
        return []
    try:
        return search.notch_screws(partner)
    except NoRoom:
        return []  # its remedy says that it still fails, and what would work


def _remedy(joint: Joint, layout: Layout, search: Search, cut: str) -> Remedy:
    screws, assessor = layout[joint.id], search.assessor
    calculation, parts = search.assess(joint, layout).calculation, []
    for role, where in _WHERE.items():
        if own := [screw for screw in screws if screw.role == role]:
            count = "1 screw" if len(own) == 1 else f"{len(own)} screws"
            where = where.format(each="one" if len(own) == 2 else len(own) // 2)
            parts.append(f"{count} {own[0].product}, {own[0].length_mm:g} mm long, from the underside, {where}")
    summary = f"{f'{cut} Or keep the cut, and add' if cut else 'Add'} {', and '.join(parts)}."
    if len(layout) > 1:
        summary += " The other pocket in this section needs its screws too."
    if calculation.status == "fail":
        summary += " With them it still fails." + ("" if cut else f" {advise(joint, assessor.assess(joint), assessor)}")
    elif calculation.utilisation is not None:
        summary += f" The utilisation is then {calculation.utilisation:.2f}."
    return Remedy(
        summary=summary,
        screws=screws,
        checks=calculation.checks,
        utilisation=calculation.utilisation,
        status=calculation.status,
    )
