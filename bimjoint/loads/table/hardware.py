"""Rows for the contact of a member with a key, wedge or spline, which the first release listed as a joint."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bimjoint.model.building import Element, Member
from bimjoint.model.joint import Joint, pair_id

_REACH_MM = 300.0
"""From a piece of hardware to the point of a joint that it may be part of."""


class HardwareContact(NamedTuple):
    id: str
    member: Member
    hardware: Element
    joint: Joint
    """One of the member's at the hardware, which may have to carry the contact's force."""


def contacts(joints: list[Joint], hardware: Sequence[Element]) -> Iterator[HardwareContact]:
    points = np.array([joint.point_mm for joint in joints]).reshape(-1, 3)
    for element in hardware:
        if element.ifc_class != "IfcDiscreteAccessory" or not len(corners := element.mesh.vertices):
            continue
        near = (points >= corners.min(axis=0) - _REACH_MM) & (points <= corners.max(axis=0) + _REACH_MM)
        for joint in (joints[index] for index in np.flatnonzero(near.all(axis=1))):
            for member in (joint.host, joint.supported):
                yield HardwareContact(pair_id(member.key, element.guid), member, element, joint)
