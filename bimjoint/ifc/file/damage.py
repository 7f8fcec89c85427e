"""What the parser's complaints mean for the model."""

import re
from collections.abc import Iterable
from typing import Any

import ifcopenshell

_SUBJECT = re.compile(r"(?:used by instance|Overwriting instance with name) #(\d+)(?: at attribute index (\d+))?")
_DROPPED_VALUE = re.compile(r"is not expected at attribute index '(\d+)' at offset (\d+)")
_PLACEMENT_AND_SHAPE = ("5", "6")
_HARMLESS = ("IfcRepresentationContext", "IfcOwnerHistory")


def with_subject(complaint: str, text: bytes) -> str:
    """The parser drops a value that it does not expect, such as `.5`, and names only its place in the text."""
    if place := _DROPPED_VALUE.search(complaint):
        end = int(place[2])
        if keys := re.findall(rb"#(\d+)\s*=", text[max(0, text.rfind(b"=", 0, end) - 30) : end]):
            return f"{complaint}, used by instance #{int(keys[-1])} at attribute index {place[1]}"
    return complaint


def damaged_elements(file: ifcopenshell.file, complaints: Iterable[str]) -> set[int]:
    """The ids of the elements whose shape depends on a missing or twice-defined entity.

    The parser drops a dangling reference from its list, so such a shape would be read as another, plausible one.
    """
    known = set(file.entity_names())
    pending: list[Any] = []
    for subject in filter(None, map(_SUBJECT.search, complaints)):
        if int(subject[1]) in known:
            entity = file.by_id(int(subject[1]))
            if not entity.is_a("IfcRoot") or subject[2] in _PLACEMENT_AND_SHAPE:
                pending.append(entity)
    seen, damaged = set(), set()
    while pending:
        entity = pending.pop()
        if entity.id() in seen or any(map(entity.is_a, _HARMLESS)):
            continue
        seen.add(entity.id())
        if entity.is_a("IfcRelVoidsElement"):
            pending += filter(None, [entity.RelatingBuildingElement])
        elif entity.is_a("IfcFeatureElementSubtraction"):
            pending += entity.VoidsElements
        elif entity.is_a("IfcElement"):
            damaged.add(entity.id())
        elif not entity.is_a("IfcRoot"):
            pending += file.get_inverse(entity)
    return damaged
