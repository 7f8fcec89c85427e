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
    ("low", "high", "withheld"), [((1150, 950), (1250, 3050), True), ((600, 950), (1800, 1050), False)]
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


def test_a_post_that_stops_short_of_a_girder_relieves_no_other():
    frame = stacked()
    frame.add("PM", (1200, 0, 0), (1200, 0, 2385), 100, 100)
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
