"""The hardware that the model shows at each support, and the connectors that the project declares there."""

from collections import Counter

import numpy as np

from bimjoint.detect.fittings import as_fitting, declared_for, grips
from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.space import Array
from bimjoint.model.building import Element, Member
from bimjoint.model.joint import Fitting, Forces, Joint
from bimjoint.model.support import HELD_DOWN
from bimjoint.project.connectors import ConnectorDeclaration
from bimjoint.reasons import as_reason


class SpareHardware:
    """What belongs to no joint between timbers, other than between the plies that it goes round."""

    def __init__(self, hardware: list[Element], joints: list[Joint], clearance_mm: float) -> None:
        taken = {fitting.guid for joint in joints if joint.meeting != "alongside" for fitting in joint.fittings}
        self._spare = [
            one for one in hardware if one.guid not in taken and one.substance != "timber" and len(one.mesh.vertices)
        ]
        self._index = BoxIndex.around(one.mesh.vertices for one in self._spare)
        self._names, self._clearance_mm = Counter(one.name for one in hardware), clearance_mm

    def at(self, member: Member, point_mm: Array, on: list[Element]) -> list[Fitting]:
        """What grips the member there, and reaches the elements that hold it."""
        reach, slack = max(member.width_mm, member.depth_mm), self._clearance_mm
        near = [self._spare[number] for number in self._index.touching(point_mm - reach, point_mm + reach)]
        holders = BoxIndex.around(one.mesh.vertices for one in on) if near and on else None
        found = [
            as_fitting(one, self._names)
            for one in near
            for points in [one.mesh.vertices]
            if holders is None or len(holders.touching(points.min(axis=0) - slack, points.max(axis=0) + slack))
            if grips(member, one, slack)
        ]
        return sorted(found, key=lambda fitting: (fitting.type_name, fitting.name))


def connect_supports(
    forces: Forces,
    joints: list[Joint],
    hardware: list[Element],
    tables: list[ConnectorDeclaration],
    clearance_mm: float,
) -> None:
    """Values for timber on timber say nothing of an anchor, so a table must show that it is meant for a support."""
    meant = [(one, _for_supports(one, joints)) for one in tables]
    spare = SpareHardware(hardware, joints, clearance_mm)
    for result in forces.supports:
        support = forces.on_supports[result.id]
        if not support.bed:
            support.fittings = spare.at(support.member, np.array(result.point_mm), support.on)
        selecting = [one for one, parts in meant if any(part.selects_support(support) for part in parts)]
        support.connectors = [*declared_for(support.fittings, selecting)]
    _trust_anchors(forces)


def _for_supports(table: ConnectorDeclaration, joints: list[Joint]) -> list[ConnectorDeclaration]:
    """The table with each of its hosts in turn. "Wall*" that finds a wall plate is not meant for a wall."""
    if table.hardware:
        return [table]
    hosts = table.host if isinstance(table.host, list) else [table.host]
    parts = [table.model_copy(update={"host": host}) for host in hosts]
    return [part for part in parts if not any(map(part.selects, joints))]


def _trust_anchors(forces: Forces) -> None:
    """A member's forces are in no doubt once an anchor is checked wherever it must be held down."""
    anchored: dict[str, bool] = {}
    for support in forces.on_supports.values():
        if any(load.shear_kN < 0 for load in support.reactions):
            key = support.member.key
            anchored[key] = anchored.get(key, True) and any(table.up_kN for table in support.connectors)
    if not any(anchored.values()):
        return

    def settled(doubt: str) -> bool:
        reason = as_reason(doubt)
        return reason.cause is HELD_DOWN and anchored.get(reason.subjects[0], False)

    for support in forces.on_supports.values():
        support.doubts = [doubt for doubt in support.doubts if not settled(doubt)]
    forces.doubts = {
        name: left for name, own in forces.doubts.items() if (left := [doubt for doubt in own if not settled(doubt)])
    }
    for own in forces.spans.doubts.values():
        own[:] = [doubt for doubt in own if not settled(doubt)]
