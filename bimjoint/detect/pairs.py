"""Which members come near each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.model.building import Member

_BATCH = 50_000


class Pair(NamedTuple):
    first: int
    second: int
    gap_mm: float
    """Between the blanks, at least; negative where they overlap."""
    overlaps_mm: list[float]
    """How far the blanks overlap along the first member's x, y and z, then the second's."""


def near_pairs(members: Sequence[Member], within_mm: float) -> list[Pair]:
    if len(members) < 2:
        return []
    axes = np.array([member.frame.axes for member in members])
    halves = np.array([(member.length_mm, member.width_mm, member.depth_mm) for member in members]) / 2
    centres = np.array([member.frame.origin for member in members]) + axes[:, 0] * halves[:, :1]
    reach = np.einsum("nij,ni->nj", np.abs(axes), halves) + within_mm / 2
    first, second = touching_boxes(centres - reach, centres + reach, centres - reach, centres + reach)
    first, second = first[first < second], second[first < second]
    order = np.lexsort((second, first))
    pairs: list[Pair] = []
    for start in range(0, len(order), _BATCH):
        a, b = first[order[start : start + _BATCH]], second[order[start : start + _BATCH]]
        gaps = _gaps(centres[b] - centres[a], axes[a], halves[a], axes[b], halves[b])
        widest = gaps.max(axis=1)
        near = widest <= within_mm + 1e-3
        pairs += map(Pair, a[near].tolist(), b[near].tolist(), widest[near].tolist(), (-gaps[near, :6]).tolist())
    return pairs


def touching_boxes(low: Array, high: Array, other_low: Array, other_high: Array) -> tuple[Indices, Indices]:
    """Indices into the two sets of axis-aligned boxes, for each pair that overlaps."""
    tree = shapely.STRtree(shapely.box(other_low[:, 0], other_low[:, 1], other_high[:, 0], other_high[:, 1]))
    found = [np.empty((2, 0), dtype=np.int64)]
    # The tree is in plan, so storeys stack up in its answers; batches keep that from filling the memory.
    for start in range(0, len(low), 2000):
        rows = slice(start, start + 2000)
        a, b = tree.query(shapely.box(low[rows, 0], low[rows, 1], high[rows, 0], high[rows, 1]))
        a += start
        level = (low[a, 2] <= other_high[b, 2]) & (other_low[b, 2] <= high[a, 2])
        found.append(np.array([a[level], b[level]]))
    first, second = np.concatenate(found, axis=1)
    return first, second


def _gaps(offsets: Array, axes_a: Array, halves_a: Array, axes_b: Array, halves_b: Array) -> Array:
    """The gap between two boxes along each of their 15 separating axes."""
    crossed = np.cross(axes_a[:, :, None], axes_b[:, None, :]).reshape(-1, 9, 3)
    lengths = np.linalg.norm(crossed, axis=2, keepdims=True)
    crossed = np.where(lengths > 1e-3, crossed / np.maximum(lengths, 1e-3), axes_a[:, :1])
    tests = np.concatenate([axes_a, axes_b, crossed], axis=1)
    reach_a = np.abs(tests @ axes_a.transpose(0, 2, 1)) @ halves_a[:, :, None]
    reach_b = np.abs(tests @ axes_b.transpose(0, 2, 1)) @ halves_b[:, :, None]
    return (np.abs(tests @ offsets[:, :, None]) - reach_a - reach_b)[:, :, 0]
