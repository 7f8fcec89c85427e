"""What each piece of deck is, from what lies over it and what the model's slabs show."""

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.loading.panels import CLOSE_M, Panels
from bimjoint.loads.loading.slabs import SlabFace, in_slab
from bimjoint.loads.loading.strips import SURFACES, Pieces
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import HEADROOM_M, LEVEL, Layout
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.surroundings import BUILD_UP_M

_FLOOR, _ROOF, _EITHER, _CEILING = (SURFACES.index(name) for name in ("floor", "roof", "either", "ceiling"))
_OVER_M = 0.1003
_TRIMMER_M = 0.1503
"""How far into a hole the axis of a joist at its edge may lie."""


def find_surfaces(
    layout: Layout, panels: Panels, pieces: Array, index: shapely.STRtree, kept: Mask, faces: list[SlabFace]
) -> Indices:
    """For each panel, into SURFACES. `pieces` is what is left of each."""
    near, far = panels.outline[:, [0, 3]].mean(axis=1), panels.outline[:, [1, 2]].mean(axis=1)
    left = (near + far) / 2
    left[kept] = shapely.get_coordinates(shapely.centroid(pieces[kept]))
    points = np.concatenate([left, *(near + share * (far - near) for share in (0.15, 0.85))])
    point, over = index.query(shapely.points(points), predicate="dwithin", distance=1e-4)
    above = panels.height(over, points[point]) - panels.height(point % max(len(kept), 1), points[point])
    covered = np.isin(np.arange(len(points)), point[above > _OVER_M]).reshape(3, -1)
    pitched = np.hypot(*panels.plane[:, :2].T) > LEVEL
    # The level piece across a ridge, or on top of a wall plate, belongs to the roof.
    plates = np.array([any(layout.inclined[other] for other in others) for others in layout.carried])
    purlins = panels.owner[panels.on_purlins & kept]
    ridge = np.isin(panels.owner, purlins) & np.isin(panels.other, purlins)
    ridge |= plates[panels.owner] & (panels.owner == panels.other) & (panels.span > CLOSE_M)
    roof = (pitched | ridge) & ~covered.all(axis=0)
    surface = np.where(roof, _ROOF, np.where(~pitched & covered.all(axis=0), _FLOOR, _EITHER))
    surface[_ceilings(layout, panels, pieces, index, kept & roof & pitched, ~pitched & ~roof, faces)] = _CEILING
    return surface


def _ceilings(
    layout: Layout,
    panels: Panels,
    pieces: Array,
    index: shapely.STRtree,
    roof: Mask,
    level: Mask,
    faces: list[SlabFace],
) -> Indices:
    """Level panels with no slab on them, among the webs of trusses or under a roof that is too low to stand in.

    Joists under a low roof may be a loft, unless they are collars or the model shows its floors as slabs.
    """
    floors = [face for face in faces if np.hypot(*face.plane[:2]) <= LEVEL]
    webbed, collar = np.array([_in_truss(layout, member) for member in range(len(layout.members))]).T[:, panels.owner]
    ties = np.flatnonzero(level & ((panels.span > CLOSE_M) | bool(floors) | webbed | collar))
    for face in floors:
        ties = ties[~in_slab(face, pieces[ties], panels.plane[ties])]
    tops = panels.height(np.arange(len(roof))[:, None], panels.outline).max(axis=1, initial=-np.inf)
    room, roofs = np.zeros((2, len(ties))), shapely.STRtree(np.where(roof, index.geometries, None))
    for highest, reach in zip(room, (0.003, CLOSE_M), strict=True):
        tie, over = roofs.query(pieces[ties], predicate="dwithin", distance=reach)
        np.maximum.at(highest, tie, tops[over] - tops[ties[tie]])
    return ties[(room[0] > _OVER_M) & ((room[1] < HEADROOM_M) | webbed[ties])]


def _in_truss(layout: Layout, member: int) -> tuple[bool, bool]:
    """Whether webs rise from the middle third or so of a member; and whether it hangs between rafters."""
    leaning = [other for other in layout.neighbours[member] if layout.inclined[other]]
    if len(leaning) < 2 or layout.inclined[member] or layout.upright[member]:
        return False, False
    feet = np.array([layout.at(other, layout.from_start(other, "start", "")) for other in leaning])
    rising = layout.top_m[leaning] > layout.top_m[member] + 0.5
    inside = abs(layout.station(member, feet) / layout.length_m[member] - 0.5) < 0.23
    in_line = abs(layout.axis[leaning, :2] @ layout.axis[member, :2]) > 0.99 * layout.run[leaning]
    passing = rising & in_line & (feet[:, 2] < layout.bottom_m[member] - 0.5)
    return bool((rising & inside & in_line & ~passing).sum() > 1), bool(passing.sum() > 1)


def as_modelled(layout: Layout, pieces: Pieces, wide: Mask, faces: list[SlabFace], solids: list[Solid]) -> Pieces:
    """Without the openings in slabs and the wells of stairs, and with what is under cover told from what is open."""
    outline = pieces.outline.copy()
    index = shapely.STRtree(pieces.outline)
    level = np.hypot(*pieces.plane[:, :2].T) <= LEVEL
    middles = shapely.get_coordinates(shapely.centroid(pieces.outline))
    heights = (pieces.plane[:, :2] * middles).sum(axis=1) + pieces.plane[:, 2]
    for face in (face for face in faces if np.hypot(*face.plane[:2]) <= LEVEL):
        rings = [ring for part in shapely.get_parts(face.outline) for ring in part.interiors]
        others = [other.outline for other in faces if other is not face and abs(other.plane[2] - face.plane[2]) < 0.5]
        opening = shapely.union_all(shapely.polygons(rings)).difference(shapely.union_all(others)) if rings else None
        if opening is not None and opening.area > 0.25:
            near = index.query(opening)
            near = near[level[near] & (abs(face.plane[2] - face.slab.thickness_m - heights[near]) < BUILD_UP_M)]
            # Nobody frames a hole with joists that run through it: its floor is only drawn as something else.
            joists = shapely.multilinestrings(layout.plan_lines[pieces.member[near[~wide[near]]]])
            holes = shapely.get_parts(opening)
            holes = holes[~shapely.intersects(shapely.buffer(holes, -_TRIMMER_M), joists)]
            outline[near] = shapely.difference(outline[near], shapely.union_all(holes))
    for stair in (solid for solid in solids if solid.form == "stair"):
        plan = shapely.convex_hull(shapely.multipoints(stair.vertices_m[:, :2]))
        near = index.query(plan)
        near = near[level[near] & wide[near] & (abs(stair.high_m[2] - heights[near]) < BUILD_UP_M)]
        outline[near] = shapely.difference(outline[near], plan)

    rows, surfaces, parts = list(range(len(outline))), pieces.surface.tolist(), list(outline)
    for i in np.flatnonzero(level & (pieces.surface == _EITHER)).tolist():
        over = index.query(pieces.outline[i])
        covers = [*pieces.outline[over[heights[over] > heights[i] + HEADROOM_M]]]
        covers += [face.outline for face in faces if face.height_m(middles[i]) > heights[i] + HEADROOM_M]
        if covers:
            cover = shapely.union_all(shapely.buffer(covers, 1e-5, join_style="mitre"))
            parts[i] = outline[i].difference(cover)
            rows, surfaces, parts = [*rows, i], [*surfaces, _FLOOR], [*parts, outline[i].intersection(cover)]
    areas, kept = np.array(parts, dtype=object), np.array(rows, dtype=np.int64)
    real = shapely.area(areas) > 1e-4
    kept, surface = kept[real], np.array(surfaces, dtype=np.int64)[real]
    return Pieces(
        areas[real], pieces.plane[kept], pieces.member[kept], pieces.direction[kept], surface, pieces.option[kept]
    )
