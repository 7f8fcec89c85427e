"""Section forces and deflections along members, against PyNiteFEA on random frames."""

import numpy as np
import pytest
from Pynite import FEModel3D

from bimjoint.calc.packs import load_pack
from bimjoint.loads.analysis import Analysis
from bimjoint.loads.design.combinations import combination_rules
from bimjoint.project.loads import LoadSettings
from tests.loads.frames import Structure, weight
from tests.members.spans import held, line, point

E_KPA, G_KPA = 11e6, 0.69e6


def random_frame(random):
    """A portal with clamped feet and springs in its corners, beside a continuous beam with an overhang."""
    span, height = random.uniform(4, 9), random.uniform(2.5, 5)
    stops = np.cumsum(random.uniform([0.8, 2, 2], [1.5, 5, 5])).round(2)
    bars = {
        "left": ((0, 0, 0), (0, 0, height)),
        "right": ((span, 0, 0), (span, 0, height)),
        "beam": ((0, 0, height), (span, 0, height)),
        "joist": ((0, 9, 0), (stops[-1], 9, 0)),
    }
    sides = {name: random.uniform(140, 320) for name in bars}
    lengths = {name: np.linalg.norm(np.subtract(*ends)) for name, ends in bars.items()}
    lines = [
        (name, way, random.uniform(1, 8), *np.sort(random.uniform(0, lengths[name], 2)))
        for name, way in (("beam", "down"), ("left", "+x"), ("joist", "down"), ("joist", "down"))
    ]
    points = [(name, random.uniform(2, 15), random.uniform(0.3, 0.45) * lengths[name]) for name in ("beam",)]
    return bars, sides, stops, lines, points


def ours(bars, sides, stops, lines, points):
    frame = Structure()
    for name, ends in bars.items():
        frame.add(name, *(1000 * np.array(ends)), sides[name], sides[name])
    for column in ("left", "right"):
        frame.join("beam", column, 1000 * np.array(bars[column][1]), "corner")
    settings = LoadSettings(
        combinations=[{"dead": 1}],
        supports=[*held("start", name=["left", "right"], holds="fixed"), *held(*(1000 * stops), name="joist")],
        line=[line(q, "dead", name, direction=way, from_mm=1000 * a, to_mm=1000 * b) for name, way, q, a, b in lines],
        point=[point(kN, 1000 * at, "dead", name) for name, kN, at in points],
    )
    rules = combination_rules("characteristic", settings)
    analysis = Analysis(
        frame.building, frame.joints, load_pack("research"), settings, rules, {j.id: 1e9 for j in frame.joints}
    )
    spans = analysis.results([0.0])[0].spans.loaded
    return {name: (member, spans[member.key]) for name, member in frame.members.items()}


def theirs(bars, sides, stops, lines, points):
    """In the plane XY, with the joist 9 m behind the portal."""
    model = FEModel3D()
    model.add_material("C24", E_KPA, G_KPA, 0.3, 0)
    nodes = {
        end: model.add_node(None, end[0], end[2], end[1])
        for end in {*sum(bars.values(), ()), *((x, 9, 0) for x in stops)}
    }
    for end, node in nodes.items():
        on_ground, clamped = end[2] == 0 and end != (0, 9, 0), end[1:] == (0, 0)
        model.def_support(node, on_ground, on_ground, True, True, True, clamped)
    for name, (start, end) in bars.items():
        side = sides[name] / 1000
        model.add_section(name, side**2, side**4 / 12, side**4 / 12, side**4 / 7)
        model.add_member(name, nodes[start], nodes[end], "C24", name)
        model.add_member_dist_load(name, "FY", *[-weight(sides[name], sides[name])] * 2)
    for name, way, q, a, b in lines:
        model.add_member_dist_load(name, "FY" if way == "down" else "FX", *[-q if way == "down" else q] * 2, a, b)
    for name, kN, at in points:
        model.add_member_pt_load(name, "FY", -kN, at)
    model.analyze_linear(check_stability=False)
    return model.members


def alike(found, expected):
    """Within 1% of the peak. The two programs' signs differ by a convention for each figure."""
    sign = np.sign(found @ expected)
    assert sign * found == pytest.approx(expected, abs=0.01 * abs(expected).max() + 1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_diagrams_and_deflections_agree_with_pynite(seed):
    given = random_frame(np.random.default_rng(seed))
    reference, sides = theirs(*given), given[1]
    for name, (member, span) in ours(*given).items():
        bar, x, [case] = reference[name], span.stations_mm / 1000, span.cases
        # A square post has its z along either side.
        axis = int(abs(member.frame.axes[2, 1]) > 0.5)
        shear, moment = np.array([[bar.shear("Fy", at), bar.moment("Mz", at)] for at in x]).T
        alike(case.high[0] / 1e3, np.array([bar.axial(at) for at in x]))
        alike(case.high[2 - axis] / 1e3, shear)
        alike(case.high[4 + axis] / 1e6, moment)
        # PyNiteFEA has no shear deformation, which is M/(κ·G·A). A sagging moment is negative in it.
        moved = np.array([bar.deflection("dy", at) for at in x]) + 1.2 * moment / (G_KPA * sides[name] ** 2 / 1e6)
        carriers = np.array(span.holds.carriers[axis]) / 1000
        if len(carriers) == 1:
            moved -= moved[0]
        else:
            there = np.interp(carriers, x, moved)
            first = there[0] + (x - carriers[0]) * (there[1] - there[0]) / (carriers[1] - carriers[0])
            moved -= np.where(x < carriers[0], first, np.interp(x, carriers, there))
        alike(span.sags[0.0].high[axis], 1000 * moved)
