"""What is around the timber: the hardware that joins it and the structure that carries it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from shapely import STRtree, box

from bimjoint.geometry.space import Array, Mesh
from bimjoint.ifc.file.relations import Relations, text
from bimjoint.ifc.geometry.blank import fit_box
from bimjoint.ifc.geometry.bodies import Bodies
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.ifc.geometry.placement import placed
from bimjoint.model.building import Building, Element, Member, Substance

FASTENERS = ("IfcMechanicalFastener", "IfcFastener", "IfcDiscreteAccessory")
HARDWARE_REACH_MM = 300.0
STRUCTURE_REACH_MM = 3000.0

_CORNERS = np.array([[x, y, z] for x in (0.0, 1.0) for y in (-0.5, 0.5) for z in (-0.5, 0.5)])


class Neighbourhood:
    """Tells whether points lie near any member."""

    def __init__(self, members: Sequence[Member]) -> None:
        sizes = np.array([(member.length_mm, member.width_mm, member.depth_mm) for member in members])
        corners = (_CORNERS * sizes[:, None]) @ np.array([member.frame.axes for member in members])
        corners += np.array([member.frame.origin for member in members])[:, None]
        self._low, self._high = corners.min(axis=1), corners.max(axis=1)
        self._plan = STRtree(box(*self._low.T[:2], *self._high.T[:2]))

    def reaches(self, reach: float, points: Array) -> bool:
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        found = self._plan.query(box(*low[:2], *high[:2]))
        return bool(((self._low[found, 2] < high[2]) & (self._high[found, 2] > low[2])).any())


def add_surroundings(
    building: Building, others: Sequence[tuple[Any, Substance]], bodies: Bodies, relations: Relations, mm: float
) -> None:
    """Fill `hardware` and `structure` with those of the other elements that are near timber."""
    near = Neighbourhood(building.members + building.unread)
    failed = []
    for entity, substance in others:
        fastener = any(map(entity.is_a, FASTENERS))
        reach = HARDWARE_REACH_MM if fastener or entity.is_a("IfcPlate") else STRUCTURE_REACH_MM
        try:
            found = bodies.surface(entity, partial(near.reaches, reach))
            if found is None:
                continue
            mesh, matrix = found
            element = _element(entity, substance, placed(mesh, matrix), relations)
            if fastener:
                element.nominal_diameter_mm = _nominal(entity, "NominalDiameter", relations, mm)
                element.nominal_length_mm = _nominal(entity, "NominalLength", relations, mm)
                building.hardware.append(element)
            elif _is_connector(entity, substance, mesh):
                building.hardware.append(element)
            elif _may_carry(entity, substance):
                stated = relations.standard_property(entity.id(), "LoadBearing")
                element.load_bearing = stated if isinstance(stated, bool) else None
                building.structure.append(element)
        except (Unreadable, *MALFORMED):
            failed.append(f"{text(entity.Name) or entity.is_a()} ({entity.GlobalId})")
    if failed:
        building.warnings.append(
            f"The shapes of {len(failed)} element(s) that are not timber could not be read, so they count as neither "
            f"supports nor connectors: {', '.join(failed[:3])}{', …' if len(failed) > 3 else '.'}"
        )


def _element(entity: Any, substance: Substance, mesh: Mesh, relations: Relations) -> Element:
    material = " / ".join(material.name for material in relations.materials(entity.id()))
    name, storey = text(entity.get_argument(2)), relations.storey(entity.id())
    element = Element(text(entity.get_argument(0)), name, entity.is_a(), mesh, material, substance, storey)
    stated = (_attribute(holder, "PredefinedType") for holder in (entity, relations.types.get(entity.id())))
    element.predefined_type = next((value for value in stated if value and value != "NOTDEFINED"), "")
    return element


def _attribute(entity: Any, name: str) -> Any:
    return getattr(entity, name) if entity is not None and name in entity.get_attribute_names() else None


def _is_connector(entity: Any, substance: Substance, mesh: Mesh) -> bool:
    """A plate, a rod or a small bracket, by its size: exporters put these in any class."""
    classes = ("IfcPlate", "IfcMember", "IfcBeam", "IfcColumn", "IfcBuildingElementProxy", "IfcBuildingElementPart")
    if substance not in ("steel", "unknown") or not any(map(entity.is_a, classes)):
        return False
    thin, wide, long = sorted(fit_box(mesh).size.tolist())
    if entity.is_a("IfcPlate"):
        return (thin <= 60 and (substance == "steel" or wide <= 1200)) or long <= 1500
    rod, plate = wide <= 42, thin <= 42 and long <= 2000
    if substance == "unknown":
        return (rod and long <= 2000) or (plate and thin <= 25) or (long <= 500 and not entity.is_a("IfcColumn"))
    return rod or plate or long <= (500 if entity.is_a("IfcColumn") or entity.is_a("IfcBeam") else 1000)


def _may_carry(entity: Any, substance: Substance) -> bool:
    return not entity.is_a("IfcPlate") or substance in ("concrete", "masonry", "steel", "timber")


def _nominal(entity: Any, name: str, relations: Relations, mm: float) -> float | None:
    for holder in (entity, relations.types.get(entity.id())):
        if value := _attribute(holder, name):
            return value * mm
    value = relations.standard_property(entity.id(), name)
    return value if isinstance(value, float) else None
