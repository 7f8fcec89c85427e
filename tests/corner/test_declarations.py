from dataclasses import replace

import pytest

from bimjoint.calc.corner.connection import Connection
from bimjoint.model.building import Building
from samples import corners
from tests.corner.frames import described, found, knee, model
from tests.corner.test_detection import ROWS, calculated, summary
from tests.support.members import bar

PROPERTIES = {"Type": "i", "PlateThickness": 10.0, "DowelDiameter": 12.0, "Dowel rows": 2.0, "dowels_per_row": 5.0}
PROPERTIES |= {"DowelSpacing": 84.0, "DowelRowSpacing": 40.0, "DowelEdge": 50.0, "dowel_start_mm": 100.0}


def frames(width=160, depth=480, count=2):
    members = []
    for i in range(count):
        members.append(bar(f"post {i}", (0, 4000 * i, 0), (0, 4000 * i, 3000), width, depth))
        members.append(
            bar(f"beam {i}", (-depth / 2, 4000 * i, 3000 + depth / 2), (5000, 4000 * i, 3000 + depth / 2), width, depth)
        )
    return Building(members)


def types(result):
    return {joint.host.name: joint.geometry.type for joint in result.joints}


def test_a_declaration_selects_by_member_id_or_group():
    building = frames()
    second = next(joint for joint in found(building).joints if joint.host.name == "post 1")
    assert second.geometry.group == "160x480+160x480@90"
    for selector in ({"name": "BEAM 1"}, {"guid": "post 1"}, {"joints": [second.id]}):
        assert types(found(building, selector | ROWS)) == {"post 0": None, "post 1": "I"}
    everything = found(building, {"group": second.geometry.group} | ROWS)
    assert [(summary(joint), calculated(joint).status) for joint in everything.joints] == [(("I", 40, 12), "pass")] * 2
    assert everything.warnings == []
    assert "table 1 matches no frame corner" in found(building, {"group": "other"} | ROWS).warnings[0]


def test_a_later_declaration_stands():
    joints = found(frames(), ROWS, {"name": "post 1", "dowels_per_row": 3}).joints
    assert {joint.host.name: joint.geometry.fastener_count for joint in joints} == {"post 0": 40, "post 1": 24}


def test_a_declaration_forces_a_corner_only_when_it_says_so():
    square = frames(240, 240, count=1)
    assert found(square, ROWS).joints == found(square, {"name": "post*", "force": True} | ROWS).joints == []
    for selector in ({"force": True}, {"guid": ["post 0", "beam 0"]}):
        (joint,) = found(square, selector | ROWS).joints
        assert (joint.origin, joint.geometry.evidence) == ("declared", "a declaration")
    assert found(square, {"joints": joint.id}).joints[0].id == joint.id


def test_the_model_stands_against_a_declaration(tmp_path):
    building = model(knee(corners.slotted_plate), tmp_path)
    (joint,) = found(building, ROWS | {"dowel_diameter_mm": 20, "dowel_material": "8.8"}, {"type": "II"}).joints
    assert (summary(joint), joint.geometry.connection["dowel_material"], joint.origin) == (
        ("I", 32, 12),
        "8.8",
        "modelled",
    )
    assert any("dowel_diameter_mm is 12.0 in the model" in note for note in joint.notes)
    assert any("table 2 is not applied" in note for note in joint.notes)


def test_a_property_set_in_the_model(tmp_path):
    column, beam = knee(corners.butt, width=240, depth=300)
    marked = replace(column, properties={"BimJoint_Corner": PROPERTIES | {"Dowel rows": 1.0}})
    (joint,) = found(model([marked, beam], tmp_path), {"dowel_diameter_mm": 20}).joints
    assert summary(joint) == ("I", 20, 12) and calculated(joint).checks


def test_lists_steels_and_test_data_in_a_property_set():
    building = frames(count=1)
    values = {"Type": "II", "RodRows": "50; 130", "ShearDowels": "[240, 0]", "RodSteel": 8.8}
    building.members[1].declared = {"BimJoint_Corner": values | {"tests.bonded_rod.stiffness_kN_per_mm": 177.0}}
    assert found(building).joints[0].geometry.connection == {
        "type": "II",
        "rod_rows_mm": [50, 130],
        "shear_dowels_mm": [[240, 0]],
        "rod_steel": "8.8",
        "tests": {"bonded_rod": {"stiffness_kN_per_mm": 177}},
    }


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"DowelDiametre": 12.0}, "dowel_diameter_mm"),
        ({"DowelEdge": -1.0}, "dowel_edge_mm"),
        ({"Format": 2.0}, "format"),
    ],
)
def test_a_wrong_property_is_named(wrong, words):
    building = frames(count=1)
    building.members[0].declared = {"BimJoint_Corner": PROPERTIES | wrong}
    (joint,) = found(building, ROWS).joints
    assert words in joint.not_checked[0]


def test_a_property_set_with_no_corner_is_reported():
    post = bar("post", (0, 0, 0), (0, 0, 3000), 160, 480, declared={"BimJoint_Corner": PROPERTIES})
    assert "not used on post" in found(Building([post])).warnings[0]


def test_members_that_overlap_uncut_are_taken_as_cut():
    members = [bar("post", (0, 0, 0), (0, 0, 3000), 160, 480), bar("beam", (0, 0, 3000), (5000, 0, 3000), 160, 480)]
    (joint,) = found(Building(members), ROWS).joints
    assert calculated(joint).status == "pass" and "overlap uncut" in joint.notes[-1]


def test_declared_dowels_must_pass_through_the_modelled_plate(tmp_path):
    parts = [replace(part, cuts=part.cuts[:2]) for part in knee(corners.slotted_plate) if "Dowel" not in part.name]
    building = model(parts, tmp_path)
    within, beyond = (found(building, ROWS | {"dowels_per_row": count}).joints[0] for count in (4, 7))
    assert within.not_checked == [] and "miss the modelled plate" in beyond.not_checked[0]


def test_an_open_butt_joint_needs_a_plate():
    members = [bar("post", (0, 0, 0), (0, 0, 2980), 200, 600), bar("beam", (-300, 0, 3300), (5000, 0, 3300), 200, 600)]
    rods = described("II").model_dump(include=set(Connection.model_fields), exclude_none=True)
    (packed,), (bare,) = (found(Building(members), rods | {"bearing_plate_mm": t}).joints for t in (20, None))
    assert calculated(packed).status == "pass" and "20 mm open" in calculated(bare).not_checked[0]
