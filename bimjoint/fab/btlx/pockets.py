"""Skewed and sloping recesses as Pockets: a floor that is a parallelogram, and up to four tilted walls."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.boxes import name_of, open_sides
from bimjoint.fab.btlx.operation import RUN_OUT_MM, Operation, Parameters, angle, in_range, mm, sizes
from bimjoint.fab.features import Recess, subtract
from bimjoint.geometry.space import Array, cross, unit

_TILTS = {"Front": "TiltRefSide", "End": "TiltEndSide", "Back": "TiltOppSide", "Start": "TiltStartSide"}


class _Wall(NamedTuple):
    inward: Array
    """In the floor, square to the wall."""
    offset: float
    """Of its foot, along `inward`."""
    tilt: float = 90.0
    is_real: bool = True
    is_open: bool = False


def pockets(recess: Recess) -> list[Operation]:
    """One Pocket, or two that overlap where the floor is a trapezoid. None if the recess is neither."""
    if len(recess.planes) > 5:
        return []
    if whole := _best_pocket(recess):
        return [whole]
    for one, other in combinations(range(len(recess.planes)), 2):
        if recess.planes[one, :3] @ recess.planes[other, :3] > -0.3:
            continue
        halves = [_beside(recess, one, other), _beside(recess, other, one)]
        if (
            all(len(half.corners) for half in halves)
            and subtract(recess.solid(), [half.solid(1.0, 1e-3) for half in halves]).volume() < 1e-3
        ):
            found = [pocket for half in halves if (pocket := _best_pocket(half))]
            if len(found) == 2:
                return found
    return []


def _beside(recess: Recess, kept: int, replaced: int) -> Recess:
    """The widest strip of the recess along one wall."""
    planes = recess.planes.copy()
    far = recess.corners[np.abs(recess.corners @ planes[replaced, :3] - planes[replaced, 3]) < TOLERANCE_MM]
    planes[replaced] = [*-planes[kept, :3], -(far @ planes[kept, :3]).min()]
    return replace(recess, planes=planes)


def _best_pocket(recess: Recess) -> Operation | None:
    found = []
    for side in open_sides(recess):
        for index, floor in enumerate(recess.planes):
            if floor[:3] @ side.normal > 0.1:
                found.append(_pocket(recess, side, floor, np.delete(recess.planes, index, axis=0)))
        if side.locate(recess.corners)[:, 2].max() > side.extent[2] - TOLERANCE_MM:
            far_side = np.append(side.normal, side.normal @ side.frame.origin - side.extent[2])
            found.append(_pocket(recess, side, far_side, recess.planes))

    def drawbacks(candidate: tuple[Operation, bool]) -> tuple[bool, bool, bool, int]:
        pocket, floor_surfaces = candidate
        undercut = (recess.planes[:, :3] @ pocket.side.normal).min() < -0.01
        return floor_surfaces, undercut, pocket.side.number > 4, len(pocket.unconfirmed)

    best = min(filter(None, found), key=drawbacks, default=None)
    return best[0] if best else None


def _pocket(recess: Recess, side: Side, floor: Array, planes: Array) -> tuple[Operation, bool] | None:
    """A Pocket, and whether its floor rises out of the side, which not every reader can build."""
    walls = _four_walls(recess, side, floor, planes)
    if walls is None:
        return None
    start, end, front, back = (walls[name] for name in ("Start", "End", "Front", "Back"))
    normal, over = floor[:3], front.inward
    along = cross(over, normal)
    offsets = [(x, y, floor[3]) for x in (start.offset, -end.offset) for y in (front.offset, -back.offset)]
    corners = side.locate(np.linalg.solve([start.inward, over, normal], np.transpose(offsets)).T)
    start_x, start_y, start_depth = corners[0]
    a, b, n = (side.resolve(axis) for axis in (along, over, normal))
    length, width = -end.offset - start.offset, -back.offset - front.offset
    internal = 90 + angle(start.inward @ over, start.inward @ along)
    tilts = {parameter: walls[name].tilt for name, parameter in _TILTS.items()}
    if min(length, width) < TOLERANCE_MM or not in_range(internal, *tilts.values()):
        return None
    turn, inclination, slope = angle(a[1], a[0]), angle(-a[2], np.hypot(a[0], a[1])), angle(b[2], n[2])
    parameters: Parameters = {
        "StartX": start_x,
        "StartY": start_y,
        "StartDepth": start_depth,
        "Angle": turn,
        "Inclination": inclination,
        "Slope": slope,
        "Length": length,
        "Width": width,
        "InternalAngle": internal,
        **tilts,
    }
    departures = {"Inclination": inclination, "Slope": slope, "InternalAngle": internal - 90}
    departures |= {parameter: tilt - 90 for parameter, tilt in tilts.items()}
    unconfirmed = tuple(parameter for parameter, value in departures.items() if abs(value) > 0.01)
    through = len(planes) == len(recess.planes)
    open_faces = ("Top", *(name for name, wall in walls.items() if wall.is_open), *(["Bottom"] * through))
    depth = side.locate(recess.corners)[:, 2].max()
    words = [sizes(length, width)] * all(wall.is_real or wall.is_open for wall in walls.values())
    words += ["through" if through else f"{mm(depth)} deep", *_angles_in_words(turn, n, internal, tilts)]
    name = name_of(recess)
    pocket = Operation(name, side, recess.corners, ", ".join(words), "Pocket", parameters, open_faces, unconfirmed)
    return pocket, bool(corners[:, 2].min() < TOLERANCE_MM)


def _angles_in_words(turn: float, floor_normal: Array, internal: float, tilts: dict[str, float]) -> list[str]:
    slope = angle(np.hypot(*floor_normal[:2]), floor_normal[2])
    leaning = "/".join(f"{mm(tilt)}°" for tilt in tilts.values() if abs(tilt - 90) > 0.05)
    return [
        *([f"turned {mm(abs(turn))}°"] if abs(turn) > 0.05 else []),
        *([f"floor at {mm(slope)}°"] if slope > 0.05 else []),
        *([f"corner {mm(internal)}°"] if abs(internal - 90) > 0.05 else []),
        *([f"walls {leaning}"] if leaning else []),
    ]


def _four_walls(recess: Recess, side: Side, floor: Array, planes: Array) -> dict[str, _Wall] | None:
    normal, grain = floor[:3], side.frame.axes[0]
    real = []
    for plane in planes:
        rise = float(plane[:3] @ normal)
        run = float(np.linalg.norm(flat := plane[:3] - rise * normal))
        if run < 0.01:
            return None
        real.append(_Wall(flat / run, (plane[3] - rise * floor[3]) / run, 90 + angle(rise, run)))
    first = real[0].inward if real else unit(grain - (grain @ normal) * normal)
    others = (wall.inward for wall in real if np.abs(cross(wall.inward, first)).max() > SQUARE)
    over, lengthwise = sorted((first, next(others, cross(normal, first))), key=lambda axis: abs(axis @ grain))
    over = over if cross(over, normal) @ grain >= 0 else -over
    lengthwise = lengthwise if cross(over, normal) @ lengthwise >= 0 else -lengthwise
    square = {"Start": grain, "End": -grain, "Front": side.frame.axes[1], "Back": -side.frame.axes[1]}
    walls = {}
    for name, inward in {"Start": lengthwise, "End": -lengthwise, "Front": over, "Back": -over}.items():
        matching = [wall for wall in real if np.abs(wall.inward - inward).max() < 2 * SQUARE]
        if matching:
            walls[name] = matching[0]
            real = [wall for wall in real if wall is not matching[0]]
            continue
        # With no wall here, the pocket ends on the blank's face, or else in the air beyond the wood.
        reach = float((recess.corners @ inward).min())
        on_face = np.abs(inward - square[name]).max() < SQUARE
        on_face = on_face and reach < np.minimum(inward * recess.blank.size, 0).sum() + TOLERANCE_MM
        walls[name] = _Wall(inward, reach if on_face else reach - RUN_OUT_MM, is_real=False, is_open=bool(on_face))
    return None if real else walls
