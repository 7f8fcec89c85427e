"""Tributary areas: which member carries each piece of floor and roof."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.loading.edges import OpenBay, reach_to_walls, stop_at_steel
from bimjoint.loads.loading.panels import CLOSE_M, STEP_M, Panels, Plan, deck_members, find_panels
from bimjoint.loads.loading.slabs import SlabFace
from bimjoint.loads.loading.strips import ALWAYS, CLEARLY_NEARER, Pieces, Strips
from bimjoint.loads.loading.surfaces import as_modelled, find_surfaces
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import HEADROOM_M, LEVEL, Layout
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.spanning import LONGEST_SPAN_M

_ONE_DECK_M = 0.4503
"""Layers of members that are closer than this are parts of one floor or roof."""
_MUCH_LONGER = 1.48


@dataclass(frozen=True, eq=False)
class Decks:
    strips: Strips
    pieces: Pieces
    within: set[int]
    """Members that lie in or under a deck, whether or not they get a share of it."""
    widest_span_m: dict[int, float]
    """For members that carry a deck directly over more than joists' spacing."""
    open_bays: list[OpenBay]


def find_decks(
    layout: Layout,
    usable: Mask,
    battens: Mask,
    girts: Mask,
    widths_m: dict[int, float],
    overhang_m: float | None,
    around: tuple[list[Solid], list[SlabFace], Descent],
    spans_deg: dict[int, float],
) -> Decks:
    """Share the decks among the usable members. Those in `widths_m` get that width, whatever was measured."""
    plan = Plan(layout, battens)
    panels = find_panels(plan, deck_members(plan, usable, girts), overhang_m)
    stop_at_steel(plan, panels, around[0], around[2])
    bays = reach_to_walls(plan, panels, *around) if overhang_m is None else {}
    outlines = shapely.polygons(panels.outline)
    index = shapely.STRtree(outlines)
    panel, pieces, option = _pieces(plan, panels, outlines, index, spans_deg)
    kept = np.isin(np.arange(len(outlines)), panel)
    left = outlines.copy()
    left[panel] = pieces
    surface = find_surfaces(layout, panels, left, index, kept, around[1])
    share = shapely.area(pieces) / shapely.area(outlines[panel])
    wide = panel[(share > 0.5) & (panels.span[panel] > CLOSE_M) & (panels.owner != panels.other)[panel]]
    spans = {int(panels.owner[i]): float(panels.span[i]) for i in wide[np.argsort(panels.span[wide])]}
    owner = panels.owner[panel]
    found = Pieces(pieces, panels.plane[panel], owner, plan.across[owner], surface[panel], option)
    given = _given_widths(layout, widths_m, dict(zip(owner.tolist(), found.surface.tolist(), strict=True)))
    found = as_modelled(layout, found, panels.span[panel] > CLOSE_M, around[1], around[0])
    return Decks(
        Strips.joined([_strips(plan, found, ~np.isin(found.member, list(widths_m))), given]),
        found,
        {*owner.tolist(), *widths_m, *(spans_deg.keys() & set(panels.owner.tolist()))}
        | _under_decks(layout, panels, index, kept),
        {member: span for member, span in spans.items() if member not in widths_m},
        [bay for number, bay in bays.items() if kept[number]],
    )


def _as_declared(plan: Plan, spans_deg: dict[int, float]) -> Array:
    """How nearly a deck on each member would span the declared way, from 0 to 1; NaN where none is declared."""
    angles = np.radians([spans_deg.get(member, np.nan) for member in range(len(plan.across))])
    return abs(plan.across[:, 0] * np.cos(angles) + plan.across[:, 1] * np.sin(angles))


def _pieces(
    plan: Plan, panels: Panels, outlines: Array, index: shapely.STRtree, spans_deg: dict[int, float]
) -> tuple[Indices, Array, Indices]:
    """What is left of the panels where others carry the deck: the panel, the area and the option of each piece."""
    a, b, loses, either = _overlaps(plan, panels, outlines, index)
    # A panel gives way only to one that takes its load, so a declaration loses none.
    fit = _as_declared(plan, spans_deg)[panels.owner]
    settled = either & (abs(fit[b] - fit[a]) > CLEARLY_NEARER)
    loses, either = np.where(settled, fit[b] > fit[a], loses), either & ~settled
    family = plan.layout.families[0][panels.owner]
    # The hair's breadth closes the seams between abutting panels.
    covers = shapely.buffer(outlines, 1e-6, join_style="mitre") if len(a) else outlines
    united = cache(lambda over: shapely.union_all(covers[sorted(over)]))

    def cut(among: Indices, losing: Mask, option: int) -> tuple[Indices, Array, Indices]:
        losing = losing & np.isin(a, among)
        order = np.argsort(a[losing], kind="stable")
        losers, starts = np.unique(a[losing][order], return_index=True)
        overs = [united(frozenset(over.tolist())) for over in np.split(b[losing][order], starts[1:]) if len(over)]
        pieces = outlines.copy()
        pieces[losers] = shapely.difference(outlines[losers], np.array(overs, dtype=object))
        among = among[shapely.area(pieces[among]) > 1e-4]
        return among, pieces[among], np.full(len(among), option)

    undecided = np.unique(a[either])
    parts = [cut(np.setdiff1d(np.arange(len(outlines)), undecided), loses, ALWAYS)]
    stiffness = np.bincount(family[undecided], plan.layout.depth_m[panels.owner[undecided]] ** 3)

    def rank(one: int) -> tuple[float, int]:
        return -round(stiffness[one], 7), int(panels.owner[family == one].min(initial=len(plan.along)))

    for option, chosen in enumerate(f for f in sorted(range(len(stiffness)), key=rank) if stiffness[f]):
        decided = either & ((family[a] == chosen) | (family[b] == chosen))
        parts.append(cut(undecided, np.where(decided, family[b] == chosen, loses), option))
    panel, pieces, options = (np.concatenate(column) for column in zip(*parts, strict=True))
    return panel, pieces, options


def _overlaps(
    plan: Plan, panels: Panels, outlines: Array, index: shapely.STRtree
) -> tuple[Indices, Indices, Mask, Mask]:
    """Pairs of panels; whether the second carries the deck, so that the first does not; and whether either may."""
    pitched = np.hypot(*panels.plane[:, :2].T) > LEVEL
    wide = panels.span > CLOSE_M
    heights = panels.height(np.arange(len(wide))[:, None], panels.outline)
    low, high = heights.min(axis=1, initial=np.inf), heights.max(axis=1, initial=-np.inf)
    a, b = index.query(outlines)
    keep = (a != b) & (high[b] > low[a] - _ONE_DECK_M) & (pitched[a] | wide[a] | (low[b] < high[a] + _ONE_DECK_M))
    a, b = a[keep], b[keep]
    parallel = abs((plan.along[panels.owner[a]] * plan.along[panels.owner[b]]).sum(axis=1)) > 0.9
    # Neighbours in one deck only abut.
    keep = ~parallel | (abs(heights[a] - panels.height(b[:, None], panels.outline[a])).max(axis=1, initial=0) > STEP_M)
    keep |= plan.battens[panels.owner[a]] != plan.battens[panels.owner[b]]
    a, b, parallel = a[keep], b[keep], parallel[keep]

    middle = panels.outline[b].mean(axis=1)
    sloping = np.flatnonzero(pitched[a] | pitched[b])
    common = shapely.intersection(outlines[a[sloping]], outlines[b[sloping]])
    real = shapely.area(common) > 1e-4
    middle[sloping[real]] = shapely.get_coordinates(shapely.centroid(common[real]))
    middle[sloping[~real]] = np.nan
    above = panels.height(b, middle) - panels.height(a, middle)

    span_a, span_b = panels.span[a], panels.span[b]
    one_deck = (abs(above) < _ONE_DECK_M) & (np.hypot(*(panels.plane[a, :2] - panels.plane[b, :2]).T) < 0.1)
    b_on_top = (above > STEP_M) & (span_b <= np.maximum(span_a, CLOSE_M))
    a_on_top = (above < -STEP_M) & (span_a <= np.maximum(span_b, CLOSE_M))
    b_carried, a_carried = _carries(plan.layout, panels, a, b), _carries(plan.layout, panels, b, a)
    # Between like spans the deck is on the members that the others carry; failing that, on the higher or stiffer.
    stiffer = plan.layout.depth_m[panels.owner[b]] - plan.layout.depth_m[panels.owner[a]] + above
    first = np.where(abs(stiffer) > 1e-4, stiffer > 0, panels.owner[b] < panels.owner[a])
    shorter = np.where(
        abs(span_a - span_b) > 0.0103, span_b < span_a, np.where(a_carried != b_carried, b_carried, first)
    )
    in_layers = one_deck & (b_on_top | (~a_on_top & shorter & (~parallel | wide[a])))
    mixed = (
        one_deck & parallel & ~(wide[a] | wide[b]) & (plan.battens[panels.owner[a]] != plan.battens[panels.owner[b]])
    )
    in_layers = np.where(mixed & (abs(above) < 0.1003), plan.battens[panels.owner[a]], in_layers)
    short, long = np.minimum(span_a, span_b), np.maximum(span_a, span_b)
    secondary = (short <= CLOSE_M) | np.where(span_b < span_a, b_carried, a_carried) | (long > LONGEST_SPAN_M)
    either = one_deck & ~(parallel | a_on_top | b_on_top) & ~(secondary & (long > _MUCH_LONGER * short))
    either &= (panels.owner != panels.other)[a] & (panels.owner != panels.other)[b]
    either[either] = shapely.area(shapely.intersection(outlines[a[either]], outlines[b[either]])) > 1e-3
    under_own_load = wide[a] & b_carried & (above > -_ONE_DECK_M)
    # Rails in opposite walls are no floor: there is no room to stand on them.
    joists = np.isin(panels.owner, panels.owner[~wide & (panels.owner != panels.other) & ~panels.on_purlins])
    low_room = wide[a] & ~joists[a] & ~pitched[b] & (above > 3e-4) & (above < HEADROOM_M)
    # Braces and the webs of trusses slope like rafters, but have something over them.
    inside = pitched[a] & (above > 0.1003) & (wide[a] | panels.on_purlins[a] | (~wide[b] & (above < HEADROOM_M)))
    own_roof = (panels.owner[a] == panels.owner[b]) & panels.on_purlins[b] & (above > 3e-4) & (above < _ONE_DECK_M)
    # The top battens' level piece stands for the rafters' tips, though they rise above it.
    across_ridge = np.isin(panels.owner, panels.owner[panels.on_purlins]) & ~pitched & ~wide
    tips = plan.layout.inclined[panels.owner[a]] & b_carried & across_ridge[b] & (abs(above) < _ONE_DECK_M)
    loses = in_layers | tips | (~one_deck & (under_own_load | low_room | inside | (own_roof & ~pitched[a])))
    return a, b, loses, either


def _carries(layout: Layout, panels: Panels, lower: Indices, upper: Indices) -> Mask:
    """Whether one of the upper panel's two members is, or lies on, one of the lower's, without a post between."""
    known = []
    for member in np.union1d(panels.owner[upper], panels.other[upper]).tolist():
        beneath = {member}
        for _ in range(2):
            beneath |= {c for i in beneath for c in layout.carriers[i] if not layout.upright[c]}
        known += [member * len(layout.members) + carrier for carrier in beneath]
    sides = (panels.owner, panels.other)
    pairs = [top[upper] * len(layout.members) + base[lower] for top in sides for base in sides]
    return np.logical_or.reduce(np.isin(pairs, known))


def _under_decks(layout: Layout, panels: Panels, index: shapely.STRtree, kept: Mask) -> set[int]:
    """Members that lie in a deck which others carry: blocking all along it, or a hip rafter anywhere."""
    every = np.repeat(np.arange(len(layout.members)), 3)
    points = layout.at(every, np.outer(layout.length_m, [0.3, 0.5, 0.7]).ravel())
    point, panel = index.query(shapely.points(points[:, :2]), predicate="dwithin", distance=0.01)
    above = panels.height(panel, points[point, :2]) - points[point, 2] - layout.half_height_m[every[point]]
    joisted = kept[panel] & ((panels.span[panel] <= CLOSE_M) | panels.on_purlins[panel])
    inside = np.isin(np.arange(len(points)), point[joisted & (abs(above) < _ONE_DECK_M)]).reshape(-1, 3)
    return set(np.flatnonzero(np.where(layout.inclined, inside.any(axis=1), inside.all(axis=1))).tolist())


def _strips(plan: Plan, pieces: Pieces, wanted: Mask) -> Strips:
    """The area between each edge of a piece and its member's axis, signed so that the edges add up to the piece."""
    parts, of_piece = shapely.get_parts(shapely.orient_polygons(pieces.outline[wanted]), return_index=True)
    rings, of_part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    edge = np.flatnonzero(ring[:-1] == ring[1:])
    piece = np.flatnonzero(wanted)[of_piece[of_part[ring[edge]]]]
    u, v = plan.local(pieces.member[piece, None], np.stack([points[edge], points[edge + 1]], axis=1))
    forwards = u[:, :1] < u[:, 1:]
    u, v = np.where(forwards, u, u[:, ::-1]), np.where(forwards, -v, v[:, ::-1])
    real = (u[:, 1] - u[:, 0] > 1e-5) & (abs(v).max(axis=1, initial=0) > 1e-5)
    piece, member = piece[real], pieces.member[piece[real]]
    run = plan.layout.run[member, None]
    return Strips(
        member, u[real] / run, v[real] * run, pieces.plane[piece, :2], pieces.surface[piece], pieces.option[piece]
    )


def _given_widths(layout: Layout, widths_m: dict[int, float], surfaces: dict[int, int]) -> Strips:
    member = np.array(list(widths_m), dtype=np.int64)
    run = layout.run[member]
    return Strips(
        member,
        np.outer(layout.length_m[member], [0, 1]),
        np.outer(np.array(list(widths_m.values())) * run, [1, 1]),
        layout.axis[member, :2] * (layout.axis[member, 2] / run**2)[:, None],
        np.array([surfaces.get(i, 1 if layout.inclined[i] else 2) for i in widths_m], dtype=np.int64),
        np.full(len(member), ALWAYS),
    )
