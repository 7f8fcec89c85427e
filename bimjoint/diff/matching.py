"""Which joint, support and member of one run is which of another.

A stored result has no geometry of members, so one with a new GlobalId is known by the joints and supports on it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from scipy.spatial import KDTree

from bimjoint.diff.alignment import REACH_MM
from bimjoint.model.analysis import SupportResult
from bimjoint.model.results import JointResult, MemberResult, Results

_UNLIKE_MM = 20.0
"""What each difference in kind, name or size weighs against distance, where several lie in reach."""

Pairs = dict[str, str]
"""The new id by the old."""
Placed = TypeVar("Placed", JointResult, SupportResult)


class Matches(NamedTuple):
    joints: Pairs
    supports: Pairs
    members: Pairs
    guessed: set[str]
    """The old keys of members that are matched by name and size alone."""


def match(old: Results, new: Results) -> Matches:
    members = _Members(old.members, new.members)
    ids = {joint.id for joint in new.joints}
    joints = {joint.id: joint.id for joint in old.joints if joint.id in ids}

    placed = []
    for was, now in _within_reach(*_left(old.joints, new.joints, joints)):
        cost, _ = members.in_joints(was, now)
        placed.append((_apart(was, now) + cost + _UNLIKE_MM * (was.kind != now.kind), was.id, now.id))
    joints |= _cheapest(placed)
    standing = _cheapest(
        (_apart(was, now) + members.cost(was.member_key, now.member_key), was.id, now.id)
        for was, now in _within_reach(old.supports, new.supports)
    )

    votes = Counter(
        pair for was, now in _both(old.joints, new.joints, joints) for pair in members.in_joints(was, now)[1]
    )
    votes.update((was.member_key, now.member_key) for was, now in _both(old.supports, new.supports, standing))
    members.settle(votes)

    # What has moved further is still the joint of the same two members, or a support of the same member.
    joints |= _nearest_on(
        *_left(old.joints, new.joints, joints), lambda one: (one.host_key, one.supported_key), members.pairs
    )
    # Supports are numbered afresh in every run, so their ids say nothing.
    supports = _nearest_on(old.supports, new.supports, lambda one: (one.member_key,), members.pairs)
    return Matches(joints, supports, members.pairs, members.guessed)


class _Members:
    def __init__(self, old: Sequence[MemberResult], new: Sequence[MemberResult]) -> None:
        self.old, self.new = ({member.key: member for member in members} for members in (old, new))
        self.pairs = {key: key for key in self.old if key in self.new}
        self.guessed: set[str] = set()

    def cost(self, was: str, now: str) -> float:
        """Of taking them for one member. One that has kept its key is no other."""
        if was in self.new or now in self.old:
            return 0.0 if was == now else math.inf
        return _UNLIKE_MM * sum(a != b for a, b in zip(_looks(self.old[was]), _looks(self.new[now]), strict=True))

    def in_joints(self, was: JointResult, now: JointResult) -> tuple[float, list[tuple[str, str]]]:
        """The cost and the pairs of members. Where either may be the host, new GlobalIds may turn the joint round."""
        straight = [(was.host_key, now.host_key), (was.supported_key, now.supported_key)]
        turned = [(was.host_key, now.supported_key), (was.supported_key, now.host_key)]
        ways = [(sum(self.cost(*pair) for pair in way) + extra, way) for way, extra in ((straight, 0), (turned, 1))]
        return min(ways)

    def settle(self, votes: Counter[tuple[str, str]]) -> None:
        """By the most places in common. The rest, which have moved or meet nothing, go by name and size."""
        self.pairs |= _cheapest((self.cost(*pair) / 1e3 - count, *pair) for pair, count in votes.items())
        taken, alike = set(self.pairs.values()), defaultdict(list)
        for key, member in reversed(self.new.items()):
            if key not in taken:
                alike[_looks(member)].append(key)
        for key, member in self.old.items():
            if key not in self.pairs and (keys := alike[_looks(member)]):
                self.pairs[key] = keys.pop()
                self.guessed.add(key)


def _looks(member: MemberResult) -> tuple[Hashable, ...]:
    return member.name, member.storey, round(member.length_mm), round(member.width_mm), round(member.depth_mm)


def _apart(was: Placed, now: Placed) -> float:
    return math.dist(was.point_mm, now.point_mm)


def _left(old: Sequence[Placed], new: Sequence[Placed], pairs: Pairs) -> tuple[list[Placed], list[Placed]]:
    taken = set(pairs.values())
    return [one for one in old if one.id not in pairs], [one for one in new if one.id not in taken]


def _both(old: Sequence[Placed], new: Sequence[Placed], pairs: Pairs) -> list[tuple[Placed, Placed]]:
    by_id = {one.id: one for one in new}
    return [(one, by_id[pairs[one.id]]) for one in old if one.id in pairs]


def _within_reach(old: Sequence[Placed], new: Sequence[Placed]) -> Iterator[tuple[Placed, Placed]]:
    if old and new:
        near = KDTree([one.point_mm for one in new]).query_ball_point([one.point_mm for one in old], REACH_MM)
        yield from ((was, new[index]) for was, indices in zip(old, near, strict=True) for index in indices)


def _nearest_on(
    old: Sequence[Placed], new: Sequence[Placed], keys: Callable[[Placed], tuple[str, ...]], members: Pairs
) -> Pairs:
    on: dict[Hashable, list[Placed]] = defaultdict(list)
    for now in new:
        on[frozenset(keys(now))].append(now)
    return _cheapest(
        (_apart(was, now), was.id, now.id) for was in old for now in on[frozenset(map(members.get, keys(was)))]
    )


def _cheapest(candidates: Iterable[tuple[float, str, str]]) -> Pairs:
    """One to one, the best fit first."""
    pairs: Pairs = {}
    taken = set()
    for cost, was, now in sorted(candidates):
        if cost < math.inf and was not in pairs and now not in taken:
            pairs[was] = now
            taken.add(now)
    return pairs
