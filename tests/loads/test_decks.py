"""Who carries which part of a floor or a roof."""

from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.errors import InputError
from bimjoint.geometry.space import Frame
from tests.loads.frames import Structure, floor, roof, weight


def live_shear(outcome, joint):
    return outcome.shear(joint) - outcome.load(joint, "G").shear_kN


def turn(frame, degrees, reverse):
    """Rotate on plan, move to map coordinates, and draw some members the other way."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    site = Frame(np.array([2.6e9, 1.2e9, 4e5]), np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]))
    for number, member in enumerate(frame.members.values()):
        origin, axes = member.frame.origin, member.frame.axes
        if reverse and number % 2:
            origin, axes = member.end_point("end"), axes * [[-1], [-1], [1]]
        member.frame = Frame(site.to_project(origin), axes @ site.axes)
        member.__dict__.pop("upright", None)
    for joint in frame.joints:
        joint.point_mm = site.to_project(joint.point_mm)
        joint.frame = joint.frame and Frame(joint.point_mm, joint.frame.axes @ site.axes)


@given(st.lists(st.integers(150, 1400), min_size=2, max_size=6), st.floats(0, 360), st.booleans())
def test_irregular_joists_carry_half_way_to_their_neighbours_however_the_floor_lies(gaps, degrees, reverse):
    joists = list(accumulate(gaps, initial=50))
    frame = floor(joists, length=joists[-1] + 50)
    turn(frame, degrees, reverse)
    outcome = frame.analyse(live_kPa=2.0)
    for number, (left, right) in enumerate(zip([100, *gaps], [*gaps, 100], strict=True)):
        assert live_shear(outcome, f"J{number}/A") == pytest.approx(2 * (left + right) / 2000 * 2, rel=0.002)
    assert not outcome.forces.doubts


def test_the_deck_runs_on_to_the_girders_ends_but_no_further_than_half_a_spacing():
    outcome = floor((200, 800, 1400), length=3000).analyse(live_kPa=1.0)
    assert live_shear(outcome, "J0/A") == pytest.approx(0.5 * 2, rel=0.002)
    assert live_shear(outcome, "J2/A") == pytest.approx(0.6 * 2, rel=0.002)
    # Where the joists stop, the girders carry the floor themselves.
    assert outcome.applied("live") == pytest.approx(3 * 4.14, rel=0.002)


def test_a_given_overhang_replaces_the_measured_one():
    outcome = floor().analyse(live_kPa=1.0, edge_overhang_mm=400)
    assert live_shear(outcome, "J0/A") == pytest.approx(0.75 * 2, rel=0.002)


def test_girders_with_no_joists_carry_the_deck_between_them():
    outcome = floor(()).analyse(live_kPa=2.0)
    assert live_shear(outcome, "A/PA0") == pytest.approx(2 * 2.07 * 3.1 / 2, rel=0.002)
    assert "no joists on them" in outcome.said


def lone_girder():
    frame = floor(())
    frame.joints = [joint for joint in frame.joints if joint.id.startswith("A")]
    frame.members = {name: member for name, member in frame.members.items() if "B" not in name}
    return frame


def test_a_lone_girder_cannot_pass_on_its_own_weight():
    outcome = lone_girder().analyse(dead_kPa=1.0, live_kPa=2.0)
    assert "no area load reaches" in outcome.doubt("A/PA0")
    assert "land on nothing" in outcome.said


@pytest.mark.parametrize(("table", "live"), [({"width_mm": 3000}, 2 * 3 * 3.1 / 2), ({"surface": "none"}, 0)])
def test_the_project_file_settles_what_a_lone_girder_carries(table, live):
    outcome = lone_girder().analyse(live_kPa=2.0, area=[{"name": "A", **table}])
    assert live_shear(outcome, "A/PA0") == pytest.approx(live, rel=0.002)
    assert not outcome.forces.doubts


def test_battens_on_joists_are_the_topmost_layer_and_the_floor_is_counted_once():
    frame = floor()
    for number, y in enumerate(range(0, 4001, 1000)):
        frame.add(f"batten{number}", (0, y, 3025), (3100, y, 3025), 50, 50)
        for joist, x in enumerate(range(50, 3100, 600)):
            frame.join(f"batten{number}", f"J{joist}", (x, y, 3000), "resting")
    outcome = frame.analyse(live_kPa=1.0)
    assert outcome.applied("live") == pytest.approx(3.1 * 4.14, rel=0.002)
    assert live_shear(outcome, "batten2/J2") > 0.5


def test_a_dropped_beam_takes_nothing_from_the_joists_beside_it():
    frame = floor()
    frame.add("dropped", (950, 0, 2800), (950, 4000, 2800))
    frame.join("dropped", "A", (950, 0, 2700))
    frame.join("dropped", "B", (950, 4000, 2700))
    outcome = frame.analyse(live_kPa=1.0)
    assert live_shear(outcome, "J2/A") == pytest.approx(1.2, rel=0.002)
    assert outcome.applied("live") == pytest.approx(3.1 * 4.14, rel=0.002)


def test_members_side_by_side_are_checked_both_alone_and_together():
    frame = floor((50, 1250, 1350, 1550), length=1600)
    frame.join("J2", "J1", (1300, 2000, 2900), "alongside")
    outcome = frame.analyse(live_kPa=1.0)
    assert live_shear(outcome, "J1/A") == pytest.approx(0.65 * 2, rel=0.01)
    assert live_shear(outcome, "J2/A") > 0.9 * (0.65 + 0.15) / 2 * 2


def two_storeys():
    return floor(z=6000, tag="u", into=floor())


def test_loads_by_storey():
    outcome = two_storeys().analyse(live_kPa=2.0, area=[{"storey": "L3000", "live_kPa": 5.0}])
    assert live_shear(outcome, "J2/A") == pytest.approx(5 * 1.2, rel=0.002)
    assert live_shear(outcome, "J2u/Au") == pytest.approx(2 * 1.2, rel=0.002)


def test_a_level_top_deck_takes_snow_where_that_is_the_greater_load():
    outcome = two_storeys().analyse(live_kPa=2.0, snow_kPa=3.0)
    assert live_shear(outcome, "J2u/Au") == pytest.approx(3 * 1.2, rel=0.002)
    assert live_shear(outcome, "J2/A") == pytest.approx(2 * 1.2, rel=0.002)


def test_a_declared_flat_roof_takes_snow_alone():
    outcome = floor().analyse(live_kPa=2.0, snow_kPa=0.8, area=[{"surface": "roof"}])
    assert live_shear(outcome, "J2/A") == pytest.approx(0.8 * 1.2, rel=0.002)


def test_purlins_on_posts_carry_the_slope_between_them():
    frame = Structure()
    for number, (y, z) in enumerate([(0, 3000), (1200, 3900), (2400, 4800), (3600, 3900), (4800, 3000)]):
        frame.add(f"U{number}", (0, y, z), (3000, y, z))
        for x in (0, 3000):
            frame.add(f"P{number}-{x}", (x, y, 0), (x, y, z - 100), 100, 100)
            frame.join(f"U{number}", f"P{number}-{x}", (x, y, z - 100), "resting")
    outcome = frame.analyse(dead_kPa=1.0, live_kPa=2.0, snow_kPa=0.8)
    for purlin in (1, 2):
        assert outcome.shear(f"U{purlin}/P{purlin}-0") == pytest.approx(
            (1.5 + 0.8 * 1.2 + weight(100, 200)) * 1.5, 2e-3
        )
    assert outcome.applied("live") == 0


@pytest.mark.parametrize(
    ("frame", "loads", "missing"),
    [
        (floor, {"dead_kPa": 1}, "live"),
        (floor, {"live_kPa": 1}, "dead"),
        (roof, {"dead_kPa": 1, "live_kPa": 2}, "snow"),
    ],
)
def test_a_load_that_was_not_given_is_an_assumption_and_a_warning(frame, loads, missing):
    outcome = frame().analyse(**loads)
    for sentences in (outcome.summary.assumptions, outcome.forces.warnings):
        assert sum(sentence.startswith(f"No {missing} load was given") for sentence in sentences) == 1


def test_no_loads_means_no_analysis():
    outcome = floor().analyse()
    assert (outcome.forces.loads, outcome.forces.doubts, outcome.summary) == ({}, {}, None)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"area": [{"storey": "Attic", "live_kPa": 1}]}, "selects no timber member .storey = 'Attic'"),
        ({"area": [{"name": "PA0", "live_kPa": 1}]}, "would load nothing"),
        ({"line": [{"name": "K*", "case": "dead", "kN_per_m": 1}]}, "selects no timber member"),
        ({"line": [{"name": "J1", "case": "dead", "kN_per_m": 1, "from_mm": 900, "to_mm": 800}]}, "less than to_mm"),
        ({"point": [{"name": "J1", "case": "dead", "kN": 1, "at": 4500}]}, "beyond the end"),
        ({"supports": [{"name": "nothing", "at": "ends"}]}, "selects no timber member"),
    ],
)
def test_a_table_that_would_do_nothing_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        floor().analyse(dead_kPa=1.0, **tables)


@pytest.mark.parametrize("reverse", [False, True])
def test_distances_do_not_depend_on_how_a_member_was_drawn(reverse):
    frame = floor()
    turn(frame, 0, reverse)
    outcome = frame.analyse(
        point=[{"name": "J1", "case": "live", "kN": 8, "at": 1000}],
        line=[{"name": "J3", "case": "storage", "kN_per_m": 4, "to_mm": 2000}],
    )
    assert [live_shear(outcome, joint) for joint in ("J1/A", "J3/A")] == pytest.approx([6, 6], rel=0.002)
    assert outcome.load("J3/A", "G + Qs").duration == "long"


def test_battens_load_the_slope_and_not_the_space_under_the_ridge():
    frame = roof(ridge_beam=True)
    for y in range(250, 8000, 500):
        z, side = 3000 - abs(4000 - y) * 0.75 + 150, "S" if y < 4000 else "N"
        frame.add(f"B{y}", (-50, y, z), (3250, y, z), 50, 50)
        for number in range(5):
            frame.join(f"B{y}", f"R{side}{number}", (800 * number, y, z - 25), "resting")
    outcome = frame.analyse(live_kPa=2.0, snow_kPa=1.0)
    assert outcome.applied("snow") == pytest.approx(3.3 * 8, rel=0.02)
    assert outcome.applied("live") == 0


def test_wall_rails_are_no_floor_and_taint_only_their_own_joints():
    frame = floor()
    for side, y in (("A", 0), ("B", 4000)):
        frame.add(f"rail{side}", (0, y, 1500), (3100, y, 1500))
        for number, x in enumerate((0, 3100)):
            frame.join(f"rail{side}", f"P{side}{number}", (x, y, 1400))
    outcome = frame.analyse(live_kPa=1.0)
    assert outcome.applied("live") == pytest.approx(3.1 * 4.14, rel=0.002)
    assert sorted(outcome.forces.doubts) == ["railA/PA0", "railA/PA1", "railB/PB0", "railB/PB1"]


def test_a_wide_bay_between_joists_is_loaded_though_beams_cross_low_over_it():
    frame = floor((50, 650, 2450, 3050))
    for name, y in (("U", 0), ("V", 4000)):
        frame.add(name, (0, y, 4200), (3100, y, 4200), 140, 400)
        for number, x in enumerate((0, 3100)):
            frame.join(name, f"P{'AB'[y > 0]}{number}", (x, y, 4050))
    assert live_shear(frame.analyse(live_kPa=1.0), "J1/A") == pytest.approx((0.6 + 1.8) / 2 * 2, rel=0.002)
