"""What lies beside a joint on its members: other pockets, and other contacts."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass

from bimjoint.measure.cuts import pocket_of, pockets_by_host
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint

_SIDE_BY_SIDE_MM = 10.0


@dataclass
class _Row:
    """Joints in the order of their places along one member."""

    places: list[float]
    joints: list[Joint]
    longest_mm: float

    def within(self, place: float, reach_mm: float) -> list[tuple[float, Joint]]:
        reach_mm += self.longest_mm
        first, last = bisect_left(self.places, place - reach_mm), bisect_right(self.places, place + reach_mm)
        return list(zip(self.places[first:last], self.joints[first:last], strict=True))


class Neighbours:
    """Sizes are read from the joints at each call, since proposals are resized after this is built."""

    def __init__(self, joints: list[Joint]) -> None:
        self._pockets = {
            key: _row([(_place(joint.host, joint), _longest_pocket_mm(joint), joint) for joint in own])
            for key, own in pockets_by_host(joints).items()
        }
        self._placed = {joint.id: joint for joint in joints}
        contacts, ends = defaultdict(list), defaultdict(list)
        for joint in joints:
            if joint.meeting in ("seated", "butt") and not joint.supported.upright:
                ends[joint.host.key].append((_place(joint.host, joint), joint.supported.width_mm, joint))
        resting = defaultdict(list)
        for joint in joints:
            if joint.meeting == "resting" or (
                joint.meeting == "butt" and (joint.supported.upright or _steps_in(joint))
            ):
                resting[joint.host.key].append((_place(joint.host, joint), _width_on_host(joint), joint))
        self._resting = {key: _row(entries) for key, entries in resting.items()}
        self._ends = {key: _row(entries) for key, entries in ends.items()}
        for joint in joints:
            if joint.frame is not None and (lengths := joint.geometry.contact_lengths_mm):
                contacts[joint.host.key, _on_top(joint)].append((_place(joint.host, joint), lengths[0], joint))
                contacts[joint.supported.key, False].append((_place(joint.supported, joint), lengths[1], joint))
        self._contacts = {key: _row(entries) for key, entries in contacts.items()}

    def placed(self, joint: Joint) -> Joint:
        """The joint as it stands in the building, of which this one may be a changed copy."""
        return self._placed.get(joint.id, joint)

    def pockets_near(self, joint: Joint, reach_mm: float, member: Member | None = None) -> list[Joint]:
        """The other joints whose pockets in its host, or in this member, may come this near to its point."""
        member = member or joint.host
        row = self._pockets.get(member.key)
        found = row.within(_place(member, joint), reach_mm) if row else []
        return [other for _, other in found if other.id != joint.id]

    def ends_near(self, joint: Joint, reach_mm: float) -> dict[Joint, float]:
        """The other joints whose members end in the sides of its host, by the clear distance from its own member."""
        row, place, width = self._ends.get(joint.host.key), _place(joint.host, joint), joint.supported.width_mm
        return {
            other: max(0.0, abs(there - place) - (width + other.supported.width_mm) / 2)
            for there, other in (row.within(place, reach_mm + width) if row else [])
            if other.id != joint.id
        }

    def loaded_above(self, joint: Joint, length_mm: float) -> bool:
        """On the supported member, a post stands within one depth of this contact, or anything lies right over it."""
        member = joint.supported
        row, place = self._resting.get(member.key), _place(member, joint)
        return any(
            abs(there - place) - (length_mm + _width_on_host(other)) / 2 < other.supported.upright * member.depth_mm
            for there, other in (row.within(place, length_mm + member.depth_mm) if row else [])
        )

    def bearings_under(self, member: Member, place_mm: float, reach_mm: float) -> list[float]:
        """The places near this one where the member lies on another."""
        row = self._contacts.get((member.key, False))
        return [
            there
            for there, other in (row.within(place_mm, reach_mm) if row else [])
            if other.supported is member and other.meeting == "resting" and not other.not_checked
        ]

    def clear_mm(self, joint: Joint, *, on_host: bool) -> float | None:
        """From a bearing to the next one on the same face of one of its members, if that is near enough to matter."""
        member = joint.host if on_host else joint.supported
        row = self._contacts.get((member.key, on_host and _on_top(joint)))
        if row is None or len(row.joints) < 2:
            return None
        place, length = _place(member, joint), _contact_length(joint, on_host)
        gaps = [
            abs(there - place) - (length + _contact_length(other, on_host)) / 2
            for there, other in row.within(place, 2 * max(member.depth_mm, member.width_mm))
            if other.id != joint.id
        ]
        # Contacts that overlap along the grain lie side by side across it, and spread into different fibres.
        return min((max(0.0, gap) for gap in gaps if gap > -_SIDE_BY_SIDE_MM), default=None)


def _row(entries: list[tuple[float, float, Joint]]) -> _Row:
    entries.sort(key=lambda entry: entry[0])
    return _Row([entry[0] for entry in entries], [entry[2] for entry in entries], max(entry[1] for entry in entries))


def _steps_in(joint: Joint) -> bool:
    """Whether a strut's foot is cut into the top of its host."""
    host = joint.host
    above = joint.point_mm[2] - (host.frame.origin + _place(host, joint) * host.axis)[2]
    return joint.frame is not None and bool(above > 0.45 * host.depth_mm)


def _on_top(joint: Joint) -> bool:
    """Whether the contact is on its host's upper face. The head of a tenoned stud is under it."""
    beside = joint.host.frame.origin + _place(joint.host, joint) * joint.host.axis
    return joint.geometry.pocket is None or bool(joint.point_mm[2] >= beside[2])


def _place(member: Member, joint: Joint) -> float:
    return float((joint.point_mm - member.frame.origin) @ member.axis)


def _longest_pocket_mm(joint: Joint) -> float:
    """Along the host. A proposal's pocket may grow to its member's size."""
    assert joint.frame is not None
    pocket, member = pocket_of(joint), joint.supported
    in_post = abs(joint.host.axis @ joint.frame.axes[2]) > 0.5
    return max(max(pocket.height_mm, member.depth_mm) if in_post else pocket.width_mm, member.width_mm)


def _width_on_host(joint: Joint) -> float:
    lengths = joint.geometry.contact_lengths_mm
    return lengths[0] if lengths else joint.supported.width_mm


def _contact_length(joint: Joint, on_host: bool) -> float:
    lengths = joint.geometry.contact_lengths_mm
    assert lengths is not None
    return lengths[0 if on_host else 1]
