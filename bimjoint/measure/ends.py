"""What holes and other cuts leave of a member beside the place where it is carried."""

from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM
from bimjoint.measure.section import Section, Up
from bimjoint.measure.wood import Wood

WHOLE = 0.995
"""A section that has this share of an area has all of it."""

_LEAST_SHARE = 0.1  # of the reaction; nearer to the tip, a chamfer would decide


class CarriedEnd(NamedTuple):
    """Vectors are in project coordinates."""

    middle: Array
    """Of the contact."""
    outwards: Array
    """In the contact's plane, away from the span."""
    length_mm: float
    """Of the contact, in that direction."""
    up: Array
    neck_mm2: float
    """The section that the joint's own cut leaves."""
    notch_mm: float = 0.0
    notch_distance_mm: float = 0.0
    """From the middle of the contact to that notch's corner."""
    uncut: bool = False
    """The end is yet to be cut, so only the member behind it is there to be measured."""


class EndWood(NamedTuple):
    area_ratio: float = 1.0
    """The least section, over the share of the reaction that passes it, against the neck."""
    notch_ratio: float = 1.0
    """The same behind the contact or, if less, the share of the plane beyond the notch's corner that is wood."""
    modulus_mm3: float | None = None
    arm_mm: float | None = None
    """Of the reduced section that is worst in bending, other than the neck."""


def end_wood(wood: Wood, end: CarriedEnd) -> EndWood:
    """Sections are parallel to the reaction, and go from the contact to one depth beyond it or to the end of a step."""
    if wood.plain or min(end.length_mm, end.neck_mm2) <= 0:
        return EndWood()
    member, up = wood.member, wood.up(end.up)
    rate = float(member.axis @ end.outwards)
    inwards, length = -float(np.sign(rate)), end.length_mm / abs(rate)
    wood = wood.sheared(end.outwards)
    tip = float((end.middle - member.frame.origin) @ end.outwards) / rate - inwards * length / 2
    corner = length / 2 + end.notch_distance_mm
    reach = max(length, corner) + (member.depth_mm if up[1] else member.width_mm)
    step = wood.unchanged(tip + inwards * reach)
    if wood.section(tip + inwards * reach).area_mm2 < WHOLE * wood.fullest.area_mm2:
        reach = max(reach, *(inwards * (x - tip) for x in step))
    reach = max(length, min(reach, max(inwards * (x - tip) for x in wood.ends) / 2))
    stations = [inwards * (x - tip) for x in wood.stations(*sorted((tip, tip + inwards * reach)))]
    # Where the share of the reaction stops growing, and along a taper.
    stations += [length / 2, length - INSIDE_MM, *(length + (reach - length) * share for share in (0.25, 0.5, 0.75))]
    stations.sort()
    sections = [(past, wood.section(tip + inwards * past)) for past in stations if past > _LEAST_SHARE * length]
    if end.uncut:
        most = max((section.area_mm2 for _, section in sections), default=0.0)
        sections = list(dropwhile(lambda found: found[1].area_mm2 < WHOLE * most, sections))

    area = min((section.area_mm2 / _share(section, past / length) for past, section in sections), default=end.neck_mm2)
    bent = [
        (section.turned(up).modulus_mm3, past - length / 2 if past > length else past**2 / length / 2)
        for past, section in sections
        if section.area_mm2 < WHOLE * (wood.fullest.area_mm2 if past > max(length, corner) + FLUSH_MM else end.neck_mm2)
    ]
    modulus, arm = min(bent, key=lambda found: found[0] / found[1], default=(None, None))
    notch_ratio = _beyond_corner(wood, up, tip + inwards * corner, inwards) if end.notch_mm and not end.uncut else 1.0
    behind = [section.area_mm2 / end.neck_mm2 for past, section in sections if past > length - FLUSH_MM]
    return EndWood(whole_or(area / end.neck_mm2), whole_or(min([notch_ratio, *behind])), modulus, arm)


def whole_or(ratio: float) -> float:
    return 1.0 if ratio > WHOLE else ratio


def _share(section: Section, evenly: float) -> float:
    """Of the reaction. An end that tapers bears evenly; at a hole it may bear at the middle of its contact."""
    holed = evenly < 1 and section.area_mm2 < WHOLE * section.hull_mm2
    return min(1.0, 2 * evenly if holed else evenly)


def _beyond_corner(wood: Wood, up: Up, corner: float, inwards: float) -> float:
    """Over half the depth that the notch leaves."""
    neck = wood.section(corner - inwards * FLUSH_MM).turned(up)
    start, stop = sorted((corner + inwards * FLUSH_MM, corner + inwards * neck.depth_mm / 2))
    # Beside a tenon the member is wider than the crack is taken to be.
    left, bottom, right, _ = neck.bounds
    if wood.runs_through(start, stop, bottom + FLUSH_MM, up, left + FLUSH_MM, right - FLUSH_MM):
        return 1.0
    plane = wood.plane(bottom + FLUSH_MM, up).within(left, start, right, stop)
    gross = plane.width_mm * (stop - start)
    return whole_or(plane.area_mm2 / gross) if gross > 0 else 1.0
