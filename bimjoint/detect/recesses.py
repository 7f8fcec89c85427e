"""The cuts in a host as boxes in its own frame, and what each joint's neighbours mean for it."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from bimjoint.measure.body import FLUSH_MM, Body
from bimjoint.model.geometry import SeatedGeometry, cut_size
from bimjoint.model.joint import Joint

_LONGEST_POCKET_MM = 1200.0  # a longer face is a taper or a rebate
_SECTION_REASON = (
    "The host's section here is not a solid rectangle less its pockets, which the formulas assume: "
    "it is round, profiled, slotted or cut by something else."
)


@dataclass(frozen=True)
class Recess:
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

    def clear_mm(self, other: "Recess", axis: int = 0) -> float:
        """Negative where the two overlap along that axis."""
        return max(self.low[axis] - other.high[axis], other.low[axis] - self.high[axis])

    def collides(self, other: "Recess") -> bool:
        return all(self.clear_mm(other, axis) < -FLUSH_MM for axis in range(3))


def recess_of(joint: Joint) -> Recess:
    assert joint.frame is not None
    depth, width, height = cut_size(joint.geometry)
    corners = np.array([[0.0, -width / 2, 0.0], [depth, width / 2, height]])
    one, other = joint.host.frame.to_local(joint.frame.to_project(corners)).tolist()
    axis = 1 if abs(joint.host.frame.axes[1] @ joint.frame.axes[0]) > 0.5 else 2
    side = 1.0 if one[axis] > other[axis] else -1.0
    return Recess(axis, side, list(map(min, one, other)), list(map(max, one, other)), joint)


def _other_recesses(host: Body, axis: int, known: list[Recess]) -> list[Recess]:
    """The further cuts into the two faces on an axis, such as empty pockets: one for each triangle of a back wall."""
    if host.plain:
        return []
    faces, half = host.faces, float(host.member.blank[1][axis])
    sides = np.sign(faces.normals[:, axis])
    low, high, centres = faces.corners.min(axis=1), faces.corners.max(axis=1), faces.corners.mean(axis=1)
    backs = (np.abs(faces.normals[:, axis]) > 0.7) & (sides * centres[:, axis] < half - 1.0) & (faces.areas > 150)
    backs &= high[:, 0] - low[:, 0] < _LONGEST_POCKET_MM
    boxes = np.array([(recess.low, recess.high) for recess in known])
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
            found.append(Recess(axis, side, one, other))
    return found


def seats_by_host(joints: list[Joint]) -> dict[str, list[Joint]]:
    grouped = defaultdict(list)
    for joint in joints:
        if joint.kind in ("housing", "tenon"):
            grouped[joint.host.key].append(joint)
    return grouped


def relate(host: Body, joints: list[Joint]) -> None:
    """Give each housing and tenon in one host its opposite cut and its spacing. It can be run again."""
    own = [recess_of(joint) for joint in joints]
    for axis in {recess.axis for recess in own}:
        on_axis = [recess for recess in own if recess.axis == axis]
        every = on_axis + _other_recesses(host, axis, on_axis)
        starts, stops = np.array([(recess.low[0], recess.high[0]) for recess in every]).T
        clear = np.maximum(starts[: len(on_axis), None] - stops, starts - stops[: len(on_axis), None])
        for recess, distances in zip(on_axis, clear, strict=True):
            overlapping = distances < -FLUSH_MM
            spacing = None if overlapping.all() else max(0.0, float(distances[~overlapping].min()))
            _describe(host, recess, [every[index] for index in np.flatnonzero(overlapping)], spacing)


def _describe(host: Body, recess: Recess, sharing: list[Recess], spacing_mm: float | None) -> None:
    joint = recess.joint
    assert joint is not None and isinstance(joint.geometry, SeatedGeometry)
    # Walls of a through mortise or of a dovetail's own flanks can look out of the far face; they are this cut.
    opposite = [cut for cut in sharing if cut.side != recess.side and (cut.joint or not cut.collides(recess))]
    joint.geometry = replace(
        joint.geometry,
        sides=2 if opposite else 1,
        opposite_depth_mm=max((cut.depth_mm for cut in opposite), default=0.0),
        clear_spacing_mm=spacing_mm,
    )
    joint.opposite = sorted(cut.joint.id for cut in sharing if cut.joint and cut.joint is not joint)
    checkable = joint.origin == "modelled" and not joint.geometry.host_is_post and joint.meeting == "seated"
    if checkable and _SECTION_REASON not in joint.not_checked and not _section_is_whole(host, recess, sharing):
        joint.not_checked.append(_SECTION_REASON)


def _section_is_whole(host: Body, recess: Recess, sharing: list[Recess]) -> bool:
    assert recess.joint is not None and isinstance(recess.joint.geometry, SeatedGeometry)
    gross = recess.joint.geometry.host_width_mm * recess.joint.geometry.host_depth_mm
    upright, expected = 3 - recess.axis, 0.95 * gross
    for side in (1.0, -1.0):
        cuts = [cut for cut in sharing if cut.side == side]
        if cuts:
            height = max(cut.high[upright] for cut in cuts) - min(cut.low[upright] for cut in cuts)
            expected -= max(cut.depth_mm for cut in cuts) * height
    # Three tries, so that a peg hole does not count.
    places = (recess.low[0] + share * (recess.high[0] - recess.low[0]) for share in (0.5, 0.1, 0.9))
    return any(host.section_at(x).area >= expected for x in places)
