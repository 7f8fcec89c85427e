"""Finding what to leave out of a copy: an earlier check's results, and whatever only they use."""

from collections.abc import Iterable
from typing import Any

import ifcopenshell

from bimjoint.ifc.file.attributes import each
from bimjoint.ifc.file.relations import JOINT_SET, OWN_SETS, SCREW_SET
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.writing.step import StepCopy

_OWNED_CLASS = {JOINT_SET: "IfcGroup", SCREW_SET: "IfcMechanicalFastener"}


def earlier_results(file: ifcopenshell.file) -> list[Any]:
    """Our property sets, joint groups and screws, known by name, so that they are found after any re-saving."""
    found = {entity.id(): entity for entity in file.by_type("IfcPropertySet") if entity.get_argument(2) in OWN_SETS}
    if not found:
        return []
    for relation in file.by_type("IfcRelDefinesByProperties"):
        sets = each(relation.get_argument(5))
        ours = [entity for entity in sets if entity.id() in found]
        if len(ours) == len(sets):
            found[relation.id()] = relation
        for kind in filter(None, (_OWNED_CLASS.get(entity.get_argument(2)) for entity in ours)):
            found |= {entity.id(): entity for entity in each(relation.get_argument(4)) if entity.is_a() == kind}
    for relation in file.by_type("IfcRelAssignsToGroup"):
        if any(group.id() in found for group in each(relation.RelatingGroup)):
            found[relation.id()] = relation
    for relation in file.by_type("IfcRelContainedInSpatialStructure"):
        if (contents := each(relation.RelatedElements)) and all(entity.id() in found for entity in contents):
            found[relation.id()] = relation
    return list(found.values())


def copy_without(model: IfcModel, unwanted: Iterable[Any]) -> StepCopy:
    """A copy that lacks these entities and all that only they use."""
    file = model.file
    entities = {entity.id(): entity for entity in unwanted}
    roots = set(entities)
    uses: dict[int, list[int]] = {}
    shared: set[int] = set()
    pending = list(roots)
    while pending:
        key = pending.pop()
        uses[key] = []
        for part in file.traverse(entities[key], max_levels=1)[1:]:
            number = part.id()
            if number not in entities:
                if not number or number in shared or part.is_a("IfcRoot") or part.is_a("IfcRepresentationContext"):
                    shared.add(number)
                    continue
                entities[number] = part
                pending.append(number)
            uses[key].append(number)
    removed = set(entities)
    outside = {
        key: {user.id() for user in file.get_inverse(entity, True)} - removed for key, entity in entities.items()
    }
    pending = [key for key, users in outside.items() if users]
    while pending:
        if (key := pending.pop()) in removed and key not in roots:
            removed.remove(key)
            pending += uses[key]
    return StepCopy(model, removed, set().union(*(outside[key] for key in roots)))
