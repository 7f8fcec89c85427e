import math

import pytest
from pydantic import ValidationError

from tests.calc.joints import checks, housing, resistance, says

SCREWS = {"count": 2, "diameter_mm": 8, "length_mm": 120, "product": "ASSY plus VG 8"}
SPLITTING_KN = 14 * 75 * math.sqrt(57 / (1 - 57 / 250)) / 1000


@pytest.mark.parametrize(("rules", "expected"), [("research", 9.02), ("csa-o86", 6.32)])
def test_the_specimen_splits_at_the_known_loads(rules, expected):
    governing = housing(rules, host_grade="D.Fir-L No.1").governing
    assert (governing.id, round(governing.resistance, 2)) == ("host_splitting", expected)


def test_eurocode_by_hand():
    result, design = housing(supported_depth_mm=223, supported_notch_mm=30), 0.8 / 1.3
    alpha = 193 / 223
    k_v = 5 / (223**0.5 * ((alpha * (1 - alpha)) ** 0.5 + 0.8 * 12.5 / 223 * (1 / alpha - alpha**2) ** 0.5))
    assert {name: check.resistance * 1000 / design for name, check in checks(result).items()} == pytest.approx(
        {
            "seat_bearing": 2.5 * 25 * (89 + 60),
            "host_net_shear": 4 * 0.67 * 100 * 57 / 1.5,
            "host_splitting": SPLITTING_KN * 1000,
            "supported_bearing": 1.5 * 2.5 * 89 * (25 + 25),
            "supported_shear": 4 * 0.67 * 89 * 193 / 1.5,
            "supported_bending": 24 * 89 * 193**2 / 6 / 12.5,
            "supported_notch": k_v * 4 * 0.67 * 89 * 193 / 1.5,
        }
    )


def test_slip_is_the_two_cross_grain_springs_in_series():
    seat = 2 * 370 / (22.8 * (1 / (25 * 89) + 1 / (25 * (89 + 45.6))))
    end = 2 * 370 / (77.2 * (1 / (89 * 25) + 1 / (89 * (25 + 77.2))))
    assert housing().stiffness.slip_kN_per_mm == pytest.approx(1 / (1 / seat + 1 / end) / 1000)


@pytest.mark.parametrize(("shear", "status"), [(None, "no_load"), (0, "pass"), (5.5, "pass"), (5.6, "fail")])
def test_status_follows_the_load(shear, status):
    assert housing(shear_kN=shear).status == status


@pytest.mark.parametrize(
    ("rules", "conditions", "factor"),
    [
        ("en1995", {"duration": "permanent"}, 0.6 / 1.3),
        ("en1995", {"service_class": 3}, 0.65 / 1.3),
        ("en1995", {"moisture_in_service": "wet"}, 0.65 / 1.3),
        ("en1995", {"moisture_at_fabrication": "green"}, 0.65 / 1.3),
        ("csa-o86", {"duration": "long"}, 0.7 * 0.65),
        ("csa-o86", {"permanent_ratio": 2}, 0.7 * 0.8495),
        ("csa-o86", {"service_class": 3}, 0.7 * 0.67),
        ("csa-o86", {"moisture_at_fabrication": "green"}, 0.7 * 0.4),
        ("csa-o86", {"moisture_at_fabrication": "green", "moisture_in_service": "wet"}, 0.7 * 0.27),
        ("research", {"duration": "permanent", "service_class": 3}, 1),
    ],
)
def test_duration_and_moisture(rules, conditions, factor):
    assert resistance(housing(rules, **conditions), "host_splitting") == pytest.approx(factor * SPLITTING_KN, rel=1e-4)


def test_a_double_housing_takes_both_loads_on_what_is_left():
    result = checks(housing("research", sides=2, shear_kN=2, opposite_shear_kN=3))
    assert result["host_splitting"].resistance == pytest.approx(SPLITTING_KN * 50 / 75)
    assert [result[name].demand for name in ("host_splitting", "host_net_shear", "seat_bearing")] == [5, 5, 2]
    assert checks(housing(sides=2, shear_kN=2))["host_splitting"].demand == 4
    assert checks(housing(sides=2, shear_kN=2, opposite_shear_kN=-3))["host_splitting"].demand == 2


def test_a_mortise_from_above_narrows_the_crack():
    result = housing("research", other_cuts_mm=[(50, 80, 30, 250)])
    assert resistance(result, "host_splitting") == pytest.approx(SPLITTING_KN * 45 / 75)
    assert resistance(result, "host_net_shear") == pytest.approx(4 * (5700 - 30 * 27) / 1500)


def test_close_neighbours_add_their_load_and_share_the_spread():
    close, apart = (checks(housing(shear_kN=2, clear_spacing_mm=clear)) for clear in (20, 300))
    assert (close["host_splitting"].demand, apart["host_splitting"].demand) == (4, 2)
    assert close["seat_bearing"].resistance / apart["seat_bearing"].resistance == pytest.approx(109 / 149)


def test_splitting_falls_towards_the_hosts_end():
    far = resistance(housing(host_end_distance_mm=250), "host_splitting")
    near = resistance(housing(host_end_distance_mm=125), "host_end_splitting")
    assert (far, near) == pytest.approx((SPLITTING_KN * 0.8 / 1.3, 0.75 * SPLITTING_KN * 0.8 / 1.3))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"shear_kN": -1}, "uplift"),
        ({"axial_kN": 0.5}, "tension"),
        ({"moment_kNm": -0.3}, "pin"),
        ({"skew_deg": 50}, "skew"),
        ({"slope_deg": -60}, "slope"),
        ({"host_end_distance_mm": 30}, "host's end"),
        ({"host_grade": "D30"}, "hardwood"),
        ({"housing_depth_mm": 100}, "No wood is left"),
        ({"housing_depth_mm": 50, "sides": 2}, "No wood is left"),
        ({"host_screws": SCREWS | {"count": 1}}, "each side"),
        ({"host_screws": SCREWS | {"diameter_mm": 10}}, "60 mm"),
        ({"host_screws": SCREWS | {"diameter_mm": 5}}, "6 to 12 mm"),
        ({"host_screws": SCREWS | {"angle_deg": 40, "length_mm": 200}}, "40°"),
        ({"rules": "csa-o86", "supported_notch_mm": 80}, "25%"),
    ],
)
def test_what_the_formulas_do_not_cover_cannot_pass(changes, reason):
    result = housing(**{"shear_kN": 1} | changes)
    assert result.status == "not_checked" and says(result.not_checked, reason)


@pytest.mark.parametrize(
    "changes",
    [
        {"axial_kN": 0.12, "moment_kNm": 0.01},
        {"shear_kN": -1e-6},
        {"axial_kN": -10},
        {"skew_deg": 45},
        {"slope_deg": 45},
        {"host_grade": "D30", "host_screws": SCREWS},
        {"host_is_post": True, "housing_height_mm": 200, "bearing_depth_mm": 2000, "host_grade": "D30"},
    ],
)
def test_ordinary_joints_pass(changes):
    assert housing(**{"shear_kN": 3} | changes).status == "pass"


def test_compression_is_checked_on_the_back_of_the_pocket():
    result = housing(shear_kN=1, axial_kN=-30)
    assert (result.status, result.governing.id) == ("fail", "end_bearing")
    assert result.governing.resistance == pytest.approx(2.5 * 0.8 / 1.3 * 89 * 193 / 1000)


@pytest.mark.parametrize("changes", [{}, {"host_screws": SCREWS}, {"rules": "research"}, {"host_grade": "E65-F225"}])
@pytest.mark.parametrize("seat", [0, 49])
def test_too_little_wood_below_fails_whatever_else(seat, changes):
    assert housing(bearing_depth_mm=seat, **changes).status == "fail"
    assert not housing(bearing_depth_mm=50, **changes).failures


def test_screws_carry_the_whole_load_and_bearing_stays():
    result = checks(housing(shear_kN=5, host_screws=SCREWS))
    assert not {"host_splitting", "host_net_shear"} & set(result) and "seat_bearing" in result
    assert result["screw_withdrawal"].demand == result["screw_tension"].demand == 5
    assert result["screw_withdrawal"].resistance == pytest.approx(0.8 / 1.3 * 2**0.9 * 11 * 8 * 57 / 1000)
    assert result["screw_tension"].resistance == pytest.approx(2**0.9 * 20 / 1.25)


def test_an_unequal_double_loads_the_nearer_screws():
    result = housing(sides=2, shear_kN=4, opposite_shear_kN=1, host_screws=SCREWS | {"count": 4})
    assert checks(result)["screw_withdrawal"].demand == 8


def test_a_screw_with_no_declared_values_says_what_stands_in():
    tension = checks(housing(host_screws=SCREWS | {"product": "Heco-Topix"}))["screw_tension"]
    assert tension.basis == "unconfirmed" and "f_tens_k_kN" in tension.note


def test_screws_that_stop_short_of_the_seat_fail():
    assert housing(host_screws=SCREWS | {"length_mm": 50}).status == "fail"


def test_a_dovetail_is_as_strong_as_its_neck():
    square, dovetail = housing(), housing(shape="dovetail", supported_neck_mm=44.5)
    for name in ("supported_shear", "supported_bearing"):
        assert resistance(dovetail, name) == pytest.approx(resistance(square, name) / 2)


def test_a_seat_near_the_foot_of_a_post_can_shear_out():
    result = housing(host_is_post=True, housing_height_mm=150, bearing_depth_mm=40, shear_kN=5)
    assert (result.status, result.governing.id) == ("fail", "seat_shear")


def test_the_reduced_section_by_hand():
    # 100 × 57 below the seat and 75 × 193 behind the pocket.
    centre = (5700 * 28.5 + 14475 * 153.5) / 20175
    inertia = 100 * 57**3 / 12 + 5700 * (centre - 28.5) ** 2 + 75 * 193**3 / 12 + 14475 * (153.5 - centre) ** 2
    result = housing(shear_kN=1, host_shear_kN=-10, host_moment_kNm=13)
    assert resistance(result, "host_bending") == pytest.approx(24 * 0.8 / 1.3 * inertia / (250 - centre) / 1e6)
    assert resistance(result, "host_shear") == pytest.approx(4 * 0.8 / 1.3 * 0.67 * 75 * 250 / 1500)
    assert (result.status, result.governing.id) == ("fail", "host_bending")
    assert says(housing().notes, "reduced section is not checked")


def test_the_hosts_axial_force_adds_to_its_bending():
    alone, pulled = (housing(shear_kN=1, host_moment_kNm=5, host_axial_kN=axial) for axial in (0, 50))
    gain = checks(pulled)["host_bending"].utilisation - checks(alone)["host_bending"].utilisation
    assert gain > 50_000 / 20175 / (14.5 * 0.8 / 1.3)


def test_the_german_annex_wants_deep_notches_reinforced():
    deep = {"supported_depth_mm": 400, "supported_notch_mm": 207, "shear_kN": 1}
    screws = SCREWS | {"length_mm": 380, "count": 1}
    assert [housing(**deep).status, housing("en1995-de", **deep).status] == ["pass", "fail"]
    assert housing("en1995-de", notch_screws=screws, **deep).status == "pass"


@pytest.mark.parametrize(
    "changes",
    [
        {"shear_kN": math.nan},
        {"host_width_mm": math.inf},
        {"housing_depth_mm": 0},
        {"housing_depth_mm": 120},
        {"bearing_depth_mm": 250},
        {"bearing_depth_mm": -1},
        {"supported_notch_mm": 200, "supported_depth_mm": 200},
        {"shape": "dovetail"},
        {"shear": 5},
    ],
)
def test_impossible_input_is_refused(changes):
    with pytest.raises(ValidationError):
        housing(**changes)
