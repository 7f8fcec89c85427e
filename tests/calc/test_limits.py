"""Rules at their limits, and the cases that the seeded joints do not reach."""

import math

import pytest
from pydantic import ValidationError

from bimjoint.calc import Calculation, formulas, load_pack
from bimjoint.calc.checks import make_check
from bimjoint.calc.conditions import Climate
from bimjoint.calc.inputs import BearingInput
from bimjoint.calc.joints.bearing import check_bearing
from bimjoint.calc.result import cure_of
from tests.calc.joints import INTO_BEAM, checks, housing, resistance, says, tenon

SCREWS = {"count": 2, "diameter_mm": 8, "length_mm": 120, "product": "ASSY plus VG"}
SIDE = {"width_mm": 100, "depth_mm": 200, "length_mm": 100}


def check(demand, resists, unit="kN"):
    return make_check("a", "A", demand, resists, unit=unit, source="", basis="derived", formula="", substituted="")


def bearing(**changes):
    given = {"contact_area_mm2": 1e4, "host": SIDE, "supported": SIDE, "shear_kN": 1} | changes
    return check_bearing(BearingInput(**given), load_pack())


def pack(tmp_path, text):
    path = tmp_path / "office.toml"
    path.write_text(text, encoding="utf-8")
    return path


def test_a_utilisation_is_finite_and_has_no_sign():
    pairs = ((-3, 2), (0.5, 0.25), (1e6, 1), (1, 0), (1, -1))
    assert [check(*pair).utilisation for pair in pairs] == [1.5, 2, 999, 999, 999]
    assert check(1, -1).resistance == 0
    for pair in ((math.nan, 1), (1, math.inf)):
        with pytest.raises(ValueError, match="not a finite number"):
            check(*pair)


def test_a_check_with_no_demand_withholds_the_pass():
    assert Calculation(checks=[check(1, 2), check(None, 2)]).status == "not_checked"
    assert Calculation(checks=[check(None, 2), check(None, 1, "kNm")]).governing.unit == "kN"
    assert Calculation(checks=[check(0, 2), check(1, 2)]).utilisation == 0.5


def test_screws_lift_only_the_reasons_that_say_so():
    reasons = housing(host_grade="D30", shear_kN=-1).not_checked
    assert {reason.code: cure_of(reason) for reason in reasons} == {
        "uplift_needs_fixing": None,
        "hardwood_splitting": "host",
    }


@pytest.mark.parametrize("member", ["host_grade", "supported_grade"])
def test_neither_member_may_be_of_another_code(member):
    grades = {"host_grade": "C24", "supported_grade": "C24", member: "SPF No.2"}
    for result in (bearing(**grades), tenon(**grades, shear_kN=1), housing(**grades, shear_kN=1)):
        assert [reason.code for reason in result.not_checked] == ["grade_of_another_code"]


@pytest.mark.parametrize("unknown", ["host_width_mm", "host_depth_mm", "bearing_depth_mm"])
@pytest.mark.parametrize("shear_kN", [1, -1])
def test_a_tenon_needs_each_size_of_its_host(unknown, shear_kN):
    result = tenon(**INTO_BEAM | {unknown: None}, shear_kN=shear_kN)
    assert "mortised_host_unknown" in [reason.code for reason in result.not_checked]
    assert tenon(**INTO_BEAM | {"bearing_depth_mm": 0, unknown: None}, shear_kN=shear_kN).status == "not_checked"


@pytest.mark.parametrize(("grade", "length_mm", "k_c90"), [("GL24h", 400, 1.75), ("GL24h", 401, 1), ("C24", 401, 1.5)])
def test_glulam_loses_its_raised_bearing_strength_on_a_long_support(grade, length_mm, k_c90):
    result = housing(host_grade=grade, host_width_mm=500, housing_depth_mm=length_mm)
    design = 0.8 / (1.25 if grade == "GL24h" else 1.3)
    assert resistance(result, "supported_bearing") == pytest.approx(design * k_c90 * 2.5 * 89 * (length_mm + 30) / 1e3)


def test_cracks_never_widen_a_beam(tmp_path):
    weak = load_pack(pack(tmp_path, 'extends = "en1995-de"\n[grades.C24]\nf_v_MPa = 1.5'))
    assert weak.k_cr(weak.grade("C24")) == 1


@pytest.mark.parametrize(
    ("within", "beyond"),
    [
        ({"beam_width_mm": 130, "beam_depth_mm": 300}, {"beam_width_mm": 130, "beam_depth_mm": 301}),
        ({"tenon_length_mm": 60}, {"tenon_length_mm": 61}),
        ({"tenon_length_mm": 15}, {"tenon_length_mm": 14}),
        ({"beam_depth_mm": 150, "notch_top_mm": 60}, {"beam_depth_mm": 149, "notch_top_mm": 60, "notch_bottom_mm": 40}),
        ({"beam_depth_mm": 250}, {"beam_depth_mm": 251}),
        ({"notch_top_mm": 50}, {"notch_top_mm": 49}),
        ({"beam_depth_mm": 180, "notch_top_mm": 100}, {"beam_depth_mm": 180, "notch_top_mm": 101}),
    ],
)
def test_the_german_tenon_rule_holds_right_up_to_its_limits(within, beyond):
    def applies(changes):
        joint = INTO_BEAM | changes | {"tenon_width_mm": changes.get("beam_width_mm", 100)}
        return "tenon_rule" in checks(tenon("en1995-de", **joint))

    assert (applies(within), applies(beyond)) == (True, False)


@pytest.mark.parametrize(
    ("calculate", "size", "within", "beyond"),
    [
        (
            lambda mm: housing("en1995-de", supported_depth_mm=200, supported_notch_mm=mm, shear_kN=0.1),
            "notch",
            100.48,
            100.52,
        ),
        (
            lambda mm: housing("csa-o86", supported_depth_mm=200, supported_notch_mm=mm, shear_kN=0.1),
            "notch",
            50.48,
            50.52,
        ),
        (lambda mm: housing(bearing_depth_mm=mm, shear_kN=1), "seat", 49.952, 49.948),
        (lambda deg: housing(skew_deg=deg, shear_kN=1), "skew", 45.48, 45.52),
        (lambda deg: bearing(tilt_deg=deg), "tilt", 10.48, 10.52),
        (lambda deg: bearing(supported=SIDE | {"notch_mm": 20, "angle_deg": 90 - deg}), "slope", 50.48, 50.52),
        (lambda mm: housing(housing_depth_mm=mm, host_screws=SCREWS, shear_kN=1, axial_kN=-1), "wall", 98.9, 99.1),
    ],
)
def test_a_limit_allows_only_for_rounding(calculate, size, within, beyond):
    assert calculate(within).status == "pass" != calculate(beyond).status, size


def test_the_least_notch_that_counts():
    ends = (housing(supported_depth_mm=200, supported_notch_mm=mm) for mm in (0.48, 0.5))
    assert ["supported_notch" in checks(end) for end in ends] == [False, True]


def test_a_cut_that_takes_little_still_narrows_the_crack():
    narrowed, whole = housing(other_cuts_mm=[(98.5, 100, 0, 250)]), housing()
    assert resistance(narrowed, "host_splitting") == pytest.approx(resistance(whole, "host_splitting") * 73.5 / 75)


def test_shoulders_bear_only_where_they_meet_the_host():
    # The beam hangs 30 mm below the host, so 100 × 170 mm less the tenon's 100 × 60 mm are left.
    low = tenon(**INTO_BEAM | {"bearing_depth_mm": 20}, shear_kN=1, axial_kN=-5)
    assert resistance(low, "end_bearing") == pytest.approx(0.8 / 1.3 * 2.5 * 11)
    for width_mm, area_mm2 in ((91, 91 * 200), (90.5, 9.5 * 200)):
        wide = {"notch_top_mm": 0, "notch_bottom_mm": 0, "bearing_depth_mm": 80, "tenon_width_mm": width_mm}
        result = tenon(**INTO_BEAM | wide, shear_kN=1, axial_kN=-5)
        assert resistance(result, "end_bearing") == pytest.approx(0.8 / 1.3 * 2.5 * area_mm2 / 1000)


def test_only_a_double_housing_halves_its_screws():
    result = housing(shear_kN=4, host_screws=SCREWS | {"count": 4}, host_width_mm=200)
    assert checks(result)["screw_withdrawal"].demand == 4


def test_the_formulas_defaults_change_nothing():
    assert formulas.shear_resistance(f_v=3, area=100) == pytest.approx(200)
    assert formulas.withdrawal_resistance(f_ax=10, d=8, l_ef=100) == pytest.approx(8000)
    sizes = {"k_n": 5, "h": 400, "h_ef": 200, "x": 100}
    assert formulas.notch_factor(**sizes, taper=4) == pytest.approx(formulas.notch_factor(**sizes) * (1 + 1.1 * 8 / 20))


@pytest.mark.parametrize(
    ("calculate", "changes"),
    [
        (housing, {"host_is_post": True}),
        (tenon, {"tenon_height_mm": 238.95}),
        (tenon, INTO_BEAM | {"bearing_depth_mm": 300}),
        (tenon, INTO_BEAM | {"housed_depth_mm": 160}),
        (bearing, {"host": SIDE | {"notch_mm": 200}}),
    ],
)
def test_sizes_that_contradict_each_other_are_refused(calculate, changes):
    with pytest.raises(ValidationError):
        calculate(**changes)
    assert tenon(tenon_height_mm=240.95).checks


@pytest.mark.parametrize(
    ("calculate", "changes", "id", "source", "basis"),
    [
        (housing, {}, "seat_bearing", "6.1.5", "confirmed"),
        (housing, {"slope_deg": 2}, "supported_bearing", "6.2.2", "confirmed"),
        (tenon, {}, "mortise_bearing", "6.1.4", "confirmed"),
        (housing, {}, "host_net_shear", "6.1.7", "confirmed"),
        (housing, {"host_grade": "GL24h"}, "host_net_shear", "6.1.7", "unconfirmed"),
        (housing, {"host_grade": "GL24h", "rules": "en1995-de"}, "host_net_shear", "6.1.7", "confirmed"),
        (housing, {"host_shear_kN": 1}, "host_shear", "6.1.7", "derived"),
        (housing, {"host_shear_kN": 1, "host_grade": "GL24h"}, "host_shear", "6.1.7", "unconfirmed"),
        (housing, {"host_screws": SCREWS}, "screw_withdrawal", "ETA-11/0190", "confirmed"),
        (housing, {"host_screws": SCREWS, "host_grade": "D30"}, "screw_withdrawal", "8.7.2", "derived"),
        (housing, {"rules": "csa-o86"}, "host_splitting", "12.4.4.7", "confirmed"),
        (housing, {"rules": "csa-o86", "duration": "short"}, "host_splitting", "12.4.4.7", "unconfirmed"),
        (housing, {"rules": "csa-o86"}, "seat_bearing", "6.5.6", "confirmed"),
        (housing, {"rules": "csa-o86", "slope_deg": 2}, "supported_bearing", "6.5.7", "unconfirmed"),
        (tenon, {"rules": "csa-o86"}, "supported_notch", "6.5.4", "derived"),
        (tenon, {"rules": "csa-o86", "host_grade": "20f-E"}, "supported_notch", "7.5.7", "unconfirmed"),
        (tenon, {"rules": "csa-o86"}, "tenon_bending", "6.5.3", "unconfirmed"),
        (tenon, {"rules": "csa-o86", "host_grade": "20f-E"}, "tenon_bending", "7.5.6", "unconfirmed"),
        (tenon, {"rules": "research"}, "notch_fracture", "eq. 5", "confirmed"),
    ],
)
def test_a_check_names_its_clause_and_claims_no_more_than_was_seen(calculate, changes, id, source, basis):
    found = checks(calculate(**changes, **{"notch_length_mm": 9} if calculate is tenon else {}))[id]
    assert (source in found.source, found.basis) == (True, basis)


@pytest.mark.parametrize(
    ("calculate", "changes", "words"),
    [
        (housing, {"sides": 2}, "opposite seat is taken"),
        (housing, {"clear_spacing_mm": 20}, "The next cut, 20 mm away"),
        (housing, {"host_end_distance_mm": None}, "at least the host's depth from its ends"),
        (housing, {"moisture_at_fabrication": "green"}, "dries under load"),
        (housing, {"host_screws": SCREWS | {"length_mm": 110}}, "shorter than twice"),
        (housing, {"host_screws": SCREWS | {"product": "VG"}}, "not in the catalogue"),
        (housing, {"shape": "dovetail", "supported_neck_mm": 50}, "flanks are not counted"),
        (housing, {"rules": "research"}, "No mean strengths"),
        (housing, {"host_grade": None}, "C24 is assumed"),
        (housing, {"shear_kN": 0}, "is zero"),
        (housing, {"skew_deg": 6}, "tested on square, level joints"),
        (tenon, {"housed_depth_mm": 20}, "seat of its housing is not counted"),
        (tenon, {"shear_kN": -1}, "upside down"),
        (tenon, {"E_x_MPa": 9000}, "given ones are not used"),
        (tenon, {"host_screws": SCREWS}, "add nothing"),
    ],
)
def test_what_is_assumed_is_said(calculate, changes, words):
    plain = {"shear_kN": 1, "host_grade": "C24", "host_end_distance_mm": 900}
    assert says(calculate(**plain | changes).notes, words) and not says(calculate(**plain).notes, words)


@pytest.mark.parametrize(
    ("rules", "climate", "said"),
    [
        ("en1995", {"service_class": 2}, "Service class 2; the joints are cut in dry timber."),
        ("en1995", {"moisture_in_service": "wet"}, "Service class 3; the joints are cut in dry timber."),
        ("csa-o86", {}, "Dry service; the joints are cut in dry timber."),
        ("csa-o86", {"service_class": 3}, "Wet service; the joints are cut in dry timber."),
    ],
)
def test_a_run_states_its_climate_in_the_codes_terms(rules, climate, said):
    assert load_pack(rules).design_code.service(Climate(**climate)) == said


def test_a_section_with_no_whole_web_or_chord_carries_shear_on_what_is_left():
    # A slot right through the width, and a groove over the whole depth: 75 × 240 mm are left.
    result = housing(other_cuts_mm=[(0, 25, 0, 250), (0, 100, 200, 210)], host_shear_kN=1)
    assert resistance(result, "host_shear") == pytest.approx(0.8 / 1.3 * 4 * 0.67 / 1.5 * 75 * 240 / 1000)


@pytest.mark.parametrize(("known", "words"), [("host_shear_kN", "moment is not"), ("host_moment_kNm", "force is not")])
def test_a_missing_force_of_the_host_is_said(known, words):
    assert says(housing(**{known: 1}).notes, words) and says(housing().notes, "own forces are not known")
    assert not says(housing(host_shear_kN=1, host_moment_kNm=1).notes, "not known")


def test_what_is_neglected_goes_by_the_size_of_the_shear_force():
    assert [tenon(shear_kN=-4, axial_kN=kN).status for kN in (0.19, 0.21)] == ["pass", "not_checked"]


def test_a_notched_tenons_shoulders_stop_at_the_hosts_top():
    high = INTO_BEAM | {"bearing_depth_mm": 260, "notch_length_mm": 10, "tenon_width_mm": 40}
    assert resistance(tenon(**high, axial_kN=-1), "end_bearing") == pytest.approx(0.8 / 1.3 * 2.5 * (4 - 2.4))


def test_a_screw_is_not_fully_threaded_until_something_says_so():
    assert not load_pack().screws.fully_threaded("Screw", 8)
