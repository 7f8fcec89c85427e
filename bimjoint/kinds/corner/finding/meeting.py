"""How the two members of a knee are cut to one another, and whether that alone makes a frame corner."""

from dataclasses import dataclass

import numpy as np
import shapely

from bimjoint.calc.corner.connection import Cut
from bimjoint.calc.corner.details import Point
from bimjoint.calc.corner.layout import CornerLayout, Leg
from bimjoint.calc.corner.rules import LeastSection, corner_rules
from bimjoint.kinds.corner.finding.knees import Knee

THICKEST_PLATE_MM = 60.0
_PITCHED_DEG = 3.0
_COVERED = 0.6
_TAPERED = 0.9
"""A member that fills less of its blank's side is tapered."""


@dataclass(frozen=True)
class Meeting:
    layout: CornerLayout
    gap_mm: float
    overlapping: bool
    """The members pass through one another uncut, and `layout` shows them as they would be cut."""
    interlocked: bool
    """They are cut into one another: a tenon, a bridle or a lap."""
    covered: bool
    """One member's end is covered by the other."""


def meet(knee: Knee) -> Meeting | None:
    """None where a member has no outline."""
    column, beam = (body.silhouette for body in knee.bodies)
    if column.is_empty or beam.is_empty:
        return None
    sections = knee.section(knee.column), knee.section(knee.beam)
    outlines = [_points(outline) for outline in (column, beam)]
    layout = CornerLayout.of(*sections, knee.angle_deg, "mitre", *outlines)
    gap = float(column.distance(beam))
    shared = column.intersection(beam).area
    if shared > 0.02 * sections[0][1] * sections[1][1]:
        clash = (knee.bodies[0].solid ^ knee.bodies[1].solid).volume()
        interlocked = clash < 0.5 * shared * knee.width_mm
        return Meeting(knee.straight(), gap, not interlocked, interlocked, covered=True)
    if _mitred(layout, gap):
        return Meeting(layout, gap, False, False, covered=True)
    on, against = _cover(layout), _cover(layout.mirrored())
    cut: Cut = "beam_on_column" if on >= min(against, _COVERED) else "beam_against_column"
    return Meeting(
        CornerLayout(layout.column, layout.beam, cut), gap, False, False, covered=max(on, against) >= _COVERED
    )


def _points(outline: shapely.Polygon) -> list[Point]:
    return [(round(x, 2) + 0.0, round(z, 2) + 0.0) for x, z in outline.exterior.coords[:-1]]


def _mitred(layout: CornerLayout, gap_mm: float) -> bool:
    """Both ends lie along the line from the inner to the outer corner, or along one that halves the angle."""
    inner, outer = np.array(layout.meeting(-1, -1)), np.array(layout.meeting(1, 1))
    halving = np.add(layout.column.outward, layout.beam.outward)
    depth = min(layout.column.depth_mm, layout.beam.depth_mm)
    tolerance = 0.04 * depth + min(gap_mm, THICKEST_PLATE_MM)

    def ends_on(leg: Leg, start: np.ndarray, direction: np.ndarray) -> bool:
        direction = direction / np.linalg.norm(direction)
        normal = np.array([-direction[1], direction[0]])
        points = np.array(leg.outline) - start
        behind = points @ normal * np.sign(normal @ leg.along)
        on_line = points[np.abs(behind) <= tolerance] @ direction
        return behind.min() >= -tolerance and len(on_line) > 1 and np.ptp(on_line) >= 0.7 * depth

    lines = ((inner, outer - inner), (inner, halving), (outer, halving), (np.zeros(2), halving))
    return any(ends_on(layout.column, *line) and ends_on(layout.beam, *line) for line in lines)


def _cover(layout: CornerLayout) -> float:
    """The share of the column's top that has the beam just above it."""
    stations = np.linspace(-0.45, 0.45, 10) * layout.column.depth_mm
    pairs = [(layout.column_top(x), layout.beam_span(x)) for x in stations.tolist()]
    gaps = [span[0] - top for top, span in pairs if top is not None and span is not None]
    return sum(-10 <= gap <= THICKEST_PLATE_MM for gap in gaps) / len(stations)


def _reaches(knee: Knee, least: LeastSection) -> bool:
    (column_width, column_depth), (_, beam_depth) = knee.section(knee.column), knee.section(knee.beam)
    large = knee.width_mm >= least.width_mm - 1 and min(column_depth, beam_depth) >= least.depth_mm - 1
    return large and column_depth >= least.proportion * column_width - 1


def large_enough(knee: Knee) -> bool:
    """Whether the members could make a frame corner without any fastener in the model."""
    deep = knee.at_head and any(_reaches(knee, least) for least in corner_rules().evidence.values())
    return deep and not _runs_past(knee)


def bare_evidence(knee: Knee, meeting: Meeting) -> str:
    """Why members with no hardware form a frame corner; empty where they do not."""
    if not knee.at_head or meeting.interlocked or not meeting.covered or _runs_past(knee):
        return ""
    least, cut = corner_rules().evidence, meeting.layout.cut
    if cut == "mitre" and not meeting.overlapping:
        return "a mitre at the head of a leg" if _reaches(knee, least["mitre"]) else ""
    pitched = abs(knee.angle_deg - 90) >= _PITCHED_DEG or _tapered(knee)
    if pitched and _reaches(knee, least["pitched"]):
        return "a pitched or tapered rafter that ends at the head of a deep post"
    if _reaches(knee, least["on_column" if cut == "beam_on_column" else "against_column"]):
        return "members that are deep in the frame's plane, and end at each other"
    return ""


def _runs_past(knee: Knee) -> bool:
    """One member goes on beyond the other by more than its depth."""
    layout = knee.straight()
    for leg, other, body in zip((layout.column, layout.beam), (layout.beam, layout.column), knee.bodies, strict=True):
        if (body.mesh.vertices[:, ::2] @ other.outward).max() > other.depth_mm / 2 + leg.depth_mm:
            return True
    return False


def _tapered(knee: Knee) -> bool:
    depth = knee.section(knee.beam)[1]
    # Allow for a mitre at each end.
    return bool(knee.bodies[1].silhouette.area < _TAPERED * depth * (knee.beam.length_mm - depth))
