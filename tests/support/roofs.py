"""Rafter seats, steps and ridges, each cut from its parameters in the xz plane."""

import math

import numpy as np

from samples.shapes import Part, bar, box, cylinder, placement, prism
from tests.support.members import bar as member_bar


def across(outline, width=2000.0, y=0.0):
    """An outline in x and z, extruded along y."""
    return prism(outline, placement((0, y + width / 2, 0), (1, 0, 0), (0, -1, 0)), width)


def _trig(degrees):
    return math.sin(math.radians(degrees)), math.cos(math.radians(degrees))


def rafter_on_plate(pitch=35.0, notch=30.0, b=80.0, h=180.0, *, tail=600.0, skew=0.0, plate=140.0, cut="rafter"):
    """The rafter rises along x over the plate's top edge at x = z = 0, which lies `notch` inside it."""
    (sine, cosine), (aside, square) = _trig(pitch), _trig(skew)
    axis = np.array([cosine * square, cosine * aside, sine])
    middle = (h / 2 - notch) * np.array([-sine * square, -sine * aside, cosine])
    host = Part("Plate", bar((plate / 2, -1000, -80), (plate / 2, 1000, -80), plate, 160))
    rafter = Part("Rafter", bar(middle - tail * axis, middle + 2500 * axis, b, h))
    if cut == "rafter":
        rafter.cuts.append(box((0, -1000, -900), (1500, 1000, 0)))
    elif cut == "plate":
        host.cuts.append(rafter.body)
    return [host, rafter]


def claw(pitch=40.0, notch=60.0, b=100.0, h=160.0):
    """The rafter's foot stands on the plate's uphill edge, at x = z = 0."""
    sine, cosine = _trig(pitch)
    axis, middle = np.array([cosine, 0, sine]), (h / 2 - notch) * np.array([-sine, 0, cosine])
    host = Part("Plate", bar((-150, -1000, -150), (-150, 1000, -150), 300, 300))
    return [
        host,
        Part("Rafter", bar(middle - 600 * axis, middle + 2500 * axis, b, h), [box((-2000, -500, -900), (0, 500, 0))]),
    ]


def step(shape="front", angle=40.0, t=45.0, b=140.0, h=160.0, *, ahead=400.0, tie=(140.0, 240.0), cut=True):
    """The strut's axis meets the tie's top at the origin, and pushes along x. `ahead` is from its toe."""
    (sine, cosine), tangent = _trig(angle), math.tan(math.radians(angle))
    axis, half = np.array([cosine, 0, -sine]), h / sine / 2
    host = Part("Tie", bar((-3000, 0, -tie[1] / 2), (half + ahead, 0, -tie[1] / 2), *tie))
    strut = Part("Strut", bar(-2000 * axis, (h / tangent if cut else h / 4) * axis + 2 * t * cut * axis, b, h))
    if not cut:
        return [host, strut]
    depth = t if shape == "front" else t - 15
    front = [(half - depth * math.tan(math.radians(angle / 2)), -depth), (half, 0)]
    heel = [(-half + t / tangent, -t), (-half + t / tangent + t * tangent, 0)]
    line = [(-half, 0), *{"front": front, "heel": heel, "double": heel + front}[shape]]
    host.cuts.append(across([*line, (line[-1][0], 10), (-half, 10)], b + 20 * (b >= tie[0])))
    strut.cuts.append(across([(-3000, 0), *line, (3000, 0), (3000, -2000), (-3000, -2000)]))
    return [host, strut]


def ridge(pitch=35.0, b=80.0, h=160.0, *, bridle=False, run=2000.0, peg_mm=0):
    """Two rafters whose axes meet at the origin."""
    sine, cosine = _trig(pitch)
    parts = []
    for name, way in (("West", -1), ("East", 1)):
        down = np.array([way * cosine, 0, -sine])
        parts.append(Part(name, bar(run / cosine * down, -2 * h * down, b, h)))
    for part, way in zip(parts, (-1, 1), strict=True):
        if not bridle:
            part.cuts.append(box((0, -500, -1000), (-way * 1000, 500, 1000)))
            continue
        # Its end is flush with the other rafter's top.
        down, up = np.array([-way * cosine, -sine]), np.array([-way * sine, cosine])

        def beyond(level, width, y=0.0, down=down, up=up):
            corners = [level * up + s * down + n * up for s, n in ((-900, 0), (900, 0), (900, 900), (-900, 900))]
            return across(corners, width, y)

        slots = [beyond(-h / 2, b / 3)] if way < 0 else [beyond(-h / 2, b, side * 2 * b / 3) for side in (1, -1)]
        part.cuts += [beyond(h / 2, 2 * b), *slots, *([cylinder((0, -b, 0), (0, b, 0), peg_mm)] if peg_mm else [])]
    return parts


def moved(parts, turn_deg=0.0, shift=(0, 0, 0)):
    sine, cosine = _trig(turn_deg)
    matrix = placement(shift, (cosine, sine, 0))
    return [Part(part.name, part.body.moved(matrix), [cut.moved(matrix) for cut in part.cuts]) for part in parts]


def members(parts):
    """The parts without a file. A blank ends where its cuts leave wood, as when it is read."""
    found = []
    for part in parts:
        start, axis = part.body.placement[:3, 3], part.body.placement[:3, 2]
        along = (np.array(part.solid().to_mesh64().vert_properties[:, :3]) - start) @ axis
        ends = start + along.min() * axis, start + along.max() * axis
        found.append(member_bar(part.name, *ends, *np.ptp(part.body.outline, axis=0), [c.solid() for c in part.cuts]))
    return found
