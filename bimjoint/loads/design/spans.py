"""The design forces and deflections along every frame member, in the worst of the readings."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.design.combinations import Combination, CombinationRules
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.holds import Contact, HoldFinder
from bimjoint.loads.design.readings import Readings
from bimjoint.loads.loading.actions import Actions
from bimjoint.loads.loading.declared import MOVING
from bimjoint.loads.solving.along import deflections, of_loads, of_wrenches, place_stations
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.loads.solving.solver import tie_ends
from bimjoint.loads.structure.linking import BEARING, UNCHECKED_BEARING
from bimjoint.loads.structure.model import Structure
from bimjoint.model.span import DesignForces, Holds, LoadedSpan, Sag
from bimjoint.parallel import side_by_side

_BATCH_ENTRIES = 1_000_000
_MEMBERS_IN_A_JOB = 48
_TO_NEWTONS = np.array([1e3, 1e3, 1e3, 1e6, 1e6, 1e6])[:, None]
_SHEAR_SHAPE = 1.2
_STAYING = 1.8
"""Load that stays adds to a post's moment one way and takes from it the other, so it counts twice: 2 · 1.35/1.5."""
_FROM_ABOVE = (BEARING, UNCHECKED_BEARING)


class _Solved(NamedTuple):
    member: int
    holds: Holds
    x: Array
    sections: Array
    """(stations, readings, 6, columns)"""
    moved: Array
    """(stations, readings, 2, columns)"""
    arranged: Array
    """(stations, 6, arrangements)"""
    one_sided: list[Array]
    """Like `sections`, for a post whose floors are loaded on one side of it only."""


class SpanLoads:
    def __init__(
        self, structure: Structure, path: LoadPath, readings: Readings, actions: Actions, pack: RulePack
    ) -> None:
        self._structure, self._layout, self._path, self._pack = structure, structure.layout, path, pack
        self._holds, self._arranged = HoldFinder(structure, path, actions), readings.arranged
        count, columns = len(self._layout.members), len(path.columns)
        self._ends, self._loads = tie_ends(path.frame.ties), path.carried.on_frame
        self._ends_of, self._loads_of = _grouped(self._ends.bar, count), _grouped(self._loads.bar, count)
        self._readings, self._helped = len(readings.responses), readings.helped()
        self._tie_forces = np.column_stack(
            [*(response.ties for response in readings.responses.values()), *(one.ties for one in self._arranged)]
        )
        self._factors = np.column_stack([*[np.eye(columns)] * self._readings, *(a.factors for a in self._arranged)])
        self._movable = np.tile([column.case in MOVING for column in path.columns], self._readings)
        self._first_shared = int((path.frame.ties.bars != GROUND).sum())

    def find(
        self, envelope: Envelope, combinations: list[Combination], rules: CombinationRules, lasting: Sequence[float]
    ) -> dict[int, LoadedSpan]:
        """`lasting` are the keys of `LoadedSpan.sags`."""
        service = {share: rules.in_service(set(envelope.cases), 1 - share, share) for share in lasting}
        helped = self._helped

        def finished(batch: list[_Solved]) -> dict[int, LoadedSpan]:
            spans = dict(self._enveloped(batch, envelope, combinations, service))
            if held := [_held_alone(one) for one in batch if one.member in helped]:
                for member, span in self._enveloped(held, envelope, combinations, service):
                    if helped[member] == "fastened plies":
                        spans[member] = span
                    else:
                        spans[member].helped = helped[member], span
            return spans

        def job(members: list[int]) -> dict[int, LoadedSpan]:
            spans, batch, size = dict[int, LoadedSpan](), list[_Solved](), 0
            for member in members:
                batch.append(self.solve(member))
                size += batch[-1].sections.size
                if size > _BATCH_ENTRIES or member == members[-1]:
                    spans |= finished(batch)
                    batch, size = [], 0
            return spans

        framed = np.flatnonzero(~(self._structure.roles.minor | self._path.adrift)).tolist()
        jobs = [partial(job, framed[at : at + _MEMBERS_IN_A_JOB]) for at in range(0, len(framed), _MEMBERS_IN_A_JOB)]
        return {member: span for spans in side_by_side(jobs) for member, span in spans.items()}

    def solve(self, member: int) -> _Solved:
        layout, loads, ends = self._layout, self._loads, self._ends
        length, axes, holds = float(layout.length_m[member]), layout.axes[member], self._holds.of(member)
        own, tied = self._loads_of[member], self._ends_of[member]
        stations, at = loads.stations[own], ends.station[tied]
        carriers = [[station / 1000 for station in along] for along in holds.carriers]
        pointed = stations[:, 0] == stations[:, 1]
        # The stations at which holds are merged are breaks too, so that deflections are measured from there.
        x = place_stations(
            length, [*at.tolist(), *stations[pointed, 0].tolist(), *carriers[0], *carriers[1]], carriers[0]
        )
        wrenches = (ends.wrench[tied].reshape(-1, 3) @ axes.T).reshape(-1, 6)
        from_loads = of_loads(x, length, stations, loads.intensities[own], loads.direction[own] @ axes.T)
        from_ties = of_wrenches(x, length, at, wrenches)
        contacts = {contact.number: contact for contact in self._holds.contacts[member]}
        vertical = [
            (place, contacts.get(link) if end < self._first_shared else None)
            for place, (end, link, up) in enumerate(
                zip(
                    tied.tolist(),
                    self._path.frame.tie_links[ends.tie[tied]].tolist(),
                    ends.wrench[tied, 2].tolist(),
                    strict=True,
                )
            )
            if up
        ]
        couples = self._eccentricity(member, x, wrenches, vertical, carriers)
        from_ties += couples
        acting = np.concatenate([self._factors[loads.column[own]], self._tie_forces[ends.tie[tied]]])
        unit = np.concatenate([from_loads, from_ties], axis=2)
        sections = (unit.reshape(6 * len(x), -1) @ acting).reshape(len(x), 6, -1)

        columns = self._readings * loads.columns
        if not layout.upright[member]:
            # As for a joint's host, only the first reading says whether a beam must bend sideways.
            sections[:, 1::4, loads.columns : columns] = 0
        moved = deflections(x, sections[..., :columns], *self._stiffness(member, x), carriers)
        if not layout.upright[member]:
            on_top = [(len(own) + place, at[place], wrenches[place, 2]) for place, one in vertical if _on_top(one)]
            down = loads.intensities[own, 0] * (loads.direction[own] @ axes[2])
            on_top += [(j, stations[j, 0], down[j]) for j in np.flatnonzero(pointed & (down < 0)).tolist()]
            self._leave_out_near_supports(member, x, sections, acting, on_top)
        whole, one_sided = sections[..., :columns], []
        if layout.upright[member]:
            couples[:, 0] = -wrenches[:, 0] * ((x[:, None] > at) - float(axes[0, 2] > 0))
            seats = acting[len(own) :, :columns]
            weights = self._path.full * np.where(self._movable[: loads.columns], 1.0, _STAYING)
            one_sided = [
                whole - taken_off @ (seats * self._movable)
                for taken_off in _balancing(couples, seats[:, : loads.columns] @ weights)
            ]
        whole, moved, *one_sided = (
            part.reshape(len(x), -1, self._readings, loads.columns).swapaxes(1, 2)
            for part in (whole, moved, *one_sided)
        )
        return _Solved(member, holds, x, whole, moved, sections[..., columns:], one_sided)

    def _stiffness(self, member: int, x: Array) -> tuple[Array, Array]:
        bars, timber = self._structure.bars, self._layout.members[member]
        grade = self._pack.grade(timber.grade, timber.width_mm, timber.depth_mm)
        rigidity = bars.rigidity[member] * np.ones((len(x), 1))
        if (pieces := bars.tapers.get(member)) is not None:
            middles = (np.arange(len(pieces)) + 0.5) / len(pieces) * bars.length[member]
            rigidity = np.column_stack([np.interp(x, middles, values) for values in pieces.T])
        return rigidity[:, 2:], rigidity[:, 0] * (grade.G_mean_MPa / grade.E_0_mean_MPa / _SHEAR_SHAPE)

    def _eccentricity(
        self,
        member: int,
        x: Array,
        wrenches: Array,
        vertical: list[tuple[int, Contact | None]],
        both_ways: list[list[float]],
    ) -> Array:
        """The couples that the frame's centre lines leave out: a seat twists a beam, and bends a post."""
        layout, post, carriers = self._layout, bool(self._layout.upright[member]), both_ways[0]
        couples = np.zeros((len(x), 6, len(wrenches)))
        clamps = [one.at for one in self._holds.contacts[member] if one.link.springs and one.other == GROUND]
        for place, one in vertical:
            if one is None or one.other == GROUND or not carriers or one.link.arms_m is not None:
                continue
            link, meeting = one.link, layout.joints[one.link.owner].meeting
            at_side = link.bars[1] == member and meeting in ("seated", "butt", "crossing") and one.carried <= 0
            if link.in_bed or link.in_truss or link.on_brace or not (at_side or (post and meeting == "resting")):
                continue
            _, y, z = (layout.axes[member] @ (layout.points_m[link.owner] - layout.start_m[member])).tolist()
            f_x, f_y, f_z = wrenches[place, :3].tolist()
            past = (x > one.at).astype(float)
            if not post:
                if not layout.upright[one.other]:
                    bay = bisect(carriers, one.at)
                    low, high = carriers[max(bay - 1, 0)], carriers[min(bay, len(carriers) - 1)]
                    far = (one.at - low) / (high - low) if high > low else 0.0
                    couples[:, 3, place] -= (y * f_z - z * f_y) * (past - (1 - far) * (x > low) - far * (x > high))
                continue
            low, high = carriers[0], carriers[-1]
            if high > low:
                shape = past - np.minimum(np.maximum((x - low) / (high - low), 0.0), 1.0)
            else:
                shape = past - (x > (clamps or [low])[0])
            couples[:, 4, place] -= z * f_x * shape
            couples[:, 5, place] += y * f_x * shape
        for axis, own in enumerate(both_ways if post else ()):
            couples[:, 4 + axis] = _continuous(x, couples[:, 4 + axis], own)
        return couples

    def _leave_out_near_supports(
        self, member: int, x: Array, sections: Array, acting: Array, on_top: list[tuple[int, float, float]]
    ) -> None:
        """A force on the top face within one depth of a bearing beneath goes straight down, and makes no shear."""
        layout = self._layout
        bearings = [
            one.at
            for one in self._holds.contacts[member]
            if one.lift_kN > 0 and (one.other == GROUND or (one.carried > 0 and self._rests(one)))
        ]
        for row, at, force in on_top if bearings else ():
            distances = [abs(bearing - at) for bearing in bearings]
            if (least := min(distances)) < layout.depth_m[member] - 0.0013:
                nearest = [bearing for bearing, far in zip(bearings, distances, strict=True) if far < least + 1e-4]
                between = (x > at) - sum((x > bearing) / len(nearest) for bearing in nearest)
                sections[:, 2] += np.outer(force * between, acting[row])

    def _rests(self, contact: Contact) -> bool:
        """On its underside: on a beam, or on a post's head."""
        link, layout = contact.link, self._layout
        meeting = layout.joints[link.owner].meeting
        return meeting == "resting" or bool(layout.upright[link.bars[0]] and layout.end_on(link.owner))

    def _enveloped(
        self,
        batch: list[_Solved],
        envelope: Envelope,
        combinations: list[Combination],
        service: dict[float, list[Combination]],
    ) -> Iterator[tuple[int, LoadedSpan]]:
        sections, moved, arranged = (np.concatenate(part) for part in list(zip(*batch, strict=True))[3:6])
        edges = np.cumsum([0, *(len(one.x) for one in batch)]).tolist()
        design = []
        for combination, (low, high) in zip(combinations, envelope.extremes_in(sections, combinations), strict=True):
            tipped = arranged[..., [one.combination is combination for one in self._arranged]].swapaxes(1, 2)
            low, high = np.hstack([low, tipped]).min(axis=1), np.hstack([high, tipped]).max(axis=1)
            ratios = self._permanent_ratios(batch, envelope, combination)
            design.append((combination, ratios, low.T * _TO_NEWTONS, high.T * _TO_NEWTONS))
        sags = {}
        for share, own in service.items():
            lows, highs = np.stack(envelope.extremes_in(moved, own), axis=2)
            sags[share] = 1000 * lows.min(axis=(1, 2)).T, 1000 * highs.max(axis=(1, 2)).T
        for number, one in enumerate(batch):
            rows = slice(edges[number], edges[number + 1])
            cases = [
                DesignForces(c.name, c.duration, r[number], low[:, rows], high[:, rows]) for c, r, low, high in design
            ]
            cases += [
                DesignForces(
                    f"{c.name}, with live load on one side",
                    c.duration,
                    r[number],
                    low.min(axis=1).T * _TO_NEWTONS,
                    high.max(axis=1).T * _TO_NEWTONS,
                )
                for sections in one.one_sided
                for (c, r, _, _), (low, high) in zip(design, envelope.extremes_in(sections, combinations), strict=True)
                if c.factors.keys() & MOVING
            ]
            yield (
                one.member,
                LoadedSpan(
                    1000 * one.x,
                    cases,
                    {share: Sag(low[:, rows], high[:, rows]) for share, (low, high) in sags.items()},
                    one.holds,
                    float(self._path.load_kN[one.member]),
                    bool(self._layout.backwards[one.member]),
                    one.member in self._structure.braces
                    and bool(abs(one.sections[:, 0, 0]).sum(axis=1).max() < NOISE_KN),
                ),
            )

    def _permanent_ratios(
        self, batch: list[_Solved], envelope: Envelope, combination: Combination
    ) -> list[float | None]:
        """The highest among the forces that stress a member at least half as much as the worst one does."""
        if combination.duration != "medium" or not self._pack.design_code.weighs_permanent_load:
            return [None] * len(batch)
        peaks, stresses = [], []
        for one in batch:
            b, h = self._layout.width_m[one.member], self._layout.depth_m[one.member]
            sizes = abs(one.sections[:, 0]).sum(axis=2)
            peaks.append(one.sections[sizes.argmax(axis=0), 0, np.arange(6)])
            # Shear strength is about a tenth of the others.
            stresses.append(sizes.max(axis=0) * [1, 15, 15, 0, 6 / h, 6 / b])
        counts = np.array(stresses) >= np.max(stresses, axis=1, keepdims=True) / 2
        return list((envelope.permanent_ratio(np.array(peaks), combination) * counts).max(axis=1).round(2).tolist())


def _held_alone(solved: _Solved) -> _Solved:
    """With the sideways bending of the first reading, which alone has any."""
    sections, moved = solved.sections[:, -1:].copy(), solved.moved[:, -1:].copy()
    sections[:, 0, 1::4], moved[:, 0, 1] = solved.sections[:, 0, 1::4], solved.moved[:, 0, 1]
    return solved._replace(sections=sections, moved=moved)


def _continuous(x: Array, moments: Array, carriers: list[float]) -> Array:
    """The `moments` (stations, loads) of a simple span, once the inner carriers hold too: those of least work."""
    if len(carriers) < 3:
        return moments
    redundant = np.column_stack([np.interp(x, carriers, unit) for unit in np.eye(len(carriers))[1:-1]])
    # Two Gauss points in each step integrate the products of straight lines exactly.
    root = np.sqrt(np.diff(x))[:, None]
    added, given = (
        np.vstack([root * (part[:-1] + share * np.diff(part, axis=0)) for share in 0.5 + np.array([-1, 1]) / 12**0.5])
        for part in (redundant, moments)
    )
    return moments - redundant @ np.linalg.lstsq(added, given)[0]


def _balancing(effects: Array, forces: Array) -> Iterator[Array]:
    """Of the `effects` (stations, 6, seats) on a post, those of the seats that offset its moment under these `forces`:
    about each axis, and about both."""
    moments = effects[:, 4:] * forces
    against = moments * np.where(moments.sum(axis=2, keepdims=True) < 0, 1, -1) > NOISE_KN / 100
    masks = [against[:, axis] for axis in (0, 1) if against[:, axis].any()]
    for mask in masks + [against[:, 0] | against[:, 1]] * (len(masks) == 2):
        yield effects * mask[:, None]


def _on_top(contact: Contact | None) -> bool:
    """A support's share, which has no contact, comes down through a wall."""
    return contact is None or (contact.carried < 0 and contact.link.rank in _FROM_ABOVE)


def _grouped(bars: Indices, count: int) -> list[Indices]:
    order = np.argsort(bars, kind="stable")
    return np.split(order, np.searchsorted(bars[order], np.arange(1, count)))
