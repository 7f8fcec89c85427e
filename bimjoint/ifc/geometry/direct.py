"""Representation items read with numpy and manifold3d. Only shapes such as sweeps need the kernel.

Where the kernel departs from the schema, this follows the schema: in the default x of a placement whose axis is near
X, a profile operator whose axis is not of unit length, a taper to a derived profile along an oblique direction, and an
intersection with a half-space.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.geometry.space import Array, Mesh, box_mesh
from bimjoint.ifc.file.units import ModelUnits
from bimjoint.ifc.geometry import faces
from bimjoint.ifc.geometry.booleans import subtract, unite
from bimjoint.ifc.geometry.faults import FailedCut, Unreadable, Unsupported
from bimjoint.ifc.geometry.grids import straight_ends
from bimjoint.ifc.geometry.kernel import item_mesh
from bimjoint.ifc.geometry.placement import (
    IDENTITY,
    along_line,
    apply,
    axis_matrix,
    chain,
    operator_matrix,
    placed,
    triple,
)
from bimjoint.ifc.geometry.primitives import PRIMITIVES
from bimjoint.ifc.geometry.profiles import curve_ring, profile_rings, ring_area
from bimjoint.ifc.geometry.repair import separate, solids_of

AXIS_SECTION_MM = 100.0
"""The section given to a member of which only the axis is known."""

_NO_VOLUME = ("IfcCurve", "IfcGeometricSet", "IfcPoint", "IfcTextLiteral", "IfcAnnotationFillArea")


@dataclass
class ShapeItem:
    """A mesh and what is still to be cut from it."""

    mesh: Mesh
    sound: bool = False
    """Known to be one closed, outward-wound shell."""
    cutters: list[Mesh] = field(default_factory=list)


def evaluate(parts: Sequence[ShapeItem], notes: list[str]) -> list[Manifold]:
    """The parts as connected solids, with their cuts made."""
    solids = []
    for part in _closed(parts, notes):
        if isinstance(part, Manifold):
            solids.append(part)
        elif part.cutters:
            solids += separate(subtract(part.mesh, part.cutters))
        else:
            solids.append(to_solid(part.mesh))
    if not solids:
        raise FailedCut("is cut away entirely") if any(part.cutters for part in parts) else Unreadable("has no volume")
    return solids


def _closed(parts: Sequence[ShapeItem], notes: list[str]) -> list[ShapeItem | Manifold]:
    closed: list[ShapeItem | Manifold] = [part for part in parts if part.sound]
    loose = [part for part in parts if not part.sound]
    try:
        shells = [(solids_of(part.mesh, notes), part.cutters) for part in loose]
    except Unreadable:
        # Some exporters write each face of a solid as an item of its own.
        if len(loose) == 1 or any(len(part.cutters) != len(loose[0].cutters) for part in loose):
            raise
        shells = [(solids_of(faces.joined([part.mesh for part in loose]), notes), loose[0].cutters)]
    for solids, cutters in shells:
        closed += [ShapeItem(to_mesh(solid), True, cutters) if cutters else solid for solid in solids]
    return closed


class ItemReader:
    def __init__(self, units: ModelUnits) -> None:
        self.mm, self.radians = units.mm, units.radians
        self._mapped: dict[int, list[ShapeItem]] = {}

    def parts(self, items: Iterable[Any], matrix: Array = IDENTITY) -> list[ShapeItem]:
        """The items' solids and surfaces in mm, placed by `matrix`."""
        return [part for item in items for part in self._item(item, matrix)]

    def cutters(self, items: Iterable[Any], matrix: Array) -> list[Mesh]:
        """The items as closed meshes."""
        try:
            parts = self.parts(items, matrix)
            if all(part.sound and not part.cutters for part in parts):
                return [part.mesh for part in parts]
            return [to_mesh(solid) for solid in evaluate(parts, [])]
        except Unreadable as error:
            raise FailedCut(f"has a cut that {error}") from error

    def outlines(self, items: Iterable[Any]) -> list[Mesh]:
        """Stand-ins for items that have no solid to give: boxes, axes, and what a failed boolean started from."""
        found = []
        for item in items:
            if item.is_a("IfcBoundingBox"):
                low = np.array(item.Corner.Coordinates) * self.mm
                found.append(box_mesh(low, low + np.array([item.XDim, item.YDim, item.ZDim]) * self.mm))
            elif item.is_a("IfcPolyline"):
                start, end = (np.array(triple(item.Points[at].Coordinates)) * self.mm for at in (0, -1))
                half, length = AXIS_SECTION_MM / 2, float(np.linalg.norm(end - start))
                box = box_mesh(np.array([-half, -half, 0.0]), np.array([half, half, length]))
                found.append(placed(box, along_line(start, end)))
            elif item.is_a("IfcBooleanResult"):
                found += self.outlines([item.FirstOperand]) or [part.mesh for part in self.parts([item.FirstOperand])]
        return found

    def lines(self, items: Iterable[Any], matrix: Array) -> list[Array]:
        """The two ends of each straight line among the items."""
        found = []
        for item in items:
            if item.is_a("IfcMappedItem"):
                source, target = item.MappingSource, item.MappingTarget.get_info(recursive=True)
                inner = chain(operator_matrix(target, self.mm), self._axes(source.MappingOrigin))
                found += self.lines(source.MappedRepresentation.Items, chain(matrix, inner))
            elif item.is_a("IfcGeometricSet"):
                found += self.lines(item.Elements, matrix)
            else:
                with suppress(Unsupported):
                    found.append(apply(matrix, straight_ends(item) * self.mm))
        return found

    def _item(self, item: Any, matrix: Array) -> list[ShapeItem]:
        kind = item.is_a()
        if kind == "IfcMappedItem":
            return self._mapped_item(item, matrix)
        if kind in ("IfcBooleanResult", "IfcBooleanClippingResult"):
            return self._boolean(item, matrix)
        if kind == "IfcCsgSolid":
            return self._item(item.TreeRootExpression, matrix)
        if item.is_a("IfcHalfSpaceSolid"):
            raise Unreadable("is a half-space, which has no end")
        try:
            return self._primitive(item, kind, matrix)
        except Unsupported:
            return [ShapeItem(placed(item_mesh(item), matrix))]

    def _primitive(self, item: Any, kind: str, matrix: Array) -> list[ShapeItem]:
        if kind in ("IfcExtrudedAreaSolid", "IfcExtrudedAreaSolidTapered"):
            return [self._extrusion(item.get_info(recursive=True), matrix)]
        if kind in PRIMITIVES:
            sizes = [size * self.mm for size in list(item)[1:]]
            if not min(sizes) > 0:
                raise Unreadable("has no volume")
            return [ShapeItem(placed(PRIMITIVES[kind](*sizes), chain(matrix, self._axes(item.Position))), True)]
        if kind == "IfcFacetedBrepWithVoids":
            # Exporters wind a void either way.
            outer, *voids = (placed(faces.shell_mesh([one], self.mm), matrix) for one in (item.Outer, *item.Voids))
            return [ShapeItem(outer, False, [to_mesh(solid) for void in voids for solid in solids_of(void, [])])]
        return [ShapeItem(placed(mesh, matrix)) for mesh in self._surfaces(item, kind)]

    def _surfaces(self, item: Any, kind: str) -> list[Mesh]:
        if kind == "IfcFacetedBrep":
            return [faces.shell_mesh([item.get_argument(0)], self.mm)]
        if kind == "IfcTriangulatedFaceSet":
            return [faces.triangulated_set(item, self.mm)]
        if kind == "IfcPolygonalFaceSet":
            return [faces.polygonal_set(item, self.mm)]
        if kind in ("IfcShellBasedSurfaceModel", "IfcFaceBasedSurfaceModel"):
            return [faces.shell_mesh([shell], self.mm) for shell in item.get_argument(0)]
        if any(item.is_a(name) for name in _NO_VOLUME):
            return []
        raise Unsupported(kind)

    def _axes(self, placement: Any) -> Array:
        return axis_matrix(placement.get_info(recursive=True), self.mm)

    def _extrusion(self, info: dict[str, Any], matrix: Array) -> ShapeItem:
        x, y, z = info["ExtrudedDirection"]["DirectionRatios"]
        depth = info["Depth"] / (x * x + y * y + z * z) ** 0.5
        if not abs(z * depth) > 0:
            raise Unsupported("an extrusion of no depth")
        rings, matrix = (
            profile_rings(info["SweptArea"], self.radians),
            chain(matrix, axis_matrix(info["Position"], self.mm)),
        )
        sweep = (x * depth, y * depth, z * depth)
        if "EndSweptArea" in info:
            end_rings = profile_rings(info["EndSweptArea"], self.radians)
            return ShapeItem(faces.loft(rings, end_rings, sweep, matrix, self.mm), True)
        return ShapeItem(faces.prism(rings, sweep, matrix, self.mm), True)

    def _mapped_item(self, item: Any, matrix: Array) -> list[ShapeItem]:
        source = item.get_argument(0)
        if (key := source.id()) not in self._mapped:
            self._mapped[key] = self.parts(source.MappedRepresentation.Items, self._axes(source.MappingOrigin))
        target = operator_matrix(item.get_argument(1).get_info(recursive=True), self.mm)
        matrix, mirrors = chain(matrix, target), bool(np.linalg.det(target) < 0)
        return [
            ShapeItem(
                placed(part.mesh, matrix, mirrors), part.sound, [placed(cut, matrix, mirrors) for cut in part.cutters]
            )
            for part in self._mapped[key]
        ]

    def _boolean(self, item: Any, matrix: Array) -> list[ShapeItem]:
        # A member with many cuts is a chain of differences, longer than Python may recurse.
        seconds, seen = [], set()
        while item.is_a("IfcBooleanResult") and item.get_argument(0) == "DIFFERENCE":
            if item.id() in seen:
                raise FailedCut("is a boolean that contains itself")
            seen.add(item.id())
            seconds.append(item.get_argument(2))
            item = item.get_argument(1)
        if not seconds:
            return self._combined(item, matrix)
        parts = self._item(item, matrix)
        for second in reversed(seconds):
            if second.is_a("IfcHalfSpaceSolid"):
                points = np.concatenate([part.mesh.vertices for part in parts])
                cutters = self._half_space(second.get_info(recursive=True), matrix, points)
            else:
                cutters = self.cutters([second], matrix)
            for part in parts:
                part.cutters += cutters
        return parts

    def _combined(self, item: Any, matrix: Array) -> list[ShapeItem]:
        first, second = sorted((item.FirstOperand, item.SecondOperand), key=lambda one: one.is_a("IfcHalfSpaceSolid"))
        parts = self._item(first, matrix)
        if item.Operator == "UNION":
            return parts + self._item(second, matrix)
        if item.Operator != "INTERSECTION":
            raise ValueError(item.Operator)
        if second.is_a("IfcHalfSpaceSolid"):
            points = np.concatenate([part.mesh.vertices for part in parts])
            others = self._half_space(second.get_info(recursive=True), matrix, points)
        else:
            others = self.cutters([second], matrix)
        shared = unite(evaluate(parts, [])) ^ unite(list(map(to_solid, others)))
        if shared.is_empty():
            raise FailedCut("is cut away entirely")
        return [ShapeItem(to_mesh(shared))]

    def _half_space(self, info: dict[str, Any], matrix: Array, points: Array) -> list[Mesh]:
        """As much of a half-space as can reach the points."""
        if info["BaseSurface"]["type"] != "IfcPlane":
            raise Unsupported(info["BaseSurface"]["type"])
        plane = chain(matrix, axis_matrix(info["BaseSurface"]["Position"], self.mm))
        low, high = _reach(plane, points, 20.0)
        # The flag says that the plane's normal points away from the half-space.
        (high if info["AgreementFlag"] else low)[2] = 0.0
        if low[2] >= high[2]:
            return []
        side = placed(box_mesh(low, high), plane)
        if "PolygonalBoundary" not in info:
            return [side]
        position = chain(matrix, axis_matrix(info["Position"], self.mm))
        low, high = _reach(position, points, 10.0)
        ring = [(x * self.mm, y * self.mm) for x, y in curve_ring(info["PolygonalBoundary"], self.radians)]
        column = faces.prism([ring if ring_area(ring) > 0 else ring[::-1]], (0.0, 0.0, high[2] - low[2]), IDENTITY)
        column = Mesh(apply(position, column.vertices + low * (0, 0, 1)), column.triangles)
        cutter = to_solid(side) ^ to_solid(column)
        return [] if cutter.is_empty() else [to_mesh(cutter)]


def _reach(matrix: Array, points: Array, margin: float) -> tuple[Array, Array]:
    """The box around the points, in a rigid matrix's own coordinates."""
    local = (points - matrix[:3, 3]) @ matrix[:3, :3]
    return local.min(axis=0) - margin, local.max(axis=0) + margin
