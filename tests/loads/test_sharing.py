"""Which of several contacts gets a load, and which loads exclude each other."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bimjoint.geometry.space import Mesh
from bimjoint.loads.loading.slabs import declared_way
from tests.loads.frames import C24_E_KPA, Structure, floor, portal, roof, stacked, weight

few = settings(max_examples=6)


def close(value):
    return pytest.approx(value, rel=0.005)


@few
@given(st.integers(6, 12), st.floats(5, 40))
def test_a_sliver_carries_nothing(sliver, kN):
    frame = stacked(count=2, spacing=3000)
    frame.add("beside", (0, 100, 2700), (3000, 100, 2700))
    frame.add("stud", (1500, sliver, 2800), (1500, sliver, 5000), 100, 100)
    frame.members = {name: member for name, member in frame.members.items() if name[0] != "J"}
    ends = [{"name": "beside", "at": "ends"}, {"name": "P*", "at": "start"}]
    outcome = frame.detect().analyse(point=[{"name": "stud", "case": "live", "kN": kN}], supports=ends)
    assert outcome.case("stud/A", "live") == close(kN)
    assert outcome.shear("stud/beside") < 0.02 and "stud/beside" in outcome.forces.minor


@few
@given(st.integers(150, 280), st.integers(800, 1500))
def test_close_bearers_keep_their_places(apart, overhang):
    """By the three-moment equation the inner bearer would pull, so it opens, and the other two are determinate."""
    frame = Structure()
    for name, y in (("A", 0), ("B", 2000), ("C", 2000 + apart)):
        frame.add(name, (-500, y, 100), (500, y, 100))
    frame.add("beam", (0, -50, 320), (0, 2000 + apart + overhang, 320), 100, 240)
    loads = [{"name": "beam", "case": "dead", "kN": kN, "at": at} for kN, at in ((20, "end"), (40, 60))]
    outcome = frame.detect().analyse(point=loads)
    span, length = 2 + apart / 1000, 2.05 + (apart + overhang) / 1000
    moment = 20 * (length - 0.05) + 40 * 0.01 + weight(100, 240) * length * (length / 2 - 0.05)
    assert outcome.shear("beam/C") == close(moment / span)
    # It is still checked for what a takedown gives it, in case it is packed tight.
    assert outcome.shear("beam/B") == close(40 * 0.01 / 2 + weight(100, 240) * span / 2)


def test_a_side_fixing_does_not_relieve_the_seat_beside_it():
    frame = roof()
    for number, x in enumerate(range(0, 3201, 800)):
        frame.add(f"T{number}", (x + 100, 0, -50), (x + 100, 8000, -50))
        for plate, y in (("S", 0), ("N", 8000)):
            frame.join(f"T{number}", plate, (x + 100, y, -150), "resting")
            frame.join(f"T{number}", f"R{plate}{number}", (x + 50, y, 0), "end_to_end")
    outcome = frame.analyse(dead_kPa=1.0, area=[{"name": "T*", "surface": "none"}])
    assert outcome.shear("RS2/S") == pytest.approx((0.8 + weight(100, 200)) * 5, rel=0.02)


@few
@given(st.integers(5000, 10000), st.integers(25, 45), st.sampled_from(["seated", "butt"]))
def test_a_king_post_that_touches_its_tie_leaves_the_heels_their_thrust(span, pitch, head):
    frame, rise = Structure(), span / 2 * math.tan(math.radians(pitch))
    frame.add("tie", (0, 0, 0), (span, 0, 0), 160, 200)
    frame.add("king", (span / 2, 0, 100), (span / 2, 0, rise + 300), 160, 160)
    frame.join("king", "tie", (span / 2, 0, 100), "resting")
    for name, x in (("W", 0), ("E", span)):
        frame.add(name, (x, 0, 0), (span / 2, 0, rise), 160, 200)
        frame.join(name, "tie", (x, 0, 100), "resting")
        frame.join(name, "king", (span / 2, 0, rise), head)
    load = [{"name": "king", "case": "dead", "kN": 30, "at": "end"}]
    outcome = frame.analyse(point=load, supports=[{"name": "tie", "at": "ends", "holds": "vertical"}])
    apex = 30 + weight(160, 160) * (rise + 200) / 1000 + weight(160, 200) * math.hypot(span / 2, rise) / 1000
    assert outcome.load("W/tie").axial_kN == pytest.approx(apex / 2 / math.tan(math.radians(pitch)), rel=0.02)


@few
@given(st.floats(0.3, 0.8))
def test_a_tapered_column_is_as_stiff_as_its_depth_at_each_height(foot):
    frame = portal()
    for column in ("left", "right"):
        mesh = frame.members[column].mesh
        scale = np.where(mesh.vertices[:, :1] < 1, [1, 1, foot], 1)
        frame.members[column].mesh = Mesh(mesh.vertices * scale, mesh.triangles)
    springs = {"beam/left": 1e8, "beam/right": 1e8}
    outcome = frame.analyse(springs=springs, line=[{"name": "beam", "case": "dead", "kN_per_m": 10}])
    # The unit-load method, with the thrust as the redundant force.
    share = (np.arange(1000) + 0.5) / 1000
    column = 4 * np.mean(share**2 / (C24_E_KPA * 0.16 * (0.48 * (foot + (1 - foot) * share)) ** 3 / 12))
    beam = C24_E_KPA * 0.16 * 0.6**3 / 12
    expected = (10 + weight(160, 600)) * 8**3 / (24 * beam) / (8 / (2 * beam) + column)
    assert outcome.load("beam/left").moment_kNm == pytest.approx(expected, rel=0.015)


@few
@given(st.integers(6000, 12000), st.integers(2000, 20000))
def test_a_wall_that_a_beam_is_built_into_may_hold_it_horizontally(span, spring):
    frame = Structure()
    frame.add("beam", (0, 0, 4000), (span + 100, 0, 4000), 160, 600)
    frame.add("column", (0, 0, 0), (0, 0, 4000), 160, 480)
    frame.join("beam", "column", (0, 0, 4000), "corner")
    frame.block("W", "IfcWall", (span - 100, -500, 0), (span + 300, 500, 6000), "masonry", load_bearing=True)
    outcome = frame.analyse(springs={"beam/column": spring}, line=[{"name": "beam", "case": "dead", "kN_per_m": 10}])
    beam, column = (C24_E_KPA * 0.16 * depth**3 / 12 for depth in (0.6, 0.48))
    length = span / 1000
    expected = (10 + weight(160, 600)) * length**3 / (24 * beam) / (length / (3 * beam) + 4 / (3 * column) + 1 / spring)
    assert max(load.moment_kNm for load in outcome.forces.loads["beam/column"]) == pytest.approx(expected, rel=0.03)


@few
@given(st.integers(3000, 6000), st.integers(3000, 6000))
def test_a_bay_with_no_joists_may_span_either_way(length, span):
    frame = floor((), span, length)
    for number, x in enumerate((0, length)):
        frame.add(f"T{number}", (x, 0, 2900), (x, span, 2900))
        for girder, y in (("A", 0), ("B", span)):
            frame.join(f"T{number}", f"P{girder}{number}", (x, y, 2800))
    outcome = frame.analyse(live_kPa=2.0)
    assert outcome.case("A/PA0", "live") == pytest.approx(2 * (span / 2 + 70) * length / 2e6, rel=0.02)
    assert outcome.case("T0/PA0", "live") == pytest.approx(2 * (length / 2 + 50) * span / 2e6, rel=0.02)
    assert outcome.applied("live") == pytest.approx(2 * (length + 100) * (span + 140) / 1e6, rel=0.01)
    assert [question.code for question in outcome.forces.questions] == ["span_direction"]

    along_y = frame.analyse(live_kPa=2.0, area=[{"span_deg": 90}])
    assert along_y.case("A/PA0", "live") == pytest.approx(2 * (span / 2 + 70) * length / 2e6, rel=0.02)
    assert along_y.case("T0/PA0", "live") < 0.05 * outcome.case("T0/PA0", "live")
    assert along_y.applied("live") == pytest.approx(outcome.applied("live"), rel=0.01)
    assert not along_y.forces.questions
    half_told = frame.analyse(live_kPa=2.0, area=[{"name": "T*", "span_deg": 90}])
    assert half_told.case("T0/PA0", "live") == pytest.approx(outcome.case("T0/PA0", "live"))


@pytest.mark.parametrize("place", [((900, 0, 2975), (900, 4000, 2975)), ((0, 2000, 3025), (2400, 2000, 3025))])
def test_a_stray_batten_takes_no_deck(place):
    frame = stacked()
    frame.add("batten", *place, 50, 50)
    assert frame.detect().analyse(live_kPa=2.0).case("J2/A", "live") == close(2 * 0.6 * 4.1 / 2)


def test_girts_carry_no_floor_and_need_no_answer():
    frame = floor()
    for side, y in (("A", 0), ("B", 4000)):
        for z in (900, 1900):
            frame.add(f"girt{side}{z}", (0, y, z), (3100, y, z), 100, 130)
            for number, x in enumerate((0, 3100)):
                frame.join(f"girt{side}{z}", f"P{side}{number}", (x, y, z - 65))
    outcome = frame.analyse(live_kPa=1.0)
    assert outcome.applied("live") == close(3.1 * 4.14)
    assert not outcome.forces.doubts and outcome.forces.minor == {j.id for j in frame.joints if "girt" in j.id}


@few
@given(st.floats(2, 20), st.floats(2, 20))
def test_wind_from_the_left_and_from_the_right_never_act_together(left, right):
    frame = Structure()
    frame.add("strut", (0, 0, 0), (3000, 0, 0))
    frame.add("stop", (3000, -1000, 0), (3000, 1000, 0))
    frame.join("strut", "stop", (3000, 0, 0))
    wind = [
        {"name": "strut", "case": "wind", "kN": left, "at": "start", "direction": "+x"},
        {"name": "stop", "case": "wind", "kN": right, "direction": "-x"},
    ]
    supports = [{"name": "strut", "at": "start", "holds": "vertical"}, {"name": "stop", "at": "ends"}]
    apart = frame.analyse(point=wind, supports=supports)
    together = frame.analyse(point=[load | {"arrangement": "inside"} for load in wind], supports=supports)
    assert {row.case for row in apart.summary.balance} == {"dead", "wind +x", "wind -x"}
    assert {row.case for row in together.summary.balance} == {"dead", "wind inside"}
    assert apart.load("strut/stop", "G + W").host_shear_kN == pytest.approx(max(left, right) / 2, rel=0.03)


def test_unbalanced_snow_shears_the_ridge():
    """Half of the snow on one slope leaves a quarter of the other half's total to cross the ridge."""
    outcome = roof().analyse(snow_kPa=2.0)
    assert outcome.shear("RS2/RN2") == pytest.approx(1.0 * 0.8 * 4 / 4, rel=0.01)
    assert outcome.case("RS2/S", "snow") == close(2.0 * 0.8 * 4)


@pytest.mark.parametrize(("snow", "combination"), [(0.2, "1.35 G + 1.5 Qr"), (2.0, "1.35 G + 1.5 S")])
def test_live_load_on_a_roof_never_acts_with_snow(snow, combination):
    outcome = roof().analyse("en1995", dead_kPa=0, snow_kPa=snow, roof_live_kPa=0.75)
    load = outcome.load("RS2/S")
    assert load.shear_kN == close(1.35 * weight(100, 200) * 5 + 1.5 * max(snow, 0.75) * 0.8 * 4)
    assert load.combination == combination


def test_a_force_can_be_followed_down_to_the_ground():
    outcome = stacked().detect().analyse("en1995", dead_kPa=1.0, live_kPa=2.0)
    load, trace = outcome.load("J2/A"), outcome.forces.traces["J2/A"]
    assert 1.35 * load.cases["dead"].shear_kN + 1.5 * load.cases["live"].shear_kN == close(load.shear_kN)
    assert (trace.spans_mm, trace.next_down) == ([4000], ["A/PA0", "A/PA1"])
    assert trace.takedown_kN["live"] == close(2 * 0.6 * 4.1 / 2)
    members = {member.key: member for member in outcome.summary.members}
    assert (members["J2"].strip_width_mm, members["J2"].line_kN_per_m["live"]) == (600, 1.2)
    girder = members["A"]
    standing, carried = (sum(place.kN["dead"] for place in places) for places in (girder.standing, girder.carriers))
    assert standing + girder.line_kN_per_m["dead"] * 2.5 == close(carried)
    assert outcome.forces.traces["A/PA0"].next_down[0] in {support.id for support in outcome.forces.supports}
    assert sum(deck.area_m2 for deck in outcome.summary.decks) == close(2.5 * 4.1)


@pytest.mark.parametrize(
    ("spans_deg", "option"),
    [({0: 90, 1: 90}, 1), ({0: 180, 1: 180}, 0), ({0: 45, 1: 45}, None), ({0: 90}, None), ({0: 0, 1: 90}, None)],
)
def test_a_slab_spans_as_declared_only_if_all_its_carriers_agree(spans_deg, option):
    arrivals = [SimpleNamespace(member=np.array([member])) for member in (0, 1)]
    assert declared_way(arrivals, list(np.eye(2)), spans_deg) == option
