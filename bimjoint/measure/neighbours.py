"""What lies beside a joint on its members: other cuts, their loads, and other contacts."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bimjoint.calc.inputs import Rectangle
from bimjoint.geometry.space import Frame
from bimjoint.model.building import Member
from bimjoint.model.geometry import BearingGeometry, SeatedGeometry, cut_size
from bimjoint.model.joint import Joint

_TOUCHING_MM = 0.5
_SIDE_BY_SIDE_MM = 10.0


def is_seated(joint: Joint) -> bool:
    return joint.meeting == "seated" and joint.frame is not None and isinstance(joint.geometry, SeatedGeometry)


class Neighbours(NamedTuple):
    sharing: list[Joint]
    """The other seated joints in this section of the host."""
    close: list[Joint]
    """Those near enough to split the host together with it."""
    cuts: list[Rectangle]
    """The section's other cuts, as the calculators take them."""
    empty_opposite: bool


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


class Surroundings:
    """Sizes are read from the joints at each call, since proposals are resized after this is built."""

    def __init__(self, joints: list[Joint]) -> None:
        cuts, contacts = defaultdict(list), defaultdict(list)
        for joint in joints:
            if joint.frame is None:
                continue
            if isinstance(geometry := joint.geometry, SeatedGeometry):
                # A cut in a beam runs along it by its width, and a proposal's may grow to its member's.
                _, width, height = cut_size(geometry)
                extent = max(height, joint.supported.depth_mm) if geometry.host_is_post else width
                cuts[joint.host.key].append((_place(joint.host, joint), max(extent, joint.supported.width_mm), joint))
            elif isinstance(geometry, BearingGeometry):
                contacts[joint.host.key, True].append((_place(joint.host, joint), geometry.host_length_mm, joint))
                above = (_place(joint.supported, joint), geometry.supported_length_mm, joint)
                contacts[joint.supported.key, False].append(above)
        self._cuts = {key: _row(entries) for key, entries in cuts.items()}
        self._contacts = {key: _row(entries) for key, entries in contacts.items()}

    def nearby(self, joint: Joint, group_spacing_ratio: float) -> list[Joint]:
        """The other cuts in a seated joint's host that may be near enough to matter."""
        assert isinstance(joint.geometry, SeatedGeometry)
        _, width, height = cut_size(joint.geometry)
        reach = (
            height if joint.geometry.host_is_post else width / 2 + group_spacing_ratio * joint.geometry.host_depth_mm
        )
        row = self._cuts.get(joint.host.key)
        found = row.within(_place(joint.host, joint), reach) if row else []
        return [other for _, other in found if other.id != joint.id]

    def neighbours(self, joint: Joint, group_spacing_ratio: float) -> Neighbours:
        geometry, frame = joint.geometry, joint.frame
        assert isinstance(geometry, SeatedGeometry) and frame is not None
        _, width, height = cut_size(geometry)
        post, b = geometry.host_is_post, geometry.host_width_mm
        spacing = 0.0 if post else group_spacing_ratio * geometry.host_depth_mm
        # In a beam a cut's heights count from the underside; in a post, from its edge.
        datum = geometry.host_depth_mm / 2 - _offset(joint, frame) if post else geometry.bearing_depth_mm
        sharing, close, cuts, faced = [], [], [], False
        for other in self.nearby(joint, group_spacing_ratio):
            (x0, y0, z0), (x1, y1, z1), facing = _box(other, frame)
            clear = max(z0 - height, -z1) if post else max(y0 - width / 2, -width / 2 - y1)
            if clear < -_TOUCHING_MM or other.id in joint.opposite:
                if facing:
                    x0, x1, faced = b - max(x1 - x0, geometry.opposite_depth_mm), b, True
                cuts.append((x0, x1, y0 + datum, y1 + datum) if post else (x0, x1, z0 + datum, z1 + datum))
                sharing.append(other)
            elif clear < spacing:
                close.append(other)
        if post:
            cuts.append((0.0, cut_size(geometry)[0], datum - width / 2, datum + width / 2))
        empty = geometry.opposite_depth_mm > 0 and not faced
        if empty:
            cuts.append((b - geometry.opposite_depth_mm, b, 0.0, geometry.host_depth_mm))
        if post:
            return Neighbours([], [], cuts, empty)
        return Neighbours(list(filter(is_seated, sharing)), list(filter(is_seated, close)), cuts, empty)

    def clear_mm(self, joint: Joint, *, on_host: bool) -> float | None:
        """From a bearing to the next one on the same face of one of its members, if that is near enough to matter."""
        member = joint.host if on_host else joint.supported
        row = self._contacts.get((member.key, on_host))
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


def _place(member: Member, joint: Joint) -> float:
    return float((joint.point_mm - member.frame.origin) @ member.axis)


def _offset(joint: Joint, frame: Frame) -> float:
    """Of the host's axis from the middle of the cut, along the face."""
    return float((joint.host.frame.origin - frame.origin) @ frame.axes[1])


def _contact_length(joint: Joint, on_host: bool) -> float:
    assert isinstance(joint.geometry, BearingGeometry)
    return joint.geometry.host_length_mm if on_host else joint.geometry.supported_length_mm


def _box(joint: Joint, frame: Frame) -> tuple[list[float], list[float], bool]:
    """A joint's cut in the frame of another in the same host, and whether it comes from the opposite face."""
    own = joint.frame
    assert isinstance(joint.geometry, SeatedGeometry) and own is not None
    depth, width, height = cut_size(joint.geometry)
    corners = np.array([[0.0, -width / 2, 0.0], [depth, width / 2, height]])
    one, other = frame.to_local(own.to_project(corners)).tolist()
    return list(map(min, one, other)), list(map(max, one, other)), float(own.axes[0] @ frame.axes[0]) < -0.5
