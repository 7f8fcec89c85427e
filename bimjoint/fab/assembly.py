"""The whole structure as one STEP assembly: timber, screws and steel."""

from functools import cache
from pathlib import Path

import cadquery as cq
import numpy as np

from bimjoint.fab.building import reason_for
from bimjoint.fab.faceted import faceted_shape
from bimjoint.fab.features import across
from bimjoint.fab.part import Part, location
from bimjoint.fab.stock import PartError
from bimjoint.geometry.space import Frame, Mesh, unit
from bimjoint.model.building import Building, Element
from bimjoint.text import file_name

_TIMBER, _SCREW, _STEEL = cq.Color(0.85, 0.7, 0.47), cq.Color(0.75, 0.15, 0.1), cq.Color(0.45, 0.5, 0.55)
_MAX_TRIANGLES = 5_000


def build_assembly(parts: list[Part], building: Building) -> tuple[cq.Assembly, list[str]]:
    """The assembly in project coordinates, and what had to be left out of it."""
    assembly, warnings = cq.Assembly(name="assembly"), []
    shank = cache(cq.Solid.makeCylinder)
    for part in parts:
        for count, placement in enumerate(part.placements, 1):
            name = f"{part.id}-{count}"
            assembly.add(part.solid, name=name, loc=location(placement.frame), color=_TIMBER)
            # Modelled screws come with the hardware.
            for index, (joint, screw) in enumerate((each for each in placement.screws if not each[1].modelled), 1):
                axis = unit(np.array(screw.direction))
                at = location(Frame(np.array(screw.entry_mm), np.array([*across(axis), axis])))
                rod = shank(screw.diameter_mm / 2, screw.length_mm)
                assembly.add(rod, name=f"{name}-screw-{index}-{joint}", loc=at, color=_SCREW)
    shapes: dict[bytes, cq.Shape] = {}
    steel = [*building.hardware, *(element for element in building.structure if element.substance == "steel")]
    for count, element in enumerate(steel, 1):
        try:
            shape, at = _steel_shape(element, shapes)
        except Exception as error:  # noqa: BLE001 - the timber matters more than one fitting
            warnings.append(f"{element.name or element.guid} is left out of the assembly: {reason_for(error)}.")
        else:
            assembly.add(shape, name=f"S{count:03}-{file_name(element.name, 'steel')}", loc=at, color=_STEEL)
    return assembly, warnings


def write_assembly(parts: list[Part], building: Building, path: Path) -> list[str]:
    assembly, warnings = build_assembly(parts, building)
    assembly.export(str(path), "STEP", write_pcurves=False)
    return warnings


def _steel_shape(element: Element, shapes: dict[bytes, cq.Shape]) -> tuple[cq.Shape, cq.Location]:
    """Copies share one shape, which is built in the frame of its largest triangle."""
    mesh = element.mesh
    if not 0 < len(mesh.triangles) <= _MAX_TRIANGLES:
        raise PartError(f"it has {len(mesh.triangles)} triangles")
    a, b, c = mesh.vertices[mesh.triangles].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    first = int((areas > 0.99 * areas.max()).argmax())
    x, z = unit(b[first] - a[first]), unit(normals[first])
    frame = Frame(a[first], np.array([x, np.cross(z, x), z]))
    local = frame.to_local(mesh.vertices)
    key = (local.round(2) + 0.0).tobytes() + mesh.triangles.tobytes()
    if key not in shapes:
        shapes[key] = faceted_shape(Mesh(local, mesh.triangles))
    return shapes[key], location(frame)
