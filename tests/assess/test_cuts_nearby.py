"""Cuts that do not touch a joint, against hand values. C24; a host 140 × 280 along y, and a joist 80 × 160 along x."""

import pytest
from manifold3d import Manifold
from pytest import approx

from tests.assess.scenes import Scene, floor
from tests.assess.test_real_sections import BENDING, DESIGN, SHEAR, splitting
from tests.calc.joints import checks, resistance, says
from tests.support.members import bar

FORCES = {"shear_kN": 8, "host_shear_kN": 5, "host_moment_kNm": 14}


def girder(cuts=(), joists=None, d=280):
    return floor(joists or {}, b=140, d=d, seat=120, w=80, cuts=cuts)[0]


def across(y0, y1, z0, z1):
    return (-1, y0, z0), (141, y1, z1)


def housed(host=(), end=(), load=8, depth=160):
    joist = bar("a", (-2000, 0, 280 - depth / 2), (40, 0, 280 - depth / 2), 80, depth, end)
    return Scene([girder(host, {"a": (0, 0)}), joist], {"a": load})["a"]


def lying(host=(), own=(), load=20, depth=240, tip=140, more=()):
    joist = bar("a", (-2000, 0, 280 + depth / 2), (tip, 0, 280 + depth / 2), 80, depth, own)
    return Scene([girder(host), joist, *more], {"a": load})["a"]


def test_a_trench_below_a_posts_top_carries_its_load_off_centre():
    post = bar("post", (0, 0, -2000), (0, 0, 0), 140, 140, [((-99, -40, -220), (99, 99, -20))])
    result = Scene([post, bar("a", (-1500, 0, 150), (1500, 0, 150), 140, 300)], {"a": 45})["a"]
    by_hand = 45 * 55 / (BENDING * 140 * 30**2 / 6) + 45 / (21 * DESIGN * 140 * 30)
    assert result.utilisation == approx(by_hand)


def test_the_wood_over_a_hollow_carries_a_bearing():
    assert resistance(lying([across(-50, 50, 130, 265)]), "host_cover") == approx(SHEAR * 2 * 140 * 15)
    assert resistance(lying([across(-200, 200, 130, 265)]), "host_cover") == approx(8 * BENDING * 140 * 15**2 / 6 / 400)
    blind = lying([((-1, -80, 130), (120, 80, 268))])
    by_hand = SHEAR * 12 * (2 * 120 + 80 * 6 / 7) + 1.25 * 2.5 * DESIGN * 140 * 140 / 7
    assert resistance(blind, "host_cover") == approx(by_hand)
    above = lying(own=[((0, -50, 290), (140, 50, 390))], tip=2000)
    assert resistance(above, "supported_cover") == approx(SHEAR * 2 * 80 * 10)
    assert above.not_checked[0].startswith("The reaction of 20.00 kN is more than the 12.31 kN")


def test_a_notch_under_a_bearing_is_checked_under_the_hosts_forces():
    result = lying([across(-100, 100, -1, 140)], load=FORCES)
    assert resistance(result, "host_bending") == approx(BENDING * 140 * 140**2 / 6 / 1000)
    assert "host_cover" not in checks(result)


POST = bar("post", (70, 0, 400), (70, 0, 2000), 80, 80)


@pytest.mark.parametrize(
    ("load", "changes", "status"),
    [
        (10, {}, "pass"),
        (20, {}, "fail"),
        (20, {"tip": 2000}, "not_checked"),
        (22, {"tip": 2000}, "fail"),
        ({"shear_kN": 20, "supported_shear_kN": 10}, {"tip": 2000}, "pass"),
        (20, {"more": [POST]}, "not_checked"),
        ({"shear_kN": 20, "supported_shear_kN": 19}, {"more": [POST]}, "pass"),
    ],
)
def test_a_plain_joist_resists_10_6_kN_of_its_reaction_in_shear(load, changes, status):
    assert lying(load=load, depth=120, **changes).status == status


@pytest.mark.parametrize(("half", "width"), [(900, 25), (110, (90 * (1 - 0.1 * 70 / 280) + 25) / 2)])
def test_only_the_leaf_that_holds_the_seat_resists_splitting(half, width):
    result = housed([((65, -half, -1), (75, half, 281))])
    assert resistance(result, "host_splitting") == approx(splitting(width, 120, 280), rel=0.01)
    assert says([checks(result)["host_splitting"].note], "a slot parts")


def test_the_wood_beyond_a_kerf_hangs_by_what_joins_it():
    result = housed([((55, -2001, 30), (65, 2001, 281))])
    assert resistance(result, "host_splitting") == approx(splitting(15 + 75 * (30 / 120) ** 0.5, 120, 280), rel=1e-3)


@pytest.mark.parametrize(("clear", "share"), [(100, 1), (210, 0.5), (285, 0)])
def test_a_notch_beside_a_pocket_fades_from_the_hosts_section(clear, share):
    own, notched = resistance(housed(load=FORCES), "host_bending"), BENDING * 140 * 140**2 / 6 / 1000
    result = housed([across(40 + clear, 140 + clear, 140, 281)], load=FORCES)
    assert resistance(result, "host_bending") == approx(own + share * (notched - own), rel=2e-3)


def test_staggered_cuts_break_the_fibres_of_one_section():
    result = housed([((100, 45, 120), (141, 125, 281))], load=FORCES)
    assert resistance(result, "host_shear") == approx(SHEAR * 60 * 280)
    assert resistance(result, "seat_bearing") == approx(2.5 * DESIGN * 40 * 140)


def test_a_seat_between_two_notches_hangs_by_what_they_leave():
    result = housed([across(-145, -45, -1, 100), across(45, 145, -1, 100)])
    assert resistance(result, "host_splitting") == approx(splitting(100, 20, 280))
    assert resistance(result, "host_net_shear") == approx(SHEAR * 140 * 20)


def test_a_notch_inboard_of_the_end_gets_the_notch_rule():
    alpha = 90 / 160
    k_v = 5 / (160**0.5 * ((alpha * (1 - alpha)) ** 0.5 + 0.8 * 140 / 160 * (1 / alpha - alpha**2) ** 0.5))
    result = housed(end=[((-120, -50, 0), (-60, 50, 190))])
    assert resistance(result, "inner_notch") == approx(SHEAR * 80 * 90 * k_v, rel=2e-3)


@pytest.mark.parametrize(("behind", "left"), [(250, 50), (710, 100), (950, 160)])
def test_a_hole_fades_from_the_end_towards_the_span(behind, left):
    result = housed(end=[((-behind - 60, -50, 145), (-behind, 50, 255))])
    assert resistance(result, "supported_shear") == approx(SHEAR * 80 * left, rel=2e-3)


def test_a_top_notch_in_the_span_is_checked_in_bending():
    result = housed(end=[((-350, -50, 200), (-250, 50, 281))])
    assert resistance(result, "supported_bending") == approx(BENDING * 80 * 80**2 / 6 / 370, rel=2e-3)


def test_opposite_pockets_at_different_heights_are_two_housings():
    pockets = [((-1, -50, 90), (50, 50, 210)), ((90, -50, 260), (141, 50, 401))]
    ends = [bar("a", (-2000, 0, 150), (50, 0, 150), 100, 120), bar("b", (2000, 0, 330), (90, 0, 330), 100, 140)]
    scene = Scene([girder(pockets, d=400), *ends], {"a": 7, "b": 7})
    assert checks(scene["a"])["host_splitting"].utilisation == approx(7 / splitting(90, 90, 400))
    assert checks(scene["b"])["host_splitting"].utilisation == approx(14 / splitting(90, 260, 400))


def prism(*corners):
    return Manifold.hull_points([(x, y, z) for y in (-50, 50) for x, z in corners])


def test_a_sloping_notch_has_its_taper():
    k_v = 5 * (1 + 1.1 * 2**1.5 / 240**0.5) / (240**0.5 * ((2 / 9) ** 0.5 + 0.8 * 25 / 240 * (1.5 - 4 / 9) ** 0.5))
    result = housed(end=[prism((41, 0), (41, 120), (-5, 120), (-165, 40), (-165, 0))], depth=240)
    assert resistance(result, "supported_notch") == approx(SHEAR * 80 * 160 * k_v, rel=2e-3)


def test_a_fire_cut_is_no_tenon():
    joist = bar("a", (-2000, 0, 200), (40, 0, 200), 80, 160, [prism((41, 160), (41, 290), (-176, 290))])
    host = girder([prism((40, 120), (40, 161), (-1, 186), (-1, 120))])
    assert Scene([host, joist], {}).named["a"].kind == "housing"
