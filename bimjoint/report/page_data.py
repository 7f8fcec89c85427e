"""The data inside report.html, which assets/data.js reads.

The table's rows are plain JSON. The calculation sheets and the members' loads are the bulk, so they are deflated in
bundles, and the browser unpacks a bundle only when a sheet needs it.
"""

import base64
import json
import math
import re
import zlib
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from pydantic_core import to_json

from bimjoint.geometry.space import Array
from bimjoint.kinds import kind_of
from bimjoint.model.analysis import AnalysisSummary
from bimjoint.model.building import Member
from bimjoint.model.joint import JointLoad, Screw
from bimjoint.model.run import Run
from bimjoint.model.span import SpanResult
from bimjoint.report import load_path, scene
from bimjoint.report import verdict as words
from bimjoint.report.groups import Entry
from bimjoint.report.members import LEFT_OUT, SYMBOLS, sheet_id
from bimjoint.units import Units
from bimjoint.units.writing import COUNTERPARTS

Item = TypeVar("Item")

BUNDLE_SIZE = 200
# Digits that no sheet shows would be a quarter of the file. A utilisation barely over 1 keeps them.
_LONG_FRACTION = re.compile(rb"(\.(?!00000)\d{5})\d{6,}")
_CASE = ("shear_kN", "axial_kN", "moment_kNm", "combination", "duration")


def page_data(run: Run, entries: list[Entry]) -> str:
    """JSON that is safe inside a script element."""
    members = list(dict.fromkeys([*run.building.members, *(m for j in run.joints for m in (j.host, j.supported))]))
    centre = scene.centre_of(members)
    numbers = {member: number for number, member in enumerate(members)}
    keys = {member.key: number for member, number in numbers.items()}
    places = {entry.result.id: place for place, entry in enumerate(entries)}
    units = run.results.shown
    findings: dict[str, int] = {}
    rows = [
        [
            *(result.id, result.status, result.kind, result.storey, words.marks(result)),
            *(_plottable(result.utilisation), words.ratio(result.utilisation)),
            *(numbers[joint.host], numbers[joint.supported]),
            findings.setdefault(words.finding(result), len(findings)),
            group,
            *(round(value) for value in (joint.point_mm - centre).tolist()),
        ]
        for result, joint, group in entries
    ]
    analysis = run.results.analysis or AnalysisSummary()
    loadings = {loading.key: loading for loading in analysis.members}
    spans = {
        member.key: member.span for member in run.results.members if member.span and member.span.status != "no_load"
    }
    data = {
        "model": run.results.model,
        "rules": run.results.rules,
        "units": {"imperial": units.imperial, "counterparts": _counterparts(units)},
        "words": {
            "status": words.STATUS_WORDS,
            "kind": words.KIND_WORDS,
            "roles": words.ROLE_WORDS,
            "cornerCaveat": words.CORNER_CAVEAT,
            "memberSymbols": SYMBOLS,
            "membersLeftOut": LEFT_OUT,
        },
        "members": [_member_row(member) for member in members],
        "findings": list(map(units.sentence, findings)),
        "joints": rows,
        "questions": [
            {
                **question.model_dump(include={"text", "fix", "effect", "supports"}),
                "joints": [places[name] for name in question.joints],
                "unverified": [keys[key] for key in question.members],
                "members": [keys[key] for key in question.subjects if key in keys],
            }
            for question in words.asked(run.results)
        ],
        "simplified": scene.over_budget(members),
        "meshes": _deflate(scene.pack_meshes(members, centre)),
        "bundleSize": BUNDLE_SIZE,
        "sheets": [_pack([_sheet(run, entry, keys, units) for entry in bundle]) for bundle in _bundled(entries)],
        "loadings": [_pack([loadings.get(member.key) for member in bundle]) for bundle in _bundled(members)],
        "spanRows": [
            _span_row(member, keys[member.key], spans[member.key], centre) for member in members if member.key in spans
        ],
        "spans": [
            _pack([_span_sheet(run, member, spans.get(member.key)) for member in bundle])
            for bundle in _bundled(members)
        ],
        "supports": _pack(load_path.support_rows(run.results.supports, keys, centre)),
        "decks": _pack(load_path.deck_rows(analysis.decks, keys, centre)),
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _counterparts(units: Units) -> dict[str, dict[str, Any]]:
    return {
        unit: {"label": label, "factor": units.value(1.0, unit), "decimals": decimals}
        for unit, (label, decimals) in COUNTERPARTS.items()
        if units.imperial
    }


def _bundled(items: list[Item]) -> Iterator[list[Item]]:
    return (items[start : start + BUNDLE_SIZE] for start in range(0, len(items), BUNDLE_SIZE))


def _pack(items: list[Any]) -> str:
    return _deflate(b"".join(_LONG_FRACTION.split(to_json(items, inf_nan_mode="null"))))


def _deflate(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 3)).decode()


def _plottable(utilisation: float | None) -> float | None:
    if utilisation is None:
        return None
    return round(utilisation, 3) if math.isfinite(utilisation) else 999.0


def _member_row(member: Member) -> list[Any]:
    sizes = (round(size, 1) for size in (member.width_mm, member.depth_mm, member.length_mm))
    axis = (round(value, 4) for value in member.axis.tolist())
    return [member.name, member.guid, member.storey, member.grade, member.grade_assumed, *sizes, *axis]


def _span_row(member: Member, number: int, span: SpanResult, centre: Array) -> list[Any]:
    start = (round(value) for value in (member.frame.origin - centre).tolist())
    return [
        number,
        sheet_id(member.key),
        span.status,
        _plottable(span.utilisation),
        words.ratio(span.utilisation),
        *start,
    ]


def _span_sheet(run: Run, member: Member, span: SpanResult | None) -> dict[str, Any] | None:
    if span is None:
        return None
    diagrams, middle = run.diagrams.get(member.key), member.frame.origin + member.length_mm / 2 * member.axis
    return {"result": span, "diagrams": diagrams and diagrams._asdict(), "point_mm": middle.round().tolist()}


def _sheet(run: Run, entry: Entry, numbers: dict[str, int], units: Units) -> dict[str, Any]:
    result, joint, _ = entry
    offered = result.remedy.screws if result.remedy and not result.remedy.adopted else []
    frame = joint.frame
    origin = joint.point_mm if frame is None else frame.origin
    return {
        "result": result,
        "sketch": kind_of(joint).sketch,
        "carried": result.trace and numbers.get(result.trace.carried),
        "axes": None if frame is None else frame.axes.round(4).tolist(),
        # From the joint frame's origin, or from the joint's point where it has no frame.
        "screws": [_screw(screw, origin, False) for screw in result.screws]
        + [_screw(s, origin, True) for s in offered],
        "otherCases": [
            [load.combination, load.duration, *(round(v, 2) for v in (load.shear_kN, load.axial_kN, load.moment_kNm))]
            for load in run.forces.loads.get(result.id, ())
            if not _same_case(load, result.loads)
        ],
        "memberNotes": [
            f"{m.label}: {units.sentence(note)}" for m in (joint.supported, joint.host) for note in m.notes
        ],
    }


def _same_case(load: JointLoad, other: JointLoad | None) -> bool:
    return other is not None and all(getattr(load, name) == getattr(other, name) for name in _CASE)


def _screw(screw: Screw, origin: Array, offered: bool) -> dict[str, Any]:
    head = np.array(screw.entry_mm) - origin
    tip = head + screw.length_mm * np.array(screw.direction)
    return {
        "head": head.round(1).tolist(),
        "tip": tip.round(1).tolist(),
        "diameter": screw.diameter_mm,
        "offered": offered,
    }
