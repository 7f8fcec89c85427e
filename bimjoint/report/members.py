"""The members' own results, in the words and rows that the views share."""

from collections.abc import Iterator
from typing import NamedTuple

from bimjoint.model.building import Member
from bimjoint.model.results import WORST_FIRST, MemberResult, Results
from bimjoint.model.span import SpanResult
from bimjoint.units import SI, Units

SYMBOLS = (
    "t, c, m and v are the stresses of tension, compression, bending and shear over their design strengths. A demand "
    "is the one force that would use as much of the resistance as all of them do."
)
LEFT_OUT = "Fire, vibration and the building's overall stability are not checked."


class Listed(NamedTuple):
    id: str
    """Opens its sheet in the report."""
    member: MemberResult
    span: SpanResult
    units: Units = SI

    @property
    def section(self) -> str:
        return short_section(self.member, self.units)

    @property
    def label(self) -> str:
        return f"{self.member.name or self.member.guid} ({self.section})"


def short_section(member: Member | MemberResult, units: Units = SI) -> str:
    sizes = member.width_mm, member.depth_mm
    return units.section(*sizes) if units.imperial else "{:.0f}×{:.0f}".format(*sizes)


def sheet_id(key: str) -> str:
    return "M-" + key.replace("#", "-")


def checked_members(results: Results) -> list[Listed]:
    """The worst first, and minor timber last."""
    units = Units(results.units)
    found = [Listed(sheet_id(member.key), member, member.span, units) for member in results.members if member.span]
    return sorted(
        found,
        key=lambda one: (one.span.minor, WORST_FIRST.index(one.span.status), -(one.span.utilisation or 0), one.id),
    )


def like_members(listed: list[Listed]) -> Iterator[list[Listed]]:
    """Groups of one status, storey, section and grade, each in the order given."""
    groups: dict[tuple[str, ...], list[Listed]] = {}
    for one in listed:
        groups.setdefault((one.span.status, one.member.storey, short_section(one.member), one.member.grade), []).append(
            one
        )
    return iter(groups.values())


def failing_members(results: Results) -> list[list[Listed]]:
    return list(like_members([one for one in checked_members(results) if one.span.status == "fail"]))
