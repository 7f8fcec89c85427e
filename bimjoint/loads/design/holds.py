"""What holds each member against deflecting, buckling and twisting. Where that is open, it is not held."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bimjoint.geometry.graphs import components
from bimjoint.loads.loading.actions import Actions
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.structure.layout import ONE_PLACE_M
from bimjoint.loads.structure.linking import SPLICE
from bimjoint.loads.structure.links import Link
from bimjoint.loads.structure.model import Structure
from bimjoint.model.span import Holds

_ONE_LEVEL_M = 0.607
_PROPS = 0.1
"""A contact that takes this share of a member's load holds it up."""
_STUD_M = 0.0655


class Contact(NamedTuple):
    number: int
    link: Link
    at: float
    other: int
    carried: int
    """1 where the other is meant to carry this member, -1 where it is the other way, and else 0."""
    lift_kN: float
    """Along the member's z, under the full gravity load."""


class HoldFinder:
    """A level is a floor, a roof or a row of rails. It is steady if a support holds it, or diagonals do both ways."""

    def __init__(self, structure: Structure, path: LoadPath, actions: Actions) -> None:
        self._structure, self._layout, self._opened = structure, structure.layout, path.sliding.opened.tolist()
        layout, outside = structure.layout, np.append(structure.roles.minor | path.adrift, False).tolist()
        self._upright: list[bool] = [*layout.upright.tolist(), False]
        self._decks: dict[int, list[tuple[float, float]]] = defaultdict(list)
        self._ceiled = actions.under_ceiling
        for member, start, stop in sorted(actions.under_deck):
            own = self._decks[member]
            if own and start < own[-1][1] + ONE_PLACE_M:
                own[-1] = own[-1][0], max(own[-1][1], stop)
            else:
                own.append((start, stop))
        self.contacts: dict[int, list[Contact]] = defaultdict(list)
        self._battened: dict[int, list[float]] = defaultdict(list)
        weights, up = path.sliding.forces @ path.full, layout.axes[:, 2]
        for number, link in enumerate(structure.links):
            for side, sign in ((0, 1), (1, -1)):
                (member, other), at = link.bars[::sign], link.stations_m[side]
                if member == GROUND or outside[member] or path.levers[number]:
                    continue
                if not outside[other]:
                    lift = sign * float(weights[number] @ up[member])
                    self.contacts[member].append(Contact(number, link, at, other, sign * link.sense, lift))
                elif other in self._decks and self._crosses(member, other):
                    self._battened[member].append(at)
        self._find_levels()

    def _crosses(self, member: int, other: int) -> bool:
        return abs(float(self._layout.axes[member, 1] @ self._layout.axis[other])) > 0.5

    def _of_a_level(self, contact: Contact) -> bool:
        """A beam, or a support that surely acts."""
        link = contact.link
        if contact.other == GROUND:
            return link.horizontal != "free" and "firm" in (link.vertical, link.horizontal)
        return not (self._upright[contact.other] or contact.other in self._structure.braces)

    def _find_levels(self) -> None:
        braces, count = self._structure.braces, len(self._upright)
        ground, pairs = count - 1, [(0, 0)]
        for member, contacts in self.contacts.items():
            held = sorted((contact.at, contact.other % count) for contact in contacts if self._of_a_level(contact))
            if self._upright[member]:
                reach = min(_ONE_LEVEL_M, self._layout.length_m[member] / 2)
                pairs += [(a, b) for (low, a), (high, b) in pairwise(held) if high - low < reach]
            elif member not in braces:
                pairs += [(member, other) for _, other in held]
        first, second = np.array(pairs, dtype=np.int64).T
        # With no deck to act as a plate, a wall does not steady a beam that stands on posts.
        aloft = second != ground
        floors = components(first[aloft], second[aloft], count)
        on_posts = [
            member
            for member, contacts in self.contacts.items()
            if not self._upright[member] and any(one.carried > 0 and self._upright[one.other] for one in contacts)
        ]
        kept = aloft | ~np.isin(floors[first], np.setdiff1d(floors[on_posts], floors[list(self._decks)]))
        self._level: list[int] = components(first[kept], second[kept], count).tolist()
        self._steady = {self._level[ground]}
        self._decked = {self._level[member] for member in self._decks}
        self._on_pins = {
            self._level[contact.other]
            for member, contacts in self.contacts.items()
            if self._upright[member] and not _clamps(contacts)
            for contact in contacts
        }
        diagonals = [
            ({self._level_of(contact, brace) for contact in self.contacts.get(brace, [])}, self._layout.axis[brace, :2])
            for brace in braces
        ]
        while True:
            ways = defaultdict(list)
            for levels, way in (one for one in diagonals if one[0] & self._steady):
                for level in levels - self._steady - {None}:
                    ways[level].append(way / np.linalg.norm(way))
            found = {level for level, own in ways.items() if abs(np.array(own) @ np.transpose(own)).min() < 0.9}
            if not found:
                return
            self._steady |= found

    def _level_of(self, contact: Contact, member: int) -> int | None:
        """Of what the member meets. A post is at a level only near one of its own beams or supports."""
        if not self._upright[contact.other]:
            return self._level[contact.other] if self._of_a_level(contact) else None
        there = contact.link.stations_m[contact.link.bars[0] == member]
        near = [
            self._level[one.other]
            for one in self.contacts[contact.other]
            if abs(one.at - there) < _ONE_LEVEL_M and self._of_a_level(one)
        ]
        return max(near, key=self._steady.__contains__, default=None)

    def of(self, member: int) -> Holds:
        contacts = self.contacts[member]
        holds = self._of_post(member, contacts) if self._upright[member] else self._of_beam(member, contacts)
        holds.in_moment_frame = any(one.link.springs and one.other != GROUND for one in contacts)
        if not self._upright[member]:
            holds.sways |= holds.in_moment_frame and self._level[member] not in self._steady
            bare = self._level[member] not in self._decked and member not in self._structure.braces
            holds.sways |= bare and bool(self._layout.inclined[member])
        return holds

    def _of_beam(self, member: int, contacts: list[Contact]) -> Holds:
        layout = self._layout
        least = _PROPS * sum(max(one.lift_kN, 0.0) for one in contacts) + 1e-4

        def steep(one: Contact) -> bool:
            return one.other == GROUND or bool(layout.upright[one.other] or layout.inclined[one.other])

        seats = [c for c in contacts if c.carried > 0 and c.link.vertical == "firm" and not self._opened[c.number]]
        props = [c for c in contacts if c.lift_kN > least and (steep(c) or c.link.in_truss or c.link.rank >= SPLICE)]
        carriers = seats + props
        collars = [one for one in carriers if layout.inclined[member] and one.link.in_truss and not steep(one)]
        if collars:
            # A collar may take all the weight off the ridge, which still holds the rafter.
            carriers += [one for one in contacts if steep(one) and self._meets_head(member, one)]
        if _extent(carriers) < 0.05 and not _clamps(contacts):
            carriers += [one for one in contacts if one.carried >= 0 or one.link.in_truss or one.link.on_brace]
        carriers = carriers or contacts
        ends = [min(carriers, key=_station), max(carriers, key=_station)] if carriers else []
        # A collar sways with its rafters, and a truss's web does not hold a chord out of their plane.
        upright = [*ends, *(one for one in seats if one not in collars), *filter(steep, props)]
        twist = [*ends, *(one for one in seats if not (one.link.in_truss or one.link.on_brace))]
        grounded = [one for one in contacts if one.other == GROUND and one.link.horizontal == "firm"]
        crossing = [one for one in contacts if one.other in self._decks and self._crosses(member, one.other)]
        decks = self._decks.get(member, [])
        edges = [*self._battened.get(member, []), *(at for deck in decks for at in deck)]
        buckling = _mm(upright), _mm([*twist, *grounded, *crossing], edges)
        sure = buckling
        if self._level[member] not in self._decked | self._steady:
            # A prop that only this beam keeps upright cannot hold the beam sideways.
            sure = buckling[0], _mm([*ends, *grounded, *(one for one in twist if not self._upright[one.other])], edges)
        return Holds(
            (_mm(carriers), _mm([*carriers, *grounded])),
            sure,
            buckling,
            _mm(twist),
            [(1000 * start, 1000 * stop) for start, stop in decks],
            without_ceiling=_mm([*twist, *grounded, *crossing]) if member in self._ceiled else None,
        )

    def _meets_head(self, member: int, contact: Contact) -> bool:
        """Whether it is another member of the same couple or truss, at this one's upper end."""
        layout, link = self._layout, contact.link
        left = layout.length_m[member] - contact.at if layout.axis[member, 2] > 0 else contact.at
        return bool(left < ONE_PLACE_M and (link.in_truss or link.rank == SPLICE))

    def _of_post(self, member: int, contacts: list[Contact]) -> Holds:
        layout, girts, braces = self._layout, self._structure.roles.girts, self._structure.braces
        contacts = [one for one in contacts if one.link.horizontal != "free" and one.other not in braces]
        levels = {one.number: self._level_of(one, member) for one in contacts}
        foot, head = (pick((one.at for one in contacts), default=0.0) for pick in (min, max))
        reach = min(ONE_PLACE_M, layout.length_m[member] / 3)
        at_ends = [[one for one in contacts if abs(one.at - end) < reach] for end in (foot, head)]
        below, above = ({levels[one.number] for one in end} - {None} for end in at_ends)

        def holds(one: Contact, axis: int) -> bool:
            if one.other == GROUND or one in at_ends[0] or one in at_ends[1]:
                return True
            floor = levels[one.number] in self._decked and not girts[one.other] and not self._upright[one.other]
            return floor or abs(float(layout.axes[member, axis] @ layout.axis[one.other])) > 0.5

        z, y = ([one for one in contacts if holds(one, axis)] for axis in (2, 1))
        clamped, single = _clamps(contacts), head - foot < reach
        # With one hold and no clamp it is a mechanism, which stands only if something unseen holds its other end.
        unseen = [0.0, float(layout.length_m[member])] if single and not clamped else []
        braced = _mm(z, unseen), _mm(y, unseen)
        in_line = not single and bool(below & above or (below & self._steady and above & self._steady))
        # A clamped post stands alone, unless pinned ones lean on it.
        sways = not (in_line or (clamped and (single or not (below | above) - self._steady & self._on_pins)))
        firm = self._steady | (below & above)
        z, y = ([one for one in own if levels[one.number] in firm] for own in (z, y))
        sure = braced if sways else (_mm(z), _mm(y))
        in_row = any(
            sum(self._upright[other] for other in layout.neighbours[one.other]) > 2
            for one in contacts
            if one.other != GROUND
        )
        stud = in_row and layout.width_m[member] < min(_STUD_M, layout.depth_m[member] / 1.3)
        spliced = any(
            end and all(levels[one.number] is None and self._upright[one.other] for one in end) for end in at_ends
        )
        return Holds(sure if clamped else braced, sure, braced, [], sways=sways, spliced=spliced, stud=bool(stud))


def _clamps(contacts: list[Contact]) -> bool:
    return any(one.link.springs and one.other == GROUND for one in contacts)


def _station(contact: Contact) -> float:
    return contact.at


def _extent(contacts: list[Contact]) -> float:
    return max(map(_station, contacts), default=0.0) - min(map(_station, contacts), default=0.0)


def _mm(contacts: list[Contact], more: list[float] | None = None) -> list[float]:
    """Holds that are a hand apart are one, or the line through them would be that of a clamp."""
    runs: list[list[float]] = []
    for at in sorted([*map(_station, contacts), *(more or ())]):
        if runs and at - runs[-1][-1] < 0.0507:
            runs[-1].append(at)
        else:
            runs.append([at])
    return [500 * (run[0] + run[-1]) for run in runs]
