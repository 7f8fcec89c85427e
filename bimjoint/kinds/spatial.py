"""The checker of a joint that takes force in any direction, on faces of its own."""

from collections.abc import Callable
from typing import Any

from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.kinds.checking import FORCES, SUPPORTED_FORCES, Case, Checker, Context
from bimjoint.kinds.pinned import Input
from bimjoint.model.joint import Joint

_LOAD_FIELDS = (
    *FORCES,
    *SUPPORTED_FORCES,
    "supported_axial_kN",
    "downhill_shear_kN",
    "side_kN",
    "duration",
    "permanent_ratio",
)


def spatial_checker(
    joint: Joint,
    context: Context,
    model: type[Input],
    check: Callable[[Input, RulePack], Calculation],
    sizes: dict[str, Any],
) -> Checker:
    """`sizes` are fields of `model`. The grades, the climate and the forces are added here."""
    fields = {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade} | sizes | context.climate
    names = [name for name in _LOAD_FIELDS if name in model.model_fields]
    # What `governing` has calculated. Each is handed out once, since the caller may change it.
    ready: dict[int, tuple[Case, Calculation]] = {}

    def calculate(case: Case | None) -> Calculation:
        if id(case) in ready:
            return ready.pop(id(case))[1]
        forces = {name: getattr(case.load, name) for name in names} if case else {}
        return check(model(**fields, **forces, side_force_kN=case.load.side_kN if case else None), context.pack)

    def governing(cases: list[Case]) -> list[Case]:
        """The worst for each check, each force that is left to a fixing, and each cause."""
        results = [calculate(case) for case in cases]
        worst: dict[object, tuple[float, int]] = {}
        for index, found in enumerate(results):
            scores: dict[object, float] = {
                why.cause: found.utilisation or 0.0 for why in found.not_checked + found.failures
            }
            scores |= {each.id: each.utilisation or 0.0 for each in found.checks}
            for key, score in [*scores.items(), *found.unheld.items()]:
                worst[key] = max(worst.get(key, (-1.0, 0)), (score, -index))
        chosen = sorted({-index for _, index in worst.values()}) or range(len(cases))[:1]
        ready.update({id(cases[index]): (cases[index], results[index]) for index in chosen})
        return [cases[index] for index in chosen]

    return Checker(calculate, governing=governing)
