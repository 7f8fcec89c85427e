"""The wood that a member really has: across it at any station, and along any plane in which it may crack."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, lru_cache, reduce
from itertools import pairwise

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.solids import box_solid, to_solid
from bimjoint.geometry.space import Array, Mesh
from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM, ON_BLANK_MM
from bimjoint.measure.proposed import Cutter, with_proposals
from bimjoint.measure.section import UPRIGHT, Section, Up, opened
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint

WHOLE = 0.995
"""A section that has this share of an area has all of it."""
NEARLY_WHOLE = 0.98
"""One that has this share lacks no more than eased edges, and has no cut."""

_LEAST_CHANGE_MM2 = 0.05  # a face that shows less than this along the grain runs with it


class Wood:
    """Everything is in the member's frame, and a station is a distance along its x."""

    def __init__(self, member: Member, mesh: Mesh | None = None) -> None:
        self.member, self.mesh = member, mesh or member.mesh
        self._sections: dict[float, Section] = {}
        self._sheared: dict[tuple[float, float], Wood] = {}

    def __reduce__(self) -> tuple[type["Wood"], tuple[Member, Mesh]]:
        """Sections do not pickle, so another process measures anew."""
        return Wood, (self.member, self.mesh)

    def station(self, point: Array) -> float:
        """Of a point in project coordinates."""
        return float((point - self.member.frame.origin) @ self.member.axis)

    def up(self, direction: Array) -> Up:
        """The side of the section that looks most nearly in a direction of the project."""
        _, y, z = (self.member.frame.axes @ direction).tolist()
        return (0.0, 1.0 if z >= 0 else -1.0) if abs(z) > abs(y) - 1e-3 else (1.0 if y > 0 else -1.0, 0.0)

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The first and last station. A proposal may lengthen a member past its blank."""
        along = self.mesh.vertices[:, 0]
        return float(along.min()), float(along.max())

    @cached_property
    def plain(self) -> bool:
        """Nothing is cut from the blank."""
        low, high = self.member.blank
        off_corner = np.minimum(np.abs(self.mesh.vertices - low), np.abs(self.mesh.vertices - high))
        return len(self.mesh.triangles) == 12 and bool(off_corner.max() < ON_BLANK_MM)

    @cached_property
    def fullest(self) -> Section:
        """The largest section: the stock, wherever some of it is uncut."""
        member, breaks = self.member, self._stretches[0]
        found = self.section(self.ends[0])
        for low, high in sorted(pairwise(breaks), key=lambda part: part[0] - part[1]):
            found = max(found, self.section((low + high) / 2), key=lambda section: section.area_mm2)
            if found.area_mm2 > member.width_mm * member.depth_mm - 1:
                break
        return found

    @cached_property
    def shoulders(self) -> tuple[float, float]:
        """Where the shaping of each end stops: from the tip to there, the section only grows."""
        stations, found = self.stations(*self.ends), []
        for inwards in (stations, stations[::-1]):
            shoulder, reached = inwards[0], 0.0
            for x in inwards:
                area = self.section(x).area_mm2
                if area < WHOLE * reached or reached > WHOLE * self.fullest.area_mm2:
                    break
                shoulder, reached = x, max(area, reached)
            found.append(shoulder)
        return found[0], found[1]

    def sheared(self, normal: Array) -> "Wood":
        """With its sections in planes of this normal, such as a host's face, and seen along the grain."""
        x, y, z = (self.member.frame.axes @ normal).tolist()
        lean = round(y / x, 5), round(z / x, 5)
        if any(lean) and lean not in self._sheared:
            vertices = self.mesh.vertices.copy()
            vertices[:, 0] += vertices[:, 1:] @ lean
            self._sheared[lean] = Wood(self.member, Mesh(vertices, self.mesh.triangles))
        return self._sheared.get(lean, self)

    def unchanged(self, x: float) -> tuple[float, float]:
        """From where to where the section stays as it is at a station."""
        breaks, changing = self._stretches
        index = min(max(bisect_right(breaks, x) - 1, 0), len(changing) - 1)
        return (x, x) if changing[index] else (breaks[index], breaks[index + 1])

    def section(self, x: float) -> Section:
        """At or past an end, the section just inside it. A stretch that does not change gives one and the same."""
        x = min(max(x, self.ends[0] + FLUSH_MM), self.ends[1] - FLUSH_MM)
        breaks, changing = self._stretches
        index = bisect_right(breaks, x) - 1
        if not changing[index]:
            x = (breaks[index] + breaks[index + 1]) / 2
        if x not in self._sections:
            self._sections[x] = Section.shared(self._axis_up.slice(x))
        return self._sections[x]

    def stations(self, start: float, stop: float) -> list[float]:
        """Where a check of this stretch must look: both ends of each part that no cut begins or ends in, and the
        middle too if the part tapers."""
        breaks, changing = self._stretches
        found = []
        for index in self._parts(start, stop):
            low, high = max(breaks[index], start) + INSIDE_MM, min(breaks[index + 1], stop) - INSIDE_MM
            if high > low:
                found += [low, (low + high) / 2, high] if changing[index] else [low, high]
        return found or [(start + stop) / 2]

    def areas_mm2(self, stations: Array) -> Array:
        """Of the sections at ascending stations, from the faces that lie before each, without slicing the solid."""
        faces = Faces.of(self.mesh)
        across = np.abs(faces.vectors[:, 0]) > 1e-9
        (first, middle, last), shown = np.sort(faces.corners[across, :, 0], axis=1).T, -faces.vectors[across, 0]
        low, high = np.searchsorted(stations, first, "right"), np.searchsorted(stations, last, "right")
        areas = np.cumsum(np.bincount(high, shown, len(stations) + 1), dtype=float)[:-1]
        face = np.repeat(np.arange(len(low)), high - low)
        cut = low[face] + np.arange(len(face)) - np.searchsorted(face, face)
        x, a, b, c = stations[cut], first[face], middle[face], last[face]
        share = np.where(
            x < b,
            (x - a) ** 2 / np.maximum((b - a) * (c - a), 1e-12),
            1 - (c - x) ** 2 / np.maximum((c - b) * (c - a), 1e-12),
        )
        return areas + np.bincount(cut, share * shown[face], len(stations))

    def weakest(
        self, start: float, stop: float, by: Callable[[Section], float] = lambda section: section.area_mm2
    ) -> tuple[float, Section]:
        """The station in a stretch whose section has the least of some figure, and that section."""
        return min(((x, self.section(x)) for x in self.stations(start, stop)), key=lambda found: by(found[1]))

    def throughout(self, start: float, stop: float) -> Section:
        """The fibres that run unbroken through a stretch: its cuts are taken to lie in one section."""
        start, stop = max(start, self.ends[0] + FLUSH_MM), min(stop, self.ends[1] - FLUSH_MM)
        parts = self._parts(start, stop)
        if stop - start < 2 * INSIDE_MM:
            return self.section((start + stop) / 2)
        if any(self._stretches[1][index] for index in parts):
            shape = self.section((start + stop) / 2).shape
            left, bottom, _, right, top, _ = self._axis_up.bounding_box()
            around = box_solid((left - 1, bottom - 1, start + INSIDE_MM), (right + 1, top + 1, stop - INSIDE_MM))
            # Faces that coincide leave hairs of wood, which would count as the furthest fibre.
            return Section(opened(shape - (around - self._axis_up).project(), INSIDE_MM))
        return reduce(_common, dict.fromkeys(map(self.section, self.stations(start, stop))))

    def plane(self, level: float, up: Up = UPRIGHT) -> Section:
        """The wood in a plane along the grain, at a level of the section `turned(up)`.

        Across is that section's, and the levels of the result are stations. So `least_width_mm` is a crack's net
        width, `run_mm` its way to an end, `within(left=, right=)` a strip of it, and `area_mm2` a shear plane's area.
        """
        y, z = up
        return Section(self._solid.transform(((0.0, z, -y, 0.0), (1.0, 0.0, 0.0, 0.0), (0.0, y, z, 0.0))).slice(level))

    def runs_through(self, start: float, stop: float, level: float, up: Up, left: float, right: float) -> bool:
        """That no fibre ends in this strip of `plane(level, up)`. A quick test, which may say no wrongly."""
        y, z = up
        (y0, y1), (z0, z1) = (
            sorted((left * z + level * y, right * z + level * y)),
            sorted((level * z - left * y, level * z - right * y)),
        )
        low, high = self._fibre_ends
        return not ((low <= (stop, y1, z1)) & (high >= (start, y0, z0))).all(axis=1).any()

    @cached_property
    def _solid(self) -> Manifold:
        return to_solid(self.mesh)

    @cached_property
    def _axis_up(self) -> Manifold:
        return self._solid.transform(((0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), (1.0, 0.0, 0.0, 0.0)))

    @cached_property
    def _across_grain(self) -> Array:
        """The corners of the triangles at which fibres end."""
        faces = Faces.of(self.mesh)
        return faces.corners[np.abs(faces.vectors[:, 0]) > _LEAST_CHANGE_MM2]

    @cached_property
    def _fibre_ends(self) -> tuple[Array, Array]:
        return self._across_grain.min(axis=1), self._across_grain.max(axis=1)

    @cached_property
    def _stretches(self) -> tuple[list[float], list[bool]]:
        """The stations at which a cut begins or ends, and whether the section changes between each and the next."""
        along = self._across_grain[:, :, 0]
        breaks = [self.ends[0]]
        for x in [*np.unique(along).tolist(), self.ends[1]]:
            if x - breaks[-1] > 2 * INSIDE_MM:
                breaks.append(x)
        middles = [(low + high) / 2 for low, high in pairwise(breaks)]
        begun, ended = (np.searchsorted(np.sort(x), middles) for x in (along.min(axis=1), along.max(axis=1)))
        return breaks, (begun > ended).tolist()

    def _parts(self, start: float, stop: float) -> range:
        breaks = self._stretches[0]
        first, last = bisect_right(breaks, start + INSIDE_MM) - 1, bisect_left(breaks, stop - INSIDE_MM)
        return range(max(first, 0), min(last, len(breaks) - 1))


@lru_cache(maxsize=1024)
def _common(one: Section, other: Section) -> Section:
    return Section.shared(opened(one.shape ^ other.shape, INSIDE_MM))


class Woods:
    """The wood of each member of a run, measured once."""

    def __init__(self, joints: list[Joint], cutter: Cutter) -> None:
        self._cutter = cutter
        self._modelled: dict[Member, Wood] = {}
        self._cut: dict[tuple[Member, tuple[str, ...]], tuple[list[object], Wood]] = {}
        self._proposals: dict[Member, list[Joint]] = defaultdict(list)
        for joint in joints:
            if joint.origin == "proposed":
                for member in joint.changes:
                    self._proposals[member].append(joint)

    def of(self, member: Member, only: list[Joint] | None = None) -> Wood:
        """With its proposals, or only those among these joints, cut in at their present sizes."""
        proposals = [joint for joint in self._proposals.get(member, []) if only is None or joint in only]
        if not proposals:
            return self.modelled(member)
        key = member, tuple(joint.id for joint in proposals)
        sizes: list[object] = [(joint.geometry, joint.frame) for joint in proposals]
        if key not in self._cut or self._cut[key][0] != sizes:
            self._cut[key] = sizes, Wood(member, with_proposals(member, proposals, self._cutter))
        return self._cut[key][1]

    def modelled(self, member: Member) -> Wood:
        """Without them, which needs no boolean: for a joint that tries many sizes, and takes off its own cut."""
        if member not in self._modelled:
            self._modelled[member] = Wood(member)
        return self._modelled[member]
