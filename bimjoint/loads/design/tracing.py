"""The analysis as results.json shows it: supports, decks, each member as a free body, and each joint's way down."""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from bimjoint.geometry.space import Array
from bimjoint.loads.design.readings import Readings
from bimjoint.loads.loading.actions import Actions
from bimjoint.loads.loading.columns import DIRECTIONS
from bimjoint.loads.loading.strips import ALWAYS, SURFACES
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.structure.model import Structure
from bimjoint.loads.structure.supports import Support
from bimjoint.loads.structure.surroundings import GAP_M
from bimjoint.model.analysis import DeckResult, LoadBalance, MemberLoading, Place, SupportResult, Trace
from bimjoint.model.joint import Vector

_LEAST_KN = 0.005


class Tracing:
    def __init__(self, structure: Structure, actions: Actions, path: LoadPath, readings: Readings) -> None:
        self._structure, self._layout = structure, structure.layout
        self._actions, self._path, self._readings = actions, path, readings
        self._cases = list(dict.fromkeys(column.name for column in path.columns if column.name))
        self._sum = np.array([[column.name == case for case in self._cases] for column in path.columns], dtype=float)
        self._supports = supports = structure.supports.all
        order = sorted(
            range(len(supports)), key=lambda i: (self._layout.members[supports[i].member].key, supports[i].first_m)
        )
        self._ids = [joint.id for joint in self._layout.joints] + [""] * len(supports)
        for number, support in enumerate((i for i in order if supports[i].origin != "unread"), 1):
            self._ids[len(self._layout.joints) + support] = f"S-{number}"

    def id_of(self, owner: int) -> str:
        return self._ids[owner]

    def _by_case(self, values: list[float]) -> dict[str, float]:
        return dict(zip(self._cases, values, strict=True))

    def _summed(self, by_column: Array) -> list:
        return ((by_column @ self._sum).round(3) + 0.0).tolist()

    def balance(self) -> Iterator[LoadBalance]:
        """The loads, the forces of the supports that reach the ground, and the loads that reach no support."""
        path, loads = self._path, self._path.carried.applied
        applied = np.zeros((loads.columns, 3))
        np.add.at(applied, loads.column, loads.sizes[:, None] * loads.direction)
        names = [column.name for column in path.carried.applied_columns]
        grounded = np.array(
            [
                (link.bars[1] == GROUND) * np.array([1, 1, 1 - sum(one.share for one in link.landings)])
                for link in self._structure.links
            ]
        ).reshape(-1, 3)
        reactions = -(self._readings.link_forces * grounded[..., None]).sum(axis=0) @ self._sum
        lost = path.carried.lost_kN @ self._sum
        for number, case in enumerate(self._cases):
            total = applied[[name == case for name in names]].sum(axis=0)
            way = total / max(float(np.linalg.norm(total)), 1e-9)
            a, r, u = (round(float(part @ way), 3) + 0.0 for part in (total, reactions[:, number], lost[:, number]))
            yield LoadBalance(case=case, applied_kN=a, reactions_kN=r, unsupported_kN=u)

    def supports(self) -> list[SupportResult]:
        layout, count = self._layout, len(self._layout.joints)
        landed = {link.owner for link in self._structure.links if link.landings}
        reactions = ((self._readings.forces[count:] @ self._sum).round(3) + 0.0).transpose(0, 2, 1).tolist()
        results = []
        for owner, (support, forces) in enumerate(zip(self._supports, reactions, strict=True), count):
            if support.origin == "unread":
                continue
            member, solid = layout.members[support.member], support.solid
            places = [
                self._under(support, at)
                for at in ((support.first_m + support.last_m) / 2, support.first_m, support.last_m)
            ]
            results.append(
                SupportResult(
                    id=self._ids[owner],
                    member=member.guid,
                    member_key=member.key,
                    member_name=member.name,
                    on=solid.element.guid if solid else None,
                    on_name=solid.element.name if solid else "",
                    origin=support.origin,
                    point_mm=places[0],
                    line_mm=(places[1], places[2]) if support.is_bed else None,
                    reactions_kN=dict(zip(self._cases, forces, strict=True)),
                    on_timber=owner in landed,
                    minor=support.optional or bool(self._structure.roles.minor[support.member]),
                    notes=list(self._support_notes(support)),
                )
            )
        return sorted(results, key=lambda result: int(result.id[2:]))

    def _under(self, support: Support, station_m: float) -> Vector:
        layout = self._layout
        x, y, z = (
            layout.project_mm(layout.at(support.member, station_m) - [0, 0, layout.half_height_m[support.member]])
            .round(1)
            .tolist()
        )
        return x, y, z

    def _support_notes(self, support: Support) -> Iterator[str]:
        if self._path.adrift[support.member]:
            yield "Its member has no load path, so these reactions are not complete."
        if support.optional:
            yield "The member stands without it, and these are the reactions of that reading."
        if support.gap_m > GAP_M:
            yield f"The timber is {1000 * support.gap_m:.0f} mm above it, and is taken to bear on packers or a shoe."

    def decks(self) -> Iterator[DeckResult]:
        layout = self._layout
        for slab, pieces in self._actions.pieces:
            parts, piece = shapely.get_parts(pieces.outline, return_index=True)
            # A slab's remainder may surround a deck, and an outline has no holes.
            holed = shapely.get_num_interior_rings(parts) > 0
            halves, of_part = shapely.get_parts(shapely.constrained_delaunay_triangles(parts[holed]), return_index=True)
            parts, piece = np.append(parts[~holed], halves), np.append(piece[~holed], piece[holed][of_part])
            areas = shapely.area(parts)
            parts, piece, areas = (column[areas > 0.005] for column in (parts, piece, areas))
            points, part = shapely.get_coordinates(shapely.get_exterior_ring(parts), return_index=True)
            plane = pieces.plane[piece[part]]
            corners = (
                layout.project_mm(np.column_stack([points, (plane[:, :2] * points).sum(axis=1) + plane[:, 2]]))
                .round()
                .tolist()
            )
            starts = np.searchsorted(part, np.arange(len(parts) + 1)).tolist()
            directions = (pieces.direction.round(4) + 0.0).tolist()
            for number, (i, area) in enumerate(zip(piece.tolist(), areas.round(3).tolist(), strict=True)):
                member = None if slab else layout.members[pieces.member[i]]
                yield DeckResult(
                    member=member and member.key,
                    slab=slab and slab.element.guid,
                    surface=self._actions.surfaces.get(int(pieces.member[i]), SURFACES[pieces.surface[i]]),
                    storey=member.storey if member else slab.element.storey if slab else "",
                    outline_mm=corners[starts[number] : starts[number + 1] - 1],
                    span_direction=directions[i],
                    area_m2=area,
                    alternative=None if pieces.option[i] == ALWAYS else int(pieces.option[i]),
                )

    def members_and_traces(self) -> tuple[list[MemberLoading], dict[str, Trace]]:
        layout, path, structure = self._layout, self._path, self._structure
        standing, carriers = self._places()
        loads = path.carried.applied
        own = np.zeros((len(layout.members), len(self._cases)))
        case = np.array([self._cases.index(c.name) if c.name else -1 for c in path.carried.applied_columns])[
            loads.column
        ]
        np.add.at(own, (loads.bar[case >= 0], case[case >= 0]), (-loads.sizes * loads.direction[:, 2])[case >= 0])
        for member, place in self._concentrated():
            insort(standing[member], place, key=lambda place: place.at_mm)
            own[member] -= list(place.kN.values())
        line = ((own / layout.length_m[:, None]).round(3) + 0.0).tolist()
        members = [
            MemberLoading(
                key=member.key,
                role="no_load_path" if path.adrift[i] else "minor" if structure.roles.minor[i] else "frame",
                strip_width_mm=round(
                    1000 * self._actions.deck_m2.get(i, 0.0) / max(layout.length_m[i] * layout.run[i], 1e-3)
                ),
                self_weight_kN_per_m=round(structure.weight_kN_per_m[i], 3),
                line_kN_per_m=self._by_case(line[i]),
                standing=standing[i],
                carriers=carriers[i],
            )
            for i, member in enumerate(layout.members)
        ]
        takedown, weights = self._summed(self._readings.takedown_kN), (self._readings.forces[:, 2] @ path.full).tolist()
        traces = {}
        for number, joint in enumerate(layout.joints):
            link = structure.links[self._readings.first_link[number]]
            sense = _sense(link.sense, weights[number])
            (upper, lower), (at, there) = link.bars[::sense], link.stations_m[::sense]
            at, there = layout.user_mm(upper, at), layout.user_mm(lower, there)
            others = [place for place in carriers[upper] if place.joint != joint.id and abs(place.at_mm - at) > 100]
            traces[joint.id] = Trace(
                carried=layout.members[upper].key,
                carrier=layout.members[lower].key,
                spans_mm=[]
                if link.in_bed or layout.upright[upper]
                else [round(abs(p.at_mm - at)) for p in _either_side(others, at)],
                takedown_kN=self._by_case(takedown[number]),
                next_down=[place.joint or place.support or "" for place in _either_side(carriers[lower], there)],
            )
        return members, traces

    def _concentrated(self) -> Iterator[tuple[int, Place]]:
        """Declared loads that a mean over their member's length would misrepresent, each at its resultant."""
        layout = self._layout
        for column, member, start, end, size, *_ in self._actions.declared:
            down = -DIRECTIONS[column.direction][2]
            if down and end - start < layout.length_m[member] - 1e-3:
                kN = round(down * size * (end - start or 1.0), 3)
                place = Place(
                    at_mm=layout.user_mm(member, (start + end) / 2),
                    name="partial line load, at its resultant" if end > start else "point load",
                    kN=self._by_case([kN if case == column.name else 0.0 for case in self._cases]),
                )
                yield member, place

    def _places(self) -> tuple[dict[int, list[Place]], dict[int, list[Place]]]:
        """For each member, what stands on it and what carries it, in order along it. A bed is one place."""
        layout, links, count = self._layout, self._structure.links, len(self._layout.joints)
        vertical = self._readings.link_forces[:, 2] @ self._sum
        weight = self._readings.link_forces[:, 2] @ self._path.full
        of_owner: dict[int, list[int]] = defaultdict(list)
        for number, link in enumerate(links):
            of_owner[link.owner].append(number)
        totals, weights = self._summed(self._readings.forces[:, 2]), self._readings.forces[:, 2] @ self._path.full
        standing: dict[int, list[Place]] = defaultdict(list)
        carriers: dict[int, list[Place]] = defaultdict(list)
        for owner, numbers in of_owner.items():
            link = links[numbers[0]]
            if max(map(abs, totals[owner]), default=0.0) < _LEAST_KN and link.vertical != "firm":
                continue
            stations = link.stations_m
            if len(numbers) > 1:
                stations = np.average([links[n].stations_m for n in numbers], 0, abs(weight[numbers]) + 1e-9).tolist()
            sense = _sense(link.sense, weights[owner])
            (upper, lower), (at, there) = link.bars[::sense], stations[::sense]
            joint, support = (self._ids[owner], None) if owner < count else (None, self._ids[owner] or None)
            kN, name = self._by_case([sense * value + 0.0 for value in totals[owner]]), layout.members[upper].label
            under = layout.members[lower].label if owner < count else _name(self._supports[owner - count])
            carriers[upper].append(
                Place(at_mm=layout.user_mm(upper, at), joint=joint, support=support, name=under, kN=kN)
            )
            if lower != GROUND:
                standing[lower].append(Place(at_mm=layout.user_mm(lower, there), joint=joint, name=name, kN=kN))
            for member, station, share, number in ((*one, n) for n in numbers for one in links[n].landings):
                if abs(share * vertical[number]).max() > _LEAST_KN:
                    kN = self._by_case(((share * vertical[number]).round(3) + 0.0).tolist())
                    standing[member].append(
                        Place(at_mm=layout.user_mm(member, station), support=support, name=name, kN=kN)
                    )
        for places in (*standing.values(), *carriers.values()):
            places.sort(key=lambda place: (place.at_mm, place.name))
        return standing, carriers


def _sense(given: int, weight_kN: float) -> int:
    return given or (-1 if weight_kN < -_LEAST_KN else 1)


def _name(support: Support) -> str:
    return support.solid.label if support.solid else f"{support.origin} support"


def _either_side(places: list[Place], at_mm: float) -> list[Place]:
    following = bisect(places, at_mm, key=lambda place: place.at_mm)
    return places[max(following - 1, 0) : following + 1]
