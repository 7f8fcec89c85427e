"""Type III: timber sleeves screwed to both faces of the members, and tied across the joint by rods."""

import math
from dataclasses import replace
from itertools import pairwise

from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.corner.butted import ButtedCorner, slab
from bimjoint.calc.corner.components import screws, timber
from bimjoint.calc.corner.components.base import Component
from bimjoint.calc.corner.details import Outline, Point
from bimjoint.calc.corner.findings import Findings, Stressed
from bimjoint.calc.corner.layout import clustered
from bimjoint.calc.corner.patterns import given
from bimjoint.calc.corner.screw_choice import weakest
from bimjoint.calc.corner.screw_rules import CornerScrew, ScrewZone
from bimjoint.calc.corner.springs import FastenerGroup, Model, Parallel, Series, Spring
from bimjoint.reasons import Cause

_NUT_DIAMETERS = 1.5
"""A nut's width across its flats."""

LOPSIDED = Cause(
    "sleeves_unlike",
    "The sleeves are not alike on both faces, or the members differ in width.",
    "Give both faces the same sleeves, and both members the same width.",
)
NO_SLEEVE_SCREWS = Cause(
    "corner_lacks_sleeve_screws",
    "No sleeve screws count, modelled or declared.",
    "Adopt the proposed screws, or declare sleeve_screws and screw.",
)


class SleevedCorner(ButtedCorner):
    @property
    def holds_opening(self) -> bool:
        places = [place for rod in self.butt.tension_rods(False) for place in self._sleeves(rod)]
        return super().holds_opening and self._on_both_faces(False) and all(map(self.arranged.plan.screws.get, places))

    def _on_both_faces(self, closing: bool) -> bool:
        return sum(math.copysign(1, y) for _, y in self.butt.tension_rods(closing)) == 0

    def _sleeves(self, rod: Point) -> list[ScrewZone]:
        """On the column, then on the beam."""
        return [place for place in self.arranged.plan.at("sleeve") if place.rod == rod]

    def _group(self, place: ScrewZone) -> list[CornerScrew]:
        if not (group := self.arranged.plan.screws[place]):
            raise ValueError(
                f"A sleeve on the {place.leg.name} has no screw that keeps the spacings of EN 1995-1-1 Table 8.6."
            )
        return group

    def rod_ends(self, rod: Point) -> tuple[float, float]:
        low, high = (self.arranged.plan.sleeve_ends(place)[1] for place in self._sleeves(rod))
        return low - self.plate_mm, high + self.plate_mm

    def _bolt(self, rod: Point) -> Component:
        low, high = self.rod_ends(rod)
        return self.bolt(high - low)

    def _end_plate(self) -> Component:
        connection = self.connection
        plate = timber.end_plate_on_timber(
            self.materials.timbers["sleeve"],
            self.plate_steel,
            thickness_mm=self.plate_mm,
            length_mm=min(given(connection.end_plate_length_mm), given(connection.sleeve_width_mm)),
            width_mm=min(given(connection.end_plate_width_mm), given(connection.sleeve_thickness_mm)),
            nut_mm=_NUT_DIAMETERS * self.diameter,
            groove_mm=self.materials.size("sleeve_groove_mm", self.butt.groove_mm),
        )
        return self.materials.placed(plate)

    def _sleeve(self) -> Component:
        """The screws take the force out along the sleeve, so that half its length counts as strained."""
        connection = self.connection
        area = max(given(connection.sleeve_width_mm) - self.butt.groove_mm, 1.0) * given(connection.sleeve_thickness_mm)
        length = given(connection.sleeve_length_mm) / 2
        sleeve = timber.timber_compression_0(self.materials.timbers["sleeve"], area_mm2=area, length_mm=length)
        return self.materials.placed(sleeve, "sleeve")

    def _screws(self, place: ScrewZone) -> Component:
        plan, group = self.arranged.plan, self._group(place)
        threads = [plan.threads(place, screw) for screw in group]
        component = screws.inclined_screws(
            self.materials.timbers["sleeve"],
            self.materials.of(place.leg),
            weakest(group, plan.rules),
            count=len(group),
            head_length_mm=min(head for head, _ in threads),
            tip_length_mm=min(tip for _, tip in threads),
            tip_angle_deg=math.degrees(math.acos(abs(place.direction[2] * place.leg.along[1]))),
        )
        return self.materials.placed(component, place.leg.name)

    def _depth_mm(self, place: ScrewZone) -> float:
        """How deep the screws reach into the member."""
        tip = min(self.arranged.plan.threads(place, screw)[1] for screw in self._group(place))
        return min(tip * abs(place.direction[1]), place.leg.width_mm / 2)

    def _plug(self, place: ScrewZone) -> Component:
        """The screwed layer of the column, torn out towards its end."""
        group, depth = self._group(place), self._depth_mm(place)
        anchors, d = [self.arranged.plan.anchor(place, screw) for screw in group], group[0].diameter_mm
        rows = clustered([x for x, _ in anchors], d)
        lengths = [
            max(place.leg.room(anchors[i], place.leg.along)[0] for i in row) - (len(row) - 0.5) * d for row in rows
        ]
        plug = timber.block_shear(
            self.materials.of(place.leg),
            tension_length_mm=max(anchors[rows[-1][0]][0] - anchors[rows[0][0]][0] - (len(rows) - 1) * d, 0.0),
            shear_length_mm=lengths[0] + lengths[-1],
            thickness_mm=depth,
            plug_depth_mm=depth,
        )
        rule = f"{OWN_RULE}: the plug is the layer that the screws reach."
        return self.materials.placed(replace(plug, basis="derived", note=rule), place.leg.name)

    def _splitting(self, places: list[ScrewZone]) -> Component:
        """The beam, pulled down across its grain, over the width that the screws reach."""
        reaches = []
        for place in places:
            anchors = [self.arranged.plan.anchor(place, screw) for screw in self._group(place)]
            reaches.append(max(self.beam.room(anchor, self.beam.outward) for anchor in anchors))
        below, above = min(reaches)
        width = 2 * min(map(self._depth_mm, places))
        split = timber.splitting(
            self.materials.of(self.beam), width_mm=width, depth_mm=below + above, loaded_depth_mm=below
        )
        return self.materials.placed(
            replace(split, basis="derived", note=f"{OWN_RULE}: b is the depth that the screws reach from both faces."),
            self.beam.name,
        )

    def rod_springs(self, rod: Point, closing: bool) -> Model:
        on_column, on_beam = self._sleeves(rod)
        plate, sleeve = self._end_plate(), self._sleeve()
        chain = [plate, sleeve, self._screws(on_column), self._plug(on_column), self._bolt(rod)]
        chain += [self._splitting([on_beam]), self._screws(on_beam), sleeve, plate]
        return Series(*(component.spring() for component in chain), label="Sleeves and rod")

    def springs(self) -> Model:
        """The couple, and the screw groups' own rotation as in eq. 5."""
        couple = super().springs()
        sleeves = [self._sleeves(rod) for rod in self.butt.tension_rods()]
        members = [[group for pair in sleeves for group in self._turning(pair[side])] for side in (0, 1)]
        if self.materials.pack.design_code.as_printed:
            return Parallel(couple, *members[0], *members[1], label="Eq. 5 as printed")
        if not all(members):
            return couple
        legs = zip(members, (self.column, self.beam), strict=True)
        turning = Series(*(Parallel(*groups, label=f"On the {leg.name}") for groups, leg in legs), label="Screw groups")
        return Parallel(couple, turning, label="Couple and screw groups")

    def _turning(self, place: ScrewZone) -> list[Model]:
        group = self._group(place)
        product = weakest(group, self.arranged.plan.rules)
        slip = screws.lateral_slip(self.materials.timbers["sleeve"], self.materials.of(place.leg), product) / 1000
        screw = Spring("Screw groups in rotation", slip, id="screw_group_rotation")
        positions = [(each.entry_mm[0], each.entry_mm[2]) for each in group]
        return [FastenerGroup(screw, positions, f"{len(group)} screws")] if len(group) > 1 else []

    def check_tension_zone(
        self, pulls: dict[Point, float], closing: bool, across_kN: float, findings: Findings
    ) -> None:
        rod = max(pulls, key=pulls.__getitem__)
        for component in (self._bolt(rod), self._end_plate(), self._sleeve()):
            findings.add(component, pulls[rod])
        for side in (0, 1):
            findings.add_worst(
                [Stressed(self._screws(self._sleeves(each)[side]), pull) for each, pull in pulls.items()]
            )
        findings.add_worst([Stressed(self._plug(self._sleeves(each)[0]), pull) for each, pull in pulls.items()])
        findings.add(self._splitting([self._sleeves(each)[1] for each in pulls]), across_kN)

    def check_detailing(self, findings: Findings) -> None:
        supposed = self.arranged.supposed
        findings.require("The sleeves' groove", self.butt.groove_mm, self.diameter, "the rod")
        for face in (1, -1):
            xs = sorted(x for x, y in self.butt.rods if y * face > 0)
            spacing = min((b - a for a, b in pairwise(xs)), default=math.inf)
            findings.require("The rods' spacing", spacing, given(self.connection.sleeve_width_mm), "a sleeve")
        if not self._on_both_faces(True) or abs(self.column.width_mm - self.beam.width_mm) > 2:
            findings.not_checked.append(LOPSIDED())
        if supposed:
            findings.not_checked.append(
                NO_SLEEVE_SCREWS(
                    f"No sleeve screws count, modelled or declared. The figures suppose the {len(supposed)} that fit "
                    f"({supposed[0].product}, {supposed[0].length_mm:g} mm long): "
                    "adopt them, or declare sleeve_screws and "
                    "screw."
                )
            )

    def blocks(self) -> list[Outline]:
        outlines, half = [], given(self.connection.end_plate_length_mm) / 2
        for place in {(place.rod[0], place.leg.name): place for place in self.arranged.plan.at("sleeve")}.values():
            (near, far), (low, high), x = self.arranged.plan.sleeve_ends(place), place.x_range, place.rod[0]
            outlines.append(slab("sleeve", (low, near), (high, near), far - near))
            outlines.append(slab("plate", (x - half, far), (x + half, far), math.copysign(self.plate_mm, far - near)))
        return outlines
