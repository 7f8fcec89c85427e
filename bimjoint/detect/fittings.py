"""The hardware that the model shows at each joint, and the connectors that the project declares there."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.solids import box_solid
from bimjoint.geometry.space import Array
from bimjoint.measure.approach import Approach
from bimjoint.model.building import Element, Member
from bimjoint.model.joint import Fitting, Joint
from bimjoint.project.connectors import ConnectorDeclaration

_AROUND_MM = 10.0
_GRIP_MM = 15.0  # hardware that reaches less far along a member belongs to something else at the node
_LEVEL_RISE = math.sin(math.radians(20))
_ANCHOR = re.compile(
    r"anchor.?bolt|anker(bolzen|stange|schraube)|アンカーボルト", re.IGNORECASE
)  # these join timber to concrete
_NUMBERED = re.compile(r"(?<=\S)\s*([:#]\s*\d[\w-]*|\(\d+\))$")
_MARKED = re.compile(r"(?<=\S) (?!M\d)[A-Z]{1,2}\d+(\.\d+)+$")  # a place and a count, as in "Screw B1.7"
_COUNTED = re.compile(r"(?<=[^\d\W_])[\s._-]*\d+$")


def find_fittings(
    joints: list[Joint], ways: dict[str, Approach], hardware: list[Element], clearance_mm: float
) -> dict[str, list[Fitting]]:
    """By joint id, the hardware that joins its two members. `ways` are the uncut ends."""
    hardware = [
        element
        for element in hardware
        if len(element.mesh.vertices)
        and not _ANCHOR.search(f"{element.name} {element.type_name} {element.predefined_type}")
    ]
    stated = {joint.id: name for joint in joints if (name := joint.supported.connectors.get(joint.host.key))}
    names = Counter(element.name for element in hardware)
    types = {element.name: element.type_name for element in hardware}
    found = defaultdict(list)
    for joint, element in _joining(joints, ways, hardware, clearance_mm):
        points = element.mesh.vertices
        low, high = joint.host.blank
        local = joint.host.frame.to_local(points)
        heights = points[((local > low - _AROUND_MM) & (local < high + _AROUND_MM)).all(axis=1), 2]
        span = (float(heights.min()), float(heights.max())) if len(heights) and not _is_token(points) else None
        found[joint.id].append(replace(as_fitting(element, names), heights_mm=span))
    for key, name in stated.items():
        if name not in [fitting.name for fitting in found[key]]:
            found[key].append(Fitting(name, types.get(name) or _stem(name, names)))
    return {key: sorted(own, key=lambda fitting: (fitting.type_name, fitting.name)) for key, own in found.items()}


def as_fitting(element: Element, names: Counter[str]) -> Fitting:
    """`names` counts those of all the hardware."""
    name = element.name or element.ifc_class
    return Fitting(name, element.type_name or _stem(name, names), None, element.substance == "timber", element.guid)


def declared_for(fittings: list[Fitting], tables: list[ConnectorDeclaration]) -> list[ConnectorDeclaration]:
    """Of the tables that select a place, the last for each piece of hardware; else the last that names no hardware.

    One that names the joint by its id, and no hardware, replaces all before it.
    """
    first = max((at for at, table in enumerate(tables) if table.joints and not table.hardware), default=0)
    selecting = tables[first:][::-1]
    described = [next((table for table in selecting if table.describes(one)), None) for one in fittings]
    found = [table for table in selecting if any(table is other for other in described)]
    return found or [table for table in selecting if table.hardware is None][:1]


def type_names(hardware: list[Element]) -> list[str]:
    """What each piece would be ordered as."""
    names = Counter(element.name for element in hardware)
    unmarked = [_MARKED.sub("", one.name) if names[one.name] == 1 else one.name for one in hardware]
    return [
        element.type_name or (name if name != element.name else _stem(name or element.ifc_class, names))
        for element, name in zip(hardware, unmarked, strict=True)
    ]


def _stem(name: str, names: Counter[str]) -> str:
    """The name without what an exporter appends to tell its pieces apart."""
    stem = _NUMBERED.sub("", name)
    return _COUNTED.sub("", name) if stem == name and names[name] <= 1 else stem


def _joining(
    joints: list[Joint], ways: dict[str, Approach], hardware: list[Element], clearance_mm: float
) -> Iterator[tuple[Joint, Element]]:
    """Hardware belongs to each level end that it holds; failing that, to the nearest joint whose members it grips."""
    if not joints or not hardware:
        return
    lows, highs = np.array([_surroundings(joint) for joint in joints]).transpose(1, 0, 2)
    near = defaultdict(list)
    for row, column in zip(*BoxIndex.around(one.mesh.vertices for one in hardware).pairs(lows, highs), strict=True):
        near[hardware[column]].append(joints[row])
    for element, candidates in near.items():
        ends = [j for j in candidates if j.id in ways and _holds_end(ways[j.id], element, clearance_mm)]
        if level := [joint for joint in ends if abs(joint.supported.axis[2]) < _LEVEL_RISE]:
            yield from ((joint, element) for joint in level)
            continue
        others = [joint for joint in candidates if joint.id not in ways]
        members = {member for joint in others for member in (joint.host, joint.supported)}
        gripped = {member for member in members if grips(member, element, clearance_mm)}
        middle = np.unique(element.mesh.vertices, axis=0).mean(axis=0)
        distances = {
            joint: math.dist(middle, joint.point_mm) - max(joint.geometry.contact_lengths_mm or (0.0,)) / 2
            for joint in ends + [joint for joint in others if {joint.host, joint.supported} <= gripped]
        }
        yield from ((j, element) for j, far in distances.items() if far < min(distances.values()) + _AROUND_MM)


def _is_token(points: Array) -> bool:
    """A plain block, which only marks that there is hardware, and says nothing of where its fasteners are."""
    corners = np.unique(points.round(1), axis=0)
    return len(corners) == 8 and np.sort(np.linalg.norm(corners - corners[0], axis=1))[1] > _GRIP_MM


def _surroundings(joint: Joint) -> tuple[Array, Array]:
    members = joint.host, joint.supported
    reach = max(member.width_mm + member.depth_mm for member in members)
    if joint.meeting == "alongside":
        reach += min(member.length_mm for member in members) / 2
    return joint.point_mm - reach, joint.point_mm + reach


def _hull(points: Array) -> Manifold:
    """A hanger's mesh is often open, and may have no thickness."""
    return Manifold.hull_points(np.concatenate([points, points + 0.1]))


def _holds_end(way: Approach, element: Element, clearance_mm: float) -> bool:
    points = way.face.to_local(element.mesh.vertices)
    if points[:, 0].min() > -_GRIP_MM or points[:, 0].max() < -clearance_mm:
        return False
    hull = _hull(points)
    _, y, z = np.abs(way.point(0.0, way.width_mm / 2, way.depth_mm / 2)) + _AROUND_MM
    on_end, on_host = (-3 * _GRIP_MM, -_GRIP_MM), (-clearance_mm, 2 * _GRIP_MM)
    return all((hull ^ box_solid((back, -y, -z), (front, y, z))).volume() > 0 for back, front in (on_end, on_host))


def grips(member: Member, element: Element, clearance_mm: float) -> bool:
    """It lies in the member, or against it over more than an edge."""
    points, (low, high) = member.frame.to_local(element.mesh.vertices), member.blank
    shared = np.minimum(points.max(axis=0), high) - np.maximum(points.min(axis=0), low)
    if shared.min() < -clearance_mm or shared.max() < _GRIP_MM:
        return False
    if shared.min() < 1.0 and np.median(shared) < _GRIP_MM:
        return False
    return (_hull(points) ^ box_solid(low - clearance_mm, high + clearance_mm)).volume() > 0
