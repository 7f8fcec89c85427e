"""Telling timber from the rest, and finding its grade."""

import re

import pytest

from bimjoint import ifc
from bimjoint.calc.packs import load_pack
from bimjoint.errors import InputError
from bimjoint.ifc.file.words import grade_in, substance_of
from samples.ifc_builder import write_ifc
from samples.shapes import Part, box, cylinder
from tests.ifc.models import beam, edited, read_parts
from tests.support.reading import read

NAMES = {
    "timber": "Softwood, Lumber|Glue Laminated Timber|wood_spruce_beam|TimberFrame|Konstruktionsvollholz|Fichte/Tanne|"
    "Brettschichtholz|Bois lamellé-collé|CHÊNE|Limträ|Konstruktionsvirke|Limtre|Træ|Liimapuu|Sahatavara|集成材|すぎ|"
    "ｽｷﾞ|TIMBER/HARDHOUT|GL28c|Kerto-S|C24 timber studs with insulation",
    "steel": "Steel S355|S235JR|IPE 200|Baustahl|Acier|Stål|Teräs|鋼材|火打金物HB|Metal - Stud Layer",
    "concrete": "Concrete C30/37|C25/30|Stahlbeton|Béton armé|Betong|Betoni|鉄筋コンクリート|Steel-reinforced concrete",
    "masonry": "Red brick|Kalksandstein|Concrete Masonry Units",
    "other": "Wood fibre insulation|Holzfaserdämmung|Plywood|OSB|Laine de bois|Träfiberisolering|構造用合板|Glass",
    "unknown": "Default|Solid|TRAGWERK|<Unnamed>|Holz-Beton-Verbund|Fire rated|Granite|Centre|Environment|鈴木",
}


@pytest.mark.parametrize("substance", NAMES)
def test_names_in_many_languages(substance):
    names = NAMES[substance].split("|")
    assert {name: substance_of(name) for name in names} == dict.fromkeys(names, substance)


def test_spellings_of_grades():
    expected = {
        "GL24 h": "GL24h",
        "gl 28C": "GL28c",
        "BSH GL24": "GL24",
        "BSH_GL24h_Si": "GL24h",
        "Glulam GL24 hardwood": "GL24",
        "C24 Wood": "C24",
        "KVH C 24": "C24",
        "Ｃ２４": "C24",
        "C24/C16": "C16",
        "Oak D30": "D30",
        "Douglas Fir-Larch #1": "D.Fir-L No.1",
        "S-P-F No. 1/No. 2": "SPF No.1/No.2",
        "Hem-Fir Select Structural": "Hem-Fir SS",
        "D.Fir glulam 24f-EX": "D.Fir-L 24f-EX",
        "スギ集成材 E65-F225": "E65-F225",
        "DF 24F-V4": "24F-V4",
        "MSR 1650f-1.5E": "1650f-1.5E",
        "Concrete C30/37": None,
        "AC24": None,
        "C245": None,
    }
    assert {name: grade_in(name) for name in expected} == expected


def graded(folder, part, materials=None):
    (member,) = read_parts(folder, [part], materials).members
    return member.grade, member.grade_assumed


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        (beam("Beam GL28h", material="C30"), ("C30", False)),
        (beam("Beam GL28h", material="Timber"), ("GL28h", False)),
        (beam("45x195 C18", material=None), ("C18", False)),
        (beam(material="Holz", properties={"Data": {"Festigkeitsklasse": "C30"}}), ("C30", False)),
        (beam(material=None, properties={"Data": {"Material": "BSH GL 24 h"}}), ("GL24h", False)),
        (beam(material="D.Fir-L No.1 post and timber"), ("D.Fir-L No.1 post and timber", False)),
        (beam(material="Timber"), ("C24", True)),
        (beam(material="Glulam"), ("GL24c", True)),
        (beam("Column C40", material="Timber"), ("C24", True)),
        (beam("Sparren-1", material="Solid"), ("C24", True)),
        (beam(material=None, properties={"JPPset_TimberElementGeneral": {"TimberSpecies": "すぎ"}}), ("C24", True)),
    ],
)
def test_the_grade_comes_from_the_material_then_properties_and_names(tmp_path, part, expected):
    assert graded(tmp_path, part) == expected


def test_the_material_of_the_type_and_its_category_count(tmp_path):
    def edit(file):
        kind = file.createIfcBeamType("0" * 22, Name="T1")
        file.createIfcRelDefinesByType("1" * 22, RelatedObjects=file.by_type("IfcBeam"), RelatingType=kind)
        profile = file.createIfcMaterialProfile(Material=file.createIfcMaterial("M-17", Category="wood"))
        profiles = file.createIfcMaterialProfileSet(MaterialProfiles=[profile])
        file.createIfcRelAssociatesMaterial("2" * 22, RelatedObjects=[kind], RelatingMaterial=profiles)

    (member,) = read(edited(tmp_path, edit, [beam(material=None)])).members
    assert (member.material, member.type_name, member.storey) == ("M-17", "T1", "Ground floor")


@pytest.mark.parametrize("name", ["LVL", "Kerto-S", "C25 timber", "SPF No.3"])
def test_a_grade_without_values_does_not_pass_for_the_default(tmp_path, name):
    building = read_parts(tmp_path, [beam(material=name)])
    assert building.members[0].grade_without_values
    assert building.members[0].grade_assumed
    assert "has no values" in building.warnings[0]


def test_a_grade_of_the_users_own_pack_is_recognised(tmp_path):
    pack = tmp_path / "mine.toml"
    pack.write_text('format = 1\nname = "mine"\nextends = "en1995"\n[grades.Kerto-S]\nlike = "GL28h"\n')
    model = ifc.open_model(write_ifc([beam(material="KERTO S")], tmp_path / "model.ifc"))
    (member,) = ifc.read_building(model, {}, load_pack(pack)).members
    assert (member.grade, member.grade_assumed, member.grade_without_values) == ("Kerto-S", False, "")


@pytest.mark.parametrize(
    "part",
    [
        beam("Timber beam", material="Steel S355"),
        beam("Concrete beam", material="C30"),
        beam("Steel joist", material=None),
        beam("Rafter", material="Mineral wool"),
        beam("Purlin", material=None, cuts=[box((-1, -44, -94), (3001, 60, 94))]),
        Part("Wood screw", cylinder((0, 0, 0), (0, 0, 200), 16), ifc_class="IfcBuildingElementProxy", material=None),
        Part("Peg", cylinder((0, 0, 0), (0, 0, 200), 25), ifc_class="IfcMember", material="Oak"),
    ],
)
def test_what_is_not_timber_stays_out_even_of_the_wildcard(tmp_path, part):
    building = read_parts(tmp_path, [part], {"*": "C24"})
    assert (building.members, building.unread, len(building.skipped)) == ([], [], 1)


def test_unknown_materials_are_listed_with_counts_and_the_option(tmp_path):
    parts = [beam("a", material="TRAGWERK"), beam("b", 500, material="TRAGWERK"), beam("c", 1000, material=None)]
    building = read_parts(tmp_path, parts)
    assert [(use.name, use.count, use.substance) for use in building.materials] == [
        ("TRAGWERK", 2, "unknown"),
        ("", 1, "unknown"),
    ]
    first, second = building.warnings
    assert first.startswith("2 element(s)")
    assert '--material "TRAGWERK=C24"' in first
    assert '--material "*=C24"' in second


@pytest.mark.parametrize("name", ["Stock 01", "<Unnamed>", '2x4" & $5', "100% `A`!", "it's", "A\\"])
def test_the_advice_can_be_pasted_into_any_shell(tmp_path, name):
    parts = [beam(material=name)]
    (advice,) = re.findall(r'--material "([^"]*)=C24"', read_parts(tmp_path, parts).warnings[0])
    assert not set(advice) & set("$`%!\\")
    assert len(read_parts(tmp_path, parts, {advice: "C24"}).members) == 1


def test_a_mapping_with_lost_letters_must_fit_one_material(tmp_path):
    with pytest.raises(InputError, match="matches both"):
        read_parts(tmp_path, [beam("a", material="M1"), beam("b", 500, material="M2")], {"M?": "C24"})


def test_mappings(tmp_path):
    materials = ["TRAGWERK", "Oak", "Timber", "Steel", "Default"]
    parts = [beam(name, 500 * at, material=name) for at, name in enumerate(materials)]
    building = read_parts(tmp_path, parts, {"tragwerk": "gl 24 H", "Oak": "not timber", "*": "C16"})
    assert [(member.name, member.grade, member.grade_assumed) for member in building.members] == [
        ("TRAGWERK", "GL24h", False),
        ("Timber", "C24", True),
        ("Default", "C16", False),
    ]


def test_the_wildcard_takes_only_bars(tmp_path):
    slab = Part("slab", box((0, 0, 0), (4000, 3000, 200)), ifc_class="IfcBuildingElementProxy", material=None)
    building = read_parts(tmp_path, [slab], {"*": "C24"})
    assert (building.members, building.unread) == ([], [])


def test_a_mapping_that_matches_nothing_is_reported(tmp_path):
    warnings = read_parts(tmp_path, [beam(material="Fichte")], {"Fichtee": "C30", "*": "C16"}).warnings
    assert "'Fichtee=C30' had no effect" in warnings[0]
    assert "nearest is 'Fichte'" in warnings[0]
    assert "'*=C16' had no effect" in warnings[1]


@pytest.mark.parametrize("grade", ["C42", "GL24hh", "LVL", ""])
def test_a_mapping_to_an_unknown_grade_is_refused(tmp_path, grade):
    with pytest.raises(InputError, match="Unknown grade"):
        read_parts(tmp_path, [beam()], {"unused": grade})


def test_timber_bars_of_other_classes_are_members_and_panels_are_not(tmp_path):
    parts = [
        beam("stud", ifc_class="IfcBuildingElementPart"),
        Part("floor", box((0, 0, 100), (3000, 2000, 250)), ifc_class="IfcSlab"),
    ]
    building = read_parts(tmp_path, parts)
    assert [member.name for member in building.members] == ["stud"]
    assert [(element.name, element.substance) for element in building.structure] == [("floor", "timber")]


def test_a_beam_without_a_body_is_read_from_its_parts(tmp_path):
    def edit(file):
        whole = file.createIfcBeam("0" * 22, Name="Glulam GL28h")
        file.createIfcRelAggregates("1" * 22, None, None, None, whole, file.by_type("IfcBuildingElementPart"))

    building = read(edited(tmp_path, edit, [beam("part", ifc_class="IfcBuildingElementPart", material=None)]))
    assert [member.grade for member in building.members] == ["GL28h"]
    assert "its parts are read" in building.skipped[0].reason


def test_declared_values_are_in_our_units(tmp_path):
    def edit(file):
        diameter, angle, _ = file.by_type("IfcPropertySingleValue")
        diameter.NominalValue = file.createIfcPositiveLengthMeasure(0.5)
        angle.NominalValue = file.createIfcPlaneAngleMeasure(0.5235988)

    part = beam(properties={"BimJoint_Corner": {"Diameter": 0, "Angle": 0, "Type": "I"}})
    (member,) = read(edited(tmp_path, edit, [part], unit="in")).members
    assert member.declared == {
        "BimJoint_Corner": {"Diameter": pytest.approx(12.7), "Angle": pytest.approx(30), "Type": "I"}
    }
