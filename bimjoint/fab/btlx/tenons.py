"""Tenons and dovetails, found among the recesses that share a shoulder, and dovetail mortises."""

from dataclasses import dataclass, replace
from itertools import combinations
from math import radians, tan

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.boxes import open_sides
from bimjoint.fab.btlx.operation import MAX_JOINT_MM, Operation, Parameters, angle, in_range, mm, sizes
from bimjoint.fab.btlx.saw import cut_angles, orientation
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array, cross, unit

_ALIKE = 5 * SQUARE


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
        return Recess(cheeks[0].recess.blank, np.array(bounds)).corners


@dataclass(frozen=True, eq=False)
class _Flanks:
    """The two undercut faces of a dovetail. `up` points from its closed, narrow end to its open one."""

    over: Array
    up: Array
    flank_deg: float
    cone_deg: float


def find_tenon(recesses: list[Recess], at_start: bool) -> tuple[Operation, list[Recess]] | None:
    """The tenon or dovetail at one end, and the recesses that it makes."""
    sign = -1 if at_start else 1
    corners = [recess for recess in recesses if len(recess.planes) == 2]
    saw_cuts = [recess.planes[0] for recess in recesses if len(recess.planes) == 1]
    found: list[tuple[Operation, list[Recess]]] = []
    for shoulder in sorted({tuple(plane) for recess in corners for plane in recess.planes if sign * plane[0] > 0.5}):
        end = _End(np.array(shoulder), _cheeks(corners, np.array(shoulder)), saw_cuts)
        for side in sorted(recesses[0].blank.sides[:4], key=lambda side: side.number != 3):
            found += filter(None, [_dovetail(side, end), _tenon(side, end)])

    def merit(candidate: tuple[Operation, list[Recess]]) -> tuple[bool, int, bool, float]:
        parameters = candidate[0].parameters
        upright = float(parameters["Length"]) >= float(parameters["Width"])
        return "FlankAngle" in parameters, len(candidate[1]), upright, -round(float(parameters["Height"]), 1)

    return max(found, key=merit, default=None)


def _cheeks(corners: list[Recess], shoulder: Array) -> list[_Cheek]:
    return [
        _Cheek(other, recess, wall[3] > shoulder[3] - TOLERANCE_MM)
        for recess in corners
        for wall, other in (recess.planes, recess.planes[::-1])
        if _alike(wall[:3], shoulder[:3]) and wall[3] < shoulder[3] + TOLERANCE_MM
    ]


def _alike(one: Array, other: Array) -> bool:
    return bool(np.abs(one - other).max() < _ALIKE)


def _tightest(cheeks: list[_Cheek], direction: Array) -> _Cheek | None:
    return min((c for c in cheeks if _alike(c.plane[:3], direction)), key=lambda cheek: cheek.plane[3], default=None)


def _tenon(side: Side, end: _End) -> tuple[Operation, list[Recess]] | None:
    shoulder, cheeks = end.shoulder, end.cheeks
    over = unit(cross(side.normal, shoulder[:3]))
    up = cross(shoulder[:3], over)
    around = [_tightest(cheeks, direction) for direction in (up, -up, over, -over)]
    used = [cheek for cheek in around if cheek]
    if not any(cheek.ends_on_shoulder for cheek in used):
        return None
    if len(used) < 2 and used[0].recess.role != "tenon":
        return None
    stub = end.stub(used)
    if not len(stub):
        return None
    top, length, width = (stub @ up).max(), np.ptp(stub @ up), np.ptp(stub @ over)
    start = shoulder[3] * shoulder[:3] + top * up + ((stub @ over).min() + width / 2) * over
    parameters = _placed(side, shoulder, start, (bool(around[0]), bool(around[1])), length, width, stub)
    if parameters is None:
        return None
    parameters |= {"Shape": "square", "ShapeRadius": 0.0, "Chamfer": False}
    detail = f"{sizes(length, width)}, {mm(float(parameters['Height']))} long"
    made = [cheek.recess for cheek in used if cheek.ends_on_shoulder]
    return Operation("Tenon", side, stub, detail, "Tenon", parameters), made


def _dovetail(side: Side, end: _End) -> tuple[Operation, list[Recess]] | None:
    shoulder, cheeks = end.shoulder, end.cheeks
    normal = shoulder[:3]
    up = cross(normal, unit(cross(side.normal, normal)))
    for pair in combinations([cheek for cheek in cheeks if cheek.ends_on_shoulder], 2):
        flanks = _flanks(pair[0].plane[:3], pair[1].plane[:3], normal, up)
        if flanks is None:
            continue
        undercut = _tightest(cheeks, _leaning(-up, normal, flanks.flank_deg))
        seat = undercut or _tightest(cheeks, -up)
        stub = end.stub([*pair, *filter(None, [seat])])
        if not len(stub):
            continue
        top, bottom = (stub @ up).max(), _level(seat.plane, shoulder, up) if seat else (stub @ up).min()
        middle, width = _neck(np.array([cheek.plane for cheek in pair]), shoulder, flanks, bottom)
        start = shoulder[3] * normal + top * up + middle * flanks.over
        parameters = _placed(side, shoulder, start, (False, bool(seat)), top - bottom, width, stub)
        if parameters is None:
            continue
        made = [cheek.recess for cheek in (*pair, undercut) if cheek and cheek.ends_on_shoulder]
        detail = f"{mm(float(parameters['Height']))} long, {_in_words(width, flanks)}"
        parameters |= _flank_parameters(flanks)
        doubts = _unconfirmed(flanks)
        return Operation("Dovetail", side, stub, detail, "DovetailTenon", parameters, unconfirmed=doubts), made
    return None


def dovetail_mortise(recess: Recess) -> tuple[Operation, Recess | None] | None:
    """A DovetailMortise, and the strip that it leaves above a flat seat, which a dovetail cutter would undercut."""
    if len(recess.planes) not in (3, 4):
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
    top, bottom, strip = (recess.corners @ up).max(), (recess.corners @ up).min(), None
    if seat is not None and _alike(seat[:3], -up):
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
        "LengthLimitedBottom": seat is not None,
        "Length": top - bottom,
        "Width": width,
        "Depth": depth,
        **_flank_parameters(flanks),
    }
    detail, doubts = f"{mm(depth)} deep, {_in_words(width, flanks)}", _unconfirmed(flanks)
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


def _flank_parameters(flanks: _Flanks) -> Parameters:
    return {
        "ConeAngle": flanks.cone_deg,
        "UseFlankAngle": True,
        "FlankAngle": flanks.flank_deg,
        "Shape": "square",
        "ShapeRadius": 0.0,
    }


def _unconfirmed(flanks: _Flanks) -> tuple[str, ...]:
    return ("Width", "ConeAngle") if flanks.cone_deg > 0.01 else ("Width",)


def _in_words(width: float, flanks: _Flanks) -> str:
    taper = f", taper {mm(flanks.cone_deg)}°" if flanks.cone_deg > 0.05 else ""
    return f"neck {mm(width)}, flanks {mm(flanks.flank_deg)}°{taper}"
