"""Every joint of a building: corners first, then each pair of members that meet, then proposals."""

from dataclasses import dataclass

from bimjoint.measure.approach import Approach, approaches
from bimjoint.detect.bearings import bearing_joint, is_strut
from bimjoint.measure.body import Body
from bimjoint.measure.contact import overlap_mm, resting_patch
from bimjoint.kinds.corner.finding import find_corners
from bimjoint.detect.junctions import Encounter, encounter, junction, junction_of_strut, unreadable_junction
from bimjoint.detect.pairs import Pair, near_pairs
from bimjoint.detect.proposals.proposer import Proposer
from bimjoint.detect.recesses import relate, seats_by_host
from bimjoint.detect.seats import modelled_seat
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint
from bimjoint.parallel import mapped
from bimjoint.project.settings import Project


@dataclass(eq=False)
class Detection:
    joints: list[Joint]
    parts: set[str]
    """Keys of the members that are parts of a corner, and have no joints of their own."""
    proposer: Proposer
    warnings: list[str]


def detect(building: Building, project: Project) -> Detection:
    clearance_mm = project.detection.clearance_mm
    max_gap_mm = max(project.proposals.max_gap_mm, clearance_mm)
    corners = find_corners(building, project.corners, max_gap_mm)
    claimed = {frozenset((joint.host.key, joint.supported.key)) for joint in corners.joints}
    # In a fixed order, so that ties fall the same way however the file lists its elements.
    members = sorted((m for m in building.members + building.unread if m.key not in corners.parts), key=lambda m: m.key)
    bodies = [Body(member) for member in members]
    pairs = [
        pair
        for pair in near_pairs(members, max_gap_mm)
        if not _grazing(pair, clearance_mm)
        and frozenset((members[pair.first].key, members[pair.second].key)) not in claimed
    ]

    # A host's pairs stay together, so that only one process builds its solid.
    detail = [len(member.mesh.triangles) for member in members]
    pairs.sort(key=lambda pair: max(pair.first, pair.second, key=detail.__getitem__))

    def meet(pair: Pair) -> tuple[Joint | None, Approach | None]:
        return _meet(bodies[pair.first], bodies[pair.second], pair, clearance_mm, max_gap_mm)

    met = [(joint, way) for joint, way in mapped(meet, pairs, 100, known=[*members, *bodies]) if joint]
    joints = [*corners.joints, *(joint for joint, _ in met)]
    butts = {joint.id: way for joint, way in met if way and joint.meeting == "butt" and joint.kind == "other"}
    hardware = [element for element in building.hardware if element.guid not in corners.hardware]
    proposer = Proposer(project.proposals, hardware, clearance_mm)
    joints = _without_meetings_inside_hosts(proposer.propose(joints, butts), max_gap_mm)
    joints.sort(key=lambda joint: joint.id)
    by_key = {body.member.key: body for body in bodies}
    for key, seats in seats_by_host(joints).items():
        relate(by_key[key], seats)
    return Detection(joints, corners.parts, proposer, [*corners.warnings, *proposer.unused_choices(building.members)])


def _grazing(pair: Pair, clearance_mm: float) -> bool:
    """The blanks only meet edge to edge, as neighbours on a diagonal do."""
    thin = [overlap <= clearance_mm for overlap in pair.overlaps_mm]
    return sum(thin[:3]) >= 2 or sum(thin[3:]) >= 2


def _meet(
    first: Body, second: Body, pair: Pair, clearance_mm: float, max_gap_mm: float
) -> tuple[Joint | None, Approach | None]:
    if first.member.unreadable or second.member.unreadable:
        both = first.member.unreadable and second.member.unreadable
        return (None if both else unreadable_junction(encounter(first, second))), None
    ways = approaches(first, second, max_gap_mm)
    for way in ways:
        if seat := modelled_seat(way, clearance_mm):
            return seat, None
    met = encounter(first, second)
    if pair.gap_mm <= clearance_mm + 1e-3 and not _spliced(met, pair, clearance_mm):
        patch = resting_patch(first, second, met.point, clearance_mm)
        if patch and (strut := next((way for way in ways if is_strut(way, patch)), None)):
            return junction_of_strut(met, strut), None
        if patch and (bearing := bearing_joint(patch, clearance_mm)):
            return bearing, None
        if patch:
            return junction(met, None, 0.0, 0.0), None
    stopping = next((way for way in ways if way.tip_mm <= way.host_width_mm + max_gap_mm), None)
    gap_mm, overlap = _separation(first, second, pair, max_gap_mm)
    end_on = stopping or (met.parallel and met.shared_length_mm <= clearance_mm)
    if gap_mm > (max_gap_mm if end_on else clearance_mm) + 1e-3:
        return None, None
    return junction(met, stopping, gap_mm, overlap), stopping


def _spliced(met: Encounter, pair: Pair, clearance_mm: float) -> bool:
    """In line with each other, so that any flat faces between them are a scarf's or a splice's."""
    return met.parallel and min(pair.overlaps_mm[1:3]) > clearance_mm and met.at_both_ends


def _separation(first: Body, second: Body, pair: Pair, max_gap_mm: float) -> tuple[float, float]:
    """The gap between two members and the depth of their overlap."""
    if first.plain and second.plain:
        return max(0.0, pair.gap_mm), max(0.0, -pair.gap_mm)
    other = second.solid_in(first.member.frame)
    if pair.gap_mm < -0.1 and (overlap := overlap_mm(first.solid ^ other)) > 0.1:
        return 0.0, overlap
    return first.solid.min_gap(other, max_gap_mm + 1.0), 0.0


def _without_meetings_inside_hosts(joints: list[Joint], margin_mm: float) -> list[Joint]:
    """Two ends that run into one host also meet each other in there. That is the host's node, not a joint."""
    hosts: dict[str, dict[str, Joint]] = {}
    for joint in joints:
        if joint.meeting in ("seated", "butt") and joint.end:
            hosts.setdefault(joint.supported.key, {})[joint.host.key] = joint

    def inside_a_host(joint: Joint) -> bool:
        one, other = hosts.get(joint.host.key, {}), hosts.get(joint.supported.key, {})
        for key in one.keys() & other.keys():
            host = one[key].host
            point, (low, high) = host.frame.to_local(joint.point_mm), host.blank
            if (point > low - margin_mm).all() and (point < high + margin_mm).all():
                return True
        return False

    return [joint for joint in joints if not (joint.kind == "other" and inside_a_host(joint))]
