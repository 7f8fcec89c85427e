"""Whether a whole model has been moved or turned on plan between two runs, as by an export with another origin."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from bimjoint.geometry.space import Array, Indices
from bimjoint.model.results import Results

REACH_MM = 150.0
"""A deeper joist or a wider host moves a joint by less, and the next joist is further off."""
_IN_PLACE_MM = 10.0
_MOST_TRIED, _MOST_SCORED = 400, 200
_TURNED = 0.85
"""A frame may be nearly symmetrical, so a turn must fit clearly better than a shift."""


class Motion(NamedTuple):
    """A turn about the z axis, and then a shift."""

    turn_deg: float
    shift_mm: Array

    @classmethod
    def between(cls, old: Array, new: Array, turning: bool) -> Self:
        """The best fit."""
        was, now = ((points - points.mean(axis=0))[:, :2] @ [1, 1j] for points in (old, new))
        turn_deg = float(np.angle(np.vdot(was, now), deg=True)) if turning else 0.0
        return cls(turn_deg, np.median(new - cls(turn_deg, np.zeros(3)).of(old), axis=0))

    def of(self, points: Array) -> Array:
        cos, sin = math.cos(math.radians(self.turn_deg)), math.sin(math.radians(self.turn_deg))
        return points @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) + self.shift_mm


class Aligned(NamedTuple):
    old: Results
    """In the coordinates of the new run."""
    moved_mm: float = 0.0
    """Of the middle of the model."""
    turned_deg: float = 0.0


class _Places:
    """The joints and supports of a run, each known by the sizes of its members."""

    def __init__(self, results: Results) -> None:
        members = {member.key: member for member in results.members}
        places = [(one.point_mm, (one.host_key, one.supported_key)) for one in results.joints]
        places += [(one.point_mm, (one.member_key,) * 2) for one in results.supports]
        self.points = np.array([point for point, _ in places], dtype=float).reshape(-1, 3)
        self.alike: dict[Hashable, list[int]] = defaultdict(list)
        self.names = []
        for number, (_, keys) in enumerate(places):
            own = [members[key] for key in keys if key in members]
            sizes = sorted((round(one.length_mm), round(one.width_mm), round(one.depth_mm)) for one in own)
            self.alike[tuple(sizes)].append(number)
            self.names.append({one.name for one in own})


def aligned(old: Results, new: Results) -> Aligned:
    points = {joint.id: joint.point_mm for joint in new.joints}
    kept = [one.point_mm for one in old.joints if one.id in points and math.dist(one.point_mm, points[one.id]) < 1.0]
    # Those on one plumb line may be what it has turned about.
    if any(math.dist(point[:2], kept[0][:2]) > REACH_MM for point in kept):
        return Aligned(old)
    was = _Places(old)
    motion = _motion(was, _Places(new))
    if motion is None or np.linalg.norm(motion.of(was.points) - was.points, axis=1).max() < REACH_MM:
        return Aligned(old)
    moved = {
        name: [
            one.model_copy(update={"point_mm": tuple(motion.of(np.array(one.point_mm)).round(1).tolist())})
            for one in getattr(old, name)
        ]
        for name in ("joints", "supports")
    }
    middle = was.points.mean(axis=0)
    return Aligned(old.model_copy(update=moved), math.dist(motion.of(middle), middle), motion.turn_deg)


def _motion(old: _Places, new: _Places) -> Motion | None:
    """Only one that nearly everything follows, or much of a model that has nothing left where it was."""
    if min(len(old.points), len(new.points)) < 2:
        return None
    tree, sample = KDTree(new.points), np.arange(len(old.points))[:: len(old.points) // _MOST_SCORED + 1]

    def met(motion: Motion, within_mm: float = _IN_PLACE_MM) -> tuple[Indices, Indices]:
        apart, nearest = tree.query(motion.of(old.points[sample]))
        return sample[apart < within_mm], nearest[apart < within_mm]

    def fit(motion: Motion) -> float:
        score = sum(1 + (old.names[was] == new.names[now]) for was, now in zip(*met(motion), strict=True))
        return score * (_TURNED if motion.turn_deg else 1.0)

    still = Motion(0.0, np.zeros(3))
    staying = len(met(still)[0]) / len(sample)
    best = max(_candidates(old, new), key=fit, default=still) if staying < 0.8 else still
    following = len(met(best)[0]) / len(sample)
    if following < (0.9 if staying > 0.05 else 0.3) or following < 1.25 * staying or len(met(best)[0]) < 2:
        return None
    for within_mm in (_IN_PLACE_MM, 1.0):
        was, now = met(best, within_mm)
        best = Motion.between(old.points[was], new.points[now], bool(best.turn_deg)) if len(was) > 1 else best
    return best


def _candidates(old: _Places, new: _Places) -> Iterator[Motion]:
    """Each takes one of the rarest places to its like, and may turn another, far from it, onto its like."""
    rarest = sorted((sizes for sizes in old.alike if sizes in new.alike), key=lambda sizes: len(new.alike[sizes]))
    known = [(old.points[number], sizes) for sizes in rarest for number in old.alike[sizes]]
    for count, sizes in enumerate(rarest[:4]):
        first = old.points[old.alike[sizes][0]]
        far, its_sizes = sorted(known, key=lambda one: -math.dist(one[0][:2], first[:2]))[min(count, len(known) - 1)]
        span, others = far - first, new.points[new.alike[its_sizes]]
        for point in new.points[new.alike[sizes][:_MOST_TRIED]]:
            yield Motion(0.0, point - first)
            spans = others - point
            off = np.hypot(np.hypot(*spans.T[:2]) - math.hypot(*span[:2]), spans[:, 2] - span[2])
            for other in others[off < 1.0]:
                yield Motion.between(np.array([first, far]), np.array([point, other]), turning=True)
