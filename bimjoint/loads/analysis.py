"""The analysis of a whole building: its structure, its loads, their path, and the design forces on its joints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.kinds import restraint
from bimjoint.loads.design.combinations import CombinationRules
from bimjoint.loads.design.doubts import SIDEWAYS, UNREAD, Doubts
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import (
    add_host_forces,
    add_supported_forces,
    corner_loads,
    side_forces,
)
from bimjoint.loads.design.readings import Readings
from bimjoint.loads.design.spans import SpanLoads
from bimjoint.loads.design.spatial_loads import pinned_loads
from bimjoint.loads.design.support_loads import SupportLoads
from bimjoint.loads.design.tracing import Tracing
from bimjoint.loads.export.solved import SolvedFrame
from bimjoint.loads.export.workbook import write_saf
from bimjoint.loads.loading.gathering import find_actions, own_weights
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.loads.structure.assumed import assume_supports
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import Layout, counted
from bimjoint.loads.structure.model import build_structure
from bimjoint.loads.structure.roles import find_roles
from bimjoint.loads.structure.supports import find_supports
from bimjoint.loads.structure.surroundings import Environs
from bimjoint.measure.order import in_fixed_order
from bimjoint.model.analysis import AnalysisSummary
from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.model.question import Question
from bimjoint.model.span import Spans
from bimjoint.project.loads import LoadSettings

SOURCE = "Frame analysis of the model"


class Analysis:
    def __init__(
        self,
        building: Building,
        joints: list[Joint],
        pack: RulePack,
        settings: LoadSettings,
        rules: CombinationRules,
        corner_springs: dict[str, float],
    ) -> None:
        self._rules, self._springs, self._settings = rules, corner_springs, settings
        self._pack = pack
        self._layout = layout = Layout(in_fixed_order(building.members), joints)
        self._unread = [joint for joint in joints if not {joint.host.key, joint.supported.key} <= layout.index.keys()]
        environs = Environs(layout, building.structure)
        roles = find_roles(layout, environs.touches)
        deckless = {
            i for area in settings.area if area.surface == "none" for i in layout.select(area, "[[loads.area]]")
        }
        descent = Descent(layout, environs, roles.minor, deckless)
        supports = find_supports(layout, joints, environs, descent, roles.minor, settings)
        assume_supports(supports, layout, descent, roles.minor, settings.assume_supports)
        self._actions = actions = find_actions(layout, roles, environs, descent, settings, rules.outweighs_live)
        self._structure = structure = build_structure(
            layout, roles, supports, descent, pack, corner_springs, actions.decked
        )
        loads = [*own_weights(structure), *actions.loads]
        self._path = path = LoadPath(structure, loads, structure.beneath(actions.decked | actions.walled))
        self._envelope = Envelope(path.columns)
        self._combinations = rules.combine(set(self._envelope.cases))
        self._readings = Readings(structure, path, self._envelope, self._combinations)
        self._tracing = Tracing(structure, actions, path, self._readings)
        self._support_loads = SupportLoads(structure, path, self._readings, self._envelope, self._combinations)
        self._limits = pack.limits

    def results(self, lasting: Sequence[float] | None = None) -> tuple[Forces, AnalysisSummary]:
        """With `lasting`, the keys of `LoadedSpan.sags`, the forces along the members are found too."""
        joints = self._layout.joints
        doubts = Doubts(self._structure, self._actions, self._path, self._readings, self._unread)
        side = side_forces(self._readings.of_joints[0].forces, self._envelope, self._combinations)
        for number in set(np.flatnonzero(side).tolist()) - doubts.without_forces:
            if joints[number].meeting in ("seated", "corner") and not restraint(joints[number]).holds_side:
                doubts.of_joint[number].append(
                    SIDEWAYS(f"It must pass {side[number]:.1f} kN sideways, which is not checked.")
                )
        loads = self._joint_loads() if joints else []
        members, traces = self._tracing.members_and_traces()
        forces = Forces(
            {joints[number].id: rows for number, rows in enumerate(loads) if number not in doubts.without_forces},
            {joints[number].id: list(dict.fromkeys(reasons)) for number, reasons in doubts.of_joint.items()},
            [*self._actions.warnings, *self._structure.supports.warnings, *self._warnings()],
            list(self._questions()),
            minor={joints[number].id for number in self._minor_joints()},
            supports=self._tracing.supports(),
        )
        loaded = self._support_loads.find(doubts, self._limits, SOURCE)
        forces.on_supports = {self._tracing.id_of(owner): support for owner, support in loaded.items()}
        forces.traces = {name: trace for name, trace in traces.items() if name in forces.loads}
        for joint in self._unread:
            unread = [member.key for member in (joint.host, joint.supported) if member.key not in self._layout.index]
            forces.doubts[joint.id] = [
                UNREAD("One of its members could not be read, so it is not in the analysis.", subjects=unread)
            ]
        ids = [self._tracing.id_of(owner) for owner in range(self._structure.owner_count)]
        forces.write_saf = partial(write_saf, SolvedFrame.of(self._structure, self._path, self._pack, self._rules), ids)
        if lasting is not None:
            forces.spans = self._spans(doubts, lasting)
        summary = AnalysisSummary(
            balance=list(self._tracing.balance()),
            combinations=[f"{combination.name} ({combination.duration})" for combination in self._combinations],
            assumptions=list(self._assumptions()),
            not_applied=list(self._not_applied()),
            decks=list(self._tracing.decks()),
            members=members,
        )
        return forces, summary

    def _spans(self, doubts: Doubts, lasting: Sequence[float]) -> Spans:
        keys, (reasons, without) = [member.key for member in self._layout.members], doubts.of_members()
        along = SpanLoads(self._structure, self._path, self._readings, self._actions, self._pack)
        found = along.find(self._envelope, self._combinations, self._rules, lasting)
        return Spans(
            {keys[member]: span for member, span in found.items() if member not in without},
            {keys[member]: own for member, own in reasons.items()},
            {keys[member] for member in np.flatnonzero(self._structure.roles.minor)},
        )

    def _joint_loads(self) -> list[list[JointLoad]]:
        joints, readings, envelope = self._layout.joints, self._readings, self._envelope
        first = readings.first_link[: len(joints)]
        sections = [response.host_sections[first] for response in readings.responses.values()]
        local = {reading.words: reading.forces for reading in readings.of_joints}
        corners = {
            number: {
                words: np.vstack([local[words][number, [0, 2]], response.moments[first[number]]])
                for words, response in readings.responses.items()
            }
            for number, joint in enumerate(joints)
            if joint.meeting == "corner"
        }
        outside = self._structure.roles.minor.tolist()
        in_frame = [number for number, (_, host) in enumerate(self._layout.pairs) if not outside[host]]
        sections, hosted = [part[in_frame] for part in sections], [joints[number] for number in in_frame]
        # A member that lies along its host has many links, and no one section there.
        links = Counter(link.owner for link in self._structure.links)
        lying = [
            number
            for number, (joint, (member, _)) in enumerate(zip(joints, self._layout.pairs, strict=True))
            if joint.meeting == "resting" and links[number] == 1 and not (joint.supported.upright or outside[member])
        ]
        carried = [response.supported_sections[np.asarray(first)[lying]] for response in readings.responses.values()]
        loads: list[list[JointLoad]] = [[] for _ in joints]
        for combination in self._combinations:
            rows = pinned_loads(joints, readings.of_joints, envelope, combination, SOURCE)
            for number, in_readings in corners.items():
                rows[number] = corner_loads(in_readings, envelope, combination, SOURCE)
            if in_frame:
                add_host_forces(hosted, [rows[number] for number in in_frame], sections, envelope, combination)
            if lying:
                add_supported_forces(
                    [joints[number] for number in lying],
                    [rows[number] for number in lying],
                    carried,
                    envelope,
                    combination,
                )
            for own, more in zip(loads, rows, strict=True):
                own += more
        return loads

    def _minor_joints(self) -> Iterator[int]:
        """Those of minor timber and of unloaded girts and scraps, and second contacts that the frame does not need."""
        structure, path = self._structure, self._path
        layout, roles = self._layout, structure.roles
        blocking = ~layout.upright & ~layout.inclined & np.array([not above for above in layout.carried])
        blocking[list(self._actions.bare)] = False
        blocking &= bool(self._actions.decked)
        slight = roles.minor | ((roles.girts | roles.fittings | blocking | path.adrift) & ~path.fed)
        slight[[i for i in self._actions.decked if layout.members[i].part_of]] = False
        force = np.linalg.norm(self._readings.forces, axis=1) @ path.nominal
        for number, (supported, host) in enumerate(self._layout.pairs):
            link = structure.links[self._readings.first_link[number]]
            second = (
                link.vertical != "firm" and link.horizontal != "firm" and not link.on_brace and force[number] < NOISE_KN
            )
            second &= not structure.binds(link)
            if slight[supported] or slight[host] or (second and self._layout.joints[number].meeting != "seated"):
                yield number

    def _questions(self) -> Iterator[Question]:
        layout, members = self._layout, sorted(self._actions.either_way)
        if members:
            yield Question(
                code="span_direction",
                text=f"The model does not say which way the deck on {layout.named(members)} spans. Each takes the "
                "worse.",
                fix="Model the joists, or give these members a span_deg in [[loads.area]].",
                joints=[
                    joint.id
                    for joint, (upper, _) in zip(layout.joints, layout.pairs, strict=True)
                    if upper in self._actions.either_way
                ],
                subjects=[layout.members[i].key for i in members],
            )

    def _warnings(self) -> Iterator[str]:
        layout, path, supports = self._layout, self._path, self._structure.supports.all
        if members := np.flatnonzero(path.adrift & ~self._structure.roles.minor).tolist():
            yield (
                f"No load path for {counted(len(members), 'member')} ({layout.named(members)}). Their joints, and "
                "those that they should have loaded, cannot pass."
            )
        reactions = self._readings.forces[len(layout.joints) :]
        on = np.array([support.member for support in supports], dtype=np.int64)
        bearing = np.array([support.holds == "bearing" for support in supports], dtype=bool) & ~path.adrift[on]
        extremes = self._envelope.extremes_in(reactions, self._combinations)
        low, high = np.min([e[0] for e in extremes], axis=0), np.max([e[1] for e in extremes], axis=0)
        uplift = -low[:, 2] * self._readings.lifts[len(layout.joints) :]
        thrust = np.hypot(*np.maximum(high, -low)[:, :2].T)
        for force, what in ((uplift, "hold the timber down"), (thrust, "resist a horizontal force")):
            if len(found := np.flatnonzero(bearing & (force > 10 * NOISE_KN))):
                found = found[np.argsort(-force[found])]
                yield (
                    f"{counted(len(found), 'support')} must {what}, with up to {force[found[0]]:.1f} kN factored "
                    f"({layout.named(on[found].tolist())}). That is assumed, and what they stand on is not checked."
                )

    def _assumptions(self) -> Iterator[str]:
        layout, path = self._layout, self._path
        yield from self._actions.assumptions
        yield from self._structure.supports.assumptions
        if minor := np.flatnonzero(self._structure.roles.minor).tolist():
            yield (
                f"{counted(len(minor), 'piece')} of minor timber ({layout.named(minor)}) pass on their own loads with "
                "simple spans, and hold no part of the frame."
            )
        yield f"Combinations: {self._rules.source}. Live load is placed span by span wherever it is unfavourable."
        yield (
            "Joints are pins, and frame corners are rotational springs. Contacts push and do not pull. The analysis "
            "is first-order."
        )
        left = path.stabilised_kN.sum(axis=1)[~path.adrift].max(initial=0.0)
        yield (
            f"Parts that can spin or sway are stabilised. That carries at most {left:.3f} kN of any member that has a "
            "load path."
        )
        if unknown := sum(j.meeting == "corner" and j.id not in self._springs for j in layout.joints):
            yield (
                f"The stiffness of {counted(unknown, 'frame corner')} is not known. Joints take the worse of rigid and "
                "nominally pinned corners."
            )

    def _not_applied(self) -> Iterator[str]:
        cases = self._envelope.cases
        yield from [] if "wind" in cases else ["Wind"]
        yield "Seismic actions"
        yield "Snow that drifts into valleys or against walls"
        yield from [] if "roof_live" in cases else ["Live load on roofs"]
        yield "Concentrated live loads, unless given as point loads"
        yield "Sway imperfections, second-order effects and the building's overall stability"
