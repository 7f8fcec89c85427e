"""Narrow, deep cuts along the grain, as for steel plates."""

import numpy as np

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Side
from bimjoint.fab.btlx.boxes import deep, open_faces, open_sides
from bimjoint.fab.btlx.operation import Operation, Parameters, angle, in_range, mm
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array

_MAX_THICKNESS_MM = 30.0


def slot(recess: Recess) -> Operation | None:
    if recess.role in ("housing", "mortise"):
        return None
    sides = open_sides(recess)
    # A shallow groove is no slot just because it is long when seen from the end.
    sides = [side for side in sides if side.number <= 4] or sides
    found = [
        operation
        for axis in (1, 2)
        for side in sides
        if not side.normal[axis]
        for operation in _slots(recess, side, axis)
    ]
    return min(found, key=lambda each: bool(each.unconfirmed), default=None)


def _slots(recess: Recess, side: Side, axis: int) -> list[Operation]:
    """The ways to cut it from one side, where its cheeks are square to that axis of the part."""
    normals = recess.planes[:, :3]
    cheeks = np.abs(normals[:, axis]) == 1
    thickness, depth = np.ptp(recess.corners[:, axis]), side.locate(recess.corners)[:, 2].max()
    if cheeks.sum() != 2 or np.abs(normals[~cheeks, axis]).max(initial=0) > SQUARE:
        return []
    if thickness > min(_MAX_THICKNESS_MM, depth / 3):
        return []
    # The outline's edges as lines a·along + b·depth = c, facing into the slot.
    along = 0 if side.frame.axes[1, axis] else 1
    edges = recess.planes[~cheeks]
    offsets = edges[:, 3] - edges[:, :3] @ side.frame.origin
    lines = np.column_stack([edges[:, :3] @ side.frame.axes[along], -edges[:, :3] @ side.normal, offsets])
    choices = [(line, np.delete(lines, index, axis=0)) for index, line in enumerate(lines) if line[1] < -0.1]
    if depth > side.extent[2] - TOLERANCE_MM:
        choices.insert(0, (np.array([0.0, -1.0, -depth]), lines))
    return [found for floor, walls in choices if (found := _slot(recess, side, along, floor, walls))]


def _slot(recess: Recess, side: Side, along: int, floor: Array, walls: Array) -> Operation | None:
    local = side.locate(recess.corners)
    square_to_walls = walls[0, :2] * np.sign(walls[0, 0]) if len(walls) else np.array([1.0, 0.0])
    lean = angle(square_to_walls[0], -square_to_walls[1])
    # The floor's direction, from the start wall onwards, against that wall's.
    floor_angle = lean - angle(floor[0], -floor[1])
    if not in_range(lean, floor_angle) or (np.abs(walls[:, :2] @ (square_to_walls[::-1] * (1, -1))) > SQUARE).any():
        return None
    reach = local[:, [along, 2]] @ square_to_walls
    depth = np.linalg.solve([square_to_walls, floor[:2]], [reach.min(), floor[2]])[1]
    if depth < TOLERANCE_MM:
        return None
    thickness = np.ptp(local[:, 1 - along])
    start = [reach.min() / square_to_walls[0], local[:, 1 - along].min() + thickness / 2][:: 1 - 2 * along]
    parameters: Parameters = {
        "Orientation": "start",
        "StartX": start[0],
        "StartY": start[1],
        "StartDepth": 0.0,
        "Angle": 90.0 * along,
        "Inclination": 90.0,
        "Length": np.ptp(reach),
        "Depth": depth,
        "Thickness": thickness,
        "AngleRefPoint": lean,
        "AngleOppPoint": floor_angle,
        "AddAngleOppPoint": 0.0,
    }
    unconfirmed = tuple(name for name in ("AngleRefPoint", "AngleOppPoint") if parameters[name] != 90)
    is_open = {"Start": not (walls[:, 0] > 0).any(), "End": not (walls[:, 0] < 0).any(), "Bottom": floor[0] == 0}
    faces = ("Top",) if side.number > 4 else tuple(face for face in open_faces(local, side) if is_open.get(face, True))
    detail = f"{mm(thickness)} wide, {deep(local[:, 2].max(), side)}"
    detail += f", end at {mm(min(lean, 180 - lean))}°" if lean != 90 else ""
    detail += f", floor at {mm(abs(lean - floor_angle))}°" if floor[0] else ""
    return Operation("Slot", side, recess.corners, detail, "Slot", parameters, faces, unconfirmed)
