"""Where a load on a wall or a slab comes down: on timber, or on its own path to the ground."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.arrivals import NONE, Arrivals
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.links import Landing
from bimjoint.loads.structure.slices import Slices, slices_of
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.spanning import LONGEST_OVERHANG_M, Shares, Spanning
from bimjoint.loads.structure.surroundings import BUILD_UP_M, GAP_M, Environs, Touch

_DECK_REACH_M = 0.7
"""A deck takes a load this far to the nearest joist."""
_BOARDS_M = 0.0603
_LONGEST_DROP_M = 1.0
_ALOFT_M = 1.003
"""A wall whose foot is this far above the building's lowest point does not stand on the ground."""
_IN_SPAN_M = 0.503
_THROUGH_FLOOR_M = (0.0909, 0.2, 0.3, 0.4, 0.5)
"""How far above a wall's foot the joists that pass through it are looked for."""
_SURE, _UNMARKED, _NOT_BEARING = range(3)


@dataclass(frozen=True, eq=False)
class SlabCarriers:
    spanning: Spanning
    lines_m: Array
    member: Indices
    """For each line; -1 where it is a solid."""
    stations_m: Array
    solids: list[Solid | None]


class Descent:
    def __init__(self, layout: Layout, environs: Environs, minor: Mask, deckless: set[int]) -> None:
        """`deckless` members are said to carry no floor or roof."""
        self._layout, self._environs = layout, environs
        self._beams = ~minor & ~layout.upright
        self._under: dict[Solid, list[Touch]] = defaultdict(list)
        for touch in environs.touches:
            on_beam = touch.how == "carries" and self._beams[touch.member] and touch.member not in deckless
            # The head of a brace comes close to a slab, but does not run along it.
            along = (touch.last_m - touch.first_m) * layout.run[touch.member] > 0.25 or not layout.inclined[
                touch.member
            ]
            if on_beam and along and touch.solid.form == "slab" and not touch.solid.foundation:
                self._under[touch.solid].append(touch)
        self._slices: dict[Solid, Slices] = {}
        self._walls: dict[Solid, Arrivals] = {}
        self._slabs: dict[Solid, SlabCarriers | None] = {}
        self._open: set[Solid] = set()
        self._ground_m = min([layout.bottom_m.min(), *(solid.low_m[2] for solid in environs.solids)])

    def can_hold(self, touch: Touch) -> bool:
        """Not if the solid comes down there on the member itself, or on timber that is no lower."""
        layout, member = self._layout, touch.member
        point = layout.at(member, np.array([(touch.first_m + touch.last_m) / 2]))
        point[:, 2] -= layout.half_height_m[member]
        arrivals = self.through(touch.solid, point)
        tops = layout.at(arrivals.member, arrivals.station_m)[:, 2] + layout.half_height_m[arrivals.member]
        return not ((tops > point[0, 2] + GAP_M) | (arrivals.member == member)).any()

    def on_deck(self, points_m: Array, member: int) -> Arrivals:
        """Of loads on boards that lie just over the beams or, above a beam or between two, on a whole floor."""
        layout = self._layout
        boards, floor = (self._on_beams(points_m, drop, member)[0] for drop in (_BOARDS_M, BUILD_UP_M))
        beside = np.hypot(*(points_m[floor.point] - layout.at(floor.member, floor.station_m))[:, :2].T)
        within = (np.bincount(floor.point)[floor.point] > 1) | (beside < layout.width_m[floor.member] / 2 + _BOARDS_M)
        return Arrivals.joined([boards, floor.where(within & ~np.isin(floor.point, boards.point))])

    def just_over_beams(self, points_m: Array, member: int) -> bool:
        return bool(len(self._on_beams(points_m, _BOARDS_M, member)[0].point))

    def under_support(self, solid: Solid | None, points_m: Array, member: int) -> list[list[Landing]]:
        arrivals = self.through(solid, points_m) if solid else self.on_deck(points_m, member)
        landings: list[list[Landing]] = [[] for _ in points_m]
        for point, *landing in zip(*(column.tolist() for column in vars(arrivals).values()), strict=True):
            if landing[0] != member:
                landings[point].append(Landing(*landing))
        return landings

    def through(self, solid: Solid, points_m: Array) -> Arrivals:
        """Of loads that stand on a solid at these points."""
        if solid.foundation or solid in self._open or not self.over_timber(solid) or not len(points_m):
            return NONE
        if solid.form == "wall":
            feet = self.slices(solid).feet_m
            if not len(self.of_wall(solid).point):
                return NONE
            point, nearest, share = _nearest(points_m, feet)
            return self.of_wall(solid).picked(nearest, point, share)
        if solid.form != "slab" or not (carriers := self.carriers(solid)):
            return NONE
        # A point load is not patterned with the slab, so it takes the mean of the ways that the slab may span.
        options = carriers.spanning.options(points_m[:, :2], np.ones(len(points_m)))[0]
        arrivals = Arrivals.joined([self.onto_carriers(solid, shares) for shares in options])
        return Arrivals(arrivals.point, arrivals.member, arrivals.station_m, arrivals.share / len(options))

    def over_timber(self, solid: Solid) -> bool:
        """Whether any beam is low enough to carry it."""
        return bool((self._layout.bottom_m[self._beams] < solid.high_m[2] - GAP_M).any())

    def onto_carriers(self, slab: Solid, shares: Shares) -> Arrivals:
        carriers = self.carriers(slab)
        assert carriers
        member = carriers.member[shares.line]
        first, last = carriers.stations_m[shares.line].T
        timber = member >= 0
        station = first + shares.along * (last - first)
        parts = [Arrivals(shares.point[timber], member[timber], station[timber], shares.share[timber])]
        self._open.add(slab)
        for line in np.unique(shares.line[~timber]).tolist():
            rows, solid, (start, end) = shares.line == line, carriers.solids[line], carriers.lines_m[line]
            assert solid
            places = start + shares.along[rows, None] * (end - start)
            below = self.through(solid, np.column_stack([places, np.full(len(places), solid.high_m[2])]))
            parts.append(below.picked(np.arange(len(places)), shares.point[rows], shares.share[rows]))
        self._open.remove(slab)
        return Arrivals.joined(parts)

    def of_wall(self, wall: Solid) -> Arrivals:
        """For each of its slices. One with nothing under it, as over a door, is carried by the nearest that has."""
        if wall not in self._walls:
            feet = self.slices(wall).feet_m
            arrivals, held = self.beneath(wall, feet)
            if not held.any() and len(feet):
                arrivals, held = self.beneath(wall, feet, _LONGEST_DROP_M)
            if len(arrivals.point):
                kept = np.flatnonzero(held)
                own, nearest, share = _nearest(feet, feet[kept])
                arrivals = arrivals.picked(kept[nearest], own, share)
            self._walls[wall] = arrivals
        return self._walls[wall]

    def beneath(self, solid: Solid, feet_m: Array, drop_m: float = BUILD_UP_M) -> tuple[Arrivals, Mask]:
        """Where loads at the foot of a solid come down, and which of them have anything under them."""
        if not len(feet_m):
            return NONE, np.zeros(0, dtype=bool)
        on_beams, touching = self._on_beams(feet_m, drop_m)
        near_beam = np.isin(np.arange(len(feet_m)), on_beams.point)
        # A light wall that stands on a plate or a beam loads it whatever else is there.
        settled = touching & (not solid.massive)
        direct, parts, reach_m = settled.copy(), [], max(drop_m, _THROUGH_FLOOR_M[-1])
        found = self._environs.index.touching(feet_m.min(axis=0) - [0, 0, reach_m], feet_m.max(axis=0) + GAP_M)
        bases = [self._environs.solids[i] for i in found.tolist()]
        self._open.add(solid)
        for base in sorted(bases, key=lambda base: (base.form == "slab", not base.massive, -base.high_m[2])):
            if base in self._open or base.form == "stair" or (base.form == "bar" and not base.massive):
                continue
            low, high = base.heights(feet_m)
            on_it = ~settled & (low < feet_m[:, 2] - 0.005) & (high > feet_m[:, 2] - np.where(near_beam, GAP_M, drop_m))
            if solid.form == base.form == "wall" and solid.massive and base.massive and not base.holds_nothing:
                # Masonry is built up between the joists of a floor, whereas a plate runs all along it.
                through_floor = (low < feet_m[:, 2] - 0.005) & (high > feet_m[:, 2] - _THROUGH_FLOOR_M[-1])
                on_it |= ~settled & through_floor & ~self._interrupted(solid, feet_m, on_beams, high)
            if base in self._under or (base.holds_nothing and not base.massive):
                on_it &= ~near_beam
            rows = np.flatnonzero(on_it)
            parts.append(self.through(base, feet_m[rows]).picked(np.arange(len(rows)), rows, np.ones(len(rows))))
            settled |= on_it
        self._open.remove(solid)
        rows = np.flatnonzero(direct | (near_beam & ~settled))
        parts.append(on_beams.picked(rows, rows, np.ones(len(rows))))
        held = settled | near_beam
        if solid.form == "wall" and len(rows := np.flatnonzero(~held & (feet_m[:, 2] > self._ground_m + _ALOFT_M))):
            sunk = self._around_beams(feet_m[rows])
            parts.append(Arrivals(rows[sunk.point], sunk.member, sunk.station_m, sunk.share))
            held[rows[sunk.point]] = True
        return Arrivals.joined(parts), held

    def _interrupted(self, wall: Solid, feet_m: Array, on_beams: Arrivals, base_m: Array) -> Mask:
        """Whether a beam runs along under each foot, or spans across there clear of the top of the wall beneath."""
        layout, across, member = self._layout, self.slices(wall).across_m, on_beams.member
        on_axis, half = layout.at(member, on_beams.station_m), np.linalg.norm(across)
        beside = np.hypot(*(feet_m[on_beams.point] - on_axis)[:, :2].T)
        in_span = np.minimum(on_beams.station_m, layout.length_m[member] - on_beams.station_m) > _IN_SPAN_M
        clear = in_span & (on_axis[:, 2] - layout.half_height_m[member] > base_m[on_beams.point] + 0.005)
        along = abs(layout.axis[member] @ across) <= 0.3 * half
        under = np.where(along, beside < half + layout.width_m[member] / 2, clear)
        return np.isin(np.arange(len(feet_m)), on_beams.point[under])

    def _around_beams(self, feet_m: Array) -> Arrivals:
        """Of a wall that is drawn down through its floor, to the joists' underside or the ceiling. Their ends may
        rest in it instead."""
        found = NONE
        for rise in _THROUGH_FLOOR_M:
            sunk = self._on_beams(feet_m + np.array([0, 0, rise]), 0.0)[0]
            in_span = np.minimum(sunk.station_m, self._layout.length_m[sunk.member] - sunk.station_m) > _IN_SPAN_M
            found = Arrivals.joined(
                [found, sunk.where(np.isin(sunk.point, np.setdiff1d(sunk.point[in_span], found.point)))]
            )
        return found

    def _on_beams(self, feet: Array, drop_m: float, own_foot: int | None = None) -> tuple[Arrivals, Mask]:
        """On the beam under each foot or, through the deck, on the joists either side; and whether it touches."""
        layout = self._layout
        at, member, distance = layout.near(feet, max(_DECK_REACH_M, drop_m))
        station = layout.station(member, feet[at])
        offset = feet[at] - layout.at(member, station)
        clear = offset[:, 2] - layout.half_height_m[member]
        keep = self._beams[member] & (clear < drop_m) & (clear > -2 * layout.half_height_m[member] + GAP_M)
        if own_foot is not None:
            keep &= (member != own_foot) & (clear > -0.005)
        keep &= (station > -0.2) & (station < layout.length_m[member] + 0.2)
        at, member, distance, station, offset = (column[keep] for column in (at, member, distance, station, offset))
        station = station.clip(0, layout.length_m[member])
        # Ties, as between a joist's end and its flush girder, go to the member whose axis is nearer.
        order = np.lexsort((np.hypot(*offset[:, :2].T).round(4), distance.round(3), at))
        at, member, distance, station, offset = (column[order] for column in (at, member, distance, station, offset))
        points, first = np.unique(at, return_index=True)
        own = first[np.searchsorted(points, at)]
        beside = np.hypot(*offset[:, :2].T)
        opposite = (offset[:, :2] * offset[own, :2]).sum(axis=1) < -0.9 * beside * beside[own]
        opposite &= (abs(offset[:, 2] - offset[own, 2]) < 0.15) & ((distance[own] > 0.005) | (distance <= 0.005))
        second = np.flatnonzero(opposite)[np.unique(at[opposite], return_index=True)[1]]
        far = beside[own[second]] / (beside[own[second]] + beside[second])
        share = np.ones(len(at))
        share[second], share[own[second]] = far, 1 - far
        rows = np.concatenate([first, second])
        touching = np.isin(np.arange(len(feet)), points[distance[first] < GAP_M])
        return Arrivals(at[rows], member[rows], station[rows], share[rows]), touching

    def slices(self, solid: Solid) -> Slices:
        if solid not in self._slices:
            self._slices[solid] = slices_of(solid)
        return self._slices[solid]

    def carriers(self, slab: Solid) -> SlabCarriers | None:
        """The top layer of timber under a slab, and the walls and beams that reach up to it."""
        if slab not in self._slabs:
            base = self._slab_beneath(slab)
            found = base and self.carriers(base)
            self._slabs[slab] = found or (self._on_lines(slab, self._solids_under(slab)) if base else self._own(slab))
        return self._slabs[slab]

    def lies_on_timber(self, slab: Solid) -> bool:
        return slab in self._under

    def clear_over_timber_m(self, slab: Solid) -> float:
        return max(0.0, min((touch.gap_m for touch in self._under.get(slab, [])), default=0.0))

    def depth_over_timber_m(self, slab: Solid) -> float:
        """A slab's height, less what is drawn around its joists."""
        sunk = [-touch.gap_m for touch in self._under.get(slab, [])]
        return max(0.0, 2 * slab.volume_m3 / slab.plumbline_area_m2 - max(0.0, float(np.median(sunk or [0.0]))))

    def _slab_beneath(self, slab: Solid) -> Solid | None:
        """The one that a screed or a finish lies on, with no timber between them."""
        points = _underside(slab)
        gaps = [touch.gap_m for touch in self._under.get(slab, [])]
        for i in self._environs.index.touching(slab.low_m - BUILD_UP_M, slab.high_m)[::-1].tolist():
            base = self._environs.solids[i]
            no_ceiling = base in self._under or base.massive or base.thickness_m > slab.thickness_m
            if base.form == "slab" and base.low_m[2] < slab.low_m[2] - 0.005 and len(points) and no_ceiling:
                clear = points[:, 2] - base.heights(points)[1]
                if (abs(clear) < min([BUILD_UP_M, *gaps])).mean() > 0.9:
                    return base
        return None

    def _own(self, slab: Solid) -> SlabCarriers | None:
        """A slab that would fall without them rests on walls that are not known to bear, and so on what they do."""
        carriers, points = self._on_lines(slab, self._solids_under(slab)), _underside(slab)[:, :2]
        overhang_m = LONGEST_OVERHANG_M / (1 if slab in self._under else 2)
        for doubt in (_UNMARKED, _NOT_BEARING):
            if not len(points) or (carriers and carriers.spanning.reaches(points, overhang_m).mean() > 0.95):
                break
            more = self._solids_under(slab, doubt)
            added = {solid for solid, _, _ in more} - set(carriers.solids if carriers else ()) - self._open
            self._open.add(slab)
            loads_timber = any(solid.form == "wall" and len(self.of_wall(solid).point) for solid in added)
            self._open.discard(slab)
            # On the ground they are relied on only where that relieves no beam.
            if loads_timber or slab not in self._under:
                carriers = self._on_lines(slab, more)
        return carriers

    def _on_lines(self, slab: Solid, others: list[tuple[Solid, Array, float]]) -> SlabCarriers | None:
        layout, touches = self._layout, self._under.get(slab, [])
        members = np.array([touch.member for touch in touches], dtype=np.int64)
        stations = np.array([(touch.first_m, touch.last_m) for touch in touches]).reshape(-1, 2)
        # A slab is sampled coarsely, and may reach a little further along each member than it was found.
        stations = (stations + np.array([-0.15, 0.15])).clip(0, layout.length_m[members, None])
        lines = np.concatenate([layout.at(members[:, None], stations)[..., :2], *(part for _, part, _ in others)])
        solids = [*(None for _ in touches), *(solid for solid, part, _ in others for _ in part)]
        gaps = [*(touch.gap_m for touch in touches), *(gap for _, part, gap in others for _ in part)]
        more = len(solids) - len(touches)
        members, stations = np.append(members, [-1] * more).astype(np.int64), np.pad(stations, ((0, more), (0, 0)))
        top = _top_layer(lines, np.array(gaps))
        carriers = (lines[top], members[top], stations[top], [solids[i] for i in top])
        return SlabCarriers(Spanning(lines[top]), *carriers) if len(top) else None

    def _solids_under(self, slab: Solid, doubt: int = _SURE) -> list[tuple[Solid, Array, float]]:
        """Those that reach up to it, of which no more than this is in doubt."""
        found = []
        for i in self._environs.index.touching(slab.low_m - BUILD_UP_M, slab.high_m + GAP_M).tolist():
            solid = self._environs.solids[i]
            idle = solid.holds_nothing and (doubt < _NOT_BEARING or solid.form != "wall" or solid.is_skin)
            if solid.form in ("slab", "stair") or idle or not len((slices := self.slices(solid)).feet_m):
                continue
            sides = [slab.heights(slices.heads_m + way * slices.across_m * 1.2)[0] for way in (0, 1, -1)]
            underside = np.fmin.reduce(sides)
            reaches = (slices.heads_m[:, 2] > underside - BUILD_UP_M) & (slices.feet_m[:, 2] < underside - GAP_M)
            outer = np.logical_or(
                *np.isnan([slab.heights(slices.heads_m + way * slices.across_m)[0] for way in (5, -5)])
            )
            element = solid.element
            taken = solid.massive or element.load_bearing or element.external or (doubt and solid.form == "wall")
            if reaches.any() and (taken or outer[reaches].all()):
                found.append(
                    (solid, slices.lines_m, max(0.0, float((underside - slices.heads_m[:, 2])[reaches].min())))
                )
        return found


def _underside(slab: Solid) -> Array:
    """Points spread evenly under a slab, on a grid that turns with it."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(slab.vertices_m[:, :2])))
    if len(corners) < 4:
        return np.empty((0, 3))
    shares = (np.indices((15, 15)).reshape(2, -1).T + 0.5) / 15
    points = np.column_stack([corners[0] + shares @ (corners[[1, 3]] - corners[0]), np.zeros(len(shares))])
    points[:, 2] = slab.heights(points)[0]
    return points[np.isfinite(points[:, 2])]


def _top_layer(lines: Array, gaps_m: Array) -> Indices:
    """The lines that are not mostly under a layer of others, as a girder or a wall is under its joists."""
    points = lines[:, :1] + np.linspace(0.1, 0.9, 9)[:, None] * (lines[:, 1:] - lines[:, :1])
    tree = shapely.STRtree(shapely.linestrings(lines)) if len(lines) else None
    if tree is None:
        return np.empty(0, dtype=np.int64)
    point, other = tree.query(shapely.points(points.reshape(-1, 2)), predicate="dwithin", distance=0.7003)
    runs = (lines[:, 1] - lines[:, 0]) / np.maximum(np.hypot(*(lines[:, 1] - lines[:, 0]).T), 1e-9)[:, None]
    across = abs((runs[point // 9] * runs[other]).sum(axis=1)) < 0.6
    under = np.unique(point[across & (gaps_m[other] < gaps_m[point // 9] - GAP_M)])
    return np.flatnonzero(np.bincount(under // 9, minlength=len(lines)) < 7)


def _nearest(points: Array, feet: Array) -> tuple[Indices, Indices, Array]:
    """Each point with the feet that are nearest to it on plan, and their shares of it."""
    tree = shapely.STRtree(shapely.points(feet[:, :2]))
    places = shapely.points(points[:, :2])
    least = tree.query_nearest(places, all_matches=False, return_distance=True)[1]
    point, foot = tree.query(places, predicate="dwithin", distance=least + 1e-3)
    return point, foot, 1 / np.bincount(point)[point]
