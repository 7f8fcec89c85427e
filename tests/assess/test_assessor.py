import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.assess import Assessor, design_assumptions
from bimjoint.assess.results import joint_result, member_results
from bimjoint.calc import load_pack
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.design import DesignSettings
from tests.assess.scenes import Scene, floor
from tests.calc.joints import checks, resistance, says
from tests.support.members import bar

SINGLE = {"a": (0, 0)}
DOUBLE = {"a": (0, 0), "b": (0, 1)}
DESIGN = 0.8 / 1.3 / 1000


def row(name, shear, duration="medium", **more):
    return {"combination": name, "shear_kN": shear, "duration": duration, **more}


def test_a_detected_housing_by_hand():
    result = Scene(floor(SINGLE), {"a": 8})["a"]
    assert resistance(result, "host_splitting") == pytest.approx(14 * 120 * (90 / 0.7) ** 0.5 * DESIGN)
    assert resistance(result, "seat_bearing") == pytest.approx(2.5 * 40 * 160 * DESIGN)
    assert result.status == "pass"


def test_the_permanent_combination_can_govern():
    calculation, load = Scene(floor(SINGLE), {"a": [row("G+Q", 9), row("G", 8, "permanent")]}).assess("a")
    assert (calculation.status, load.combination) == ("fail", "G")


def test_uplift_in_any_combination_matters():
    calculation, load = Scene(floor(SINGLE), {"a": [row("G+Q", 5), row("wind", -0.5, "short")]}).assess("a")
    assert (calculation.status, load.combination) == ("not_checked", "G+Q")
    assert says(calculation.not_checked, "In combination wind: An uplift")


def test_a_check_that_is_worst_elsewhere_names_its_combination():
    rows = [row("Q", 9, host_moment_kNm=1), row("S", 2, host_moment_kNm=15)]
    calculation, load = Scene(floor(SINGLE), {"a": rows}).assess("a")
    bending = checks(calculation)["host_bending"]
    assert (load.combination, bending.demand) == ("Q", 15) and "combination S" in bending.note


force = st.just(0.0) | st.floats(0.2, 12) | st.floats(-12, -0.2)
loads = st.builds(
    JointLoad,
    shear_kN=force,
    axial_kN=force,
    duration=st.sampled_from(["permanent", "medium", "short"]),
    host_shear_kN=force,
    host_moment_kNm=force,
    host_axial_kN=force,
)
MORTISE = ((-1, -40, 130), (60, 40, 190))
SHOULDERS = [((0, -60, 99), (61, 60, 130)), ((0, -60, 190), (61, 60, 301))]
FRAMES = {
    "housing": Scene(floor(SINGLE), {}),
    "tenon": Scene([*floor({}, cuts=[MORTISE]), bar("a", (-2000, 0, 200), (60, 0, 200), 80, 200, SHOULDERS)], {}),
}


@given(st.sampled_from(list(FRAMES)), st.lists(loads, min_size=2, max_size=6))
def test_leaving_out_combinations_changes_nothing(kind, rows):
    joint = FRAMES[kind].named["a"]
    assert joint.kind == kind

    def under(rows):
        return Assessor([joint], Forces({joint.id: rows}), load_pack(), DesignSettings()).assess(joint).calculation

    whole, each = under(rows), [under([one]) for one in rows]
    assert whole.utilisation == pytest.approx(max(one.utilisation for one in each))
    assert bool(whole.not_checked) == any(one.not_checked for one in each)


def test_a_double_housing_adds_the_loads_of_one_combination():
    scene = Scene(floor(DOUBLE), {"a": [row("1", 4), row("2", 1)], "b": [row("1", 1), row("2", 2)]})
    splitting = checks(scene["b"])["host_splitting"]
    assert (splitting.demand, checks(scene["b"])["seat_bearing"].demand) == (5, 2)
    assert splitting.resistance == pytest.approx(14 * 80 * (90 / 0.7) ** 0.5 * DESIGN)


@pytest.mark.parametrize("theirs", [[row("other", 3)], [row("1", 1), row("other", 3)]])
def test_a_load_in_another_combination_is_taken_to_coincide(theirs):
    result = Scene(floor(DOUBLE), {"a": [row("1", 2)], "b": theirs})["a"]
    assert checks(result)["host_splitting"].demand == 5 and says(result.notes, "other combinations")


@pytest.mark.parametrize("other", [{}, {"loads": {"b": math.nan}}, {"loads": {"b": 1}, "doubts": ["b"]}])
def test_a_double_whose_other_load_is_unknown_cannot_pass(other):
    result = Scene(floor(DOUBLE), {"a": 1} | other.get("loads", {}), doubts=other.get("doubts", ()))["a"]
    assert result.status == "not_checked" and says(result.not_checked, "adds to this one")


def test_an_empty_opposite_pocket_takes_wood_and_adds_no_load():
    result = Scene(floor(SINGLE, cuts=[((130, -50, 60), (161, 50, 301))]), {"a": 3})["a"]
    splitting = checks(result)["host_splitting"]
    assert (splitting.demand, result.status) == (3, "pass")
    assert splitting.resistance == pytest.approx(14 * 90 * (90 / 0.7) ** 0.5 * DESIGN)
    assert resistance(result, "host_net_shear") == pytest.approx(4 * 0.67 * (160 * 90 - 30 * 30) / 1.5 * DESIGN)


def test_only_close_neighbours_add_their_load():
    scene = Scene(floor({"a": (0, 0), "close": (200, 1), "far": (-600, 0)}), {"a": 1, "close": 2, "far": 4})
    assert [checks(scene[name])["host_splitting"].demand for name in ("a", "close", "far")] == [3, 3, 4]


def test_mortises_in_every_face_of_a_post_reduce_one_section():
    def post(faces):
        mortises = {
            "a": ((-101, -25, 1000), (-40, 25, 1150)),
            "b": ((-25, -101, 1000), (25, -40, 1150)),
            "c": ((-25, 40, 1000), (25, 101, 1150)),
        }
        ends = {"a": ((-2000, 0), (-40, 0)), "b": ((0, -2000), (0, -40)), "c": ((0, 2000), (0, 40))}
        roof = [((-100, -100, 1150), (100, 100, 1300))]
        beams = [bar(name, *((*end, 1100) for end in ends[name]), 50, 200, roof) for name in faces]
        members = [bar("post", (0, 0, 0), (0, 0, 3000), 200, 200, [mortises[name] for name in faces]), *beams]
        return Scene(members, {"a": {"shear_kN": 1, "host_axial_kN": -100, "host_moment_kNm": 0}})["a"]

    assert "37000 mm²" in checks(post("a"))["host_bending"].note
    assert "31000 mm²" in checks(post("abc"))["host_bending"].note


def test_a_long_notch_at_a_bearing_is_measured_to_its_corner():
    def notched(length):
        joist = bar("a", (0, 0, 360), (3000, 0, 360), 80, 200, [((-1, -50, 250), (length, 50, 300))])
        return checks(Scene([*floor({}), joist], {"a": 3})["a"])["supported_notch"]

    assert "x = 80 mm" in notched(160).note and "x = 220 mm" in notched(300).note


def test_bearings_side_by_side_do_not_share_their_spread():
    def bearing(apart):
        studs = [bar(name, (80, y, 300), (80, y, 2000), 60, 60) for name, y in (("a", 0), ("b", apart))]
        return resistance(Scene([*floor({}), *studs], {"a": 1})["a"], "host_bearing")

    assert (bearing(80), bearing(1000)) == pytest.approx((2.5 * 60 * 80 * DESIGN, 1.25 * 2.5 * 60 * 120 * DESIGN))


def test_a_studs_tenon_bears_on_its_shoulders():
    cheeks = [((0, -70, 249), (65, 70, 300)), ((95, -70, 249), (160, 70, 300))]
    stud = bar("a", (80, 0, 250), (80, 0, 2500), 100, 100, cheeks)
    scene = Scene([*floor({}, cuts=[((65, -50, 250), (95, 50, 301))]), stud], {"a": 500})
    assert scene.named["a"].kind == "tenon"
    assert resistance(scene["a"], "host_bearing") == pytest.approx(1.25 * 2.5 * 70 * 160 * DESIGN)


def test_missing_doubtful_and_broken_forces():
    assert Scene(floor(SINGLE), {})["a"].status == "no_load"
    unloaded = Scene(floor(SINGLE), {}, doubts=["a"])["a"]
    assert unloaded.status == "no_load" and says(unloaded.notes, "no path")
    assert Scene(floor(SINGLE), {"a": 1}, doubts=["a"])["a"].status == "not_checked"
    assert Scene(floor(SINGLE), {"a": [1, math.nan]})["a"].status == "not_checked"
    assert Scene(floor(SINGLE), {"a": 1e300})["a"].status == "not_checked"


def test_a_material_without_values_is_neither_passed_nor_failed():
    members = floor(SINGLE)
    members[0].grade_without_values = "LVL"
    for load in (1, 100):
        result = Scene(members, {"a": load})["a"]
        assert result.status == "not_checked" and says(result.not_checked, "LVL")


def test_a_changed_copy_is_assessed_afresh():
    scene = Scene(floor(SINGLE), {"a": 8})
    joint = scene.named["a"]
    lower = replace(joint, geometry=replace(joint.geometry, bearing_depth_mm=50))
    statuses = [scene.assessor.assess(one).calculation.status for one in (joint, lower, joint, joint)]
    assert statuses == ["pass", "fail", "pass", "pass"]


def test_a_change_to_a_joint_or_its_neighbour_is_seen():
    scene = Scene(floor(DOUBLE, cut=False), {"a": 1, "b": 1})
    before, other = resistance(scene["a"], "host_splitting"), scene.named["b"]
    left = 160 - 2 * other.geometry.housing_depth_mm
    other.geometry = replace(other.geometry, housing_depth_mm=other.geometry.housing_depth_mm + 20)
    assert resistance(scene["a"], "host_splitting") == pytest.approx(before * (left - 20) / left)
    scene.named["a"].failures.append("Sawn through.")
    assert scene["a"].status == "fail"


def test_results_say_what_is_assumed_and_proposed():
    members = [*floor(SINGLE, cut=False), bar("alone", (0, 0, 5000), (1000, 0, 5000), 100, 100)]
    members[1].grade_assumed = True
    scene = Scene(members, {"a": 100})
    result = joint_result(scene.named["a"], scene.assess("a"))
    assert result.grade_assumed and says(result.notes, "C24 is assumed") and says(result.notes, "proposed")
    girder, _, alone = member_results(scene.building, [result])
    assert (girder.status, girder.governing_joint, girder.utilisation) == ("fail", result.id, result.utilisation)
    assert (alone.status, alone.governing_joint) == ("not_checked", None)


def test_the_design_settings_reach_the_checks_and_the_assumptions():
    dry, wet = (Scene(floor(SINGLE), {"a": 1}, moisture_in_service=state)["a"] for state in ("dry", "wet"))
    assert wet.utilisation == pytest.approx(dry.utilisation * 0.8 / 0.65)
    assert says(design_assumptions(load_pack(), DesignSettings(moisture_in_service="wet")), "Service class 3")
