"""Where several joints are at one place.

Two stiff links a few centimetres apart would clamp a member, with forces many times its load. So joints that hold a
member at one place, or that close a ring of three members there, act at a single station of each member.
"""

from collections import defaultdict
from itertools import combinations

import numpy as np

from bimjoint.loads.structure.layout import Layout

ONE_PLACE = 0.3
_RANKS = {"seated": 0, "resting": 1, "butt": 2, "end_to_end": 3, "crossing": 4}


class Nodes:
    def __init__(self, layout: Layout, stations: list[list[float]], skip: set[int]) -> None:
        """`stations` are each joint's on its two members, and are moved. Joints in `skip` are not at a point."""
        self._layout, self._stations = layout, stations
        numbers = [n for n, joint in enumerate(layout.joints) if n not in skip and joint.meeting in _RANKS]
        numbers.sort(key=lambda number: _RANKS[layout.joints[number].meeting])
        self._holding: dict[int, list[int]] = defaultdict(list)
        self.first: dict[int, int] = {}
        """For a joint that holds a member where another does too, the one most surely meant to."""
        for number in numbers:
            member, at = layout.pairs[number][0], stations[number][0]
            if (first := self.holding(member, at)) is None:
                self._holding[member].append(number)
            else:
                self.first[number] = first
                stations[number][0] = stations[first][0]
        self._close_rings(numbers)

    def holding(self, member: int, at: float) -> int | None:
        """The joint that holds a member at about this station."""
        reach = min(ONE_PLACE, self._layout.length_m[member] / 2)
        return next((n for n in self._holding[member] if abs(self._stations[n][0] - at) < reach), None)

    def _close_rings(self, numbers: list[int]) -> None:
        layout, stations = self._layout, self._stations
        between = defaultdict(list)
        for number in numbers:
            between[frozenset(layout.pairs[number])].append(number)
        same: dict[tuple[int, int], tuple[int, int]] = {}

        def root(place: tuple[int, int]) -> tuple[int, int]:
            while place in same:
                place = same[place]
            return place

        for number in numbers:
            a, b = layout.pairs[number]
            for third in layout.neighbours[a] & layout.neighbours[b]:
                others = between.get(frozenset((a, third)), []) + between.get(frozenset((b, third)), [])
                ring = [
                    n for n in others if np.linalg.norm(layout.points_m[n] - layout.points_m[number]) < 2 * ONE_PLACE
                ]
                places = [(n, side) for n in (number, *ring) for side in (0, 1)] if len(ring) > 1 else []
                for one, other in combinations(places, 2):
                    if layout.pairs[one[0]][one[1]] == layout.pairs[other[0]][other[1]]:
                        # The place at which a member is held stays put.
                        keep, move = sorted((root(one), root(other)), key=lambda place: place[::-1])
                        apart = abs(stations[keep[0]][keep[1]] - stations[move[0]][move[1]])
                        if keep != move and apart < ONE_PLACE:
                            same[move] = keep
        for number, side in same:
            keep = root((number, side))
            stations[number][side] = stations[keep[0]][keep[1]]
