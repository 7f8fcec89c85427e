"""The timber sleeves of type III: blocks on the members' faces, in pairs across the butt joint."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimjoint.calc.corner.layout import CornerLayout
from bimjoint.kinds.corner.finding.bodies import CornerPiece, X, Y, Z
from bimjoint.kinds.corner.finding.causes import INCOMPLETE_HARDWARE, MIXED_PARTS
from bimjoint.kinds.corner.finding.survey import Survey
from bimjoint.model.building import Member

_LEAST_THICKNESS_MM = 30.0
_FIT_MM = 6.0


@dataclass(frozen=True)
class SleevePair:
    on_column: CornerPiece
    on_beam: CornerPiece

    @cached_property
    def bore_mm(self) -> float | None:
        holes = self.on_column.holes(Z, float(self.on_column.middle[Z]) + 0.37)
        return holes[0].diameter_mm if len(holes) == 1 else None

    @cached_property
    def groove(self) -> tuple[float, float] | None:
        """The least and greatest x of the groove or the bore, as the sleeve's far end shows it."""
        body = self.on_column
        end = body.mesh.vertices[body.mesh.vertices[:, Z] < body.low[Z] + 0.5, X]
        within = end[(end > body.low[X] + 15) & (end < body.high[X] - 15)]
        return (float(within.min()), float(within.max())) if len(within) and np.ptp(within) > 8 else None

    @property
    def x(self) -> float:
        return sum(self.groove) / 2 if self.groove else float(self.on_column.middle[X])

    @property
    def y(self) -> float:
        return float(self.on_column.middle[Y])


def sleeve_pairs(layout: CornerLayout, bodies: list[CornerPiece]) -> list[SleevePair]:
    below: list[CornerPiece] = []
    above: list[CornerPiece] = []
    for body in bodies:
        joint = layout.column_top(float(body.middle[X]))
        if joint is None or not _is_sleeve(layout, body):
            continue
        if abs(body.high[Z] - joint) <= 100:
            below.append(body)
        elif abs(body.low[Z] - joint) <= 100:
            above.append(body)
    return [SleevePair(a, b) for a in below for b in above if np.abs(a.middle - b.middle)[:2].max() <= 20]


def _is_sleeve(layout: CornerLayout, body: CornerPiece) -> bool:
    """A block along the column that lies on a face."""
    standoff = abs(body.middle[Y]) - body.size[Y] / 2
    on_face = min(abs(standoff - leg.width_mm / 2) for leg in (layout.column, layout.beam)) <= _FIT_MM
    could_be_timber = isinstance(body.source, Member) or body.source.substance in ("timber", "unknown")
    block = body.size.min() >= _LEAST_THICKNESS_MM and body.size[X] <= 0.6 * layout.column.depth_mm
    return bool(could_be_timber and on_face and block and body.size[Z] > body.size[:2].max())


def measure_sleeves(
    survey: Survey, layout: CornerLayout, pairs: list[SleevePair], rods: list[tuple[float, float]]
) -> None:
    """The least of each size. Without rods, each groove is taken to hold one."""
    held = []
    for x, y in rods or [(pair.x, pair.y) for pair in pairs]:
        around = [p for p in pairs if (p.on_column.low[:2] < (x, y)).all() and (p.on_column.high[:2] > (x, y)).all()]
        held += [(pair, x) for pair in around[:1]]
    if len(held) < len(rods) or len({pair for pair, _ in held}) < len(held):
        survey.doubts.append(INCOMPLETE_HARDWARE("Not every rod has a pair of sleeves to itself."))
    if not held:
        return
    sleeves = [(body, x) for pair, x in held for body in (pair.on_column, pair.on_beam)]
    survey.pieces += [body for body, _ in sleeves]
    gap = max(float(pair.on_beam.low[Z] - pair.on_column.high[Z]) for pair, _ in held)
    survey.measured |= {
        "sleeve_length_mm": round(min(float(body.size[Z]) for body, _ in sleeves), 1),
        "sleeve_width_mm": round(min(2 * float(min(x - b.low[X], b.high[X] - x)) for b, x in sleeves), 1),
        "sleeve_thickness_mm": round(min(float(body.size[Y]) for body, _ in sleeves), 1),
        "sleeve_gap_mm": round(max(gap, 0.0), 1),
    }
    if grooves := [pair.groove[1] - pair.groove[0] for pair, _ in held if pair.groove]:
        survey.measured["sleeve_groove_mm"] = round(max(grooves), 1)
    grades = {body.source.grade for body, _ in sleeves if isinstance(body.source, Member)}
    if len(grades) > 1:
        survey.doubts.append(MIXED_PARTS(f"The sleeves are of different grades: {', '.join(sorted(grades))}."))
    if grades:
        assumed = any(isinstance(body.source, Member) and body.source.grade_assumed for body, _ in sleeves)
        survey.inferred["sleeve_grade"] = min(grades), "assumed" if assumed else "as the model's materials name it"
