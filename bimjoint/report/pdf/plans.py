"""Plans: of each storey's decks and joints, and of the supports with their reactions."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import numpy as np
import shapely

from bimjoint.calc.result import Status
from bimjoint.model.analysis import DeckResult, SupportResult
from bimjoint.model.building import Member
from bimjoint.report import verdict as words
from bimjoint.report.groups import Entry
from bimjoint.report.pdf.blocks import (
    Block,
    Inline,
    case_title,
    chapter,
    figures,
    lead_in,
    paragraph,
    quiet,
    section,
    table,
)
from bimjoint.report.pdf.contents import Contents
from bimjoint.report.pdf.drawing import FULL_WIDTH, TONES, Drawing, Point, round_values
from bimjoint.report.pdf.schedules import MOST_ROWS, schedule, verdict_cells
from bimjoint.units import Units

MOST_STOREYS = 20
_HALF_PAGE, _WHOLE_PAGE = 290.0, 590.0
_CROWDED = 70
"""A plan with more members than this may take a whole page."""
_LEAST_KN = 0.05
_CASES_BESIDE_STATUS, _CASES_IN_A_TABLE = 4, 9
# Each status has its own shape, for a print in black and white.
_MARKERS: dict[Status, list[tuple[float, float]]] = {
    "fail": [(0, -3.2), (3.2, 0), (0, 3.2), (-3.2, 0)],
    "not_checked": [(0, -2.2), (2.2, 1.7), (-2.2, 1.7)],
    "no_load": [(-1.5, -1.5), (1.5, -1.5), (1.5, 1.5), (-1.5, 1.5)],
    "pass": [(1.5 * math.cos(step * math.pi / 6), 1.5 * math.sin(step * math.pi / 6)) for step in range(12)],
}
_KEY = "Diamond: fails. Triangle: not checked. Square: no load. Dot: passes."
_DECKS = (
    "Floors are blue and roofs green, in the strips that each member carries. Arrows show the span, dashed where the "
    "model leaves it open. The marks are groups in the schedule of members."
)


def storey_plans(contents: Contents) -> Iterator[Block | None]:
    run, levels = contents.run, contents.run.building.storeys
    storeys = sorted({member.storey for member in run.building.members}, key=lambda name: (levels.get(name, 0), name))
    yield chapter("Plans of decks and joints", new_page=True)
    yield lead_in(
        quiet(
            f"The edges give project coordinates in {contents.units.label('m')}. A mark that has no room is left out."
        )
    )
    marked = [(group.mark, entry) for group in contents.joint_groups for entry in group.items]
    bare = not contents.analysis.decks and not marked
    for storey in storeys[:MOST_STOREYS]:
        decks = [deck for deck in contents.analysis.decks if deck.storey == storey and len(deck.outline_mm) > 2]
        joints = [
            (mark, entry) for mark, entry in marked if entry.result.storey == storey and not words.folded(entry.result)
        ]
        members = [member for member in run.building.members if member.storey == storey]
        plans = {"decks and members": _deck_plan(contents, members, decks)} if decks or bare else {}
        plans |= {"joints": _joint_plan(contents, members, joints)} if joints else {}
        for title, plan in plans.items():
            yield from section(f"{storey}: {title}" if storey else title.capitalize(), figures([plan]))
    if storeys[MOST_STOREYS:]:
        yield paragraph(f"Not drawn: {', '.join(storeys[MOST_STOREYS:])}.")


def _deck_plan(contents: Contents, members: list[Member], decks: list[DeckResult]) -> Block:
    outlines = [np.array(deck.outline_mm)[:, :2] for deck in decks]
    drawing = _plan(members, np.concatenate([np.zeros((0, 2)), *outlines]), contents.units)
    for deck, outline in zip(decks, outlines, strict=True):
        drawing.polygon("roof" if deck.surface == "roof" else "floor", outline.tolist())
    _draw_members(drawing, members)
    here = {member.key for member in members}
    for group in contents.member_groups:
        for one in (one for one in group.items if one.member.key in here and not one.span.minor):
            member = contents.members[one.member.key]
            if member.upright and one.span.status == "pass":
                continue
            middle = member.frame.origin + member.length_mm * 0.3 * member.axis
            drawing.label_near(
                drawing.at(middle.tolist()), group.mark, TONES[one.span.status], 2, _apart(one.span.status, members)
            )
    for deck, outline in sorted(zip(decks, outlines, strict=True), key=lambda both: -both[0].area_m2):
        x, y = drawing.at(shapely.Polygon(outline).point_on_surface().coords[0])
        along, up = (9 * share for share in deck.span_direction)
        if deck.area_m2 * 1e6 * drawing.scale**2 > 60 and drawing.claim((x, y), 2 * abs(along) + 5, 2 * abs(up) + 5):
            for way in (1, -1):
                drawing.arrow((x, y), (x + way * along, y - way * up), "" if deck.alternative is None else "open", 2.5)
    return drawing.figure(_DECKS)


def _joint_plan(contents: Contents, members: list[Member], joints: list[tuple[str, Entry]]) -> Block:
    members = list(
        dict.fromkeys([*members, *(m for _, entry in joints for m in (entry.joint.host, entry.joint.supported))])
    )
    drawing = _plan(members, np.zeros((0, 2)), contents.units)
    _draw_members(drawing, members)
    _mark(drawing, [(entry.result.point_mm, entry.result.status, mark) for mark, entry in joints])
    return drawing.figure(f"Joints, by their groups in the schedule; the worst is on top. {_KEY}")


def supports(contents: Contents) -> Iterator[Block | None]:
    found, units = contents.results.supports, contents.units
    yield chapter("Supports and reactions", new_page=bool(found))
    if not found:
        yield paragraph("No reactions were calculated.")
        return
    cases, kN = list(dict.fromkeys(case for support in found for case in support.reactions_kN)), units.label("kN")
    shown = [case for case in cases if any(math.hypot(*one.reactions_kN.get(case, ())) >= _LEAST_KN for one in found)]

    shown.sort(key=lambda case: (case != "dead", case.startswith("wind")))
    first, rest = shown[:_CASES_BESIDE_STATUS], shown[_CASES_BESIDE_STATUS:]

    def reaction(support: SupportResult, case: str) -> Inline:
        x, y, z = support.reactions_kN.get(case, (0.0, 0.0, 0.0))
        level = f"\n({units.number(x, 'kN', 1)}, {units.number(y, 'kN', 1)})" * (math.hypot(x, y) >= _LEAST_KN)
        return [units.number(z, "kN", 1), quiet(level)]

    def row(support: SupportResult) -> list[Inline]:
        bed = f", a bed of {units.length(math.dist(*support.line_mm))}" if support.line_mm else ""
        name = [
            words.support_pair(support),
            quiet(bed + ", declared" * (support.origin == "declared" and bool(support.on))),
        ]
        forces = (reaction(support, case) for case in first)
        return [support.id, name, contents.place(support.point_mm), *forces, *verdict_cells(support)]

    def heading(support: SupportResult) -> str:
        return f"{units.sentence(words.finding(support)).rstrip('.') or 'Its bearing and its fixing are not checked'}."

    yield figures([_support_plan(contents, shown[:3])])
    yield paragraph(
        f"Reactions are characteristic and in {kN}, as they act on the timber, with each case on in full. Up is "
        "positive, and x and y follow in brackets. A bed's is its total."
    )
    titles = [
        "Support",
        "*Timber → on",
        f"At x, y, z, {units.label('m')}",
        *map(case_title, first),
    ]
    yield from schedule(contents.support_groups, "support", [*titles, ">Util.", "Status"], heading, row)
    for start in range(0, len(rest), _CASES_IN_A_TABLE):
        more = rest[start : start + _CASES_IN_A_TABLE]
        rows = ([one.id, *(reaction(one, case) for case in more)] for one in found[:MOST_ROWS])
        cut_short = paragraph("results.json lists the other supports.") if found[MOST_ROWS:] else None
        yield from section("Further cases", table(["*Support", *map(case_title, more)], rows, small=True), cut_short)


def _support_plan(contents: Contents, cases: list[str]) -> Block:
    units, members = contents.units, contents.run.building.members
    found = [support for group in contents.support_groups for support in group.items]
    drawing = _plan(members, np.zeros((0, 2)), units, margin=40)
    for member in members:
        drawing.line("faint", member.end_point("start").tolist(), member.end_point("end").tolist())
    _draw_members(drawing, dict.fromkeys(contents.members[support.member_key] for support in found))
    for support in found:
        if support.line_mm:
            drawing.line("open" * (support.origin == "assumed"), *support.line_mm, style="stroke-width:1")

    def label(support: SupportResult) -> str:
        forces = (units.number(support.reactions_kN.get(case, (0, 0, 0))[2], "kN", 1) for case in cases)
        return f"{support.id}: {' / '.join(forces)}" if cases else support.id

    _mark(drawing, [(support.point_mm, support.status, label(support)) for support in found])
    names = " / ".join(case.replace("_", " ") for case in cases)
    return drawing.figure(
        f"Upward reactions in {units.label('kN')}: {names}. " * bool(cases) + f"Lines are beds. {_KEY}"
    )


def _plan(members: Sequence[Member], more: np.ndarray, units: Units, margin: float = 26) -> Drawing:
    """With the project's coordinates along two of its edges."""
    points = np.concatenate([more, *map(_footprint, members)])
    (left, bottom), (right, top) = (points.min(axis=0) - 300).tolist(), (points.max(axis=0) + 300).tolist()
    height = _WHOLE_PAGE if len(members) > _CROWDED else _HALF_PAGE
    drawing, per_mm = Drawing((left, right), (bottom, top), FULL_WIDTH, height, margin), units.value(0.001, "m")
    (x0, y0), (x1, y1) = drawing.at((left, bottom)), drawing.at((right, top))
    x0, y0 = x0 - margin + 18, y0 + margin - 18
    drawing.path("dimension", [[(x0, y1), (x0, y0), (x1, y0)]])
    for value in round_values(left * per_mm, right * per_mm, max(3, int((x1 - x0) / 30))):
        x = drawing.at((value / per_mm, 0))[0]
        drawing.path("dimension", [[(x, y0), (x, y0 + 3)]])
        drawing.label((x, y0 + 9), f"{value:.10g}")
    for value in round_values(bottom * per_mm, top * per_mm, max(3, int((y0 - y1) / 30))):
        y = drawing.at((0, value / per_mm))[1]
        drawing.path("dimension", [[(x0, y), (x0 - 3, y)]])
        if len(text := f"{value:.10g}") < 4:
            drawing.label((x0 - 5, y), text, "end")
        else:
            drawing.label((x0 - 9, y), text, turn=-90)
    drawing.label((x1 + 4, y0), "x", "start")
    drawing.label((x0, y1 - 6), "y")
    return drawing


def _footprint(member: Member) -> np.ndarray:
    return member.frame.to_project(np.array(list(product(*zip(*member.blank, strict=True)))))[:, :2]


def _draw_members(drawing: Drawing, members: Iterable[Member]) -> None:
    for member in sorted(members, key=lambda one: (one.upright, one.frame.origin[2] + one.end_point("end")[2])):
        drawing.shape("post" if member.upright else "timber", shapely.multipoints(_footprint(member)).convex_hull)


def _mark(drawing: Drawing, places: list[tuple[Point, Status, str]]) -> None:
    """They come worst first."""
    for point, status, _ in reversed(places):
        x, y = drawing.at(point)
        style = f"fill:{'#f0b400' if status == 'not_checked' else TONES[status]};stroke:#fff;stroke-width:.3"
        drawing.path("", [[(x + a, y + b) for a, b in _MARKERS[status]]], closed=True, style=style)
        drawing.claim((x, y), 1, 1)
    for point, status, text in places:
        drawing.label_near(drawing.at(point), text, TONES[status], 4 if len(text) < 5 else 7, _apart(status, places))


def _apart(status: Status, marked: Sequence[object]) -> float:
    """How far, in points, a mark keeps from its like. On a very full plan, passes make room for the rest."""
    return 45 if status == "pass" and len(marked) > 5 * _CROWDED else 8
