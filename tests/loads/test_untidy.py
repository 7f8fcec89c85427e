"""Floors and roofs as architects' programs export them. Each load is worked by hand."""

import numpy as np
import pytest

from bimjoint.geometry.space import Mesh
from samples.shapes import Part, box
from tests.ifc.models import beam, read_parts
from tests.loads.frames import Structure, stacked

DECK_M2 = 2.5 * 4.1
LOADS = {"dead_kPa": 1.0, "live_kPa": 2.0}


def close(value):
    return pytest.approx(value, rel=0.01)


@pytest.fixture(scope="module")
def bare():
    return stacked().detect().analyse(**LOADS)


def slab(frame, name="slab", ifc_class="IfcSlab", z=(3000, 3100), y=4050, substance="concrete", **more):
    frame.block(name, ifc_class, (-50, -50, z[0]), (2450, y, z[1]), substance, **more)


def wall(frame, y, z=(3000, 5500), ifc_class="IfcWall", substance="timber", **more):
    frame.block(f"W{y}", ifc_class, (0, y - 50, z[0]), (2400, y + 50, z[1]), substance, **more)


@pytest.mark.parametrize("marked", [None, False])
def test_a_roof_with_nothing_else_to_stand_on_loads_the_floor_under_its_walls(marked):
    frame = stacked()
    for y in (1000, 3000):
        wall(frame, y, load_bearing=marked)
    frame.block("roof", "IfcSlab", (0, 200, 5500), (2400, 3800, 5600), "timber")
    assert frame.detect().analyse(**LOADS).applied("live") == close(2 * (DECK_M2 + 2.4 * 3.6))


@pytest.mark.parametrize(("span", "carried_m"), [(7000, 0), (10000, 5)])
def test_an_unmarked_wall_carries_a_roof_that_is_too_long_to_span_over_it(span, carried_m):
    frame, outer = stacked(), (2000 - span // 2, 2000 + span // 2)
    wall(frame, 2000)
    for y in outer:
        wall(frame, y, (0, 5500), substance="masonry")
    frame.block("roof", "IfcSlab", (0, outer[0], 5500), (2400, outer[1], 5600), "timber")
    assert frame.detect().analyse(**LOADS).applied("live") == close(2 * (DECK_M2 + 2.4 * carried_m))


@pytest.mark.parametrize(
    ("more", "added_kPa"),
    [
        ({"predefined_type": "BASESLAB", "material": "Concrete"}, 2.5),
        ({"predefined_type": "BASESLAB"}, 0.0),
        ({"ifc_class": "IfcBuildingElementProxy"}, 2.5),
        ({"ifc_class": "IfcCovering", "substance": "other", "density_kg_m3": 2000}, 1.962),
        ({"substance": "timber", "material": "CLT / Concrete", "density_kg_m3": 1300}, 1.275),
        ({"substance": "timber", "density_kg_m3": 500, "z": (3000, 3300)}, 1.4715 - 1),
        ({"substance": "other", "material": "Tiles", "density_kg_m3": 2000, "z": (3000, 3300)}, 0.0),
    ],
)
def test_a_floor_brings_its_overhang_and_its_weight_whatever_it_is_called(more, added_kPa, bare):
    frame = stacked()
    slab(frame, y=4850, **more)
    outcome = frame.detect().analyse(**LOADS)
    assert outcome.applied("live") == close(2 * 2.5 * 4.9)
    assert outcome.applied("dead") == close(bare.applied("dead") + 2.5 * 0.8 + added_kPa * 2.5 * 4.9)
    assert not outcome.forces.doubts


def test_the_screeds_of_two_rooms_weigh_on_the_joists_through_a_thick_floor_and_do_not_add_up(bare):
    def dead(depth):
        frame = stacked()
        slab(frame, z=(3000, 3320), substance="unknown")
        for y in (-50, 2000):
            frame.block(f"{y}", "IfcSlab", (-50, y, 3320), (2450, y + 2050, 3320 + depth), "other", density_kg_m3=2000)
        return frame.detect().analyse(**LOADS).applied("dead") - bare.applied("dead")

    assert dead(70) == close(19.62 * 0.07 * DECK_M2)
    assert dead(40) == pytest.approx(0, abs=0.01)


def test_a_hole_in_the_slab_unloads_no_joist_that_runs_through_it(tmp_path):
    hole = box((300, 500, 2000), (2100, 3500, 4000))
    deck = Part("deck", box((-50, -50, 3000), (2450, 4050, 3022)), [hole], "IfcSlab", "OSB")
    frame = stacked()
    frame.elements = read_parts(tmp_path, [beam(), deck]).structure
    assert frame.detect().analyse(**LOADS).case("J2/A", "live") == close(2 * 0.6 * 4.1 / 2)
    for number in (1, 2, 3):
        del frame.members[f"J{number}"]
    assert frame.detect().analyse(**LOADS).applied("live") == close(2 * (DECK_M2 - 1.8 * 3.0))


def test_floorings_and_panels_are_read_and_linings_of_walls_are_not(tmp_path):
    parts = [
        Part("flooring", box((0, -500, 100), (3000, 500, 115)), [], "IfcCovering", "Screed"),
        Part("panel", box((0, 500, 100), (3000, 1500, 200)), [], "IfcPlate", "PIR"),
        Part("lining", box((0, 0, 200), (3000, 15, 2500)), [], "IfcCovering", "Gypsum"),
    ]
    assert {element.name for element in read_parts(tmp_path, [beam(), *parts]).structure} == {"flooring", "panel"}


def test_a_roof_that_is_drawn_as_its_skin_loads_the_rafters_far_beneath_it_once():
    frame = Structure()
    for x in (0, 600, 1200):
        frame.add(f"R{x}", (x, 0, 3000), (x, 3000, 6000))
    frame.block("tiles", "IfcRoof", (-450, 100, 3600), (1650, 2900, 3650), "other")
    flat = frame.elements[0].mesh
    frame.elements[0].mesh = Mesh(flat.vertices + flat.vertices[:, 1:2] * np.array([0, 0, 1]), flat.triangles)
    outcome = frame.analyse(snow_kPa=1.0, supports=[{"name": "R*", "at": "ends", "holds": "pinned"}])
    assert outcome.applied("snow") == close(1.3 * 3.0 + 0.8 * 2.8)


@pytest.mark.parametrize(("foot", "ifc_class"), [(2500, "IfcWall"), (3000, "IfcBuildingElementProxy")])
def test_a_wall_weighs_on_the_joists_as_a_proxy_and_when_it_is_drawn_down_through_them(foot, ifc_class, bare):
    frame = stacked()
    wall(frame, 2000, (foot, foot + 2500), ifc_class, "masonry")
    outcome = frame.detect().analyse(**LOADS)
    assert outcome.applied("dead") - bare.applied("dead") == close(20 * 0.1 * 2.4 * 2.5)
    assert not outcome.forces.doubts


def test_a_column_on_the_floor_between_two_joists_withholds_their_passes_alone():
    frame = stacked()
    slab(frame, substance="timber")
    frame.block("steel", "IfcColumn", (850, 1950, 3100), (950, 2050, 5500), "steel")
    outcome = frame.detect().analyse(**LOADS)
    assert ['"steel"' in outcome.doubt(f"J{number}/A") for number in range(4)] == [False, True, True, False]


@pytest.mark.parametrize(
    ("low", "high", "withheld"), [((1150, 800), (1250, 3200), True), ((600, 950), (1800, 1050), False)]
)
def test_a_steel_beam_between_walls_on_the_floor_withholds_its_passes_and_a_lintel_does_not(low, high, withheld):
    frame = stacked()
    for y in (1000, 3000):
        wall(frame, y)
    frame.block("steel", "IfcBeam", (*low, 5500), (*high, 5700), "steel")
    assert ('"steel"' in frame.detect().analyse(**LOADS).doubt("J2/A")) == withheld


JOIST_KN, POST_KN = 2 * 0.6 * 4.1 / 2, 2 * DECK_M2 / 4


@pytest.mark.parametrize("gap", [12, 55])
def test_joists_and_posts_that_are_drawn_clear_of_a_girder_still_load_it_and_carry_it(gap):
    frame = stacked()
    for number in range(5):
        frame.add(f"J{number}", (600 * number, -50, 2900 + gap), (600 * number, 4050, 2900 + gap))
    frame.add("PA0", (0, 0, 0), (0, 0, 2400 - gap), 100, 100)
    outcome = frame.detect().analyse(**LOADS)
    assert (outcome.case("J2/A", "live"), outcome.case("A/PA0", "live")) == close((JOIST_KN, POST_KN))
    unchecked = {joint.id for joint in frame.joints if joint.not_checked}
    assert unchecked == {"A/PA0", *(f"J{number}/{girder}" for number in range(5) for girder in "AB")}


def test_an_end_that_stops_well_short_gets_a_joint_unless_it_is_a_cantilever():
    frame = stacked()
    frame.add("short", (300, 95, 2700), (300, 3950, 2700))
    frame.add("C", (-50, 4145, 2900), (2450, 4145, 2900))
    joints = {joint.id: joint for joint in frame.detect().joints}
    assert joints["short/A"].kind == "housing"
    assert not [name for name in joints if "C" in name]


def test_a_beam_that_passes_just_under_the_joists_relieves_no_girder():
    frame = stacked()
    frame.add("M", (-50, 2000, 2585), (2450, 2000, 2585), 100, 400)
    for x in (0, 2400):
        frame.add(f"PM{x}", (x, 2000, 0), (x, 2000, 2385), 100, 100)
    assert frame.detect().analyse(**LOADS).case("A/PA0", "live") == close(POST_KN)


@pytest.mark.parametrize(("shift", "withheld"), [(10, True), (60, True), (90, False)])
def test_a_shifted_copy_of_a_girder_does_not_let_it_pass_on_half_of_its_load(shift, withheld):
    frame = stacked()
    frame.add("copy", (-50, shift, 2600), (2450, shift, 2600), 100, 400)
    outcome = frame.detect().analyse(**LOADS)
    assert ["inside each other" in outcome.doubt(name) for name in ("A/PA0", "J2/A")] == [withheld] * 2
    assert not outcome.doubt("B/PB0")


def test_a_girder_and_its_posts_bear_load_whatever_they_are_marked_as():
    frame = stacked()
    for name in ("A", "PA0", "PA1"):
        frame.members[name].load_bearing = False
    outcome = frame.detect().analyse(**LOADS)
    assert outcome.case("A/PA0", "live") == close(POST_KN)
    assert not outcome.forces.doubts


def on_walls(frame=None, **more):
    """Five joists 4.2 m long, built 100 mm into two walls."""
    frame = frame or Structure()
    for number in range(5):
        frame.add(f"J{number}", (600 * number, -100, 2900), (600 * number, 4100, 2900))
    for y in (-120, 4120):
        frame.block(f"W{y}", "IfcWall", (-200, y - 120, 0), (2600, y + 120, 2800), "masonry", **more)
    return frame


def test_joists_stand_on_the_outer_walls_that_are_marked_as_not_bearing_and_those_supports_cannot_pass():
    frame = on_walls(load_bearing=False)
    wall(frame, 2000, (0, 2800), substance="masonry", load_bearing=False)
    outcome = frame.analyse(**LOADS)
    supports = [support for support in outcome.forces.supports if support.member_name == "J2"]
    assert [support.reactions_kN["live"][2] for support in supports] == close([2 * 0.6 * 4.2 / 2] * 2)
    assert all("not shown as load-bearing" in " ".join(outcome.forces.on_supports[s.id].doubts) for s in supports)


def test_a_wall_that_is_marked_as_not_bearing_props_no_beam_that_has_its_own_carriers():
    frame = stacked()
    frame.add("J2", (1200, -50, 2900), (1200, 9000, 2900))
    wall(frame, 8950, (0, 2800), substance="masonry", load_bearing=False)
    assert not [support for support in frame.detect().analyse(**LOADS).forces.supports if support.on]


def test_masonry_passes_between_the_joists_unless_a_beam_runs_along_it_or_they_span_over_it():
    def added(frame, y):
        before = frame.analyse(dead_kPa=0).applied("dead")
        frame.block("upper", "IfcWall", (0, y - 50, 3000), (2400, y + 50, 5500), "masonry")
        return frame.analyse(dead_kPa=0).applied("dead") - before

    rimmed, over_a_gap = on_walls(), on_walls()
    rimmed.add("rim", (-200, -170, 2900), (2600, -170, 2900))
    wall(over_a_gap, 2000, (0, 2780), substance="masonry")
    weight = 20 * 0.1 * 2.4 * 2.5
    assert [added(on_walls(), -60), added(rimmed, -170), added(over_a_gap, 2000)] == close([0, weight, weight])


@pytest.mark.parametrize(("top", "width_m"), [(3000, 0.6), (2950, 0.9)])
def test_a_steel_joist_takes_its_share_of_the_floor_if_it_reaches_up_to_it(top, width_m):
    frame = on_walls()
    del frame.members["J2"]
    frame.block("steel", "IfcBeam", (1150, -100, 2800), (1250, 4100, top), "steel")
    (joist,) = (member for member in frame.analyse(**LOADS).summary.members if member.key == "J1")
    assert joist.line_kN_per_m["live"] == close(2 * width_m)


@pytest.mark.parametrize(("ifc_class", "substance"), [("IfcColumn", "unknown"), ("IfcBuildingElementProxy", "masonry")])
def test_a_post_of_no_known_material_or_a_block_of_masonry_on_the_floor_withholds_the_passes(ifc_class, substance):
    frame = stacked()
    frame.block("it", ifc_class, (1100, 1900, 3100), (1300, 2100, 5500), substance)
    assert '"it"' in frame.detect().analyse(**LOADS).doubt("J2/A")


def test_a_roof_just_above_its_posts_withholds_the_passes_beneath_them_and_is_named():
    frame = stacked()
    frame.add("post", (1200, 2000, 3000), (1200, 2000, 4900), 100, 100)
    slab(frame, "roof", z=(5000, 5100))
    outcome = frame.detect().analyse(**LOADS)
    assert '"roof"' in outcome.doubt("J2/A")
    assert 'Nothing is found to carry the concrete slab "roof"' in outcome.said


def test_a_footing_on_the_joists_weighs_on_them(bare):
    frame = stacked()
    frame.block("plinth", "IfcFooting", (400, 1500, 3000), (2000, 2500, 3400), material="Concrete")
    assert frame.detect().analyse(**LOADS).applied("dead") - bare.applied("dead") == close(25 * 1.6 * 0.4)
