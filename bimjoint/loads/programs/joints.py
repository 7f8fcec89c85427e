"""The force in each joint, from the section forces of the members that meet there.

What acts on a member at a node is the step in its section forces. The joint that carries it there takes that, and all
that the member itself carries at the same node.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import PLUMB_RISE
from bimjoint.loads.programs.causes import NO_NODE
from bimjoint.loads.programs.diagrams import Diagram, is_carried, joint_stations
from bimjoint.loads.programs.results import NOISE, BarForces
from bimjoint.loads.structure.layout import Layout
from bimjoint.loads.structure.surroundings import Touch
from bimjoint.reasons import Reason

_PLAY_M = 0.1
_ON_NODE_M = 0.005
_POINTED_M = 0.6
"""A wall that stands on a longer stretch of a member is a line load."""
_MOST_READINGS = 256


@dataclass
class Passed:
    """What a joint puts on one of its members."""

    wrenches: list[Array]
    """(6, sets) in project axes, about the joint's point; one for each reading."""
    doubts: list[Reason] = field(default_factory=list)
    whole: bool = True
    """It lacks nothing that acts at the node."""


class JointForces:
    def __init__(
        self, layout: Layout, diagrams: dict[int, Diagram], direct: dict[int, Passed], touches: dict[str, list[Touch]]
    ) -> None:
        """`direct` has the forces on the supported member, for the joints that the analysis has as bars."""
        self._layout, self._diagrams, self._direct, self._touches = layout, diagrams, direct, touches
        self._stations = joint_stations(layout)
        self._nodes: dict[BarForces, dict[int, int | None]] = {}

    def on_supported(self, joint: int) -> Passed | None:
        """None where the results have nothing to do with the joint."""
        layout, (supported, host) = self._layout, self._layout.pairs[joint]
        if joint in self._direct:
            return self._direct[joint]
        upper = host if layout.senses[joint] < 0 else supported
        if upper == host and supported in self._diagrams:
            # The head of a post or a strut has the joint's force itself.
            passed = self._on(supported, joint, frozenset())
            if passed.wrenches and passed.whole:
                return passed
        if not self._at_a_point(joint):
            return None
        below = self._on_post(joint)
        if upper not in self._diagrams and not below:
            return None
        passed = self._on(upper, joint, frozenset()) if upper in self._diagrams else Passed([])
        if below and passed.wrenches:
            passed.doubts += below.doubts
            passed.wrenches, passed.whole = [*passed.wrenches, *below.wrenches], True
        elif below:
            # The member above is not in the file, or has no node here.
            head = self._on(self._other(joint, upper), joint, frozenset())
            passed = Passed([-wrench for wrench in head.wrenches], [*passed.doubts, *head.doubts], head.whole)
        if not passed.whole:
            passed.doubts.append(NO_NODE())
        passed.wrenches = [wrench if upper == supported else -wrench for wrench in passed.wrenches]
        return passed

    def _at_a_point(self, joint: int) -> bool:
        meeting = self._layout.joints[joint].meeting
        return meeting != "alongside" and not (
            meeting == "resting" and self._layout.shared_length_m(*self._layout.pairs[joint])
        )

    def _other(self, joint: int, member: int) -> int:
        return sum(self._layout.pairs[joint]) - member

    def _carries(self, joint: int, member: int) -> bool:
        return is_carried(self._layout, joint, member)

    def reach_m(self, joint: int, member: int) -> float:
        """How far along the member the joint's node may be from it."""
        other = self._other(joint, member)
        return float(max(self._layout.width_m[other], self._layout.depth_m[other]) / 2 + _PLAY_M)

    def nodes(self, member: int, reading: BarForces) -> dict[int, int | None]:
        """The station that stands for each of the member's joints. A free end beyond a node does not."""
        if reading not in self._nodes:
            idle = reading.known & (abs(reading.applied).max(axis=(1, 2)) < NOISE / 10)
            self._nodes[reading] = found = dict[int, int | None]()
            for joint, at in self._stations[member].items():
                found[joint] = None
                for there in (*self._where_axes_cross(joint, member), at):
                    away = abs(reading.at - there)
                    if near := np.flatnonzero(reading.is_node & (away < self.reach_m(joint, member))).tolist():
                        found[joint] = min(near, key=lambda node: (idle[node], away[node]))
                        break
        return self._nodes[reading]

    def _where_axes_cross(self, joint: int, member: int) -> Iterator[float]:
        """That is where a centre-line model joins a leaning member to another in its plane."""
        layout, other = self._layout, self._other(joint, member)
        cosine, offset = layout.axis[member] @ layout.axis[other], layout.start_m[other] - layout.start_m[member]
        if layout.joints[joint].meeting not in ("seated", "resting") and abs(cosine) < PLUMB_RISE:
            at = float(offset @ (layout.axis[member] - cosine * layout.axis[other]) / (1 - cosine**2))
            if abs(at - self._stations[member][joint]) < 2 * (layout.depth_m[member] + layout.depth_m[other]):
                yield at

    def _may_be_loaded(self, member: int, joint: int, at: float) -> bool:
        """A load on the node itself passes through the joint, and does not show in the member that it carries."""
        meeting = self._layout.joints[joint].meeting
        if meeting == "seated" or (self._layout.senses[joint] and not self._carries(joint, member)):
            return False  # the load is the host's
        above = [
            touch
            for touch in self._touches[self._layout.members[member].key]
            if touch.how == "carries" and touch.solid.form != "slab" and not touch.solid.holds_nothing
            if touch.last_m - touch.first_m < _POINTED_M and touch.first_m - _PLAY_M < at < touch.last_m + _PLAY_M
        ]
        shown = any(abs(at - there) < _ON_NODE_M for there in self._diagrams[member].loaded_at)
        return shown or (meeting == "resting" and bool(above))

    def _on(self, member: int, joint: int, visited: frozenset[int]) -> Passed:
        layout, diagram = self._layout, self._diagrams[member]
        passed = Passed([], list(diagram.doubts))
        for reading in diagram.readings:
            nodes = self.nodes(member, reading)
            if (node := nodes[joint]) is None or not reading.known[node]:
                return Passed([], passed.doubts, False)
            others = [other for other, there in nodes.items() if there == node and other != joint]
            held = any(self._carries(other, member) for other in others)
            if held and not self._carries(joint, member):
                return Passed([], passed.doubts, False)
            parts = [[layout.axes[member].T @ reading.applied[node].reshape(2, 3, -1)]]
            for other in others:
                if self._carries(other, member):
                    continue  # each carrier at one place takes it all
                if (part := self._from_beyond(other, member, visited | {joint})) is not None:
                    parts += [[wrench.reshape(2, 3, -1) for wrench in part.wrenches]] if part.wrenches else []
                    passed.doubts += part.doubts
                    passed.whole &= part.whole
            passed.whole &= not self._may_be_loaded(member, joint, reading.at[node])
            if np.prod([len(part) for part in parts]) > _MOST_READINGS:
                parts, passed.whole = [part[:1] for part in parts], False
            arm = layout.at(member, reading.at[node]) - layout.points_m[joint]
            for force, moment in np.sum(list(product(*parts)), axis=1):
                turning = np.cross(arm[:, None], force, axis=0) * (layout.joints[joint].meeting == "corner")
                passed.wrenches.append(np.vstack([force, moment + turning]))
        passed.wrenches = list(_distinct(passed.wrenches))
        return passed

    def _from_beyond(self, joint: int, member: int, visited: frozenset[int]) -> Passed | None:
        """What a joint puts on its other member. None where it has no part in the node."""
        layout, other = self._layout, self._other(joint, member)
        if joint in self._direct:
            own = self._direct[joint]
            return Passed([w if other == layout.pairs[joint][0] else -w for w in own.wrenches], own.doubts)
        if not self._at_a_point(joint):
            return None
        passed = self._on(other, joint, visited) if other in self._diagrams and joint not in visited else None
        if passed and passed.wrenches:
            return passed
        # Neighbours that each have a carrier of their own there only touch.
        return Passed([], whole=False) if layout.senses[joint] else None

    def _on_post(self, joint: int) -> Passed | None:
        """The axial force in a post's head, less what its other joints bring, includes any load on the node."""
        layout = self._layout
        post = layout.pairs[joint][layout.senses[joint] > 0]
        if (
            layout.joints[joint].meeting not in ("resting", "butt")
            or not layout.upright[post]
            or post not in self._diagrams
        ):
            return None
        head = layout.length_m[post] * (layout.axis[post, 2] > 0)
        diagram = self._diagrams[post]
        if abs(self._stations[post][joint] - head) > _PLAY_M or not diagram.readings:
            return None
        passed = Passed([], list(diagram.doubts))
        for reading in diagram.readings:
            nodes = self.nodes(post, reading)
            if (node := nodes[joint]) not in (0, len(reading.at) - 1):
                return None
            lift = -reading.applied[node, 0] * layout.axis[post, 2]
            for other in (other for other, there in nodes.items() if there == node and other != joint):
                part = self._from_beyond(other, post, frozenset({joint}))
                if part and part.wrenches:
                    lift = lift - np.min([wrench[2] for wrench in part.wrenches], axis=0)
                    passed.doubts += part.doubts
            passed.wrenches.append(np.outer(np.eye(6)[2], lift))
        passed.wrenches = list(_distinct(passed.wrenches))
        return passed


def _distinct(wrenches: list[Array]) -> Iterator[Array]:
    yield from {(wrench.round(4) + 0.0).tobytes(): wrench for wrench in wrenches}.values()
