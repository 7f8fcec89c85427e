"""Rafter seats, against hand calculations in C24 under a short-term load."""

import math

import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.inputs import RealSection
from bimjoint.calc.joints.birdsmouth import NOTCH_IN_TENSION, RAFTER_SLIDES, BirdsmouthInput, check_birdsmouth
from bimjoint.calc.scope import UPLIFT

SEAT = {"angle_deg": 35, "notch_depth_mm": 30, "rafter_width_mm": 80, "rafter_depth_mm": 180, "shear_kN": 9}
SEAT |= {"host_width_mm": 140, "host_depth_mm": 160, "host_grade": "C24", "duration": "short"}
SLOPING = {"shape": "sloping", "notch_depth_mm": 0, "seat_length_mm": 100}
CLAW = {"shape": "claw", "notch_depth_mm": 60, "host_width_mm": 300}
SIN, COS = math.sin(math.radians(35)), math.cos(math.radians(35))
F_M, F_C0, F_C90, F_V = (0.9 / 1.3 * f for f in (24, 21, 2.5, 0.67 * 4.0))


def seat(rules="en1995", **changes):
    calculation = check_birdsmouth(BirdsmouthInput(**SEAT | changes), load_pack(rules))
    return calculation, {check.id: check for check in calculation.checks}


def notch_kN(depth, x, taper=0.0):
    a = 1 - depth / 180
    k_v = (
        5 * (1 + 1.1 * taper**1.5 / 180**0.5) / 180**0.5 / ((a - a * a) ** 0.5 + 0.8 * x / 180 * (1 / a - a * a) ** 0.5)
    )
    return min(k_v, 1) * F_V * 80 * (180 - depth) / 1500


def test_the_seat():
    calculation, checks = seat(host_support="discrete")
    assert checks["supported_bearing"].utilisation == pytest.approx(0.6046, rel=1e-3)
    assert checks["host_bearing"].utilisation == pytest.approx(0.4734, rel=1e-3)
    assert calculation.status == "pass"
    assert seat()[1]["host_bearing"].utilisation == pytest.approx(0.4734 * 1.5 / 1.25, rel=1e-3)
    crowded = seat(clear_spacing_mm=40, host_end_distance_mm=10)[1]["host_bearing"]
    assert crowded.resistance == pytest.approx(F_C90 * 52.3 * 110 / 1000, rel=1e-3)


def test_rounding_does_not_decide_whether_the_next_rafter_is_two_depths_away():
    far, exactly, nearer = (
        seat(host_depth_mm=160, clear_spacing_mm=clear)[1]["host_bearing"].resistance
        for clear in (900, 320 - 1e-9, 319.9)
    )
    assert (exactly, nearer) == pytest.approx((far, far / 1.25))


def test_the_notch_takes_the_shear_from_below():
    notch = seat()[1]["supported_notch"]
    assert (notch.demand, notch.resistance) == pytest.approx((9 * COS, notch_kN(30, 15 / SIN * COS)))
    known = {"downhill_shear_kN": 2, "supported_shear_kN": 6}
    assert seat(**known)[1]["supported_notch"].demand == 2
    assert seat(**known | {"supported_shear_kN": 4})[1]["supported_notch"].demand == pytest.approx(9 * COS - 4)
    assert seat(**known, at_head=True, overhang_mm=50)[1]["supported_notch"].demand == pytest.approx(9 * COS)
    assert "supported_notch" not in seat(overhang_mm=180)[1]


def test_a_seat_that_runs_past_the_plate_is_a_tapered_notch():
    _, checks = seat(notch_depth_mm=70, host_width_mm=50)
    assert checks["runout_notch"].resistance == pytest.approx(notch_kN(70 - 50 * SIN, 25 * COS, COS / SIN))
    assert "runout_notch" not in seat()[1]


def test_the_section_over_the_support():
    forces = {"supported_moment_kNm": -3, "supported_axial_kN": -20, "supported_shear_kN": 5}
    _, checks = seat(**forces)
    expected = (3e6 + 20e3 * 15) / (80 * 150**2 / 6) / F_M + 20e3 / (80 * 150) / F_C0
    assert checks["supported_section"].utilisation == pytest.approx(expected)
    assert checks["supported_shear"].utilisation == pytest.approx(1.5 * 5000 / (80 * 150) / F_V)
    narrowed = RealSection(width_mm=80, depth_mm=180, cuts_mm=[(0, 40, 0, 180)])
    assert seat(**forces, supported_section=narrowed)[1]["supported_section"].utilisation == pytest.approx(2 * expected)
    assert seat()[0].unchecked_sections == ["supported"]


def test_sagging_opens_the_notch():
    limit = notch_kN(30, 3600) * 3.6
    assert seat(supported_moment_kNm=0.99 * limit)[0].status == "pass"
    assert [reason.cause for reason in seat(supported_moment_kNm=1.01 * limit)[0].not_checked] == [NOTCH_IN_TENSION]


@pytest.mark.parametrize(
    ("changes", "unheld"),
    [
        ({"axial_kN": -3}, {"pull": 3}),
        ({"axial_kN": 3}, {}),
        ({"axial_kN": 3, "plumb_height_mm": 0}, {"pull": 3}),
        ({"axial_kN": 3, "at_head": True}, {"pull": 3}),
        ({"axial_kN": -3, "at_head": True}, {}),
        ({"axial_kN": -0.4}, {}),
        ({"axial_kN": 3, "skew_deg": 30}, {"pull": 0.75, "side": 3 * 0.5 * 0.75**0.5}),
        ({"side_force_kN": 2}, {"side": 2}),
        (CLAW | {"axial_kN": -3}, {}),
        (CLAW | {"axial_kN": 3}, {"pull": 3}),
        (SLOPING, {"pull": 9 * SIN / COS}),
        (SLOPING | {"axial_kN": -2, "side_force_kN": 2, "side_area_mm2": 2000}, {"pull": 2}),
    ],
)
def test_what_no_face_holds_is_left_to_a_fixing(changes, unheld):
    calculation, _ = seat(**changes)
    assert calculation.unheld == pytest.approx(unheld)
    assert [reason.cause for reason in calculation.not_checked] == [RAFTER_SLIDES] * bool(unheld)


def test_uplift_needs_a_fixing():
    calculation, _ = seat(shear_kN=-2)
    assert (calculation.unheld, calculation.not_checked[0].cause) == ({"up": 2}, UPLIFT)


def test_the_plumb_face():
    _, checks = seat(axial_kN=3)
    strength = F_C0 / (F_C0 / F_C90 * SIN**2 + COS**2)
    assert checks["plumb_bearing"].utilisation == pytest.approx(3000 / (80 * 30 / COS) / strength)
    assert checks["host_side_bearing"].utilisation == pytest.approx(3000 / (140 * 30 / COS) / F_C90)


def test_both_forces_open_a_claw():
    upper, lower = notch_kN(60, 60 / SIN * COS), notch_kN(120, 30 / COS * SIN)
    _, checks = seat(**CLAW, axial_kN=-3)
    assert checks["supported_notch"].utilisation == pytest.approx(9 * COS / upper + 3 * SIN / lower)


def test_a_notch_in_the_plate():
    forces = {"host_shear_kN": 5, "host_moment_kNm": 2, "side_force_kN": 2, "side_area_mm2": 2000}
    _, checks = seat(**SLOPING, **forces, host_notch_mm=60)
    assert checks["supported_bearing"].resistance == pytest.approx(1.5 * F_C90 * 80 * 160 / 1000)
    assert checks["side_bearing"].resistance == pytest.approx(F_C90 * 2)
    assert checks["host_splitting"].resistance == pytest.approx(0.9 / 1.3 * 14 * 0.14 * (100 / 0.375) ** 0.5)
    assert checks["host_bending"].resistance == pytest.approx(F_M * 140 * 100**2 / 6e6)
    assert "host_splitting" not in seat(**SLOPING, host_notch_mm=60, host_on_bed=True)[1]
    assert "host_splitting" not in seat(**SLOPING, host_notch_mm=47)[1]


@pytest.mark.parametrize(
    "wrong",
    [{"notch_depth_mm": 180}, {"notch_depth_mm": 0}, SLOPING | {"seat_length_mm": None}, {"host_notch_mm": 160}],
)
def test_impossible_sizes_are_refused(wrong):
    with pytest.raises(ValueError, match="_mm"):
        seat(**wrong)


def test_a_long_overhang_of_unknown_moment_withholds_the_pass():
    """80 × 150 resists 4.98 kNm, which 5 kN spread over 2.43 m of rafter at 35° would reach."""
    assert [seat(shear_kN=5, overhang_mm=mm)[0].status for mm in (2350, 2500)] == ["pass", "not_checked"]
