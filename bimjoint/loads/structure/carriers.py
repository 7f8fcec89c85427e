"""Which of its links carry each member.

An end is carried by the seat beneath it, and whatever else it touches there stands by. Nothing here depends on the
order of the links.
"""

from collections import defaultdict
from itertools import combinations

import numpy as np

from bimjoint.geometry.graphs import components
from bimjoint.loads.solving.frame import GROUND, Mask
from bimjoint.loads.structure.layout import ONE_PLACE_M, Layout
from bimjoint.loads.structure.linking import BEARING, BUTT, CROSSING, PLY, SEATED, SUPPORT, UNCHECKED_BEARING
from bimjoint.loads.structure.links import Link
from bimjoint.loads.structure.supports import stands

_SLIVER = 0.15
"""A contact with less than this share of the area of another at its place."""
Hold = tuple[Link, int]
"""A link, and the side of it that is held."""


def settle_carriers(layout: Layout, links: list[Link], minor: Mask) -> None:
    """Set the links' grips, and the stations of those that pull as well as push."""
    holds: dict[int, list[Hold]] = defaultdict(list)
    for link in links:
        for side in (0, 1) if not link.sense else (int(link.sense < 0),):
            other = link.bars[1 - side]
            if link.vertical != "free" and (other == GROUND or minor[link.bars[side]] or not minor[other]):
                holds[link.bars[side]].append((link, side))
    for link in _hung_on_posts(layout, holds):
        link.vertical = link.horizontal = "firm"
    for link in [link for member, own in holds.items() for link in _needed(layout, member, own)]:
        link.vertical = "firm"
        link.horizontal = {"loose": "firm", "idle": "yields"}.get(link.horizontal, link.horizontal)  # type: ignore[assignment]
    _stand_by(layout, holds)
    _join_carriers(layout, holds)
    _gather(layout, [link for link in links if GROUND not in link.bars and not link.in_bed and link.arms_m is None])


def hangers_on(layout: Layout, links: list[Link], minor: Mask) -> list[int]:
    """Rim boards, fascias and binders: members with no carriers, fixed along others that do not need them."""
    holds: dict[int, list[tuple[float, int]]] = defaultdict(list)
    contacts: dict[int, list[float]] = defaultdict(list)
    fixed: set[int] = set()
    for link in (link for link in links if not any(bar != GROUND and minor[bar] for bar in link.bars)):
        fixed.update(link.bars if link.springs or link.on_brace or link.in_truss or link.rank == PLY else ())
        for side, sense in enumerate((1, -1)):
            contacts[link.bars[side]].append(link.stations_m[side])
            if link.vertical == "firm" and link.sense != -sense:
                holds[link.bars[side]].append((link.stations_m[side], link.bars[1 - side]))
    found = []
    for member in sorted(contacts.keys() - fixed - {GROUND}):
        if layout.upright[member] or holds[member] or not stands(layout, member, contacts[member]):
            continue
        others, section = (
            [other for other in layout.neighbours[member] if not minor[other]],
            layout.width_m * layout.depth_m,
        )
        if section[member] < 1.5 * section[others].max(initial=0.0) and all(
            stands(layout, other, [at for at, by in holds[other] if by != member]) for other in others
        ):
            found.append(member)
    return found


def _hung_on_posts(layout: Layout, holds: dict[int, list[Hold]]) -> list[Link]:
    """A beam that crosses a post near its own end is fixed to it."""
    return [
        link
        for member, own in holds.items()
        for link, side in own
        if link.rank == CROSSING and not link.on_brace and not layout.upright[member]
        if layout.upright[link.bars[1 - side]]
        if min(link.stations_m[side], layout.length_m[member] - link.stations_m[side]) < 2 * ONE_PLACE_M
    ]


def _needed(layout: Layout, member: int, own: list[Hold]) -> list[Link]:
    """The loose links without which a member does not stand: gapped seats, optional supports, laps, then plies."""
    firm = [link.stations_m[side] for link, side in own if link.vertical == "firm"]
    needed: list[Link] = []
    for rank in (UNCHECKED_BEARING, SUPPORT, CROSSING, PLY):
        if stands(layout, member, firm):
            break
        more = [(k, side) for k, side in own if k.vertical == "loose" and k.rank == rank and not k.on_brace]
        needed += [link for link, _ in more]
        firm += [link.stations_m[side] for link, side in more]
    return needed


def _stand_by(layout: Layout, holds: dict[int, list[Hold]]) -> None:
    """Take the weight off each link whose member has a better one at that place. A mutual link needs that of both."""
    outdone: dict[Link, list[bool]] = defaultdict(list)
    for member, own in holds.items():
        firm = [(link, link.stations_m[side]) for link, side in own if link.vertical == "firm"]
        bed = [at for link, at in firm if link.in_bed and link.bars[1] == GROUND]
        reach = min(ONE_PLACE_M, layout.length_m[member] / 2)
        for link, at in firm:
            if link.in_bed or link.springs:
                continue
            rivals = [other for other, there in firm if abs(there - at) < reach and other is not link]
            if (link.bars[1] != GROUND and any(abs(there - at) < ONE_PLACE_M for there in bed)) or any(
                other.rank < link.rank and not _is_sliver(other, link) for other in rivals
            ):
                outdone[link].append(False)
            elif any(_is_sliver(link, other) for other in rivals):
                outdone[link].append(True)
    for link, slivers in outdone.items():
        if len(slivers) == (1 if link.sense else 2):
            may_bear = link.in_truss or (link.pushes_only and link.rank != SEATED and not any(slivers))
            link.vertical = "loose" if may_bear else "idle"
            # Held on plan at two heights, a rafter or a post would be clamped.
            leaning = any(
                layout.inclined[bar] or layout.upright[bar]
                for bar in link.bars[:: link.sense or 1][: 2 - abs(link.sense)]
            )
            if not link.in_truss:
                link.horizontal = "idle" if leaning else "loose" if link.horizontal == "firm" else link.horizontal


def _join_carriers(layout: Layout, holds: dict[int, list[Hold]]) -> None:
    """A contact that only stands by acts where the carrier beside it does, so that the two make no couple."""
    for member, own in holds.items():
        firm = [link.stations_m[side] for link, side in own if link.vertical == "firm" and not link.in_bed]
        for link, side in own:
            if firm and link.pushes_only and link.vertical != "firm":
                nearest = min(firm, key=lambda at: abs(at - link.stations_m[side]))
                if abs(nearest - link.stations_m[side]) < min(ONE_PLACE_M, layout.length_m[member] / 2):
                    link.stations_m[side] = nearest


def _is_sliver(link: Link, other: Link) -> bool:
    """A housing or a tenon is meant, however small."""
    bearings = link.rank in (BEARING, UNCHECKED_BEARING) and other.rank <= UNCHECKED_BEARING
    return bearings and link.pushes_only and link.vertical_kN_per_m < _SLIVER * other.vertical_kN_per_m


def _gather(layout: Layout, links: list[Link]) -> None:
    """Bring links that can pull to one station where they hold one end, or close a ring of three members.

    A few centimetres apart they would clamp the member, as no hanger or nail does. Seats stay where they are.
    """
    stations = np.array([link.stations_m for link in links]).reshape(-1)
    on_member: dict[int, list[int]] = defaultdict(list)
    for number, link in enumerate(links):
        for side in (0, 1):
            on_member[link.bars[side]].append(2 * number + side)
    joined = {frozenset(link.bars) for link in links}
    same: list[tuple[int, int]] = []
    for member, places in on_member.items():
        if all(links[place // 2].pushes_only for place in places):
            continue
        reach = min(ONE_PLACE_M, layout.length_m[member] / 2)
        for a, b in combinations(places, 2):
            (one, side_a), (other, side_b) = ((links[place // 2], place % 2) for place in (a, b))
            if abs(stations[a] - stations[b]) < reach and not (one.pushes_only and other.pushes_only):
                ring = frozenset((one.bars[1 - side_a], other.bars[1 - side_b])) in joined
                if ring or (_holds(one, side_a) and _holds(other, side_b)):
                    same.append((a, b))
    first, second = np.array(same, dtype=np.int64).reshape(-1, 2).T
    node = components(first, second, len(stations))
    fixed = np.repeat([link.pushes_only and link.vertical == "firm" for link in links], 2)
    weight = np.where(fixed, 1.0, 1e-9)
    middle = np.bincount(node, weight * stations) / np.bincount(node, weight)
    for link, pair in zip(links, middle[node].reshape(-1, 2).tolist(), strict=True):
        if not link.pushes_only:
            link.stations_m = pair


def _holds(link: Link, side: int) -> bool:
    """Whether the link holds this side's member. A splice that hangs from an overhang does not."""
    return link.sense == (1, -1)[side] or (not link.sense and link.rank > BUTT and link.vertical != "firm")
