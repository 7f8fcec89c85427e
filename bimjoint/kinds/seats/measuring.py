"""Housings and tenons that are cut in the model."""

from typing import Any, Literal

import numpy as np

from bimjoint.measure.approach import Approach
from bimjoint.measure.body import FLUSH_MM
from bimjoint.measure.end_shape import EndShape, end_shape
from bimjoint.measure.pocket import Pocket, find_pocket
from bimjoint.model.geometry import HousingGeometry, TenonGeometry
from bimjoint.model.joint import Joint, Origin, joint_id

_LEAST_SHOULDER_MM = 3.0
MAX_TILT_DEG = 30.0
_MAX_FALL_DEG = 14.0  # a friction coefficient of 0.25


def modelled_seat(way: Approach, clearance_mm: float) -> Joint | None:
    if way.reach_mm < _LEAST_SHOULDER_MM or way.host.plain:
        return None
    solid = way.supported.solid_in(way.face)
    shape = end_shape(way, solid)
    pocket = find_pocket(way, shape, solid, clearance_mm) if shape else None
    if shape is None or pocket is None:
        return None
    is_tenon = _is_tenon(way, shape, pocket)
    if not is_tenon and not _is_housing(way, shape, pocket, clearance_mm):
        return None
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
    if is_tenon:
        geometry: HousingGeometry | TenonGeometry = _tenon(way, shape, pocket, roof - seat, clearance_mm, shared)
    else:
        geometry = _housing(shape, pocket, roof - lowest, shared)
    joint = seated_joint(way, "modelled", geometry, (pocket.left + pocket.right) / 2, seat, middle)
    if not way.steep:
        _judge(joint, shape, pocket, clearance_mm)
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
    way: Approach, origin: Origin, geometry: HousingGeometry | TenonGeometry, y: float, seat: float, middle: float
) -> Joint:
    """The joint whose seat is centred on y, at height `seat`, and bears around `middle` past the face."""
    host, supported = way.host.member, way.supported.member
    frame = way.seat_frame(y, seat)
    joint = Joint(
        id=joint_id(host, supported),
        kind="tenon" if isinstance(geometry, TenonGeometry) else "housing",
        origin=origin,
        meeting="butt" if way.steep else "seated",
        host=host,
        supported=supported,
        geometry=geometry,
        point_mm=frame.to_project(np.array([middle, 0.0, 0.0])),
        end=way.end,
        frame=frame,
    )
    if way.steep:
        joint.not_checked.append(
            "The tenon enters its host from above or below, as a stud's or a strut's does. It locates the member and "
            "does not carry the load in shear on a seat, as the calculator assumes."
        )
    elif way.tilt_deg > MAX_TILT_DEG:
        joint.not_checked.append(
            f"The seat is tilted by {way.tilt_deg:.0f}°, so much of the load bears on the side or the back of the cut, "
            "which the calculator does not cover."
        )
    elif way.tilt_deg > 5:
        joint.notes.append(f"The seat is tilted by {way.tilt_deg:.0f}°; only the force square to it is checked.")
    return joint


def _is_tenon(way: Approach, shape: EndShape, pocket: Pocket) -> bool:
    above, beside = shape.notch_top_mm > _LEAST_SHOULDER_MM, shape.side_shoulders_mm > _LEAST_SHOULDER_MM
    if way.steep:
        return shape.shoulder_mm is not None and (above or beside or shape.notch_bottom_mm > _LEAST_SHOULDER_MM)
    if pocket.roof is None:
        # Open above, only a real shoulder makes a tenon; with no wall either, it is the lower half of a lap.
        return above and shape.shoulder_mm is not None and pocket.walls == 2
    return beside or (above and (pocket.seat is not None or not pocket.through))


def _is_housing(way: Approach, shape: EndShape, pocket: Pocket, clearance_mm: float) -> bool:
    if way.steep or (way.tip_mm > way.host_width_mm + clearance_mm and pocket.through):
        return False
    halved = max(shape.notch_bottom_mm, shape.notch_top_mm) > _LEAST_SHOULDER_MM
    return not (pocket.through and halved and None in (pocket.seat, pocket.roof) and not way.into_post)


def _housing(shape: EndShape, pocket: Pocket, height_mm: float, shared: dict[str, Any]) -> HousingGeometry:
    neck = shape.neck
    return HousingGeometry(
        **shared,
        housing_height_mm=height_mm,
        housing_width_mm=pocket.right - pocket.left,
        housing_depth_mm=pocket.depth_mm,
        supported_notch_mm=shape.notch_bottom_mm,
        supported_width_mm=neck.width + shape.side_shoulders_mm,
        supported_depth_mm=neck.height + shape.notch_bottom_mm,
        supported_neck_mm=neck.area / neck.height,
        shape="dovetail" if pocket.widening_mm > 1.0 and shape.nose.width > neck.width + 1.0 else "square",
    )


def _tenon(
    way: Approach, shape: EndShape, pocket: Pocket, height_mm: float, clearance_mm: float, shared: dict[str, Any]
) -> TenonGeometry:
    neck = shape.neck
    # A shoulder that stands well clear of the host is the corner of a notch, and the tenon starts at the face.
    shoulder = shape.shoulder_mm if shape.shoulder_mm and shape.shoulder_mm >= -clearance_mm - FLUSH_MM else 0.0
    housed = shoulder if shoulder > FLUSH_MM else 0.0
    notch_length = (min(shoulder, 0.0) - shape.notch_corner_mm) / way.axes[0, 0] if shape.notch_bottom_mm else 0.0
    notch_length = notch_length if notch_length > FLUSH_MM else 0.0
    form: Literal["plain", "soffit", "housed", "through", "notched"] = "plain"
    if housed:
        form = "housed"
    elif pocket.through and way.reach_mm > way.host_width_mm - 25.0:
        form = "through"
    elif notch_length:
        form = "notched"
    elif shape.notch_top_mm and not shape.notch_bottom_mm:
        form = "soffit"
    return TenonGeometry(
        **shared,
        beam_width_mm=neck.width + shape.side_shoulders_mm,
        beam_depth_mm=neck.height + shape.notch_top_mm + shape.notch_bottom_mm,
        notch_top_mm=shape.notch_top_mm,
        notch_bottom_mm=shape.notch_bottom_mm,
        notch_length_mm=notch_length,
        tenon_length_mm=way.reach_mm - shoulder,
        # The mean width, so that a rounded or tapered tenon keeps its real area.
        tenon_width_mm=neck.area / neck.height,
        tenon_height_mm=neck.height,
        mortise_depth_mm=pocket.depth_mm,
        mortise_width_mm=pocket.right - pocket.left,
        mortise_height_mm=height_mm,
        housed_depth_mm=housed,
        shape=form,
    )


def _judge(joint: Joint, shape: EndShape, pocket: Pocket, clearance_mm: float) -> None:
    """Say what the calculators would wrongly take for granted."""
    doubts = joint.not_checked
    if pocket.seat is None:
        joint.failures.append("The cut has no seat: it is open downwards, so nothing holds the end up.")
    elif pocket.seat_gap_mm > clearance_mm + FLUSH_MM or pocket.contact.area_mm2 <= 0:
        doubts.append(f"The end does not rest on its seat: it is {pocket.seat_gap_mm:.0f} mm above it.")
    elif pocket.seat_fall_deg > _MAX_FALL_DEG:
        doubts.append(
            f"The seat falls {pocket.seat_fall_deg:.0f}° towards the host's face, so the end can slide out. "
            "Cut a level seat, or check what holds it in."
        )
    if pocket.through and joint.kind == "housing":
        doubts.append("The pocket is cut right through the host, which the housing formulas do not cover.")
    if pocket.walls == 0 and not getattr(joint.geometry, "host_is_post", False):
        doubts.append("The end lies on a continuous ledge, not in a pocket, which the formulas do not cover.")
    if shape.pieces > 1:
        doubts.append("The end is slotted, hollow or has several tenons, which the formulas do not cover.")
    if not shape.rectangular:
        doubts.append("The supported member's section is not a solid rectangle, which the formulas assume.")
    if joint.kind == "tenon" and pocket.roof is None:
        joint.notes.append("The mortise is open above.")
