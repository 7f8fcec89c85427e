"""Corners under a moment that opens them. The expected values follow by statics."""

import pytest
from pytest import approx

from bimjoint.calc.corner import check_corner
from tests.corner.frames import NO_FORCES, by_id, described

BOTH_SIDES = {"I": {}, "II": {"rod_rows_mm": [50, 130, 470, 550]}, "III": {}}


def corner(type, **changes):
    return check_corner(described(type, **NO_FORCES | BOTH_SIDES[type] | changes))


@pytest.mark.parametrize("type", BOTH_SIDES)
def test_the_opening_resistance_is_where_the_first_component_fails(type):
    resistance = corner(type).details["opening_moment_resistance_kNm"]
    below, above = (corner(type, moment_kNm=-share * resistance) for share in (0.999, 1.001))
    assert (below.status, above.status, above.utilisation) == ("pass", "fail", approx(1.001))
    assert above.governing.unit == "kN" and by_id(above)["opening_moment_resistance"].resistance == resistance
    assert "opening_moment_resistance" not in by_id(corner(type, moment_kNm=5))


def test_type_I_holds_either_way_alike():
    details = corner("I").details
    assert details["opening_moment_resistance_kNm"] == approx(details["moment_resistance_kNm"])


def test_inner_rods_pull_against_the_outer_edge():
    checks = by_id(corner("II", moment_kNm=-15, shear_kN=10))
    # About the middle of the outer 200 mm, with the rods 450 and 370 mm away: 15 − 10 × 0.2 kNm.
    far, near = (13000 * arm / (2 * (450**2 + 370**2)) for arm in (450, 370))
    assert checks["bonded_rod"].demand == approx(far)
    assert checks["timber_compression_90_end_plate"].demand == approx(2 * (far + near))
    for id in ("timber_compression_90_bearing", "timber_shear_panel"):
        assert checks[id].demand == approx(2 * (far + near) + 10)
    # At the beam's end the contact spreads to one side only, and has no screws.
    assert checks["timber_compression_90_bearing"].resistance == approx(0.64 * 2.5 * 200 * 230 / 1000)


def test_inner_sleeves_split_the_beam_under_the_shear_beside_them():
    checks = by_id(corner("III", moment_kNm=-10, shear_kN=10))
    assert (checks["bolt_tension"].demand, checks["splitting_beam"].demand) == approx((4 / 0.37, 8 / 0.37 + 10))


def test_a_favourable_shear_force_never_carries_an_opening_corner():
    resistance = corner("III").details["opening_moment_resistance_kNm"]
    checks = by_id(corner("III", moment_kNm=-1.01 * resistance, shear_kN=10))
    assert checks["inclined_screws_column"].utilisation < 1 < checks["opening_moment_resistance"].utilisation


@pytest.mark.parametrize(
    ("type", "changes"),
    [
        ("II", {"rod_rows_mm": [50, 130]}),
        ("II", {"inner_end_plates": False}),
        ("III", {"rod_rows_mm": [130]}),
        ("III", {"rods_mm": [(130, 140), (130, -140), (470, 140)]}),
    ],
)
@pytest.mark.parametrize("forces", [{"moment_kNm": -0.06}, {"moment_kNm": -0.06, "shear_kN": 20}])
def test_without_anchored_inner_rods_an_opening_corner_cannot_pass(type, changes, forces):
    result = corner(type, **changes, **forces)
    assert (result.status, result.not_checked[0].code) == ("not_checked", "corner_opens")
    assert result.details["opening_moment_resistance_kNm"] is None
    assert corner(type, **changes, moment_kNm=-0.04).status == "pass"


def test_a_plate_in_the_compression_zone_leaves_the_outer_edge_open():
    member = {"width_mm": 200, "depth_mm": 600, "grade": "GL24h"}
    raised = {
        "column": member | {"outline_mm": [(300, -320), (-300, -320), (-300, -3000), (300, -3000)]},
        "beam": member | {"outline_mm": [(-300, -300), (-300, 300), (3000, 300), (3000, -300)]},
    }
    closing, opening = (corner("II", **raised, moment_kNm=moment) for moment in (5, -5))
    assert (closing.status, [reason.code for reason in opening.not_checked]) == ("pass", ["corner_gap"])
