"""A member's body with its proposed joints cut in."""

from collections.abc import Callable

from manifold3d import Manifold, OpType

from bimjoint.geometry.solids import box_solid, moved, to_mesh, to_solid
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import pocket_of
from bimjoint.measure.stock import stock_at
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, ProposedCut

Cutter = Callable[[Joint], Manifold]
"""What a proposal takes from its host, in the joint's frame."""


def with_proposals(member: Member, proposals: list[Joint], cutter: Cutter) -> Mesh:
    """In the member's frame, with no clearance."""
    body = Body(member)
    solid = body.solid
    for cut in [joint.cuts[member.key] for joint in proposals if member.key in joint.cuts]:
        solid = with_cut(solid, cut)
    proposals = [joint for joint in proposals if not joint.cuts]
    for joint in proposals:
        if joint.supported.key == member.key:
            solid = _shape_end(solid, body, joint, cutter)
    cutters = [moved(cutter(joint), _frame(joint), member.frame) for joint in proposals if joint.host.key == member.key]
    return to_mesh(Manifold.batch_boolean([solid, *cutters], OpType.Subtract).as_original().simplify(0.01))


def with_cut(solid: Manifold, cut: ProposedCut) -> Manifold:
    solid -= to_solid(cut.removed)
    return solid if cut.added is None else solid + to_solid(cut.added)


def _frame(joint: Joint) -> Frame:
    assert joint.frame is not None
    return joint.frame


def _shape_end(solid: Manifold, body: Body, joint: Joint, cutter: Cutter) -> Manifold:
    member, frame = body.member, _frame(joint)
    assert joint.end is not None
    stock = stock_at(body, joint.end, frame)
    outwards = 1.0 if joint.end == "end" else -1.0
    reach = 6 * max(member.depth_mm, member.width_mm) + 4 * pocket_of(joint).depth_mm + 1000.0
    xs = sorted((stock.x - outwards * FLUSH_MM, stock.x + outwards * reach))
    lengthened = box_solid((xs[0], stock.left, stock.bottom), (xs[1], stock.right, stock.top))
    in_host = box_solid((0.0, -2 * reach, -2 * reach), (2 * reach, 2 * reach, 2 * reach)) - cutter(joint)
    kept = solid.trim_by_plane((-outwards, 0.0, 0.0), -outwards * stock.x)
    return kept + (lengthened - moved(in_host, frame, member.frame))
