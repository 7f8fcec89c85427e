"""From the forces of each load column, in each reading, to the design forces on each joint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.kinds import restraint
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.links import corner_axes
from bimjoint.model.joint import CaseForces, Joint, JointLoad
from bimjoint.project.loads import Case

_UP = np.array([0.0, 0.0, 1.0])
_LEAST_KN = 0.05


@dataclass(frozen=True, eq=False)
class ReadForces:
    """The joints' forces in one reading of the model. Every reading can add to the force on a seat."""

    words: str
    forces: Array
    """(joints, 3, columns), along `joint_axes`."""
    pulls: Mask | bool = True
    """Where its forces along the contact count."""
    lifts: Mask | bool = True
    """Where its uplift counts."""
    needs: frozenset[Case] = frozenset()
    """It applies only to combinations that have all of these."""


def joint_axes(joints: list[Joint]) -> Array:
    """(n, 3, 3): a force on the supported member along the rows is tension, a side force and shear."""
    axes = np.empty((len(joints), 3, 3))
    for i, joint in enumerate(joints):
        if joint.meeting == "corner":
            along, across, opening = corner_axes(joint)
            axes[i] = -along, opening, across
        elif (own := restraint(joint).axes) is not None:
            axes[i] = own
        elif joint.frame is not None and (joint.meeting != "resting" or restraint(joint).directed):
            axes[i] = joint.frame.axes
        else:
            # The host's pull on the supported member points out of that member's end.
            normal = _UP if joint.frame is None else joint.frame.axes[2]
            outwards = joint.supported.axis * (-1 if joint.end == "start" else 1)
            ways = (outwards, joint.host.axis, joint.supported.frame.axes[2])
            x = next(unit(flat) for way in ways if (flat := way - (way @ normal) * normal) @ flat > 1e-4)
            axes[i] = x, cross(normal, x), normal
    return axes


def seat_loads(
    joints: Sequence[Joint | None],
    readings: list[ReadForces],
    envelope: Envelope,
    combination: Combination,
    source: str,
) -> Iterator[list[JointLoad]]:
    """The loads of pinned joints. The first reading says what is needed for the frame to stand.

    None stands for a support, on which the timber rests.
    """
    readings = [reading for reading in readings if reading.needs <= combination.factors.keys()]
    rows = np.arange(len(joints))
    bearing, seated = (
        np.array([(j.meeting if j else "resting") == meeting for j in joints], dtype=bool)
        for meeting in ("resting", "seated")
    )
    directed = np.array([joint is not None and restraint(joint).directed for joint in joints], dtype=bool)
    bearing &= ~directed
    low, high = np.stack([envelope.extremes(reading.forces, combination) for reading in readings], axis=1)
    pulls, lifts = (
        np.array([np.broadcast_to(getattr(r, name), len(rows)) for r in readings]) for name in ("pulls", "lifts")
    )
    # Another reading must add something to be named.
    governing = (high[..., 2] - _LEAST_KN / 50 * np.arange(len(readings))[:, None]).argmax(axis=0)
    shear, size = high[governing, rows, 2], np.maximum(high, -low)
    side = size[0, :, 1]
    # A force along the host bears on the pocket's side. The resultant is put on the seat, which is the smaller face.
    shear = np.where(seated & (shear > 0) & (side > _LEAST_KN), np.hypot(shear, np.minimum(side, shear)), shear)
    least = np.maximum(_LEAST_KN, 0.01 * abs(shear))
    tension, thrust = (high[..., 0] * pulls).max(axis=0), (low[..., 0] * pulls).min(axis=0)
    axial = np.where(tension > least, tension, np.minimum(thrust, 0))
    along_most, side_most = (size[..., :2] * pulls[..., None]).max(axis=0).T
    side_most[side_most <= least] = 0.0
    axial = np.where(bearing, np.hypot(along_most, side_most), axial)
    # Hardware takes thrust too, where it is the greater. A rafter's seat may hold only one of the two.
    matters = np.where(directed, -thrust > least, ~(bearing | seated) & (-thrust > tension))
    pushes = np.where(matters & (tension > least), thrust, 0.0).tolist()
    axial[abs(axial) <= least] = 0.0
    uplift = (low[..., 2] * lifts).min(axis=0)
    uplift[uplift > -_LEAST_KN] = 0.0
    shear = np.where(shear > 0, shear, uplift)

    pressing = _of(readings, governing, 2)
    ratio = envelope.permanent_ratio(pressing, combination).tolist()
    pulling = _of(readings, (np.where(axial[None] < 0, -low[..., 0], size[..., 0]) * pulls).argmax(axis=0), 0)
    backwards = (axial < 0) | (bearing & (envelope.greatest(pulling, combination) < 0))
    along = envelope.by_case(
        pulling, envelope.arrangement(np.where(backwards[:, None], -pulling, pulling), combination)
    )
    along = {case: np.where(bearing & backwards, -part, part) * (axial != 0) for case, part in along.items()}
    downs = _cases(envelope.by_case(pressing, envelope.arrangement(pressing, combination)), along, combination)
    lifted = (low[..., 2] * lifts).argmin(axis=0)
    lifting = _of(readings, lifted, 2)
    ups = _cases(envelope.by_case(lifting, envelope.arrangement(-lifting, combination)), along, combination)
    for i, (down, up, pull) in enumerate(zip(shear.tolist(), uplift.tolist(), axial.tolist(), strict=True)):
        pressed = {"cases": downs(i), "reading": readings[governing[i]].words} if down >= 0 else {}
        raised = {"cases": ups(i), "reading": readings[lifted[i]].words} if up < 0 else {}
        loads = [design_load(combination, "", source, ratio[i], shear_kN=down, axial_kN=pull, **(pressed or raised))]
        if up < 0 < down:
            loads.append(design_load(combination, ", uplift", source, None, shear_kN=up, axial_kN=pull, **raised))
        if pushes[i]:
            named = [{"axial_kN": pushes[i], "combination": f"{one.combination}, thrust", "cases": {}} for one in loads]
            loads += [one.model_copy(update=more) for one, more in zip(loads, named, strict=True)]
        for one in loads:
            one.side_kN = float(side_most[i])
        yield loads


def _of(readings: list[ReadForces], chosen: Array, component: int) -> Array:
    """(joints, columns), from each joint's own reading."""
    picked = readings[0].forces[:, component].copy()
    for number, reading in enumerate(readings[1:], 1):
        picked[chosen == number] = reading.forces[chosen == number, component]
    return picked


def _cases(shear: dict[str, Array], axial: dict[str, Array], combination: Combination) -> Any:
    parts = {
        case: (shear[case].round(3).tolist(), axial[case].round(3).tolist())
        for case in shear
        if case in combination.factors
    }
    return lambda i: {case: CaseForces(shear_kN=v[i] + 0.0, axial_kN=n[i] + 0.0) for case, (v, n) in parts.items()}


def side_forces(forces: Array, envelope: Envelope, combinations: list[Combination]) -> Array:
    """At each seat, the greatest force along the host if it exceeds the shear in its combination; else zero."""
    worst = np.zeros(len(forces))
    for combination in combinations:
        _, side, shear = abs(envelope.greatest(forces, combination)).T
        worst = np.maximum(worst, np.where(side > shear + 2 * _LEAST_KN, side, 0.0))
    return worst


def corner_loads(
    readings: dict[str, Array], envelope: Envelope, combination: Combination, source: str
) -> list[JointLoad]:
    """A corner's N, V and M (3, columns) in each reading, as they act together in each arrangement that can govern."""
    aims = {"": (2, 1), "most opening": (2, -1), "most shear": (1, 0), "most tension": (0, 1), "most thrust": (0, -1)}
    names = ("axial_kN", "shear_kN", "moment_kNm")
    found: list[tuple[Array, JointLoad]] = []
    for aim, (row, sense) in aims.items():
        candidates = [
            (way * model[row] @ factors - 1e-4 * number, factors, words)
            for number, (words, model) in enumerate(readings.items())
            for way in ((sense,) if sense else (1, -1))
            for factors in [envelope.arrangement(way * model[row], combination)]
        ]
        size, factors, words = max(candidates, key=lambda candidate: candidate[0])
        reached = max(((sense or np.sign(old[row])) * old[row] for old, _ in found), default=-np.inf)
        if size > max(reached, 0) * 1.001 + 0.01 or (size >= 0 and not found):
            model = readings[words]
            cases = {
                case: CaseForces(**dict(zip(names, (part.round(3) + 0.0).tolist(), strict=True)))
                for case, part in envelope.by_case(model, factors).items()
                if case in combination.factors
            }
            share, values = float(envelope.permanent_ratio(model[2], combination)), (model @ factors).tolist()
            more = dict(zip(names, values, strict=True)) | {"cases": cases, "reading": words}
            suffix = f", {aim}" if found else ""
            found.append((model @ factors, design_load(combination, suffix, source, share, names[row], **more)))
    return [load for _, load in found] or [design_load(combination, "", source, None)]


def design_load(
    combination: Combination, suffix: str, source: str, ratio: float | None, sought: str = "shear_kN", **more: Any
) -> JointLoad:
    """`sought` is the force for which the loads are arranged. Dead load that opposes it has its relieving factor."""
    factors = {case: combination.factors[case] for case in more.get("cases", ())}
    if "dead" in factors and getattr(more["cases"]["dead"], sought) * more[sought] < 0:
        factors["dead"] = min(factors["dead"], combination.relieving_dead)
    return JointLoad(
        factors=factors,
        combination=combination.name + suffix,
        duration=combination.duration,
        source=source,
        permanent_ratio=ratio if combination.duration == "medium" else None,
        **more,
    )


def add_host_forces(
    joints: list[Joint],
    loads: list[list[JointLoad]],
    sections: list[Array],
    envelope: Envelope,
    combination: Combination,
) -> None:
    """Give each load its host's worst section forces. Each reading has (n, 2, 6, columns), as `Solution.sections`."""
    worst = _worst(sections, envelope, combination)
    post = np.array([joint.host.upright for joint in joints], dtype=bool)
    slender = np.array([joint.host.depth_mm / joint.host.width_mm for joint in joints])
    # Only the first reading says whether a beam must bend sideways or carry axial force.
    for component in (0, 1, 5):
        worst[~post, 1:, :, component] = 0
    axial, across, shear, _, bending, sideways = worst.reshape(len(joints), -1, 6).transpose(2, 0, 1)
    # Sideways bending counts as the moment that gives the same edge stress.
    moment = np.copysign(abs(bending) + abs(sideways) * slender[:, None], -bending)
    columns = (_largest(values).tolist() for values in (np.hypot(across, shear), moment, axial))
    for rows, forces in zip(loads, zip(*columns, strict=True), strict=True):
        for load in rows:
            load.host_shear_kN, load.host_moment_kNm, load.host_axial_kN = forces


def add_supported_forces(
    joints: Sequence[Joint | None],
    loads: list[list[JointLoad]],
    sections: list[Array],
    envelope: Envelope,
    combination: Combination,
) -> None:
    """The same for the members that lie on their hosts, from `Response.supported_sections`."""
    worst = _worst(sections, envelope, combination)
    axial, shear, bending = worst.reshape(len(loads), -1, 3).transpose(2, 0, 1)
    lower_side = [int(joint is not None and joint.supported.axis[2] < 0) for joint in joints]
    downhill = worst[np.arange(len(loads)), :, lower_side, 1]
    columns = (_largest(values).tolist() for values in (abs(shear), -bending, axial, abs(downhill)))
    for joint, rows, forces in zip(joints, loads, zip(*columns, strict=True), strict=True):
        sloping = joint is not None and restraint(joint).directed
        for load in rows:
            load.supported_shear_kN, load.supported_moment_kNm = forces[:2]
            if sloping:
                load.supported_axial_kN, load.downhill_shear_kN = forces[2:]


def _worst(sections: list[Array], envelope: Envelope, combination: Combination) -> Array:
    """(n, readings, 2, forces): the extreme of greater size, with its sign."""
    low, high = np.stack([envelope.extremes(reading, combination) for reading in sections], axis=2)
    # In an exact tie, as on either side of a symmetric frame, the result must not hang on rounding.
    return np.where(high > -low + 1e-6, high, low)


def _largest(values: Array) -> Array:
    largest = values[np.arange(len(values)), abs(values).argmax(axis=1)]
    return np.where(abs(largest) < 1e-3, 0.0, largest)
