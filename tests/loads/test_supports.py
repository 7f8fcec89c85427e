"""What holds a building up, against statics at random sizes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.loads.frames import Structure, roof, stacked, weight

few = settings(max_examples=6)
SPANS, SPACINGS = st.integers(2500, 5000), st.integers(400, 900)


def close(value):
    return pytest.approx(value, rel=0.005)


def joist_end(span, spacing, kPa=2.0):
    return kPa * spacing * (span + 100) / 2e6


def on_sills(span, spacing, gap):
    frame = stacked(span, spacing, foot=100)
    for y in (0, span):
        frame.add(f"sill{y}", (-50, y, 50), (4 * spacing + 50, y, 50), 100, 100)
        frame.block(f"footing{y}", "IfcFooting", (-100, y - 80, -600), (4 * spacing + 100, y + 80, -gap))
        frame.block(f"lining{y}", "IfcWall", (50, y - 6, 100), (4 * spacing - 50, y + 6, 2400), "other")
    return frame.detect().analyse(live_kPa=2.0)


@few
@given(SPANS, SPACINGS, st.integers(35, 145))
def test_a_sill_just_above_its_footing_bears_on_it_and_not_on_the_linings(span, spacing, gap):
    outcome = on_sills(span, spacing, gap)
    assert outcome.case("PA0/sill0", "live") == close(2 * (4 * spacing + 100) * (span + 100) / 4e6)
    assert outcome.shear("PA0/sill0") == close(on_sills(span, spacing, 0).shear("PA0/sill0"))
    assert {support.on for support in outcome.forces.supports} == {"footing0", f"footing{span}"}
    assert f"{gap} mm above a footing" in outcome.said and not outcome.forces.doubts


@pytest.mark.parametrize(
    "wall",
    [
        {"substance": "masonry", "load_bearing": False},
        {"substance": "other"},
        {"substance": "masonry", "predefined_type": "PARAPET"},
        {"substance": "unknown", "predefined_type": "PARTITIONING"},
    ],
)
def test_a_wall_that_is_not_meant_to_carry_holds_nothing(wall):
    frame = stacked()
    frame.block("W", "IfcWall", (-100, 1950, 0), (2500, 2050, 2800), **wall)
    outcome = frame.detect().analyse(live_kPa=2.0)
    assert outcome.case("J2/A", "live") == close(joist_end(4000, 600))
    assert {support.origin for support in outcome.forces.supports} == {"assumed"}


def test_a_wall_that_stands_on_the_joists_does_not_hold_their_ends():
    frame = stacked()
    frame.members = {name: member for name, member in frame.members.items() if "B" not in name}
    frame.block("W", "IfcWall", (-100, 3900, 2900), (2500, 4200, 4000), "masonry")
    assert "No load path" in frame.detect().analyse(live_kPa=2.0).doubt("J2/A")


def test_a_support_is_found_from_the_cut_body():
    frame = Structure()
    frame.add("beam", (0, 0, 3200), (4000, 0, 3200), 100, 400, cuts=[((1800, -100, 2900), (2200, 100, 3200))])
    for x in (0, 2000, 4000):
        frame.block(f"W{x}", "IfcWall", (x - 100, -500, 0), (x + 100, 500, 3000), "masonry", load_bearing=True)
    supports = frame.analyse(dead_kPa=0).forces.supports
    assert sorted(support.on for support in supports) == ["W0", "W4000"]


@few
@given(st.integers(400, 2000), st.booleans())
def test_each_part_of_a_stepped_building_stands(step, walls):
    frame = stacked(z=4000)
    # The upper part's girders run on from the lower part's, so that the two hang together.
    stacked(z=4000, foot=step, x=2500, tag="u", into=frame)
    if walls:
        frame.block("W", "IfcWall", (-400, -200, 0), (-200, 4200, 2000), "masonry")
    outcome = frame.detect().analyse(live_kPa=2.0)
    assert sorted(support.point_mm[2] for support in outcome.forces.supports) == [0] * 4 + [step] * 4
    assert outcome.case("Au/PAu1", "live") == pytest.approx(2 * 2.5 * 4.1 / 4, rel=0.02)


def stud_wall(frame, tag, start, along, foot, studs=4):
    def at(distance, z):
        return start[0] + along[0] * distance, start[1] + along[1] * distance, z

    for plate, z in (("sole", foot + 25), ("top", 2425)):
        frame.add(f"{plate}{tag}", at(0, z), at(600 * (studs - 1) + 100, z), 100, 50)
    for number in range(studs):
        frame.add(f"stud{tag}{number}", at(50 + 600 * number, foot + 50), at(50 + 600 * number, 2400), 100, 100)


@few
@given(st.integers(350, 1200))
def test_a_higher_stud_wall_stands_on_its_own_sole_plate_and_is_no_lever(step):
    frame = Structure()
    stud_wall(frame, "A", (0, 0), (1, 0), 0)
    stud_wall(frame, "B", (50, 50), (0, 1), step)
    outcome = frame.detect().analyse(dead_kPa=0)
    assert sorted(support.member for support in outcome.forces.supports) == ["soleA", "soleB"]
    stud = weight(100, 100) * (2.35 - step / 1000)
    assert outcome.shear("studB2/soleB") == pytest.approx(stud + weight(100, 50) * 0.6, rel=0.05)


def test_a_member_that_only_a_lever_holds_gets_no_forces():
    frame = stacked()
    frame.add("arm", (1500, 150, 2700), (1500, -3000, 2700))
    frame.add("rail", (-50, 120, 2900), (2450, 120, 2900))
    frame.joints = stacked().detect().joints
    frame.join("arm", "A", (1500, 0, 2600), "resting")
    frame.join("rail", "arm", (1500, 120, 2800), "resting")
    for joist in ("J0", "J4"):
        frame.join("rail", joist, (600 * int(joist[1]), 120, 2900), "butt")
    outcome = frame.analyse(point=[{"name": "arm", "case": "dead", "kN": 5, "at": "start"}])
    assert "arm/A" not in outcome.forces.loads and outcome.doubt("A/PA0")
    assert max(abs(load.shear_kN) for loads in outcome.forces.loads.values() for load in loads) < 5


def test_reactions_add_up_to_the_loads_and_act_on_the_timber():
    outcome = stacked().detect().analyse(dead_kPa=1.0, live_kPa=2.0)
    for support in outcome.forces.supports:
        assert (support.origin, support.on) == ("assumed", None)
        assert support.reactions_kN["live"] == pytest.approx((0, 0, 2 * 2.5 * 4.1 / 4), abs=0.002)


@pytest.mark.parametrize(
    ("start", "end", "section"),
    [((-50, 2000, 2730), (2450, 2000, 2730), (45, 140)), ((-50, -72.5, 2900), (2450, -72.5, 2900), (45, 200))],
)
def test_a_binder_or_a_rim_board_hangs_on_the_joists_and_relieves_none(start, end, section):
    frame = stacked()
    frame.add("board", start, end, *section)
    outcome = frame.detect().analyse(live_kPa=2.0)
    assert outcome.case("J2/B", "live") == close(joist_end(4000, 600))
    assert outcome.case("J2/A", "live") == pytest.approx(joist_end(4000, 600), rel=0.03)
    assert "board" not in {support.member for support in outcome.forces.supports}


def test_a_fascia_under_the_rafters_tails_is_no_sill():
    frame = roof()
    frame.add("fascia", (-50, -300, -400), (3250, -300, -400), 30, 200)
    for number, x in enumerate(range(0, 3201, 800)):
        frame.add(f"RS{number}", (x, -400, -300), (x, 4000, 3000))
        frame.join(f"RS{number}", "fascia", (x, -300, -300), "resting")
    assert {support.member for support in frame.analyse(dead_kPa=1.0).forces.supports} == {"S", "N"}


@pytest.mark.parametrize("modelled", [False, True])
def test_a_wall_on_a_deck_loads_the_joists_whether_or_not_the_deck_is_modelled(modelled):
    frame = stacked()
    frame.add("sole", (-50, 1000, 3047), (2450, 1000, 3047), 100, 50)
    for number in range(5):
        frame.add(f"stud{number}", (600 * number, 1000, 3072), (600 * number, 1000, 5000), 100, 100)
    if modelled:
        frame.block("deck", "IfcSlab", (-50, -50, 3000), (2450, 4050, 3022), "timber")
    outcome = frame.detect().analyse(point=[{"name": "stud*", "case": "live", "kN": 4}])
    assert sum(outcome.case(f"J{number}/A", "live") for number in range(5)) == close(5 * 4 * 0.75)
    assert outcome.case("J2/A", "live") == pytest.approx(4 * 0.75, rel=0.03)


def test_a_ledger_is_held_by_the_wall_that_it_runs_along():
    frame = stacked()
    frame.members = {name: member for name, member in frame.members.items() if not name.startswith("PB")}
    frame.block("W", "IfcWall", (-500, 4050, 0), (3000, 4300, 5000), "masonry", load_bearing=True)
    outcome = frame.detect().analyse(live_kPa=2.0)
    assert outcome.case("J2/B", "live") == pytest.approx(joist_end(4000, 600), rel=0.02)
    assert any(s.member == "B" and s.on == "W" and s.line_mm for s in outcome.forces.supports)
