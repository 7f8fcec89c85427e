"""The file of `--loads`: a load table, or an analysis program's member forces as a SAF workbook or a table.

Those go `saf` or `tables`, `sets`, `balance`, `matching`, `diagrams`, `joints`, `design`.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bimjoint.calc.packs import RulePack
from bimjoint.errors import InputError
from bimjoint.loads.design.combinations import combination_rules
from bimjoint.loads.programs.at_joints import JointRows
from bimjoint.loads.programs.design import ProgramLoads
from bimjoint.loads.programs.layouts import find_layout
from bimjoint.loads.programs.matching import Matcher
from bimjoint.loads.programs.results import BarResults
from bimjoint.loads.programs.saf import SafReader, is_saf
from bimjoint.loads.programs.sets import choose_sets
from bimjoint.loads.programs.tables import ForceTable, find_tables, read_tables
from bimjoint.loads.structure.layout import Layout, listed
from bimjoint.loads.table import table_forces
from bimjoint.loads.table.columns import has_own_forces, names_joints, squeeze
from bimjoint.loads.table.matching import JointFinder
from bimjoint.loads.table.sheets import Sheet, read_sheets
from bimjoint.model.building import Building, Element
from bimjoint.model.joint import Forces, Joint
from bimjoint.project.loads import LoadSettings
from bimjoint.text import one_line

__all__ = ["LoadFile"]


class LoadFile:
    def __init__(self, path: Path, joints: list[Joint], pack: RulePack, hardware: Sequence[Element] = ()) -> None:
        self._hardware = hardware
        self._name, self._joints, self._pack = path.name, joints, pack
        self._allowable = pack.design_code.allowable_stress
        self._table: Forces | None = None
        self._at_joints: JointRows | None = None
        self._results: list[BarResults] = []
        """In each code page that the file may be in."""
        try:
            self._read(read_sheets(path, lambda cells: names_joints(cells) or bool(find_layout(cells))))
        except InputError as error:
            raise InputError(one_line(str(error))) from error

    def _read(self, readings: list[list[Sheet]]) -> None:
        if is_saf(readings[0]):
            self._results = [SafReader(readings[0], self._name).read()]
        elif not (tables := _tables(readings[0])):
            self._table = table_forces(readings, JointFinder(self._joints, self._hardware), self._name, self._allowable)
        elif any(map(_names_joints, tables)):
            finder = JointFinder(self._joints, self._hardware)
            cells = [[c for _, row in sheets[0].rows for c in row if isinstance(c, str)] for sheets in readings]
            likeliest = max(range(len(readings)), key=lambda n: sum(bool(finder.members(cell)) for cell in cells[n]))
            self._at_joints = JointRows(_tables(readings[likeliest]), finder, self._name, self._allowable)
        else:
            self._results = [read_tables(tables, self._name)]
            for sheets in readings[1:]:
                with suppress(InputError):  # a wrong code page may garble a unit or a minus sign
                    self._results += [read_tables(own, self._name)] if (own := _tables(sheets)) else []
            hidden = [sheet.name for sheet in readings[0] if sheet.hidden and sheet.rows]
            self._results[0].warnings += [f"{name} was not read: it is hidden." for name in hidden]

    def forces(self, building: Building, settings: LoadSettings) -> Forces:
        if self._table is not None:
            return self._table
        rules = combination_rules(self._pack.combinations, settings)
        if self._at_joints:
            return self._at_joints.forces(rules, settings)
        layout = Layout(building.members, self._joints)
        # The model's names tell which code page a legacy file is in.
        matcher = Matcher(layout, settings.bars)
        results, matches = max(map(matcher.match, self._results), key=lambda pair: len(pair[1].bars))
        if not matches.bars:
            how, names = "lies in a timber member, or " * bool(results.nodes), listed(b.name for b in results.bars)
            fix = 'Map their numbers or names in the project file: [[loads.bars]] with name = "Joist 1" and bars = [3].'
            raise InputError(one_line(f"{results.source}: no bar {how}has the name of one member: {names}. {fix}"))
        chosen = choose_sets(results, rules, settings, self._allowable)
        forces = ProgramLoads(results, layout, matches, chosen, building.structure).find()
        forces.of_export = matcher.is_our_export(results, matches)
        return forces


def _names_joints(table: ForceTable) -> bool:
    names = set(map(squeeze, table.names))
    return {"supported", "host"} <= names or (bool({"joint", "jointid"} & names) and "bar" not in table.header.keys)


def _tables(sheets: list[Sheet]) -> list[ForceTable]:
    """None in a file that holds a load table, which may have a program's forces beside its own."""
    if any(has_own_forces(cells) for sheet in sheets if not sheet.hidden for _, cells in sheet.rows[:200]):
        return []
    return [table for sheet in sheets if not sheet.hidden for table in find_tables(sheet)]
