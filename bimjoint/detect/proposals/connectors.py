"""Hardware that the model shows at an uncut end."""

import numpy as np

from bimjoint.detect.approach import Approach
from bimjoint.detect.pairs import touching_boxes
from bimjoint.model.building import Element

_AROUND_MM = 10.0


def find_connectors(ways: dict[str, Approach], hardware: list[Element], clearance_mm: float) -> dict[str, Element]:
    """By joint id, a piece of hardware that reaches from the end to its host."""
    if not ways or not hardware:
        return {}
    ids = list(ways)
    centres = np.array([way.face.origin for way in ways.values()])
    reach = np.array([[(way.width_mm + way.depth_mm) / way.axes[0, 0]] for way in ways.values()])
    low = np.array([element.mesh.vertices.min(axis=0) for element in hardware])
    high = np.array([element.mesh.vertices.max(axis=0) for element in hardware])
    found = {}
    for row, column in zip(*touching_boxes(centres - reach, centres + reach, low, high), strict=True):
        if ids[row] not in found and _connects(ways[ids[row]], hardware[column], clearance_mm):
            found[ids[row]] = hardware[column]
    return found


def _connects(way: Approach, element: Element, clearance_mm: float) -> bool:
    points = way.face.to_local(element.mesh.vertices)
    low, high = points.min(axis=0), points.max(axis=0)
    _, y, z = np.abs(way.point(0.0, way.width_mm / 2, way.depth_mm / 2)) + _AROUND_MM
    bridges = low[0] < -clearance_mm and high[0] > -clearance_mm
    return bool(bridges and low[1] < y and high[1] > -y and low[2] < z and high[2] > -z)
