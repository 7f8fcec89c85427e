"""How one member's end comes up to a face of another's blank."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import Array, Frame, cross
from bimjoint.geometry.tolerances import NOISE_MM, steady
from bimjoint.measure.body import Body
from bimjoint.model.building import End

THROUGH_MM = 300.0
"""How far an end may stand out of the host's far face and still be that end's joint, as a through tenon does."""

_LEAST_ENTRY = 0.25  # the sine of the flattest angle at which an end enters a face
_STEEP_DEG = 60.0
_BRACE_DEG = 30.5


@dataclass(frozen=True, eq=False)
class Approach:
    """Everything is in `face`: the origin is where the supported member's centre line crosses the host's face,
    x points into the host, and z is the host's axis that points most nearly up.
    """

    supported: Body
    host: Body
    end: End
    face: Frame
    host_low: list[float]
    host_high: list[float]
    into_post: bool
    """z runs along the host's grain."""
    steep: bool
    """The end comes from above or below, so nothing in the face can be a seat."""
    axes: Array
    """Rows: the supported member's direction into the host, and its section's across and up."""
    width_mm: float
    depth_mm: float
    reach_mm: float
    """How far the end gets past the face; negative where it stops short."""
    tip_mm: float
    """The same for the centre of the blank's end."""
    cover_y: float
    """The share of the end's breadth, and of its height, that has the host's face in front of it."""
    cover_z: float

    @property
    def host_width_mm(self) -> float:
        return self.host_high[0]

    @property
    def skew_deg(self) -> float:
        return math.degrees(math.atan2(abs(self.axes[0, 1]), self.axes[0, 0]))

    @property
    def slope_deg(self) -> float:
        return math.degrees(math.asin(min(1.0, abs(self.axes[0, 2]))))

    @property
    def tilt_deg(self) -> float:
        return math.degrees(math.acos(min(1.0, abs(self.face.axes[2, 2]))))

    @property
    def seatless(self) -> bool:
        """The end comes from above or below, or it is a brace's or a collar's, which leans along its host's grain."""
        return self.steep or (self.into_post and max(self.slope_deg, self.tilt_deg) > _BRACE_DEG)

    @property
    def faces_host(self) -> bool:
        """Rather than grazing its edge."""
        along, across = (self.cover_z, self.cover_y) if self.into_post else (self.cover_y, self.cover_z)
        axis, size = (1, self.width_mm) if self.into_post else (2, self.depth_mm)
        faces_all = across * size > 0.9 * (self.host_high[axis] - self.host_low[axis])
        return along > 0.45 and (across > 0.45 or faces_all)

    def point(self, x: float, across: float, up: float) -> list[float]:
        """The point of the supported member with these section coordinates, x past the face."""
        (dx, dy, dz), (ax, ay, az), (ux, uy, uz) = self.axes.tolist()
        along = (x - across * ax - up * ux) / dx
        return [x, along * dy + across * ay + up * uy, along * dz + across * az + up * uz]

    def seat_frame(self, y: float, z: float) -> Frame:
        return Frame(self.face.to_project(np.array([0.0, y, z])), self.face.axes)

    def host_span(self, y: float) -> tuple[float, float]:
        """The host's real underside and top at y; in a taper they are not the blank's."""
        if self.into_post or self.host.plain:
            return self.host_low[2], self.host_high[2]
        frame = self.host.member.frame
        x, *centre = frame.to_local(self.face.to_project(np.array([0.0, y, 0.0]))).tolist()
        _, up_y, up_z = (frame.axes @ self.face.axes[2]).tolist()

        def span(station: float) -> list[float]:
            section = self.host.section_at(station)
            one = (section.left - centre[0]) * up_y + (section.bottom - centre[1]) * up_z
            other = (section.right - centre[0]) * up_y + (section.top - centre[1]) * up_z
            return sorted((one, other)) if section.area else [self.host_low[2], self.host_high[2]]

        underside, top = span(x)
        if top < self.host_high[2] - NOISE_MM:
            # A notch in the top does not make the host a shallower beam, which would split less readily.
            steps = [share * (self.host_high[2] - self.host_low[2]) for share in (0.0, 0.25, 0.5, 1.0, 2.0)]
            top = min(max(span(x + sense * step)[1] for step in steps) for sense in (-1, 1))
        return underside, top

    def host_end_distance(self, left: float, right: float, bottom: float, top: float) -> float:
        axis, low, high = (2, bottom, top) if self.into_post else (1, left, right)
        return max(0.0, min(low - self.host_low[axis], self.host_high[axis] - high))


def approaches(first: Body, second: Body, max_gap_mm: float) -> list[Approach]:
    """The ways that either member ends at the other, the likeliest first. In a tie, `first` is the host."""
    found = [way for pair in ((second, first), (first, second)) for way in _approaches(*pair, max_gap_mm)]
    return sorted(found, key=lambda way: (likelihood(way), -steady(way.tilt_deg), -steady(way.skew_deg)), reverse=True)


def likelihood(way: Approach) -> tuple[float, ...]:
    # Where two members end at each other alike, the post or the bigger one carries.
    host = way.host.member
    along, across = (way.cover_z, way.cover_y) if way.into_post else (way.cover_y, way.cover_z)
    within = way.tip_mm <= way.host_width_mm + 25.0 + NOISE_MM
    cover = steady(along * min(1.0, 2 * across), 1)
    return within, cover, not way.steep, *map(steady, (host.depth_mm, host.width_mm, host.length_mm))


def _approaches(supported: Body, host: Body, max_gap_mm: float) -> list[Approach]:
    member, carrier = supported.member, host.member
    start = carrier.frame.to_local(member.frame.origin).tolist()
    axis, side, up = (member.frame.axes @ carrier.frame.axes.T).tolist()
    spread = axis[1] ** 2 + axis[2] ** 2
    if spread < _LEAST_ENTRY**2:
        return []
    nearest = -(start[1] * axis[1] + start[2] * axis[2]) / spread
    if abs(nearest - member.length_mm / 2) < NOISE_MM:
        return []  # it passes the host at its middle, so neither end is there
    end: End = "end" if nearest > member.length_mm / 2 else "start"
    direction = axis if end == "end" else [-value for value in axis]
    tip = [s + member.length_mm * a for s, a in zip(start, axis, strict=True)] if end == "end" else start
    sizes = (carrier.length_mm, carrier.width_mm, carrier.depth_mm)
    found = []
    for entry in (1, 2):
        rate = abs(direction[entry])
        tip_mm = math.copysign(1.0, direction[entry]) * tip[entry] + sizes[entry] / 2
        starts_outside = tip_mm - member.length_mm * rate < -NOISE_MM
        if rate < _LEAST_ENTRY or tip_mm > sizes[entry] + THROUGH_MM + NOISE_MM or not starts_outside:
            continue
        centre = [t - d * tip_mm / rate for t, d in zip(tip, direction, strict=True)]
        covers = {}
        for other, low in ((0, 0.0), (3 - entry, -sizes[3 - entry] / 2)):
            drift = direction[other] / direction[entry]
            half = abs(side[other] - drift * side[entry]) * member.width_mm / 2
            half += abs(up[other] - drift * up[entry]) * member.depth_mm / 2
            covers[other] = (min(centre[other] + half, low + sizes[other]) - max(centre[other] - half, low)) / half / 2
        if min(covers.values()) > 0.02:
            way = _describe(supported, host, end, entry, centre, tip_mm, covers)
            if way.reach_mm >= -max_gap_mm - 1e-3:
                found.append(way)
    return found


def _steep_axis(supported: Body, host: Body, end: End, centre: list[float], axes: list[int]) -> tuple[int, float]:
    """Which of the host's two axes in the face goes with the member's depth, and a figure whose sign is its sense."""
    member, carrier = supported.member, host.member
    along_depth = (carrier.frame.axes @ member.frame.axes[2]).tolist()
    plumb = abs(member.frame.axes[2, 2]) < 0.01
    # Which way a plumb member faces was taken from the compass, and so was a square one's depth.
    square = plumb and abs(member.width_mm - member.depth_mm) < NOISE_MM
    axis = 0 if square else max(axes, key=lambda index: steady(abs(along_depth[index]), 3))
    if not plumb:
        return axis, along_depth[axis]
    middle = carrier.length_mm / 2 if axis == 0 else 0.0
    at_tip = np.abs(member.mesh.vertices[:, 0] - (member.length_mm if end == "end" else 0.0)) < 1.0
    tip = carrier.frame.to_local(supported.points[at_tip])[:, axis]
    senses = (
        1000 * carrier.frame.axes[axis, 2],
        centre[axis] - middle,
        (tip.min() + tip.max()) / 2 - centre[axis],
        np.unique(carrier.mesh.vertices.round(2), axis=0)[:, axis].mean() - middle,
    )
    return axis, next((float(sense) for sense in senses if abs(sense) > 0.1), 1.0)


def _describe(
    supported: Body, host: Body, end: End, entry: int, centre: list[float], tip_mm: float, covers: dict[int, float]
) -> Approach:
    member, carrier = supported.member, host.member
    host_axes = carrier.frame.axes
    direction = member.axis if end == "end" else -member.axis
    x = host_axes[entry] if host_axes[entry] @ direction > 0 else -host_axes[entry]
    vertical = max(covers, key=lambda index: steady(abs(host_axes[index, 2]), 4))
    steep = member.upright or abs(host_axes[vertical, 2]) < math.cos(math.radians(_STEEP_DEG)) - 1e-6
    leaning = float(host_axes[vertical, 2])
    if steep:
        vertical, leaning = _steep_axis(supported, host, end, centre, list(covers))
    z = host_axes[vertical] if leaning > 0 else -host_axes[vertical]
    face = Frame(carrier.frame.to_project(np.array(centre)), np.array([x, cross(z, x), z]))

    inward, side, up = np.array([direction, *member.frame.axes[1:]]) @ face.axes.T
    width, depth = member.width_mm, member.depth_mm
    if abs(side[2]) > abs(up[2]) + 1e-6:
        up, width, depth = side, depth, width
    up = up if up[2] > 0 else -up
    corners = (np.array(carrier.blank) - centre) @ (host_axes @ face.axes.T)
    return Approach(
        supported=supported,
        host=host,
        end=end,
        face=face,
        host_low=corners.min(axis=0).tolist(),
        host_high=corners.max(axis=0).tolist(),
        into_post=vertical == 0,
        steep=steep,
        axes=np.array([inward, cross(up, inward), up]),
        width_mm=width,
        depth_mm=depth,
        reach_mm=float((supported.points @ x).max() - face.origin @ x),
        tip_mm=tip_mm,
        cover_y=covers[3 - entry - vertical],
        cover_z=covers[vertical],
    )
