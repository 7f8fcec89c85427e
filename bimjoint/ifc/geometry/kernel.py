"""Meshes from ifcopenshell's geometry kernels."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal

import ifcopenshell.geom
import numpy as np
from ifcopenshell.ifcopenshell_wrapper import logger

from bimjoint.geometry.space import Array, Mesh
from bimjoint.ifc.file.silence import silenced
from bimjoint.ifc.geometry.faults import Unreadable

Kernel = Literal["opencascade", "manifold"]


def kernels_for(representation: Any) -> list[Kernel]:
    """The kernels that can be trusted with a body, the better first.

    Without reporting an error, OpenCASCADE distorts items that are scaled unevenly, and manifold gets some booleans
    wrong.
    """
    uneven = "IfcCartesianTransformationOperator3DnonUniform" in _kinds(representation)
    distrusted: dict[Kernel, bool] = {"opencascade": uneven, "manifold": has_booleans(representation)}
    return [kernel for kernel in distrusted if not distrusted[kernel]]


def has_booleans(representation: Any) -> bool:
    return any(kind.startswith(("IfcBoolean", "IfcCsg")) for kind in _kinds(representation))


def _kinds(representation: Any) -> Iterator[str]:
    for item in representation.Items:
        yield item.is_a()
        if item.is_a("IfcMappedItem"):
            yield item.MappingTarget.is_a()
            yield from _kinds(item.MappingSource.MappedRepresentation)


@cache
def _settings(openings: bool) -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("no-normals", True)
    settings.set("disable-opening-subtractions", not openings)
    return settings


def element_mesh(element: Any, representation: Any, kernel: Kernel, openings: bool) -> tuple[Mesh, Array]:
    """The mesh in the element's coordinates, and the element's placement."""
    shape = _shape(element, representation, kernel, openings)
    return _mesh(shape.geometry), _in_mm(shape.transformation.matrix)


def item_mesh(item: Any) -> Mesh:
    """One representation item that holds no boolean."""
    return _mesh(_shape(item, None, "opencascade", False))


def _shape(entity: Any, representation: Any, kernel: Kernel, openings: bool) -> Any:
    log = logger()
    log.output_format(log.FMT_INMEMORY)
    log.verbosity(log.LOG_ERROR)
    try:
        with silenced():
            shape = ifcopenshell.geom.create_shape(_settings(openings), entity, representation, kernel, log)
    except RuntimeError as error:
        raise Unreadable("could not be built by the geometry kernel") from error
    if log.log_messages():
        raise Unreadable("has a boolean or a face that the geometry kernel could not build")
    return shape


def _mesh(geometry: Any) -> Mesh:
    vertices = np.frombuffer(geometry.verts_buffer, dtype=np.float64).reshape(-1, 3) * 1000
    triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.int64)
    if not len(triangles):
        raise Unreadable("came out of the geometry kernel empty")
    return Mesh(vertices, triangles)


def kernel_placement(placement: Any) -> Array:
    """For placements along an alignment."""
    try:
        with silenced():
            found: Any = ifcopenshell.geom.create_shape(_settings(False), placement)
    except RuntimeError as error:
        raise Unreadable("has a placement that cannot be read") from error
    return _in_mm(found.matrix)


def _in_mm(columns: tuple[float, ...]) -> Array:
    matrix = np.array(columns).reshape(4, 4).T.copy()
    matrix[:3, 3] *= 1000
    return matrix
