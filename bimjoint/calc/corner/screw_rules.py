"""Where a corner's screws may be, and laying them out.

Coordinates are those of `Butt`: z runs up the member that the rods run along, x inwards and y across the plane.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pydantic import Field

from bimjoint.calc.corner.connection import Size, Strict
from bimjoint.calc.corner.findings import SLACK_MM
from bimjoint.calc.corner.layout import Leg
from bimjoint.calc.corner.patterns import Butt, given
from bimjoint.calc.factors import ScrewRules

Vector = tuple[float, float, float]
Role = Literal["bearing", "end_plate", "sleeve"]

_DIAGONAL = math.sqrt(0.5)
_ALIGNED = math.cos(math.radians(3))
_FLUSH_MM = 5.0
_COVER_MM = 10.0
_CLEARANCE = 2.0
"""In diameters: from a screw's axis to a hole, or to the axis of a screw that crosses it."""


class CornerScrew(Strict):
    entry_mm: Vector
    direction: Vector
    """A unit vector."""
    length_mm: Size
    diameter_mm: float = Field(ge=3, le=22)
    product: str = ""
    fully_threaded: bool = False
    """Needed for a screw that is not in the catalogue, unless its name says it."""

    def at(self, distance_mm: float) -> Vector:
        (x, y, z), (dx, dy, dz) = self.entry_mm, self.direction
        return x + dx * distance_mm, y + dy * distance_mm, z + dz * distance_mm


@dataclass(frozen=True)
class ScrewZone:
    """Where screws work together: under a plate, or in one sleeve."""

    role: Role
    leg: Leg
    direction: Vector
    x_range: tuple[float, float]
    rod: tuple[float, float] = (0.0, 0.0)
    """The sleeve's rod."""


def gap_between(a: tuple[Vector, Vector], b: tuple[Vector, Vector]) -> float:
    """The least distance between two segments."""

    def minus(p: Vector, q: Vector) -> Vector:
        return p[0] - q[0], p[1] - q[1], p[2] - q[2]

    def times(p: Vector, q: Vector) -> float:
        return p[0] * q[0] + p[1] * q[1] + p[2] * q[2]

    u, v, w = minus(a[1], a[0]), minus(b[1], b[0]), minus(a[0], b[0])
    uu, uv, vv, uw, vw = times(u, u), times(u, v), times(v, v), times(u, w), times(v, w)
    skew = uu * vv - uv**2
    s = min(max((uv * vw - vv * uw) / skew, 0.0), 1.0) if skew > 1e-9 * uu * vv else 0.0
    t = min(max((uv * s + vw) / vv, 0.0), 1.0)
    s = min(max((uv * t - uw) / uu, 0.0), 1.0)
    return math.hypot(*(w[i] + s * u[i] - t * v[i] for i in range(3)))


class ScrewPlan:
    """The screws that keep every rule, by place. The spacings are those of EN 1995-1-1 Table 8.6."""

    def __init__(self, butt: Butt, rules: ScrewRules) -> None:
        self.butt, self.rules, self.spacing = butt, rules, rules.host
        self.screws: dict[ScrewZone, list[CornerScrew]] = {place: [] for place in self._places()}
        self._obstacles: list[CornerScrew] = []

    def _places(self) -> Iterator[ScrewZone]:
        butt, connection, beam = self.butt, self.butt.connection, self.butt.layout.beam
        if connection.bearing_plate_mm:
            yield ScrewZone("bearing", beam, (0.0, 0.0, 1.0), butt.bearing_zone())
        if connection.type == "II":
            if butt.tension_rods():
                yield ScrewZone("end_plate", beam, (0.0, 0.0, -1.0), butt.end_plate_zone())
            return
        half = given(connection.sleeve_width_mm) / 2
        for x, y in butt.rods:
            # Heads towards the joint, so that the rod's pull puts the screws in tension.
            for leg, away in ((butt.layout.column, -1), (beam, 1)):
                direction = (0.0, -math.copysign(_DIAGONAL, y), away * _DIAGONAL)
                yield ScrewZone("sleeve", leg, direction, (x - half, x + half), (x, y))

    def at(self, role: Role) -> list[ScrewZone]:
        return [place for place in self.screws if place.role == role]

    def place_of(self, screw: CornerScrew) -> ScrewZone | None:
        for place in self.screws:
            aligned = sum(a * b for a, b in zip(screw.direction, place.direction, strict=True)) >= _ALIGNED
            if aligned and place.x_range[0] <= screw.entry_mm[0] <= place.x_range[1]:
                return place
        return None

    def threaded(self, screw: CornerScrew) -> bool:
        return self.rules.fully_threaded(screw.product, screw.diameter_mm, screw.fully_threaded)

    def admit(self, screws: Iterable[CornerScrew]) -> int:
        """Take the screws that keep the rules, and count those that do not. They are still in the way of others."""
        refused = [screw for screw in screws if not self._add(self.place_of(screw), screw)]
        self._obstacles += refused
        return len(refused)

    def fill(self, place: ScrewZone, like: CornerScrew, count: int) -> list[CornerScrew]:
        """Add up to `count` screws of one size, the most useful positions first."""
        added: list[CornerScrew] = []
        entries = self._sleeve_entries if place.role == "sleeve" else self._plate_entries
        for entry in entries(place, like.diameter_mm):
            screw = like.model_copy(update={"entry_mm": entry, "direction": place.direction})
            if len(added) < count and self._add(place, screw):
                added.append(screw)
        return added

    def longest_mm(self, place: ScrewZone, diameter_mm: float) -> float:
        """Sleeve screws stop short of the middle, where those from the other face would meet them."""
        if place.role == "sleeve":
            return (self._thickness_mm + place.leg.width_mm / 2 - _CLEARANCE * diameter_mm / 2) / _DIAGONAL
        span = self.butt.layout.beam_span(sum(place.x_range) / 2) or (0.0, 0.0)
        return span[1] - span[0] - _COVER_MM

    def _add(self, place: ScrewZone | None, screw: CornerScrew) -> bool:
        if place is None or not self.threaded(screw):
            return False
        inside = self._in_sleeve(place, screw) if place.role == "sleeve" else self._under_plate(place, screw)
        if not (inside and self._spaced(place, screw) and self._clear(screw)):
            return False
        self.screws[place].append(screw)
        self._obstacles.append(screw)
        return True

    def _plate_width_mm(self, place: ScrewZone) -> float:
        return self.butt.bearing_width_mm if place.role == "bearing" else given(self.butt.connection.end_plate_width_mm)

    def _face(self, place: ScrewZone, x: float) -> float | None:
        span = self.butt.layout.beam_span(x)
        return span and span[place.role == "end_plate"]

    def _plate_entries(self, place: ScrewZone, d: float) -> Iterator[Vector]:
        half = min(place.leg.width_mm / 2 - self.spacing.edge * d, self._plate_width_mm(place) / 2 - d)
        lanes = int((2 * half + SLACK_MM) // (self.spacing.across * d)) + 1
        ys = sorted(((i - (lanes - 1) / 2) * self.spacing.across * d for i in range(lanes)), key=abs)
        pitch, length = self.spacing.along * d, place.x_range[1] - place.x_range[0] - 2 * d
        stations = int((length + SLACK_MM) // pitch) + 1
        # Whole stations first; then the positions between them, which rods in the way may have left free.
        for shift in (0.0, 0.5, 0.25, -0.25):
            for offset in sorted(((i - (stations - 1) / 2 + shift) * pitch for i in range(stations)), key=abs):
                x = sum(place.x_range) / 2 + offset
                if (z := self._face(place, x)) is not None:
                    yield from ((x, y, z) for y in ys)

    def _under_plate(self, place: ScrewZone, screw: CornerScrew) -> bool:
        (x, y, z), d, tip = screw.entry_mm, screw.diameter_mm, screw.at(screw.length_mm)
        face, half = self._face(place, x), place.leg.width_mm / 2
        covered = place.x_range[0] + d - SLACK_MM <= x <= place.x_range[1] - d + SLACK_MM
        covered &= abs(y) <= min(self._plate_width_mm(place) / 2 - d, half - self.spacing.edge * d) + SLACK_MM
        if face is None or abs(z - face) > _FLUSH_MM or not covered or screw.length_mm < self.rules.min_anchorage * d:
            return False
        middle = screw.at(screw.length_mm / 2)
        steep = math.degrees(math.acos(abs(place.leg.along[1]))) >= self.rules.min_angle_deg
        held = place.leg.room((middle[0], middle[2]), place.leg.along)[0] >= self.spacing.end * d - SLACK_MM
        return steep and held and place.leg.room((tip[0], tip[2]), (0.0, place.direction[2]))[1] >= _COVER_MM - SLACK_MM

    @cached_property
    def _thickness_mm(self) -> float:
        return given(self.butt.connection.sleeve_thickness_mm)

    def sleeve_ends(self, place: ScrewZone) -> tuple[float, float]:
        """z of the sleeve's end at the joint, and of its far end."""
        connection, away = self.butt.connection, math.copysign(1, place.direction[2])
        near = self.butt.seat(place.rod[0]) + away * (connection.sleeve_gap_mm or 0) / 2
        return near, near + away * given(connection.sleeve_length_mm)

    def _sleeve_entries(self, place: ScrewZone, d: float) -> Iterator[Vector]:
        first = self.butt.groove_mm / 2 + self.spacing.edge * d
        room = (place.x_range[1] - place.x_range[0]) / 2 - self.spacing.edge * d - first + SLACK_MM
        offsets = [first + i * self.spacing.along * d for i in range(int(room // (self.spacing.along * d)) + 1)]
        (near, far), away = self.sleeve_ends(place), math.copysign(1, place.direction[2])
        y = -math.copysign(place.leg.width_mm / 2 + self._thickness_mm, place.direction[1])
        # From the far end, since the screw farthest from the joint sets the resistance to splitting.
        pitch = self.spacing.along * d / _DIAGONAL
        for step in range(int(abs(far - near) / pitch * 4)):
            for offset in offsets:
                yield from ((place.rod[0] + side * offset, y, far - away * step * pitch / 4) for side in (1, -1))

    def threads(self, place: ScrewZone, screw: CornerScrew) -> tuple[float, float]:
        """A sleeve screw's lengths in the sleeve and in the member."""
        to_face = (abs(screw.entry_mm[1]) - place.leg.width_mm / 2) / abs(screw.direction[1])
        return min(to_face, self._thickness_mm / _DIAGONAL), screw.length_mm - to_face

    def anchor(self, place: ScrewZone, screw: CornerScrew) -> tuple[float, float]:
        """The middle of a sleeve screw's thread in the member, in the frame's plane."""
        x, _, z = screw.at(screw.length_mm - self.threads(place, screw)[1] / 2)
        return x, z

    def _in_sleeve(self, place: ScrewZone, screw: CornerScrew) -> bool:
        d, leg, (head, tip) = screw.diameter_mm, place.leg, self.threads(place, screw)
        edge, end = self.spacing.edge * d - SLACK_MM, self.spacing.end * d - SLACK_MM
        x, point = screw.entry_mm[0], screw.at(screw.length_mm)
        if min(head, tip) < self.rules.min_anchorage * d or screw.entry_mm[1] * place.direction[1] > 0:
            return False
        if min(x - place.x_range[0], place.x_range[1] - x, abs(x - place.rod[0]) - self.butt.groove_mm / 2) < edge:
            return False
        low, high = sorted(self.sleeve_ends(place))
        levels = [screw.at(screw.length_mm - tip - share * head)[2] for share in (1, 0.5, 0)]
        if not (low + end <= levels[1] <= high - end and all(low + d <= level <= high - d for level in levels)):
            return False
        anchor, ends = self.anchor(place, screw), ((x, levels[2]), (point[0], point[2]))
        held = leg.room(anchor, leg.along)[0] >= end and min(leg.room(anchor, leg.outward)) >= edge
        covered = all(min(leg.room(each, (0.0, 1.0))) >= _COVER_MM for each in ends)
        return held and covered and abs(point[1]) <= leg.width_mm / 2 - _COVER_MM

    def _spaced(self, place: ScrewZone, screw: CornerScrew) -> bool:
        for other in self.screws[place]:
            d = max(screw.diameter_mm, other.diameter_mm)
            along, across = self.spacing.along * d - SLACK_MM, self.spacing.across * d - SLACK_MM
            dx, dy, dz = (abs(a - b) for a, b in zip(screw.entry_mm, other.entry_mm, strict=True))
            # A beam's grain runs across its sleeve's, so sleeves keep the larger spacing both ways.
            if dx < along and (dz * _DIAGONAL < along if place.role == "sleeve" else dy < across):
                return False
        return True

    def _clear(self, screw: CornerScrew) -> bool:
        d, axis = screw.diameter_mm, (screw.entry_mm, screw.at(screw.length_mm))
        for start, end, diameter in self.butt.bores:
            if gap_between(axis, (start, end)) < diameter / 2 + _CLEARANCE * d - SLACK_MM:
                return False
        for other in self._obstacles:
            least = _CLEARANCE * max(d, other.diameter_mm) - SLACK_MM
            apart = abs(other.entry_mm[0] - screw.entry_mm[0]) > least + abs(other.direction[0]) * other.length_mm + 30
            if not apart and gap_between(axis, (other.entry_mm, other.at(other.length_mm))) < least:
                return False
        return True
