"""From the forces of each load column to the design forces on each joint."""

from collections.abc import Iterator

import numpy as np

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.structure.links import corner_axes
from bimjoint.model.joint import Joint, JointLoad
from bimjoint.project.loads import Case

_UP = np.array([0.0, 0.0, 1.0])
_LEAST_KN = 0.05


def joint_axes(joints: list[Joint]) -> Array:
    """(n, 3, 3): a force on the supported member along the rows is tension, a side force and shear."""
    axes = np.empty((len(joints), 3, 3))
    for i, joint in enumerate(joints):
        if joint.meeting == "corner":
            along, across, opening = corner_axes(joint)
            axes[i] = -along, opening, across
        elif joint.frame is not None:
            axes[i] = joint.frame.axes
        else:
            # The host's pull on the supported member points out of that member's end.
            outwards = joint.supported.axis * [1, 1, 0] * (-1 if joint.end == "start" else 1)
            x = unit(outwards) if abs(outwards).max() > 0.01 else np.array([1.0, 0.0, 0.0])
            axes[i] = x, cross(_UP, x), _UP
    return axes


class Envelope:
    """The extremes of quantities (..., columns), when each column is on only where it is unfavourable."""

    def __init__(self, cases: list[Case]) -> None:
        self.cases = cases

    def factors(self, combination: Combination) -> tuple[Array, Array]:
        """Each column's factor where it is unfavourable, and where it relieves."""
        loading = np.array([combination.factors.get(case, 0.0) for case in self.cases])
        return loading, np.where(np.array(self.cases) == "dead", np.minimum(loading, combination.relieving_dead), 0.0)

    def extremes(self, quantity: Array, combination: Combination) -> tuple[Array, Array]:
        loading, relieving = self.factors(combination)
        positive, negative = np.maximum(quantity, 0), np.minimum(quantity, 0)
        return positive @ relieving + negative @ loading, positive @ loading + negative @ relieving

    def greatest(self, quantity: Array, combination: Combination) -> Array:
        """The extreme of greater size, with its sign."""
        low, high = self.extremes(quantity, combination)
        return np.where(high >= -low, high, low)

    def permanent_ratio(self, quantity: Array, combination: Combination) -> Array:
        """Long-term over standard-term load, the latter being the greater of live and snow plus half the other."""
        sense = np.sign(self.greatest(quantity, combination))[..., None]
        parts = np.maximum(quantity * sense, 0)
        dead, storage, live, snow = (
            parts @ np.array([case == wanted and case in combination.factors for case in self.cases])
            for wanted in ("dead", "storage", "live", "snow")
        )
        standard = np.maximum(live, snow) + np.minimum(live, snow) / 2
        return np.minimum((dead + storage) / np.maximum(standard, 1e-9), 100.0)


def seat_loads(
    joints: list[Joint], models: list[Array], envelope: Envelope, combination: Combination, source: str
) -> Iterator[list[JointLoad]]:
    """The loads of pinned joints. Each model has (n, 3, columns) along `joint_axes`; the first says what is needed
    for the frame to stand, and the others can only add to the shear."""
    bearing = np.array([joint.meeting == "resting" for joint in joints], dtype=bool)
    seated = np.array([joint.meeting == "seated" for joint in joints], dtype=bool)
    low, high = envelope.extremes(models[0], combination)
    side = np.maximum(high[:, 1], -low[:, 1])
    shear = np.max([envelope.extremes(model[:, 2], combination)[1] for model in models], axis=0)
    # A force along the host bears on the pocket's side. The resultant is put on the seat, which is the smaller face.
    shear = np.where(seated & (shear > 0) & (side > _LEAST_KN), np.hypot(shear, np.minimum(side, shear)), shear)
    least = np.maximum(_LEAST_KN, 0.01 * abs(shear))
    axial = np.where(high[:, 0] > least, high[:, 0], np.minimum(low[:, 0], 0))
    axial = np.where(bearing, np.hypot(np.maximum(high[:, 0], -low[:, 0]), side), axial)
    axial[abs(axial) <= least] = 0.0
    uplift = np.where(low[:, 2] < -_LEAST_KN, low[:, 2], 0.0)
    shear = np.where(shear > 0, shear, uplift)
    ratio = envelope.permanent_ratio(models[0][:, 2], combination)
    for down, up, pull, share in zip(shear.tolist(), uplift.tolist(), axial.tolist(), ratio.tolist(), strict=True):
        loads = [_load(combination, "", source, share, shear_kN=down, axial_kN=pull)]
        if up < 0 < down:
            loads.append(_load(combination, ", uplift", source, None, shear_kN=up, axial_kN=pull))
        yield loads


def side_forces(model: Array, envelope: Envelope, combinations: list[Combination]) -> Array:
    """At each seat, the greatest force along the host if it exceeds the shear in its combination; else zero."""
    worst = np.zeros(len(model))
    for combination in combinations:
        _, side, shear = abs(envelope.greatest(model, combination)).T
        worst = np.maximum(worst, np.where(side > shear + 2 * _LEAST_KN, side, 0.0))
    return worst


def corner_loads(models: list[Array], envelope: Envelope, combination: Combination, source: str) -> list[JointLoad]:
    """A corner's N, V and M (3, columns) in each model, as they act together in each arrangement that can govern."""
    loading, relieving = envelope.factors(combination)
    aims = {"": (2, 1), "most opening": (2, -1), "most shear": (1, 0), "most tension": (0, 1), "most thrust": (0, -1)}
    found: list[tuple[Array, JointLoad]] = []
    for aim, (row, sense) in aims.items():
        candidates = [
            (way * forces[row], forces, model)
            for model in models
            for way in ((sense,) if sense else (1, -1))
            for forces in [model @ np.where(way * model[row] >= 0, loading, relieving)]
        ]
        size, forces, model = max(candidates, key=lambda candidate: candidate[0])
        reached = max(((sense or np.sign(old[row])) * old[row] for old, _ in found), default=-np.inf)
        if size > max(reached, 0) * 1.001 + 0.01 or (size >= 0 and not found):
            share = float(envelope.permanent_ratio(model[2], combination))
            values = dict(zip(("axial_kN", "shear_kN", "moment_kNm"), forces.tolist(), strict=True))
            found.append((forces, _load(combination, f", {aim}" if found else "", source, share, **values)))
    return [load for _, load in found] or [_load(combination, "", source, None)]


def _load(combination: Combination, suffix: str, source: str, ratio: float | None, **forces: float) -> JointLoad:
    return JointLoad(
        combination=combination.name + suffix,
        duration=combination.duration,
        source=source,
        permanent_ratio=ratio if combination.duration == "medium" else None,
        **forces,
    )


def add_host_forces(
    joints: list[Joint],
    loads: list[list[JointLoad]],
    sections: list[Array],
    envelope: Envelope,
    combination: Combination,
) -> None:
    """Give each load its host's worst section forces. Each model has (n, 2, 6, columns), as `Solution.sections`."""
    worst = np.stack([envelope.greatest(model, combination) for model in sections], axis=1)
    post = np.array([joint.host.upright for joint in joints], dtype=bool)
    slender = np.array([joint.host.depth_mm / joint.host.width_mm for joint in joints])
    # Only the first model says whether a beam must bend sideways or carry axial force.
    for component in (0, 1, 5):
        worst[~post, 1:, :, component] = 0
    axial, across, shear, _, bending, sideways = worst.reshape(len(joints), -1, 6).transpose(2, 0, 1)
    # Sideways bending counts as the moment that gives the same edge stress.
    moment = np.copysign(abs(bending) + abs(sideways) * slender[:, None], -bending)
    columns = (_largest(values).tolist() for values in (np.hypot(across, shear), moment, axial))
    for rows, forces in zip(loads, zip(*columns, strict=True), strict=True):
        for load in rows:
            load.host_shear_kN, load.host_moment_kNm, load.host_axial_kN = forces


def _largest(values: Array) -> Array:
    largest = values[np.arange(len(values)), abs(values).argmax(axis=1)]
    return np.where(abs(largest) < 1e-3, 0.0, largest)
