"""Meshes from ifcopenshell's geometry kernels."""

from functools import cache
from typing import Any, Literal

import ifcopenshell.geom
import numpy as np
from ifcopenshell.ifcopenshell_wrapper import logger

from bimjoint.ifc.placement import Unreadable
from bimjoint.model.space import Array, Mesh

Kernel = Literal["opencascade", "manifold"]
KERNELS: tuple[Kernel, ...] = ("opencascade", "manifold")
"""The more dependable first."""


@cache
def _settings(openings: bool) -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("no-normals", True)
    settings.set("disable-opening-subtractions", not openings)
    return settings


def kernel_mesh(element: Any, representation: Any, kernel: Kernel, openings: bool) -> tuple[Mesh, Array, bool]:
    """The mesh in the element's coordinates, the element's placement, and whether the kernel reported an error."""
    log = logger()
    log.output_format(log.FMT_INMEMORY)
    log.verbosity(log.LOG_ERROR)
    try:
        shape: Any = ifcopenshell.geom.create_shape(_settings(openings), element, representation, kernel, log)
    except RuntimeError as error:
        raise Unreadable("could not be built by the geometry kernel") from error
    vertices = np.frombuffer(shape.geometry.verts_buffer, dtype=np.float64).reshape(-1, 3) * 1000
    triangles = np.frombuffer(shape.geometry.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.int64)
    if not len(triangles):
        raise Unreadable("came out of the geometry kernel empty")
    return Mesh(vertices, triangles), _in_mm(shape.transformation.matrix), bool(log.log_messages())


def kernel_placement(placement: Any) -> Array:
    """For grid and linear placements."""
    try:
        found: Any = ifcopenshell.geom.create_shape(_settings(False), placement)
    except RuntimeError as error:
        raise Unreadable("has a placement that cannot be read") from error
    return _in_mm(found.matrix)


def _in_mm(columns: tuple[float, ...]) -> Array:
    matrix = np.array(columns).reshape(4, 4).T.copy()
    matrix[:3, 3] *= 1000
    return matrix
