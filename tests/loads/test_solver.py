"""The frame solver alone, against closed forms and against PyNiteFEA."""

import itertools

import numpy as np
import pytest
from Pynite import FEModel3D

from bimjoint.loads.solving.frame import GROUND, BarLoads, Bars, Ties
from bimjoint.loads.solving.solver import Solver

E, G = 11e6, 0.69e6
STIFF = 1e10
DOWN = (0.0, 0.0, -1.0)


def solve(axes, lengths, rigidity, ties, loads):
    """Ties: (bar, station, other bar, its station, wrench, stiffness). Loads: (bar, s0, s1, w0, w1, direction)."""
    bars = Bars(np.array(axes), np.array(lengths, float), np.array(rigidity, float), np.full(len(lengths), 0.05))
    wrenches = np.array([[tie[4], -np.array(tie[4])] for tie in ties], float).reshape(-1, 2, 6)
    pairs = np.array([(tie[0], tie[2]) for tie in ties], int).reshape(-1, 2)
    stations = np.array([(tie[1], tie[3]) for tie in ties], float).reshape(-1, 2)
    table = np.array([(*load[:5], *load[5]) for load in loads], float)
    applied = BarLoads(
        table[:, 0].astype(int), table[:, 1:3], table[:, 3:5], table[:, 5:], np.zeros(len(table), int), 1
    )
    solver = Solver(bars, Ties(pairs, stations, wrenches), applied)
    return solver, solver.solve(np.array([tie[5] for tie in ties], float))


def beam_on(supports, length, loads):
    ties = [(0, at, GROUND, 0, np.eye(6)[2], STIFF) for at in supports]
    return solve([np.eye(3)], [length], [[1e5, 50, 800, 200]], ties, loads)[1]


def test_two_equal_spans():
    solution = beam_on([0, 4, 8], 8, [(0, 0, 8, 3, 3, DOWN)])
    assert solution.tie_forces[:, 0] == pytest.approx([4.5, 15, 4.5], rel=1e-5)
    assert solution.sections[1, :, 4, 0] == pytest.approx([6, 6], rel=1e-5)  # wL²/8, hogging
    assert solution.sections[1, :, 2, 0] == pytest.approx([7.5, -7.5], rel=1e-5)


def test_overhangs_triangular_and_point_loads():
    solution = beam_on([1, 4], 6, [(0, 0, 6, 0, 2, DOWN), (0, 6, 6, 3, 3, DOWN), (0, 0, 0, 1.5, 1.5, DOWN)])
    far = (6 * 3 + 3 * 5 - 1.5 * 1) / 3
    assert solution.tie_forces[:, 0] == pytest.approx([10.5 - far, far], abs=1e-4)


def test_supports_that_share_a_node_keep_their_lever_arms():
    solution = beam_on([0, 0.04], 1, [(0, 1, 1, 1, 1, DOWN)])
    assert solution.tie_forces[:, 0] == pytest.approx([-24, 25], rel=1e-4)


def test_a_beam_that_can_spin_and_slide_leaves_nothing_to_the_stabilisers():
    assert abs(beam_on([0, 4], 4, [(0, 0, 4, 3, 3, DOWN)]).unbalanced).max() < 1e-6


def test_a_beam_on_one_support_shows_what_is_not_carried():
    solution = beam_on([0], 4, [(0, 0, 4, 3, 3, DOWN)])
    assert solution.unbalanced[0, :, 0] == pytest.approx([0, 0, 0, 0, 24, 0], abs=1e-3)


def test_a_floating_beam_is_carried_by_the_stabilisers_alone():
    assert beam_on([], 4, [(0, 0, 4, 3, 3, DOWN)]).unbalanced[0, 2, 0] == pytest.approx(-12)


def random_frame(random):
    """Fixed columns on a warped grid, two storeys high, with beams and braces whose ends are pinned or rigid."""
    grid = list(itertools.product(range(3), range(2), range(3)))
    points = {at: np.array(at) * [4, 5, 3] + random.uniform(-0.8, 0.8, 3) for at in grid}
    members = [((i, j, k), (i, j, k + 1), False, False) for i, j, k in grid if k < 2]
    for a, step in itertools.product(grid, [(1, 0, 0), (0, 1, 0), (1, 0, -1), (1, 1, 0)]):
        b = tuple(int(n) for n in np.add(a, step))
        if a[2] and b in points and random.random() < 0.7:
            members.append((a, b, *(bool(flag) for flag in random.random(2) < 0.5)))
    return points, members


@pytest.mark.parametrize("seed", range(8))
def test_random_frames_agree_with_pynite(seed):
    random = np.random.default_rng(seed)
    points, members = random_frame(random)
    oracle = FEModel3D()
    oracle.add_material("wood", E, G, 0.3, 0)
    for name, point in points.items():
        oracle.add_node(str(name), *point)
        if name[2] == 0:
            oracle.def_support(str(name), *[True] * 6)

    axes, lengths, rigidity, ties, loads, column_at = [], [], [], [], [], {}
    for index, (a, b, *pinned) in enumerate(members):
        width, depth = random.uniform(0.08, 0.2), random.uniform(0.15, 0.4)
        section = (width * depth, width * depth**3 / 12, depth * width**3 / 12, depth * width**3 / 4)
        name = f"M{index}"
        oracle.add_section(name, *section)
        oracle.add_member(name, str(a), str(b), "wood", name, rotation=random.uniform(0, 180))
        oracle.def_releases(name, Ryi=pinned[0], Rzi=pinned[0], Ryj=pinned[1], Rzj=pinned[1])
        local, length = np.array(oracle.members[name].T())[:3, :3], oracle.members[name].L()
        axes.append(local)
        lengths.append(length)
        rigidity.append([E * section[0], G * section[3], E * section[1], E * section[2]])
        for node, station, pin in ((a, 0.0, pinned[0]), (b, length, pinned[1])):
            other = (GROUND, 0.0) if node[2] == 0 else column_at.setdefault(node, (index, station))
            if other[0] == index:
                # A slack tie gives a column's free head a node to read the forces at.
                ties.append((index, station, GROUND, 0.0, np.eye(6)[0], 0.0))
            else:
                held = [[*d, 0, 0, 0] for d in local] + [[0, 0, 0, *d] for d in local[: 1 if pin else 3]]
                ties += [(index, station, *other, wrench, STIFF) for wrench in held]
        (s0, s1, at), (w0, w1, force) = np.sort(random.uniform(0, length, 3)), random.uniform(-8, 8, 3)
        along, across = random.integers(3, size=2)
        oracle.add_member_dist_load(name, "F" + "XYZ"[along], w0, w1, s0, s1)
        oracle.add_member_pt_load(name, "F" + "XYZ"[across], force, at)
        loads += [(index, s0, s1, w0, w1, np.eye(3)[along]), (index, at, at, force, force, np.eye(3)[across])]
    oracle.analyze_linear(check_stability=False)

    _, solution = solve(axes, lengths, rigidity, ties, loads)
    ours = np.hstack([-solution.sections[0::2, 1, :, 0], solution.sections[1::2, 0, :, 0]])
    theirs = np.array([np.ravel(oracle.members[f"M{index}"].f()) for index in range(len(members))])
    assert ours == pytest.approx(theirs, rel=1e-3, abs=1e-3)
    assert abs(solution.unbalanced).max() < 1e-4
