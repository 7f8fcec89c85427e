"""The operations that make a part, in the order in which they are numbered."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.fab.blank import SQUARE, TOLERANCE_MM, Blank
from bimjoint.fab.btlx.boxes import lap, mortise, name_of, open_sides
from bimjoint.fab.btlx.contours import contour
from bimjoint.fab.btlx.dovetails import dovetail_mortise
from bimjoint.fab.btlx.houses import housed_mortises
from bimjoint.fab.btlx.joinery import find_joinery
from bimjoint.fab.btlx.operation import Operation, sizes
from bimjoint.fab.btlx.pockets import pockets
from bimjoint.fab.btlx.saw import drilling, saw_cut, square_end
from bimjoint.fab.btlx.slots import slot
from bimjoint.fab.btlx.tenons import find_tenon
from bimjoint.fab.features import Machining, Recess, subtract
from bimjoint.fab.recognition import NOTHING_MM3
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.geometry.space import Array, box_mesh

_END_CUTS = ("JackRafterCut", "DoubleCut", "StepJoint", "SimpleScarf", "ScarfJoint")


def plan_operations(machining: Machining, joinery: bool = True) -> list[Operation]:
    """Every feature appears. One that BTLx cannot describe is an operation without a processing.

    Without `joinery`, saw cuts, laps and pockets stand in for the processings that name a carpentry joint.
    """
    blank, recesses = machining.blank, machining.recesses
    tenons, bare_ends = [], []
    for at_start in (True, False):
        if found := find_tenon(recesses, at_start, joinery):
            tenons.append(found[0])
            recesses = [recess for recess in recesses if recess not in found[1]]
        else:
            bare_ends.append(at_start)
    # The cuts that trim a tenon's tip are no joint of their own.
    trims = [each for each in recesses if len(each.planes) == 1 and bool(each.planes[0, 0] < 0) not in bare_ends]
    trims = [each for each in trims if abs(each.planes[0, 0]) > SQUARE]
    joints = find_joinery(machining, [each for each in recesses if each not in trims]) if joinery else []
    recesses = [recess for recess in recesses if not any(recess in joint.replaces for joint in joints)]

    sawn = [recess for recess in machining.recesses if len(recess.planes) == 1]
    sawn += [recess for joint in joints if joint.operation.processing in _END_CUTS for recess in joint.removes]
    cuts = [square_end(blank, at_start) for at_start in bare_ends if _keeps_end(blank, sawn, at_start)]
    cuts += [joint.operation for joint in joints] + _cuts([each for each in recesses if not each.is_facet], machining)
    ends = [cut for cut in cuts if cut.processing in _END_CUTS]
    cuts = [cut for cut in cuts if cut.processing not in _END_CUTS]
    holes = [drilling(hole, blank) for hole in machining.holes]
    freeform = [
        _freeform(blank, np.reshape(piece.bounding_box(), (2, 3)), piece.volume())
        for piece in machining.freeform + _curves([each for each in recesses if each.is_facet], machining)
    ]
    groups = ends, tenons, housed_mortises(cuts) if joinery else cuts, holes, freeform
    operations = [operation for group in groups for operation in sorted(group, key=_place)]
    return [each for operation in operations for each in (operation, operation.nested) if each]


def _place(operation: Operation) -> tuple[float, ...]:
    return tuple(operation.points.min(axis=0).round(1))


def _keeps_end(blank: Blank, sawn: list[Recess], at_start: bool) -> bool:
    """Whether the blank's end face survives the cuts that take an end off. Beyond a recess, it may still be needed."""
    x = 0.0 if at_start else blank.length_mm - TOLERANCE_MM
    face = box_solid((x, 0.0, 0.0), (x + TOLERANCE_MM, blank.height_mm, blank.width_mm))
    return subtract(face, [recess.solid(1.0, 3 * TOLERANCE_MM) for recess in sawn]).volume() > 1e-6


def _curves(facets: list[Recess], machining: Machining) -> list[Manifold]:
    """The wood that only these facets remove."""
    if not facets:
        return []
    rest = [recess.solid(1.0, TOLERANCE_MM) for recess in machining.recesses if recess not in facets]
    wood = subtract(Manifold.batch_boolean([facet.solid() for facet in facets], OpType.Add), rest)
    return [piece for piece in wood.decompose() if piece.volume() > NOTHING_MM3]


def _cuts(recesses: list[Recess], machining: Machining) -> list[Operation]:
    """A recess that runs on into its neighbours' air is cut back to what it alone removes, if that is simpler."""
    cuts, current = [], list(machining.recesses)
    for recess in recesses:
        operations = _operations(recess)
        others = [other for other in current if other is not recess]
        for smaller in _cut_back(recess, others) if _drawbacks(operations) else []:
            if _drawbacks(simpler := _operations(smaller)) < _drawbacks(operations):
                operations, current = simpler, [*others, smaller]
        if not operations[0].processing and (cleared := contour(recess.pruned())):
            operations, current = [cleared], [*others, recess]
        cuts += operations
    return cuts


def _drawbacks(operations: list[Operation]) -> int:
    return max(len(each.unconfirmed) if each.processing else 100 for each in operations)


def _cut_back(recess: Recess, others: list[Recess]) -> Iterator[Recess]:
    """Boxes on the recess's own faces that hold all the wood that no other recess removes."""
    low, high = recess.corners.min(axis=0), recess.corners.max(axis=0)
    near = [
        each for each in others if (each.corners.min(axis=0) < high).all() and (each.corners.max(axis=0) > low).all()
    ]
    if not near or len(recess.planes) > 12:
        return
    own = to_mesh(subtract(recess.solid(), [each.solid(1.0, TOLERANCE_MM / 10) for each in near]))
    heights = own.vertices @ recess.planes[:, :3].T - recess.planes[:, 3]
    faces = recess.planes[(heights[own.triangles].max(axis=1) < 1e-6).any(axis=0)]
    unopposed = [face for face in faces if (faces[:, :3] @ face[:3]).min() > -0.99]
    lids = [[*-face[:3], -(own.vertices @ face[:3]).max() - TOLERANCE_MM] for face in unopposed]
    allowed = recess.solid(1.0, TOLERANCE_MM)
    # One way stays open for the tool.
    for left_open in range(len(lids)):
        box = replace(recess, planes=np.vstack([faces, *lids[:left_open], *lids[left_open + 1 :]]))
        if len(box.corners) and (box.solid() - allowed).is_empty():
            yield box


def _operations(recess: Recess) -> list[Operation]:
    recess = recess.pruned()
    for describe in (saw_cut, slot, mortise, lap):
        if operation := describe(recess):
            return [operation]
    if dovetail := dovetail_mortise(recess):
        operation, strip = dovetail
        seat = [] if strip is None else pockets(strip) or [_undescribed(strip)]
        return [operation, *(replace(each, name="Dovetail seat") for each in seat)]
    return pockets(recess) or [_undescribed(recess)]


def _undescribed(recess: Recess) -> Operation:
    sides = open_sides(recess)
    size = sizes(*np.ptp(recess.corners, axis=0))
    if not sides:
        return Operation("Cavity", recess.blank.sides[3], recess.corners, f"{size}, closed on all sides")
    return Operation(name_of(recess), sides[0], recess.corners, f"{size}, {len(recess.planes)} faces")


def _freeform(blank: Blank, bounds: Array, volume_mm3: float) -> Operation:
    # The pieces were measured a little inside the blank.
    low = np.where(bounds[0] < 4 * TOLERANCE_MM, 0.0, bounds[0])
    high = np.where(bounds[1] > blank.size - 4 * TOLERANCE_MM, blank.size, bounds[1])
    corners = box_mesh(low, high).vertices
    side = min(blank.sides[3::-1], key=lambda side: side.locate(corners)[:, 2].max())
    return Operation("Free-form cut", side, corners, f"within {sizes(*(high - low))}, {volume_mm3 / 1000:.3g} cm³")
