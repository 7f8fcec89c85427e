"""A part's sheets: four sides unrolled, both ends, the table of operations and the title block."""

from collections import Counter

import numpy as np

from bimjoint.fab.blank import SIDE_NAMES, TOLERANCE_MM, Blank
from bimjoint.fab.drawing.marks import Mark
from bimjoint.fab.drawing.sheet import (
    HEIGHT_MM,
    MARGIN_MM,
    ROW_MM,
    WIDTH_MM,
    DrawingSheet,
    Text,
    measure,
    scales,
    wrapped,
)
from bimjoint.fab.drawing.subject import Subject
from bimjoint.fab.drawing.table import draw_table, rows_of, table_height
from bimjoint.fab.drawing.title import TITLE_WIDTH, Notes, draw_title, title_height
from bimjoint.fab.drawing.views import Ruler, View
from bimjoint.fab.facets import Facets
from bimjoint.fab.labels import top_of
from bimjoint.geometry.space import Array
from bimjoint.units import Units

_LEFT, _FIRST, _ABOVE = 42.0, 17.0, 9.0
"""Room to the left of the views, over the first one, and for each one's balloons."""
_BELOW = {False: 16.0, True: 23.0}
"""Room for a view's dimensions, which are longer in feet and inches."""
_VIEWS_WIDTH = 315.0
_BREAK_FROM, _BREAK_TO = 60.0, 44.0
_MAX_ALERT_LINES = 5


def lay_out(subject: Subject, on_paper: bool) -> list[DrawingSheet]:
    """On paper, long plain stretches are broken out, and a long table runs on over more sheets."""
    part, heading, units = subject.part, subject.heading, subject.heading.units
    rows, alerts = rows_of(subject.marks, subject.labels, units), _alerts(subject)
    block = title_height(_notes(subject, Ruler.plain(1.0, 1.0)) + alerts)
    room = HEIGHT_MM - MARGIN_MM - block - _FIRST - 4 * (_ABOVE + _BELOW[units.imperial])
    ruler = _ruler(part.blank, _busy_stretches(part.facets, subject.marks) if on_paper else None, room, units)
    sheets, notes = [DrawingSheet(ruler.scale)], _notes(subject, ruler) + alerts
    level = _draw_views(sheets[0], subject, ruler)
    if not on_paper:
        sheets[0].height_mm = max(HEIGHT_MM, -level + table_height(len(rows)) + MARGIN_MM)
    while True:
        bottom = MARGIN_MM - sheets[-1].height_mm
        count = int((level - bottom - table_height(0)) / ROW_MM + 1e-6)
        top = bottom + max(block, table_height(min(count, len(rows)))) if len(sheets) == 1 else level
        draw_table(sheets[-1], rows[:count], top)
        if not (rows := rows[count:]):
            break
        sheets.append(DrawingSheet(ruler.scale))
        level = -MARGIN_MM
    size = " × ".join(measure(units, side) for side in part.blank.size[::-1])
    for number, sheet in enumerate(sheets, 1):
        draw_title(sheet, heading, f"{part.id}  |  {len(part.placements)} off  |  {size}", notes, (number, len(sheets)))
    return sheets


def _busy_stretches(facets: Facets, marks: list[Mark]) -> Array:
    """Rows (from, to) along the part that must stay to scale: corners, sloping edges and holes."""
    edges = facets.mesh.vertices[facets.edges[np.abs(facets.bends) > 0.2, :2]]
    sloping = np.abs(edges[:, 1, 1:] - edges[:, 0, 1:]).max(axis=1) > 5 * TOLERANCE_MM
    stretches = [np.repeat(edges[:, :, 0].reshape(-1, 1), 2, axis=1), np.sort(edges[sloping, :, 0], axis=1)]
    for mark in marks:
        if mark.hole:
            stretches.append(np.sort(mark.operation.points[:, 0])[None] + mark.hole.diameter_mm * np.array([-1, 1]))
    return np.concatenate(stretches)


def _ruler(blank: Blank, busy: Array | None, height_mm: float, units: Units) -> Ruler:
    """The largest scale at which the views fit."""
    for scale in scales(units):
        room = _VIEWS_WIDTH - blank.width_mm / scale
        if 2 * (blank.height_mm + blank.width_mm) / scale > height_mm:
            continue
        ruler = Ruler.plain(blank.length_mm, scale)
        if ruler.paper[-1] > room and busy is not None:
            ruler = _shortened(blank.length_mm, busy, scale, _BREAK_TO)
            if ruler.breaks and (spare := room - ruler.paper[-1]) > 0:
                wider = _BREAK_TO + spare / len(ruler.breaks) - 0.01
                ruler = _shortened(blank.length_mm, busy, scale, wider)
        if ruler.paper[-1] <= room:
            break
    return ruler


def _shortened(length_mm: float, busy: Array, scale: float, break_mm: float) -> Ruler:
    """A long plain stretch takes no more than `break_mm` of paper."""
    timber, paper, breaks, reached = [0.0], [0.0], [], 0.0
    for start, end in [*sorted(busy.clip(0, length_mm).tolist()), (length_mm, length_mm)]:
        if (start - reached) / scale > _BREAK_FROM:
            paper.append(paper[-1] + (reached - timber[-1]) / scale)
            kept = min(break_mm, (start - reached) / scale)
            breaks += [paper[-1] + kept / 2] if kept == break_mm else []
            paper.append(paper[-1] + kept)
            timber += [reached, start]
        reached = max(reached, end)
    paper.append(paper[-1] + (length_mm - timber[-1]) / scale)
    return Ruler(np.array([*timber, length_mm]), np.array(paper), breaks, scale)


def _draw_views(sheet: DrawingSheet, subject: Subject, ruler: Ruler) -> float:
    """Returns the level below the last view."""
    blank, marks, units, level = subject.part.blank, subject.marks, subject.heading.units, -_FIRST
    ends, right = {4: blank.sides[4], 2: blank.sides[5]}, WIDTH_MM - MARGIN_MM - 3
    end_left = right - 6 - blank.width_mm / sheet.scale
    for number in (3, 4, 1, 2):
        side = blank.sides[number - 1]
        level -= _ABOVE + side.extent[1] / sheet.scale
        view = View(sheet, side.frame, float(side.extent[1]), (_LEFT, level), ruler, units, (_LEFT - 3, end_left - 25))
        view.draw_body(*subject.edges[number], marks, with_hidden=True)
        view.dimension(side, marks)
        if number in (3, 4):
            view.draw_size(with_length=number == 3)
        sheet.add(Text((MARGIN_MM + 2, view.far_corner[1] + 4), f"Side {number}, {SIDE_NAMES[number]}", height=2.6))
        # Each end stands the same way up as the side that it is drawn beside.
        if end := ends.get(number):
            across = Ruler.plain(blank.width_mm, sheet.scale)
            view = View(sheet, end.frame, blank.height_mm, (end_left, level), across, units, (end_left - 4, right))
            view.draw_body(*subject.edges[end.number], marks, with_hidden=False)
            view.dimension(end, marks)
            middle = min((end_left + view.far_corner[0]) / 2, right - 4)
            sheet.add(Text((middle, view.far_corner[1] + 11), f"{end.number}, {SIDE_NAMES[end.number]}", centred=True))
        level -= _BELOW[units.imperial]
    return level


def _notes(subject: Subject, ruler: Ruler) -> Notes:
    part, top = subject.part, top_of(subject.part)
    names = Counter(each.member.label for each in part.placements)
    broken = ", broken where marked" if ruler.breaks else ""
    sized = "feet and inches" if subject.heading.units.imperial else "mm"
    upper = f"TOP is side {top.number}." if top else "It has no one TOP: its members lie different ways up."
    lines = [
        *wrapped(str(part.timber), TITLE_WIDTH)[:2],
        ", ".join(name + f" ({number}×)" * (number > 1) for name, number in names.items()),
        f"Scale 1:{ruler.scale:g} on A3{broken}. Sizes in {sized}. {upper if top else ''}",
        "Positions run from the lower left corner of the blank in each view.",
        *([] if top else [upper]),
    ]
    return [(line, "TEXT") for line in lines]


def _alerts(subject: Subject) -> Notes:
    part, units = subject.part, subject.heading.units
    grave = [units.sentence(flag.message) for flag in part.flags if flag.code in ("geometry", "thin_wall")]
    lines = [line for text in (" ".join(part.flag_summary), *grave) if text for line in wrapped(text, TITLE_WIDTH)]
    lines = lines[:_MAX_ALERT_LINES] + ["fabrication.json gives every flag in full."] * bool(lines)
    return [(line, "FLAGS") for line in lines]
