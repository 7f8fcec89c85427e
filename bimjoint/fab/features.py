"""Machining features: the one description of a part's cuts, from which its solid, BTLx and drawing derive."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.fab.blank import TOLERANCE_MM, Blank, Side
from bimjoint.fab.facets import Mask
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.geometry.space import Array, cross, unit

Role = Literal["", "housing", "mortise", "tenon"]
HoleKind = Literal[
    "hole", "peg hole", "dowel hole", "rod hole", "pilot hole", "starter hole", "screw mark", "corner relief"
]


@dataclass(frozen=True, eq=False)
class Recess:
    """A convex cut: all of the blank that lies in front of every plane. Recesses may overlap.

    A plane is a row (nx, ny, nz, d), and n·p > d is the air in front of it. One plane makes an end cut or a taper,
    two a birdsmouth or a tenon's cheek, four a housing and five a mortise.
    """

    blank: Blank
    planes: Array
    role: Role = ""
    entry: Array | None = None
    """The direction in which the other member of its joint enters."""
    is_facet: bool = False
    """It is a shoulder and one facet of the curve that stands on it, and no machine cuts it alone."""

    def solid(self, overrun_mm: float = 0.0, grow_mm: float = 0.0) -> Manifold:
        """The cut, run out beyond the blank by `overrun_mm` and with its own faces moved into the wood by `grow_mm`."""
        solid = box_solid((-overrun_mm,) * 3, self.blank.size + overrun_mm)
        for *normal, offset in self.planes.tolist():
            solid = solid.trim_by_plane(normal, offset - grow_mm)
        return solid

    @cached_property
    def corners(self) -> Array:
        return to_mesh(self.solid().simplify(1e-6)).vertices

    @property
    def is_curved(self) -> bool:
        """It has more planes than a box, so some are the facets of round corners."""
        return len(self.planes) > 6

    def contains(self, points: Array) -> Mask:
        return np.asarray((points @ self.planes[:, :3].T > self.planes[:, 3]).all(axis=-1))

    def pruned(self) -> "Recess":
        """Without the planes that lie clear of the blank."""
        heights = self.corners @ self.planes[:, :3].T - self.planes[:, 3]
        return replace(self, planes=self.planes[heights.min(axis=0, initial=np.inf) < TOLERANCE_MM / 2])

    def opens_on(self, side: Side) -> bool:
        """Whether it removes an area of that side, not only an edge."""
        local = side.locate(self.corners)
        touching = local[local[:, 2] < TOLERANCE_MM, :2]
        return len(touching) > 2 and np.linalg.matrix_rank(touching - touching[0], tol=2 * TOLERANCE_MM) == 2


@dataclass(frozen=True, eq=False)
class Hole:
    """A flat-bottomed drilling. Where the drill can reach it, `start` is on the blank's surface."""

    start: Array
    direction: Array
    length_mm: float
    diameter_mm: float
    reachable: bool = True
    through: bool = False
    kind: HoleKind = "hole"
    facet_error_mm: float = 0.0
    """How far the model's flat facets lie inside the true cylinder."""
    screw: str = ""
    """The screw that goes into it."""

    @property
    def end(self) -> Array:
        return self.start + self.length_mm * self.direction

    def reach(self, blank: Blank) -> tuple[float, float]:
        """From and to where along its axis a cylinder must run to break cleanly through the surface."""

        def overrun(direction: Array) -> float:
            cosine = abs(float(blank.span(self.start, direction)[2].normal @ direction))
            return self.diameter_mm / 2 * (1 - min(cosine, 1.0) ** 2) ** 0.5 / max(cosine, 0.01) + 1.0

        before = overrun(self.direction) if self.reachable else 0.0
        return -before, self.length_mm + (overrun(-self.direction) if self.through else 0.0)

    def solid(self, blank: Blank, grow_mm: float = 0.0, segments: int = 48) -> Manifold:
        """A prism inscribed in the cylinder."""
        first, last = self.reach(blank)
        ends = float(np.clip(grow_mm, -2 * TOLERANCE_MM, 2 * TOLERANCE_MM))
        prism = Manifold.cylinder(last - first + 2 * ends, self.diameter_mm / 2 + grow_mm, -1.0, segments)
        base = self.start + (first - ends) * self.direction
        return prism.transform(np.column_stack([*across(self.direction), self.direction, base]))


@dataclass(frozen=True, eq=False)
class Strut:
    """The strut of a step joint, which is this part or bears on it."""

    point: Array
    direction: Array
    """Along it, away from the joint."""
    depth_mm: float


@dataclass(eq=False)
class Machining:
    """Everything that is cut from one blank."""

    blank: Blank
    recesses: list[Recess] = field(default_factory=list)
    holes: list[Hole] = field(default_factory=list)
    freeform: list[Manifold] = field(default_factory=list)
    """Wood that the model removes and no feature describes."""
    body: Manifold | None = None
    """The member as modelled; kept only where there is free-form wood."""
    struts: list[Strut] = field(default_factory=list)

    def undrilled(self) -> Manifold:
        """The blank less its recesses."""
        cuts = [recess.solid(overrun_mm=1.0) for recess in self.recesses]
        return subtract(box_solid((0, 0, 0), self.blank.size), cuts)


def subtract(solid: Manifold, cuts: list[Manifold]) -> Manifold:
    return Manifold.batch_boolean([solid, *cuts], OpType.Subtract)


def across(direction: Array) -> tuple[Array, Array]:
    """Two unit vectors that make a right-handed frame with the direction as z."""
    first = unit(cross(direction, np.eye(3)[np.abs(direction).argmin()]))
    return first, cross(direction, first)
