"""The lists of joints and members, group by group."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from bimjoint.kinds import kind_of
from bimjoint.model.analysis import SupportResult
from bimjoint.model.results import JointResult
from bimjoint.model.span import SpanResult
from bimjoint.report import verdict as words
from bimjoint.report.groups import Entry
from bimjoint.report.inputs import named_value
from bimjoint.report.members import Listed
from bimjoint.report.pdf.blocks import (
    Block,
    Inline,
    band,
    bold,
    chapter,
    lead_in,
    outcome,
    page_of,
    paragraph,
    quiet,
    table,
    toned,
)
from bimjoint.report.pdf.contents import Contents, Group, Item
from bimjoint.units import Units

MOST_ROWS = 900
_SAMPLE_ROWS = 200
"""Of those that do not fail, where they cannot all be listed."""


def joints(contents: Contents) -> Iterator[Block | None]:
    units = contents.units
    drawn = {entry.joint: group.items[0] for group in contents.joint_groups if group.has_sheet for entry in group.items}

    def row(entry: Entry) -> list[Inline]:
        joint = entry.result
        forces = (joint.loads.shear_kN, joint.loads.axial_kN) if joint.loads else ()
        marks = "".join(f" {mark}" for mark in words.marks(joint) if mark != "grade assumed")
        if entry.joint in drawn and (own := _to_build(entry, units)) not in ("", _to_build(drawn[entry.joint], units)):
            marks += f"\nUnlike the sheet: {own}"
        return [
            joint.id,
            [words.pair(joint), quiet(marks)],
            contents.place(joint.point_mm),
            *([units.number(force, "kN") for force in forces] or ["", ""]),
            *verdict_cells(joint),
        ]

    def heading(entry: Entry) -> str:
        return f"{words.KIND_WORDS[entry.result.kind]}. {_finding(contents, entry.result)}"

    kN = units.label("kN")
    titles = [
        "Joint",
        "*Supported → host",
        f"At x, y, z, {units.label('m')}",
        f">V, {kN}",
        f">N, {kN}",
        ">Util.",
        "Status",
    ]
    yield chapter("Schedule of joints", new_page=bool(contents.joint_groups))
    yield from schedule(contents.joint_groups, "joint", titles, heading, row)


def _to_build(entry: Entry, units: Units) -> str:
    """What the verdict rests on, and the model does not show."""
    sizes = kind_of(entry.joint).cut_sizes(entry.joint) if entry.result.origin == "proposed" else {}
    screws = Counter(units.section(one.diameter_mm, one.length_mm) for one in entry.result.screws if not one.modelled)
    cut = (" ".join(named_value(key, size, units)) for key, size in sizes.items())
    return ", ".join([*cut, *(f"{count} of ⌀{size}" for size, count in sorted(screws.items()))])


def members(contents: Contents) -> Iterator[Block | None]:
    def row(one: Listed) -> list[Inline]:
        member = contents.members[one.member.key]
        middle = member.frame.origin + member.length_mm / 2 * member.axis
        length = contents.units.length(member.length_mm)
        return [
            member.label,
            contents.timber(member),
            length,
            contents.place(middle.tolist()),
            *verdict_cells(one.span),
        ]

    titles = [
        "*Member",
        "Section and grade",
        ">Length",
        f"Middle at x, y, z, {contents.units.label('m')}",
        ">Util.",
        "Status",
    ]
    yield chapter("Schedule of members")
    if contents.member_groups:
        yield lead_in("The status is that of the member's own checks, between its joints.")
    yield from schedule(contents.member_groups, "member", titles, lambda one: _finding(contents, one.span), row)


def verdict_cells(result: JointResult | SupportResult | SpanResult) -> list[Inline]:
    ratio = words.ratio(result.utilisation)
    return [toned(ratio, "fail") if result.status == "fail" else ratio, outcome(result.status)]


def schedule(
    groups: Sequence[Group[Item]],
    noun: str,
    titles: list[str],
    heading: Callable[[Item], str],
    row: Callable[[Item], list[Inline]],
) -> Iterator[Block | None]:
    """Every item, or in a large model those that fail and the worst of each other group."""
    if not groups:
        yield paragraph(f"No {noun} was checked.")
        return
    yield lead_in(quiet("Each group is headed by the governing check, or the reason, of its first and worst row."))
    failing = [len(group.items) for group in groups if group.status == "fail"]
    others = [len(group.items) for group in groups if group.status != "fail"]
    room = MOST_ROWS - sum(failing)
    of_failing, of_others = (
        _share(failing, MOST_ROWS),
        _share(others, room if sum(others) <= room else min(room, _SAMPLE_ROWS)),
    )
    rows: list[list[Inline] | Block] = []
    for group in groups:
        sheet = ["Sheet on page ", page_of(group.mark), "."] if group.has_sheet else []
        count = words.counted(len(group.items), noun)
        rows.append(band(bold(f"{group.mark}, {count}. "), heading(group.items[0]), " ", sheet))
        each = of_failing if group.status == "fail" else of_others
        rows += map(row, group.items[:each])
        if left := len(group.items[each:]):
            rows.append([quiet(f"And {left:,} more, none more utilised, which {noun}s.csv lists.")])
    yield table(titles, rows, small=True)


def _share(sizes: list[int], rows: int) -> int:
    """The most that each group may list, and at least its worst."""
    return next((most for most in range(rows, 1, -1) if sum(min(most, size) for size in sizes) <= rows), 1)


def _finding(contents: Contents, result: JointResult | SpanResult) -> str:
    text = contents.units.sentence(words.finding(result)).rstrip(".")
    return f"{text}." if text else "Minor timber, which is not checked." if result.minor else "No forces are known."
