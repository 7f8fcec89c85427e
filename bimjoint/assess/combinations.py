"""A joint's load combinations: adding its neighbours', and merging their results."""

from bimjoint.calc.result import Calculation, Check, greatest_forces
from bimjoint.model.joint import JointLoad
from bimjoint.reasons import cause_of

_SEVERITY = {"pass": 0, "no_load": 1, "not_checked": 2, "fail": 3}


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


def envelope(results: list[tuple[Calculation, JointLoad]]) -> tuple[Calculation, JointLoad]:
    """The governing combination's calculation, with each check at its worst and everything that any of them found."""
    for result in results:
        _count_partial_forces(*result)
    if len(results) == 1:
        return results[0]
    replaced = {name for calculation, _ in results for name in calculation.replaced}
    for calculation, other in results:
        if replaced and other.shear_kN >= 0:
            calculation.checks = [c for c in calculation.checks if c.id not in replaced or (c.utilisation or 0.0) > 1]

    def worst(result: tuple[Calculation, JointLoad]) -> tuple[float, int, float]:
        calculation, load = result
        # With no check to go by, the greatest forces are shown.
        size = 0.0 if calculation.checks else abs(load.moment_kNm) + abs(load.shear_kN)
        return calculation.utilisation or 0.0, _SEVERITY[calculation.status], size

    governing, load = max(results, key=worst)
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
    governing.unheld = greatest_forces(calculation.unheld for calculation, _ in results)
    governing.notch_needs_place = any(calculation.notch_needs_place for calculation, _ in results)
    governing.checks = list(checks.values())
    governing.not_checked = list(dict.fromkeys(not_checked))
    governing.failures = list(dict.fromkeys(reason for calculation, _ in results for reason in calculation.failures))
    governing.unchecked_sections = sorted({role for each, _ in results for role in each.unchecked_sections})
    uplift = [note for calculation, other in results if other.shear_kN < 0 for note in calculation.notes]
    governing.notes = list(dict.fromkeys(governing.notes + uplift))
    return governing, load


def _count_partial_forces(calculation: Calculation, load: JointLoad) -> None:
    """A section that fails under a part of its load fails. One that holds under it is still unchecked."""
    reduced = any(check.id == "host_shear" for check in calculation.checks)
    if load.host_forces_omit and reduced and "host" not in calculation.unchecked_sections:
        calculation.unchecked_sections.append("host")
        calculation.notes.append(
            f"The host carries the {load.host_forces_omit}, whose load is not in the table, so its reduced section "
            "counts as not checked. Give host_shear_kN and host_moment_kNm."
        )


def _named(load: JointLoad) -> str:
    return f"combination {load.combination}" if load.combination else f"a {load.duration} combination"
