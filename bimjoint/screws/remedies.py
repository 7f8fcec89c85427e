"""What cures a joint: screws where they work, and otherwise why not and what would."""

from bimjoint.assess import Assessment, Assessor
from bimjoint.assess.surroundings import is_seated
from bimjoint.calc.codes.timber import REINFORCE_HOST, REINFORCE_NOTCH
from bimjoint.calc.joints.tenon import UNDER_UPLIFT
from bimjoint.calc.result import Calculation, Check
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint, Screw
from bimjoint.model.results import Remedy
from bimjoint.project.screws import ScrewSettings
from bimjoint.screws.advice import advise
from bimjoint.kinds.corner.screws import corner_remedy
from bimjoint.screws.placement import NoRoom, Placer
from bimjoint.screws.search import Layout, Search, catalogue

_CURED_BY = {
    "host": ("host_splitting", "host_end_splitting", "host_net_shear", "host_transverse", "screw_tip_splitting"),
    "notch": ("supported_notch", "notch_fracture", "tenon_rule"),
}
_ASKED_BY = {"host": REINFORCE_HOST, "notch": REINFORCE_NOTCH}
_WHERE = {"host": "one on each side of the pocket", "notch": "at the corner of the notch"}


def find_remedies(
    building: Building, joints: list[Joint], assessor: Assessor, settings: ScrewSettings
) -> dict[str, Remedy]:
    """A remedy for each failing joint, and for those unchecked ones that screws make pass.

    The pockets in one section of a host are reinforced together, and each has its own screws in its remedy.
    """
    rules = assessor.pack.screws
    search = Search(assessor, Placer(building, joints, rules), catalogue(rules, settings.products))
    remedies: dict[str, Remedy] = {}
    for joint in joints:
        if joint.kind == "frame_corner":
            if assessor.assess(joint).calculation.status != "pass" and (
                found := corner_remedy(joint, assessor, settings)
            ):
                remedies[joint.id] = found
        elif (is_seated(joint) or joint.kind == "bearing") and joint.id not in remedies:
            remedies |= _treat(joint, search, remedies)
    return remedies


def _treat(joint: Joint, search: Search, earlier: dict[str, Remedy]) -> dict[str, Remedy]:
    assessment = search.assessor.assess(joint)
    calculation = assessment.calculation
    fails = calculation.status == "fail"
    if not (fails or _screws_lift_every_doubt(calculation)):
        return {}
    why_not = _beyond_screws(calculation)
    if why_not is None:
        try:
            return _reinforce(joint, _roles(calculation), search, earlier)
        except NoRoom as refusal:
            why_not = f"No layout of screws works: {refusal}."
    if not fails:
        return {}
    return {joint.id: Remedy(summary=f"{why_not} {advise(joint, assessment, search.assessor)}")}


def _screws_lift_every_doubt(calculation: Calculation) -> bool:
    asked = tuple(_ASKED_BY.values())
    doubts = calculation.not_checked
    return calculation.utilisation is not None and bool(doubts) and all(reason.endswith(asked) for reason in doubts)


def _failing(calculation: Calculation) -> list[Check]:
    return [check for check in calculation.checks if (check.utilisation or 0.0) > 1]


def _role(check: Check) -> str | None:
    """Where screws, or better ones, would cure a check."""
    if check.title.endswith(UNDER_UPLIFT):
        return None
    if check.id.endswith(("screw_withdrawal", "screw_tension")):
        return check.title.split()[0].lower()
    return next((role for role, cured in _CURED_BY.items() if check.id in cured), None)


def _roles(calculation: Calculation) -> set[str]:
    reasons = calculation.failures + calculation.not_checked
    asked = {role for role, words in _ASKED_BY.items() if any(reason.endswith(words) for reason in reasons)}
    return asked | {role for check in _failing(calculation) if (role := _role(check))}


def _beyond_screws(calculation: Calculation) -> str | None:
    if any(not reason.endswith(REINFORCE_NOTCH) for reason in calculation.failures):
        return "Screws cannot make up for the way it is cut."
    rest = [check.title[0].lower() + check.title[1:] for check in _failing(calculation) if _role(check) is None]
    return f"Screws across a crack do not cure this: {'; '.join(rest)}." if rest else None


def _reinforce(joint: Joint, roles: set[str], search: Search, earlier: dict[str, Remedy]) -> dict[str, Remedy]:
    node = search.node(joint) if "host" in roles else [joint]
    layout: Layout = search.host_screws(node) if "host" in roles else {joint.id: []}
    if "notch" in roles:
        layout[joint.id] += search.notch_screws(joint)
    if search.assess(joint, layout).calculation.status == "fail":
        raise NoRoom("the joint still fails with them")
    for partner in node[1:]:
        layout[partner.id] += _partner_notch(partner, layout, search, earlier)
    search.placer.reserve([screw for screws in layout.values() for screw in screws])
    return {
        member.id: _remedy(member, layout[member.id], search.assess(member, layout), search.assessor, len(node) > 1)
        for member in node
    }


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


def _remedy(joint: Joint, screws: list[Screw], after: Assessment, assessor: Assessor, shared: bool) -> Remedy:
    calculation, parts = after.calculation, []
    for role, where in _WHERE.items():
        if own := [screw for screw in screws if screw.role == role]:
            count = "1 screw" if len(own) == 1 else f"{len(own)} screws"
            parts.append(f"{count} {own[0].product} × {own[0].length_mm:g} mm from the underside, {where}")
    summary = f"Add {', and '.join(parts)}."
    if shared:
        summary += " The other pocket in this section needs its screws too."
    if calculation.status == "fail":
        summary += f" The joint still fails. {advise(joint, assessor.assess(joint), assessor)}"
    elif calculation.utilisation is not None:
        summary += f" The utilisation is then {calculation.utilisation:.2f}."
    return Remedy(
        summary=summary,
        screws=screws,
        checks=calculation.checks,
        utilisation=calculation.utilisation,
        status=calculation.status,
    )
