"""Recesses whose walls stand square to a side: laps, mortises and slots."""

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.operation import MAX_JOINT_MM, Operation, Parameters, angle, mm, sizes
from bimjoint.fab.btlx.rounding import outline, rounded_box, shape_doubts, shape_parameters, shape_words
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array, unit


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
    """A recess that is walled all round, takes a tenon or has round corners."""
    sides, is_boxy = open_sides(recess), len(recess.planes) <= 5
    if recess.role == "housing" and is_boxy:
        return None
    side = next((side for side in sides if is_upright(recess, side)), None)
    if side is None:
        return None
    breaks_out = any(abs(other.normal @ side.normal) < 0.5 for other in sides)
    if breaks_out and is_boxy and (recess.role != "mortise" or side is not sides[0]):
        return None
    parameters = mortise_parameters(side, recess.corners, run_out=not is_boxy)
    if parameters is None:
        return None
    length, width, depth, radius = (float(parameters[name]) for name in ("Length", "Width", "Depth", "ShapeRadius"))
    detail = f"{sizes(length, width)}, {deep(depth, side)}{shape_words(radius)}"
    name = "Housing" if recess.role == "housing" else "Mortise"
    return Operation(name, side, recess.corners, detail, "Mortise", parameters, unconfirmed=shape_doubts(radius))


def mortise_parameters(side: Side, corners: Array, run_out: bool = True) -> Parameters | None:
    """Its length is its longer way. With `run_out`, it is a way in which only its ends can lack a wall."""
    local = side.locate(corners)
    ring, depth = outline(local[:, :2]), float(local[:, 2].max())
    edges = np.roll(ring, -1, axis=0) - ring
    longest = unit(edges[np.linalg.norm(edges, axis=1).argmax()])
    found = []
    for along in (longest, longest[::-1] * (1, -1)):
        along = along * np.sign(along[np.abs(along).argmax()])
        axes = np.array([[along[1], -along[0]], along])
        box = rounded_box(ring @ axes.T)
        if box is None or max(box.width, depth) > MAX_JOINT_MM:
            continue
        middle = np.array([box.middle, (box.bottom + box.top) / 2]) @ axes
        top, bottom = np.array([[box.middle, box.bottom], [box.middle, box.top]]) @ axes
        walled = [
            is_round or _is_inside(end, side) for end, is_round in ((top, box.round_bottom), (bottom, box.round_top))
        ]
        has_cheeks = all(_is_inside(middle + sign * box.width / 2 * axes[0], side) for sign in (1, -1))
        if (box.radius and walled != [box.round_bottom, box.round_top]) or (run_out and not has_cheeks):
            continue
        parameters: Parameters = {
            "StartX": top[0],
            "StartY": top[1],
            "StartDepth": 0.0,
            "Angle": angle(along[1], along[0]),
            "Slope": 90.0,
            "Inclination": 90.0,
            "LengthLimitedTop": walled[0],
            "LengthLimitedBottom": walled[1],
            "Length": box.top - box.bottom,
            "Width": box.width,
            "Depth": depth,
            **shape_parameters(box.radius),
        }
        found.append(parameters)
    return max(found, key=lambda each: round(float(each["Length"]), 1), default=None)


def _is_inside(point: Array, side: Side) -> bool:
    return bool(((point > TOLERANCE_MM) & (point < side.extent[:2] - TOLERANCE_MM)).all())


def deep(depth: float, side: Side) -> str:
    return "through" if depth > side.extent[2] - TOLERANCE_MM else f"{mm(depth)} deep"


def open_faces(local: Array, side: Side) -> tuple[str, ...]:
    at_low, at_high = local.min(axis=0) < TOLERANCE_MM, local.max(axis=0) > side.extent - TOLERANCE_MM
    names = ("Start", "Front", "Top", "End", "Back", "Bottom")
    return tuple(name for name, is_open in zip(names, [*at_low, *at_high], strict=True) if is_open)


def is_upright(recess: Recess, side: Side) -> bool:
    """Whether every plane is a floor parallel to the side or a wall square to it."""
    lean = recess.planes[:, :3] @ side.normal
    return bool(((np.abs(lean) < SQUARE) | (lean > 1 - SQUARE**2)).all())
