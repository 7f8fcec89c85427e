"""Opening an IFC file, and refusing what is not one."""

import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell.ifcopenshell_wrapper import logger

from bimjoint.errors import InputError
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.ifc.file.cycles import without_cycles
from bimjoint.ifc.file.damage import with_subject
from bimjoint.ifc.file.syntax import (
    SCHEMA,
    data_end,
    needs_escaping,
    with_escaped_strings,
    with_known_schema,
    without_marks,
)
from bimjoint.ifc.file.units import ModelUnits
from bimjoint.model.building import Member
from bimjoint.text import one_line

MAX_FILE_BYTES = 1_000_000_000
MAX_UNZIPPED_BYTES = 1_000_000_000

_HARMLESS = "Lowercase hexadecimal"
_START = re.compile(rb"\s*(?:/\*.*?\*/\s*)*ISO-10303-21\s*;", re.DOTALL)


@dataclass(eq=False)
class IfcModel:
    """An open file. Nothing here changes `file` or `text`, so one model serves any number of outputs."""

    path: Path
    file: ifcopenshell.file
    text: bytes
    """The STEP text, unzipped."""
    complaints: list[str]
    """What the parser found wrong in it."""
    bars: dict[int, list[Member]] = field(default_factory=dict)
    """The members that `read_building` found, by their element's entity id."""
    stand_ins: dict[str, int] = field(default_factory=dict)
    """The entity ids of `Building.unread`, by key."""
    offcuts: dict[int, list[tuple[Frame, Mesh]]] = field(default_factory=dict)
    """The solids that are not bars, of elements that also hold bars."""

    def __reduce__(self) -> tuple[Callable[[Path, bytes], "IfcModel"], tuple[Path, bytes]]:
        """Another process parses the same text."""
        return _model_of, (self.path, self.text)

    def elements(self, classes: tuple[str, ...]) -> list[Any]:
        """Those of any of the classes, in the file's order."""
        known = [name for name in classes if name != "IfcChimney" or self.file.schema != "IFC2X3"]
        found = {element.id(): element for name in known for element in self.file.by_type(name)}
        return [found[key] for key in sorted(found)]

    @cached_property
    def units(self) -> ModelUnits:
        try:
            return ModelUnits(self.file)
        except (AttributeError, TypeError, ArithmeticError, RecursionError) as error:
            raise InputError(f"{self.path.name} is damaged: its units cannot be read.") from error


def open_model(path: Path | str) -> IfcModel:
    """Open an .ifc or .ifczip file, whatever its extension."""
    path = Path(path)
    try:
        stored, zipped = _read(path)
    except OSError as error:
        raise InputError(f"Cannot read the model {path}: {error.strerror or error}.") from error
    return _model_of(path, stored, on_disk=not zipped)


def _model_of(path: Path, stored: bytes, on_disk: bool = False) -> IfcModel:
    text = without_marks(stored)
    _check_whole(text, path.name)
    safe, cyclic = without_cycles(text)
    file, complaints = _parse(safe, path.name, path if safe is stored and on_disk else None)
    if cyclic:
        complaints.insert(0, f"#{cyclic[0]} refers to itself" + (", through others" if len(cyclic) > 1 else ""))
    if not file.by_type("IfcProject"):
        raise InputError(f"{path.name} has no IfcProject, so it is not a building model.")
    return IfcModel(path, file, text, complaints)


def _read(path: Path) -> tuple[bytes, bool]:
    """The content, and whether it was zipped."""
    if path.is_dir():
        raise InputError(f"The model {path} is a folder, not a file.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path.name} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    with path.open("rb") as file:
        if file.read(2) == b"PK":
            return _unzip(path), True
        file.seek(0)
        return file.read(), False


def _unzip(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [
                entry
                for entry in archive.infolist()
                if entry.filename.lower().endswith(".ifc") and not entry.filename.startswith("__MACOSX")
            ]
            if len(models) != 1:
                raise InputError(f"{path.name} is a zip archive with {len(models)} .ifc files in it; it must hold one.")
            # zipfile stops at the stated size, so an entry that lies about it fails its checksum.
            if models[0].file_size > MAX_UNZIPPED_BYTES:
                raise InputError(f"{path.name} unzips to more than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB.")
            with archive.open(models[0]) as entry:
                return entry.read(models[0].file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(f"{path.name} is a damaged or cut-short zip archive. Export or copy it again.") from error
    except RuntimeError as error:
        raise InputError(f"{path.name} is encrypted or uses an unsupported compression. Unzip it first.") from error


def _check_whole(text: bytes, name: str) -> None:
    head = text[:100_000]
    if not head.strip():
        raise InputError(f"{name} is empty.")
    if not _START.match(head):
        if head.lstrip().startswith(b"<") and b"ifcxml" in head.lower():
            raise InputError(f"{name} is ifcXML, which is not read. Export the model as .ifc or .ifczip.")
        raise InputError(f"{name} is not an IFC file: it does not start with ISO-10303-21.")
    if data_end(text) is None:
        raise InputError(
            f"{name} is cut short: its closing ENDSEC and END-ISO-10303-21 are missing. Export or copy it again."
        )


def _parse(text: bytes, name: str, stored_at: Path | None) -> tuple[ifcopenshell.file, list[str]]:
    parsed = with_known_schema(text)
    try:
        if not needs_escaping(text):
            with suppress(ifcopenshell.Error):  # a bare backslash may be all that is wrong
                return _parse_text(parsed, stored_at if parsed is text else None)
        return _parse_text(with_escaped_strings(parsed, name), None)
    except ifcopenshell.SchemaError as error:
        stated = SCHEMA.search(text, 0, 100_000)
        schema = one_line(stated[2].decode("ascii", errors="replace")[:40]) if stated else "missing"
        raise InputError(f"{name} is not IFC2X3, IFC4 or IFC4X3: its schema is {schema}.") from error
    except (ifcopenshell.Error, OSError, RuntimeError) as error:
        raise InputError(f"{name} is damaged: its STEP text cannot be parsed. Export it again.") from error


def _parse_text(text: bytes, stored_at: Path | None) -> tuple[ifcopenshell.file, list[str]]:
    if stored_at is None:
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "model.ifc")
            copy.write_bytes(text)
            return _parse_text(text, copy)
    log = logger()
    log.output_format(log.FMT_INMEMORY)
    file: Any = ifcopenshell.open(stored_at, format=".ifc", logger=log)
    messages = (entry.message for entry in log.log_messages())
    complaints = [with_subject(message, text) for message in messages if not message.startswith(_HARMLESS)]
    # The file goes on reporting to its logger, which must live as long.
    file.parser_log = log
    return file, complaints
