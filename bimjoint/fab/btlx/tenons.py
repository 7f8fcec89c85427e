"""The tenon, dovetail or house at one end, found among the recesses that share a shoulder."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM, Side
from bimjoint.fab.btlx.dovetails import dovetail_tenon
from bimjoint.fab.btlx.facing import ALIKE
from bimjoint.fab.btlx.operation import Operation, mm, sizes
from bimjoint.fab.btlx.rounding import (
    rounded_box,
    shape_doubts,
    shape_parameters,
    shape_words,
)
from bimjoint.fab.btlx.shoulders import FoundTenon, Shoulder, alike, cheeks_of, placed, tightest
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import cross, unit


def find_tenon(recesses: list[Recess], at_start: bool, housed: bool) -> tuple[Operation, list[Recess]] | None:
    """The tenon or dovetail at one end, and the recesses that it makes. With `housed`, it may stand on a House."""
    sign = -1 if at_start else 1
    corners = [recess for recess in recesses if len(recess.planes) == 2]
    saw_cuts = [recess.planes[0] for recess in recesses if len(recess.planes) == 1]
    shoulders = sorted({tuple(plane) for recess in corners for plane in recess.planes if sign * plane[0] > 0.5})
    ends = [Shoulder(np.array(shoulder), cheeks_of(corners, np.array(shoulder)), saw_cuts) for shoulder in shoulders]
    found = [
        (end, each)
        for end in ends
        for side in sorted(recesses[0].blank.sides[:4], key=lambda side: side.number != 3)
        for each in (dovetail_tenon(side, end), _tenon(side, end))
        if each
    ]
    houses = [_house(*outer, *inner) for outer, inner in permutations(found, 2)] if housed else []
    return max([*(each for _, each in found), *filter(None, houses)], key=_merit, default=None)


def _merit(found: FoundTenon) -> tuple[bool, int, bool, float]:
    parameters = (found.operation.nested or found.operation).parameters
    upright = float(parameters["Length"]) >= float(parameters["Width"])
    return "FlankAngle" in parameters, len(found.made), upright, -round(float(parameters["Height"]), 1)


def _house(root: Shoulder, outer: FoundTenon, tip: Shoulder, inner: FoundTenon) -> FoundTenon | None:
    """A short, wide tenon that ends on the shoulder of another."""
    house, tenon = outer.operation, inner.operation
    if house.processing != "Tenon" or house.side is not tenon.side or len(outer.made) < 2:
        return None
    if not alike(root.shoulder[:3], tip.shoulder[:3]) or tip.shoulder[3] < root.shoulder[3] + 1.0:
        return None
    cheeks = np.array([cheek.plane for cheek in root.cheeks if cheek.recess in outer.made])
    if (tenon.points @ cheeks[:, :3].T - cheeks[:, 3]).max() > TOLERANCE_MM:
        return None
    short = _tenon(house.side, replace(root, saw_cuts=[*root.saw_cuts, tip.shoulder]))
    if short is None:
        return None
    nested = replace(tenon, unconfirmed=(*tenon.unconfirmed, "StartX"))
    return FoundTenon(
        replace(short.operation, name="House", processing="House", nested=nested), short.made + inner.made
    )


def _tenon(side: Side, end: Shoulder) -> FoundTenon | None:
    """Where its curves are not round corners, it is the least square tenon that holds them."""
    shoulder, cheeks = end.shoulder, end.cheeks
    over = unit(cross(side.normal, shoulder[:3]))
    up = cross(shoulder[:3], over)
    around = [tightest(cheeks, direction) for direction in (up, -up, over, -over)]
    square = [cheek for cheek in around if cheek]
    facets = [
        cheek
        for cheek in cheeks
        if cheek.ends_on_shoulder
        and abs(cheek.plane[:3] @ shoulder[:3]) < 10 * ALIKE
        and np.abs([over, up] @ cheek.plane[:3]).min() > ALIKE
    ]
    facets = facets if len(facets) > 2 else []
    used = square + facets
    if not any(cheek.ends_on_shoulder for cheek in used):
        return None
    if len(used) < 2 and used[0].recess.role != "tenon":
        return None
    stub = end.stub(used)
    if not len(stub):
        return None
    section = stub @ np.array([over, up]).T
    (left, bottom), (right, top) = section.min(axis=0), section.max(axis=0)
    middle, width, radius = (left + right) / 2, right - left, 0.0
    limited = bool(around[0]), bool(around[1])
    made = square
    box = rounded_box(section) if facets else None
    if box and box.radius and limited[0] <= box.round_top and limited[1] <= box.round_bottom:
        middle, bottom, top, width, radius = box[:5]
        limited, made = (box.round_top, box.round_bottom), used
    elif flats := [cheek for cheek in facets if not cheek.recess.is_facet]:
        return _tenon(side, replace(end, cheeks=[cheek for cheek in cheeks if cheek not in flats]))
    elif facets:
        reach = end.stub(square) @ up
        limited = limited[0] or top < reach.max() - TOLERANCE_MM, limited[1] or bottom > reach.min() + TOLERANCE_MM
    start = shoulder[3] * shoulder[:3] + top * up + middle * over
    parameters = placed(side, shoulder, start, limited, top - bottom, width, stub)
    if parameters is None:
        return None
    parameters |= {**shape_parameters(radius), "Chamfer": False}
    detail = f"{sizes(top - bottom, width)}, {mm(float(parameters['Height']))} long{shape_words(radius)}"
    operation = Operation("Tenon", side, stub, detail, "Tenon", parameters, unconfirmed=shape_doubts(radius))
    return FoundTenon(operation, [cheek.recess for cheek in made if cheek.ends_on_shoulder])
