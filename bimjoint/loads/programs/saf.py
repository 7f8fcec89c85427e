"""Bars, nodes, load sets and results from a workbook in the Structural Analysis Format."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bimjoint.errors import InputError
from bimjoint.geometry.space import Array, cross, unit
from bimjoint.loads.programs.layouts import FORCE_UNITS, name_and_unit, unit_factor
from bimjoint.loads.programs.results import FROM_DIAGRAM, Bar, BarResults, Kind, LoadSet, Node
from bimjoint.loads.programs.tables import load_set
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.table.columns import Cell, squeeze
from bimjoint.loads.table.rows import cell_text
from bimjoint.loads.table.sheets import Sheet
from bimjoint.project.loads import Case

_FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")
_FORCES = ("n", "vy", "vz", "mx", "my", "mz")
_UPRIGHT = {
    "zvertical": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "minuszvertical": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
    "yvertical": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
    "minusyvertical": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "xvertical": [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
    "minusxvertical": [[0, 1, 0], [0, 0, -1], [-1, 0, 0]],
}
"""Turns the file's coordinates so that z is up."""
_ACTIONS: dict[str, Case] = {"snow": "snow", "wind": "wind", "storage": "storage", "maintenance": "roof_live"}
_ON_NODE_M = 0.003


def is_saf(sheets: list[Sheet]) -> bool:
    return any(squeeze(sheet.title) == "structuralpointconnection" for sheet in sheets)


class _Row:
    def __init__(self, place: str, columns: dict[str, tuple[int, str]], cells: list[Cell]) -> None:
        self.place, self.columns, self._cells = place, columns, cells

    def _cell(self, name: str) -> Cell:
        at = self.columns[name][0] if name in self.columns else len(self._cells)
        return self._cells[at] if at < len(self._cells) else ""

    def text(self, name: str) -> str:
        return cell_text(self._cell(name))

    def word(self, name: str) -> str:
        return squeeze(self._cell(name))

    def names(self, name: str) -> list[str]:
        return [part.strip() for part in self.text(name).split(";") if part.strip()]

    def number(self, name: str, unit: str = "", default: float | None = None) -> float:
        cell, value = self._cell(name), np.nan
        if cell == "" and default is not None:
            return default
        with suppress(ValueError):  # refused below
            value = float(cell.replace(",", ".")) if isinstance(cell, str) else cell
        if not abs(value) < np.inf:
            raise InputError(f"{self.place}: {name} {cell_text(cell)[:40]!r} is not a number.")
        written = self.columns[name][1]
        return value * unit_factor(written, unit, f"{self.place}: {name}") if written != unit and unit else value


class SafReader:
    def __init__(self, sheets: list[Sheet], name: str) -> None:
        self._name, self._sheets = name, {squeeze(sheet.title): sheet for sheet in sheets}
        model = self._sheets["model"].rows if "model" in self._sheets else []
        system = next(
            (c[1] for _, c in model if len(c) > 1 and squeeze(c[0]) == "globalcoordinatesystem"), "Z vertical"
        )
        if squeeze(system) not in _UPRIGHT:
            raise InputError(f"{name}: the global coordinate system {system!r} is not known.")
        self._turn = np.array(_UPRIGHT[squeeze(system)], dtype=float)
        self._nodes = {row.text("name"): Node(self._point(row)) for row in self._rows("StructuralPointConnection")}
        self._bars: dict[str, Bar] = {}
        self._linear = True

    def read(self) -> BarResults:
        self._read_bars()
        self._read_supports()
        self._read_point_loads()
        for row in self._rows("RelConnectsRigidLink"):
            first, *others = row.names("nodes")
            self._node(first, row).tied_to += [name for name in others if self._node(name, row)]
        self._read_forces()
        bars = [bar for bar in self._bars.values() if bar.rows]
        if not bars:
            raise InputError(
                f"{self._name} is a SAF model without member forces. Export it with results, or give a table of them."
            )
        for bar in self._bars.values():
            for name in () if bar.rows else bar.nodes.values():
                self._nodes[name].unknown[:] = True
        return BarResults(f"{self._name} (SAF)", bars, self._sets(), self._nodes, self._linear)

    def _rows(self, title: str) -> Iterator[_Row]:
        sheet = self._sheets.get(squeeze(title[:31]))
        if sheet and sheet.rows:
            names = map(name_and_unit, sheet.rows[0][1])
            columns = {name: (at, unit) for at, (name, unit) in enumerate(names)}
            yield from (_Row(sheet.place(number), columns, cells) for number, cells in sheet.rows[1:])

    def _point(self, row: _Row) -> Array:
        return self._turn @ [row.number(f"coordinate{axis}", "m") for axis in "xyz"]

    def _node(self, name: str, row: _Row) -> Node:
        if name not in self._nodes:
            raise InputError(f"{row.place}: there is no node {name!r}.")
        return self._nodes[name]

    def _read_bars(self) -> None:
        kinds = {row.text("name"): row.word("type") for row in self._rows("StructuralMaterial")}
        materials = {row.text("name"): kinds.get(row.text("material")) for row in self._rows("StructuralCrossSection")}
        for row in self._rows("StructuralCurveMember"):
            names = [*row.names("nodes"), *row.names("internalnodes")]
            points = np.array([self._node(name, row).point_m for name in names]).reshape(-1, 3)
            if len(row.names("nodes")) < 2 or not (run := points[len(row.names("nodes")) - 1] - points[0]).any():
                raise InputError(f"{row.place}: the member needs two different nodes.")
            x = unit(run)
            stations = (points - points[0]) @ x
            self._linear &= row.word("behaviourinanalysis") not in ("compressiononly", "tensiononly")
            if np.linalg.norm(points - points[0] - stations[:, None] * x, axis=1).max() > 0.01:
                # A curved bar matches no member, and what it puts on its nodes is not read.
                for name in names:
                    self._nodes[name].unknown[:] = True
                continue
            offsets = [row.number(name, default=0.0) for name in row.columns if re.match("analysis.ecc", name)]
            for name in names if any(offsets) or row.word("systemline") not in ("centre", "center", "") else ():
                self._nodes[name].unknown[3:] = True
            self._bars[row.text("name")] = Bar(
                row.text("name"),
                length_m=float(np.linalg.norm(run)),
                nodes=dict(zip(stations.clip(0, run @ x).tolist(), names, strict=True)),
                ends_m=np.array([points[0], points[0] + run]),
                axes=self._axes(row, points[0], x),
                timber=materials.get(row.text("crosssection")) in ("timber", None),
            )

    def _axes(self, row: _Row, start: Array, x: Array) -> Array:
        towards = self._point(row) - (start if "point" in row.word("lcs") else 0)
        square = towards - (towards @ x) * x
        if not row.word("lcs").startswith(("yby", "zby")) or np.linalg.norm(square) < 1e-6:
            raise InputError(f"{row.place}: the member's LCS gives it no axes.")
        y = unit(square) if row.word("lcs")[0] == "y" else cross(unit(square), x)
        angle = np.radians(row.number("lcsrotation", default=0.0))
        y = np.cos(angle) * y + np.sin(angle) * cross(x, y)
        return np.array([x, y, cross(x, y)])

    def _places(self, row: _Row, node: str, member: str) -> Iterator[tuple[Bar | None, float, Node | None]]:
        """Where a support or a point load is."""
        if (bar := self._bars.get(row.text(member))) is None or bar.length_m is None or row.text(node):
            yield None, 0.0, self._nodes.get(row.text(node))
            return
        unit, scale = ("", bar.length_m) if row.word("coordinatedefinition") == "relative" else ("m", 1.0)
        for count in range(max(int(min(row.number("repeat", default=1.0), 1000)), 1)):
            at = scale * (row.number("positionx", unit) + count * row.number("deltax", unit, 0.0))
            at = bar.length_m - at if row.word("origin") == "fromend" else at
            yield (
                bar,
                at,
                next((self._nodes[n] for there, n in bar.nodes.items() if abs(at - there) < _ON_NODE_M), None),
            )

    def _ways(self, row: _Row, given: list[bool]) -> Mask:
        """In project axes."""
        return abs(self._turn) @ given > 0 if row.word("coordinatesystem") != "local" else np.full(3, any(given))

    def _read_supports(self) -> None:
        for row in self._rows("StructuralPointSupport"):
            held = [row.word(way) != "free" for way in _FREEDOMS]
            for bar, at, node in self._places(row, "node", "member"):
                if bar and bar.axes is not None and bar.ends_m is not None and not node:
                    name = bar.nodes[at] = f"{bar.name} at {at}"
                    node = self._nodes[name] = Node(bar.ends_m[0] + at * bar.axes[0])
                if node:
                    node.unknown |= np.concatenate([self._ways(row, held[:3]), self._ways(row, held[3:])])
        for title in ("StructuralPointSupport", "RelConnectsStructuralMember", "RelConnectsRigidLink"):
            words = {row.word(way) for row in self._rows(title) for way in _FREEDOMS}
            self._linear &= words <= {"free", "rigid", "flexible", ""}

    def _read_point_loads(self) -> None:
        for title, part in (("StructuralPointAction", slice(3)), ("StructuralPointMoment", slice(3, 6))):
            for row in self._rows(title):
                way = row.word("direction")[-1:]
                for bar, at, node in self._places(row, "referencenode", "referencemember"):
                    if bar:
                        bar.loaded_at.append(at)
                    if node:
                        node.unknown[part] |= self._ways(row, [way == axis or way not in "xyz" for axis in "xyz"])
                        node.loaded = True

    def _read_forces(self) -> None:
        found: dict[tuple[str, str], list[tuple[float, ...]]] = defaultdict(list)
        signs = FROM_DIAGRAM.tolist()
        for row in self._rows("ResultInternalForce1D"):
            label = row.text("loadcase" if row.word("resultfor") == "loadcase" else "loadcombination")
            forces = (s * row.number(name, unit) for name, unit, s in zip(_FORCES, FORCE_UNITS, signs, strict=True))
            found[row.text("member"), label].append((row.number("index"), row.number("sectionat", "m"), *forces))
        for (name, label), rows in found.items():
            if bar := self._bars.get(name):
                bar.rows[label] = [row[1:] for row in sorted(rows, key=lambda row: row[0])]

    def _sets(self) -> list[LoadSet]:
        groups = {row.text("name"): row for row in self._rows("StructuralLoadGroup")}
        sets = {}
        for row in self._rows("StructuralLoadCase"):
            group = groups.get(row.text("loadgroup"))
            excludes = row.text("loadgroup") if group and group.word("relation") == "exclusive" else ""
            sets[row.text("name")] = LoadSet(row.text("name"), "case", _action(row, group), excludes)
        for row in self._rows("StructuralLoadCombination"):
            sets[row.text("name")] = _combination(row)
        named = (label for bar in self._bars.values() for label in bar.rows if label not in sets)
        return [*sets.values(), *(LoadSet(label, "unknown") for label in dict.fromkeys(named))]


def _action(case: _Row, group: _Row | None) -> Case | None:
    """A variable load counts as the live load unless it is said to be another, and no longer-lasting than that."""
    kinds = [case.word("loadtype"), group.word("loadtype") if group else ""]
    if case.word("actiontype") == "permanent":
        return "dead"
    if case.word("actiontype") != "variable" or {"seismic", "fire", "dynamic"} & set(kinds):
        return None
    action: Case = next((_ACTIONS[kind] for kind in kinds if kind in _ACTIONS), "live")
    if case.word("duration") == "long":
        return "storage"
    return "live" if action == "wind" and case.word("duration") == "medium" else action


def _combination(row: _Row) -> LoadSet:
    name, category, standard = row.text("name"), row.word("category"), row.word("nationalstandard")
    by_code = category.startswith("according")
    parts = []
    for number in (found[1] for column in row.columns if (found := re.fullmatch(r"loadcasename(\d+)", column))):
        if case := row.text(f"loadcasename{number}"):
            factors = (
                row.number(f"{one}{number}", default=1.0) for one in ("loadfactor", "multiplier", "loadmultiplier")
            )
            parts.append((case, float(np.prod(list(factors)))))
    if re.search("sls|serviceability", standard if by_code else category):
        return LoadSet(name, "service", parts=tuple(parts))
    named, greatest = load_set(name), max((factor for _, factor in parts), default=0.0)
    stated = category.startswith("uls") or by_code or named.stated or greatest > 1
    design = (stated or named.kind == "design") and not category.startswith("als") and "accident" not in standard
    envelope = by_code or row.word("type") == "envelope"
    plain = bool(parts) and not by_code and greatest <= 1
    kind: Kind = "design" if design and not plain else "unknown"
    said = LoadSet(name, kind, duration=named.duration, parts=tuple(parts), envelope=envelope, by_code=by_code)
    return replace(said, allowable=design and plain, stated=stated)
