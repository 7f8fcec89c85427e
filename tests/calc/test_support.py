"""The calculator of timber on a wall, a footing or steel."""

import pytest

from bimjoint.calc.joints.support import SupportInput, check_support
from bimjoint.calc.packs import BUILT_IN, load_pack

F_C90 = 0.8 * 2.5 / 1.3


def calculated(rules="en1995", **given):
    sizes = {"width_mm": 100, "depth_mm": 200, "bearing_length_mm": 80, "shear_kN": 4.0}
    return check_support(SupportInput(**sizes | given), load_pack(rules))


@pytest.mark.parametrize(
    ("given", "k_c90", "area"),
    [
        ({}, 1.5, 100 * 110),
        ({"end_distance_mm": 12, "bearing_width_mm": 70}, 1.5, 70 * 122),
        ({"load_distance_mm": 400}, 1.5, 100 * 110),
        ({"load_distance_mm": 399}, 1.0, 100 * 110),
        ({"on_bed": True, "end_distance_mm": 500}, 1.25, 100 * 80),
        ({"on_bed": True, "load_distance_mm": 100}, 1.0, 100 * 80),
    ],
)
def test_the_spread_and_k_c90(given, k_c90, area):
    assert calculated(**given).checks[0].resistance == pytest.approx(k_c90 * F_C90 * area / 1000)


@pytest.mark.parametrize("rules", BUILT_IN)
def test_every_code_checks_the_bearing_and_the_notch_and_leaves_fixings_open(rules):
    calculation = calculated(rules, notch_mm=30)
    assert {"supported_bearing", "supported_shear"} <= {check.id for check in calculation.checks}
    assert calculation.utilisation < 1
    assert calculation.not_checked == load_pack(rules).design_code.doubts()
    assert calculated(rules, shear_kN=-1).status == calculated(rules, axial_kN=-1).status == "not_checked"


def test_end_grain_takes_no_spread():
    assert calculated(angle_deg=0).checks[0].resistance == pytest.approx(0.8 * 21 / 1.3 * 100 * 80 / 1000)


def test_a_notch_cannot_take_the_whole_depth():
    with pytest.raises(ValueError, match="notch_mm"):
        calculated(notch_mm=200)
