"""The cuts in a host as boxes, and which of them share a section."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bimjoint.geometry.space import Frame
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.body import Body
from bimjoint.model.geometry import PocketSize
from bimjoint.model.joint import Joint

_LONGEST_POCKET_MM = 1200.0  # a longer face is a taper or a rebate


@dataclass(frozen=True)
class CutBox:
    """In the host's frame."""

    axis: int
    """The host's axis that it is cut along: 1 or 2."""
    side: float
    """1 where it is cut into the face on that axis's positive side, else -1."""
    low: list[float]
    high: list[float]
    joint: Joint | None = None

    @property
    def depth_mm(self) -> float:
        return self.high[self.axis] - self.low[self.axis]

    def clear_mm(self, other: "CutBox", axis: int = 0) -> float:
        """Negative where the two overlap along that axis."""
        return max(self.low[axis] - other.high[axis], other.low[axis] - self.high[axis])

    def collides(self, other: "CutBox") -> bool:
        return all(self.clear_mm(other, axis) < -FLUSH_MM for axis in range(3))


class CutSection(NamedTuple):
    """A joint's cut, among the others in the same two faces of its host."""

    own: CutBox
    sharing: list[CutBox]
    """Those that overlap it along the host, itself included."""
    spacing_mm: float | None
    """To the nearest of the rest."""


def pocket_of(joint: Joint) -> PocketSize:
    pocket = joint.geometry.pocket
    assert pocket is not None
    return pocket


def pocket_box(joint: Joint, frame: Frame) -> tuple[list[float], list[float]]:
    """The lowest and highest corner of a joint's pocket, in any frame that is square to its host."""
    assert joint.frame is not None
    depth, width, height = pocket_of(joint)
    corners = np.array([[0.0, -width / 2, 0.0], [depth, width / 2, height]])
    one, other = frame.to_local(joint.frame.to_project(corners)).tolist()
    return list(map(min, one, other)), list(map(max, one, other))


def host_cut(joint: Joint) -> CutBox:
    assert joint.frame is not None
    inward = (joint.host.frame.axes @ joint.frame.axes[0]).tolist()
    axis = 1 if abs(inward[1]) > 0.5 else 2
    return CutBox(axis, 1.0 if inward[axis] < 0 else -1.0, *pocket_box(joint, joint.host.frame), joint)


def pockets_by_host(joints: list[Joint]) -> dict[str, list[Joint]]:
    grouped: dict[str, list[Joint]] = {}
    for joint in joints:
        if joint.frame is not None and joint.geometry.pocket:
            grouped.setdefault(joint.host.key, []).append(joint)
    return grouped


def cut_sections(host: Body, joints: list[Joint]) -> Iterator[tuple[Joint, CutSection]]:
    """For each of the joints with a pocket in one host."""
    own = [host_cut(joint) for joint in joints]
    for axis in {cut.axis for cut in own}:
        on_axis = [cut for cut in own if cut.axis == axis]
        every = on_axis + _unclaimed_cuts(host, axis, on_axis)
        starts, stops = np.array([(cut.low[0], cut.high[0]) for cut in every]).T
        clear = np.maximum(starts[: len(on_axis), None] - stops, starts - stops[: len(on_axis), None])
        for cut, distances in zip(on_axis, clear, strict=True):
            assert cut.joint is not None
            overlapping = distances < -FLUSH_MM
            spacing = None if overlapping.all() else max(0.0, float(distances[~overlapping].min()))
            yield cut.joint, CutSection(cut, [every[index] for index in np.flatnonzero(overlapping)], spacing)


def _unclaimed_cuts(host: Body, axis: int, known: list[CutBox]) -> list[CutBox]:
    """The further cuts into the two faces on an axis, such as empty pockets: one for each triangle of a back wall."""
    if host.plain:
        return []
    faces, half = host.faces, float(host.member.blank[1][axis])
    sides = np.sign(faces.normals[:, axis])
    low, high, centres = faces.corners.min(axis=1), faces.corners.max(axis=1), faces.corners.mean(axis=1)
    backs = (np.abs(faces.normals[:, axis]) > 0.7) & (sides * centres[:, axis] < half - 1.0) & (faces.areas > 150)
    backs &= high[:, 0] - low[:, 0] < _LONGEST_POCKET_MM
    boxes = np.array([(cut.low, cut.high) for cut in known])
    inside = (low[:, None] > boxes[:, 0] - FLUSH_MM) & (high[:, None] < boxes[:, 1] + FLUSH_MM)
    backs &= ~inside.all(axis=2).any(axis=1)
    found = []
    for side, one, other, centre in zip(
        *(values[backs].tolist() for values in (sides, low, high, centres)), strict=True
    ):
        outside = list(centre)
        centre[axis] += side * 0.1
        outside[axis] = side * (half + 1.0)
        if not host.solid.ray_cast(centre, outside):
            (other if side > 0 else one)[axis] = side * half
            found.append(CutBox(axis, side, one, other))
    return found
