"""What a new table may apply to: all that a question is about, or the like things among it."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.model.question import Question
from bimjoint.model.run import Run
from bimjoint.model.support import LoadedSupport
from bimjoint.project.connectors import GROUND, ConnectorDeclaration
from bimjoint.project.forms import as_texts, selects, table_types
from bimjoint.project.selection import named
from bimjoint.report.verdict import counted
from bimjoint.service.offers.records import Scope
from bimjoint.units import Units

Item = TypeVar("Item")

_MOST_GROUPS = 8


class Scopes:
    def __init__(self, run: Run) -> None:
        self.joints = {joint.id: joint for joint in run.joints}
        self.members = {member.key: member for member in run.building.members}
        self._bars = Counter(member.guid for member in run.building.members)
        self.supports = run.forces.on_supports
        self.decks = run.results.analysis.decks if run.results.analysis else []
        self.units = Units(run.results.units)

    def of_question(self, table: str, question: Question) -> list[Scope]:
        joints = [self.joints[name] for name in question.joints]
        if table == "corners":
            return [self.of_corners(own) for group, own in _by(joints, corner_group).items() if group]
        if table == "connectors":
            scopes = [self.with_connector(scope) for scope in self._of_hardware(joints)]
            return scopes + self._split(question.supports, "support", self._holder, self.of_supports)
        if "joints" in table_types()[table].fields:
            return self._split(joints, "joint", self._pair, of_joints)
        rooted = [self.members[key] for key in question.subjects or question.members if key in self.members]
        carried = list(dict.fromkeys(joint.supported for joint in joints))
        members = carried if table.startswith("proposals") else rooted or carried
        if question.code == "span_direction":
            return self._of_spans(members)
        return self._split(members, "member", self.kin, self.of_members)

    def of_members(self, label: str, members: list[Member]) -> Scope:
        """By their name, if that selects just them: it outlives a new export."""
        guids, name = list(dict.fromkeys(member.guid for member in members)), members[0].type_name or members[0].name
        by_name = name and guids[1:] and {one.guid for one in self.members.values() if named(name, one)} == set(guids)
        if (more := sum(self._bars[guid] for guid in guids) - len(members)) > 0:
            label += f", and {more:,} more with the same GlobalId"
        return Scope(label=label, select={"name": name} if by_name else {"guid": guids}, members=guids)

    def of_supports(self, label: str, names: list[str]) -> Scope:
        """A support has no lasting id, so it is selected by its member, its hardware and what it is on."""
        supports = [self.supports[name] for name in names]
        scope = self.of_members(label, list(dict.fromkeys(support.member for support in supports)))
        if all(support.fittings for support in supports):
            scope.select["hardware"] = sorted({one.type_name for support in supports for one in support.fittings})
        for key in ("ifc_class", "guid"):
            hosts = ([getattr(on, key) for on in support.on] or [GROUND] for support in supports)
            scope.select["host"] = sorted({name for own in hosts for name in own})
            if not (more := self._reached(scope) - set(names)):
                break
        scope.label = label + f", and {len(more):,} more on the same timber" * bool(more)
        scope.values = self._declared(supports)
        return scope

    def with_connector(self, scope: Scope) -> Scope:
        return scope.model_copy(update={"values": self._declared([self.joints[name] for name in scope.joints])})

    def _declared(self, places: Sequence[Joint | LoadedSupport]) -> dict[str, str]:
        """The values of the one connector that they all have, since a new table replaces it whole."""
        first, *rest = (place.connectors for place in places)
        if len(first) != 1 or any(other != first for other in rest):
            return {}
        keys = {key for key, field in table_types()["connectors"].fields.items() if not selects(key, field)}
        return as_texts(first[0].model_dump(include=keys, exclude_defaults=True), self.units)

    def of_corners(self, joints: list[Joint]) -> Scope:
        """By their group, if they are the whole of it."""
        geometry: Any = joints[0].geometry
        scope = of_joints(f"{counted(len(joints), 'corner')} of group {geometry.group}", joints)
        if len(joints) == sum(corner_group(joint) == geometry.group for joint in self.joints.values()):
            scope.select = {"group": geometry.group}
        scope.values = as_texts({key: geometry.connection[key] for key in geometry.declared}, self.units)
        return scope

    def kin(self, member: Member) -> str:
        """Exporters end a name in a serial number."""
        name = member.type_name or re.sub(r"[\W\d_]+$", "", member.name) or member.ifc_class
        return f"{name} ({self.units.section(member.width_mm, member.depth_mm)})"

    def _pair(self, joint: Joint) -> str:
        return f"{self.kin(joint.supported)} on {self.kin(joint.host)}"

    def _holder(self, support: str) -> str:
        held = self.supports[support]
        return self.kin(held.member) + "".join(f" in {one.type_name}" for one in held.fittings[:1])

    def _of_hardware(self, joints: list[Joint]) -> list[Scope]:
        types = {joint.fittings[0].type_name if joint.fittings else "" for joint in joints}
        if len(types) != 1 or not (hardware := types.pop()):
            return self._split(joints, "joint", self._pair, of_joints)
        scope = of_joints(f'Every "{hardware}" in the model', joints)
        return [scope.model_copy(update={"select": {"hardware": hardware}})]

    def _reached(self, scope: Scope) -> set[str]:
        """The supports at which a connector with this selection would hold."""
        table, guids = ConnectorDeclaration(**scope.select, down_kN=1), set(scope.members)
        return {
            name
            for name, one in self.supports.items()
            if one.member.guid in guids and table.selects_support(one)
            if not table.hardware or any(map(table.describes, one.fittings))
        }

    def _of_spans(self, members: list[Member]) -> list[Scope]:
        """Each way that the open bays of a storey may span."""
        ways = defaultdict(set)
        for deck in (deck for deck in self.decks if deck.alternative is not None):
            x, y = deck.span_direction
            ways[deck.storey].add(round(math.degrees(math.atan2(y, x)) / 5) * 5 % 180)
        scopes = []
        for storey, own in sorted(_by(members, lambda member: member.storey).items()):
            for angle in sorted(ways.get(storey) or {angle for every in ways.values() for angle in every}):
                way = {0: "along x", 90: "along y"}.get(angle, f"at {angle}° to x")
                scope = self.of_members(f"{storey or 'The deck'}: {way}", own)
                scopes.append(scope.model_copy(update={"values": {"span_deg": str(angle)}}))
        return scopes

    @staticmethod
    def _split(
        items: list[Item], noun: str, key: Callable[[Item], str], scope: Callable[[str, list[Item]], Scope]
    ) -> list[Scope]:
        """All of them, then the largest groups."""
        if not items:
            return []
        groups = list(_by(items, key).items())
        parts = [scope(f"{len(own)} × {name}", own) for name, own in groups[:_MOST_GROUPS] if groups[1:]]
        return [scope(f"All {len(items):,} {noun}s" if items[1:] else f"This {noun}: {groups[0][0]}", items), *parts]


def of_joints(label: str, joints: list[Joint]) -> Scope:
    names = sorted(joint.id for joint in joints)
    return Scope(label=label, select={"joints": names}, joints=names)


def corner_group(joint: Joint) -> str:
    """Empty if it is no frame corner."""
    return getattr(joint.geometry, "group", "")


def _by(items: Iterable[Item], key: Callable[[Item], str]) -> dict[str, list[Item]]:
    """The largest group first."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(sorted(groups.items(), key=lambda group: (-len(group[1]), group[0])))
