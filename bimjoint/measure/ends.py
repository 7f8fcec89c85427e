"""What holes and other cuts leave of a member beside the place where it is carried."""

from itertools import dropwhile, pairwise
from typing import NamedTuple

import numpy as np

from bimjoint.calc.formulas import fading
from bimjoint.calc.inputs import InnerNotch
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM
from bimjoint.measure.section import Section, Up
from bimjoint.measure.wood import WHOLE, Wood

_LEAST_SHARE = 0.1  # of the reaction; nearer to the tip, a chamfer would decide
_SPAN_DEPTHS = 6.0  # how far into the span the reaction stands for the member's own forces
_TAPER = 0.1  # a face that falls more gently than this is no notch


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
    spans: bool = False
    """The reaction comes along the member from its span, so cuts further in carry it too."""


class EndWood(NamedTuple):
    area_ratio: float = 1.0
    """The least section, over the share of the reaction that passes it, against the neck."""
    notch_ratio: float = 1.0
    """The same behind the contact or, if less, the share of the plane beyond the notch's corner that is wood."""
    modulus_mm3: float | None = None
    arm_mm: float | None = None
    """Of the reduced section that is worst in bending, other than the neck."""
    inner_notches: tuple[InnerNotch, ...] = ()
    notch_taper: float = 0.0


def end_wood(wood: Wood, end: CarriedEnd) -> EndWood:
    """Sections are parallel to the reaction, and go from the contact to one depth beyond it or to the end of a step.

    Where the member spans, they go on to six depths or its middle, and count for less over the second half of that.
    """
    if wood.plain or min(end.length_mm, end.neck_mm2) <= 0:
        return EndWood()
    member, up = wood.member, wood.up(end.up)
    rate = float(member.axis @ end.outwards)
    inwards, length = -float(np.sign(rate)), end.length_mm / abs(rate)
    wood = wood.sheared(end.outwards)
    tip = float((end.middle - member.frame.origin) @ end.outwards) / rate - inwards * length / 2
    corner = length / 2 + end.notch_distance_mm
    depth = member.depth_mm if up[1] else member.width_mm
    reach = max(length, corner) + depth
    step = wood.unchanged(tip + inwards * reach)
    if wood.section(tip + inwards * reach).area_mm2 < WHOLE * wood.fullest.area_mm2:
        reach = max(reach, *(inwards * (x - tip) for x in step))
    middle = max(inwards * (x - tip) for x in wood.ends) / 2
    reach = max(length, min(reach, middle))
    far = min(length + _SPAN_DEPTHS * depth, middle) if end.spans else 0.0
    if step[0] <= tip + inwards * far <= step[1] and step[0] <= tip + inwards * reach <= step[1]:
        far = 0.0 if wood.section(sum(step) / 2).area_mm2 >= WHOLE * wood.fullest.area_mm2 else far
    stations = [inwards * (x - tip) for x in wood.stations(*sorted((tip, tip + inwards * reach)))]
    # Where the share of the reaction stops growing, and along a taper.
    stations += [length / 2, length - INSIDE_MM, *(length + (reach - length) * share for share in (0.25, 0.5, 0.75))]
    stations.sort()
    sections = [(past, wood.section(tip + inwards * past)) for past in stations if past > _LEAST_SHARE * length]
    if end.uncut:
        most = max((section.area_mm2 for _, section in sections), default=0.0)
        sections = list(dropwhile(lambda found: found[1].area_mm2 < WHOLE * most, sections))

    further = (
        []
        if far <= reach
        else [inwards * (x - tip) for x in wood.stations(*sorted((tip + inwards * reach, tip + inwards * far)))]
    )
    further += [far / 2] if far / 2 > reach else []
    inner = [(past, wood.section(tip + inwards * past)) for past in sorted(further) if past < far]
    cut = [(past, one, fading(past, far)) for past, one in inner if one.area_mm2 < WHOLE * wood.fullest.area_mm2]

    area = min((section.area_mm2 / _share(section, past / length) for past, section in sections), default=end.neck_mm2)
    area = min([area, *(section.area_mm2 / share for _, section, share in cut)])
    bent = [
        (section.turned(up).modulus_mm3, past - length / 2 if past > length else past**2 / length / 2)
        for past, section in sections
        if section.area_mm2 < WHOLE * (wood.fullest.area_mm2 if past > max(length, corner) + FLUSH_MM else end.neck_mm2)
    ]
    bent += [(section.turned(up).modulus_mm3, share * (past - length / 2)) for past, section, share in cut]
    modulus, arm = min(bent, key=lambda found: found[0] / found[1], default=(None, None))
    notch_ratio = _beyond_corner(wood, up, tip + inwards * corner, inwards) if end.notch_mm and not end.uncut else 1.0
    behind = [section.area_mm2 / end.neck_mm2 for past, section in sections if past > length - FLUSH_MM]
    behind += [1 - fading(past - reach, depth) * (1 - one.area_mm2 / end.neck_mm2) for past, one, _ in cut]
    notches = tuple(
        InnerNotch(**sizes, distance_mm=past - length / 2, share=1.0 if past <= reach else fading(past, far))
        for past, sizes in (_inner_notches([*sections, *inner], up) if bent else [])
        if past > length
    )
    at_corner, modelled = tip + inwards * corner, end.notch_mm and not end.uncut
    taper = _taper(wood, up, at_corner, tip + inwards * middle, end.notch_mm) if modelled else 0.0
    return EndWood(whole_or(area / end.neck_mm2), whole_or(min([notch_ratio, *behind])), modulus, arm, notches, taper)


def _taper(wood: Wood, up: Up, corner: float, middle: float, notch_mm: float) -> float:
    """Run over rise of the steepest line from a notch's corner to the underside beyond it."""
    inwards = 1 if middle > corner else -1
    level, tapers = wood.section(corner - inwards * FLUSH_MM).turned(up).bounds.bottom, []
    for x in wood.stations(*sorted((corner, middle)))[::inwards]:
        if (drop := level - wood.section(x).turned(up).bounds.bottom) > FLUSH_MM:
            tapers.append(abs(x - corner) / drop)
        if drop > notch_mm - FLUSH_MM:
            break
    taper = min(tapers, default=0.0)
    return round(taper, 2) if taper > _TAPER else 0.0


def _inner_notches(sections: list[tuple[float, Section]], up: Up) -> list[tuple[float, dict[str, float]]]:
    """Where the underside, having risen, drops again towards the span: the far corner, and the notch's sizes."""
    outlines = [(past, section.turned(up)) for past, section in sections if section.area_mm2 > 0]
    found, lowest, falling = [], float("inf"), False
    for index, ((past, here), (next_past, after)) in enumerate(pairwise(outlines)):
        bottom = here.bounds.bottom
        drops = bottom - after.bounds.bottom > max(_TAPER * (next_past - past), INSIDE_MM)
        if drops and not falling and bottom > lowest + FLUSH_MM:
            notch = bottom - min(section.bounds.bottom for _, section in outlines[index:])
            sizes = {"width_mm": here.width_mm, "beam_depth_mm": here.depth_mm + notch, "depth_mm": notch}
            found += [(past, sizes)] if min(notch, here.width_mm, here.depth_mm) > FLUSH_MM else []
        lowest, falling = min(lowest, bottom), drops or (falling and next_past - past < FLUSH_MM)
    return found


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
