"""An element's body: read directly where possible, verified, and else taken from a kernel."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from ifcopenshell import entity_instance
from manifold3d import Manifold

from bimjoint.geometry.solids import to_mesh, to_solid
from bimjoint.geometry.space import Array, Mesh
from bimjoint.ifc.file.attributes import each, text
from bimjoint.ifc.file.damage import damaged_elements
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.geometry.booleans import unite
from bimjoint.ifc.geometry.direct import ItemReader, ShapeItem, evaluate
from bimjoint.ifc.geometry.faces import joined
from bimjoint.ifc.geometry.faults import MALFORMED, FailedCut, Unreadable, Unsupported
from bimjoint.ifc.geometry.kernel import Kernel, element_mesh, has_booleans, kernel_placement, kernels_for
from bimjoint.ifc.geometry.placement import IDENTITY, Placements, apply, placed
from bimjoint.ifc.geometry.repair import solids_of

FURTHEST_MM = 1e12
"""Beyond any map coordinate."""
_SHAPES = "IfcProductDefinitionShape"
_NOT_BODIES = {"axis", "box", "footprint", "annotation", "profile", "clearance", "cog", "lighting", "reference"}


@dataclass
class ElementBody:
    solids: list[Manifold]
    matrix: Array
    """From the solids' coordinates to the project's."""
    notes: list[str] = field(default_factory=list)


def representations(element: Any) -> list[tuple[str, Any]]:
    """An element's shapes with their identifiers in lower case."""
    shape = element.get_argument(6)
    found = each(shape.get_argument(2)) if isinstance(shape, entity_instance) and shape.is_a() == _SHAPES else ()
    return [(text(one.get_argument(1)).lower(), one) for one in found if one.is_a() == "IfcShapeRepresentation"]


def body_of(element: Any) -> Any:
    """The representation that holds the element's solid, or None."""
    shapes = [pair for pair in representations(element) if pair[0] not in _NOT_BODIES]
    if len(shapes) > 1:
        shapes.sort(key=lambda pair: (_is_drawing(pair[1]), pair[0] != "body"))
    return shapes[0][1] if shapes else None


def _is_drawing(shape: Any) -> bool:
    view = getattr(shape.ContextOfItems, "TargetView", "MODEL_VIEW")
    return view != "MODEL_VIEW" or text(shape.RepresentationType).endswith(("2D", "CurveSet"))


class Bodies:
    def __init__(self, model: IfcModel, relations: Relations, careful: bool = False) -> None:
        self._relations, self.careful = relations, careful
        self._damaged = damaged_elements(model.file, model.complaints) if model.complaints else set()
        self._items, self._placements = ItemReader(model.units), Placements(model.units.mm)

    def matrix(self, element: Any) -> Array:
        placement = element.get_argument(5)
        try:
            return self._placements.matrix(placement)
        except Unsupported:
            return kernel_placement(placement)
        except MALFORMED as error:
            raise Unreadable("has a placement that cannot be read") from error

    def solid(self, element: Any) -> ElementBody:
        """The closed body with every cut made. Raises `Unreadable` where there is none to be trusted."""
        self._refuse_damaged(element)
        shape = body_of(element)
        if shape is None:
            raise Unreadable("is missing")
        matrix, faults = self.matrix(element), []
        if not self.careful:
            try:
                return _verified(self._direct(element, shape, matrix))
            except FailedCut:
                raise
            except Unreadable as error:
                faults.append(error)
            except Unsupported:
                pass  # on to the kernels; they are kept from malformed entities, which can crash them
        for kernel in kernels_for(shape):
            try:
                return _verified(self._from_kernel(element, shape, matrix, kernel))
            except FailedCut:
                raise
            except Unreadable as error:
                faults.append(error)
        raise faults[0] if faults else Unreadable("is of a kind that neither geometry kernel builds correctly")

    def _refuse_damaged(self, element: Any) -> None:
        if element.id() in self._damaged:
            raise Unreadable("depends on entities that are missing from the file, or damaged")

    def lines(self, element: Any, identifiers: tuple[str, ...]) -> list[Array]:
        """The straight lines of the first of these representations that has any, as ends in project coordinates."""
        self._refuse_damaged(element)
        shapes = dict(representations(element))
        for shape in filter(None, map(shapes.get, identifiers)):
            if found := self._items.lines(shape.get_argument(3), self.matrix(element)):
                return found
        return []

    def _direct(self, element: Any, shape: Any, matrix: Array) -> ElementBody:
        notes: list[str] = []
        parts = self._items.parts(shape.get_argument(3)) + self._projections(element, matrix)
        return ElementBody(evaluate(self._with_openings(element, matrix, parts), notes), matrix, notes)

    def _opening_cutters(self, element: Any, matrix: Array) -> list[Mesh]:
        features = self._features(self._relations.openings(element.id()), matrix)
        return [cutter for items, relative in features for cutter in self._items.cutters(items, relative)]

    def _with_openings(self, element: Any, matrix: Array, parts: list[ShapeItem]) -> list[ShapeItem]:
        cutters = self._opening_cutters(element, matrix)
        for part in parts:
            part.cutters += cutters
        return parts

    def _projections(self, element: Any, matrix: Array) -> list[ShapeItem]:
        features = self._features(self._relations.projections.get(element.id(), ()), matrix)
        return [part for items, relative in features for part in self._items.parts(items, relative)]

    def _features(self, features: Iterable[Any], matrix: Array) -> Iterator[tuple[Any, Array]]:
        """Each one's items and its placement in the element. One with no body is there for reference only."""
        for feature in features:
            if (shape := body_of(feature)) is not None:
                yield shape.get_argument(3), _relative(self.matrix(feature), matrix)

    def _from_kernel(self, element: Any, shape: Any, matrix: Array, kernel: Kernel) -> ElementBody:
        mesh, its_matrix = element_mesh(element, shape, kernel, self._relations.openings(element.id()))
        notes: list[str] = []
        solids = solids_of(placed(mesh, _relative(its_matrix, matrix)), notes)
        try:
            self._check_cuts(element, shape, matrix, solids)
        except (Unsupported, *MALFORMED):
            notes.append("The geometry kernel made this member's cuts, and they could not be verified.")
        if projections := self._projections(element, matrix):
            solids += evaluate(projections, notes)
        return ElementBody(solids, matrix, notes)

    def _check_cuts(self, element: Any, shape: Any, matrix: Array, solids: list[Manifold]) -> None:
        """A kernel that fails to make a cut may say nothing, and return the body without it."""
        cutters = self._opening_cutters(element, matrix)
        # Of several items, one may fill what is cut from another.
        if has_booleans(shape) and len(parts := self._items.parts(shape.get_argument(3))) == 1:
            cutters += parts[0].cutters
        for cutter in cutters:
            left = unite(solids) ^ to_solid(cutter)
            # Curved faces are meshed differently on the two sides, which leaves a film.
            if left.volume() > 0.5 * left.surface_area():
                raise FailedCut("has a cut that the geometry kernel failed to make")

    def surface(self, element: Any, wanted: Callable[[Array], bool]) -> tuple[Mesh, Array] | None:
        """A mesh that need not be closed, and its placement; None unless its points are `wanted`."""
        shape = body_of(element)
        if shape is None:
            return None
        self._refuse_damaged(element)
        matrix = self.matrix(element)
        parts = self._uncut(element, shape, matrix)
        if not parts or not wanted(apply(matrix, np.concatenate([part.mesh.vertices for part in parts]))):
            return None
        meshes = [mesh for part in self._with_openings(element, matrix, parts) for mesh in _cut_surface(part)]
        return (joined(meshes), matrix) if meshes else None

    def _uncut(self, element: Any, shape: Any, matrix: Array) -> list[ShapeItem]:
        try:
            return self._items.parts(shape.get_argument(3))
        except Unsupported:
            mesh, its_matrix = element_mesh(element, shape, "opencascade")
            return [ShapeItem(placed(mesh, _relative(its_matrix, matrix)))]

    def extent(self, element: Any) -> tuple[Mesh, Array] | None:
        """Whatever shows where an unreadable element is: its uncut surface, its bounding box or its axis."""
        shapes = dict(representations(element))
        for shape in filter(None, (body_of(element), shapes.get("box"), shapes.get("axis"))):
            try:
                matrix = self.matrix(element)
                meshes = self._items.outlines(shape.Items) or [p.mesh for p in self._uncut(element, shape, matrix)]
            except (Unreadable, Unsupported, *MALFORMED):
                continue
            if meshes and all(abs(apply(matrix, mesh.vertices)).max() < FURTHEST_MM for mesh in meshes):
                return joined(meshes), matrix
        return None


def _cut_surface(part: ShapeItem) -> list[Mesh]:
    if not part.cutters and (part.sound or part.mesh.volume_mm3 > 0):
        return [part.mesh]
    try:
        return [to_mesh(solid) for solid in evaluate([part], [])]
    except Unreadable:
        return [part.mesh]  # an open surface still shows where the thing is


def _relative(matrix: Array, base: Array) -> Array:
    """A placement in the coordinates of another, rigid one."""
    if matrix is base:
        return IDENTITY
    relative = matrix.copy()
    relative[:3, 3] -= base[:3, 3]
    relative[:3] = base[:3, :3].T @ relative[:3]
    return relative


def _verified(body: ElementBody) -> ElementBody:
    if not body.solids or not all(solid.volume() > 0 for solid in body.solids):
        raise Unreadable("has no volume")
    if not max(abs(bound) for solid in body.solids for bound in solid.bounding_box()) < FURTHEST_MM:
        raise Unreadable("is larger than the earth")
    if not abs(body.matrix).max() < FURTHEST_MM:
        raise Unreadable("has a placement that cannot be read")
    return body
