"""Search a rule's sizes for a proposal that carries its forces."""

import math

from bimjoint.calc.result import Calculation
from bimjoint.detect.relating import relate
from bimjoint.kinds.base import Site
from bimjoint.kinds.checking import Calculate
from bimjoint.measure.cuts import host_cut, pockets_by_host
from bimjoint.model.joint import Joint


def size_proposals(joints: list[Joint], sites: dict[str, Site], calculate: Calculate) -> None:
    """Resize, in place, each proposal that fails at its default size."""
    for seats in pockets_by_host(joints).values():
        failing = [joint for joint in seats if joint.id in sites and calculate(joint).status == "fail"]
        # A pocket that shares its section gets a second turn, once its partner has its new size.
        for joint in [*failing, *(joint for joint in failing if joint.opposite)]:
            if (present := calculate(joint)).status == "fail":
                _resize(joint, present, sites[joint.id], [other for other in seats if other is not joint], calculate)
        for joint in failing:
            if calculate(joint).status == "fail":
                joint.notes.append(f"No {joint.kind} within the rule's limits passes; this is the least utilised size.")
            else:
                joint.notes.append("The rule's default size fails here, so the sizes in this section were searched.")


def _resize(joint: Joint, present: Calculation, site: Site, others: list[Joint], calculate: Calculate) -> None:
    cuts = [host_cut(other) for other in others]
    partners = [other for other in others if other.id in joint.opposite and calculate(other).status != "fail"]
    best, lowest = joint, _score(present)
    for candidate in site.joints():
        if any(map(host_cut(candidate).collides, cuts)):
            continue
        trial = site.in_place_of(joint, candidate)
        score = _score(calculate(trial))
        if score < lowest - 1e-9 and all(calculate(site.facing(other, trial)).status != "fail" for other in partners):
            best, lowest = trial, score
            if score <= 1.0:
                break
    if best is not joint:
        joint.geometry, joint.frame, joint.point_mm = best.geometry, best.frame, best.point_mm
        relate(site.way.host, [joint, *others])


def _score(calculation: Calculation) -> float:
    return math.inf if calculation.failures else calculation.utilisation or 0.0
