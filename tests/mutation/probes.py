"""Joints that no test has seen, to tell which way a surviving mutant moves a result."""

from functools import partial
from typing import NamedTuple

from bimjoint.calc import load_pack
from bimjoint.calc.joints.connector import check_connector
from tests.calc import random_corners as corners
from tests.calc import random_joints as joints
from tests.calc.random_connectors import random_connectors

_SEED = 2
_TOLERANCE = 0.005
_SAFETY = ("pass", "no_load", "not_checked", "fail")
EFFECTS = ("no change", "stops the run", "safe side", "stiffness", "UNSAFE")


class Outcome(NamedTuple):
    status: str
    checks: dict
    reasons: frozenset
    stiffness: float


def all_probes():
    found = [
        partial(joints.calculate, kind, rules, given)
        for kind in joints.CALCULATORS
        for rules in joints.PACK_GRADES
        for given in joints.random_joints(kind, rules, _SEED, 250)
    ]
    found += [partial(check_connector, given, load_pack(rules)) for rules, given in random_connectors(_SEED, 400)]
    return found + [
        partial(corners.calculate_corner, rules, given, forces[0])
        for type in corners.TYPES
        for rules, given, forces in corners.random_corners(type, _SEED, 90)
    ]


def outcome(probe):
    result = probe()
    return Outcome(
        result.status,
        {check.id: (check.utilisation or 0.0, check.resistance) for check in result.checks},
        frozenset(reason.code for reason in result.failures + result.not_checked),
        result.stiffness.slip_kN_per_mm or result.stiffness.rotational_kNm_per_rad or 0.0,
    )


def effect(probe, before):
    try:
        after = outcome(probe)
    except Exception:  # noqa: BLE001 - whatever a mutant raises, it gives no verdict
        return "stops the run"
    if _SAFETY.index(after.status) < _SAFETY.index(before.status) or before.reasons - after.reasons:
        return "UNSAFE"
    for id, (used, resistance) in before.checks.items():
        if id not in after.checks:
            return "UNSAFE"
        now_used, now_resists = after.checks[id]
        if now_used < used * (1 - _TOLERANCE) or (not used and now_resists > resistance * (1 + _TOLERANCE)):
            return "UNSAFE"
    if abs(after.stiffness - before.stiffness) > _TOLERANCE * before.stiffness:
        return "stiffness"
    return "no change" if after == before else "safe side"
