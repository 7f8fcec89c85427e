"""fabrication.json, the cut list, the order list and screws.csv."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from bimjoint.fab.labels import top_of
from bimjoint.fab.order import OrderLine
from bimjoint.fab.part import Fabrication, Part, Placement
from bimjoint.fab.revisions import packed
from bimjoint.fab.timber import screw_words
from bimjoint.geometry.space import Array
from bimjoint.model.run import Issue
from bimjoint.project.fabrication import FabricationSettings
from bimjoint.text import write_csv
from bimjoint.units import Units

_SCREW_FIELDS = ("joint", "member", "member_name", "part", "product", "role", "modelled", "diameter_mm", "length_mm")
_SCREW_VECTORS = ("entry_part_mm", "direction_part", "entry_mm", "direction")


def write_manifest(
    fabrication: Fabrication,
    settings: FabricationSettings,
    issue: Issue,
    order: list[OrderLine],
    files: dict[str, Any],
    part_files: list[dict[str, Any]],
    path: Path,
) -> None:
    changes = asdict(fabrication.changes)
    manifest = {
        "format": 1,
        "settings": settings.model_dump(),
        **files,
        "job": issue.job,
        "revision": issue.revision,
        "date": issue.date,
        "model_sha256": issue.files[0].sha256 if issue.files else None,
        "issue": changes.pop("issue"),
        "last_number": changes.pop("last_number"),
        "changes": changes,
        "warnings": fabrication.warnings,
        "parts": [_part_record(*pair) for pair in zip(fabrication.parts, part_files, strict=True)],
        "not_made": [asdict(each) for each in fabrication.not_made],
        "screws": list(_screw_records(fabrication.parts)),
        "order": [asdict(line) | {"volume_m3": line.volume_m3} for line in order],
    }
    path.write_text(json.dumps(manifest, indent=1, allow_nan=False), encoding="utf-8")


def write_cut_list(parts: list[Part], units: Units, path: Path) -> None:
    sizes = [_heading(name, "mm", units) for name in ("width", "height", "length")]
    header = ["part", "count", "grade", *sizes, _heading("total", "m³", units), "names", "flags", "members"]
    # By timber and section, longest first, as stock is ordered.
    ordered = sorted(parts, key=lambda part: (part.timber, *(part.blank.size[::-1].round(1) * (1, 1, -1)).tolist()))
    rows = [
        [
            part.id,
            len(part.placements),
            part.timber.grade,
            *(_size(size, units) for size in part.blank.size[::-1].tolist()),
            round(units.value(len(part.placements) * float(part.blank.size.prod()) / 1e9, "m³"), 4),
            ", ".join(dict.fromkeys(each.member.label for each in part.placements)),
            " ".join(part.flag_summary),
            " ".join(each.member.key for each in part.placements),
            part.timber.material,
            screw_words(part.screw_summary, units),
        ]
        for part in ordered
    ]
    write_csv(path, [*header, "material", "screws"], rows)


def write_order_list(order: list[OrderLine], units: Units, path: Path) -> None:
    sizes = [_heading(name, "mm", units) for name in ("width", "height", "diameter", "lengths")]
    totals = [_heading("total", unit, units) for unit in ("m", "m³")]
    rows = [
        [
            line.item,
            units.sentence(line.description) if line.item == "connector" else line.description,
            line.grade,
            line.count,
            *(size and _size(size, units) for size in (line.width_mm, line.height_mm, line.diameter_mm)),
            ", ".join(f"{count} × {_size(length, units)}".removesuffix(".0") for count, length in line.lengths_mm),
            line.total_mm and round(units.value(line.total_mm / 1000, "m"), 3),
            line.volume_m3 and round(units.value(line.volume_m3, "m³"), 4),
        ]
        for line in order
    ]
    write_csv(path, ["item", "material", "grade", "count", *sizes, *totals], rows)


def _heading(name: str, unit: str, units: Units) -> str:
    """Feet and inches carry their own marks."""
    return name if units.imperial and unit == "mm" else f"{name}_{units.label(unit).replace('³', '3')}"


def _size(size_mm: float, units: Units) -> float | str:
    return units.dimension(size_mm) if units.imperial else round(size_mm, 1)


def write_screw_list(parts: list[Part], units: Units, path: Path) -> None:
    columns: list[tuple[str, str, int | None]] = [(name, name, None) for name in _SCREW_FIELDS]
    columns += [
        (f"{name.removesuffix('_mm')}_{axis}{'_mm' * name.endswith('_mm')}", name, index)
        for name in _SCREW_VECTORS
        for index, axis in enumerate("xyz")
    ]

    def cell(record: dict[str, Any], name: str, index: int | None) -> object:
        value = record[name] if index is None else record[name][index]
        return units.dimension(value) if units.imperial and name.endswith("_mm") else value

    header = [title.removesuffix("_mm") if units.imperial else title for title, _, _ in columns]
    rows = ([cell(record, name, index) for _, name, index in columns] for record in _screw_records(parts))
    write_csv(path, header, rows)


def _part_record(part: Part, files: dict[str, Any]) -> dict[str, Any]:
    operations = [
        {
            "number": number,
            "name": operation.name,
            "side": operation.side.number,
            "detail": operation.detail,
            "btlx": operation.processing,
            "min_mm": _numbers(operation.points.min(axis=0), 3),
            "max_mm": _numbers(operation.points.max(axis=0), 3),
            "screw": (operation.hole and operation.hole.screw) or None,
            "failing_joints": part.failing.get(number, []),
        }
        for number, operation in enumerate(part.operations, 1)
    ]
    return {
        "id": part.id,
        "members": [each.member.guid for each in part.placements],
        **files,
        "grade": part.placements[0].member.grade,
        "grade_assumed": part.placements[0].member.grade_assumed,
        "material": part.timber.material,
        "top": top.number if (top := top_of(part)) else None,
        **asdict(part.blank),
        "volume_mm3": round(part.volume_mm3, 1),
        "flags": [asdict(flag) for flag in part.flags],
        "missing_from_btlx": [operation for operation in operations if operation["btlx"] is None],
        "operations": operations,
        "placements": [_placement_record(placement) for placement in part.placements],
        "kind": part.placements[0].kind,
        "fingerprint": packed(part),
    }


def _placement_record(placement: Placement) -> dict[str, Any]:
    axes = {f"{name}_axis": _numbers(axis, 9) for name, axis in zip("xyz", placement.frame.axes, strict=True)}
    member = placement.member
    origin = _numbers(placement.frame.origin, 4)
    return {"member": member.guid, "key": member.key, "name": member.name, "origin_mm": origin, **axes}


def _screw_records(parts: list[Part]) -> Iterator[dict[str, Any]]:
    for part in parts:
        for placement in part.placements:
            for joint, screw in placement.screws:
                entry, direction = np.array(screw.entry_mm), np.array(screw.direction)
                yield {
                    "joint": joint,
                    "member": placement.member.guid,
                    "member_name": placement.member.name,
                    "part": part.id,
                    **screw.model_dump(exclude={"member", "entry_mm", "direction"}),
                    "entry_part_mm": _numbers(placement.frame.to_local(entry), 2),
                    "direction_part": _numbers(placement.frame.axes @ direction, 6),
                    "entry_mm": _numbers(entry, 2),
                    "direction": _numbers(direction, 6),
                }


def _numbers(values: Array, digits: int) -> list[float]:
    return (values.round(digits) + 0.0).tolist()
