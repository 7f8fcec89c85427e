"""An analysis program's forces, in a table whose rows have been given their joints by hand."""

from collections import defaultdict
from dataclasses import replace

from bimjoint.errors import InputError
from bimjoint.loads.design.combinations import CombinationRules
from bimjoint.loads.given.members import ProgramForces
from bimjoint.loads.programs.causes import ENVELOPE, NOT_DESIGN, UNBALANCED
from bimjoint.loads.programs.layouts import name_and_unit
from bimjoint.loads.programs.results import LoadSet
from bimjoint.loads.programs.sets import as_declared, has_design, left_open
from bimjoint.loads.programs.tables import ForceTable, load_set
from bimjoint.loads.structure.layout import LEVEL
from bimjoint.loads.table.columns import Cell
from bimjoint.loads.table.matching import JointFinder, assign
from bimjoint.loads.table.rows import Row, read_rows
from bimjoint.loads.table.sheets import Sheet
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.project.loads import LoadSettings
from bimjoint.reasons import Reason
from bimjoint.text import one_line

_NAMES = {0: "axial", 1: "side", 2: "shear", 4: "moment"}
_NOT_PROVED = (
    "has forces in the member's axes, and their signs at the joint are not proved. Leave out supported and host, and "
    "give the whole member."
)


class JointRows:
    def __init__(self, tables: list[ForceTable], finder: JointFinder, name: str, allowable_stress: bool) -> None:
        self._header, self._finder, self._name, self._allowable = tables[0].header, finder, name, allowable_stress
        self._rows: list[Row] = []
        self._warnings: list[str] = []
        for table in tables:
            table.header.refuse_gaps(table.place)
            own, remarks = read_rows([_renamed(table)])
            tension = table.header.layout.tension
            self._rows += [replace(row, forces=_times(row.forces, "axial_kN", tension)) for row in own]
            self._warnings += remarks

    def forces(self, rules: CombinationRules, settings: LoadSettings) -> ProgramForces:
        """The shear of a level member is downward where it is positive at one end, and negative at the other."""
        labels = dict.fromkeys(row.combination for row in self._rows)
        written = [load_set(label, self._header.layout, "combination" in self._header.keys) for label in labels]
        sets = {one.name: one for one in as_declared(written, rules, settings, self._allowable)}
        rows = [
            replace(row, duration=sets[row.combination].duration or row.duration)
            if row.duration == row.label.duration  # else it has its own
            else row
            for row in self._rows
        ]
        ends: dict[Member, dict[Joint, list[Row]]] = defaultdict(lambda: defaultdict(list))
        for row in rows:
            if row.forces and len(found := self._finder.find(row).joints) == 1:
                ends[found[0].supported][found[0]].append(row)
        far, doubts = set[int](), dict[str, list[Reason]]()
        for member, joints in ends.items():
            signs = {j: max((row.forces.get("shear_kN", 0.0) for row in own), key=abs) for j, own in joints.items()}
            opposed = len(signs) == 2 and min(signs.values()) < 0 < max(signs.values())
            for joint, own in joints.items():
                far.update(id(row) for row in own if opposed and signs[joint] < 0)
                plain = joint.end is not None and joint.meeting != "corner" and abs(member.axis[2]) <= LEVEL
                doubts[joint.id] = _of_labels([sets[row.combination] for row in own])
                if not plain or not (opposed or len(signs) == 1) or _is_pushed(own):
                    doubts[joint.id].append(UNBALANCED(f"{own[0].place} {_NOT_PROVED}"))
        signed = [replace(row, forces=_times(row.forces, "shear_kN", -1)) if id(row) in far else row for row in rows]
        try:
            forces = assign(signed, self._finder, self._name, self._allowable)
        except InputError as error:
            raise InputError(one_line(str(error))) from error
        for joint_id, own_doubts in doubts.items():
            if own_doubts:
                forces.doubts.setdefault(joint_id, []).extend(own_doubts)
        used = list({replace(sets[row.combination], duration=row.duration) for row in rows})
        warnings = [*self._warnings, *forces.warnings]
        return ProgramForces(forces.loads, forces.doubts, warnings, unstated=left_open(used, rules, settings))


def _renamed(table: ForceTable) -> Sheet:
    header: list[Cell] = list(table.names)
    for number, at in table.header.forces.items():
        header[at] = f"{_NAMES.get(number, name_and_unit(header[at])[0])} [{table.header.units[at]}]"
    return replace(table.sheet, rows=[(table.number, header), *table.body])


def _times(forces: dict[str, float], name: str, sign: int) -> dict[str, float]:
    return {key: value * sign if key == name else value for key, value in forces.items()}


def _is_pushed(rows: list[Row]) -> bool:
    """Nothing here proves the sign of an axial force, and compression would be the kinder reading."""
    return any(row.forces.get("axial_kN", 0.0) < -max(0.1, 0.05 * abs(row.forces.get("shear_kN", 0.0))) for row in rows)


def _of_labels(sets: list[LoadSet]) -> list[Reason]:
    if any(one.envelope for one in sets):
        return [ENVELOPE()]
    return [] if has_design(sets, {one.name for one in sets}) else [NOT_DESIGN()]
