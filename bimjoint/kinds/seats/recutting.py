"""Another cut in the same timbers, with which a failing seat would work."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bimjoint.calc.result import Calculation, cure_of
from bimjoint.geometry.space import Frame
from bimjoint.kinds.checking import Calculate
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.measure.cuts import host_cut
from bimjoint.model.joint import Joint
from bimjoint.reasons import Cause, cause_of
from bimjoint.units.round_sizes import RoundSizes

LEAST_SEAT_MM = 15.0

_MOST_STEPS = 6
_ROUNDS = 3
_HOPELESS = 6.0  # no cut gains this much


def steps(now_mm: float, limit_mm: float, sizes: RoundSizes) -> list[float]:
    """A few round sizes from the present one towards a limit, the last as near to it as may be."""
    sense, step = math.copysign(1.0, limit_mm - now_mm), sizes.step_mm
    first, last = math.ceil((sense * now_mm + 1.0) / step), math.floor(sense * limit_mm / step + 1e-6)
    stride = max(1, math.ceil((last - first + 1) / _MOST_STEPS))
    return [sense * step * count + 0.0 for count in reversed(range(last, first - 1, -stride))]


def working_cut(joint: Joint, calculate: Calculate, others: list[Joint], sizes: RoundSizes) -> Joint | None:
    """One that also lifts the doubts about its cracks, if there is any."""
    before = calculate(joint)
    if (before.utilisation or 0.0) > _HOPELESS:
        return None
    doubts = set(map(cause_of, before.not_checked))
    lasting = {cause_of(reason) for reason in before.not_checked if not cure_of(reason)}
    found = _search(joint, before, calculate, others, sizes, lasting)
    return found if found or lasting == doubts else _search(joint, before, calculate, others, sizes, doubts)


def _search(
    joint: Joint, before: Calculation, calculate: Calculate, others: list[Joint], sizes: RoundSizes, doubts: set[Cause]
) -> Joint | None:
    """One change if one is enough, and otherwise more on top of the one that helps most. `doubts` may remain."""
    clear_of = [cut for cut in map(host_cut, others) if not cut.collides(host_cut(joint))]

    def excess(geometry: SeatGeometry) -> float:
        trial = recut(joint, geometry)
        if any(map(host_cut(trial).collides, clear_of)):
            return math.inf
        after = calculate(trial)
        return _excess(after) if after.checks and doubts >= set(map(cause_of, after.not_checked)) else math.inf

    def descend(start: tuple[float, SeatGeometry], way: Iterator[SeatGeometry]) -> tuple[float, SeatGeometry]:
        for geometry in way:
            if (found := excess(geometry)) == math.inf:
                continue  # sizes with no verdict may lie between those that fail and those that pass
            # A broken rule of detailing does not ease off as the cut nears its limit.
            if found > start[0] - 1e-6 and not before.failures:
                break
            if found < start[0]:
                start = found, geometry
            if not found:
                break
        return start

    best = _excess(before), seat_of(joint)
    for _ in range(_ROUNDS):
        start = best
        for way in start[1].recuts(sizes):
            best = min(best, descend(start, way), key=lambda found: found[0])
            if not best[0]:
                return recut(joint, best[1])
        if best is start:
            break
    return None


def _excess(calculation: Calculation) -> float:
    """Zero where it does not fail."""
    over = sum(max(0.0, (check.utilisation or 0.0) - 1) for check in calculation.checks)
    return over + _HOPELESS * len(calculation.failures)


def recut(joint: Joint, geometry: SeatGeometry) -> Joint:
    """The joint's frame and point move with its seat."""
    assert joint.frame is not None
    old, frame = seat_of(joint), joint.frame
    rise = geometry.end_mm[2] - old.end_mm[2]
    origin = frame.to_project(np.array([0.0, 0.0, rise]))
    point = (
        joint.point_mm + np.array([(geometry.bearing_length_mm - old.bearing_length_mm) / 2, 0.0, rise]) @ frame.axes
    )
    return replace(joint, geometry=geometry, frame=Frame(origin, frame.axes), point_mm=point, screws=[])
