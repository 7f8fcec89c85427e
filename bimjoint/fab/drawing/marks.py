"""What is numbered on a drawing: the operations, and the screws."""

from dataclasses import dataclass, replace

import numpy as np

from bimjoint.fab.btlx.operation import Operation, mm
from bimjoint.fab.btlx.saw import drilling
from bimjoint.fab.features import Hole
from bimjoint.fab.part import Part
from bimjoint.geometry.space import unit


@dataclass(frozen=True)
class Mark:
    label: str
    operation: Operation
    is_screw: bool = False
    in_btlx: str = ""

    @property
    def hole(self) -> Hole | None:
        return self.operation.hole


def marks_of(part: Part) -> list[Mark]:
    """A screw shares the mark of its pilot hole, and has one of its own where there is none."""
    marks = [
        Mark(str(number), operation, bool(operation.hole and operation.hole.screw), operation.processing or "MISSING")
        for number, operation in enumerate(part.operations, 1)
    ]
    placement = part.placements[0]
    for count, (_, screw) in enumerate(placement.screws, 1):
        entry = placement.frame.to_local(np.array(screw.entry_mm))
        direction = unit(placement.frame.axes @ screw.direction)
        words = f"screw Ø{mm(screw.diameter_mm)} × {mm(screw.length_mm)}, {screw.product}"
        in_blank = min(screw.length_mm, max(part.blank.span(entry, direction)[1], 0.0))
        shank = Hole(entry, direction, in_blank, screw.diameter_mm)
        index = next((i for i, mark in enumerate(marks) if mark.hole and _in_line(mark.hole, shank)), None)
        if index is None:
            operation = replace(drilling(shank, part.blank), name="Screw", detail=f"No pilot hole; {words}")
            marks.append(Mark(f"S{count}", operation, is_screw=True))
        else:
            operation = replace(marks[index].operation, detail=f"{marks[index].operation.detail}; {words}")
            marks[index] = replace(marks[index], operation=operation, is_screw=True)
    return marks


def _in_line(hole: Hole, shank: Hole) -> bool:
    offset = shank.start - hole.start
    along, end = float(offset @ hole.direction), float((shank.end - hole.start) @ hole.direction)
    return bool(
        min(along, end) < hole.length_mm
        and max(along, end) > 0
        and abs(hole.direction @ shank.direction) > 0.9999
        and np.linalg.norm(offset - along * hole.direction) < 0.2
    )
