"""Which joints' and supports' forces cannot be trusted, and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bimjoint.loads.design.readings import Readings
from bimjoint.loads.loading.actions import Actions
from bimjoint.loads.solving.frame import GROUND
from bimjoint.loads.solving.load_path import HARMLESS, LoadPath
from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.loads.structure.layout import listed
from bimjoint.loads.structure.model import Structure
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Joint
from bimjoint.model.support import HELD_DOWN
from bimjoint.reasons import Cause, Reason

NO_LOAD_PATH = Cause(
    "no_load_path",
    "Members would fall, turn or sway under load, so their joints and those beneath them have no sure forces.",
    "Model what holds them, give its model with --context, or declare it in [[loads.supports]].",
)
LEVER = Cause(
    "unexplained_force",
    "Members stand only by prying on close contacts, with forces that the loads above cannot explain.",
    "Model what carries them, or declare it in [[loads.supports]].",
)
UNKNOWN_LOAD = Cause(
    "unknown_load",
    "Something rests on the timber whose load is not known.",
    "Model what else carries it, or give the forces of the joints beneath it in a load table.",
)
UNREAD = Cause(
    "unread_member",
    "A member could not be read, so it is not in the analysis.",
    "Export its body again as a closed solid.",
)
NO_DECK = Cause(
    "no_area_load",
    "No floor or roof is found on members that may carry one, and they do not pass on their own weight.",
    'Model the slab on them or, in [[loads.area]], give them a width_mm or surface = "none".',
)
OPEN_BAY = Cause(
    "open_bay",
    "A deck stops well short of a wall, and a floor or roof may span the gap.",
    "Model the slab or, in [[loads.area]], give the last member its width_mm.",
)
SIDEWAYS = Cause(
    "side_force",
    "The joint must pass a force sideways, which is not checked.",
    "Brace or tie the members there, and model that or declare it in [[loads.supports]].",
)
NOT_BEARING = Cause(
    "wall_not_bearing",
    "Members would fall without walls that the model does not show as load-bearing.",
    "Mark those walls as load-bearing in the model, or model what carries the members.",
)
DOUBLED = Cause(
    "members_in_one_place",
    "Members run inside each other, and share a load that one of them would carry alone.",
    "Delete the copy in the model, or move the members apart.",
)
_NEAR_MISS_M = 0.6
_INSIDE = 0.331
"""Of the thinnest side of two members. Plies that overlap by less are only drawn carelessly."""


@dataclass(frozen=True)
class Shortfall:
    """Load that a member should get and does not."""

    member: int
    kN: float
    """Infinite where it is not known."""
    cause: Cause
    what: str
    """Completes "Its forces leave out ..."."""
    subject: str
    down_posts: bool = True
    """False for a load that may well not exist, which is followed only as far as the first post."""


class Doubts:
    def __init__(
        self, structure: Structure, actions: Actions, path: LoadPath, readings: Readings, unread: list[Joint]
    ) -> None:
        """`unread` are the joints of which one member is not in the analysis."""
        self._structure, self._layout, self._actions, self._path = structure, structure.layout, actions, path
        self._unread, self._readings = unread, readings
        self._force = np.linalg.norm(readings.forces, axis=1) @ path.nominal
        self._outlets = self._find_outlets()
        self.of_joint: dict[int, list[Reason]] = defaultdict(list)
        self.of_support: dict[int, list[Reason]] = defaultdict(list)
        """By owner, as is `supports_without_forces`."""
        self.without_forces: set[int] = set()
        self.supports_without_forces: set[int] = set()
        self._held = dict(enumerate((support.member for support in structure.supports.all), len(self._layout.joints)))
        self._of_member: dict[int, list[Reason]] = defaultdict(list)
        self._add_own()
        self._add_shortfalls(list(self._shortfalls()))
        self._add_unsound_carriers()
        self._add_doubled()

    def of_members(self) -> tuple[dict[int, list[Reason]], set[int]]:
        """Why members cannot pass; and those of them whose forces mean nothing."""
        structure, path, members = self._structure, self._path, self._layout.members
        reasons, without = defaultdict(list, self._of_member), set()
        prying = path.unsettled.copy()
        for link in structure.links:
            if self._readings.unexplained[link.owner]:
                prying[[bar for bar in link.bars if bar != GROUND]] = True
        for member in np.flatnonzero(path.adrift | prying).tolist():
            one, cause = members[member], NO_LOAD_PATH if path.adrift[member] else LEVER
            sentence = "It would fall, turn or sway under load." if path.adrift[member] else "It would act as a lever."
            reasons[member] = [cause(sentence, subjects=[one.key])]
            without.add(member)
        tying = {link.bars[0] for link in structure.links if link.in_truss} | structure.braces
        for member in self._actions.expecting - tying - set(np.flatnonzero(path.fed | structure.roles.girts).tolist()):
            sentence = "No floor or roof load reaches it, so this is its own weight alone."
            reasons[member] = reasons[member] or [NO_DECK(sentence, subjects=[members[member].key])]
        return reasons, without

    def _find_outlets(self) -> dict[int, list[tuple[int, int]]]:
        """For each member, the joints and supports through which more load would leave it, and where they lead."""
        outlets, path = defaultdict[int, list[tuple[int, int]]](list), self._path
        forces = self._readings.link_forces
        weights, sizes = (forces[:, 2] @ path.full).tolist(), (np.linalg.norm(forces, axis=1) @ path.nominal).tolist()
        minor = np.append(self._structure.roles.minor, False)
        for link, weight, size in zip(self._structure.links, weights, sizes, strict=True):
            for sense in (1, -1):
                member, other = link.bars[::sense]
                if member == GROUND or (minor[other] and not minor[member]):
                    continue
                firm = link.vertical == "firm" and link.sense != -sense
                thrust = size > 3 * abs(weight) + NOISE_KN and link.sense != -sense
                if sense * weight > NOISE_KN / 5 or thrust or (firm and (link.sense or path.adrift[member])):
                    beneath = [landing.member for landing in link.landings] or [other]
                    outlets[member] += [(link.owner, one) for one in beneath if one != GROUND]
        return outlets

    def _add_own(self) -> None:
        layout, path = self._layout, self._path
        levers = {link.owner for link, cut in zip(self._structure.links, path.levers.tolist(), strict=True) if cut}
        owners: list[tuple[int, tuple[int, ...]]] = [*enumerate(layout.pairs)]
        for number, pair in owners + [(number, (member,)) for number, member in self._held.items()]:
            reasons, without = (self.of_joint, self.without_forces)
            if number in self._held:
                reasons, without = (self.of_support, self.supports_without_forces)
            if adrift := [layout.members[i] for i in pair if path.adrift[i]]:
                names = listed(member.label for member in adrift)
                sentence = (
                    f"No load path: {names} would fall, turn or sway under load. Model what holds it, or "
                    "declare it in [[loads.supports]]."
                )
                reasons[number].append(NO_LOAD_PATH(sentence, subjects=[member.key for member in adrift]))
            elif number in levers or path.unsettled[pair[0]] or self._readings.unexplained[number]:
                sentence = "It would act as a lever, with a force that the loads above cannot explain."
                reasons[number].append(LEVER(sentence, subjects=[layout.members[pair[0]].key]))
            else:
                continue
            without.add(number)

    def _shortfalls(self) -> Iterator[Shortfall]:
        layout, actions, path = self._layout, self._actions, self._path
        yield from self._of_adrift()
        for link in (self._structure.links[i] for i in np.flatnonzero(path.levers & ~path.standing_by)):
            for member in (member for member in link.bars if member != GROUND and not path.adrift[member]):
                one = layout.members[link.bars[0]]
                what = f'what "{one.label}" passes on where it acts as a lever'
                yield Shortfall(member, float(path.load_kN[link.bars[0]]), LEVER, what, one.key)
        for member, what in actions.unknown.items():
            one = layout.members[member]
            yield Shortfall(member, np.inf, UNKNOWN_LOAD, f'the {what}, which bears on "{one.label}"', one.key)
        for joint in (joint for joint in self._unread if joint.host.key in layout.index):
            what = f'"{joint.supported.label}", which could not be read'
            yield Shortfall(layout.index[joint.host.key], np.inf, UNREAD, what, joint.supported.key)
        for bay in actions.open_bays:
            one = layout.members[bay.member]
            what = f'any floor or roof over the {bay.width_m:.1f} m between "{one.label}" and the {bay.solid.label}'
            yield Shortfall(bay.member, bay.area_m2, OPEN_BAY, what, one.key)
        # Beams in seats or frames would be checked for little more than their own weight.
        joints = zip(layout.joints, layout.pairs, strict=True)
        seated = {supported for joint, (supported, _) in joints if joint.meeting in ("seated", "corner")}
        collars = {link.bars[0] for link in self._structure.links if link.in_truss and link.sense > 0}
        for member in sorted((actions.bare & seated) - self._structure.braces - collars):
            if not (path.fed[member] or path.adrift[member]):
                one = layout.members[member]
                what = (
                    f'any floor or roof on "{one.label}", which no area load reaches '
                    '(in [[loads.area]], give it a width_mm or surface = "none")'
                )
                yield Shortfall(member, np.inf, NO_DECK, what, one.key, down_posts=False)

    def _of_adrift(self) -> Iterator[Shortfall]:
        """What members with no load path fail to pass on: to their carriers, and to what their ends just miss."""
        layout, path = self._layout, self._path
        lost = np.flatnonzero(path.adrift & path.fed)
        beneath = {member: {other for _, other in self._outlets[member]} for member in lost.tolist()}
        point, other, _ = layout.near(np.concatenate([layout.start_m[lost], layout.end_m[lost]]), _NEAR_MISS_M)
        own = np.tile(lost, 2)[point]
        crosswise = (abs((layout.axis[own] * layout.axis[other]).sum(axis=1)) < 0.95) | layout.upright[own]
        for member, missed in zip(own[crosswise].tolist(), other[crosswise].tolist(), strict=True):
            if missed not in layout.neighbours[member] and layout.bottom_m[missed] < layout.top_m[member]:
                beneath[member].add(missed)
        for member, others in beneath.items():
            one = layout.members[member]
            what = f'the load of "{one.label}", which has no load path'
            kN = float(path.load_kN[member])
            yield from (Shortfall(other, kN, NO_LOAD_PATH, what, one.key) for other in others if other != member)

    def _add_shortfalls(self, shortfalls: list[Shortfall]) -> None:
        layout = self._layout
        missing: dict[int, float] = defaultdict(float)
        worst: dict[int, list[Shortfall]] = defaultdict(list)
        by_subject: dict[tuple[str, Cause], list[Shortfall]] = defaultdict(list)
        for shortfall in sorted(shortfalls, key=lambda shortfall: (-round(shortfall.kN, 3), shortfall.what)):
            by_subject[shortfall.subject, shortfall.cause].append(shortfall)
        for same in by_subject.values():
            for member in self._downstream({shortfall.member for shortfall in same}, same[0].down_posts):
                missing[member] += same[0].kN
                worst[member] += same[: len(worst[member]) < 3]
        for member, kN in missing.items():
            if kN > HARMLESS * self._path.load_kN[member]:
                self._of_member[member].append(_leaving_out("Its forces", worst[member]))
        leaving = {(number, member) for member in missing for number, _ in self._outlets[member]}
        for number, (supported, host) in enumerate(layout.pairs):
            if number in self.without_forces:
                continue
            givers = [
                i for i in (supported, host) if (number, i) in leaving and missing[i] > HARMLESS * self._force[number]
            ]
            if givers:
                self.of_joint[number].append(_leaving_out("Its forces", worst[givers[0]]))
            elif (
                layout.joints[number].meeting == "seated" and missing.get(host, 0) > HARMLESS * self._path.load_kN[host]
            ):
                self.of_joint[number].append(_leaving_out("The forces in its host", worst[host]))
        for number, member in self._held.items():
            if missing.get(member, 0) > HARMLESS * self._force[number] and number not in self.supports_without_forces:
                self.of_support[number].append(_leaving_out("Its forces", worst[member]))

    def _downstream(self, reached: set[int], down_posts: bool) -> set[int]:
        waiting = list(reached)
        while waiting:
            for _, other in self._outlets[waiting.pop()]:
                if other not in reached and (down_posts or not self._layout.upright[other]):
                    reached.add(other)
                    waiting.append(other)
        return reached

    def _add_unsound_carriers(self) -> None:
        """On the joints that hold a member whose other supports, or whose loads, are not what they were taken for."""
        layout, path, reasons = self._layout, self._path, {}
        reactions = self._readings.forces[len(layout.joints) :, 2] @ path.full
        for support, kN in zip(self._structure.supports.all, reactions.tolist(), strict=True):
            one = layout.members[support.member]
            if support.origin == "unread":
                sentence = f'"{one.label}" is taken to rest on a member that could not be read, and may not.'
                reasons[support.member] = UNREAD(sentence, subjects=[one.key])
            elif support.holds == "bearing" and kN < -2 * NOISE_KN:
                sentence = f'"{one.label}" stands only if a support holds it down, which is not checked.'
                reasons.setdefault(support.member, HELD_DOWN(sentence, subjects=[one.key]))
        for member, reason in reasons.items():
            self._of_member[member].append(reason)
        for number, (joint, (supported, _)) in enumerate(zip(layout.joints, layout.pairs, strict=True)):
            if number in self.without_forces:
                continue
            if supported in reasons:
                self.of_joint[number].append(reasons[supported])
            if joint.meeting == "resting" and (unfed := self._unfed(supported)):
                self.of_joint[number] += unfed
        for number, member in self._held.items():
            if number not in self.supports_without_forces:
                self.of_support[number] += [reasons[member]] if member in reasons else []
                self.of_support[number] += self._unfed(member)
        for number, support in enumerate(self._structure.supports.all, len(layout.joints)):
            if (wall := support.solid) and wall.holds_nothing:
                sentence = f"Nothing else holds it, but the {wall.label} is not shown as load-bearing."
                self.of_support[number].append(NOT_BEARING(sentence))

    def _add_doubled(self) -> None:
        """Exact copies are left out when the model is read. One that is shifted or stretched is still here."""
        layout, minor, reasons = self._layout, self._structure.roles.minor, dict[int, Reason]()
        for joint, pair in zip(layout.joints, layout.pairs, strict=True):
            if joint.meeting != "alongside" or not isinstance(joint.geometry, JunctionGeometry):
                continue
            one, other = joint.supported, joint.host
            thinnest_mm = min(one.width_mm, one.depth_mm, other.width_mm, other.depth_mm)
            first, last = layout.shared_length_m(*pair) or (0.0, 0.0)
            along = last - first > 0.503 * layout.length_m[list(pair)].min()
            if along and joint.geometry.overlap_mm > _INSIDE * thinnest_mm and not minor[list(pair)].any():
                sentence = f'"{one.label}" and "{other.label}" run inside each other, and one may be a copy.'
                reasons |= dict.fromkeys(pair, DOUBLED(sentence, subjects=[one.key, other.key]))
        for member, reason in reasons.items():
            self._of_member[member].append(reason)
        for number, pair in enumerate(layout.pairs):
            if doubled := [reasons[member] for member in pair if member in reasons]:
                self.of_joint[number] += doubled
        for number, member in self._held.items():
            self.of_support[number] += [reasons[member]] if member in reasons else []

    def _unfed(self, member: int) -> list[Reason]:
        """A stud wall under a floor that is not modelled would otherwise pass on its own weight."""
        if member not in self._actions.expecting or self._path.fed[member]:
            return []
        one = self._layout.members[member]
        sentence = (
            f'No floor or roof load reaches "{one.label}", so this is its own weight alone. '
            'Give it a load, or surface = "none" in [[loads.area]].'
        )
        return [NO_DECK(sentence, subjects=[one.key])]


def _leaving_out(whose: str, shortfalls: list[Shortfall]) -> Reason:
    whats = list(dict.fromkeys(shortfall.what for shortfall in shortfalls))
    some = "; and ".join(whats[:2]) + ("; and more" if len(whats) > 2 else "")
    cause = shortfalls[0].cause
    return cause(f"{whose} leave out {some}.", subjects=[one.subject for one in shortfalls if one.cause == cause])
