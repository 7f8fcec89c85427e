"""The sheets of load groups, cases, combinations and loads."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from bimjoint.calc.result import Duration
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.export.solved import Row, Sheets, SolvedFrame
from bimjoint.loads.loading.columns import Column
from bimjoint.project.loads import Case

# The load type of a case's group, and of the case.
_DURATIONS: dict[Duration, str] = {
    "permanent": "Long",
    "long": "Long",
    "medium": "Medium",
    "two_months": "Medium",
    "short": "Short",
    "short_instant": "Short",
    "instantaneous": "Instantaneous",
}
_TYPES: dict[Case, tuple[str, str]] = {
    "dead": ("", "Standard"),
    "live": ("Domestic", "Static"),
    "storage": ("Storage", "Static"),
    "roof_live": ("Roofs", "Maintenance"),
    "snow": ("Snow", "Snow"),
    "wind": ("Wind", "Wind"),
}
_PLACED: Row = {"Coordinate system": "Global", "Coordinate definition": "Absolute", "Origin": "From start"}


class _Piece(NamedTuple):
    column: int
    member: int
    start_m: float
    end_m: float
    axis: str


def is_left_out(column: Column) -> bool:
    """Permanent cases cannot exclude each other, so dead load lies as in the first option of each choice."""
    return column.case == "dead" and not column.name


class LoadSheets:
    def __init__(self, solved: SolvedFrame, names: list[str]) -> None:
        self._solved, self._names = solved, names
        self.sheets: Sheets = defaultdict(list)
        self._cases: dict[Hashable, tuple[str, Case]] = {}
        self._groups: dict[tuple[Case, Hashable], str] = {}

    def build(self) -> Sheets:
        for piece, (first, second) in self._pieces().items():
            column = self._solved.columns[piece.column]
            if not is_left_out(column) and max(abs(first), abs(second)) > 1e-9:
                self._load(piece, self._case(column), first, second)
        rules, cases = self._solved.rules, {case for _, case in self._cases.values()}
        for combination in rules.combine(cases):
            self._combination(combination, "ULS (Ultimate Limit State)")
            if "wind" in combination.factors:
                factors: dict[Case, float] = {**combination.factors, "dead": combination.relieving_dead}
                name = f"{combination.name}, with dead load relieving"
                self._combination(Combination(name, combination.duration, factors, 0), "ULS (Ultimate Limit State)")
        for combination in rules.in_service(cases, 1, 0):
            self._combination(combination, "SLS (Serviceability Limit State)")
        return self.sheets

    def _pieces(self) -> dict[_Piece, list[float]]:
        """The two intensities of all that lies on each stretch."""
        pieces: dict[_Piece, list[float]] = defaultdict(lambda: [0.0, 0.0])
        columns, length = self._solved.columns, self._solved.structure.layout.length_m.tolist()
        for column, member, stations, sizes, direction in self._loads():
            start, end = (round(min(max(at, 0.0), length[member]), 6) for at in stations)
            if stations[1] > stations[0]:
                # What reaches past an end keeps its size.
                total = stations[1] - stations[0]
                sizes = [s * total / (end - start) for s in sizes] if end > start else [sum(sizes) / 2 * total] * 2
            axis = int(np.argmax(np.abs(direction)))
            of_dead = columns[column].case == "dead" and not is_left_out(columns[column])
            both = pieces[_Piece(0 if of_dead else column, member, start, end, "XYZ"[axis])]
            both[:] = (old + size * direction[axis] for old, size in zip(both, sizes, strict=True))
        return dict(sorted(pieces.items()))

    def _loads(self) -> Iterator[tuple[int, int, list[float], list[float], list[float]]]:
        solved, loads = self._solved, self._solved.loads
        parts = (loads.column, loads.bar, loads.stations, loads.intensities, loads.direction)
        yield from zip(*(part.tolist() for part in parts), strict=True)
        # A wall that stands on timber is a support of what is above it, and its reactions are loads beneath.
        in_frame = set(solved.members)
        for link, lifts in zip(solved.structure.links, solved.lift_kN, strict=True):
            for member, at, share in (landing for landing in link.landings if landing.member in in_frame):
                for column in np.flatnonzero(abs(lifts) > 1e-6).tolist():
                    yield column, member, [at, at], [float(lifts[column]) * share] * 2, [0.0, 0.0, -1.0]

    def _case(self, column: Column) -> str:
        """Each part that is placed on its own is a case, and the options of a choice are an exclusive group."""
        case = column.case
        key = case if case == "dead" else (case, column.choice) if column.choice else column
        if key not in self._cases:
            group = self._group(case, None if case == "dead" or not column.choice else (column.choice.among,))
            number = sum(kind == case for _, kind in self._cases.values()) + 1
            self._cases[key] = name, _ = self._solved.rules.symbols[case] + str(number) * (case != "dead"), case
            described = "dead, with self-weight" if case == "dead" else column.name or f"{case}, in another reading"
            row: Row = {"Name": name, "Description": described.replace("_", " ").capitalize()}
            row |= {"Action type": "Permanent" if case == "dead" else "Variable", "Load group": group}
            duration = _DURATIONS[self._solved.rules.durations[case]]
            row |= {"Load type": _TYPES[case][1], "Duration": "" if case == "dead" else duration}
            self.sheets["StructuralLoadCase"].append(row)
        return self._cases[key][0]

    def _group(self, case: Case, among: Hashable) -> str:
        if (case, among) not in self._groups:
            self._groups[case, among] = name = f"LG{len(self._groups) + 1}"
            row: Row = {"Name": name, "Load group type": "Permanent" if case == "dead" else "Variable"}
            row |= {"Relation": "Exclusive" if among else "Standard", "Load type": _TYPES[case][0]}
            self.sheets["StructuralLoadGroup"].append(row)
        return self._groups[case, among]

    def _load(self, piece: _Piece, case: str, first: float, second: float) -> None:
        pointed, member = piece.start_m == piece.end_m, self._names[piece.member]
        rows = self.sheets["StructuralPointAction" if pointed else "StructuralCurveAction"]
        row: Row = {"Name": f"{'F' if pointed else 'L'}{len(rows) + 1}", "Type": "Standard", "Force action": "On beam"}
        row |= {"Direction": piece.axis, "Load case": case} | _PLACED
        if pointed:
            row |= {"Reference member": member, "Value [kN]": first, "Position x [m]": piece.start_m, "Repeat (n)": 1}
        else:
            row |= {"Member": member, "Distribution": "Uniform" if abs(first - second) < 1e-9 else "Trapez"}
            row |= {"Value 1 [kN/m]": first, "Value 2 [kN/m]": second, "Location": "Length", "Extent": "Full"}
            row |= {"Start point [m]": piece.start_m, "End point [m]": piece.end_m}
            row |= {"Eccentricity ey [mm]": 0, "Eccentricity ez [mm]": 0}
        rows.append(row)

    def _combination(self, combination: Combination, category: str) -> None:
        rows = self.sheets["StructuralLoadCombination"]
        name = f"{category[:3]}{sum(row['Category'] == category for row in rows) + 1}"
        row: Row = {"Name": name, "Description": combination.name, "Category": category, "Type": "Envelope"}
        terms = [(name, factor) for name, case in self._cases.values() if (factor := combination.factors.get(case))]
        for number, (name, factor) in enumerate(terms, 1):
            row |= {f"Load factor {number}": factor, f"Multiplier {number}": 1, f"Load case name {number}": name}
        rows.append(row)
