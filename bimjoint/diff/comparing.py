"""How the matched joints, supports and members differ, and which of that is worse."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from bimjoint.calc.result import Status
from bimjoint.diff.alignment import aligned
from bimjoint.diff.matching import Pairs, match
from bimjoint.diff.record import Change, Changes, Diff, Difference
from bimjoint.model.analysis import SupportResult
from bimjoint.model.results import WORST_FIRST, JointResult, MemberResult, Results
from bimjoint.report import verdict as words

# An exporter's rounding is no change. By a key's unit; the last suits utilisations.
_TOLERANCES = {"_mm": 0.5, "_mm2": 100.0, "_deg": 0.1, "_kN": 0.1, "_kNm": 0.1, "": 0.005}


class _Item(NamedTuple):
    label: str
    status: Status
    utilisation: float | None
    facts: dict[str, Any]
    """By their keys in results.json. One that either run lacks is not compared, as versions add keys."""
    own_status: Status | None = None
    """Of a member's own checks, which a failing joint would hide."""


def compare(old: Results, new: Results) -> Diff:
    old, moved_mm, turned_deg = aligned(old, new)
    matches = match(old, new)
    cases = [*dict.fromkeys(case for one in (*old.supports, *new.supports) for case in one.reactions_kN)]
    place = {"moved_mm": round(moved_mm, 1), "turned_deg": round(turned_deg, 2)}
    spans = any(member.span for member in old.members)
    joints = _changes(_joints(old.joints), _joints(new.joints), matches.joints)
    return Diff(
        **dict(joints),
        supports=_changes(_supports(old.supports, cases), _supports(new.supports, cases), matches.supports),
        members=_changes(_members(old, spans), _members(new, spans), matches.members),
        run=list(_differences(_run(old, cases) | dict.fromkeys(place, 0.0), _run(new, cases) | place)),
    )


def _run(results: Results, cases: list[str]) -> dict[str, Any]:
    applied = {one.case: one.applied_kN for one in results.analysis.balance} if results.analysis else {}
    loads = {f"applied_kN.{case}": applied.get(case, 0.0) for case in cases if applied}
    return _facts(results, "model", "rules", "version") | loads


def _facts(result: Any, *names: str, within: str = "") -> dict[str, Any]:
    return {within + name: getattr(result, name) for name in names}


def _measured(geometry: Mapping[str, Any]) -> dict[str, Any]:
    return {f"geometry.{name}": value for name, value in geometry.items()}


def _joints(joints: Iterable[JointResult]) -> dict[str, _Item]:
    def facts(joint: JointResult) -> dict[str, Any]:
        own = _facts(joint, "status", "utilisation", "kind", "origin", "grade_assumed", "point_mm")
        if joint.loads and joint.utilisation is None:  # whoever designs its connection needs to know
            own |= _facts(joint.loads, "shear_kN", "axial_kN", "moment_kNm", within="loads.")
        return own | {"screws": len(joint.screws)} | _measured(joint.geometry)

    return {joint.id: _Item(words.pair(joint), joint.status, joint.utilisation, facts(joint)) for joint in joints}


def _supports(supports: Iterable[SupportResult], cases: list[str]) -> dict[str, _Item]:
    def facts(support: SupportResult) -> dict[str, Any]:
        upward = {f"reactions_kN.{case}": support.reactions_kN.get(case, (0.0, 0.0, 0.0))[2] for case in cases}
        return _facts(support, "status", "utilisation", "origin", "point_mm") | upward | _measured(support.geometry)

    return {one.id: _Item(words.support_pair(one), one.status, one.utilisation, facts(one)) for one in supports}


def _members(results: Results, were_checked: bool) -> dict[str, _Item]:
    # A support that fails takes its member with it.
    failing = {one.member_key: one.utilisation for one in reversed(words.failing_supports(results))}

    def item(member: MemberResult) -> _Item:
        facts = _facts(member, "status", "name", "grade", "grade_assumed", "length_mm", "width_mm", "depth_mm")
        label = member.name or member.key
        ratios = (member.utilisation, member.span.utilisation if member.span else None, failing.get(member.key))
        worst = max((ratio for ratio in ratios if ratio is not None), default=None)
        if span := member.span:
            facts |= _facts(span, "status", "utilisation", within="span.")
            return _Item(label, member.status, worst, facts, span.status)
        if were_checked:  # and the checks have been switched off
            return _Item(label, member.status, worst, facts | {"span.status": None}, "not_checked")
        return _Item(label, member.status, worst, facts)

    return {member.key: item(member) for member in results.members}


def _changes(old: dict[str, _Item], new: dict[str, _Item], pairs: Pairs) -> Changes:
    before = {now: was for was, now in pairs.items()}
    details = [
        Change(
            id=id, old_id=id, change="removed", label=was.label, old_status=was.status, old_utilisation=was.utilisation
        )
        for id, was in old.items()
        if id not in pairs
    ]
    for id, now in new.items():
        change = _change(id, now, before.get(id), old.get(before.get(id, "")))
        if change.change == "added" or change.differences or change.worse:
            details.append(change)
    details.sort(key=_worst_news_first)
    ids = {kind: [one.id for one in details if one.change == kind] for kind in ("added", "removed", "changed")}
    return Changes(
        added=ids["added"],
        removed=ids["removed"],
        changed=ids["changed"],
        newly_failing=[one.id for one in details if one.newly_failing],
        worse=[one.id for one in details if one.worse],
        unchanged=len(pairs) - len(ids["changed"]),
        renamed={was: now for was, now in pairs.items() if was != now},
        details=details,
    )


def _change(id: str, now: _Item, old_id: str | None, was: _Item | None) -> Change:
    steps = [(was.status if was else None, now.status), (was.own_status if was else None, now.own_status)]
    failing = any(after == "fail" != earlier for earlier, after in steps)
    fallen = any(
        earlier and after and WORST_FIRST.index(after) < WORST_FIRST.index(earlier) for earlier, after in steps
    )
    return Change(
        id=id,
        old_id=old_id,
        change="changed" if was else "added",
        label=now.label,
        old_status=was.status if was else None,
        new_status=now.status,
        old_utilisation=was.utilisation if was else None,
        new_utilisation=now.utilisation,
        differences=list(_differences(was.facts, now.facts)) if was else [],
        newly_failing=failing,
        worse=failing or fallen,
    )


def _worst_news_first(change: Change) -> tuple[Any, ...]:
    same_status = change.old_status == change.new_status
    return not change.newly_failing, not change.worse, same_status, -(change.new_utilisation or 0.0), change.id


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Difference]:
    for what, now in new.items():
        tolerance = next(size for ending, size in _TOLERANCES.items() if what.endswith(ending) or f"{ending}." in what)
        if what in old and not _same(old[what], now, tolerance):
            yield Difference(what=what, old=old[what], new=now)


def _same(old: Any, new: Any, tolerance: float) -> bool:
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(_same(a, b, tolerance) for a, b in zip(old, new, strict=True))
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=0.0, abs_tol=tolerance)
    return bool(old == new)
