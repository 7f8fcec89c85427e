"""The checks of one member, with any body, under all its combinations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bimjoint.assess.members.lengths import (
    Mask,
    bays,
    buckling_lengths,
    lateral_lengths,
    partly_compressed,
    under_deck,
    under_end_moments,
    with_overhangs,
)
from bimjoint.assess.members.sections import SpanBody
from bimjoint.calc.codes.members import Deflection, MemberRules
from bimjoint.calc.members.strength import Bracing, Demand, Outcome, strength
from bimjoint.calc.result import Duration
from bimjoint.geometry.space import Array
from bimjoint.model.building import Member
from bimjoint.model.span import LIVE_ALONE, DesignForces, LoadedSpan
from bimjoint.project.members import MemberValues

RulesOf = Callable[[str, float, float, float, Duration, float | None], MemberRules]
"""From a grade, a width, a depth, a length, a duration and a permanent ratio."""
_STUB_DEPTHS = 2.0
"""An overhang that is shorter has no deflection worth a limit."""
_HEAVIEST_N_PER_MM3 = 1e-5
_LEAST_SHEAR_N = 10.0


class Found(NamedTuple):
    outcome: Outcome
    case: DesignForces
    fullness: float


class Sagged(NamedTuple):
    limit: Deflection
    deflection_mm: float
    span_mm: float
    place: int
    overhang: bool

    @property
    def utilisation(self) -> float:
        return self.deflection_mm * self.limit.span_over / self.span_mm


def lasting_share(limit: Deflection) -> float:
    """The key of `LoadedSpan.sags`."""
    return LIVE_ALONE if limit.live_alone else round(limit.lasting / (limit.whole + limit.lasting), 6)


@dataclass(eq=False)
class Trial:
    member: Member
    span: LoadedSpan
    stations_mm: Array
    values: MemberValues
    rules_of: RulesOf

    @cached_property
    def _demands(self) -> list[Array]:
        demands = []
        for case in self.span.cases:
            low, high = np.maximum(-case.low, 0.0), np.maximum(case.high, 0.0)
            size = np.maximum(low, high)
            rows = np.array([high[0], low[0], low[4], high[4], size[5], size[2], size[1], size[3]])
            if self.stations_mm is not self.span.stations_mm:
                rows = np.array([np.interp(self.stations_mm, self.span.stations_mm, row) for row in rows])
            demands.append(rows)
        return demands

    @property
    def holds(self) -> tuple[list[float], list[float]]:
        return self.span.holds.if_braced if self.values.braced else self.span.holds.sure

    @cached_property
    def _decked(self) -> Mask:
        return under_deck(self.stations_mm, self.span.holds)

    @cached_property
    def _buckling_holds(self) -> tuple[list[float], list[float]]:
        return self.holds[0], self.span.holds.without_ceiling or self.holds[1]

    @cached_property
    def _between_holds(self) -> Array:
        y, z = (buckling_lengths(self.stations_mm, holds, self.member.length_mm) for holds in self._buckling_holds)
        return np.array([y, z if self.span.holds.without_ceiling else z * ~self._decked])

    def _buckling(self, compression: Array) -> tuple[Array, Array]:
        x, given = self.stations_mm, (self.values.buckling_length_mm, self.values.side_buckling_length_mm)
        found = list(partly_compressed(self._between_holds, x, compression))
        if self.member.upright:
            found = [
                with_overhangs(own, x, holds, self.member.length_mm, compression)
                for own, holds in zip(found, self._buckling_holds, strict=True)
            ]
        y, z = (own if length is None else np.full(len(x), length) for own, length in zip(found, given, strict=True))
        return y, z

    def _bracing(self, rules: MemberRules, demand: Demand) -> Bracing:
        x, length, holds = self.stations_mm, self.member.length_mm, self.span.holds
        buckling = self._buckling(demand.compression)
        if self.values.lateral_length_mm is not None:
            return Bracing(*buckling, *[np.full(len(x), self.values.lateral_length_mm)] * 2)
        top, bottom = self.holds[1], holds.twist or self.holds[1]
        sagging = hogging = np.zeros(len(x))
        if not self._decked.all():
            sagging = lateral_lengths(rules, x, demand.sagging, top, length, False) * ~self._decked
        if demand.hogging.any():
            # Joists that are closer than a third of the span hold the top edge as a deck does.
            (near, spacings), (far, spans) = bays(x, top, length), bays(x, bottom, length)
            held = self._decked | (3 * spacings[near] < spans[far])
            hogging = lateral_lengths(rules, x, demand.hogging, bottom, length, held)
            if rules.by_critical_moment and not (self.member.upright or held.all()):
                uniform = under_end_moments(x, demand.hogging, demand.sagging, bottom, length)
                hogging = np.minimum(hogging, rules.lateral_length(uniform, np.zeros(len(x))))
        return Bracing(*buckling, sagging, hogging)

    def rules(self, body: SpanBody, case: DesignForces) -> MemberRules:
        sizes = (body.width_mm, body.depth_mm, round(self.member.length_mm, 1))
        return self.rules_of(self.member.grade, *sizes, case.duration, case.permanent_ratio)

    def strength(self, body: SpanBody, heavier: float = 1.0) -> dict[str, Found]:
        """The worst of each check."""
        worst: dict[str, Found] = {}
        x = self.stations_mm
        for case, rows in zip(self.span.cases, self._demands, strict=True):
            rules, demand = self.rules(body, case), Demand(*rows * heavier)
            if self.member.upright:
                # No model says which way a post of unbalanced glulam faces.
                demand = demand._replace(sagging=demand.sagging / rules.grade.hogging_ratio)
            fifth = (demand.shear_z / max(demand.shear_z.max(), 1.0)) ** 5
            fullness = float((fifth[1:] + fifth[:-1]) @ np.diff(x)) / 2 / self.member.length_mm
            for outcome in strength(rules, demand, body.net, body.gross, self._bracing(rules, demand), fullness):
                if outcome.id not in worst or outcome.utilisation > worst[outcome.id].outcome.utilisation:
                    worst[outcome.id] = Found(outcome, case, fullness)
        return worst

    @cached_property
    def _spans(self) -> tuple[Array, Array]:
        """(2, stations): what each deflection is a share of, and whether it is that of an overhang."""
        x, spans, outside = self.span.stations_mm, [], []
        for carriers in self.span.holds.carriers:
            bay, sizes = bays(x, carriers, self.member.length_mm)
            ends = sizes[[0, -1]]
            counts = ends > _STUB_DEPTHS * self.member.depth_mm
            if self.member.upright:
                counts &= [self._is_loaded(bay == end) for end in (0, len(sizes) - 1)]
            sizes[[0, -1]] = np.where(counts, 2 * ends, np.inf)
            spans.append(np.maximum(sizes[bay], 1.0))
            outside.append((bay == 0) | (bay == len(sizes) - 1))
        return np.array(spans), np.array(outside)

    def _is_loaded(self, stretch: Mask) -> bool:
        """By more than its own weight. The bare end of a post above its last beam holds nothing that could mind."""
        forces = np.abs([(case.low[:3, stretch], case.high[:3, stretch]) for case in self.span.cases])
        weight = _HEAVIEST_N_PER_MM3 * self.member.width_mm * self.member.depth_mm * self.member.length_mm
        return bool(stretch.any() and (forces[:, :, 0].max() > weight or forces[:, :, 1:].max() > _LEAST_SHEAR_N))

    def deflections(self, body: SpanBody, softer: Array) -> Iterator[Sagged]:
        """`softer` (2,) multiplies them along z and y."""
        spans, outside = self._spans
        for limit in self.rules(body, self.span.cases[0]).deflections():
            low, high = self.span.sags[lasting_share(limit)]
            size = np.maximum(-low, high)
            if not self.member.upright:
                # An overhang that the span beside it lifts does no harm.
                rise = self.member.frame.axes[2:0:-1, 2:]
                size = np.where(outside, np.maximum(np.where(rise > 0, -low, high), 0.0) * (abs(rise) > 0.05), size)
            shares = size * (softer * (limit.whole + limit.lasting))[:, None] / spans
            place = int(np.hypot(*shares).argmax())
            axis = int(shares[:, place].argmax())
            if np.isfinite(span := float(spans[axis, place])):
                limit = limit._replace(span_over=getattr(self.values, limit.id, None) or limit.span_over)
                yield Sagged(limit, float(np.hypot(*shares[:, place])) * span, span, place, bool(outside[axis, place]))
