"""Telling whether two members are the same part, whichever way round they lie."""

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

    @classmethod
    def of(cls, machining: Machining, screw_heads: Array) -> "Fingerprint":
        groups = [(machining.blank.size[None] / 2, -2.0), (screw_heads, _SCREW)]
        for recess in machining.recesses:
            middle = (recess.corners.min(axis=0) + recess.corners.max(axis=0)) / 2
            groups += [(recess.corners, _CUT), (middle[None], _CUT_MIDDLE)]
        for hole in machining.holes:
            groups.append((np.array([hole.start, hole.end, (hole.start + hole.end) / 2]), _HOLE + hole.diameter_mm))
        if machining.body is not None:
            groups.append((to_mesh(machining.body).vertices, _FREEFORM))
        points = [np.column_stack([group, np.full(len(group), tag)]) for group, tag in groups]
        return cls(machining.blank, np.concatenate(points))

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

    def turn_onto(self, other: "Fingerprint") -> Frame | None:
        """The other's part frame in this one's coordinates, if they are the same part."""
        for turn in self.blank.turns():
            if np.abs(np.abs(turn.axes) @ self.blank.size - other.blank.size).max() > SAME_MM:
                continue
            turned = np.column_stack([turn.to_local(self.points[:, :3]), self.points[:, 3]])
            back = np.column_stack([turn.to_project(other.points[:, :3]), other.points[:, 3]])
            if other._tree.query(turned)[0].max() <= SAME_MM and self._tree.query(back)[0].max() <= SAME_MM:
                return turn
        return None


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
