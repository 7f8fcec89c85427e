"""Load paths: which members have none, and which joints therefore miss load."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.solving.response import NOISE_KN, Response
from bimjoint.loads.structure.layout import Layout, listed
from bimjoint.loads.structure.supports import Support
from bimjoint.project.loads import Case

HARMLESS = 0.01
"""The share of a load that the stabilisers may carry, or that a joint may miss."""
_NEAR_MISS = 0.6


@dataclass(frozen=True)
class Shortfall:
    """Load that a member should get and does not."""

    member: int
    kN: float
    """Infinite where it is not known."""
    cause: str
    """Completes "Its forces leave out ..."."""
    down_posts: bool = True
    """False for a load that may well not exist, which is followed only as far as the first post."""


class LoadPaths:
    def __init__(
        self,
        layout: Layout,
        supports: list[Support],
        response: Response,
        applied: Array,
        cases: list[Case],
        idle: set[int],
    ) -> None:
        """`applied` is the size of the load on each member in each column; `idle` joints pass on no weight."""
        self._layout, self._idle = layout, idle
        pairs = np.array(layout.pairs, dtype=np.int64).reshape(-1, 2)
        self._force = np.linalg.norm(response.forces, axis=1).sum(axis=1)
        self._weight = response.forces[:, 2].sum(axis=1)
        passing = np.zeros(len(layout.members))
        np.add.at(passing, pairs, self._force[: len(pairs), None])
        np.add.at(passing, [support.member for support in supports], self._force[len(pairs) :])
        self._load = (applied.sum(axis=1) + passing) / 2
        """All that goes through each member."""
        parts = np.linalg.norm(response.unbalanced.reshape(len(applied), 2, 3, -1), axis=2)
        self.stabilised = parts[:, 0] + parts[:, 1] / layout.length_m[:, None] * 2
        """The stabilisers' force on each member in each column, a moment counting as a force at the member's end."""
        self.loose = self._find_loose(applied, cases)
        """Whether each member has no load path."""
        self._outlets = self._find_outlets()

    def _find_loose(self, applied: Array, cases: list[Case]) -> Mask:
        """Members that lean on the stabilisers alone, or as one of many that sway together."""
        loose = self.stabilised.sum(axis=1) > np.maximum(HARMLESS * self._load, 2e-4)
        for case in set(cases):
            columns = np.array(cases) == case
            left = self.stabilised[:, columns].sum(axis=1)
            moving = (left > 1e-4) & ~loose
            group = self._layout.groups(moving)
            # A little sway from gravity is less than any bracing takes from imperfections. Wind is all meant to arrive.
            loads = applied[:, columns] if case == "wind" else applied
            total, load = (np.bincount(group, part * moving) for part in (left, loads.sum(axis=1)))
            loose |= moving & (total > np.maximum(HARMLESS * load, 2e-3))[group]
        return loose

    def _find_outlets(self) -> dict[int, list[tuple[int, int]]]:
        """For each member, the joints through which more load would leave it, and the members that they lead to."""
        outlets = defaultdict(list)
        weights, forces, loose = self._weight.tolist(), self._force.tolist(), self.loose.tolist()
        for number, (supported, host) in enumerate(self._layout.pairs):
            if number in self._idle:
                continue
            mutual = self._layout.joints[number].meeting in ("end_to_end", "crossing", "alongside")
            thrust = forces[number] > 3 * abs(weights[number]) + NOISE_KN
            if not mutual or weights[number] > NOISE_KN / 5 or thrust or loose[supported]:
                outlets[supported].append((number, host))
            if weights[number] < -NOISE_KN or (mutual and (thrust or loose[host])):
                outlets[host].append((number, supported))
        return outlets

    def shortfalls(self) -> list[Shortfall]:
        """What loose members fail to pass on: to their own carriers, and to whatever their free ends just miss."""
        layout, found = self._layout, []
        loose = np.flatnonzero(self.loose)
        causes = {i: f'the load of "{layout.members[i].label}", which has no load path' for i in loose.tolist()}
        for member, cause in causes.items():
            under = {other for _, other in self._outlets[member] if not self.loose[other]}
            found += [Shortfall(other, 2 * self._load[member], cause) for other in under]
        ends = np.concatenate([layout.start_m[loose], layout.end_m[loose]])
        point, other, _ = layout.near(ends, _NEAR_MISS)
        own = np.tile(loose, 2)[point]
        crosswise = (abs((layout.axis[own] * layout.axis[other]).sum(axis=1)) < 0.95) & ~self.loose[other]
        nearest = np.unique(point[crosswise], return_index=True)[1]
        for member, missed in zip(own[crosswise][nearest].tolist(), other[crosswise][nearest].tolist(), strict=True):
            if missed not in layout.neighbours[member]:
                found.append(Shortfall(missed, 2 * self._load[member], causes[member]))
        return found

    def doubts(self, shortfalls: list[Shortfall]) -> dict[int, list[str]]:
        """By joint number, why its forces cannot be trusted."""
        layout = self._layout
        missing: dict[int, float] = defaultdict(float)
        causes: dict[int, dict[str, None]] = defaultdict(dict)
        for shortfall in sorted(shortfalls, key=lambda shortfall: -shortfall.kN):
            for member in self._downstream(shortfall):
                missing[member] += shortfall.kN
                if len(causes[member]) < 3:
                    causes[member][shortfall.cause] = None

        doubts = {}
        leaving = {(number, member) for member in missing for number, _ in self._outlets[member]}
        for number, (supported, host) in enumerate(layout.pairs):
            if adrift := [layout.members[i].label for i in (supported, host) if self.loose[i]]:
                doubts[number] = [
                    f"No load path: {listed(adrift)} would fall, turn or sway under load. Model what holds it, or "
                    "declare it in [[loads.supports]]."
                ]
                continue
            givers = [i for i in (supported, host) if i in missing and (number, i) in leaving]
            if short := [i for i in givers if missing[i] > HARMLESS * self._force[number]]:
                doubts[number] = [f"Its forces leave out {_some(causes[short[0]])}."]
            elif layout.joints[number].meeting == "seated" and missing.get(host, 0) > HARMLESS * self._load[host]:
                doubts[number] = [f"The forces in its host leave out {_some(causes[host])}."]
        return doubts

    def _downstream(self, shortfall: Shortfall) -> set[int]:
        reached, waiting = {shortfall.member}, [shortfall.member]
        while waiting:
            for _, other in self._outlets[waiting.pop()]:
                if other not in reached and (shortfall.down_posts or not self._layout.upright[other]):
                    reached.add(other)
                    waiting.append(other)
        return reached


def _some(causes: dict[str, None]) -> str:
    return "; and ".join(list(causes)[:2]) + ("; and more" if len(causes) > 2 else "")
