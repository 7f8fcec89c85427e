"""A recess with upright walls and any outline, cleared inside a contour."""

import numpy as np

from bimjoint.fab.btlx.boxes import deep, is_upright, name_of, open_sides
from bimjoint.fab.btlx.operation import RUN_OUT_MM, Operation, sizes
from bimjoint.fab.btlx.rounding import outline
from bimjoint.fab.features import Recess
from bimjoint.geometry.solids import to_mesh


def contour(recess: Recess) -> Operation | None:
    side = next((side for side in open_sides(recess) if is_upright(recess, side)), None)
    if side is None:
        return None
    local = side.locate(recess.corners)
    depth = float(local[:, 2].max())
    ring = outline(side.locate(to_mesh(recess.solid(RUN_OUT_MM)).vertices)[:, :2])
    detail = f"{sizes(*np.ptp(local[:, :2], axis=0))}, {deep(depth, side)}, {len(ring)} corners"
    return Operation(
        name_of(recess),
        side,
        recess.corners,
        detail,
        "FreeContour",
        {"Depth": depth},
        None,
        ("ToolPosition",),
        contour=ring,
    )
