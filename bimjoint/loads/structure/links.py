"""How each joint and support carries load, as ties for the solver.

A link passes force between two members' axes without the couple of its eccentricity, as in any centre-line model.
Only in moment frames does it sit on rigid arms at the real point.

What a joint holds besides weight is seldom known, so there are two models. In the sliding one, whatever might give way
is a soft spring, which takes force only where nothing else can. In the held one, the joints are pins.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from bimjoint.geometry.space import Array, Indices, cross, unit
from bimjoint.loads.solving.frame import GROUND, Ties
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.nodes import ONE_PLACE, Nodes
from bimjoint.loads.structure.supports import Support
from bimjoint.model.joint import Joint

STIFF = 1e7
SOFT = 1.0
"""kN/m"""
_RIGID = 1e9
"""kNm/rad"""
_BED_SPACING = 0.5
_SEATS = ("seated", "resting")

Grip = Literal["pin", "weight", "wall", "roller", "loose", "loose wall", "spare", "bedded", "sideways"]
# The horizontal and the vertical stiffness in the sliding model, then the same in the held model.
_GRIPS: dict[Grip, tuple[float, float, float, float]] = {
    "pin": (STIFF, STIFF, STIFF, STIFF),
    "weight": (SOFT, STIFF, STIFF, STIFF),
    "wall": (SOFT, STIFF, SOFT, STIFF),
    "roller": (0.0, STIFF, 0.0, STIFF),
    "loose": (SOFT, SOFT, STIFF, STIFF),
    "loose wall": (SOFT, SOFT, SOFT, STIFF),
    "spare": (SOFT, SOFT, SOFT, SOFT),
    "bedded": (SOFT, SOFT, STIFF, SOFT),
    "sideways": (STIFF, 0.0, STIFF, 0.0),
}


class Link(NamedTuple):
    owner: int
    """The index of a joint or, counting on from the last joint, of a support."""
    bars: tuple[int, int]
    stations: tuple[float, float]
    grip: Grip
    lifts: bool = False


class Spring(NamedTuple):
    """A rotational tie at a link."""

    link: int
    axis: Array
    sliding: float
    held: float


@dataclass(frozen=True, eq=False)
class Links:
    """Link i has the ties 3i, 3i + 1 and 3i + 2, along x, y and z. The ties of the springs come after them all."""

    links: list[Link]
    springs: list[Spring]
    ties: Ties
    sliding: Array
    held: Array
    """Each tie's stiffness in the two models."""
    braces: set[int]
    braced: set[int]
    """Joints that a knee brace or a spreading frame may pull apart, which only the held model shows."""
    shared: dict[int, int]
    """Joints that hold an end together with a seat, and that seat."""
    may_differ: bool
    """Whether the held model can carry vertical loads in another way than the sliding one."""

    @property
    def owners(self) -> Indices:
        return np.array([link.owner for link in self.links], dtype=np.int64)


def link_up(
    layout: Layout, supports: list[Support], corner_springs: dict[str, float], bending: Array, decked: set[int]
) -> Links:
    """`bending` is each member's greater EI, and `decked` holds the members that carry a floor or a roof."""
    linker = _Linker(layout, supports, decked)
    for number, joint in enumerate(layout.joints):
        if joint.meeting == "corner":
            linker.add_corner(number, corner_springs.get(joint.id), bending)
        else:
            linker.add_joint(number, joint)
    for number, support in enumerate(supports, len(layout.joints)):
        linker.add_support(number, support)
    return linker.finish()


def corner_axes(joint: Joint) -> Array:
    """Rows: along the beam away from the corner; square to it, away from the column; the axis that opens the corner."""
    beam, column = (
        member.axis * (1 if (joint.point_mm - member.frame.origin) @ member.axis < member.length_mm / 2 else -1)
        for member in (joint.supported, joint.host)
    )
    opening = unit(cross(column, beam))
    return np.array([beam, cross(opening, beam), opening])


class _Linker:
    def __init__(self, layout: Layout, supports: list[Support], decked: set[int]) -> None:
        self.layout = layout
        self.links: list[Link] = []
        self.springs: list[Spring] = []
        self.arms: dict[int, Array] = {}
        pairs = np.array(layout.pairs, dtype=np.int64).reshape(-1, 2)
        self.stations = layout.station(pairs, layout.points_m[:, None]).tolist()
        self.beds: dict[int, tuple[float, float]] = {}
        self.loaded_at: dict[int, list[float]] = defaultdict(list)
        self.frame_plane: dict[int, Array] = {}
        for number, (joint, (supported, host)) in enumerate(zip(layout.joints, layout.pairs, strict=True)):
            if joint.meeting == "corner":
                self.frame_plane[supported] = self.frame_plane[host] = corner_axes(joint)[2]
            elif joint.meeting in ("alongside", "resting") and (shared := self._shared_length(supported, host)):
                self.beds[number] = shared
            elif joint.meeting in ("butt", "end_to_end") and (layout.inclined[supported] or layout.inclined[host]):
                self.stations[number] = self._where_axes_cross(number) or self.stations[number]
        self.nodes = Nodes(layout, self.stations, set(self.beds))
        for (_, host), (_, at) in zip(layout.pairs, self.stations, strict=True):
            self.loaded_at[host].append(at)
        self.braces = self._find_braces(decked)
        self.lying: dict[int, list[Support]] = defaultdict(list)
        for support in supports:
            if support.last > support.first and not support.optional and support.holds != "horizontal":
                self.lying[support.member].append(support)

    def _find_braces(self, decked: set[int]) -> dict[int, list[tuple[int, int]]]:
        """Inclined members that carry nothing and close a triangle, with the posts and beams that they lean on."""
        layout = self.layout
        candidates = set(np.flatnonzero(layout.inclined).tolist()) - decked
        for joint, bars, stations in zip(layout.joints, layout.pairs, self.stations, strict=True):
            for bar, other, at in zip(bars, bars[::-1], stations, strict=True):
                in_span = bar in candidates and ONE_PLACE < at < layout.length_m[bar] - ONE_PLACE
                if in_span and joint.meeting in ("seated", "resting") and not layout.inclined[other]:
                    candidates.discard(bar)
        braces = {}
        for brace in candidates:
            around = layout.neighbours[brace]
            pairs = [
                (post, beam) for post in around if layout.upright[post] for beam in around & layout.neighbours[post]
            ]
            if triangles := [(post, beam) for post, beam in pairs if self._in_one_plane(brace, beam)]:
                braces[brace] = triangles
        return braces

    def add_corner(self, number: int, spring: float | None, bending: Array) -> None:
        beam = self.layout.pairs[number][0]
        self._add_on_arms(number, self.layout.pairs[number], self.layout.points_m[number])
        # With no stiffness, the corner lies between nominally pinned (EN 1993-1-8 5.2.2.5) and rigid.
        limits = (0.5 * bending[beam] / self.layout.length_m[beam], _RIGID) if spring is None else (spring, spring)
        self.springs.append(Spring(len(self.links) - 1, corner_axes(self.layout.joints[number])[2], *limits))

    def add_joint(self, number: int, joint: Joint) -> None:
        layout, bars = self.layout, self.layout.pairs[number]
        supported, host = bars
        grip = self._grip(number, joint)
        if supported in self.frame_plane and host in self.frame_plane and self._in_one_plane(*bars):
            self._add_on_arms(number, bars, layout.points_m[number])
        elif number in self.beds:
            for at in _spread(*self.beds[number], self.loaded_at[supported]):
                beside = float(layout.station(host, layout.at(supported, at)))
                self.links.append(Link(number, bars, (at, beside), grip))
                self.loaded_at[host].append(beside)
        else:
            at, host_at = self.stations[number]
            self.links.append(Link(number, bars, (at, host_at), grip, lifts=grip == "weight"))

    def _grip(self, number: int, joint: Joint) -> Grip:
        layout, (supported, host) = self.layout, self.layout.pairs[number]
        if joint.meeting == "alongside" or supported in self.braces or host in self.braces:
            return "loose"
        coplanar = self._in_one_plane(supported, host)
        if coplanar and layout.inclined[supported] != layout.inclined[host]:
            return "pin"  # a rafter's foot on its tie
        at = self.stations[number][0]
        if any(bed.first - ONE_PLACE < at < bed.last + ONE_PLACE for bed in self.lying.get(supported, ())):
            # A sill's end on its foundation. One that lies on timber there too may be carried by either.
            return "loose" if joint.meeting == "resting" else "bedded"
        if self._is_spare(number, joint):
            return "loose" if joint.meeting in _SEATS or layout.inclined[supported] else "spare"
        if joint.meeting == "crossing":
            return "pin" if layout.upright[supported] != layout.upright[host] else "loose"
        on_edge = joint.frame is not None and joint.frame.axes[2, 2] < 0.3
        in_frame = supported in self.frame_plane and layout.upright[supported]
        return "weight" if joint.meeting in _SEATS and not (on_edge or in_frame or coplanar) else "pin"

    def _is_spare(self, number: int, joint: Joint) -> bool:
        """An end that has a seat of its own is not relieved by whatever else it touches."""
        joints, first = self.layout.joints, self.nodes.first.get(number)
        if first is None or joints[first].meeting not in (("seated",) if joint.meeting in _SEATS else _SEATS):
            return False
        other = self.nodes.holding(self.layout.pairs[number][1], self.stations[number][1])
        return joint.meeting != "end_to_end" or (other is not None and joints[other].meeting in _SEATS)

    def _in_one_plane(self, a: int, b: int) -> bool:
        """Two members of a truss: at an angle in one vertical plane, and neither a post."""
        layout = self.layout
        if not (layout.inclined[a] or layout.inclined[b]) or layout.upright[a] or layout.upright[b]:
            return False
        normal = cross(layout.axis[a], layout.axis[b])
        return bool(abs(normal[2]) < 0.05 and normal @ normal > 0.002)

    def _shared_length(self, a: int, b: int) -> tuple[float, float] | None:
        """The stretch of `a` along which a parallel `b` runs, if it is too long to be a point."""
        layout = self.layout
        if abs(layout.axis[a] @ layout.axis[b]) < 0.995:
            return None
        low, high = sorted(
            float((end - layout.start_m[a]) @ layout.axis[a]) for end in (layout.start_m[b], layout.end_m[b])
        )
        low, high = max(low, 0.0), min(high, float(layout.length_m[a]))
        return (low, high) if high - low > _BED_SPACING else None

    def _where_axes_cross(self, number: int) -> list[float] | None:
        layout, (a, b) = self.layout, self.layout.pairs[number]
        cosine, offset = float(layout.axis[a] @ layout.axis[b]), layout.start_m[b] - layout.start_m[a]
        if abs(cosine) > 0.995:
            return None
        at = float(offset @ layout.axis[a] - cosine * offset @ layout.axis[b]) / (1 - cosine**2)
        crossing = [at, at * cosine - float(offset @ layout.axis[b])]
        reach = 2 * (layout.depth_m[a] + layout.depth_m[b])
        return crossing if abs(np.subtract(crossing, self.stations[number])).max() < reach else None

    def _add_on_arms(self, owner: int, bars: tuple[int, int], point: Array) -> None:
        arms, stations = np.zeros((2, 3)), [0.0, 0.0]
        for side, bar in enumerate(bars):
            if bar != GROUND:
                stations[side] = float((point - self.layout.start_m[bar]) @ self.layout.axis[bar])
                arm, normal = point - self.layout.at(bar, stations[side]), self.frame_plane[bar]
                arms[side] = arm - (arm @ normal) * normal
        self.arms[len(self.links)] = arms
        self.links.append(Link(owner, bars, (stations[0], stations[1]), "pin"))

    def add_support(self, owner: int, support: Support) -> None:
        layout, member = self.layout, support.member
        bearing, bed = support.holds == "bearing", support.last > support.first
        grip = _support_grip(support, layout.upright[member])
        beside = self.nodes.holding(member, support.first)
        point = support.first if beside is None else self.stations[beside][0]
        for at in _spread(support.first, support.last, self.loaded_at[member]) if bed else [point]:
            if grip == "pin" and member in self.frame_plane and min(at, layout.length_m[member] - at) < 0.01:
                self._add_on_arms(owner, (member, GROUND), self._middle_of_end(member, at))
            else:
                lifts = bearing and not bed and grip != "pin"
                self.links.append(Link(owner, (member, GROUND), (at, 0.0), grip, lifts))
            if support.holds == "fixed":
                self.springs += [Spring(len(self.links) - 1, axis, _RIGID, _RIGID) for axis in np.eye(3)]

    def _middle_of_end(self, member: int, at: float) -> Array:
        """The foot of a tapered column is not on its blank's axis."""
        timber = self.layout.members[member]
        distance = abs(timber.mesh.vertices[:, 0] - 1000 * at)
        end = timber.mesh.vertices[distance < distance.min() + 0.3 * timber.depth_mm]
        middle = (end.min(axis=0) + end.max(axis=0)) / 2
        return self.layout.metres(timber.frame.to_project(np.array([1000 * at, *middle[1:]])))

    def _may_differ(self) -> bool:
        """By a link that may or may not be a support, or by something that could take the rafters' thrust."""
        layout = self.layout
        rafters = set(np.flatnonzero(layout.inclined).tolist())
        plates = {plate for rafter in rafters for plate in layout.carriers[rafter]} - rafters
        roof = rafters | plates | {post for plate in plates for post in layout.carriers[plate]}
        for link in self.links:
            member, other = link.bars
            at_ridge = member in rafters and other in rafters and link.owner not in self.beds
            anchored = other == GROUND and _GRIPS[link.grip][2] == STIFF and not layout.upright[member]
            if (link.grip in ("loose", "loose wall") and not at_ridge) or (anchored and member in roof):
                return True
        ties = {other for member in roof for other in layout.neighbours[member] - roof if not layout.upright[other]}
        crosswise = any(
            self._in_one_plane(rafter, plate) for rafter in rafters for plate in layout.neighbours[rafter] - rafters
        )
        return bool(self.springs or ties or crosswise)

    def finish(self) -> Links:
        count, layout = len(self.links), self.layout
        wrenches = np.zeros((count, 3, 2, 6))
        wrenches[..., :3] = np.eye(3)[:, None]
        for link, arms in self.arms.items():
            wrenches[link, ..., 3:] = np.cross(arms, wrenches[link, ..., :3])
        turning = np.zeros((len(self.springs), 2, 6))
        turning[..., 3:] = np.array([spring.axis for spring in self.springs]).reshape(-1, 1, 3)
        of_link = np.array([*np.repeat(np.arange(count), 3), *(spring.link for spring in self.springs)], dtype=np.int64)
        ties = Ties(
            np.array([link.bars for link in self.links], dtype=np.int64).reshape(-1, 2)[of_link],
            np.array([link.stations for link in self.links]).reshape(-1, 2)[of_link],
            np.concatenate([wrenches.reshape(-1, 2, 6), turning]) * [[1], [-1]],
        )
        grips = np.array([_GRIPS[link.grip] for link in self.links]).reshape(-1, 4)
        sliding = np.append(grips[:, [0, 0, 1]], [spring.sliding for spring in self.springs])
        held = np.append(grips[:, [2, 2, 3]], [spring.held for spring in self.springs])
        triangles = {frozenset(pair) for pairs in self.braces.values() for pair in pairs}
        braced = {number for number, pair in enumerate(layout.pairs) if frozenset(pair) in triangles}
        braced |= {
            number
            for number, (tie, host) in enumerate(layout.pairs)
            if host in self.frame_plane and abs(layout.axis[tie] @ self.frame_plane[host]) < 0.3
        }
        joints = layout.joints
        shared = {
            n: f for n, f in self.nodes.first.items() if joints[n].meeting in _SEATS and joints[f].meeting == "seated"
        }
        return Links(
            self.links, self.springs, ties, sliding, held, set(self.braces), braced, shared, self._may_differ()
        )


def _support_grip(support: Support, post: bool) -> Grip:
    if support.holds != "bearing":
        return "roller" if support.holds == "vertical" else "sideways" if support.holds == "horizontal" else "pin"
    if support.optional:
        return "loose wall"
    # The top of a wall or a beam gives way sideways; a foundation may not.
    solid = support.solid
    return "pin" if post else "weight" if solid and solid.massive and solid.form in ("slab", "footing") else "wall"


def _spread(first: float, last: float, loaded_at: list[float]) -> list[float]:
    """Points that stand for a bed: one under each load, and more wherever those are far apart."""
    points = sorted({round(at, 2) for at in loaded_at if first <= at <= last})
    even = np.linspace(first, last, int(np.ceil((last - first) / _BED_SPACING)) + 1).tolist()
    return points + [at for at in even if all(abs(at - point) > 0.4 * _BED_SPACING for point in points)]
