"""Meshes from ifcopenshell's geometry kernels."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np

from bimjoint.geometry.space import Array, Mesh
from bimjoint.ifc.geometry.faults import Unreadable
from bimjoint.ifc.geometry.kernel_process import KernelOrder, build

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


def element_mesh(element: Any, representation: Any, kernel: Kernel, openings: Sequence[Any] = ()) -> tuple[Mesh, Array]:
    """The mesh in the element's coordinates, less the openings, and the element's placement."""
    mesh, matrix = _shape(KernelOrder(_excerpt(element, openings), element.id(), representation.id(), kernel))
    return mesh, _in_mm(matrix)


def item_mesh(item: Any) -> Mesh:
    """One representation item that holds no boolean."""
    return _shape(KernelOrder(_excerpt(item), item.id(), None, "opencascade"))[0]


def _shape(order: KernelOrder) -> tuple[Mesh, tuple[float, ...]]:
    if (built := build(order)) is None:
        raise Unreadable("could not be built by the geometry kernel")
    vertices, triangles, matrix, complained = built
    if complained:
        raise Unreadable("has a boolean or a face that the geometry kernel could not build")
    if not triangles:
        raise Unreadable("came out of the geometry kernel empty")
    corners = np.frombuffer(triangles, dtype=np.int32).reshape(-1, 3).astype(np.int64)
    return Mesh(np.frombuffer(vertices, dtype=np.float64).reshape(-1, 3) * 1000, corners), matrix


def kernel_placement(placement: Any) -> Array:
    """For placements along an alignment."""
    built = build(KernelOrder(_excerpt(placement), placement.id(), None, "opencascade"))
    if built is None or len(built[2]) != 16:
        raise Unreadable("has a placement that cannot be read")
    return _in_mm(built[2])


def _excerpt(entity: Any, openings: Sequence[Any] = ()) -> str:
    """A STEP file of the entity, its openings, the project with its units, and all that these refer to."""
    file = entity.file
    roots = (file.by_type("IfcProject")[0], entity, *openings)
    parts = {part.id(): part for root in roots for part in file.traverse(root) if part.id()}
    lines = [f"{part.to_string()};" for part in parts.values()]
    for key, opening in enumerate(openings, max(parts) + 1):
        lines.append(f"#{key}=IFCRELVOIDSELEMENT('{key:022}',$,$,$,#{entity.id()},#{opening.id()});")
    return (
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
        f"FILE_SCHEMA(('{file.schema_identifier}'));ENDSEC;DATA;{''.join(lines)}ENDSEC;END-ISO-10303-21;"
    )


def _in_mm(columns: tuple[float, ...]) -> Array:
    matrix = np.array(columns).reshape(4, 4).T.copy()
    matrix[:3, 3] *= 1000
    return matrix
