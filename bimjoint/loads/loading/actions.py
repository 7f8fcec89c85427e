"""The characteristic loads on the members, and what is assumed about them."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bimjoint.errors import InputError
from bimjoint.geometry.space import Array
from bimjoint.loads.loading.decks import SURFACES, Decks, Surface, find_decks
from bimjoint.loads.loading.patterns import Patterns
from bimjoint.loads.solving.frame import BarLoads
from bimjoint.loads.structure.layout import Layout, counted
from bimjoint.project.loads import Case, Direction, LoadSettings

_DIRECTIONS: dict[Direction, tuple[float, float, float]] = {
    "down": (0, 0, -1),
    "up": (0, 0, 1),
    "+x": (1, 0, 0),
    "-x": (-1, 0, 0),
    "+y": (0, 1, 0),
    "-y": (0, -1, 0),
}
_AREA_KEYS: dict[Case, str] = {"dead": "dead_kPa", "live": "live_kPa", "storage": "storage_kPa", "snow": "snow_kPa"}
_STEEPEST_DECK = np.sin(np.radians(65))
_NAMES: dict[Surface, str] = {"floor": "floor", "roof": "roof", "either": "floor or roof"}


class Load(NamedTuple):
    """A line load in kN/m or, where it has no length, a force in kN."""

    case: Case
    member: int
    start: float
    end: float
    at_start: float
    at_end: float
    direction: Direction = "down"
    patterned: bool = False


@dataclass
class Actions:
    loads: list[Load] = field(default_factory=list)
    bare: set[int] = field(default_factory=set)
    """Beams that no deck reaches, though area loads were asked for."""
    expecting: set[int] = field(default_factory=set)
    """Members that area loads were meant to reach, directly or from above: all but those said to carry none."""
    decked: set[int] = field(default_factory=set)
    """Members that carry a deck, or a load of the project file."""
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_actions(layout: Layout, settings: LoadSettings, kN_per_m: Array) -> Actions:
    """Self-weight, and the loads of the project file."""
    actions = Actions()
    weights = zip(layout.length_m.tolist(), kN_per_m.tolist(), strict=True)
    actions.loads += [Load("dead", i, 0.0, length, weight, weight) for i, (length, weight) in enumerate(weights)]
    given = list(_member_loads(layout, settings))
    actions.loads += given
    actions.decked.update(load.member for load in given)
    if settings.has_area_loads:
        _add_area_loads(actions, layout, settings)
        actions.bare -= {load.member for load in given if load.direction == "down"}
    else:
        actions.assumptions.append("No area load was given: floors and roofs carry nothing.")
    return actions


def in_columns(loads: list[Load], patterns: Patterns) -> tuple[BarLoads, list[Case]]:
    """The loads for the solver, with a column for each part of a case that acts on its own; and each column's case."""
    columns: dict[tuple[Case, Hashable], int] = {("dead", None): 0}
    rows = []
    for load in loads:
        for piece in _by_span(load, patterns.breaks.get(load.member, [])) if load.patterned else (load,):
            label = patterns.label(load.member, (piece.start + piece.end) / 2) if load.patterned else None
            # Loads in different directions are independent, so that wind from either side does not cancel.
            key = None if load.case == "dead" else (load.direction, label)
            column = columns.setdefault((load.case, key), len(columns))
            rows.append((*piece[1:6], *_DIRECTIONS[load.direction], column))
    table = np.array(rows, dtype=float)
    bar, column_of = table[:, [0, 8]].astype(np.int64).T
    return BarLoads(bar, table[:, 1:3], table[:, 3:5], table[:, 5:8], column_of, len(columns)), [c for c, _ in columns]


def _by_span(load: Load, breaks: list[float]) -> Iterator[Load]:
    inside = [at for at in breaks if load.start < at < load.end]
    if not inside:
        yield load
        return
    stations = [load.start, *inside, load.end]
    intensities = np.interp(stations, [load.start, load.end], [load.at_start, load.at_end]).tolist()
    for (start, at_start), (end, at_end) in pairwise(zip(stations, intensities, strict=True)):
        yield load._replace(start=start, end=end, at_start=at_start, at_end=at_end)


def _member_loads(layout: Layout, settings: LoadSettings) -> Iterator[Load]:
    for number, line in enumerate(settings.line, 1):
        table = f"[[loads.line]] number {number}"
        for member in layout.select(line, table):
            limits: tuple[float, float | str] = (line.from_mm, "end" if line.to_mm is None else line.to_mm)
            start, end = (layout.from_start(member, where, table) for where in limits)
            if (start - end if layout.backwards[member] else end - start) < 1e-4:
                raise InputError(f"{table}: from_mm must be less than to_mm and than the member's length.")
            size, moving = line.kN_per_m, line.case in ("live", "storage")
            yield Load(line.case, member, min(start, end), max(start, end), size, size, line.direction, moving)
    for number, point in enumerate(settings.point, 1):
        table = f"[[loads.point]] number {number}"
        for member in layout.select(point, table):
            at = layout.from_start(member, point.at, table)
            yield Load(
                point.case, member, at, at, point.kN, point.kN, point.direction, point.case in ("live", "storage")
            )


def _add_area_loads(actions: Actions, layout: Layout, settings: LoadSettings) -> None:
    own: dict[int, dict] = defaultdict(dict)
    selections = [layout.select(area, f"[[loads.area]] number {n}") for n, area in enumerate(settings.area, 1)]
    for area, members in zip(settings.area, selections, strict=True):
        values = area.model_dump(include={*_AREA_KEYS.values(), "surface", "width_mm"}, exclude_none=True)
        for member in members:
            replaced = area.surface == "none" or own[member].get("surface") == "none"
            own[member] = values if replaced else own[member] | values
    usable = abs(layout.axis[:, 2]) < _STEEPEST_DECK
    widths = {
        i: values["width_mm"] / 1000 for i, values in own.items() if "width_mm" in values and not layout.upright[i]
    }
    usable[[i for i, values in own.items() if values.get("surface") == "none"]] = False
    overhang = None if settings.edge_overhang_mm is None else settings.edge_overhang_mm / 1000
    decks = find_decks(layout, usable, widths, overhang)
    _refuse_idle_tables(layout, settings, selections, decks)

    strips = decks.strips
    actions.decked.update(strips.member.tolist())
    general = {case: getattr(settings, key, None) for case, key in _AREA_KEYS.items()}
    known: dict[tuple[int, int], tuple[Surface, dict[Case, float | None]]] = {}
    areas: dict[tuple, float] = defaultdict(float)
    columns = (strips.member, strips.surface, strips.stations, strips.widths, strips.stretch, strips.areas)
    for member, found, (start, end), (w0, w1), stretch, area_m2 in zip(*(c.tolist() for c in columns), strict=True):
        if (member, found) not in known:
            values = own.get(member, {})
            surface = values.get("surface", SURFACES[found])
            known[member, found] = surface, _pressures(surface, general, values)
        surface, pressures = known[member, found]
        areas[layout.members[member].storey, surface, *pressures.items()] += area_m2
        for case, pressure in pressures.items():
            if pressure:
                size = pressure * (stretch if case == "dead" else 1.0)
                moving = case in ("live", "storage") or (case == "snow" and surface == "either")
                actions.loads.append(Load(case, member, start, end, size * w0, size * w1, "down", moving))
    actions.expecting = {i for i in range(len(layout.members)) if own.get(i, {}).get("surface") != "none"}
    actions.bare = {i for i in np.flatnonzero(usable).tolist() if i not in decks.within}
    _describe(actions, layout, decks, areas)


def _pressures(surface: Surface, general: dict[Case, float | None], own: dict) -> dict[Case, float | None]:
    """The cases that act on a surface. One that should act, and was not given, is None."""
    values = {case: own.get(key, general[case]) for case, key in _AREA_KEYS.items()}
    snowy = surface == "roof" or (surface == "either" and (values["snow"] or 0) > (values["live"] or 0))
    usual = ("dead", "snow" if snowy else "live")
    return {case: value for case, value in values.items() if case in usual or _AREA_KEYS[case] in own}


def _refuse_idle_tables(layout: Layout, settings: LoadSettings, selections: list[list[int]], decks: Decks) -> None:
    loaded = set(decks.strips.member.tolist())
    for number, (area, members) in enumerate(zip(settings.area, selections, strict=True), 1):
        if any(getattr(area, key) for key in _AREA_KEYS.values()) and loaded.isdisjoint(members):
            raise InputError(
                f"[[loads.area]] number {number} would load nothing: no deck lies directly on {layout.named(members)}. "
                "Select the joists or rafters, or give width_mm."
            )


def _describe(actions: Actions, layout: Layout, decks: Decks, areas: dict[tuple, float]) -> None:
    missing: dict[Case, float] = defaultdict(float)
    for (storey, surface, *pressures), area in areas.items():
        given = ", ".join(f"{case} {value:g}" for case, value in pressures if value is not None)
        if area >= 0.05:
            place = f"{area:.1f} m² of {_NAMES[surface]}" + (f' on storey "{storey}"' if storey else "")
            actions.assumptions.append(f"{place} carries " + (f"{given} kN/m²." if given else "no load."))
        for case in (case for case, value in pressures if value is None):
            missing[case] += area
    for case, area in missing.items():
        sentence = (
            f"No {case} load was given for {area:.1f} m² of deck, so it is checked with none. Set it with --{case}."
        )
        actions.assumptions.append(sentence)
        actions.warnings.append(sentence)
    if any(surface == "either" for _, surface, *_ in areas):
        actions.assumptions.append(
            "A level deck with no timber over it, or a sloping one under other timber, may be a floor or a roof. It "
            "takes the greater of the live load and the snow; `surface` in [[loads.area]] settles it."
        )
    if spans := decks.widest_span:
        actions.assumptions.append(
            f"{counted(len(spans), 'member')} with no joists on them ({layout.named(spans)}) are taken to carry a deck "
            f"that spans the short way between them, up to {max(spans.values()):.1f} m."
        )
    if not areas:
        actions.warnings.append(
            "The area loads land on nothing: no two members run side by side. Give width_mm in [[loads.area]]."
        )
