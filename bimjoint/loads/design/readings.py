"""The reasonable readings of a structure, of which each joint takes the worst."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bimjoint.geometry.space import Array
from bimjoint.kinds import restraint
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.design.joint_loads import ReadForces, joint_axes
from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.loads.structure.linking import PLY
from bimjoint.loads.structure.model import Structure
from bimjoint.loads.structure.relief import built_up
from bimjoint.model.span import Help
from bimjoint.parallel import side_by_side

SLIDING = "Seats carry the weight, and fixings act only where the frame needs them"
HELD = "Fixings, braces and optional supports all hold"
CLOSED = "The contact is closed, as it is under part of the load"
TIPPED = "A contact nearby lifts off under part of the load"
SIMPLE = (
    "Every span is simply supported, since the frame analysis gives much less. So are the members above, which then "
    "pass on more than the free body shows"
)
PLIES = ", and the fasteners along a ply share all that passes either way"
_VERTICAL = np.array([[0.0], [0.0], [1.0]])
_FAR_BELOW = 0.6
_AS_LOADED = 0.97
_MOST_ARRANGEMENTS = 8


class Arranged(NamedTuple):
    """The frame under one arrangement of the loads, with the contacts open that it lifts."""

    combination: Combination
    factors: Array
    ties: Array


class Readings:
    def __init__(
        self, structure: Structure, path: LoadPath, envelope: Envelope, combinations: list[Combination]
    ) -> None:
        self._structure, self._path, self._envelope, self._combinations = structure, path, envelope, combinations
        links, joints = structure.links, structure.layout.joints
        owners = np.array([link.owner for link in links], dtype=np.int64)
        self.first_link = np.unique(owners, return_index=True)[1]
        self._gather = sparse.csr_matrix(
            (np.ones(len(links)), (owners, np.arange(len(links)))), (structure.owner_count, len(links))
        )
        self._axes = joint_axes(joints)
        self.link_forces = path.sliding.forces + path.carried.forces
        self.forces = self.by_owner(self.link_forces)
        """(owners, 3, columns): in the sliding reading, in project axes."""
        self.takedown_kN = self.by_owner(path.takedown_kN)
        self.responses = {SLIDING: path.sliding}
        self.arranged: list[Arranged] = []
        self.unexplained = np.zeros(structure.owner_count, dtype=bool)
        """Owners whose force in the held reading is out of proportion."""

        held, slides = path.held()
        holds_down = np.array([restraint(joint).holds_down for joint in joints], dtype=bool)
        fastened = np.array([restraint(joint).fastened for joint in joints], dtype=bool)
        self.support_links = np.flatnonzero(owners >= len(joints))
        self.of_supports = [ReadForces(SLIDING, self.link_forces[self.support_links])]
        """The same readings of the supports' links, in project axes."""
        tipped, harmless = self._tipped()
        self.lifts = ~self._any(harmless)
        """Whether an owner's uplift in the sliding reading is real."""
        count = len(joints)
        self.of_joints = [ReadForces(SLIDING, self._local(self.link_forces), True, self.lifts[:count] | holds_down)]
        if held:
            self.responses[HELD] = held
            pulls = self._any(slides)[:count] | np.isin(np.arange(count), list(structure.pulled_apart))
            # What only may hold, such as a brace's end, acts in this reading alone.
            loose = np.array([link.vertical == "loose" and not link.pushes_only for link in links], dtype=bool)
            drawn = fastened & self._any(loose)[:count]
            # Rafters that each have a seat at the ridge pass weight to each other only if hardware joins them.
            leaning = np.array([link.in_truss for link in links], dtype=bool) & loose
            leaning &= ~np.append(fastened, False)[np.minimum(owners, count)]
            forces = held.forces * np.where(leaning[:, None], [1, 1, 0], 1)[..., None]
            self.of_joints.append(ReadForces(HELD, self._local(forces), pulls | drawn, drawn))
            at = self.support_links
            self.of_supports.append(ReadForces(HELD, held.forces[at], self._any(slides)[owners[at]], False))
            self.unexplained = self._any(path.unexplained(held, True))
        if path.sliding.opened.any():
            frame, everything = path.frame, np.ones(len(path.columns), dtype=bool)
            closed = frame.link_forces(frame.tie_forces(path.closed_stiffness, everything))
            closed = closed * path.sliding.opened[:, None, None]
            self.of_joints.append(ReadForces(CLOSED, self._local(closed), False, holds_down))
            self.of_supports.append(ReadForces(CLOSED, closed[self.support_links], False, False))
        self.of_joints += tipped
        self._add_plies(fastened)
        self._add_takedown()

    def helped(self) -> dict[int, Help]:
        """Fastened plies go by the held reading alone, unless it also takes load off them as a whole."""
        structure, held = self._structure, self.responses.get(HELD)
        if held is None or "fastened plies" not in structure.helped.values():
            return structure.helped if held else {}
        beam = np.append(built_up(structure.links, len(structure.layout.members)), len(structure.layout.members))
        outer = np.array([link.rank != PLY for link in structure.links])
        ends = beam[np.array([link.bars for link in structure.links])[outer]].ravel()
        alone, together = (
            np.bincount(ends, np.repeat(abs(one.forces[outer, 2] @ self._path.full), 2), len(beam))[beam]
            for one in (self._path.sliding, held)
        )
        eased = (together < _AS_LOADED * alone).tolist()
        return {
            member: "neighbours" if how == "fastened plies" and eased[member] else how
            for member, how in structure.helped.items()
        }

    def by_owner(self, of_links: Array) -> Array:
        return (self._gather @ of_links.reshape(len(of_links), np.prod(of_links.shape[1:]))).reshape(
            -1, *of_links.shape[1:]
        )

    def _any(self, of_links: Mask) -> Mask:
        return self._gather @ of_links.astype(float) > 0

    def _local(self, of_links: Array) -> Array:
        return self._axes @ self.by_owner(of_links)[: len(self._axes)]

    def _tipped(self) -> tuple[list[ReadForces], Mask]:
        """Solve again under the arrangements that lift contacts most. Returns those readings, and the links that only
        open in them, with nothing to hold down.
        """
        path, envelope, links = self._path, self._envelope, self._structure.links
        sense = np.array([link.sense * link.pushes_only for link in links])
        pressing = sense[:, None] * path.sliding.forces[:, 2]
        lows = np.array([low for low, _ in envelope.extremes_in(pressing, self._combinations)])
        uplift = -lows.min(axis=0, initial=0.0)
        waiting = (uplift > NOISE_KN) & ~path.sliding.opened & (pressing @ path.full > -NOISE_KN)
        lifting: list[tuple[Combination, Array, Mask]] = []
        last = np.inf
        while waiting.any():
            link = int((uplift * waiting).argmax())
            # Mirror images lift alike, and are not parted by the limit.
            if len(lifting) >= _MOST_ARRANGEMENTS * (1 if uplift[link] < 0.999 * last else 2):
                break
            last, combination = uplift[link], self._combinations[lows[:, link].argmin()]
            factors = envelope.arrangement(-pressing[link] - 1e-4 * uplift[link], combination)
            tried = waiting & (pressing @ factors < -0.9 * uplift + NOISE_KN / 2)
            tried[link] = True
            waiting &= ~tried
            lifting.append((combination, factors, tried))

        def solved(factors: Array) -> Array:
            return path.frame.tie_forces(path.frame.let_go(path.stiffness_for(factors), factors), factors > 0)

        harmless, readings = path.sliding.opened.copy(), list[ReadForces]()
        answers = side_by_side([partial(solved, factors) for _, factors, _ in lifting])
        for (combination, factors, tried), ties in zip(lifting, answers, strict=True):
            self.arranged.append(Arranged(combination, factors, ties @ factors))
            forces = path.frame.link_forces(ties)
            harmless |= tried & (sense * (forces[:, 2] @ factors) > -NOISE_KN)
            needs = frozenset(case for case, factor in zip(envelope.cases, factors, strict=True) if factor)
            readings.append(ReadForces(TIPPED, self._local(forces), False, False, needs))
            self.of_supports.append(ReadForces(TIPPED, forces[self.support_links], False, False, needs))
        return readings, harmless

    def _add_plies(self, fastened: Mask) -> None:
        """Load that enters a ply at one place and leaves it at another passes the fasteners twice, and sums to nil."""
        plies = fastened & self._any(np.array([link.in_bed for link in self._structure.links]))[: len(fastened)]
        for words, response in self.responses.items() if plies.any() else ():
            passing = self.by_owner(abs(response.forces) * _VERTICAL)[: len(plies)]
            self.of_joints.append(ReadForces(words + PLIES, self._axes @ passing * plies[:, None, None], False, False))

    def _add_takedown(self) -> None:
        """A seat that the analysis relieves of much of its simple-span load may not be relieved in the building."""
        path, links, count = self._path, self._structure.links, len(self._axes)
        simple = (self.takedown_kN @ path.full)[:count]
        vertical = self._axes[:, None, :, 2]
        analysed = np.max([(vertical @ r.forces)[:, 0] @ path.full for r in self.of_joints], axis=0, initial=0.0)
        trussed = {bar for link in links if link.in_truss for bar in link.bars}
        plain = np.array(
            [link.pushes_only and not trussed.issuperset(link.bars) and not link.in_truss for link in links], dtype=bool
        )
        far = self._any(plain & path.takedown_holds & (path.senses > 0))[:count] & (
            analysed < _FAR_BELOW * simple - NOISE_KN
        )
        downwards = np.array([column.direction == "down" for column in path.columns])
        if far.any():
            forces = self._axes[:, :, 2:] * (self.takedown_kN[:count] * far[:, None] * downwards)[:, None]
            self.of_joints.append(ReadForces(SIMPLE, forces, False, False))
        at = self.support_links
        analysed = np.max([reading.forces[:, 2] @ path.full for reading in self.of_supports], axis=0)
        far = (plain & path.takedown_holds)[at] & (analysed < _FAR_BELOW * path.takedown_kN[at] @ path.full - NOISE_KN)
        if far.any():
            vertical_kN = path.takedown_kN[at] * far[:, None] * downwards
            self.of_supports.append(ReadForces(SIMPLE, _VERTICAL * vertical_kN[:, None], False, False))
