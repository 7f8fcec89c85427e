"""Where the timber's cut bodies touch the solids around them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.space import Array, Indices
from bimjoint.geometry.tolerances import steady
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.solids import Plumbline, Solid
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Building, Element, End, Member

GAP_M = 0.0303
"""The widest gap that still counts as contact."""
PACKER_M = 0.1503
"""A sill may lie this far above its foundation, on packers that are not modelled."""
SHOE_M = 0.3003
"""A post's foot may stand this far above its base, on a shoe that is not modelled."""
BUILD_UP_M = 0.3003
"""A slab or a wall may lie this far above the timber that carries it, on layers that are not modelled."""
_ROOF_BUILD_UP_M = 0.7003
"""Upright, of the insulation and battens under a pitched roof that is drawn as its skin alone."""
_CHECKED_M = 0.35
"""A touch this near to a support on the same solid is a part of it."""
_BEDDED_M = 0.0103  # a wider gap under an end is no bed of mortar or felt
_END_M = 0.2
_STEP_M = 0.0497
_OFF_AXIS = 0.2463
"""Neither is round, so that no sample falls on a face, where rounding would decide whether it is inside."""
How = Literal["bears on", "meets", "carries"]


@dataclass(frozen=True, eq=False)
class Touch:
    """A stretch of a member, from one station to another, that touches a solid."""

    member: int
    solid: Solid
    how: How
    first_m: float
    last_m: float
    at_end: bool
    gap_m: float = 0.0


class Environs:
    def __init__(self, layout: Layout, structure: list[Element]) -> None:
        self._layout = layout
        self._bodies: dict[int, Plumbline] = {}
        middle = (layout.start_m + layout.end_m).mean(axis=0) / 2

        def place(solid: Solid) -> tuple[object, ...]:
            away = float(np.linalg.norm(solid.vertices_m.mean(axis=0) - middle))
            figures = (solid.low_m[2], solid.high_m[2], solid.area_m2, away)
            return *(steady(1000 * figure) for figure in figures), solid.element.name, solid.element.guid

        solids = (Solid(element, layout) for element in structure if len(element.mesh.triangles))
        self.solids = sorted(solids, key=place)
        self.index = BoxIndex.around(solid.vertices_m for solid in self.solids)
        self.touches: list[Touch] = []
        for solid in self.solids:
            margin = 2 * GAP_M + layout.width_m.max() / 2
            near = np.sort(
                layout.plan_index.query(shapely.box(*(solid.low_m[:2] - margin), *(solid.high_m[:2] + margin)))
            )
            low, high = solid.low_m[2] - _ROOF_BUILD_UP_M, solid.high_m[2] + SHOE_M
            near = near[(layout.bottom_m[near] < high) & (layout.top_m[near] > low)]
            posts = layout.upright[near]
            if posts.any():
                self.touches += self._at_posts(solid, near[posts])
            if not posts.all():
                self.touches += self._under_and_around(solid, near[~posts])

    def along_walls(self, member: int) -> Iterator[Touch]:
        """Where a level member's side runs along a wall, as a ledger's does."""
        layout = self._layout
        stations = np.linspace(0.0103, layout.length_m[member] - 0.0103, int(layout.length_m[member] / _STEP_M) + 2)
        axis, side = layout.at(member, stations), layout.axes[member, 1] * (layout.width_m[member] / 2 + GAP_M)
        reach = layout.width_m[member] + GAP_M
        for solid in (self.solids[i] for i in self.index.touching(axis.min(axis=0) - reach, axis.max(axis=0) + reach)):
            if solid.form == "wall":
                low, high = np.stack([solid.heights(axis + way * side) for way in (1, -1)], axis=1)
                hits = stations[((low < axis[:, 2]) & (high > axis[:, 2])).any(axis=0)]
                if len(hits) > len(stations) / 2:
                    yield Touch(member, solid, "meets", float(hits[0]), float(hits[-1]), False)

    def _at_posts(self, solid: Solid, posts: Indices) -> Iterator[Touch]:
        layout = self._layout
        foot_at = np.where(layout.backwards[posts], layout.length_m[posts], 0.0)
        head_at = layout.length_m[posts] - foot_at
        foot, head = layout.at(posts, foot_at), layout.at(posts, head_at)
        low, high = self._heights_across(solid, posts, foot)
        # A light wall around a post is its cladding.
        under = (
            (low < foot[:, 2] - 0.005) & (high > foot[:, 2] - SHOE_M) & (solid.massive | (high < foot[:, 2] + SHOE_M))
        )
        for i in np.flatnonzero(under):
            yield Touch(int(posts[i]), solid, "bears on", foot_at[i], foot_at[i], True, foot[i, 2] - high[i])
        low, high = self._heights_across(solid, posts, head)
        gaps, reach = low - head[:, 2], BUILD_UP_M if solid.form == "slab" else GAP_M
        for i in np.flatnonzero((high > head[:, 2] + 0.005) & (gaps < reach) & (gaps > -0.5)):
            yield Touch(int(posts[i]), solid, "carries", head_at[i], head_at[i], True, max(float(gaps[i]), 0.0))

    def _under_and_around(self, solid: Solid, beams: Indices) -> list[Touch]:
        touches = list(self._at_beams(solid, beams, BUILD_UP_M if solid.form == "slab" else 2 * GAP_M))
        if solid.form != "slab" or any(touch.how == "carries" for touch in touches) or not solid.pitched:
            return touches
        gaps = [touch.gap_m for touch in self._at_beams(solid, beams, _ROOF_BUILD_UP_M) if touch.how == "carries"]
        return list(self._at_beams(solid, beams, min(gaps) + 2 * GAP_M)) if gaps else touches

    def _at_beams(self, solid: Solid, beams: Indices, above: float) -> Iterator[Touch]:
        """The solid rests on those that are less than `above` under it."""
        layout = self._layout
        member, station, points = self._samples(solid, beams)
        half = layout.half_height_m[member]
        bottom, top = points[:, 2] - half, points[:, 2] + half
        low, high = self._heights_across(solid, member, points - np.outer(half, [0, 0, 1]))
        beyond = (station < 0) | (station > layout.length_m[member])
        below = PACKER_M if solid.foundation or (solid.form == "slab" and solid.massive) else GAP_M
        if solid.form == "wall" and solid.massive and solid.high_m[2] < layout.bottom_m.min() + GAP_M:
            below = PACKER_M  # a foundation wall
        self._cut_back(
            member, points, bottom, top, np.isin(member, member[(high > bottom - below) & (low < top + above)])
        )
        # Just beyond its body, a member is as deep as at its end.
        beyond |= np.isnan(bottom)
        bottom[beyond] = top[beyond] = np.nan
        next_to = (np.diff(member) == 0) & (np.diff(station) < 3.5 * _STEP_M)
        for ours, theirs in ((slice(1, None), slice(-1)), (slice(-1), slice(1, None))):
            edge = next_to & beyond[ours] & ~beyond[theirs]
            bottom[ours][edge], top[ours][edge] = bottom[theirs][edge], top[theirs][edge]

        under = (low < bottom - 0.005) & (high > bottom - below)
        beside = beyond & (low < top - 0.02) & (high > bottom + 0.02)
        if solid.form == "slab" and not solid.massive:
            # A light floor or roof that is drawn around its joists does not hold them up.
            under &= high < bottom + GAP_M
            beside[:] = False
        over = ~under & ~beyond & (high > top - GAP_M) & (low < top + above)
        gaps: dict[How, Array] = {"bears on": bottom - high, "meets": np.zeros(len(low)), "carries": low - top}
        for how, touching in zip(gaps, (under & ~beyond, beside, over), strict=True):
            hits = np.flatnonzero(touching)
            apart = gaps[how][hits] > GAP_M
            breaks = np.flatnonzero((np.diff(hits) > 1) | (np.diff(member[hits]) != 0) | np.diff(apart)) + 1
            for run in np.split(hits, breaks) if len(hits) else ():
                i, gap = int(member[run[0]]), float(gaps[how][run].min())
                length = float(layout.length_m[i])
                first, last = (min(max(float(at), 0.0), length) for at in station[run[[0, -1]]])
                if gap <= GAP_M or how == "carries" or not layout.inclined[i]:
                    yield Touch(i, solid, how, first, last, how == "meets" or min(first, length - last) < _END_M, gap)

    def _heights_across(self, solid: Solid, member: Indices, points: Array) -> tuple[Array, Array]:
        """On the member's axis or, where that misses, under either side of it."""
        layout = self._layout
        low, high = solid.heights(points)
        missed = np.flatnonzero(np.isnan(low))
        if len(missed) and not (solid.holds_nothing and solid.form == "wall"):
            on = member[missed]
            side = layout.axes[on, 1] * (_OFF_AXIS * layout.width_m[on])[:, None]
            ahead = layout.axes[on, 2] * (_OFF_AXIS * layout.depth_m[on] * layout.upright[on])[:, None]
            corners = [side + ahead, -side - ahead, *([side - ahead, ahead - side] if ahead.any() else [])]
            lows, highs = solid.heights((points[missed] + np.array(corners)).reshape(-1, 3))
            low[missed], high[missed] = (
                np.fmin.reduce(lows.reshape(-1, len(on))),
                np.fmax.reduce(highs.reshape(-1, len(on))),
            )
        return low, high

    def _cut_back(self, member: Indices, points: Array, bottom: Array, top: Array, wanted: Mask) -> None:
        """Put the body's own bottom and top in place of the blank's."""
        layout = self._layout
        for i in np.unique(member[wanted]).tolist():
            timber = layout.members[i]
            if layout.inclined[i] or len(timber.mesh.triangles) > 12:
                if i not in self._bodies:
                    corners = layout.metres(timber.frame.to_project(timber.mesh.vertices))[timber.mesh.triangles]
                    self._bodies[i] = Plumbline(corners)
                rows = np.flatnonzero(wanted & (member == i))
                # Off the axis too, where a slot or a mortise may run.
                side = layout.axis[i][[1, 0, 2]] * [1, -1, 0] * 0.4 * layout.width_m[i] / layout.run[i]
                low, high = self._bodies[i].heights(np.concatenate([points[rows] + way * side for way in (-1, 0, 1)]))
                bottom[rows], top[rows] = np.fmin.reduce(low.reshape(3, -1)), np.fmax.reduce(high.reshape(3, -1))

    def _samples(self, solid: Solid, beams: Indices) -> tuple[Indices, Array, Array]:
        """Points along the beams' axes, and just beyond their ends, that are over or under the solid's bounds."""
        layout = self._layout
        step = 3 * _STEP_M if solid.form == "slab" else _STEP_M
        steps = np.ceil(layout.length_m[beams] / step - 1e-4).astype(int).clip(1)
        which = np.repeat(np.arange(len(beams)), steps + 3)
        rank = np.arange(len(which)) - np.searchsorted(which, which) - 1
        member, length = beams[which], layout.length_m[beams[which]]
        station = np.clip(rank / steps[which] * length, 0.0103, length - 0.0103)
        station = np.where(rank < 0, -GAP_M, np.where(rank > steps[which], length + GAP_M, station))
        points = layout.at(member, station)
        margin = step + layout.width_m[member, None] / 2
        inside = ((points[:, :2] > solid.low_m[:2] - margin) & (points[:, :2] < solid.high_m[:2] + margin)).all(axis=1)
        return member[inside], station[inside], points[inside]


def touches_by_key(members: list[Member], structure: list[Element]) -> dict[str, list[Touch]]:
    found: dict[str, list[Touch]] = defaultdict(list)
    for touch in Environs(Layout(members), structure).touches if members and structure else []:
        found[members[touch.member].key].append(touch)
    return found


def borne_ends(members: list[Member], structure: list[Element]) -> set[tuple[str, End]]:
    """The ends that lie on masonry, concrete, steel, or a wall or slab that is marked as load-bearing."""
    touches, ends = touches_by_key(members, structure), set[tuple[str, End]]()
    for member in members:
        for touch in touches[member.key]:
            solid = touch.solid
            holds = not solid.holds_nothing and (solid.massive or solid.element.load_bearing)
            if touch.how == "bears on" and touch.gap_m <= _BEDDED_M and holds:
                away: dict[End, float] = {"start": touch.first_m, "end": member.length_mm / 1000 - touch.last_m}
                ends |= {(member.key, end) for end, distance in away.items() if distance < _END_M}
    return ends


def held_ends(building: Building) -> Iterator[tuple[Member, Element, Array]]:
    """The elements that may be supports at the members' ends, as far as is known without an analysis, and where."""
    touches = touches_by_key(building.members, building.structure)
    for member in building.members:
        for touch in touches[member.key]:
            if touch.at_end and touch.how != "carries" and not touch.solid.holds_nothing:
                yield (
                    member,
                    touch.solid.element,
                    member.frame.origin + 500 * (touch.first_m + touch.last_m) * member.axis,
                )


def end_touches(building: Building) -> list[Touch]:
    if not building.members or not building.structure:
        return []
    return [t for t in Environs(Layout(building.members), building.structure).touches if t.at_end and t.gap_m <= GAP_M]


def foreign_contacts(
    building: Building, touches: list[Touch], supports: Iterable[SupportResult] = ()
) -> dict[str, list[str]]:
    """By member key, sentences that name the elements, other than timber members, of the building's `end_touches`.

    A member that ends only at `supports` with a verdict has no sentences.
    """
    if not touches:
        return {}
    found: dict[str, dict[str, None]] = defaultdict(dict)
    layout = Layout(building.members)
    bearing = {(t.member, t.solid) for t in touches if t.how == "bears on" and not t.solid.holds_nothing}
    decided: dict[tuple[str, str | None], list[Array]] = defaultdict(list)
    for support in (support for support in supports if support.status in ("pass", "fail")):
        decided[support.member_key, support.on].append(layout.metres(np.array(support.line_mm or [support.point_mm])))
    for touch in touches:
        key = building.members[touch.member].key
        places = (layout.station(touch.member, points) for points in decided[key, touch.solid.element.guid])
        if any(at.min() - _CHECKED_M < touch.last_m and touch.first_m < at.max() + _CHECKED_M for at in places):
            found.setdefault(key, {})
            continue
        if touch.how == "carries" and not layout.upright[touch.member]:
            continue
        how = "bears on" if (touch.member, touch.solid) in bearing else "carries" if touch.how == "carries" else "meets"
        sentence = f"It {how} the {touch.solid.label} ({touch.solid.element.guid}); that connection is not checked."
        found[key][sentence] = None
    return {key: list(sentences) for key, sentences in found.items()}
