"""Members made directly, for tests that need no IFC file."""

import numpy as np

from bimjoint.geometry.solids import box_solid, moved, to_mesh
from bimjoint.geometry.space import Frame, cross, unit
from bimjoint.model.building import Member

WORLD = Frame(np.zeros(3), np.eye(3))


def bar(name, start, end, width, depth, cuts=(), grade="C24", **more):
    """A bar on the centre line from start to end. Cuts are solids or (low, high) boxes in project coordinates."""
    start, end = np.array(start, float), np.array(end, float)
    x = unit(end - start)
    y = unit(cross(np.array([0.0, 0.0, 1.0] if abs(x[2]) < 0.999 else [1.0, 0.0, 0.0]), x))
    frame = Frame(start, np.array([x, y, cross(x, y)]))
    length = float(np.linalg.norm(end - start))
    solid = box_solid((0, -width / 2, -depth / 2), (length, width / 2, depth / 2))
    for cut in cuts:
        solid -= moved(box_solid(*cut) if isinstance(cut, tuple) else cut, WORLD, frame)
    return Member(name, name, name, frame, length, width, depth, to_mesh(solid), grade, **more)
