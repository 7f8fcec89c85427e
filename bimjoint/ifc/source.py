"""Opening an IFC file, and refusing what is not one."""

import codecs
import re
import tempfile
import zipfile
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import ifcopenshell

from bimjoint.errors import InputError
from bimjoint.ifc.units import Units
from bimjoint.model.building import Member
from bimjoint.model.space import Frame, Mesh

MAX_FILE_BYTES = 1_000_000_000
MAX_UNZIPPED_BYTES = 1_000_000_000

_START = re.compile(rb"\s*(?:/\*.*?\*/\s*)*ISO-10303-21\s*;", re.DOTALL)
DATA_END = re.compile(rb"ENDSEC\s*;\s*(?:/\*(?:(?!\*/).)*\*/\s*)*END-ISO-10303-21\s*;", re.DOTALL)
_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'")


@dataclass(eq=False)
class IfcModel:
    """An open file. Nothing here changes `file` or `text`, so one model serves any number of outputs."""

    path: Path
    file: ifcopenshell.file
    text: bytes
    """The STEP text, unzipped."""
    warnings: list[str] = field(default_factory=list)
    bars: dict[int, list[Member]] = field(default_factory=dict)
    """The members that `read_building` found, by their element's entity id."""
    stand_ins: dict[str, int] = field(default_factory=dict)
    """The entity ids of `Building.unread`, by key."""
    offcuts: dict[int, list[tuple[Frame, Mesh]]] = field(default_factory=dict)
    """The solids that are not bars, of elements that also hold bars."""

    @cached_property
    def units(self) -> Units:
        return Units(self.file)


def open_model(path: Path | str) -> IfcModel:
    """Open an .ifc or .ifczip file, whatever its extension."""
    path = Path(path)
    try:
        stored = _read(path)
    except OSError as error:
        raise InputError(f"Cannot read the model {path}: {error.strerror or error}.") from error
    text = _plain(stored)
    _check_whole(text, path.name)
    if text is stored and not zipfile.is_zipfile(path):
        file = _parse(path, text, path.name)
    else:
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "model.ifc")
            copy.write_bytes(text)
            file = _parse(copy, text, path.name)
    return IfcModel(path, file, text)


def _read(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"The model {path} is a folder, not a file.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path.name} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    with path.open("rb") as file:
        if file.read(2) == b"PK":
            return _unzip(path)
        file.seek(0)
        return file.read()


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


def _plain(text: bytes) -> bytes:
    """Without the byte-order mark or the UTF-16 that a text editor may have saved it with."""
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return text.decode("utf-16", errors="replace").encode()
    return text.removeprefix(codecs.BOM_UTF8) if text.startswith(codecs.BOM_UTF8) else text


def _check_whole(text: bytes, name: str) -> None:
    head = text[:100_000]
    if not head.strip():
        raise InputError(f"{name} is empty.")
    if not _START.match(head):
        if head.lstrip().startswith(b"<") and b"ifcxml" in head.lower():
            raise InputError(f"{name} is ifcXML, which is not read. Export the model as .ifc or .ifczip.")
        raise InputError(f"{name} is not an IFC file: it does not start with ISO-10303-21.")
    if not DATA_END.search(text[-100_000:]):
        raise InputError(
            f"{name} is cut short: its closing ENDSEC and END-ISO-10303-21 are missing. Export or copy it again."
        )


def _parse(path: Path, text: bytes, name: str) -> ifcopenshell.file:
    try:
        file = ifcopenshell.open(path, format=".ifc")
    except ifcopenshell.SchemaError as error:
        stated = _SCHEMA.search(text[:100_000])
        schema = stated[1].decode("ascii", errors="replace")[:40] if stated else "no schema"
        raise InputError(f"{name} declares {schema}; only IFC2X3, IFC4 and IFC4X3 are read.") from error
    except (ifcopenshell.Error, OSError, RuntimeError) as error:
        raise InputError(f"{name} is damaged: its STEP text cannot be parsed. Export it again.") from error
    assert isinstance(file, ifcopenshell.file)
    return file
