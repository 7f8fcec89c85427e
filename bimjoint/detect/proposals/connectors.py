"""Hardware that the model shows at an uncut end."""

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.solids import box_solid
from bimjoint.measure.approach import Approach
from bimjoint.model.building import Element

_AROUND_MM = 10.0
_GRIP_MM = 15.0  # hardware that reaches less far back along the end belongs to something else at the node


def find_connectors(ways: dict[str, Approach], hardware: list[Element], clearance_mm: float) -> dict[str, Element]:
    """By joint id, a piece of hardware that reaches from the end to its host."""
    if not ways or not hardware:
        return {}
    ids = list(ways)
    centres = np.array([way.face.origin for way in ways.values()])
    reach = np.array([[(way.width_mm + way.depth_mm) / way.axes[0, 0]] for way in ways.values()])
    index = BoxIndex.around(element.mesh.vertices for element in hardware)
    found = {}
    for row, column in zip(*index.pairs(centres - reach, centres + reach), strict=True):
        if ids[row] not in found and _connects(ways[ids[row]], hardware[column], clearance_mm):
            found[ids[row]] = hardware[column]
    return found


def _connects(way: Approach, element: Element, clearance_mm: float) -> bool:
    points = way.face.to_local(element.mesh.vertices)
    if points[:, 0].min() > -_GRIP_MM or points[:, 0].max() < -clearance_mm:
        return False
    # Its hull, since a hanger's mesh is often open; doubled, since it may have no thickness.
    hull = Manifold.hull_points(np.concatenate([points, points + 0.1]))
    _, y, z = np.abs(way.point(0.0, way.width_mm / 2, way.depth_mm / 2)) + _AROUND_MM
    on_end, on_host = (-3 * _GRIP_MM, -_GRIP_MM), (-clearance_mm, 2 * _GRIP_MM)
    return all((hull ^ box_solid((back, -y, -z), (front, y, z))).volume() > 0 for back, front in (on_end, on_host))
