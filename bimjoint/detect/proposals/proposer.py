"""Which uncut ends get a proposal, and how those at one node make room for each other."""

import math
import re
from collections import Counter, defaultdict
from typing import Literal

import numpy as np

from bimjoint.measure.approach import Approach
from bimjoint.detect.junctions import butts
from bimjoint.detect.proposals.connectors import find_connectors
from bimjoint.detect.proposals.shapes import Site
from bimjoint.measure.stock import is_shaped, stock_at
from bimjoint.detect.recesses import Recess, recess_of, seats_by_host
from bimjoint.detect.seats import MAX_TILT_DEG
from bimjoint.model.building import Element, Member
from bimjoint.model.geometry import cut_size
from bimjoint.model.joint import Joint
from bimjoint.project.joints import ProposalSettings

_WEB_MM = 10.0  # left between cuts from opposite faces


class Proposer:
    def __init__(self, settings: ProposalSettings, hardware: list[Element], clearance_mm: float) -> None:
        self.settings, self.hardware, self.clearance_mm = settings, hardware, clearance_mm
        self.sites: dict[str, Site] = {}
        """By joint id, what each proposal was made from."""
        # A short word must stand alone, or "rima" would be found in "primary".
        words = (
            rf"\b{w}(?:s|er|ar)?\b" if w.isascii() and len(w) < 6 else w
            for w in map(re.escape, settings.excluded_words)
        )
        self._excluded = re.compile("|".join(words) or "$^", re.IGNORECASE)

    def propose(self, joints: list[Joint], ways: dict[str, Approach]) -> list[Joint]:
        """The joints, with each butt in `ways` either replaced by a proposal or told why it has none."""
        by_id = {joint.id: joint for joint in joints}
        connectors = find_connectors(ways, self.hardware, self.clearance_mm)
        taken = {(j.supported.key, j.end) for j in joints if j.kind in ("housing", "tenon", "frame_corner")}
        butted_ends = Counter(key for key, _ in {(way.supported.member.key, way.end) for way in ways.values()})
        proposed = {}
        # An end that meets two members is housed in the one that it faces best.
        for name, way in sorted(ways.items(), key=lambda item: (-round(item[1].cover_y * item[1].cover_z, 2), item[0])):
            end = way.supported.member.key, way.end
            site: Site | str = "this end already has its joint with another member"
            if end not in taken:
                site = self._site(way, connectors.get(name), between_two=butted_ends[end[0]] == 2)
            joint = None if isinstance(site, str) else next(site.joints(), None)
            if isinstance(site, Site) and joint:
                proposed[name], self.sites[name] = joint, site
                taken.add(end)
            else:
                _decline(by_id[name], site if isinstance(site, str) else _no_size(site))
        self._drop_from_trimmed_ends(proposed, by_id)
        for seats in seats_by_host([proposed.get(joint.id, joint) for joint in joints]).values():
            self._make_room(seats, proposed, by_id)
        return [proposed.get(joint.id, joint) for joint in joints]

    def unused_choices(self, members: list[Member]) -> list[str]:
        return [
            f"[[proposals.choose]] number {number} matches no timber member."
            for number, choice in enumerate(self.settings.choose, 1)
            if not any(map(choice.matches, members))
        ]

    def _site(self, way: Approach, connector: Element | None, between_two: bool) -> Site | str:
        """The site of a proposal, or why there is none."""
        settings, member = self.settings, way.supported.member
        chosen = next((choice.joint for choice in reversed(settings.choose) if choice.matches(member)), None)
        if chosen == "none" or (chosen is None and not settings.enabled):
            return "proposals are switched off for this member"
        if way.steep:
            return "the member stands or leans on its host, as a stud or a strut does"
        if chosen is None and (minor := self._minor(way, between_two)):
            return minor
        if connector:
            return f"the model shows a connector here ({connector.name or connector.guid})"
        kind: Literal["housing", "tenon"] = chosen or ("tenon" if way.into_post else "housing")
        rule = settings.tenon if kind == "tenon" else settings.housing
        if not butts(way):
            return "less than half of the end faces this member"
        if way.skew_deg > rule.max_skew_deg + 0.01:
            return f"a skew of {way.skew_deg:.0f}° is beyond the {rule.max_skew_deg:g}° allowed for a {kind}"
        if way.slope_deg > rule.max_slope_deg + 0.01:
            return f"a slope of {way.slope_deg:.0f}° is beyond the {rule.max_slope_deg:g}° allowed for a {kind}"
        if way.tilt_deg > MAX_TILT_DEG:
            return f"a seat in this host would be tilted by {way.tilt_deg:.0f}°"
        stock = stock_at(way.supported, way.end, way.face)
        if stock.fill < 0.95 or is_shaped(way.supported, way.end, stock):
            return "the end is already shaped or is not rectangular, and the host has no cut that fits it"
        if not _host_is_whole(way):
            return "the host is already cut here, or its section is not a solid rectangle"
        return Site(way, stock, rule)

    def _minor(self, way: Approach, between_two: bool) -> str | None:
        settings, member, host = self.settings, way.supported.member, way.host.member
        for one in (member, host):
            if word := self._excluded.search(f"{one.name} {one.type_name}".replace("_", " ")):
                return f"the name of {one.label} marks it as a minor member ({word[0]})"
        if way.width_mm < settings.min_width_mm - 0.5 or way.depth_mm < settings.min_depth_mm - 0.5:
            return "the member has the section of a batten or a board"
        if way.into_post and min(host.width_mm, host.depth_mm) < settings.min_post_mm - 0.5:
            return "the host has the section of a stud"
        if not way.into_post and host.depth_mm < settings.min_depth_mm - 0.5:
            return "the host has the section of a batten or a plate"
        if between_two and member.length_mm <= settings.blocking_max_length_mm:
            return "the member is short enough to be blocking"
        return None

    def _make_room(self, seats: list[Joint], proposed: dict[str, Joint], by_id: dict[str, Joint]) -> None:
        """Shorten the proposals in one host that run into another cut, the smallest first, or else drop them."""
        if not any(joint.id in proposed for joint in seats):
            return
        defaults = {joint.id: recess_of(joint) for joint in seats}
        sizes = {joint.id: round(math.prod(cut_size(joint.geometry)[1:]), -1) for joint in seats}
        cuts, order = dict(defaults), sorted(sizes.keys() & proposed.keys(), key=lambda name: (sizes[name], name))
        for name in order:
            # Equal cuts give way alike, so each makes room for what the other was.
            others = [(defaults if sizes[key] == sizes[name] else cuts)[key] for key in cuts if key != name]
            limits = [_room(cuts[name], other) for other in others if cuts[name].collides(other)]
            if limits and (shorter := next(self.sites[name].joints(min(limits)), None)):
                proposed[name], cuts[name] = shorter, recess_of(shorter)
        for name in order:
            if any(key != name and cuts[name].collides(other) for key, other in cuts.items()):
                del proposed[name], self.sites[name], cuts[name]
                _decline(by_id[name], "its cut would run into that of another member at this node")

    def _drop_from_trimmed_ends(self, proposed: dict[str, Joint], by_id: dict[str, Joint]) -> None:
        """A host that overlaps its own host loses that end, and any pocket in it."""
        ends = defaultdict(list)
        for joint in proposed.values():
            ends[joint.supported.key].append(joint.frame)
        for name, joint in list(proposed.items()):
            recess = recess_of(joint)
            corners = joint.host.frame.to_project(np.array([recess.low, recess.high]))
            if any(face and face.to_local(corners)[:, 0].max() > 1.0 for face in ends[joint.host.key]):
                del proposed[name], self.sites[name]
                _decline(by_id[name], "its cut would lie in the end that the host loses to its own joint")


def _room(recess: Recess, other: Recess) -> float:
    """How deep a cut may go before it meets another."""
    axis = recess.axis
    if other.axis == axis and other.side == recess.side:
        return 0.0
    face = recess.high[axis] if recess.side > 0 else recess.low[axis]
    shares = other.axis == axis and other.joint and other.joint.origin == "proposed"
    if shares and other.depth_mm > abs(face) - _WEB_MM / 2:
        return float(int(abs(face) - _WEB_MM / 2))
    nearest = other.high[axis] if recess.side > 0 else other.low[axis]
    return float(int(abs(face - nearest) + 0.01 - (_WEB_MM if other.axis == axis else 0.0)))


def _host_is_whole(way: Approach) -> bool:
    host = way.host
    if host.plain:
        return True
    along = float(host.member.frame.to_local(way.face.origin)[0])
    section = host.section_at(along)
    full_width = min(abs(size - way.host_width_mm) for size in (section.width, section.height)) < 5
    return section.fill > 0.95 and full_width


def _no_size(site: Site) -> str:
    return (
        f"no {site.kind} within the rule's limits leaves enough wood in both members; "
        "use a hanger, or a deeper or wider host"
    )


def _decline(joint: Joint, why: str) -> None:
    joint.not_checked.append(f"No joint is proposed: {why}.")
