"""A member's wood at a contact, as the calculators take it."""

import math
from typing import NamedTuple

from bimjoint.calc.inputs import CutsBeside, HollowBehind, RealSection, Rectangle
from bimjoint.calc.joints.behind import END_GRAIN_DEG
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.beside import cuts_beside, hollows
from bimjoint.measure.section import Section
from bimjoint.measure.wood import WHOLE, Wood

ACROSS_DEG = 65.0  # the faces of a lap between members that lean are not quite along the grain


class Pressed(NamedTuple):
    """One member's side of a contact."""

    wood: Wood
    point_mm: Array
    length_mm: float
    """Along the grain."""
    angle_deg: float
    """Between the force and the grain."""

    @property
    def stretch(self) -> tuple[float, float]:
        here, half = self.wood.station(self.point_mm), self.length_mm * math.sin(math.radians(self.angle_deg)) / 2
        return here - half, here + half

    def hollows(self, outwards: Array, area_mm2: float) -> list[HollowBehind]:
        """`outwards` is the normal of the member's face."""
        wood, (start, stop) = self.wood, self.stretch
        if self.angle_deg < ACROSS_DEG or not _cut_within(wood, start + FLUSH_MM, stop - FLUSH_MM):
            return []
        up = wood.up(outwards)
        _, y, z = wood.member.frame.to_local(self.point_mm).tolist()
        across, level, half = y * up[1] - z * up[0], y * up[0] + z * up[1], area_mm2 / self.length_mm / 2
        found = hollows(wood, start, stop, up, level, across - half, across + half)
        return [HollowBehind(**hollow._asdict()) for hollow in found]

    def reduced(self, notch_mm: float) -> tuple[RealSection, list[CutsBeside]] | None:
        """The fibres that run past the contact, and the sections beside it. None where nothing is cut from them."""
        wood, notched = self.wood, notch_mm >= LEAST_NOTCH_MM
        if wood.plain and not notched:
            return None
        b, d = wood.member.width_mm, wood.member.depth_mm
        (start, stop), post = self.stretch, self.angle_deg < END_GRAIN_DEG
        near = cuts_beside(wood, start, stop, max(b, d) if post else d)
        beside = [CutsBeside(clear_mm=clear, cuts_mm=missing(wood, section)) for clear, section in near]
        start, stop = start + FLUSH_MM, stop - FLUSH_MM
        if notched:
            left = wood.throughout(start, stop)
        elif post or not _cut_within(wood, start, stop):
            left = wood.fullest
        else:
            # The tip of a shaped end carries none of the forces at the contact's middle.
            middle, (first, last) = (start + stop) / 2, wood.shoulders
            left = wood.throughout(min(max(start, first), middle), max(min(stop, last), middle))
        if not (notched or beside or left.area_mm2 < WHOLE * wood.fullest.area_mm2):
            return None
        return RealSection(width_mm=b, depth_mm=d, cuts_mm=missing(wood, left)), beside


def real_section(wood: Wood, point: Array, length_mm: float) -> RealSection:
    """The fibres that run past a cut of this length."""
    here, half = wood.station(point), length_mm / 2 - FLUSH_MM
    cuts = missing(wood, wood.throughout(here - half, here + half))
    return RealSection(width_mm=wood.member.width_mm, depth_mm=wood.member.depth_mm, cuts_mm=cuts)


def missing(wood: Wood, section: Section) -> list[Rectangle]:
    """What a section lacks of the blank's."""
    b, d = wood.member.width_mm, wood.member.depth_mm
    return section.seen((1.0, 0.0), (0.0, 1.0), (-b / 2, -d / 2)).missing_from(b, d)


def _cut_within(wood: Wood, start: float, stop: float) -> bool:
    return not wood.plain and wood.weakest(start, stop)[1].area_mm2 < WHOLE * wood.fullest.area_mm2
