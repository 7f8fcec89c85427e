"""Self-tapping screws that the model shows in a corner of type II or III."""

import numpy as np

from bimjoint.calc.corner.layout import CornerLayout
from bimjoint.geometry.space import Array
from bimjoint.kinds.corner.finding.bodies import CornerPiece, X, Y, Z, circle_around
from bimjoint.kinds.corner.finding.knees import Knee
from bimjoint.kinds.corner.finding.survey import Survey
from bimjoint.model.building import Element, Member
from bimjoint.model.joint import Screw

_DIAMETERS_MM = (4.0, 14.0)
_LEAST_SLENDERNESS = 8
_CORE_SHARE = 0.6
_HEAD_AT_FACE_MM = 10.0


def survey_screws(survey: Survey, knee: Knee, layout: CornerLayout, hardware: list[CornerPiece]) -> None:
    """Which of them keep the rules, and so count, is for the calculator to say."""
    sleeves = [piece for piece in survey.pieces if isinstance(piece.source, Member)]
    for body in hardware:
        if body in survey.pieces or not isinstance(body.source, Element) or not (shape := _shape(body, body.source)):
            continue
        ends, diameter = shape
        for head, tip in (ends, ends[::-1]):
            if role := _role(layout, head, tip, survey.measured["type"] == "III"):
                sleeve = min(sleeves, key=lambda each: np.linalg.norm(each.middle - head), default=None)
                entered = (
                    sleeve.source if sleeve and role == "sleeve" and isinstance(sleeve.source, Member) else knee.beam
                )
                length = float(np.linalg.norm(tip - head))
                survey.pieces.append(body)
                survey.screws.append(
                    Screw(
                        member=entered.key,
                        role=role,
                        product=body.source.name,
                        diameter_mm=diameter,
                        core_diameter_mm=round(_CORE_SHARE * diameter, 2),
                        length_mm=round(length, 1),
                        entry_mm=knee.frame.to_project(head).tolist(),
                        direction=((tip - head) / length @ knee.frame.axes).tolist(),
                        modelled=True,
                    )
                )
                break


def _shape(body: CornerPiece, element: Element) -> tuple[Array, float] | None:
    """The two ends of a slender body's axis, and its diameter."""
    vertices = body.mesh.vertices
    centre = vertices.mean(axis=0)
    axes = np.linalg.eigh((vertices - centre).T @ (vertices - centre))[1].T
    stations = (vertices - centre) @ axes[2]
    middle = (stations.min() + stations.max()) / 2
    shank = circle_around(body.cut_points(axes[2], float(centre @ axes[2] + middle)) @ axes[:2].T)
    diameter = element.nominal_diameter_mm or (shank and shank.diameter_mm)
    if (
        not diameter
        or not _DIAMETERS_MM[0] <= diameter <= _DIAMETERS_MM[1]
        or np.ptp(stations) < _LEAST_SLENDERNESS * diameter
    ):
        return None
    return centre + np.outer([stations.min(), stations.max()], axes[2]), diameter


def _role(layout: CornerLayout, head: Array, tip: Array, sleeved: bool) -> str:
    direction, half_width = (tip - head) / np.linalg.norm(tip - head), layout.beam.width_mm / 2
    if abs(head[X]) > layout.column.depth_mm / 2 + layout.beam.depth_mm / 4:
        return ""
    if abs(direction[Z]) > 0.95 and abs(head[Y]) < half_width and (span := layout.beam_span(float(head[X]))):
        return "bearing" if abs(head[Z] - span[int(direction[Z] < 0)]) <= _HEAD_AT_FACE_MM else ""
    through_a_sleeve = abs(head[Y]) > half_width + _HEAD_AT_FACE_MM and abs(tip[Y]) < half_width
    return "sleeve" if sleeved and through_a_sleeve and abs(direction[Y]) > 0.4 else ""
