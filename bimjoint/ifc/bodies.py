"""An element's body: read directly where possible, verified, and else taken from a kernel."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from manifold3d import Manifold, ManifoldError

from bimjoint.ifc.booleans import unite
from bimjoint.ifc.direct import ItemReader, Part, cutters_of, evaluate
from bimjoint.ifc.faces import joined
from bimjoint.ifc.kernel import KERNELS, Kernel, kernel_mesh, kernel_placement
from bimjoint.ifc.placement import IDENTITY, FailedCut, Placements, Unreadable, Unsupported, apply, placed
from bimjoint.ifc.relations import Relations, each, text
from bimjoint.ifc.repair import solids_of
from bimjoint.ifc.source import IfcModel
from bimjoint.model.solids import to_mesh, to_solid
from bimjoint.model.space import Array, Mesh

MALFORMED = (AttributeError, TypeError, LookupError, ValueError, ArithmeticError, RuntimeError, ManifoldError)
"""What reading raises where an entity lacks an attribute, or has one of the wrong kind."""

_NOT_BODIES = {"axis", "box", "footprint", "annotation", "profile", "clearance", "cog", "lighting", "reference"}


@dataclass
class Body:
    solids: list[Manifold]
    matrix: Array
    """From the solids' coordinates to the project's."""
    notes: list[str] = field(default_factory=list)


def representations(element: Any) -> list[tuple[str, Any]]:
    """An element's shapes with their identifiers in lower case."""
    shape = element.get_argument(6)
    found = each(shape.get_argument(2)) if shape is not None else ()
    return [(text(one.get_argument(1)).lower(), one) for one in found if one.is_a() == "IfcShapeRepresentation"]


def body_of(element: Any) -> Any:
    """The representation that holds the element's solid, or None."""
    shapes = [(name, shape) for name, shape in representations(element) if name not in _NOT_BODIES]
    if len(shapes) > 1:
        shapes.sort(key=lambda pair: (_is_drawing(pair[1]), pair[0] != "body"))
    return shapes[0][1] if shapes else None


def _is_drawing(shape: Any) -> bool:
    view = getattr(shape.ContextOfItems, "TargetView", "MODEL_VIEW")
    return view != "MODEL_VIEW" or text(shape.RepresentationType).endswith(("2D", "CurveSet"))


class Bodies:
    def __init__(self, model: IfcModel, relations: Relations, careful: bool = False) -> None:
        self._relations, self._careful = relations, careful
        self._items, self._placements = ItemReader(model.units), Placements(model.units.mm)

    def matrix(self, element: Any) -> Array:
        placement = element.get_argument(5)
        try:
            return self._placements.matrix(placement)
        except Unsupported:
            return kernel_placement(placement)
        except MALFORMED as error:
            raise Unreadable("has a placement that cannot be read") from error

    def solid(self, element: Any) -> Body:
        """The closed body with every cut made. Raises `Unreadable` where there is none to be trusted."""
        shape = body_of(element)
        if shape is None:
            raise Unreadable("is missing")
        matrix, faults = self.matrix(element), []
        if not self._careful:
            try:
                return _verified(self._direct(element, shape, matrix))
            except FailedCut:
                raise
            except Unreadable as error:
                faults.append(error)
            except (Unsupported, *MALFORMED):
                pass  # on to the kernels
        for kernel in KERNELS:
            try:
                return _verified(self._from_kernel(element, shape, matrix, kernel))
            except FailedCut:
                raise
            except Unreadable as error:
                faults.append(error)
        raise faults[0]

    def _direct(self, element: Any, shape: Any, matrix: Array) -> Body:
        notes: list[str] = []
        parts = self._items.parts(shape.get_argument(3))
        for feature in self._relations.projections.get(element.id(), ()):
            parts += self._feature(feature, matrix)
        self._add_openings(element, matrix, parts)
        return Body(evaluate(parts, notes), matrix, notes)

    def _add_openings(self, element: Any, matrix: Array, parts: list[Part]) -> None:
        openings = self._relations.openings(element.id())
        cutters = [cutter for opening in openings for cutter in cutters_of(self._feature(opening, matrix))]
        for part in parts:
            part.cutters += cutters

    def _feature(self, feature: Any, matrix: Array) -> list[Part]:
        """An opening or a projection in its element's coordinates. One with no body is there for reference only."""
        shape = body_of(feature)
        if shape is None:
            return []
        relative = _relative(self.matrix(feature), matrix)
        if not self._careful:
            try:
                return self._items.parts(shape.get_argument(3), relative)
            except (Unsupported, *MALFORMED):
                pass  # on to the kernel
        try:
            return [Part(placed(kernel_mesh(feature, shape, "opencascade", False)[0], relative))]
        except Unreadable as error:
            raise FailedCut(f"has a cut that {error}") from error

    def _from_kernel(self, element: Any, shape: Any, matrix: Array, kernel: Kernel) -> Body:
        mesh, complained = self._kernel_mesh(element, shape, matrix, kernel, openings=True)
        if complained:
            raise Unreadable("has a boolean or a face that the geometry kernel could not build")
        notes: list[str] = []
        solids = solids_of(mesh, notes)
        for feature in self._relations.projections.get(element.id(), ()):
            solids += evaluate(self._feature(feature, matrix), notes)
        for opening in self._relations.openings(element.id()):
            for cutter in cutters_of(self._feature(opening, matrix)):
                left = unite(solids) ^ to_solid(cutter)
                # Curved faces are meshed apart, so allow a film of them.
                if left.volume() > 0.5 * left.surface_area():
                    raise FailedCut("has an opening that the geometry kernel failed to cut")
        return Body(solids, matrix, notes)

    def _kernel_mesh(
        self, element: Any, shape: Any, matrix: Array, kernel: Kernel, openings: bool
    ) -> tuple[Mesh, bool]:
        mesh, its_matrix, complained = kernel_mesh(element, shape, kernel, openings)
        return placed(mesh, _relative(its_matrix, matrix)), complained

    def surface(self, element: Any, wanted: Callable[[Array], bool]) -> tuple[Mesh, Array] | None:
        """A mesh that need not be closed, and its placement; None unless its points are `wanted`."""
        shape = body_of(element)
        if shape is None:
            return None
        matrix = self.matrix(element)
        parts = self._uncut(element, shape, matrix)
        if not parts or not wanted(apply(matrix, np.concatenate([part.mesh.vertices for part in parts]))):
            return None
        self._add_openings(element, matrix, parts)
        meshes = [mesh for part in parts for mesh in _cut_surface(part)]
        return (joined(meshes), matrix) if meshes else None

    def _uncut(self, element: Any, shape: Any, matrix: Array) -> list[Part]:
        try:
            return self._items.parts(shape.get_argument(3))
        except (Unsupported, Unreadable, *MALFORMED):
            pass  # on to the kernels, the quick one first
        try:
            return [Part(self._kernel_mesh(element, shape, matrix, "manifold", openings=False)[0])]
        except Unreadable:
            return [Part(self._kernel_mesh(element, shape, matrix, "opencascade", openings=False)[0])]

    def extent(self, element: Any) -> tuple[Mesh, Array] | None:
        """Whatever shows where an unreadable element is: its uncut surface, its bounding box or its axis."""
        shapes = dict(representations(element))
        for shape in filter(None, (body_of(element), shapes.get("box"), shapes.get("axis"))):
            try:
                matrix = self.matrix(element)
                meshes = self._items.outlines(shape.Items) or [p.mesh for p in self._uncut(element, shape, matrix)]
            except (Unreadable, Unsupported, *MALFORMED):
                continue
            if meshes and all(np.isfinite(mesh.vertices).all() for mesh in meshes):
                return joined(meshes), matrix
        return None


def _cut_surface(part: Part) -> list[Mesh]:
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


def _verified(body: Body) -> Body:
    if not body.solids or not all(solid.volume() > 0 for solid in body.solids):
        raise Unreadable("has no volume")
    if not np.isfinite(body.matrix).all():
        raise Unreadable("has a placement that cannot be read")
    return body
