"""Places on a design grid with straight axes, in the grid's coordinates and the file's length unit."""

from typing import Any

import numpy as np

from bimjoint.geometry.space import Array, unit
from bimjoint.ifc.geometry.faults import Unreadable, Unsupported


def grid_of(placement: Any) -> Any:
    axis = placement.PlacementLocation.IntersectingAxes[0]
    return (*axis.PartOfU, *axis.PartOfV, *axis.PartOfW)[0]


def grid_axes(placement: Any) -> tuple[Array, Array]:
    """An IfcGridPlacement's origin, and the direction of its x on plan."""
    origin, tangent = _intersection(placement.PlacementLocation)
    towards = placement.PlacementRefDirection
    if towards is None:
        return origin, tangent
    if towards.is_a("IfcDirection"):
        return origin, np.array(towards.DirectionRatios[:2])
    return origin, (_intersection(towards)[0] - origin)[:2]


def _intersection(crossing: Any) -> tuple[Array, Array]:
    """The point, and the first axis's direction."""
    offsets = [*(crossing.OffsetDistances or ()), 0.0, 0.0, 0.0]
    lines = [_line(axis) for axis in crossing.IntersectingAxes]
    # A positive offset is to the left of the axis.
    lefts = np.array([(-along[1], along[0]) for _, along in lines])
    levels = [left @ point + offset for left, (point, _), offset in zip(lefts, lines, offsets, strict=False)]
    if abs(np.linalg.det(lefts)) < 1e-9:
        raise Unreadable("is placed where two grid axes do not cross")
    return np.append(np.linalg.solve(lefts, levels), offsets[2]), lines[0][1]


def _line(axis: Any) -> tuple[Array, Array]:
    try:
        point, along = _straight(axis.AxisCurve)
    except Unsupported as error:
        raise Unreadable("is placed on a grid axis that is not straight") from error
    return point, unit(along) * (-1 if axis.SameSense is False else 1)


def _straight(curve: Any) -> tuple[Array, Array]:
    if curve.is_a("IfcTrimmedCurve"):
        point, along = _straight(curve.BasisCurve)
        return point, along if curve.SenseAgreement else -along
    if curve.is_a("IfcLine"):
        return np.array(curve.Pnt.Coordinates[:2], float), np.array(curve.Dir.Orientation.DirectionRatios[:2], float)
    start, end = straight_ends(curve)[:, :2]
    return start, end - start


def straight_ends(curve: Any) -> Array:
    """The two ends of a polyline that is straight, in three dimensions."""
    if curve.is_a("IfcPolyline"):
        listed = [point.Coordinates for point in curve.Points]
    elif curve.is_a("IfcIndexedPolyCurve"):
        listed = curve.Points.CoordList
        if curve.Segments:
            listed = [listed[index - 1] for segment in curve.Segments for index in segment.wrappedValue]
    else:
        raise Unsupported(curve.is_a())
    points = np.array([(*point, 0.0)[:3] for point in listed], dtype=float)
    length = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    if not np.linalg.norm(points[-1] - points[0]) > (1 - 1e-8) * length:
        raise Unsupported("a line that is not straight")
    return points[[0, -1]]
