"""The two members of a corner, in the frame's plane.

The origin is where the centre lines meet. The column runs down from it, and the beam to the right.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bimjoint.calc.corner.connection import Cut
from bimjoint.calc.corner.details import Point

_FAR_MM = 30_000.0
_BELOW_RECESS_MM = 70.0


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1]


def step(point: Point, direction: Point, distance: float) -> Point:
    return point[0] + direction[0] * distance, point[1] + direction[1] * distance


def clustered(values: Sequence[float], tolerance: float) -> list[list[int]]:
    """Indices of values that lie together, lowest first."""
    groups: list[list[int]] = []
    for index in sorted(range(len(values)), key=values.__getitem__):
        if groups and values[index] - values[groups[-1][0]] <= tolerance:
            groups[-1].append(index)
        else:
            groups.append([index])
    return groups


@dataclass(frozen=True)
class LegForces:
    """A member's section forces where the centre lines meet: closing, tension, and towards the inside."""

    moment_kNm: float = 0.0
    axial_kN: float = 0.0
    shear_kN: float = 0.0


@dataclass(frozen=True)
class Leg:
    """A member. Its own coordinates are a station, away from the corner, and an offset towards the outer edge."""

    name: str
    width_mm: float
    depth_mm: float
    along: Point
    outward: Point
    outline: tuple[Point, ...] = ()

    def point(self, station: float, offset: float) -> Point:
        return step(step((0.0, 0.0), self.along, station), self.outward, offset)

    def coordinates(self, point: Point) -> Point:
        return dot(point, self.along), dot(point, self.outward)

    def crossings(self, point: Point, direction: Point) -> list[float]:
        """Signed distances, ascending, at which a line crosses the outline."""
        normal = (-direction[1], direction[0])
        level, start = dot(point, normal), dot(point, direction)
        found = []
        for a, b in zip(self.outline, self.outline[1:] + self.outline[:1], strict=True):
            side_a, side_b = dot(a, normal) - level, dot(b, normal) - level
            if (side_a > 0) != (side_b > 0):
                share = side_a / (side_a - side_b)
                found.append(dot(a, direction) * (1 - share) + dot(b, direction) * share - start)
        return sorted(found)

    def room(self, point: Point, direction: Point) -> tuple[float, float]:
        """The timber behind and ahead of a point; zero for a point outside the member."""
        found = self.crossings(point, direction)
        for behind, ahead in zip(found[::2], found[1::2], strict=True):
            if behind <= 0 <= ahead:
                return -behind, ahead
        return 0.0, 0.0

    def contains(self, point: Point) -> bool:
        return any(self.room(point, self.along))

    def edges(self, station: float) -> tuple[float, float]:
        """The offsets of the inner and the outer edge at a station; zero beyond the member."""
        found = self.crossings(self.point(station, 0), self.outward) or [0.0]
        return found[0], found[-1]

    def outline_to(self, station: float) -> list[Point]:
        """The outline, broken off at a station."""
        kept = []
        for a, b in zip(self.outline, self.outline[1:] + self.outline[:1], strict=True):
            past_a, past_b = dot(a, self.along) - station, dot(b, self.along) - station
            if past_a <= 0:
                kept.append(a)
            if past_a * past_b < 0:
                kept.append(step(a, (b[0] - a[0], b[1] - a[1]), past_a / (past_a - past_b)))
        return kept


@dataclass(frozen=True)
class CornerLayout:
    column: Leg
    beam: Leg
    cut: Cut

    @classmethod
    def of(
        cls,
        column_section: tuple[float, float],
        beam_section: tuple[float, float],
        angle_deg: float,
        cut: Cut,
        column_outline: Sequence[Point] = (),
        beam_outline: Sequence[Point] = (),
    ) -> "CornerLayout":
        """Sections are width and depth. Without both outlines, the members are straight and cut as `cut` says."""
        cos, sin = math.cos(math.radians(angle_deg - 90)), math.sin(math.radians(angle_deg - 90))
        column = Leg("column", *column_section, (0.0, -1.0), (-1.0, 0.0), tuple(column_outline))
        beam = Leg("beam", *beam_section, (cos, sin), (-sin, cos), tuple(beam_outline))
        layout = cls(column, beam, cut)
        return layout if column_outline and beam_outline else layout._straight()

    def meeting(self, column_side: int, beam_side: int) -> Point:
        """Where an edge of the column meets an edge of the beam: 1 is the outer edge and -1 the inner."""
        return self.crossing(column_side * self.column.depth_mm / 2, beam_side * self.beam.depth_mm / 2)

    def crossing(self, column_offset: float, beam_offset: float) -> Point:
        """Where a line along the column meets one along the beam."""
        return -column_offset, (beam_offset + self.beam.outward[0] * column_offset) / self.beam.outward[1]

    def whole_from(self, leg: Leg) -> float:
        """The station beyond the inner corner and beyond the member's end cut, such as a birdsmouth."""
        corner = leg.coordinates(self.meeting(-1, -1))[0]
        stations = [dot(point, leg.along) for point in leg.outline]
        return max([corner, *(station for station in stations if station < corner + 0.75 * leg.depth_mm)])

    def _straight(self) -> "CornerLayout":
        inner, outer = self.meeting(-1, -1), self.meeting(1, 1)
        column_end, beam_end = {
            "mitre": ([inner, outer], [inner, outer]),
            "beam_on_column": ([inner, self.meeting(1, -1)], [self.meeting(1, -1), outer]),
            "beam_against_column": ([self.meeting(-1, 1), outer], [inner, self.meeting(-1, 1)]),
        }[self.cut]

        def drawn(leg: Leg, end: list[Point]) -> Leg:
            far = [leg.point(_FAR_MM, side * leg.depth_mm / 2) for side in (1, -1)]
            return replace(leg, outline=(*end, *far))

        return CornerLayout(drawn(self.column, column_end), drawn(self.beam, beam_end), self.cut)

    def mirror(self, point: Point) -> Point:
        """The reflection that takes the column's centre line to the beam's, and back."""
        return self.beam.point(*self.column.coordinates(point))

    def mirrored(self) -> "CornerLayout":
        """The members in one another's place, so that a beam against the column's side is treated as a column."""

        def moved(leg: Leg, place: Leg) -> Leg:
            return replace(leg, along=place.along, outward=place.outward, outline=tuple(map(self.mirror, leg.outline)))

        return CornerLayout(moved(self.beam, self.column), moved(self.column, self.beam), "beam_on_column")

    def beam_force(self, actions: LegForces) -> Point:
        """What the beam puts on the corner, in kN."""
        return self.beam.point(actions.axial_kN, -actions.shear_kN)

    def column_actions(self, beam_actions: LegForces) -> LegForces:
        along, outward = self.column.coordinates(self.beam_force(beam_actions))
        return LegForces(beam_actions.moment_kNm, -along, outward)

    def column_top(self, x: float) -> float | None:
        found = self.column.crossings((x, 0.0), (0.0, 1.0))
        return found[-1] if found else None

    def beam_span(self, x: float) -> tuple[float, float] | None:
        """The beam's underside and top on a line along the column."""
        found = self.beam.crossings((x, 0.0), (0.0, 1.0))
        return (found[0], found[-1]) if found else None

    def column_edges(self) -> tuple[float, float]:
        """x of the column's outer and inner edge, under the joint and any recess for a plate."""
        lowest = min(self.meeting(-1, -1)[1], self.meeting(1, -1)[1])
        inner, outer = self.column.edges(-lowest + _BELOW_RECESS_MM)
        if outer - inner < self.column.depth_mm / 2:
            return -self.column.depth_mm / 2, self.column.depth_mm / 2
        return -outer, -inner
