"""Understanding a load table's header."""

import re
import unicodedata
from dataclasses import dataclass, field

from bimjoint.errors import InputError
from bimjoint.text import nearest
from bimjoint.units import known_units
from bimjoint.units.table import SPELLINGS, convert
from bimjoint.units.table import UNITS as KNOWN

Cell = str | float


def _sizes_in(unit: str) -> dict[str, float]:
    """The units of one dimension, by their squeezed spellings."""
    alike = {name: symbol for name, symbol in SPELLINGS.items() if KNOWN[symbol].dimension == KNOWN[unit].dimension}
    return {name: convert(1.0, symbol, unit) for name, symbol in alike.items() if name.isalnum()}


_FORCE_UNITS, _MOMENT_UNITS = _sizes_in("kN"), _sizes_in("kNm")
FORCES = {"shear_kN": _FORCE_UNITS, "axial_kN": _FORCE_UNITS, "moment_kNm": _MOMENT_UNITS}
"""What acts on the joint."""
UNITS = FORCES | {f"host_{name}": units for name, units in FORCES.items()} | {"side_kN": _FORCE_UNITS}
"""With the side force on a connector, and the host's section forces at the joint."""
FORCE_COLUMNS = (
    "shear, axial and moment, each with the unit that its numbers are in. "
    f"The units known are {known_units('kN')}; and {known_units('kNm')}."
)
_LABELS = {
    **{name: name for name in ("joint", "supported", "host", "combination", "duration", "uplift")},
    "jointid": "joint",
    "loadcombination": "combination",
    **dict.fromkeys(("loadduration", "durationclass", "loaddurationclass", "kled", "lasteinwirkungsdauer"), "duration"),
}
# The template's columns that help people to find a joint, and remarks.
_FOR_PEOPLE = re.compile(r"kind|origin|gradeassumed|storey|supportedname|hostname|(note|comment|remark).*")
# Columns that count, name or place a row, and results. Their numbers are no loads.
_NO_LOAD = re.compile(
    r"(row|line|item|node|member|bar|beam|element|case|combination|lc|co)?(no|nr|number|id)"
    r"|row|line|item|index|node|member|bar|element|name|label|mark|tag|pos|position|ref|reference|grid|level|floor|story"
    r"|page|sheet|drawing|rev|revision|date|status|utili[sz]ation|section|grade|material|size|case|loadcase|lc|co"
    r"|(d?[xyz]|location|position|length|span|spacing|width|depth|height)(mm|cm|m|in|ft)|length|span|spacing|width|depth"
)
_CASE = re.compile(r"(load)?case(name)?|lc|lastfall|lf|casdecharge")


@dataclass
class Columns:
    positions: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    """Of the force columns, squeezed."""
    unused: dict[int, str] = field(default_factory=dict)
    for_people: set[int] = field(default_factory=set)


def squeeze(cell: Cell) -> str:
    """Letters and digits alone, so that `Shear [kN]` is `shear_kN`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(cell)).casefold())


def names_joints(cells: list[Cell]) -> bool:
    """Whether a row is a header. One known word may be chance, as in a title."""
    names = [squeeze(cell) for cell in cells]
    labels = [_LABELS[name] for name in names if name in _LABELS]
    forces = [name for name in names if _force(name)]
    return len(labels) + len(forces) >= 2 or ("joint" in labels and any(name.endswith(("kn", "knm")) for name in names))


def has_own_forces(cells: list[Cell]) -> bool:
    """Whether a row is the header of a load table, and not of a program's forces that has been given joints."""
    labels = {_LABELS.get(squeeze(cell)) for cell in cells}
    if "joint" not in labels and not {"supported", "host"} <= labels:
        return False
    names = set(map(squeeze, cells))
    of_program = any(re.match("[yz]shear", name) for name in names)
    return any(force[0] != "axial_kN" or not of_program for force in map(_force, names) if force)


def is_units_row(cells: list[Cell]) -> bool:
    """Dashes count as empty, since they stand under the columns that have no unit."""
    return all(name in _FORCE_UNITS or name in _MOMENT_UNITS for name in map(squeeze, cells) if name)


def may_be_load(written: str) -> bool:
    """Whether numbers under an unknown name might count."""
    return written != "#" and not _NO_LOAD.fullmatch(squeeze(written))


def with_unit(name: Cell, unit: Cell) -> Cell:
    """A header cell and the one under it in a row of units. A name that has another unit already is then refused."""
    force = _force(squeeze(name))
    repeats = force[1] == squeeze(unit) if force else squeeze(name).endswith(squeeze(unit))
    return name if repeats or not squeeze(unit) else f"{name} {unit}"


def _force(name: str) -> tuple[str, str] | None:
    """The force column that a squeezed name starts like, and the rest of the name."""
    for column in UNITS:
        match = re.fullmatch(squeeze(column.rpartition("_")[0]) + "(?:force)?(.*)", name)
        if match:
            return column, match[1]
    return None


def read_header(cells: list[Cell], place: str) -> Columns:
    columns = Columns()
    for position, cell in enumerate(cells):
        name = squeeze(cell)
        column, force = _LABELS.get(name), _force(name)
        if force and force[1] in UNITS[force[0]]:
            column, columns.units[force[0]] = force
        if column in columns.positions:
            raise InputError(f"{place}: there are two columns for {column}.")
        if column:
            columns.positions[column] = position
        elif _CASE.fullmatch(name) and "case" not in columns.positions:
            columns.positions["case"] = position
        elif _FOR_PEOPLE.fullmatch(name):
            columns.for_people.add(position)
        elif str(cell).strip():
            columns.unused[position] = str(cell)
    for written in columns.unused.values():
        _refuse_if_meant(written, columns, place)
    if "joint" not in columns.positions and not {"supported", "host"} <= columns.positions.keys():
        raise InputError(f"{place}: the table needs a column joint, or the two columns supported and host.")
    if not columns.units.keys() & FORCES.keys():
        raise InputError(f"{place}: the table has none of the force columns {FORCE_COLUMNS}")
    return columns


def _refuse_if_meant(written: str, columns: Columns, place: str) -> None:
    """Ignoring a column that was meant to count would check the joint for less than its load."""
    name = squeeze(written)
    missing = [column for column in (*_LABELS.values(), *FORCES) if column not in {*columns.positions, "uplift"}]
    force = _force(name)
    if force and force[0] not in columns.positions:
        raise InputError(f"{place}: the column {written!r} has no unit that is known. {_units_known(force[0])}")
    close = nearest(name, missing, cutoff=0.75)
    if close in FORCES and not name.endswith(squeeze(close.rpartition("_")[2])):
        meant = close.rpartition("_")[0]
        raise InputError(f"{place}: unknown column {written!r}. Did you mean {meant}? {_units_known(close)}")
    if close:
        raise InputError(f"{place}: unknown column {written!r}. Did you mean {close}?")
    alike = [column for column in missing if column in FORCES and name.endswith(squeeze(column.partition("_")[2]))]
    if alike:
        raise InputError(f"{place}: unknown force column {written!r}. Name it {' or '.join(alike)}, or remove it.")


def _units_known(column: str) -> str:
    """It proposes no name for the column: a new label on the same numbers would misread them."""
    return f"The units known for it are {known_units(column.rpartition('_')[2])}. Convert numbers in any other unit."
