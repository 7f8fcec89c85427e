"""Cuts made by one plane, and drillings."""

from math import hypot

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Blank, Side
from bimjoint.fab.btlx.operation import Operation, Parameters, angle, in_range, mm
from bimjoint.fab.features import Hole, Recess
from bimjoint.geometry.space import Array

TAPER = 0.26
"""The sine of the steepest cut that runs along the timber, not across it."""
_MAX_START_MM = 100_000.0


def cut_angles(side: Side, normal: Array) -> tuple[float, float]:
    """Angle and Inclination of an end cut or a shoulder whose normal points at the offcut."""
    along, over, out = side.resolve(normal)
    return angle(abs(along), over), angle(hypot(along, over), -out)


def orientation(normal: Array) -> str:
    return "start" if normal[0] < 0 else "end"


def square_end(blank: Blank, at_start: bool) -> Operation:
    """Machines cut the blank from longer stock only where the file says so."""
    plane = np.array([-1.0, 0.0, 0.0, 0.0] if at_start else [1.0, 0.0, 0.0, blank.length_mm])
    side = blank.sides[3]
    points = np.array([[abs(plane[3]), y, z] for y in (0, blank.height_mm) for z in (0, blank.width_mm)])
    return Operation("Square end", side, points, "90°", "JackRafterCut", _jack_parameters(side, plane))


def saw_cut(recess: Recess) -> Operation | None:
    if len(recess.planes) != 1:
        return None
    plane = recess.planes[0]
    face = recess.corners[np.abs(recess.corners @ plane[:3] - plane[3]) < TOLERANCE_MM]
    if abs(plane[0]) < 1e-6:
        return _longitudinal_cut(recess, face)
    # From the side on which the blade stands most nearly upright.
    for side in sorted(recess.blank.sides[3::-1], key=lambda side: round(abs(float(side.normal @ plane[:3])), 6)):
        parameters = _jack_parameters(side, plane)
        turn, tilt = cut_angles(side, plane[:3])
        if in_range(turn, tilt) and abs(float(parameters["StartX"])) <= _MAX_START_MM:
            name = "Taper" if abs(plane[0]) < TAPER else "End cut"
            detail = f"{mm(min(turn, 180 - turn))}° to the edge"
            detail += f", bevel {mm(abs(90 - tilt))}°" if abs(90 - tilt) > 0.05 else ""
            return Operation(name, side, face, detail, "JackRafterCut", parameters)
    return None


def _jack_parameters(side: Side, plane: Array) -> Parameters:
    turn, tilt = cut_angles(side, plane[:3])
    return {
        "Orientation": orientation(plane),
        "StartX": float(plane[3] - plane[:3] @ side.frame.origin) / plane[0],
        "StartY": 0.0,
        "StartDepth": 0.0,
        "Angle": turn,
        "Inclination": tilt,
    }


def _longitudinal_cut(recess: Recess, face: Array) -> Operation | None:
    plane = recess.planes[0]
    for side in sorted(recess.blank.sides[:4], key=lambda side: abs(float(side.normal @ plane[:3]))):
        _, over, out = side.resolve(plane[:3])
        if out < SQUARE or abs(over) < SQUARE:
            continue
        start_y = float(plane[3] - plane[:3] @ side.frame.origin) / over
        if not -TOLERANCE_MM <= start_y <= side.extent[1] + TOLERANCE_MM:
            continue
        inclination = angle(-over, out)
        parameters: Parameters = {
            "StartX": 0.0,
            "StartY": max(start_y, 0.0),
            "Inclination": inclination,
            "StartLimited": False,
            "EndLimited": False,
            "Length": recess.blank.length_mm,
            "DepthLimited": False,
            "Depth": float(side.extent[2]),
            "AngleStart": 90.0,
            "AngleEnd": 90.0,
        }
        detail = f"{mm(abs(inclination))}° to the side, full length"
        return Operation("Bevel", side, face, detail, "LongitudinalCut", parameters, unconfirmed=("Inclination",))
    return None


def drilling(hole: Hole, blank: Blank) -> Operation:
    side = blank.span(hole.start, hole.direction)[2]
    along, over, out = side.resolve(hole.direction)
    inclination = angle(-out, hypot(along, over))
    detail = f"Ø{mm(hole.diameter_mm)} " + ("through" if hole.through else f"× {mm(hole.length_mm)} long")
    detail += f", {mm(inclination)}° to the side" if inclination < 89.95 else ""
    name, points = hole.kind.capitalize(), np.array([hole.start, hole.end])
    if not hole.reachable:
        return Operation(name, side, points, f"{detail}, with wood in the drill's way", hole=hole)
    start_x, start_y, _ = side.locate(hole.start)
    parameters: Parameters = {
        "StartX": start_x,
        "StartY": start_y,
        "Angle": angle(over, -along) % 360 if inclination < 89.999 else 0.0,
        "Inclination": inclination,
        "DepthLimited": not hole.through,
        "Depth": -out * hole.length_mm,
        "Diameter": hole.diameter_mm,
    }
    return Operation(name, side, points, detail, "Drilling", parameters, hole=hole)
