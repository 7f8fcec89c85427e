"""From the members of a checked model to parts."""

import logging
from collections import defaultdict
from dataclasses import dataclass

from bimjoint.fab.blank import nested
from bimjoint.fab.btlx.planning import plan_operations
from bimjoint.fab.corners import cut_corner
from bimjoint.fab.features import Machining, subtract
from bimjoint.fab.fit import drill_pilots, fit_joints
from bimjoint.fab.flags import grown_blank, member_flags, operation_flags, screw_flags, thin_walls, tight_corners
from bimjoint.fab.part import Fabrication, Flag, NotMade, Part, PartChanges, Placement
from bimjoint.fab.pegs import drill_pegs
from bimjoint.fab.revisions import Earlier, number_parts
from bimjoint.fab.sameness import Fingerprint, match_up
from bimjoint.fab.solids import build_solid
from bimjoint.fab.stock import CutFinder, PartError
from bimjoint.fab.struts import struts_of
from bimjoint.fab.together import FinishedMember, clashes, locked, meeting_box, trapped
from bimjoint.geometry.solids import moved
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
    finished: FinishedMember
    flags: list[Flag]


def build_parts(
    run: Run,
    cut_members: dict[str, Member],
    settings: FabricationSettings,
    progress: Progress | None = None,
    earlier: Earlier | None = None,
) -> Fabrication:
    """The parts of every timber member. `cut_members` stand in for the members that proposed joints change."""
    report = progress or (lambda stage, share: None)
    members = [cut_members.get(member.key, member) for member in run.building.members]
    not_made = [NotMade(member.guid, member.name, member.unreadable) for member in run.building.unread]
    machinist = _Machinist(run, settings)
    pieces = {}
    for done, member in enumerate(members):
        report("Finding cuts", 0.5 * done / len(members))
        try:
            pieces[member.key] = machinist.piece(member)
        except Exception as error:  # noqa: BLE001 - one bad member must not stop the others
            not_made.append(NotMade(member.guid, member.name, reason_for(error)))
    finished = {key: piece.finished for key, piece in pieces.items()}
    for key, flag in (*clashes([*finished.values()]), *locked(finished, run.joints), *trapped(finished, run.joints)):
        pieces[key].flags.append(flag)

    parts: list[Part] = []
    groups = _group(list(pieces.values()))
    for done, group in enumerate(groups):
        report("Building solids", 0.5 + 0.5 * done / len(groups))
        try:
            part = _part(group, settings)
            _mark_failures(part, machinist.results, finished, settings.clearance_mm + 1)
            parts.append(part)
        except Exception as error:  # noqa: BLE001 - nor must one bad part
            reason = reason_for(error)
            not_made += [NotMade(piece.placement.member.guid, piece.placement.member.name, reason) for piece in group]
    changes = number_parts(parts, earlier)
    parts.sort(key=lambda part: part.number)
    return Fabrication(parts, not_made, _warnings(parts, not_made) + _change_list(changes), changes)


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
        self.finder = CutFinder()
        self.hardware = {element.guid: element for element in run.building.hardware}
        self.spans = {each.key: each.span for each in run.results.members}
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
        stock, settings, joints = self.finder.stock(member), self.settings, self.joints[member.key]
        machining = stock.machining
        placement = Placement(member, nested(member.frame, stock.frame), self.screws[member.key])
        machining.struts = struts_of(joints, placement.frame)
        easing = fit_joints(machining, member, placement.frame, joints, settings)
        own = [screw for _, screw in placement.screws]
        others = [screw for joint in joints for screw in joint.screws if screw.member != member.key]
        problems = easing.problems + drill_pilots(machining, stock.mesh, placement.frame, own, others, settings)
        flags = member_flags(member, self.results[member.key], self.spans.get(member.key))
        flags += [Flag("geometry", text) for text in problems] + grown_blank(member) + screw_flags(own)
        modelled = len(machining.recesses)
        for joint in joints:
            flags += cut_corner(machining, stock.body, placement.frame, joint, is_column=joint.host.key == member.key)
            flags += drill_pegs(machining, stock.body, placement.frame, joint, self.hardware)
        slots = [recess.solid(overrun_mm=1.0) for recess in machining.recesses[modelled:]]
        solid = subtract(stock.body, easing.solids + slots)
        flags += thin_walls(easing.walls_left(stock.body), settings.min_wall_mm)
        fingerprint = Fingerprint.of(machining, placement.screw_points, placement.keeps_top)
        finished = FinishedMember(member, moved(solid, placement.frame, member.frame))
        return _Piece(placement, machining, fingerprint, finished, flags)


def _group(pieces: list[_Piece]) -> list[list[_Piece]]:
    """Identical pieces, each placed as the first of its group."""
    kinds = [tuple(piece.placement.kind) for piece in pieces]
    groups = defaultdict(list)
    for piece, (first, turn) in zip(pieces, match_up([piece.fingerprint for piece in pieces], kinds), strict=True):
        piece.placement.frame = nested(piece.placement.frame, turn)
        groups[first].append(piece)
    return list(groups.values())


def _part(group: list[_Piece], settings: FabricationSettings) -> Part:
    machining = group[0].machining
    solid, operations = build_solid(machining), plan_operations(machining, settings.processings == "joinery")
    flags = [flag for piece in group for flag in piece.flags] + operation_flags(operations)
    flags += tight_corners(operations, settings.cutter_radius_mm)
    if len(solid.Solids()) > 1:
        flags.append(Flag("geometry", f"Its cuts part it into {len(solid.Solids())} pieces."))
    return Part(0, solid, machining, operations, [piece.placement for piece in group], list(dict.fromkeys(flags)))


def _mark_failures(
    part: Part, results: dict[str, list[JointResult]], finished: dict[str, FinishedMember], gap_mm: float
) -> None:
    """A joint's own cuts are those that reach its other member."""
    for placement in part.placements:
        own = placement.member.key
        for joint in (joint for joint in results[own] if joint.status == "fail"):
            mates = (finished[key] for key in (joint.host_key, joint.supported_key) if key != own and key in finished)
            boxes = [box for one in mates if (box := meeting_box(one, placement.frame, part.blank.size)) is not None]
            for number, operation in enumerate(part.operations, 1):
                least, most = operation.points.min(axis=0), operation.points.max(axis=0)
                if any((least < high + gap_mm).all() and (most > low - gap_mm).all() for low, high in boxes):
                    part.failing.setdefault(number, []).append(joint.id)


def _warnings(parts: list[Part], not_made: list[NotMade]) -> list[str]:
    warnings = [f"{each.name or each.guid} is not made: {each.reason.rstrip('.')}." for each in not_made[:5]]
    if len(not_made) > 5:
        warnings.append(f"{len(not_made) - 5} more members are not made; fabrication.json lists them.")
    for code, words in (
        ("joint_fails", "Parts with a failing joint"),
        ("member_fails", "Parts that fail between their joints"),
        ("joint_not_checked", "Parts with a joint that is not checked"),
        ("missing_from_btlx", "Parts with cuts that are in the STEP solid but not in the BTLx file"),
        ("geometry", "Parts that clash, or whose geometry needs a look"),
        ("cannot_be_put_in", "Parts with a joint that cannot be put together"),
        ("thin_wall", "Parts in which clearance or corner relief leaves a thin wall"),
        ("closed_at_both_ends", "Parts that cannot be dropped in, and must go in as their hosts go up"),
    ):
        if ids := [part.id for part in parts if any(flag.code == code for flag in part.flags)]:
            warnings.append(f"{words}: {_some(ids)}.")
    return warnings


def _change_list(changes: PartChanges) -> list[str]:
    added = [name + f" (was {_some(old)})" * bool(old) for name, old in changes.added.items()]
    lists = (("New", added), ("Withdrawn", changes.withdrawn), ("Count changed", changes.recounted))
    words = " ".join(f"{title}: {_some(ids)}." for title, ids in lists if ids)
    return [f"Parts have changed since the earlier run; this is issue {changes.issue}. {words}"] if words else []


def _some(ids: list[str]) -> str:
    return ", ".join(ids[:8]) + (f" and {len(ids) - 8} more" if len(ids) > 8 else "")
