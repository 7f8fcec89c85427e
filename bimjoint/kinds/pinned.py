"""The checker of a joint that is a pin, and carries its force on a seat or a contact."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from bimjoint.calc.factors import Limits
from bimjoint.calc.inputs import BearingInput, JointInput, NetEnd, ScrewGroup, SeatInput
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.calc.scope import negligible_axial_kN
from bimjoint.kinds.checking import FORCES, SUPPORTED_FORCES, Case, Checker, Context
from bimjoint.measure.ends import CarriedEnd, end_wood
from bimjoint.model.joint import Joint, JointLoad

Input = TypeVar("Input", bound=JointInput)

_LOAD_FIELDS = (*FORCES, "duration", "permanent_ratio")


def pinned_checker(
    joint: Joint,
    context: Context,
    model: type[Input],
    check: Callable[[Input, RulePack], Calculation],
    sizes: dict[str, Any],
    screws: dict[str, ScrewGroup | None],
    *,
    host_cut: bool,
) -> Checker:
    """`sizes` and `screws` are fields of `model`. The grades, the climate and the forces are added here."""
    bare = sizes | context.climate | {"host_grade": joint.host.grade, "supported_grade": joint.supported.grade}
    screws = {name: group for name, group in screws.items() if group}

    def calculate(fields: dict[str, Any], case: Case | None) -> Calculation:
        forces = {name: getattr(case.load, name) for name in _LOAD_FIELDS} if case else {}
        forces["side_force_kN"] = case.load.side_kN if case else None
        if case and issubclass(model, SeatInput):
            forces |= {"opposite_shear_kN": case.sharing_kN, "neighbour_shear_kN": case.close_kN}
        elif case and issubclass(model, BearingInput):
            forces |= {name: getattr(case.load, name) for name in SUPPORTED_FORCES}
        return check(model(**fields, **forces), context.pack)

    def governing(cases: list[Case]) -> list[Case]:
        worst = partial(
            _governing_cases, k_mod=context.k_mod, limits=context.pack.limits, screwed=bool(screws), host_cut=host_cut
        )
        groups = context.comparable([case.load for case in cases])
        return [case for group in groups for case in worst([cases[place] for place in group])]

    return Checker(
        partial(calculate, bare | screws),
        without_screws=partial(calculate, bare) if screws else None,
        governing=governing,
    )


def pockets_near_end(joint: Joint, context: Context) -> list[Joint]:
    """The proposed pockets in the supported member that may weaken its end."""
    member = joint.supported
    near = context.neighbours.pockets_near(joint, 1.5 * max(member.depth_mm, member.width_mm), member)
    return [other for other in near if other.origin == "proposed"]


def net_end(joint: Joint, end: CarriedEnd, context: Context, widened: float = 1.0) -> NetEnd:
    """`widened` is how much wider a trial makes the end than it is in the model."""
    found = end_wood(context.woods.of(joint.supported, pockets_near_end(joint, context)), end)
    return NetEnd(**found._replace(modulus_mm3=found.modulus_mm3 and found.modulus_mm3 * widened)._asdict())


def _governing_cases(
    cases: list[Case], k_mod: Callable[[JointLoad], float], limits: Limits, *, screwed: bool, host_cut: bool
) -> list[Case]:
    """Those that some check, or some limit of the calculators, finds worst. The rest cannot change the result."""
    if len(cases) < 2:
        return cases
    factors = [k_mod(case.load) for case in cases]
    scores = [_scores(case, factor, limits, screwed, host_cut) for case, factor in zip(cases, factors, strict=True)]
    chosen = {column.index(worst) for column in zip(*scores, strict=True) if (worst := max(column)) > 0}
    if host_cut:
        chosen |= _unbeaten([_host_forces(case.load, k, limits) for case, k in zip(cases, factors, strict=True)])
    return [cases[index] for index in sorted(chosen)] or cases[:1]


def _host_forces(load: JointLoad, k_mod: float, limits: Limits) -> tuple[float, float]:
    axial = load.host_axial_kN or 0.0
    return (load.host_moment_kNm or 0.0) / k_mod, axial / k_mod if abs(axial) > limits.negligible_axial_kN else 0.0


def _scores(case: Case, k_mod: float, limits: Limits, screwed: bool, host_cut: bool) -> tuple[float, ...]:
    load = case.load
    own = load.shear_kN if not -limits.negligible_uplift_kN <= load.shear_kN < 0 else 0.0
    section = own + case.sharing_kN
    group = section + case.close_kN
    axial = load.axial_kN if abs(load.axial_kN) > negligible_axial_kN(own, limits) else 0.0
    sheared = own if load.supported_shear_kN is None else min(own, abs(load.supported_shear_kN))
    bent = load.supported_moment_kNm or 0.0
    timber: tuple[float, ...] = (
        own,
        section,
        group,
        -own,
        -section,
        -group,
        -axial,
        axial,
        host_cut * abs(load.host_shear_kN or 0.0),
    )
    timber += (sheared, bent, -bent)
    moment = abs(load.moment_kNm) - limits.negligible_moment_kNm
    # The steel of a screw takes no k_mod.
    return (*(force / k_mod for force in timber), screwed * own, screwed * sheared, screwed * section, axial, moment)


def _unbeaten(pairs: list[tuple[float, float]]) -> set[int]:
    """The host's moments and axial forces that no other pair of the same signs exceeds in both."""
    kept: set[int] = set()
    highest: dict[tuple[bool, bool], float] = {}
    for index in sorted(range(len(pairs)), key=lambda index: (-abs(pairs[index][0]), -abs(pairs[index][1]))):
        moment, axial = pairs[index]
        signs = (moment < 0, axial > 0)
        if (moment or axial) and abs(axial) > highest.get(signs, -1.0):
            highest[signs] = abs(axial)
            kept.add(index)
    return kept
