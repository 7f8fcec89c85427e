"""fabrication.json, the cut list and screws.csv."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from bimjoint.fab.part import Fabrication, Part, Placement
from bimjoint.geometry.space import Array
from bimjoint.project.fabrication import FabricationSettings
from bimjoint.text import write_csv

Files = dict[str, str | None]
_SCREW_FIELDS = ("joint", "member", "member_name", "part", "product", "role", "modelled", "diameter_mm", "length_mm")
_SCREW_VECTORS = ("entry_part_mm", "direction_part", "entry_mm", "direction")


def write_manifest(
    fabrication: Fabrication, settings: FabricationSettings, files: Files, part_files: list[Files], path: Path
) -> None:
    manifest = {
        "format": 1,
        "settings": settings.model_dump(),
        **files,
        "warnings": fabrication.warnings,
        "parts": [_part_record(*pair) for pair in zip(fabrication.parts, part_files, strict=True)],
        "not_made": [asdict(each) for each in fabrication.not_made],
        "screws": list(_screw_records(fabrication.parts)),
    }
    path.write_text(json.dumps(manifest, indent=1, allow_nan=False), encoding="utf-8")


def write_cut_list(parts: list[Part], path: Path) -> None:
    header = ["part", "count", "grade", "width_mm", "height_mm", "length_mm", "total_m3", "names", "flags", "members"]
    rows = [
        [
            part.id,
            len(part.placements),
            part.placements[0].member.grade,
            *part.blank.size[::-1].round(1).tolist(),
            round(len(part.placements) * float(part.blank.size.prod()) / 1e9, 4),
            ", ".join(dict.fromkeys(each.member.label for each in part.placements)),
            " ".join(part.flag_summary),
            " ".join(each.member.key for each in part.placements),
        ]
        for part in parts
    ]
    # By grade and section, longest first, as stock is ordered.
    write_csv(path, header, sorted(rows, key=lambda row: (row[2:5], -float(str(row[5])))))


def write_screw_list(parts: list[Part], path: Path) -> None:
    columns = [
        f"{name.removesuffix('_mm')}_{axis}{'_mm' * name.endswith('_mm')}" for name in _SCREW_VECTORS for axis in "xyz"
    ]
    rows = (
        [*(record[name] for name in _SCREW_FIELDS), *(value for name in _SCREW_VECTORS for value in record[name])]
        for record in _screw_records(parts)
    )
    write_csv(path, [*_SCREW_FIELDS, *columns], rows)


def _part_record(part: Part, files: Files) -> dict[str, Any]:
    operations = [
        {
            "number": number,
            "name": operation.name,
            "side": operation.side.number,
            "detail": operation.detail,
            "btlx": operation.processing,
            "min_mm": _numbers(operation.points.min(axis=0), 3),
            "max_mm": _numbers(operation.points.max(axis=0), 3),
        }
        for number, operation in enumerate(part.operations, 1)
    ]
    return {
        "id": part.id,
        "members": [each.member.guid for each in part.placements],
        **files,
        "grade": part.placements[0].member.grade,
        **asdict(part.blank),
        "volume_mm3": round(part.solid.Volume(), 1),
        "flags": [asdict(flag) for flag in part.flags],
        "missing_from_btlx": [operation for operation in operations if operation["btlx"] is None],
        "operations": operations,
        "placements": [_placement_record(placement) for placement in part.placements],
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
