"""Ridges and butts, against hand calculations in C24."""

import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.joints.butt import ButtInput, check_butt

MITRE = {"host_depth_mm": 160, "supported_depth_mm": 160, "face_width_mm": 80, "face_length_mm": 200, "angle_deg": 30}
BRIDLE = {"face_width_mm": 60, "face_length_mm": 160, "angle_deg": 90, "host_angle_deg": 0, "tilt_deg": -45}
BRIDLE |= {"second_width_mm": 30, "second_length_mm": 160, "second_angle_deg": 0, "second_host_angle_deg": 90}
BRIDLE |= {"second_tilt_deg": 45}
F_C0, F_C90, F_V = (0.8 / 1.3 * f for f in (21, 2.5, 0.67 * 4.0))


def butt(**changes):
    calculation = check_butt(ButtInput(**MITRE | changes, host_grade="C24"), load_pack("en1995"))
    return calculation, {check.id: check.utilisation for check in calculation.checks}


def test_a_mitre_bears_at_its_angle_to_the_grain():
    calculation, used = butt(axial_kN=-20)
    expected = 20_000 / 16_000 / (F_C0 / (8.4 * 0.25 + 0.75))
    assert used == pytest.approx({"host_bearing": expected, "supported_bearing": expected})
    assert calculation.status == "pass"
    assert calculation.stiffness.slip_kN_per_mm == pytest.approx(16 / (160 * (0.25 / 370 + 0.75 / 11_000)))
    assert butt()[0].status == "no_load"


def test_a_bridle_shares_the_thrust_between_its_shoulders():
    _, used = butt(**BRIDLE, axial_kN=-4, shear_kN=1)
    first, second = 5000 / 2**0.5, 3000 / 2**0.5
    assert used == pytest.approx(
        {
            "host_bearing": first / 9600 / F_C0,
            "supported_bearing": first / 9600 / F_C90,
            "supported_shear": 1.5 * first / 9600 / F_V,
            "host_bearing_second": second / 4800 / F_C90,
            "host_shear_second": 1.5 * second / 4800 / F_V,
            "supported_bearing_second": second / 4800 / F_C0,
        }
    )


@pytest.mark.parametrize(
    ("changes", "unheld"),
    [
        ({"axial_kN": 3}, {"pull": 3}),
        ({"axial_kN": -10, "shear_kN": 0.4}, {}),
        ({"axial_kN": -10, "shear_kN": 2}, {"down": 2}),
        ({"axial_kN": -10, "shear_kN": -2, "side_force_kN": 1}, {"up": 2, "side": 1}),
        (BRIDLE | {"axial_kN": -4, "shear_kN": 4}, {}),
        (BRIDLE | {"axial_kN": -2, "shear_kN": 4}, {"pull": 1, "down": 1}),
        (BRIDLE | {"axial_kN": 2}, {"pull": 2}),
    ],
)
def test_what_the_faces_do_not_hold_is_left_to_a_fixing(changes, unheld):
    calculation, _ = butt(**changes)
    assert (calculation.unheld, len(calculation.not_checked)) == (pytest.approx(unheld), int(bool(unheld)))


@pytest.mark.parametrize("wrong", [{"second_width_mm": 30}, BRIDLE | {"second_tilt_deg": -45}])
def test_a_second_face_must_be_whole_and_another(wrong):
    with pytest.raises(ValueError, match="second_"):
        butt(**wrong)
