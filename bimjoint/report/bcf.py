"""issues.bcf, in BCF 2.1: a topic for each group of like joints, supports or members that fail or are not checked."""

import re
import uuid
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from lxml import etree
from lxml.builder import E

from bimjoint.geometry.space import Array, cross, unit
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.model.results import JointResult, severity
from bimjoint.model.run import Run
from bimjoint.model.span import SpanResult
from bimjoint.report import verdict as words
from bimjoint.report.groups import worst_first
from bimjoint.report.members import failing_members, short_section
from bimjoint.text import one_line, xml_text
from bimjoint.units import Units

JOINTS_DESCRIBED = 10
# Changing the namespace or `_likeness` would duplicate every topic that users have imported.
_NAMESPACE = uuid.UUID("5f0c1d8e-6b0a-4c59-9a43-7d2e91b7c6a1")
_GLOBAL_ID = re.compile(r"[0-9A-Za-z_$]{22}")
_UP = np.array([0.0, 0.0, 1.0])

Group = list[tuple[JointResult, Joint]]


class Topic(NamedTuple):
    likeness: str
    failing: bool
    title: str
    labels: list[str]
    description: str
    guids: list[str]
    camera: etree._Element


def write_bcf(run: Run, path: Path) -> None:
    topics = sorted(
        [*_joint_topics(run), *_support_topics(run), *_member_topics(run)], key=lambda topic: not topic.failing
    )
    now = datetime.now(UTC).isoformat(timespec="seconds")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("bcf.version", _xml(E.Version(E.DetailedVersion("2.1"), VersionId="2.1")))
        for index, topic in enumerate(topics, 1):
            topic_id = uuid.uuid5(_NAMESPACE, xml_text(f"{run.building.project_guid}|{topic.likeness}"))
            view_id = str(uuid.uuid5(topic_id, "viewpoint"))
            markup = E.Markup(
                E.Header(E.File(E.Filename(xml_text(run.results.model)))),
                _topic(topic, str(topic_id), index, now),
                E.Viewpoints(E.Viewpoint("viewpoint.bcfv"), Guid=view_id),
            )
            archive.writestr(f"{topic_id}/markup.bcf", _xml(markup))
            archive.writestr(f"{topic_id}/viewpoint.bcfv", _xml(_viewpoint(topic, view_id)))


def _joint_topics(run: Run) -> Iterator[Topic]:
    groups: dict[str, Group] = defaultdict(list)
    for result, joint in worst_first(run):
        if result.status in ("fail", "not_checked"):
            groups[_likeness(result, joint)].append((result, joint))
    for likeness, group in groups.items():
        first, joint = group[0]
        kind = words.KIND_WORDS[first.kind].lower()
        what = words.counted(len(group), f"proposed {kind}" if first.origin == "proposed" else kind)
        sizes = (short_section(member, Units(run.results.units)) for member in (joint.supported, joint.host))
        members = words.pair(first) if len(group) == 1 else " → ".join(sizes)
        yield Topic(
            likeness,
            first.status == "fail",
            ", ".join(filter(None, (f"{words.STATUS_WORDS[first.status]}: {what}", members, first.storey))),
            sorted({kind, *(mark for result, _ in group for mark in words.marks(result))}),
            _description([result for result, _ in group], run.results.rules),
            [guid for result, _ in group for guid in (result.supported, result.host)],
            _camera(joint.supported, joint.end == "end", joint.point_mm, joint.host.depth_mm),
        )


def _support_topics(run: Run) -> Iterator[Topic]:
    """Of those that fail, and of the model's own that carry a main load and have no verdict."""
    members = {member.key: member for member in run.building.members}
    groups: dict[str, list[SupportResult]] = defaultdict(list)
    for one in sorted(run.results.supports, key=severity):
        if one.status == "fail" or (one.status == "not_checked" and one.origin == "modelled" and not one.minor):
            member = members[one.member_key]
            groups[f"{one.status}|support|{member.storey}|{short_section(member)}"].append(one)
    for likeness, group in groups.items():
        first, member = group[0], members[group[0].member_key]
        what = f"{words.STATUS_WORDS[first.status]}: {words.counted(len(group), 'support')}"
        lines = [f"Rules: {run.results.rules}. The camera is on the first support."]
        for one in group[:JOINTS_DESCRIBED]:
            lines += ["", f"{one.id}: {words.support_pair(one)}", *_findings(one)]
            lines += [f"Remedy: {one.remedy}"] if one.remedy else []
        if others := group[JOINTS_DESCRIBED:]:
            lines += ["", "Also: " + ", ".join(one.id for one in others)]
        point = np.array(first.point_mm)
        yield Topic(
            likeness,
            first.status == "fail",
            ", ".join(filter(None, (what, short_section(member, Units(run.results.units)), member.storey))),
            ["support"],
            "\n".join(map(one_line, lines)),
            [guid for one in group for guid in (one.member, one.on) if guid],
            _camera(member, member.frame.to_local(point)[0] > member.length_mm / 2, point, 0.0),
        )


def _member_topics(run: Run) -> Iterator[Topic]:
    """Of those that fail."""
    members = {member.key: member for member in run.building.members}
    for group in failing_members(run.results):
        first, member = group[0], members[group[0].member.key]
        lines = [f"Rules: {run.results.rules}. The camera is on the first member."]
        for one in group[:JOINTS_DESCRIBED]:
            lines += ["", f"{one.member.guid}: {one.label}", *_findings(one.span), f"Remedy: {one.span.remedy}"]
        if others := group[JOINTS_DESCRIBED:]:
            lines += ["", "Also: " + ", ".join(one.member.guid for one in others)]
        yield Topic(
            f"fail|member|{member.storey}|{short_section(first.member)}|{member.grade}",
            True,
            ", ".join(filter(None, (f"Fail: {words.counted(len(group), 'member')}", first.section, member.storey))),
            ["member"],
            "\n".join(map(one_line, lines)),
            [one.member.guid for one in group],
            _camera(member, False, (member.end_point("start") + member.end_point("end")) / 2, member.length_mm / 4),
        )


def _likeness(result: JointResult, joint: Joint) -> str:
    """Leaves out names, forces and cuts, so that a topic outlives the attempts to cure it."""
    sizes = f"{short_section(joint.supported)}|{short_section(joint.host)}"
    return f"{result.status}|{result.kind}|{joint.meeting}|{result.origin}|{result.storey}|{sizes}"


def _xml(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def _topic(topic: Topic, guid: str, index: int, now: str) -> etree._Element:
    return E.Topic(
        E.Title(xml_text(one_line(topic.title))[:200]),
        E.Priority("High" if topic.failing else "Normal"),
        E.Index(str(index)),
        *map(E.Labels, topic.labels),
        E.CreationDate(now),
        E.CreationAuthor("bimjoint"),
        E.ModifiedDate(now),
        E.ModifiedAuthor("bimjoint"),
        E.Description(xml_text(topic.description)),
        Guid=guid,
        TopicType="Error" if topic.failing else "Warning",
        TopicStatus="Open",
    )


def _findings(result: JointResult | SupportResult | SpanResult) -> Iterator[str]:
    check = words.governing(result)
    if check and check.utilisation is not None:
        yield f"{check.title}: utilisation {words.ratio(check.utilisation)} ({check.source})"
    yield from result.reasons


def _description(results: list[JointResult], rules: str) -> str:
    lines = [f"Rules: {rules}. The camera is on the first joint."]
    described: list[JointResult] = []
    others: list[JointResult] = []
    seen = set()
    for result in results:
        cause = words.causes(result) or result.governing_check
        (described if len(described) < JOINTS_DESCRIBED or cause not in seen else others).append(result)
        seen.add(cause)
    for result in described:
        marks = "".join(f" [{mark}]" for mark in words.marks(result))
        lines += ["", f"{result.id}{marks}: {words.pair(result)}"]
        lines += _findings(result)
        if result.remedy:
            lines.append(f"Remedy: {result.remedy.summary}")
    if others:
        lines += ["", "Also: " + ", ".join(result.id for result in others)]
    return "\n".join(map(one_line, lines))


def _viewpoint(topic: Topic, guid: str) -> etree._Element:
    guids = dict.fromkeys(topic.guids)
    # The schema refuses anything but a well-formed GlobalId in IfcGuid.
    selection = [
        E.Component(IfcGuid=guid) if _GLOBAL_ID.fullmatch(guid) else E.Component(E.AuthoringToolId(xml_text(guid)))
        for guid in guids
    ]
    components = E.Components(E.Selection(*selection), E.Visibility(DefaultVisibility="true"))
    return E.VisualizationInfo(components, topic.camera, Guid=guid)


def _camera(member: Member, at_end: bool, point_mm: Array, other_depth_mm: float) -> etree._Element:
    """From above and beside the supported member, on the side where its span is. BCF is in metres."""
    along = member.frame.axes[2] if member.upright else member.axis * (-1.0 if at_end else 1.0)
    along = unit(along * (1.0, 1.0, 0.0))
    back = unit(along + 0.8 * cross(_UP, along) + 0.7 * _UP)
    distance_mm = max(1200.0, 4 * max(member.depth_mm, other_depth_mm))
    return E.PerspectiveCamera(
        _vector("CameraViewPoint", (point_mm + distance_mm * back) / 1000),
        _vector("CameraDirection", -back),
        _vector("CameraUpVector", unit(_UP - back[2] * back)),
        E.FieldOfView("60"),
    )


def _vector(tag: str, values: Array) -> etree._Element:
    return E(tag, *(E(axis, f"{value:.6f}") for axis, value in zip("XYZ", values.tolist(), strict=True)))
