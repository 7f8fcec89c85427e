"""Whole structures against statics worked by hand."""

import pytest

from tests.loads.frames import C24_E_KPA, Structure, floor, portal, roof, weight

JOIST, GIRDER = weight(100, 200), weight(140, 400)


def close(value):
    return pytest.approx(value, rel=0.002)


def test_floor():
    outcome = floor().analyse("en1995", dead_kPa=1.0, live_kPa=2.0, snow_kPa=0.8)
    inner, edge = ((1.35 * (width + JOIST) + 1.5 * 2 * width) * 4 / 2 for width in (0.6, 0.35))
    assert outcome.shear("J2/A") == close(inner)
    assert outcome.shear("J0/B") == close(edge)
    assert outcome.load("J2/A", "1.35 G").shear_kN == close(1.35 * (0.6 + JOIST) * 2)
    assert [(load.combination, load.duration) for load in outcome.forces.loads["J2/A"]] == [
        ("1.35 G", "permanent"),
        ("1.35 G + 1.5 Q", "medium"),
    ]
    # The girder also has its own weight, and the deck on its outer half.
    direct = 1.35 * GIRDER + (1.35 + 1.5 * 2) * 0.07
    reaction = 2 * inner + edge + direct * 3.1 / 2
    assert outcome.shear("A/PA0") == close(reaction)
    pocket = outcome.load("J2/A")
    assert pocket.host_moment_kNm == close(reaction * 1.25 - edge * 1.2 - inner * 0.6 - direct * 1.25**2 / 2)
    assert pocket.host_shear_kN == close(reaction - edge - inner - direct * 1.25)
    assert outcome.load("A/PA0").host_axial_kN == close(-reaction - 1.35 * weight(200, 200) * (6 - 2.65))
    assert outcome.applied("live") == close(2 * 3.1 * 4.14)
    assert (pocket.axial_kN, pocket.moment_kNm, outcome.forces.doubts) == (0, 0, {})


def rafter_load(dead, snow):
    """On one inner rafter, 5 m long and 4 m on plan."""
    return (dead * 0.8 + JOIST) * 5 + snow * 0.8 * 4


def test_rafters_on_a_ridge_beam_neither_push_nor_pull():
    outcome = roof(ridge_beam=True).analyse(dead_kPa=1.0, live_kPa=2.0, snow_kPa=0.8)
    assert outcome.shear("RS2/ridge") == close(rafter_load(1.0, 0.8) / 2)
    # Nailed to their plate, the middle rafters bend it sideways as the ridge beam sags, and so draw a little more.
    assert 1 <= outcome.shear("RN2/N") / (rafter_load(1.0, 0.8) / 2) < 1.03
    assert outcome.load("RS2/ridge").axial_kN == outcome.load("RN2/N").axial_kN == 0
    assert outcome.applied("snow") == close(0.8 * 8.1 * 3.3)  # out to the plates' edges
    assert outcome.applied("live") == 0
    assert not outcome.forces.doubts


def test_anchored_plates_draw_load_from_the_ridge_beam_and_each_joint_takes_its_worse_case():
    anchors = [{"name": ["S", "N"], "at": "along"}, {"name": "P*", "at": "start"}]
    outcome = roof(ridge_beam=True).analyse(dead_kPa=1.0, snow_kPa=0.8, supports=anchors)
    assert outcome.shear("RS2/ridge") == close(rafter_load(1.0, 0.8) / 2)
    assert outcome.shear("RN2/N") > 0.9 * rafter_load(1.0, 0.8)


def test_a_rafter_pair_thrusts_at_its_plates():
    outcome = roof().analyse(dead_kPa=1.0, snow_kPa=0.8)
    foot = outcome.load("RS2/S")
    assert foot.shear_kN == close(rafter_load(1.0, 0.8))
    assert foot.axial_kN == close(rafter_load(1.0, 0.8) * 2 / 3)  # W × a quarter of the span / rise
    assert "must resist a horizontal force" in outcome.said


def test_ties_take_the_thrust():
    outcome = roof(ties=True).analyse(dead_kPa=1.0, snow_kPa=0.8, area=[{"name": "T*", "surface": "none"}])
    assert outcome.load("RS2/T2").axial_kN == close(-rafter_load(1.0, 0.8) * 2 / 3)
    assert outcome.shear("T2/S") == close(rafter_load(1.0, 0.8) + JOIST * 4)
    assert outcome.load("T2/S").axial_kN == 0


def knee_moment(load, spring):
    """By virtual work, with the thrust of a two-pinned portal as the redundant force."""
    beam, column = (C24_E_KPA * 0.16 * depth**3 / 12 for depth in (0.6, 0.48))
    return load * 8**3 / (24 * beam) / (8 / (2 * beam) + 4 / (3 * column) + 1 / spring)


@pytest.mark.parametrize("spring", [500, 5000, 1e8])
def test_semi_rigid_portal(spring):
    springs = {"beam/left": spring, "beam/right": spring}
    outcome = portal().analyse(springs=springs, line=[{"name": "beam", "case": "dead", "kN_per_m": 10}])
    load = 10 + weight(160, 600)
    for corner in springs:
        knee = outcome.load(corner)
        assert knee.moment_kNm == close(knee_moment(load, spring))
        assert knee.shear_kN == close(load * 4)
        assert knee.axial_kN == close(-knee_moment(load, spring) / 4)
        assert abs(knee.host_moment_kNm) == close(knee.moment_kNm)
        assert knee.host_axial_kN == close(-load * 4)


def test_three_pinned_pitched_portal():
    frame = Structure()
    for side, x in (("left", 0), ("right", 8000)):
        frame.add(side, (x, 0, 0), (x, 0, 4000), 160, 480)
        frame.add(f"{side} rafter", (x, 0, 4000), (4000, 0, 7000), 160, 600)
        frame.join(f"{side} rafter", side, (x, 0, 4000), "corner")
    frame.join("left rafter", "right rafter", (4000, 0, 7000), "end_to_end")
    knee = frame.analyse(snow_kPa=1.0, area=[{"name": "*rafter", "width_mm": 5000}]).load("right rafter/right")
    load = 5 * 4 + weight(160, 600) * 5
    thrust = load * 2 / 7
    expected = (thrust * 4, 0.8 * load - 0.6 * thrust, -0.6 * load - 0.8 * thrust)
    assert (knee.moment_kNm, knee.shear_kN, knee.axial_kN) == close(expected)


def test_wind_opens_one_corner_of_a_portal_and_closes_the_other():
    wind = [{"name": "left", "case": "wind", "kN": 10, "at": "end", "direction": "+x"}]
    outcome = portal().analyse(springs={"beam/left": 5000, "beam/right": 5000}, point=wind)
    own = knee_moment(weight(160, 600), 5000)
    assert min(load.moment_kNm for load in outcome.forces.loads["beam/left"]) == close(own - 20)
    assert max(load.moment_kNm for load in outcome.forces.loads["beam/right"]) == close(own + 20)
    assert outcome.applied("wind +x") == close(10)
    assert "Wind" not in outcome.summary.not_applied


def test_wind_from_both_sides_does_not_cancel():
    wind = [{"name": "beam", "case": "wind", "kN": 10, "direction": way} for way in ("+x", "-x")]
    outcome = portal().analyse(springs={"beam/left": 5000, "beam/right": 5000}, point=wind)
    moments = [load.moment_kNm for load in outcome.forces.loads["beam/left"]]
    assert max(moments) - min(moments) == close(40)


def test_a_corner_of_unknown_stiffness_takes_the_rigid_moment():
    outcome = portal().analyse(line=[{"name": "beam", "case": "dead", "kN_per_m": 10}])
    assert outcome.load("beam/left").moment_kNm == close(knee_moment(10 + weight(160, 600), 1e12))
    assert "stiffness of 2 frame corners is not known" in outcome.said


def beam_on_posts(length, posts):
    frame = Structure()
    frame.add("beam", (0, 0, 3000), (length, 0, 3000))
    for number, x in enumerate(posts):
        frame.add(f"P{number}", (x, 0, 0), (x, 0, 2900), 400, 400)
        frame.join("beam", f"P{number}", (x, 0, 2900), "resting")
    return frame


def live(kN_per_m, **more):
    return [{"name": "beam", "case": "live", "kN_per_m": kN_per_m, **more}]


def test_live_load_is_patterned_on_a_continuous_beam():
    dead = [{"name": "beam", "case": "dead", "kN_per_m": 2}]
    outcome = beam_on_posts(12000, [0, 4000, 8000, 12000]).analyse(line=live(5) + dead)
    assert outcome.shear("beam/P0") == close((0.4 * (2 + JOIST) + 0.45 * 5) * 4)
    assert outcome.shear("beam/P1") == close((1.1 * (2 + JOIST) + 1.2 * 5) * 4)


def test_an_end_that_lifts_under_part_of_the_load_needs_no_fixing_and_leaves_a_simple_span():
    outcome = beam_on_posts(8000, [0, 4000, 8000]).analyse(line=live(5))
    # Its own weight is balanced over the middle post. Held down, the end would give 7/16 in place of 1/2.
    assert [outcome.shear("beam/P0"), outcome.shear("beam/P2")] == close([5 * 4 / 2] * 2)
    assert min(load.shear_kN for load in outcome.forces.loads["beam/P0"]) > 0


def test_load_on_a_cantilever_alone_lifts_the_back_span():
    outcome = beam_on_posts(6000, [0, 4000]).analyse("en1995", line=live(5))
    own = JOIST * 6 * (1 - 3 / 4)
    assert outcome.shear("beam/P0") == close(1.35 * own + 1.5 * 5 * 2)
    assert outcome.load("beam/P0", "1.35 G + 1.5 Q, uplift").shear_kN == close(0.9 * own - 1.5 * 5 * 2 * 1 / 4)


def test_joists_pattern_the_cantilevered_girder_beneath_them():
    frame = floor()
    for girder, y in (("A", 0), ("B", 4000)):
        frame.remove(f"{girder}/P{girder}1")
        frame.add(f"P{girder}1", (2150, y, 0), (2150, y, 2600), 200, 200)
        frame.join(girder, f"P{girder}1", (2150, y, 2600), "resting")
    outcome = frame.analyse(dead_kPa=0, live_kPa=2.0)
    back_span = 2 * 2 * (0.35 * 2.1 + 0.6 * (1.5 + 0.9 + 0.3)) / 2.15 + 2 * 0.07 * 2.15 / 2
    assert outcome.shear("A/PA0") - outcome.load("A/PA0", "G").shear_kN == close(back_span)


def test_a_bearing_that_would_have_to_pull_is_let_go():
    dead = [{"name": "beam", "case": "dead", "kN": 10, "at": 2000}]
    outcome = beam_on_posts(4500, [0, 4000, 4500]).analyse(point=dead)
    assert outcome.shear("beam/P2") == pytest.approx(0, abs=0.001)
    assert outcome.shear("beam/P0") == pytest.approx(5 + JOIST * 4.5 * 1.75 / 4, rel=0.01)


def test_nbc_combinations_and_the_share_of_permanent_load():
    outcome = floor().analyse("csa-o86", dead_kPa=3.0, live_kPa=1.0)
    dead = outcome.load("J2/A", "1.4 D").shear_kN / 1.4
    full = outcome.load("J2/A", "1.25 D + 1.5 L")
    assert dead == close((3 * 0.6 + JOIST) * 2)
    assert full.shear_kN == close(1.25 * dead + 1.5 * 1.2)
    assert full.permanent_ratio == close(dead / 1.2)
