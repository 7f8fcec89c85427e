"""From the members of a checked model to parts."""

import logging
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from manifold3d import Manifold, ManifoldError

from bimjoint.fab.blank import Blank, blank_of, nested
from bimjoint.fab.btlx.planning import plan_operations
from bimjoint.fab.corners import cut_corner
from bimjoint.fab.features import Machining
from bimjoint.fab.fit import drill_pilots, fit_joints
from bimjoint.fab.flags import member_flags, operation_flags
from bimjoint.fab.part import Fabrication, Flag, NotMade, Part, Placement
from bimjoint.fab.recognition import recognise
from bimjoint.fab.sameness import Fingerprint, match_up
from bimjoint.fab.solids import PartError, build_solid
from bimjoint.geometry.solids import to_solid
from bimjoint.geometry.space import Mesh
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, Screw
from bimjoint.model.results import JointResult
from bimjoint.model.run import Progress, Run
from bimjoint.project.fabrication import FabricationSettings

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Piece:
    """One member with all its machining, before it is compared with the others."""

    placement: Placement
    machining: Machining
    fingerprint: Fingerprint
    flags: list[Flag]

    @property
    def kind(self) -> tuple[str, ...]:
        """What must agree besides the shape. Under an assumed grade, only the material's name tells timbers apart."""
        member = self.placement.member
        screws = sorted(_screw_type(screw) for _, screw in self.placement.screws)
        return member.grade, member.material if member.grade_assumed else "", *screws


def build_parts(
    run: Run, cut_members: dict[str, Member], settings: FabricationSettings, progress: Progress | None = None
) -> Fabrication:
    """The parts of every timber member. `cut_members` stand in for the members that proposed joints change."""
    report = progress or (lambda stage, share: None)
    members = [cut_members.get(member.key, member) for member in run.building.members]
    not_made = [NotMade(member.guid, member.name, member.unreadable) for member in run.building.unread]
    machinist = _Machinist(run, settings)
    pieces = []
    for done, member in enumerate(members):
        report("Finding cuts", 0.5 * done / len(members))
        try:
            pieces.append(machinist.piece(member))
        except Exception as error:  # noqa: BLE001 - one bad member must not stop the others
            not_made.append(NotMade(member.guid, member.name, reason_for(error)))

    parts: list[Part] = []
    groups = _group(pieces)
    for done, group in enumerate(groups):
        report("Building solids", 0.5 + 0.5 * done / len(groups))
        try:
            parts.append(_part(len(parts) + 1, group))
        except Exception as error:  # noqa: BLE001 - nor must one bad part
            reason = reason_for(error)
            not_made += [NotMade(piece.placement.member.guid, piece.placement.member.name, reason) for piece in group]
    return Fabrication(parts, not_made, _warnings(parts, not_made, settings))


def reason_for(error: Exception) -> str:
    """An error in words. The kernels raise types of their own, so the unexpected ones are logged in full."""
    if isinstance(error, PartError):
        return str(error)
    log.debug("A fabrication step failed", exc_info=error)
    return f"{type(error).__name__}: {error}"


class _Machinist:
    def __init__(self, run: Run, settings: FabricationSettings) -> None:
        self.settings = settings
        self.joints: dict[str, list[Joint]] = defaultdict(list)
        self.results: dict[str, list[JointResult]] = defaultdict(list)
        self.screws: dict[str, list[tuple[str, Screw]]] = defaultdict(list)
        self.recognised: dict[tuple[Blank, bytes, bytes], Machining] = {}
        governed = defaultdict(list)
        for each in run.results.members:
            governed[each.governing_joint].append(each.key)
        for joint, result in zip(run.joints, run.results.joints, strict=True):
            for member in (joint.host, joint.supported):
                self.joints[member.key].append(joint)
            # A corner's sleeves are neither of its two members, but they stand or fall with it.
            screwed = [screw.member for screw in joint.screws]
            for key in dict.fromkeys([joint.host.key, joint.supported.key, *screwed, *governed[joint.id]]):
                self.results[key].append(result)
            for screw in joint.screws:
                self.screws[screw.member].append((joint.id, screw))

    def piece(self, member: Member) -> _Piece:
        blank, local = blank_of(member)
        mesh = Mesh(local.to_local(member.mesh.vertices), member.mesh.triangles)
        body = _closed_body(mesh)
        key = blank, (mesh.vertices.round(3) + 0.0).tobytes(), np.asarray(mesh.triangles).tobytes()
        if key not in self.recognised:
            self.recognised[key] = recognise(blank, body)
        shared = self.recognised[key]
        machining = replace(shared, recesses=list(shared.recesses), holes=list(shared.holes))

        placement = Placement(member, nested(member.frame, local), self.screws[member.key])
        joints = self.joints[member.key]
        problems = fit_joints(machining, member, placement.frame, joints, self.settings)
        if self.settings.pilot_holes:
            own = [screw for _, screw in placement.screws]
            others = [screw for joint in joints for screw in joint.screws if screw.member != member.key]
            problems += drill_pilots(machining, mesh, placement.frame, own, others)
        flags = member_flags(member, self.results[member.key]) + [Flag("geometry", text) for text in problems]
        for joint in joints:
            flags += cut_corner(machining, body, placement.frame, joint, is_column=joint.host.key == member.key)
        heads = placement.frame.to_local(np.reshape([screw.entry_mm for _, screw in placement.screws], (-1, 3)))
        return _Piece(placement, machining, Fingerprint.of(machining, heads), flags)


def _screw_type(screw: Screw) -> str:
    """Modelled screws often have a name each, so only their size counts."""
    return f"{screw.diameter_mm:.1f} x {screw.length_mm:.0f} {'' if screw.modelled else screw.product}"


def _closed_body(mesh: Mesh) -> Manifold:
    try:
        body = to_solid(mesh)
    except ManifoldError as error:
        raise PartError("its body is not a closed solid") from error
    if body.volume() <= 0:
        raise PartError("its body encloses no wood")
    return body


def _group(pieces: list[_Piece]) -> list[list[_Piece]]:
    """Identical pieces, each placed as the first of its group."""
    kinds = [piece.kind for piece in pieces]
    groups = defaultdict(list)
    for piece, (first, turn) in zip(pieces, match_up([piece.fingerprint for piece in pieces], kinds), strict=True):
        piece.placement.frame = nested(piece.placement.frame, turn)
        groups[first].append(piece)
    return list(groups.values())


def _part(number: int, group: list[_Piece]) -> Part:
    machining = group[0].machining
    solid, operations = build_solid(machining), plan_operations(machining)
    flags = [flag for piece in group for flag in piece.flags] + operation_flags(operations)
    if len(solid.Solids()) > 1:
        flags.append(Flag("geometry", f"Its cuts part it into {len(solid.Solids())} pieces."))
    return Part(number, solid, machining, operations, [piece.placement for piece in group], list(dict.fromkeys(flags)))


def _warnings(parts: list[Part], not_made: list[NotMade], settings: FabricationSettings) -> list[str]:
    warnings = [f"{each.name or each.guid} is not made: {each.reason.rstrip('.')}." for each in not_made[:5]]
    if len(not_made) > 5:
        warnings.append(f"{len(not_made) - 5} more members are not made; fabrication.json lists them.")
    for code, words in (
        ("joint_fails", "Parts with a failing joint"),
        ("joint_not_checked", "Parts with a joint that is not checked"),
        ("missing_from_btlx", "Parts with cuts that are in the STEP solid but not in the BTLx file"),
        ("geometry", "Parts whose geometry needs a look"),
    ):
        if ids := [part.id for part in parts if any(flag.code == code for flag in part.flags)]:
            warnings.append(f"{words}: {', '.join(ids[:8])}{f' and {len(ids) - 8} more' if len(ids) > 8 else ''}.")
    if settings.clearance_mm or settings.cutter_radius_mm:
        warnings.append("Clearance and corner relief remove wood that the joint checks count on; they are not checked.")
    return warnings
