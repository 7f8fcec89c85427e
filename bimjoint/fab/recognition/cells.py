"""Growing a convex cut from a point in the air, until the member's own faces stop it."""

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.geometry.space import Array, Indices

MAX_PLANES = 140
_MARGIN_MM = 2 * TOLERANCE_MM


def grow_cell(seed: Array, corners: Array, plane_of: Indices, planes: Array, rank: Indices) -> list[int] | None:
    """The planes that bound a convex region of air around the seed; None if there is no simple one.

    While a triangle reaches into the region, one of them faces the seed. The nearest of the lowest `rank` gives the
    next plane. Planes that turn out to hold back no wood are dropped.
    """
    facing = planes[:, :3] @ seed > planes[:, 3]
    chosen: list[int] = []
    inside, owners = corners, plane_of
    while len(inside):
        candidates = np.flatnonzero(facing[owners])
        if not len(candidates) or len(chosen) == MAX_PLANES:
            return None
        ranks = rank[owners[candidates]]
        candidates = candidates[ranks == ranks.min()]
        nearest = candidates[_distances(seed, inside[candidates], planes[owners[candidates]]).argmin()]
        chosen.append(int(owners[nearest]))
        others = owners != chosen[-1]
        inside, owners = _clip(inside[others], owners[others], planes[chosen[-1]])
    for plane in chosen[::-1]:
        rest = [other for other in chosen if other != plane]
        if rest and _is_clear(corners, plane_of, planes, rest):
            chosen = rest
    return chosen


def _is_clear(corners: Array, plane_of: Indices, planes: Array, bounds: list[int]) -> bool:
    heights = corners @ planes[bounds, :3].T - planes[bounds, 3]
    near = (heights.max(axis=1) > _MARGIN_MM).all(axis=1) & ~np.isin(plane_of, bounds)
    if (heights[near].mean(axis=1) > _MARGIN_MM).all(axis=1).any():
        return False
    inside, owners = corners[near], plane_of[near]
    for plane in bounds:
        inside, owners = _clip(inside, owners, planes[plane])
    return not len(inside)


def _clip(corners: Array, owners: Indices, plane: Array) -> tuple[Array, Indices]:
    """The parts of the triangles that are clearly in front of the plane."""
    heights = corners @ plane[:3] - plane[3] - _MARGIN_MM
    counts = (heights > 0).sum(axis=1)
    whole, crossed = counts == 3, np.flatnonzero((counts == 1) | (counts == 2))
    if not len(crossed):
        return corners[whole], owners[whole]
    tip_only = counts[crossed] == 1
    # Turn each triangle so that the corner which is alone on its side comes first.
    alone = ((heights[crossed] > 0) == tip_only[:, None]).argmax(axis=1)
    turned = crossed[:, None], (alone[:, None] + np.arange(3)) % 3
    (a, b, c), (ha, hb, hc) = corners[turned].transpose(1, 0, 2), heights[turned].T[:, :, None]
    ab, ac = a + (b - a) * ha / (ha - hb), a + (c - a) * ha / (ha - hc)
    pieces = [((a, ab, ac), tip_only), ((ab, b, c), ~tip_only), ((ab, c, ac), ~tip_only)]
    return (
        np.concatenate([corners[whole], *(np.stack(points, axis=1)[kept] for points, kept in pieces)]),
        np.concatenate([owners[whole], *(owners[crossed][kept] for _, kept in pieces)]),
    )


def _distances(point: Array, corners: Array, planes: Array) -> Array:
    edges, offsets = corners[:, [1, 2, 0]] - corners, point - corners
    along = ((offsets * edges).sum(axis=2) / np.maximum((edges * edges).sum(axis=2), 1e-30)).clip(0, 1)
    to_edges = np.linalg.norm(offsets - along[:, :, None] * edges, axis=2).min(axis=1)
    above = ((np.cross(edges, offsets) * planes[:, None, :3]).sum(axis=2) > 0).all(axis=1)
    return np.where(above, planes[:, :3] @ point - planes[:, 3], to_edges)
