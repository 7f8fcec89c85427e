"""Telling whether two members are the same part, whichever way round they lie."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from bimjoint.fab.blank import Blank
from bimjoint.fab.features import Machining
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array, Frame

SAME_MM = 0.01
"""Tight, because one member's part must not reach into the neighbours of the others."""
_SCREW, _CUT, _CUT_MIDDLE, _FREEFORM, _HOLE = -1.0, 0.0, 1.0, 2.0, 3.0


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """Points that fix every feature. The fourth coordinate tells the kinds of point, and hole sizes, apart."""

    blank: Blank
    points: Array
    keeps_top: bool = False
    """It may be turned end for end, and not rolled."""

    @classmethod
    def of(cls, machining: Machining, screws: Array, keeps_top: bool) -> "Fingerprint":
        groups = []
        for recess in machining.recesses:
            middle = (recess.corners.min(axis=0) + recess.corners.max(axis=0)) / 2
            groups += [(recess.corners, _CUT), (middle[None], _CUT_MIDDLE)]
        if machining.body is not None:
            groups.append((to_mesh(machining.body).vertices, _FREEFORM))
        return cls(machining.blank, _tagged(machining, screws, groups), keeps_top)

    @classmethod
    def of_corners(cls, machining: Machining, corners: Array, screws: Array, keeps_top: bool) -> "Fingerprint":
        return cls(machining.blank, _tagged(machining, screws, [(corners, _CUT)]), keeps_top)

    @cached_property
    def invariants(self) -> Array:
        """Lengths that turning the part does not change, to rule most pairs out quickly."""
        length, *section = self.blank.size
        offsets = np.abs(self.points[1:, 0] - length / 2)
        extremes = (offsets.min(), offsets.max()) if len(offsets) else (-1.0, -1.0)
        return np.array([length, *sorted(section), *extremes, self.points[:, 3].max()])

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points)

    def turn_onto(self, other: "Fingerprint", within_mm: float = SAME_MM) -> Frame | None:
        """The other's part frame in this one's coordinates, if they are the same part."""
        return next(self.turns_onto(other, within_mm), None)

    def turns_onto(self, other: "Fingerprint", within_mm: float) -> Iterator[Frame]:
        for turn in self.blank.turns():
            rolled = self.keeps_top and turn.axes[1, 1] < 1
            if rolled or np.abs(np.abs(turn.axes) @ self.blank.size - other.blank.size).max() > within_mm:
                continue
            turned = np.column_stack([turn.to_local(self.points[:, :3]), self.points[:, 3]])
            back = np.column_stack([turn.to_project(other.points[:, :3]), other.points[:, 3]])
            if other._tree.query(turned)[0].max() <= within_mm and self._tree.query(back)[0].max() <= within_mm:
                yield turn


def _tagged(machining: Machining, screws: Array, cuts: list[tuple[Array, float]]) -> Array:
    groups = [(machining.blank.size[None] / 2, -2.0), (screws, _SCREW), *cuts]
    for hole in machining.holes:
        groups.append((np.array([hole.start, hole.end, (hole.start + hole.end) / 2]), _HOLE + hole.diameter_mm))
    return np.concatenate([np.column_stack([group, np.full(len(group), tag)]) for group, tag in groups])


def match_up(prints: list[Fingerprint], kinds: list[tuple[str, ...]]) -> list[tuple[int, Frame]]:
    """For each fingerprint, the first of its kind that is the same part, and how that one's frame lies in it."""
    if not prints:
        return []
    codes = {kind: 10.0 * number for number, kind in enumerate(dict.fromkeys(kinds))}
    tree = KDTree([[*each.invariants, codes[kind]] for each, kind in zip(prints, kinds, strict=True)])
    matches: dict[int, tuple[int, Frame]] = {}
    for first, original in enumerate(prints):
        if first in matches:
            continue
        matches[first] = first, Frame(np.zeros(3), np.eye(3))
        for index in tree.query_ball_point(tree.data[first], 2 * SAME_MM, p=np.inf):
            if index not in matches and (turn := prints[index].turn_onto(original)):
                matches[index] = first, turn
    return [matches[index] for index in range(len(prints))]
