"""Timber and hardware seen in a corner's coordinates, and what can be measured on them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from manifold3d import Manifold, ManifoldError

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.graphs import body_labels
from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.solids import to_solid
from bimjoint.geometry.space import Array, Frame, Mesh
from bimjoint.model.building import Building, Element, Member

X, Y, Z = 0, 1, 2
_ROUND = 0.8
"""Least area of a round section over that of the circle around it: a hexagon has 0.83, a square 0.64."""
_LARGEST_PIECE_MM = 6000.0
_LARGEST_HOLE_MM2 = 1600.0
_PIECE_CLASSES = ("IfcMember", "IfcPlate", "IfcBuildingElementProxy", "IfcBeam", "IfcColumn")


@dataclass(frozen=True)
class RoundSection:
    centre: tuple[float, float]
    diameter_mm: float


def circle_around(points: Array) -> RoundSection | None:
    """The circle that a round section stands for; None for any other shape."""
    if len(points) < 5:
        return None
    hull = shapely.convex_hull(shapely.multipoints(points))
    radius = float(shapely.minimum_bounding_radius(hull))
    if not hull.area > _ROUND * math.pi * radius**2:
        return None
    return RoundSection((hull.centroid.x, hull.centroid.y), round(2 * radius, 1))


def _other_axes(axis: int) -> list[int]:
    return [each for each in (X, Y, Z) if each != axis]


@dataclass(eq=False)
class CornerPiece:
    mesh: Mesh
    source: Member | Element

    @classmethod
    def of_member(cls, member: Member, frame: Frame) -> "CornerPiece":
        return cls(Mesh(frame.to_local(member.frame.to_project(member.mesh.vertices)), member.mesh.triangles), member)

    @cached_property
    def low(self) -> Array:
        return self.mesh.vertices.min(axis=0)

    @cached_property
    def high(self) -> Array:
        return self.mesh.vertices.max(axis=0)

    @cached_property
    def size(self) -> Array:
        return self.high - self.low

    @cached_property
    def middle(self) -> Array:
        return (self.low + self.high) / 2

    @cached_property
    def faces(self) -> Faces:
        return Faces.of(self.mesh)

    @property
    def corners(self) -> Array:
        return self.faces.corners

    @cached_property
    def solid(self) -> Manifold:
        """Empty for an open mesh, as hardware often is."""
        try:
            return to_solid(self.mesh)
        except ManifoldError:
            return Manifold()

    @property
    def is_timber(self) -> bool:
        return isinstance(self.source, Member) or self.source.substance == "timber"

    @cached_property
    def silhouette(self) -> shapely.Polygon:
        """The outline in the frame's plane, holes filled."""
        rings = self.solid.rotate((-90, 0, 0)).project().to_polygons()
        if rings:
            return max((shapely.Polygon(ring).simplify(0.05) for ring in rings), key=lambda ring: ring.area)
        # An open or inside-out mesh has no solid.
        flat = shapely.polygons(self.corners[np.abs(self.faces.vectors[:, Y]) > 1e-3][:, :, [X, Z]])
        pieces = shapely.get_parts(shapely.union_all(shapely.buffer(flat, 0.01, join_style="mitre")))
        outlines = (shapely.Polygon(piece.exterior).simplify(0.05) for piece in pieces)
        return max(outlines, key=lambda outline: outline.area, default=shapely.Polygon())

    @property
    def face(self) -> shapely.Geometry:
        """The silhouette less the openings that are larger than any dowel's hole."""
        rings = [shapely.Polygon(ring) for ring in self.solid.rotate((-90, 0, 0)).project().to_polygons()]
        openings = [ring for ring in rings if not ring.exterior.is_ccw and ring.area > _LARGEST_HOLE_MM2]
        return self.silhouette.difference(shapely.union_all(openings)) if openings else self.silhouette

    def cut_points(self, normal: Array, level: float) -> Array:
        """Where the edges cross a plane."""
        start, end = self.corners.reshape(-1, 3), np.roll(self.corners, 1, axis=1).reshape(-1, 3)
        before, after = start @ normal - level, end @ normal - level
        crossing = (before > 0) != (after > 0)
        share = before[crossing] / (before[crossing] - after[crossing])
        return start[crossing] + share[:, None] * (end[crossing] - start[crossing])

    def shank(self, axis: int, level: float) -> RoundSection | None:
        """The section of a pin along an axis, away from its head. A stated diameter stands in for a crude shape."""
        points = self.cut_points(np.eye(3)[axis], level)[:, _other_axes(axis)]
        circle = circle_around(points)
        stated = self.source.nominal_diameter_mm if isinstance(self.source, Element) else None
        if circle or not stated or not len(points):
            return circle
        if not 0.6 * stated < np.ptp(points, axis=0).min() <= np.ptp(points, axis=0).max() < 1.5 * stated:
            return None
        a, b = (points.min(axis=0) + points.max(axis=0)) / 2
        return RoundSection((float(a), float(b)), stated)

    def holes(self, axis: int, level: float) -> list[RoundSection]:
        """The round holes along y or z that a plane passes through."""
        section = self.solid.slice(level) if axis == Z else self.solid.rotate((-90, 0, 0)).slice(-level)
        rings = [ring for ring in section.to_polygons() if not shapely.LinearRing(ring).is_ccw]
        return [circle for circle in map(circle_around, rings) if circle]

    def hole_span(self, hole: RoundSection, axis: int) -> tuple[float, float]:
        """Where a hole starts and stops along its axis."""
        radial = np.linalg.norm(self.mesh.vertices[:, _other_axes(axis)] - hole.centre, axis=1)
        levels = self.mesh.vertices[radial <= hole.diameter_mm / 2 + 0.3, axis]
        return float(levels.min()), float(levels.max())


class PieceIndex:
    """Finds the hardware and the short timber pieces near a corner."""

    def __init__(self, building: Building) -> None:
        loose = [e for e in building.structure if e.ifc_class.startswith(_PIECE_CLASSES) and e.substance != "concrete"]
        self._elements = [e for e in (*building.hardware, *loose) if len(e.mesh.triangles)]
        self._boxes = BoxIndex.around(element.mesh.vertices for element in self._elements)
        self._pieces: dict[int, list[Mesh]] = {}
        self._members = building.members
        self._middles = np.array([m.frame.origin + m.axis * m.length_mm / 2 for m in building.members]).reshape(-1, 3)

    def hardware(self, frame: Frame, reach_mm: float, half_width_mm: float) -> list[CornerPiece]:
        """Each separate piece that comes within reach of the corner and near its plane."""
        # The corner's frame may lean, so its box reaches further up and down than `reach_mm`.
        limits = np.array([reach_mm, half_width_mm, reach_mm])
        reach = np.array([reach_mm, reach_mm, limits @ np.abs(frame.axes[:, 2])])
        near = self._boxes.touching(frame.origin - reach, frame.origin + reach)
        low, high = self._boxes.low[near], self._boxes.high[near]
        middles, halves = frame.to_local((low + high) / 2), (high - low) / 2 @ np.abs(frame.axes.T)
        found = []
        for index in near[(np.abs(middles) - halves < limits).all(axis=1)].tolist():
            if index not in self._pieces:
                self._pieces[index] = separate(self._elements[index].mesh)
            for mesh in self._pieces[index]:
                body = CornerPiece(Mesh(frame.to_local(mesh.vertices), mesh.triangles), self._elements[index])
                if (body.low < limits).all() and (body.high > -limits).all() and body.size.max() < _LARGEST_PIECE_MM:
                    found.append(body)
        return found

    def short_members(self, frame: Frame, reach_mm: float) -> list[Member]:
        near = np.flatnonzero(np.linalg.norm(self._middles - frame.origin, axis=1) <= reach_mm)
        return [self._members[index] for index in near if self._members[index].length_mm <= reach_mm]


def separate(mesh: Mesh) -> list[Mesh]:
    """The connected pieces of a mesh. One element often holds a whole set of dowels."""
    labels = body_labels(mesh)
    count = int(labels.max(initial=-1)) + 1
    if count == 1:
        return [mesh]
    owners = labels[mesh.triangles[:, 0]]
    order = np.argsort(owners, kind="stable")
    pieces = []
    for triangles in np.split(mesh.triangles[order], np.flatnonzero(np.diff(owners[order])) + 1):
        used, renumbered = np.unique(triangles, return_inverse=True)
        pieces.append(Mesh(mesh.vertices[used], renumbered.reshape(-1, 3)))
    return pieces
