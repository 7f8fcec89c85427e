"""Cuts that lie above one another, and what a check says of its source."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.calc.joints import INTO_BEAM, checks, housing, resistance, says, tenon

GIRDER = {
    "host_grade": "GL24h",
    "host_width_mm": 200,
    "host_depth_mm": 500,
    "bearing_depth_mm": 300,
    "housing_width_mm": 100,
    "housing_depth_mm": 60,
}
SHEAR_KN_PER_MM2 = 2 / 3 * 3.5 * 0.8 / 1.25 * 0.67 / 1000
OWN = "A rule of bimjoint's own"


@pytest.mark.parametrize(
    ("cuts", "changes", "area_mm2"),
    [
        ([(0, 60, 90, 290)], {}, 10 * (2 * 60 + 100)),
        ([(0, 30, 90, 290)], {}, 10 * (2 * 30 + 100) * 2),
        ([(0, 30, 90, 290)], {"bearing_length_mm": 20}, 10 * (2 * 30 + 100)),
        ([(0, 30, 90, 290), (30, 80, 90, 288)], {}, 12 * (2 * 60 + 100)),
        ([(0, 200, 200, 299.5)], {}, 0.5 * (2 * 60 + 100)),
        ([(0, 200, 200, 250)], {"housing_depth_mm": 199}, 50 * 2 * 199),
        ([(59.5, 200, 200, 250)], {}, 50 * (1 + 100) * 120),
    ],
)
def test_a_seat_over_another_cut_stands_on_a_shelf(cuts, changes, area_mm2):
    shelf = checks(housing(**GIRDER | changes, other_cuts_mm=cuts, shear_kN=14, opposite_shear_kN=3))["shelf_shear"]
    assert (shelf.resistance, shelf.demand) == pytest.approx((SHEAR_KN_PER_MM2 * area_mm2, 14))
    assert OWN in shelf.note and shelf.cured_by is None


def test_screws_do_not_hold_a_shelf():
    screws = {"count": 2, "diameter_mm": 8, "length_mm": 480, "product": "ASSY plus VG"}
    result = housing(**GIRDER, other_cuts_mm=[(0, 60, 90, 290)], shear_kN=14, host_screws=screws)
    assert (result.status, result.governing.id) == ("fail", "shelf_shear")


@pytest.mark.parametrize("cut", [(140, 200, 90, 290), (0, 60, 350, 400), (0, 60, -50, 0)])
def test_a_cut_elsewhere_makes_no_shelf(cut):
    assert "shelf_shear" not in checks(housing(**GIRDER, other_cuts_mm=[cut]))


CUTS = st.tuples(st.floats(0, 190), st.floats(1, 100), st.floats(0, 490), st.floats(1, 200)).map(
    lambda cut: (cut[0], cut[0] + cut[1], cut[2], cut[2] + cut[3])
)


@given(st.lists(CUTS, max_size=3), CUTS)
def test_a_further_cut_never_raises_what_the_seat_resists(cuts, further):
    before, after = (checks(housing(**GIRDER, other_cuts_mm=each)) for each in (cuts, [*cuts, further]))
    assert "shelf_shear" in after or "shelf_shear" not in before
    assert all(after[id].resistance <= before[id].resistance * (1 + 1e-9) for id in before.keys() & after.keys())


def test_a_housed_tenon_lifts_against_the_wood_above_its_mortise():
    # The housing's seat is 80 mm above the underside, and the mortise from 200 to 270 mm.
    sizes = {"beam_width_mm": 120, "beam_depth_mm": 220, "notch_top_mm": 30, "notch_bottom_mm": 120}
    sizes |= {"tenon_length_mm": 80, "tenon_width_mm": 120, "housed_depth_mm": 20, "mortise_rise_mm": 120}
    joint = INTO_BEAM | sizes | {"host_width_mm": 200, "bearing_depth_mm": 80, "duration": "short"}
    lifted, pressed = tenon(**joint, shear_kN=-8), tenon(**joint, shear_kN=3, host_shear_kN=1)
    assert (lifted.status, pressed.status) == ("fail", "pass")
    assert resistance(lifted, "host_splitting") == pytest.approx(0.9 / 1.3 * 14 * 100 * (30 / 0.9) ** 0.5 / 1000)
    assert resistance(pressed, "host_splitting") == pytest.approx(0.9 / 1.3 * 1.4 * (80 / (1 - 80 / 300)) ** 0.5)
    assert {check.cured_by for check in lifted.checks} == {None}


def test_splitting_says_that_it_departs_from_the_eurocodes_clause():
    assert "departs from 8.1.4" in checks(housing(shear_kN=1))["host_splitting"].note
    assert "departs" not in checks(housing("csa-o86", shear_kN=1))["host_splitting"].note
    assert [says(housing(shear_kN=1, host_shear_kN=kN).notes, "To the letter") for kN in (5.5, -5.6)] == [False, True]


@pytest.mark.parametrize(
    ("calculate", "changes", "id"),
    [
        (housing, {"host_end_distance_mm": 100}, "host_end_splitting"),
        (housing, {"sides": 2}, "host_splitting"),
        (housing, {"bearing_depth_mm": 240}, "host_splitting"),
        (housing, {"clear_spacing_mm": 20}, "host_net_shear"),
        (housing, {"host_shear_kN": 1}, "host_shear"),
        (housing, {"host_moment_kNm": 1, "host_axial_kN": 5}, "host_bending"),
        (housing, {"host_is_post": True, "housing_height_mm": 99}, "seat_shear"),
        (housing, {"host_screws": {"count": 2, "diameter_mm": 8, "length_mm": 120}}, "screw_tip_splitting"),
        (tenon, {}, "notch_fracture"),
        (tenon, {"notch_length_mm": 0}, "supported_notch"),
        (tenon, INTO_BEAM, "host_splitting"),
        (tenon, INTO_BEAM | {"rules": "en1995-de"}, "host_transverse"),
    ],
)
def test_a_rule_of_our_own_shows_on_its_check(calculate, changes, id):
    assert OWN in checks(calculate(shear_kN=1, **changes))[id].note
    assert not any(OWN in check.note for check in housing(shear_kN=1).checks)


def test_checks_and_reasons_say_which_screws_would_cure_them():
    result = housing("en1995-de", host_grade="D30", supported_depth_mm=400, supported_notch_mm=207, shear_kN=1)
    cures = {check.id: check.cured_by for check in result.checks if check.cured_by}
    assert cures == {"host_net_shear": "host", "host_splitting": "host", "supported_notch": "notch"}
    assert [reason.cause.cured_by for reason in result.failures + result.not_checked] == ["notch", "host"]
    stored = result.checks[1].model_dump()
    assert "place" not in stored and type(result.checks[1])(**stored) == result.checks[1] != result.checks[0]
