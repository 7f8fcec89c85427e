"""Profiles and plane curves as rings of points, in the file's length unit."""

import math
from typing import Any

from bimjoint.geometry.space import Array
from bimjoint.ifc.geometry.faults import Unsupported
from bimjoint.ifc.geometry.placement import IDENTITY, axis_matrix, operator_matrix

Point = tuple[float, float]
Ring = list[Point]
Info = dict[str, Any]

CIRCLE_SIDES = 24


def profile_rings(profile: Info, radians: float) -> list[Ring]:
    """The outline, anticlockwise, and then the holes, clockwise. `radians` is the size of the file's angle unit."""
    kind = profile["type"]
    if profile["ProfileType"] == "CURVE":
        raise Unsupported("a profile without area")
    if kind == "IfcMirroredProfileDef":
        rings = [[(-x, y) for x, y in ring] for ring in profile_rings(profile["ParentProfile"], radians)]
    elif kind == "IfcDerivedProfileDef":
        matrix = operator_matrix(profile["Operator"], 1.0)
        rings = [_transformed(ring, matrix) for ring in profile_rings(profile["ParentProfile"], radians)]
    elif kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
        rings = [curve_ring(curve, radians) for curve in (profile["OuterCurve"], *profile.get("InnerCurves", ()))]
    else:
        rings = [_moved(ring, profile["Position"]) for ring in _parametric(profile)]
    return [ring if (ring_area(ring) > 0) == (index == 0) else ring[::-1] for index, ring in enumerate(rings)]


def ring_area(ring: Ring) -> float:
    total = 0.0
    ox, oy = ring[0]
    px = py = 0.0
    for x, y in ring:
        x, y = x - ox, y - oy
        total += px * y - py * x
        px, py = x, y
    return total / 2


def circle_ring(radius: float) -> Ring:
    return _arc(radius, 0, math.tau)[:-1]


def _parametric(profile: Info) -> list[Ring]:
    kind = profile["type"]
    if kind == "IfcRectangleProfileDef":
        x, y = profile["XDim"] / 2, profile["YDim"] / 2
        return [[(-x, -y), (x, -y), (x, y), (-x, y)]]
    if kind == "IfcCircleProfileDef":
        return [circle_ring(profile["Radius"])]
    if kind == "IfcCircleHollowProfileDef":
        return [circle_ring(profile["Radius"] - wall) for wall in (0, profile["WallThickness"])]
    raise Unsupported(kind)


def curve_ring(curve: Info, radians: float) -> Ring:
    """A closed curve, without repeated points."""
    points = _points(curve, radians)
    steps = list(map(math.dist, points, points[-1:] + points))
    # Segments of a composite curve meet only as nearly as their numbers were rounded.
    near = 1e-6 * max(steps)
    ring = [point for point, step in zip(points, steps, strict=True) if step > near]
    if len(ring) < 3:
        raise Unsupported("a profile without area")
    return ring


def _points(curve: Info, radians: float) -> Ring:
    kind = curve["type"]
    if kind == "IfcPolyline":
        return [point["Coordinates"][:2] for point in curve["Points"]]
    if kind == "IfcIndexedPolyCurve":
        return _indexed(curve)
    if kind == "IfcCompositeCurve":
        pieces = ((_points(part["ParentCurve"], radians), part["SameSense"]) for part in curve["Segments"])
        return [point for points, forward in pieces for point in (points if forward else points[::-1])]
    if kind == "IfcCircle":
        return _moved(_arc(curve["Radius"], 0, math.tau), curve["Position"])
    if kind == "IfcTrimmedCurve" and curve["BasisCurve"]["type"] == "IfcCircle":
        circle = curve["BasisCurve"]
        start, end = (_trim_angle(curve[name], circle, radians) for name in ("Trim1", "Trim2"))
        sense = 1 if curve["SenseAgreement"] else -1
        sweep = (sense * (end - start)) % math.tau or math.tau
        return _moved(_arc(circle["Radius"], start, sense * sweep), circle["Position"])
    raise Unsupported(kind)


def _trim_angle(trims: tuple[Info, ...], circle: Info, radians: float) -> float:
    point = next((trim["Coordinates"] for trim in trims if "Coordinates" in trim), None)
    if point is None:
        return trims[0]["wrappedValue"] * radians
    matrix = axis_matrix(circle["Position"], 1.0)
    x, y = (point[:2] - matrix[:2, 3]) @ matrix[:2, :2]
    return math.atan2(y, x)


def _indexed(curve: Info) -> Ring:
    points = [point[:2] for point in curve["Points"]["CoordList"]]
    if not curve["Segments"]:
        return points
    ring: Ring = []
    for segment in curve["Segments"]:
        corners = [points[index - 1] for index in segment["wrappedValue"]]
        ring += _arc_through(*corners) if segment["type"] == "IfcArcIndex" else corners
    return ring


def _arc_through(first: Point, middle: Point, last: Point) -> Ring:
    start = complex(*first)
    a, b = complex(*middle) - start, complex(*last) - start
    turn = (a.conjugate() * b).imag
    if abs(turn) <= 1e-9 * abs(a) * abs(b):
        return [first, middle, last]
    centre = (abs(a) ** 2 * b - abs(b) ** 2 * a) / (2j * turn)
    begin, end = (math.atan2(point.imag, point.real) for point in (-centre, b - centre))
    sense = math.copysign(1, turn)
    arc = _arc(abs(centre), begin, sense * ((sense * (end - begin)) % math.tau))
    centre += start
    return [first, *((x + centre.real, y + centre.imag) for x, y in arc[1:-1]), last]


def _arc(radius: float, start: float, sweep: float) -> Ring:
    steps = max(2, math.ceil(abs(sweep) / math.tau * CIRCLE_SIDES - 1e-6))
    angles = (start + sweep * step / steps for step in range(steps + 1))
    return [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def _moved(ring: Ring, position: Info | None) -> Ring:
    return _transformed(ring, axis_matrix(position, 1.0))


def _transformed(ring: Ring, matrix: Array) -> Ring:
    if matrix is IDENTITY:
        return ring
    (a, b, _, c), (d, e, _, f) = matrix[:2].tolist()
    return [(a * x + b * y + c, d * x + e * y + f) for x, y in ring]
