"""Clearance and corner relief as the checks need them: the wood that they take, and the joints that they leave."""

from collections import defaultdict
from dataclasses import replace

from manifold3d import Manifold, OpType

from bimjoint.assess.made import ShopFit
from bimjoint.detect import detect
from bimjoint.detect.cutting import cut_proposals
from bimjoint.fab.blank import nested
from bimjoint.fab.fit import fit_joints, is_eased
from bimjoint.fab.stock import CutFinder, PartError
from bimjoint.geometry.solids import moved, to_mesh, to_solid
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint
from bimjoint.project.fabrication import FabricationSettings
from bimjoint.project.settings import Project
from bimjoint.reasons import Cause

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
    finder, cuts = CutFinder(), {}
    for host, own in pockets.items():
        member = members[host.key]
        try:
            stock = finder.stock(member)
        except PartError:
            continue  # it is not made, and `build_parts` says why
        frame = nested(member.frame, stock.frame)
        if taken := fit_joints(stock.machining, member, frame, own, settings).solids:
            cut = Manifold.batch_boolean(taken, OpType.Add)
            cuts[host.key] = moved(cut, frame, host.frame)
            finished = to_solid(member.mesh) - moved(cut, frame, member.frame)
            members[host.key] = replace(member, mesh=to_mesh(finished.as_original().simplify(0.01)))
    eased = [joint for host, own in pockets.items() if host.key in cuts for joint in own]
    met = dict.fromkeys(member.key for joint in eased for member in (joint.host, joint.supported))
    found = _joints_in(replace(building, members=[members[key] for key in met], unread=[]), project) if met else {}
    return ShopFit(cuts, {joint.id: _measured(joint, found.get(joint.id), settings) for joint in eased})


def _joints_in(finished: Building, project: Project) -> dict[str, Joint]:
    gap = project.detection.clearance_mm + project.fabrication.clearance_mm
    detection = project.detection.model_copy(update={"clearance_mm": gap})
    proposals = project.proposals.model_copy(update={"enabled": False, "choose": []})
    settings = project.model_copy(update={"detection": detection, "proposals": proposals})
    return {joint.id: joint for joint in detect(finished, settings).joints}


def _measured(joint: Joint, found: Joint | None, settings: FabricationSettings) -> Joint:
    if found is None or type(found.geometry) is not type(joint.geometry) or found.host.key != joint.host.key:
        return replace(joint, not_checked=[*joint.not_checked, LOST_IN_FIT()])
    if isinstance(drawn := joint.geometry, SeatGeometry) and settings.corner_relief == "t-bone":
        # Such a relief lies above the seat, so it is no cut that stops the seat's force from spreading.
        spacing = drawn.clear_spacing_mm and max(drawn.clear_spacing_mm - 2 * settings.clearance_mm, 0.0)
        found.geometry = replace(seat_of(found), clear_spacing_mm=spacing)
    return replace(
        found, host=joint.host, supported=joint.supported, fittings=joint.fittings, connectors=joint.connectors
    )
