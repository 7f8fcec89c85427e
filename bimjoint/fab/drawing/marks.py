"""What is numbered on a drawing: the operations, and the screws."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import ConvexHull

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.operation import Operation
from bimjoint.fab.btlx.saw import drilling
from bimjoint.fab.features import Hole
from bimjoint.fab.part import Part
from bimjoint.fab.timber import screw_type
from bimjoint.geometry.space import Array, box_mesh, unit

_SLACK = box_mesh(np.full(3, -5 * TOLERANCE_MM), np.full(3, 5 * TOLERANCE_MM)).vertices


@dataclass(frozen=True, eq=False)
class Mark:
    label: str
    operation: Operation
    corners: Array
    """What is dimensioned: a hole's mouth, or the corners that the cut leaves on the finished part."""
    in_btlx: str = ""
    failing: tuple[str, ...] = ()
    """The failing joints that it belongs to."""

    @property
    def hole(self) -> Hole | None:
        return self.operation.hole

    @property
    def is_screw(self) -> bool:
        return bool(self.hole and self.hole.screw)


def marks_of(part: Part) -> list[Mark]:
    """A screw shares the mark of its pilot hole, and has one of its own where there is none."""
    marks = [
        Mark(str(n), each, _corners(each, part), each.processing or "MISSING", tuple(part.failing.get(n, ())))
        for n, each in enumerate(part.operations, 1)
    ]
    placement, drilled = part.placements[0], [mark.hole for mark in marks if mark.hole and mark.is_screw]
    for count, (_, screw) in enumerate(placement.screws, 1):
        entry = placement.frame.to_local(np.array(screw.entry_mm))
        direction = unit(placement.frame.axes @ screw.direction)
        in_blank = min(screw.length_mm, max(part.blank.span(entry, direction)[1], 0.0))
        shank = Hole(entry, direction, in_blank, screw.diameter_mm, screw=screw_type(screw))
        if not any(_in_line(hole, shank) for hole in drilled):
            operation = drilling(shank, part.blank)
            slope = "".join(operation.detail.partition(",")[1:])
            marks.append(
                Mark(f"S{count}", replace(operation, name="Screw", detail=f"No pilot hole{slope}"), entry[None])
            )
    return marks


def like_groups(marks: list[Mark]) -> list[list[Mark]]:
    """Like holes in one side go together. Every other mark is alone."""
    groups = defaultdict(list)
    for mark in marks:
        cut, hole = mark.operation, mark.hole
        like = hole and (cut.name, cut.side.number, cut.detail, hole.screw, *hole.direction.round(3), mark.failing)
        groups[like or mark.label].append(mark)
    return list(groups.values())


def _corners(operation: Operation, part: Part) -> Array:
    """A cutter has corners in the air, and in wood that other cuts remove. Those are no corners of the part."""
    if operation.hole:
        return operation.points[:1]
    faces = ConvexHull((operation.points[:, None] + _SLACK).reshape(-1, 3), qhull_options="QJ").equations
    return part.corners[(part.corners @ faces[:, :3].T + faces[:, 3]).max(axis=1) < TOLERANCE_MM]


def _in_line(hole: Hole, shank: Hole) -> bool:
    offset = shank.start - hole.start
    along, end = float(offset @ hole.direction), float((shank.end - hole.start) @ hole.direction)
    return bool(
        min(along, end) < hole.length_mm + 10 * shank.diameter_mm
        and max(along, end) > 0
        and abs(hole.direction @ shank.direction) > 0.9999
        and np.linalg.norm(offset - along * hole.direction) < 0.2
    )
