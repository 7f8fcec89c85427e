"""Finding the joint that each row of a load table means."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from bimjoint.errors import InputError
from bimjoint.kinds import restraint
from bimjoint.loads.table.causes import MISSING_FORCE, ON_HARDWARE, SIDE_FORCE, UNCLEAR_ROW, UNKNOWN_COLUMN
from bimjoint.loads.table.hardware import HardwareContact, contacts
from bimjoint.loads.table.plausibility import question_conventions
from bimjoint.loads.table.rows import Row
from bimjoint.model.building import Element
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.reasons import Reason
from bimjoint.text import nearest, one_line

_CLOSE = 0.8


class Match(NamedTuple):
    joints: list[Joint]
    swapped: bool = False
    by_id: bool = False


def fold(name: str) -> str:
    """A name without what typing or a spreadsheet changes: case, spaces, a guarding apostrophe, leading zeros."""
    text = " ".join(unicodedata.normalize("NFKC", one_line(name)).casefold().removeprefix("'").split())
    return text.lstrip("0") or "0" if text.isdigit() else text


class JointFinder:
    def __init__(self, joints: list[Joint], hardware: Sequence[Element] = ()) -> None:
        self._joints, self._hardware = joints, hardware
        self.by_id = {fold(joint.id): joint for joint in joints}
        self.exact: dict[str, set[str]] = defaultdict(set)
        self.folded: dict[str, set[str]] = defaultdict(set)
        self.carried: dict[str, list[Joint]] = defaultdict(list)
        self.hosted: dict[str, list[Joint]] = defaultdict(list)
        # One slip in an id leaves its start or its end whole.
        self.by_part: dict[str, list[Joint]] = defaultdict(list)
        for folded_id, joint in self.by_id.items():
            self.carried[joint.supported.key].append(joint)
            self.hosted[joint.host.key].append(joint)
            for part in (folded_id[:7], folded_id[-5:]):
                self.by_part[part].append(joint)
        for member in {member for joint in joints for member in (joint.host, joint.supported)}:
            for name in {name for one in (member, *member.twins) for name in (one.key, one.guid, one.name) if name}:
                self.exact[name].add(member.key)
                self.folded[fold(name)].add(member.key)

    def members(self, name: str) -> set[str]:
        return self.exact.get(name) or self.folded.get(fold(name), set())

    def find(self, row: Row) -> Match:
        """Every joint that the row names. An id and a pair of members that disagree name several."""
        named = self.by_id.get(fold(row.joint))
        supported, host = self.members(row.supported), self.members(row.host)
        if named and named.supported.key in supported and named.host.key in host:
            return Match([named])
        straight = self._between(supported, host)
        pair = straight or self._between(host, supported)
        if named:
            joints = [named] if not pair or named in pair else [named, *pair]
            return Match(joints, swapped=named in pair and not straight, by_id=True)
        return Match(pair, swapped=not straight)

    def on_hardware(self, row: Row) -> list[HardwareContact]:
        """The contacts of a member with hardware that the row names."""
        found = list(self._contacts.get(fold(row.joint)[:12], ()))  # without an id's ordinal
        for member, piece in ((row.supported, row.host), (row.host, row.supported)):
            found += [one for one in self._contacts.get(fold(piece), ()) if one.member.key in self.members(member)]
        return found

    @cached_property
    def _contacts(self) -> dict[str, list[HardwareContact]]:
        by_name = defaultdict(list)
        for contact in contacts(self._joints, self._hardware):
            for name in filter(None, (contact.id, contact.hardware.guid, contact.hardware.name)):
                by_name[fold(name)].append(contact)
        return by_name

    def _between(self, supported: set[str], host: set[str]) -> list[Joint]:
        if len(supported) <= len(host):
            return [j for key in sorted(supported) for j in self.carried.get(key, ()) if j.host.key in host]
        return [j for key in sorted(host) for j in self.hosted.get(key, ()) if j.supported.key in supported]

    def near(self, row: Row) -> list[Joint]:
        """The joints that a row without a match may have meant."""
        written = fold(row.joint)
        options = {j.id: j for part in (written[:7], written[-5:]) for j in self.by_part.get(part, ())}
        close = nearest(row.joint, options, _CLOSE)
        found = [options[close]] if close else []
        for known, other, index in ((row.supported, row.host, self.carried), (row.host, row.supported, self.hosted)):
            for key in sorted(self.members(known)):
                for joint in index.get(key, ()):
                    member = joint.host if index is self.carried else joint.supported
                    if nearest(other, (member.name, member.guid), _CLOSE):
                        found.append(joint)
        return list(dict.fromkeys(found))

    def why_not(self, row: Row) -> str:
        if not (row.supported and row.host):
            return f"no joint has the id {row.joint!r}"
        unknown = [name for name in (row.supported, row.host) if not self.members(name)]
        if not unknown:
            return f"{row.supported!r} and {row.host!r} have no joint with each other"
        lost = " (letters were lost in saving: save as UTF-8)" if {"?", "\ufffd"} & set("".join(unknown)) else ""
        return f"no member with a joint is called {' or '.join(map(repr, unknown))}{lost}"


def assign(rows: list[Row], finder: JointFinder, name: str, allowable_stress: bool = False) -> Forces:
    forces = Forces()
    placed, strays = [], []
    for row in rows:
        match = finder.find(row)
        if len(match.joints) == 1:
            placed.append((row, match))
        else:
            strays.append((row, match))
    loaded_strays = [(row, match) for row, match in strays if row.forces]
    if loaded_strays and not placed and not any(finder.on_hardware(row) for row, _ in loaded_strays):
        raise InputError(f"{_stray_message(*loaded_strays[0], finder)} No row of the table names a single joint.")
    by_joint = defaultdict(list)
    for row, match in placed:
        by_joint[match.joints[0]].append(row)
        if row.forces:
            _add_load(forces, row, match)
    _account_for_unread(forces, by_joint)
    question_conventions(forces, by_joint, allowable_stress)
    _account_for_unfilled(forces, [(row, match.joints[0]) for row, match in placed if not row.forces], name)
    for row, match in strays:
        _account_for_stray(forces, row, match, finder)
    if not rows:
        forces.warnings.append(f"{name} has a header and no rows.")
    return forces


def _doubt(forces: Forces, joint: Joint, reason: Reason) -> None:
    forces.doubts.setdefault(joint.id, []).append(reason)


def _add_load(forces: Forces, row: Row, match: Match) -> None:
    joint = match.joints[0]
    # Either of two ends that meet may be called the host. Only the sign of their shear says which holds the other up.
    of_host = any(kN for name, kN in row.forces.items() if name.startswith("host"))
    either = joint.meeting == "end_to_end" and joint.kind != "scarf" and not of_host
    if match.swapped and either:
        row = replace(row, forces={name: -kN + 0.0 if name == "shear_kN" else kN for name, kN in row.forces.items()})
    elif match.swapped:
        message = f"{row.place}: supported and host are swapped; {joint.host.label!r} is the host of {joint.id}."
        forces.warnings.append(f"{message} The row was applied to that joint.")
        # A seat leaves no doubt about which way the forces act. Nor does mere pressure at a joint named by its id.
        pressed = all(kN == 0 or (name == "shear_kN" and kN > 0) for name, kN in row.forces.items())
        if of_host or not (joint.meeting == "seated" or (match.by_id and pressed and joint.meeting != "corner")):
            _doubt(forces, joint, UNCLEAR_ROW(message))
    main = (
        "moment_kNm"
        if joint.kind == "frame_corner"
        else "axial_kN"
        if joint.kind in ("step_joint", "butt")
        else "shear_kN"
    )
    if main not in row.forces:
        _doubt(forces, joint, MISSING_FORCE(f"{row.place} gives no {main}. Write 0 if there is none."))
        if not any(row.forces.values()):
            return
    zeros = f" (empty, so 0: {', '.join(row.empty)})" if row.empty else ""
    labels = {"combination": row.combination, "duration": row.duration, "source": f"Load table {row.place}{zeros}"}
    load = JointLoad.model_validate(row.forces | labels)
    if load.side_kN and joint.meeting == "resting":
        if load.axial_kN and joint.supported.upright:
            _doubt(forces, joint, UNCLEAR_ROW(f"{row.place}: beside side_kN, give a post's own force as shear_kN."))
        load.axial_kN = math.hypot(load.axial_kN, load.side_kN)
    elif load.side_kN and not restraint(joint).holds_side:
        _doubt(forces, joint, SIDE_FORCE(f"{row.place} gives a side force, and no connector is declared to hold it."))
    if joint.meeting == "resting" and not load.side_kN:
        load.side_kN = None  # the row does not say which way an axial force acts
    forces.loads.setdefault(joint.id, []).append(load)


def _account_for_unread(forces: Forces, by_joint: dict[Joint, list[Row]]) -> None:
    said = []
    for joint, rows in by_joint.items():
        if row := next((row for row in rows if row.unread), None):
            said.append(f"{row.place} has {', '.join(row.unread)}, which is not understood and may be a load.")
            _doubt(forces, joint, UNKNOWN_COLUMN(f"{said[-1]} {UNKNOWN_COLUMN.fix}"))
    if said:
        forces.warnings.append(f"{said[0]} {len(said)} joint(s) cannot pass for that. {UNKNOWN_COLUMN.fix}")


def _account_for_unfilled(forces: Forces, unfilled: list[tuple[Row, Joint]], name: str) -> None:
    for row, joint in unfilled:
        if row.combination or joint.id in forces.loads:
            _doubt(forces, joint, MISSING_FORCE(f"{row.place} has no forces. Fill the row in or delete it."))
    if unfilled:
        forces.warnings.append(
            f"{name}: rows without forces were not used: {len(unfilled)}, the first at {unfilled[0][0].place}."
        )


def _account_for_stray(forces: Forces, row: Row, match: Match, finder: JointFinder) -> None:
    if not match.joints and (found := finder.on_hardware(row)):
        message = f"{row.place} names the contact of {found[0].member.label!r} with {found[0].hardware.name!r}"
        message = one_line(f"{message}, which is hardware and has no joints of its own.")
        forces.warnings.append(f"{message} The row was not used.")
        if any(row.forces.values()):
            for joint in dict.fromkeys(contact.joint for contact in found):
                _doubt(forces, joint, ON_HARDWARE(f"{message} Its force may act on this joint."))
        return
    message = _stray_message(row, match, finder)
    forces.warnings.append(f"{message} The row was not used.")
    if not row.forces:
        return
    for joint in match.joints:
        _doubt(forces, joint, UNCLEAR_ROW(message))
    for joint in [] if match.joints else finder.near(row):
        # A joint that has its own row for this combination was not the one meant.
        cases = [(load.combination, load.duration) for load in forces.loads.get(joint.id, ())]
        if (row.combination, row.duration) not in cases:
            _doubt(forces, joint, UNCLEAR_ROW(f"{message} It may mean this joint."))


def _stray_message(row: Row, match: Match, finder: JointFinder) -> str:
    if not match.joints:
        near = finder.near(row)[:1]
        guess = "".join(f" The nearest is {j.id}, {j.supported.label!r} on {j.host.label!r}." for j in near)
        return f"{row.place} matches no joint: {finder.why_not(row)}.{guess}"
    ids = ", ".join(joint.id for joint in match.joints[:3]) + (", ..." if len(match.joints) > 3 else "")
    written = ", ".join(map(repr, filter(None, (row.joint, row.supported, row.host))))
    return f"{row.place} ({written}) matches {len(match.joints)} joints: {ids}. Name one by its id alone."
