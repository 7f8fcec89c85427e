"""What each member is for, from its size, its place and what the model says of it."""

import re
from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import Indices
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import HEADROOM_M, ONE_PLACE_M, Layout
from bimjoint.loads.structure.supports import stands, timber_holds
from bimjoint.loads.structure.surroundings import GAP_M, Touch

_BATTEN_M, _BOARD_M = 0.062, 0.031
_INSERT_M = 1.0
_RAILING = re.compile(r"railing|hand ?rail|guard ?rail|balust|geländer|garde.corps", re.IGNORECASE)
_GIRT_DEPTH_M = 0.21
_FITTING_PIECES = 12


@dataclass(frozen=True, eq=False)
class Roles:
    minor: Mask
    """Timber that passes on its own load and holds no part of the frame: battens, wedges, keys, railings."""
    battens: Mask
    """The minor timber that may carry a deck."""
    girts: Mask
    """Rails in a wall, which carry no floor."""
    fittings: Mask
    """Small, flat frames that stand alone, as those of windows and doors do."""


def find_roles(layout: Layout, touches: list[Touch]) -> Roles:
    grounded = {touch.member for touch in touches if touch.how == "bears on" and touch.gap_m <= GAP_M}
    members = layout.members
    thin, wide = np.minimum(layout.width_m, layout.depth_m), np.maximum(layout.width_m, layout.depth_m)
    lying_flat = layout.half_height_m * layout.run < _BOARD_M / 2
    slight = (wide <= _BATTEN_M) | ((thin <= _BOARD_M) & lying_flat & ~layout.upright)
    idle = np.array([member.load_bearing is False for member in members])
    # Some exporters write LoadBearing = false on everything that nobody has marked.
    idle &= idle.mean() < 0.5
    fitting = np.array([bool(member.part_of or _RAILING.search(member.name)) for member in members])
    inserts = _inserts(layout)
    minor = slight | idle | fitting | inserts
    # A packer or a slim stud passes the frame's load on, and is then a part of it.
    waiting = slight & ~(idle | fitting | inserts)
    while len(passing := [i for i in np.flatnonzero(waiting).tolist() if _passes_load(layout, i, minor, grounded)]):
        minor[passing] = waiting[passing] = False
    # Whatever it is marked as, a member bears load if the frame would fall without it.
    waiting = idle & ~(slight | fitting | inserts)
    while len(needed := _needed(layout, waiting, minor, touches)):
        minor[needed] = waiting[needed] = False
    return Roles(minor, minor & ~fitting & ~inserts, _girts(layout, minor), _small_frames(layout))


def _needed(layout: Layout, waiting: Mask, minor: Mask, touches: list[Touch]) -> list[int]:
    """Those waiting that carry a member of the frame which does not stand on its other carriers."""
    if not waiting.any():
        return []
    stations = [[at for at, _ in places] for places in timber_holds(layout, minor)]
    for touch in (touch for touch in touches if touch.how != "carries" and not touch.solid.holds_nothing):
        stations[touch.member] += [touch.first_m, touch.last_m]
    return [
        member
        for member in np.flatnonzero(waiting).tolist()
        if any(not (minor[other] or stands(layout, other, stations[other])) for other in layout.carried[member])
    ]


def _inserts(layout: Layout) -> Mask:
    """Short pieces that lie mostly inside stouter members: wedges, keys, splines and pegs."""
    short = np.flatnonzero(layout.length_m < _INSERT_M)
    shares = np.linspace(0.05, 0.95, 10)
    own = np.repeat(short, len(shares))
    point, other, _ = layout.near(layout.at(own, np.outer(layout.length_m[short], shares).ravel()), 0.002)
    section = layout.width_m * layout.depth_m
    inside = np.unique(point[section[other] > 1.5 * section[own[point]]])
    count = np.bincount(own[inside], minlength=len(section))
    slim = np.minimum(layout.width_m, layout.depth_m) < 0.045
    return (count >= 7) | (slim & (count >= 3) & (layout.length_m < 0.5))


def _small_frames(layout: Layout) -> Mask:
    group = layout.groups(np.ones(len(layout.members), dtype=bool))
    small = np.zeros(len(group), dtype=bool)
    for members in (np.flatnonzero(group == g) for g in np.flatnonzero(np.bincount(group) <= _FITTING_PIECES)):
        ends = np.concatenate([layout.start_m[members], layout.end_m[members]])[:, :2]
        flat = np.linalg.eigvalsh(np.cov(ends.T))[0] < 0.1**2
        sizes = np.maximum(layout.length_m[members] / 3, layout.width_m[members] * layout.depth_m[members] / 0.012)
        small[members] = flat and sizes.max() < 1 and layout.upright[members].any()
    return small


def _passes_load(layout: Layout, member: int, minor: Mask, grounded: set[int]) -> bool:
    above = [other for other in layout.carried[member] if not minor[other]]
    held = layout.upright[member] or member in grounded or layout.carriers[member] - layout.carried[member]
    return bool(above and held)


def _girts(layout: Layout, minor: Mask) -> Mask:
    """Slight level members between posts, under more of the same wall, with no room for a storey above or below."""
    level = ~layout.upright & ~layout.inclined & ~minor
    depth = 2 * layout.half_height_m
    breadth = layout.width_m * layout.depth_m / np.maximum(depth, 1e-9)
    slight = level & (depth < _GIRT_DEPTH_M) & ((depth < 1.59 * breadth) | (breadth < 0.076))
    candidates = [
        i
        for i in np.flatnonzero(slight).tolist()
        if sum(layout.upright[other] or _in_line(layout, i, other) for other in layout.neighbours[i]) > 1
        and not any(_lies_on(layout, other, i) for other in layout.carried[i] if not minor[other])
    ]
    own, other = layout.over(np.array(candidates, dtype=np.int64), 0.15)
    own, other = _in_one_wall(layout, own[~layout.upright[other]], other[~layout.upright[other]])
    rise = layout.top_m[other] - layout.top_m[own]
    rise = np.where(layout.inclined[other] & (rise > 0), np.inf, rise)
    girts = np.zeros(len(level), dtype=bool)
    girts[own[(abs(rise) > ONE_PLACE_M) & (abs(rise) < HEADROOM_M)]] = True
    for i in candidates:
        posts = [other for other in layout.neighbours[i] if layout.upright[other]]
        # Near the ground it may as well be the beam of a raised floor, unless it is too slight for that.
        girts[i] |= layout.top_m[i] - layout.bottom_m[posts].min(initial=np.inf) < HEADROOM_M and depth[i] < 0.145
    return girts & np.isin(np.arange(len(level)), own[rise > ONE_PLACE_M])


def _in_line(layout: Layout, a: int, b: int) -> bool:
    return bool(abs(layout.axis[a] @ layout.axis[b]) > 0.99 and abs(layout.top_m[a] - layout.top_m[b]) < 0.02)


def _lies_on(layout: Layout, member: int, beam: int) -> bool:
    """A joist or a rafter, as against a stud or another rail of the same wall."""
    at = layout.station(beam, (layout.start_m[member] + layout.end_m[member]) / 2)
    in_span = ONE_PLACE_M < at < layout.length_m[beam] - ONE_PLACE_M
    return bool(in_span and not layout.upright[member] and abs(layout.axis[member] @ layout.axis[beam]) < 0.9)


def _in_one_wall(layout: Layout, own: Indices, other: Indices) -> tuple[Indices, Indices]:
    along = layout.axis[own, :2] / layout.run[own, None]
    parallel = abs((along * layout.axis[other, :2]).sum(axis=1)) > 0.99 * layout.run[other]
    ends = np.sort(
        [((end[other] - layout.start_m[own])[:, :2] * along).sum(1) for end in (layout.start_m, layout.end_m)], 0
    )
    shared = np.minimum(ends[1], layout.length_m[own]) - np.maximum(ends[0], 0)
    keep = parallel & (shared > 0.3 * layout.length_m[own])
    return own[keep], other[keep]
