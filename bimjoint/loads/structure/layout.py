"""The members as arrays, in metres, for the geometry that the analysis needs."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely

from bimjoint.errors import InputError
from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Array, Indices
from bimjoint.geometry.tolerances import PLUMB_RISE
from bimjoint.loads.solving.frame import Mask
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.project.selection import Selection

LEVEL = 0.052
"""The slope, 3°, up to which a member or a deck counts as level."""
ONE_PLACE_M = 0.2997
"""Contacts that are closer than this along a member hold it at one place."""
HEADROOM_M = 1.7997
"""Less than this over a level is no room to stand."""
_STRUT_RISE = 0.34
_CARRYING = ("seated", "resting", "corner", "butt")


class Layout:
    def __init__(self, members: list[Member], joints: Iterable[Joint] = ()) -> None:
        self.members = members
        self.index = {member.key: i for i, member in enumerate(members)}
        # Map coordinates would cost the digits that clearances need.
        self._origin_mm = members[0].frame.origin * [1, 1, 0]
        self.start_m = self.metres(np.array([member.frame.origin for member in members]))
        self.axes = np.array([member.frame.axes for member in members])
        self.axis = self.axes[:, 0]
        self.length_m, self.width_m, self.depth_m = (
            np.array([(m.length_mm, m.width_mm, m.depth_mm) for m in members]).T / 1000
        )
        self.end_m = self.start_m + self.length_m[:, None] * self.axis
        self.upright = np.array([member.upright for member in members])
        self.inclined = ~self.upright & (abs(self.axis[:, 2]) > LEVEL)
        self.run = np.maximum(np.hypot(*self.axis[:, :2].T), 1e-9)
        """Length on plan for each metre of the member."""
        section = abs(self.axes[:, 1, 2]) * self.width_m + abs(self.axes[:, 2, 2]) * self.depth_m
        self.half_height_m = np.where(self.upright, 0.0, section / 2 / np.maximum(self.run, 0.3) ** 2)
        """From the axis straight up to the top face."""
        self.bottom_m = np.minimum(self.start_m[:, 2], self.end_m[:, 2]) - section / 2
        self.top_m = np.maximum(self.start_m[:, 2], self.end_m[:, 2]) + section / 2
        leading = np.where(abs(self.axis[:, 0]) > 0.01, self.axis[:, 0], self.axis[:, 1])
        self.backwards = np.where(abs(self.axis[:, 2]) > 0.01, self.axis[:, 2], leading) < 0
        """Whether the member's own x runs from what users call its end to what they call its start."""

        self.joints = [j for j in joints if j.host.key in self.index and j.supported.key in self.index]
        self.pairs = [(self.index[joint.supported.key], self.index[joint.host.key]) for joint in self.joints]
        """The supported member and the host of each joint."""
        self.points_m = self.metres(np.array([joint.point_mm for joint in self.joints]).reshape(-1, 3))
        self.senses = [self._sense(number) for number in range(len(self.joints))]
        """1 where the host carries the supported member, -1 where it is the other way, and 0 where either may."""
        self.neighbours: list[set[int]] = [set() for _ in members]
        self.carriers: list[set[int]] = [set() for _ in members]
        self.carried: list[set[int]] = [set() for _ in members]
        for sense, (supported, host) in zip(self.senses, self.pairs, strict=True):
            self.neighbours[supported].add(host)
            self.neighbours[host].add(supported)
            if sense:
                upper, lower = (supported, host)[::sense]
                self.carriers[upper].add(lower)
                self.carried[lower].add(upper)

    def _sense(self, number: int) -> int:
        meeting = self.joints[number].meeting
        if meeting not in _CARRYING:
            return 0
        return -1 if meeting == "butt" and self.end_on(number) > 0 else 1

    def end_on(self, number: int) -> int:
        """1 where a post's or a strut's head is under its host, -1 where its foot is on it, and else 0."""
        (supported, host), point = self.pairs[number], self.points_m[number]
        if self.upright[host] or abs(self.axis[supported, 2]) < _STRUT_RISE:
            return 0
        head = 1 if point[2] > (self.start_m[supported, 2] + self.end_m[supported, 2]) / 2 else -1
        clear = head * (self.at(host, self.station(host, point))[2] - point[2])
        return head if clear > 0.5 * self.half_height_m[host] else 0

    def shared_length_m(self, a: int, b: int) -> tuple[float, float] | None:
        """The stretch of `a` along which a parallel `b` runs, if it is too long to be a point."""
        if abs(self.axis[a] @ self.axis[b]) < PLUMB_RISE:
            return None
        ends = (self.start_m[b], self.end_m[b])
        low, high = sorted(float((end - self.start_m[a]) @ self.axis[a]) for end in ends)
        low, high = max(low, 0.0), min(high, float(self.length_m[a]))
        return (low, high) if high - low > 0.505 else None

    def project_mm(self, points_m: Array) -> Array:
        return points_m * 1000 + self._origin_mm

    def metres(self, points_mm: Array) -> Array:
        return (points_mm - self._origin_mm) / 1000

    def at(self, member: Indices | int, station: Array | float) -> Array:
        return self.start_m[member] + np.asarray(station)[..., None] * self.axis[member]

    def station(self, member: Indices | int, points: Array) -> Array:
        """Where a vertical force through each point meets the member: above or below it, or beside it in a post."""
        offset, axis = points - self.start_m[member], self.axis[member]
        on_plan = (offset[..., :2] * axis[..., :2]).sum(axis=-1) / self.run[member] ** 2
        return np.where(self.upright[member], (offset * axis).sum(axis=-1), on_plan)

    def from_start(self, member: int, where: str | float, table: str) -> float:
        """The station of a place as users give it: a word, or a distance in mm from the start."""
        length = float(self.length_m[member])
        distance = (
            {"start": 0.0, "middle": length / 2, "end": length}[where] if isinstance(where, str) else where / 1000
        )
        if distance > length + 0.001:
            label = self.members[member].label
            raise InputError(f'{table}: {where:g} mm is beyond the end of "{label}", {length * 1000:.0f} mm long.')
        return length - distance if self.backwards[member] else distance

    def user_mm(self, member: int, station_m: float) -> float:
        """The reverse of `from_start`."""
        return round(1000 * (float(self.length_m[member]) - station_m if self.backwards[member] else station_m), 1)

    @cached_property
    def plumb(self) -> Mask:
        return abs(self.axis[:, 2]) > PLUMB_RISE

    @cached_property
    def families(self) -> tuple[Indices, Mask]:
        """A number shared by members that are parallel on plan, and whether each runs against its family."""
        lying = np.flatnonzero(~self.upright)
        family, against = np.full(len(self.members), -1), np.zeros(len(self.members), dtype=bool)
        family[lying] = by_direction(np.arctan2(*self.axis[lying, :2].T), np.pi, np.radians(2))
        first = lying[np.unique(family[lying], return_index=True)[1]]
        against[lying] = (self.axis[lying, :2] * self.axis[first[family[lying]], :2]).sum(axis=1) < 0
        return family, against

    def select(self, selection: Selection, table: str) -> list[int]:
        chosen = [i for i, member in enumerate(self.members) if selection.matches(member)]
        if not chosen:
            keys = selection.model_dump(include=set(Selection.model_fields), exclude_none=True)
            wanted = ", ".join(f"{key} = {value!r}" for key, value in keys.items())
            raise InputError(f"{table} selects no timber member ({wanted}).")
        return chosen

    @cached_property
    def plan_lines(self) -> Array:
        # The nudge gives a post, which is a point on plan, a line.
        return shapely.linestrings(np.stack([self.start_m[:, :2], self.end_m[:, :2] + 1e-6], axis=1))

    @cached_property
    def plan_index(self) -> shapely.STRtree:
        return shapely.STRtree(self.plan_lines)

    def near(self, points: Array, reach: float) -> tuple[Indices, Indices, Array]:
        """Each point and member whose blank is within reach of it, with that distance, nearest first."""
        margin = reach + max(self.width_m.max(), self.depth_m.max()) / 2
        point, member = self.plan_index.query(shapely.box(*(points[:, :2] - margin).T, *(points[:, :2] + margin).T))
        middle = (self.start_m[member] + self.end_m[member]) / 2
        local = np.einsum("nij,nj->ni", self.axes[member], points[point] - middle)
        half = np.column_stack([self.length_m[member], self.width_m[member], self.depth_m[member]]) / 2
        distance = np.linalg.norm(np.maximum(abs(local) - half, 0), axis=1)
        order = np.flatnonzero(distance <= reach)
        order = order[np.argsort(distance[order], kind="stable")]
        return point[order], member[order], distance[order]

    def over(self, members: Indices, reach_m: float) -> tuple[Indices, Indices]:
        """Each of the members with every other that comes within reach of it on plan."""
        which, other = self.plan_index.query(self.plan_lines[members], predicate="dwithin", distance=reach_m)
        distinct = members[which] != other
        return members[which][distinct], other[distinct]

    def groups(self, among: Mask) -> Indices:
        """A number for each member, shared by those that are joined through members `among` these."""
        pairs = np.array(self.pairs, dtype=np.int64).reshape(-1, 2)
        a, b = pairs[among[pairs].all(axis=1)].T
        return components(a, b, len(among))

    def named(self, members: Iterable[int]) -> str:
        return listed(self.members[i].label for i in members)


def by_direction(angles: Array, period: float, gap: float) -> Indices:
    """Numbers from 0 for runs of angles with no wider gap between them, wherever the compass points."""
    angles = angles % period
    order = np.argsort(angles)
    starts = np.diff(angles[order], prepend=angles[order[-1:]] - period) > gap
    numbers = np.empty(len(angles), dtype=np.int64)
    numbers[order] = np.cumsum(starts) % max(starts.sum(), 1)
    return numbers


def listed(names: Iterable[str], most: int = 3) -> str:
    """The first few different names, quoted."""
    distinct = list(dict.fromkeys(names))
    return ", ".join(f'"{name}"' for name in distinct[:most]) + (" and others" if len(distinct) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")
