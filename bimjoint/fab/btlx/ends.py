"""Ends with more than one face: scarfs and double cuts."""

from collections.abc import Iterator
from itertools import combinations
from math import cos, radians, sin, tan

import numpy as np

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.btlx.facing import (
    ALIKE,
    Candidate,
    Facing,
    along_at,
    depth_at,
    face_corners,
    faces,
    is_across,
    meeting,
    plane,
)
from bimjoint.fab.btlx.operation import Operation, Parameters, angle, in_range, mm
from bimjoint.fab.btlx.saw import TAPER
from bimjoint.fab.features import Recess
from bimjoint.geometry.space import Array, cross, unit

_STEEPEST_SCARF_DEG = 30.0


def scarfs(view: Facing, recesses: list[Recess]) -> Iterator[Candidate]:
    """Splayed faces and a square shoulder, with or without a hook. The tip lies on the reference side."""
    splayed = {recess: found for recess in recesses if (found := _splay(view, recess))}
    for recess, (face, shoulder, hook) in splayed.items():
        if hook is None or shoulder is None:
            continue
        for other, (outer, _, its_hook) in splayed.items():
            if its_hook is None and np.abs(outer[:3] - face[:3]).max() < ALIKE:
                yield from _hooked_scarf(view, [recess, other], face, outer, shoulder, hook)
    for recess, (face, shoulder, hook) in splayed.items():
        if hook is None and shoulder is not None:
            yield from _simple_scarf(view, recess, face, shoulder)


def _splay(view: Facing, recess: Recess) -> tuple[Array, float | None, Array | None] | None:
    """The splayed face, how far along its shoulder is, and the face of its hook."""
    planes = view.planes(recess)
    is_face = (planes[:, 0] < -ALIKE) & (planes[:, 2] > cos(radians(_STEEPEST_SCARF_DEG)))
    shoulders, hooks = planes[planes[:, 0] < -1 + ALIKE**2], planes[planes[:, 0] > 0.5]
    if not is_across(planes) or is_face.sum() != 1 or len(planes) != 1 + len(shoulders) + len(hooks):
        return None
    return planes[is_face][0], along_at(shoulders[0], 0.0) if len(shoulders) else None, next(iter(hooks), None)


def _simple_scarf(view: Facing, recess: Recess, face: Array, shoulder: float) -> Iterator[Candidate]:
    tip = max(view.blank_end, along_at(face, 0.0))
    at_tip, at_shoulder = max(depth_at(face, tip), 0.0), view.depth_mm - depth_at(face, shoulder)
    if at_shoulder <= 0 or shoulder <= tip:
        return
    parameters: Parameters = {
        **view.start(tip),
        "Length": shoulder - tip,
        "DepthRefSide": at_tip,
        "DepthOppSide": at_shoulder,
    }
    profile = faces((shoulder, view.depth_mm), (shoulder, view.depth_mm - at_shoulder), (tip, at_tip))
    detail = f"{mm(shoulder - tip)} long, tip {mm(at_tip)}, shoulder {mm(at_shoulder)}"
    operation = Operation("Scarf", view.side, face_corners([recess]), detail, "SimpleScarf", parameters)
    yield Candidate(operation, [recess], [view.recess(*profile), _beyond(view, tip)])


def _hooked_scarf(
    view: Facing, made: list[Recess], inner: Array, outer: Array, shoulder: float, hook: Array
) -> Iterator[Candidate]:
    root, tip = meeting(inner, hook), view.blank_end
    at_shoulder, hook_mm = view.depth_mm - depth_at(inner, shoulder), float(outer[3] - inner[3])
    if root is None or min(at_shoulder, hook_mm, depth_at(outer, tip), shoulder - root[0], root[0] - tip) <= 0:
        return
    slope = angle(-inner[0], inner[2])
    lap_mm = (shoulder - root[0]) / cos(radians(slope))
    parameters: Parameters = {
        **view.start(tip),
        "Inclination": slope,
        "LapLength": lap_mm,
        "LapDepth": hook_mm,
        "Length": shoulder - tip,
        "DepthOppSide": at_shoulder,
        "ScarfShape": "refside",
    }
    run = np.array([cos(radians(slope)), sin(radians(slope))])
    heel = np.array([shoulder, view.depth_mm - at_shoulder])
    root = heel - lap_mm * run
    crest = root + hook_mm * np.array([-run[1], run[0]])
    wall, *lap, splay = faces((shoulder, view.depth_mm), heel, root, crest, crest - run)
    removes = [view.recess(wall, *lap), view.recess(wall, splay), _beyond(view, tip)]
    detail = f"{mm(shoulder - tip)} long at {mm(slope)}°, hook {mm(hook_mm)}, shoulder {mm(at_shoulder)}"
    doubts = ("LapLength", "LapDepth", "DepthOppSide")
    operation = Operation("Scarf", view.side, face_corners(made), detail, "ScarfJoint", parameters, None, doubts)
    yield Candidate(operation, made, removes)


def _beyond(view: Facing, along: float) -> Recess:
    return view.recess(plane((-1.0, 0.0, 0.0), (along, 0.0, 0.0)))


def double_cuts(view: Facing, recesses: list[Recess]) -> Iterator[Candidate]:
    """Two faces that take an end off between them, as a point or as a claw."""
    cuts = [recess for recess in recesses if len(recess.planes) <= 2 and view.planes(recess)[:, 0].max() < -TAPER]
    points = combinations([cut for cut in cuts if len(cut.planes) == 1], 2)
    for made in [*map(list, points), *([cut] for cut in cuts if len(cut.planes) == 2)]:
        if found := _double_cut(view, made):
            yield found


def _double_cut(view: Facing, made: list[Recess]) -> Candidate | None:
    planes, is_claw = view.planes(*made), len(made) == 1
    edge = cross(planes[0, :3], planes[1, :3])
    if np.linalg.norm(edge) < 0.01 or abs(unit(edge)[2]) < max(abs(unit(edge)[1]) - ALIKE, 0.3):
        return None
    along, over = np.linalg.solve(planes[:, :2], planes[:, 3])
    if not TOLERANCE_MM < over < view.width_mm - TOLERANCE_MM:
        return None
    # The first face is the one at the reference edge. It has the smaller angle in a claw, and the larger in a point.
    angles = [(angle(-normal[0], normal[1]), angle(np.hypot(*normal[:2]), normal[2])) for normal in planes]
    angles.sort(reverse=not is_claw)
    if not in_range(*angles[0], *angles[1]):
        return None
    parameters: Parameters = {**view.start(along), "StartY": over}
    sawn = []
    for number, (turn, tilt) in enumerate(angles, 1):
        parameters |= {f"Angle{number}": turn, f"Inclination{number}": tilt}
        sawn.append(plane((-sin(radians(turn)), cos(radians(turn)), 1 / tan(radians(tilt))), (along, over, 0.0)))
    detail = " and ".join(f"{mm(min(turn, 180 - turn))}°" for turn, _ in angles) + " to the edge"
    if any(abs(90 - tilt) > 0.05 for _, tilt in angles):
        detail += ", bevels " + " and ".join(f"{mm(abs(90 - tilt))}°" for _, tilt in angles)
    name = "Claw" if is_claw else "Double cut"
    operation = Operation(name, view.side, face_corners(made), detail, "DoubleCut", parameters)
    return Candidate(operation, made, [view.recess(*sawn)] if is_claw else list(map(view.recess, sawn)))
