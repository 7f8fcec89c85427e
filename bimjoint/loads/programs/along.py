"""Section forces between the stations that a file gives."""

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.programs.results import NOISE, BarForces
from bimjoint.loads.solving.frame import Mask

_LONGEST_SHARE = 0.26


def close_enough(sections: BarForces) -> Mask:
    """The intervals that are short, or have next to no load, so that their ends tell what is between them."""
    run, sheared = np.diff(sections.at), abs(sections.forces[:, :, 1:3]).max(axis=(0, 1, 2))
    unloaded = (abs(sections.spread[:, 1:]).max(axis=1) <= 0.05 * sheared + NOISE).all(axis=1)
    placed = sections.known[sections.is_node].all()
    return ((run <= _LONGEST_SHARE * (sections.at[-1] - sections.at[0])) | unloaded) & placed


def between(sections: BarForces, x: Array) -> Array:
    """(stations, 2, 6, sets): the forces at the two ends of the interval of each, with the moments at the station.

    A moment is carried on from each end with that end's shear. The lesser of the two bounds it under any load that
    acts one way.
    """
    interval = (np.searchsorted(sections.at, x) - 1).clip(0, len(sections.at) - 2)
    ends = np.stack([sections.forces[interval, 1], sections.forces[interval + 1, 0]], axis=1)
    arms = (x[:, None] - np.column_stack([sections.at[interval], sections.at[interval + 1]]))[..., None]
    share = (arms[:, 0] / (arms[:, 0] - arms[:, 1])).clip(0, 1)
    for shear, sign in ((2, 1), (1, -1)):
        moments = ends[:, :, 6 - shear]
        near, far = (moments + sign * ends[:, :, shear] * arms).swapaxes(0, 1)
        bound, chord = (
            np.where(abs(near) < abs(far), near, far),
            moments[:, 0] + share * (moments[:, 1] - moments[:, 0]),
        )
        ends[:, :, 6 - shear] = np.where(abs(bound) > abs(chord), bound, chord)[:, None]
    # Towards a free end the forces fall to nothing, as the wood may.
    for last, free in ((0, sections.forces[0, 1]), (len(sections.at) - 2, sections.forces[-1, 0])):
        tip = (interval == last) & (abs(free).max() <= NOISE)
        ends[tip, :, :4] = (ends[tip, 0, :4] + share[tip, None] * (ends[tip, 1, :4] - ends[tip, 0, :4]))[:, None]
    return ends * ((x >= sections.at[0]) & (x <= sections.at[-1]))[:, None, None, None]


def at_joint(sections: BarForces, x: float, node: int | None) -> Array | None:
    """(2, 6, sets) on the two sides of a joint; None where the stations are too far apart to tell."""
    interval = int(np.clip(np.searchsorted(sections.at, x) - 1, 0, len(sections.at) - 2))
    there = between(sections, np.clip([x], sections.at[0], sections.at[-1]))[0]
    inside = close_enough(sections)[interval]
    if node is None or not sections.known[node]:
        return there if inside else None
    if inside and node in (0, len(sections.at) - 1):
        # The bar may run on past the joint, which then has a moment that its end has not.
        return np.concatenate([sections.forces[node, :, :4], there[:, 4:]], axis=1)
    return sections.forces[node]
