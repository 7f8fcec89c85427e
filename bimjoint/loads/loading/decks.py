"""Tributary areas: which member carries each piece of floor and roof."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.loading.panels import CLOSE_M, STEP_M, Panels, Plan, find_panels
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import LEVEL, Layout

Surface = Literal["floor", "roof", "either"]
SURFACES: tuple[Surface, ...] = ("floor", "roof", "either")
_ONE_DECK_M = 0.45
"""Layers of members that are closer than this, in m, are parts of one floor or roof."""
_HEADROOM_M = 1.8


@dataclass(frozen=True, eq=False)
class Strips:
    """Tributary widths that vary linearly between two stations. A member's strips add up; some may be negative."""

    member: Indices
    stations: Array
    widths: Array
    """Area on plan for each metre of the member."""
    stretch: Array
    """Sloping area over area on plan."""
    surface: Indices
    """Into SURFACES. A level deck under the open sky may be either a floor or a roof, and so may a covered slope."""

    @property
    def areas(self) -> Array:
        return self.widths.mean(axis=1) * np.diff(self.stations, axis=1)[:, 0]


@dataclass(frozen=True, eq=False)
class Decks:
    strips: Strips
    within: set[int]
    """Members that lie in or under a deck, whether or not they get a share of it."""
    widest_span: dict[int, float]
    """For members that carry a deck directly over more than joists' spacing."""


def find_decks(layout: Layout, usable: Mask, widths: dict[int, float], overhang: float | None) -> Decks:
    """Share the decks among the usable members. Those in `widths` get that width, whatever was measured."""
    plan = Plan(layout)
    panels = find_panels(plan, usable, overhang)
    outlines = shapely.polygons(panels.outline)
    index = shapely.STRtree(outlines)
    loser, winner = _overlaps(plan, panels, outlines, index)
    pieces = outlines.copy()
    order = np.argsort(loser, kind="stable")
    losers, starts = np.unique(loser[order], return_index=True)
    # The hair's breadth closes the seams between abutting panels.
    covers = shapely.buffer(outlines, 1e-6, join_style="mitre") if len(losers) else outlines
    united = cache(lambda over: shapely.union_all(covers[sorted(over)]))
    overs = [united(frozenset(over.tolist())) for over in np.split(winner[order], starts[1:]) if len(over)]
    pieces[losers] = shapely.difference(outlines[losers], np.array(overs, dtype=object))
    kept = shapely.area(pieces) > 1e-4
    surface = _surfaces(layout, panels, pieces, index, kept)
    share = shapely.area(pieces) / np.maximum(shapely.area(outlines), 1e-9)
    wide = np.flatnonzero((share > 0.5) & (panels.span > CLOSE_M) & (panels.owner != panels.other))
    spans = {int(panels.owner[i]): float(panels.span[i]) for i in wide[np.argsort(panels.span[wide])]}
    strips = _strips(plan, panels, pieces, kept & ~np.isin(panels.owner, list(widths)), surface)
    strips = _with_given_widths(strips, layout, widths, dict(zip(panels.owner[kept], surface[kept], strict=True)))
    within = set(panels.owner[kept].tolist()) | set(widths) | _under_decks(layout, panels, index, kept)
    return Decks(strips, within, {member: span for member, span in spans.items() if member not in widths})


def _height(panels: Panels, panel: Indices, points: Array) -> Array:
    return (panels.plane[panel, :2] * points).sum(axis=-1) + panels.plane[panel, 2]


def _overlaps(plan: Plan, panels: Panels, outlines: Array, index: shapely.STRtree) -> tuple[Indices, Indices]:
    """Pairs of panels in which the second carries the deck, so that the first does not."""
    pitched = np.hypot(*panels.plane[:, :2].T) > LEVEL
    wide = panels.span > CLOSE_M
    heights = _height(panels, np.arange(len(wide))[:, None], panels.outline)
    low, high = heights.min(axis=1, initial=np.inf), heights.max(axis=1, initial=-np.inf)
    a, b = index.query(outlines)
    keep = (a != b) & (high[b] > low[a] - _ONE_DECK_M) & (pitched[a] | wide[a] | (low[b] < high[a] + _ONE_DECK_M))
    a, b = a[keep], b[keep]
    parallel = abs((plan.along[panels.owner[a]] * plan.along[panels.owner[b]]).sum(axis=1)) > 0.9
    # Neighbours in one deck only abut.
    keep = ~parallel | (
        abs(heights[a] - _height(panels, b[:, None], panels.outline[a])).max(axis=1, initial=0) > STEP_M
    )
    a, b, parallel = a[keep], b[keep], parallel[keep]

    middle = panels.outline[b].mean(axis=1)
    sloping = np.flatnonzero(pitched[a] | pitched[b])
    common = shapely.intersection(outlines[a[sloping]], outlines[b[sloping]])
    real = shapely.area(common) > 1e-4
    middle[sloping[real]] = shapely.get_coordinates(shapely.centroid(common[real]))
    middle[sloping[~real]] = np.nan
    above = _height(panels, b, middle) - _height(panels, a, middle)

    span_a, span_b = panels.span[a], panels.span[b]
    one_deck = (abs(above) < _ONE_DECK_M) & (
        abs(panels.plane[a, :2] - panels.plane[b, :2]).max(axis=1, initial=0) < 0.1
    )
    b_on_top = (above > STEP_M) & (span_b <= np.maximum(span_a, CLOSE_M))
    a_on_top = (above < -STEP_M) & (span_a <= np.maximum(span_b, CLOSE_M))
    b_carried, a_carried = _carries(plan.layout, panels, a, b), _carries(plan.layout, panels, b, a)
    # Between like spans the deck is on the members that the others carry; failing that, direction decides.
    first = abs(plan.along[panels.owner[b], 0]) > abs(plan.along[panels.owner[a], 0])
    shorter = np.where(abs(span_a - span_b) > 0.01, span_b < span_a, np.where(a_carried != b_carried, b_carried, first))
    in_layers = one_deck & (b_on_top | (~a_on_top & shorter & (~parallel | wide[a])))
    under_own_load = wide[a] & b_carried & (above > -_ONE_DECK_M)
    # Rails in opposite walls are no floor: there is no room to stand on them.
    low_room = wide[a] & ~pitched[b] & (above > 0) & (above < _HEADROOM_M)
    # Braces and the webs of trusses slope like rafters, but have something over them.
    inside = pitched[a] & (above > 0.1) & (wide[a] | panels.on_purlins[a] | (~wide[b] & (above < _HEADROOM_M)))
    own_roof = (panels.owner[a] == panels.owner[b]) & panels.on_purlins[b] & (above > 0) & (above < _ONE_DECK_M)
    # The top battens' level piece stands for the rafters' tips, though they rise above it.
    across_ridge = np.isin(panels.owner, panels.owner[panels.on_purlins]) & ~pitched & ~wide
    tips = plan.layout.inclined[panels.owner[a]] & b_carried & across_ridge[b] & (abs(above) < _ONE_DECK_M)
    loses = in_layers | tips | (~one_deck & (under_own_load | low_room | inside | (own_roof & ~pitched[a])))
    return a[loses], b[loses]


def _carries(layout: Layout, panels: Panels, lower: Indices, upper: Indices) -> Mask:
    """Whether the upper panel's member is, or lies on, one of the lower panel's two, without a post between."""
    known = []
    for member in np.unique(panels.owner[upper]).tolist():
        beneath = {member}
        for _ in range(2):
            beneath |= {c for i in beneath for c in layout.carriers[i] if not layout.upright[c]}
        known += [member * len(layout.members) + carrier for carrier in beneath]
    base = panels.owner[upper] * len(layout.members)
    return np.isin(base + panels.owner[lower], known) | np.isin(base + panels.other[lower], known)


def _surfaces(layout: Layout, panels: Panels, pieces: Array, index: shapely.STRtree, kept: Mask) -> Indices:
    near, far = panels.outline[:, [0, 3]].mean(axis=1), panels.outline[:, [1, 2]].mean(axis=1)
    left = (near + far) / 2
    left[kept] = shapely.get_coordinates(shapely.point_on_surface(pieces[kept]))
    points = np.concatenate([left, *(near + share * (far - near) for share in (0.15, 0.85))])
    point, over = index.query(shapely.points(points), predicate="intersects")
    above = _height(panels, over, points[point]) - _height(panels, point % max(len(kept), 1), points[point])
    covered = np.isin(np.arange(len(points)), point[above > 0.1]).reshape(3, -1)
    pitched = np.hypot(*panels.plane[:, :2].T) > LEVEL
    # The level piece across a ridge, or on top of a wall plate, belongs to the roof.
    plates = np.array([any(layout.inclined[other] for other in others) for others in layout.carried])
    purlins = panels.owner[panels.on_purlins & kept]
    ridge = np.isin(panels.owner, purlins) & np.isin(panels.other, purlins)
    ridge |= plates[panels.owner] & (panels.owner == panels.other) & (panels.span > CLOSE_M)
    roof = (pitched | ridge) & ~covered.all(axis=0)
    return np.where(roof, 1, np.where(~pitched & covered.all(axis=0), 0, 2))


def _under_decks(layout: Layout, panels: Panels, index: shapely.STRtree, kept: Mask) -> set[int]:
    """Members that lie in a deck which others carry: blocking all along it, or a hip rafter anywhere."""
    every = np.repeat(np.arange(len(layout.members)), 3)
    points = layout.at(every, np.outer(layout.length_m, [0.3, 0.5, 0.7]).ravel())
    point, panel = index.query(shapely.points(points[:, :2]), predicate="dwithin", distance=0.01)
    above = _height(panels, panel, points[point, :2]) - points[point, 2] - layout.half_height_m[every[point]]
    joisted = kept[panel] & ((panels.span[panel] <= CLOSE_M) | panels.on_purlins[panel])
    inside = np.isin(np.arange(len(points)), point[joisted & (abs(above) < _ONE_DECK_M)]).reshape(-1, 3)
    return set(np.flatnonzero(np.where(layout.inclined, inside.any(axis=1), inside.all(axis=1))).tolist())


def _strips(plan: Plan, panels: Panels, pieces: Array, kept: Mask, surface: Indices) -> Strips:
    """The area between each edge of a piece and its member's axis, signed so that the edges add up to the piece."""
    parts, of_piece = shapely.get_parts(shapely.orient_polygons(pieces[kept]), return_index=True)
    rings, of_part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    edge = np.flatnonzero(ring[:-1] == ring[1:])
    panel = np.flatnonzero(kept)[of_piece[of_part[ring[edge]]]]
    member = panels.owner[panel]
    u, v = plan.local(member[:, None], np.stack([points[edge], points[edge + 1]], axis=1))
    forwards = u[:, :1] < u[:, 1:]
    u, v = np.where(forwards, u, u[:, ::-1]), np.where(forwards, -v, v[:, ::-1])
    real = (u[:, 1] - u[:, 0] > 1e-5) & (abs(v).max(axis=1, initial=0) > 1e-5)
    run = plan.layout.run[member, None]
    stretch = np.sqrt(1 + (panels.plane[panel, :2] ** 2).sum(axis=1))
    return Strips(member[real], (u / run)[real], (v * run)[real], stretch[real], surface[panel][real])


def _with_given_widths(strips: Strips, layout: Layout, widths: dict[int, float], surfaces: dict[int, int]) -> Strips:
    member = np.array(list(widths), dtype=np.int64)
    run = layout.run[member]
    surface = [surfaces.get(i, 1 if layout.inclined[i] else 2) for i in widths]
    return Strips(
        np.concatenate([strips.member, member]),
        np.concatenate([strips.stations, np.outer(layout.length_m[member], [0, 1])]),
        np.concatenate([strips.widths, np.outer(np.array(list(widths.values())) * run, [1, 1])]),
        np.concatenate([strips.stretch, 1 / run]),
        np.concatenate([strips.surface, np.array(surface, dtype=np.int64)]),
    )
