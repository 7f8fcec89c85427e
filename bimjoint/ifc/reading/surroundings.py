"""What is around the timber: the hardware that joins it, and the structure that carries it or rests on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.space import Array, Mesh, area_vectors
from bimjoint.ifc.file.attributes import attribute, is_any, text
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.geometry.blank import fit_box
from bimjoint.ifc.geometry.bodies import FURTHEST_MM, Bodies, body_of
from bimjoint.ifc.geometry.faces import joined
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.ifc.geometry.placement import IDENTITY, apply, chain, placed
from bimjoint.ifc.geometry.primitives import rod
from bimjoint.ifc.reading.elements import PIECES, STAIRS, Describer, whole_of
from bimjoint.ifc.reading.timber import Recogniser
from bimjoint.model.building import Element, Member, Substance

CANDIDATES = ("IfcBeam", "IfcColumn", "IfcMember", "IfcBuildingElementProxy")
"""Each of these is either a member or skipped with a reason."""
CARRIERS = (
    *("IfcWall", "IfcCurtainWall", "IfcSlab", "IfcRoof", "IfcFooting", "IfcPile", "IfcChimney", *STAIRS),
    *("IfcPlate", "IfcBuildingElementPart", "IfcElementAssembly"),
)
FINISHES = ("IfcCovering", "IfcRailing")
FASTENERS = ("IfcMechanicalFastener", "IfcFastener", "IfcDiscreteAccessory")
HARDWARE_REACH_MM = 300.0
STRUCTURE_REACH_MM = 8500.0
"""A slab on timber may span this far to a wall."""

_CORNERS = np.array([[x, y, z] for x in (0.0, 1.0) for y in (-0.5, 0.5) for z in (-0.5, 0.5)])
# A wall's way to the ground, and the walls that stand on it, may be storeys away from the timber.
_ABOVE_AND_BELOW = np.array([STRUCTURE_REACH_MM, STRUCTURE_REACH_MM, np.inf])


class Neighbourhood:
    """Tells whether points lie near any member."""

    def __init__(self, members: Sequence[Member]) -> None:
        sizes = np.array([(member.length_mm, member.width_mm, member.depth_mm) for member in members])
        corners = (_CORNERS * sizes[:, None]) @ np.array([member.frame.axes for member in members])
        corners += np.array([member.frame.origin for member in members])[:, None]
        self._index = BoxIndex(corners.min(axis=1), corners.max(axis=1))

    def reaches(self, reach: float | Array, points: Array, matrix: Array = IDENTITY) -> bool:
        points = apply(matrix, points)
        return len(self._index.touching(points.min(axis=0) - reach, points.max(axis=0) + reach)) > 0


@dataclass
class Nearby:
    hardware: list[Element] = field(default_factory=list)
    structure: list[Element] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """The names of those whose shape cannot be read."""
    shapeless: list[Any] = field(default_factory=list)
    """Fasteners with neither a body nor an axis and a diameter."""


class NearbyReader:
    """Reads the elements of one model that are near the timber."""

    def __init__(self, bodies: Bodies, relations: Relations, recogniser: Recogniser, mm: float) -> None:
        self._bodies, self._relations, self._mm = bodies, relations, mm
        self._describer = Describer(relations, recogniser)

    def read(
        self, others: Iterable[tuple[Any, Substance]], near: Neighbourhood, to_project: Array = IDENTITY
    ) -> Nearby:
        found, others = Nearby(), list(others)
        in_parts = self._wholes_in_parts([entity for entity, _ in others])
        for entity, substance in others:
            try:
                if entity.id() not in in_parts:
                    self._add(found, entity, substance, near, to_project)
            except (Unreadable, *MALFORMED):
                found.unread.append(f"{text(entity.get_argument(2)) or entity.is_a()} ({entity.get_argument(0)})")
        return found

    def _wholes_in_parts(self, entities: list[Any]) -> set[int]:
        """A roof with a body and with slabs, or a stair with flights, would otherwise weigh twice."""
        parts = [entity for entity in entities if is_any(entity, ("IfcSlab", "IfcWall", *STAIRS))]
        return {whole.id() for part in parts for whole in self._relations.wholes_of(part)}

    def _add(self, found: Nearby, entity: Any, substance: Substance, near: Neighbourhood, to_project: Array) -> None:
        fastener, whole = is_any(entity, FASTENERS), whole_of(entity, self._relations)
        is_structure = not fastener and _is_structure(entity, substance, whole)
        only_as_deck = not (fastener or is_structure) and whole is None and self._may_be_deck(entity)
        may_connect = substance in ("steel", "unknown") and is_any(entity, _CONNECTORS)
        if not (fastener or is_structure or may_connect or only_as_deck):
            return
        reach = _ABOVE_AND_BELOW if is_structure or only_as_deck else HARDWARE_REACH_MM
        shape = self._bodies.surface(entity, partial(near.reaches, reach, matrix=to_project))
        if shape is None and fastener:
            shape = self._from_axis(entity, found, near)
        if shape is None:
            return
        mesh = placed(shape[0], chain(to_project, shape[1]))
        if not abs(mesh.vertices).max() < FURTHEST_MM:
            raise Unreadable("has a placement that cannot be read")
        if fastener:
            found.hardware.append(element := self._describer.plain(entity, substance, mesh))
            element.nominal_diameter_mm = self._nominal(entity, "NominalDiameter")
            element.nominal_length_mm = self._nominal(entity, "NominalLength")
        elif may_connect and _is_connector(entity, substance, shape[0], whole):
            if near.reaches(HARDWARE_REACH_MM if entity.is_a("IfcPlate") else STRUCTURE_REACH_MM, mesh.vertices):
                found.hardware.append(self._describer.plain(entity, substance, mesh))
        elif is_structure or (only_as_deck and _is_deck(entity, mesh)):
            found.structure.append(self._describer.structural(entity, substance, mesh))

    def _may_be_deck(self, entity: Any) -> bool:
        """Flooring, roofing and panels show how far a floor or a roof reaches, and a screed has weight."""
        if entity.is_a("IfcCovering"):
            return self._relations.predefined_type(entity) not in _NO_DECKS
        return bool(entity.is_a("IfcPlate"))

    def _from_axis(self, entity: Any, found: Nearby, near: Neighbourhood) -> tuple[Mesh, Array] | None:
        """A fastener that is drawn as a line, as a rod of its nominal diameter."""
        lines, diameter = self._bodies.lines(entity, ("axis", "body")), self._nominal(entity, "NominalDiameter")
        if lines and diameter and diameter > 0:
            mesh = joined([rod(start, end, diameter) for start, end in lines])
            return (mesh, IDENTITY) if near.reaches(HARDWARE_REACH_MM, mesh.vertices) else None
        if (lines or body_of(entity) is None) and entity.id() not in self._relations.wholes:
            found.shapeless.append(entity)
        return None

    def _nominal(self, entity: Any, name: str) -> float | None:
        for holder in (entity, self._relations.types.get(entity.id())):
            if value := attribute(holder, name):
                return value * self._mm
        value = self._relations.standard_property(entity.id(), name)
        return value if isinstance(value, float) else None


_PANEL_MM = 39.7
_NO_DECKS = ("CEILING", "CLADDING", "INSULATION", "MEMBRANE", "MOLDING", "SKIRTINGBOARD", "SLEEVING", "WRAPPING")
_CONNECTORS = ("IfcPlate", "IfcBuildingElementPart", *CANDIDATES)


def _is_deck(entity: Any, mesh: Mesh) -> bool:
    """It is level or sloping, and no lining of a wall. A plate is a panel, and no board that ends with its joists."""
    if entity.is_a("IfcPlate") and min(fit_box(mesh).size) < _PANEL_MM:
        return False
    faces = area_vectors(mesh.vertices[mesh.triangles])
    return bool(abs(faces[:, 2]).sum() > 0.3 * np.linalg.norm(faces, axis=1).sum())


def _is_structure(entity: Any, substance: Substance, whole: Any) -> bool:
    if whole is not None:
        # Where the whole has a body, that holds its layers already.
        return body_of(whole) is None
    if entity.is_a("IfcPlate"):
        return substance not in ("other", "unknown")
    return not is_any(entity, FINISHES) and not (substance == "other" and is_any(entity, PIECES + CANDIDATES))


def _is_connector(entity: Any, substance: Substance, mesh: Mesh, whole: Any) -> bool:
    """A plate, a rod or a small bracket, by its size: exporters put these in any class."""
    thin, wide, long = sorted(fit_box(mesh).size.tolist())
    if whole is not None and (whole.is_a("IfcCurtainWall") or (substance == "unknown" and wide > 600)):
        return False
    if entity.is_a("IfcPlate"):
        return (thin <= 60 and (substance == "steel" or wide <= 1200)) or long <= 1500
    rod, plate = wide <= 42, thin <= 42 and long <= 2000
    if substance == "unknown":
        return (rod and long <= 2000) or (plate and thin <= 25) or (long <= 500 and not entity.is_a("IfcColumn"))
    return rod or plate or long <= (500 if entity.is_a("IfcColumn") or entity.is_a("IfcBeam") else 1000)


def unread_warning(names: Sequence[str], where: str = "that are not timber") -> list[str]:
    if not names:
        return []
    return [
        f"The shapes of {len(names)} element(s) {where} could not be read, so they count as neither supports, loads "
        f"nor connectors: {', '.join(names[:3])}{', …' if len(names) > 3 else '.'}"
    ]
