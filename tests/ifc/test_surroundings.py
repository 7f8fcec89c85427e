"""Hardware and supporting structure."""

import pytest

from samples.shapes import Part, bar, box, cylinder
from tests.ifc.models import beam, edited, read_parts
from tests.support.reading import read

WALL = Part("wall", box((0, -1000, -2600), (200, 1000, -100)), ifc_class="IfcWall", material="Brick")


def steel(name, body, ifc_class):
    return Part(name, body, ifc_class=ifc_class, material="S355")


def test_things_are_sorted_by_size_whatever_their_class(tmp_path):
    parts = [
        beam(),
        WALL,
        steel("plate", box((0, -5, -100), (400, 5, 100)), "IfcPlate"),
        steel("dowel", cylinder((100, -50, 0), (100, 50, 0), 12), "IfcBeam"),
        steel("rod", cylinder((0, 0, 0), (3000, 0, 2000), 20), "IfcMember"),
        Part("hanger", box((2900, -55, -105), (3000, 55, 50)), ifc_class="IfcBuildingElementProxy", material=None),
        steel("girder", bar((3100, -2000, 0), (3100, 2000, 0), 200, 300), "IfcBeam"),
        steel("far away", bar((0, 50000, 0), (3000, 50000, 0), 200, 300), "IfcBeam"),
        Part("board", box((0, -500, 100), (3000, 500, 112)), ifc_class="IfcPlate", material="Gypsum"),
    ]
    building = read_parts(tmp_path, parts, unit="m")
    assert {element.name for element in building.hardware} == {"plate", "dowel", "rod", "hanger"}
    assert {element.name: element.substance for element in building.structure} == {"girder": "steel", "wall": "masonry"}


def test_a_wall_has_its_openings_and_says_whether_it_bears(tmp_path):
    wall = Part("wall", WALL.body, [box((-1, 0, -2000), (201, 500, -1000))], "IfcWall", "Brick")
    wall.properties = {"Pset_WallCommon": {"LoadBearing": False}}
    (element,) = read_parts(tmp_path, [beam(), wall]).structure
    assert element.mesh.volume_mm3 == pytest.approx(200 * (2000 * 2500 - 500 * 1000))
    assert element.mesh.vertices.min(axis=0) == pytest.approx([0, -1000, -2600])
    assert element.load_bearing is False


def test_a_fastener_has_its_nominal_size_in_mm(tmp_path):
    def edit(file):
        (screw,) = file.by_type("IfcMechanicalFastener")
        screw.NominalDiameter, screw.NominalLength, screw.PredefinedType = 0.008, 0.18, "SCREW"

    parts = [beam(), steel("screw", cylinder((100, 0, -100), (100, 0, 80), 8), "IfcMechanicalFastener")]
    (screw,) = read(edited(tmp_path, edit, parts, unit="m")).hardware
    assert (screw.nominal_diameter_mm, screw.nominal_length_mm) == pytest.approx((8, 180))
    assert screw.predefined_type == "SCREW"


def test_a_broken_wall_is_a_warning(tmp_path):
    def edit(file):
        file.by_type("IfcWall")[0].Representation.Representations[0].Items[0].Depth = 0.0

    building = read(edited(tmp_path, edit, [beam(), WALL]))
    assert (len(building.members), building.structure) == (1, [])
    assert "wall" in building.warnings[0]


def test_a_wooden_wedge_is_hardware(tmp_path):
    wedge = Part("wedge", box((0, 50, 0), (180, 90, 50)), ifc_class="IfcDiscreteAccessory", material="Oak")
    building = read_parts(tmp_path, [beam(), wedge])
    assert (len(building.members), [element.name for element in building.hardware]) == (1, ["wedge"])
