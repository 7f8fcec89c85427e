"""The recess in a host around a member's end, measured with rays."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from manifold3d import CrossSection, JoinType, Manifold

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.solids import to_mesh
from bimjoint.geometry.tolerances import BEARING_RISE, INSIDE_MM, NOISE_MM, PRESS_MM
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import MemberSection
from bimjoint.measure.contact import overlap_mm
from bimjoint.measure.end_shape import EndShape

_SQUARE = 0.9999999  # the cosine of 0.03°
_LEAST_FLOOR_RISE = 0.34  # 70°
_LOOSE_MM = 150.0  # a face further than this from the end belongs to some other cut


class Hit(NamedTuple):
    at: float
    normal: list[float]


class SeatContact(NamedTuple):
    """Where the end bears on its seat."""

    area_mm2: float
    from_mm: float
    to_mm: float


@dataclass(frozen=True)
class Station:
    """The recess at one depth. A side that is open has no hit."""

    point: list[float]
    left: float
    right: float
    walls: int
    seat: Hit | None
    roof: Hit | None
    seat_gap_mm: float
    plain: bool
    """A rectangular end, clear of the walls and the roof, with a level underside over a level seat."""


@dataclass(frozen=True)
class MeasuredPocket:
    """In the face's frame."""

    left: float
    right: float
    seat: float | None
    """At the end's neck."""
    lowest_seat: float | None
    seat_fall_deg: float
    """How steeply the seat falls towards the mouth."""
    roof: float | None
    depth_mm: float
    through: bool
    walls: int
    widening_mm: float
    """From the neck to the nose, as in a dovetail."""
    seat_gap_mm: float
    contact: SeatContact


def find_pocket(way: Approach, shape: EndShape, supported: Manifold, clearance_mm: float) -> MeasuredPocket | None:
    """None if the end is not in a recess that was cut for it."""
    host = way.host.solid_in(way.face)
    far = way.host_width_mm - INSIDE_MM
    neck = _station(way, host, supported, shape.neck, min(max(shape.neck.x, INSIDE_MM), far))
    if neck is None:
        return None
    nose = _station(way, host, supported, shape.nose, min(max(shape.nose.x - clearance_mm, neck.point[0]), far)) or neck
    back = _cast(host, nose.point, 0, way.host_width_mm)
    mitred = neck.seat and back and sum(a * b for a, b in zip(neck.seat.normal, back.normal, strict=True)) > 0.7
    # A ray down a leaning host can graze the wall of a notch that only lies against the member's side.
    floors = any((neck.seat, neck.roof)) if way.steep else neck.seat and neck.seat.normal[2] > _LEAST_FLOOR_RISE
    if neck.walls < 2 and (not floors or mitred):
        return None
    gap = min(neck.seat_gap_mm, nose.seat_gap_mm)
    contact = _square_contact(way, shape, neck, nose, back, clearance_mm)
    contact = contact or _pressed_contact(host, supported, neck.point[0], gap, clearance_mm)
    if contact is None:
        return None
    # A housed tenon also sits on its housing, which is lower.
    mouth = _cast(host, [INSIDE_MM, *neck.point[1:]], 2, -way.depth_mm - _LOOSE_MM) if neck.point[0] > 1 else None
    return MeasuredPocket(
        left=neck.left,
        right=neck.right,
        seat=neck.seat.at if neck.seat else None,
        lowest_seat=_lowest_seat(neck, mouth, way.reach_mm),
        seat_fall_deg=math.degrees(math.atan2(-neck.seat.normal[0], neck.seat.normal[2])) if neck.seat else 0.0,
        roof=neck.roof.at if neck.roof else None,
        depth_mm=_depth(way, back),
        through=back is None,
        walls=neck.walls,
        widening_mm=(nose.right - nose.left) - (neck.right - neck.left) if nose.walls == neck.walls else 0.0,
        seat_gap_mm=gap,
        contact=contact,
    )


def _square_contact(
    way: Approach, shape: EndShape, neck: Station, nose: Station, back: Hit | None, clearance_mm: float
) -> SeatContact | None:
    """The usual case, which needs no boolean: a square end, clear of the walls, on a seat that is one rectangle."""
    if not (neck.plain and nose.plain and neck.seat and back and shape.prismatic and way.axes[0, 0] > _SQUARE):
        return None
    if neck.seat_gap_mm > clearance_mm or shape.nose.x < way.reach_mm - 0.1 or way.reach_mm > back.at + INSIDE_MM:
        return None
    if neck.point[0] > 2 * INSIDE_MM:
        return None  # housed, so the seat does not start at the face
    faces, frame = way.host.faces, way.host.member.frame
    turn = frame.axes @ way.face.axes.T
    level = faces.corners[faces.normals @ turn[:, 2] > _SQUARE] @ turn + way.face.to_local(frame.origin)
    low = (-INSIDE_MM, neck.left - INSIDE_MM, neck.seat.at - INSIDE_MM)
    high = (back.at + INSIDE_MM, neck.right + INSIDE_MM, neck.seat.at + INSIDE_MM)
    seat = level[((level > low) & (level < high)).all(axis=(1, 2))].tolist()
    area = sum(abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2 for a, b, c in seat)
    if area < 0.999 * back.at * (neck.right - neck.left) or neck.walls < 2:
        return None
    return SeatContact(way.reach_mm * shape.neck.width, 0.0, way.reach_mm)


def _pressed_contact(
    host: Manifold, end: Manifold, from_mm: float, gap_mm: float, clearance_mm: float
) -> SeatContact | None:
    """What the end shares with its seat once pressed into it. None if it clashes with the host."""
    bears = gap_mm <= clearance_mm + INSIDE_MM
    pressed = end.translate((0, 0, -max(gap_mm, 0.0) - PRESS_MM if bears else 0)) ^ host
    footprint = pressed.project()
    if pressed.volume() > 1.5 * PRESS_MM * footprint.area() and overlap_mm(end ^ host) > clearance_mm:
        return None
    outline = footprint ^ CrossSection.square((2e4, 2e4)).translate((from_mm - INSIDE_MM, -1e4))
    # Shrunk by a hair, to shed the spikes that walls with no clearance leave on the outline.
    core = outline.offset(-INSIDE_MM, JoinType.Miter)
    if not bears or core.area() == 0:
        return SeatContact(0.0, 0.0, 0.0)
    start, _, stop, _ = core.bounds()
    return SeatContact(min(outline.area(), _seat_area(pressed, from_mm)), start - INSIDE_MM, stop + INSIDE_MM)


def _seat_area(pressed: Manifold, from_mm: float) -> float:
    """The plan area of the faces that can bear. Leaning walls, such as a tapered dovetail's flanks, only wedge."""
    _, _, low, _, _, high = pressed.bounding_box()
    if high - low < 1.1 * PRESS_MM:
        return math.inf  # one flat layer, all of it seat
    faces = Faces.of(to_mesh(pressed)).larger_than(0.0)
    rise = faces.normals[:, 2]
    return float((faces.areas * rise)[(rise > BEARING_RISE) & (faces.corners[:, :, 0].max(axis=1) > from_mm)].sum())


def _depth(way: Approach, back: Hit | None) -> float:
    if back is None:
        return way.host_width_mm
    # A back wall that is askew is deepest at the end's furthest corner.
    askew = back.normal[0] > -0.9999
    return min(max(back.at, way.reach_mm), way.host_width_mm) if askew else back.at


def _lowest_seat(neck: Station, mouth: Hit | None, reach_mm: float) -> float | None:
    if neck.seat is None:
        return None
    nx, _, nz = neck.seat.normal
    at_tip = neck.seat.at - (reach_mm - neck.point[0]) * nx / max(nz, 0.1)
    return min(neck.seat.at, at_tip, mouth.at if mouth else math.inf)


def _station(way: Approach, host: Manifold, supported: Manifold, section: MemberSection, x: float) -> Station | None:
    across, up = (section.left + section.right) / 2, (section.bottom + section.top) / 2
    left = max(way.point(x, section.left, up)[1], way.host_low[1])
    right = min(way.point(x, section.right, up)[1], way.host_high[1])
    bottom = max(way.point(x, across, section.bottom)[2], way.host_low[2])
    top = min(way.point(x, across, section.top)[2], way.host_high[2])
    if min(right - left, top - bottom) < 6.0 - NOISE_MM:
        return None
    # Off centre by a little, to miss the diagonals of the triangles; towards the host's middle, as a mirror image is.
    aside = math.copysign(0.013, way.host_low[1] + way.host_high[1] - left - right)
    point = [x, (left + right) / 2 + aside, (bottom + top) / 2 + 0.007]
    reach_y, reach_z = (right - left) / 2 + _LOOSE_MM, (top - bottom) / 2 + _LOOSE_MM
    underside = _cast(supported, point, 2, -2 * reach_z - way.depth_mm)
    if underside is None or host.winding_number([point])[0]:
        return None
    walls = [_cast(host, point, 1, reach) for reach in (-reach_y, reach_y)]
    walls = [wall if wall and abs(wall.normal[1]) > 0.5 else None for wall in walls]
    seat = _cast(host, point, 2, -reach_z)
    roof = _cast(host, point, 2, reach_z)
    wall_left, wall_right = walls[0].at if walls[0] else left, walls[1].at if walls[1] else right
    intrusion = max(wall_left - left, right - wall_right, top - roof.at if roof else 0.0)
    level = seat is not None and min(seat.normal[2], -underside.normal[2]) > _SQUARE and underside.at > seat.at - 0.1
    return Station(
        point=point,
        left=wall_left,
        right=wall_right,
        walls=sum(wall is not None for wall in walls),
        seat=seat,
        roof=roof,
        seat_gap_mm=underside.at - seat.at if seat else math.inf,
        plain=level and intrusion < 0.1 and section.fill > 0.999,
    )


def _cast(solid: Manifold, point: list[float], axis: int, distance: float) -> Hit | None:
    target = list(point)
    target[axis] += distance
    hits = solid.ray_cast(point, target)
    return Hit(hits[0].position[axis], hits[0].normal) if hits else None
