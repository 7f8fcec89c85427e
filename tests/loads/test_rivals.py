"""Results that do not say what they are, or are lower than the computed forces.

A joist 100 × 200 in C24 lies on a girder. Its shear governs: 2/3 × 0.67 × 100 × 200 × 4 × 0.8 / 1.3 = 22 kN in the
medium term, and three quarters of that under permanent load.
"""

import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.evaluation import evaluate
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from tests.loads.frames import Structure, floor, stacked, weight
from tests.loads.test_program_tables import HOSTS, SCIA, scia, uniform

RESISTANCE_KN = 2 / 3 * 0.67 * 100 * 200 * 4 * 0.8 / 1.3 / 1000
HEAVY = {"point": [{"name": "J1", "case": "live", "kN": 32}]}  # 1.5 × 16 = 24 kN at each end
FULL = {"1.35G": 0.1, "1.35G+1.5Q": 0.9}


def verdict(tmp_path, content, **loads):
    (path := tmp_path / "forces.csv").write_text(content)
    project = Project(loads=LoadSettings(**loads), members={"check": False})
    results = evaluate(stacked(count=3).building, "model", load_pack(), project, path, None, lambda *_: None).results
    return next(joint for joint in results.joints if (joint.supported_name, joint.host_name) == ("J1", "A"))


@pytest.mark.parametrize(
    ("shares", "settings", "cause"),
    [
        ({"CO2": 0.54}, {}, None),  # × 1.35 / 0.75 = 0.97
        ({"CO2": 0.57}, {}, "results_limit_state"),
        ({"1.35G": 0.1, "CO2": 0.65}, {}, None),  # × 1.5 = 0.98
        ({"1.35G": 0.1, "CO2": 0.68}, {}, "results_limit_state"),
        ({"CO2": 0.9}, {"design_combinations": {"CO2": "medium"}}, None),
        ({"ULS/1": 0.73}, {}, None),  # / 0.75 = 0.97
        ({"ULS/1": 0.77}, {}, "results_duration"),
        (FULL, {}, None),
        (FULL, HEAVY, "results_below_computed"),
        (FULL, HEAVY | {"results_govern": True}, None),
    ],
)
def test_a_joint_passes_only_if_it_does_whatever_the_results_are(tmp_path, shares, settings, cause):
    rows = (uniform("J1", share * RESISTANCE_KN / 2, case=label) for label, share in shares.items())
    joint = verdict(tmp_path, SCIA + "".join(rows), **settings)
    assert joint.loads.shear_kN == pytest.approx(max(shares.values()) * RESISTANCE_KN)
    assert joint.utilisation == pytest.approx(max(shares.values()), abs=0.01)
    assert (joint.status, [r.code for r in joint.reasons]) == (("not_checked", [cause]) if cause else ("pass", []))


def test_rows_that_name_their_joints_are_held_to_the_same(tmp_path):
    joint = verdict(tmp_path, HOSTS + f"J1,A,CO2,0,0,{0.6 * RESISTANCE_KN},0,0,0\n")
    assert "results_limit_state" in [reason.code for reason in joint.reasons]


def test_a_load_table_is_taken_at_its_word(tmp_path):
    assert verdict(tmp_path, "supported,host,combination,shear_kN\nJ1,A,CO2,15\n", **HEAVY).status == "pass"


def test_one_heavy_row_adds_its_excess_to_the_girder_and_does_not_multiply_all_its_forces(tmp_path):
    (path := tmp_path / "forces.csv").write_text("supported,host,shear_kN\nJ2,A,15\n")
    project = Project(loads=LoadSettings(dead_kPa=1.0, live_kPa=2.0))
    before, after = (
        {
            joint.supported.name: run.forces.loads[joint.id][-1]
            for run in [evaluate(floor().building, "model", load_pack(), project, table, None, lambda *_: None)]
            for joint in run.joints
            if joint.host.name == "A"
        }
        for table in (None, path)
    )
    # J2 lies 1.195 m along the 2.99 m between the tenons' seats, and its own force is half a joist's load.
    excess = 15 - (1.35 * (0.6 + weight(100, 200)) + 1.5 * 2 * 0.6) * 4 / 2
    more_kNm = after["J2"].host_moment_kNm - before["J2"].host_moment_kNm
    assert more_kNm == pytest.approx(excess * 1.195 * 1.795 / 2.99, rel=0.002)
    assert excess * 1.795 / 2.99 < after["J1"].host_shear_kN - before["J1"].host_shear_kN < 1.002 * excess


def beside_our_analysis(tmp_path, frame, table, **loads):
    (path := tmp_path / "forces.csv").write_text(SCIA + table)
    project = Project(loads=LoadSettings(**loads), members={"braced": True})
    return evaluate(frame.building, "model", load_pack(), project, path, None, lambda *_: None).results


def codes(result):
    return result.status, [reason.code for reason in result.reasons]


UNPROVED = ("not_checked", ["results_limit_state"])


@pytest.mark.parametrize(
    ("ours", "theirs", "parts", "expected"),
    [(0.85, 0.75, 8, UNPROVED), (0.85, 0.75, 1, UNPROVED), (0.2, 0.4, 8, ("pass", [])), (0.5, 0.45, 1, ("pass", []))],
)
def test_a_member_is_held_to_the_same(tmp_path, ours, theirs, parts, expected):
    """Shares of the joist's shear resistance, on a span of 1.2 m. 1.5 × 0.75 is too much, and 1.5 × 0.45 is not."""
    line = [{"name": "J1", "case": "live", "kN_per_m": ours * RESISTANCE_KN / 0.6 / 1.5}]
    table = uniform("J1", 0.1, 1.2, parts, case="1.35G")
    table += uniform("J1", theirs * RESISTANCE_KN / 0.6, 1.2, parts, case="CO2")
    results = beside_our_analysis(tmp_path, stacked(span=1200, count=3), table, line=line)
    assert codes(next(member.span for member in results.members if member.name == "J1")) == expected


@pytest.mark.parametrize(("ours", "theirs", "expected"), [(0.9, 0.8, UNPROVED), (0.2, 0.6, ("pass", []))])
def test_a_support_is_held_to_the_same(tmp_path, ours, theirs, expected):
    """Shares of what the foot of a post 100 × 100 takes: 21 × 0.8 / 1.3 × 10 = 129 kN."""
    frame = Structure()
    frame.add("post", (0, 0, 0), (0, 0, 600), 100, 100)
    frame.block("pad", "IfcFooting", (-300, -300, -300), (300, 300, 0))
    forces = (("1.35G", 1), ("CO2", 129 * theirs))
    table = "".join(scia("post", (0, 0, 0, -n), (0.6, 0, 0, 0.03 - n), case=case) for case, n in forces)
    results = beside_our_analysis(tmp_path, frame, table, point=[{"name": "post", "case": "live", "kN": 86 * ours}])
    (support,) = results.supports
    assert support.utilisation == pytest.approx(max(ours, theirs), abs=0.01)
    assert codes(support) == expected
