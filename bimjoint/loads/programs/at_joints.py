"""An analysis program's forces, in a table whose rows have been given their joints by hand."""

from collections import defaultdict
from dataclasses import replace

from bimjoint.loads.programs.causes import ENVELOPE, NOT_DESIGN, UNBALANCED
from bimjoint.loads.programs.layouts import name_and_unit
from bimjoint.loads.programs.tables import ForceTable, load_set
from bimjoint.loads.structure.layout import LEVEL
from bimjoint.loads.table.columns import Cell
from bimjoint.loads.table.matching import JointFinder, assign
from bimjoint.loads.table.rows import Row, read_rows
from bimjoint.loads.table.sheets import Sheet
from bimjoint.model.building import Member
from bimjoint.model.joint import Forces, Joint
from bimjoint.reasons import Reason

_NAMES = {0: "axial", 1: "side", 2: "shear", 4: "moment"}


def as_load_table(tables: list[ForceTable], finder: JointFinder, name: str, allowable_stress: bool) -> Forces:
    """The shear of a level member is downward where it is positive at one end, and negative at the other."""
    rows, warnings = [], []
    for table in tables:
        table.header.refuse_gaps(table.place)
        own, remarks = read_rows([_renamed(table)])
        tension = table.header.layout.tension
        rows += [replace(row, forces=_times(row.forces, "axial_kN", tension)) for row in own]
        warnings += remarks
    ends: dict[Member, dict[Joint, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row.forces and len(found := finder.find(row).joints) == 1:
            ends[found[0].supported][found[0]].append(row)
    far, doubts = set[int](), dict[str, list[Reason]]()
    for member, joints in ends.items():
        signs = {joint: max((row.forces.get("shear_kN", 0.0) for row in own), key=abs) for joint, own in joints.items()}
        opposed = len(signs) == 2 and min(signs.values()) < 0 < max(signs.values())
        for joint, own in joints.items():
            far.update(id(row) for row in own if opposed and signs[joint] < 0)
            plain = joint.end is not None and joint.meeting != "corner" and abs(member.axis[2]) <= LEVEL
            doubts[joint.id] = _of_labels(own, tables[0], allowable_stress)
            if not plain or not (opposed or len(signs) == 1) or _is_pushed(own):
                said = f"{own[0].place} has forces in the member's axes, and their signs at the joint are not proved."
                doubts[joint.id].append(UNBALANCED(f"{said} Leave out supported and host, and give the whole member."))
    signed = [replace(row, forces=_times(row.forces, "shear_kN", -1)) if id(row) in far else row for row in rows]
    forces = assign(signed, finder, name, allowable_stress)
    forces.warnings[:0] = warnings
    for joint_id, own_doubts in doubts.items():
        if own_doubts:
            forces.doubts.setdefault(joint_id, []).extend(own_doubts)
    return forces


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


def _of_labels(rows: list[Row], table: ForceTable, allowable_stress: bool) -> list[Reason]:
    sets = [load_set(row.combination, table.header.layout, "combination" in table.header.keys) for row in rows]
    if any(one.envelope for one in sets):
        return [ENVELOPE()]
    return [] if any(one.kind == "design" or (one.allowable and allowable_stress) for one in sets) else [NOT_DESIGN()]
