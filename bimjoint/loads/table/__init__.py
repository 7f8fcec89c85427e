"""Load tables: design forces from a CSV or XLSX file, a row for each joint and combination."""

from contextlib import suppress
from pathlib import Path

from bimjoint.errors import InputError
from bimjoint.loads.table.matching import JointFinder, assign
from bimjoint.loads.table.rows import read_rows
from bimjoint.loads.table.sheets import Sheet, read_sheets
from bimjoint.model.joint import Forces, Joint
from bimjoint.text import one_line

__all__ = ["read_load_table", "table_forces"]


def read_load_table(path: Path, joints: list[Joint], allowable_stress: bool = False) -> Forces:
    """The table's forces by joint id.

    A row that cannot be placed gives a warning, and keeps the joints that it may have meant from passing.
    """
    try:
        return table_forces(read_sheets(path), JointFinder(joints), path.name, allowable_stress)
    except InputError as error:
        raise InputError(one_line(str(error))) from error


def table_forces(readings: list[list[Sheet]], finder: JointFinder, name: str, allowable_stress: bool) -> Forces:
    """The same from the file's sheets, in each way that it can be decoded."""
    likeliest, *rivals = readings
    tables = [read_rows(likeliest)]
    for sheets in rivals:
        with suppress(InputError):  # a wrong code page may garble a unit or a minus sign
            tables.append(read_rows(sheets))
    # The model's names tell which code page a legacy file is in.
    rows, warnings = max(tables, key=lambda table: sum(len(finder.find(row).joints) == 1 for row in table[0]))
    forces = assign(rows, finder, name, allowable_stress)
    forces.warnings[:0] = warnings
    return forces
