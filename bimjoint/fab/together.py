"""The finished members against one another: clashes, and members that cannot be put in."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from bimjoint.fab.part import Flag
from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.solids import box_solid, moved, to_mesh
from bimjoint.geometry.space import Array, Frame
from bimjoint.kinds.seats.geometry import is_seated, seat_of
from bimjoint.model.building import End, Member
from bimjoint.model.joint import Joint

_CLASH_MM = 0.3  # timber gives this much, and exporters round by less
_NEAR_MM = 6.0
_SHIFT_MM = 2.0


@dataclass(frozen=True, eq=False)
class FinishedMember:
    """A member with all its cuts but the drillings that the shop adds."""

    member: Member
    solid: Manifold
    """In the member's frame."""

    def seen_from(self, frame: Frame) -> Manifold:
        return moved(self.solid, self.member.frame, frame)


def clashes(members: list[FinishedMember]) -> Iterator[tuple[str, Flag]]:
    """By member key, a flag on both of any two that share wood."""
    index = BoxIndex.around(one.member.frame.to_project(one.member.mesh.vertices) for one in members)
    for first, second in zip(*index.pairs(index.low + _CLASH_MM, index.high - _CLASH_MM), strict=True):
        one, other = members[first], members[second]
        if first < second and (shared := _shared(one.solid, other.seen_from(one.member.frame))) is not None:
            size = " × ".join(f"{side:.0f}" for side in sorted(np.ptp(to_mesh(shared).vertices, axis=0).clip(1)))
            for own, met in ((one.member, other.member), (other.member, one.member)):
                yield own.key, Flag("geometry", f'As made, "{own.label}" runs into "{met.label}" over {size} mm.')


def trapped(members: dict[str, FinishedMember], joints: list[Joint]) -> Iterator[tuple[str, Flag]]:
    """The members that lie in a closed pocket at both ends.

    One open pocket is enough to tilt a member in. So is a post, which leans aside as the frame is raised.
    """
    ends = defaultdict(list)
    for joint in joints:
        if is_seated(joint) and not joint.host.upright and {joint.host.key, joint.supported.key} <= members.keys():
            ends[joint.supported.key].append(joint)
    for key, own in ends.items():
        closed = {joint.end: joint for joint in own if _is_closed(joint, members)}
        if len(closed) == 2 and not any(_slides_free(joint, closed, members) for joint in closed.values()):
            one, other = closed.values()
            spread = min(seat_of(joint).bearing_length_mm for joint in (one, other))
            message = (
                f'"{one.supported.label}" cannot be dropped in: it is in a closed pocket at both ends. Put it in as '
                f'"{one.host.label}" and "{other.host.label}" go up, or move them {spread:.0f} mm apart.'
            )
            if any(j.origin == "proposed" and j.kind == "housing" for j in (one, other)):
                message += " drop_in = true in [proposals.housing] opens such pockets to the top."
            yield key, Flag("closed_at_both_ends", message)


def locked(members: dict[str, FinishedMember], joints: list[Joint]) -> Iterator[tuple[str, Flag]]:
    """On both members, an end that no order of raising gets into its pocket, as a dovetail with wood all round it."""
    for joint in joints:
        keys = joint.host.key, joint.supported.key
        if is_seated(joint) and joint.origin == "modelled" and {*keys} <= members.keys() and _is_locked(joint, members):
            message = (
                f'"{joint.supported.label}" cannot be put into "{joint.host.label}": its end is larger than the mouth '
                "of a closed pocket. Open the pocket to one side, or cut a way in above it."
            )
            yield from ((key, Flag("cannot_be_put_in", message, joint.id)) for key in keys)


def _is_locked(joint: Joint, members: dict[str, FinishedMember]) -> bool:
    """It can neither be drawn out, nor be shifted along the face until it is free or can be drawn out."""
    assert joint.frame is not None
    end, host = (members[member.key].seen_from(joint.frame) for member in (joint.supported, joint.host))
    depth, width, height = seat_of(joint).pocket
    along = joint.frame.axes @ joint.supported.axis
    outs = -depth * along / along[0], np.array([-depth, 0.0, 0.0])

    def is_free(place: Array) -> bool:
        return _shared(host, end.translate(place.tolist())) is None

    def draws_out(shifts: list[Array]) -> bool:
        """It may shift on its way, as a half dovetail rides up its slope."""
        return any(all(any(is_free(s * out + shift) for shift in shifts) for s in (0.3, 0.6, 0.9)) for out in outs)

    shifts = [np.zeros(3)]
    if draws_out(shifts) or not is_free(shifts[0]):  # the second is a clash, and has its own flag
        return False
    for way in np.array([(0, 0, 1), (0, 1, 0), (0, -1, 0), (0, 0, -1)]):
        for shift in np.arange(_SHIFT_MM, 2 * max(width, height), _SHIFT_MM):
            shifts.append(shift * way)
            if not is_free(shift * way):
                break
        else:
            return False
    # A housed shoulder holds it down only until it has left its housing.
    wedge = np.arange(0.0, height - seat_of(joint).neck_mm[1] + _SHIFT_MM, _SHIFT_MM)
    return not draws_out(shifts + [np.array([0.0, 0.0, lift]) for lift in wedge])


def meeting_box(mate: FinishedMember, frame: Frame, size: Array) -> Array | None:
    """The lowest and highest corner of what a mate has in a blank or just outside it, in that blank's frame."""
    near = mate.seen_from(frame) ^ box_solid((-_NEAR_MM,) * 3, size + _NEAR_MM)
    return None if near.is_empty() else np.reshape(near.bounding_box(), (2, 3))


def _shared(one: Manifold, other: Manifold) -> Manifold | None:
    """What two solids share, without the skins that faces in contact leave."""
    common = one ^ other
    pieces = common.decompose() if common.volume() > 1.0 else []
    thick = [piece for piece in pieces if 2 * piece.volume() > _CLASH_MM * piece.surface_area()]
    return max(thick, key=lambda piece: piece.volume(), default=None)


def _passes(joint: Joint, members: dict[str, FinishedMember], travel: Array) -> bool:
    """Whether the supported member can move so far, in the joint's frame, without meeting the host."""
    assert joint.frame is not None
    end, host = (members[member.key].seen_from(joint.frame) for member in (joint.supported, joint.host))
    shares = (0.1, 0.4, 0.7, 1.0)
    return all(_shared(host, end.translate((share * travel).tolist())) is None for share in shares)


def _is_closed(joint: Joint, members: dict[str, FinishedMember]) -> bool:
    _, width, height = seat_of(joint).pocket
    ways = ((0, 0, height), (0, width, 0), (0, -width, 0))
    return not any(_passes(joint, members, np.array(way, dtype=float)) for way in ways)


def _slides_free(joint: Joint, ends: dict[End | None, Joint], members: dict[str, FinishedMember]) -> bool:
    """Whether it can be pushed into this pocket until its other end is clear."""
    assert joint.frame is not None
    reach = max(seat_of(other).pocket.depth_mm for other in ends.values() if other is not joint)
    along = joint.frame.axes @ joint.supported.axis
    return _passes(joint, members, along * np.sign(along[0]) * reach)
