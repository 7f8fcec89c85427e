"""Screws that are already in the model."""

import math
import re
from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import cross, unit
from bimjoint.kinds import kind_of
from bimjoint.kinds.cracks import CrackPlane, Crossing, HostPlane
from bimjoint.model.building import Building, Element
from bimjoint.model.joint import Joint, Screw
from bimjoint.screws.shanks import Hardware, Shank
from bimjoint.screws.wood import Wood

_SCREW = re.compile(
    r"screw|schraube|skru|ruuvi|\bvis\b|tornillo|\bvit[ei]\b|schroef|ビス|ねじ|\bsts\b|assy|topix|vgz|spax", re.I
)
_SMOOTH = re.compile(r"partial|teilgewinde|delgj?[eä]ng|\blag\b|coach", re.I)
_OTHER_TYPES = {"ANCHORBOLT", "BOLT", "DOWEL", "NAIL", "NAILPLATE", "RIVET", "STAPLE"}

# In diameters. A modelled screw need not keep the distances of a designed one to count, but it must keep these.
_FURTHEST = 10.0
_LEAST_EDGE = 2.5
_LEAST_SPACING = 3.0
_LEAST_ANGLE_DEG = 44.5
_SLACK_MM = 0.5
_REACH_MM = 200.0


@dataclass(frozen=True, eq=False)
class _Candidate:
    joint: Joint
    plane: CrackPlane
    screw: Screw
    crossing: Crossing
    distance_mm: float
    """From the pocket's side or the notch's corner."""


def attach_modelled(building: Building, joints: list[Joint]) -> None:
    """Add to each joint the model's screws that reinforce it, and say in its notes why any other one does not."""
    if not building.hardware:
        return
    hardware = Hardware(building.hardware)
    nearest: dict[tuple[Shank, str], _Candidate] = {}
    for joint in joints:
        for shank, candidate in _candidates(joint, hardware):
            # Between two pockets a screw serves the nearer one only.
            key = (shank, candidate.screw.role)
            if key not in nearest or _remoteness(candidate) < _remoteness(nearest[key]):
                nearest[key] = candidate
    groups: dict[tuple[str, str], list[_Candidate]] = {}
    woods: dict[str, Wood] = {}
    for (shank, role), candidate in nearest.items():
        member = candidate.plane.member
        if member.key not in woods:
            woods[member.key] = Wood(member)
        group = groups.setdefault((candidate.joint.id, role), [])
        if fault := _fault(shank, candidate, woods[member.key], group):
            candidate.joint.notes.append(f"The fastener {candidate.screw.product} is not counted: {fault}.")
        else:
            group.append(candidate)
    for (_, role), group in groups.items():
        if group:
            joint = group[0].joint
            partners = [found for other in joint.opposite for found in groups.get((other, role), [])]
            counted = _first_row(group) if role == "notch" else _both_sides(group, partners)
            joint.screws += [candidate.screw for candidate in counted]


def _candidates(joint: Joint, hardware: Hardware) -> list[tuple[Shank, _Candidate]]:
    kind, found = kind_of(joint), []
    for role, plane in (("host", kind.host_plane(joint)), ("notch", kind.notch_plane(joint))):
        if plane is None:
            continue
        reach = max(plane.member.width_mm, plane.member.depth_mm, joint.supported.width_mm) + _REACH_MM
        for shank in hardware.near(plane.frame.origin, reach):
            screw = _as_screw(shank, plane, role)
            crossing = plane.crossing(screw)
            distance = None if crossing is None else _distance(plane, crossing)
            if crossing and distance is not None and distance <= _FURTHEST * shank.diameter_mm:
                found.append((shank, _Candidate(joint, plane, screw, crossing, distance)))
    return found


def _as_screw(shank: Shank, plane: CrackPlane, role: str) -> Screw:
    element, along = shank.element, shank.tip - shank.head
    assert element is not None
    return Screw(
        member=plane.member.key,
        role=role,
        product=element.name or element.guid,
        diameter_mm=shank.diameter_mm,
        core_diameter_mm=round(0.6 * shank.diameter_mm, 2),
        length_mm=round(float(np.linalg.norm(along)), 1),
        entry_mm=tuple(shank.head.tolist()),
        direction=tuple(unit(along).tolist()),
        modelled=True,
    )


def _distance(plane: CrackPlane, crossing: Crossing) -> float | None:
    """None where the screw crosses the plane outside the member."""
    x, y, _ = crossing.point.tolist()
    if isinstance(plane, HostPlane):
        return max(abs(y) - plane.pocket_width_mm / 2, 0.0) if 0 < x < plane.host_width_mm else None
    return y if y > 0 and abs(x) < max(plane.member.width_mm, 1.0) / 2 else None


def _remoteness(candidate: _Candidate) -> float:
    return math.hypot(candidate.distance_mm, float(candidate.crossing.point[0]))


def _fault(shank: Shank, candidate: _Candidate, wood: Wood, accepted: list[_Candidate]) -> str | None:
    assert shank.element is not None
    crossing, frame, d = candidate.crossing, candidate.plane.frame, shank.diameter_mm
    if not _is_threaded(shank.element):
        return "neither its type nor its name says that it is a fully threaded screw"
    if crossing.angle_deg < _LEAST_ANGLE_DEG:
        return f"it crosses the crack plane at only {crossing.angle_deg:.0f}°"
    if any(math.dist(crossing.point, other.crossing.point) < _LEAST_SPACING * d - _SLACK_MM for other in accepted):
        return f"it is within {_LEAST_SPACING:g} diameters of another"
    # The rays run beside the screw, since the model may have a hole for it. Pockets' walls may be nearer than edges.
    across = unit(cross(np.array([0.0, 1.0, 0.0]), crossing.upwards))
    along = cross(crossing.upwards, across)
    # Just below the plane, so that no ray starts on the seat itself.
    start = crossing.point - _SLACK_MM * crossing.upwards
    for side in (across, -across, along, -along):
        beside = start + (0.5 * d + 1.5) * side
        up, down = wood.run(frame, beside, crossing.upwards), wood.run(frame, beside, -crossing.upwards)
        if up is None or down is None or up < crossing.above_mm - d or down < crossing.below_mm - d:
            return "it passes through a cut or leaves the timber"
    for side in (across, -across):
        edge = wood.run(frame, start + (0.5 * d + 1.5) * side, side) or 0.0
        if edge + 0.5 * d + 1.5 < _LEAST_EDGE * d - _SLACK_MM:
            return f"it is within {_LEAST_EDGE:g} diameters of the edge"
    return None


def _is_threaded(element: Element) -> bool:
    kind, words = element.predefined_type.upper(), f"{element.name} {element.material}".replace("_", " ")
    if kind in _OTHER_TYPES or _SMOOTH.search(words):
        return False
    return kind == "SCREW" or bool(_SCREW.search(f"{words} {kind}"))


def _first_row(group: list[_Candidate]) -> list[_Candidate]:
    """The tension across the grain peaks at the corner, so only the row nearest to it counts."""
    first = min((candidate.distance_mm for candidate in group), default=0.0)
    return [candidate for candidate in group if candidate.distance_mm <= first + 2 * candidate.screw.diameter_mm]


def _both_sides(group: list[_Candidate], partners: list[_Candidate]) -> list[_Candidate]:
    """As many on one side of the pocket as on the other, with those behind it."""
    joint, frame = group[0].joint, group[0].plane.frame

    def side(candidate: _Candidate) -> float:
        along = frame.to_local(candidate.plane.frame.to_project(candidate.crossing.point))[1]
        return math.copysign(1.0, along) if candidate.distance_mm else 0.0

    rows = [_first_row([found for found in group + partners if side(found) == sign]) for sign in (-1.0, 1.0)]
    pairs = min(map(len, rows))
    counted = [found for found in group if not side(found) or found in rows[0][:pairs] + rows[1][:pairs]]
    if len(counted) < len(group):
        joint.notes.append(
            f"{len(group) - len(counted)} of the modelled screws are not counted: only the nearest row on each side "
            "of the pocket does, and as many on one side as on the other."
        )
    return counted
