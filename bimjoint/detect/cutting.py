"""Cut proposed joints into their members."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.measure.body import FLUSH_MM, Body
from bimjoint.measure.stock import stock_at
from bimjoint.geometry.solids import box_solid, moved, to_mesh
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.model.building import Building, Member
from bimjoint.model.geometry import HousingGeometry, SeatGeometry, cut_size
from bimjoint.model.joint import Joint

_OVERRUN_MM = 2.0  # cutters run out past a face, so that they leave no skin on it


def cut_proposals(building: Building, joints: list[Joint]) -> dict[str, Member]:
    """The members that proposals change, by key, with no clearance. A lengthened or trimmed one has a new blank."""
    ends, pockets = defaultdict(list), defaultdict(list)
    for joint in joints:
        if joint.origin == "proposed":
            ends[joint.supported.key].append(joint)
            pockets[joint.host.key].append(joint)
    changed = (member for member in building.members if member.key in ends or member.key in pockets)
    return {member.key: _cut(member, ends[member.key], pockets[member.key]) for member in changed}


def _cut(member: Member, ends: list[Joint], pockets: list[Joint]) -> Member:
    body = Body(member)
    solid = body.solid
    for joint in ends:
        solid = _shape_end(solid, body, joint)
    cutters = [moved(_pocket(joint), _frame(joint), member.frame) for joint in pockets]
    mesh = to_mesh(Manifold.batch_boolean([solid, *cutters], OpType.Subtract).as_original().simplify(0.01))
    start, stop = float(mesh.vertices[:, 0].min()), float(mesh.vertices[:, 0].max())
    shift = np.array([start, 0.0, 0.0])
    frame = Frame(member.frame.to_project(shift), member.frame.axes)
    return replace(member, frame=frame, length_mm=stop - start, mesh=Mesh(mesh.vertices - shift, mesh.triangles))


def _frame(joint: Joint) -> Frame:
    assert joint.frame is not None
    return joint.frame


def _open_above(joint: Joint) -> bool:
    geometry = joint.geometry
    if not isinstance(geometry, HousingGeometry):
        return False
    if geometry.host_is_post:
        return geometry.bearing_depth_mm + geometry.housing_height_mm > joint.host.length_mm - FLUSH_MM
    return geometry.bearing_depth_mm + geometry.housing_height_mm > geometry.host_depth_mm - FLUSH_MM


def _pocket(joint: Joint) -> Manifold:
    """The cut in the host, in the joint's frame. The supported member keeps what lies inside it."""
    assert isinstance(joint.geometry, SeatGeometry)
    depth, width, height = cut_size(joint.geometry)
    top = height + (joint.supported.depth_mm * 2 if _open_above(joint) else 0.0)
    return box_solid((-_OVERRUN_MM, -width / 2, 0.0), (depth, width / 2, top))


def _shape_end(solid: Manifold, body: Body, joint: Joint) -> Manifold:
    member, frame = body.member, _frame(joint)
    assert joint.end is not None
    stock = stock_at(body, joint.end, frame)
    outwards = 1.0 if joint.end == "end" else -1.0
    reach = 6 * max(member.depth_mm, member.width_mm) + 4 * cut_size(joint.geometry)[0] + 1000.0
    xs = sorted((stock.x - outwards * FLUSH_MM, stock.x + outwards * reach))
    lengthened = box_solid((xs[0], stock.left, stock.bottom), (xs[1], stock.right, stock.top))
    in_host = box_solid((0.0, -2 * reach, -2 * reach), (2 * reach, 2 * reach, 2 * reach)) - _pocket(joint)
    kept = solid.trim_by_plane((-outwards, 0.0, 0.0), -outwards * stock.x)
    return kept + (lengthened - moved(in_host, frame, member.frame))
