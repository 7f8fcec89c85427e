"""Deciding which knees are frame corners, and making their joints."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.corner.layout import CornerLayout
from bimjoint.calc.corner.patterns import fasteners_and_lever_arm
from bimjoint.geometry.faces import Faces
from bimjoint.kinds.base import JointClaim
from bimjoint.kinds.corner.finding.bodies import CornerPiece, PieceIndex, Y
from bimjoint.kinds.corner.finding.causes import BAD_DECLARATION, ECCENTRIC, THIRD_MEMBER, UNKNOWN_CONNECTION
from bimjoint.kinds.corner.finding.declarations import DeclaredLayer, merge, project_layer, property_layer, property_set
from bimjoint.kinds.corner.finding.dowelled import misplaced_dowels, plate_neck, survey_dowelled
from bimjoint.kinds.corner.finding.knees import Knee, find_knees
from bimjoint.kinds.corner.finding.meeting import THICKEST_PLATE_MM, Meeting, bare_evidence, large_enough, meet
from bimjoint.kinds.corner.finding.rodded import survey_rodded
from bimjoint.kinds.corner.finding.survey import Survey
from bimjoint.kinds.corner.finding.wood import cut_away
from bimjoint.kinds.corner.geometry import CornerGeometry
from bimjoint.model.building import Building, End, Member
from bimjoint.model.joint import Joint, joint_id
from bimjoint.project.corners import CornerDeclaration

_LEAST_DEPTH_MM = 139.0
"""Shallower members make a frame corner only by declaration."""
_SLEEVE_REACH_MM = 200.0
_HOLED_VERTICES = 36
"""A member with fewer vertices has no round hole."""
_MOST_ECCENTRICITY_MM = 5.0


@dataclass(eq=False)
class _Found:
    knee: Knee
    meeting: Meeting
    survey: Survey
    firm: bool
    """Hardware or a project file's declaration says so, not the members' shapes or a property set alone."""
    forced: bool = False

    @property
    def rank(self) -> int:
        """Which of two corners keeps an end that they share."""
        if self.firm:
            return 3 if self.meeting.layout.cut == "mitre" and not self.meeting.overlapping else 2
        return 0 if self.forced else 1

    @property
    def ends(self) -> list[tuple[str, End]]:
        return [(member.key, end) for member, end in self.knee.ends]


def find_corners(
    building: Building, declarations: Sequence[CornerDeclaration] = (), max_gap_mm: float = 25.0
) -> JointClaim:
    knees = find_knees(building.members, max_gap_mm)
    examined = []
    if knees:
        index = PieceIndex(building)
        examined = [each for knee in knees if (each := _examine(knee, index, declarations, max_gap_mm))]
    corners = JointClaim()
    for each in examined:
        corners.parts |= {sleeve.key for sleeve in each.survey.sleeves}
    found = _settled([each for each in examined if not corners.parts & {key for key, _ in each.ends}], knees)
    used: set[int] = set()
    for each in found:
        corners.joints.append(_joint(each, _layers(each, declarations, used)))
        corners.hardware |= {p.source.guid for p in each.survey.pieces if not isinstance(p.source, Member)}
    corners.joints.sort(key=lambda joint: joint.id)
    corners.warnings = _unused(building, corners.joints, len(declarations), used)
    return corners


def corner_groups(joints: Iterable[Joint]) -> dict[str, list[Joint]]:
    """The frame corners among the joints, by the group name that a declaration can give."""
    groups: dict[str, list[Joint]] = {}
    for joint in joints:
        if isinstance(joint.geometry, CornerGeometry):
            groups.setdefault(joint.geometry.group, []).append(joint)
    return dict(sorted(groups.items()))


def _identity(knee: Knee) -> tuple[str, str, Member, Member]:
    """What a declaration selects by. Depths go to the nearest 10 mm, since a tapered member's is not exact."""
    sections = (knee.section(member) for member in (knee.column, knee.beam))
    group = "+".join(f"{width:.0f}x{round(depth + 0.1, -1):.0f}" for width, depth in sections)
    return joint_id(knee.column, knee.beam), f"{group}@{knee.angle_deg + 0.01:.0f}", knee.column, knee.beam


def _examine(
    knee: Knee, index: PieceIndex, declarations: Sequence[CornerDeclaration], max_gap_mm: float
) -> _Found | None:
    forced = any(declaration.forces(*_identity(knee)) for declaration in declarations)
    marked = _marked(knee)
    slight = min(knee.section(member)[1] for member in (knee.column, knee.beam)) < _LEAST_DEPTH_MM
    if (slight or knee.is_ridge) and not (forced or marked):
        return None
    half_width = max(knee.section(member)[0] for member in (knee.column, knee.beam)) / 2 + _SLEEVE_REACH_MM
    hardware = index.hardware(knee.frame, knee.reach_mm, half_width)
    holed = _may_be_drilled(knee.column) and _may_be_drilled(knee.beam)
    if not (forced or marked or holed or large_enough(knee) or any(_could_join(body, knee) for body in hardware)):
        return None
    meeting = meet(knee)
    if meeting is None or meeting.gap_mm > max(max_gap_mm, THICKEST_PLATE_MM):
        return None
    survey = survey_dowelled(knee, meeting, hardware)
    if survey is None:
        survey, meeting = _survey_butt(knee, meeting, index, half_width)
    if survey:
        return _Found(knee, meeting, survey, firm=True)
    evidence = bare_evidence(knee, meeting) if meeting.gap_mm <= max_gap_mm + 1e-3 else ""
    if not (evidence or forced or marked):
        return None
    return _Found(knee, meeting, Survey(evidence or "a declaration"), firm=forced, forced=not evidence)


def _may_be_drilled(member: Member) -> bool:
    """Many corners, and not all of them those of square pockets."""
    if len(member.mesh.vertices) < _HOLED_VERTICES:
        return False
    return bool((np.abs(Faces.of(member.mesh).larger_than(0.1).normals).max(axis=1) < 0.999).any())


def _could_join(body: CornerPiece, knee: Knee) -> bool:
    """A plate or a rod is slender, and longer than the members are deep."""
    return bool(body.size.max() > max(knee.depth_mm, 4 * body.size.min()) and body.size[Y] < body.size.max())


def _marked(knee: Knee) -> bool:
    """A column that carries the property set has a corner at its head, in the plane of its depth."""
    width, depth = knee.section(knee.column)
    return property_set(knee.column) is not None and knee.at_head and depth >= width - 1


def _survey_butt(
    knee: Knee, meeting: Meeting, index: PieceIndex, half_width_mm: float
) -> tuple[Survey | None, Meeting]:
    """Rods run along the member whose end is covered. Members that overlap uncut may be joined either way."""
    layouts = [meeting.layout]
    if meeting.overlapping:
        layouts = [knee.straight("beam_on_column"), knee.straight("beam_against_column")]
    for layout in layouts:
        turned = layout.cut == "beam_against_column"
        seen = knee.swapped() if turned else knee
        hardware = index.hardware(seen.frame, knee.reach_mm, half_width_mm)
        blocks = [
            CornerPiece.of_member(member, seen.frame)
            for member in index.short_members(seen.frame, knee.reach_mm)
            if abs(float(member.axis @ seen.frame.axes[2])) > 0.999 and member not in (knee.column, knee.beam)
        ]
        if survey := survey_rodded(seen, layout.mirrored() if turned else layout, hardware, blocks):
            return survey, replace(meeting, layout=layout)
    return None, meeting


def _settled(found: list[_Found], knees: list[Knee]) -> list[_Found]:
    """A member's end belongs to one corner. With a third member, shape alone does not make one."""
    rivals: dict[tuple[str, End], list[_Found]] = defaultdict(list)
    for each in found:
        for end in each.ends:
            rivals[end].append(each)
    neighbours: dict[tuple[str, End], list[tuple[Member, End]]] = defaultdict(list)
    for knee in knees:
        for (member, at), other in (knee.ends, knee.ends[::-1]):
            neighbours[member.key, at].append(other)
    kept = []
    for each in found:
        others = [other for end in each.ends for other in rivals[end] if other is not each]
        if any(other.rank > each.rank for other in others):
            continue
        shared = any(other.firm or other.rank == each.rank for other in others)
        if shared or any(each.knee.is_braced_by(*other) for end in each.ends for other in neighbours[end]):
            if not each.firm:
                continue
            each.survey.doubts.append(THIRD_MEMBER())
        kept.append(each)
    return kept


def _layers(found: _Found, declarations: Sequence[CornerDeclaration], used: set[int]) -> list[DeclaredLayer]:
    layers = []
    for number, declaration in enumerate(declarations, start=1):
        if declaration.applies(*_identity(found.knee)):
            layers.append(project_layer(declaration, number))
            used.add(number)
    for member in (found.knee.beam, found.knee.column):
        try:
            layers += filter(None, [property_layer(member)])
        except ValueError as error:
            found.survey.doubts.append(BAD_DECLARATION(str(error)))
    return layers


def _joint(found: _Found, layers: list[DeclaredLayer]) -> Joint:
    knee, survey, meeting = found.knee, found.survey, found.meeting
    merged = merge(survey, layers)
    layout, notes, doubts = meeting.layout, [*survey.notes, *merged.notes], survey.doubts
    if meeting.overlapping:
        if merged.connection.type in ("II", "III") and layout.cut == "mitre":
            layout = knee.straight("beam_on_column")
        notes.append(f"The members overlap uncut, and are taken as cut: {layout.cut.replace('_', ' ')}.")
    if meeting.interlocked:
        doubts.append(
            UNKNOWN_CONNECTION("The members are cut into one another, which is none of the three corner types.")
        )
    if knee.eccentricity_mm > _MOST_ECCENTRICITY_MM:
        doubts.append(
            ECCENTRIC(f"The members' middle planes are {knee.eccentricity_mm:.0f} mm apart; torsion is not checked.")
        )
    doubts += cut_away(knee, meeting, layout, survey, merged.connection)
    doubts += misplaced_dowels(survey, merged.connection, layout) or plate_neck(survey, merged.connection, layout)
    placed = survey.measured.keys() & {"beam_dowels_mm", "rods_mm"}
    return Joint(
        id=_identity(knee)[0],
        kind="frame_corner",
        origin="declared" if found.forced or (merged.declared and not placed) else "modelled",
        meeting="corner",
        host=knee.column,
        supported=knee.beam,
        geometry=_geometry(found, layout, merged.connection, merged.declared),
        point_mm=knee.frame.origin,
        end=knee.beam_end,
        host_end=knee.column_end,
        frame=knee.frame,
        not_checked=doubts,
        notes=notes,
        screws=survey.screws,
    )


def _geometry(found: _Found, layout: CornerLayout, connection: Connection, declared: list[str]) -> CornerGeometry:
    knee, drawn = found.knee, not (found.meeting.overlapping or found.meeting.interlocked)
    count, lever_arm = fasteners_and_lever_arm(connection, layout) if connection.has_pattern else (None, None)
    dowelled = connection.type == "I"
    return CornerGeometry(
        type=connection.type,
        fastener_count=count,
        fastener_diameter_mm=connection.dowel_diameter_mm if dowelled else connection.rod_diameter_mm,
        group=_identity(knee)[1],
        evidence=found.survey.evidence,
        cut=layout.cut,
        angle_deg=knee.angle_deg,
        column_width_mm=round(layout.column.width_mm, 2),
        column_depth_mm=round(layout.column.depth_mm, 2),
        beam_width_mm=round(layout.beam.width_mm, 2),
        beam_depth_mm=round(layout.beam.depth_mm, 2),
        plate_thickness_mm=connection.plate_thickness_mm if dowelled else connection.end_plate_thickness_mm,
        bonded_length_mm=connection.bonded_length_mm if connection.type == "II" else None,
        lever_arm_mm=lever_arm and round(lever_arm, 1),
        column_outline_mm=list(layout.column.outline) if drawn else [],
        beam_outline_mm=list(layout.beam.outline) if drawn else [],
        sleeves={m.key: (m.frame.origin + m.axis * m.length_mm / 2).round(1).tolist() for m in found.survey.sleeves},
        connection=connection.model_dump(mode="json", exclude_defaults=True),
        declared=declared,
    )


def _unused(building: Building, joints: list[Joint], declarations: int, used: set[int]) -> list[str]:
    warnings = [
        f"[[corners]] table {number} matches no frame corner. To make one, name both members or set force = true."
        for number in range(1, declarations + 1)
        if number not in used
    ]
    in_corners = {member.guid for joint in joints for member in (joint.host, joint.supported)}
    idle = [
        m.label for m in building.members if m.declared and property_set(m) is not None and m.guid not in in_corners
    ]
    if idle:
        named = ", ".join(idle[:5]) + (f" and {len(idle) - 5} more" if len(idle) > 5 else "")
        warnings.append(f"BimJoint_Corner is not used on {named}: no frame corner was found there.")
    return warnings
