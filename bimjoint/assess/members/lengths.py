"""Effective lengths at each station, from what holds the member. Lengths are in mm."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bimjoint.calc.codes.members import MemberRules
from bimjoint.geometry.space import Array, Indices
from bimjoint.model.span import Holds

Mask = NDArray[np.bool_]
_BACK_SPAN = 0.7
"""An overhang buckles over twice its length, and this share of the span that clamps it."""
_PARABOLA = 0.7
_SLACK_MM = 1.0
_TRIANGLE = 0.57
"""The share of the span that a triangle of moment tips over. No shape is taken to be kinder."""


def bays(x: Array, holds: list[float], length: float) -> tuple[Indices, Array]:
    """The number of each station's bay, and the length of each bay. The first and the last are overhangs."""
    holds = holds or [0.0, length]
    limits = [holds[0] - _SLACK_MM, *holds[1:-1], holds[-1] + _SLACK_MM] if len(holds) > 1 else holds
    sizes = [max(stop - start, 0.0) for start, stop in pairwise([0.0, *holds, length])]
    return np.array(limits).searchsorted(x), np.array(sizes)


def buckling_lengths(x: Array, holds: list[float], length: float) -> Array:
    bay, sizes = bays(x, holds, length)
    clamping = _BACK_SPAN * sizes[[1, -2]] if len(sizes) > 2 else 0.0
    sizes[[0, -1]] = 2 * sizes[[0, -1]] + clamping
    return sizes[bay]


def with_overhangs(lengths: Array, x: Array, holds: list[float], length: float, compression: Array) -> Array:
    """An overhang and the span that clamps it buckle at one load, so that span's l_ef²·N is at least the overhang's."""
    bay, sizes = bays(x, holds, length)
    lengths = lengths.copy()
    for end, back in ((0, 1), (len(sizes) - 1, len(sizes) - 2)) if len(sizes) > 2 else ():
        outer, inner = bay == end, bay == back
        if outer.any() and inner.any() and (most := compression[inner].max()) > 0:
            share = np.minimum(compression[outer] / most, 1.0)
            lengths[inner] = np.maximum(lengths[inner], (lengths[outer] * np.sqrt(share)).max())
    return lengths


def under_deck(x: Array, holds: Holds) -> Mask:
    decked = np.zeros(len(x), dtype=bool)
    for start, stop in holds.decks:
        decked |= (x > start - _SLACK_MM) & (x < stop + _SLACK_MM)
    return decked


def lateral_lengths(
    rules: MemberRules, x: Array, moment: Array, holds: list[float], length: float, other_edge_held: Mask | bool
) -> Array:
    """An overhang, and an edge whose opposite is held, can tip only over the zone in which they are pressed: a triangle
    of moment counts with its length, and a parabola with the whole span."""
    bay, sizes = bays(x, holds, length)
    first, last, moment = bay == 0, bay == len(sizes) - 1, moment.copy()
    # A moment far out on an overhang twists all of it.
    moment[first], moment[last] = np.maximum.accumulate(moment[first]), np.maximum.accumulate(moment[last][::-1])[::-1]
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    peak = np.zeros(len(sizes))
    np.maximum.at(peak, bay, moment)
    filled = np.bincount(bay, moment * np.diff(edges), len(sizes)) / np.maximum(peak, 1.0)
    peaked = filled <= _PARABOLA * sizes
    sizes[[0, -1]] = 2 * filled[[0, -1]]
    clear = np.where(other_edge_held, np.minimum(sizes, 2 * filled)[bay], sizes[bay])
    return rules.lateral_length(clear, peaked[bay].astype(float))


def under_end_moments(x: Array, hogging: Array, sagging: Array, holds: list[float], length: float) -> Array:
    """The length under a uniform moment that tips as readily as each span does under its greatest hogging one.

    It is the quarter-point formula of Wong and Driver (2010), on the larger of the two moments. Overhangs get infinity.
    """
    bay, sizes = bays(x, holds, length)
    size, lengths = np.maximum(hogging, sagging), np.full(len(sizes), np.inf)
    for number, start in enumerate(holds[:-1], 1):
        if peak := hogging[bay == number].max(initial=0.0):
            quarters = np.interp(start + sizes[number] * np.array([0.25, 0.5, 0.75]), x, size)
            uniform = np.sqrt(size[bay == number].max() ** 2 + quarters**2 @ [4, 7, 4]) / 4
            lengths[number] = sizes[number] * max(uniform / peak, _TRIANGLE)
    return lengths[bay]


def partly_compressed(lengths: Array, x: Array, compression: Array) -> Array:
    """Shorter where only a stretch is compressed, as between a heel and its wall.

    By energy, a force does at most twice the work of its mean over a pinned length. Four times also covers overhangs.
    """
    total = float((compression[1:] + compression[:-1]) @ np.diff(x)) / 2
    return np.minimum(lengths, np.sqrt(4 * lengths * total / np.maximum(compression, 1e-9))) if total else lengths
