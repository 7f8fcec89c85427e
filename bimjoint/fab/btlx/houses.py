"""A housing around a mortise as one HouseMortise."""

from dataclasses import replace

import shapely

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.boxes import mortise_parameters
from bimjoint.fab.btlx.operation import Operation


def housed_mortises(operations: list[Operation]) -> list[Operation]:
    """The same operations, with each mortise that lies within a housing nested in it."""
    operations = list(operations)
    for housing in [each for each in operations if each.name == "Housing" and each.processing in ("Lap", "Mortise")]:
        inside = [each for each in operations if each.name == "Mortise" and _lies_in(each, housing)]
        parameters = mortise_parameters(housing.side, housing.points) if len(inside) == 1 else None
        if parameters is None:
            continue
        (mortise,), floor = inside, float(parameters["Depth"])
        sunk = mortise.parameters | {"StartDepth": floor, "Depth": float(mortise.parameters["Depth"]) - floor}
        nested = replace(mortise, parameters=sunk, unconfirmed=(*mortise.unconfirmed, "StartDepth"))
        house = replace(housing, processing="HouseMortise", parameters=parameters, open_faces=None, nested=nested)
        operations = [house if each is housing else each for each in operations if each is not mortise]
    return operations


def _lies_in(mortise: Operation, housing: Operation) -> bool:
    if mortise.processing != "Mortise" or mortise.side is not housing.side:
        return False
    inner, outer = (housing.side.locate(each.points) for each in (mortise, housing))
    ring = shapely.MultiPoint(outer[:, :2]).convex_hull.buffer(TOLERANCE_MM)
    return ring.contains(shapely.MultiPoint(inner[:, :2])) and inner[:, 2].max() > outer[:, 2].max() + TOLERANCE_MM
