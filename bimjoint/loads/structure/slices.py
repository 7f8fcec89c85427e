"""A wall or a bar as upright slices, each with a foot and a head."""

from dataclasses import dataclass

import numpy as np
import shapely

from bimjoint.geometry.space import Array
from bimjoint.loads.structure.solids import Solid

_SLICE_M = 0.1
_STRAIGHT_M = 0.8


@dataclass(frozen=True, eq=False)
class Slices:
    feet_m: Array
    heads_m: Array
    plan_m2: float
    """Of each slice."""
    lines_m: Array
    """(n, 2, 2): its centre line or, if it is not straight, its outline."""
    across_m: Array
    """From its centre line to a face."""
    breadth_m: float = 0.0
    """Zero if it is not straight."""


def slices_of(solid: Solid) -> Slices:
    """Windows are not deducted."""
    hull = shapely.oriented_envelope(shapely.multipoints(solid.vertices_m[:, :2]))
    if hull.geom_type != "Polygon":
        return Slices(np.empty((0, 3)), np.empty((0, 3)), 0.0, np.empty((0, 2, 2)), np.zeros(3))
    corners = shapely.get_coordinates(hull)
    across, along = sorted((corners[1] - corners[0], corners[3] - corners[0]), key=lambda side: side @ side)
    length, breadth = float(np.linalg.norm(along)), float(np.linalg.norm(across))
    # A curved or L-shaped wall fills little of its rectangle, so it is sampled all over.
    straight = breadth < _STRAIGHT_M
    counts = np.ceil(np.array([length / _SLICE_M, 1] if straight else [length / 0.08, breadth / 0.08]) - 0.013)
    counts = counts.astype(int).clip(1)
    u, v = ((grid.ravel() + 0.5) / count for grid, count in zip(np.indices(tuple(counts)), counts, strict=True))
    heads = np.column_stack([corners[0] + np.outer(u, along) + np.outer(v, across), np.zeros(len(u))])
    feet = heads.copy()
    feet[:, 2], heads[:, 2] = solid.plumbline.heights(heads)
    hit = heads[:, 2] > feet[:, 2]
    lines = corners[0] + across / 2 + np.array([[0 * along, along]])
    if not straight:
        plan = shapely.union_all(shapely.polygons(solid.plumbline.corners_m[:, :, :2]), grid_size=1e-4)
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(plan.simplify(0.02)))]
        lines = np.concatenate([np.empty((0, 2, 2)), *(np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings)])
    half = np.append(across / breadth * max(breadth / 2, 0.06), 0.0) if straight else np.zeros(3)
    return Slices(feet[hit], heads[hit], length * breadth / len(u), lines, half, breadth * straight)
