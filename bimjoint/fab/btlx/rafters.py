"""A rafter's own processings: the birdsmouth, the seat of a hip or a valley, and its backing."""

from collections.abc import Iterator
from itertools import combinations
from math import cos, radians, sin, tan

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.facing import ALIKE, Candidate, Facing, face_corners, plane
from bimjoint.fab.btlx.operation import Operation, Parameters, angle, in_range, mm
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array, cross, unit

_MOST_SKEW_DEG = 75.0


def birdsmouths(view: Facing, recesses: list[Recess]) -> Iterator[Candidate]:
    """A V across one side, at one depth. Only `start` is written: the readings of `end` have less behind them."""
    for recess in recesses if view.at_start else []:
        if len(recess.planes) == 2 and (found := _birdsmouth(view, recess)):
            yield found


def _birdsmouth(view: Facing, recess: Recess) -> Candidate | None:
    planes = view.planes(recess)
    edge = cross(planes[0, :3], planes[1, :3])
    if abs(edge[1]) <= cos(radians(_MOST_SKEW_DEG)) * np.linalg.norm(edge) + 1e-3 or abs(unit(edge)[2]) > ALIKE:
        return None
    turn = angle(abs(edge[1]), -edge[0] * np.sign(edge[1]))
    along, depth = np.linalg.solve(planes[:, [0, 2]], planes[:, 3])
    forwards, outwards = np.array([sin(radians(turn)), cos(radians(turn)), 0.0]), np.array([0.0, 0.0, -1.0])
    ahead, behind = sorted(planes[:, :3], key=lambda normal: float(normal @ forwards))
    first, second = angle(-ahead @ forwards, ahead @ outwards), angle(behind @ forwards, -behind @ outwards)
    if not in_range(first, second) or first >= second or not TOLERANCE_MM < depth < view.depth_mm:
        return None
    parameters: Parameters = {
        **view.start(along),
        "StartY": 0.0,
        "StartDepth": depth,
        "Angle": turn,
        "Inclination1": first,
        "Inclination2": second,
        "Depth": depth,
        "Width": view.width_mm,
        "WidthCounterPartLimited": False,
        "HeightCounterPartLimited": False,
        "FaceLimitedFront": False,
        "FaceLimitedBack": False,
        "RafterNailHole": False,
    }
    normals = (
        sign * (cos(radians(rise)) * outwards - sin(radians(rise)) * forwards)
        for sign, rise in ((1, first), (-1, second))
    )
    removes = view.recess(*(plane(normal, (along, 0.0, depth)) for normal in normals))
    detail = f"{mm(depth)} deep, faces at {mm(180 - second)}° and {mm(first)}°"
    detail += f", {mm(min(turn, 180 - turn))}° to the edge" if abs(turn - 90) > 0.05 else ""
    doubts = ("Inclination1", "Inclination2", *["Angle"] * (abs(turn - 90) > 0.01))
    operation = Operation("Birdsmouth", view.side, recess.corners, detail, "BirdsMouth", parameters, None, doubts)
    return Candidate(operation, [recess], [removes])


def hip_notches(view: Facing, recesses: list[Recess]) -> Iterator[Candidate]:
    """A level seat and two plumb walls: round a corner for a hip, into one for a valley, or in line on one plate."""
    seated = [(recess, found) for recess in recesses if (found := _seat_and_walls(view, recess))]
    for (one, (seat, walls)), (other, (its_seat, its_walls)) in combinations(seated, 2):
        if len(walls) == len(its_walls) == 1 and np.abs(seat - its_seat).max() < TOLERANCE_MM:
            near, far = sorted([*walls, *its_walls], key=lambda wall: wall[1])
            yield from _hip_notch(view, [one, other], seat, near, far)
    for recess, (seat, walls) in seated:
        walls.sort(key=lambda wall: -wall[1])
        if abs(walls[0][1]) > ALIKE or len(walls) == 2:
            yield from _hip_notch(view, [recess], seat, walls[0], walls[-1])


def _seat_and_walls(view: Facing, recess: Recess) -> tuple[Array, list[Array]] | None:
    planes = view.planes(recess)
    is_seat = (np.abs(planes[:, 1]) < ALIKE) & (planes[:, 0] < -0.05) & (planes[:, 2] < -0.3)
    if len(planes) not in (2, 3) or is_seat.sum() != 1:
        return None
    seat, walls = planes[is_seat][0], planes[~is_seat]
    plumb = np.abs(walls[:, :3] @ seat[:3]).max() < ALIKE and walls[:, 0].min() > 0.05
    return (seat, list(walls)) if plumb else None


def _hip_notch(view: Facing, made: list[Recess], seat: Array, near: Array, far: Array) -> Iterator[Candidate]:
    """`near` is the wall at the reference edge."""
    pitch = angle(-seat[0], -seat[2])
    rise = np.array([cos(radians(pitch)), 0.0, -sin(radians(pitch))])
    near_deg, far_deg = angle(near[:3] @ rise, near[1]), angle(far[:3] @ rise, -far[1])
    in_line = abs(near_deg + far_deg - 180) < 0.1
    bounds = np.array([seat, near, [0.0, 1.0, 0.0, view.width_mm / 2] if in_line else far])
    tip = np.linalg.solve(bounds[:, :3], bounds[:, 3])
    if not (in_range(near_deg, far_deg) and 0 <= tip[1] <= view.width_mm and 0 <= tip[2] < view.depth_mm):
        return
    parameters: Parameters = {
        **view.start(tip[0]),
        "StartY": tip[1],
        "StartDepth": tip[2],
        "AngleRefEdge": near_deg,
        "AngleOppEdge": far_deg,
        "Inclination": pitch,
        "WidthCounterPartRefEdgeLimited": False,
        "WidthCounterPartOppEdgeLimited": False,
        "RafterNailHole": False,
    }
    floor = plane((rise[2], 0.0, -rise[0]), tip)
    walls = [
        plane(sin(radians(turn)) * rise + (0.0, sign * cos(radians(turn)), 0.0), tip)
        for sign, turn in ((1, near_deg), (-1, far_deg))
    ]
    is_valley = near_deg + far_deg > 180 and not in_line
    removes = [view.recess(floor, wall) for wall in walls] if is_valley else [view.recess(floor, *walls)]
    name = "Valley seat" if is_valley else "Hip seat"
    detail = f"{mm(tip[2])} deep at its corner, seat at {mm(pitch)}°, walls {mm(near_deg)}° and {mm(far_deg)}°"
    doubts = ("Orientation", "AngleRefEdge", "AngleOppEdge", "Inclination")
    points = face_corners(made)
    yield Candidate(
        Operation(name, view.side, points, detail, "HipValleyRafterNotch", parameters, None, doubts), made, removes
    )


def backings(view: Facing, recesses: list[Recess]) -> Iterator[Candidate]:
    """Two bevels that meet in a ridge, or a V along the whole length."""
    lengthwise = [
        recess
        for recess in (recesses if view.at_start else [])
        if np.abs(view.planes(recess)[:, 0]).max() < 1e-6 and view.planes(recess)[:, 2].max() < -0.1
    ]
    for pair in combinations([recess for recess in lengthwise if len(recess.planes) == 1], 2):
        yield from _backing(view, list(pair), *sorted(view.planes(*pair), key=lambda face: face[1]))
    for recess in lengthwise:
        if len(recess.planes) == 2:
            yield from _backing(view, [recess], *sorted(view.planes(recess), key=lambda face: -face[1]))


def _backing(view: Facing, made: list[Recess], near: Array, far: Array) -> Iterator[Candidate]:
    if near[1] * far[1] > -ALIKE:
        return
    over, depth = np.linalg.solve([near[1:3], far[1:3]], [near[3], far[3]])
    if not (0 < over < view.width_mm and -TOLERANCE_MM < depth < view.depth_mm):
        return
    near_deg, far_deg = angle(-near[1], -near[2]), angle(far[1], -far[2])
    parameters: Parameters = {
        "StartX": 0.0,
        "StartY": over,
        "StartDepth": depth,
        "InclinationRefSide": near_deg,
        "InclinationOppSide": far_deg,
        "StartLimited": False,
        "EndLimited": False,
        "Length": view.blank.length_mm,
    }
    slopes = [plane((0.0, tan(radians(fall)), -1.0), (0.0, over, depth)) for fall in (-near_deg, far_deg)]
    is_ridge = near_deg > 0
    removes = [view.recess(slope) for slope in slopes] if is_ridge else [view.recess(*slopes)]
    name = "Backing" if is_ridge else "Valley backing"
    detail = f"{mm(abs(near_deg))}° and {mm(abs(far_deg))}° to the side, full length"
    doubts = ("InclinationRefSide", "InclinationOppSide")
    operation = Operation(name, view.side, face_corners(made), detail, "RidgeValleyCut", parameters, None, doubts)
    yield Candidate(operation, made, removes)
