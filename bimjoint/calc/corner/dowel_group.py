"""The dowels of one member of a type I corner: their forces, and the distances between them."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from bimjoint.calc.corner.details import Point
from bimjoint.calc.corner.findings import Findings
from bimjoint.calc.corner.layout import Leg, LegForces, clustered
from bimjoint.calc.corner.springs import centroid, polar_moment

_TABLE = "EN 1995-1-1 Table 8.5"


def moment_at(actions: LegForces, station: float, offset: float) -> float:
    """The closing moment, in kN·mm, about a point of the member."""
    return 1000 * actions.moment_kNm - actions.shear_kN * station - actions.axial_kN * offset


def dowel_forces(dowels: list[Point], moment_kNmm: float, axial_kN: float, shear_kN: float) -> list[Point]:
    """Each dowel's force along the member and towards its outer edge, for a moment about the centroid."""
    (station, offset), per_mm, count = centroid(dowels), moment_kNmm / polar_moment(dowels), len(dowels)
    return [(axial_kN / count + per_mm * (t - offset), -shear_kN / count - per_mm * (s - station)) for s, t in dowels]


def grain_angle(force: Point) -> float:
    return math.degrees(math.atan2(abs(force[1]), abs(force[0])))


def least_distances(diameter_mm: float, angle_deg: float) -> dict[str, float]:
    """The distances of EN 1995-1-1 Table 8.5. The unloaded end takes the strictest of the readings in use."""
    sin, cos, d = math.sin(math.radians(angle_deg)), math.cos(math.radians(angle_deg)), diameter_mm
    loaded_end = max(7 * d, 80.0)
    return {
        "a_1": (3 + 2 * abs(cos)) * d,
        "a_2": 3 * d,
        "a_3t": loaded_end,
        "a_3c": max(3.5 * d, 40.0, loaded_end * abs(sin)),
        "a_4t": max((2 + 2 * abs(sin)) * d, 3 * d),
        "a_4c": 3 * d,
    }


@dataclass(frozen=True)
class DowelGroup:
    leg: Leg
    dowels: list[Point]
    """Stations and offsets."""
    diameter_mm: float

    def forces(self, actions: LegForces) -> list[Point]:
        """What the member puts on each dowel. A positive force along it presses the dowel towards the member's end."""
        moment = moment_at(actions, *centroid(self.dowels))
        return dowel_forces(self.dowels, moment, actions.axial_kN, actions.shear_kN)

    @cached_property
    def rows(self) -> list[list[int]]:
        """Along the grain, from the inner edge."""
        return clustered([offset for _, offset in self.dowels], self.diameter_mm)

    @cached_property
    def columns(self) -> list[list[int]]:
        """Across the grain, from the member's end."""
        return clustered([station for station, _ in self.dowels], self.diameter_mm)

    def station(self, indices: list[int]) -> float:
        return sum(self.dowels[index][0] for index in indices) / len(indices)

    def offset(self, indices: list[int]) -> float:
        return sum(self.dowels[index][1] for index in indices) / len(indices)

    def row_spacing(self, row: list[int]) -> float:
        stations = sorted(self.dowels[index][0] for index in row)
        return min((b - a for a, b in pairwise(stations)), default=math.inf)

    @cached_property
    def end_distances(self) -> list[float]:
        return [self.leg.room(self.leg.point(*dowel), self.leg.along)[0] for dowel in self.dowels]

    @cached_property
    def edge_distances(self) -> list[Point]:
        """To the inner and to the outer edge."""
        return [self.leg.room(self.leg.point(*dowel), self.leg.outward) for dowel in self.dowels]

    @cached_property
    def neighbours(self) -> list[tuple[int, int]]:
        """The pairs that are close enough for a spacing rule to matter."""
        order = sorted(range(len(self.dowels)), key=self.dowels.__getitem__)
        pairs = []
        for place, first in enumerate(order):
            for second in order[place + 1 :]:
                if self.dowels[second][0] - self.dowels[first][0] >= 5 * self.diameter_mm:
                    break
                if abs(self.dowels[second][1] - self.dowels[first][1]) < 5 * self.diameter_mm:
                    pairs.append((first, second))
        return pairs

    @cached_property
    def closest_mm(self) -> float:
        return min(
            (math.dist(self.dowels[a], self.dowels[b]) for a, b in self.neighbours), default=5 * self.diameter_mm
        )

    def inner_shears(self, forces: list[Point]) -> list[float]:
        """The member's shear force behind each column of dowels, which can far exceed the one outside the group."""
        return list(accumulate(sum(forces[index][1] for index in column) for column in self.columns))

    def check_distances(self, forces: list[Point], findings: Findings) -> None:
        """Each dowel at the angle of its own force. The worst breach of each rule is reported."""
        least = [least_distances(self.diameter_mm, grain_angle(force)) for force in forces]
        found: dict[str, list[Point]] = {
            name: [] for name in ("end distance", "edge distance", "spacing along the grain", "row spacing")
        }
        for (along, across), rule, end, edges in zip(
            forces, least, self.end_distances, self.edge_distances, strict=True
        ):
            found["end distance"].append((end, rule["a_3t" if along > 0 else "a_3c"]))
            found["edge distance"].append((edges[0], rule["a_4t" if across > 0 else "a_4c"]))
            found["edge distance"].append((edges[1], rule["a_4t" if across < 0 else "a_4c"]))
        for a, b in self.neighbours:
            along, across = (abs(self.dowels[a][axis] - self.dowels[b][axis]) for axis in (0, 1))
            a_1, a_2 = max(least[a]["a_1"], least[b]["a_1"]), least[a]["a_2"]
            # Either distance will do, so the one that is nearer to its rule is held against it.
            name, pair = (
                ("spacing along the grain", (along, a_1))
                if along / a_1 > across / a_2
                else ("row spacing", (across, a_2))
            )
            found[name].append(pair)
        for name, pairs in found.items():
            if pairs:
                findings.require(
                    f"The dowels' {name} in the {self.leg.name}", *min(pairs, key=lambda p: p[0] - p[1]), _TABLE
                )
