"""Declared connectors at supports, against hand calculations by EN 1995-1-1."""

import math
import tomllib

import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.detect.anchors import SpareHardware
from bimjoint.evaluation import evaluate
from bimjoint.loads.structure.surroundings import held_ends
from bimjoint.model.building import Building
from bimjoint.project.settings import Project
from bimjoint.project.template import project_template
from tests.assess.test_supports import F_V, WEIGHT_KN_PER_MM3, beam_on_walls, block, point, resistance
from tests.support.members import bar

END_KN = (1.5 * 10 + 1.35 * WEIGHT_KN_PER_MM3 * 100 * 200 * 4000) / 2
DESIGN = 0.8 / 1.3


def results(scene, connectors, loads=None, hardware=(), members=False):
    project = Project(loads=loads or point("beam", 10), members={"check": members}, connectors=connectors)
    building = Building(scene[0], structure=scene[1], hardware=list(hardware))
    return evaluate(building, "model", load_pack("en1995"), project, None, None, lambda *_: None).results


def hung(**more):
    return beam_on_walls(seat=0, gap=-900, **more)


def cantilever():
    members, [west, _] = beam_on_walls()
    return members, [west, block("middle", (2400, -900, 0), (2600, 900, 3000))]


def on(found, name):
    return next(support for support in found.supports if support.on == name)


def test_with_nothing_declared_one_question_gives_the_force():
    found = results(hung(), [])
    [question] = found.questions
    assert question.text.endswith(f"down {math.ceil(10 * END_KN) / 10} kN.")
    assert found.supports[0].unheld_kN == {"down": pytest.approx(END_KN, abs=0.002)}


@pytest.mark.parametrize(("down_kN", "status"), [(13.0, "pass"), (12.0, "fail")])
def test_a_hanger_on_a_wall(down_kN, status):
    found = results(hung(), [{"host": "west", "down_kN": down_kN}])
    support = on(found, "west")
    assert (support.status, support.unheld_kN, on(found, "east").status) == (status, {}, "not_checked")
    assert support.utilisation == pytest.approx(END_KN / (DESIGN * down_kN), rel=0.002)
    assert resistance(support, "supported_shear") == pytest.approx(F_V * 0.67 * 100 * 200 / 1.5 / 1000)
    assert {check.id for check in support.checks} == {"connector_down", "supported_shear"}
    assert ("1.05 times" in support.remedy) == (status == "fail")
    assert not any("selects nothing" in warning for warning in found.warnings)


@pytest.mark.parametrize(("side", "top"), [(10, 3900), (900, 3030)])
def test_a_hanger_needs_the_wall_in_front_of_the_end(side, top):
    members, [_, east] = hung()
    west = block("west", (-300, -900, 0), (0, side, top))
    support = on(results((members, [west, east]), [{"host": "west", "down_kN": 20}]), "west")
    assert (support.status, [reason.code for reason in support.reasons]) == ("not_checked", ["connector_beside_host"])


@pytest.mark.parametrize(("girder_end", "beside"), [(0, True), (50, False)])
def test_a_hanger_needs_its_host_in_front_of_the_end(girder_end, beside):
    members, [_, east] = hung()
    members.append(bar("girder", (-60, -2000, 3100), (-60, girder_end, 3100), 120, 200))
    [joint] = results((members, [east]), [{"name": "beam", "host": "girder", "down_kN": 20}]).joints
    assert ("connector_beside_host" in [reason.code for reason in joint.reasons]) == beside


def test_a_strap_carries_no_end_and_a_hanger_no_notched_one():
    assert on(results(hung(), [{"host": "*", "up_kN": 9}]), "west").reasons[0].code == "support_only_met"
    coped = hung(cuts=[((-1, -500, 3120), (150, 500, 3300))])
    assert on(results(coped, [{"host": "*", "down_kN": 30}]), "west").reasons[0].code == "connector_at_notch"


def test_a_hole_just_behind_a_hanger_withholds_its_pass():
    holed = hung(cuts=[((30, -500, 3040), (130, 500, 3160))])
    assert on(results(holed, [{"host": "*", "down_kN": 30}]), "west").reasons[0].code == "cut_beside_joint"


def test_a_table_for_joints_between_timbers_holds_at_no_support():
    members, walls = hung()
    table = [{"name": "*", "down_kN": 30}]
    assert on(results((members, walls), table), "west").status == "pass"
    post = bar("post", (2000, 0, 3200), (2000, 0, 3800), 100, 100)
    assert on(results(([*members, post], walls), table), "west").status == "not_checked"


def test_modelled_hardware_takes_its_own_table_and_a_misspelt_one_withholds():
    shoe = block("Shoe 1", (0, -53, 2997), (80, 53, 3150), "IfcDiscreteAccessory", "steel")
    wide = {"host": "IfcWall", "down_kN": 30}
    found = results(hung(), [{"hardware": "Shoe*", "down_kN": 5}, wide], hardware=[shoe])
    assert [on(found, name).status for name in ("west", "east")] == ["fail", "pass"]
    found = results(hung(), [{"hardware": "Sohe*", "down_kN": 5}, wide], hardware=[shoe])
    assert on(found, "west").status == "not_checked"


def test_an_anchor_holds_a_cantilever_down_and_settles_its_forces():
    loads, weight = point("beam", 5, "end"), WEIGHT_KN_PER_MM3 * 100 * 200 * 4000
    lift_kN = (1.5 * 5 * 1500 - weight * 500) / 2450
    bare = results(cantilever(), [{"host": "middle", "up_kN": 20}], loads, members=True)
    assert on(bare, "west").unheld_kN["up"] == pytest.approx(lift_kN, rel=0.02)
    assert (on(bare, "middle").status, bare.members[0].span.reasons[0].code) == ("not_checked", "support_holds_down")
    found = results(cantilever(), [{"host": "west", "up_kN": 20}], loads, members=True)
    assert [support.status for support in found.supports] == ["pass", "pass"]
    assert not found.members[0].span.reasons
    [anchor] = [check for check in on(found, "west").checks if check.id == "connector_up"]
    assert anchor.utilisation == pytest.approx(lift_kN / (DESIGN * 20), rel=0.02)
    assert resistance(on(found, "west"), "connector_supported_splitting") == pytest.approx(
        DESIGN * 14 * 100 * math.sqrt(100 / 0.5) / 1000
    )


@pytest.mark.parametrize(
    ("values", "status"), [({"pull_kN": 3}, "pass"), ({"pull_kN": 2}, "fail"), ({"side_kN": 9}, "not_checked")]
)
def test_a_bracket_holds_thrust_in_its_own_direction(values, status):
    push = {"name": "beam", "at": "middle", "case": "live", "kN": 2, "direction": "+x"}
    found = results(beam_on_walls(), [{"host": "*", **values}], {"point": [*point("beam", 5)["point"], push]})
    assert [support.status for support in found.supports] == [status] * 2
    assert found.supports[0].unheld_kN == ({"pull": pytest.approx(1.5, abs=0.01)} if status == "not_checked" else {})


@pytest.mark.parametrize("direction", ["+x", "+y"])
def test_a_square_post_on_a_shoe_is_pushed_its_weaker_way(direction):
    post = bar("post", (0, 0, 100), (0, 0, 2100), 140, 140)
    loads = {
        "point": [
            *point("post", 10, "end")["point"],
            {"name": "post", "at": "middle", "case": "live", "kN": 2, "direction": direction},
        ],
        "supports": [{"name": "post", "at": "end", "holds": "horizontal"}],
    }
    scene = [post], [block("pad", (-300, -300, -300), (300, 300, 0), "IfcFooting")]
    foot = on(results(scene, [{"host": "pad", "down_kN": 90, "pull_kN": 30, "side_kN": 2}], loads), "pad")
    [side] = [check for check in foot.checks if check.id == "connector_side"]
    assert (foot.status, side.utilisation) == ("fail", pytest.approx(1.5 / (2 * DESIGN), rel=0.01))


def test_the_table_that_init_writes_gives_a_verdict():
    members, walls = hung()
    building = Building(members, structure=walls)
    spare = SpareHardware([], [], 2.0)
    held = [(member, wall, spare.at(member, at, [wall])) for member, wall, at in held_ends(building)]
    text = project_template("model.ifc", Project(), building, {}, [], held)
    assert "2 ends at a support" in text
    last = "[[connectors]]" + text.rpartition("[[connectors]]")[2].replace("# ", "")
    assert [one.status for one in results(hung(), tomllib.loads(last)["connectors"]).supports] == ["pass"] * 2
