"""The design forces on joints that hold every direction, as they act together."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.kinds import restraint
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import ReadForces, design_load, seat_loads
from bimjoint.model.joint import CaseForces, Joint, JointLoad
from bimjoint.model.restraint import Restraint

_LEAST_KN = 0.05
_AIMS = {
    "most thrust": (-1.0, 0.0, 0.0),
    "most tension": (1.0, 0.0, 0.0),
    "most shear": (0.0, 0.0, 1.0),
    "most reversed shear": (0.0, 0.0, -1.0),
    "most side force": (0.0, 1.0, 0.0),
}


def pinned_loads(
    joints: list[Joint], readings: list[ReadForces], envelope: Envelope, combination: Combination, source: str
) -> list[list[JointLoad]]:
    """Each joint's loads as a seat's or, if it takes force in any direction, as they act together."""
    rows = list(seat_loads(joints, readings, envelope, combination, source))
    held = {number: own for number, own in enumerate(map(restraint, joints)) if own.axes is not None}
    if held:
        together = _together(list(held), list(held.values()), readings, envelope, combination, source)
        for number, loads in zip(held, together, strict=True):
            rows[number] = loads
    return rows


def _aims(restraints: list[Restraint]) -> Iterator[tuple[str, Array]]:
    """Each aim's name, and its direction at each joint. A joint that has no more aims of its own gets none."""
    for name, towards in _AIMS.items():
        yield name, np.tile(towards, (len(restraints), 1))
    for own in zip_longest(*(each.aims for each in restraints), fillvalue=(0.0, 0.0)):
        yield "worst on a sloping face", np.array([(axial, 0.0, shear) for axial, shear in own])


def _together(
    numbers: list[int],
    restraints: list[Restraint],
    readings: list[ReadForces],
    envelope: Envelope,
    combination: Combination,
    source: str,
) -> list[list[JointLoad]]:
    """For each of these joints, every arrangement that makes one force greatest.

    A joint that is not tied opens where it is pulled, so its tension counts only where the frame needs it.
    """
    readings = [reading for reading in readings if reading.needs <= combination.factors.keys()]
    rows, tied = np.arange(len(numbers)), np.array([own.holds_down or own.fastened for own in restraints])
    forces = np.array([reading.forces[numbers] for reading in readings])
    masks = [readings[0].lifts, *(reading.pulls for reading in readings[1:])]
    pulls = np.array([np.broadcast_to(mask, len(readings[0].forces))[numbers] for mask in masks]) | tied
    found: list[list[JointLoad]] = [[] for _ in numbers]
    reached = [np.zeros((len(numbers), 3))]
    for aim, towards in _aims(restraints):
        ways, sought = (1, -1) if towards[0, 1] else (1,), np.einsum("rnkc,nk->rnc", forces, towards)
        tried = [(number, way) for number in range(len(readings)) for way in ways]
        factors = np.array([envelope.arrangement(way * sought[number], combination) for number, way in tried])
        of_reading = np.array([number for number, _ in tried])
        values = np.einsum("tnkc,tnc->tnk", forces[of_reading], factors)
        values[..., 0] = np.where(pulls[of_reading], values[..., 0], np.minimum(values[..., 0], 0))
        sizes = np.max([way * (values * towards).sum(axis=-1) for way in ways], axis=0)
        # Another reading must add something to be named.
        best = (sizes - _LEAST_KN / 50 * of_reading[:, None]).argmax(axis=0)
        value, chosen = values[best, rows], forces[of_reading[best], rows]
        cases = [envelope.by_case(chosen[:, component], factors[best, rows]) for component in (0, 2)]
        ratios = envelope.permanent_ratio(sought[of_reading[best], rows], combination)
        before = np.max([way * (old * towards).sum(axis=-1) for old in reached for way in ways], axis=0)
        adds = (sizes[best, rows] > before + _LEAST_KN) | np.array([not loads for loads in found])
        reached.append(value * adds[:, None])
        for i in np.flatnonzero(adds).tolist():
            axial, side, shear = (value[i].round(6) + 0.0).tolist()
            parts = {
                case: CaseForces(
                    axial_kN=round(float(part[i]), 3) * bool(axial) + 0.0,
                    shear_kN=round(float(cases[1][case][i]), 3) + 0.0,
                )
                for case, part in cases[0].items()
                if case in combination.factors
            }
            more = {"axial_kN": axial, "side_kN": side, "shear_kN": shear, "cases": parts}
            more["reading"] = readings[of_reading[best[i]]].words
            suffix = f", {aim}" if found[i] else ""
            main = "shear_kN" if abs(towards[i, 2]) > abs(towards[i, 0]) else "axial_kN"
            found[i].append(design_load(combination, suffix, source, float(ratios[i]), main, **more))
    return found
