"""Dovetails and their mortises."""

from dataclasses import dataclass, replace
from itertools import combinations
from math import radians, tan

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.boxes import open_sides
from bimjoint.fab.btlx.facing import ALIKE
from bimjoint.fab.btlx.operation import MAX_JOINT_MM, Operation, Parameters, angle, mm
from bimjoint.fab.btlx.rounding import (
    RoundEnd,
    outline,
    round_end,
    shape_doubts,
    shape_parameters,
    shape_words,
)
from bimjoint.fab.btlx.shoulders import FoundTenon, Shoulder, alike, placed, tightest
from bimjoint.fab.features import Recess
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.geometry.space import Array, cross, unit


@dataclass(frozen=True, eq=False)
class _Flanks:
    """The two undercut faces of a dovetail. `up` points from its closed, narrow end to its open one."""

    over: Array
    up: Array
    flank_deg: float
    cone_deg: float


def dovetail_tenon(side: Side, end: Shoulder) -> FoundTenon | None:
    shoulder, cheeks = end.shoulder, end.cheeks
    normal = shoulder[:3]
    up = cross(normal, unit(cross(side.normal, normal)))
    leaning = [cheek for cheek in cheeks if cheek.ends_on_shoulder and cheek.plane[:3] @ normal < -0.05]
    leaning.sort(key=lambda cheek: abs(cheek.plane[:3] @ up))
    for pair in combinations(leaning[:4], 2):
        flanks = _flanks(pair[0].plane[:3], pair[1].plane[:3], normal, up)
        if flanks is None or any(cheek.plane[:3] @ up > ALIKE for cheek in leaning if cheek.recess.is_facet):
            continue
        undercut = tightest(cheeks, _leaning(-up, normal, flanks.flank_deg))
        seat = undercut or tightest(cheeks, -up)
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
        parameters = placed(side, shoulder, start, (False, bool(seat or radius)), top - bottom, width, stub)
        if parameters is None:
            continue
        detail = f"{mm(float(parameters['Height']))} long, {_in_words(width, flanks, radius)}"
        parameters |= _flank_parameters(flanks, radius)
        doubts = _unconfirmed(flanks, radius)
        operation = Operation("Dovetail", side, stub, detail, "DovetailTenon", parameters, unconfirmed=doubts)
        return FoundTenon(operation, [cheek.recess for cheek in made if cheek.ends_on_shoulder])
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
    elif seat is not None and alike(seat[:3], -up):
        bottom += depth * tan(radians(flanks.flank_deg))
        strip = replace(recess, planes=np.vstack([recess.planes, [*-up, -bottom - 1.0]]))
    elif seat is not None and alike(seat[:3], _leaning(-up, face[:3], flanks.flank_deg)):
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


def _flanks(one: Array, other: Array, tip: Array, up: Array) -> _Flanks | None:
    """Two outward normals as a symmetrical dovetail that points along `tip`, within the schema's angles."""
    over = cross(up, tip)
    one, other = (one, other) if one @ over > 0 else (other, one)
    if not alike(one - 2 * (one @ over) * over, other):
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
