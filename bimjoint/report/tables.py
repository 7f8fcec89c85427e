"""The CSV outputs."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from bimjoint.kinds import KINDS
from bimjoint.model.results import JointResult, severity
from bimjoint.model.run import Run
from bimjoint.report.members import checked_members
from bimjoint.report.verdict import governing
from bimjoint.text import write_csv
from bimjoint.units import Units
from bimjoint.units.keys import split_key

_IDENTITY = ("kind", "origin", "grade_assumed", "storey", "supported", "host", "supported_name", "host_name")
_FORCES = ("shear_kN", "axial_kN", "moment_kNm")
_SPRINGS = ("slip_kN_per_mm", "rotational_kNm_per_rad", "rotational_ultimate_kNm_per_rad")
_POINT = ("x_mm", "y_mm", "z_mm")


def write_joints(run: Run, path: Path) -> None:
    header = (
        *("id", "status", "utilisation", *_IDENTITY),
        *("governing_check", "demand", "resistance", "unit", "source", "basis"),
        *(*_FORCES, "combination", "duration", "load_source"),
        *(*_SPRINGS[:2], "screws", "remedy", *_POINT, "notes"),
    )
    _write(run, path, header, map(_joint_row, sorted(run.results.joints, key=severity)))


def _joint_row(joint: JointResult) -> list[object]:
    check, load = governing(joint), joint.loads
    return [
        *(joint.id, joint.status, _utilisation(joint.utilisation), *_cells(joint, _IDENTITY)),
        *_cells(check, ("id", "demand", "resistance", "unit", "source", "basis")),
        *_cells(load, (*_FORCES, "combination", "duration", "source")),
        *_cells(joint.stiffness, _SPRINGS[:2]),
        len(joint.screws),
        joint.remedy.summary if joint.remedy else None,
        *(round(value, 1) for value in joint.point_mm),
        " | ".join(joint.notes),
    ]


def write_supports(run: Run, path: Path) -> None:
    names = ("origin", "minor", "member", "on", "member_name", "on_name")
    sizes = ("contact_area_mm2", "bearing_length_mm", "notch_mm")
    figures = ("demand", "resistance", "unit", "source", "basis")
    header = (
        *("id", "status", "utilisation", *names, "governing_check", *figures, "force_kN", "combination", *sizes),
        *("slip_kN_per_mm", "remedy", *_POINT, "notes"),
    )
    rows = (
        [
            *(support.id, support.status, _utilisation(support.utilisation), *_cells(support, names)),
            *_cells(governing(support), ("id", *figures)),
            *(support.force_kN, support.combination, *map(support.geometry.get, sizes)),
            *(_number(support.stiffness.slip_kN_per_mm), support.remedy, *support.point_mm),
            " | ".join([*support.reasons, *support.notes]),
        ]
        for support in sorted(run.results.supports, key=severity)
    )
    _write(run, path, header, rows)


def write_members(run: Run, path: Path) -> None:
    names = ("key", "name", "storey", "grade", "grade_assumed", "width_mm", "depth_mm", "length_mm")
    figures = ("demand", "resistance", "unit", "source", "basis")
    checks = ("bending", "shear", "buckling", "lateral_buckling", "deflection_instant", "deflection_final")
    header = ("guid", "status", "utilisation", *names, "governing_check", *figures, *checks, "remedy", "notes")
    rows = (
        [
            *(member.guid, span.status, _utilisation(span.utilisation), *_cells(member, names)),
            *_cells(governing(span), ("id", *figures)),
            *map({check.id: _utilisation(check.utilisation) for check in span.checks}.get, checks),
            *(span.remedy, " | ".join([*span.reasons, *span.notes])),
        ]
        for _, member, span, _ in checked_members(run.results)
    )
    _write(run, path, header, rows)


def _utilisation(value: float | None) -> object:
    """Rounded up, so that what is over never reads 1."""
    return _number(max(value, 1.001) if value is not None and value > 1 else value)


def write_load_template(run: Run, path: Path) -> None:
    """A load table with its force cells empty. Computed forces are left out, or they would come back as the user's."""
    header = ("joint", *_IDENTITY, "combination", "duration", *_FORCES)
    joints = sorted(run.results.joints, key=_by_place)
    _write(run, path, header, ([joint.id, *_cells(joint, _IDENTITY), *[None] * 5] for joint in joints))


def write_springs(run: Run, path: Path) -> None:
    header = ("joint", *_IDENTITY, "end", *_POINT, *_SPRINGS, "status")
    rows = (
        [
            *(joint.id, *_cells(joint, (*_IDENTITY, "end"))),
            *(round(value, 1) for value in joint.point_mm),
            *(*_cells(joint.stiffness, _SPRINGS), joint.status),
        ]
        for joint in sorted(run.results.joints, key=_by_place)
        if KINDS[joint.kind].takes_end or any(_cells(joint.stiffness, _SPRINGS))
    )
    _write(run, path, header, rows)


def _write(run: Run, path: Path, header: Sequence[str], rows: Iterable[list[object]]) -> None:
    """A column's name ends in its unit. A demand and a resistance have theirs in the column `unit`."""
    units = Units(run.results.units)
    measured = {name: found[1] for name in header if (found := split_key(name))}

    def converted(row: list[object]) -> list[object]:
        cells = dict(zip(header, row, strict=True))
        own = str(cells.get("unit") or "")
        for name, unit in (measured | (dict.fromkeys(("demand", "resistance"), own) if own else {})).items():
            if isinstance(value := cells[name], int | float):
                shown = units.value(value, unit)
                cells[name] = round(shown, 3 if unit == "mm" else 1) + 0.0 if units.label(unit) != unit else value
        return list((cells | ({"unit": units.label(own)} if own else {})).values())

    write_csv(path, [*map(units.key, header)], map(converted, rows) if units.imperial else rows)


def _by_place(joint: JointResult) -> tuple[str, ...]:
    return joint.storey, joint.host_name, joint.supported_name, joint.id


def _cells(record: object, names: Iterable[str]) -> list[object]:
    values = [None if record is None else getattr(record, name) for name in names]
    return [str(value).lower() if isinstance(value, bool) else _number(value) for value in values]


def _number(value: object) -> object:
    return round(value, 3) + 0.0 if isinstance(value, float) and math.isfinite(value) else value
