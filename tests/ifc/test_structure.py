"""What walls, slabs and stairs are, and what members are a part of."""

import pytest

from bimjoint.ifc.file.words import substance_of
from samples.shapes import Part, box
from tests.ifc.models import SCHEMAS, beam, edited, guid, read_parts
from tests.support.reading import read


def wall(name="wall", x=0, thickness=200, z=-2600, **more):
    return Part(name, box((x, -1000, z), (x + thickness, 1000, z + 2500)), **{"ifc_class": "IfcWall"} | more)


def named(file, name):
    return next(element for element in file.by_type("IfcElement") if element.Name == name)


def assign(file, element, material):
    file.createIfcRelAssociatesMaterial(guid(), RelatedObjects=[element], RelatingMaterial=material)


def layer_set(file, *layers):
    made = [file.createIfcMaterialLayer(file.createIfcMaterial(name), thickness) for name, thickness in layers]
    return file.createIfcMaterialLayerSetUsage(file.createIfcMaterialLayerSet(made), "AXIS2", "POSITIVE", 0.0)


def aggregate(file, ifc_class, *names):
    whole = file.create_entity(ifc_class, guid(), Name="whole")
    file.createIfcRelAggregates(guid(), None, None, None, whole, [named(file, name) for name in names])
    return whole


def give(file, element, **values):
    properties = [file.createIfcPropertySingleValue(name, None, value) for name, value in values.items()]
    own = file.createIfcPropertySet(guid(), None, "Pset_Common", None, properties)
    file.createIfcRelDefinesByProperties(guid(), None, None, None, [element], own)


@pytest.mark.parametrize(
    "name",
    [
        "Gypsum block",
        "Stone wool",
        "Brick cladding",
        "Concrete roof tile",
        "Dachziegel",
        "Glass brick",
        "Stone veneer",
        "Drywall",
        "Betonestrich",
        "面材:石膏ボード(床勝ち大壁)",
    ],
)
def test_skins_are_neither_concrete_nor_masonry(name):
    assert substance_of(name) == "other"


@pytest.mark.parametrize(
    ("layers", "substance", "density"),
    [
        ([("Concrete", 150), ("Mineral wool", 50)], "concrete", (150 * 2500 + 50 * 200) / 200),
        ([("Brick", 90), ("Air", 30), ("Timber", 140)], "timber", (90 * 2000 + 140 * 500) / 260),
        ([("Brick", 90), ("M-17", 30), ("Timber", 140)], "masonry", None),
        ([("Gypsum", 12), ("Metal - Stud Layer", 92), ("Gypsum", 12)], "other", None),
        ([("Brick veneer", 100), ("M-17", 0)], "unknown", 2000),
    ],
)
@pytest.mark.parametrize("schema", SCHEMAS)
def test_layers_give_substance_and_density(tmp_path, schema, layers, substance, density):
    def edit(file):
        assign(file, named(file, "wall"), layer_set(file, *((name, mm / 1000) for name, mm in layers)))

    (found,) = read(edited(tmp_path, edit, [beam(), wall(material=None)], schema=schema, unit="m")).structure
    assert (found.substance, found.density_kg_m3) == (substance, pytest.approx(density))


@pytest.mark.parametrize("way", ["general", "extended", "set", "own unit"])
def test_a_stated_density_comes_first(tmp_path, way):
    def edit(file):
        material = next(one for one in file.by_type("IfcMaterial") if one.Name == "Brick")
        value = file.createIfcPropertySingleValue("MassDensity", None, file.createIfcMassDensityMeasure(1400.0))
        if way == "own unit":
            gram = file.createIfcSIUnit(None, "MASSUNIT", None, "GRAM")
            centimetre = file.createIfcSIUnit(None, "LENGTHUNIT", "CENTI", "METRE")
            parts = [file.createIfcDerivedUnitElement(*pair) for pair in ((gram, 1), (centimetre, -3))]
            value.NominalValue = file.createIfcMassDensityMeasure(1.4)
            value.Unit = file.createIfcDerivedUnit(parts, "MASSDENSITYUNIT")
        if way == "general":
            file.createIfcGeneralMaterialProperties(material, MassDensity=1400.0)
        elif way == "extended":
            file.createIfcExtendedMaterialProperties(material, [value], None, "More")
        else:
            file.createIfcMaterialProperties("Pset_MaterialCommon", None, [value], material)

    schema = "IFC2X3" if way in ("general", "extended") else "IFC4"
    (found,) = read(edited(tmp_path, edit, [beam(), wall(material="Brick")], schema=schema)).structure
    assert found.density_kg_m3 == pytest.approx(1400)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_parts_take_after_their_whole(tmp_path, schema):
    def edit(file):
        whole = aggregate(file, "IfcWall", "core", "Gypsum board", "sheet")
        assign(file, whole, file.createIfcMaterial("Concrete"))
        give(file, whole, LoadBearing=file.createIfcBoolean(True), IsExternal=file.createIfcBoolean(False))

    parts = [
        wall("core", ifc_class="IfcBuildingElementPart", material=None),
        wall("Gypsum board", 200, 12, ifc_class="IfcBuildingElementPart", material=None),
        wall("sheet", -12, 12, ifc_class="IfcCovering", material="Brick"),
    ]
    found = read(edited(tmp_path, edit, [beam(), *parts], schema=schema)).structure
    assert [(e.ifc_class, e.substance, e.load_bearing, e.external, e.density_kg_m3) for e in found] == [
        ("IfcWall", "concrete", True, False, 2500),
        ("IfcWall", "other", False, False, 1200),
        ("IfcWall", "other", False, False, 2000),
    ]


def test_a_whole_with_a_body_is_not_counted_again_in_its_parts(tmp_path):
    def edit(file):
        for whole, part in (("wall", "layer"), ("roof", "pitch")):
            file.createIfcRelAggregates(guid(), None, None, None, named(file, whole), [named(file, part)])

    parts = [
        wall(material="Brick"),
        wall("layer", thickness=100, ifc_class="IfcBuildingElementPart", material="Brick"),
        Part("roof", box((0, -2000, 100), (3000, 2000, 300)), ifc_class="IfcRoof", material=None),
        Part("pitch", box((0, 0, 100), (3000, 2000, 300)), ifc_class="IfcSlab", material=None),
    ]
    found = read(edited(tmp_path, edit, [beam(), *parts])).structure
    assert [(element.name, element.predefined_type) for element in found] == [("wall", ""), ("pitch", "ROOF")]


def test_stairs_ramps_and_walls_storeys_away_are_structure(tmp_path):
    classes = ("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight", "IfcCurtainWall")
    parts = [wall(name, 500 * at, ifc_class=name, material="Concrete") for at, name in enumerate(classes)]
    found = read_parts(tmp_path, [beam(), *parts, wall(z=-12000, material="Brick")]).structure
    assert [element.ifc_class for element in found] == [*classes, "IfcWall"]


@pytest.mark.parametrize(
    ("value", "expected"),
    [("TRUE", True), (" false ", False), (".T.", True), ("Nein", False), (1.0, True), ("0", False), ("", None)],
)
def test_a_boolean_may_be_written_as_text(tmp_path, value, expected):
    stated = {"Pset_Common": {"LoadBearing": value, "IsExternal": value}}
    building = read_parts(tmp_path, [beam(properties=stated), wall(material="Brick", properties=stated)])
    (member,), (found,) = building.members, building.structure
    assert (member.load_bearing, found.load_bearing, found.external, building.warnings) == (*[expected] * 3, [])


def test_a_flag_that_is_not_understood_is_a_warning(tmp_path):
    building = read_parts(tmp_path, [beam(), wall(material="Brick", properties={"Data": {"Load bearing": "partly"}})])
    assert building.structure[0].load_bearing is None
    assert "LoadBearing = 'partly' on 'wall'" in building.warnings[0]


@pytest.mark.parametrize(
    ("whole", "expected"),
    [("IfcRailing", "IfcRailing"), ("IfcStairFlight", "IfcStair"), ("IfcFurniture", "IfcFurniture"), ("IfcWall", "")],
)
def test_a_member_knows_what_it_is_a_part_of(tmp_path, whole, expected):
    def edit(file):
        aggregate(file, "IfcElementAssembly", "beam").Name = "assembly"
        give(file, aggregate(file, whole, "assembly"), LoadBearing=file.createIfcBoolean(False))
        named(file, "beam").PredefinedType = "JOIST"

    (member,) = read(edited(tmp_path, edit)).members
    assert (member.part_of, member.load_bearing, member.predefined_type) == (expected, False, "JOIST")
