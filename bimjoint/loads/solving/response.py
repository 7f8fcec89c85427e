"""The solved frame: the force in each joint and support, for each load column."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from bimjoint.geometry.space import Array
from bimjoint.loads.solving.frame import BarLoads, Bars, Mask, Solution
from bimjoint.loads.solving.solver import Solver
from bimjoint.loads.structure.links import SOFT, Links

NOISE_KN = 0.05
"""Less than this is what soft springs pick up from ordinary deflections."""
_MOST_RELEASES = 4


@dataclass(frozen=True, eq=False)
class Response:
    """One model's results. Owners are the joints, then the supports."""

    forces: Array
    """(owners, 3, columns): on the supported member, in project axes."""
    moments: Array
    """(owners, columns): in a corner's spring, closing positive."""
    host_sections: Array
    """(owners, 2, 6, columns): as in `Solution.sections`."""
    unbalanced: Array


@dataclass(frozen=True, eq=False)
class Responses:
    sliding: Response
    held: Response | None
    """None where it could not differ."""
    bonded: Response
    """The sliding model before any bearing was let go."""
    lifted: Mask
    """Whether each owner lifts off under the full load."""


def respond(bars: Bars, links: Links, loads: BarLoads, gravity: Array, two_models: bool) -> Responses:
    """`gravity` marks the columns that make up the full load, under which bearings are open or closed."""
    solver = Solver(bars, links.ties, loads)
    owners, count = links.owners, len(links.links)
    first_link = np.unique(owners, return_index=True)[1]
    gather = sparse.csr_matrix((np.ones(count), (owners, np.arange(count))), shape=(len(first_link), count))

    def by_owner(solution: Solution) -> Response:
        forces = gather @ solution.tie_forces[: 3 * count].reshape(count, 3 * loads.columns)
        moments = np.zeros((len(first_link), loads.columns))
        moments[owners[[spring.link for spring in links.springs]]] = solution.tie_forces[3 * count :]
        sections = solution.sections[solver.tie_nodes[3 * first_link, 1]]
        return Response(forces.reshape(-1, 3, loads.columns), moments, sections, solution.unbalanced)

    first = solver.solve(links.sliding)
    sliding = bonded = by_owner(first)
    stiffness = _let_go(solver, links, links.sliding, first.tie_forces @ gravity, gravity)
    released = (stiffness != links.sliding)[2 : 3 * count : 3]
    if released.any():
        sliding = by_owner(solver.solve(stiffness))
    held = None
    if two_models:
        stiffness = _let_go(solver, links, links.held, solver.tie_forces(links.held, gravity), gravity)
        held = by_owner(solver.solve(stiffness))
    return Responses(sliding, held, bonded, np.isin(np.arange(len(first_link)), owners[released]))


def _let_go(solver: Solver, links: Links, stiffness: Array, forces: Array, gravity: Array) -> Array:
    """The ties' stiffness once the bearings that would have to pull are released, but for those that must hold."""
    may_lift = np.zeros(len(stiffness), dtype=bool)
    may_lift[2 : 3 * len(links.links) : 3] = [link.lifts for link in links.links]
    may_lift &= stiffness > SOFT
    released = np.zeros_like(may_lift)
    for passes_left in range(_MOST_RELEASES, -1, -1):
        # A released bearing that still pulls is needed, and one that is pressed has closed again.
        back = released & ((forces < -2 * NOISE_KN) | (forces > 1e-4))
        pulling = may_lift & ~released & (forces < -NOISE_KN) & (passes_left > 0)
        may_lift &= ~back
        released = (released | pulling) & ~back
        if not passes_left or not (back | pulling).any():
            break
        forces = solver.tie_forces(np.where(released, SOFT, stiffness), gravity)
    return np.where(released, SOFT, stiffness)
