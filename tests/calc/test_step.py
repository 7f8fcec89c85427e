"""Step joints, against a published example, another library's output and hand calculations."""

import math

import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.joints.step import STEP_TOO_DEEP, StepInput, check_step, deepest_step_mm
from bimjoint.calc.scope import PULL_OUT, UPLIFT

SIZES = {"host_width_mm": 140, "host_depth_mm": 240, "strut_width_mm": 140, "strut_depth_mm": 160, "angle_deg": 40}
FRONT = SIZES | {"step_depth_mm": 45, "ahead_mm": 300, "host_grade": "C24"}
DOUBLE = FRONT | {"shape": "double", "step_depth_mm": 55, "ahead_mm": 500, "front_depth_mm": 40, "front_ahead_mm": 250}


def step(rules="en1995", sizes=FRONT, **changes):
    calculation = check_step(StepInput(**sizes | changes), load_pack(rules))
    return calculation, {check.id: check for check in calculation.checks}


def test_a_front_step_agrees_with_ourocode():
    calculation, checks = step(axial_kN=-50)
    assert checks["step_face"].utilisation == pytest.approx(1.011724, rel=1e-4)
    assert checks["step_shear"].utilisation == pytest.approx(0.552959, rel=1e-4)
    assert calculation.status == "fail"
    assert step(axial_kN=-49)[0].status == "pass"


def test_the_host_governs_a_heel_step():
    assert step(shape="heel", axial_kN=-50)[1]["step_face"].utilisation == pytest.approx(1.909, rel=1e-3)


def test_the_rafter_foot_of_lissner_and_rug():
    sizes = {"host_width_mm": 160, "strut_width_mm": 160, "angle_deg": 47, "step_depth_mm": 40, "ahead_mm": 400}
    _, checks = step("en1995-de", shape="heel", duration="short", axial_kN=-23.75, **sizes)
    assert checks["step_shear"].utilisation == pytest.approx(0.23, rel=0.01)
    area = 160 * 40 / math.cos(math.radians(47))
    assert 1000 * checks["step_face"].resistance / area == pytest.approx(5.50, rel=1e-3)


def test_a_front_step_under_the_german_annex():
    calculation, checks = step("en1995-de")
    assert (checks["step_face"].resistance, checks["step_shear"].resistance) == pytest.approx((70.04, 67.48), rel=1e-3)
    assert (calculation.status, checks["step_face"].basis) == ("no_load", "confirmed")


def test_a_double_step():
    _, checks = step("en1995-de", DOUBLE)
    found = [checks[name] for name in ("step_face", "step_shear_front", "step_shear")]
    assert [check.resistance for check in found] == pytest.approx([120.2, 108.6, 98.97], rel=1e-3)
    assert {check.basis for check in found} == {"unconfirmed"}


def test_two_steps_of_nearly_one_depth_shear_off_together():
    _, checks = step("en1995-de", DOUBLE, front_depth_mm=50)
    assert "step_shear" not in checks
    assert checks["step_shear_front"].resistance == pytest.approx(67.48 * 250 / 300, rel=1e-3)


def test_the_strut_and_the_host_across_its_grain():
    _, checks = step(axial_kN=-50)
    # f_c,0,d = 12.92 and f_m,d = 14.77 MPa on 140 x 160, with e = 57.5 mm.
    assert checks["supported_bending"].utilisation == pytest.approx(0.17273 + 0.32588, rel=1e-3)
    # 32.14 kN on 140 x 248.9 mm at 1.538 MPa.
    assert checks["host_bearing"].utilisation == pytest.approx(0.5995, rel=1e-3)
    # e = (160 - 58.74)/2 behind a heel step, and none behind a double one.
    assert step(shape="heel", axial_kN=-50)[1]["supported_bending"].utilisation == pytest.approx(0.4597, rel=1e-3)
    assert step(sizes=DOUBLE, axial_kN=-50)[1]["supported_bending"].utilisation == pytest.approx(0.17273, rel=1e-3)


def test_the_hosts_net_section():
    # 100 kN on 140 x 195 at 8.92 MPa, and 22.5 mm off its centre at 14.77 MPa.
    _, checks = step(axial_kN=-5, host_axial_kN=100, host_moment_kNm=0, host_shear_kN=0)
    assert checks["host_bending"].utilisation == pytest.approx(0.4105 + 0.1717, rel=1e-3)


def test_shear_in_the_strut_takes_from_the_thrust():
    _, checks = step(axial_kN=-50, shear_kN=10)
    assert checks["step_shear"].demand == pytest.approx(50 - 8.391, rel=1e-4)
    assert checks["step_face"].demand == pytest.approx(50 - 3.640, rel=1e-4)


@pytest.mark.parametrize(
    ("forces", "causes"),
    [
        ({"axial_kN": 5}, [UPLIFT, PULL_OUT]),
        ({"shear_kN": 5}, [PULL_OUT]),
        ({"axial_kN": -10, "shear_kN": -5}, [UPLIFT]),
        ({"axial_kN": -10, "shear_kN": -3}, []),
    ],
)
def test_what_a_step_does_not_hold_needs_a_fixing(forces, causes):
    assert [reason.cause for reason in step(**forces)[0].not_checked] == causes


def test_the_depth_is_limited():
    assert [deepest_step_mm(240, angle) for angle in (30, 50, 55, 60, 70)] == pytest.approx([60, 60, 50, 40, 40])
    assert step(step_depth_mm=60, axial_kN=-5)[0].status == "pass"
    assert [reason.cause for reason in step(step_depth_mm=61)[0].not_checked] == [STEP_TOO_DEEP]
    assert [reason.cause for reason in step("en1995-de", step_depth_mm=61)[0].failures] == [STEP_TOO_DEEP]


def test_a_code_without_the_rule_says_so():
    grade = load_pack("csa-o86").default_grade
    calculation, checks = step("csa-o86", host_grade=grade, axial_kN=-5)
    assert calculation.status == "pass"
    assert all("no rule" in checks[name].note for name in ("step_face", "step_shear"))


@pytest.mark.parametrize(
    "wrong", [{"step_depth_mm": 240}, {"shape": "double"}, {"step_width_mm": 150}, DOUBLE | {"front_depth_mm": 60}]
)
def test_impossible_sizes_are_refused(wrong):
    with pytest.raises(ValueError, match="_mm"):
        step(**wrong)


def test_a_tie_that_its_own_thrust_could_break_withholds_the_pass():
    """With 65 mm left, 34.5 kN acts 42.5 mm off the centroid: 3.8/8.9 + 14.9/14.8 = 1.4."""
    section = {"width_mm": 140, "depth_mm": 240, "cuts_mm": [(0, 140, 195, 240), (0, 140, 0, 130)]}
    calculation, _ = step(axial_kN=-45, host_section=section)
    assert [reason.code for reason in calculation.not_checked] == ["section_forces_needed"]
