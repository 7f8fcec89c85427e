"""Every joint of a building: those that a kind claims, then each pair of members that meet, then proposals."""

from dataclasses import dataclass, field, replace
from functools import partial

from bimjoint.detect.fittings import declared_for, find_fittings
from bimjoint.detect.near_misses import near_misses
from bimjoint.detect.pairs import grazing, near_pairs
from bimjoint.detect.proposals.proposer import BorneEnds, Proposer
from bimjoint.detect.relating import relate
from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.tolerances import NOISE_MM
from bimjoint.kinds import VARIETIES, kind_of
from bimjoint.kinds.connector import Connector, as_connector, carried
from bimjoint.kinds.junction import Junction, unreadable_junction
from bimjoint.kinds.pegs import PeggedGeometry
from bimjoint.kinds.roof.butt import ButtJoint
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import pockets_by_host
from bimjoint.measure.encounter import Encounter, Pair
from bimjoint.measure.order import in_fixed_order
from bimjoint.model.building import Building, Element, Member
from bimjoint.model.joint import Joint
from bimjoint.parallel import mapped
from bimjoint.project.settings import Project
from bimjoint.stages import copied

_INCIDENTAL = ("resting", "end_to_end")


@dataclass(eq=False)
class Detection:
    joints: list[Joint]
    """In the fixed order of their members, which GlobalIds play no part in."""
    parts: set[str]
    """Keys of the members that are parts of a joint, and have no joints of their own."""
    proposer: Proposer
    warnings: list[str]


@dataclass(eq=False)
class Meetings:
    """How the members meet, which holds for as long as the members and the tolerances do."""

    bodies: dict[Member, Body] = field(default_factory=dict)
    found: dict[tuple[Member, Member], tuple[Joint | None, Approach | None]] = field(default_factory=dict)

    def of(
        self, bodies: list[Body], pairs: list[Pair], clearance_mm: float, max_gap_mm: float
    ) -> list[tuple[Joint, Approach | None]]:
        """The joints are copies, for the caller to change."""
        members = [body.member for body in bodies]
        asked = {(members[pair.first], members[pair.second]): pair for pair in pairs}
        new = {both: pair for both, pair in asked.items() if both not in self.found}
        meet = partial(_meet, bodies, clearance_mm, max_gap_mm)
        self.found.update(zip(new, mapped(meet, list(new.values()), 100, known=[*members, *bodies]), strict=True))
        return [
            (replace(joint, **copied(vars(joint))), way) for joint, way in map(self.found.__getitem__, asked) if joint
        ]


def detect(
    building: Building, project: Project, borne: BorneEnds | None = None, known: Meetings | None = None
) -> Detection:
    clearance_mm = project.detection.clearance_mm
    max_gap_mm = max(project.proposals.max_gap_mm, clearance_mm)
    ordered = in_fixed_order(building.members + building.unread)
    building = replace(building, members=[member for member in ordered if not member.unreadable])
    claims = [kind.claim(building, project, max_gap_mm) for kind in VARIETIES.values()]
    joints = [joint for claim in claims for joint in claim.joints]
    parts = {key for claim in claims for key in claim.parts}
    claimed = {frozenset((joint.host.key, joint.supported.key)) for joint in joints}
    members = [member for member in ordered if member.key not in parts]
    known = known or Meetings()
    known.bodies |= {member: Body(member) for member in members if member not in known.bodies}
    bodies = [known.bodies[member] for member in members]
    pairs = [
        pair
        for pair in near_pairs(members, max_gap_mm)
        if not grazing(pair, clearance_mm)
        and frozenset((members[pair.first].key, members[pair.second].key)) not in claimed
    ]

    # A host's pairs stay together, so that only one process builds its solid.
    detail = [len(member.mesh.triangles) for member in members]
    pairs.sort(key=lambda pair: max(pair.first, pair.second, key=detail.__getitem__))

    met = known.of(bodies, pairs, clearance_mm, max_gap_mm)
    met += near_misses(bodies, [*joints, *(joint for joint, _ in met)], clearance_mm, borne)
    places = {member.key: place for place, member in enumerate(ordered)}
    joints += [joint for joint, _ in met]
    joints.sort(key=lambda joint: sorted((places[joint.host.key], places[joint.supported.key])))
    butts = {joint.id: way for joint, way in met if way}
    hardware = [element for element in building.hardware if not any(element.guid in claim.hardware for claim in claims)]
    by_key = {body.member.key: body for body in bodies}
    _fasten([joint for joint, _ in met], by_key, hardware)
    fittings = find_fittings(joints, butts, hardware, clearance_mm)

    def connect(joint: Joint) -> None:
        joint.fittings = fittings.get(joint.id, [])
        joint.connectors = [*declared_for(joint.fittings, [one for one in project.connectors if one.selects(joint)])]

    for joint in joints:
        connect(joint)
    # An end on a hanger gets no seat. One that is only strapped does, and its strap becomes that seat's fixing.
    hung = {joint.id for joint in joints if joint.id in butts and carried(joint)}
    joints = [as_connector(j, butts[j.id], clearance_mm) if j.id in hung else j for j in joints]
    proposer = Proposer(project.proposals, borne)
    uncut = {joint.id: butts[joint.id] for joint in joints if joint.id in butts and joint.kind == Junction.name}
    joints = _without_meetings_inside_hosts(proposer.propose(joints, uncut), max_gap_mm + NOISE_MM)
    joints = proposer.recut(joints, by_key, clearance_mm)
    for joint in joints:
        connect(joint)
    joints = [as_connector(joint, butts.get(joint.id), clearance_mm) for joint in joints]
    for key, pockets in pockets_by_host(joints).items():
        relate(by_key[key], pockets)
    warnings = [warning for claim in claims for warning in claim.warnings]
    return Detection(joints, parts, proposer, [*warnings, *proposer.unused_choices(building.members)])


def _fasten(joints: list[Joint], bodies: dict[str, Body], hardware: list[Element]) -> None:
    index = BoxIndex.around(element.mesh.vertices for element in hardware)
    for joint in joints:
        if isinstance(joint.geometry, PeggedGeometry):
            reach = max(joint.geometry.pocket or (joint.host.depth_mm, joint.supported.depth_mm))
            near = [hardware[number] for number in index.touching(joint.point_mm - reach, joint.point_mm + reach)]
            kind_of(joint).fasten(joint, bodies[joint.host.key], bodies[joint.supported.key], near)


def _meet(
    bodies: list[Body], clearance_mm: float, max_gap_mm: float, pair: Pair
) -> tuple[Joint | None, Approach | None]:
    """The joint of two members and, if it is an uncut end, how that end comes up to its host."""
    met = Encounter(bodies[pair.first], bodies[pair.second], pair, clearance_mm, max_gap_mm)
    unreadable = [body.member.unreadable for body in (met.first, met.second)]
    if any(unreadable):
        return (None if all(unreadable) else unreadable_junction(met)), None
    joint = next((joint for kind in VARIETIES.values() if (joint := kind.recognise(met))), None)
    uncut = joint and joint.kind == Junction.name and joint.meeting == "butt"
    return joint, met.stopping if uncut else None


def _without_meetings_inside_hosts(joints: list[Joint], margin_mm: float) -> list[Joint]:
    """Two ends that run into one host also meet each other in there. That is the host's node, not a joint."""
    hosts: dict[str, dict[str, Joint]] = {}
    for joint in joints:
        if joint.meeting in ("seated", "butt") and joint.end:
            hosts.setdefault(joint.supported.key, {})[joint.host.key] = joint

    def within(host: Member, joint: Joint) -> bool:
        point, (low, high) = host.frame.to_local(joint.point_mm), host.blank
        return bool((point > low - margin_mm).all() and (point < high + margin_mm).all())

    def inside_a_host(joint: Joint) -> bool:
        one, other = hosts.get(joint.host.key, {}), hosts.get(joint.supported.key, {})
        for key in one.keys() & other.keys():
            if joint.meeting == "resting" and {one[key].meeting, other[key].meeting} != {"seated"}:
                continue  # a tenon that lies on another is carried by its own mortise, but an uncut end is not
            if within(one[key].host, joint):
                return True
        return False

    loose = {
        joint
        for joint in joints
        if joint.kind in (Junction.name, Connector.name, ButtJoint.name) or joint.meeting in _INCIDENTAL
    }
    return [joint for joint in joints if not (joint in loose and inside_a_host(joint))]
