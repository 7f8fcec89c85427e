"""Whole roofs, whose forces follow from statics."""

import json
import math

import pytest
from lxml import etree

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box, placement
from tests.support import roofs

LOADS = """
format = 1
[loads]
[[loads.line]]
name = ["West", "East"]
case = "dead"
kN_per_m = {load}
"""
TAN = math.tan(math.radians(30))


def wall(x, top):
    return Part(
        "Wall", box((x - 100, -1500, top - 2000), (x + 100, 1500, top)), ifc_class="IfcWall", material="Concrete"
    )


def checked(parts, tmp_path, load, more=""):
    (tmp_path / "roof.toml").write_text(LOADS.format(load=load) + more, encoding="utf-8")
    model = write_ifc(parts, tmp_path / "roof.ifc", "brep")
    return bimjoint.check(model, options=bimjoint.Options(project=tmp_path / "roof.toml")).joints


def truss():
    """Uncut rafters that meet the axis of their tie 6 m apart."""
    level = -3000 * TAN
    tie = Part("Tie", bar((-3700, 0, level), (3700, 0, level), 120, 240))
    return [*roofs.ridge(30, 120, 160, run=2900), tie, wall(-3000, level - 120), wall(3000, level - 120)]


def test_a_truss_with_proposed_steps_and_a_mitre(tmp_path):
    joints = checked(truss(), tmp_path, 3)
    assert sorted((joint.kind, joint.status) for joint in joints) == [("butt", "pass"), *[("step_joint", "pass")] * 2]
    weight = 1.35 * (3 + 0.08) * 3 / math.cos(math.radians(30))
    thrust = weight / 2 / TAN
    for joint in joints:
        along = thrust if joint.kind == "butt" else thrust * math.cos(math.radians(30)) + weight / 2
        assert -joint.loads.axial_kN == pytest.approx(along, rel=0.08)


def test_a_failing_step_is_told_what_would_work(tmp_path):
    steps = [joint for joint in checked(truss(), tmp_path, 14) if joint.kind == "step_joint"]
    assert [joint.status for joint in steps] == ["fail"] * 2
    assert "would not fail with" in steps[0].remedy.summary


def test_a_birdsmouth_leaves_its_thrust_to_a_declared_fixing(tmp_path):
    top = -3000 * TAN - 40
    plates = [Part("Plate", bar((x, -1000, top - 60), (x, 1000, top - 60), 140, 120)) for x in (-2930, 2930)]
    parts = [*roofs.ridge(30, 80, 160, run=3500), *plates, wall(-2930, top - 120), wall(2930, top - 120)]
    seats = [joint for joint in checked(parts, tmp_path, 1) if joint.kind == "bearing"]
    # Moments about a seat, 2.95 m from the ridge, of a load that acts 1.75 m from it.
    thrust = 1.35 * 1.053 * 3.5 / math.cos(math.radians(30)) * 1.2 / (2.95 * TAN)
    assert [(joint.status, joint.unheld_kN) for joint in seats] == [
        ("not_checked", {"pull": pytest.approx(thrust, rel=0.05)})
    ] * 2
    fixed = checked(parts, tmp_path, 1, '[[connectors]]\nhost = "Plate"\npull_kN = 15\n')
    assert {joint.status for joint in fixed} == {"pass"}


def test_a_square_butt_in_a_span_does_not_pass(tmp_path):
    halves = [Part(name, bar((0, 0, 100), (x, 0, 100), 100, 200)) for name, x in (("West", -2100), ("East", 2100))]
    [joint] = checked([*halves, wall(-2000, 0), wall(2000, 0)], tmp_path, 1)
    assert (joint.kind, joint.status == "pass") == ("butt", False)


def test_ends_that_touch_over_a_wall_do_not_pass_on_no_force(tmp_path):
    halves = [Part(name, bar((0, 0, 100), (x, 0, 100), 100, 200)) for name, x in (("West", -2100), ("East", 2100))]
    [joint] = checked([*halves, wall(-2000, 0), wall(0, 0), wall(2000, 0)], tmp_path, 1)
    assert joint.status == "not_checked"
    assert "ends touch and pass no force" in joint.model_dump_json()


def test_a_purlin_on_a_rafter_gets_the_force_for_its_fixing(tmp_path):
    sine, cosine = 0.5, math.cos(math.radians(30))
    rafters = [Part("Rafter", bar((-1000 * cosine, y, -500), (1000 * cosine, y, 500), 80, 200)) for y in (-1000, 1000)]
    purlin = Part("West", roofs.across([(0, 0), (100, 0), (100, 120), (0, 120)], 3000))
    purlin.body = purlin.body.moved(placement((-100 * sine, 0, 100 * cosine), (cosine, 0, sine), (-sine, 0, cosine)))
    pins = '[[loads.supports]]\nname = "Rafter"\nat = "start"\n[[loads.supports]]\nname = "Rafter"\nat = "end"\n'
    joints = checked([*rafters, purlin], tmp_path, 2, pins)
    weight = 1.35 * 2.05 * 1.5
    assert [joint.loads.shear_kN for joint in joints] == pytest.approx([weight * cosine] * 2, rel=0.01)
    assert [joint.unheld_kN for joint in joints] == [pytest.approx({"side": weight * sine}, rel=0.01)] * 2
    assert {check.id for check in joints[0].checks} >= {"host_bearing", "supported_bearing"}


def test_proposals_are_made(tmp_path):
    parts = [*roofs.step(cut=False), *roofs.moved(roofs.rafter_on_plate(30, 90, cut=None), 0, (0, 5000, 0))]
    bimjoint.fabricate(write_ifc(parts, tmp_path / "roof.ifc", "brep"), tmp_path / "out")
    made = json.loads((tmp_path / "out" / "fabrication.json").read_text(encoding="utf-8"))
    btlx = etree.parse(next((tmp_path / "out").glob("*.btlx")))
    assert [len(part.findall("{*}Processings/*")) > 0 for part in btlx.iterfind(".//{*}Part")] == [True] * 4
    assert (made["not_made"], made["warnings"]) == ([], [])
