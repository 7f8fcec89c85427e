"""The design forces on joints that hold every direction, as they act together."""

import numpy as np

from bimjoint.kinds import restraint
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import ReadForces, design_load, seat_loads
from bimjoint.loads.solving.frame import Mask
from bimjoint.model.joint import CaseForces, Joint, JointLoad

_LEAST_KN = 0.05
_AIMS = {
    "most thrust": (0, -1),
    "most tension": (0, 1),
    "most shear": (2, 1),
    "most reversed shear": (2, -1),
    "most side force": (1, 0),
}


def pinned_loads(
    joints: list[Joint], readings: list[ReadForces], envelope: Envelope, combination: Combination, source: str
) -> list[list[JointLoad]]:
    """Each joint's loads as a seat's or, if it takes force in any direction, as they act together."""
    rows = list(seat_loads(joints, readings, envelope, combination, source))
    held = {
        number: own.holds_down or own.fastened
        for number, own in enumerate(map(restraint, joints))
        if own.axes is not None
    }
    if held:
        together = _together(list(held), np.array(list(held.values())), readings, envelope, combination, source)
        for number, loads in zip(held, together, strict=True):
            rows[number] = loads
    return rows


def _together(
    numbers: list[int],
    tied: Mask,
    readings: list[ReadForces],
    envelope: Envelope,
    combination: Combination,
    source: str,
) -> list[list[JointLoad]]:
    """For each of these joints, every arrangement that makes one force greatest.

    A joint that is not `tied` opens where it is pulled, so its tension counts only where the frame needs it.
    """
    readings = [reading for reading in readings if reading.needs <= combination.factors.keys()]
    rows = np.arange(len(numbers))
    forces = np.array([reading.forces[numbers] for reading in readings])
    masks = [readings[0].lifts, *(reading.pulls for reading in readings[1:])]
    pulls = np.array([np.broadcast_to(mask, len(readings[0].forces))[numbers] for mask in masks]) | tied
    found: list[list[JointLoad]] = [[] for _ in numbers]
    reached = np.zeros((len(numbers), 2, 3))
    for aim, (row, sense) in _AIMS.items():
        ways = (sense,) if sense else (1, -1)
        tried = [(number, way) for number in range(len(readings)) for way in ways]
        factors = np.array([envelope.arrangement(way * forces[number, :, row], combination) for number, way in tried])
        of_reading = np.array([number for number, _ in tried])
        values = np.einsum("tnkc,tnc->tnk", forces[of_reading], factors)
        values[..., 0] = np.where(pulls[of_reading], values[..., 0], np.minimum(values[..., 0], 0))
        sizes = sense * values[..., row] if sense else abs(values[..., row])
        # Another reading must add something to be named.
        best = (sizes - _LEAST_KN / 50 * of_reading[:, None]).argmax(axis=0)
        value, chosen = values[best, rows], forces[of_reading[best], rows]
        cases = [envelope.by_case(chosen[:, component], factors[best, rows]) for component in (0, 2)]
        ratios = envelope.permanent_ratio(chosen[:, row], combination)
        before = reached[:, int(sense > 0), row] if sense else reached[:, :, row].max(axis=1)
        adds = (sizes[best, rows] > before + _LEAST_KN) | np.array([not loads for loads in found])
        reached[adds] = np.maximum(reached, np.stack([-value, value], axis=1))[adds]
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
            suffix, sought = f", {aim}" if found[i] else "", "shear_kN" if row == 2 else "axial_kN"
            found[i].append(design_load(combination, suffix, source, float(ratios[i]), sought, **more))
    return found
