"""Type II: rods bonded into the column, passed through the beam and tightened against a plate."""

import math
from dataclasses import replace
from itertools import combinations, pairwise

from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.corner.butted import ButtedCorner, slab
from bimjoint.calc.corner.components import dowels, steel, timber
from bimjoint.calc.corner.components.base import Component
from bimjoint.calc.corner.details import Outline, Point
from bimjoint.calc.corner.findings import Findings, Stressed
from bimjoint.calc.corner.patterns import given
from bimjoint.calc.corner.springs import Model, Series
from bimjoint.reasons import Cause

_RULE = "the rule for bonded-in rods"

WET_BOND = Cause(
    "bond_in_wet_timber",
    "The bond strength does not hold in wet service or in green timber.",
    "Use dry timber under cover, or another type of corner.",
)


class BondedCorner(ButtedCorner):
    @property
    def bonded_mm(self) -> float:
        return given(self.connection.bonded_length_mm)

    def rod_ends(self, rod: Point) -> tuple[float, float]:
        return self.butt.seat(rod[0]) - self.bonded_mm, self.butt.span(rod[0])[1] + self.plate_mm

    def _bolt(self, rod: Point) -> Component:
        return self.bolt(self.rod_ends(rod)[1] - self.butt.seat(rod[0]))

    def _bond(self) -> Component:
        wood = self.materials.of(self.column)
        return self.materials.placed(dowels.bonded_rod(wood, diameter_mm=self.diameter, length_mm=self.bonded_mm))

    def _end_plate(self, closing: bool) -> Component:
        """One rod's part of the plate: two cantilevers with the timber's pressure at their tips, the weaker way."""
        rods, sizes = (
            self.butt.tension_rods(closing),
            (self.connection.end_plate_length_mm, self.connection.end_plate_width_mm),
        )
        arms, shares = [], []
        for axis, size in enumerate(map(given, sizes)):
            rows = self.rows(rods, axis)
            if size < rows[-1] - rows[0] + self.diameter:
                raise ValueError("The end plate does not cover the rods.")
            arms.append(max([(size - rows[-1] + rows[0]) / 2, *((b - a) / 2 for a, b in pairwise(rows))]))
            shares.append(size / len(rows))
        ways = [
            steel.end_plate_bending(self.plate_steel, thickness_mm=self.plate_mm, width_mm=width, arm_mm=arm)
            for arm, width in zip(arms, shares[::-1], strict=True)
        ]
        rule = f"{OWN_RULE}: each rod's part of the plate is a T-stub, with the timber's pressure at its tips."
        return self.materials.placed(replace(min(ways, key=lambda way: way.resistance_kN), basis="derived", note=rule))

    def _under_plate(self, closing: bool) -> Component:
        return self.bearing(
            "end_plate", self.butt.end_plate_zone(closing), given(self.connection.end_plate_width_mm), closing
        )

    def rod_springs(self, rod: Point, closing: bool) -> Model:
        # The rods share the timber under their plate.
        shared = self._under_plate(closing).spring(1 / len(self.butt.tension_rods(closing)))
        own = self._bolt(rod), self._end_plate(closing), self._bond()
        return Series(own[0].spring(), own[1].spring(), shared, own[2].spring(), label="Rod")

    def check_tension_zone(
        self, pulls: dict[Point, float], closing: bool, across_kN: float, findings: Findings
    ) -> None:
        rod = max(pulls, key=pulls.__getitem__)
        for component in (self._bolt(rod), self._bond(), self._end_plate(closing)):
            findings.add(component, pulls[rod])
        findings.add_worst([Stressed(self._timber_at_end(each), pull) for each, pull in pulls.items()])
        findings.add(self._under_plate(closing), sum(pulls.values()))

    def _timber_at_end(self, rod: Point) -> Component:
        """A square of 6·d around the rod, cut off by the edges and halfway to its neighbours."""
        half_width, area = self.column.width_mm / 2, 1.0
        for axis, (low, high) in enumerate((self.butt.edges, (-half_width, half_width))):
            here = rod[axis]
            others = [
                (other[axis] + here) / 2 for other in self.butt.rods if abs(other[axis] - here) > self.diameter / 2
            ]
            start = max([low, here - 3 * self.diameter, *(other for other in others if other < here)])
            area *= max(min([high, here + 3 * self.diameter, *(other for other in others if other > here)]) - start, 0)
        section = timber.timber_tension_0(self.materials.of(self.column), area_mm2=area)
        return self.materials.placed(replace(section, source="FprEN 1995-1-1 11.10.5.2"), "rod_end")

    def check_detailing(self, findings: Findings) -> None:
        d, rods, (outer, inner) = self.diameter, self.butt.rods, self.butt.edges
        edge = min(min(x - outer, inner - x, self.column.width_mm / 2 - abs(y)) for x, y in rods)
        findings.require("The rods' edge distance", edge, 2.5 * d, _RULE)
        spacing = min((math.dist(a, b) for a, b in combinations(rods, 2)), default=math.inf)
        findings.require("The rods' spacing", spacing, 5 * d, _RULE)
        findings.require("The bonded length", self.bonded_mm, max(0.5 * d**2, 10 * d), _RULE)
        if self.bonded_mm > dowels.LONGEST_BOND_MM:
            self.materials.note(f"Only {dowels.LONGEST_BOND_MM:g} mm of the bonded length count.")
        if self.materials.of(self.column).conditions.strength_class == 3:
            findings.not_checked.append(WET_BOND())

    def blocks(self) -> list[Outline]:
        low, high = self.butt.end_plate_zone()
        middle, rise = (low + high) / 2, self.beam.along[1] / self.beam.along[0]
        top = self.butt.span(middle)[1]
        return [slab("plate", (low, top + rise * (low - middle)), (high, top + rise * (high - middle)), self.plate_mm)]
