"""Recesses whose walls stand square to a side: laps, mortises and slots."""

import numpy as np
import shapely

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.operation import MAX_JOINT_MM, Operation, Parameters, angle, mm, sizes
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array


def open_sides(recess: Recess) -> list[Side]:
    """The sides that a tool can come from: first the joint's face, then the shallowest, and the ends last."""

    def preference(side: Side) -> tuple[bool, bool, float, int]:
        is_face = recess.entry is not None and side.normal @ recess.entry < -0.7
        return not is_face, side.number > 4, round(side.locate(recess.corners)[:, 2].max(), 1), -side.number

    return sorted(filter(recess.opens_on, recess.blank.sides), key=preference)


def name_of(recess: Recess) -> str:
    if recess.role in ("housing", "mortise"):
        return recess.role.capitalize()
    normals = np.abs(recess.planes[:, :3])
    opens = {side.number for side in recess.blank.sides if recess.opens_on(side)}
    if normals[:, 0].max() < SQUARE:
        return "Rebate" if len(normals) == 2 else "Groove"
    if len(normals) == 2 and normals.max(axis=1).min() < 1 - SQUARE and not opens & {5, 6}:
        return "Birdsmouth"
    if opens & {5, 6}:
        return "End notch"
    return "Notch" if opens >= {1, 3} or opens >= {2, 4} else "Pocket"


def lap(recess: Recess) -> Operation | None:
    side = next((side for side in open_sides(recess) if side.number <= 4), None)
    if side is None or np.count_nonzero(recess.planes[:, :3]) != len(recess.planes):
        return None
    local = side.locate(recess.corners)
    low, high = local.min(axis=0), local.max(axis=0)
    length, width, depth = high - low
    parameters: Parameters = {
        "Orientation": "start",
        "StartX": low[0],
        "StartY": low[1],
        "Angle": 90.0,
        "Inclination": 90.0,
        "Slope": 0.0,
        "Length": length,
        "Width": width,
        "Depth": depth,
        "LeadAngleParallel": True,
        "LeadAngle": 90.0,
        "LeadInclinationParallel": True,
        "LeadInclination": 90.0,
    }
    detail = f"{sizes(length, width)}, {deep(depth, side)}"
    # The floor stays limited, at its true depth: some readers place the walls from it.
    faces = tuple(face for face in open_faces(local, side) if face != "Bottom")
    return Operation(name_of(recess), side, recess.corners, detail, "Lap", parameters, faces)


def mortise(recess: Recess) -> Operation | None:
    """A recess that is walled all round or that takes a tenon, with square or rounded corners."""
    sides = open_sides(recess)
    if recess.role == "housing" and len(recess.planes) <= 5:
        return None
    side = next((side for side in sides if _is_upright(recess, side)), None)
    if side is None:
        return None
    breaks_out = any(abs(other.normal @ side.normal) < 0.5 for other in sides)
    if breaks_out and (recess.role != "mortise" or side is not sides[0]):
        return None
    local = side.locate(recess.corners)
    outline = _rounded_rectangle(local[:, :2])
    depth = float(local[:, 2].max())
    if outline is None:
        return None
    top, bottom, width, radius = outline
    if max(width, depth) > MAX_JOINT_MM:
        return None
    length = float(np.linalg.norm(bottom - top))
    walled = [bool(((end > TOLERANCE_MM) & (end < side.extent[:2] - TOLERANCE_MM)).all()) for end in (top, bottom)]
    parameters: Parameters = {
        "StartX": top[0],
        "StartY": top[1],
        "StartDepth": 0.0,
        "Angle": angle(*(bottom - top)[::-1]),
        "Slope": 90.0,
        "Inclination": 90.0,
        "LengthLimitedTop": walled[0],
        "LengthLimitedBottom": walled[1],
        "Length": length,
        "Width": width,
        "Depth": depth,
        "Shape": "radius" if radius else "square",
        "ShapeRadius": radius,
    }
    detail = f"{sizes(length, width)}, {deep(depth, side)}" + (f", corners R{mm(radius)}" if radius else "")
    name = "Housing" if recess.role == "housing" else "Mortise"
    unconfirmed = ("ShapeRadius",) if radius else ()
    return Operation(name, side, recess.corners, detail, "Mortise", parameters, unconfirmed=unconfirmed)


def deep(depth: float, side: Side) -> str:
    return "through" if depth > side.extent[2] - TOLERANCE_MM else f"{mm(depth)} deep"


def open_faces(local: Array, side: Side) -> tuple[str, ...]:
    at_low, at_high = local.min(axis=0) < TOLERANCE_MM, local.max(axis=0) > side.extent - TOLERANCE_MM
    names = ("Start", "Front", "Top", "End", "Back", "Bottom")
    return tuple(name for name, is_open in zip(names, [*at_low, *at_high], strict=True) if is_open)


def _is_upright(recess: Recess, side: Side) -> bool:
    """Whether every plane is a floor parallel to the side or a wall square to it."""
    lean = recess.planes[:, :3] @ side.normal
    return bool(((np.abs(lean) < SQUARE) | (lean > 1 - SQUARE**2)).all())


def _rounded_rectangle(points: Array) -> tuple[Array, Array, float, float] | None:
    """The middles of the short sides, the width and the corner radius, if the outline is such a rectangle."""
    outline = shapely.MultiPoint(points).convex_hull.simplify(1e-3)
    ring = shapely.get_coordinates(outline)
    edges = np.diff(ring, axis=0)
    straight = float(np.linalg.norm(edges, axis=1).max())
    along = edges[np.linalg.norm(edges, axis=1).argmax()] / straight
    along *= np.sign(along[np.abs(along).argmax()])
    axes = np.array([along, [-along[1], along[0]]])
    local = ring @ axes.T
    low, high = local.min(axis=0), local.max(axis=0)
    length, width = high - low
    radius = min(length - straight, width) / 2
    if radius < TOLERANCE_MM:
        radius, ideal = 0.0, shapely.box(*low, *high)
    else:
        ideal = shapely.MultiPoint(
            [[x, y] for x in (low[0] + radius, high[0] - radius) for y in (low[1] + radius, high[1] - radius)]
        ).convex_hull.buffer(radius)
    if ideal.hausdorff_distance(shapely.Polygon(local)) > TOLERANCE_MM + 0.04 * radius:
        return None
    middle = (low[1] + high[1]) / 2
    return np.array([low[0], middle]) @ axes, np.array([high[0], middle]) @ axes, float(width), float(radius)
