"""Tenons and dovetails, found among the recesses that share a shoulder, and dovetail mortises."""

from dataclasses import dataclass, replace
from itertools import combinations, permutations
from math import radians, tan
from typing import NamedTuple

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.boxes import open_sides
from bimjoint.fab.btlx.facing import ALIKE
from bimjoint.fab.btlx.operation import MAX_JOINT_MM, Operation, Parameters, angle, in_range, mm, sizes
from bimjoint.fab.btlx.rounding import (
    RoundEnd,
    outline,
    round_end,
    rounded_box,
    shape_doubts,
    shape_parameters,
    shape_words,
)
from bimjoint.fab.btlx.saw import cut_angles, orientation
from bimjoint.fab.features import Recess
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.geometry.space import Array, cross, unit


@dataclass(frozen=True, eq=False)
class _Cheek:
    plane: Array
    recess: Recess
    ends_on_shoulder: bool
    """False where the cheek runs on past the shoulder, as the bottom notch of a notched tenon does."""


@dataclass(frozen=True, eq=False)
class _End:
    """A shoulder, the cheeks that stand on it or behind it, and the saw cuts that trim the tip."""

    shoulder: Array
    cheeks: list[_Cheek]
    saw_cuts: list[Array]

    def stub(self, cheeks: list[_Cheek]) -> Array:
        """The corners of the wood beyond the shoulder and between these cheeks."""
        bounds = [self.shoulder, *(-cheek.plane for cheek in cheeks), *(-plane for plane in self.saw_cuts)]
        return Recess(self.cheeks[0].recess.blank, np.array(bounds)).corners


@dataclass(frozen=True, eq=False)
class _Flanks:
    """The two undercut faces of a dovetail. `up` points from its closed, narrow end to its open one."""

    over: Array
    up: Array
    flank_deg: float
    cone_deg: float


class _Found(NamedTuple):
    operation: Operation
    made: list[Recess]
    """The recesses that it cuts."""


def find_tenon(recesses: list[Recess], at_start: bool, housed: bool) -> tuple[Operation, list[Recess]] | None:
    """The tenon or dovetail at one end, and the recesses that it makes. With `housed`, it may stand on a House."""
    sign = -1 if at_start else 1
    corners = [recess for recess in recesses if len(recess.planes) == 2]
    saw_cuts = [recess.planes[0] for recess in recesses if len(recess.planes) == 1]
    shoulders = sorted({tuple(plane) for recess in corners for plane in recess.planes if sign * plane[0] > 0.5})
    ends = [_End(np.array(shoulder), _cheeks(corners, np.array(shoulder)), saw_cuts) for shoulder in shoulders]
    found = [
        (end, each)
        for end in ends
        for side in sorted(recesses[0].blank.sides[:4], key=lambda side: side.number != 3)
        for each in (_dovetail(side, end), _tenon(side, end))
        if each
    ]
    houses = [_house(*outer, *inner) for outer, inner in permutations(found, 2)] if housed else []
    return max([*(each for _, each in found), *filter(None, houses)], key=_merit, default=None)


def _merit(found: _Found) -> tuple[bool, int, bool, float]:
    parameters = (found.operation.nested or found.operation).parameters
    upright = float(parameters["Length"]) >= float(parameters["Width"])
    return "FlankAngle" in parameters, len(found.made), upright, -round(float(parameters["Height"]), 1)


def _house(root: _End, outer: _Found, tip: _End, inner: _Found) -> _Found | None:
    """A short, wide tenon that ends on the shoulder of another."""
    house, tenon = outer.operation, inner.operation
    if house.processing != "Tenon" or house.side is not tenon.side or len(outer.made) < 2:
        return None
    if not _alike(root.shoulder[:3], tip.shoulder[:3]) or tip.shoulder[3] < root.shoulder[3] + 1.0:
        return None
    cheeks = np.array([cheek.plane for cheek in root.cheeks if cheek.recess in outer.made])
    if (tenon.points @ cheeks[:, :3].T - cheeks[:, 3]).max() > TOLERANCE_MM:
        return None
    short = _tenon(house.side, replace(root, saw_cuts=[*root.saw_cuts, tip.shoulder]))
    if short is None:
        return None
    nested = replace(tenon, unconfirmed=(*tenon.unconfirmed, "StartX"))
    return _Found(replace(short.operation, name="House", processing="House", nested=nested), short.made + inner.made)


def _cheeks(corners: list[Recess], shoulder: Array) -> list[_Cheek]:
    return [
        _Cheek(other, recess, wall[3] > shoulder[3] - TOLERANCE_MM)
        for recess in corners
        for wall, other in (recess.planes, recess.planes[::-1])
        if _alike(wall[:3], shoulder[:3]) and wall[3] < shoulder[3] + TOLERANCE_MM
    ]


def _alike(one: Array, other: Array) -> bool:
    return bool(np.abs(one - other).max() < ALIKE)


def _tightest(cheeks: list[_Cheek], direction: Array) -> _Cheek | None:
    return min((c for c in cheeks if _alike(c.plane[:3], direction)), key=lambda cheek: cheek.plane[3], default=None)


def _tenon(side: Side, end: _End) -> _Found | None:
    """Where other cheeks take its corners off and are no arcs, it is the square tenon that holds what they leave."""
    shoulder, cheeks = end.shoulder, end.cheeks
    over = unit(cross(side.normal, shoulder[:3]))
    up = cross(shoulder[:3], over)
    around = [_tightest(cheeks, direction) for direction in (up, -up, over, -over)]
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
    elif facets:
        reach = end.stub(square) @ up
        limited = limited[0] or top < reach.max() - TOLERANCE_MM, limited[1] or bottom > reach.min() + TOLERANCE_MM
    start = shoulder[3] * shoulder[:3] + top * up + middle * over
    parameters = _placed(side, shoulder, start, limited, top - bottom, width, stub)
    if parameters is None:
        return None
    parameters |= {**shape_parameters(radius), "Chamfer": False}
    detail = f"{sizes(top - bottom, width)}, {mm(float(parameters['Height']))} long{shape_words(radius)}"
    operation = Operation("Tenon", side, stub, detail, "Tenon", parameters, unconfirmed=shape_doubts(radius))
    return _Found(operation, [cheek.recess for cheek in made if cheek.ends_on_shoulder])


def _dovetail(side: Side, end: _End) -> _Found | None:
    shoulder, cheeks = end.shoulder, end.cheeks
    normal = shoulder[:3]
    up = cross(normal, unit(cross(side.normal, normal)))
    leaning = [cheek for cheek in cheeks if cheek.ends_on_shoulder and cheek.plane[:3] @ normal < -0.05]
    leaning.sort(key=lambda cheek: abs(cheek.plane[:3] @ up))
    for pair in combinations(leaning[:4], 2):
        flanks = _flanks(pair[0].plane[:3], pair[1].plane[:3], normal, up)
        if flanks is None or any(cheek.plane[:3] @ up > ALIKE for cheek in leaning if cheek.recess.is_facet):
            continue
        undercut = _tightest(cheeks, _leaning(-up, normal, flanks.flank_deg))
        seat = undercut or _tightest(cheeks, -up)
        stub, made = end.stub([*pair, *filter(None, [seat])]), [*pair, *filter(None, [undercut])]
        if not len(stub):
            continue
        bottom, radius = _level(seat.plane, shoulder, up) if seat else (stub @ up).min(), 0.0
        if len(leaning) > 4 and len(rounded := end.stub([*leaning, *filter(None, [seat])])):
            walls = np.array([cheek.plane for cheek in [*leaning, *filter(None, [seat])]])
            if round_bottom := _round_bottom(walls, shoulder, flanks, rounded):
                stub, made, bottom, radius = rounded, leaning, round_bottom.level, round_bottom.radius
        top = (stub @ up).max()
        middle, width = _neck(np.array([cheek.plane for cheek in pair]), shoulder, flanks, bottom)
        start = shoulder[3] * normal + top * up + middle * flanks.over
        parameters = _placed(side, shoulder, start, (False, bool(seat or radius)), top - bottom, width, stub)
        if parameters is None:
            continue
        detail = f"{mm(float(parameters['Height']))} long, {_in_words(width, flanks, radius)}"
        parameters |= _flank_parameters(flanks, radius)
        doubts = _unconfirmed(flanks, radius)
        operation = Operation("Dovetail", side, stub, detail, "DovetailTenon", parameters, unconfirmed=doubts)
        return _Found(operation, [cheek.recess for cheek in made if cheek.ends_on_shoulder])
    return None


def _round_bottom(walls: Array, shoulder: Array, flanks: _Flanks, corners: Array) -> RoundEnd | None:
    """A dovetail's closed end in its shoulder, if it is the cone that a dovetail cutter leaves."""
    axes = np.array([flanks.over, flanks.up])
    height = float((corners @ shoulder[:3]).max() - shoulder[3])
    low, high = (corners @ axes.T).min(axis=0) - height, (corners @ axes.T).max(axis=0) + height
    ends = []
    for level in (shoulder[3], shoulder[3] + height):
        # Its outline at that level, as a slab one millimetre thick.
        slab = box_solid((*low, 0.0), (*high, 1.0))
        for wall in walls:
            normal, offset = axes @ wall[:3], wall[3] - level * (wall[:3] @ shoulder[:3])
            slab = slab.trim_by_plane((*-normal, 0.0), -offset / np.linalg.norm(normal))
        ends.append(None if slab.is_empty() else round_end(outline(to_mesh(slab).vertices[:, :2]), flanks.cone_deg))
    neck, tip = ends
    if neck is None or tip is None:
        return None
    spread = height * tan(radians(flanks.flank_deg))
    errors = tip.radius - neck.radius - spread, neck.level - tip.level - spread
    return neck if np.abs(errors).max() < 10 * TOLERANCE_MM else None


def dovetail_mortise(recess: Recess) -> tuple[Operation, Recess | None] | None:
    """A DovetailMortise, and the strip that it leaves above a flat seat, which a dovetail cutter would undercut."""
    if len(recess.planes) < 3:
        return None
    for side in (side for side in open_sides(recess) if side.number <= 4):
        floors = recess.planes[:, :3] @ side.normal > 1 - SQUARE**2
        for up in (sign * axis for axis in side.frame.axes[1::-1] for sign in (1, -1)):
            if floors.sum() == 1 and (found := _dovetail_mortise(recess, side, recess.planes[~floors], up)):
                return found
    return None


def _dovetail_mortise(recess: Recess, side: Side, walls: Array, up: Array) -> tuple[Operation, Recess | None] | None:
    # Seen from the dovetail that fills it, the recess's planes face the other way.
    face, walls = np.append(-side.normal, -side.normal @ side.frame.origin), -walls
    order = np.argsort(np.abs(walls[:, :3] @ up))
    pair, seat = walls[order[:2]], walls[order[2]] if len(walls) == 3 else None
    flanks = _flanks(pair[0, :3], pair[1, :3], face[:3], up)
    if flanks is None:
        return None
    depth = float(side.locate(recess.corners)[:, 2].max())
    top, bottom, strip, radius = (recess.corners @ up).max(), (recess.corners @ up).min(), None, 0.0
    if len(walls) > 3:
        round_bottom = _round_bottom(walls, face, flanks, recess.corners) if (walls[:, :3] @ up).max() < ALIKE else None
        if round_bottom is None:
            return None
        bottom, radius = round_bottom.level, round_bottom.radius
    elif seat is not None and _alike(seat[:3], -up):
        bottom += depth * tan(radians(flanks.flank_deg))
        strip = replace(recess, planes=np.vstack([recess.planes, [*-up, -bottom - 1.0]]))
    elif seat is not None and _alike(seat[:3], _leaning(-up, face[:3], flanks.flank_deg)):
        bottom = _level(seat, face, up)
    elif seat is not None:
        return None
    middle, width = _neck(pair, face, flanks, bottom)
    if not (0 < width <= MAX_JOINT_MM and depth <= MAX_JOINT_MM and top > bottom + 1.0):
        return None
    start_x, start_y, _ = side.locate(face[3] * face[:3] + top * up + middle * flanks.over)
    parameters: Parameters = {
        "StartX": start_x,
        "StartY": start_y,
        "StartDepth": 0.0,
        "Angle": angle(*side.resolve(-up)[1::-1]),
        "Slope": 90.0,
        "Inclination": 90.0,
        "LimitationTop": "unlimited",
        "LengthLimitedBottom": len(walls) > 2,
        "Length": top - bottom,
        "Width": width,
        "Depth": depth,
        **_flank_parameters(flanks, radius),
    }
    detail, doubts = f"{mm(depth)} deep, {_in_words(width, flanks, radius)}", _unconfirmed(flanks, radius)
    name = "Dovetail housing"
    return Operation(name, side, recess.corners, detail, "DovetailMortise", parameters, unconfirmed=doubts), strip


def _placed(
    side: Side, shoulder: Array, start: Array, limited: tuple[bool, bool], length: float, width: float, stub: Array
) -> Parameters | None:
    height = float((stub @ shoulder[:3]).max() - shoulder[3])
    turn, tilt = cut_angles(side, shoulder[:3])
    if max(width, height) > MAX_JOINT_MM or width <= 0 or not in_range(turn, tilt):
        return None
    start_x, start_y, start_depth = side.locate(start)
    return {
        "Orientation": orientation(shoulder),
        "StartX": start_x,
        "StartY": start_y,
        "StartDepth": start_depth,
        "Angle": turn,
        "Inclination": tilt,
        "Rotation": 90.0,
        "LengthLimitedTop": limited[0],
        "LengthLimitedBottom": limited[1],
        "Length": length,
        "Width": width,
        "Height": height,
    }


def _flanks(one: Array, other: Array, tip: Array, up: Array) -> _Flanks | None:
    """Two outward normals as a symmetrical dovetail that points along `tip`, within the schema's angles."""
    over = cross(up, tip)
    one, other = (one, other) if one @ over > 0 else (other, one)
    if not _alike(one - 2 * (one @ over) * over, other):
        return None
    flank, cone = angle(-one @ tip, np.hypot(one @ over, one @ up)), angle(-one @ up, one @ over)
    return _Flanks(over, up, flank, max(cone, 0.0)) if 5 <= flank <= 35 and -0.01 <= cone <= 30 else None


def _leaning(outward: Array, tip: Array, flank_deg: float) -> Array:
    return unit(outward - tan(radians(flank_deg)) * tip)


def _level(plane: Array, shoulder: Array, up: Array) -> float:
    """Where a plane crosses the shoulder, measured along `up`."""
    return float((plane[3] - shoulder[3] * (plane[:3] @ shoulder[:3])) / (plane[:3] @ up))


def _neck(pair: Array, shoulder: Array, flanks: _Flanks, level: float) -> tuple[float, float]:
    """The middle and the width of a dovetail in its shoulder, at one level."""
    base = shoulder[3] * shoulder[:3] + level * flanks.up
    rates = pair[:, :3] @ flanks.over
    edges = (pair[:, 3] - pair[:, :3] @ base) / rates
    return float(edges.mean()), float(edges @ np.sign(rates))


def _flank_parameters(flanks: _Flanks, radius: float) -> Parameters:
    return {
        "ConeAngle": flanks.cone_deg,
        "UseFlankAngle": True,
        "FlankAngle": flanks.flank_deg,
        **shape_parameters(radius),
    }


def _unconfirmed(flanks: _Flanks, radius: float) -> tuple[str, ...]:
    return ("Width", *["ConeAngle"] * (flanks.cone_deg > 0.01), *shape_doubts(radius))


def _in_words(width: float, flanks: _Flanks, radius: float) -> str:
    taper = f", taper {mm(flanks.cone_deg)}°" if flanks.cone_deg > 0.05 else ""
    return f"neck {mm(width)}, flanks {mm(flanks.flank_deg)}°{taper}{shape_words(radius)}"
