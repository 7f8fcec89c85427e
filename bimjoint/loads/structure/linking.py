"""A link for each joint and support, at its true place and as stiff as its area makes it."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from bimjoint.geometry.space import Array, cross
from bimjoint.geometry.tolerances import PLUMB_RISE
from bimjoint.kinds import restraint
from bimjoint.loads.solving.frame import GROUND, Mask
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import ONE_PLACE_M, Layout
from bimjoint.loads.structure.links import BEDDING_KN_PER_M3, RIGID, Grip, Link, TurningSpring, corner_axes
from bimjoint.loads.structure.supports import Support
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Joint

SEATED, BEARING, UNCHECKED_SEAT, UNCHECKED_BEARING, SUPPORT, BUTT, SPLICE, CROSSING, PLY = range(9)
"""The ranks of links."""
_FIXED_KNM_PER_RAD = 1e9
_TRUSS_KN_PER_M = 2e5
_BED_SPACING_M = 0.5
_PACKED_MM = 5.03


class Linker:
    def __init__(self, layout: Layout, minor: Mask, decked: set[int]) -> None:
        """`decked` are the members that carry a floor, a roof or a given load."""
        self._layout = layout
        self.links: list[Link] = []
        pairs = np.array(layout.pairs, dtype=np.int64).reshape(-1, 2)
        self._stations = layout.station(pairs, layout.points_m[:, None]).tolist()
        self._beds: dict[int, tuple[float, float]] = {}
        self._loaded_at: dict[int, list[float]] = defaultdict(list)
        self.frame_plane: dict[int, Array] = {}
        """The normal of the moment frame that a member is a part of."""
        for number, (joint, (supported, host)) in enumerate(zip(layout.joints, layout.pairs, strict=True)):
            if joint.meeting == "corner":
                self.frame_plane[supported] = self.frame_plane[host] = corner_axes(joint)[2]
            elif joint.meeting in ("alongside", "resting") and (shared := layout.shared_length_m(supported, host)):
                self._beds[number] = shared
            elif joint.meeting in ("butt", "end_to_end") and not (self._square(supported) and self._square(host)):
                self._stations[number] = self._where_axes_cross(number) or self._stations[number]
            if (sense := layout.senses[number]) and number not in self._beds:
                self._loaded_at[(host, supported)[sense < 0]].append(self._stations[number][sense > 0])
        self.braces = self._find_braces(decked, minor)

    def _square(self, member: int) -> bool:
        layout = self._layout
        return bool(layout.plumb[member] or not (layout.upright[member] or layout.inclined[member]))

    def _find_braces(self, decked: set[int], minor: Mask) -> dict[int, list[tuple[int, int]]]:
        """Leaning members that carry nothing and close a triangle, with the posts and beams that they lean on."""
        layout = self._layout
        candidates = {i for i in range(len(minor)) if not (self._square(i) or minor[i])} - decked
        for bars, sense, stations in zip(layout.pairs, layout.senses, self._stations, strict=True):
            if sense:
                (upper, lower), at = bars[::sense], stations[sense > 0]
                in_span = lower in candidates and ONE_PLACE_M < at < layout.length_m[lower] - ONE_PLACE_M
                if in_span and self._square(upper) and not minor[upper]:
                    candidates.discard(lower)
        braces = {}
        for brace in candidates - self.frame_plane.keys():
            around = layout.neighbours[brace]
            triangles = [
                (post, beam)
                for post in around
                if layout.plumb[post]
                for beam in around & layout.neighbours[post]
                if not layout.upright[beam] and self._in_one_plane(brace, beam)
            ]
            if triangles and not any(self._is_principal(brace, post, beam) for post, beam in triangles):
                braces[brace] = triangles
        return braces

    def _is_principal(self, member: int, post: int, tie: int) -> bool:
        """It rises from near the end of a tie to a king or queen post that is in the tie's span."""
        layout = self._layout
        foot = layout.at(member, layout.from_start(member, "start", ""))
        heel, middle = (layout.station(tie, point) / layout.length_m[tie] for point in (foot, layout.start_m[post]))
        above = layout.bottom_m[post] > layout.bottom_m[tie] - ONE_PLACE_M
        return bool(above and layout.run[member] > 0.47 and abs(heel - 0.5) > 0.33 and abs(middle - 0.5) < 0.27)

    def add_corner(self, number: int, spring_kNm_per_rad: float | None, bending_kNm2: Array) -> None:
        layout, bars = self._layout, self._layout.pairs[number]
        link = Link(number, bars, self._stations[number], 1, SEATED, "firm", "firm", RIGID, RIGID)
        self._put_on_arms(link, layout.points_m[number])
        # With no stiffness, the corner lies between nominally pinned (EN 1993-1-8 5.2.2.5) and rigid.
        unknown = (0.5 * bending_kNm2[bars[0]] / layout.length_m[bars[0]], _FIXED_KNM_PER_RAD)
        limits = unknown if spring_kNm_per_rad is None else (spring_kNm_per_rad, spring_kNm_per_rad)
        link.springs.append(TurningSpring(corner_axes(layout.joints[number])[2], *limits))
        self.links.append(link)

    def add_joint(self, number: int) -> None:
        layout = self._layout
        joint, bars = layout.joints[number], layout.pairs[number]
        supported, host = bars
        link = Link(number, bars, self._stations[number], layout.senses[number], self._rank(number))
        link.on_brace = supported in self.braces or host in self.braces
        link.in_truss = self._in_one_plane(supported, host) and joint.meeting != "alongside" and not link.on_brace
        if link.rank <= UNCHECKED_BEARING:
            link.vertical_kN_per_m = BEDDING_KN_PER_M3 * self._area_m2(number)
            on_edge = joint.frame is not None and joint.frame.axes[2, 2] < 0.3
            if joint.meeting == "butt" and not restraint(joint).holds_down:
                on_edge = False  # a stud's shoulders, whatever way its tenon faces
            link.pushes_only = not (on_edge or link.on_brace or (link.in_truss and joint.meeting != "resting"))
            if not (on_edge or link.in_truss or (supported in self.frame_plane and layout.upright[supported])):
                link.horizontal = "slides"
        if link.in_truss:
            link.horizontal_kN_per_m = _TRUSS_KN_PER_M
            link.vertical_kN_per_m = link.vertical_kN_per_m if link.pushes_only else _TRUSS_KN_PER_M
        if slip := restraint(joint).slip_kN_per_mm:
            link.vertical_kN_per_m = 1000 * slip * 2 / 3  # K_u
        if link.on_brace or (link.rank >= CROSSING and not link.in_truss) or _clear_of_its_seat(joint):
            link.vertical = link.horizontal = "loose"
        if supported in self.frame_plane and host in self.frame_plane and self._in_one_plane(supported, host):
            link.vertical_kN_per_m = link.horizontal_kN_per_m = RIGID
            link.pushes_only = False
            self._put_on_arms(link, layout.points_m[number])
        if number not in self._beds:
            self.links.append(link)
            return
        for at, length in _spread(*self._beds[number], self._loaded_at[supported]):
            beside = float(layout.station(host, layout.at(supported, at)))
            width = min(layout.width_m[supported], layout.width_m[host])
            stiffness = BEDDING_KN_PER_M3 * width * length if joint.meeting == "resting" else link.vertical_kN_per_m
            grips = (link.vertical, link.horizontal)
            self.links.append(Link(number, bars, [at, beside], link.sense, link.rank, *grips, stiffness, in_bed=True))

    def _rank(self, number: int) -> int:
        layout = self._layout
        joint = layout.joints[number]
        if joint.meeting == "seated":
            return SEATED if restraint(joint).checked else UNCHECKED_SEAT
        if joint.meeting == "resting":
            return BEARING if restraint(joint).checked else UNCHECKED_BEARING
        if joint.meeting == "butt":
            if restraint(joint).aims and layout.end_on(number) and self._in_one_plane(*layout.pairs[number]):
                return BEARING  # a step, which no unchecked contact beside it may relieve
            return UNCHECKED_BEARING if layout.upright[layout.pairs[number][0]] and layout.end_on(number) else BUTT
        return {"end_to_end": SPLICE, "crossing": CROSSING, "alongside": PLY}[joint.meeting]

    def _area_m2(self, number: int) -> float:
        """Of the seat or, where none is measured, of the members' sections where they cross."""
        layout = self._layout
        if area_mm2 := restraint(layout.joints[number]).seat_area_mm2:
            return area_mm2 / 1e6
        a, b = layout.pairs[number]
        posts = [layout.width_m[i] * layout.depth_m[i] for i in (a, b) if layout.upright[i]]
        return float(min(posts, default=layout.width_m[a] * layout.width_m[b]))

    def _in_one_plane(self, a: int, b: int) -> bool:
        """Two members of a truss: at an angle in one vertical plane, and at least one of them leaning."""
        if self._square(a) and self._square(b):
            return False
        normal = cross(self._layout.axis[a], self._layout.axis[b])
        return bool(abs(normal[2]) < 0.05 and normal @ normal > 0.002)

    def _where_axes_cross(self, number: int) -> list[float] | None:
        layout, (a, b) = self._layout, self._layout.pairs[number]
        cosine, offset = float(layout.axis[a] @ layout.axis[b]), layout.start_m[b] - layout.start_m[a]
        if abs(cosine) > PLUMB_RISE:
            return None
        at = float(offset @ layout.axis[a] - cosine * offset @ layout.axis[b]) / (1 - cosine**2)
        crossing = [at, at * cosine - float(offset @ layout.axis[b])]
        reach = 2 * (layout.depth_m[a] + layout.depth_m[b])
        return crossing if abs(np.subtract(crossing, self._stations[number])).max() < reach else None

    def _put_on_arms(self, link: Link, point: Array) -> None:
        link.arms_m, link.stations_m = np.zeros((2, 3)), [0.0, 0.0]
        for side, bar in enumerate(link.bars):
            if bar != GROUND:
                link.stations_m[side] = float((point - self._layout.start_m[bar]) @ self._layout.axis[bar])
                arm, normal = point - self._layout.at(bar, link.stations_m[side]), self.frame_plane[bar]
                link.arms_m[side] = arm - (arm @ normal) * normal

    def add_support(self, owner: int, support: Support, descent: Descent) -> None:
        layout, member = self._layout, support.member
        bearing, post = support.holds == "bearing", bool(layout.upright[member])
        grips = self._support_grips(support)
        places = [(support.first_m, support.contact_m)]
        if support.is_bed:
            places = _spread(support.first_m, support.last_m, self._loaded_at[member])
        points = layout.at(member, np.array([at for at, _ in places]))
        points[:, 2] -= layout.half_height_m[member]
        landings = (
            descent.under_support(support.solid, points, member)
            if support.solid or support.on_deck
            else [[] for _ in places]
        )
        for (at, length), landed in zip(places, landings, strict=True):
            stiffness = BEDDING_KN_PER_M3 * layout.width_m[member] * length
            if post or support.is_bed or not support.solid:
                stiffness = RIGID
            link = Link(owner, (member, GROUND), [at, 0.0], 1, SUPPORT if bearing else SEATED, *grips, stiffness, RIGID)
            link.pushes_only, link.in_bed, link.landings = bearing and not support.is_bed, support.is_bed, landed
            link.on_brace = bearing and member in self.braces
            at_end = min(at, layout.length_m[member] - at) < 0.01
            if grips == ("firm", "firm") and member in self.frame_plane and at_end:
                self._put_on_arms(link, self._middle_of_end(member, at))
            if support.holds == "fixed":
                link.springs = [TurningSpring(axis, _FIXED_KNM_PER_RAD, _FIXED_KNM_PER_RAD) for axis in np.eye(3)]
            self.links.append(link)

    def _support_grips(self, support: Support) -> tuple[Grip, Grip]:
        layout, solid = self._layout, support.solid
        if support.holds != "bearing":
            return (
                "free" if support.holds == "horizontal" else "firm",
                "free" if support.holds == "vertical" else "firm",
            )
        if support.member in self.braces:
            return "idle", "idle"
        vertical: Grip = "loose" if support.optional else "firm"
        if layout.upright[support.member]:
            return vertical, vertical
        if support.optional and layout.inclined[support.member]:
            return vertical, "idle"
        # The top of a wall gives way under a plate or a rafter's foot, but not where a beam is built into it.
        built_in = not support.is_bed and (not layout.inclined[support.member] or support.member in self.frame_plane)
        founded = any(one and one.massive and one.form in ("slab", "footing") for one in (solid, *support.beside))
        return vertical, "slides" if founded or (solid is not None and built_in) else "yields"

    def _middle_of_end(self, member: int, at: float) -> Array:
        """The foot of a tapered column is not on its blank's axis."""
        timber = self._layout.members[member]
        distance = abs(timber.mesh.vertices[:, 0] - 1000 * at)
        end = timber.mesh.vertices[distance < distance.min() + 0.3 * timber.depth_mm]
        middle = (end.min(axis=0) + end.max(axis=0)) / 2
        return self._layout.metres(timber.frame.to_project(np.array([1000 * at, *middle[1:]])))


def _clear_of_its_seat(joint: Joint) -> bool:
    """The gap may be left for it to sag into, so it is relied on only where needed. At a post it is a plate's."""
    gap_mm = joint.geometry.gap_mm if isinstance(joint.geometry, JunctionGeometry) else 0.0
    return joint.meeting == "resting" and gap_mm > _PACKED_MM and not (joint.supported.upright or joint.host.upright)


def _spread(first: float, last: float, loaded_at: list[float]) -> list[tuple[float, float]]:
    """Points that stand for a bed, with the length of each: one under each load, and more where those are far apart."""
    loads = np.sort([at for at in loaded_at if first <= at <= last])
    runs = np.split(loads, np.flatnonzero(np.diff(loads) > 0.0213) + 1)
    points = [float(run.mean()) for run in runs if len(run)]
    even = np.linspace(first, last, int(np.ceil((last - first) / _BED_SPACING_M - 0.013)) + 1).tolist()
    points = sorted(points + [at for at in even if all(abs(at - point) > 0.207 for point in points)])
    edges = [first, *((a + b) / 2 for a, b in pairwise(points)), last]
    return list(zip(points, np.maximum(np.diff(edges), 0.01).tolist(), strict=True))
