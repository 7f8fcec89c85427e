"""The loads of the project file."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from bimjoint.errors import InputError
from bimjoint.loads.loading.columns import Choice, Column, Load
from bimjoint.loads.structure.layout import Layout
from bimjoint.project.loads import AREA_KEYS, LoadSettings, MemberLoad

MOVING = ("live", "storage", "roof_live")
"""The cases that are placed span by span."""


def member_loads(layout: Layout, settings: LoadSettings) -> Iterator[Load]:
    for number, line in enumerate(settings.line, 1):
        table = f"[[loads.line]] number {number}"
        for member in layout.select(line, table):
            limits: tuple[float, float | str] = (line.from_mm, "end" if line.to_mm is None else line.to_mm)
            start, end = (layout.from_start(member, where, table) for where in limits)
            if (start - end if layout.backwards[member] else end - start) < 1e-4:
                raise InputError(f"{table}: from_mm must be less than to_mm and than the member's length.")
            size = line.kN_per_m
            yield Load(_column(line), member, min(start, end), max(start, end), size, size, line.case in MOVING)
    for number, point in enumerate(settings.point, 1):
        table = f"[[loads.point]] number {number}"
        for member in layout.select(point, table):
            at = layout.from_start(member, point.at, table)
            yield Load(_column(point), member, at, at, point.kN, point.kN, point.case in MOVING)


def _column(load: MemberLoad) -> Column:
    if load.arrangement:
        return Column(load.case, load.direction, Choice(load.case, load.arrangement), load.arrangement)
    if load.case == "wind" and load.direction[0] in "+-":
        return Column(load.case, load.direction, Choice((load.case, load.direction[1]), load.direction))
    return Column(load.case, load.direction)


def area_tables(layout: Layout, settings: LoadSettings) -> tuple[dict[int, dict[str, Any]], list[list[int]]]:
    """What `[[loads.area]]` says of each member, and the members that each table selects."""
    own: dict[int, dict[str, Any]] = defaultdict(dict)
    selections = [layout.select(area, f"[[loads.area]] number {n}") for n, area in enumerate(settings.area, 1)]
    for area, members in zip(settings.area, selections, strict=True):
        values = area.model_dump(include={*AREA_KEYS.values(), "surface", "width_mm", "span_deg"}, exclude_none=True)
        for member in members:
            replaced = area.surface == "none" or own[member].get("surface") == "none"
            own[member] = values if replaced else own[member] | values
    return dict(own), selections
