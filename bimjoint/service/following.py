"""Carrying a project file over to a revised model in which the exporter has changed the GlobalIds."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from bimjoint.diff.alignment import aligned
from bimjoint.diff.matching import match
from bimjoint.model.results import Results
from bimjoint.project.settings import Project

if TYPE_CHECKING:
    from bimjoint.pipeline import OpenModel

_QUOTED_ID = re.compile(r"""(?<=["'])(?:[\w$]{22}|J-\w{10}(?:-\d+)?)(?=["'])""")


def followed(text: str, project: Project, earlier: Results, model: "OpenModel") -> str:
    """An id that has no sure match stays, and the run then says that it selects nothing."""
    guids = {member.guid for member in earlier.members} | {one.on for one in earlier.supports if one.on}
    named = set(_QUOTED_ID.findall(text))
    of_joints = [joint for joint in earlier.joints if joint.id in named]
    needed = (named & guids) | {guid for joint in of_joints for guid in (joint.host, joint.supported)}
    if all(guid.encode() in model.model.text for guid in needed):
        return text
    # Self-weight is enough to find the supports.
    plain = {name: getattr(project, name) for name in ("rules", "materials", "detection")}
    probe = Project.model_validate(plain | {"loads": {"dead_kPa": 0}, "members": {"check": False}})
    renamed = {was: now for was, now in _new_ids(earlier, model.evaluate(probe).results).items() if was in named}
    if not renamed:
        return text
    remark = f"# {len(renamed)} of the ids below were matched by place to those of the revised model.\n"
    return remark + _QUOTED_ID.sub(lambda found: renamed.get(found[0], found[0]), text)


def _new_ids(old: Results, new: Results) -> dict[str, str]:
    old, _, turned_deg = aligned(old, new)
    if abs(turned_deg) > 0.1:  # the file's directions, and its members' starts, would be other ones
        return {}
    matches = match(old, new)
    sure = {was: now for was, now in matches.members.items() if was not in matches.guessed}
    guids = {member.key: member.guid for member in (*old.members, *new.members)}
    held = {one.id: one.on for one in new.supports}
    pairs = [(guids[was], guids[now]) for was, now in sure.items()]
    pairs += [
        (one.on, on)
        for one in old.supports
        if one.on and one.member_key in sure and (on := held.get(matches.supports.get(one.id, "")))
    ]
    pairs += [
        (joint.id, matches.joints[joint.id])
        for joint in old.joints
        if joint.id in matches.joints and {joint.host_key, joint.supported_key} <= sure.keys()
    ]
    return _one_to_one(pairs)


def _one_to_one(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """An element that was split, or merged with another, is not the same one."""
    distinct = set(pairs)
    olds, news = Counter(was for was, _ in distinct), Counter(now for _, now in distinct)
    return {was: now for was, now in distinct if was != now and olds[was] == news[now] == 1}
