"""The data inside report.html, which assets/data.js reads.

The table's rows are plain JSON. The calculation sheets are the bulk, so they are deflated in bundles, and the browser
unpacks a bundle only when one of its sheets is opened.
"""

import base64
import json
import math
import zlib
from collections.abc import Hashable
from typing import Any

import numpy as np
from pydantic_core import to_json

from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, Screw
from bimjoint.model.results import JointResult, severity
from bimjoint.model.run import Run
from bimjoint.model.space import Array
from bimjoint.report import scene
from bimjoint.report import verdict as words

BUNDLE_SIZE = 200
# These tell where a joint is, not what it is.
_OF_THE_PLACE = ("end_distance_mm", "spacing_mm", "gap_mm", "overlap_mm")


def page_data(run: Run) -> str:
    """JSON that is safe inside a script element."""
    pairs = sorted(zip(run.results.joints, run.joints, strict=True), key=lambda both: severity(both[0]))
    members = list(dict.fromkeys([*run.building.members, *(m for j in run.joints for m in (j.host, j.supported))]))
    centre = scene.centre_of(members)
    numbers = {member: number for number, member in enumerate(members)}
    groups: dict[Hashable, int] = {}
    findings: dict[str, int] = {}
    rows = [
        [
            *(result.id, result.status, result.kind, result.storey, words.marks(result)),
            *(_plottable(result.utilisation), words.ratio(result.utilisation)),
            *(numbers[joint.host], numbers[joint.supported]),
            findings.setdefault(words.finding(result), len(findings)),
            groups.setdefault(_likeness(result, joint), len(groups)),
            *(round(value) for value in (joint.point_mm - centre).tolist()),
        ]
        for result, joint in pairs
    ]
    bundles = (pairs[start : start + BUNDLE_SIZE] for start in range(0, len(pairs), BUNDLE_SIZE))
    data = {
        "model": run.results.model,
        "rules": run.results.rules,
        "words": {"status": words.STATUS_WORDS, "kind": words.KIND_WORDS, "cornerCaveat": words.CORNER_CAVEAT},
        "centre": centre.tolist(),
        "members": [_member_row(member) for member in members],
        "findings": list(findings),
        "joints": rows,
        "simplified": scene.over_budget(members),
        "meshes": _deflate(scene.pack_meshes(members, centre)),
        "bundleSize": BUNDLE_SIZE,
        "bundles": [_deflate(to_json([_sheet(run, *p) for p in bundle], inf_nan_mode="null")) for bundle in bundles],
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _deflate(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 4)).decode()


def _plottable(utilisation: float | None) -> float | None:
    if utilisation is None:
        return None
    return round(utilisation, 3) if math.isfinite(utilisation) else 999.0


def _member_row(member: Member) -> list[Any]:
    sizes = (round(size, 1) for size in (member.width_mm, member.depth_mm, member.length_mm))
    axis = (round(value, 4) for value in member.axis.tolist())
    return [member.name, member.guid, member.storey, member.grade, member.grade_assumed, *sizes, *axis]


def _likeness(result: JointResult, joint: Joint) -> Hashable:
    """Like joints have the same cut in the same timber, and the same outcome for the same reason."""
    timber = [(round(m.width_mm), round(m.depth_mm), m.grade, m.grade_assumed) for m in (joint.host, joint.supported)]
    skipped = (*_OF_THE_PLACE, "bearing_depth_mm") if result.geometry.get("host_is_post") else _OF_THE_PLACE
    cut = tuple(
        round(value) if isinstance(value, float) else value
        for name, value in result.geometry.items()
        if isinstance(value, float | int | str) and not name.endswith(skipped)
    )
    reasons = tuple(words.gist(reason, result) for reason in result.reasons)
    return result.kind, result.status, *words.marks(result), len(result.screws), *timber, cut, reasons


def _sheet(run: Run, result: JointResult, joint: Joint) -> dict[str, Any]:
    offered = result.remedy.screws if result.remedy and not result.remedy.adopted else []
    frame = joint.frame
    origin = joint.point_mm if frame is None else frame.origin
    return {
        "result": result,
        "meeting": joint.meeting,
        "axes": None if frame is None else frame.axes.round(4).tolist(),
        # From the joint frame's origin, or from the joint's point where it has no frame.
        "screws": [_screw(screw, origin, False) for screw in result.screws]
        + [_screw(s, origin, True) for s in offered],
        "cases": [
            [load.combination, load.duration, *(round(v, 2) for v in (load.shear_kN, load.axial_kN, load.moment_kNm))]
            for load in run.forces.loads.get(result.id, ())
        ],
        "memberNotes": [f"{m.label}: {note}" for m in (joint.supported, joint.host) for note in m.notes],
    }


def _screw(screw: Screw, origin: Array, offered: bool) -> dict[str, Any]:
    head = np.array(screw.entry_mm) - origin
    tip = head + screw.length_mm * np.array(screw.direction)
    return {
        "head": head.round(1).tolist(),
        "tip": tip.round(1).tolist(),
        "diameter": screw.diameter_mm,
        "offered": offered,
    }
