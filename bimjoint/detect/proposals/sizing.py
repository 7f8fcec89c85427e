"""Search a rule's sizes for a proposal that carries its forces."""

import math
from collections.abc import Callable
from dataclasses import replace

from bimjoint.calc.result import Calculation
from bimjoint.detect.proposals.shapes import Site
from bimjoint.detect.recesses import recess_of, relate, seats_by_host
from bimjoint.model.geometry import SeatedGeometry, cut_size
from bimjoint.model.joint import Joint

Calculate = Callable[[Joint], Calculation]


def size_proposals(joints: list[Joint], sites: dict[str, Site], calculate: Calculate) -> None:
    """Resize, in place, each proposal that fails at its default size."""
    for seats in seats_by_host(joints).values():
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
    cuts = [recess_of(other) for other in others]
    partners = [other for other in others if other.id in joint.opposite and calculate(other).status != "fail"]
    best, lowest = joint, _score(present)
    for candidate in site.joints():
        recess = recess_of(candidate)
        if any(recess.collides(cut) for cut in cuts):
            continue
        trial = _in_place_of(joint, candidate)
        score = _score(calculate(trial))
        if score < lowest - 1e-9 and all(calculate(_facing(other, trial)).status != "fail" for other in partners):
            best, lowest = trial, score
            if score <= 1.0:
                break
    if best is not joint:
        joint.geometry, joint.frame, joint.point_mm = best.geometry, best.frame, best.point_mm
        relate(site.way.host, [joint, *others])


def _score(calculation: Calculation) -> float:
    return math.inf if calculation.failures else calculation.utilisation or 0.0


def _in_place_of(joint: Joint, candidate: Joint) -> Joint:
    old, new = joint.geometry, candidate.geometry
    assert isinstance(old, SeatedGeometry) and isinstance(new, SeatedGeometry)
    new = replace(new, sides=old.sides, opposite_depth_mm=old.opposite_depth_mm, clear_spacing_mm=old.clear_spacing_mm)
    return replace(joint, geometry=new, frame=candidate.frame, point_mm=candidate.point_mm)


def _facing(partner: Joint, trial: Joint) -> Joint:
    assert isinstance(partner.geometry, SeatedGeometry)
    return replace(partner, geometry=replace(partner.geometry, opposite_depth_mm=cut_size(trial.geometry)[0]))
