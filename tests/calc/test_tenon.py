import pytest
from pydantic import ValidationError

from bimjoint.calc.formulas import fracture_energy
from tests.calc.joints import INTO_BEAM, checks, resistance, says, tenon

SCREWS = {"count": 2, "diameter_mm": 8, "length_mm": 380, "product": "ASSY plus VG 8"}


def fracture(**changes):
    return resistance(tenon("research", supported_grade="E65-F225", **changes), "notch_fracture")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"E_x_MPa": 4000}, 75.8),
        ({"E_x_MPa": 5368}, 87.9),
        ({"moment_over_shear_mm": 250}, 103.8),
        ({"crack_length_mm": 25}, 73.5),
    ],
)
def test_equation_5_for_the_specimen(changes, expected):
    assert round(fracture(**changes), 1) == expected


def test_equation_5_refuses_a_moment_it_has_no_root_for():
    with pytest.raises(ValueError, match="no solution"):
        fracture(moment_over_shear_mm=1000)


def test_equation_7_is_in_newtons_per_millimetre():
    assert fracture_energy(400) == pytest.approx(0.266)


def test_design_takes_no_moment_and_characteristic_values():
    tempting = {"moment_over_shear_mm": 250, "E_x_MPa": 20_000, "fracture_energy_N_per_mm": 1}
    result = tenon(supported_grade="GL24h", **tempting)
    # Eq. 5 goes with √(G_c·E_x).
    expected = 75.839 * ((1.07 * 385 - 162) / 279 * 9600 / 4000) ** 0.5 * 0.8 / 1.25
    assert resistance(result, "notch_fracture") == pytest.approx(expected, rel=1e-4)
    assert says(result.notes, "M/P = 0")


def test_equation_8_is_for_research_only():
    assert "eq. 8" in checks(tenon("research"))["tenon_shear"].source
    assert resistance(tenon(), "tenon_shear") == pytest.approx(4 * 0.8 / 1.3 * 0.67 * 105 * 240 / 1500)


def test_the_host_checks_are_for_beams():
    in_post = {"notch_fracture", "supported_notch", "tenon_bearing", "tenon_shear", "tenon_bending", "mortise_bearing"}
    assert set(checks(tenon())) == in_post
    assert set(checks(tenon(**INTO_BEAM))) == in_post | {"host_net_shear", "host_splitting"}


def test_a_plain_tenon_cracks_on_its_own_width():
    narrow, full = (tenon(**INTO_BEAM | {"tenon_width_mm": width}) for width in (50, 100))
    for name in ("supported_notch", "notch_fracture"):
        assert resistance(narrow, name) == pytest.approx(resistance(full, name) / 2)


def test_a_through_tenon_splits_half_the_host_and_bears_only_inside_it():
    result = tenon(**INTO_BEAM | {"tenon_length_mm": 260})
    assert resistance(result, "host_splitting") == pytest.approx(14 * 80 * 300**0.5 * 0.8 / 1300)
    assert resistance(result, "mortise_bearing") == pytest.approx(2.5 * 160 * 160 * 0.8 / 1300)
    assert resistance(result, "tenon_bending") == pytest.approx(24 * 100 * 60**2 / 6 / 80 * 0.8 / 1300)


def test_without_its_host_a_tenon_cannot_pass():
    result = tenon(host_is_post=False, shear_kN=1)
    assert result.status == "not_checked" and "notch_fracture" in checks(result)


def test_uplift_is_the_joint_upside_down():
    lifted = tenon(**INTO_BEAM, shear_kN=-2)
    mirrored = {"notch_top_mm": 50, "notch_bottom_mm": 90, "bearing_depth_mm": 90, "shear_kN": 2}
    assert lifted.status == "pass"
    assert [check.utilisation for check in lifted.checks] == [
        c.utilisation for c in tenon(**INTO_BEAM | mirrored).checks
    ]
    assert tenon(**INTO_BEAM, shear_kN=-20).status == "fail"


@pytest.mark.parametrize("seat", [220, 240])
def test_uplift_against_a_thin_or_missing_roof_cannot_pass(seat):
    result = tenon(**INTO_BEAM | {"bearing_depth_mm": seat}, shear_kN=-0.1)
    assert result.status == "not_checked" and says(result.not_checked, "uplift")


def test_tension_is_not_checked_and_compression_goes_to_the_shoulders():
    assert tenon(shear_kN=1, axial_kN=3).status == "not_checked"
    pushed = tenon(shear_kN=1, axial_kN=-3)
    assert pushed.status == "pass"
    assert resistance(pushed, "end_bearing") == pytest.approx(2.5 * 0.8 / 1300 * 105 * 240)


def test_notch_screws_take_the_tension_across_the_grain():
    result = checks(tenon(notch_length_mm=50, shear_kN=20, notch_screws=SCREWS))
    assert not {"notch_fracture", "supported_notch"} & set(result)
    assert result["screw_withdrawal"].demand == pytest.approx(1.3 * 20 * (3 * 0.09 - 2 * 0.027))
    longer = checks(tenon(shear_kN=20, notch_screws=SCREWS))["screw_withdrawal"]
    assert longer.demand > result["screw_withdrawal"].demand and longer.basis == "unconfirmed"


def test_screws_in_both_members_have_their_own_checks():
    short = SCREWS | {"length_mm": 120}
    result = checks(tenon(**INTO_BEAM, shear_kN=2, host_screws=SCREWS | {"length_mm": 280}, notch_screws=short))
    assert result["screw_withdrawal"].demand == 2 and result["notch_screw_withdrawal"].demand < 1


def test_the_german_rules_apply_within_their_limits():
    assert {"tenon_rule", "host_transverse"} <= set(checks(tenon("en1995-de", **INTO_BEAM)))
    outside = tenon("en1995-de")
    assert "tenon_rule" not in checks(outside) and says(outside.notes, "outside the limits")


@pytest.mark.parametrize("changes", [{"notch_top_mm": 420}, {"tenon_width_mm": 250}, {"tenon_height_mm": 300}])
def test_impossible_input_is_refused(changes):
    with pytest.raises(ValidationError):
        tenon(**changes)
