"""Which members come near each other."""

from collections.abc import Sequence

import numpy as np

from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import NOISE_MM
from bimjoint.measure.encounter import Pair
from bimjoint.model.building import Member

_BATCH = 50_000


def near_pairs(members: Sequence[Member], within_mm: float) -> list[Pair]:
    if len(members) < 2:
        return []
    axes = np.array([member.frame.axes for member in members])
    halves = np.array([(member.length_mm, member.width_mm, member.depth_mm) for member in members]) / 2
    centres = np.array([member.frame.origin for member in members]) + axes[:, 0] * halves[:, :1]
    reach = np.einsum("nij,ni->nj", np.abs(axes), halves) + within_mm / 2
    first, second = BoxIndex(centres - reach, centres + reach).pairs(centres - reach, centres + reach)
    first, second = first[first < second], second[first < second]
    pairs: list[Pair] = []
    for start in range(0, len(first), _BATCH):
        a, b = first[start : start + _BATCH], second[start : start + _BATCH]
        gaps = _gaps(centres[b] - centres[a], axes[a], halves[a], axes[b], halves[b])
        widest = gaps.max(axis=1)
        near = widest <= within_mm + 1e-3
        pairs += map(Pair, a[near].tolist(), b[near].tolist(), widest[near].tolist(), (-gaps[near, :6]).tolist())
    return pairs


def grazing(pair: Pair, clearance_mm: float) -> bool:
    """The blanks only meet edge to edge, as neighbours on a diagonal do."""
    thin = [overlap <= clearance_mm + NOISE_MM for overlap in pair.overlaps_mm]
    return sum(thin[:3]) >= 2 or sum(thin[3:]) >= 2


def _gaps(offsets: Array, axes_a: Array, halves_a: Array, axes_b: Array, halves_b: Array) -> Array:
    """The gap between two boxes along each of their 15 separating axes."""
    crossed = np.cross(axes_a[:, :, None], axes_b[:, None, :]).reshape(-1, 9, 3)
    lengths = np.linalg.norm(crossed, axis=2, keepdims=True)
    crossed = np.where(lengths > 1e-3, crossed / np.maximum(lengths, 1e-3), axes_a[:, :1])
    tests = np.concatenate([axes_a, axes_b, crossed], axis=1)
    reach_a = np.abs(tests @ axes_a.transpose(0, 2, 1)) @ halves_a[:, :, None]
    reach_b = np.abs(tests @ axes_b.transpose(0, 2, 1)) @ halves_b[:, :, None]
    return (np.abs(tests @ offsets[:, :, None]) - reach_a - reach_b)[:, :, 0]
