"""A joint's load combinations: adding its neighbours', choosing those that can govern, and merging their results."""

from collections.abc import Callable
from typing import NamedTuple

from bimjoint.calc.factors import Limits
from bimjoint.calc.result import Calculation, Check
from bimjoint.calc.scope import negligible_axial_kN
from bimjoint.model.joint import JointLoad
from bimjoint.reasons import cause_of

_SEVERITY = {"pass": 0, "no_load": 1, "not_checked": 2, "fail": 3}


class Case(NamedTuple):
    """One combination, with what acts at the same time on the seats beside this one."""

    load: JointLoad
    sharing_kN: float = 0.0
    close_kN: float = 0.0


def companion_kN(loads: list[JointLoad], others: list[JointLoad]) -> tuple[list[float], bool]:
    """Another seat's force in each of `loads`, and whether each was found under the same name.

    Only a force in the same direction counts. Any of its combinations that has no counterpart here may coincide.
    """
    by_key: dict[tuple[str, str], list[float]] = {}
    for other in others:
        by_key.setdefault((other.combination, other.duration), []).append(other.shear_kN)
    own_keys = {(load.combination, load.duration) for load in loads}
    stray = [shear for key, shears in by_key.items() if key not in own_keys for shear in shears]
    forces, matched = [], True
    for load in loads:
        named = by_key.get((load.combination, load.duration))
        extreme = max if load.shear_kN >= 0 else min
        force = extreme(0.0, *(named + stray if named else (other.shear_kN for other in others)))
        matched &= not force or (named is not None and force == extreme(named))
        forces.append(force)
    return forces, matched


def governing_cases(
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
    timber = (own, section, group, -own, -section, -group, -axial, host_cut * abs(load.host_shear_kN or 0.0))
    moment = abs(load.moment_kNm) - limits.negligible_moment_kNm
    # The steel of a screw takes no k_mod.
    return (*(force / k_mod for force in timber), screwed * own, screwed * section, axial, moment)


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


def envelope(results: list[tuple[Calculation, JointLoad]]) -> tuple[Calculation, JointLoad]:
    """The governing combination's calculation, with each check at its worst and everything that any of them found."""
    if len(results) == 1:
        return results[0]
    governing, load = max(results, key=lambda result: (result[0].utilisation or 0.0, _SEVERITY[result[0].status]))
    checks: dict[str, Check] = {check.id: check for check in governing.checks}
    for calculation, other in results:
        for check in calculation.checks:
            held = checks.get(check.id)
            if held is None or (check.utilisation or 0.0) > (held.utilisation or 0.0):
                check.note = f"{check.note} It is worst in {_named(other)}.".strip()
                checks[check.id] = check
    everywhere = set.intersection(*(set(calculation.not_checked) for calculation, _ in results))
    not_checked = [
        reason if reason in everywhere else cause_of(reason)(f"In {_named(other)}: {reason}")
        for calculation, other in results
        for reason in calculation.not_checked
    ]
    governing.checks = list(checks.values())
    governing.not_checked = list(dict.fromkeys(not_checked))
    governing.failures = list(dict.fromkeys(reason for calculation, _ in results for reason in calculation.failures))
    uplift = [note for calculation, other in results if other.shear_kN < 0 for note in calculation.notes]
    governing.notes = list(dict.fromkeys(governing.notes + uplift))
    return governing, load


def _named(load: JointLoad) -> str:
    return f"combination {load.combination}" if load.combination else f"a {load.duration} combination"
