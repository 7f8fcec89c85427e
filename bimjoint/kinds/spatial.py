"""The checker of a joint that takes force in any direction, along the `axes` of its restraint."""

from collections.abc import Callable
from typing import Any, TypeVar

from bimjoint.calc.inputs import JointInput, RealSection
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.kinds.checking import FORCES, Case, Checker, Context
from bimjoint.measure.wood import Wood
from bimjoint.model.joint import Joint

Input = TypeVar("Input", bound=JointInput)

_LOAD_FIELDS = (*FORCES, "side_kN", "duration", "permanent_ratio")


def spatial_checker(
    joint: Joint,
    context: Context,
    model: type[Input],
    check: Callable[[Input, RulePack], Calculation],
    sizes: dict[str, Any],
) -> Checker:
    fields = sizes | context.climate | {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade}

    def calculate(case: Case | None) -> Calculation:
        forces = {name: getattr(case.load, name) for name in _LOAD_FIELDS} if case else {}
        return check(model(**fields, **forces), context.pack)

    return Checker(calculate)


def real_section(wood: Wood, point: Array, length_mm: float) -> RealSection:
    """The fibres that run past a cut of this length."""
    b, d, here, half = wood.member.width_mm, wood.member.depth_mm, wood.station(point), length_mm / 2 - FLUSH_MM
    left = wood.throughout(here - half, here + half).seen((1.0, 0.0), (0.0, 1.0), (-b / 2, -d / 2))
    return RealSection(width_mm=b, depth_mm=d, cuts_mm=left.missing_from(b, d))
