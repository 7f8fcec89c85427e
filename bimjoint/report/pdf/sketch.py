"""A joint's sketches: true sections through its two members, so that every kind of joint is drawn as it is cut."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from bimjoint.geometry.solids import box_solid, moved, to_solid
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import UPRIGHT_RISE
from bimjoint.kinds import cutter
from bimjoint.measure.proposed import with_proposals
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.model.results import JointResult
from bimjoint.model.run import Run
from bimjoint.report.pdf.blocks import Block
from bimjoint.report.pdf.drawing import HALF_WIDTH, Drawing
from bimjoint.units import Units

_UP = np.array([0.0, 0.0, 1.0])
_LEAST_DIMENSION_MM, _NEAR_MM = 3.0, 25.0
_MOST_DIMENSIONS = 6
_CORNER_ROLES = {"column": "host", "beam": "supported", "plate": "plate", "sleeve": "plate"}


def sketches(run: Run, result: JointResult, joint: Joint, units: Units) -> list[Block]:
    if result.corner and result.corner["sketch"]["outlines"]:
        return [_corner(result.corner, units)]
    solids = [_as_cut(member, run.joints) for member in (joint.host, joint.supported)]
    return [_section(result, joint, solids, units, *view) for view in _views(joint)]


def _as_cut(member: Member, joints: list[Joint]) -> Manifold:
    proposals = [joint for joint in joints if joint.origin == "proposed" and member in joint.changes]
    return to_solid(with_proposals(member, proposals, cutter) if proposals else member.mesh)


def _views(joint: Joint) -> Iterator[tuple[str, Array, Array]]:
    """Each with its title, and its right and up."""
    host, supported = joint.host, joint.supported
    # One that lies on another is seen square to their contact, whatever its slope.
    up = joint.frame.axes[2] if joint.meeting == "resting" and joint.frame else _UP
    lying = next((member for member in (supported, host) if abs(member.axis @ up) < UPRIGHT_RISE), None)
    along = supported.frame.axes[2] if lying is None else lying.axis
    if lying is supported and (joint.end == "start" if joint.end else along[2] < -1e-6):
        along = -along  # its end points to the right
    right = unit(along - (along @ up) * up)
    across, turned = cross(up, right), ", with the contact turned level" * bool(up[2] < 0.999)
    yield f"Section along the {'host' if lying is host else 'supported member'}{turned}", right, up
    if lying is not supported or joint.meeting in ("resting", "crossing", "alongside"):
        yield "Section across it", across, up
    else:
        axis = supported.axis * math.copysign(1, supported.axis @ right)
        yield "Section on plan" if abs(axis[2]) < 0.01 else "Section in its slope, from above", axis, across


def _section(
    result: JointResult, joint: Joint, solids: list[Manifold], units: Units, title: str, right: Array, up: Array
) -> Block:
    members = joint.host, joint.supported
    view = Frame(joint.point_mm, np.array([right, up, cross(right, up)]))
    reach = max(
        1.25 * max(max(one.depth_mm, one.width_mm) for one in members), 0.7 * result.geometry.get("scarf_length_mm", 0)
    )
    near = box_solid((-reach,) * 3, (reach,) * 3)
    bodies = [moved(solid, member.frame, view) ^ near for solid, member in zip(solids, members, strict=True)]
    # The joint's point lies on a face, or between two tenons. The plane that shows most of the joint is taken.
    size = min(min(one.depth_mm, one.width_mm) for one in members)
    levels = [0.01 + size * share / 8 for share in (0, 1, -1, 2, -2, 3, -3, 5, -5)]
    cuts = max(([_shape(body.slice(level)) for body in bodies] for level in levels), key=_engagement)
    beyond = [_shape(body.project()) for body in bodies]

    left, bottom, far, top = shapely.total_bounds([*beyond, shapely.box(-1, -1, 1, 1)])
    drawing = Drawing((left, far), (bottom, top), HALF_WIDTH, 180, 28)
    # The host is dimensioned below and to the right, and the supported member above and to the left. An oblique
    # section has no size of the timber in it.
    zones = _in_line(cuts[1], view.axes @ joint.supported.axis, reach), cuts[0].buffer(reach / 2)
    for at, edges_mm in enumerate(((bottom, far), (top, left))):
        if abs(members[at].frame.axes @ view.axes[2]).max() > 0.999:
            for axis, edge_mm in enumerate(edges_mm):
                points = _dimensioned(cuts[at], zones[at], axis, reach, edge_mm)
                _chain(drawing, points, axis, edge_mm, 9 if at else -9, units)
    for kind, shape in zip(("beyond", "beyond", "host", "supported"), [*beyond, *cuts], strict=True):
        drawing.shape(kind, shape)
    # Where the figure cuts a member off.
    edge = shapely.box(-reach, -reach, reach, reach).buffer(-0.1, join_style="mitre").boundary
    broken = shapely.get_parts(shapely.union_all(beyond).intersection(edge))
    drawing.path("broken", (map(drawing.at, line.coords) for line in broken))
    offered = result.remedy.screws if result.remedy and not result.remedy.adopted else []
    for kind, screws in (("steel", result.screws), ("offered", offered)):
        for screw in screws:
            head = np.array(screw.entry_mm)
            ends = view.to_local(np.array([head, head + screw.length_mm * np.array(screw.direction)]))
            drawing.fastener(kind, ends[0, :2].tolist(), ends[1, :2].tolist(), screw.diameter_mm)

    origin = "as proposed" if joint.origin == "proposed" else "as modelled"
    return drawing.figure(f"{title}, {origin}" + ("" if units.imperial else ", mm"))


def _shape(section: CrossSection) -> shapely.Geometry:
    rings = (shapely.make_valid(shapely.Polygon(ring)).buffer(0) for ring in section.to_polygons() if len(ring) > 2)
    return reduce(shapely.symmetric_difference, rings, shapely.Polygon()).simplify(0.05)


def _engagement(cuts: list[shapely.Geometry]) -> tuple[bool, int, int]:
    """How much of the supported member is within the host, then the length of their contact; rounded against noise."""
    host, supported = cuts
    if host.is_empty or supported.is_empty:
        return False, round((host.area + supported.area) / 100), 0
    contact = host.boundary.intersection(supported.buffer(_LEAST_DIMENSION_MM))
    return True, round(supported.intersection(host.convex_hull).area / 200), round(contact.length / 10)


def _in_line(supported: shapely.Geometry, axis: Array, reach: float) -> shapely.Geometry:
    """The band that the supported member points along. The host's cuts outside it belong to other joints."""
    points, along = shapely.get_coordinates(supported), 2 * reach * axis[:2]
    return shapely.multipoints(np.concatenate([points + along, points - along])).convex_hull.buffer(_NEAR_MM)


def _chain(drawing: Drawing, points: list[list[float]], axis: int, edge_mm: float, offset: float, units: Units) -> None:
    feet = [(x, edge_mm) if axis == 0 else (edge_mm, y) for x, y in points]
    for point, foot in zip(points, feet, strict=True) if len(points) > 1 else ():
        drawing.line("leader", point, foot)
    for start, stop in pairwise(feet):
        drawing.dimension(start, stop, offset, units.dimension(math.dist(start, stop)))


def _dimensioned(
    shape: shapely.Geometry, zone: shapely.Geometry, axis: int, reach: float, edge_mm: float
) -> list[list[float]]:
    """A point on each level of its corners and faces, in order. There is neither in a round hole or at a break."""
    found: list[list[float]] = []
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        points = shapely.get_coordinates(ring)[:-1]
        after = np.roll(points, -1, axis=0) - points
        lengths = np.linalg.norm(after, axis=1)
        after /= lengths[:, None]
        before, inside = np.roll(after, 1, axis=0), abs(points) < reach - 0.1
        sharp = ((after * before).sum(axis=1) < 0.97) & (np.maximum(lengths, np.roll(lengths, 1)) > _NEAR_MM)
        corner = sharp & inside.all(axis=1) & shapely.contains_xy(zone, points)
        outermost = abs(points[:, axis, None] - shape.bounds[axis::2]).min(axis=1) < 0.1
        face = outermost & (np.minimum(abs(after[:, axis]), abs(before[:, axis])) < 1e-3)
        found += points[(corner | face) & inside[:, axis]].tolist()
    kept: list[list[float]] = []
    for point in sorted(found, key=lambda point: abs(point[1 - axis] - edge_mm)):
        if all(abs(point[axis] - other[axis]) > _LEAST_DIMENSION_MM for other in kept):
            kept.append(point)
    nearest = sorted(kept, key=lambda point: abs(point[axis]))[: _MOST_DIMENSIONS + 1]
    return sorted(nearest, key=lambda point: point[axis])


def _corner(corner: dict[str, Any], units: Units) -> Block:
    outlines, fasteners = corner["sketch"]["outlines"], corner["sketch"]["fasteners"]
    points = np.array([point for outline in outlines for point in outline["points_mm"]])
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    drawing = Drawing((left, right), (bottom, top), HALF_WIDTH, 220, 22)
    for outline in outlines:
        drawing.polygon(_CORNER_ROLES[outline["role"]], outline["points_mm"])
    for one in fasteners:
        drawing.fastener("steel", one["start_mm"], one["end_mm"], one["diameter_mm"])
    foot = points[points[:, 1] < bottom + 1, 0]
    drawing.dimension((foot.min(), bottom), (foot.max(), bottom), -9, units.dimension(float(np.ptp(foot))))
    return drawing.figure(
        f"Type {corner['type'] or 'unknown'}, in the frame's plane" + ("" if units.imperial else ", mm")
    )
