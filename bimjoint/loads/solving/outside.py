"""Timber that is not in the frame analysis, and how its load gets to the frame."""

from collections import defaultdict

import numpy as np

from bimjoint.geometry.space import Indices
from bimjoint.loads.solving.frame import GROUND, Mask
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.links import Link
from bimjoint.loads.structure.supports import stands


def outside_senses(layout: Layout, links: list[Link], outside: Mask, lost: Mask) -> tuple[Indices, Mask]:
    """Which member each link carries, among those outside the frame; and those of them that nothing holds.

    They go by their seats where those lead to the frame, and otherwise hang on whatever is nearer to it. The load of a
    `lost` member goes nowhere.
    """
    senses = np.zeros(len(links), dtype=np.int64)
    around: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for number, link in enumerate(links):
        for sense in (1, -1):
            member, other = link.bars[::sense]
            if member != GROUND and outside[member] and not lost[member] and link.vertical != "free":
                around[member].append((number, sense, other))
    reached = np.append(~outside | lost, True)  # the last is the ground
    seats = {
        m: [(n, s, o) for n, s, o in own if links[n].sense == s and links[n].vertical == "firm"]
        for m, own in around.items()
    }
    waiting = set(around)
    while waiting:
        found = {member: seats[member] for member in waiting if any(reached[other] for _, _, other in seats[member])}
        if not found:
            found = {member: [hold for hold in around[member] if reached[hold[2]]] for member in waiting}
        if not any(found.values()):
            break
        for member, holds in found.items():
            for number, sense, _ in holds:
                senses[number] = sense
            if holds:
                reached[member] = True
                waiting.remove(member)
    # One seat does not keep a stringer or a rail up, and it takes the other end from whatever of the frame it meets.
    for member, own in around.items():
        stations = [links[number].stations_m[sense < 0] for number, sense, _ in own if senses[number] == sense]
        if stations and not stands(layout, member, stations):
            for number, sense, other in own:
                senses[number] = senses[number] or sense * (other == GROUND or not outside[other])
    return senses, ~reached[:-1]
