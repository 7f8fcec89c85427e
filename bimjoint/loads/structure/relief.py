"""What may help a member that stands without it. The held reading counts on that help, and the sliding one does not."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Indices
from bimjoint.kinds import restraint
from bimjoint.loads.solving.frame import GROUND, Mask
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.linking import CROSSING, PLY
from bimjoint.loads.structure.links import Link
from bimjoint.model.span import Help

_AT_FOOT_M = 0.603


def find_help(layout: Layout, links: list[Link], minor: Mask, braces: set[int]) -> dict[int, Help]:
    """By member. It also sets the grips at the feet of collar roofs."""
    own: dict[int, list[Link]] = defaultdict(list)
    for link in links:
        if not any(bar != GROUND and minor[bar] for bar in link.bars):
            for bar in link.bars:
                own[bar].append(link)
    own.pop(GROUND, None)
    found = dict(_shared(layout, own))
    feet: list[Link] = []
    for rafter in (member for member in list(own) if layout.inclined[member] and member not in braces):
        if any(link.on_brace for link in own[rafter]):
            found[rafter] = "struts"
        if couple := _collar_couple(layout, own, rafter):
            feet += couple[0]
            found |= dict.fromkeys([rafter, *couple[1]], "abutments")
    _hold_feet(layout, own, feet)
    return found


def built_up(links: list[Link], count: int) -> Indices:
    """A number for each member, shared by the plies of one beam."""
    plies = np.array([link.bars for link in links if link.rank == PLY], dtype=np.int64).reshape(-1, 2)
    return components(plies[:, 0], plies[:, 1], count)


def _shared(layout: Layout, own: dict[int, list[Link]]) -> Iterator[tuple[int, Help]]:
    """Plies and crossing beams. Plies act as one where their fasteners are declared and nothing else is open."""
    loose = {member: [link for link in links if link.vertical == "loose"] for member, links in own.items()}
    beam = built_up([link for links in loose.values() for link in links], len(layout.members)).tolist()

    def sure(link: Link) -> bool:
        return link.rank == PLY and link.in_bed and restraint(layout.joints[link.owner]).carries

    unsure = {beam[member] for member, links in loose.items() if not all(map(sure, links))}
    for member, links in loose.items():
        if not layout.upright[member] and any(link.rank >= CROSSING and not link.on_brace for link in links):
            yield member, "neighbours" if beam[member] in unsure else "fastened plies"


def _collar_couple(layout: Layout, own: dict[int, list[Link]], rafter: int) -> tuple[list[Link], list[int]] | None:
    """The seats and the collars of a rafter that stands on its foot alone, with no tie there."""

    def seats(member: int) -> list[Link]:
        return [k for k in own[member] if k.sense and k.bars[k.sense < 0] == member and not k.in_truss]

    def up_m(link: Link) -> float:
        return link.stations_m[link.bars[1] == rafter] * float(np.sign(layout.axis[rafter, 2]))

    feet = [link for link in seats(rafter) if link.vertical == "firm"]
    if not feet:
        return None
    low = min(map(up_m, feet)) + _AT_FOOT_M
    trussed = [link for link in own[rafter] if link.in_truss]
    others = [link.bars[link.bars[0] == rafter] for link in trussed]
    collars = [other for other in others if not (layout.inclined[other] or layout.upright[other])]
    tied = max(map(up_m, feet)) > low or any(up_m(link) < low for link in trussed)
    return (feet, collars) if collars and not tied and not any(map(seats, collars)) else None


def _hold_feet(layout: Layout, own: dict[int, list[Link]], feet: list[Link]) -> None:
    """Such a roof is meant to push on what it stands on. It surely does through a declared fixing, on concrete."""

    def supports(foot: Link) -> list[Link]:
        plate = foot.bars[foot.sense > 0]
        return [foot] if plate == GROUND else [link for link in own[plate] if link.bars[1] == GROUND]

    fixed = [foot for foot in feet if GROUND not in foot.bars and restraint(layout.joints[foot.owner]).holds_thrust]
    for link in (link for foot in fixed for link in (foot, *supports(foot)) if link.horizontal == "slides"):
        link.horizontal = "firm"
    for link in (link for foot in feet for link in supports(foot) if link.horizontal == "yields"):
        link.horizontal = "slides"
