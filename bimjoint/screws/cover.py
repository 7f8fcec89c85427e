"""The wood around a screw, and the distances that it must keep there, whether it is modelled or designed."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.calc.factors import Spacing
from bimjoint.geometry.solids import box_solid, moved, to_solid
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.kinds.cracks import CrackPlane
from bimjoint.measure.wood import Wood
from bimjoint.screws.shanks import Shank, gap

Point = tuple[float, float, float] | Array

_FAR_MM = 200_000.0
_NOTHING_MM3 = 0.02  # the rim of a round cut takes little, however near it comes
_HOLE_PLAY_MM = 1.5


class Cover:
    """A member's wood in the frame of one of its crack planes. Distances may fall short by `slack_mm`."""

    def __init__(
        self, plane: CrackPlane, wood: Wood, spacing: Spacing, slack_mm: float, holes: Sequence[Shank] = ()
    ) -> None:
        """`holes` are screws that the model may have drilled for. Such a hole is no cut."""
        self.plane, self.spacing, self.slack_mm = plane, spacing, slack_mm
        self._solid = moved(to_solid(wood.mesh), plane.member.frame, plane.frame)
        self._outline = self._solid.hull()
        if holes:
            local = plane.frame.to_local
            plugs = [_rod(local(hole.head), local(hole.tip), hole.diameter_mm / 2 + _HOLE_PLAY_MM) for hole in holes]
            self._solid += Manifold.batch_boolean(plugs, OpType.Add) ^ self._outline

    def run(self, start: Point, direction: Point) -> float | None:
        """How far a point in the wood can go in a direction before it comes out; None if it is not in the wood."""
        return _run(self._solid, np.asarray(start), np.asarray(direction))

    def fault(self, low: Array, high: Array, d: float) -> str | None:
        """What a screw with its thread between these points lacks, as the end of a sentence about it."""
        along = unit(high - low)
        crack = low - along * low[2] / along[2]
        # An inclined screw's distances are those of the middle of its thread on each side (EN 1995-1-1 8.7.2).
        below, above = (low + crack) / 2, (crack + high) / 2
        for name, least, axis in (("edge", self.spacing.edge, 0), ("end", self.spacing.end, 1)):
            for side in (-np.eye(3)[axis], np.eye(3)[axis]):
                # Above the crack a pocket's wall is nearer than an edge, and has a distance of its own.
                runs = _run(self._solid, below, side), _run(self._outline, above, side)
                if min(run or 0.0 for run in runs) < least * d - self.slack_mm:
                    return f"needs {least * d:.0f} mm to the member's {name}"
        clear = min(self.spacing.from_cut[0], self.spacing.edge) * d
        # Its two ends are left out, so that a face may slope and a head be sunk.
        between = box_solid((-_FAR_MM, -_FAR_MM, low[2] + d), (_FAR_MM, _FAR_MM, max(high[2] - d, low[2] + 2 * d)))
        if ((_rod(low, high, clear - self.slack_mm) ^ between) - self._solid).volume() > _NOTHING_MM3:
            return f"needs {clear:.0f} mm of wood around it, and comes too near a cut or a face"
        return None

    def crowding(self, own: Shank, others: Iterable[Shank]) -> Shank | None:
        """The first of the other fasteners from which a screw does not keep its spacing."""
        for other in others:
            d, between = max(own.diameter_mm, other.diameter_mm), gap(own, other)
            along = abs(float(between @ self.plane.member.axis))
            across = math.sqrt(max(float(between @ between) - along**2, 0.0))
            if along < self.spacing.along * d - self.slack_mm and across < self.spacing.across * d - self.slack_mm:
                return other
        return None


def _run(solid: Manifold, start: Array, heading: Array) -> float | None:
    hits = solid.ray_cast(start.tolist(), (start + _FAR_MM * heading).tolist())
    if not hits or float(heading @ hits[0].normal) <= 0:
        return None
    return math.dist(hits[0].position, start)


def _rod(start: Array, stop: Array, radius_mm: float) -> Manifold:
    z = unit(stop - start)
    x = unit(cross(np.eye(3)[int(np.argmin(np.abs(z[:2])))], z))
    rod = Manifold.cylinder(math.dist(start, stop), radius_mm, quality=48)
    return moved(rod, Frame(start, np.array([x, cross(z, x), z])), Frame(np.zeros(3), np.eye(3)))
