"""The shape of a member's end, from sections parallel to its host's face."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from manifold3d import Manifold

from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import MemberSection, slice_at

_LEAST_STEP_MM = 1.5
_TAPER = 0.1  # a face that falls by less than this is the member's taper, not a notch

Segment = tuple[MemberSection, MemberSection]


@dataclass(frozen=True)
class EndShape:
    """Positions are distances past the host's face."""

    shoulder_mm: float | None
    """The first shoulder behind the tip, if the end has one."""
    neck: MemberSection
    """Where the part that enters the host starts."""
    nose: MemberSection
    """That part's last full section before the tip."""
    prismatic: bool
    """Nothing changes between the neck and the nose."""
    prongs: tuple[MemberSection, ...]
    """The pieces of the neck, the largest first."""
    hollow: bool
    notch_top_mm: float
    notch_bottom_mm: float
    notch_corner_mm: float
    side_shoulders_mm: float
    """Both sides together."""
    rectangular: bool
    """The member, behind its end, has a solid rectangular section."""
    double: Literal["", "double", "stacked"] = ""
    """The prongs are a beam's tenons, each in its own mortise: side by side, or one above the other."""


def end_shape(way: Approach, solid: Manifold) -> EndShape | None:
    """`solid` is the supported member in the face's frame. None if no stretch of it can be measured."""
    # Sheared, so that a slice parallel to the face comes out in the member's own section axes.
    sheared = solid.transform(np.array([[*way.axes[1], 0.0], [*way.axes[2], 0.0], [1.0, 0.0, 0.0, 0.0]]))
    segments = list(_segments(way, sheared))
    if not segments:
        return None
    steps = (segment for segment in segments if _growth(segment) > max(_LEAST_STEP_MM, _run(segment)))
    shoulder = next((_start(step) for step in steps), None)
    root = max(shoulder or 0.0, 0.0)
    behind = [segment for segment in segments if segment[1].x < root]
    neck = behind[0][0] if behind else segments[-1][1]
    notch_bottom, corner = _cut_back(behind, lambda section: -section.bottom)
    sides = _cut_back(behind, lambda section: -section.left)[0] + _cut_back(behind, lambda section: section.right)[0]
    prongs = (neck,) if neck.fill > 0.999 else _pieces(sheared, neck)
    return EndShape(
        shoulder_mm=shoulder,
        neck=neck,
        nose=segments[0][0],
        prismatic=segments[0][1] is neck and abs(segments[0][0].area - neck.area) < 1.0,
        prongs=prongs,
        hollow=neck.fill <= 0.999 and sheared.slice(neck.x).num_contour() > len(prongs),
        notch_top_mm=_cut_back(behind, lambda section: section.top)[0],
        notch_bottom_mm=notch_bottom,
        notch_corner_mm=corner,
        side_shoulders_mm=sides,
        rectangular=any(outer.fill > 0.93 for _, outer in behind),
    )


def _pieces(sheared: Manifold, neck: MemberSection) -> tuple[MemberSection, ...]:
    pieces = sorted(sheared.slice(neck.x).decompose(), key=lambda piece: -piece.area())
    return tuple(MemberSection._make((neck.x, *piece.bounds(), piece.area())) for piece in pieces) or (neck,)


def _segments(way: Approach, sheared: Manifold) -> Iterator[Segment]:
    """Pairs of sections from the tip outwards: the two ends of each stretch, and the two sides of each step."""
    middle = min(way.reach_mm - way.supported.member.length_mm * way.axes[0, 0] / 2, -10.0)
    xs = (way.supported.points - way.face.origin) @ way.face.axes[0]
    breaks = sorted([*xs[xs > middle].tolist(), 0.0, middle], reverse=True)
    previous = None
    for high, low in pairwise(breaks):
        if high - low < FLUSH_MM:
            continue
        stretch = slice_at(sheared, high - INSIDE_MM), slice_at(sheared, low + INSIDE_MM)
        if previous is None and (stretch[0].area == 0 or _growth(stretch) > 0.95 * _run(stretch)):
            continue  # still the end face, or a chamfer on it
        if previous is not None:
            yield previous, stretch[0]
        yield stretch
        previous = stretch[1]
        if low < 0 and previous.area > 0.995 * way.width_mm * way.depth_mm:
            return


def _run(segment: Segment) -> float:
    return segment[0].x - segment[1].x


def _start(segment: Segment) -> float:
    inner, outer = segment
    return (inner.x + outer.x) / 2 if _run(segment) < FLUSH_MM else inner.x


def _growth(segment: Segment) -> float:
    inner, outer = segment
    return max(inner.left - outer.left, inner.bottom - outer.bottom, outer.right - inner.right, outer.top - inner.top)


def _cut_back(segments: list[Segment], extent: Callable[[MemberSection], float]) -> tuple[float, float]:
    """How much is cut from one side of the end, and the corner of the outermost step of that cut."""
    if not segments:
        return 0.0, 0.0
    depth, corner, furthest, stepping = 0.0, 0.0, extent(segments[0][0]), False
    for segment in segments:
        gain = extent(segment[1]) - furthest
        if gain > max(_TAPER * _run(segment), 0.1):
            depth, corner, stepping = depth + gain, corner if stepping else _start(segment), True
        elif _run(segment) > FLUSH_MM:
            stepping = False
        furthest += max(gain, 0.0)
    return depth, corner
