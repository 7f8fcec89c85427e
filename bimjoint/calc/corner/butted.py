"""What types II and III share: rods in tension, contact in compression, a shear panel between, and shear dowels."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

from bimjoint.calc.corner.components import screws, steel, timber
from bimjoint.calc.corner.components.base import Component
from bimjoint.calc.corner.details import Fastener, Outline, Point, Sketch
from bimjoint.calc.corner.findings import NEGLIGIBLE_KN, Findings, Materials
from bimjoint.calc.corner.layout import CornerLayout, LegForces, clustered, dot
from bimjoint.calc.corner.patterns import Butt, given
from bimjoint.calc.corner.screw_choice import Screws, weakest
from bimjoint.calc.corner.screw_rules import Role
from bimjoint.calc.corner.shear_dowels import check_shear_dowels
from bimjoint.calc.corner.springs import Couple, Model, Rows, Series, centroid
from bimjoint.reasons import Cause

_CLEARANCE_MM = 5.01

OPENING = Cause(
    "corner_opens",
    "The moment opens the corner, and no rod holds its inner side.",
    "Add rods on the inner side, anchored like the outer ones.",
)
LIFTED = Cause(
    "corner_lifted",
    "Uplift opens the compression zone, which the method does not cover.",
    "Check the corner for that combination by other means.",
)
OPEN_CONTACT = Cause("corner_gap", "The compression zone stands open.", "Close it, or declare bearing_plate_mm.")


class ButtedCorner(ABC):
    def __init__(self, layout: CornerLayout, materials: Materials, arranged: Screws) -> None:
        self.original, self.materials, self.arranged = layout, materials, arranged
        self.butt: Butt = arranged.plan.butt
        self.connection, self.column, self.beam = materials.connection, self.butt.layout.column, self.butt.layout.beam
        self.diameter, self.plate_mm = (
            given(self.connection.rod_diameter_mm),
            given(self.connection.end_plate_thickness_mm),
        )
        self.rod_steel, self.plate_steel = materials.steel("rod_steel", "4.6"), materials.steel("plate_steel", "S235")
        if not self.butt.tension_rods():
            raise ValueError(f"No rod lies in the outer half of the {self.column.name}, to carry a closing moment.")
        if not all(self.butt.edges[0] < x < self.butt.edges[1] for x, _ in self.butt.rods):
            raise ValueError(f"Some rods lie beyond the {self.column.name}'s edges.")
        if materials.size("bearing_length_mm", self.butt.bearing_length_mm) > self.butt.bearing_length_mm:
            materials.note("The compression zone is limited to half the depth.")
        if not self.butt.shear_dowels:
            materials.note("There are no shear dowels, so a force along the joint's face cannot be checked.")

    @property
    def holds_opening(self) -> bool:
        return bool(self.butt.tension_rods(False)) and self.connection.inner_end_plates is not False

    @abstractmethod
    def rod_springs(self, rod: Point, closing: bool) -> Model:
        """One rod's chain: eq. 7 or eq. 11."""

    @abstractmethod
    def check_tension_zone(
        self, pulls: dict[Point, float], closing: bool, across_kN: float, findings: Findings
    ) -> None:
        """`across_kN` is the beam's shear force between the rods and the compression zone."""

    @abstractmethod
    def check_detailing(self, findings: Findings) -> None: ...

    @abstractmethod
    def rod_ends(self, rod: Point) -> tuple[float, float]: ...

    @abstractmethod
    def blocks(self) -> list[Outline]:
        """The end plates and the sleeves."""

    def bolt(self, free_length_mm: float) -> Component:
        return self.materials.placed(
            steel.bolt_tension(self.rod_steel, diameter_mm=self.diameter, free_length_mm=free_length_mm)
        )

    def bearing(self, role: Role, zone: tuple[float, float], width_mm: float, closing: bool) -> Component:
        """The beam in compression across the grain, with the screws under its plate if they add to it."""
        wood, side = self.materials.of(self.beam), 1 if role == "end_plate" else 0
        outer = min(x for x, _ in self.beam.outline)
        zone = max(zone[0], outer), zone[1]
        span = self.butt.span(sum(zone) / 2)
        # The beam's end cuts off the spread on one side; its span leaves it free on the other.
        face = (zone[0] + 1, self.butt.span(zone[0] + 1)[side] + (1 - 2 * side))
        free = max(self.beam.room(face, self.beam.along)[0] - 1, 0.0), math.inf
        sizes = {"width_mm": min(width_mm, self.beam.width_mm), "length_mm": zone[1] - zone[0]}
        component = timber.timber_compression_90(wood, depth_mm=span[1] - span[0], free_mm=free, **sizes)
        plan = self.arranged.plan
        if closing and (group := [screw for place in plan.at(role) for screw in plan.screws[place]]):
            stations = [screw.entry_mm[0] for screw in group]
            reinforced = screws.reinforced_compression_90(
                wood,
                weakest(group, plan.rules),
                count=len(group),
                screw_mm=min(screw.length_mm for screw in group),
                span_mm=max(stations) - min(stations),
                free_mm=free,
                angle_deg=math.degrees(math.acos(abs(self.beam.along[1]))),
                **sizes,
            )
            component = max(reinforced, component, key=lambda each: each.resistance_kN)
        return self.materials.placed(component, role)

    def _compression_zone(self, closing: bool) -> list[Component]:
        """Eq. 6."""
        butt, wood, slope = self.butt, self.materials.of(self.column), abs(math.degrees(self._slope(closing)))
        sizes = {"area_mm2": butt.bearing_width_mm * butt.bearing_length_mm, "length_mm": butt.bearing_length_mm}
        end = (
            timber.timber_compression_angle(wood, angle_deg=slope, **sizes)
            if slope > 1
            else timber.timber_compression_0(wood, **sizes)
        )
        across = self.bearing("bearing", butt.bearing_zone(closing), butt.bearing_width_mm, closing)
        return [across, self.materials.placed(end, self.column.name)]

    def _panel(self, closing: bool) -> Component:
        """The beam between the two zones, as deep as it is at the outer one."""
        outer = centroid(self.butt.tension_rods())[0] if closing else sum(self.butt.bearing_zone(False)) / 2
        low, high = self.butt.span(outer)
        depth = min((high - low) * self.beam.along[0], self.beam.depth_mm)
        length = self.butt.edges[1] - self.butt.edges[0]
        panel = timber.timber_shear(
            self.materials.of(self.beam), width_mm=self.beam.width_mm, depth_mm=depth, length_mm=length
        )
        return self.materials.placed(panel, "panel")

    def _slope(self, closing: bool) -> float:
        """Of the joint's face, in radians, rising inwards."""
        low, high = self.butt.bearing_zone(closing)
        first, second = low + 0.3 * (high - low), low + 0.7 * (high - low)
        return math.atan2(self.butt.seat(second) - self.butt.seat(first), second - first)

    @cached_property
    def _chains(self) -> dict[Point, Model]:
        return {rod: self.rod_springs(rod, True) for rod in self.butt.tension_rods()}

    def _arms(self, closing: bool) -> dict[Point, float]:
        centre = sum(self.butt.bearing_zone(closing)) / 2
        return {rod: abs(centre - rod[0]) for rod in self.butt.tension_rods(closing)}

    def springs(self) -> Model:
        """Eqs. 3 and 8 to 12."""
        rods = Rows(*((self._chains[rod], arm) for rod, arm in self._arms(True).items()), label="Rods")
        tension = Series(rods, self._panel(True).spring(), label="Tension")
        compression = Series(*(each.spring() for each in self._compression_zone(True)), label="Compression")
        return Couple(tension, compression, rods.lever_arm_mm, "Force couple")

    def examine(self, actions: LegForces) -> Findings:
        findings = Findings(failures=list(self.arranged.failures))
        if self.original.cut == "beam_against_column":
            actions = self.original.column_actions(actions)
        force, (outer, inner) = self.butt.layout.beam_force(actions), self.butt.edges

        def moment_about(x: float) -> float:
            return 1000 * actions.moment_kNm + x * force[1] - self.butt.seat(x) * force[0]

        # A resultant within the middle third keeps the whole face closed.
        negligible = 1000 * self.materials.pack.limits.negligible_moment_kNm
        closing = moment_about((outer + inner) / 2) >= min(force[1], 0.0) * (inner - outer) / 6 - negligible
        lifting = moment_about(sum(self.butt.bearing_zone(closing)) / 2) * (1 if closing else -1)
        pulls = self._pulls(max(lifting, 0.0), max(force[1], 0.0), closing)
        tension, slope = sum(pulls.values()), self._slope(closing)
        compression = tension * math.cos(slope) - dot(force, (-math.sin(slope), math.cos(slope)))
        # Under an opening moment the beam's own reaction goes round the rods to the outer edge, through the panel.
        across = tension if closing else tension + max(-force[1], 0.0)
        if pulls:
            self.check_tension_zone(pulls, closing, across, findings)
        findings.add(self._panel(closing), max(across, abs(actions.shear_kN)))
        for component in self._compression_zone(closing):
            findings.add(component, compression)
        sliding = dot(force, (math.cos(slope), math.sin(slope))) - tension * math.sin(slope)
        check_shear_dowels(self.butt, self.materials, sliding, findings)
        self.check_detailing(findings)
        self._check_contact(closing, findings)
        if not self.holds_opening and (not closing or 1000 * actions.moment_kNm < -negligible):
            findings.not_checked.append(OPENING())
        elif force[1] > NEGLIGIBLE_KN and compression < NEGLIGIBLE_KN:
            findings.not_checked.append(LIFTED())
        return findings

    def _check_contact(self, closing: bool, findings: Findings) -> None:
        middle = sum(self.butt.bearing_zone(closing)) / 2
        plate_mm = (self.connection.bearing_plate_mm or 0) if closing else 0
        gap = self.butt.span(middle)[0] - self.butt.seat(middle) - plate_mm
        if gap > _CLEARANCE_MM:
            findings.not_checked.append(
                OPEN_CONTACT(
                    f"The compression zone stands {gap:.0f} mm open. Close it, or declare bearing_plate_mm."
                    if closing
                    else f"The outer edge, which bears under an opening moment, stands {gap:.0f} mm open. Close it."
                )
            )

    def _pulls(self, moment_kNmm: float, uplift_kN: float, closing: bool) -> dict[Point, float]:
        """Each rod's force, by its stiffness and its lever arm. Together they hold at least the uplift."""
        arms = self._arms(closing)
        weights = {rod: arm * (self._chains[rod].stiffness if closing else 1.0) for rod, arm in arms.items()}
        if not (closing or self.holds_opening):
            return {}
        scale = max(
            moment_kNmm / sum(weights[rod] * arm for rod, arm in arms.items()), uplift_kN / sum(weights.values())
        )
        return {rod: scale * weight for rod, weight in weights.items()}

    def rows(self, rods: list[Point], axis: int) -> list[float]:
        """The distinct x or y of the rods."""
        values = [rod[axis] for rod in rods]
        return [values[group[0]] for group in clustered(values, self.diameter / 2)]

    def sketch(self) -> Sketch:
        butt, outlines = self.butt, self.blocks()
        if thickness := self.connection.bearing_plate_mm:
            low, high = butt.bearing_zone()
            outlines.append(slab("plate", (low, butt.span(low)[0]), (high, butt.span(high - 0.1)[0]), -thickness))
        lines = [
            ("rod", self.diameter, (x, ends[0]), (x, ends[1])) for x, y in butt.rods for ends in [self.rod_ends((x, y))]
        ]
        for x, _ in butt.shear_dowels:
            depth, diameter = (
                given(self.connection.shear_dowel_depth_mm),
                given(self.connection.shear_dowel_diameter_mm),
            )
            lines.append(("shear_dowel", diameter, (x, butt.seat(x) - depth), (x, butt.seat(x) + depth)))
        for group in self.arranged.plan.screws.values():
            lines += [("screw", s.diameter_mm, s.entry_mm[::2], s.at(s.length_mm)[::2]) for s in group]
        place = self.original.mirror if self.original.cut == "beam_against_column" else lambda point: point
        return Sketch(
            outlines=[Outline(role=each.role, points_mm=list(map(place, each.points_mm))) for each in outlines],
            fasteners=[
                Fastener.model_validate(
                    {"role": role, "diameter_mm": d, "start_mm": place(start), "end_mm": place(end)}
                )
                for role, d, start, end in dict.fromkeys(lines)
            ],
        )


def slab(role: str, start: Point, end: Point, rise_mm: float) -> Outline:
    """A plate or a sleeve that stands on a line."""
    points = [start, end, (end[0], end[1] + rise_mm), (start[0], start[1] + rise_mm)]
    return Outline.model_validate({"role": role, "points_mm": points})
