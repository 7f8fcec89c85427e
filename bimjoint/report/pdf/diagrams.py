"""Figures of forces: a member as a free body, its diagrams, and a corner's curve."""

import math
from collections.abc import Iterator
from itertools import pairwise

from bimjoint.model.analysis import MemberLoading, Place
from bimjoint.model.building import Member
from bimjoint.model.span import Diagrams
from bimjoint.report.pdf.blocks import Block
from bimjoint.report.pdf.drawing import FULL_WIDTH, HALF_WIDTH, TONES, Drawing, paper, round_values, text_width
from bimjoint.units import Units


def free_body(
    member: Member, loading: MemberLoading, standing: list[Place], carriers: list[Place], units: Units
) -> Block:
    """At its slope, with its loads above it and its carriers below, each in the order of their tags."""
    rise = abs(float(member.axis[2]))
    run, length = math.sqrt(1 - rise**2), member.length_mm
    drawing = Drawing((0, run * length), (0, rise * length), FULL_WIDTH, 150, 38)

    def at(station_mm: float, down: float = 0.0) -> tuple[float, float]:
        x, y = drawing.at((run * station_mm, rise * station_mm))
        return x, y + down

    if any(loading.line_kN_per_m.values()):
        drawing.path("envelope", [[at(0), at(0, -8), at(length, -8), at(length)]], closed=True)
        drawing.label((at(0)[0] - 5, at(0, -4)[1]), "w", "end")
    drawing.path("bar", [[at(0), at(length)]])
    for letter, places, side in (("P", standing, -1), ("R", carriers, 1)):
        for number, place in enumerate(places, 1):
            drawing.arrow(at(place.at_mm, 17 * side), at(place.at_mm, 2 * side))
            if drawing.claim(at(place.at_mm, 22 * side), text_width(tag := f"{letter}{number}")):
                drawing.label(at(place.at_mm, 22 * side), tag)
    below = -26 / drawing.scale
    for near, far in pairwise(run * place.at_mm for place in carriers):
        if (far - near) * drawing.scale > text_width(text := units.length(far - near)) + 4:
            drawing.dimension((near, below), (far, below), -3, text)
    return drawing.figure(f"At {math.degrees(math.asin(rise)):.0f}°; the spans are on plan" * (rise > 0.01))


def member_diagrams(member: Member, diagrams: Diagrams, units: Units) -> Iterator[Block]:
    """Moments and deflections are drawn on the side that they stretch."""
    height, margin = 62.0, 16.0
    xs = [margin + (HALF_WIDTH - 2 * margin) * mm / member.length_mm for mm in diagrams.stations_mm]
    for title, (low, high) in diagrams.curves.items():
        name, _, unit = title.rpartition(", ")
        least, most, drawing = min(0.0, *low), max(0.0, *high), paper(HALF_WIDTH, height)
        per_unit = (height - 22) / (most - least) * (-1 if name in ("N", "V", "T") else 1)
        zero = height / 2 - per_unit * (most + least) / 2
        for cut in diagrams.cuts_mm:
            start, stop = (margin + (HALF_WIDTH - 2 * margin) * mm / member.length_mm for mm in cut)
            stop = max(stop, start + 1)
            drawing.path("cut", [[(start, 8), (stop, 8), (stop, height - 8), (start, height - 8)]], closed=True)
        for values in (low, high):
            curve = [(x, zero + per_unit * value) for x, value in zip(xs, values, strict=True)]
            drawing.path("envelope", [[(xs[0], zero), *curve, (xs[-1], zero)]], closed=True)
        drawing.path("", [[(margin, zero), (HALF_WIDTH - margin, zero)]])
        for values, peak in ((low, least), (high, most)):
            if abs(peak) > 0.02 * (most - least):
                y = zero + per_unit * peak + math.copysign(6, per_unit * peak)
                drawing.label((xs[values.index(peak)], y), units.number(peak, unit))
        yield drawing.figure(f"{name}, {units.label(unit)}")


def moment_curve(curve: list[dict[str, float]], design_kNm: float, units: Units) -> Block:
    rotations = [point["rotation_mrad"] for point in curve]
    *moments, design = (units.value(kNm, "kNm") for kNm in (*(point["moment_kNm"] for point in curve), design_kNm))
    widest, highest = 1.05 * max(1e-3, *rotations), 1.1 * max(1e-3, design, *moments)
    drawing, (left, right, top, bottom) = paper(HALF_WIDTH, 170), (42, HALF_WIDTH - 6, 6, 146)

    def at(rotation: float, moment: float) -> tuple[float, float]:
        return left + (right - left) * rotation / widest, bottom - (bottom - top) * moment / highest

    for rotation in round_values(0, widest, 6):
        drawing.path("faint", [[at(rotation, 0), at(rotation, highest)]])
        drawing.label((at(rotation, 0)[0], bottom + 7), f"{rotation:g}")
    for moment in round_values(0, highest, 6):
        drawing.path("faint", [[at(0, moment), at(widest, moment)]])
        drawing.label((left - 3, at(0, moment)[1]), f"{moment:g}", "end")
    drawing.label(((left + right) / 2, bottom + 18), "Rotation, mrad")
    drawing.label((6, (top + bottom) / 2), f"Moment, {units.label('kNm')}", turn=-90)
    drawing.path("", [map(at, rotations, moments)], style=f"stroke:{TONES['pass']};stroke-width:1.2")
    if design > 0:
        drawing.path("open", [[at(0, design), at(widest, design)]])
        drawing.label((right - 2, at(0, design)[1] - 6), "Design moment", "end")
    return drawing.figure("Under a closing moment, up to the first brittle failure")
