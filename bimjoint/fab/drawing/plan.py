"""The assembly drawings: a plan of each storey, and an elevation of each frame whose members hide each other there."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import shapely

from bimjoint.fab.drawing.sheet import (
    HEIGHT_MM,
    MARGIN_MM,
    TEXT_MM,
    WIDTH_MM,
    Circle,
    DrawingSheet,
    Line,
    Text,
    scales,
    text_width,
)
from bimjoint.fab.drawing.title import Heading, Notes, draw_title, title_height
from bimjoint.fab.part import Part
from bimjoint.geometry.solids import moved, to_solid
from bimjoint.geometry.space import Array, Frame, Indices, cross, unit
from bimjoint.model.building import Member

_EDGE_MM = 14.0
_PARALLEL = 0.9995
_PLACES = (0.5, 0.43, 0.57, 0.35, 0.65, 0.27, 0.73, 0.18, 0.82, 0.08, 0.92)
"""Along a member, where its number is tried."""


@dataclass(eq=False)
class _Bar:
    part: str
    member: Member
    points: Array
    ends: Array


@dataclass(eq=False)
class _Bent:
    """A vertical plane of members."""

    origin: Array
    along: Array
    bars: list[_Bar] = field(default_factory=list)
    name: str = ""

    def holds(self, bar: _Bar) -> bool:
        offsets = (bar.ends - self.origin) @ (-self.along[1], self.along[0], 0.0)
        return bool(np.abs(offsets).max() < max(bar.member.width_mm, 100.0) / 2 + 1)

    @property
    def axes(self) -> Array:
        return np.array([self.along, (0.0, 0.0, 1.0)])

    @property
    def layout(self) -> tuple[tuple[str, float, float], ...]:
        """Equal in bents that one elevation shows."""
        middles = np.array([bar.ends.mean(axis=0) for bar in self.bars]) @ self.axes.T
        places = ((middles - middles.min(axis=0)) / 10).round().tolist()
        return tuple(sorted((bar.part, x, y) for bar, (x, y) in zip(self.bars, places, strict=True)))


def assembly_sheets(parts: list[Part], heading: Heading) -> list[DrawingSheet]:
    storeys = defaultdict(list)
    for part in parts:
        for member in (placement.member for placement in part.placements):
            ends = np.array([member.end_point("start"), member.end_point("end")])
            storeys[member.storey].append(_Bar(part.id, member, member.frame.to_project(member.mesh.vertices), ends))
    views: list[tuple[str, list[_Bar], Array, list[_Bent]]] = []
    drawn: dict[object, str] = {}
    for storey, bars in sorted(storeys.items(), key=lambda item: min(bar.ends[:, 2].min() for bar in item[1])):
        bents = _bents(bars)
        views.append((f"Plan: {storey}" if storey else "Plan", bars, np.eye(3)[:2], bents))
        for bent in bents:
            if bent.layout not in drawn:
                drawn[bent.layout] = f"F{len(drawn) + 1}"
                views.append((f"Frame {drawn[bent.layout]}", bent.bars, bent.axes, []))
            bent.name = drawn[bent.layout]
    return [_sheet(*view, heading, (number, len(views))) for number, view in enumerate(views, 1)]


def _bents(bars: list[_Bar]) -> list[_Bent]:
    """The planes in which one member lies over another. Posts on posts are told apart in the plan."""
    lying = sorted((bar for bar in bars if not bar.member.upright), key=lambda bar: -bar.member.length_mm)
    lines = shapely.linestrings(np.reshape([bar.ends[:, :2] for bar in lying], (-1, 2, 2)))
    tree, bents, taken = shapely.STRtree(lines), [], set()
    for bar, line in zip(lying, lines, strict=True):
        along = unit(bar.member.axis * (1, 1, 0))
        bent = _Bent(bar.ends[0], along * (1 if along @ (1.0, 1e-3, 0.0) > 0 else -1))
        near = (lying[index] for index in tree.query(line, "dwithin", 50.0)) if bar not in taken else ()
        if any(other is not bar and bent.holds(other) and _hides(bar, other, bent.along) for other in near):
            bent.bars = list(filter(bent.holds, bars))
            taken.update(bent.bars)
            bents.append(bent)
    return bents


def _hides(one: _Bar, other: _Bar, along: Array) -> bool:
    (a, b), (c, d) = sorted(one.ends @ along), sorted(other.ends @ along)
    parallel = abs(unit(other.member.axis * (1, 1, 0)) @ along) > _PARALLEL
    return bool(parallel and min(b, d) - max(a, c) > 0.5 * min(b - a, d - c))


def _sheet(
    title: str, bars: list[_Bar], axes: Array, bents: list[_Bent], heading: Heading, page: tuple[int, int]
) -> DrawingSheet:
    every = np.concatenate([bar.points for bar in bars]) @ axes.T
    low, high = every.min(axis=0), every.max(axis=0)
    is_plan = not axes[:, 2].any()
    note = "From above, with the model's x to the right." if is_plan else "Seen from the side of its name in the plan."
    notes: Notes = [("", "TEXT"), (note + " Each frame F has its own sheet." * bool(bents), "TEXT")]
    block = title_height(notes)
    room = np.array([WIDTH_MM, HEIGHT_MM - block]) - 2 * (MARGIN_MM + _EDGE_MM)
    sheet = DrawingSheet(next(scale for scale in scales(heading.units) if ((high - low) / scale <= room).all()))
    notes[0] = f"Assembly drawing. Scale 1:{sheet.scale:g} on A3.", "TEXT"

    def on_paper(points: Array) -> Array:
        return (points @ axes.T - (low + high) / 2) / sheet.scale + (WIDTH_MM / 2, (block - HEIGHT_MM) / 2)

    outlines = [on_paper(_silhouette(bar.member, axes)) for bar in bars]
    lettering = _Lettering(sheet, [shapely.Polygon(outline) for outline in outlines])
    framed = {bar for bent in bents for bar in bent.bars}
    for bar, outline in zip(bars, outlines, strict=True):
        points = [(x, y) for x, y in outline.tolist()]
        sheet.add(Line([*points, points[0]], "BLANK" if bar in framed else "FRAME"))
    for bent in bents:
        reach = [float((end - bent.origin) @ bent.along) for bar in bent.bars for end in bar.ends]
        start, end = on_paper(bent.origin + np.outer((min(reach), max(reach)), bent.along))
        # To the right of the plane's direction, from where it is seen to run from left to right.
        spot = start - 6 * bent.along[:2] + 3 * np.array([bent.along[1], -bent.along[0]])
        sheet.add(Line([tuple(start - 9 * bent.along[:2]), tuple(end)], "DIMENSIONS"))
        lettering.write(bent.name, np.array([spot, spot]), 3.0, on_line=False)
    for bar in sorted(set(bars) - framed, key=lambda bar: (np.ptp(on_paper(bar.ends), axis=0).sum(), bar.member.key)):
        lettering.write(bar.part, on_paper(bar.ends), TEXT_MM, on_line=True)
    draw_title(sheet, heading, title, notes, page)
    return sheet


def _silhouette(member: Member, axes: Array) -> Array:
    """Its outer ring, in project coordinates."""
    view = Frame(member.frame.origin, np.array([*axes, cross(*axes)]))
    rings = moved(to_solid(member.mesh), member.frame, view).project().simplify(0.5).to_polygons()
    return member.frame.origin + np.array(max(rings, key=lambda ring: np.ptp(ring, axis=0).sum())) @ axes


class _Lettering:
    """Puts each number beside its member, with a leader, where it covers no other number and, if it can, no timber."""

    def __init__(self, sheet: DrawingSheet, outlines: list[shapely.Geometry]) -> None:
        self._sheet, self._boxes, self._timber = sheet, np.empty((0, 2, 2)), shapely.STRtree(outlines)

    def write(self, text: str, ends: Array, height: float, *, on_line: bool) -> None:
        run, half = ends[1] - ends[0], np.array([text_width(text, height), height]) / 2 + 0.4
        aside = unit(np.array([-run[1], run[0]])) if np.hypot(*run) > 3 else np.array([0.7, 0.7])
        step = float(np.abs(aside) @ half) + 1.5
        trials = [
            (ends[0] + share * run, ends[0] + share * run + away * step * aside)
            for away, share in product((1, -1, 1.5, -1.5, 2.2, -2.2) if on_line else (0,), _PLACES)
        ]
        feet, centres = np.array(trials).transpose(1, 0, 2)
        covered = self._crossings(shapely.box(*(centres - half).T, *(centres + half).T))
        # A leader that ends where two members cross could mean either.
        best = np.argsort(covered + 3 * self._crossings(shapely.points(feet)), kind="stable")
        foot, centre = next((trials[index] for index in best if self._is_free(centres[index], half)), trials[0])
        self._boxes = np.concatenate([self._boxes, [[centre - half, centre + half]]])
        self._sheet.add(Text((centre[0], centre[1] - height / 2), text, height=height, centred=True))
        if on_line:
            self._sheet.add(Line([tuple(foot), tuple(np.clip(foot, centre - half, centre + half))], "DIMENSIONS"))
            self._sheet.add(Circle(tuple(foot), 0.25, "OUTLINE"))

    def _crossings(self, shapes: Any) -> Indices:
        return np.bincount(self._timber.query(shapes, "intersects")[0], minlength=len(shapes))

    def _is_free(self, centre: Array, half: Array) -> bool:
        inside = (
            np.abs(centre - (WIDTH_MM / 2, -HEIGHT_MM / 2)) + half < np.array([WIDTH_MM, HEIGHT_MM]) / 2 - MARGIN_MM
        ).all()
        overlaps = (self._boxes[:, 0] < centre + half) & (self._boxes[:, 1] > centre - half)
        return bool(inside and not overlaps.all(axis=1).any())
