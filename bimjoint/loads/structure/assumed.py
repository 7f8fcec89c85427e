"""Supports that the model does not show: decks under walls, and the ground under the lowest timber."""

from collections import defaultdict

import numpy as np

from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import Layout, counted, listed
from bimjoint.loads.structure.supports import Support, Supports, stands, timber_holds
from bimjoint.loads.structure.surroundings import GAP_M, SHOE_M

_ONE_LEVEL_M = 0.3003


def assume_supports(found: Supports, layout: Layout, descent: Descent, minor: Mask, on_the_ground: bool) -> None:
    places = timber_holds(layout, minor)
    _add_on_decks(found, layout, places, descent, minor)
    if on_the_ground:
        _add_on_the_ground(found, layout, places, minor)


def _add_on_decks(
    found: Supports, layout: Layout, places: list[list[tuple[float, int]]], descent: Descent, minor: Mask
) -> None:
    """Sole plates and posts that stand clear of a floor's joists, by its boards or by all its layers."""
    held = {support.member for support in found.all}
    free = [i for i in np.flatnonzero(~minor & ~layout.inclined).tolist() if i not in held and layout.carried[i]]
    free = [i for i in free if layout.upright[i] or layout.upright[list(layout.carried[i])].any()]
    for member in (i for i in free if not stands(layout, i, [at for at, _ in places[i]])):
        foot, length = layout.from_start(member, "start", ""), float(layout.length_m[member])
        stations = np.array([foot]) if layout.upright[member] else np.linspace(0, length, int(length / 0.1003) + 2)
        points = layout.at(member, stations) - [0, 0, layout.half_height_m[member]]
        if _hangs_in_truss(layout, member) and not descent.just_over_beams(points, member):
            continue
        arrivals = descent.on_deck(points, member)
        over = stations[np.unique(arrivals.point)]
        if (
            len(over)
            and layout.carriers[member].isdisjoint(arrivals.member.tolist())
            and (layout.upright[member] or np.ptp(over) > length / 2)
        ):
            found.all.append(Support(member, float(over[0]), float(over[-1]), "assumed", on_deck=True))
    if members := [support.member for support in found.all if support.on_deck]:
        found.assumptions.append(
            f"{counted(len(members), 'member')} just above other timber ({layout.named(members)}) "
            f"{'is' if len(members) == 1 else 'are'} taken to stand on a deck that is not modelled."
        )


def _hangs_in_truss(layout: Layout, member: int) -> bool:
    """A king or queen post stops short of its tie, and its rafters reach further down."""
    rafters = [other for other in layout.neighbours[member] if layout.inclined[other]]
    return bool(layout.upright[member] and (layout.bottom_m[rafters] < layout.bottom_m[member] + GAP_M).any())


def _add_on_the_ground(found: Supports, layout: Layout, places: list[list[tuple[float, int]]], minor: Mask) -> None:
    """From the lowest level up, stand on the ground whatever has nothing beneath it and does not stand yet."""
    minor = minor & ~minor.all()
    group = layout.groups(~minor)
    held: dict[int, list[float]] = defaultdict(list)
    founded: dict[int, list[float]] = defaultdict(list)
    for support in (support for support in found.all if support.holds != "horizontal"):
        held[support.member] += [support.first_m, support.last_m]
        solid = support.solid
        if not support.optional and (support.origin == "declared" or (solid and solid.form in ("footing", "slab"))):
            founded[group[support.member]].append(layout.bottom_m[support.member])
    standing: set[int] = set()
    _settle(layout, places, held, standing, list(held))
    free = [
        i
        for i in _with_nothing_beneath(layout, minor)
        if all(abs(level - layout.bottom_m[i]) > _ONE_LEVEL_M for level in founded[group[i]])
    ]
    # Boards and binders that are fixed under rafters or joists are the lowest timber, and stand on nothing.
    hanging = [i for i in free if _hangs(layout, i, places, held)]
    free = sorted(set(free) - set(hanging))
    lowest, lying = np.full(len(group), np.inf), np.delete(np.arange(len(group)), hanging)
    np.minimum.at(lowest, group[lying], layout.bottom_m[lying])
    bases = [i for i in free if not layout.inclined[i]]
    assumed: dict[str, list[int]] = defaultdict(list)
    while bases:
        level = layout.bottom_m[bases].min() + 2 * GAP_M
        now, bases = [i for i in bases if layout.bottom_m[i] < level], [i for i in bases if layout.bottom_m[i] >= level]
        at_ground = {i for i in now if layout.bottom_m[i] < lowest[group[i]] + _ONE_LEVEL_M}
        for member in (i for i in now if i not in standing):
            where, stretches = _footing_for(layout, member, places[member], held[member], member in at_ground, standing)
            found.all += [Support(member, first, last, "assumed") for first, last in stretches]
            assumed[where] += [member] * bool(stretches)
            held[member] += [at for stretch in stretches for at in stretch]
        _settle(layout, places, held, standing, now)
    # A dome or a pair of rafters has neither sills nor posts.
    bare = set(group[~minor].tolist()) - {group[support.member] for support in found.all if not support.optional}
    for member in (i for i in free if group[i] in bare and layout.bottom_m[i] < lowest[group[i]] + 2 * GAP_M):
        ends = [layout.from_start(member, end, "") for end in ("start", "end")[: 2 - int(layout.inclined[member])]]
        if layout.neighbours[member] and not layout.upright[member] and not held[member]:
            found.all += [Support(member, at, at, "assumed") for at in ends]
            assumed["the lowest ends of {}"].append(member)
    for where, members in sorted(assumed.items()):
        if members:
            found.assumptions.append(
                f"The model has no foundations there, so supports are assumed under "
                f"{where.format(counted(len(members), 'member'))} at the bottom of the frame "
                f"({listed(sorted(layout.members[i].label for i in members))})."
            )


def _hangs(layout: Layout, member: int, places: list[list[tuple[float, int]]], held: dict[int, list[float]]) -> bool:
    """All that lies on it has other carriers on either side, and it is far slighter than those."""
    above = layout.carried[member]
    if not above or layout.upright[member]:
        return False
    others = {carrier for other in above for carrier in layout.carriers[other] if carrier != member}
    section = layout.width_m * layout.depth_m

    def stands_without(other: int) -> bool:
        here = [at for at, o in places[other] if o == member]
        apart = [
            at
            for at, o in places[other]
            if o in layout.carriers[other] - {member} or all(abs(at - x) > 0.5 for x in here)
        ]
        return not layout.upright[other] and stands(layout, other, held[other] + apart)

    spare = all(map(stands_without, above))
    higher = any(layout.bottom_m[other] > layout.bottom_m[member] + GAP_M for other in others)
    return spare and (higher or not others or bool(section[member] < 0.5 * section[list(others)].min()))


def _with_nothing_beneath(layout: Layout, minor: Mask) -> list[int]:
    """Members with no timber under them or close by, other than posts that go further down on a stepped site."""
    own, other = layout.over(np.flatnonzero(~minor), 0.6)
    lower = ~minor[other] & ~layout.upright[other] & (layout.top_m[other] < layout.bottom_m[own] + GAP_M)
    # At a step, the lower part's sill or floor comes close to the upper part's end, but does not lie under it.
    middles = (layout.start_m[own] + layout.end_m[own]) / 2
    beside = layout.at(other, np.clip(layout.station(other, middles), 0, layout.length_m[other]))
    far_down = layout.bottom_m[own] - layout.top_m[other] > 1.5
    under = np.hypot(*(beside - middles)[:, :2].T) < np.where(far_down, 0.6, 0.05 + layout.width_m[other] / 2)
    return np.setdiff1d(np.flatnonzero(~minor), own[lower & under]).tolist()


def _footing_for(
    layout: Layout, member: int, places: list[tuple[float, int]], held: list[float], at_ground: bool, standing: set[int]
) -> tuple[str, list[tuple[float, float]]]:
    """How a member at the bottom of the frame is taken to be supported, if at all."""
    length, above = float(layout.length_m[member]), layout.carried[member]
    if layout.upright[member]:
        foot = layout.from_start(member, "start", "")
        beams = [other for other in layout.neighbours[member] if not layout.upright[other]]
        # A king post or a pendant hangs among the members that it meets; a leg reaches down from them.
        clear = layout.bottom_m[beams].min(initial=np.inf) - layout.bottom_m[member]
        leg = at_ground or clear > _ONE_LEVEL_M or (clear > layout.length_m[member] - GAP_M and bool(above))
        return "the foot of {}", [(foot, foot)] if leg and not places else []
    places = [
        (at, o)
        for at, o in places
        if o in layout.carriers[member] or layout.bottom_m[o] < layout.bottom_m[member] - GAP_M
    ]
    on_posts = any(
        layout.upright[other] and layout.bottom_m[other] < layout.bottom_m[member] - GAP_M for _, other in places
    )
    on_beams = any(layout.bottom_m[other] < layout.bottom_m[member] - 2 * GAP_M for _, other in places)
    walled = any(layout.upright[other] for other in above)
    on_top = all(layout.bottom_m[other] > layout.top_m[member] - SHOE_M / 2 for other in above)
    flat = layout.half_height_m[member] < 0.3 * layout.width_m[member]
    # Above the lowest level only a sill is taken to lie on the ground: a beam there has lost its posts, or hangs.
    sill = walled and 2 * layout.half_height_m[member] < 1.3 * layout.width_m[member]
    bearer = on_top and not walled and all(standing.isdisjoint(layout.carriers[other]) for other in above)
    if not above or held or ((on_posts or on_beams) and not (walled and flat)) or not (at_ground or sill or bearer):
        return "", []
    if walled or (on_top and not places):
        return "the whole length of {}", [(0.0, length)]
    return "both ends of {}", [] if places else [(0.0, 0.0), (length, length)]


def _settle(
    layout: Layout,
    places: list[list[tuple[float, int]]],
    held: dict[int, list[float]],
    standing: set[int],
    waiting: list[int],
) -> None:
    """Add the members that stand on supports, or on members that do."""
    waiting = list(waiting)
    while waiting:
        member = waiting.pop()
        stations = held.get(member, []) + [at for at, other in places[member] if other in standing]
        if member not in standing and stands(layout, member, stations):
            standing.add(member)
            waiting += layout.neighbours[member]
