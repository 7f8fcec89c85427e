"""The frame solved under each reading of its links."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Array
from bimjoint.loads.solving.frame import GROUND, BarLoads, Bars, Mask, Ties
from bimjoint.loads.solving.solver import Solver
from bimjoint.loads.structure.links import Grip, Link

NOISE_KN = 0.05
"""Less than this is what soft springs pick up from ordinary deflections."""
Fixity = Literal["sliding", "held"]
_SOFT_KN_PER_M: dict[Grip, float] = {"slides": 0.1, "yields": 0.1, "loose": 0.01, "idle": 0.01, "free": 0.0}
_OPEN_KN_PER_M = 0.01
_MECHANISM_M = 0.3
"""A soft spring that stretches this far holds something that would otherwise fall or spread."""
_PLAY_M = 0.025
"""A seat that would slide this far, or a brace that would give this much, is engaged."""
_MOST_ROUNDS = 16


@dataclass(frozen=True, eq=False)
class Response:
    forces: Array
    """(links, 3, columns): on the supported member, in project axes."""
    moments: Array
    """(links, columns): in a corner's spring, closing positive."""
    host_sections: Array
    """(links, 2, 6, columns): as in `Solution.sections`."""
    supported_sections: Array
    """(links, 2, 3, columns): the supported member's axial force, and its shear and moment in its upright plane."""
    unbalanced: Array
    opened: Mask
    """Whether each link has lifted off."""
    ties: Array
    """(ties, columns): the forces in `LoadedFrame.ties`."""


class LoadedFrame:
    """Link i has the ties 3i, 3i + 1 and 3i + 2, along x, y and z. The ties of the springs come after them all."""

    def __init__(self, bars: Bars, links: list[Link], loads: BarLoads, acting: Mask) -> None:
        """Links that are not `acting` are left out, but keep their place in the results."""
        self._links, self._acting, self._count = links, np.flatnonzero(acting), int(acting.sum())
        own = [links[i] for i in self._acting]
        springs = [(number, spring) for number, link in enumerate(own) for spring in link.springs]
        self._spring_links = self._acting[[number for number, _ in springs]]
        self.ties = ties = _ties(own)
        self.tie_links = np.concatenate([np.repeat(self._acting, 3), self._spring_links])
        self._solver, self._tie_bars, self._bar_count = Solver(bars, ties, loads), ties.bars, len(bars.length)
        self._columns = loads.columns
        grips = [grip for link in own for grip in (link.horizontal, link.horizontal, link.vertical)]
        self._grips = np.array([*grips, *("firm" for _ in springs)], dtype="U6")
        real = [k for link in own for k in (link.horizontal_kN_per_m, link.horizontal_kN_per_m, link.vertical_kN_per_m)]
        self._real = np.array([*real, *(spring.sliding for _, spring in springs)])
        self._held = np.array([*real, *(spring.held for _, spring in springs)])
        self._soft = np.array([_SOFT_KN_PER_M.get(grip, 0.0) for grip in self._grips.tolist()])
        self._pushes = np.zeros(len(self._real))
        """The sign of the force with which a contact's vertical tie presses; 0 for a tie that can pull as well."""
        self._pushes[2 : 3 * self._count : 3] = [link.sense * link.pushes_only for link in own]
        self._on_brace = np.zeros(len(self._real), dtype=bool)
        self._on_brace[: 3 * self._count] = np.repeat([link.on_brace for link in own], 3)

    def stiffness(self, reading: Fixity, probes: Array) -> Array:
        """Of each tie, with those firm that the frame needs under any of the sums of loads `probes` (columns, sums)."""
        firm = np.isin(self._grips, ("firm",) if reading == "sliding" else ("firm", "slides", "loose"))
        return self.call_on(np.where(firm, self._real if reading == "sliding" else self._held, self._soft), probes)

    def call_on(self, stiffness: Array, probes: Array) -> Array:
        """The stiffness with those soft ties made firm that hold something up, the likeliest first."""
        for called in (("slides", "yields"), ("slides", "yields", "loose"), ("slides", "yields", "loose", "idle")):
            stretch = self._stretch(stiffness, probes) * (stiffness <= self._soft)
            if stretch.max(initial=0.0) < _PLAY_M:
                break
            # Were only the most stretched made firm, they would be left to do the work of all.
            wanted = np.isin(self._grips, called) & (stretch > _PLAY_M)
            moving = self._tie_bars[wanted & (self._tie_bars[:, 1] != GROUND)]
            part = components(moving[:, 0], moving[:, 1], self._bar_count)[self._tie_bars[:, 0]]
            wanted &= self._on_brace | np.isin(part, part[wanted & (stretch > _MECHANISM_M)])
            stiffness = np.where(wanted, self._real, stiffness)
        return stiffness

    def _stretch(self, stiffness: Array, probes: Array) -> Array:
        """Of each tie; on plan it is the link's whole movement, so that the compass plays no part."""
        stretch = abs(self._solver.tie_forces(stiffness, probes)) / np.maximum(stiffness, 1e-9)[:, None]
        by_link = stretch[: 3 * self._count].reshape(-1, 3, probes.shape[1])
        by_link[:, :2] = np.hypot(by_link[:, :1], by_link[:, 1:2])
        braces = self._on_brace[: 3 * self._count : 3]
        by_link[braces] = np.hypot(by_link[braces, :1], by_link[braces, 2:])
        return stretch.max(axis=1)

    def movement(self, stiffness: Array, probes: Array) -> tuple[bool, Mask]:
        """Whether any soft tie moves at all, and the links that slide further than a seat can."""
        stretch = self._stretch(stiffness, probes) * (stiffness <= self._soft)
        sliding = np.zeros(len(self._links), dtype=bool)
        sliding[self._acting] = ((stretch > _PLAY_M) & (self._grips == "slides"))[: 3 * self._count : 3]
        return bool((stretch > 1e-6).any() or (self._real != self._held).any()), sliding

    def let_go(self, stiffness: Array, factors: Array) -> Array:
        """The stiffness once the contacts that would pull under a sum of loads are open, unless they must hold."""
        may_open, opened = (self._pushes != 0) & (stiffness > self._soft), np.zeros(len(stiffness), dtype=bool)
        for rounds_left in range(_MOST_ROUNDS, -1, -1):
            trial = np.where(opened, _OPEN_KN_PER_M, stiffness)
            pressing = self._pushes * self._solver.tie_forces(trial, factors[:, None])[:, 0]
            closing = opened & (pressing > 1e-8)
            pulling = may_open & ~opened & (pressing < -NOISE_KN / 5) & (rounds_left > _MOST_ROUNDS // 3)
            # An open contact that still pulls holds a member that would tip, once all that can close has.
            needed = opened & (pressing < -NOISE_KN / 5) & (not closing.any() or rounds_left <= 1)
            if not (closing | pulling | needed).any():
                break
            may_open &= ~needed
            opened = (opened | (pulling & ~needed.any())) & ~closing & ~needed
        return np.where(opened, _OPEN_KN_PER_M, stiffness)

    def tie_forces(self, stiffness: Array, columns: Mask) -> Array:
        """Under those columns alone; the others are zero."""
        return self._solver.tie_forces(stiffness, None if columns.all() else np.diag(columns.astype(float)))

    def link_forces(self, tie_forces: Array) -> Array:
        forces = np.zeros((len(self._links), 3, self._columns))
        forces[self._acting] = tie_forces[: 3 * self._count].reshape(-1, 3, self._columns)
        return forces

    def response(self, tie_forces: Array, opened_ties: Mask) -> Response:
        solution, links = self._solver.by_statics(tie_forces), len(self._links)
        moments, sections = np.zeros((links, self._columns)), np.zeros((links, 2, 6, self._columns), dtype=np.float32)
        moments[self._spring_links] = tie_forces[3 * self._count :]
        sections[self._acting] = solution.sections[self._solver.tie_nodes[: 3 * self._count : 3, 1]]
        carried = np.zeros((links, 2, 3, self._columns), dtype=np.float32)
        carried[self._acting] = solution.sections[self._solver.tie_nodes[: 3 * self._count : 3, 0], :, 0:5:2]
        opened = np.zeros(links, dtype=bool)
        opened[self._acting] = opened_ties[2 : 3 * self._count : 3]
        forces = self.link_forces(tie_forces)
        return Response(forces, moments, sections, carried, solution.unbalanced, opened, tie_forces)  # type: ignore[arg-type]


def _ties(links: list[Link]) -> Ties:
    wrenches = np.zeros((len(links), 3, 2, 6))
    wrenches[..., :3] = np.eye(3)[:, None]
    for number, link in enumerate(links):
        if link.arms_m is not None:
            wrenches[number, ..., 3:] = np.cross(link.arms_m, wrenches[number, ..., :3])
    springs = [(number, spring.axis) for number, link in enumerate(links) for spring in link.springs]
    turning = np.zeros((len(springs), 2, 6))
    turning[..., 3:] = np.array([axis for _, axis in springs]).reshape(-1, 1, 3)
    of_link = np.array([*np.repeat(np.arange(len(links)), 3), *(number for number, _ in springs)], dtype=np.int64)
    return Ties(
        np.array([link.bars for link in links], dtype=np.int64).reshape(-1, 2)[of_link],
        np.array([link.stations_m for link in links]).reshape(-1, 2)[of_link],
        np.concatenate([wrenches.reshape(-1, 2, 6), turning]) * [[1], [-1]],
        np.array([(3 * n + 2, *one) for n, link in enumerate(links) for one in link.landings]).reshape(-1, 4),
    )
