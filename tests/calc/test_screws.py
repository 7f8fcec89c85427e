"""Screws count only where they can work. The distances are those of EN 1995-1-1 Table 8.6 and the German annex."""

import pytest

from bimjoint.calc import load_pack
from tests.calc.joints import INTO_BEAM, checks, housing, says, tenon

SCREWS = {"count": 2, "diameter_mm": 8, "length_mm": 120, "product": "ASSY plus VG"}
POCKET = {"shear_kN": 1, "housing_depth_mm": 10}


def codes(result):
    return [reason.code for reason in result.not_checked]


@pytest.mark.parametrize(
    ("count", "field", "least_mm"),
    [
        (2, "host_width_mm", 2 * 32),
        (4, "host_width_mm", 2 * 32 + 40),
        (6, "host_width_mm", 2 * 32 + 80),
        (2, "host_end_distance_mm", 20 + 80),
        (2, "clear_spacing_mm", 2 * 20),
    ],
)
def test_screws_beside_a_pocket_need_their_distances(count, field, least_mm):
    screws = SCREWS | {"count": count}
    enough, short = (housing(**POCKET, host_screws=screws, **{field: size}) for size in (least_mm, least_mm - 0.1))
    assert (enough.status, short.status, codes(short)) == ("pass", "not_checked", ["screws_do_not_fit"])
    assert housing(**POCKET, host_screws=screws | {"placed": True}, **{field: least_mm - 0.1}).status == "pass"


@pytest.mark.parametrize(("count", "least_mm"), [(1, 40), (2, 64), (3, 88)])
def test_screws_at_a_notch_fit_in_one_row(count, least_mm):
    end = {"supported_depth_mm": 200, "supported_notch_mm": 60, "notch_screws": SCREWS | {"count": count}}
    enough, short = (housing(**POCKET, **end, supported_width_mm=width) for width in (least_mm, least_mm - 0.1))
    assert (enough.status, codes(short)) == ("pass", ["screws_do_not_fit"])


@pytest.mark.parametrize(("count", "code"), [(1, "one_host_screw"), (3, "host_screws_unpaired")])
def test_screws_beside_a_pocket_come_in_pairs(count, code):
    assert codes(housing(**POCKET, host_width_mm=200, host_screws=SCREWS | {"count": count})) == [code]


def test_a_mortises_screws_keep_the_same_distances():
    screws = SCREWS | {"count": 8, "length_mm": 280}
    assert codes(tenon(**INTO_BEAM, shear_kN=1, host_screws=screws)) == ["screws_do_not_fit"]


@pytest.mark.parametrize(
    ("product", "declared", "counts"),
    [
        ("", False, False),
        ("Screw 8x120", False, False),
        ("Screw 8x120", True, True),
        ("Heco-Topix 8x120", False, True),
        ("Fully threaded screw", False, True),
        ("Vollgewindeschraube", False, True),
        ("ASSY plus VG 8x120/110", False, True),
        ("ASSY plus VG 8x120/95", False, False),
        ("Heco-Topix, partially threaded", True, False),
        ("Screw 8x220 not fully threaded", True, False),
        ("Schraube ohne Vollgewinde", True, False),
        ("Screw, full thread: no", True, False),
        ("Hex bolt M8x220 DIN 933 fully threaded", True, False),
        ("Fully threaded rod M8 4.6", False, False),
        ("M8x120 Vollgewinde", False, False),
        ("Bolt assembly: Heco-Topix 8x120, mark M12", False, True),
        ("Part-thread screw", True, False),
        ("Holzschraube_8x120_TG", True, False),
        ("Vis à filetage partiel", True, False),
        ("ASSY 3.0 SK 8x220/100", True, False),
    ],
)
def test_screws_must_be_known_to_be_fully_threaded(product, declared, counts):
    result = housing(**POCKET, host_screws=SCREWS | {"product": product, "fully_threaded": declared})
    assert codes(result) == ([] if counts else ["screws_not_fully_threaded"])


@pytest.mark.parametrize(
    ("changes", "ok", "code"),
    [
        ({"anchorage_mm": 47.9}, {"anchorage_mm": 48}, "screw_anchorage_short"),
        ({"angle_deg": 44.9, "length_mm": 200}, {"angle_deg": 45, "length_mm": 200}, "screws_too_flat"),
        ({"diameter_mm": 5.9}, {"diameter_mm": 6}, "screw_values_unknown"),
        ({"diameter_mm": 12.1}, {"diameter_mm": 12}, "screw_values_unknown"),
    ],
)
def test_the_withdrawal_formula_has_its_limits(changes, ok, code):
    screws = {"count": 2, "diameter_mm": 8, "length_mm": 200, "fully_threaded": True}
    beyond, within = (housing(**POCKET, bearing_depth_mm=90, host_screws=screws | each) for each in (changes, ok))
    assert (codes(beyond), codes(within)) == ([code], [])


@pytest.mark.parametrize(("core_mm", "counts"), [(4.7, False), (4.8, True), (6, True), (6.1, False)])
def test_the_general_formula_needs_a_usual_core(tmp_path, core_mm, counts):
    path = tmp_path / "office.toml"
    path.write_text(f'extends = "en1995"\n[screws.products.Ours]\ndiameter_mm = 8\ncore_diameter_mm = {core_mm}')
    assert (housing(path, **POCKET, host_screws=SCREWS | {"product": "Ours"}).status == "pass") == counts


def test_a_product_is_matched_only_at_its_own_diameter():
    screws = load_pack().screws
    assert [bool(screws.product("ASSY plus VG", d)) for d in (7.73, 7.75, 8.25, 8.27)] == [False, True, True, False]


def test_carbon_steel_in_service_class_3_is_said(tmp_path):
    path = tmp_path / "office.toml"
    path.write_text('extends = "en1995"\n[screws.products."ASSY plus VG 8"]\nstainless = true')
    for rules, climate, said in (
        ("en1995", {"service_class": 3}, True),
        ("csa-o86", {"moisture_in_service": "wet"}, True),
        ("en1995", {"service_class": 2, "moisture_at_fabrication": "green"}, False),
        (path, {"service_class": 3}, False),
    ):
        result = housing(rules, **POCKET, host_screws=SCREWS, **climate)
        assert says(result.notes, "carbon steel") == ("carbon steel" in checks(result)["screw_tension"].note) == said
        assert says(result.notes, "100 mm or more from the host's ends")
