"""What the joints add to a member's own cuts: their meaning, clearance, corner relief and pilot holes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
from manifold3d import Manifold

from bimjoint.fab.blank import TOLERANCE_MM, Blank
from bimjoint.fab.facets import ray_hits
from bimjoint.fab.features import Hole, HoleKind, Machining, Recess, Role, across, subtract
from bimjoint.fab.recognition.holes import covers
from bimjoint.fab.timber import screw_type
from bimjoint.geometry.space import Array, Frame, Mesh, cross, unit
from bimjoint.kinds import kind_of
from bimjoint.measure.body import Body
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, Screw
from bimjoint.project.fabrication import FabricationSettings

_PROBE_MM, _MARK_MM = 2.0, 2.0
SKIN_MM = 0.12
"""A t-bone relief dips this far, only so that the solid has no edge without thickness."""
_FAR_MM = 100_000.0
_FACETING_MM = 0.3  # what the flat sides of a relief, and of the rod around a screw, could hide between them
_COMPASS = np.array([(np.cos(turn), np.sin(turn)) for turn in np.radians(np.arange(0, 360, 45))])


@dataclass
class Easing:
    """What the fit takes from one member, in part coordinates."""

    solids: list[Manifold] = field(default_factory=list)
    """The eased recesses, whole, and their reliefs."""
    probes: list[tuple[str, Array, Array]] = field(default_factory=list)
    """A joint's id, a point in its cut, and a direction in which the cut has grown."""
    dips_mm: dict[str, tuple[float, float]] = field(default_factory=dict)
    """By joint, how far its reliefs reach below its seat and above its roof."""
    problems: list[str] = field(default_factory=list)
    """What could not be done."""

    def walls_left(self, drawn: Manifold) -> dict[str, float]:
        """By joint, the thinnest of the walls that it takes from; 0 where it breaks through one."""
        made, thinnest = subtract(drawn, self.solids), dict[str, float]()
        for joint, start, direction in self.probes:
            if wall := next(_stretches(drawn, start, direction), None):
                left = sum(max(min(b, wall[1]) - max(a, wall[0]), 0.0) for a, b in _stretches(made, start, direction))
                if left < wall[1] - wall[0] - 0.2:
                    thinnest[joint] = min(round(left, 1), thinnest.get(joint, math.inf))
        return thinnest


def _stretches(solid: Manifold, start: Array, direction: Array) -> Iterator[tuple[float, float]]:
    """From where to where a ray is in wood."""
    entered = 0.0
    for hit in solid.ray_cast(start.tolist(), (start + _FAR_MM * direction).tolist()):
        distance = math.dist(hit.position, start)
        if direction @ hit.normal < 0:
            entered = distance
        elif distance > entered + 0.01:
            yield entered, distance


def is_eased(joint: Joint, settings: FabricationSettings) -> bool:
    chosen = settings.fit_applies_to == "all" or joint.origin != "modelled"
    return settings.eases and chosen and joint.frame is not None and bool(kind_of(joint).pocket_role)


def fit_joints(
    machining: Machining, member: Member, placement: Frame, joints: list[Joint], settings: FabricationSettings
) -> Easing:
    """Give the recesses their roles and their fit."""
    easing = Easing()
    eased: dict[int, tuple[str, Array, Array]] = {}
    for joint in joints:
        if joint.frame is None:
            continue
        inward, _, up = joint.frame.axes @ placement.axes.T
        kind, is_host = kind_of(joint), joint.host.key == member.key
        if kind.end_role == "tenon" and not is_host:
            _mark_cheeks(machining, inward)
        elif kind.pocket_role and is_host:
            points = placement.to_local(joint.frame.to_project(_inside_pockets(joint)))
            found = [index for point in points for index in _mark_recess(machining, point, inward, kind.pocket_role)]
            if is_eased(joint, settings):
                eased |= dict.fromkeys(found, (joint.id, inward, up))
                if not found:
                    easing.problems.append(
                        f"No recess was found for joint {joint.id}, so it has no clearance or relief."
                    )
    for index, (name, inward, up) in eased.items():
        drawn = machining.recesses[index]
        recess = machining.recesses[index] = _widened(drawn, up, settings.clearance_mm)
        easing.solids.append(recess.solid(overrun_mm=1.0))
        easing.probes += [(name, drawn.corners.mean(axis=0), -plane[:3]) for plane in drawn.planes]
        for hole in _reliefs(recess, inward, up, settings) if settings.cutter_radius_mm else []:
            _add_hole(machining, hole)
            below, above = easing.dips_mm.get(name, (0.0, 0.0))
            easing.dips_mm[name] = max(below, _dip_mm(hole, recess, up)), max(above, _dip_mm(hole, recess, -up))
            deeper = replace(hole, length_mm=hole.length_mm + _FACETING_MM)
            easing.solids.append(deeper.solid(machining.blank, segments=24))
            centre, around = hole.end - hole.length_mm / 4 * hole.direction, np.array(across(hole.direction))
            for *normal, offset in drawn.planes:  # into the drawn cut, so that each probe starts in the air
                centre = centre + max(offset + 0.5 - centre @ normal, 0.0) * np.array(normal)
            easing.probes += [(name, centre, way) for way in _COMPASS @ around]
    return easing


def drill_pilots(
    machining: Machining,
    mesh: Mesh,
    placement: Frame,
    own: list[Screw],
    others: list[Screw],
    settings: FabricationSettings,
) -> list[str]:
    """Add a hole of the core diameter for each screw that enters this member, or runs on into it from another.

    Returns what could not be done.
    """
    problems = []
    corners = mesh.vertices[mesh.triangles]
    depth = {"starter": settings.starter_depth_mm, "mark": _MARK_MM}.get(str(settings.pilot_holes))
    for screw in own + (others if settings.pilot_holes is True else []):
        hole = _pilot(machining.blank, corners, placement, screw, depth)
        if hole and settings.pilot_holes:
            _add_hole(machining, replace(hole, kind="screw mark") if settings.pilot_holes == "mark" else hole)
        elif not hole and screw in own:
            problems.append(f"A {screw.product} screw misses the timber and has no pilot hole.")
    return problems


def _pilot(blank: Blank, corners: Array, placement: Frame, screw: Screw, depth_mm: float | None) -> Hole | None:
    """With `depth_mm`, it goes only so far into the wood."""
    entry, direction = placement.to_local(np.array(screw.entry_mm)), unit(placement.axes @ screw.direction)
    hits = ray_hits(corners, entry[None], direction)
    if not ((hits < screw.length_mm - 1.0).any() and (hits > 1.0).any()):
        return None
    enters, leaves, _ = blank.span(entry, direction)
    # One surface behind the head is the one it is sunk below; a second is wood in the drill's way.
    reachable = len(np.unique(hits[hits < -10 * TOLERANCE_MM].round(2))) < 2
    first, last = enters if reachable else 0.0, min(screw.length_mm, leaves)
    if depth_mm is not None:
        last = min(last, (float(np.nanmin(hits)) if reachable else 0.0) + depth_mm)
    start, length = entry + first * direction, last - first
    kind: HoleKind = "pilot hole" if depth_mm is None else "starter hole"
    return Hole(
        start, direction, length, screw.core_diameter_mm, reachable, leaves <= last, kind, screw=screw_type(screw)
    )


def _add_hole(machining: Machining, hole: Hole) -> None:
    """A hole that the model already has is not drilled twice, but it takes the name of its screw."""
    index = next((index for index, other in enumerate(machining.holes) if covers(other, hole)), None)
    if index is None:
        machining.holes.append(hole)
    elif hole.screw:
        machining.holes[index] = replace(machining.holes[index], screw=hole.screw)


def _inside_pockets(joint: Joint) -> Array:
    """In the joint's frame, a point just inside its pocket, and one inside each mortise of a double tenon."""
    assert joint.frame is not None
    points = [(_PROBE_MM, 0.0, _PROBE_MM)]
    if joint.origin == "modelled" and joint.geometry.pocket:
        end = Body(joint.supported).solid_in(Frame(joint.frame.origin, joint.frame.axes[[1, 2, 0]]))
        for share in (0.9, 0.6, 0.3):  # a mortise may be much deeper than its tenons are long
            tenons = [one.bounds() for one in end.slice(share * joint.geometry.pocket.depth_mm).decompose()]
            if len(tenons) > 1:
                points += [(_PROBE_MM, (y0 + y1) / 2, (z0 + z1) / 2) for y0, z0, y1, z1 in tenons]
    return np.array(points)


def _dip_mm(relief: Hole, recess: Recess, up: Array) -> float:
    """How far a relief goes below the recess's floor."""
    floors = recess.planes[recess.planes[:, :3] @ up > 0.7]
    dip = float((relief.diameter_mm / 2 - floors[:, :3] @ relief.end + floors[:, 3]).max(initial=0.0))
    return dip if dip > SKIN_MM else 0.0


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
    rise = planes[:, :3] @ up
    # Round corners stay arcs if the cut is widened all round, and its lower half then lifted as much.
    planes[:, 3] -= clearance_mm * (1 - rise.clip(0, 1) if recess.is_curved else rise < 0.7)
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
