"""What rests on the timber besides floors and roofs: walls, stairs, and bars of other materials."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import UPRIGHT_RISE
from bimjoint.loads.loading.strips import ALWAYS, SURFACES, Strips
from bimjoint.loads.structure.arrivals import Arrivals
from bimjoint.loads.structure.bars import GRAVITY_M_PER_S2
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import Layout, counted, listed
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.surroundings import GAP_M, Environs

_HEAVY_KN_PER_M3 = {"concrete": 25.0, "masonry": 20.0}
_BOARD_KN_PER_M3 = 10.0
"""Of a light element whose density is not known: that of gypsum fibreboard, about."""
_CUT_BACK_M = 0.0703
"""A steel beam may be drawn this far short of what it hangs on."""
_SEAT_M = np.arange(0.0103, 0.5, 0.0497)
"""Where a beam's seat is looked for, from its end."""
_FRAMED_M = 0.07
"""A light wall that is thicker than this has a frame and a lining on each face."""


@dataclass
class Burdens:
    weights: list[Arrivals] = field(default_factory=list)
    """Dead loads, whose shares are in kN."""
    stairs: list[tuple[Solid, Strips]] = field(default_factory=list)
    walled: set[int] = field(default_factory=set)
    """Members under a wall that is more than a lining."""
    unknown: dict[int, str] = field(default_factory=dict)
    """Members that carry something whose load is not known, and what that is."""
    assumptions: list[str] = field(default_factory=list)


def unit_weight_kN_per_m3(solid: Solid) -> float | None:
    if density := solid.element.density_kg_m3:
        return density * GRAVITY_M_PER_S2 / 1000
    return _HEAVY_KN_PER_M3.get(solid.element.substance)


def find_burdens(layout: Layout, environs: Environs, descent: Descent, light_wall_kPa: float) -> Burdens:
    burdens = Burdens()
    for touch in environs.touches:
        solid, member = touch.solid, touch.member
        post = layout.upright[member]
        if touch.how != "carries" or solid.foundation:
            continue
        # A beam that ends against steel, rather than under it, is carried by it.
        on_top = touch.gap_m > -GAP_M or not touch.at_end
        if solid.form == "bar" and (post or (on_top and solid.high_m[2] > layout.top_m[member] + GAP_M)):
            _add_bar(burdens, solid, member, (touch.first_m + touch.last_m) / 2)
        elif post and not layout.carried[member] and solid.form != "stair":
            if touch.gap_m > GAP_M and (solid.is_skin or descent.carriers(solid)):
                continue
            burdens.unknown[member] = solid.label
    _add_hanging_bars(burdens, layout, environs)
    _add_standing_bars(burdens, environs, descent)
    _add_walls(burdens, environs.solids, descent, light_wall_kPa)
    for stair in (solid for solid in environs.solids if solid.form == "stair" and descent.over_timber(solid)):
        _add_stair(burdens, stair, descent)
    return burdens


def _add_bar(burdens: Burdens, solid: Solid, member: int, station_m: float) -> None:
    """A beam or a column may carry anything. A trim or a fitting has only its weight, which is put here in full."""
    element = solid.element
    structural = element.load_bearing or (element.load_bearing is None and solid.thickness_m > 0.03)
    if solid.massive or structural:
        burdens.unknown[member] = min(solid.label, burdens.unknown.get(member, solid.label))
    else:
        kN = solid.volume_m3 * (unit_weight_kN_per_m3(solid) or _BOARD_KN_PER_M3)
        burdens.weights.append(
            Arrivals(np.zeros(1, np.int64), np.array([member]), np.array([station_m]), np.array([kN]))
        )


def _add_hanging_bars(burdens: Burdens, layout: Layout, environs: Environs) -> None:
    """Beams and columns of other materials that end on timber, and on nothing stronger."""
    solids = environs.solids
    bars = [s for s in solids if s.form == "bar" and (s.massive or s.element.load_bearing or s.thickness_m > 0.03)]
    ends = [(bar, end) for bar in bars for end in _bearing_ends(bar)]
    if not ends:
        return
    points = np.array([end for _, end in ends])
    point, member, _ = layout.near(points, _CUT_BACK_M)
    station = layout.station(member, points[point])
    within = layout.upright[member] | (np.minimum(station, layout.length_m[member] - station) > 0.2)
    for at, timber, station_m in zip(*(column[within].tolist() for column in (point, member, station)), strict=True):
        bar, end = ends[at]
        around = (solids[i] for i in environs.index.touching(end - _CUT_BACK_M, end + _CUT_BACK_M).tolist())
        if not any(other is not bar and other.massive and other.form != "slab" for other in around):
            _add_bar(burdens, bar, timber, station_m)


def _add_standing_bars(burdens: Burdens, environs: Environs, descent: Descent) -> None:
    """Columns that stand on a timber floor's layers, and beams that lie on walls which come down on timber."""
    for bar in environs.solids:
        element = bar.element
        framing = element.ifc_class.startswith(("IfcColumn", "IfcBeam")) and element.load_bearing is not False
        stout = bar.thickness_m > 0.03 and (framing or element.substance in _HEAVY_KN_PER_M3)
        if not (bar.form == "bar" and (stout or (framing and bar.massive)) and descent.over_timber(bar)):
            continue
        ends = np.array(_bearing_ends(bar))
        if len(ends) == 1:
            arrivals = [descent.beneath(bar, np.array([[*ends[0, :2], bar.low_m[2]]]))[0]]
        else:
            arrivals = list(_down_walls(bar, ends, environs, descent))
        for member in Arrivals.joined(arrivals).member.tolist():
            burdens.unknown[member] = min(bar.label, burdens.unknown.get(member, bar.label))


def _down_walls(beam: Solid, ends: Array, environs: Environs, descent: Descent) -> Iterator[Arrivals]:
    """From the walls that one end lies on or in. A lintel or a ring beam adds nothing to what its wall has."""
    inwards = (ends[::-1] - ends) / max(float(np.linalg.norm(ends[1] - ends[0])), 1e-9)
    points = (ends[:, None] + _SEAT_M[:, None] * inwards[:, None]).reshape(-1, 3)
    undersides = beam.heights(points)[0]
    for wall in (environs.solids[i] for i in environs.index.touching(beam.low_m - GAP_M, beam.high_m).tolist()):
        if wall.form == "wall" and (wall.may_hold or not wall.holds_nothing):
            low, high = wall.heights(points)
            seated = (low < undersides - GAP_M) & (high > undersides - GAP_M)
            if seated.reshape(2, -1).any(axis=1).sum() == 1:
                yield descent.through(wall, points[seated])


def _bearing_ends(solid: Solid) -> list[Array]:
    """The middles of a bar's two ends; of a column's foot alone."""
    offsets = solid.vertices_m - solid.vertices_m.mean(axis=0)
    axis = np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    along = offsets @ axis
    ends = [np.unique(solid.vertices_m[abs(along - extreme) < 0.05], axis=0) for extreme in (along.min(), along.max())]
    middles = sorted((end.mean(axis=0) for end in ends), key=lambda point: point[2])
    return middles[:1] if abs(axis[2]) > UPRIGHT_RISE else middles


def _add_walls(burdens: Burdens, solids: list[Solid], descent: Descent, light_wall_kPa: float) -> None:
    names, total = [], 0.0
    for wall in (solid for solid in solids if solid.form == "wall" and descent.over_timber(solid)):
        if not len((arrivals := descent.of_wall(wall)).point):
            continue
        slices, unit_weight = descent.slices(wall), unit_weight_kN_per_m3(wall)
        thickness = slices.breadth_m or wall.thickness_m
        if not wall.massive:
            least = light_wall_kPa / thickness if thickness > _FRAMED_M else 0.0
            unit_weight = max(least, unit_weight or min(_BOARD_KN_PER_M3, light_wall_kPa / max(thickness, 1e-3)))
        volumes = (slices.heads_m - slices.feet_m)[:, 2] * slices.plan_m2
        burdens.weights.append(arrivals.merged(volumes * (unit_weight or _HEAVY_KN_PER_M3["concrete"])))
        burdens.walled.update(arrivals.member.tolist() if thickness > _FRAMED_M else ())
        names.append(wall.element.name or wall.element.guid)
        total += burdens.weights[-1].share.sum()
    if names:
        burdens.assumptions.append(
            f"The weight of {counted(len(names), 'wall')} on timber ({listed(sorted(names))}) is added to the dead "
            f"load: {total:.1f} kN. Where no density is known, concrete weighs 25 kN/m³, masonry 20 and a lining 10; "
            f"a framed wall weighs at least {light_wall_kPa:g} kN/m²."
        )


def _add_stair(burdens: Burdens, stair: Solid, descent: Descent) -> None:
    """Half of a flight comes down at its foot, and half at its head."""
    vertices = stair.vertices_m
    plan = shapely.convex_hull(shapely.multipoints(vertices[:, :2]))
    ends = []
    for level in (stair.low_m[2], stair.high_m[2]):
        edge = shapely.oriented_envelope(shapely.multipoints(vertices[abs(vertices[:, 2] - level) < 0.05, :2]))
        corners = np.unique(shapely.get_coordinates(edge), axis=0)
        ends.append(np.column_stack([0.6 * corners + 0.4 * corners.mean(axis=0), np.full(len(corners), level)]))
    shares = np.concatenate([np.full(len(end), 0.5 / len(end)) for end in ends])
    arrivals = descent.beneath(stair, np.concatenate(ends))[0].merged(shares)
    if count := len(arrivals.member):
        stations, areas = (np.column_stack([c, c]) for c in (arrivals.station_m, arrivals.share * plan.area))
        floor, always = np.full(count, SURFACES.index("floor")), np.full(count, ALWAYS)
        burdens.stairs.append((stair, Strips(arrivals.member, stations, areas, np.zeros((count, 2)), floor, always)))
        if stair.massive:
            kN = stair.volume_m3 * (unit_weight_kN_per_m3(stair) or _HEAVY_KN_PER_M3["concrete"])
            burdens.weights.append(Arrivals(arrivals.point, arrivals.member, arrivals.station_m, arrivals.share * kN))
        burdens.assumptions.append(f"The {stair.label} carries the floor loads, half at its foot and half at its head.")


def timber_stairs(layout: Layout) -> Strips:
    """The plan of each flight or landing, shared between its stringers or its beams."""
    parts = np.array([member.part_of.startswith(("IfcStair", "IfcRamp")) for member in layout.members])
    middles = (layout.start_m + layout.end_m) / 2
    # Treads are shallower than these, and risers thinner.
    beams = layout.inclined | (~layout.upright & (layout.width_m > 0.0345))
    member, widths = np.flatnonzero(parts & beams & (layout.depth_m > 0.12)), []
    for i in member.tolist():
        offsets = abs((middles[member] - middles[i]) @ layout.axes[i].T)
        beside = (offsets[:, [0, 2]] < 0.2).all(axis=1) & (offsets[:, 1] < 2.5)
        flight = member[beside & (abs(layout.axis[member] @ layout.axis[i]) > 0.99)]
        across = (middles[flight] - middles[i]) @ layout.axes[i, 1]
        halves = [min(side[side > 1e-3], default=layout.width_m[i]) / 2 for side in (across, -across)]
        # With one stringer or none to go by, a flight is taken to be a metre wide. A thick riser is no landing.
        alone = 1.0 / len(flight) if layout.inclined[i] or layout.width_m[i] > 0.0595 else 0.0
        widths.append((sum(halves) if np.ptp(across) > 0.3 else alone) * layout.run[i])
    floor, always = np.full(len(member), SURFACES.index("floor")), np.full(len(member), ALWAYS)
    stations = np.outer(layout.length_m[member], [0, 1])
    return Strips(member, stations, np.outer(widths, [1, 1]), np.zeros((len(member), 2)), floor, always)
