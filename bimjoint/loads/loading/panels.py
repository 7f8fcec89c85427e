"""Panels: the pieces of deck that each member would carry, from its axis half-way to its neighbour."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely

from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.layout import LEVEL, Layout

# No limit is a round figure, since a model's sizes are, and rounding must not decide which side of it they fall on.
CLOSE_M = 1.503
"""The spacing, in m, up to which members are joists or rafters rather than girders or frames."""
STEP_M = 0.0203
OPENING_M = 3.003
"""The widest gap that a joist's deck, or a roof between purlins, is taken to cross."""
_WIDEST_M = 12.003
_PARALLEL = np.cos(np.radians(25))
_FLOOR_STEP_M = 0.2503
_SLIVER_M = 0.0503
_GIRDER_DEPTH_M, _GIRDER_LENGTH_M = 0.0997, 1.497


class Beside(NamedTuple):
    """A member that runs beside the owner. u is along the owner on plan; v is away from it."""

    owner: int
    side: int
    other: int
    u0: float
    u1: float
    v0: float
    v1: float
    rise: float
    """Of the other's top above the owner's."""

    @property
    def spacing(self) -> float:
        return (self.v0 + self.v1) / 2

    @property
    def downhill(self) -> bool:
        return -self.rise > STEP_M + LEVEL * self.spacing

    def around_hips(self) -> "Beside":
        """At a hip or a valley one purlin is shorter than the next, by about their spacing."""
        return self._replace(u0=self.u0 - 1.1 * self.v0, u1=self.u1 + 1.1 * self.v1)

    def between(self, u0: float, u1: float) -> "Beside":
        spread = (self.v1 - self.v0) / (self.u1 - self.u0)
        v0, v1 = self.v0 + spread * (u0 - self.u0), self.v0 + spread * (u1 - self.u0)
        return Beside(self.owner, self.side, self.other, u0, u1, v0, v1, self.rise)


@dataclass(frozen=True, eq=False)
class Panels:
    owner: Indices
    other: Indices
    span: Array
    """Of the deck, from the owner to the other."""
    outline: Array
    """(n, 4, 2) on plan."""
    plane: Array
    """(n, 3): the deck's height is plane · (x, y, 1)."""
    on_purlins: Mask

    def height(self, panel: Indices, points: Array) -> Array:
        return (self.plane[panel, :2] * points).sum(axis=-1) + self.plane[panel, 2]


class Plan:
    """The members seen from above."""

    def __init__(self, layout: Layout, battens: Mask) -> None:
        self.layout, self.battens = layout, battens
        self.along = layout.axis[:, :2] / layout.run[:, None]
        self.across = self.along[:, ::-1] * [-1, 1]
        self.length = layout.length_m * layout.run
        self.slope = layout.axis[:, 2] / layout.run
        sides = abs(np.einsum("nij,nj->ni", layout.axes[:, 1:, :2], self.across))
        self.half_width = (sides[:, 0] * layout.width_m + sides[:, 1] * layout.depth_m) / 2
        self._top = layout.start_m[:, 2] + layout.half_height_m

    def top(self, member: Indices, u: Array | float) -> Array:
        return self._top[member] + self.slope[member] * u

    def local(self, member: Indices | int, points: Array) -> tuple[Array, Array]:
        offset = points[..., :2] - self.layout.start_m[member, :2]
        return (offset * self.along[member]).sum(axis=-1), (offset * self.across[member]).sum(axis=-1)

    def beside(self, owners: Indices, usable: Mask, reach: float, want: Literal["flush", "sloping"]) -> list[Beside]:
        """The usable members that run beside each owner in its own plane, or up or down a roof's slope from it."""
        layout = self.layout
        sideways = self.across[owners] * reach
        ends = np.stack([layout.start_m[owners, :2], layout.end_m[owners, :2]], axis=1)
        corners = np.concatenate([ends + sideways[:, None], ends - sideways[:, None]], axis=1)
        which, b = layout.plan_index.query(shapely.box(*corners.min(axis=1).T, *corners.max(axis=1).T))
        a, step = owners[which], reach if want == "sloping" else 0.2003
        keep = (
            usable[b]
            & (a != b)
            & (layout.top_m[b] > layout.bottom_m[a] - step)
            & (layout.bottom_m[b] < layout.top_m[a] + step)
        )
        a, b = a[keep], b[keep]
        turn = (self.along[a] * self.along[b]).sum(axis=1)
        keep = (abs(turn) > _PARALLEL) & (abs(self.slope[a] - self.slope[b] * np.sign(turn)) < 0.1003)
        # A batten shares a deck with other battens, and never with a joist.
        slighter, stouter = np.sort([layout.half_height_m[a], layout.half_height_m[b]], axis=0)
        keep &= (self.battens[a] == self.battens[b]) & ((slighter > _GIRDER_DEPTH_M / 2.1) | (slighter > stouter / 2))
        a, b = a[keep], b[keep]
        (ua, va), (ub, vb) = self.local(a, layout.start_m[b]), self.local(a, layout.end_m[b])
        u0, u1 = np.maximum(np.minimum(ua, ub), 0), np.minimum(np.maximum(ua, ub), self.length[a])
        t0, t1 = (u0 - ua) / (ub - ua), (u1 - ua) / (ub - ua)
        side = np.where(2 * va + (t0 + t1) * (vb - va) > 0, 1, -1)
        v0, v1 = (np.maximum(side * (va + t * (vb - va)), 0) for t in (t0, t1))
        rise = self.top(b, (t0 + t1) / 2 * self.length[b]) - self.top(a, (u0 + u1) / 2)
        spacing = (v0 + v1) / 2
        lower = -rise > STEP_M + LEVEL * np.minimum(spacing, OPENING_M)
        if want == "sloping":
            fits = abs(rise) < 1.8 * spacing
        else:
            # A joist does not share its deck with a lower one, but girders of unlike depth do.
            fits = (rise < 2 * layout.half_height_m[b] + 0.1003) & (
                ~lower | (spacing > CLOSE_M) & (-rise < layout.depth_m[a] - 3e-4)
            )
        keep = fits & (u1 - u0 > _SLIVER_M) & (spacing > 0.0153) & (spacing <= reach)
        columns = (column[keep].tolist() for column in (a, side, b, u0, u1, v0, v1, rise))
        return [Beside(*row) for row in zip(*columns, strict=True)]


Open = dict[tuple[int, int], list[tuple[float, float]]]


def deck_members(plan: Plan, usable: Mask, girts: Mask) -> Mask:
    """Without stray battens, and without girts unless they are the edge of a floor."""
    layout, doubtful = plan.layout, usable & (plan.battens | girts)
    usable = usable & ~(plan.battens & np.array([not carriers for carriers in layout.carriers]))
    if not doubtful.any():
        return usable
    owners = np.flatnonzero(doubtful & usable)
    flush = plan.beside(owners, usable, CLOSE_M, "flush")
    pairs = [
        (p.owner, p.other) for p in flush + plan.beside(owners, usable, CLOSE_M, "sloping") if plan.battens[p.owner]
    ]
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    row = components(first, second, len(usable))
    joist = ~girts & np.array([all(layout.upright[other] for other in above) for above in layout.carried])
    proved = plan.battens & (np.bincount(row)[row] > 2)
    proved[[p.owner for p in flush if girts[p.owner] and joist[p.other] and p.spacing > 0.2503]] = True
    return usable & (proved | ~doubtful)


def find_panels(plan: Plan, usable: Mask, overhang: float | None) -> Panels:
    """The panels of the usable members. They overlap wherever one layer of members lies on another."""
    owners = np.flatnonzero(usable)
    open_sides: Open = {(i, side): [(0.0, float(plan.length[i]))] for i in owners.tolist() for side in (-1, 1)}
    close = plan.beside(owners, usable, CLOSE_M, "flush")
    sloping = _between_purlins(plan, usable, close)
    on_slope = {(piece.owner, piece.other) for piece in sloping}
    # A purlin's sides are taken by its roof, whereas an eaves beam may have a floor beside it too.
    purlins = {piece.owner for piece in sloping if piece.downhill}
    list(_nearest((piece for piece in sloping if piece.owner in purlins), open_sides))
    close += _across_steps(plan, close)
    level = list(_nearest((b for b in close if (b.owner, b.other) not in on_slope), open_sides))
    spacing: dict[int, float] = defaultdict(float)
    for piece in level:
        if piece.spacing > plan.half_width[piece.owner] + plan.half_width[piece.other] + STEP_M:
            spacing[piece.owner] = max(spacing[piece.owner], piece.spacing)
    list(_nearest((piece for piece in sloping if piece.owner not in spacing), open_sides))
    level += _nearest(_far_neighbours(plan, usable, open_sides, set(spacing)), open_sides)

    rows = [(*p[:5], p.v0 / 2, p.v1 / 2, 0.0, p.spacing, False) for p in level]
    rows += [(*p[:5], p.v0 / 2, p.v1 / 2, p.rise / p.spacing, p.spacing, True) for p in sloping]
    widest = {
        piece.owner: piece
        for piece in sorted(level + sloping, key=lambda piece: (round(piece.spacing + 1.3e-6, 5), piece.other))
    }
    for (owner, side), stretches in open_sides.items():
        if stretches and owner in widest:
            inner = widest[owner]
            span = spacing.get(owner, inner.spacing)
            width = plan.half_width[owner] + (overhang or 0.0)
            purlin = (owner, inner.other) in on_slope
            if overhang is None and (owner in spacing or purlin):
                width = max(width, min(span / 2, _carriers_reach(plan, owner, side)))
            pitch = inner.rise / inner.spacing * inner.side * side if purlin else 0.0
            rows += [(owner, side, owner, u0, u1, width, width, pitch, span, purlin) for u0, u1 in stretches]
    return _panels(plan, np.array(rows, dtype=float).reshape(-1, 10))


def _nearest(candidates: Iterable[Beside], open_sides: Open, by_pitch: bool = False) -> Iterator[Beside]:
    """Give each open stretch of a member's side to the nearest candidate, or to the one that lies highest."""

    def rank(piece: Beside) -> tuple[float, int, int]:
        return round(0.02 * piece.spacing - by_pitch * piece.rise / piece.spacing + 1.3e-8, 7), piece.other, piece.owner

    for candidate in sorted(candidates, key=rank):
        key = candidate.owner, candidate.side
        left = []
        for start, end in open_sides[key]:
            u0, u1 = max(start, candidate.u0), min(end, candidate.u1)
            if u1 - u0 < 1e-3:
                left.append((start, end))
                continue
            yield candidate.between(u0, u1)
            left += [(a, b) for a, b in ((start, u0), (u1, end)) if b - a > 1e-3]
        open_sides[key] = left


def _across_steps(plan: Plan, close: list[Beside]) -> list[Beside]:
    """At a step in a floor, the last joist of the upper level shares its bay with the first of the lower."""
    mates = {(piece.owner, piece.side) for piece in close if abs(piece.rise) < STEP_M and piece.spacing > 0.2503}
    joists = np.isin(np.arange(len(plan.along)), [owner for owner, _ in mates])
    edges = np.array(sorted({owner for owner, side in mates if (owner, -side) not in mates}), dtype=np.int64)
    steps = plan.beside(edges, joists, CLOSE_M, "sloping")
    return [p for p in steps if -_FLOOR_STEP_M < p.rise < -STEP_M and (p.owner, p.side) not in mates]


def _far_neighbours(plan: Plan, usable: Mask, open_sides: Open, joists: set[int]) -> list[Beside]:
    layout = plan.layout
    stout = usable & (layout.depth_m >= _GIRDER_DEPTH_M) & (plan.length >= _GIRDER_LENGTH_M)
    owners = {owner for (owner, _), stretches in open_sides.items() if any(b - a > 0.3003 for a, b in stretches)}
    stout[list(joists)] = False
    girders = np.array(sorted(i for i in owners if stout[i]), dtype=np.int64)
    found = plan.beside(np.array(sorted(owners), dtype=np.int64), usable, OPENING_M, "flush")
    found += [b for b in plan.beside(girders, stout, _WIDEST_M, "flush") if b.spacing > OPENING_M]
    return [b for b in found if b.spacing > CLOSE_M and all(i in joists or stout[i] for i in (b.owner, b.other))]


def _between_purlins(plan: Plan, usable: Mask, close: list[Beside]) -> list[Beside]:
    """Both halves of each piece of roof that slopes from one level member down to the next."""
    layout = plan.layout
    level = usable & ~layout.inclined
    beside: dict[int, set[int]] = defaultdict(set)
    for candidate in close:
        if abs(candidate.rise) <= STEP_M + LEVEL * candidate.spacing and candidate.spacing > 0.2503:
            beside[candidate.owner].add(candidate.other)
    # Three members in a level row are a floor, and the step down from it is no roof.
    floor = {i for middle, others in beside.items() if len(others) > 1 for i in (middle, *others)}
    floor |= {o for i in floor for o in layout.neighbours[i] if abs(layout.top_m[o] - layout.top_m[i]) < STEP_M}
    rafters = {i: {c for c in layout.carriers[i] if layout.inclined[c]} for i in np.flatnonzero(level).tolist()}
    purlins = np.array([i for i, under in rafters.items() if under or i not in floor], dtype=np.int64)
    candidates = [
        b if b.downhill else b.around_hips()
        for b in plan.beside(purlins, level, OPENING_M, "sloping")
        if (rafters[b.owner] & rafters[b.other] and b.downhill)
        or (abs(b.rise) < min(b.spacing * 1.053, 1.803) and b.spacing > 0.2503)
    ]
    sides: Open = {(b.owner, b.side): [(0.0, float(plan.length[b.owner]))] for b in candidates}
    upper = [piece for piece in _nearest(candidates, sides, by_pitch=True) if piece.downhill]
    halves = upper + [_from_below(plan, piece) for piece in upper]
    sides = {(half.owner, half.side): [(0.0, float(plan.length[half.owner]))] for half in halves}
    halves = list(_nearest(halves, sides, by_pitch=True))
    return halves + list(_nearest((half.around_hips() for half in halves), sides))


def _from_below(plan: Plan, piece: Beside) -> Beside:
    ends = plan.layout.start_m[piece.owner, :2] + np.outer([piece.u0, piece.u1], plan.along[piece.owner])
    u, _ = plan.local(piece.other, ends + np.outer([piece.v0, piece.v1], piece.side * plan.across[piece.owner]))
    same_way = u[0] < u[1]
    v = (piece.v0, piece.v1) if same_way else (piece.v1, piece.v0)
    side = -piece.side if same_way else piece.side
    return Beside(piece.other, side, piece.owner, float(u.min()), float(u.max()), *v, -piece.rise)


def _carriers_reach(plan: Plan, member: int, side: int) -> float:
    """How far the beams under a member run on past its axis: the deck is taken to end where they do."""
    layout = plan.layout
    beams = [carrier for carrier in layout.carriers[member] if not (layout.upright[carrier] or plan.battens[carrier])]
    _, v = plan.local(member, np.concatenate([layout.start_m[beams], layout.end_m[beams]]))
    return float((side * v).max(initial=0.0))


def _panels(plan: Plan, rows: Array) -> Panels:
    owner, side, other = rows[:, :3].astype(np.int64).T
    u0, u1, w0, w1, pitch, span, on_purlins = rows[:, 3:].T
    # Where two members cross on plan, a width below zero would twist the outline into a bow tie.
    w0, w1 = np.maximum(w0, 0.0), np.maximum(w1, 0.0)
    start, along, away = plan.layout.start_m[owner, :2], plan.along[owner], plan.across[owner] * side[:, None]
    u, v = np.column_stack([u0, u1, u1, u0]), np.column_stack([0 * w0, 0 * w0, w1, w0])
    outline = start[:, None] + u[..., None] * along[:, None] + v[..., None] * away[:, None]
    gradient = plan.slope[owner, None] * along + pitch[:, None] * away
    plane = np.column_stack([gradient, plan.top(owner, 0.0) - (gradient * start).sum(axis=1)])
    return Panels(owner, other, span, outline, plane, on_purlins > 0)
