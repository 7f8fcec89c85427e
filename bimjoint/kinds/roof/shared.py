"""What the kinds of this package have in common."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.geometry.space import Array
from bimjoint.kinds.checking import FORCES, SUPPORTED_FORCES, Calculate, Case, Checker, Context
from bimjoint.kinds.pinned import Input
from bimjoint.measure.body import Body
from bimjoint.model.building import End
from bimjoint.model.joint import Joint

COMMON_FLAGS = """
    host_grade supported_grade shear_kN axial_kN side_force_kN duration service_class moisture_at_fabrication
    moisture_in_service
"""
HOST_FLAGS = "host_shear_kN host_moment_kNm host_axial_kN"

_LOAD_FIELDS = (*FORCES, *SUPPORTED_FORCES, "supported_axial_kN", "downhill_shear_kN", "duration", "permanent_ratio")


def face_checker(
    joint: Joint,
    context: Context,
    model: type[Input],
    check: Callable[[Input, RulePack], Calculation],
    sizes: dict[str, Any],
) -> Checker:
    """`sizes` are fields of `model`. The grades, the climate and the forces are added here."""
    fields = sizes | context.climate | {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade}
    names = [name for name in _LOAD_FIELDS if name in model.model_fields]

    def calculate(case: Case | None) -> Calculation:
        forces = {name: getattr(case.load, name) for name in names} if case else {}
        return check(model(**fields, **forces, side_force_kN=case.load.side_kN if case else None), context.pack)

    def governing(cases: list[Case]) -> list[Case]:
        """The worst for each check, each force that is left to a fixing, and each cause."""
        worst: dict[object, tuple[float, int]] = {}
        for index, found in enumerate(map(calculate, cases)):
            scores: dict[object, float] = {reason.cause: found.utilisation or 0.0 for reason in found.not_checked}
            scores |= {each.id: each.utilisation or 0.0 for each in found.checks}
            for key, score in [*scores.items(), *found.unheld.items()]:
                worst[key] = max(worst.get(key, (-1.0, 0)), (score, -index))
        return [cases[index] for index in sorted({-index for _, index in worst.values()})] or cases[:1]

    return Checker(calculate, governing=governing)


def nearer_end(body: Body, point: Array) -> tuple[End, Array, float]:
    """Of the real body: that end, the direction out of it, and how far away it is."""
    member = body.member
    along, here = member.mesh.vertices[:, 0], float((point - member.frame.origin) @ member.axis)
    before, after = here - float(along.min()), float(along.max()) - here
    # Halfway, the lower end counts, wherever the member starts.
    if before < after + (0.1 if member.axis[2] >= 0 else -0.1):
        return "start", -member.axis, max(before, 0.0)
    return "end", member.axis, max(after, 0.0)


def first_working(joint: Joint, calculate: Calculate, trials: Iterable[tuple[str, dict[str, Any]]]) -> list[str]:
    """The words of the first change of measurements with which the joint does not fail."""
    for words, changes in trials:
        found = calculate(replace(joint, geometry=replace(joint.geometry, **changes)))
        if found.checks and found.status != "fail":
            return [words]
    return []
