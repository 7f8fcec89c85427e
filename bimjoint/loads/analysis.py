"""The frame analysis of a whole building, from its loads to the design forces on its joints."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import CombinationRules
from bimjoint.loads.design.envelope import Envelope, add_host_forces, corner_loads, joint_axes, seat_loads, side_forces
from bimjoint.loads.design.paths import LoadPaths, Shortfall
from bimjoint.loads.loading.actions import Load, find_actions, in_columns
from bimjoint.loads.loading.burdens import find_burdens
from bimjoint.loads.loading.patterns import Patterns
from bimjoint.loads.solving.frame import BarLoads, Bars
from bimjoint.loads.solving.response import NOISE_KN, respond
from bimjoint.loads.structure.layout import Layout, counted
from bimjoint.loads.structure.links import link_up
from bimjoint.loads.structure.supports import find_supports
from bimjoint.loads.structure.surroundings import Surroundings
from bimjoint.model.analysis import AnalysisSummary, LoadBalance
from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.project.loads import LoadSettings

SOURCE = "Frame analysis of the model"
_GRAVITY = 9.81
_TAPERED = 0.85
"""A body that fills less of its blank than this is tapered or shaped, not just cut at its joints."""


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
        self._joints, self._rules, self._springs = joints, rules, corner_springs
        self._layout = layout = Layout(building.members, joints)
        bars, self_weight = _bars(layout, pack)
        surroundings = Surroundings(layout, building.structure)
        self._supports = find_supports(layout, joints, surroundings, settings)
        self._burdens = find_burdens(layout, surroundings, settings.light_wall_kPa)
        self._actions = find_actions(layout, settings, self_weight)
        bending = bars.rigidity[:, 2:].max(axis=1)
        self._links = link_up(layout, self._supports.all, corner_springs, bending, self._actions.decked)
        walls = [Load("dead", member, at, at, kN, kN) for member, at, kN in self._burdens.weights]
        loads, self._cases = in_columns(self._actions.loads + walls, Patterns(layout, self._links.links))
        self._applied = _resultants(loads, len(layout.members))
        self._envelope = Envelope(self._cases)
        self._combinations = rules.combine(set(self._cases))

        two_models = self._links.may_differ or loads.direction[:, :2].any()
        gravity = (np.array(self._cases) != "wind").astype(float)
        self._responses = respond(bars, self._links, loads, gravity, bool(two_models))
        sizes = np.linalg.norm(self._applied, axis=1)
        idle = {link.owner for link in self._links.links if link.grip == "bedded"}
        self._paths = LoadPaths(layout, self._supports.all, self._responses.sliding, sizes, self._cases, idle)

    def forces(self) -> Forces:
        joints = self._layout.joints
        doubts: dict[int, list[str]] = defaultdict(list, self._paths.doubts(list(self._shortfalls())))
        loads = self._joint_loads(doubts) if joints else []
        for number, sentence in self._other_doubts():
            doubts[number].append(sentence)
        loose = self._paths.loose
        forces = Forces(
            {j.id: rows for j, rows, pair in zip(joints, loads, self._layout.pairs, strict=True) if not loose[pair[0]]},
            {joints[number].id: list(dict.fromkeys(sentences)) for number, sentences in doubts.items()},
            [*self._actions.warnings, *self._supports.warnings, *self._burdens.warnings, *self._warnings()],
        )
        analysed = {joint.id for joint in joints}
        for joint in (joint for joint in self._joints if joint.id not in analysed):
            forces.doubts[joint.id] = ["One of its members could not be read, so it is not in the analysis."]
        return forces

    def _joint_loads(self, doubts: dict[int, list[str]]) -> list[list[JointLoad]]:
        joints, responses, envelope = self._layout.joints, self._responses, self._envelope
        count, axes = len(joints), joint_axes(joints)
        models = [responses.sliding, *([responses.held] if responses.held else [])]
        forces = [axes @ model.forces[:count] for model in models]
        # A bearing that lifts off reports what holding it down would take.
        lifted = responses.lifted[:count]
        forces[0][lifted] = axes[lifted] @ responses.bonded.forces[:count][lifted]
        # Of two seats under one end, either may get the whole load.
        second, first = list(self._links.shared), list(self._links.shared.values())
        forces[0][second] += axes[second] @ responses.sliding.forces[first]
        braced = sorted(self._links.braced)
        forces[0][braced, 0] = forces[-1][braced, 0]
        sections = [model.host_sections[:count] for model in models]
        corners = {
            number: [np.vstack([f[number, [0, 2]], m.moments[number]]) for f, m in zip(forces, models, strict=True)]
            for number, joint in enumerate(joints)
            if joint.meeting == "corner"
        }
        loads: list[list[JointLoad]] = [[] for _ in joints]
        for combination in self._combinations:
            rows = list(seat_loads(joints, forces, envelope, combination, SOURCE))
            for number, in_models in corners.items():
                rows[number] = corner_loads(in_models, envelope, combination, SOURCE)
            add_host_forces(joints, rows, sections, envelope, combination)
            for own, more in zip(loads, rows, strict=True):
                own += more
        side = side_forces(forces[0], envelope, self._combinations)
        for number in np.flatnonzero(side).tolist():
            if joints[number].meeting in ("seated", "corner") and not self._paths.loose[self._layout.pairs[number][0]]:
                doubts[number].append(f"It must pass {side[number]:.1f} kN sideways, which is not checked.")
        return loads

    def _shortfalls(self) -> Iterator[Shortfall]:
        layout = self._layout
        yield from self._paths.shortfalls()
        for member, what in self._burdens.unknown.items():
            yield Shortfall(member, np.inf, f'the {what}, which bears on "{layout.members[member].label}"')
        for joint in self._joints:
            if joint.host.key in layout.index and joint.supported.key not in layout.index:
                cause = f'"{joint.supported.label}", which could not be read'
                yield Shortfall(layout.index[joint.host.key], np.inf, cause)
        reactions = self._responses.sliding.forces[len(layout.joints) :, 2].sum(axis=1)
        for support, kN in zip(self._supports.all, reactions.tolist(), strict=True):
            if support.solid in self._burdens.carriers and kN > NOISE_KN:
                cause = f'what "{layout.members[support.member].label}" puts on the {support.solid.label}'
                under = layout.nearest(self._burdens.carriers[support.solid] - {support.member}, support.member)
                yield from (Shortfall(member, kN, cause) for member in under)
        for member in self._bare_beams():
            cause = (
                f'any floor or roof on "{layout.members[member].label}", which no area load reaches '
                '(in [[loads.area]], give it a width_mm or surface = "none")'
            )
            yield Shortfall(member, np.inf, cause, down_posts=False)

    @cached_property
    def _fed(self) -> set[int]:
        """Members that some load other than self-weight reaches."""
        layout = self._layout
        fed = self._actions.decked | {member for member, _, _ in self._burdens.weights}
        waiting = list(fed)
        while waiting:
            beneath = layout.carriers[waiting.pop()] - fed
            fed |= beneath
            waiting += beneath
        return fed

    def _bare_beams(self) -> list[int]:
        """Beams in seats or frames that would be checked for little more than their own weight."""
        layout, fed = self._layout, self._fed
        joints = zip(layout.joints, layout.pairs, strict=True)
        checked = {supported for joint, (supported, _) in joints if joint.meeting in ("seated", "corner")}
        return sorted(i for i in (self._actions.bare & checked) - fed - self._links.braces if not self._paths.loose[i])

    def _other_doubts(self) -> Iterator[tuple[int, str]]:
        """On the joints that hold a member whose other supports are not what the analysis took them for."""
        layout, reasons = self._layout, {}
        gravity = self._responses.sliding.forces[len(layout.joints) :, 2] @ (np.array(self._cases) != "wind")
        for support, kN in zip(self._supports.all, gravity.tolist(), strict=True):
            if support.origin == "unread":
                reasons[support.member] = "is taken to rest on a member that could not be read, and may not"
            elif support.holds == "bearing" and kN < -2 * NOISE_KN and not self._paths.loose[support.member]:
                reasons[support.member] = "stands only if a support holds it down, which is not checked"
        for number, (supported, _) in enumerate(layout.pairs):
            if supported in reasons:
                yield number, f'"{layout.members[supported].label}" {reasons[supported]}.'
        # A stud wall under a floor that is not modelled would otherwise pass on its own weight.
        unfed = self._actions.expecting - self._fed
        for number, (joint, (supported, _)) in enumerate(zip(layout.joints, layout.pairs, strict=True)):
            if joint.meeting == "resting" and supported in unfed:
                yield (
                    number,
                    (
                        f'No floor or roof load reaches "{joint.supported.label}", so this is its own weight alone. '
                        'Give it a load, or surface = "none" in [[loads.area]].'
                    ),
                )

    def _warnings(self) -> Iterator[str]:
        layout, loose = self._layout, self._paths.loose
        if loose.any():
            members = np.flatnonzero(loose).tolist()
            yield (
                f"No load path for {counted(len(members), 'member')} ({layout.named(members)}). Their joints, and "
                "those that they should have loaded, cannot pass."
            )
        reactions = self._responses.sliding.forces[len(layout.joints) :]
        on = np.array([support.member for support in self._supports.all], dtype=np.int64)
        bearing = np.array([support.holds == "bearing" for support in self._supports.all], dtype=bool) & ~loose[on]
        extremes = [self._envelope.extremes(reactions, combination) for combination in self._combinations]
        low, high = np.min([e[0] for e in extremes], axis=0), np.max([e[1] for e in extremes], axis=0)
        thrust = np.hypot(*np.maximum(high, -low)[:, :2].T)
        for force, what in ((-low[:, 2], "hold the timber down"), (thrust, "resist a horizontal force")):
            if len(found := np.flatnonzero(bearing & (force > 10 * NOISE_KN))):
                found = found[np.argsort(-force[found])]
                yield (
                    f"{counted(len(found), 'support')} must {what}, with up to {force[found[0]]:.1f} kN factored "
                    f"({layout.named(on[found].tolist())}). That is assumed, and not checked."
                )

    def summary(self) -> AnalysisSummary:
        left = self._paths.stabilised.sum(axis=1)[~self._paths.loose].max(initial=0.0)
        assumptions = [
            *self._actions.assumptions,
            *self._burdens.assumptions,
            *self._supports.assumptions,
            f"Combinations: {self._rules.source}. Live load is placed span by span wherever it is unfavourable.",
            "Joints are pins, and frame corners are rotational springs; the analysis is linear and first-order.",
            f"Parts that can spin or sway are stabilised. That carries at most {left:.3f} kN of any member that has a "
            "load path.",
        ]
        if unknown := sum(j.meeting == "corner" and j.id not in self._springs for j in self._layout.joints):
            assumptions.append(
                f"The stiffness of {counted(unknown, 'frame corner')} is not known. Joints take the worse of rigid and "
                "nominally pinned corners."
            )
        not_applied = [
            *([] if "wind" in self._cases else ["Wind"]),
            "Seismic actions",
            "Drifted and unbalanced snow",
            "Concentrated live loads, unless given as point loads",
            "Sway imperfections, second-order effects and the building's overall stability",
        ]
        return AnalysisSummary(
            balance=list(self._balance()),
            combinations=[f"{combination.name} ({combination.duration})" for combination in self._combinations],
            assumptions=assumptions,
            not_applied=not_applied,
        )

    def _balance(self) -> Iterator[LoadBalance]:
        """The loads, the supports' forces, and the loads on members with no load path, which count as unsupported."""
        sliding, loose = self._responses.sliding, self._paths.loose
        applied = self._applied.sum(axis=0)
        unsupported = self._applied[loose].sum(axis=0)
        passed_on = unsupported - sliding.unbalanced[loose, :3].sum(axis=0)
        reactions = -sliding.forces[len(self._layout.joints) :].sum(axis=0) - passed_on
        for case in dict.fromkeys(self._cases):
            for axis, sense, name in (
                (2, -1, ""),
                (2, 1, "up"),
                (0, 1, "+x"),
                (0, -1, "-x"),
                (1, 1, "+y"),
                (1, -1, "-y"),
            ):
                columns = (np.array(self._cases) == case) & (sense * applied[axis] > 1e-9)
                if columns.any():
                    a, r, u = (
                        round(sense * total[axis, columns].sum(), 3) + 0.0
                        for total in (applied, reactions, unsupported)
                    )
                    yield LoadBalance(case=f"{case} {name}".strip(), applied_kN=a, reactions_kN=r, unsupported_kN=u)


def _bars(layout: Layout, pack: RulePack) -> tuple[Bars, Array]:
    """The members for the solver, and their weight in kN/m."""
    grades = [pack.grade(member.grade, member.width_mm, member.depth_mm) for member in layout.members]
    e, g, density = np.array([(1e3 * x.E_0_mean_MPa, 1e3 * x.G_mean_MPa, x.rho_mean_kg_m3) for x in grades]).T
    b, h = layout.width_m, layout.depth_m
    filled = _volumes_mm3(layout) / 1e9 / (b * h * layout.length_m)
    h = np.where(filled < _TAPERED, h * np.maximum(filled, 0.1), h)
    thin, wide = np.minimum(b, h), np.maximum(b, h)
    torsion = wide * thin**3 * (1 / 3 - 0.21 * thin / wide * (1 - (thin / wide) ** 4 / 12))
    rigidity = np.column_stack([e * b * h, g * torsion, e * b * h**3 / 12, e * h * b**3 / 12])
    return Bars(layout.axes, layout.length_m, rigidity, np.maximum(wide / 5, 0.04)), b * h * density * _GRAVITY / 1000


def _volumes_mm3(layout: Layout) -> Array:
    """`Mesh.volume_mm3` of every member at once, which is several times faster."""
    corners = [member.mesh.vertices[member.mesh.triangles] for member in layout.members]
    a, b, c = np.concatenate(corners).transpose(1, 0, 2)
    member = np.repeat(np.arange(len(corners)), [len(triangles) for triangles in corners])
    return np.bincount(member, (a * np.cross(b, c)).sum(axis=1)) / 6


def _resultants(loads: BarLoads, members: int) -> Array:
    """(members, 3, columns)"""
    length = np.diff(loads.stations, axis=1)[:, 0]
    size = np.where(length > 0, loads.intensities.mean(axis=1) * length, loads.intensities[:, 0])
    total = np.zeros((members, loads.columns, 3))
    np.add.at(total, (loads.bar, loads.column), size[:, None] * loads.direction)
    return total.transpose(0, 2, 1)
