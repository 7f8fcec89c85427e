"""Another model of the same building, which gives supports and loads."""

from collections.abc import Mapping

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array, Frame, Mesh
from bimjoint.ifc.file.georeference import map_conversion
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.geometry.bodies import Bodies, body_of
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.ifc.geometry.placement import IDENTITY
from bimjoint.ifc.geometry.repair import solids_of
from bimjoint.ifc.reading.placeholders import Overlaps, is_placeholder
from bimjoint.ifc.reading.surroundings import (
    CANDIDATES,
    CARRIERS,
    STRUCTURE_REACH_MM,
    NearbyReader,
    Neighbourhood,
    unread_warning,
)
from bimjoint.ifc.reading.timber import Recogniser
from bimjoint.model.building import Building, Element


def add_context(
    building: Building, model: IfcModel, other: IfcModel, mapping: Mapping[str, str], pack: RulePack
) -> set[str]:
    """Add the other model's elements to `building.structure`. Returns the mapping's names that it used."""
    relations, name = Relations(other), other.path.name
    recogniser = Recogniser(relations, mapping, pack)
    reader = NearbyReader(Bodies(other, relations), relations, recogniser, other.units.mm)
    others = []
    for entity in other.elements((*CANDIDATES, *CARRIERS, "IfcCovering")):
        if body_of(entity) is not None:
            verdict = recogniser.verdict(entity, may_be_bar=False)
            if not is_placeholder(entity, relations, verdict):
                others.append((entity, verdict.substance))
    near = Neighbourhood(building.members + building.unread)
    for matrix, assumption in _alignments(model, other):
        found = reader.read(others, near, matrix)
        if any(near.reaches(STRUCTURE_REACH_MM, element.mesh.vertices) for element in found.structure):
            for element in _not_yet_in(building, found.structure):
                element.context = name
                building.structure.append(element)
            building.warnings += assumption
            break
    else:
        building.warnings.append(
            f"Nothing of the context model {name} comes within {STRUCTURE_REACH_MM / 1000:g} m of the timber, so it "
            "gives no supports or loads. Export both models with the same origin, or each with its map conversion."
        )
    building.warnings += unread_warning(found.unread, f"of {name}") + relations.warnings(f" of {name}")
    return recogniser.used


def _alignments(model: IfcModel, other: IfcModel) -> list[tuple[Array, list[str]]]:
    """The matrices that may take its coordinates to ours, the likeliest first, with what each one assumes."""
    ours, theirs = map_conversion(model), map_conversion(other)
    if ours is None and theirs is None:
        return [(IDENTITY, [])]
    by_map = np.linalg.inv(IDENTITY if ours is None else ours) @ (IDENTITY if theirs is None else theirs)
    if ours is not None and theirs is not None:
        return [(by_map, [])]
    placed, bare = (one.path.name for one in ((other, model) if ours is None else (model, other)))
    start = f"{placed} has a map conversion and {bare} has none"
    return [
        (IDENTITY, [f"{start}, so the two are taken to share their origin and axes."]),
        (by_map, [f"{start}, so {bare} is taken to be modelled in map coordinates."]),
    ]


def _not_yet_in(building: Building, elements: list[Element]) -> list[Element]:
    """Without what both models hold: by GlobalId, and bars where we have timber, which would seem to carry it."""
    timber = building.members + building.unread
    known = {one.guid for member in timber for one in (member, *member.twins)}
    known.update(one.guid for one in building.hardware + building.structure)
    known.discard("")
    overlaps = Overlaps(timber)
    return [one for one in elements if one.guid not in known and not _is_our_timber(one, overlaps)]


def _is_our_timber(element: Element, overlaps: Overlaps) -> bool:
    if not element.ifc_class.startswith(CANDIDATES):
        return False
    frame = Frame(element.mesh.vertices[0], np.eye(3))
    try:
        solids = solids_of(Mesh(frame.to_local(element.mesh.vertices), element.mesh.triangles), [])
    except (Unreadable, *MALFORMED):
        return False  # an open surface has no volume to share
    meshes = [to_mesh(solid) for solid in solids]
    if element.substance in ("timber", "unknown") and any(overlaps.is_enclosed_by(frame, mesh) for mesh in meshes):
        return True
    return bool(meshes) and all(overlaps.fills(frame, mesh) for mesh in meshes)
