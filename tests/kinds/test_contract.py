"""Every kind of joint is cut, written, detected, checked under every code, annotated and fabricated."""

import tomllib
import typing
from dataclasses import fields

import ifcopenshell
import ifcopenshell.util.element
import pytest
from lxml import etree

import bimjoint
from bimjoint.calc import load_pack
from bimjoint.calc.packs import BUILT_IN
from bimjoint.kinds import KINDS, VARIETIES, restraint
from bimjoint.kinds.ids import IDS_FILE, with_every_kind
from bimjoint.reasons import UNCODED
from samples.ifc_builder import write_ifc
from tests.calc.nds import LB
from tests.calc.test_properties import evaluated
from tests.kinds import examples
from tests.support.reading import joints_of, mismatches, read

# The property of each measurement as it was first written. A released name never changes.
PROPERTIES = {
    "housing": """
        HostWidth HostDepth HostIsPost BearingDepth BearingLength BearingWidth NotchDistance Sides OppositeDepth
        HostEndDistance ClearSpacing Skew Slope HousingHeight HousingWidth HousingDepth SupportedNotch SupportedWidth
        SupportedDepth SupportedNeck Shape
    """,
    "tenon": """
        HostWidth HostDepth HostIsPost BearingDepth BearingLength BearingWidth NotchDistance Sides OppositeDepth
        HostEndDistance ClearSpacing Skew Slope BeamWidth BeamDepth NotchTop NotchBottom NotchLength TenonLength
        TenonWidth TenonHeight MortiseDepth MortiseWidth MortiseHeight HousedDepth Shape
    """,
    "shouldered_tenon": """
        TenonLength PegCount PegDiameter Angle TenonCount TenonThickness TenonBreadth ShoulderArea Cheek Ahead Behind
    """,
    "lap": """
        ContactArea HostNotch SupportedNotch Shape WallArea
    """,
    "scarf": """
        ScarfLength Shape Width Depth ButtArea
    """,
    "frame_corner": """
        Type FastenerCount FastenerDiameter Group Evidence Cut Angle ColumnWidth ColumnDepth BeamWidth BeamDepth
        PlateThickness BondedLength LeverArm
    """,
    "bearing": """
        ContactArea HostLength HostAngle HostEndDistance HostDepth SupportedLength SupportedAngle SupportedEndDistance
        SupportedWidth SupportedDepth SupportedNotch HostNotch Tilt
    """,
    "connector": """
        Angle Gap Overlap Hardware HardwareType HostWidth HostDepth HostIsPost HostEndDistance SupportedWidth
        SupportedDepth Slope TopFastener BottomFastener ContactArea
    """,
    "birdsmouth": """
        ContactArea HostLength HostAngle HostEndDistance HostDepth SupportedLength SupportedAngle SupportedEndDistance
        SupportedWidth SupportedDepth SupportedNotch HostNotch Tilt Shape Angle Skew SeatLength NotchDepth NotchDistance
        Runout PlumbHeight SideArea SeatDrop HostWidth AtHead
    """,
    "step_joint": """
        Shape Angle HostWidth HostDepth StrutWidth StrutDepth StepDepth Ahead FrontDepth FrontAhead StepWidth FaceAngle
        FaceOffset FrontOffset
    """,
    "butt": """
        Shape HostDepth SupportedDepth FaceWidth FaceLength Angle HostAngle Tilt SecondWidth SecondLength SecondAngle
        SecondHostAngle SecondTilt
    """,
    "other": """
        Angle Gap Overlap
    """,
}


@pytest.fixture(scope="module", params=list(VARIETIES))
def case(request, tmp_path_factory):
    kind, example = VARIETIES[request.param], getattr(examples, request.param)()
    folder = tmp_path_factory.mktemp(kind.name)
    host, supported = (part.name for part in example.parts[:2])
    rows = [["host", "supported", *example.forces], [host, supported, *map(str, example.forces.values())]]
    (folder / "loads.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    (folder / "project.toml").write_text(example.project, encoding="utf-8")
    return kind, example, write_ifc(example.parts, folder / "model.ifc", "tessellated"), folder / "loads.csv"


def test_it_is_found_as_it_was_cut(case):
    kind, example, model, _ = case
    [joint] = joints_of(read(model), **tomllib.loads(example.project))
    assert (joint.kind, joint.host.name, joint.supported.name) == (kind.name, *(p.name for p in example.parts[:2]))
    assert type(joint.geometry) is kind.geometry
    assert mismatches(joint.geometry, example.geometry) == {}
    held = restraint(joint)
    assert (held.checked, held.seat_area_mm2 and round(held.seat_area_mm2)) == (example.checked, example.seat_area_mm2)


@pytest.mark.parametrize("rules", BUILT_IN)
def test_it_passes_or_gives_a_cause_under_every_code(case, rules):
    _, example, model, loads = case
    grade = load_pack(rules).default_grade
    materials, project = {"C24": grade, "GL24h": grade}, model.with_name("project.toml")
    options = bimjoint.Options(rules=rules, loads=loads, materials=materials, project=project)
    [joint] = bimjoint.check(model, options=options).joints
    assert joint.status == ("not_checked" if joint.reasons else "pass")
    assert [reason for reason in joint.reasons if reason.cause == UNCODED] == []
    for check in joint.checks if load_pack(rules).units == "imperial" else ():
        if check.unit == "kN":
            assert evaluated(check.substituted) * LB == pytest.approx(check.resistance, rel=0.02), check.id
    if rules == "en1995":
        assert joint.status == ("pass" if example.checked else "not_checked")


def test_it_is_annotated_and_made(case, tmp_path):
    kind, example, model, loads = case
    options = bimjoint.Options(loads=loads, project=model.with_name("project.toml"))
    [joint] = bimjoint.fabricate(model, tmp_path, options).joints

    annotated = ifcopenshell.open(tmp_path / "model.checked.ifc")
    [group] = annotated.by_type("IfcGroup")
    written = ifcopenshell.util.element.get_pset(group, "BimJoint_Joint")
    assert (written["Kind"], written["Status"]) == (kind.name, joint.status)
    for name, stored in kind.geometry.stored().items():
        if stored.unit in ("", "mm"):
            assert (name, written.get(stored.name)) == (name, pytest.approx(joint.geometry[name]))

    btlx = etree.parse(tmp_path / "model.btlx")
    assert len(btlx.findall(".//{*}Part")) == 2
    assert {etree.QName(each).localname for each in btlx.iterfind(".//{*}Processings/*")} >= example.machining
    assert KINDS[kind.name].title in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", VARIETIES.values(), ids=list(VARIETIES))
def test_each_single_measurement_has_a_property_of_its_own(kind):
    stored = kind.geometry.stored()
    single = [field.name for field in fields(kind.geometry) if typing.get_origin(field.type) not in (list, dict)]
    assert list(stored) == single
    names = {each.name for each in stored.values()}
    assert len(names) == len(stored)
    assert names >= set(PROPERTIES[kind.variety or kind.name].split())


def test_the_ids_lists_every_kind():
    ids = IDS_FILE.read_text(encoding="utf-8")
    assert with_every_kind(ids.replace('"housing"', '"gone"')) == ids, "run python -m bimjoint.kinds.ids"
