"""How far a floor or a roof that the model does not show reaches towards a wall or a beam beside its timber."""

from dataclasses import dataclass

import numpy as np
import shapely

from bimjoint.loads.loading.panels import CLOSE_M, STEP_M, Panels, Plan
from bimjoint.loads.loading.slabs import SlabFace, in_slab
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.spanning import LONGEST_SPAN_M
from bimjoint.loads.structure.surroundings import BUILD_UP_M, GAP_M

_PARALLEL = np.cos(np.radians(25))
_JOISTS_M = 0.903
"""Joists that are closer than this need nothing between them."""
_RAYS = np.array([0.21, 0.5, 0.79])


@dataclass(frozen=True)
class OpenBay:
    """A gap that is too wide to be loaded unasked."""

    member: int
    width_m: float
    area_m2: float
    solid: Solid


def stop_at_steel(plan: Plan, panels: Panels, solids: list[Solid], descent: Descent) -> None:
    """Narrow the panels of a wide bay to half-way to a beam of steel or concrete that runs along it, flush on top."""
    bays = np.flatnonzero((panels.owner != panels.other) & ~panels.on_purlins & (panels.span > _JOISTS_M))
    for beam in (s for s in solids if s.form == "bar" and s.massive and not s.holds_nothing) if len(bays) else ():
        if not (slices := descent.slices(beam)).breadth_m or len(slices.heads_m) < 3:
            continue
        u, v = plan.local(panels.owner[bays, None], slices.lines_m[0])
        own_u, own_v = plan.local(panels.owner[bays, None], panels.outline[bays])
        away = v.mean(axis=1) * np.sign(own_v[:, 2:].sum(axis=1))
        between = (np.ptp(v, axis=1) < 0.05) & (away > _JOISTS_M / 3) & (away < panels.span[bays] - _JOISTS_M / 3)
        all_along = (u.min(axis=1) < own_u[:, 0] + _JOISTS_M / 3) & (u.max(axis=1) > own_u[:, 1] - _JOISTS_M / 3)
        heads = slices.heads_m[[1, -2]]
        flush = (abs(panels.height(bays[:, None], heads[:, :2]) - heads[:, 2]) < STEP_M).all(axis=1)
        for i in np.flatnonzero(between & all_along & flush):
            axis, outer = panels.outline[bays[i], [1, 0]], panels.outline[bays[i], 2:]
            share = away[i] / 2 / np.maximum(abs(own_v[i, 2:]), away[i] / 2)
            panels.outline[bays[i], 2:] = axis + share[:, None] * (outer - axis)


def reach_to_walls(
    plan: Plan, panels: Panels, solids: list[Solid], faces: list[SlabFace], descent: Descent
) -> dict[int, OpenBay]:
    """Widen edge panels half-way across a narrow gap, and return the wide gaps by panel. A slab settles both."""
    walls = [s for s in solids if (s.form == "wall" or (s.form == "bar" and s.massive)) and not s.holds_nothing]
    lines = [(solid, line) for solid in walls for line in descent.slices(solid).lines_m]
    edges = np.flatnonzero((panels.owner == panels.other) & ~panels.on_purlins)
    layout = plan.layout
    # The edge of a floor that lies on joists is at their ends, and not beside their girder.
    girders = [i for i, above in enumerate(layout.carried) if sum(not layout.upright[other] for other in above) > 2]
    edges = edges[(panels.span[edges] <= CLOSE_M) | ~np.isin(panels.owner[edges], girders)]
    if not lines or not len(edges):
        return {}
    for face in faces:
        edges = edges[~in_slab(face, shapely.polygons(panels.outline[edges]), panels.plane[edges])]
    start, run = np.array([line[0] for _, line in lines]), np.array([line[1] - line[0] for _, line in lines])
    low, high = np.array([(solid.low_m[2], solid.high_m[2]) for solid, _ in lines]).T
    bays, decks = {}, shapely.STRtree(shapely.polygons(panels.outline))
    for panel in edges.tolist():
        member, (first, last, _, outer) = int(panels.owner[panel]), panels.outline[panel]
        along, width = plan.along[member], float(np.linalg.norm(outer - first))
        away, points = (outer - first) / width, first + _RAYS[:, None] * (last - first)
        level = (points @ panels.plane[panel, :2] + panels.plane[panel, 2])[:, None]
        parallel = abs(run @ along) > _PARALLEL * np.hypot(*run.T)
        share = ((points @ along)[:, None] - start @ along) / np.where(parallel, run @ along, np.nan)
        gap = start @ away + share * (run @ away) - (points @ away)[:, None]
        reaches = (low < level - GAP_M) & (high > level - 2 * layout.half_height_m[member] - BUILD_UP_M)
        gap = np.where(reaches & (share > 0) & (share < 1) & (gap > -width), gap, np.inf)
        ray = np.argsort(gap.min(axis=1))[1]
        across = float(gap[ray].min())
        bridged = max(CLOSE_M, float(panels.span[panel]))
        if 2 * width < across <= bridged:
            panels.outline[panel, 2:] = np.array([last, first]) + away * across / 2
        elif bridged < across <= LONGEST_SPAN_M:
            inside = (points + _RAYS[:, None, None] * across * away).reshape(-1, 2)
            point, other = decks.query(shapely.points(inside), predicate="dwithin", distance=1e-3)
            step = panels.height(other, inside[point]) - panels.height(np.full(len(point), panel), inside[point])
            if len(np.unique(point[abs(step) < BUILD_UP_M])) == len(inside):
                continue  # joists that run the other way carry that floor
            area = across * float(np.linalg.norm(last - first))
            bays[panel] = OpenBay(member, across, area, lines[gap[ray].argmin()][0])
    return bays
