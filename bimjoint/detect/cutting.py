"""Cut proposed joints into their members."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from manifold3d import Manifold, OpType

from bimjoint.geometry.solids import box_solid, moved, to_mesh
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.kinds import kind_of
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import pocket_of
from bimjoint.measure.stock import stock_at
from bimjoint.model.building import Building, Member
from bimjoint.model.joint import Joint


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
    cutters = [moved(kind_of(joint).cutter(joint), _frame(joint), member.frame) for joint in pockets]
    mesh = to_mesh(Manifold.batch_boolean([solid, *cutters], OpType.Subtract).as_original().simplify(0.01))
    start, stop = float(mesh.vertices[:, 0].min()), float(mesh.vertices[:, 0].max())
    shift = np.array([start, 0.0, 0.0])
    frame = Frame(member.frame.to_project(shift), member.frame.axes)
    return replace(member, frame=frame, length_mm=stop - start, mesh=Mesh(mesh.vertices - shift, mesh.triangles))


def _frame(joint: Joint) -> Frame:
    assert joint.frame is not None
    return joint.frame


def _shape_end(solid: Manifold, body: Body, joint: Joint) -> Manifold:
    member, frame = body.member, _frame(joint)
    assert joint.end is not None
    stock = stock_at(body, joint.end, frame)
    outwards = 1.0 if joint.end == "end" else -1.0
    reach = 6 * max(member.depth_mm, member.width_mm) + 4 * pocket_of(joint).depth_mm + 1000.0
    xs = sorted((stock.x - outwards * FLUSH_MM, stock.x + outwards * reach))
    lengthened = box_solid((xs[0], stock.left, stock.bottom), (xs[1], stock.right, stock.top))
    in_host = box_solid((0.0, -2 * reach, -2 * reach), (2 * reach, 2 * reach, 2 * reach)) - kind_of(joint).cutter(joint)
    kept = solid.trim_by_plane((-outwards, 0.0, 0.0), -outwards * stock.x)
    return kept + (lengthened - moved(in_host, frame, member.frame))
