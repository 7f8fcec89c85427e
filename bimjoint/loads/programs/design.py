"""From a file's results to the design forces on joints and members."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from bimjoint.calc.result import Duration
from bimjoint.geometry.space import Array
from bimjoint.loads.design.joint_loads import add_host_forces, add_supported_forces, joint_axes
from bimjoint.loads.given.combining import combined_loads
from bimjoint.loads.given.members import GivenSpan, ProgramForces
from bimjoint.loads.programs.along import at_joint, between, close_enough
from bimjoint.loads.programs.balance import Proof, prove
from bimjoint.loads.programs.causes import IDLE, UNBALANCED, UPWARD
from bimjoint.loads.programs.diagrams import Diagram, TableDiagrams, joint_stations, placed_diagrams
from bimjoint.loads.programs.joints import JointForces, Passed
from bimjoint.loads.programs.matching import BarMatches, joint_of
from bimjoint.loads.programs.results import NOISE, BarResults, sections_of
from bimjoint.loads.programs.sets import Chosen
from bimjoint.loads.structure.layout import Layout, counted, listed
from bimjoint.loads.structure.surroundings import touches_by_key
from bimjoint.model.building import Element
from bimjoint.model.joint import JointLoad
from bimjoint.reasons import Reason

_FACES_UP = 0.1
_NEAR_ITS_JOINT_M = 1.5
_SEVERAL = "The results do not show which way a bar or one of its axes points, and this is one of the ways"


class ProgramLoads:
    def __init__(
        self, results: BarResults, layout: Layout, matches: BarMatches, chosen: Chosen, structure: list[Element]
    ) -> None:
        self._results, self._layout, self._matches, self._chosen = results, layout, matches, chosen
        read = {bar: sections_of(bar, chosen.sets) for bar in results.bars}
        self._flaws = {bar: flaws for bar, (_, flaws) in read.items()}
        sections = {bar: own for bar, (own, _) in read.items()}
        self._proof = prove(results.nodes, sections, chosen.lasting) if results.nodes else None
        if self._proof and matches.shift_m is not None:
            self._diagrams = placed_diagrams(layout, matches, results.nodes, self._proof)
        else:
            self._diagrams = TableDiagrams(layout, matches, sections, chosen.lasting).find()
        for member, doubts in matches.doubts.items():
            self._diagrams.setdefault(member, Diagram([])).doubts += doubts
        for member, bars in matches.bars.items():
            # Forces that are incomplete cannot balance, so that is not said as well.
            flaws = [flaw for bar in bars for flaw in self._flaws[bar]][:1]
            diagram = self._diagrams[member]
            diagram.doubts = [*chosen.doubts, *(flaws or diagram.doubts)]
        self._direct = dict(self._joint_bars(self._proof)) if self._proof and matches.shift_m is not None else {}
        self._joints = JointForces(layout, self._diagrams, self._direct, touches_by_key(layout.members, structure))
        self._stations = joint_stations(layout)

    def _joint_bars(self, proof: Proof) -> Iterator[tuple[int, Passed]]:
        """A bar that is named by a joint's id starts on its host, and has its force."""
        layout, bars = self._layout, defaultdict(list)
        for bar in self._results.bars:
            bars[joint_of(bar)].append(bar)
        for number, joint in enumerate(layout.joints):
            own, wrench = bars.get(joint.id, []), np.zeros((6, len(self._chosen.sets)))
            doubts = [
                *self._chosen.doubts,
                *(flaw for bar in own for flaw in self._flaws[bar]),
                *[UPWARD()] * proof.upward,
            ]
            arms = []
            for bar in own:
                assert bar.axes is not None
                assert bar.ends_m is not None
                force, moment = -bar.axes.T @ proof.sections[bar].forces[0, 1].reshape(2, 3, -1)
                arms.append(bar.ends_m[0] + self._matches.shift_m - layout.points_m[number])
                turning = np.cross(arms[-1][:, None], force, axis=0) * (joint.meeting == "corner")
                wrench += np.vstack([force, moment + turning])
                doubts += [UNBALANCED(f'The forces of the bar "{bar.name}" do not balance.')] * (
                    bar in proof.unbalanced
                )
            # Load may enter a ply at one place and leave it at another, so its bars do not add up.
            if own and joint.meeting != "alongside" and np.linalg.norm(arms, axis=1).min() < _NEAR_ITS_JOINT_M:
                yield number, Passed([wrench], doubts)

    def find(self) -> ProgramForces:
        layout, forces = self._layout, ProgramForces(warnings=[*self._results.warnings, *self._chosen.warnings])
        forces.unstated = self._chosen.unstated
        forces.member_doubts = {layout.members[m].key: own.doubts for m, own in self._diagrams.items() if own.doubts}
        forces.combined = any(job.of_cases for job in self._chosen.jobs)
        found: dict[int, list[Array]] = {}
        for number, joint in enumerate(layout.joints):
            if (passed := self._joints.on_supported(number)) is None:
                continue
            if passed.wrenches:
                found[number] = passed.wrenches
            passed.doubts = passed.doubts or list(self._if_idle(number, passed.wrenches))
            if passed.doubts:
                forces.doubts[joint.id] = list(dict.fromkeys(passed.doubts))
        if found:
            self._add_loads(forces, found)
        forces.along = {layout.members[m].key: self._span(m, own) for m, own in self._diagrams.items() if own.readings}
        forces.notes, warnings = list(self._notes(forces)), self._warnings(forces, found)
        forces.warnings += warnings
        return forces

    def _if_idle(self, number: int, wrenches: list[Array]) -> Iterator[Reason]:
        """A joint with no force, or a seat that is never pressed, suggests a free end beyond it or a wrong sign."""
        joint = self._layout.joints[number]
        seat = joint.meeting in ("seated", "resting") and (joint.frame is None or joint.frame.axes[2, 2] > _FACES_UP)
        if any(abs(wrench[:3]).max() < NOISE / 2 for wrench in wrenches):
            yield IDLE()
        elif seat and number not in self._direct:
            down = joint_axes([joint])[0, 2]
            if any((down @ wrench[:3]).max() < NOISE / 2 for wrench in wrenches):
                yield UPWARD("As they are read, the results never press the member onto this seat.")

    def _add_loads(self, forces: ProgramForces, found: dict[int, list[Array]]) -> None:
        layout, source = self._layout, f"The results in {self._results.source}"
        numbers = [number for number, wrenches in found.items() for _ in wrenches]
        joints = [layout.joints[number] for number in numbers]
        wrenches = np.array([wrench for own in found.values() for wrench in own])
        # The moment of a force that comes in beside the node is no fixity.
        arms = (
            np.array([0.0 if n in self._direct else self._joints.reach_m(n, layout.pairs[n][0]) for n in numbers]) / 2
        )
        beside = [self._beside(found, side) for side in (1, 0)]
        for job in self._chosen.jobs:
            loads: dict[int, dict[tuple, JointLoad]] = defaultdict(dict)
            for number, own in zip(numbers, combined_loads(forces, joints, wrenches, job, source, arms), strict=True):
                for load in own:
                    sizes = (load.shear_kN, load.axial_kN, load.side_kN or 0.0, load.moment_kNm)
                    loads[number].setdefault(tuple(round(size, 3) for size in sizes), load)
            rows = {number: list(own.values()) for number, own in loads.items()}
            for side, groups in zip((1, 0), beside, strict=True):
                for group, sections in groups:
                    there = [layout.joints[number] for number in group], [rows[number] for number in group]
                    if side:
                        every = np.concatenate(sections.swapaxes(0, 1), axis=1) @ job.mix
                        add_host_forces(*there, [every], job.envelope, job.combination)
                    else:
                        upright_plane = list(sections.swapaxes(0, 1)[:, :, :, 0:5:2] @ job.mix)
                        add_supported_forces(*there, upright_plane, job.envelope, job.combination)
            for number, own in rows.items():
                for load in own if self._is_open(number) and len(found[number]) > 1 else ():
                    load.reading = _SEVERAL
                forces.loads.setdefault(layout.joints[number].id, []).extend(own)

    def _is_open(self, number: int) -> bool:
        return any(len(self._diagrams[m].readings) > 1 for m in self._layout.pairs[number] if m in self._diagrams)

    def _beside(self, found: dict[int, list[Array]], side: int) -> list[tuple[list[int], Array]]:
        """The section forces of the joints' hosts (1), or of the members that lie on them (0), by how many readings."""
        layout, groups = self._layout, defaultdict(list)
        for number in found:
            member, joint = layout.pairs[number][side], layout.joints[number]
            diagram, lies = self._diagrams.get(member), joint.meeting == "resting" and not joint.supported.upright
            if diagram and diagram.readings and not diagram.doubts and (side or lies):
                nodes = [self._joints.nodes(member, reading)[number] for reading in diagram.readings]
                if not side and None in nodes:
                    continue  # its shear and its moment peak between the sections
                own = [
                    at_joint(r, self._stations[member][number], n) for r, n in zip(diagram.readings, nodes, strict=True)
                ]
                if all(one is not None for one in own):
                    groups[len(own)].append((number, own))
        return [([number for number, _ in group], np.array([own for _, own in group])) for group in groups.values()]

    def _span(self, member: int, diagram: Diagram) -> GivenSpan:
        def extremes(x: Array) -> Iterator[tuple[Duration, Array, Array]]:
            forces = np.concatenate([between(reading, x) for reading in diagram.readings], axis=1)
            for job in self._chosen.jobs:
                low, high = job.envelope.extremes(forces @ job.mix, job.combination)
                yield job.combination.duration, low.min(axis=1), high.max(axis=1)

        def reactions(first: float, last: float) -> Iterator[tuple[Duration, Array, Array]]:
            for reading in diagram.readings:
                nodes = reading.known & (reading.at >= first) & (reading.at <= last)
                there = self._layout.axes[member].T @ reading.applied[nodes, :3]
                for job in self._chosen.jobs if len(there) else ():
                    low, high = job.envelope.extremes(there @ job.mix, job.combination)
                    yield job.combination.duration, low.min(axis=0), high.max(axis=0)

        whole = not diagram.doubts and all(close_enough(reading).all() for reading in diagram.readings)
        stations = np.unique(np.concatenate([reading.at for reading in diagram.readings]))
        return GivenSpan(
            self._results.source, stations, list(self._stations[member].values()), extremes, reactions, whole
        )

    def _notes(self, forces: ProgramForces) -> Iterator[str]:
        source, proof = self._results.source, self._proof
        yield f"{counted(len(forces.loads), 'joint')} take their forces from {source}: {self._chosen.words}."
        if proof:
            how = f", once {' and '.join(proof.corrections)}" if proof.corrections else ""
            yield f"They balance at {proof.nodes_balanced} of the {proof.nodes_tested} nodes that can be tested{how}."
        if self._matches.moved:
            yield "Its origin or its north is not the model's, and its bars are moved onto the timber."

    def _warnings(self, forces: ProgramForces, found: dict[int, list[Array]]) -> Iterator[str]:
        layout, source = self._layout, self._results.source
        used = {bar for bars in self._matches.bars.values() for bar in bars}
        ids = {joint.id for joint in layout.joints}
        if strays := [bar.name for bar in self._results.bars if bar not in used and joint_of(bar) not in ids]:
            yield f"{source}: no timber member matches {counted(len(strays), 'bar')} ({listed(strays)})."
        if left := [m for m, neighbours in enumerate(layout.neighbours) if neighbours and m not in self._matches.bars]:
            yield (
                f"{source} has no forces for {counted(len(left), 'timber member')} ({layout.named(left)}). The joints "
                "that carry them have computed forces, or none."
            )
        uneven = [
            layout.pairs[n][0] for n, own in found.items() if np.ptp(np.array(own)[:, 2], axis=0).max() > 5 * NOISE
        ]
        if open_ := [member for member in uneven if member in self._diagrams and self._diagrams[member].either_way]:
            yield (
                f"{source} does not show at which end {layout.named(open_)} start, so each joint takes the worse end. "
                "Export node numbers, or give starts_on in [[loads.bars]]."
            )
