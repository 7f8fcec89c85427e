"""Pairs of members that lie in one plane and end at each other."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bimjoint.calc.corner.connection import Cut
from bimjoint.calc.corner.layout import CornerLayout
from bimjoint.geometry.index import BoxIndex
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import NOISE_MM, steady
from bimjoint.kinds.corner.finding.bodies import CornerPiece
from bimjoint.model.building import End, Member

_LEAST_ANGLE_DEG, _MOST_ANGLE_DEG = 55, 170
_LEAST_DEPTH_MM = 60
_SQUARE = 0.995
"""Cosine within which a section axis is normal to the frame's plane."""
_REACH_DEPTHS = 2.5
"""How far apart the two ends may be."""


@dataclass(eq=False)
class Knee:
    """Two members that may form a corner. In `frame`, the column runs along -z and the beam towards +x."""

    column: Member
    beam: Member
    column_end: End
    beam_end: End

    @cached_property
    def frame(self) -> Frame:
        down, out = _away(self.column, self.column_end), _away(self.beam, self.beam_end)
        x = unit(out - down * float(out @ down))
        axes = np.array([x, cross(-down, x), -down])
        start = self.column.end_point(self.column_end)
        beam_x, _, beam_z = axes @ (self.beam.end_point(self.beam_end) - start)
        rise = beam_z - beam_x * float(out @ axes[2]) / float(out @ x)
        return Frame(start + rise * axes[2], axes)

    @cached_property
    def angle_deg(self) -> float:
        cosine = float(_away(self.column, self.column_end) @ _away(self.beam, self.beam_end))
        return round(math.degrees(math.acos(cosine)), 3)

    def section(self, member: Member) -> tuple[float, float]:
        """Width across the frame's plane, and depth in it."""
        upright = abs(float(member.frame.axes[1] @ self.frame.axes[1])) > 0.7
        return (member.width_mm, member.depth_mm) if upright else (member.depth_mm, member.width_mm)

    @cached_property
    def width_mm(self) -> float:
        return min(self.section(self.column)[0], self.section(self.beam)[0])

    @cached_property
    def depth_mm(self) -> float:
        return max(self.section(self.column)[1], self.section(self.beam)[1])

    @property
    def reach_mm(self) -> float:
        """How far from the corner its hardware is looked for."""
        return 4 * self.depth_mm

    @property
    def eccentricity_mm(self) -> float:
        """Between the members' middle planes."""
        return abs(float(self.frame.to_local(self.beam.end_point(self.beam_end))[1]))

    @cached_property
    def at_head(self) -> bool:
        """In an upright plane, at the top of a leg that is steeper than 45°."""
        return abs(self.frame.axes[1, 2]) < 0.26 and self.frame.axes[2, 2] > 0.7 and not self.is_ridge

    @cached_property
    def is_ridge(self) -> bool:
        """Two rafters that fall away from one another at much the same slope."""
        falls = [math.asin(np.clip(-_away(*each)[2], -1, 1)) for each in self.ends]
        return abs(self.frame.axes[1, 2]) < 0.26 and min(falls) > 0.05 and abs(falls[0] - falls[1]) < 0.26

    @property
    def ends(self) -> tuple[tuple[Member, End], tuple[Member, End]]:
        return (self.column, self.column_end), (self.beam, self.beam_end)

    @cached_property
    def bodies(self) -> tuple[CornerPiece, CornerPiece]:
        return CornerPiece.of_member(self.column, self.frame), CornerPiece.of_member(self.beam, self.frame)

    def straight(self, cut: Cut = "mitre") -> CornerLayout:
        return CornerLayout.of(self.section(self.column), self.section(self.beam), self.angle_deg, cut)

    def is_braced_by(self, member: Member, end: End) -> bool:
        """A tie or a strut that ends in the corner, between its two members, makes it the node of a truss."""
        x, y, z = self.frame.axes @ _away(member, end)
        between = 10 < math.degrees(math.atan2(x, -z)) < self.angle_deg - 10
        offset = self.frame.to_local(member.end_point(end))
        in_plane = abs(y) < 0.1 and abs(offset[1]) < self.width_mm / 2
        return bool(between and in_plane and np.linalg.norm(offset) < self.depth_mm)

    def swapped(self) -> "Knee":
        return Knee(self.beam, self.column, self.beam_end, self.column_end)


def _away(member: Member, end: End) -> Array:
    return member.axis if end == "start" else -member.axis


def find_knees(members: list[Member], max_gap_mm: float) -> list[Knee]:
    """The steeper member of each pair is its column."""
    members = [member for member in members if max(member.width_mm, member.depth_mm) >= _LEAST_DEPTH_MM]
    if len(members) < 2:
        return []
    axes = np.array([member.frame.axes for member in members]).repeat(2, axis=0)
    sizes = np.array([(m.length_mm, m.width_mm, m.depth_mm) for m in members]).repeat(2, axis=0)
    points = np.array([member.frame.origin for member in members]).repeat(2, axis=0)
    points[1::2] += axes[1::2, 0] * sizes[1::2, :1]
    axes[1::2, 0] *= -1
    reach = _REACH_DEPTHS * sizes[:, 1:].max(axis=1, keepdims=True) + max_gap_mm + NOISE_MM
    first, second = BoxIndex(points, points).pairs(points - reach, points + reach)
    near = np.linalg.norm(points[first] - points[second], axis=1) <= reach[first, 0]
    first, second = first[near], second[near]
    cosine = np.einsum("ij,ij->i", axes[first, 0], axes[second, 0])
    angled = (cosine < math.cos(math.radians(_LEAST_ANGLE_DEG))) & (cosine > math.cos(math.radians(_MOST_ANGLE_DEG)))
    pairs = np.unique(np.sort(np.column_stack([first, second])[angled], axis=1), axis=0)
    pairs = pairs[_end_at_each_other(points[pairs], axes[pairs], sizes[pairs], max_gap_mm)]
    ends: tuple[End, End] = ("start", "end")
    knees = []
    for pair in pairs.tolist():
        # The deeper member, then their order, settles a frame that lies flat.
        a, b = sorted(pair, key=lambda i: (-steady(abs(axes[i, 0, 2]), 3), -steady(sizes[i, 1:].max()), i))
        knees.append(Knee(members[a // 2], members[b // 2], ends[a % 2], ends[b % 2]))
    return knees


def _end_at_each_other(points: Array, axes: Array, sizes: Array, max_gap_mm: float) -> NDArray[np.bool_]:
    """Arrays are indexed by pair, then by member. The first axis points away from the end."""
    away = axes[:, :, 0]
    normal = np.cross(away[:, 0], away[:, 1])
    sine = np.linalg.norm(normal, axis=1)
    normal /= sine[:, None]
    cosine = np.einsum("ij,ij->i", away[:, 0], away[:, 1])
    across = np.abs(np.einsum("imaj,ij->ima", axes[:, :, 1:], normal))
    upright = across[:, :, 0] > across[:, :, 1]
    width = np.where(upright, sizes[:, :, 1], sizes[:, :, 2])
    depth = np.where(upright, sizes[:, :, 2], sizes[:, :, 1])
    between = points[:, 1] - points[:, 0]
    offset = np.abs(np.einsum("ij,ij->i", between, normal)) - NOISE_MM
    coplanar = (across.max(axis=2) > _SQUARE).all(axis=1) & (offset <= width.max(axis=1) / 2 - width.min(axis=1) / 4)

    along = np.einsum("ij,imj->im", between, away) * [1, -1]
    short_of_meeting = -(along + cosine[:, None] * along[:, ::-1]) / sine[:, None] ** 2
    clear = (depth[:, ::-1] + depth * np.abs(cosine[:, None])) / (2 * sine[:, None])
    reaches = short_of_meeting <= clear + max_gap_mm + 40 + NOISE_MM
    runs_on = sizes[:, :, 0] + short_of_meeting > clear + depth + NOISE_MM
    return coplanar & (reaches & runs_on & (-short_of_meeting < sizes[:, :, 0] / 2 - NOISE_MM)).all(axis=1)
