"""The design forces on each support, and the stretches of a bed on which they are concentrated."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bimjoint.calc.factors import Limits
from bimjoint.geometry.space import Array, cross, unit
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.doubts import Doubts
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import add_supported_forces, design_load, seat_loads
from bimjoint.loads.design.readings import CLOSED, SLIDING, Readings
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.loads.structure.model import Structure
from bimjoint.loads.structure.supports import Support
from bimjoint.model.joint import JointLoad
from bimjoint.model.support import LoadedSupport, PressedStretch
from bimjoint.reasons import Cause, Reason

CLAMPED = Cause(
    "support_moment",
    "A support is declared as fixed, and what carries its moment is not checked.",
    "Design the connection for its moment by other means.",
)
ON_DECK = Cause(
    "support_on_deck",
    "The timber stands on a deck that is not modelled, and what it presses on there is not checked.",
    "Model the blocking or the plate beneath it, or check the deck and its joists in bearing by other means.",
)

_UP = np.array([0.0, 0.0, 1.0])
_SAMPLED_M = 0.16
"""A contact may go on this far past the last sample that found it."""
_AT_LOAD_M = 0.0223
_SHARED_M = 0.6007
"""A bed's links this close together hold the member down, and sideways, as one."""
_PRYING = 0.1
_ByOwner = dict[int, list[JointLoad]]


class _Concentrated(NamedTuple):
    """A load that comes into a member at one place."""

    at_m: float
    length_m: float
    height_m: float
    """Above the member's underside."""
    kN: float
    """Under the full gravity load."""

    @property
    def spread_m(self) -> float:
        return max(self.length_m + 2 * self.height_m, 2 * _AT_LOAD_M)


class SupportLoads:
    """A row is one link of a support, in the order of `Readings.support_links`."""

    def __init__(
        self,
        structure: Structure,
        path: LoadPath,
        readings: Readings,
        envelope: Envelope,
        combinations: list[Combination],
    ) -> None:
        self._structure, self._layout, self._path = structure, structure.layout, path
        self._readings, self._envelope, self._combinations = readings, envelope, combinations
        self._links = [structure.links[number] for number in readings.support_links]
        self._supports = dict(enumerate(structure.supports.all, len(self._layout.joints)))
        self._rows: dict[int, list[int]] = defaultdict(list)
        for row, link in enumerate(self._links):
            self._rows[link.owner].append(row)
        self._stations = np.array([link.stations_m[0] for link in self._links])
        self._concentrated = self._find_concentrated()

    def find(self, doubts: Doubts, limits: Limits, source: str) -> dict[int, LoadedSupport]:
        """By owner."""
        if not self._links:
            return {}
        layout = self._layout
        extents = self._extents()
        windows = {owner: self._windows(owner, extents[owner]) for owner in self._supports}
        loads = self._pressing(sparse.block_diag([_overlaps(one) for one in windows.values()], "csr"), source)
        reactions, drawn = self._reactions(limits, source)
        weights = self._readings.of_supports[0].forces[:, 2] @ self._path.full
        found = {}
        for owner, support in self._supports.items():
            if support.origin == "unread":
                continue
            rows, reasons, stretches = self._rows[owner], list(doubts.of_support[owner]), []
            if known := owner not in doubts.supports_without_forces:
                reasons += _unchecked(support)
                stretches = [
                    PressedStretch(1000 * first, 1000 * last, loads[row], self._others_mm(support, row))
                    for row, (first, last) in zip(rows, windows[owner].tolist(), strict=True)
                ]
            found[owner] = LoadedSupport(
                layout.members[support.member],
                [solid.element for solid in dict.fromkeys([support.solid, *support.beside]) if solid],
                1000 * extents[owner][0],
                1000 * extents[owner][1],
                bed=support.is_bed,
                stretches=stretches,
                doubts=list(dict.fromkeys(reasons)),
                clamps=support.is_bed and bool(weights[rows].min() < -_PRYING * weights[rows].max() - NOISE_KN),
                reactions=reactions[owner] if known else [],
                drawn=drawn[owner] if known else [],
            )
        return found

    def _find_concentrated(self) -> dict[int, list[_Concentrated]]:
        """On the members that have supports: what other members put on them, and point loads."""
        layout, path = self._layout, self._path
        found: dict[int, list[_Concentrated]] = {support.member: [] for support in self._supports.values()}
        depth = 2 * layout.half_height_m
        weights = (self._readings.link_forces[:, 2] @ path.full).tolist()
        for link, weight in zip(self._structure.links, weights, strict=True):
            for landing in (landing for landing in link.landings if landing.member in found):
                found[landing.member].append(
                    _Concentrated(landing.station_m, 0.0, depth[landing.member], landing.share * weight)
                )
            sense = link.sense or (1 if weight > 0 else -1)
            (upper, lower), at = link.bars[::sense], link.stations_m[sense > 0]
            if GROUND in link.bars or lower not in found or (not link.sense and abs(weight) < NOISE_KN):
                continue
            sides = np.array([layout.width_m[upper], layout.depth_m[upper]])
            length = sides[0]
            if link.in_bed:
                length = 2 * sides[1]
            elif layout.upright[upper]:
                length = float(sides[abs(layout.axes[upper, 1:] @ layout.axis[lower]).argmax()])
            above = layout.points_m[link.owner, 2] - layout.at(lower, at)[2] + depth[lower] / 2
            found[lower].append(_Concentrated(at, length, min(max(above, 0.0), depth[lower]), abs(weight)))
        applied = path.carried.applied
        points = applied.stations[:, 0] == applied.stations[:, 1]
        columns = (applied.bar, applied.stations[:, 0], applied.sizes)
        for member, at, kN in zip(*(column[points].tolist() for column in columns), strict=True):
            if member in found:
                found[member].append(_Concentrated(at, 0.0, depth[member], abs(kN)))
        return found

    def _extents(self) -> dict[int, tuple[float, float]]:
        """Where to look for each contact: around what the samples found, and not over the member's next support."""
        found: dict[int, tuple[float, float]] = {}
        sampled: dict[int, list[tuple[float, float, int]]] = defaultdict(list)
        for owner, support in self._supports.items():
            half = 0.0 if support.is_bed else support.contact_m / 2
            # A sloping member's underside is not under its axis' stations.
            margin = _SAMPLED_M + self._layout.depth_m[support.member] * self._layout.inclined[support.member]
            found[owner] = support.first_m - half - margin, support.last_m + half + margin
            if support.solid:
                sampled[support.member].append((support.first_m - half, support.last_m + half, owner))
        for own in sampled.values():
            for (_, last, one), (first, _, other) in pairwise(sorted(own)):
                if last < first:
                    found[one] = found[one][0], min(found[one][1], (first + last) / 2)
                    found[other] = max(found[other][0], (first + last) / 2), found[other][1]
        return found

    def _windows(self, owner: int, extent: tuple[float, float]) -> Array:
        """(rows, 2): the stretch on which each link's force acts. A load on a bed spreads at 45° through the sill."""
        support, layout = self._supports[owner], self._layout
        if not support.is_bed:
            return np.array([extent])
        stations, loads = self._stations[self._rows[owner]], self._concentrated[support.member]
        length, depth = float(layout.length_m[support.member]), float(2 * layout.half_height_m[support.member])
        start, stop = max(extent[0], 0.0), min(extent[1], length)
        edges = np.array([start, *(stations[1:] + stations[:-1]) / 2, stop])
        windows = np.column_stack([edges[:-1], edges[1:]])
        # What overhangs a bed presses on its edge.
        if start > 0:
            windows[0, 1] = min(windows[0, 1], stations[0] + 2 * depth)
        if stop < length:
            windows[-1, 0] = max(windows[-1, 0], stations[-1] - 2 * depth)
        before, after = np.append(start, stations[:-1] + _AT_LOAD_M), np.append(stations[1:] - _AT_LOAD_M, stop)
        for row, station in enumerate(stations.tolist()):
            near = [
                one
                for one in loads
                if abs(one.at_m - station) < _AT_LOAD_M
                or (before[row] < one.at_m < after[row] and support.first_m < one.at_m < support.last_m)
            ]
            if near:
                # Loads that share a link press as hard as their sum does on the harmonic mean of their spreads.
                sizes = np.array([max(one.kN, 1e-6) for one in near])
                middle = float(np.average([one.at_m for one in near], weights=sizes))
                half = 0.5 / float(np.average([1 / one.spread_m for one in near], weights=sizes))
                windows[row] = max(middle - half, start), min(middle + half, stop)
        return windows

    def _others_mm(self, support: Support, row: int) -> list[tuple[float, float]]:
        return [
            (1000 * (load.at_m - load.length_m / 2), 1000 * (load.at_m + load.length_m / 2))
            for load in self._concentrated[support.member]
            if not (support.is_bed and abs(load.at_m - self._stations[row]) < _AT_LOAD_M)
        ]

    def _pressing(self, overlaps: sparse.csr_matrix, source: str) -> list[list[JointLoad]]:
        """For each row, the greatest force on its window in each combination."""
        layout, readings = self._layout, self._readings
        pressed = [
            replace(reading, forces=(overlaps @ reading.forces[:, 2])[:, None] * _UP[:, None], pulls=False, lifts=False)
            for reading in readings.of_supports
        ]
        outside = layout.upright | self._structure.roles.minor
        lying = [row for row, link in enumerate(self._links) if not (link.in_bed or outside[link.bars[0]])]
        links = readings.support_links[lying]
        sections = [response.supported_sections[links] for response in readings.responses.values()]
        loads: list[list[JointLoad]] = [[] for _ in self._links]
        for combination in self._combinations:
            rows = list(seat_loads([None] * len(loads), pressed, self._envelope, combination, source))
            if lying:
                carried = [rows[row] for row in lying]
                add_supported_forces([None] * len(lying), carried, sections, self._envelope, combination)
            for own, more in zip(loads, rows, strict=True):
                own += more
        return loads

    def _reactions(self, limits: Limits, source: str) -> tuple[_ByOwner, _ByOwner]:
        """`LoadedSupport.reactions` and `drawn`. The directions are each at their worst, and taken to coincide."""
        layout, readings = self._layout, self._readings
        together = sparse.block_diag(
            [abs(self._stations[rows, None] - self._stations[rows]) < _SHARED_M for rows in self._rows.values()],
            "csr",
            float,
        )
        # In the member's own axes, so that the compass plays no part.
        members = [link.bars[0] for link in self._links]
        ways = [unit(layout.axes[i, 2 if layout.upright[i] else 0] * (1, 1, 0)) for i in members]
        axes = np.array([[way, cross(_UP, way), _UP] for way in ways])
        real = readings.lifts[[link.owner for link in self._links]]
        local = [
            (reading, axes @ (together @ reading.forces.reshape(len(members), -1)).reshape(reading.forces.shape))
            for reading in readings.of_supports
        ]
        needed: _ByOwner = defaultdict(list)
        drawn: _ByOwner = defaultdict(list)
        for combination in self._combinations:
            # Along, to the side, down, up, and up if it is anchored.
            most = np.zeros((len(members), 5))
            for reading, forces in (one for one in local if one[0].needs <= combination.factors.keys()):
                low, high = self._envelope.extremes(forces, combination)
                level = np.maximum(high, -low)[:, :2] * np.reshape(reading.pulls, (-1, 1))
                least = np.maximum(limits.negligible_axial_kN, limits.negligible_axial_ratio * high[:, 2])
                level *= (np.hypot(*level.T) > least)[:, None]
                level *= (level > least[:, None]) | (level == level.max(axis=1, keepdims=True))
                up = -low[:, 2] * (-low[:, 2] > NOISE_KN)
                lifts = up * (real & reading.lifts), up * (reading.words in (SLIDING, CLOSED))
                most = np.maximum(most, np.column_stack([level, high[:, 2], *lifts]))
            acting = most[:, :3] > NOISE_KN
            ratios = (self._envelope.permanent_ratio(local[0][1], combination) * acting).max(axis=1)
            for owner, rows in self._rows.items():
                along, side, down, needed_up, drawn_up = most[rows].max(axis=0).tolist()
                load = partial(design_load, combination, source=source, axial_kN=along, side_kN=side)
                ratio = float(ratios[rows].max())
                needed[owner].append(load("", ratio=ratio, shear_kN=down))
                for found, kN in ((needed, needed_up), (drawn, drawn_up)):
                    found[owner] += [load(", uplift", ratio=ratio, shear_kN=-kN)] if kN else []
        return needed, drawn


def _overlaps(windows: Array) -> Array:
    """The share of each link's force (columns) that acts within each window (rows)."""
    first, last = windows.T
    shared = np.minimum(last[:, None], last) - np.maximum(first[:, None], first)
    return np.where(np.eye(len(first), dtype=bool), 1.0, np.maximum(shared, 0.0) / np.maximum(last - first, 1e-6))


def _unchecked(support: Support) -> list[Reason]:
    return [CLAMPED()] * (support.holds == "fixed") + [ON_DECK()] * support.on_deck
