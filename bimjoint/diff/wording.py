"""A comparison in words."""

import math
from collections.abc import Iterator

from bimjoint.calc.result import Status
from bimjoint.diff.record import Change, Changes, Diff, Difference
from bimjoint.report import verdict as words
from bimjoint.report.inputs import named_value
from bimjoint.units import SI, Units

_SHOWN = 20
_DIFFERENCES_SHOWN = 4


def headline(diff: Diff) -> str:
    parts = _parts(diff)

    def some(counts: dict[str, int]) -> str:
        return ", ".join(words.counted(count, noun) for noun, count in counts.items() if count)

    failing = some({noun: len(part.newly_failing) for noun, part in parts.items()})
    unverified = some({noun: len(part.worse) - len(part.newly_failing) for noun, part in parts.items()})
    if diff.got_worse:
        return " ".join(
            [f"Newly failing: {failing}."] * bool(failing) + [f"Less verified: {unverified}."] * bool(unverified)
        )
    return "No status got worse." if any(part.details for part in parts.values()) else "No result has changed."


def of_the_run(diff: Diff, units: Units = SI) -> Iterator[str]:
    for one in diff.run:
        key, _, case = one.what.partition(".")
        if key == "moved_mm":
            yield f"The whole model has moved by {units.quantity(one.new / 1000, 'm')}, which is allowed for."
        elif key == "turned_deg":
            yield f"The whole model has turned by {one.new:g}°. Look again at the directions in the project file."
        elif case:
            yield f"Whole {case.replace('_', ' ')} load: {_forces(one, units)}"
        else:
            yield f"{key.capitalize()}: {one.old} → {one.new}"


def lines(diff: Diff, units: Units = SI) -> Iterator[str]:
    yield from of_the_run(diff, units)
    for noun, part in _parts(diff).items():
        counts = {"added": part.added, "removed": part.removed, "changed": part.changed}
        tally = ", ".join(f"{len(ids):,} {word}" for word, ids in counts.items())
        by_place = f"; {len(part.renamed):,} matched by place" if part.renamed and noun != "support" else ""
        yield f"{noun.capitalize()}s: {tally}, {part.unchanged:,} unchanged{by_place}."
    for noun, part in _parts(diff).items():
        sections: dict[str, list[Change]] = {}
        for change in part.details:
            news = "newly failing" if change.newly_failing else "less verified" if change.worse else change.change
            sections.setdefault(f"{news.capitalize()} {noun}s", []).append(change)
        for title, changes in sections.items():
            yield from (
                "",
                title,
                *(f"  {one.id} {one.label[:160]}: {described(one, units)}" for one in changes[:_SHOWN]),
            )
            if len(changes) > _SHOWN:
                yield f"  and {len(changes) - _SHOWN:,} more; --json lists all"
    yield from ("", headline(diff))


def described(change: Change, units: Units = SI) -> str:
    """Such as "Pass 0.82 → Fail 1.10; housing depth 40 mm → 30 mm"."""
    was, now = _outcome(change.old_status, change.old_utilisation), _outcome(change.new_status, change.new_utilisation)
    if change.change != "changed":
        return f"added, {now}" if now else f"was {was}"
    rest = [_difference(one, units) for one in change.differences if one.what not in ("status", "utilisation")]
    if len(rest) > _DIFFERENCES_SHOWN:
        rest[_DIFFERENCES_SHOWN:] = [f"and {len(rest) - _DIFFERENCES_SHOWN} more"]
    return "; ".join([now if was == now else f"{was} → {now}", *rest])


def _parts(diff: Diff) -> dict[str, Changes]:
    return {"joint": diff, "support": diff.supports, "member": diff.members}


def _outcome(status: Status | None, utilisation: float | None) -> str:
    return f"{words.STATUS_WORDS[status]} {words.ratio(utilisation)}".strip() if status else ""


def _forces(difference: Difference, units: Units) -> str:
    return " → ".join(units.quantity(kN, "kN", 1) for kN in (difference.old, difference.new))


def _difference(difference: Difference, units: Units) -> str:
    what, old, new = difference.what.removeprefix("geometry.").removeprefix("loads."), difference.old, difference.new
    if what == "point_mm":
        return f"moved {units.length(math.dist(old, new))}"
    if what.startswith("reactions_kN."):
        return f"{what.partition('.')[2].replace('_', ' ')} reaction {_forces(difference, units)}"
    if what == "span.utilisation":
        return f"own utilisation {words.ratio(old) or 'none'} → {words.ratio(new) or 'none'}"
    (name, was), (_, now) = (named_value(what.replace("span.", "own "), value, units) for value in (old, new))
    return f"{name} {was} → {now}"
