"""Slabs, walls and stairs on the timber, against statics at random sizes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bimjoint.geometry.space import Mesh
from tests.loads.frames import stacked

few = settings(max_examples=6)
LIVE = {"live_kPa": 2.0}


def close(value):
    return pytest.approx(value, rel=0.01)


def girders(span=2400):
    """Two girders 3.1 m long, with their tops at 2800, and no joists."""
    frame = stacked(span, 750)
    frame.members = {name: member for name, member in frame.members.items() if name[0] != "J"}
    return frame


@few
@given(st.integers(1600, 3000), st.integers(1600, 6000))
def test_a_slab_that_spans_on_to_a_wall_gives_its_beam_the_share_of_a_continuous_span(span, beyond):
    frame = girders(span)
    frame.block("slab", "IfcSlab", (-50, -beyond - 100, 2800), (3050, span + 50, 2940), "timber")
    frame.block("W", "IfcWall", (-50, -beyond - 100, 0), (3050, -beyond + 100, 2800), "masonry", load_bearing=True)
    outcome = frame.detect().analyse(**LIVE)
    a, b = span / 1000, beyond / 1000
    hogging = (a**3 + b**3) / (8 * (a + b))
    assert outcome.case("A/PA0", "live") == close(2 * ((a + b) / 2 + hogging / a + hogging / b) * 3.1 / 2)
    # Jointed over that beam, it would leave the outer one half of its span.
    assert outcome.case("B/PB0", "live") == close(2 * (a / 2 + 0.05) * 3.1 / 2)
    assert not outcome.forces.doubts


@few
@given(st.integers(1600, 3000), st.integers(300, 1500))
def test_a_slab_that_overhangs_levers_on_its_edge_beam(span, overhang):
    frame = girders(span)
    frame.block("slab", "IfcSlab", (-50, -overhang, 2800), (3050, span + 50, 2940), "timber")
    outcome = frame.detect().analyse(dead_kPa=2.0)
    own = girders(span).detect().analyse(dead_kPa=0).shear("A/PA0")
    width = (span + overhang) ** 2 / (2 * span) / 1000
    assert outcome.shear("A/PA0") - own == close(2 * width * 3.1 / 2)


def test_a_slab_that_nothing_in_the_model_could_carry_withholds_the_passes():
    frame = girders()
    frame.block("slab", "IfcSlab", (-50, -6000, 2800), (3050, 2450, 2940), "timber")
    assert "that nothing is found to carry" in frame.detect().analyse(**LIVE).doubt("A/PA0")


def test_finishes_that_are_slabs_of_their_own_do_not_add_the_area_loads_again():
    frame = girders()
    for name, low, high in (("slab", 2800, 2940), ("boards", 2940, 2960)):
        frame.block(name, "IfcSlab", (-50, -1000, low), (3050, 3400, high), "timber")
    assert frame.detect().analyse(**LIVE).applied("live") == close(2 * 3.1 * 4.4)


@few
@given(st.integers(60, 200))
def test_a_concrete_slab_that_the_dead_load_cannot_include_is_added_to_it(thickness):
    frame = stacked()
    frame.block("slab", "IfcSlab", (-50, -50, 3000), (2450, 4050, 3000 + thickness))
    outcome, own = frame.detect().analyse(dead_kPa=1.0), stacked().detect().analyse(dead_kPa=0)
    assert outcome.shear("J2/A") - own.shear("J2/A") == close((1 + 25 * thickness / 1000) * 0.6 * 4.1 / 2)
    assert "more than the dead load" in outcome.said


@few
@given(st.integers(1000, 3000), st.integers(3400, 6000))
def test_a_floor_on_a_wall_on_the_joists_comes_down_on_them(at, upper_span):
    frame = stacked()
    frame.block("W", "IfcWall", (-50, at - 50, 3000), (2450, at + 50, 5500), "timber", load_bearing=True)
    far = at + upper_span
    frame.block("outer", "IfcWall", (-50, far - 50, 0), (2450, far + 50, 5500), "masonry", load_bearing=True)
    frame.block("slab", "IfcSlab", (-50, at, 5500), (2450, far, 5660), "timber")
    expected = 2 * 0.6 * (4.1 / 2 + upper_span / 2000 * (1 - at / 4000))
    assert frame.detect().analyse(**LIVE).case("J2/A", "live") == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("thickness", "density", "kPa"), [(12, None, 0.12), (12, 700, 0.0824), (120, None, 1.0)])
def test_a_lining_weighs_what_its_thickness_says(thickness, density, kPa):
    frame = stacked()
    frame.block("W", "IfcWall", (0, 2000, 3000), (2400, 2000 + thickness, 5500), "other", density_kg_m3=density)
    added = frame.detect().analyse(dead_kPa=0).applied("dead") - stacked().detect().analyse(dead_kPa=0).applied("dead")
    assert added == close(kPa * 2.4 * 2.5)


def test_half_of_a_stair_comes_down_at_its_head():
    frame = stacked()
    frame.block("stair", "IfcStairFlight", (700, -3050, 0), (1700, -50, 200), "timber")
    box = frame.elements[0].mesh
    rise = (box.vertices[:, 1:2] + 3050) / 3000 * np.array([0, 0, 2800])
    frame.elements[0].mesh = Mesh(box.vertices + rise, box.triangles)
    outcome = frame.detect().analyse(**LIVE)
    assert outcome.applied("live") == close(2 * (2.5 * 4.1 + 3 * 1 / 2))


@few
@given(st.integers(300, 1400))
def test_the_last_joist_carries_half_way_to_the_wall_beside_it(gap):
    frame = stacked()
    frame.block("W", "IfcWall", (-gap - 100, -100, 0), (-gap + 100, 4100, 5000), "masonry")
    assert frame.detect().analyse(**LIVE).case("J0/A", "live") == close(2 * (0.3 + gap / 2000) * 4.1 / 2)


def test_a_wide_gap_to_a_wall_is_a_question_unless_a_slab_shows_where_the_floor_ends():
    frame = stacked()
    frame.block("W", "IfcWall", (-4100, -100, 0), (-3900, 4100, 5000), "masonry")
    outcome = frame.detect().analyse(**LIVE)
    assert "over the 4.0 m" in outcome.doubt("J0/A") and not outcome.doubt("J2/A")
    frame.block("slab", "IfcSlab", (-50, -50, 3000), (2450, 4050, 3022), "timber")
    assert not frame.analyse(**LIVE).forces.doubts


def test_steel_on_a_beam_withholds_its_pass_even_directly_over_a_post():
    frame = girders()
    frame.block("steel", "IfcBeam", (-50, -50, 2800), (50, 2450, 3000), "steel")
    assert '"steel", which bears on' in frame.detect().analyse(**LIVE).doubt("A/PA0")


def test_a_timber_stair_puts_half_of_its_load_on_the_beam_at_its_head():
    frame = stacked()
    frame.block("ground", "IfcSlab", (-500, -4000, -200), (3000, 4500, 0))
    for name, x in (("S1", 725), ("S2", 1675)):
        frame.add(name, (x, -3050, 0), (x, -50, 2600), 50, 250, part_of="IfcStair")
    frame.joints = stacked().detect().joints
    for name, x in (("S1", 725), ("S2", 1675)):
        frame.join(name, "A", (x, -50, 2600), "butt")
    outcome = frame.analyse(**LIVE)
    assert outcome.case("A/PA0", "live") == pytest.approx(2 * (2.5 * 4.1 + 1.0 * 3.0) / 4, rel=0.015)


@pytest.mark.parametrize("boarded", [False, True])
def test_the_beams_of_a_landing_share_its_plan_by_their_spacing(boarded):
    frame = stacked()
    for name, y in (("near", -2000), ("far", -3200)):
        frame.block(name, "IfcWall", (0, y - 50, 0), (2400, y + 50, 1300), "masonry")
    for number, x in enumerate((500, 1000, 1500)):
        frame.add(f"L{number}", (x, -3250, 1400), (x, -1950, 1400), 50, 200, part_of="IfcStair")
    if boarded:
        frame.block("landing", "IfcSlab", (475, -3250, 1500), (1525, -1950, 1530), "timber")
    outcome = frame.detect().analyse(**LIVE)
    assert outcome.applied("live") == close(2 * (2.5 * 4.1 + 1.05 * 1.3))
    lines = {one.key: one.line_kN_per_m["live"] for one in outcome.summary.members}
    assert [lines["L0"], lines["L1"]] == pytest.approx([2 * 0.275, 2 * 0.5], rel=0.05)


def test_both_joists_at_a_step_in_a_floor_carry_half_of_the_bay():
    frame = stacked()
    for number in (3, 4):
        frame.add(f"J{number}", (600 * number, -50, 2865), (600 * number, 4050, 2865), 100, 130)
    outcome = frame.detect().analyse(**LIVE)
    assert [outcome.case(joint, "live") for joint in ("J2/A", "J3/A")] == close([2 * 0.6 * 4.1 / 2] * 2)


def test_a_floor_under_a_modelled_roof_takes_no_snow():
    frame = stacked()
    frame.block("roof", "IfcRoof", (-1000, -1000, 5500), (4000, 5000, 5700))
    assert frame.detect().analyse(live_kPa=2.0, snow_kPa=4.0).applied("snow") == 0


def test_joists_that_run_the_other_way_close_the_gap_to_a_wall():
    frame = stacked()
    frame.block("W", "IfcWall", (-4100, -100, 0), (-3900, 4100, 2800), "masonry")
    for y in range(200, 4000, 600):
        frame.add(f"K{y}", (-4000, y, 2900), (-50, y, 2900))
    assert "any floor or roof over" not in frame.detect().analyse(**LIVE).doubt("J0/A")


def test_live_load_on_a_slabs_overhang_does_not_relieve_the_beam_behind():
    frame = girders(2400)
    frame.block("slab", "IfcSlab", (-50, -1200, 2800), (3050, 2450, 2940), "timber")
    assert frame.detect().analyse(**LIVE).case("B/PB0", "live") == close(2 * 1.25 * 3.1 / 2)


@pytest.mark.parametrize("foot", [2780, 2800, 2900])
def test_a_wall_that_is_drawn_down_through_its_floor_loads_the_joists(foot):
    frame = stacked()
    frame.block("W", "IfcWall", (-50, 1950, foot), (2450, 2050, foot + 2500), "masonry", load_bearing=True)
    outcome, own = frame.detect().analyse(dead_kPa=0), stacked().detect().analyse(dead_kPa=0)
    assert outcome.shear("J2/A") - own.shear("J2/A") == close(20 * 0.1 * 2.5 * 0.6 / 2)


def test_a_wall_over_the_seam_of_a_doubled_joist_loads_both_halves():
    frame = stacked()
    frame.add("twin", (1300, -50, 2900), (1300, 4050, 2900))
    own = frame.detect().analyse(dead_kPa=0)
    frame.block("W", "IfcWall", (1200, 0, 3000), (1300, 4000, 5500), "masonry")
    outcome = frame.analyse(dead_kPa=0)
    added = [outcome.shear(joint) - own.shear(joint) for joint in ("J2/A", "twin/A")]
    assert added == pytest.approx([20 * 0.1 * 2.5 * 4 / 4] * 2, rel=0.03)


@pytest.mark.parametrize(("x", "share"), [(1200, 1.0), (1500, 0.5)])
def test_a_post_at_the_level_of_the_finished_floor_stands_on_the_joists(x, share):
    def shear(kN):
        frame = stacked()
        frame.add("post", (x, 2000, 3150), (x, 2000, 5400), 100, 100)
        frame.add("ridge", (x, -2000, 5435), (x, 6000, 5435), 70, 70)
        ends = [{"name": "ridge", "at": "ends"}]
        load = [{"name": "post", "at": "end", "case": "live", "kN": kN}]
        return frame.detect().analyse(supports=ends, point=load).shear("J2/A")

    assert shear(12) - shear(2) == pytest.approx(10 * share / 2, rel=0.03)
