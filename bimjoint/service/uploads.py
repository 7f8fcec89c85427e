"""From a multipart form to a job's order and its input files."""

import os
import re
import shutil
from pathlib import Path
from typing import get_args

from starlette.datastructures import FormData, UploadFile

from bimjoint.errors import InputError
from bimjoint.service.jobs import Order
from bimjoint.service.settings import MEGABYTE
from bimjoint.text import file_name, nearest
from bimjoint.units import System, read_quantity

_FILE = {"type": "string", "format": "binary"}
_AREA_LOADS = ("dead", "live", "roof_live", "snow")
FIELDS: dict[str, dict[str, object]] = {
    "model": _FILE | {"description": "The model, as .ifc or .ifczip."},
    "context": {"type": "array", "items": _FILE, "description": "Other models of the building. May be repeated."},
    "project": _FILE | {"description": "A project file. It cannot name other files."},
    "loads": _FILE | {"description": "Design forces, or an analysis program's results: CSV or XLSX."},
    "rules": {"anyOf": [{"type": "string"}, _FILE], "description": "A built-in pack's name, or your pack as a file."},
    "material": {"type": "array", "items": {"type": "string"}, "description": "NAME=GRADE. May be repeated."},
    **{
        load: {
            "anyOf": [{"type": "number", "minimum": 0}, {"type": "string"}],
            "description": f"Characteristic {load.replace('_', ' ')} load: in kN/m², or with a unit, as 40 psf.",
        }
        for load in _AREA_LOADS
    },
    "units": {
        "type": "string",
        "enum": list(get_args(System)),
        "description": "Of the reports; the pack's by default.",
    },
    "adopt_screws": {"type": "boolean", "description": "Adopt the screws that cure failing joints."},
    "revises": {
        "type": "string",
        "description": "A job's id. The files that are not given are that job's, with its project file as it stands.",
    },
    "earlier": _FILE | {"description": "A results.json to compare with. By default, that of the job that is revised."},
    "fabricate": {"type": "boolean", "default": False, "description": "Write the fabrication files too."},
    "pdf": {"type": "boolean", "default": False, "description": "Write calculations.pdf with the other outputs."},
    "saf": {"type": "boolean", "default": False, "description": "Write the analysis model, analysis.xlsx, likewise."},
}
"""The form's fields, as OpenAPI describes them."""

# The first is given to a file that has none of them: libraries choose their reader by the suffix.
_SUFFIXES = {"model": (".ifc", ".ifczip"), "project": (".toml",), "rules": (".toml",), "loads": (".csv", ".xlsx")}
_SUFFIXES |= {"context": _SUFFIXES["model"], "earlier": (".json",)}
_ZIP_SUFFIXES = {"model": ".ifczip", "context": ".ifczip", "loads": ".xlsx"}
_MAX_TOML_MB = 1
MAX_FILES = 24
_TRUTH = {"true": True, "1": True, "on": True, "yes": True, "false": False, "0": False, "off": False, "no": False}


def take_upload(form: FormData, inputs: Path) -> Order:
    """Save the files under `inputs`. An unknown or repeated field is refused, so that no load is dropped unseen."""
    texts: dict[str, str] = {}
    files: dict[str, UploadFile] = {}
    materials: dict[str, str] = {}
    context: list[UploadFile] = []
    for name, value in form.multi_items():
        if name not in FIELDS:
            close = nearest(name[:50], FIELDS)
            advice = f"did you mean {close!r}?" if close else f"the fields are {', '.join(FIELDS)}"
            raise InputError(f"unknown field {name[:50]!r}: {advice}")
        # Browsers send the fields that were left empty.
        if not (value.strip() if isinstance(value, str) else value.filename or value.size):
            continue
        if name in texts or name in files:
            raise InputError(f"{name} is given twice")
        if not isinstance(value, str) and name == "context":
            context.append(value)
        elif not isinstance(value, str):
            files[name] = value
        elif name == "material":
            _add_material(materials, value)
        else:
            texts[name] = value.strip()
    _check_kinds(texts, files)
    numbers = {f"{load}_kPa": _area_load(load, texts[load]) for load in _AREA_LOADS if load in texts}
    flags = {name: _flag(name, texts[name]) for name in ("adopt_screws", "fabricate", "pdf", "saf") if name in texts}
    saved = {name: _save(name, upload, inputs / name) for name, upload in files.items()}
    others = [_save("context", upload, inputs / "context" / str(number)) for number, upload in enumerate(context)]
    order = {"files": saved, "context": others, "rules": texts.get("rules"), "materials": materials}
    return Order.model_validate(order | numbers | flags | {"units": _system(texts.get("units"))})


def _check_kinds(texts: dict[str, str], files: dict[str, UploadFile]) -> None:
    for name in texts:
        if name in _SUFFIXES and name != "rules":
            raise InputError(f"{name} must be an uploaded file: a request cannot name a file on the server")
    for name, upload in files.items():
        if name not in _SUFFIXES:
            raise InputError(f"{name} must be text, not a file")
        if name in ("project", "rules") and (upload.size or 0) > _MAX_TOML_MB * MEGABYTE:
            raise InputError(f"the {name} file is larger than the limit of {_MAX_TOML_MB} MB")
    if "model" not in files and "revises" not in texts:
        raise InputError("no model: send a multipart form with the IFC file in the field `model`")
    if "model" in files and not files["model"].size:
        raise InputError("the model file is empty")


def _add_material(materials: dict[str, str], text: str) -> None:
    name, equals, grade = (part.strip() for part in text.rpartition("="))
    if not (equals and grade):
        raise InputError(f"material must be NAME=GRADE, not {text[:80]!r}")
    if materials.setdefault(name, grade) != grade:
        raise InputError(f"the material {name[:80]!r} is given two grades")


def _area_load(name: str, text: str) -> float:
    try:
        kPa = read_quantity(text, "kPa")
    except ValueError as error:
        raise InputError(f"{name} {text[:40]!r} {error}") from error
    if kPa < 0:
        raise InputError(f"{name} must be zero or more, not {text[:40]!r}")
    return kPa


def _system(text: str | None) -> str | None:
    if text and text.lower() not in get_args(System):
        raise InputError(f"units must be si or imperial, not {text[:40]!r}")
    return text and text.lower()


def _flag(name: str, text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise InputError(f"{name} must be true or false, not {text[:40]!r}")
    return _TRUTH[text.lower()]


def _save(field: str, upload: UploadFile, folder: Path) -> str:
    is_zip = upload.file.read(2) == b"PK"
    upload.file.seek(0)
    path = folder / _stored_name(field, upload.filename or "", is_zip)
    path.parent.mkdir(parents=True)
    with path.open("wb") as file:
        shutil.copyfileobj(upload.file, file)
        # The job is about to be promised to its sender.
        file.flush()
        os.fsync(file.fileno())
    return path.name


def _stored_name(field: str, given: str, is_zip: bool) -> str:
    """The sender's name wherever it is harmless, since the outputs are named after it."""
    name = re.split(r"[/\\]", given)[-1]
    stem, dot, ending = name.rpartition(".")
    suffix = dot + ending
    if suffix.lower() not in _SUFFIXES[field]:
        stem, suffix = name, _ZIP_SUFFIXES[field] if is_zip and field in _ZIP_SUFFIXES else _SUFFIXES[field][0]
    is_plain = re.fullmatch(r"[^\W_][\w .,()\[\]+&'-]*", stem) and len(stem.encode()) <= 120
    is_device = file_name(stem).startswith("_")
    return (stem if is_plain and not is_device else file_name(stem, field)[:50]) + suffix
