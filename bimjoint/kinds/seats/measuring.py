"""Housings and tenons that are cut in the model."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.measure.approach import Approach
from bimjoint.measure.encounter import LEAST_SHOULDER_MM, Encounter, EndInCut
from bimjoint.measure.end_shape import EndShape
from bimjoint.measure.pocket import MeasuredPocket
from bimjoint.model.joint import Joint, Origin, joint_id
from bimjoint.reasons import Cause

MAX_TILT_DEG = 30.0
_MAX_FALL_DEG = 14.0  # a friction coefficient of 0.25

_OTHER_MEANS = "Check it by other means."
TILTED_SEAT = Cause(
    "tilted_seat",
    "The seat is tilted so far that much of the load bears on the side or the back of the cut.",
    f"Cut the seat within {MAX_TILT_DEG:g}° of level, or check it by other means.",
)
NO_SEAT = Cause(
    "open_downwards",
    "The cut has no seat: it is open downwards, so nothing holds the end up.",
    "Cut a seat, or carry the end on a hanger.",
)
GROOVE = Cause(
    "end_in_groove",
    "The end stands in a groove through the host's whole depth, which locates it and has no seat. "
    "Whatever fixes it is not calculated.",
    "Stop the groove above the host's underside, or check the fixing by other means.",
)
ABOVE_SEAT = Cause(
    "end_above_seat",
    "The end does not rest on its seat.",
    "Close the gap in the model, or raise clearance_mm in [detection].",
)
FALLING_SEAT = Cause(
    "falling_seat",
    "The seat falls towards the host's face, so the end can slide out.",
    "Cut a level seat, or check what holds it in.",
)
THROUGH_POCKET = Cause(
    "through_pocket",
    "The pocket is cut right through the host, which the housing formulas do not cover.",
    "Stop the pocket short of the far face, or check it by other means.",
)
LEDGE = Cause(
    "ledge", "The end lies on a continuous ledge, not in a pocket, which the formulas do not cover.", _OTHER_MEANS
)
DIVIDED_END = Cause(
    "divided_end", "The end is slotted, hollow or has unlike tenons, which the formulas do not cover.", _OTHER_MEANS
)
END_NOT_RECTANGULAR = Cause(
    "end_not_rectangular",
    "The supported member's section is not a solid rectangle, which the formulas assume.",
    _OTHER_MEANS,
)


class SeatHeights(NamedTuple):
    """Of the cut's roof, above the seat at the end's neck and above the lowest part of the seat."""

    at_neck_mm: float
    greatest_mm: float


Measure = Callable[[EndInCut, SeatHeights, float, dict[str, Any]], SeatGeometry]
"""A kind's geometry, from the entry, the cut's heights, the clearance and the fields that all seats have."""


def seat_entry(met: Encounter) -> tuple[EndInCut, bool] | None:
    """The likeliest way in which either member has a seat in the other, and whether its end is a tenon."""
    for entry in met.entries:
        if (tenoned := _is_tenon(*entry)) or _is_housing(*entry, met.clearance_mm):
            return entry, tenoned
    return None


def modelled_seat(kind: str, entry: EndInCut, tenoned: bool, measure: Measure, clearance_mm: float) -> Joint:
    way, shape, pocket = entry
    underside, top = way.host_span((pocket.left + pocket.right) / 2)
    if pocket.through and None in (pocket.seat, pocket.roof):
        underside, top = way.host_low[2], way.host_high[2]
    seat = underside if pocket.seat is None else pocket.seat
    lowest = underside if pocket.lowest_seat is None else pocket.lowest_seat
    roof = pocket.roof
    if roof is None:
        roof = min(top, way.point(0.0, 0.0, shape.neck.top)[2]) if way.into_post else top
    length = pocket.contact.to_mm - pocket.contact.from_mm
    middle = (pocket.contact.from_mm + pocket.contact.to_mm) / 2
    shared = seat_fields(way, pocket.left, pocket.right, lowest, roof, (underside, top)) | {
        "bearing_length_mm": length,
        "bearing_width_mm": pocket.contact.area_mm2 / length if length else 0.0,
        "notch_distance_mm": (middle - shape.notch_corner_mm) / way.axes[0, 0] if shape.notch_bottom_mm else 0.0,
    }
    geometry = measure(entry, SeatHeights(roof - seat, roof - lowest), clearance_mm, shared)
    joint = seated_joint(kind, way, "modelled", geometry, (pocket.left + pocket.right) / 2, seat, middle)
    if tenoned and way.seatless:
        joint.meeting, joint.not_checked, joint.notes = "butt", [], []
        # The force passes at the middle of the tenon.
        _, y, z = way.point(0.0, (shape.neck.left + shape.neck.right) / 2, (shape.neck.bottom + shape.neck.top) / 2)
        joint.point_mm = way.face.to_project(np.array([0.0, y, z]))
    else:
        _judge(joint, shape, pocket, tenoned, clearance_mm)
    return joint


def seat_fields(
    way: Approach, left: float, right: float, seat: float, roof: float, host_span: tuple[float, float]
) -> dict[str, Any]:
    """The measurements that depend only on where the cut lies in the host."""
    underside, top = host_span
    return {
        "host_width_mm": way.host_width_mm,
        "host_depth_mm": way.host_high[1] - way.host_low[1] if way.into_post else top - underside,
        "host_is_post": way.into_post,
        "bearing_depth_mm": max(seat - underside, 0.0),
        "host_end_distance_mm": way.host_end_distance(left, right, seat, roof),
        "skew_deg": way.skew_deg,
        "slope_deg": way.slope_deg,
    }


def seated_joint(
    kind: str, way: Approach, origin: Origin, geometry: SeatGeometry, y: float, seat: float, middle: float
) -> Joint:
    """The joint whose seat is centred on y, at height `seat`, and bears around `middle` past the face."""
    host, supported = way.host.member, way.supported.member
    frame = way.seat_frame(y, seat)
    joint = Joint(
        id=joint_id(host, supported),
        kind=kind,
        origin=origin,
        meeting="seated",
        host=host,
        supported=supported,
        geometry=geometry,
        point_mm=frame.to_project(np.array([middle, 0.0, 0.0])),
        end=way.end,
        frame=frame,
    )
    if way.tilt_deg > MAX_TILT_DEG:
        joint.not_checked.append(
            TILTED_SEAT(
                f"The seat is tilted by {way.tilt_deg:.0f}°, so much of the load bears on the side or the back of the "
                "cut, which the calculator does not cover."
            )
        )
    elif way.tilt_deg > 5:
        joint.notes.append(f"The seat is tilted by {way.tilt_deg:.0f}°; only the force square to it is checked.")
    return joint


def _is_tenon(way: Approach, shape: EndShape, pocket: MeasuredPocket) -> bool:
    above, beside = shape.notch_top_mm > LEAST_SHOULDER_MM, shape.side_shoulders_mm > LEAST_SHOULDER_MM
    if shape.double:
        return True
    if way.steep:
        return shape.shoulder_mm is not None and (above or beside or shape.notch_bottom_mm > LEAST_SHOULDER_MM)
    if pocket.roof is None:
        # Open above, only a real shoulder makes a tenon; with no wall either, it is the lower half of a lap.
        within = shape.shoulder_mm is not None and shape.shoulder_mm < way.host_width_mm - LEAST_SHOULDER_MM
        return above and within and pocket.walls == 2
    fire_cut = shape.shoulder_mm is None and not shape.prismatic and shape.notch_bottom_mm <= LEAST_SHOULDER_MM
    return beside or (above and not fire_cut and (pocket.seat is not None or not pocket.through))


def _is_housing(way: Approach, shape: EndShape, pocket: MeasuredPocket, clearance_mm: float) -> bool:
    if way.steep or (way.tip_mm > way.host_width_mm + clearance_mm + NOISE_MM and pocket.through):
        return False
    halved = max(shape.notch_bottom_mm, shape.notch_top_mm) > LEAST_SHOULDER_MM
    return not (pocket.through and halved and None in (pocket.seat, pocket.roof) and not way.into_post)


def _judge(joint: Joint, shape: EndShape, pocket: MeasuredPocket, tenoned: bool, clearance_mm: float) -> None:
    """Say what the calculators would wrongly take for granted."""
    doubts = joint.not_checked
    if pocket.seat is None and pocket.roof is None:
        doubts.append(GROOVE())
    elif pocket.seat is None:
        joint.failures.append(NO_SEAT())
    elif pocket.seat_gap_mm > clearance_mm + FLUSH_MM or pocket.contact.area_mm2 <= 0:
        doubts.append(ABOVE_SEAT(f"The end does not rest on its seat: it is {pocket.seat_gap_mm:.0f} mm above it."))
    elif pocket.seat_fall_deg > _MAX_FALL_DEG:
        falls = f"The seat falls {pocket.seat_fall_deg:.0f}° towards the host's face, so the end can slide out."
        doubts.append(FALLING_SEAT(f"{falls} {FALLING_SEAT.fix}"))
    if pocket.through and not tenoned:
        doubts.append(THROUGH_POCKET())
    if pocket.walls == 0 and not seat_of(joint).host_is_post:
        doubts.append(LEDGE())
    if shape.hollow or (len(shape.prongs) > 1 and not shape.double):
        doubts.append(DIVIDED_END())
    if not shape.rectangular:
        doubts.append(END_NOT_RECTANGULAR())
    if tenoned and pocket.roof is None:
        joint.notes.append("The mortise is open above.")
