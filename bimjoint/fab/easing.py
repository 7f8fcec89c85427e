"""Clearance and corner relief as the checks need them: the wood that they take, and the joints that they leave."""

from collections import defaultdict
from dataclasses import replace

from manifold3d import CrossSection, Manifold, OpType

from bimjoint.assess.made import ShopFit
from bimjoint.detect import detect
from bimjoint.detect.cutting import cut_proposals
from bimjoint.fab.blank import nested
from bimjoint.fab.fit import SKIN_MM, fit_joints, is_eased
from bimjoint.fab.stock import CutFinder, PartError
from bimjoint.geometry.solids import moved, to_mesh
from bimjoint.geometry.space import Frame
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.measure.cuts import pocket_of
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint
from bimjoint.project.fabrication import FabricationSettings
from bimjoint.project.settings import Project
from bimjoint.reasons import Cause

BROKEN_WALL = Cause(
    "fit_breaks_wall",
    "Clearance or corner relief breaks through a wall of the pocket.",
    "Lower cutter_radius_mm or clearance_mm in [fabrication].",
)
LOST_IN_FIT = Cause(
    "lost_in_fit",
    "Clearance and corner relief leave a cut that is no longer this kind of joint.",
    "Lower cutter_radius_mm or clearance_mm in [fabrication].",
)


def fit_of(building: Building, joints: list[Joint], project: Project) -> ShopFit:
    """The eased joints are found again in the finished members, by the code that finds them in a model."""
    settings, pockets = project.fabrication, defaultdict(list)
    for joint in joints:
        if is_eased(joint, settings):
            pockets[joint.host].append(joint)
    members = {member.key: member for member in building.members} | cut_proposals(building, joints)
    finder, cuts, broken, seats = CutFinder(), {}, set[str](), dict[Joint, float]()
    dips: dict[str, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
    for host, own in pockets.items():
        member = members[host.key]
        try:
            stock = finder.stock(member)
        except PartError:
            continue  # it is not made, and `build_parts` says why
        frame = nested(member.frame, stock.frame)
        easing = fit_joints(stock.machining, member, frame, own, settings)
        if easing.solids:
            cut = Manifold.batch_boolean(easing.solids, OpType.Add)
            cuts[host.key], finished = moved(cut, frame, host.frame), stock.body - cut
            mesh = to_mesh(moved(finished, frame, member.frame).as_original().simplify(0.01))
            members[host.key], walls = replace(member, mesh=mesh), easing.walls_left(stock.body)
            broken |= {name for name, left in walls.items() if not left}
            dips |= easing.dips_mm
            seats |= {joint: _seat_share(joint, stock.body, finished, frame) for joint in own}
    met = dict.fromkeys(member.key for joint in seats for member in (joint.host, joint.supported))
    found = _joints_in(replace(building, members=[members[key] for key in met], unread=[]), project) if met else {}
    eased = {one.id: _measured(one, found.get(one.id), share, dips[one.id], settings) for one, share in seats.items()}
    for name in broken:
        eased[name].not_checked = [*eased[name].not_checked, BROKEN_WALL()]
    return ShopFit(cuts, eased)


def _seat_share(joint: Joint, drawn: Manifold, finished: Manifold, frame: Frame) -> float:
    """What is left of the seat's surface, without the wall between twin mortises.

    Detection presses an end into its seat, and so sees less of a shallow cut.
    """
    assert joint.frame is not None
    depth, width, _ = pocket_of(joint)
    seat = CrossSection.square((depth, width)).translate((0.0, -width / 2))
    drawn, finished = (moved(one, frame, joint.frame) for one in (drawn, finished))
    before, after = (one.slice(-SKIN_MM) ^ seat for one in (drawn, finished))
    between = after ^ drawn.slice(SKIN_MM) if getattr(joint.geometry, "shape", "") == "double" else CrossSection()
    return (after - between).area() / before.area() if before.area() else 1.0


def _joints_in(finished: Building, project: Project) -> dict[str, Joint]:
    gap = project.detection.clearance_mm + project.fabrication.clearance_mm
    detection = project.detection.model_copy(update={"clearance_mm": gap})
    proposals = project.proposals.model_copy(update={"enabled": False, "choose": []})
    settings = project.model_copy(update={"detection": detection, "proposals": proposals})
    return {joint.id: joint for joint in detect(finished, settings).joints}


def _measured(
    joint: Joint, found: Joint | None, seat_share: float, dips_mm: tuple[float, float], settings: FabricationSettings
) -> Joint:
    if found is None or type(found.geometry) is not type(joint.geometry) or found.host.key != joint.host.key:
        return replace(joint, not_checked=[*joint.not_checked, LOST_IN_FIT()])
    if isinstance(drawn := joint.geometry, SeatGeometry):
        assert joint.frame is not None and found.frame is not None
        if joint.frame.to_local(found.frame.origin)[2] < -settings.cutter_radius_mm - 1:
            # The fit leaves the seat where it is. Detection has looked down the gap behind a housed shoulder.
            length = max(drawn.bearing_length_mm - settings.clearance_mm, 0.0)
            found = replace(joint, geometry=replace(drawn, bearing_length_mm=length))
        seat, (below, above) = seat_of(found), dips_mm
        if below or above:
            # Detection measures under the end, and may miss the corners.
            lowest = min(seat.bearing_depth_mm, max(drawn.bearing_depth_mm - below, 0.0))
            seat = seat.relieved(seat.bearing_depth_mm - lowest, above)
        spacing = seat.clear_spacing_mm
        if settings.corner_relief == "t-bone":
            # Such a relief lies above the seat, so it is no cut that stops the seat's force from spreading.
            spacing = drawn.clear_spacing_mm and max(drawn.clear_spacing_mm - 2 * settings.clearance_mm, 0.0)
        # The reliefs take the seat's edges, where an end that is narrower than its pocket does not bear.
        width = min(seat.bearing_width_mm, seat_share * drawn.pocket.width_mm)
        found.geometry = replace(seat, clear_spacing_mm=spacing, bearing_width_mm=width)
    return replace(
        found, host=joint.host, supported=joint.supported, fittings=joint.fittings, connectors=joint.connectors
    )
