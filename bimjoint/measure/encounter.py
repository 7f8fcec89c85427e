"""Two members near each other, and all that a kind of joint may ask about how they meet."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from manifold3d import Manifold

from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import BEARING_RISE, FLUSH_MM, NOISE_MM, PARALLEL_SINE, steady
from bimjoint.measure.approach import Approach, approaches, likelihood
from bimjoint.measure.body import Body, MemberSection
from bimjoint.measure.contact import Patch, overlap_mm, resting_patch
from bimjoint.measure.end_shape import EndShape, end_shape
from bimjoint.measure.pocket import MeasuredPocket, find_pocket

LEAST_SHOULDER_MM = 3.0
_STRUT_BELOW_DEG, _STRUT_ABOVE_DEG, _PLUMB_DEG = 20.0, 50.0, 85.0


class Pair(NamedTuple):
    first: int
    second: int
    gap_mm: float
    """Between the blanks, at least; negative where they overlap."""
    overlaps_mm: list[float]
    """How far the blanks overlap along the first member's x, y and z, then the second's."""


class EndInCut(NamedTuple):
    """An end inside a cut that was made for it."""

    way: Approach
    shape: EndShape
    pocket: MeasuredPocket


class CentreLines(NamedTuple):
    on_first: Array
    """The nearest points of the two; between parallel members, the middle of their shared length."""
    on_second: Array
    sine: float
    shared_length_mm: float


@dataclass(eq=False)
class Encounter:
    """Each measurement is made when it is first asked for, and once for all kinds. Ties go to `first`."""

    first: Body
    second: Body
    pair: Pair
    clearance_mm: float
    """Faces this close are in contact."""
    max_gap_mm: float
    """How far an end may stop short of its host."""

    @cached_property
    def lines(self) -> CentreLines:
        a, b = self.first.member, self.second.member
        offset = b.frame.origin - a.frame.origin
        cosine, on_a, on_b = float(a.axis @ b.axis), float(offset @ a.axis), float(offset @ b.axis)
        sine = math.sqrt(max(0.0, 1 - cosine**2))
        low, high = sorted((on_a, on_a + cosine * b.length_mm))
        low, high = max(low, 0.0), min(high, a.length_mm)
        s = (low + high) / 2 if sine < PARALLEL_SINE else (on_a - cosine * on_b) / sine**2
        t = min(max(min(max(s, 0.0), a.length_mm) * cosine - on_b, 0.0), b.length_mm)
        s = min(max(on_a + t * cosine, 0.0), a.length_mm)
        return CentreLines(a.frame.origin + s * a.axis, b.frame.origin + t * b.axis, sine, high - low)

    @property
    def point(self) -> Array:
        """Between the centre lines, where the members' sizes put their touching faces."""
        a, b = (body.member.width_mm + body.member.depth_mm for body in (self.first, self.second))
        return (self.lines.on_first * b + self.lines.on_second * a) / (a + b)

    @property
    def angle_deg(self) -> float:
        return math.degrees(math.asin(min(self.lines.sine, 1.0)))

    @property
    def parallel(self) -> bool:
        return self.lines.sine < PARALLEL_SINE

    @property
    def at_both_ends(self) -> bool:
        reach = sum(max(body.member.width_mm, body.member.depth_mm) for body in (self.first, self.second))
        lines = self.lines
        return bool(self.first.end_near(lines.on_first, reach) and self.second.end_near(lines.on_second, reach))

    @property
    def spliced(self) -> bool:
        """In line with each other, so that any flat faces between them are a scarf's or a splice's."""
        return self.parallel and min(self.pair.overlaps_mm[1:3]) > self.clearance_mm + NOISE_MM and self.at_both_ends

    @cached_property
    def ways(self) -> list[Approach]:
        """The ways that either member ends at the other, the likeliest first."""
        return approaches(self.first, self.second, self.max_gap_mm)

    @cached_property
    def entries(self) -> list[EndInCut]:
        """Those of the ways in which the end lies in a cut."""
        found = []
        for way in self.ways:
            if way.reach_mm > LEAST_SHOULDER_MM - NOISE_MM and not way.host.plain:
                solid = way.supported.solid_in(way.face)
                if (shape := end_shape(way, solid)) and (entry := _entry(way, shape, solid, self.clearance_mm)):
                    found.append(entry)
        # Two tenons in one host reach into each other's blanks without touching.
        return [one for one in found if not one.way.seatless or self.separation_mm[0] <= self.clearance_mm + NOISE_MM]

    @cached_property
    def patch(self) -> Patch | None:
        """The largest area on which either member rests on the other."""
        if self.pair.gap_mm > self.clearance_mm + 1e-3 or self.spliced:
            return None
        return resting_patch(self.first, self.second, self.point, self.clearance_mm)

    @cached_property
    def strut(self) -> Approach | None:
        """A leaning member that ends under its host, or on it more steeply than a rafter: it thrusts on the patch."""
        patch = self.patch
        return next((way for way in self.ways if patch and _is_strut(way, patch)), None)

    @property
    def stopping(self) -> Approach | None:
        """The likeliest way in which an end stops at the other member, and rests on nothing."""
        if self.patch:
            return None
        return next((way for way in self.ways if way.tip_mm <= way.host_width_mm + self.max_gap_mm + NOISE_MM), None)

    @property
    def mutual(self) -> bool:
        """Each ends at the other alike, and they are of one size: nothing says which carries."""
        ways = self.ways
        return any(way.host is not ways[0].host and likelihood(way) == likelihood(ways[0]) for way in ways[1:])

    @cached_property
    def lower_and_upper(self) -> tuple[Body, Body]:
        """By their centre lines; if those are level, by the faces of a lap or a scarf; then by their middles."""
        first, second = self.first, self.second
        if rise := steady(float(self.lines.on_second[2] - self.lines.on_first[2])):
            return (first, second) if rise > 0 else (second, first)
        cut = not (first.plain or second.plain)
        if cut and (patch := self.patch or resting_patch(first, second, self.point, self.clearance_mm)):
            return patch.lower, patch.upper
        one, other = (body.member.end_point("start")[2] + body.member.end_point("end")[2] for body in (first, second))
        return (first, second) if one < other + 1.0 else (second, first)

    @cached_property
    def separation_mm(self) -> tuple[float, float]:
        """The gap between the two members, and the depth of their overlap."""
        first, gap_mm = self.first, self.pair.gap_mm
        if first.plain and self.second.plain:
            return max(0.0, gap_mm), max(0.0, -gap_mm)
        other = self.second.solid_in(first.member.frame)
        if gap_mm < -0.1 and (overlap := overlap_mm(first.solid ^ other)) > 0.1:
            return 0.0, overlap
        return first.solid.min_gap(other, self.max_gap_mm + 1.0), 0.0


def _entry(way: Approach, shape: EndShape, solid: Manifold, clearance_mm: float) -> EndInCut | None:
    def mortise(prong: MemberSection) -> MeasuredPocket | None:
        found = find_pocket(way, replace(shape, neck=prong, nose=prong, prismatic=False), solid, clearance_mm)
        return found if found and found.walls == 2 and None not in (found.seat, found.roof) else None

    several = len(shape.prongs) > 1
    if several and not (way.seatless or shape.hollow):
        mortises = [found for found in map(mortise, shape.prongs) if found]
        if len(mortises) == len(shape.prongs) and (entry := _double(way, shape, mortises)):
            return entry
    pocket = find_pocket(way, shape, solid, clearance_mm)
    if not pocket and several:
        pocket = mortise(shape.prongs[0])
    return EndInCut(way, shape, pocket) if pocket else None


def _double(way: Approach, shape: EndShape, mortises: list[MeasuredPocket]) -> EndInCut | None:
    """Tenons side by side are measured as one, in a mortise around them all. Of stacked ones, the lowest counts."""
    prongs = sorted(zip(shape.prongs, mortises, strict=True), key=lambda pair: pair[0].bottom)
    (lowest, first), neck = prongs[0], shape.neck
    if all(one.bottom > below.top for (below, _), (one, _) in pairwise(prongs)):
        if any(one.seat is None or one.seat < (first.roof or 0.0) for _, one in prongs[1:]):
            return None
        sides = shape.side_shoulders_mm + neck.width - lowest.width
        cut = {"notch_top_mm": shape.notch_top_mm + neck.top - lowest.top, "side_shoulders_mm": sides}
        # The seats of the others lie over the same plan, and may be the wider.
        length = first.contact.to_mm - first.contact.from_mm
        contact = first.contact._replace(area_mm2=min(first.contact.area_mm2, length * lowest.width))
        own = replace(shape, neck=lowest, nose=lowest, double="stacked", **cut)  # type: ignore[arg-type]
        return EndInCut(way, own, replace(first, contact=contact))
    across = sorted(mortises, key=lambda one: one.left)
    apart = all(one.left > before.right for before, one in pairwise(across))
    if not apart or any(one.height < neck.height - FLUSH_MM for one in shape.prongs):
        return None
    whole = replace(
        first,
        left=across[0].left,
        right=across[-1].right,
        depth_mm=max(one.depth_mm for one in mortises),
        seat_gap_mm=max(one.seat_gap_mm for one in mortises),
    )
    return EndInCut(way, replace(shape, double="double"), whole)


def _is_strut(way: Approach, patch: Patch) -> bool:
    pitch = math.degrees(math.asin(min(1.0, abs(way.supported.member.axis[2]))))
    least = _STRUT_BELOW_DEG if way.supported is patch.lower else _STRUT_ABOVE_DEG
    ends_there = way.reach_mm < 0.5 * way.host_width_mm - NOISE_MM and abs(way.face.axes[0, 2]) > BEARING_RISE
    return ends_there and least < pitch < _PLUMB_DEG
