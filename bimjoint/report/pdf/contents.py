"""What goes into the package: like joints, members and supports in groups, each with the sheet of its worst."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from bimjoint.calc.result import Status
from bimjoint.geometry.space import Vector
from bimjoint.model.analysis import AnalysisSummary, SupportResult
from bimjoint.model.building import Member
from bimjoint.model.results import WORST_FIRST, severity
from bimjoint.model.run import Run
from bimjoint.reasons import cause_of
from bimjoint.report import verdict as words
from bimjoint.report.groups import Entry, grouped
from bimjoint.report.members import Listed, checked_members

Item = TypeVar("Item")
Likenesses = dict[str, Callable[[Any], Hashable]]
"""What a group's items share, in words and as a key; the closest likeness first."""

MOST_GROUPS: dict[Status, int] = {"fail": 24, "not_checked": 12, "no_load": 24, "pass": 24}
"""Of joints. Members get half as many, and supports a quarter."""


@dataclass(frozen=True)
class Group(Generic[Item]):
    mark: str
    status: Status
    items: list[Item]
    """Worst first."""
    alike: str
    has_sheet: bool


class Contents:
    def __init__(self, run: Run) -> None:
        self.run, self.results, self.units = run, run.results, run.results.shown
        self.analysis = run.results.analysis or AnalysisSummary()
        self.members = {member.key: member for member in (*run.building.unread, *run.building.members)}
        self.loadings = {loading.key: loading for loading in self.analysis.members}
        self.beds = {support.id for support in run.results.supports if support.line_mm}
        self.joint_groups = self._joint_groups()
        self.member_groups = self._member_groups()
        self.support_groups = self._support_groups()

    def timber(self, member: Member) -> str:
        size = self.units.section(member.width_mm, member.depth_mm)
        return f"{size}, {member.grade}" + " (assumed)" * member.grade_assumed

    def place(self, point_mm: Vector | Sequence[float]) -> str:
        """In metres or feet, without the unit."""
        return ", ".join(self.units.number(mm / 1000, "m") for mm in point_mm)

    def _joint_groups(self) -> list[Group[Entry]]:
        def timber(entry: Entry) -> Hashable:
            return entry.result.kind, entry.result.origin, _stock(entry.joint.host), _stock(entry.joint.supported)

        likenesses: Likenesses = {
            "cut, sections, grades and reasons": lambda entry: entry.group,
            "kind, origin, sections and grades": timber,
            "kind, origin and governing check": lambda e: (e.result.kind, e.result.origin, e.result.governing_check),
            "kind": lambda entry: entry.result.kind,
        }
        return _groups("J", grouped(self.run), lambda entry: entry.result, likenesses, 1)

    def _member_groups(self) -> list[Group[Listed]]:
        def timber(one: Listed) -> Hashable:
            return _stock(self.members[one.member.key]), self.members[one.member.key].upright

        likenesses: Likenesses = {
            "section, grade and storey": lambda one: (timber(one), one.member.storey),
            "section and grade": timber,
            "governing check": lambda one: (one.span.governing_check, self.members[one.member.key].upright),
        }
        return _groups("M", checked_members(self.results), lambda one: one.span, likenesses, 2)

    def _support_groups(self) -> list[Group[SupportResult]]:
        def kind(support: SupportResult) -> Hashable:
            return support.origin, support.line_mm is None

        likenesses: Likenesses = {
            "origin, section and grade": lambda one: (kind(one), _stock(self.members[one.member_key])),
            "origin": kind,
        }
        return _groups("B", sorted(self.results.supports, key=severity), lambda one: one, likenesses, 4)


def _stock(member: Member) -> Hashable:
    return round(member.width_mm), round(member.depth_mm), member.grade, member.grade_assumed


def _groups(
    letter: str, items: Sequence[Item], result_of: Callable[[Item], Any], likenesses: Likenesses, fewer: int
) -> list[Group[Item]]:
    """Each status is grouped by the closest likeness that leaves few enough groups, so every item stays in one."""
    classes: dict[tuple[bool, int, bool], list[Item]] = {}
    for item in items:
        result = result_of(item)
        key = words.folded(result), WORST_FIRST.index(result.status), not result.checks
        classes.setdefault(key, []).append(item)
    groups: list[Group[Item]] = []
    for (minor, status, bare), members in sorted(classes.items()):
        if minor or bare:  # they have no sheet, so it is only their reason that sets them apart
            alike, parts = "", _split(members, lambda item: _kind_and_cause(result_of(item)))
        else:
            for alike in likenesses:
                if len(parts := _split(members, likenesses[alike])) <= MOST_GROUPS[WORST_FIRST[status]] // fewer:
                    break
        for part in parts:
            groups.append(
                Group(f"{letter}{len(groups) + 1}", WORST_FIRST[status], part, alike, has_sheet=not (minor or bare))
            )
    return groups


def _kind_and_cause(result: Any) -> Hashable:
    return getattr(result, "kind", ""), *(cause_of(reason).code for reason in result.reasons[:1])


def _split(items: list[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    parts: dict[Hashable, list[Item]] = {}
    for item in items:
        parts.setdefault(key(item), []).append(item)
    return list(parts.values())
