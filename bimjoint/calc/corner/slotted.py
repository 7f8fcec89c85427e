"""Type I: a slotted-in steel plate and dowels. The dowels carry everything; contact in the mitre is not counted."""

import math
from dataclasses import replace

from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.corner.components import dowels, steel, timber
from bimjoint.calc.corner.components.base import Component
from bimjoint.calc.corner.details import Fastener, Outline, Point, Sketch
from bimjoint.calc.corner.dowel_group import DowelGroup, grain_angle, moment_at
from bimjoint.calc.corner.findings import DOWEL_DIAMETER, Findings, Materials, Stressed
from bimjoint.calc.corner.layout import CornerLayout, Leg, LegForces
from bimjoint.calc.corner.patterns import dowel_positions, given, zone_distance, zones
from bimjoint.calc.corner.springs import Couple, FastenerGroup, Model, Parallel, Series, centroid, polar_moment
from bimjoint.reasons import Cause

_DIAMETERS_MM = (6, 30)
_MOST_DOWELS = 500
_MOST_SLOT_OFFSET = 0.05
"""Of the width."""

OFF_CENTRE = Cause(
    "plate_off_centre", "The plate is off centre, and the twist from that is not checked.", "Centre the slot."
)


class SlottedCorner:
    holds_opening = True
    """The plate, and not the timber, takes the force that turns the chords round the corner."""

    def __init__(self, layout: CornerLayout, materials: Materials) -> None:
        connection = materials.connection
        self.layout, self.materials = layout, materials
        self.diameter, self.plate_mm = given(connection.dowel_diameter_mm), given(connection.plate_thickness_mm)
        self.slot_mm = materials.size("slot_width_mm", self.plate_mm + 2)
        self.plate_edge_mm = materials.size("plate_edge_mm", 1.2 * (self.diameter + 1))
        self.plate_steel = materials.steel("plate_steel", "S235")
        self.steel = None if connection.dowel_material == "timber" else materials.steel("dowel_material", "S235")
        legs = layout.column, layout.beam
        self.groups = [DowelGroup(leg, dowel_positions(connection, layout, leg), self.diameter) for leg in legs]
        for group in self.groups:
            if len(group.dowels) > _MOST_DOWELS or polar_moment(group.dowels) < 1:
                raise ValueError(f"The {group.leg.name} needs 2 to {_MOST_DOWELS} dowels, at different places.")
            if not all(group.end_distances):
                raise ValueError(f"Some dowels lie outside the {group.leg.name}.")
            if self._side_mm(group.leg) < 1 or self.diameter > 2 * _DIAMETERS_MM[1]:
                raise ValueError(f"The slot and the dowels do not fit the {group.leg.name}'s width.")
        materials.note("The timber is taken to hold the plate against buckling, and not to bear in the joint.")
        if layout.cut != "mitre":
            materials.note("The members are butted, not mitred, which changes only the dowels' end distances.")

    def _side_mm(self, leg: Leg) -> float:
        connection = self.materials.connection
        reach = min(leg.width_mm - 2 * abs(connection.slot_offset_mm or 0), connection.dowel_length_mm or math.inf)
        return (reach - self.slot_mm) / 2

    def _dowel(self, leg: Leg, angle_deg: float = 0.0) -> Component:
        wood = self.materials.of(leg)
        if self.steel is None:
            dowel = dowels.timber_dowel(wood, self.materials.known("dowel_shear", leg.name))
        else:
            side = self._side_mm(leg)
            dowel = dowels.dowel_shear(wood, self.steel, diameter_mm=self.diameter, side_mm=side, angle_deg=angle_deg)
        return self.materials.placed(dowel, leg.name)

    def springs(self) -> Model:
        if self.materials.pack.design_code.as_printed and all(zone_distance(group.dowels) for group in self.groups):
            self.materials.note("Eq. 5 is taken as printed: it adds springs that act in series, and is too stiff.")
            return self._springs_as_printed()
        return Series(*map(self._member_springs, self.groups), label="Column and beam")

    def _zone(self, group: DowelGroup, zone: list[Point], name: str) -> tuple[Model, list[Model]]:
        """A zone's dowels as one translational spring, and as a rotational one if they can turn."""
        dowel = self._dowel(group.leg)
        label = f"{len(zone)} dowels, {name} zone of the {group.leg.name}"
        turning = [FastenerGroup(dowel.spring(), zone, label)] if polar_moment(zone) > 0 else []
        return Series(dowel.spring(len(zone)), label=label), list(turning)

    def _member_springs(self, group: DowelGroup) -> Model:
        """The couple and the two zones' own rotation. Their sum is K · I_p of all the member's dowels."""
        (outer, inner), label = zones(group.dowels), f"Dowels of the {group.leg.name}"
        tension, turning = self._zone(group, outer, "tension")
        if not inner:
            return Parallel(*turning, label=label)
        compression, more = self._zone(group, inner, "compression")
        couple = Couple(tension, compression, math.dist(centroid(outer), centroid(inner)), "Force couple")
        return Parallel(couple, *turning, *more, label=label)

    def _springs_as_printed(self) -> Model:
        """Eqs. 1 to 5."""
        tension, compression, turning = [], [], []
        for group in self.groups:
            leg, (outer, inner) = group.leg, zones(group.dowels)
            pulled, pressed = self._zone(group, outer, "tension"), self._zone(group, inner, "compression")
            depth = 2 * (leg.depth_mm / 2 + centroid(inner)[1])
            area = (leg.width_mm - self.slot_mm) * depth
            contact = timber.timber_compression_0(self.materials.of(leg), area_mm2=area, length_mm=depth)
            tension.append(pulled[0])
            compression += [pressed[0], self.materials.placed(contact, leg.name).spring()]
            turning += pulled[1] + pressed[1]
        z = min(given(zone_distance(group.dowels)) for group in self.groups)
        couple = Couple(Series(*tension, label="Tension"), Series(*compression, label="Compression"), z, "Force couple")
        return Parallel(couple, *turning, label="Eq. 5 as printed")

    def examine(self, actions: LegForces) -> Findings:
        findings, bearing, tension, compression = Findings(), [], [], []
        for group, own in zip(self.groups, (self.layout.column_actions(actions), actions), strict=True):
            forces = group.forces(own)
            findings.add_worst([Stressed(self._dowel(group.leg, grain_angle(f)), math.hypot(*f)) for f in forces])
            findings.add_worst([self._row(group, row, forces) for row in group.rows])
            findings.add_worst(self._blocks(group, forces))
            self._across_the_grain(group, forces, findings)
            findings.stressed.append(self._net_section(group, own))
            group.check_distances(forces if any(map(any, forces)) else group.forces(LegForces(1.0)), findings)
            bearing.append(Stressed(self._hole(group), max(math.hypot(*force) for force in forces)))
            pulled, pressed = self._plate(group, own, forces)
            tension.append(pulled)
            compression.append(pressed)
        for candidates in (tension, compression, bearing):
            findings.add_worst(candidates)
        self._limits(findings)
        return findings

    def _limits(self, findings: Findings) -> None:
        findings.require("The slot", self.slot_mm, self.plate_mm, "the plate")
        findings.require("The plate's edge distance", self.plate_edge_mm, 1.2 * (self.diameter + 1), "EN 1993-1-8")
        if not _DIAMETERS_MM[0] <= self.diameter <= _DIAMETERS_MM[1]:
            findings.not_checked.append(DOWEL_DIAMETER())
        offset = abs(self.materials.connection.slot_offset_mm or 0)
        if offset > _MOST_SLOT_OFFSET * min(group.leg.width_mm for group in self.groups):
            findings.not_checked.append(
                OFF_CENTRE(f"The plate is {offset:.0f} mm off centre; the twist from that is not checked.")
            )

    def _row(self, group: DowelGroup, row: list[int], forces: list[Point]) -> Stressed:
        dowel, spacing = self._dowel(group.leg), group.row_spacing(row)
        whole = dowels.group_effect(dowel, count=len(row), spacing_mm=spacing, diameter_mm=self.diameter)
        return Stressed(
            self.materials.placed(replace(whole, slip=None), group.leg.name), abs(sum(forces[i][0] for i in row))
        )

    def _blocks(self, group: DowelGroup, forces: list[Point]) -> list[Stressed]:
        """Every run of neighbouring rows, under its force towards the member's end."""
        wood, side, d = self.materials.of(group.leg), self._side_mm(group.leg), self.diameter
        plug = dowels.plug_depth(wood, self.steel, d, side) if self.steel else None
        pulls = [sum(forces[index][0] for index in row) for row in group.rows]
        lengths = [max(group.end_distances[index] for index in row) - (len(row) - 0.5) * d for row in group.rows]
        found = []
        for first in range(len(group.rows)):
            for last in range(first, len(group.rows)):
                between = group.offset(group.rows[last]) - group.offset(group.rows[first]) - (last - first) * d
                block = timber.block_shear(
                    wood,
                    tension_length_mm=max(between, 0.0),
                    shear_length_mm=max(lengths[first] + lengths[last], 0.0),
                    thickness_mm=side,
                    plug_depth_mm=plug,
                    sides=2,
                )
                found.append(
                    Stressed(self.materials.placed(block, group.leg.name), max(sum(pulls[first : last + 1]), 0.0))
                )
        return found

    def _across_the_grain(self, group: DowelGroup, forces: list[Point], findings: Findings) -> None:
        leg, wood = group.leg, self.materials.of(group.leg)
        shears, splits = [], []
        for column, shear in zip(group.columns, group.inner_shears(forces), strict=True):
            inner, outer = leg.edges(group.station(column))
            section = timber.timber_shear(wood, width_mm=leg.width_mm - self.slot_mm, depth_mm=outer - inner)
            shears.append(Stressed(self.materials.placed(section, leg.name), abs(shear)))
            offsets = [offset for _, offset in group.dowels]
            loaded = min(max(offsets) - inner, outer - min(offsets))
            split = timber.splitting(
                wood, width_mm=2 * self._side_mm(leg), depth_mm=outer - inner, loaded_depth_mm=loaded
            )
            splits.append(Stressed(self.materials.placed(split, leg.name), abs(shear)))
        findings.add_worst(splits)
        findings.add_worst(shears)

    def _net_section(self, group: DowelGroup, actions: LegForces) -> Stressed:
        """Bending with axial force, as the tension that uses the section as much."""
        leg, column, grade = group.leg, group.columns[-1], self.materials.of(group.leg).grade
        inner, outer = leg.edges(group.station(column))
        holes = [group.dowels[index][1] for index in column]
        area, modulus = _net(inner, outer, holes, self.diameter)
        middle = (inner + outer) / 2
        moment = max(abs(moment_at(actions, group.station(each), middle)) for each in (column, group.columns[0]))
        axial = actions.axial_kN if actions.axial_kN > 0 else -actions.axial_kN * grade.f_t0_MPa / grade.f_c0_MPa
        section = timber.timber_tension_0(self.materials.of(leg), area_mm2=area * (leg.width_mm - self.slot_mm))
        section = replace(section, note=f"{OWN_RULE}: the net section, under N + (f_t,0/f_m)·M·A/W.")
        demand = axial + grade.f_t0_MPa / (grade.f_m_MPa * grade.hogging_ratio) * moment * area / modulus
        return Stressed(self.materials.placed(section, leg.name), demand)

    def _hole(self, group: DowelGroup) -> Component:
        hole = steel.plate_bearing(
            self.plate_steel,
            self.steel or self.plate_steel,
            diameter_mm=self.diameter,
            thickness_mm=self.plate_mm,
            edge_mm=self.plate_edge_mm,
            spacing_mm=group.closest_mm,
        )
        return self.materials.placed(hole)

    def _plate_edges(self, group: DowelGroup) -> Point:
        offsets = [offset for _, offset in group.dowels]
        return min(offsets) - self.plate_edge_mm, max(offsets) + self.plate_edge_mm

    def _plate(self, group: DowelGroup, actions: LegForces, forces: list[Point]) -> tuple[Stressed, Stressed]:
        """The edge stresses of the plate's leg, with shear by von Mises, as forces on its net section."""
        inner, outer = self._plate_edges(group)
        holes = [group.dowels[index][1] for index in max(group.columns, key=len)]
        area, modulus = _net(inner, outer, holes, self.diameter + 1)
        moment = max(abs(moment_at(actions, s, (inner + outer) / 2)) for s in (0.0, group.station(group.columns[0])))
        shear = max(abs(actions.shear_kN), *(abs(actions.shear_kN + each) for each in group.inner_shears(forces)))
        tension = steel.plate_tension(self.plate_steel, area_mm2=area * self.plate_mm)
        compression = steel.plate_compression(
            self.plate_steel, area_mm2=area * self.plate_mm, thickness_mm=self.plate_mm
        )

        def edge(component: Component, sign: int) -> Stressed:
            normal = max(sign * actions.axial_kN + moment * area / modulus, 0.0)
            noted = replace(component, note=f"{OWN_RULE}: the {group.leg.name}'s leg, under √((N + M·A/W)² + 3·V²).")
            return Stressed(self.materials.placed(noted), math.sqrt(normal**2 + 3 * shear**2))

        return edge(tension, 1), edge(compression, -1)

    def sketch(self) -> Sketch:
        sides, centres = [], []
        for group in self.groups:
            far = max(station for station, _ in group.dowels) + self.plate_edge_mm
            sides.append([group.leg.point(far, offset) for offset in self._plate_edges(group)])
            centres += [group.leg.point(*dowel) for dowel in group.dowels]
        (column, beam), edges = sides, [self._plate_edges(group) for group in self.groups]
        inner, outer = (self.layout.crossing(edges[0][side], edges[1][side]) for side in (0, 1))
        return Sketch(
            outlines=[Outline(role="plate", points_mm=[*column, outer, *beam[::-1], inner])],
            fasteners=[Fastener(role="dowel", diameter_mm=self.diameter, start_mm=at, end_mm=at) for at in centres],
        )


def _net(inner: float, outer: float, holes: list[float], hole_mm: float) -> tuple[float, float]:
    """Area and section modulus of a strip with holes, for each mm of its thickness."""
    depth, middle = outer - inner, (inner + outer) / 2
    inertia = depth**3 / 12 - sum(hole_mm * (offset - middle) ** 2 + hole_mm**3 / 12 for offset in holes)
    return max(depth - len(holes) * hole_mm, 1.0), max(inertia / (depth / 2), 1.0)
