"""Proving axes and signs by equilibrium: along each bar and, where the file has geometry, at each node."""

from dataclasses import dataclass, field
from itertools import product

import numpy as np

from bimjoint.geometry.graphs import components
from bimjoint.geometry.space import Array
from bimjoint.loads.programs.results import NOISE, ONE_STATION_M, Bar, BarForces, Node

MISFIT = 0.1
_NODE_MISFIT = 0.02
QUARTER_TURN = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])


def bending_misfit(sections: BarForces, plane: int) -> float:
    """The change of moment that the shear on either side of each interval cannot explain, as a share of all.

    `plane` is the shear's: 1 for y and 2 for z.
    """
    run = np.diff(sections.at)[:, None]
    near, far = sections.forces[:-1, 1], sections.forces[1:, 0]
    change = (far - near)[:, 6 - plane] * (1 if plane == 2 else -1)
    shears = np.stack([near[:, plane], far[:, plane]]) * run
    excess = np.maximum(change - shears.max(axis=0), shears.min(axis=0) - change) - NOISE * (1 + run)
    whole = np.maximum(abs(shears).max(axis=0), abs(change)).sum(axis=0)
    return float((excess.clip(min=0).sum(axis=0) / (whole + 10 * NOISE)).max())


def gravity_set(loads: Array, lasting: list[int]) -> int:
    """Of the sets, with these total loads, one that must act downwards: the heaviest of weight alone, or of all."""
    return max(lasting or range(len(loads)), key=lambda column: abs(loads[column]))


@dataclass
class Proof:
    sections: dict[Bar, BarForces]
    """As they balance best, in the bars' stated axes."""
    unbalanced: set[Bar] = field(default_factory=set)
    nodes_tested: int = 0
    nodes_balanced: int = 0
    corrections: list[str] = field(default_factory=list)
    upward: bool = False


class _Nodes:
    """Nodes that rigid links join count as one."""

    def __init__(self, nodes: dict[str, Node], sections: dict[Bar, BarForces]) -> None:
        index = {name: number for number, name in enumerate(nodes)}
        links = np.array([(index[a], index[b]) for a, n in nodes.items() for b in n.tied_to], np.int64).ravel()
        group = components(links[0::2], links[1::2], len(nodes))
        points = np.array([node.point_m for node in nodes.values()])
        ends = [
            (bar, index[name], int(np.searchsorted(own.at, at + ONE_STATION_M / 2, side="right")) - 1)
            for bar, own in sections.items()
            for at, name in bar.nodes.items()
        ]
        self.bars, node = [bar for bar, _, _ in ends], np.array([number for _, number, _ in ends])
        self.group, middle = group[node], np.zeros((len(nodes), 3))
        middle[group] = points
        self._arms = points[node] - middle[self.group]
        applied = {bar: own.applied for bar, own in sections.items()}
        self._applied = np.array([applied[bar][station] for bar, _, station in ends])
        self._axes = np.array([bar.axes for bar in self.bars])
        self.plumb = abs(self._axes[:, 0, 2]) > 0.999
        unknown = np.zeros((len(nodes), 6), dtype=bool)
        np.logical_or.at(unknown, group, [node.unknown for node in nodes.values()])
        unknown[self.group[[not sections[bar].known[station] for bar, _, station in ends]]] = True
        # A force that is not known has a moment about the other nodes of its group.
        unknown[(np.bincount(group, minlength=len(nodes)) > 1) & unknown[:, :3].any(axis=1), 3:] = True
        self._counts = ~unknown & (np.bincount(self.group, minlength=len(nodes)) > 0)[:, None]
        self._size = np.zeros((len(nodes), self._applied.shape[2]))
        np.maximum.at(self._size, self.group, abs(self._applied).max(axis=1))
        self.tested = self._counts.any(axis=1) & (self._size.max(axis=1) > NOISE)

    def misfits(self, signs: Array, turns: int) -> Array:
        """Of each node: what is left over, as a share of the greatest force or moment at it."""
        turn = np.where(self.plumb[:, None, None], np.linalg.matrix_power(QUARTER_TURN, turns), np.eye(3))
        local = (self._applied * signs[:, None]).reshape(len(turn), 2, 3, -1)
        wrenches = (self._axes.mT @ turn)[:, None] @ local
        wrenches[:, 1] += np.cross(self._arms[..., None], wrenches[:, 0], axis=1)
        left = np.zeros((len(self._size), *self._applied.shape[1:]))
        np.add.at(left, self.group, wrenches.reshape(self._applied.shape))
        return ((abs(left) * self._counts[..., None]).max(axis=1) / (self._size + NOISE / _NODE_MISFIT)).max(axis=1)


def prove(nodes: dict[str, Node], sections: dict[Bar, BarForces], lasting: list[int]) -> Proof:
    """The format's own signs and the stated axes stand, unless others balance clearly better, or weight would rise.

    A set that is not known to be weight may be a real uplift, so it turns no sign.
    """
    at_nodes = _Nodes(nodes, sections)
    # The shear's sign against the moment's shows along the bars, which leaves the sign of each pair to the nodes.
    bending = {
        (plane, sign): np.array([bending_misfit(_shear_times(own, sign), plane) for own in sections.values()])
        for plane, sign in product((1, 2), (1, -1))
    }
    y, z = (min((1, -1), key=lambda sign: int((bending[plane, sign] > MISFIT).sum())) for plane in (1, 2))
    spread = np.array([own.spread.sum(axis=0) for own in sections.values()])
    rises = np.array([bar.axes[:, 2] for bar in sections if bar.axes is not None])
    best = None
    for turns, level, upright, torsion in product(range(4), (1, -1), (1, -1), (1, -1)):
        signs = np.array([1.0, y * level, z * upright, torsion, upright, level])
        loads = np.einsum("nk,nkc->c", rises * signs[:3], spread)
        upward = bool(loads[gravity_set(loads, lasting)] > NOISE)
        misfits = at_nodes.misfits(signs, turns)
        rank = upward and bool(lasting), int((misfits > _NODE_MISFIT).sum())
        if best is None or rank < (best[0][0], best[0][1] / 2):
            best = rank, signs, turns, misfits, upward
        if best[0] == (False, 0):
            break
    assert best is not None
    _, signs, turns, misfits, upward = best
    turn = np.linalg.matrix_power(QUARTER_TURN, turns)
    plumb = {bar for bar, is_plumb in zip(at_nodes.bars, at_nodes.plumb, strict=True) if is_plumb}
    proof = Proof({bar: own.times(signs).turned(turn if bar in plumb else np.eye(3)) for bar, own in sections.items()})
    proof.unbalanced = {
        bar for bar, at in zip(at_nodes.bars, at_nodes.group, strict=True) if misfits[at] > _NODE_MISFIT
    }
    bent = np.maximum(bending[1, y], bending[2, z])
    proof.unbalanced |= {bar for bar, misfit in zip(sections, bent, strict=True) if misfit > MISFIT}
    proof.nodes_tested, proof.upward = int(at_nodes.tested.sum()), upward
    proof.nodes_balanced = int((at_nodes.tested & (misfits <= _NODE_MISFIT)).sum())
    if reversed_ := [name for name, sign in zip(("N", "Vy", "Vz", "Mx", "My", "Mz"), signs, strict=True) if sign < 0]:
        proof.corrections.append(f"the sign of {', '.join(reversed_)} is reversed")
    if turns:
        proof.corrections.append("the axes of the vertical bars are turned")
    return proof


def _shear_times(sections: BarForces, sign: int) -> BarForces:
    return sections.times([1, sign, sign, 1, 1, 1])
