"""Where a connection's dowels and rods are. The connection must lack none of the keys that its type needs."""

from dataclasses import dataclass
from functools import cached_property

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.corner.details import Point
from bimjoint.calc.corner.layout import CornerLayout, Leg
from bimjoint.calc.corner.rules import corner_rules
from bimjoint.calc.corner.springs import centroid

_HOLE_CLEARANCE_MM = 4.0


def given(value: float | None) -> float:
    """A size that `Connection.missing` has vouched for."""
    if value is None:
        raise ValueError("the connection is incomplete")
    return value


def dowel_positions(connection: Connection, layout: CornerLayout, leg: Leg) -> list[Point]:
    """Stations and offsets. Rows keep their edge distance where a tapered member is narrowest."""
    if connection.column_dowels_mm and connection.beam_dowels_mm:
        return connection.column_dowels_mm if leg is layout.column else connection.beam_dowels_mm
    first = layout.whole_from(leg) + given(connection.dowel_start_mm)
    stations = [first + i * (connection.dowel_spacing_mm or 0) for i in range(connection.dowels_per_row or 0)]
    edges = [leg.edges(station) for station in stations]
    inner, outer = max(edge[0] for edge in edges), min(edge[1] for edge in edges)
    insets = [
        given(connection.dowel_edge_mm) + i * (connection.dowel_row_spacing_mm or 0)
        for i in range(connection.dowel_rows or 0)
    ]
    offsets = [outer - inset for inset in insets] + [inner + inset for inset in insets]
    return [(station, offset) for offset in offsets for station in stations]


def zones(dowels: list[Point]) -> tuple[list[Point], list[Point]]:
    """The outer dowels and the inner ones. Those of a single row are all outer."""
    middle = centroid(dowels)[1] - 1
    return [dowel for dowel in dowels if dowel[1] >= middle], [dowel for dowel in dowels if dowel[1] < middle]


def zone_distance(dowels: list[Point]) -> float | None:
    outer, inner = zones(dowels)
    return centroid(outer)[1] - centroid(inner)[1] if inner else None


@dataclass(frozen=True)
class Butt:
    """A corner of type II or III, turned so that the beam lies on the column's end. y is across the frame's plane."""

    connection: Connection
    layout: CornerLayout

    @classmethod
    def of(cls, connection: Connection, layout: CornerLayout) -> "Butt":
        return cls(connection, layout.mirrored() if layout.cut == "beam_against_column" else layout)

    @cached_property
    def edges(self) -> tuple[float, float]:
        return self.layout.column_edges()

    @property
    def width_mm(self) -> float:
        return min(self.layout.column.width_mm, self.layout.beam.width_mm)

    def seat(self, x: float) -> float:
        """z of the column's end."""
        top = self.layout.column_top(min(max(x, self.edges[0] + 0.01), self.edges[1] - 0.01))
        if top is None:
            raise ValueError(f"The {self.layout.column.name} does not reach the joint.")
        return top

    def span(self, x: float) -> tuple[float, float]:
        """z of the beam's underside and of its top."""
        span = self.layout.beam_span(x)
        if span is None:
            raise ValueError(f"The {self.layout.beam.name} does not reach over the rods and the plates.")
        return span

    @property
    def groove_mm(self) -> float:
        return self.connection.sleeve_groove_mm or given(self.connection.rod_diameter_mm) + _HOLE_CLEARANCE_MM

    @property
    def rod_hole_mm(self) -> float:
        return self.connection.rod_hole_mm or given(self.connection.rod_diameter_mm) + _HOLE_CLEARANCE_MM

    @cached_property
    def bores(self) -> list[tuple[tuple[float, float, float], tuple[float, float, float], float]]:
        """The ends and the diameter of each hole that a screw must miss."""
        connection, far = self.connection, 10_000.0
        bores = [((x, y, -far), (x, y, far), self.rod_hole_mm) for x, y in self.rods]
        for x, y in self.shear_dowels:
            depth, diameter = given(connection.shear_dowel_depth_mm), given(connection.shear_dowel_diameter_mm)
            bores.append(((x, y, self.seat(x) - depth), (x, y, self.seat(x) + depth), diameter))
        return bores

    @cached_property
    def rods(self) -> list[Point]:
        """x and y of every rod."""
        connection = self.connection
        if connection.rods_mm:
            return self._placed(connection.rods_mm)
        if connection.type == "III":
            across = [side * (self.width_mm + given(connection.sleeve_thickness_mm)) / 2 for side in (-1, 1)]
        else:
            count = connection.rods_per_row or 0
            across = [(i - (count - 1) / 2) * (connection.rod_spacing_mm or 0) for i in range(count)]
        return self._placed([(row, y) for row in connection.rod_rows_mm or [] for y in across])

    @cached_property
    def shear_dowels(self) -> list[Point]:
        return self._placed(self.connection.shear_dowels_mm or [])

    def _placed(self, from_outer_edge: list[Point]) -> list[Point]:
        return [(self.edges[0] + distance, y) for distance, y in from_outer_edge]

    def tension_rods(self, closing: bool = True) -> list[Point]:
        """The rods in the half of the column that the moment pulls on."""
        middle = sum(self.edges) / 2
        return [rod for rod in self.rods if (middle - rod[0]) * (1 if closing else -1) > 1]

    @property
    def bearing_length_mm(self) -> float:
        depth = self.edges[1] - self.edges[0]
        return min(
            self.connection.bearing_length_mm or corner_rules().defaults.compression_zone_ratio * depth, depth / 2
        )

    @property
    def bearing_width_mm(self) -> float:
        return min(self.connection.bearing_width_mm or self.width_mm, self.width_mm)

    def bearing_zone(self, closing: bool = True) -> tuple[float, float]:
        """The least and the greatest x of the compression zone. The beam may stop short of the outer edge."""
        outer, inner = self.edges
        if closing:
            return inner - self.bearing_length_mm, inner
        start = max(outer, min(x for x, _ in self.layout.beam.outline))
        return start, start + self.bearing_length_mm

    def end_plate_zone(self, closing: bool = True) -> tuple[float, float]:
        middle, half = centroid(self.tension_rods(closing))[0], given(self.connection.end_plate_length_mm) / 2
        return middle - half, middle + half

    def lever_arm_mm(self) -> float | None:
        """z_eq of like rods (eq. 8)."""
        arms = [sum(self.bearing_zone()) / 2 - x for x, _ in self.tension_rods()]
        return sum(arm**2 for arm in arms) / sum(arms) if arms else None


def fasteners_and_lever_arm(connection: Connection, layout: CornerLayout) -> tuple[int, float | None]:
    """The number of dowels or rods, and the distance between the tension and the compression zone."""
    if connection.type == "I":
        groups = [dowel_positions(connection, layout, leg) for leg in (layout.column, layout.beam)]
        return sum(map(len, groups)), min(filter(None, map(zone_distance, groups)), default=None)
    butt = Butt.of(connection, layout)
    return len(butt.rods), butt.lever_arm_mm()
