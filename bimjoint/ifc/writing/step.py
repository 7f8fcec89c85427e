"""A copy of a model with entities added and removed, made on its STEP text so that the rest stays byte for byte."""

import base64
import hashlib
import re
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import ifcopenshell

from bimjoint.errors import InputError
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.syntax import data_end, listed, number_of, real, statements, string, tokens

_GUID_DIGITS = bytes.maketrans(
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$",
)


def reference(entity: Any) -> str:
    return f"#{entity.id()}"


@cache
def _attribute_names(schema: str, entity: str) -> list[str]:
    declaration: Any = ifcopenshell.schema_by_name(schema).declaration_by_name(entity)
    return [attribute.name() for attribute in declaration.all_attributes()]


class StepCopy:
    """`removed` holds the ids to leave out, and `holders` those of the entities that stay and refer to them."""

    def __init__(self, model: IfcModel, removed: set[int], holders: set[int]) -> None:
        self.model, self._removed, self._holders = model, removed, holders
        self.successors: dict[int, str] = {}
        """What stands in for a removed entity, wherever it is referred to."""
        self._swaps: dict[int, dict[int, str]] = {}
        self._lines: list[str] = []
        self._last = _last_id(model, removed)
        self._seed = "".join(str(project.GlobalId or "") for project in model.file.by_type("IfcProject"))

    def add(self, entity: str, attributes: str) -> str:
        self._last += 1
        self._lines.append(f"#{self._last}={entity.upper()}({attributes});")
        return f"#{self._last}"

    def named(self, entity: str, **values: str) -> str:
        """Add an entity whose attributes differ between schemas. Those that this schema lacks are left out."""
        names = _attribute_names(self.model.file.schema_identifier, entity)
        return self.add(entity, ",".join(values.get(name, "$") for name in names))

    def guid(self, purpose: str) -> str:
        """The same for the same purpose in the same project."""
        digest = hashlib.sha256(f"bimjoint/{self._seed}/{purpose}".encode(errors="replace")).digest()
        return base64.b64encode(b"\0\0" + digest[:16])[2:].translate(_GUID_DIGITS).decode()

    def root(self, purpose: str) -> str:
        """The GlobalId and OwnerHistory attributes."""
        return f"'{self.guid(purpose)}',{self.owner}"

    @cached_property
    def owner(self) -> str:
        """An owner history where the schema demands one. It takes the model's date, so that outputs are repeatable."""
        file = self.model.file
        if file.schema != "IFC2X3":
            return "$"
        maker = self.add("IfcOrganization", "$,'bimjoint',$,$,$")
        user = self.add(
            "IfcPersonAndOrganization", f"{self.named('IfcPerson', FamilyName=string('bimjoint'))},{maker},$"
        )
        kept = [app for app in file.by_type("IfcApplication") if app.id() not in self._removed]
        application = next((reference(app) for app in kept if app.ApplicationIdentifier == "bimjoint"), None)
        application = application or self.add("IfcApplication", f"{maker},'1','bimjoint','bimjoint'")
        date = max((history.CreationDate or 0 for history in file.by_type("IfcOwnerHistory")), default=0)
        return self.add("IfcOwnerHistory", f"{user},{application},$,.ADDED.,$,$,$,{date}")

    def point(self, point_mm: Iterable[float]) -> str:
        return self.add("IfcCartesianPoint", listed(map(self.length, point_mm)))

    def length(self, value_mm: float) -> str:
        return real(round(value_mm, 7) / self.model.units.mm, 16)

    def swap(self, entity: Any, old: Any, new: str) -> None:
        """Make one entity refer to something new."""
        self._swaps.setdefault(entity.id(), {})[old.id()] = new

    def write(self, path: Path) -> None:
        if path.exists() and self.model.path.exists() and path.samefile(self.model.path):
            raise InputError(f"{path} is the model itself, which is never overwritten.")
        text = self.model.text
        end = data_end(text)
        assert end, "open_model has found it"
        newline = "\r\n" if b"\r\n" in text[:1000] else "\n"
        with path.open("wb") as file:
            file.writelines(self._kept(memoryview(text)[:end]))
            file.write("".join(line + newline for line in self._lines).encode("ascii"))
            file.write(text[end:])

    def _kept(self, text: memoryview) -> Iterable[bytes | memoryview]:
        changed, done = self._removed | self._holders | self._swaps.keys(), 0
        missed = set(changed)
        for key, statement in statements(text) if changed else ():
            if key in changed:
                missed.discard(key)
                yield text[done : statement.start()]
                done = statement.end()
                if key not in self._removed:
                    yield _rewritten(bytes(statement[0]), self._removed, self.successors | self._swaps.get(key, {}))
        if missed:
            raise InputError(f"{self.model.path.name} is damaged: #{min(missed)} cannot be replaced. Export it again.")
        yield text[done:]


def _last_id(model: IfcModel, removed: set[int]) -> int:
    if model.complaints:
        # The text then has ids that the parser has not: entities it did not know, and references to nothing.
        written = set(map(int, re.findall(rb"#(\d{1,9})\s*[=,)]", model.text)))
        return max(written.union(model.file.entity_names()) - removed)
    return max(set(model.file.entity_names()) - removed) if removed else model.file.get_max_id()


def _rewritten(statement: bytes, removed: set[int], swaps: Mapping[int, str]) -> bytes:
    """A statement without its references to removed entities; nothing, if it cannot do without them."""
    first, *rest = tokens(statement)
    kept, depth = [first], 0
    for token in rest:
        depth += (token == b"(") - (token == b")")
        key = number_of(token)
        if key in swaps:
            token = swaps[key].encode()
        elif key in removed:
            if depth == 1:
                return b""
            token = b""
        if token == b")" and kept[-1] == b",":
            kept.pop()
        if token and not (token == b"," and kept[-1] in (b"(", b",")):
            kept.append(token)
    rewritten = b"".join(kept)
    if rewritten.count(b"()") > statement.count(b"()"):
        return b""
    return rewritten + statement[len(statement.rstrip()) :]
