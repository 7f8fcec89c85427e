"""Type I in the model: a slotted-in plate and dowels, or the slot and the holes for them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.corner.layout import CornerLayout, Leg, clustered
from bimjoint.calc.corner.patterns import dowel_positions
from bimjoint.geometry.space import Mesh
from bimjoint.kinds.corner.finding.bodies import CornerPiece, RoundSection, X, Y, Z, separate
from bimjoint.kinds.corner.finding.causes import (
    INCOMPLETE_HARDWARE,
    MISPLACED_DOWELS,
    MIXED_PARTS,
    NARROW_PLATE,
    SPLIT_PLATE,
    THIRD_MEMBER,
    UNKNOWN_CONNECTION,
)
from bimjoint.kinds.corner.finding.knees import Knee
from bimjoint.kinds.corner.finding.meeting import THICKEST_PLATE_MM, Meeting, large_enough
from bimjoint.kinds.corner.finding.survey import Survey, rounded
from bimjoint.reasons import Reason

_WIDEST_SLOT_MM = 42.0
_SLOT_CLEARANCE_MM = 2.0
_DOWEL_MM = (5.0, 40.0)
_LEAST_GROUP = 4
"""Dowels in each member that make a corner where neither plate nor slot is modelled."""


@dataclass(frozen=True)
class Slot:
    """A slot, or the plate in it."""

    middle_mm: float
    width_mm: float
    outline: shapely.Geometry


def survey_dowelled(knee: Knee, meeting: Meeting, hardware: list[CornerPiece]) -> Survey | None:
    layout = meeting.layout
    legs = {body: _legs_reached(body, knee, layout) for body in hardware}
    slotted = [body for body in hardware if abs(body.middle[Y]) + body.size[Y] / 2 < knee.width_mm / 2 - 5]
    plates, inside = ([body for body in bodies if legs[body] == 2] for bodies in (hardware, slotted))
    slots = _common_slots(knee)
    sheets = [Slot(float(body.middle[Y]), float(body.size[Y]), body.silhouette) for body in inside] or slots
    dowels = _dowels(knee, hardware, sheets or [Slot(0.0, 0.0, body.silhouette) for body in plates])
    groups = _by_member(layout, [circle for _, circle in dowels])
    if sheets and (inside or large_enough(knee) or dowels or _holes(knee, layout, sheets[0])):
        survey = Survey("a slotted-in plate" if inside else "a slot through both members", {"type": "I"})
        _measure_plate(survey, inside, slots, sheets)
    elif plates and large_enough(knee) and min(map(len, groups)) >= 2:
        doubt = UNKNOWN_CONNECTION("The plates lie on the members' faces, which is none of the three corner types.")
        return Survey("dowelled plates on the faces", doubts=[doubt], pieces=plates + [body for body, _ in dowels])
    elif large_enough(knee) and not meeting.interlocked and min(map(len, groups)) >= _LEAST_GROUP:
        survey = Survey("a group of dowels in each member", {"type": "I"})
    else:
        return None
    _measure_dowels(survey, knee, layout, dowels, sheets)
    if inside:
        survey.plate = inside[0].face
    elif any(legs[body] and not body.is_timber for body in slotted):
        survey.doubts.append(SPLIT_PLATE())
    if inside and "beam_dowels_mm" in survey.measured:
        _measure_plate_edge(survey, layout, inside[0].silhouette)
    return survey


def _legs_reached(body: CornerPiece, knee: Knee, layout: CornerLayout) -> int:
    """How many of the two members it lies against, if it is a plate."""
    if body.size[Y] > _WIDEST_SLOT_MM or min(body.size[X], body.size[Z]) < 0.3 * knee.depth_mm:
        return 0
    if abs(body.middle[Y]) > knee.width_mm / 2 + THICKEST_PLATE_MM:
        return 0
    overlaps = [
        body.silhouette.intersection(shapely.Polygon(leg.outline).buffer(0)).area / leg.depth_mm**2
        for leg in (layout.column, layout.beam)
    ]
    return sum(overlap > 0.1 for overlap in overlaps)


def _common_slots(knee: Knee) -> list[Slot]:
    """The slots that run on from one member into the other."""
    column_slots = _slots(knee.bodies[0], knee)
    beam_slots = _slots(knee.bodies[1], knee) if column_slots else []
    found = []
    for a in column_slots:
        for b in beam_slots:
            if abs(a.middle_mm - b.middle_mm) <= 2 and a.outline.distance(b.outline) <= THICKEST_PLATE_MM:
                found.append(Slot(a.middle_mm, max(a.width_mm, b.width_mm), a.outline.union(b.outline)))
    return found


def _slots(body: CornerPiece, knee: Knee) -> list[Slot]:
    """Pairs of walls, parallel to the frame's plane, that face one another across a narrow gap."""
    areas, levels = body.faces.vectors[:, Y], body.corners[:, 0, Y]
    flat = (np.ptp(body.corners[:, :, Y], axis=1) < 0.2) & (levels > body.low[Y] + 5) & (levels < body.high[Y] - 5)
    walls = [np.flatnonzero(flat)[group] for group in clustered(levels[flat].tolist(), 0.5)]
    found = []
    for lower, upper in pairwise(walls):
        lower, upper = lower[areas[lower] > 0], upper[areas[upper] < 0]
        if not len(lower) or not len(upper) or levels[upper[0]] - levels[lower[0]] > _WIDEST_SLOT_MM:
            continue
        pieces = separate(Mesh(body.mesh.vertices, body.mesh.triangles[lower]))
        hulls = [
            shapely.multipoints(each.vertices[np.unique(each.triangles)][:, [X, Z]]).convex_hull for each in pieces
        ]
        # The member's other end may have a slot in the same plane.
        nearest = min(hulls, key=lambda hull: hull.distance(shapely.Point(0, 0)))
        # A groove for glass or a panel is shallower than this.
        if not nearest.buffer(-0.15 * knee.depth_mm).is_empty:
            low, high = float(levels[lower[0]]), float(levels[upper[0]])
            found.append(Slot((low + high) / 2, high - low, nearest))
    return found


def _measure_plate(survey: Survey, plates: list[CornerPiece], slots: list[Slot], sheets: list[Slot]) -> None:
    sheet = sheets[0]
    survey.sheet = sheet.outline
    survey.slots = [(each.middle_mm, each.width_mm + _SLOT_CLEARANCE_MM + 0.5) for each in slots or sheets]
    survey.measured["slot_offset_mm"] = round(abs(sheet.middle_mm), 1)
    if slots:
        survey.measured["slot_width_mm"] = round(slots[0].width_mm, 1)
    if plates:
        survey.measured["plate_thickness_mm"] = round(sheet.width_mm, 1)
        survey.read_steel("plate_steel", plates)
        survey.pieces += plates
    elif sheet.width_mm >= _SLOT_CLEARANCE_MM + 1:
        thickness = round(sheet.width_mm - _SLOT_CLEARANCE_MM, 1)
        survey.inferred["plate_thickness_mm"] = thickness, f"the slot less {_SLOT_CLEARANCE_MM:g} mm"
    if (count := max(len(plates), len(slots))) > 1:
        survey.doubts.append(UNKNOWN_CONNECTION(f"The corner has {count} plates or slots; the method covers one."))


def _dowels(knee: Knee, hardware: list[CornerPiece], sheets: list[Slot]) -> list[tuple[CornerPiece, RoundSection]]:
    """Pins across the frame's plane: those through the plate, where there is one."""
    level = sheets[0].middle_mm if sheets else 0.0
    found = []
    for body in hardware:
        if not body.low[Y] < level - 10 < level + 10 < body.high[Y] or max(body.size[X], body.size[Z]) > 130:
            continue
        circle = body.shank(Y, level + 0.01)
        if circle and _is_dowel(circle, knee, sheets):
            found.append((body, circle))
    # A dowel that is drawn twice carries once.
    return list({tuple(np.round(circle.centre)): (body, circle) for body, circle in found}.values())


def _is_dowel(circle: RoundSection, knee: Knee, sheets: list[Slot]) -> bool:
    centre = shapely.Point(circle.centre)
    within = sheets[0].outline.contains(centre) if sheets else np.hypot(*circle.centre) < 2.5 * knee.depth_mm
    return bool(within) and _DOWEL_MM[0] <= circle.diameter_mm <= _DOWEL_MM[1]


def _holes(knee: Knee, layout: CornerLayout, sheet: Slot) -> list[tuple[RoundSection, float]]:
    """Holes that show on both sides of the slot, each with the length of a dowel centred on the slot."""
    found = []
    for body in knee.bodies:
        for hole in body.holes(Y, sheet.middle_mm + sheet.width_mm / 2 + 3):
            low, high = body.hole_span(hole, Y)
            reach = min(sheet.middle_mm - low, high - sheet.middle_mm)
            if _is_dowel(hole, knee, [sheet]) and reach > sheet.width_mm / 2 + 3:
                found.append((hole, 2 * reach))
    return found


def _by_member(layout: CornerLayout, circles: list[RoundSection]) -> tuple[list[RoundSection], list[RoundSection]]:
    def within(leg: Leg) -> list[RoundSection]:
        return [circle for circle in circles if leg.contains(circle.centre)]

    return within(layout.column), within(layout.beam)


def _measure_dowels(
    survey: Survey, knee: Knee, layout: CornerLayout, dowels: list[tuple[CornerPiece, RoundSection]], sheets: list[Slot]
) -> None:
    level = sheets[0].middle_mm if sheets else 0.0
    holes = _holes(knee, layout, sheets[0]) if sheets else []
    pins = [(circle, 2 * float(min(level - body.low[Y], body.high[Y] - level))) for body, circle in dowels] or holes
    if not pins:
        return
    circles = [circle for circle, _ in pins]
    groups = _by_member(layout, circles)
    survey.pieces += [body for body, _ in dowels]
    if len(circles) > sum(map(len, groups)):
        survey.doubts.append(THIRD_MEMBER("The plate has dowels outside the two members: a third member loads it."))
    if not all(groups):
        survey.doubts.append(INCOMPLETE_HARDWARE("Only one of the members has dowels in the model."))
        return
    for key, leg, group in zip(
        ("column_dowels_mm", "beam_dowels_mm"), (layout.column, layout.beam), groups, strict=True
    ):
        survey.measured[key] = rounded([leg.coordinates(circle.centre) for circle in group])
    diameters = [circle.diameter_mm for circle in circles]
    if max(diameters) - min(diameters) > 0.5:
        survey.doubts.append(
            MIXED_PARTS(f"The dowels differ in diameter, from {min(diameters):g} to {max(diameters):g} mm.")
        )
    survey.measured["dowel_length_mm"] = round(min(length for _, length in pins), 1)
    if not dowels:
        survey.inferred["dowel_diameter_mm"] = min(diameters), "that of the holes, each taken to hold a dowel"
        return
    survey.measured["dowel_diameter_mm"] = min(diameters)
    if any(body.is_timber for body, _ in dowels):
        survey.measured["dowel_material"] = "timber"
    else:
        survey.read_steel("dowel_material", [body for body, _ in dowels])
    if len(holes) > len(dowels):
        survey.notes.append(f"{len(holes) - len(dowels)} holes have no dowel in the model, and carry nothing.")


def _measure_plate_edge(survey: Survey, layout: CornerLayout, plate: shapely.Polygon) -> None:
    points = [layout.column.point(*dowel) for dowel in survey.measured["column_dowels_mm"]]
    points += [layout.beam.point(*dowel) for dowel in survey.measured["beam_dowels_mm"]]
    survey.measured["plate_edge_mm"] = max(1.0, round(float(plate.exterior.distance(shapely.MultiPoint(points))), 1))
    column, beam = np.split(np.array(points), [len(survey.measured["column_dowels_mm"])])
    # The plate is checked as two legs as wide as their dowel groups, which a waisted plate is not.
    for leg, dowels in ((layout.column, column), (layout.beam, beam)):
        offsets, first = dowels @ leg.outward, float((dowels @ leg.along).min())
        clear = leg.coordinates(layout.meeting(-1, -1))[0]
        ends = [leg.point(station, offset) for station in (min(first, clear), first) for offset in offsets]
        if not plate.buffer(1).contains(shapely.MultiPoint(ends).convex_hull):
            survey.doubts.append(
                NARROW_PLATE("The plate narrows between the dowel groups; its section there is not checked.")
            )
            return


def misplaced_dowels(survey: Survey, connection: Connection, layout: CornerLayout) -> list[Reason]:
    """Doubts about declared dowels that miss the modelled plate or slot."""
    if survey.sheet is None or "beam_dowels_mm" in survey.measured or connection.missing():
        return []
    legs = layout.column, layout.beam
    points = [leg.point(*dowel) for leg in legs for dowel in dowel_positions(connection, layout, leg)]
    edge = connection.plate_edge_mm or 1.2 * ((connection.dowel_diameter_mm or 0) + 1)
    closed = survey.sheet.buffer(THICKEST_PLATE_MM / 2, join_style="mitre")
    if closed.buffer(0.5 - edge - THICKEST_PLATE_MM / 2, join_style="mitre").contains(shapely.MultiPoint(points)):
        return []
    return [MISPLACED_DOWELS("Some of the declared dowels miss the modelled plate or slot, or lie too near its edge.")]


def plate_neck(survey: Survey, connection: Connection, layout: CornerLayout) -> list[Reason]:
    """Doubts about a plate that is anywhere between the dowel groups narrower than the legs that are checked."""
    if survey.plate is None or connection.missing() or any(doubt.cause == NARROW_PLATE for doubt in survey.doubts):
        return []
    groups = [(leg, np.array(dowel_positions(connection, layout, leg))) for leg in (layout.column, layout.beam)]
    edge = connection.plate_edge_mm or 1.2 * ((connection.dowel_diameter_mm or 0) + 1)
    width = min(float(np.ptp(dowels[:, 1])) for _, dowels in groups) + 2 * edge
    radius = 0.98 * width / 2 - 1
    middles = shapely.MultiPoint([leg.point(*dowels.mean(axis=0)) for leg, dowels in groups])
    # A disc as wide as the legs must be able to pass from one group to the other.
    if any(way.buffer(radius).contains(middles) for way in shapely.get_parts(survey.plate.buffer(-radius))):
        return []
    return [
        NARROW_PLATE(
            f"Between the dowel groups the plate is narrower than the {width:.0f} mm of its legs; its section there is "
            "not checked."
        )
    ]
