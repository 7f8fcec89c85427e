import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.inputs import BearingInput
from bimjoint.calc.joints.bearing import check_bearing
from tests.calc.joints import checks, resistance, says

GIRDER = {"width_mm": 140, "depth_mm": 300, "length_mm": 80, "end_distance_mm": 500}
JOIST = {"width_mm": 80, "depth_mm": 200, "length_mm": 140}
DESIGN = 0.8 / 1.3 / 1000


def bearing(rules="en1995", host=(), supported=(), **changes):
    sides = {"host": GIRDER | dict(host), "supported": JOIST | dict(supported)}
    return check_bearing(BearingInput(**{"contact_area_mm2": 80 * 140} | sides | changes), load_pack(rules))


def test_a_joist_on_a_girder_by_hand():
    result = bearing(shear_kN=20)
    assert resistance(result, "host_bearing") == pytest.approx(1.25 * 2.5 * 140 * 140 * DESIGN)
    assert resistance(result, "supported_bearing") == pytest.approx(1.25 * 2.5 * 80 * 170 * DESIGN)
    assert result.status == "pass"
    assert resistance(bearing("csa-o86"), "host_bearing") == pytest.approx(0.8 * 5.3 * 80 * 140 / 1000)


def test_a_close_contact_takes_away_the_spread_and_the_raised_strength():
    result = bearing(host={"clear_spacing_mm": 0})
    assert resistance(result, "host_bearing") == pytest.approx(2.5 * 80 * 140 * DESIGN)


def test_a_post_bears_on_its_end_grain_and_its_compression_is_the_load():
    result = bearing(supported={"angle_deg": 0}, shear_kN=0, axial_kN=-60)
    assert resistance(result, "supported_bearing") == pytest.approx(21 * 80 * 140 * DESIGN)
    assert (result.status, result.governing.id) == ("fail", "host_bearing")


def test_a_notch_over_the_support_governs():
    result = bearing(supported={"notch_mm": 90}, shear_kN=8)
    assert (result.status, result.governing.id) == ("fail", "supported_notch")
    assert says(bearing(supported={"notch_mm": 30, "end_distance_mm": 600}).notes, "runs on past its notch")


def test_a_birdsmouth_is_a_notch_and_a_braces_point_is_not():
    rafter, brace = (bearing(supported={"notch_mm": 45, "angle_deg": angle}, shear_kN=5) for angle in (45, 25))
    assert (rafter.status, brace.status) == ("pass", "not_checked")
    assert "supported_notch" in checks(rafter).keys() - checks(brace).keys()


def test_a_cog_reduces_the_host():
    result = bearing(host={"notch_mm": 50}, shear_kN=1, host_shear_kN=5, host_moment_kNm=5)
    assert resistance(result, "host_bending") == pytest.approx(24 * 140 * 250**2 / 6 * DESIGN / 1000)
    assert "host_bending" not in checks(bearing(shear_kN=1, host_moment_kNm=5))


@pytest.mark.parametrize("changes", [{"shear_kN": -1}, {"tilt_deg": 30}, {"axial_kN": -2}, {"moment_kNm": 1}])
def test_what_needs_a_fixing_cannot_pass(changes):
    assert bearing(**{"shear_kN": 1} | changes).status == "not_checked"


@pytest.mark.parametrize(
    ("skew", "unheld"),
    [(90, {"side": 4}), (0, {"pull": 4}), (30, {"side": 2, "pull": 12**0.5}), (None, {"side": 4, "pull": 4})],
)
def test_a_member_slides_down_the_fall_of_a_tilted_contact(skew, unheld):
    assert bearing(shear_kN=4, tilt_deg=45, fall_skew_deg=skew).unheld == pytest.approx(unheld)
