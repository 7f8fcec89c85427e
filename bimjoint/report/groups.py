"""Putting joints in order, and like ones together."""

from collections.abc import Hashable
from typing import NamedTuple

from bimjoint.calc.joints.connector import DIRECTIONS
from bimjoint.model.joint import Joint
from bimjoint.model.results import JointResult, severity
from bimjoint.model.run import Run
from bimjoint.report import verdict as words

# These tell where a joint is, not what it is.
_OF_THE_PLACE = ("end_distance_mm", "spacing_mm", "gap_mm", "overlap_mm", "hardware")


class Entry(NamedTuple):
    result: JointResult
    joint: Joint
    group: int


def worst_first(run: Run) -> list[tuple[JointResult, Joint]]:
    return sorted(zip(run.results.joints, run.joints, strict=True), key=lambda both: severity(both[0]))


def grouped(run: Run) -> list[Entry]:
    """Worst first, each with the number that it shares with its like."""
    numbers: dict[Hashable, int] = {}
    return [Entry(*both, numbers.setdefault(_likeness(*both), len(numbers))) for both in worst_first(run)]


def leaders(entries: list[Entry]) -> list[JointResult]:
    """The worst joint of each group."""
    return list({entry.group: entry.result for entry in reversed(entries)}.values())


def _likeness(result: JointResult, joint: Joint) -> Hashable:
    """Like joints have the same cut or connector in the same timber, and the same outcome for the same reason."""
    timber = [(round(m.width_mm), round(m.depth_mm), m.grade, m.grade_assumed) for m in (joint.host, joint.supported)]
    skipped = (*_OF_THE_PLACE, "bearing_depth_mm") if result.geometry.get("host_is_post") else _OF_THE_PLACE
    cut = tuple(
        round(value) if isinstance(value, float) else value
        for name, value in result.geometry.items()
        if isinstance(value, float | int | str) and not name.endswith(skipped)
    )
    fixed = len(result.screws), *(tuple(map(one.of, DIRECTIONS)) for one in joint.connectors)
    return result.kind, result.status, *words.marks(result), fixed, *timber, cut, words.causes(result)
