"""The sheet: four sides unrolled, both ends, the table of operations and the title block."""

import textwrap
from collections import Counter
from itertools import count

import numpy as np

from bimjoint.fab.blank import SIDE_NAMES, TOLERANCE_MM, Blank
from bimjoint.fab.btlx.operation import mm, sizes
from bimjoint.fab.drawing.marks import Mark
from bimjoint.fab.drawing.sheet import HEIGHT_MM, WIDTH_MM, DrawingSheet, Layer, Line, Text
from bimjoint.fab.drawing.subject import Subject
from bimjoint.fab.drawing.views import Ruler, View
from bimjoint.fab.facets import Facets
from bimjoint.fab.part import Part
from bimjoint.geometry.space import Array
from bimjoint.text import one_line, xml_text

_MARGIN, _LEFT, _ROW = 8.0, 42.0, 3.9
_ABOVE, _BELOW = 9.0, 17.0
"""Room for a view's balloons, and for its dimensions."""
_VIEWS_WIDTH, _VIEWS_HEIGHT = 325.0, 130.0
_BREAK_FROM, _BREAK_TO = 60.0, 44.0
_TITLE_LEFT, _MAX_FLAGS = 272.0, 8
_COLUMNS = {"No.": 0, "Operation": 9, "Side": 36, "Along": 51, "Across": 79, "Size": 103, "BTLx": 232}
_SCALES = (1, 2, 2.5, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50)


def lay_out(subject: Subject, shorten: bool) -> DrawingSheet:
    """With `shorten`, long plain stretches are broken out so that the cuts can be drawn larger."""
    part, marks = subject.part, subject.marks
    ruler = _ruler(part.blank, _busy_stretches(part.facets, marks) if shorten else None)
    sheet = DrawingSheet(ruler.scale)
    top = _draw_views(sheet, subject, ruler)
    notes = _notes(part, subject.model_name, ruler)
    rows = max(len(marks) + 1, len(notes) + 3)
    # A long table makes the sheet longer than A3, not the type smaller.
    sheet.height_mm = max(HEIGHT_MM, -top + rows * _ROW + 3 + _MARGIN)
    top = -sheet.height_mm + _MARGIN + rows * _ROW + 3
    sheet.box((_MARGIN, _MARGIN - sheet.height_mm), (WIDTH_MM - _MARGIN, -_MARGIN), "FRAME")
    sheet.add(Line([(_MARGIN, top), (WIDTH_MM - _MARGIN, top)], "FRAME"))
    sheet.add(Line([(_TITLE_LEFT, top), (_TITLE_LEFT, _MARGIN - sheet.height_mm)], "FRAME"))
    _draw_table(sheet, marks, top)
    title = f"{part.id}  |  {len(part.placements)} off  |  {sizes(*part.blank.size[::-1])}"
    sheet.add(Text((_TITLE_LEFT + 3, top - 7.5), title, height=4.2))
    for row, (words, layer) in enumerate(notes, 4):
        sheet.add(Text((_TITLE_LEFT + 3, top - row * _ROW + 1), words, layer))
    return sheet


def _busy_stretches(facets: Facets, marks: list[Mark]) -> Array:
    """Rows (from, to) along the part that must stay to scale: corners, sloping edges and holes."""
    edges = facets.mesh.vertices[facets.edges[np.abs(facets.bends) > 0.2, :2]]
    sloping = np.abs(edges[:, 1, 1:] - edges[:, 0, 1:]).max(axis=1) > 5 * TOLERANCE_MM
    stretches = [np.repeat(edges[:, :, 0].reshape(-1, 1), 2, axis=1), np.sort(edges[sloping, :, 0], axis=1)]
    for mark in marks:
        if mark.hole:
            stretches.append(np.sort(mark.operation.points[:, 0])[None] + mark.hole.diameter_mm * np.array([-1, 1]))
    return np.concatenate(stretches)


def _ruler(blank: Blank, busy: Array | None) -> Ruler:
    """The largest scale at which the views fit."""
    for scale in (step * 50**power for power in count() for step in _SCALES):
        room = _VIEWS_WIDTH - blank.width_mm / scale
        if 2 * (blank.height_mm + blank.width_mm) / scale > _VIEWS_HEIGHT:
            continue
        ruler = Ruler.plain(blank.length_mm, scale)
        if ruler.paper[-1] > room and busy is not None:
            ruler = _shortened(blank.length_mm, busy, scale)
        if ruler.paper[-1] <= room:
            break
    return ruler


def _shortened(length_mm: float, busy: Array, scale: float) -> Ruler:
    timber, paper, breaks, reached = [0.0], [0.0], [], 0.0
    for start, end in [*sorted(busy.clip(0, length_mm).tolist()), (length_mm, length_mm)]:
        if (start - reached) / scale > _BREAK_FROM:
            paper.append(paper[-1] + (reached - timber[-1]) / scale)
            breaks.append(paper[-1] + _BREAK_TO / 2)
            paper.append(paper[-1] + _BREAK_TO)
            timber += [reached, start]
        reached = max(reached, end)
    paper.append(paper[-1] + (length_mm - timber[-1]) / scale)
    return Ruler(np.array([*timber, length_mm]), np.array(paper), breaks, scale)


def _draw_views(sheet: DrawingSheet, subject: Subject, ruler: Ruler) -> float:
    """Returns the level below the last view."""
    blank, marks, level = subject.part.blank, subject.marks, -_MARGIN - 9
    ends = {4: blank.sides[4], 2: blank.sides[5]}
    for number in (3, 4, 1, 2):
        side = blank.sides[number - 1]
        level -= _ABOVE + side.extent[1] / sheet.scale
        view = View(sheet, side.frame, float(side.extent[1]), (_LEFT, level), ruler)
        view.draw_body(*subject.edges[number], marks, with_hidden=True)
        view.dimension(side, marks)
        if number in (3, 4):
            view.draw_size(with_length=number == 3)
        sheet.add(Text((_MARGIN + 2, view.far_corner[1] + 4), f"Side {number}, {SIDE_NAMES[number]}", height=2.6))
        # Each end stands the same way up as the side that it is drawn beside.
        if end := ends.get(number):
            corner = (WIDTH_MM - _MARGIN - 5 - blank.width_mm / sheet.scale, level)
            view = View(sheet, end.frame, blank.height_mm, corner, Ruler.plain(blank.width_mm, sheet.scale))
            view.draw_body(*subject.edges[end.number], marks, with_hidden=False)
            view.dimension(end, marks)
            middle = (corner[0] + view.far_corner[0]) / 2
            sheet.add(Text((middle, view.far_corner[1] + 11), f"{end.number}, {SIDE_NAMES[end.number]}", centred=True))
        level -= _BELOW
    return level


def _draw_table(sheet: DrawingSheet, marks: list[Mark], top: float) -> None:
    sheet.add(Line([(_MARGIN, top - _ROW - 1), (_TITLE_LEFT, top - _ROW - 1)], "FRAME"))
    sheet.add(*(Text((_MARGIN + 2 + x, top - _ROW + 0.3), name) for name, x in _COLUMNS.items()))
    for row, mark in enumerate(marks, 2):
        operation = mark.operation
        local = operation.side.locate(operation.points[:1] if mark.hole else operation.points)
        ranges = [" to ".join(dict.fromkeys(map(mm, (values.min(), values.max())))) for values in local.T[:2]]
        side = f"{operation.side.number} {SIDE_NAMES[operation.side.number]}"
        cells = [mark.label, operation.name, side, *ranges, _clipped(operation.detail, 82), mark.in_btlx]
        layer: Layer = "FLAGS" if mark.in_btlx == "MISSING" else "TEXT"
        for x, words in zip(_COLUMNS.values(), cells, strict=True):
            sheet.add(Text((_MARGIN + 2 + x, top - row * _ROW - 0.8), words, layer))


def _notes(part: Part, model_name: str, ruler: Ruler) -> list[tuple[str, Layer]]:
    member = part.placements[0].member
    names = Counter(each.member.label for each in part.placements)
    broken = ", broken where marked" if ruler.breaks else ""
    lines = [
        _clipped(", ".join(name + f" ({number}×)" * (number > 1) for name, number in names.items()), 84),
        _clipped(f"{member.grade}{' (assumed)' * member.grade_assumed}  |  Model: {model_name}", 84),
        f"Scale 1:{ruler.scale:g} at 420 mm sheet width{broken}. Sizes in mm.",
        "Positions run from the lower left corner of the blank in each view.",
    ]
    failing = [flag.message for flag in part.flags if flag.code in ("joint_fails", "geometry")]
    alerts = textwrap.wrap(" ".join(part.flag_summary), 76) + [_clipped(each, 84) for each in failing[:_MAX_FLAGS]]
    if part.flags:
        alerts.append("fabrication.json gives every flag in full.")
    layers: tuple[tuple[list[str], Layer], ...] = ((lines, "TEXT"), (alerts, "FLAGS"))
    return [(line, layer) for group, layer in layers for line in group]


def _clipped(text: str, width: int) -> str:
    text = xml_text(one_line(text))
    return text if len(text) <= width else text[: width - 3] + "..."
