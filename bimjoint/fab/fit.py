"""What the joints add to a member's own cuts: their meaning, clearance, corner relief and pilot holes."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM, Blank
from bimjoint.fab.facets import ray_hits
from bimjoint.fab.features import Hole, Machining, Recess, Role
from bimjoint.fab.recognition.holes import covers
from bimjoint.geometry.space import Array, Frame, Mesh, cross, unit
from bimjoint.kinds import kind_of
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, Screw
from bimjoint.project.fabrication import FabricationSettings

_PROBE_MM = 2.0


def fit_joints(
    machining: Machining, member: Member, placement: Frame, joints: list[Joint], settings: FabricationSettings
) -> list[str]:
    """Give the recesses their roles and their fit. Returns what could not be done."""
    problems = []
    eased: dict[int, tuple[Array, Array]] = {}
    for joint in joints:
        if joint.frame is None:
            continue
        point = placement.to_local(joint.frame.origin)
        inward, _, up = joint.frame.axes @ placement.axes.T
        kind, is_host = kind_of(joint), joint.host.key == member.key
        if kind.end_role == "tenon" and not is_host:
            _mark_cheeks(machining, inward)
        elif kind.pocket_role and is_host:
            found = _mark_recess(machining, point + _PROBE_MM * (inward + up), inward, kind.pocket_role)
            if settings.fit_applies_to == "all" or joint.origin != "modelled":
                eased |= dict.fromkeys(found, (inward, up))
                if not found and (settings.clearance_mm or settings.cutter_radius_mm):
                    problems.append(f"No recess was found for joint {joint.id}, so it has no clearance or relief.")
    for index, (inward, up) in eased.items():
        recess = machining.recesses[index] = _widened(machining.recesses[index], up, settings.clearance_mm)
        if settings.cutter_radius_mm:
            for hole in _reliefs(recess, inward, up, settings):
                _add_hole(machining, hole)
    return problems


def drill_pilots(
    machining: Machining, mesh: Mesh, placement: Frame, own: list[Screw], others: list[Screw]
) -> list[str]:
    """Add a hole of the core diameter for each screw that enters this member, or runs on into it from another.

    Returns what could not be done.
    """
    problems = []
    corners = mesh.vertices[mesh.triangles]
    for screw in own + others:
        if hole := _pilot(machining.blank, corners, placement, screw):
            _add_hole(machining, hole)
        elif screw in own:
            problems.append(f"A {screw.product} screw misses the timber and has no pilot hole.")
    return problems


def _pilot(blank: Blank, corners: Array, placement: Frame, screw: Screw) -> Hole | None:
    entry, direction = placement.to_local(np.array(screw.entry_mm)), unit(placement.axes @ screw.direction)
    hits = ray_hits(corners, entry[None], direction)
    if not ((hits < screw.length_mm - 1.0).any() and (hits > 1.0).any()):
        return None
    enters, leaves, _ = blank.span(entry, direction)
    # One surface behind the head is the one it is sunk below; a second is wood in the drill's way.
    reachable = len(np.unique(hits[hits < -10 * TOLERANCE_MM].round(2))) < 2
    first, last = enters if reachable else 0.0, min(screw.length_mm, leaves)
    through = leaves <= screw.length_mm
    return Hole(
        entry + first * direction, direction, last - first, screw.core_diameter_mm, reachable, through, "pilot hole"
    )


def _add_hole(machining: Machining, hole: Hole) -> None:
    if not any(covers(other, hole) for other in machining.holes):
        machining.holes.append(hole)


def _mark_cheeks(machining: Machining, inward: Array) -> None:
    """A tenon with a single shoulder looks like any notch, and only its joint tells them apart."""
    for index, recess in enumerate(machining.recesses):
        if len(recess.planes) == 2 and (recess.planes[:, :3] @ inward).max() > 0.7:
            machining.recesses[index] = replace(recess, role="tenon")


def _mark_recess(machining: Machining, point: Array, inward: Array, deepest: Role) -> list[int]:
    """The recesses of one joint. Around a mortise, the shallower ones are its housing."""
    recesses = machining.recesses
    found = [index for index, recess in enumerate(recesses) if len(recess.planes) > 1 and recess.contains(point)]
    found.sort(key=lambda index: -float((recesses[index].corners @ inward).max()))
    for place, index in enumerate(found):
        role: Role = "housing" if place else deepest
        recesses[index] = replace(recesses[index], role=role, entry=inward)
    return found


def _widened(recess: Recess, up: Array, clearance_mm: float) -> Recess:
    """The seat stays where it is, so that the supported member keeps its level."""
    planes = recess.planes.copy()
    planes[planes[:, :3] @ up < 0.7, 3] -= clearance_mm
    return replace(recess, planes=planes)


def _reliefs(recess: Recess, inward: Array, up: Array, settings: FabricationSettings) -> list[Hole]:
    """A drilling through each inside corner that a cutter coming from the face would leave round."""
    holes = []
    radius = settings.cutter_radius_mm
    walls = recess.planes[np.abs(recess.planes[:, :3] @ inward) < 0.75]
    for pair in combinations(walls, 2):
        seat, wall = sorted(pair, key=lambda plane: -abs(float(plane[:3] @ up)))
        on_both = np.abs(recess.corners @ np.array(pair)[:, :3].T - np.array(pair)[:, 3]).max(axis=1) < TOLERANCE_MM
        if abs(seat[:3] @ wall[:3]) > 0.8 or on_both.sum() < 2:
            continue
        direction = unit(cross(seat[:3], wall[:3]))
        direction *= np.sign(direction @ inward)
        corner = recess.corners[on_both][(recess.corners[on_both] @ direction).argmax()]
        towards = seat[:3] if settings.corner_relief == "t-bone" else unit(seat[:3] + wall[:3])
        # A circle that passes exactly through the corner would leave the solid with an edge of no thickness.
        bottom = corner + (radius - 5 * TOLERANCE_MM) * towards
        enters, leaves, _ = recess.blank.span(bottom, direction)
        start, through = bottom + enters * direction, leaves < TOLERANCE_MM
        holes.append(Hole(start, direction, -enters, 2 * radius, through=through, kind="corner relief"))
    return holes
