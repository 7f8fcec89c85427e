"""Tenons of studs and braces, and pegs. Expected values are worked by hand, for C24 with k_mod/γ_M = 0.8/1.3."""

import math

import pytest
from pydantic import ValidationError

from bimjoint.calc import TenonInput, check_tenon, load_pack
from bimjoint.calc.joints.shouldered import ShoulderedInput, check_shouldered

K = 0.8 / 1.3 / 1000
STUD = {
    "host_width_mm": 160,
    "host_depth_mm": 160,
    "member_width_mm": 120,
    "member_depth_mm": 120,
    "tenon_length_mm": 60,
    "tenon_thickness_mm": 40,
    "ahead_mm": 300,
    "host_grade": "C24",
}
PEG = {
    "peg_count": 1,
    "peg_diameter_mm": 24,
    "peg_thinnest_mm": 40,
    "peg_tenon_mm": 40,
    "peg_cheeks_mm": 120,
    "peg_relish_mm": 60,
    "peg_setback_mm": 50,
}


def tenon(rules="en1995", **changes):
    calculation = check_shouldered(ShoulderedInput(**STUD | changes), load_pack(rules))
    return calculation, {check.id: check for check in calculation.checks}


def resistances(checks, *ids):
    return [checks[name].resistance for name in ids]


def codes(calculation):
    return [reason.code for reason in calculation.not_checked]


def test_the_textbook_stud_on_its_sill_once_the_mortise_is_deducted():
    """Example `stud-on-sill`: 80 × 120 in contact."""
    calculation, checks = tenon(axial_kN=-20.25, duration="permanent")
    assert checks["host_bearing"].utilisation == pytest.approx(0.98, rel=0.01)
    assert checks["supported_bearing"].resistance == pytest.approx(21 * 80 * 120 * 0.6 / 1300)
    assert calculation.status == "pass"
    assert calculation.stiffness.slip_kN_per_mm == pytest.approx(2 * 370 * 80 / (64 * (1 / 120 + 1 / 248)) / 1000)


def test_a_post_at_the_end_of_its_sill_spreads_one_way_and_close_posts_not_at_all():
    at_end = tenon(axial_kN=-1, tenon_breadth_mm=80, ahead_mm=40, behind_mm=900)[1]["host_bearing"]
    assert at_end.resistance == pytest.approx(1.25 * 2.5 * (120 * 120 - 40 * 80) / 120 * 150 * K)
    assert tenon(axial_kN=-1, clear_spacing_mm=0)[1]["host_bearing"].resistance == pytest.approx(2.5 * 80 * 120 * K)


def test_shear_along_the_sill():
    _, checks = tenon(shear_kN=1, side_kN=0, tenon_breadth_mm=90, end_shoulder_mm=30, behind_mm=100)
    alpha = 0.75
    k_v = min(1, 5 / (120**0.5 * ((alpha * 0.25) ** 0.5 + 0.8 * 30 / 120 * (1 / alpha - alpha**2) ** 0.5)))
    shear = 2 / 3 * 0.67 * 4 * 40 * 90 * K
    expected = [2.5 * 40 * 60 * K, 0.67 * 4 * 40 * 100 * K, shear, k_v * shear, 24 * 40 * 90**2 / 6 / 30 * K]
    ids = ("tenon_bearing", "mortise_shear", "tenon_shear", "tenon_notch", "tenon_bending")
    assert resistances(checks, *ids) == pytest.approx(expected)
    assert "cheek_splitting" not in checks
    assert tenon(shear_kN=-1, behind_mm=100)[1]["mortise_shear"].resistance == pytest.approx(0.67 * 4 * 40 * 300 * K)


@pytest.mark.parametrize("forces", [{"side_kN": -2}, {"shear_kN": 2}])
def test_shear_across_the_sill_or_in_no_known_direction(forces):
    _, checks = tenon(**forces)
    expected = [2.5 * 120 * 60 * K, 14 * 60 * math.sqrt(60 / (1 - 60 / 160)) * K, 2 / 3 * 0.67 * 4 * 120 * 40 * K]
    assert resistances(checks, "cheek_bearing", "cheek_splitting", "tenon_shear_across") == pytest.approx(expected)
    k_v = 5 / (80**0.5 * (0.5 + 0.8 * 30 / 80 * 1.75**0.5))
    assert checks["tenon_notch_across"].resistance == pytest.approx(k_v * expected[2])
    assert checks["cheek_splitting"].demand == 2


def test_a_double_tenon_bends_as_two():
    _, checks = tenon(side_kN=1, tenon_count=2)
    assert checks["tenon_bending_across"].resistance == pytest.approx(2 * 24 * 120 * 20**2 / 6 / 30 * K)


def test_a_brace_pushes_on_the_front_of_its_tenon():
    calculation, checks = tenon(angle_deg=45, axial_kN=-10)
    root, at_45 = math.sqrt(0.5), 21 / (21 / 2.5 / 2 + 0.5)
    assert checks["step_face"].utilisation == pytest.approx(10 * root / (at_45 * 40 * 60 * K))
    assert checks["step_shear"].utilisation == pytest.approx(10 * root / (0.67 * 4 * 40 * 300 * K))
    assert (checks["host_bearing"].demand, calculation.not_checked) == (pytest.approx(10 * root), [])


def test_a_strut_that_leans_across_its_host_pushes_on_the_cheek():
    _, checks = tenon(lean_deg=30, axial_kN=-4, side_kN=0)
    assert (checks["cheek_bearing"].demand, checks["host_bearing"].demand) == pytest.approx((2, 2 * math.sqrt(3)))


@pytest.mark.parametrize(
    ("changes", "code", "unheld"),
    [
        ({"axial_kN": 2}, "tension_needs_tie", {"pull": 2}),
        ({"axial_kN": 2, "angle_deg": 45}, "tension_needs_tie", {"pull": 2}),
        ({"axial_kN": 1, "shear_kN": 2, "angle_deg": 45}, "tension_needs_tie", {"pull": 3 * math.sqrt(0.5)}),
        ({"axial_kN": 0.2, "shear_kN": 1, "angle_deg": 75}, "tension_needs_tie", {"pull": 0.2}),
        ({"shear_kN": -2, "side_kN": 0, "front_area_mm2": 0}, "mortise_open", {"side": 2}),
        ({"side_kN": 2, "cheek_mm": 0}, "mortise_open", {"side": 2}),
        ({"axial_kN": -2, "shoulder_area_mm2": 0}, "shoulders_clear", {}),
        (PEG | {"axial_kN": 2, "peg_clear_mm": 20}, "pegs_outside_rule", {}),
        (PEG | {"axial_kN": 0.5, "peg_diameter_mm": 10}, "pegs_outside_rule", {}),
    ],
)
def test_what_the_cut_does_not_hold_withholds_the_pass(changes, code, unheld):
    calculation, _ = tenon(**changes)
    assert (calculation.status, codes(calculation), calculation.unheld) == (
        "not_checked",
        [code],
        pytest.approx(unheld),
    )


def test_an_oak_peg_in_double_shear():
    """Example `oak-peg-double-shear`."""
    calculation, checks = tenon(axial_kN=3, **PEG)
    expected = [5.612, 0.67 * 4 * 2 * 40 * 48 * K, 14.5 * 40 * 96 * K, 14 * 120 * math.sqrt(50 / (1 - 50 / 160)) * K]
    ids = ("peg_shear", "peg_relish", "tenon_tension", "peg_splitting")
    assert resistances(checks, *ids) == pytest.approx(expected, rel=1e-3)
    assert (calculation.status, checks["peg_shear"].basis) == ("pass", "unconfirmed")
    near_end = tenon(axial_kN=3, behind_mm=40, **PEG)[1]["peg_splitting"]
    assert near_end.resistance == pytest.approx(expected[3] * (0.5 + 0.5 * 40 / 160))


@pytest.mark.parametrize(
    ("changes", "newtons"),
    [
        ({"peg_clear_mm": 36}, 9120 * 0.75),
        ({"peg_count": 2, "peg_shear_planes": 1}, 9120),
        ({"peg_diameter_mm": 16}, 2 * 9.5 * 16**2),
        ({"peg_diameter_mm": 40, "peg_thinnest_mm": 80, "peg_relish_mm": 80, "peg_setback_mm": 80}, 2 * 9.5 * 30**2),
        ({"supported_grade": "C16"}, 9120 * 310 / 350),
    ],
)
def test_pegs_outside_the_rule_count_for_less(changes, newtons):
    assert tenon(axial_kN=1, **PEG | changes)[1]["peg_shear"].resistance == pytest.approx(newtons * K)


def test_a_pulled_brace_hangs_wholly_on_its_peg():
    _, checks = tenon(angle_deg=30, axial_kN=3, **PEG)
    assert (checks["peg_shear"].demand, checks["peg_splitting"].demand) == pytest.approx((3, 1.5))


def test_a_code_with_no_rule_for_pegs_says_so():
    assert "code_lacks_rule" in codes(tenon("csa-o86", axial_kN=1, host_grade=None, **PEG)[0])


def test_pegs_hold_a_beams_tenon():
    sizes = {"beam_width_mm": 150, "beam_depth_mm": 250, "tenon_length_mm": 110, "tenon_width_mm": 40}
    sizes |= {"host_is_post": True, "host_width_mm": 200, "host_depth_mm": 200, "shear_kN": 2}
    pulls = ({"axial_kN": 5}, PEG | {"axial_kN": 5}, PEG | {"axial_kN": 6}, PEG | {"axial_kN": 6, "shear_kN": -1})
    statuses = [check_tenon(TenonInput(**sizes | pull)).status for pull in pulls]
    assert statuses == ["not_checked", "pass", "fail", "fail"]
    with pytest.raises(ValidationError, match="Pegs need peg_diameter_mm"):
        TenonInput(**sizes, peg_count=1)
