"""Spring models: components in series, in parallel and at lever arms (Buchholz, Kuhlmann and Knobloch, eqs. 1 to 12).

Translational springs are in kN/mm and kN, rotational ones in kNm/rad and kNm. A rigid spring has infinite stiffness.
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from bimjoint.calc.corner.details import CurvePoint, Point, Share, SpringNode

ULTIMATE_SHARE = 2 / 3
"""K_u / K_ser, EN 1995-1-1 2.2.2."""
_SERVICE_LOAD_SHARE = 0.4
_PLATEAU_RATIO = 2.0


@dataclass(frozen=True)
class Loaded:
    """A component inside a model that carries one unit of load."""

    spring: "Spring"
    force: float
    energy: float
    """Its share of the model's flexibility."""


class Model(ABC):
    label: str
    stiffness: float
    rotational: bool
    parts: Sequence["Model"] = ()
    lever_arms_mm: Sequence[float] = ()
    kind: Any

    @abstractmethod
    def _split(self) -> list[tuple[float, float]]:
        """Each part's load under one unit on the whole, and its share of the flexibility."""

    def loaded(self) -> Iterator[Loaded]:
        for part, (force, energy) in zip(self.parts, self._split(), strict=True):
            for inner in part.loaded():
                yield Loaded(inner.spring, inner.force * force, inner.energy * energy)

    def limits(self) -> list[tuple[float, "Spring"]]:
        """The load at which each component reaches its resistance while all stay elastic, lowest first."""
        found = [(each.spring.resistance / each.force, each.spring) for each in self.loaded() if each.force > 0]
        return sorted(found, key=lambda limit: limit[0])

    @property
    def resistance(self) -> float:
        return self.limits()[0][0]

    @property
    def governing(self) -> "Spring":
        return self.limits()[0][1]

    def flexibility(self) -> list[Share]:
        """Each component's share, largest first. Springs with the same id are counted together."""
        shares: dict[tuple[str, str], float] = defaultdict(float)
        for each in self.loaded():
            shares[each.spring.id, each.spring.label] += each.energy
        listed = [Share(id=id, title=title, share=share) for (id, title), share in shares.items() if share > 0]
        return sorted(listed, key=lambda share: -share.share)

    def curve(self) -> list[CurvePoint]:
        if not self.rotational or math.isinf(self.resistance):
            raise ValueError("a moment-rotation curve needs a rotational model with a resistance")
        return moment_rotation(self.stiffness, self.resistance, self.governing.ductile)

    def node(self) -> SpringNode:
        unit: Literal["kN/mm", "kNm/rad"] = "kNm/rad" if self.rotational else "kN/mm"
        return SpringNode(
            kind=self.kind,
            label=self.label,
            stiffness=None if math.isinf(self.stiffness) else self.stiffness,
            unit=unit,
            lever_arms_mm=list(self.lever_arms_mm),
            children=[part.node() for part in self.parts],
        )


class Spring(Model):
    """One component. Without a stiffness it is rigid, and without a resistance it never governs."""

    kind = "spring"
    rotational = False

    def __init__(
        self,
        label: str,
        stiffness_kN_per_mm: float | None = None,
        resistance_kN: float | None = None,
        *,
        ductile: bool = False,
        id: str = "",
    ) -> None:
        self.label, self.id, self.ductile = label, id or label, ductile
        self.stiffness = math.inf if stiffness_kN_per_mm is None else stiffness_kN_per_mm
        self._resistance = math.inf if resistance_kN is None else resistance_kN
        if not (self.stiffness > 0 and self._resistance > 0):
            raise ValueError(f"{label}: stiffness and resistance must be positive")

    @property
    def resistance(self) -> float:
        return self._resistance

    def _split(self) -> list[tuple[float, float]]:
        return []

    def loaded(self) -> Iterator[Loaded]:
        yield Loaded(self, 1.0, 1.0)


def _rotational(parts: Sequence[Model]) -> bool:
    kinds = {part.rotational for part in parts}
    if len(kinds) != 1:
        raise ValueError("give one or more springs, all translational or all rotational")
    return kinds.pop()


def _flexible(parts: Sequence[Model]) -> None:
    if any(math.isinf(part.stiffness) for part in parts):
        raise ValueError("springs side by side cannot be rigid: their shares of the load would be unknown")


class Series(Model):
    """1/c = Σ 1/c_i. Every part carries the whole load."""

    kind = "series"

    def __init__(self, *parts: Model, label: str = "") -> None:
        self.parts, self.label, self.rotational = parts, label, _rotational(parts)
        self._flexibility = sum(1 / part.stiffness for part in parts)
        self.stiffness = 1 / self._flexibility if self._flexibility else math.inf

    def _split(self) -> list[tuple[float, float]]:
        return [(1.0, 1 / part.stiffness / (self._flexibility or 1)) for part in self.parts]


class Parallel(Model):
    """c = Σ c_i. The parts share the load by their stiffness."""

    kind = "parallel"

    def __init__(self, *parts: Model, label: str = "") -> None:
        self.parts, self.label, self.rotational = parts, label, _rotational(parts)
        _flexible(parts)
        self.stiffness = sum(part.stiffness for part in parts)

    def _split(self) -> list[tuple[float, float]]:
        return [(part.stiffness / self.stiffness,) * 2 for part in self.parts]


class Rows(Model):
    """Rows at different lever arms, as one spring at `lever_arm_mm` (eqs. 8 and 9)."""

    kind = "rows"
    rotational = False

    def __init__(self, *rows: tuple[Model, float], label: str = "") -> None:
        self.parts, self.lever_arms_mm, self.label = [row for row, _ in rows], [arm for _, arm in rows], label
        if _rotational(self.parts) or not all(arm > 0 for arm in self.lever_arms_mm):
            raise ValueError("rows are translational springs at positive lever arms")
        _flexible(self.parts)
        self._first = sum(row.stiffness * arm for row, arm in rows)
        self._second = sum(row.stiffness * arm**2 for row, arm in rows)
        self.lever_arm_mm = self._second / self._first
        self.stiffness = self._first / self.lever_arm_mm

    def _split(self) -> list[tuple[float, float]]:
        rows = zip(self.parts, self.lever_arms_mm, strict=True)
        return [(row.stiffness * arm / self._first, row.stiffness * arm**2 / self._second) for row, arm in rows]


class Couple(Model):
    """A tension and a compression zone, a lever arm apart: C = z² / (1/c_t + 1/c_c) (eq. 3)."""

    kind = "couple"
    rotational = True

    def __init__(self, tension: Model, compression: Model, lever_arm_mm: float, label: str = "") -> None:
        self._zones = Series(tension, compression)
        if self._zones.rotational or not lever_arm_mm > 0:
            raise ValueError("a couple is two translational springs at a positive lever arm")
        self.parts, self.lever_arms_mm, self.label = (tension, compression), [lever_arm_mm], label
        self.stiffness = self._zones.stiffness * lever_arm_mm**2 / 1000

    def _split(self) -> list[tuple[float, float]]:
        return [(1000 / self.lever_arms_mm[0], energy) for _, energy in self._zones._split()]


class FastenerGroup(Model):
    """Like fasteners that turn about their centroid: C = K · I_p, with K of one fastener (eq. 4)."""

    kind = "fastener_group"
    rotational = True

    def __init__(self, fastener: Model, positions_mm: Sequence[Point], label: str = "") -> None:
        self.parts, self.label = (fastener,), label
        _flexible(self.parts)
        self.polar_moment_mm2 = polar_moment(positions_mm) if positions_mm else 0.0
        if fastener.rotational or not self.polar_moment_mm2 > 0:
            raise ValueError("a fastener group is a translational spring at two or more positions")
        self._radius_mm = max(math.dist(point, centroid(positions_mm)) for point in positions_mm)
        self.stiffness = fastener.stiffness * self.polar_moment_mm2 / 1000

    def _split(self) -> list[tuple[float, float]]:
        return [(1000 * self._radius_mm / self.polar_moment_mm2, 1.0)]


def centroid(points: Sequence[Point]) -> Point:
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)


def polar_moment(points: Sequence[Point]) -> float:
    centre = centroid(points)
    return sum(math.dist(point, centre) ** 2 for point in points)


def moment_rotation(stiffness_kNm_per_rad: float, resistance_kNm: float, ductile: bool) -> list[CurvePoint]:
    """Elastic to 0.4 M_R, then to M_R on the ultimate secant. A brittle joint ends there.

    Where a ductile component yields first, the moment stays below every brittle resistance, and the plateau is
    drawn to twice the rotation at yield.
    """
    elastic = _SERVICE_LOAD_SHARE * resistance_kNm
    at_yield = 1000 * resistance_kNm / (ULTIMATE_SHARE * stiffness_kNm_per_rad)
    points = [(0.0, 0.0), (1000 * elastic / stiffness_kNm_per_rad, elastic), (at_yield, resistance_kNm)]
    if ductile:
        points.append((_PLATEAU_RATIO * at_yield, resistance_kNm))
    return [CurvePoint(rotation_mrad=rotation, moment_kNm=moment) for rotation, moment in points]
