"""Beams that nothing holds up, because they are drawn a little clear of what carries them."""

from collections import defaultdict

from bimjoint.detect.pairs import grazing, near_pairs
from bimjoint.detect.proposals.proposer import BorneEnds
from bimjoint.kinds.junction import near_miss
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import Encounter
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint

NEAR_MISS_MM = 60.0
_BATTEN_MM = 62.0
_ONE_PLACE_MM = 299.7


def near_misses(
    bodies: list[Body], joints: list[Joint], clearance_mm: float, borne: BorneEnds | None
) -> list[tuple[Joint, Approach | None]]:
    """The joints with which such beams stand, each with its approach if it is an uncut end."""
    members = [body.member for body in bodies]
    holds, under_posts = _holds(joints)
    frame = {m for m in members if not m.unreadable and max(m.width_mm, m.depth_mm) > _BATTEN_MM}
    loose = {member for member in frame if not member.upright and not _stands(member, holds[member])}
    joined = {frozenset((joint.host, joint.supported)) for joint in joints}
    found = []
    for pair in near_pairs(members, NEAR_MISS_MM) if loose else ():
        both = frozenset((members[pair.first], members[pair.second]))
        if both & loose and both <= frame and both not in joined and not grazing(pair, clearance_mm):
            met = Encounter(bodies[pair.first], bodies[pair.second], pair, clearance_mm, NEAR_MISS_MM)
            if (joint := near_miss(met)) and joint.supported in loose:
                found.append((joint, met.stopping if joint.meeting == "butt" else None))
    for_walls = {joint.supported.key: joint.supported for joint, _ in found}
    for key, end in borne(list(for_walls.values())) if borne and found else ():
        holds[for_walls[key]].append(0.0 if end == "start" else for_walls[key].length_mm)

    def needed(joint: Joint) -> bool:
        member, at = joint.supported, _station(joint.supported, joint)
        # A sole plate stands on the floor's boards, which the analysis assumes.
        on_boards = joint.meeting == "resting" and member in under_posts and not joint.host.upright
        held_there = any(abs(at - other) < _ONE_PLACE_MM for other in holds[member])
        return not (on_boards or held_there or _stands(member, holds[member]))

    found = [(joint, way) for joint, way in found if needed(joint)]
    for joint, _ in found:
        holds[joint.supported].append(_station(joint.supported, joint))
    return [(joint, way) for joint, way in found if _stands(joint.supported, holds[joint.supported])]


def _holds(joints: list[Joint]) -> tuple[dict[Member, list[float]], set[Member]]:
    """Where other timber holds each member up, and the members that posts stand on."""
    holds, under_posts = defaultdict[Member, list[float]](list), set()
    for joint in joints:
        for member, other in ((joint.supported, joint.host), (joint.host, joint.supported)):
            foot = min(other.end_point("start")[2], other.end_point("end")[2])
            on_post = other.upright and foot < joint.point_mm[2] - member.depth_mm
            # Two rafters that lean on each other may still need the purlin under them.
            leaning = joint.meeting == "butt" and joint.end and joint.host_end and joint.kind != "other"
            carried = member is joint.supported and joint.meeting in ("seated", "resting", "butt") and not leaning
            if carried and joint.meeting == "resting" and abs(member.axis @ other.axis) > 0.99:
                holds[member] += [float(member.frame.to_local(other.end_point(end))[0]) for end in ("start", "end")]
            elif carried or on_post or joint.meeting == "corner":
                holds[member].append(_station(member, joint))
            elif other.upright:
                under_posts.add(member)
    return holds, under_posts


def _station(member: Member, joint: Joint) -> float:
    return float(member.frame.to_local(joint.point_mm)[0])


def _stands(member: Member, stations_mm: list[float]) -> bool:
    return bool(stations_mm) and min(stations_mm) + 1 < member.length_mm / 2 < max(stations_mm) - 1
