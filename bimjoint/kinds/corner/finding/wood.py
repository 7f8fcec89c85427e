"""Whether the members have, all through the corner's zone, the wood that the calculator takes them to have."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold, OpType

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.corner.layout import CornerLayout, Leg
from bimjoint.calc.corner.patterns import Butt, dowel_positions, given
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.space import Array
from bimjoint.kinds.corner.finding.bodies import CornerPiece, X, Y, Z
from bimjoint.kinds.corner.finding.causes import CUT_AWAY
from bimjoint.kinds.corner.finding.knees import Knee
from bimjoint.kinds.corner.finding.meeting import Meeting
from bimjoint.kinds.corner.finding.survey import Survey
from bimjoint.reasons import Reason

_ZONE_DEPTHS = 1.5  # past the inner corner
_MARGIN_DEPTHS = 0.5  # past the last fastener, and past the outer corner
_SKIN_MM = 1.0  # for an exporter's rounding
_CHAMFER_MM = 15.0
_PLAY_MM = 3.0  # around hardware
_OVERDRILLED_MM = 20.0
_LEAST_CUT_MM2 = 20.0
_FAR_MM = 10_000.0


def cut_away(
    knee: Knee, meeting: Meeting, layout: CornerLayout, survey: Survey, connection: Connection
) -> list[Reason]:
    """A doubt for each member with a cut in the zone that is not for the other member or the corner's hardware."""
    placed = not connection.missing()
    if meeting.interlocked or (not placed and (survey.measured or survey.pieces)):
        return []  # it cannot pass anyway, and its own holes cannot be told from others
    names = ["column", "beam"]
    own, reaches = (
        [_sheet(shapely.box(-_FAR_MM, -_FAR_MM, _FAR_MM, _FAR_MM), *slot) for slot in survey.slots],
        [0.0] * 2,
    )
    if placed and connection.type == "I":
        for index, leg in enumerate((layout.column, layout.beam)):
            dowels, radius = dowel_positions(connection, layout, leg), given(connection.dowel_diameter_mm) / 2
            holes = shapely.MultiPoint([leg.point(*dowel) for dowel in dowels]).buffer(radius + _PLAY_MM, quad_segs=3)
            own.append(_sheet(holes, 0.0, _FAR_MM))
            reaches[index] = max(station for station, _ in dowels)
    elif placed:
        butt = Butt.of(connection, layout)
        if layout.cut == "beam_against_column":
            knee, layout, names = knee.swapped(), butt.layout, names[::-1]
        own += _for_rods(butt, survey.pieces)
        anchored = connection.bonded_length_mm if connection.type == "II" else connection.sleeve_length_mm
        reaches[0] = given(anchored) - min(_seat(butt, x) for x, _ in butt.rods)
    doubts = []
    for index, leg in enumerate((layout.column, layout.beam)):
        corners = [leg.coordinates(layout.meeting(a, b))[0] for a, b in product((1, -1), repeat=2)]
        margin = _MARGIN_DEPTHS * leg.depth_mm
        zone = min(corners) - margin, max(max(corners) + _ZONE_DEPTHS * leg.depth_mm, reaches[index] + margin)
        other = knee.bodies[1 - index].silhouette.buffer(meeting.gap_mm + _PLAY_MM, join_style="mitre")
        seat = [] if meeting.overlapping else [_sheet(other, 0.0, _FAR_MM)]
        if worst := _worst_cut(knee.bodies[index], leg, zone, own + seat):
            doubts.append(
                CUT_AWAY(
                    f"The {names[index]} has only {min(worst[1], 0.99):.0%} of its rectangular section {worst[0]:.0f} "
                    "mm from where the centre lines meet, at a cut that is not for the corner's hardware."
                )
            )
    return doubts


def _worst_cut(
    body: CornerPiece, leg: Leg, zone: tuple[float, float], own: list[Manifold]
) -> tuple[float, float] | None:
    """The station at which other cuts take most, and the share of the section that is left there."""
    band = [leg.point(zone[end], side * _FAR_MM) for end, side in ((0, -1), (1, -1), (1, 1), (0, 1))]
    # The hull follows a taper and an end cut, which the calculator knows of, and bridges a notch.
    side, middle = body.silhouette.buffer(0).intersection(shapely.Polygon(band)).convex_hull, float(body.middle[Y])
    insets = (_SKIN_MM, _CHAMFER_MM), (_CHAMFER_MM, _SKIN_MM)
    whole = Manifold.batch_hull([_sheet(side.buffer(-a), middle, leg.width_mm - 2 * b) for a, b in insets])
    cuts = Manifold.batch_boolean([whole, body.solid, *own], OpType.Subtract)
    if cuts.is_empty():
        return None
    (x, z), (out_x, out_z) = leg.along, leg.outward
    axis_up = ((out_x, 0.0, out_z, 0.0), (0.0, 1.0, 0.0, 0.0), (x, 0.0, z, 0.0))
    cuts = cuts.transform(axis_up)
    breaks = np.unique(to_mesh(cuts).vertices[:, Z].round(1))
    stations = np.concatenate([(breaks[1:] + breaks[:-1]) / 2, breaks[:-1] + 0.1, breaks[1:] - 0.1])
    taken, station = max(((round(cuts.slice(at).area()), at) for at in stations.tolist()), default=(0, 0.0))
    if taken < _LEAST_CUT_MM2:
        return None
    full = _sheet(side, middle, leg.width_mm).transform(axis_up).slice(station).area()
    return station, body.solid.transform(axis_up).slice(station).area() / full


def _for_rods(butt: Butt, pieces: list[CornerPiece]) -> list[Manifold]:
    """The holes and recesses that a corner of type II or III needs."""
    connection, room = butt.connection, []

    def bore(x: float, y: float, diameter: float, depth: float) -> Manifold:
        hole = Manifold.cylinder(2 * depth, diameter / 2 + _PLAY_MM, quality=12, center=True)
        return hole.translate((x, y, _seat(butt, x)))

    room += [bore(x, y, butt.rod_hole_mm, _FAR_MM) for x, y in butt.rods]
    for x, y in butt.shear_dowels:
        depth = given(connection.shear_dowel_depth_mm) + _OVERDRILLED_MM
        room.append(bore(x, y, given(connection.shear_dowel_diameter_mm), depth))
    if plate := connection.bearing_plate_mm:
        # Its recess may be longer than the compression zone.
        ends = product((sum(butt.edges) / 2, butt.edges[1]), (-_FAR_MM, _FAR_MM), (0.0, -plate))
        under = butt.layout.beam_span
        room.append(_around([(x, y, (under(x) or (_seat(butt, x),))[0] + z) for x, y, z in ends]))
    for piece in (piece for piece in pieces if not piece.is_timber):
        corners = piece.mesh.vertices
        if piece.low[Z] > sum(butt.layout.beam_span(float(piece.middle[X])) or (0.0, 0.0)) / 2:
            corners = np.concatenate([corners, corners + np.array([0.0, 0.0, _FAR_MM])])  # sunk in the beam's back
        room.append(_around(corners))
    return room


def _seat(butt: Butt, x: float) -> float:
    return butt.layout.column_top(x) or butt.layout.crossing(-x, -butt.layout.beam.depth_mm / 2)[1]


def _around(points: Array | Iterable[tuple[float, float, float]]) -> Manifold:
    play = np.array(list(product((-_PLAY_MM, _PLAY_MM), repeat=3)))
    return Manifold.hull_points((np.array(points)[:, None] + play).reshape(-1, 3))


def _sheet(outline: shapely.Geometry, middle_mm: float, width_mm: float) -> Manifold:
    """A shape in the frame's plane, made so wide across it."""
    rings = [part.exterior for part in shapely.get_parts(outline) if isinstance(part, shapely.Polygon) and part.area]
    shape = CrossSection([np.array((ring if ring.is_ccw else ring.reverse()).coords[:-1]) for ring in rings])
    solid = shape.extrude(width_mm)
    return solid.transform(((1.0, 0.0, 0.0, 0.0), (0.0, 0.0, -1.0, middle_mm + width_mm / 2), (0.0, 1.0, 0.0, 0.0)))
