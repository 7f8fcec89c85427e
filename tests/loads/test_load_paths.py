"""Supports, what rests on the timber, and parts that nothing holds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.detect import detect
from bimjoint.loads.structure.surroundings import end_touches, foreign_contacts
from bimjoint.project.settings import Project
from tests.loads.frames import Structure, floor, portal, roof, weight

LOADS = {"dead_kPa": 1.0, "live_kPa": 2.0}
JOIST_END = (3 * 0.6 + weight(100, 200)) * 2


def test_a_joist_with_a_free_end_taints_what_it_should_have_loaded_and_no_more():
    frame = floor(x=20000, tag="x", into=floor())
    frame.remove("J2/B")
    outcome = frame.analyse(**LOADS)
    assert "No load path" in outcome.doubt("J2/A") and "J2/A" not in outcome.forces.loads
    for joint in ("A/PA0", "B/PB1", "J1/B"):
        assert 'leave out the load of "J2"' in outcome.doubt(joint)
    assert outcome.summary.balance[1].unsupported_kN == pytest.approx(2 * 0.6 * 4, rel=0.002)
    assert outcome.shear("J1/B") == pytest.approx(JOIST_END, rel=0.002)
    assert not [joint for joint in outcome.forces.doubts if "x" in joint]


def test_a_floating_floor_has_no_load_path_and_the_balance_shows_its_load():
    frame = floor(z=6000, tag="u", into=floor())
    frame.joints = [joint for joint in frame.joints if not joint.id.startswith(("Au/", "Bu/"))]
    outcome = frame.analyse(**LOADS)
    live = next(row for row in outcome.summary.balance if row.case == "live")
    assert live.unsupported_kN == pytest.approx(live.applied_kN / 2, rel=0.001)
    assert "No load path" in outcome.doubt("J2u/Au")
    assert not outcome.doubt("J2/A")


def test_a_scrap_that_weighs_next_to_nothing_taints_nothing_else():
    frame = floor()
    frame.add("scrap", (300, 0, 2700), (300, -150, 2700), 50, 50)
    frame.join("scrap", "A", (300, -10, 2675), "butt")
    forces = frame.analyse(**LOADS).forces
    assert (forces.doubts, forces.minor) == ({}, {"scrap/A"})


def test_a_stub_that_would_fall_has_no_verdict_and_its_weight_still_arrives():
    frame, plain = floor(), floor().analyse(**LOADS)
    frame.add("stub", (1550, 0, 2700), (1550, -1200, 2700))
    frame.join("stub", "A", (1550, -10, 2675), "butt")
    outcome = frame.analyse(**LOADS, area=[{"name": "stub", "surface": "none"}])
    assert list(outcome.forces.doubts) == ["stub/A"]
    assert outcome.shear("A/PA0") - plain.shear("A/PA0") == pytest.approx(weight(100, 200) * 1.2 / 2, rel=0.01)


def test_sway_is_harmless_until_a_horizontal_load_needs_bracing():
    wind = [{"name": "A", "case": "wind", "kN": 1, "direction": "+x"}]
    assert "carries at most 0.000 kN" in floor().analyse(**LOADS).said
    assert "No load path" in floor().analyse(**LOADS, point=wind).doubt("A/PA0")
    braced = floor().analyse(**LOADS, point=wind, supports=[{"name": "PA0", "at": 2650, "holds": "horizontal"}])
    assert not braced.forces.doubts
    assert next(row for row in braced.summary.balance if row.case == "wind +x").reactions_kN == pytest.approx(1, 0.01)


def test_a_rafter_pair_on_plates_that_can_slide_has_no_load_path():
    outcome = roof().analyse(dead_kPa=1.0, supports=[{"name": ["S", "N"], "at": "along", "holds": "vertical"}])
    assert "No load path" in outcome.doubt("RS2/S")


def test_a_fixed_foot_holds_a_post():
    frame = Structure()
    frame.add("post", (0, 0, 0), (0, 0, 3000), 200, 200)
    wind = [{"case": "wind", "kN": 2, "at": "end", "direction": "+y"}]
    outcome = frame.analyse(point=wind, supports=[{"at": "start", "holds": "fixed"}])
    assert [row.unsupported_kN for row in outcome.summary.balance] == [0, 0]
    assert "No load path" in frame.analyse(point=wind).said


def test_assumed_supports_are_stated_and_can_be_switched_off():
    assert "supports are assumed under the foot of 4 members" in floor().analyse(**LOADS).said
    assert not floor().analyse(**LOADS, assume_supports=False).forces.loads


def test_a_separate_frame_on_higher_ground_stands_too():
    frame = floor()
    frame.add("shed", (9000, 0, 4000), (12000, 0, 4000))
    for x in (9000, 12000):
        frame.add(f"leg{x}", (x, 0, 1500), (x, 0, 3900), 100, 100)
        frame.join("shed", f"leg{x}", (x, 0, 3900), "resting")
    assert frame.analyse(**LOADS).shear("shed/leg9000") == pytest.approx(weight(100, 200) * 1.5, rel=0.002)


def test_an_end_that_meets_two_members_is_not_clamped_between_them():
    frame = floor((0, 600, 1200), length=1200)
    frame.join("J0", "PA0", (0, 100, 2900), "butt")
    frame.join("J0", "PB0", (0, 3900, 2800), "resting")
    outcome = frame.analyse(**LOADS)
    end = (3 * 0.35 + weight(100, 200)) * 2
    assert [outcome.shear("J0/A"), outcome.shear("J0/B")] == pytest.approx([end, end], rel=0.005)
    # The post is the stiffer carrier, and would take nearly all if the joist touched it. The girder passes on no more.
    assert 0.9 * end < outcome.shear("J0/PB0") < end
    assert outcome.shear("B/PB0") == pytest.approx(outcome.shear("A/PA0"), rel=0.005)


def test_a_post_that_misses_its_footing_is_not_assumed_to_stand():
    frame = floor()
    frame.block("raft", "IfcSlab", (-500, -500, -200), (3500, 1000, 0))
    outcome = frame.analyse(**LOADS)
    assert "No load path" in outcome.doubt("B/PB0") and "assumed under" not in outcome.said
    frame.block("pads", "IfcFooting", (-500, 3500, -400), (3500, 4500, -150))
    assert not frame.analyse(**LOADS).forces.doubts


def without_girder_b():
    frame = floor()
    frame.joints = [joint for joint in frame.joints if "B" not in joint.id]
    frame.members = {name: member for name, member in frame.members.items() if "B" not in name}
    frame.block("ground", "IfcSlab", (-500, -500, -200), (3500, 4500, 0))
    return frame


@pytest.mark.parametrize(
    ("ifc_class", "substance", "low", "high", "verb"),
    [
        ("IfcWall", "masonry", (3950, 0), (4200, 2800), "bears on the masonry wall"),
        ("IfcWall", "masonry", (3950, 0), (4200, 6000), "bears on the masonry wall"),
        ("IfcWall", "concrete", (4010, 0), (4200, 6000), "meets the concrete wall"),
        ("IfcBeam", "steel", (4005, 2750), (4150, 3000), "meets the steel member"),
    ],
)
def test_joists_on_walls_and_steel(ifc_class, substance, low, high, verb):
    frame = without_girder_b()
    frame.block("W", ifc_class, (-100, *low), (3200, *high), substance)
    outcome = frame.analyse(**LOADS)
    assert outcome.shear("J2/A") == pytest.approx(JOIST_END, rel=0.01)
    assert not outcome.forces.doubts
    assert foreign_contacts(frame.building, end_touches(frame.building))["J2"] == [
        f'It {verb} "W" (W); that connection is not checked.'
    ]


@pytest.mark.parametrize(
    ("ifc_class", "low", "high", "substance"),
    [
        ("IfcWall", (-100, 1950, 0), (3200, 2050, 2800), "masonry"),  # a partition under the joists
        ("IfcWall", (0, -70, 0), (3100, 70, 3000), "masonry"),  # infill around a girder
        ("IfcSlab", (0, -70, 2550), (3100, 4070, 3030), "unknown"),  # a floor drawn around the timber
        ("IfcSlab", (0, -70, 2550), (3100, 4070, 3030), "concrete"),  # the same, known by its screed
        ("IfcMember", (0, 1980, 2770), (3100, 2020, 2800), "unknown"),  # a ceiling rail
        ("IfcSlab", (0, -70, 3000), (3100, 4070, 3040), "concrete"),  # a screed that the dead load covers
    ],
)
def test_what_merely_touches_the_timber_does_not_relieve_its_joints(ifc_class, low, high, substance):
    frame, plain = floor(), floor().analyse(**LOADS)
    frame.block("ground", "IfcSlab", (-500, -500, -200), (3500, 4500, 0))
    frame.block("thing", ifc_class, low, high, substance)
    outcome = frame.analyse(**LOADS)
    for joint in ("J2/A", "A/PA0"):
        assert outcome.shear(joint) == pytest.approx(plain.shear(joint), rel=0.01)


def test_a_load_bearing_wall_makes_the_joists_continuous():
    frame = floor()
    frame.block("W", "IfcWall", (-100, 1950, 500), (3200, 2050, 2800), "masonry", load_bearing=True)
    assert frame.analyse(**LOADS).shear("J2/A") < 0.5 * JOIST_END


def test_a_cantilever_that_its_wall_would_have_to_hold_down_cannot_pass():
    frame = Structure()
    frame.add("beam", (0, 0, 3000), (6000, 0, 3000))
    frame.add("post", (2000, 0, 0), (2000, 0, 2900), 100, 100)
    frame.join("beam", "post", (2000, 0, 2900), "resting")
    frame.block("W", "IfcWall", (-100, -500, 500), (100, 500, 2900), "masonry")
    outcome = frame.analyse(line=[{"name": "beam", "case": "dead", "kN_per_m": 2}])
    assert "holds it down" in outcome.doubt("beam/post")
    assert "must hold the timber down" in outcome.said


def test_a_wall_on_the_joists_is_a_load():
    frame, plain = floor(), floor().analyse(**LOADS)
    frame.block("W", "IfcWall", (0, 950, 3040), (3100, 1050, 5540), "masonry")
    outcome = frame.analyse(**LOADS)
    assert outcome.applied("dead") - plain.applied("dead") == pytest.approx(3.1 * 0.1 * 2.5 * 20, rel=0.002)
    assert outcome.shear("J2/A") - plain.shear("J2/A") == pytest.approx(0.6 * 5 * 0.75, rel=0.05)


def test_timber_on_a_wall_on_timber_loads_the_joints_beneath():
    frame, plain = floor(), floor().analyse(**LOADS)
    frame.block("W", "IfcWall", (0, 950, 3000), (3100, 1050, 5000), "timber")
    frame.add("plate", (0, 1000, 5050), (3100, 1000, 5050), 100, 100)
    outcome = frame.analyse(**LOADS, line=[{"name": "plate", "case": "dead", "kN_per_m": 5}])
    on_the_joist = (5 + weight(100, 100) + 2 * 1.0) * 0.6
    assert outcome.shear("J2/A") - plain.shear("J2/A") == pytest.approx(on_the_joist * 0.75, rel=0.25)
    added = sum(outcome.shear(f"J{n}/A") - plain.shear(f"J{n}/A") for n in range(6))
    assert added == pytest.approx((5 + weight(100, 100) + 2 * 1.0) * 3.1 * 0.75, rel=0.01)


@pytest.mark.parametrize(
    ("ifc_class", "low", "high"),
    [
        ("IfcColumn", (1200, 1950, 3000), (1300, 2050, 6000)),
        ("IfcBeam", (1300, 1950, 2850), (1700, 2050, 2950)),
    ],
)
def test_steel_that_the_timber_carries_taints_its_joints(ifc_class, low, high):
    frame = floor()
    frame.block("S", ifc_class, low, high, "steel")
    outcome = frame.analyse(**LOADS)
    assert '"S", which bears on "J2"' in outcome.doubt("J2/A")
    assert outcome.doubt("A/PA0")


def test_a_member_on_a_skipped_one_keeps_its_forces_but_cannot_pass():
    frame = floor()
    frame.members["B"].unreadable = "its body is open"
    outcome = frame.analyse(**LOADS)
    assert outcome.shear("J2/A") == pytest.approx(JOIST_END, rel=0.002)
    assert "could not be read" in outcome.doubt("J2/A")
    assert "could not be read" in outcome.doubt("J2/B")


def test_a_skipped_member_taints_the_joints_that_carry_it():
    frame = floor()
    frame.members["J2"].unreadable = "its body is open"
    assert 'leave out "J2", which could not be read' in frame.analyse(**LOADS).doubt("A/PA0")


def test_a_knee_brace_neither_relieves_the_tenon_nor_hides_its_tension():
    frame = portal()
    frame.joints.clear()
    for column, x, inwards in (("left", 0, 900), ("right", 8000, -900)):
        frame.join("beam", column, (x, 0, 3900))
        frame.add(f"brace{x}", (x, 0, 3100), (x + inwards, 0, 4000), 100, 100)
        frame.join(f"brace{x}", column, (x, 0, 3100), "butt")
        frame.join(f"brace{x}", "beam", (x + inwards, 0, 4000), "butt")
    tenon = frame.analyse(line=[{"name": "beam", "case": "dead", "kN_per_m": 5}]).load("beam/left")
    assert tenon.shear_kN == pytest.approx((5 + weight(160, 600)) * 4, rel=0.01)
    assert tenon.axial_kN > 1


CORNERS = st.tuples(st.integers(0, 2), st.integers(0, 2), st.integers(0, 2))


@given(st.lists(st.tuples(CORNERS, CORNERS).filter(lambda ends: ends[0] != ends[1]), min_size=1, max_size=16))
def test_any_heap_of_members_is_in_equilibrium_and_every_joint_has_forces_or_a_reason(bars):
    frame = Structure()
    for number, ends in enumerate(bars):
        frame.add(f"M{number}", *(np.array(ends) * 2000))
    frame.joints = detect(frame.building, Project()).joints
    forces = frame.analyse("en1995", **LOADS, snow_kPa=0.8).forces
    for joint in frame.joints:
        assert forces.loads.get(joint.id) or forces.doubts[joint.id]
        assert np.isfinite([(load.shear_kN, load.host_moment_kNm) for load in forces.loads.get(joint.id, [])]).all()
