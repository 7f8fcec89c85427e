"""How analysis programs lay out their tables of member forces. Names are patterns for a header's letters and digits."""

import re
import unicodedata
from dataclasses import dataclass, field
from itertools import zip_longest

from bimjoint.errors import InputError
from bimjoint.loads.table.columns import Cell, squeeze
from bimjoint.units import known_units
from bimjoint.units.table import UNITS, convert, symbol_of


@dataclass(frozen=True)
class TableLayout:
    program: str
    forces: tuple[str, str, str, str, str, str]
    """The axial force, the level and the upright shear, torsion, and the moments of upright and of level shear."""
    combination: str
    """Matches the label of a combination."""
    case: str
    """Matches the label of a load case."""
    tension: int = 1
    """The sign that it has."""


LAYOUTS = (
    TableLayout(
        "RFEM or SCIA",
        ("n|nx", "vy", "vz", "mt|mx", "my", "mz"),
        combination=r"^(co|lk|kz|nc)\s?\d|/\s?\d+$",
        case=r"^(lc|lf|zs|bg)\s?\d+\b(?!\s*[+*])",
    ),
    TableLayout("Robot", ("fx", "fy", "fz", "mx", "my", "mz"), combination=r"\([ck]\)", case=r"^\d+$", tension=-1),
    TableLayout(
        "RISA",
        ("axial", "zshear", "yshear", "torque", "zzmoment|zmoment", "yymoment|ymoment"),
        combination=r"^\d",
        case=r"^blc",
        tension=-1,
    ),
)
_NUMBER = "(no|nr|number|label|name|id)?"
KEYS = {
    "bar_node_case": "(bar|member|barre|stab)(node|noeud|knoten)(case|cas|fall)",
    "bar": f"(member|bar|beam|element|stab){_NUMBER}|name",
    "node": f"(node|knoten){_NUMBER}",
    "station": "(location|position|stelle|loc)x?|d?x|sectionat",
    "share": "sec|memberend|end",
    "combination": "(load)?comb(o|ination)?(name)?",
    "label": "(load)?case(name)?|lc|loading|lastfall",
    "alias": "(member)?comment|kommentar|(ifc)?(globalid|guid)",
}
"""The columns that say which forces a row has, in any layout."""
FORCE_UNITS = ("kN",) * 3 + ("kNm",) * 3
_NEEDED = {0: "axial force", 2: "upright shear", 4: "bending moment"}
_BRACKETS = re.compile(r"(.*?)\s*[\[(]([^\])]*)[\])]\s*")


@dataclass
class Header:
    layout: TableLayout
    forces: dict[int, int]
    """The position of each of the layout's forces that the table has."""
    keys: dict[str, int] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    """As written, by position."""
    width: int = 0

    def factor(self, position: int, unit: str, place: str) -> float:
        """From the column's unit to that one."""
        return unit_factor(self.units.get(position, ""), unit, f"{place}: column {position + 1}")

    def refuse_gaps(self, place: str) -> None:
        if missing := [name for number, name in _NEEDED.items() if number not in self.forces]:
            raise InputError(f"{place}: these are member forces from {self.layout.program}, without the {missing[0]}.")


def unit_factor(written: str, unit: str, what: str) -> float:
    # Robot writes kG and T for the weight of a kilogram and of a tonne.
    symbol = symbol_of(re.sub(r"^(kG|T)(?=[*·. ]?(c?m)?$)", lambda found: f"{found[0]}f", written.strip()))
    if symbol is None or UNITS[symbol].dimension != UNITS[unit].dimension:
        raise InputError(
            f"{what} has no unit that is known. Give one of {known_units(unit)} in brackets in its header."
        )
    return convert(1.0, symbol, unit)


def name_and_unit(cell: Cell) -> tuple[str, str]:
    """Of a header cell such as `Vz [kN]`, `FZ (kN)` or `Vz_kN`."""
    text = unicodedata.normalize("NFKC", str(cell))
    if found := _BRACKETS.fullmatch(text):
        return squeeze(found[1]), found[2]
    name, _, last = text.replace("_", " ").rpartition(" ")
    return (squeeze(name), last) if name and symbol_of(last) else (squeeze(text), "")


def find_layout(cells: list[Cell]) -> Header | None:
    """The layout that a row names three or more forces of."""
    if sum(isinstance(cell, str) and cell[:1].isalpha() for cell in cells) < 3:
        return None
    names = [name_and_unit(cell)[0] for cell in cells]
    found = [
        Header(
            layout, {n: at for n, f in enumerate(layout.forces) for at, one in enumerate(names) if re.fullmatch(f, one)}
        )
        for layout in LAYOUTS
    ]
    best = max(found, key=lambda header: len(header.forces))
    return best if len(best.forces) >= 3 else None


def read_header(header: Header, above: list[Cell], cells: list[Cell], below: list[Cell]) -> Header:
    """A column's name may begin in the row above. Its unit may stand under it, or over the first of a group."""
    group, header.width = "", len(cells)
    for position, (over, cell, under) in enumerate(zip_longest(above, cells, below, fillvalue="")):
        (start, over_unit), (name, unit) = name_and_unit(over), name_and_unit(cell)
        group = over_unit if over != "" else group
        header.units[position] = unit or str(under).strip("[]() ") or group
        for key, pattern in KEYS.items():
            if any(re.fullmatch(pattern, one) for one in (name, start + name)):
                header.keys.setdefault(key, position)
                break
    return header


def is_units(cells: list[Cell]) -> bool:
    return all(isinstance(cell, str) and (not squeeze(cell) or symbol_of(cell.strip("[]() "))) for cell in cells)
