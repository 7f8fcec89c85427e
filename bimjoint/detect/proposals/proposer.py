"""Which uncut ends get a proposal, and how those at one node make room for each other."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import groupby

import numpy as np

from bimjoint.geometry.tolerances import steady
from bimjoint.kinds import VARIETIES, kind_of
from bimjoint.kinds.base import Site
from bimjoint.kinds.connector import carried
from bimjoint.kinds.roof.step import StepJoint
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import CutBox, host_cut, pocket_of, pockets_by_host
from bimjoint.model.building import End, Member
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Fitting, Joint
from bimjoint.project.joints import ProposalSettings
from bimjoint.reasons import Cause, Reason

_CUT_IT = "Cut the joint in the model, or declare its connector in [[connectors]]."
END_TAKEN = Cause(
    "proposal_end_taken",
    "No joint is proposed: this end already has its joint with another member.",
    "If this contact carries load too, check it by other means.",
)
END_BEARS = Cause(
    "proposal_end_bears",
    "No joint is proposed: this end already bears on another member, a wall or steel.",
    "If it is to be housed as well, ask for that in [[proposals.choose]].",
)
SWITCHED_OFF = Cause(
    "proposal_switched_off",
    "No joint is proposed: proposals are switched off for this member.",
    "Switch them on in [proposals] or [[proposals.choose]], or cut the joint in the model.",
)
NO_KIND_SUITS = Cause(
    "proposal_steep",
    "No joint is proposed: the member stands or leans on its host, as a stud or a strut does.",
    _CUT_IT,
)
MINOR_MEMBER = Cause(
    "proposal_minor_member",
    "No joint is proposed: one of the members is a batten, a board, a stud or blocking.",
    "If it is a part of the frame, ask for a joint in [[proposals.choose]].",
)
HAS_CONNECTOR = Cause(
    "proposal_connector",
    "No joint is proposed: the model shows a wooden fastener here.",
    "Cut the joint in the model, or declare the fastener's resistances in [[connectors]].",
)
NO_SIZE = Cause(
    "proposal_no_size",
    "No joint is proposed: none within the rule's limits leaves enough wood in both members.",
    "Use a hanger, or a deeper or wider host.",
)
CROWDED = Cause(
    "proposal_crowded",
    "No joint is proposed: its cut would run into that of another member at this node.",
    "Move the members apart, or use a hanger.",
)
HOST_END_LOST = Cause(
    "proposal_host_end_lost",
    "No joint is proposed: its cut would lie in the end that the host loses to its own joint.",
    "Move the member away from the host's end, or use a hanger.",
)

_WEB_MM = 10.0  # left between cuts from opposite faces

BorneEnds = Callable[[list[Member]], set[tuple[str, End]]]
"""Finds the ends of these members, by key, that bear on something other than a timber member."""


class Proposer:
    def __init__(self, settings: ProposalSettings, borne: BorneEnds | None = None) -> None:
        self.settings, self._borne = settings, borne
        self.sites: dict[str, Site] = {}
        """By joint id, what each proposal was made from."""
        self._bearing: set[tuple[str, End | None]] = set()
        # A short word must stand alone, or "rima" would be found in "primary".
        words = (
            rf"\b{w}(?:s|er|ar)?\b" if w.isascii() and len(w) < 6 else w
            for w in map(re.escape, settings.excluded_words)
        )
        self._excluded = re.compile("|".join(words) or "$^", re.IGNORECASE)

    def propose(self, joints: list[Joint], ways: dict[str, Approach]) -> list[Joint]:
        """The joints, with each butt in `ways` either replaced by a proposal or told why it has none.

        Ties fall by the order of `joints`.
        """
        by_id = {joint.id: joint for joint in joints}
        taken = {(j.supported.key, j.end) for j in joints if kind_of(j).takes_end}
        self._bearing = {(j.supported.key, j.end) for j in joints if self._bears(j)}
        if self._borne:
            self._bearing |= self._borne(list(dict.fromkeys(way.supported.member for way in ways.values())))
        butted_ends = Counter(key for key, _ in {(way.supported.member.key, way.end) for way in ways.values()})
        proposed = {}
        # An end that meets two members is housed in the one that it faces best.
        for name in sorted(filter(ways.__contains__, by_id), key=lambda name: -_cover(ways[name])):
            way = ways[name]
            end = way.supported.member.key, way.end
            found = END_TAKEN() if end in taken else self._proposal(way, by_id[name].fittings, butted_ends[end[0]] == 2)
            if isinstance(found, Reason):
                by_id[name].not_checked.append(found)
            else:
                proposed[name], self.sites[name] = found
                taken.add(end)
        self._drop_from_trimmed_ends(proposed, by_id)
        for seats in pockets_by_host([proposed.get(joint.id, joint) for joint in joints]).values():
            self._make_room(seats, proposed, by_id)
        return [proposed.get(joint.id, joint) for joint in joints]

    def recut(self, joints: list[Joint], bodies: dict[str, Body], clearance_mm: float) -> list[Joint]:
        """The joints, with a birdsmouth or a step in place of each meeting that has no seat and can take one."""
        taken = {(j.supported.key, j.end) for j in joints if kind_of(j).takes_end or self._bears(j)}
        found = []
        for joint in joints:
            pair = joint.host, joint.supported
            uncut = type(joint.geometry) is JunctionGeometry or self._chosen(joint.supported) == StepJoint.name
            proposal = None
            if uncut and joint.origin == "modelled" and not (carried(joint) or any(one.unreadable for one in pair)):
                both = bodies[joint.host.key], bodies[joint.supported.key]
                trials = (kind.recut(joint, *both, self.settings, clearance_mm) for kind in VARIETIES.values())
                proposal = next(filter(None, trials), None)
            if proposal and self._wanted(proposal, taken):
                taken |= {(proposal.supported.key, proposal.end)} if kind_of(proposal).takes_end else set()
                joint = proposal
            found.append(joint)
        return found

    def _wanted(self, proposal: Joint, taken: set[tuple[str, End | None]]) -> bool:
        member, settings = proposal.supported, self.settings
        if (chosen := self._chosen(member)) in ("none", proposal.kind):
            return chosen != "none"
        slight = member.width_mm < settings.min_width_mm - 0.5 or member.depth_mm < settings.min_depth_mm - 0.5
        minor = slight or self._minor_word(member) or self._minor_word(proposal.host)
        return (
            settings.enabled and not minor and not (kind_of(proposal).takes_end and (member.key, proposal.end) in taken)
        )

    def _chosen(self, member: Member) -> str | None:
        return next((choice.joint for choice in reversed(self.settings.choose) if choice.matches(member)), None)

    def unused_choices(self, members: list[Member]) -> list[str]:
        return [
            f"[[proposals.choose]] number {number} matches no timber member."
            for number, choice in enumerate(self.settings.choose, 1)
            if not any(map(choice.matches, members))
        ]

    def _proposal(self, way: Approach, fittings: list[Fitting], between_two: bool) -> tuple[Joint, Site] | Reason:
        """The default joint and its site, or why there is none."""
        settings, member = self.settings, way.supported.member
        chosen = self._chosen(member)
        if chosen == "none" or (chosen is None and not settings.enabled):
            return SWITCHED_OFF()
        kind = next((kind for kind in VARIETIES.values() if kind.suits(way, chosen)), None)
        if kind is None:
            return NO_KIND_SUITS()
        if chosen is None and (member.key, way.end) in self._bearing:
            return END_BEARS()
        if chosen is None and (minor := self._minor(way, between_two)):
            return MINOR_MEMBER(f"No joint is proposed: {minor}.")
        if fittings:
            return HAS_CONNECTOR(f"No joint is proposed: the model shows a fastener here ({fittings[0].name}).")
        site = kind.site(way, settings)
        if isinstance(site, Reason):
            return site
        if joint := next(site.joints(), None):
            return joint, site
        return NO_SIZE(
            f"No joint is proposed: no {kind.title.lower()} within the rule's limits leaves enough wood in both "
            "members; use a hanger, or a deeper or wider host."
        )

    def _bears(self, joint: Joint) -> bool:
        """It lies on at least half of the least seat that would be proposed, and not merely on a batten."""
        settings, host = self.settings, joint.host
        area = kind_of(joint).restraint(joint).seat_area_mm2 if joint.meeting == "resting" else None
        return (
            (area or 0.0) >= settings.housing.min_depth_mm * joint.supported.width_mm / 2
            and host.width_mm * host.depth_mm >= settings.min_width_mm * settings.min_depth_mm
            and not self._minor_word(host)
        )

    def _minor_word(self, member: Member) -> str:
        found = self._excluded.search(f"{member.name} {member.type_name}".replace("_", " "))
        return found[0] if found else ""

    def _minor(self, way: Approach, between_two: bool) -> str | None:
        settings, member, host = self.settings, way.supported.member, way.host.member
        for one in (member, host):
            if word := self._minor_word(one):
                return f"the name of {one.label} marks it as a minor member ({word})"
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
        defaults = {joint.id: host_cut(joint) for joint in seats}
        sizes = {joint.id: steady(math.prod(pocket_of(joint)[1:]), -1) for joint in seats}
        cuts, order = dict(defaults), sorted(filter(proposed.__contains__, sizes), key=sizes.__getitem__)
        for name in order:
            # Equal cuts give way alike, so each makes room for what the other was.
            others = [(defaults if sizes[key] == sizes[name] else cuts)[key] for key in cuts if key != name]
            limits = [_room(cuts[name], other) for other in others if cuts[name].collides(other)]
            if limits and (shorter := next(self.sites[name].joints(min(limits)), None)):
                proposed[name], cuts[name] = shorter, host_cut(shorter)
        for _, equal in groupby(order, sizes.__getitem__):
            crowded = [
                name for name in equal if any(key != name and cuts[name].collides(cut) for key, cut in cuts.items())
            ]
            for name in crowded:
                del proposed[name], self.sites[name], cuts[name]
                by_id[name].not_checked.append(CROWDED())

    def _drop_from_trimmed_ends(self, proposed: dict[str, Joint], by_id: dict[str, Joint]) -> None:
        """A host that overlaps its own host loses that end, and any pocket in it."""
        ends = defaultdict(list)
        for joint in proposed.values():
            ends[joint.supported.key].append(joint.frame)
        for name, joint in list(proposed.items()):
            cut = host_cut(joint)
            corners = joint.host.frame.to_project(np.array([cut.low, cut.high]))
            if any(face and face.to_local(corners)[:, 0].max() > 1.0 for face in ends[joint.host.key]):
                del proposed[name], self.sites[name]
                by_id[name].not_checked.append(HOST_END_LOST())


def _cover(way: Approach) -> float:
    return steady(way.cover_y * way.cover_z, 2)


def _room(cut: CutBox, other: CutBox) -> float:
    """How deep a cut may go before it meets another."""
    axis = cut.axis
    if other.axis == axis and other.side == cut.side:
        return 0.0
    face = cut.high[axis] if cut.side > 0 else cut.low[axis]
    shares = other.axis == axis and other.joint and other.joint.origin == "proposed"
    if shares and other.depth_mm > abs(face) - _WEB_MM / 2:
        return float(int(abs(face) + 0.01 - _WEB_MM / 2))
    nearest = other.high[axis] if cut.side > 0 else other.low[axis]
    return float(int(abs(face - nearest) + 0.01 - (_WEB_MM if other.axis == axis else 0.0)))
