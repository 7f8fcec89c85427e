"""What would make a failing joint work, other than screws."""

import math

from bimjoint.assess import Assessment, Assessor
from bimjoint.kinds import kind_of
from bimjoint.model.joint import Joint


def recut(joint: Joint, assessor: Assessor) -> str:
    """Another cut in the same timbers, which has been checked under the same forces. Empty if none is found."""
    if joint.failures or assessor.calculate(joint).status != "fail":
        return ""
    changes = kind_of(joint).working_cut(joint, assessor.calculate, assessor.context)
    return f"In the same timbers it would not fail with {_listed(changes)}." if changes else ""


def advise(joint: Joint, assessment: Assessment, assessor: Assessor) -> str:
    """A change of sizes, which has been checked under the same forces; failing that, the force that it carries."""
    kind, calculation = kind_of(joint), assessment.calculation
    if joint.failures:
        return joint.failures[0].cause.fix
    if changes := kind.working_sizes(joint, calculation, assessor.calculate, assessor.pack):
        return f"It would not fail with {_listed(changes)}."
    used = calculation.utilisation or 0.0
    if calculation.failures or not 1 < used < 100:
        return "Change the cut, or carry the end on a hanger."
    return f"As cut it carries {math.floor(100 / used)}% of these forces: lower them to that, or {kind.last_resort}."


def _listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
