"""What the timber carries besides its decks: walls, and members of other materials."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import Layout, counted, listed
from bimjoint.loads.structure.surroundings import GAP, Solid, Surroundings

_WALL_KN_PER_M3 = {"concrete": 25.0, "masonry": 20.0}
_WALL_STEP = 0.2
_FLOOR_BUILD_UP = 0.3
"""A wall may stand this far above the joists, on their deck."""
_DECK_REACH = 0.7


@dataclass
class Burdens:
    weights: list[tuple[int, float, float]] = field(default_factory=list)
    """The member, the station and the dead load in kN."""
    unknown: dict[int, str] = field(default_factory=dict)
    """Members that carry something whose load is not known, and what that is."""
    carriers: dict[Solid, set[int]] = field(default_factory=lambda: defaultdict(set))
    """The members beneath each solid that rests on timber."""
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_burdens(layout: Layout, surroundings: Surroundings, light_wall_kPa: float) -> Burdens:
    burdens = Burdens()
    for contact in surroundings.contacts:
        solid, member = contact.solid, contact.member
        if contact.how != "carries" or solid.form in ("wall", "footing"):
            continue
        post = layout.upright[member]
        # A beam that ends against steel, rather than under it, is carried by it.
        if solid.form == "bar" and not post and (contact.at_end or not _stands_above(solid, member, layout)):
            continue
        burdens.carriers[solid].add(member)
        if solid.form == "bar" or (post and not layout.carried[member]):
            burdens.unknown[member] = solid.label
    _add_hanging_bars(burdens, layout, surroundings.solids)
    _add_walls(burdens, layout, surroundings.solids, light_wall_kPa)
    if heavy := [s.label for s in burdens.carriers if s.form == "slab" and s.massive]:
        burdens.warnings.append(
            f"The timber carries {counted(len(heavy), 'heavy slab')}, such as the {heavy[0]}. "
            "A slab's weight is not added: it must be in the dead load."
        )
    return burdens


def _stands_above(solid: Solid, member: int, layout: Layout) -> bool:
    return bool(solid.high[2] > layout.bottom_m[member] + 2 * layout.half_height_m[member] + GAP)


def _add_hanging_bars(burdens: Burdens, layout: Layout, solids: list[Solid]) -> None:
    """Beams and columns of other materials that end on timber, and on nothing stronger."""
    bounds = np.array([(solid.low - GAP, solid.high + GAP) for solid in solids]).reshape(-1, 2, 3)
    firm = np.array([solid.massive and solid.form != "slab" for solid in solids], dtype=bool)
    ends = [(i, end) for i, solid in enumerate(solids) if solid.form == "bar" for end in _bearing_ends(solid)]
    if not ends:
        return
    points = np.array([end for _, end in ends])
    point, member, _ = layout.near(points, GAP)
    station = layout.station(member, points[point])
    within = layout.upright[member] | (np.minimum(station, layout.length_m[member] - station) > 0.2)
    for at, timber in zip(point[within].tolist(), member[within].tolist(), strict=True):
        own, end = ends[at]
        others = firm & ((end > bounds[:, 0]) & (end < bounds[:, 1])).all(axis=1)
        others[own] = False
        if not others.any():
            burdens.unknown[timber] = solids[own].label
            burdens.carriers[solids[own]].add(timber)


def _bearing_ends(solid: Solid) -> list[Array]:
    """The middles of a bar's two ends; of a column's foot alone."""
    offsets = solid.vertices - solid.vertices.mean(axis=0)
    axis = np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    along = offsets @ axis
    ends = [solid.vertices[abs(along - extreme) < 0.05] for extreme in (along.min(), along.max())]
    middles = sorted(((end.min(axis=0) + end.max(axis=0)) / 2 for end in ends), key=lambda point: point[2])
    return middles[:1] if abs(axis[2]) > 0.94 else middles


def _add_walls(burdens: Burdens, layout: Layout, solids: list[Solid], light_wall_kPa: float) -> None:
    """Put each slice of a wall on the nearest beam beneath it, unless it stands on something firmer."""
    # Slabs that rest on timber are known by now, and are no base.
    bases = [s for s in solids if s.form != "bar" and s not in burdens.carriers and (s.massive or s.form == "wall")]
    index = shapely.STRtree([shapely.box(*base.low[:2], *base.high[:2]) for base in bases])
    walls, total = [], 0.0
    for wall in (solid for solid in solids if solid.form == "wall"):
        feet, weights = _slices(wall, light_wall_kPa)
        at, member, touching = _beams_under(layout, feet)
        if not len(at):
            continue
        grounded = np.zeros(len(feet), dtype=bool)
        for base in (bases[i] for i in index.query(shapely.box(*wall.low[:2], *wall.high[:2]))):
            if base is not wall and base.high[2] > wall.low[2] - _FLOOR_BUILD_UP:
                low, high = base.heights(feet)
                grounded |= (low < feet[:, 2] - GAP) & (high > feet[:, 2] - GAP)
        # A wall that stands on a plate or a beam loads it whatever else is there.
        loaded = ~grounded[at] | (touching & (not wall.massive))
        at, member = at[loaded], member[loaded]
        if len(at):
            station = np.clip(layout.station(member, feet[at]), 0, layout.length_m[member])
            burdens.weights += zip(member.tolist(), station.tolist(), weights[at].tolist(), strict=True)
            burdens.carriers[wall].update(member.tolist())
            walls.append(wall.element.name or wall.element.guid)
            total += weights[at].sum()
    if walls:
        burdens.assumptions.append(
            f"The weight of {counted(len(walls), 'wall')} on timber ({listed(walls)}) is added to the dead load: "
            f"{total:.1f} kN, at 25 kN/m³ for concrete, 20 kN/m³ for masonry and {light_wall_kPa:g} kN/m² for others."
        )


def _slices(wall: Solid, light_wall_kPa: float) -> tuple[Array, Array]:
    """The foot and the weight of each upright slice of a wall. Windows are not deducted."""
    hull = shapely.oriented_envelope(shapely.multipoints(wall.vertices[:, :2]))
    if hull.geom_type != "Polygon":
        return np.empty((0, 3)), np.empty(0)
    corners = shapely.get_coordinates(hull)
    across, along = sorted((corners[1] - corners[0], corners[3] - corners[0]), key=lambda side: side @ side)
    length, breadth = np.linalg.norm(along), np.linalg.norm(across)
    # A curved or L-shaped wall fills little of its rectangle, so it is sampled all over.
    straight = breadth < 0.8
    counts = np.ceil([length / _WALL_STEP, 1] if straight else [length / 0.08, breadth / 0.08]).astype(int)
    u, v = ((grid.ravel() + 0.5) / count for grid, count in zip(np.indices(tuple(counts)), counts, strict=True))
    feet = np.column_stack([corners[0] + np.outer(u, along) + np.outer(v, across), np.full(len(u), wall.high[2])])
    top = wall.heights(feet)[1]
    feet[:, 2] = wall.low[2]
    feet[:, 2] = wall.heights(feet)[0]
    hit = top > feet[:, 2]
    volumes = (top - feet[:, 2])[hit] * length * breadth / len(u)
    thickness = breadth if straight else 0.15
    return feet[hit], volumes * _WALL_KN_PER_M3.get(wall.element.substance, light_wall_kPa / max(thickness, 1e-3))


def _beams_under(layout: Layout, feet: Array) -> tuple[Indices, Indices, Mask]:
    """The feet that have a beam just beneath, the nearest such beam, and whether they touch."""
    at, member, distance = layout.near(feet, _DECK_REACH)
    station = layout.station(member, feet[at])
    clear = feet[at, 2] - layout.at(member, station)[:, 2] - layout.half_height_m[member]
    beneath = ~layout.upright[member] & (clear < _FLOOR_BUILD_UP) & (clear > -2 * layout.half_height_m[member] + GAP)
    beneath &= (station > -0.2) & (station < layout.length_m[member] + 0.2)
    at, first = np.unique(at[beneath], return_index=True)
    return at, member[beneath][first], (distance[beneath][first] < GAP) & (abs(clear[beneath][first]) < GAP)
