"""Copies, openings and envelopes are not members."""

from itertools import permutations

import pytest

import bimjoint
from bimjoint.project.selection import Selection
from samples.ifc_builder import guid_of, write_ifc
from samples.shapes import Part, bar, box, cylinder, placement, prism
from tests.ifc.models import beam, read_parts

POCKET, HOLE = box((1000, 20, 0), (1100, 51, 101)), box((2960, -51, -101), (3001, 51, -60))


def test_a_copy_is_listed_and_the_order_does_not_matter(tmp_path):
    parts = [
        beam("a", material="C30", cuts=[POCKET]),
        Part("b", bar((3000, 0, 0), (0, 0, 0), 100, 200), [HOLE], material="C18"),
        beam("c", material="Timber", properties={"BimJoint_Own": {"Value": 1.0}}),
    ]
    for order in permutations(parts):
        building = read_parts(tmp_path, order)
        (member,) = building.members
        assert (member.name, member.grade, member.declared) == ("b", "C18", {"BimJoint_Own": {"Value": 1.0}})
        assert member.mesh.volume_mm3 == pytest.approx(3000 * 100 * 200 - 100 * 30 * 100 - 40 * 100 * 40)
        assert sorted(skipped.name for skipped in building.skipped) == ["a", "c"]
        assert "2 element(s) or solid(s) are in the model twice" in building.warnings[-1]
        assert Selection(name="a").matches(member)
        assert Selection(guid=guid_of("c")).matches(member)


def test_neighbours_and_crossing_braces_are_no_copies(tmp_path):
    parts = [
        beam("a"),
        beam("ply", 100),
        Part("up", bar((0, 900, 0), (2000, 900, 2000), 100, 100)),
        Part("down", bar((0, 900, 2000), (2000, 900, 0), 100, 100)),
        Part("wedge", prism([(0, 0), (2000, 0), (0, 150)], placement((0, 2000, 0)), 100)),
        Part("counter wedge", prism([(2000, 150), (0, 150), (2000, 0)], placement((0, 2000, 0)), 100)),
    ]
    assert len(read_parts(tmp_path, parts).members) == len(parts)


def test_walls_and_screws_count_once(tmp_path):
    body, door = box((0, -1000, -2600), (200, 1000, -100)), box((-1, 0, -2000), (201, 500, -1000))
    screw = cylinder((100, 0, -100), (100, 0, 80), 8)
    parts = [
        Part("wall", body, [], "IfcWall", "Brick", properties={"Pset_WallCommon": {"LoadBearing": True}}),
        Part("again", body, [door], "IfcWall", None, properties={"Pset_WallCommon": {"LoadBearing": False}}),
        *(Part(name, screw, [], "IfcMechanicalFastener", "Steel") for name in ("screw 1", "screw 2")),
    ]
    for order in (parts, parts[::-1]):
        building = read_parts(tmp_path, [beam(), *order])
        (wall,) = building.structure
        assert (wall.substance, wall.load_bearing, len(building.hardware)) == ("masonry", False, 1)
        assert wall.mesh.volume_mm3 == pytest.approx(200 * (2000 * 2500 - 500 * 1000))
        assert {skipped.name for skipped in building.skipped} == {"again", "screw 2"}


def test_a_floor_exported_twice_has_the_forces_of_one(tmp_path):
    def floor(mark):
        posts = [Part(f"post {x}{mark}", bar((x, 0, -2600), (x, 0, -100), 100, 100)) for x in (50, 2950)]
        return [beam(f"beam{mark}"), *posts]

    def outcome(parts):
        model = write_ifc(parts, tmp_path / "floor.ifc")
        results = bimjoint.check(model, tmp_path / "out", bimjoint.Options(dead_kPa=0))
        return [(joint.id, joint.status, joint.loads) for joint in results.joints]

    once = outcome(floor(""))
    assert len(once) == 2
    assert outcome(floor(" copy") + floor("")) == once


def proxy(name, low, high, material, **more):
    return Part(name, box(low, high), ifc_class="IfcBuildingElementProxy", material=material, **more)


@pytest.mark.parametrize(
    "part",
    [
        proxy("X1", (0, 500, 0), (200, 700, 2100), "ÖFFNUNG"),
        proxy("Door void", (0, 500, 0), (220, 1500, 2200), "Timber"),
        proxy("Hüllkörper", (0, 500, 0), (220, 1500, 2200), None),
        proxy("Floor 1", (0, -50, -100), (3000, 2000, 100), "Timber"),
        Part("X1", box((0, 500, 0), (200, 700, 2100)), ifc_class="IfcMember", material="Opening"),
    ],
)
@pytest.mark.parametrize("materials", [{}, {"*": "C24"}])
def test_openings_and_envelopes_are_left_out(tmp_path, part, materials):
    building = read_parts(tmp_path, [beam("a"), beam("b", 300), part], materials)
    assert ([member.name for member in building.members], building.unread, building.structure) == (["a", "b"], [], [])
    assert [skipped.name for skipped in building.skipped] == [part.name]
    assert "openings or envelopes" in building.warnings[-1]


def test_a_bar_named_after_an_opening_and_a_solid_panel_stay(tmp_path):
    parts = [
        proxy("Opening trimmer", (0, 500, 0), (2000, 600, 200), "Timber"),
        proxy("Panel", (0, -2000, 100), (3000, 400, 200), "Timber"),
    ]
    building = read_parts(tmp_path, [beam("a"), beam("b", 300), *parts])
    assert [member.name for member in building.members + building.unread] == ["a", "b", "Opening trimmer", "Panel"]


def test_the_name_of_a_property_set_does_not_make_a_proxy_timber(tmp_path):
    part = proxy("X1", (0, 500, 0), (200, 700, 2100), "M-17", properties={"BIMWood_Common": {"Group": "1"}})
    assert read_parts(tmp_path, [part]).members == []
