"""The annotated IFC and the cut copy."""

import re
import zipfile
from dataclasses import replace

import ifcopenshell
import ifcopenshell.util.element as elements
import ifcopenshell.validate
import ifctester.ids
import numpy as np
import pytest
from ifcopenshell.util.placement import get_local_placement

from bimjoint import ifc
from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.errors import InputError
from bimjoint.evaluation import evaluate
from bimjoint.geometry.solids import box_solid, to_mesh, to_solid
from bimjoint.ifc.file.syntax import string
from bimjoint.project.settings import Project
from samples.ifc_builder import MM_PER_UNIT, SCHEMAS, write_ifc
from samples.shapes import Part, bar, box, placement
from tests.ifc.models import PACK, block, difference_mm3, edited, in_project, size, statements, with_body
from tests.support.reading import read

POCKETS = [box((x - 60, 10, -60), (x + 60, 70, 200)) for x in (1000, 2000)]
FLOOR = [
    Part("girder", bar((0, 0, 0), (4000, 0, 0), 140, 400), POCKETS, material="GL24h"),
    Part("light", bar((1000, 10, 70), (1000, 3000, 70), 120, 260), properties={"BimJoint_Corner": {"Type": "I"}}),
    Part("heavy", bar((2000, 10, 70), (2000, 3000, 70), 120, 260), material="Timber"),
    Part("uncut", bar((3000, 70, 100), (3000, 3000, 100), 80, 200)),
]
# The heavy joist splits the girder unless it is screwed.
LOADS = "supported,host,shear_kN\nlight,girder,2\nheavy,girder,14\n"


def annotate(source, target, adopt=True, loads=LOADS):
    table = target.with_name("loads.csv")
    table.write_text(loads)
    project = Project()
    project.screws.adopt = adopt
    model = ifc.open_model(source)
    run = evaluate(ifc.read_building(model, {}, PACK), "model.ifc", PACK, project, table, None, lambda *_: None)
    ifc.write_annotated(model, run, target)
    return run


def checked(folder, **options):
    source = write_ifc(FLOOR, folder / "model.ifc", **options)
    return source, folder / "checked.ifc", annotate(source, folder / "checked.ifc")


def joint_of(run, name):
    return next(joint for joint in run.results.joints if joint.supported_name == name)


def named(file, name):
    return next(entity for entity in file.by_type("IfcObject") if entity.Name == name)


def errors(path, rules=False):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log, express_rules=rules)
    return [entry["message"] for entry in log.statements]


@pytest.mark.slow
@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_original_stays_and_no_error_is_added(tmp_path, schema):
    source, target, run = checked(tmp_path, schema=schema)
    assert joint_of(run, "heavy").screws
    assert statements(source).items() < statements(target).items()
    assert ifcopenshell.open(target).schema_identifier == schema
    assert errors(target, rules=True) == []
    specifications = ifctester.ids.open(str(RULES_DIR / "bimjoint.ids"), validate=True)
    specifications.validate(ifcopenshell.open(target))
    assert all(one.status and one.applicable_entities for one in specifications.specifications)


def test_the_ids_file_notices_missing_results(tmp_path):
    source, target, _ = checked(tmp_path)
    target.write_text(target.read_text().replace("'Utilisation'", "'Other'"))
    for path in (source, target):
        specifications = ifctester.ids.open(str(RULES_DIR / "bimjoint.ids"))
        specifications.validate(ifcopenshell.open(path))
        assert not all(one.status for one in specifications.specifications)


def test_members_and_joints_carry_the_results(tmp_path):
    _, target, run = checked(tmp_path)
    file, light = ifcopenshell.open(target), joint_of(run, "light")
    member = elements.get_pset(named(file, "light"), "BimJoint_Member")
    assert (member["Status"], member["GoverningJoint"], member["StartKind"]) == ("pass", light.id, "housing")
    assert member["MaxUtilisation"] == member["StartUtilisation"] == pytest.approx(light.utilisation)
    assert (member["FormatVersion"], member["GradeAssumed"], member["HasProposedJoints"]) == (1, False, False)
    assert elements.get_pset(named(file, "heavy"), "BimJoint_Member", "GradeAssumed") is True
    assert elements.get_pset(named(file, "uncut"), "BimJoint_Member", "StartOrigin") == "proposed"
    group = named(file, light.id)
    assert {one.Name for one in group.IsGroupedBy[0].RelatedObjects} == {"light", "girder"}
    values = elements.get_pset(group, "BimJoint_Joint")
    assert (values["GoverningCheck"], values["RulePack"]) == (light.governing_check, "en1995")


def properties_of(file, joint):
    (own,) = named(file, joint.id).IsDefinedBy
    return {one.Name: one for one in own.RelatingPropertyDefinition.HasProperties}


@pytest.mark.parametrize("unit", MM_PER_UNIT)
def test_values_are_in_the_files_length_unit_or_name_their_own(tmp_path, unit):
    _, target, run = checked(tmp_path, unit=unit)
    file, light = ifcopenshell.open(target), joint_of(run, "light")
    found = properties_of(file, light)
    assert found["HostDepth"].NominalValue.wrappedValue == pytest.approx(400 / MM_PER_UNIT[unit])
    assert found["HostDepth"].Unit is None
    assert (found["ShearForce"].NominalValue.wrappedValue, found["ShearForce"].Unit.Name) == (2000, "NEWTON")
    slip = found["SlipStiffness"]
    assert slip.NominalValue.is_a("IfcLinearStiffnessMeasure")
    assert slip.NominalValue.wrappedValue == pytest.approx(light.stiffness.slip_kN_per_mm * 1e6)
    assert {(part.Unit.Name, part.Exponent) for part in slip.Unit.Elements} == {("NEWTON", 1), ("METRE", -1)}


def test_values_are_in_the_files_force_and_stiffness_units(tmp_path):
    def edit(file):
        (assignment,) = file.by_type("IfcUnitAssignment")
        newtons = file.createIfcMeasureWithUnit(
            file.createIfcForceMeasure(4.448222), file.createIfcSIUnit(None, "FORCEUNIT", "KILO", "NEWTON")
        )
        kip = file.createIfcConversionBasedUnit(
            file.createIfcDimensionalExponents(1, 1, -2, 0, 0, 0, 0), "FORCEUNIT", "kip", newtons
        )
        parts = [file.createIfcDerivedUnitElement(kip, 1), file.createIfcDerivedUnitElement(assignment.Units[0], -1)]
        assignment.Units += (kip, file.createIfcDerivedUnit(parts, "LINEARSTIFFNESSUNIT"))

    run = annotate(edited(tmp_path, edit, FLOOR, unit="in"), tmp_path / "checked.ifc")
    file, light = ifcopenshell.open(tmp_path / "checked.ifc"), joint_of(run, "light")
    found = {name: one.NominalValue.wrappedValue for name, one in properties_of(file, light).items()}
    assert found["ShearForce"] == pytest.approx(0.449618)
    assert found["SlipStiffness"] == pytest.approx(light.stiffness.slip_kN_per_mm * 5.71015)


def test_adopted_screws_are_fasteners_where_the_results_put_them(tmp_path):
    _, target, run = checked(tmp_path, unit="ft", site=placement((5e6, 7e6, 0), (1, 1, 0)))
    file, screws = ifcopenshell.open(target), joint_of(run, "heavy").screws
    fasteners = file.by_type("IfcMechanicalFastener")
    assert len(fasteners) == len(screws) == 2
    for fastener, screw in zip(fasteners, screws, strict=True):
        matrix = get_local_placement(fastener.ObjectPlacement)
        assert matrix[:3, 3] * 304.8 == pytest.approx(screw.entry_mm, abs=1e-3)
        assert matrix[:3, 2] == pytest.approx(screw.direction, abs=1e-6)
        assert fastener.NominalDiameter * 304.8 == pytest.approx(screw.diameter_mm)
        solid = fastener.Representation.Representations[0].Items[0]
        assert solid.Depth == fastener.NominalLength == pytest.approx(screw.length_mm / 304.8)
        assert elements.get_container(fastener).Name == "Ground floor"


@pytest.mark.parametrize("schema", SCHEMAS)
def test_checking_again_gives_the_same_file(tmp_path, schema):
    _, target, run = checked(tmp_path, schema=schema)
    again = annotate(target, tmp_path / "again.ifc")
    assert again.results == run.results
    assert (tmp_path / "again.ifc").read_bytes() == target.read_bytes()


def resaved(path, edit=lambda file: None):
    """As another program would: edited, written afresh, and with other entity numbers."""
    file = ifcopenshell.open(path)
    edit(file)
    text = re.sub(r"#(\d+)", lambda found: f"#{90_000 - 3 * int(found[1])}", file.to_string())
    path.write_text(text.replace(",#", ",\n  /* ; */ #"))
    return path


def test_checking_again_after_another_program_has_saved_it(tmp_path):
    _, target, run = checked(tmp_path, schema="IFC2X3")
    count = len(list(ifcopenshell.open(target)))
    again = annotate(resaved(target), tmp_path / "again.ifc")
    assert {joint.id: joint for joint in again.results.joints} == {joint.id: joint for joint in run.results.joints}
    file = ifcopenshell.open(tmp_path / "again.ifc")
    assert len(list(file)) == count
    assert elements.get_pset(named(file, "light"), "BimJoint_Corner", "Type") == "I"
    assert errors(tmp_path / "again.ifc") == []


def test_old_screws_go_and_what_users_added_to_a_joint_stays(tmp_path):
    _, target, run = checked(tmp_path)
    joint = joint_of(run, "light").id

    def edit(file):
        screws = file.by_type("IfcMechanicalFastener")
        storey, ours = file.by_type("IfcRelContainedInSpatialStructure")
        storey.RelatedElements = (screws[0], *storey.RelatedElements, screws[1])
        file.remove(ours)
        file.createIfcRelAssociatesMaterial("0" * 22, None, None, None, screws, file.createIfcMaterial("Steel"))
        seen = file.createIfcPropertySingleValue("Seen", None, file.createIfcBoolean(True))
        review = file.createIfcPropertySet("1" * 22, None, "Review", None, [seen])
        file.createIfcRelDefinesByProperties("2" * 22, None, None, None, [named(file, joint)], review)

    again = annotate(resaved(target, edit), tmp_path / "again.ifc", adopt=False)
    assert (joint_of(again, "heavy").status, joint_of(again, "heavy").screws) == ("fail", [])
    file = ifcopenshell.open(tmp_path / "again.ifc")
    assert not file.by_type("IfcMechanicalFastener")
    assert elements.get_pset(named(file, joint), "Review", "Seen") is True
    assert elements.get_container(named(file, "girder")).Name == "Ground floor"
    assert errors(tmp_path / "again.ifc") == []


def test_a_zipped_model_and_one_with_unknown_entities(tmp_path):
    source = write_ifc(FLOOR, tmp_path / "model.ifc")
    unknown = f"#{len(statements(source)) + 5}=IFCNEWTHING($);\nENDSEC;\nEND"
    with zipfile.ZipFile(tmp_path / "model.ifczip", "w") as archive:
        archive.writestr("model.ifc", source.read_text().replace("ENDSEC;\nEND", unknown))
    annotate(tmp_path / "model.ifczip", tmp_path / "checked.ifc")
    numbers = re.findall(r"^#(\d+)=", (tmp_path / "checked.ifc").read_text(), re.MULTILINE)
    assert len(numbers) == len(set(numbers)) > len(statements(source)) + 1


def test_the_model_itself_is_never_overwritten(tmp_path):
    source = write_ifc(FLOOR, tmp_path / "model.ifc")
    with pytest.raises(InputError, match="never overwritten"):
        annotate(source, source)


def test_any_text_survives(tmp_path):
    name = "it's \\ ); #1= \n 木 \U0001f332"
    source = write_ifc(FLOOR, tmp_path / "model.ifc")
    source.write_text(source.read_text().replace("'girder'", string(name)))
    assert read(source).members[0].name == name


def lengthened(member):
    """30 mm longer, with a slot in the new end."""
    length, y, z = member.length_mm, member.width_mm / 2, member.depth_mm / 2
    solid = to_solid(member.mesh) + box_solid((length - 1, -y, -z), (length + 30, y, z))
    solid -= box_solid((length, -5, -z), (length + 30, 5, z))
    return replace(member, mesh=to_mesh(solid), length_mm=length + 30)


@pytest.mark.parametrize(
    ("encoding", "schema"),
    [("openings", "IFC2X3"), ("csg", "IFC4"), ("mapped", "IFC2X3"), ("tessellated", "IFC4X3_ADD2")],
)
def test_a_cut_copy_reads_back_as_the_given_members(tmp_path, encoding, schema):
    site = placement((2.6e9, 1.2e9, 0), (3, 1, 0))
    _, target, _ = checked(tmp_path, encoding=encoding, schema=schema, unit="m", site=site)
    model = ifc.open_model(target)
    members = ifc.read_building(model, {}, PACK).members
    wanted = [lengthened(members[0]), lengthened(members[1]), *members[2:]]
    ifc.write_cut(model, wanted[:2], tmp_path / "cut.ifc")
    for found, member in zip(read(tmp_path / "cut.ifc").members, wanted, strict=True):
        assert (found.key, size(found)) == (member.key, pytest.approx(size(member), abs=1e-3))
        assert found.frame.origin == pytest.approx(member.frame.origin, abs=1e-3)
        assert difference_mm3(to_solid(found.mesh), to_solid(member.mesh)) < 1e-5 * member.mesh.volume_mm3
    file = ifcopenshell.open(tmp_path / "cut.ifc")
    assert not file.by_type("IfcOpeningElement") + file.by_type("IfcGroup")
    assert errors(tmp_path / "cut.ifc", rules=encoding == "openings") == []


def test_a_cut_copy_keeps_the_other_solids_of_a_split_element(tmp_path):
    corners = [((0, 0, 0), (2000, 100, 200)), ((0, 500, 0), (2000, 600, 200)), ((0, 1000, 0), (2000, 3000, 20))]
    model = ifc.open_model(with_body(tmp_path, lambda file: [block(file, *pair) for pair in corners]))
    first, second = ifc.read_building(model, {}, PACK).members
    ifc.write_cut(model, [lengthened(second)], tmp_path / "cut.ifc")
    building = read(tmp_path / "cut.ifc")
    assert [member.length_mm for member in building.members] == [2000, 2030]
    assert difference_mm3(in_project(building.members[0]), in_project(first)) < 1
    assert np.prod(size(building.unread[0])) == pytest.approx(2000 * 2000 * 20)
