"""Each branch of the direct reader, against the kernel or, where that departs from it, the schema."""

import numpy as np
import pytest

import bimjoint
from bimjoint import ifc
from bimjoint.errors import InputError
from bimjoint.ifc.geometry.booleans import unite
from bimjoint.ifc.geometry.direct import ItemReader, evaluate
from bimjoint.ifc.geometry.kernel import element_mesh
from bimjoint.ifc.geometry.repair import solids_of
from samples.ifc_builder import write_ifc
from samples.shapes import Part, box, cylinder
from tests.ifc.items import BOX, HIGH, ITEMS, LOW, SINCE_IFC4, boolean, direction, point
from tests.ifc.models import (
    SCHEMAS,
    axes,
    beam,
    block,
    difference_mm3,
    edited,
    face_set,
    guid,
    size,
    with_body,
)
from tests.support.reading import joints_of, read

ROOT5 = 5**0.5
ON_AXIS = np.array([10, 20, 30]), np.array([1, 2, 2]) / 3
# The volume, and a point inside and a point outside, worked out from the schema's text.
BY_HAND = {
    "axis (1, 0, 0) alone": (20e6, (9, 10, 180), (9, 180, 10)),
    # x is what is left of (1, 0, 0): (2, -3, -3) / √22. Then y is (0, 1, -1) / √2.
    "axis (3, 1, 1) alone": (20e6, (1 + 2.1 + 9, 2 - 3.2 + 120 + 3, 3 - 3.2 - 120 + 3), (10, -118, 123)),
    "derived {'Axis1': (1, 2)}": (20e6, (5 + (5 - 340) / ROOT5, 7 + (10 + 170) / ROOT5, 9), (60, 20, 9)),
    "derived {'Axis2': (1, 2)}": (20e6, (5 + (10 + 170) / ROOT5, 7 + (340 - 5) / ROOT5, 9), (-20, 20, 9)),
    "cylinder": (np.pi * 60**2 * 2000, ON_AXIS[0] + 1990 * ON_AXIS[1], ON_AXIS[0] - 10 * ON_AXIS[1]),
    "cone": (np.pi * 60**2 * 2000 / 3, ON_AXIS[0] + 1900 * ON_AXIS[1], ON_AXIS[0] - 10 * ON_AXIS[1]),
    "brep with a void": (40e6 - 1940 * 40 * 140, (10, 50, 100), (1000, 50, 100)),
    "taper to a derived profile": (35000 / 3 * 2000 * 5 / 26**0.5, ON_AXIS[0] + 9 * ON_AXIS[1], (0, 0, 0)),
}
for kind in ("plain", "boxed"):
    BY_HAND[f"INTERSECTION {kind} half-space True"] = (30e6, (10, 50, 100), (1990, 50, 100))
    BY_HAND[f"INTERSECTION {kind} half-space False"] = (10e6, (1990, 50, 100), (10, 50, 100))
ROUND = ("circle", "tube", "arc by points", "arc by angles", "cylinder", "cone")


@pytest.mark.parametrize("schema", SCHEMAS)
def test_each_item(tmp_path, schema):
    items = ITEMS | ({} if schema == "IFC2X3" else SINCE_IFC4)
    for name, make in items.items():
        model = ifc.open_model(with_body(tmp_path, lambda file, make=make: [make(file)], schema))
        (element,) = model.file.by_type("IfcBeam")
        (shape,) = element.Representation.Representations
        ours = unite(evaluate(ItemReader(model.units).parts(shape.Items), []))
        # A circle of 24 sides has 98.9% of the area.
        share = 0.012 if name in ROUND else 1e-3
        if name in BY_HAND:
            volume_mm3, inside, outside = BY_HAND[name]
            holds = [not (ours ^ ours.sphere(1).translate(list(at))).is_empty() for at in (inside, outside)]
            assert (ours.volume(), holds) == (pytest.approx(volume_mm3, rel=share), [True, False]), name
        else:
            theirs = unite(solids_of(element_mesh(element, shape, "opencascade")[0], []))
            assert difference_mm3(ours, theirs) < share * theirs.volume(), name


def test_the_kernel_prints_nothing(tmp_path, capfd):
    path = with_body(tmp_path, lambda file: [SINCE_IFC4["taper"](file)])
    assert size(read(path, careful=True).members[0]) == pytest.approx((2000, 100, 300))
    print("ours")
    assert tuple(capfd.readouterr()) == ("ours\n", "")


def test_a_shape_that_crashes_the_kernel_is_skipped(tmp_path):
    def edit(file):
        for element, its_radius in zip(file.by_type("IfcBeam"), (0.0, 50.0), strict=True):
            path = file.createIfcPolyline([point(file, 0, 0, 0), point(file, 0, 0, 2000)])
            element.Representation.Representations[0].Items = [file.createIfcSweptDiskSolid(path, its_radius)]

    building = read(edited(tmp_path, edit, [beam("bad"), beam("good", 500)]))
    assert [member.name for member in building.members] == ["good"]
    assert "geometry kernel" in building.skipped[0].reason


def test_a_face_set_of_the_first_ifc4_edition(tmp_path):
    path = with_body(tmp_path, lambda file: [face_set(file, BOX.vertices, BOX.triangles)])
    assert path.read_text().count(")),$);") == 1
    path.write_text(path.read_text().replace(")),$);", f")),({','.join(['(1,1,1)'] * 12)}));"))
    assert size(read(path).members[0]) == (2000, 100, 200)


@pytest.mark.parametrize("name", ["triangles looked up", "polygons looked up"])
def test_a_point_numbered_zero_is_not_taken_for_another(tmp_path, name):
    def make(file):
        item = SINCE_IFC4[name](file)
        item.PnIndex = [index % 8 for index in item.PnIndex]
        return [item]

    assert read(with_body(tmp_path, make)).members == []


def on_grid(file, towards=None, same_sense=True, curved=False):
    """The grid is turned by 90° and stands at (1000, 2000, 3000). Its axes are y = 400, along +x, and x = 500."""
    first = file.createIfcPolyline([point(file, 0, 400), point(file, 9, 400)])
    if curved:
        first.Points = [*first.Points, point(file, 18, 410)]
    line = file.createIfcLine(point(file, 500, 0), file.createIfcVector(direction(file, (0, 1)), 1.0))
    second = file.createIfcTrimmedCurve(line, [point(file, 500, 0)], [point(file, 500, 9)], True, "CARTESIAN")
    u, v = file.createIfcGridAxis("A", first, same_sense), file.createIfcGridAxis("1", second, True)
    where = file.createIfcLocalPlacement(None, axes(file, (1000, 2000, 3000), x=(0, 1, 0)))
    file.createIfcGrid(guid(), ObjectPlacement=where, UAxes=[u], VAxes=[v])
    placement = file.createIfcGridPlacement(
        PlacementLocation=file.createIfcVirtualGridIntersection([u, v], (10.0, 20.0, 30.0))
    )
    if towards == "crossing":
        placement.PlacementRefDirection = file.createIfcVirtualGridIntersection([u, v], (900.0, 20.0))
    elif towards:
        placement.PlacementRefDirection = direction(file, towards)
    element = file.by_type("IfcBeam")[0]
    element.ObjectPlacement = file.createIfcLocalPlacement(placement, axes(file))
    element.Representation.Representations[0].Items = [block(file, (0, -50, -100), (2000, 50, 100))]


@pytest.mark.parametrize(
    ("schema", "options", "ends"),
    [
        *((schema, {}, [(590, 2480, 3030), (590, 4480, 3030)]) for schema in SCHEMAS),
        ("IFC4", {"same_sense": False}, [(610, 480, 3030), (610, 2480, 3030)]),
        ("IFC2X3", {"towards": "crossing"}, [(-1410, 2480, 3030), (590, 2480, 3030)]),
        ("IFC4X3_ADD2", {"towards": (0, -1)}, [(590, 2480, 3030), (2590, 2480, 3030)]),
    ],
)
def test_a_place_on_a_grid(tmp_path, schema, options, ends):
    (member,) = read(edited(tmp_path, lambda file: on_grid(file, **options), schema=schema)).members
    assert np.array([member.end_point("start"), member.end_point("end")]) == pytest.approx(np.array(ends))


def test_a_grid_that_is_placed_on_itself(tmp_path):
    def edit(file):
        on_grid(file)
        file.by_type("IfcGrid")[0].ObjectPlacement = file.by_type("IfcGridPlacement")[0]

    assert "depends on itself" in read(edited(tmp_path, edit)).skipped[0].reason


def test_a_curved_grid_axis_is_named(tmp_path):
    assert "grid axis" in read(edited(tmp_path, lambda file: on_grid(file, curved=True))).skipped[0].reason


@pytest.mark.parametrize("repeated", [False, True])
def test_a_place_along_an_alignment(tmp_path, repeated):
    def edit(file):
        curve = file.createIfcPolyline([point(file, 0, 700, 0), point(file, 9000, 700, 0)])
        place = file.createIfcPointByDistanceExpression(file.createIfcLengthMeasure(4000.0), BasisCurve=curve)
        plain = axes(file, (4000, 700, 0)) if repeated else None
        element = file.by_type("IfcBeam")[0]
        element.ObjectPlacement = file.createIfcLinearPlacement(None, file.createIfcAxis2PlacementLinear(place), plain)
        element.Representation.Representations[0].Items = [block(file, (0, -50, -100), (2000, 50, 100))]

    (member,) = read(edited(tmp_path, edit, schema="IFC4X3_ADD2")).members
    assert member.end_point("end") == pytest.approx([6000, 700, 0])


@pytest.mark.parametrize("tenon", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_of_a_cut_and_an_uncut_solid_the_cut_one_is_read(tmp_path, tenon, order):
    def make(file):
        cut = boolean(file, "DIFFERENCE", block(file, (500, -1, 100), (600, 30, 201)))
        if tenon:
            cut.FirstOperand = block(file, LOW, (2080, 100, 200))
            cut = file.createIfcBooleanResult("DIFFERENCE", cut, block(file, (2000, -1, -1), (2081, 101, 100)))
        return [cut, block(file, LOW, HIGH)][::order]

    (member,) = read(with_body(tmp_path, make)).members
    assert member.mesh.volume_mm3 == pytest.approx(40e6 - 3e5 + tenon * 8e5)
    assert "The cut one is read" in " ".join(member.notes)


def with_axis(file, length, identifier="Axis"):
    line = file.createIfcPolyline([point(file, 0, 0, 0), point(file, 0, 0, length)])
    context = file.by_type("IfcRepresentationContext")[0]
    return file.createIfcShapeRepresentation(context, identifier, "Curve3D", [line])


@pytest.mark.parametrize(
    ("axis", "quantity", "said"),
    [(6000, None, True), (None, 6000, True), (6000, 3000, False), (3300, None, False), (None, 3e6, False)],
)
def test_a_body_far_shorter_than_the_model_says(tmp_path, axis, quantity, said):
    def edit(file):
        (element,) = file.by_type("IfcBeam")
        if axis:
            element.Representation.Representations += (with_axis(file, axis),)
        if quantity:
            length = file.createIfcQuantityLength("Length", LengthValue=float(quantity))
            stated = file.createIfcElementQuantity(guid(), Quantities=[length])
            file.createIfcRelDefinesByProperties(guid(), None, None, None, [element], stated)

    warnings = read(edited(tmp_path, edit)).warnings
    assert ["3000 mm long, where the model says 6000 mm" in warning for warning in warnings] == [True] * said


@pytest.mark.parametrize(("drawn", "stated"), [("mm", "$"), ("mm", ".CENTI."), ("m", ".MILLI.")])
def test_a_wrong_length_unit_is_named(tmp_path, drawn, stated):
    path = write_ifc([beam()], tmp_path / "model.ifc", unit=drawn)
    right = ".MILLI." if drawn == "mm" else "$"
    path.write_text(path.read_text().replace(f".LENGTHUNIT.,{right},", f".LENGTHUNIT.,{stated},"))
    with pytest.raises(InputError, match=r"length unit, \d+ mm, is probably wrong"):
        bimjoint.check(path)


@pytest.mark.parametrize(("identifier", "diameter"), [("Axis", 0.008), ("Body", 0.008), ("Axis", None)])
def test_a_screw_that_is_only_a_line(tmp_path, identifier, diameter):
    def edit(file):
        (screw,) = file.by_type("IfcMechanicalFastener")
        screw.Representation.Representations = [with_axis(file, 0.18, identifier)]
        screw.NominalDiameter = diameter

    part = Part("screw", cylinder((100, 0, -100), (100, 0, 80), 8), ifc_class="IfcMechanicalFastener", material="Steel")
    building = read(edited(tmp_path, edit, [beam(), part], unit="m"))
    if diameter:
        points = building.hardware[0].mesh.vertices
        assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx([96, -4, -100, 104, 4, 80])
    else:
        assert "1 fastener(s), such as 'screw', have no body" in building.warnings[0]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("way", ["realized", "attached", "bare"])
def test_a_connector_that_the_model_only_states(tmp_path, schema, way):
    def edit(file):
        girder, joist = file.by_type("IfcBeam")
        hanger = None if way == "bare" else file.createIfcDiscreteAccessory(guid(), Name="Shoe 100")
        if way == "realized":
            file.createIfcRelConnectsWithRealizingElements(guid(), None, None, None, None, girder, joist, [hanger])
        for pair in {"attached": [(girder, hanger), (hanger, joist)], "bare": [(girder, joist)]}.get(way, ()):
            file.createIfcRelConnectsElements(guid(), None, None, None, None, *pair)

    parts = [Part("girder", box((0, -80, -160), (3000, 80, 200))), Part("joist", box((1450, 80, 0), (1550, 3000, 200)))]
    building = read(edited(tmp_path, edit, parts, schema=schema))
    (joint,) = joints_of(building)
    if way == "bare":
        assert joint.origin == "proposed"
    else:
        assert (joint.kind, joint.origin, [one.name for one in joint.fittings]) == (
            "connector",
            "modelled",
            ["Shoe 100"],
        )
    assert building.warnings == []


def test_every_kind_of_property(tmp_path):
    def edit(file):
        length, label = file.createIfcLengthMeasure, file.createIfcLabel
        centimetre = file.createIfcSIUnit(None, "LENGTHUNIT", "CENTI", "METRE")
        choices = file.createIfcPropertyEnumeration("Sizes", [length(1.0), length(2.0)], centimetre)
        inner = file.createIfcPropertySingleValue("Inner", None, file.createIfcInteger(4))
        file.by_type("IfcPropertySet")[0].HasProperties = [
            file.createIfcPropertyEnumeratedValue("Chosen", None, [length(2.0)], choices),
            file.createIfcPropertyListValue("One", None, [length(3.0)], centimetre),
            file.createIfcPropertyListValue("Several", None, [label("I"), label("II")]),
            file.createIfcPropertyBoundedValue("Set", None, length(9.0), length(1.0), None, length(5.0)),
            file.createIfcPropertyBoundedValue("Range", None, length(9.0), length(1.0)),
            file.createIfcPropertyTableValue("Table", None, [label("a"), label("b")], [length(1.0), length(2.0)]),
            file.createIfcPropertyReferenceValue("Reference", None, None, file.createIfcMaterial("GL28h")),
            file.createIfcComplexProperty("Group", None, "Group", [inner]),
            file.createIfcPropertySingleValue("Unknown", None, file.createIfcLogical("UNKNOWN")),
            file.createIfcPropertySingleValue("Empty"),
        ]

    (member,) = read(edited(tmp_path, edit, [beam(properties={"BimJoint_Own": {"A": 1.0}})])).members
    assert member.declared["BimJoint_Own"] == {
        **{"Chosen": 20, "One": 30, "Set": 5, "Inner": 4, "Reference": "GL28h"},
        **{"Several": "I, II", "Range": "1.0, 9.0", "Table": "1.0, 2.0"},
    }


@pytest.mark.parametrize("way", ["extended", "classified", "constituent", "profile"])
def test_every_way_to_a_materials_grade(tmp_path, way):
    def edit(file):
        (material,), (relation,) = file.by_type("IfcMaterial"), file.by_type("IfcRelAssociatesMaterial")
        grade = [file.createIfcPropertySingleValue("StrengthGrade", None, file.createIfcLabel("GL28h"))]
        if way == "extended":
            file.createIfcExtendedMaterialProperties(material, grade, None, "More")
        elif way == "classified":
            reference = file.createIfcClassificationReference(Name="GL28h")
            file.createIfcMaterialClassificationRelationship([reference], material)
        elif way == "constituent":
            holder = file.createIfcMaterialConstituent(Material=material)
            relation.RelatingMaterial = file.createIfcMaterialConstituentSet(MaterialConstituents=[holder])
            file.createIfcMaterialProperties("Pset_MaterialWood", None, grade, holder)
        else:
            profiles = file.createIfcMaterialProfileSet(
                MaterialProfiles=[file.createIfcMaterialProfile(Material=material)]
            )
            relation.RelatingMaterial = file.createIfcMaterialProfileSetUsageTapering(
                profiles, ForProfileEndSet=profiles
            )
            file.createIfcMaterialProperties("Pset_MaterialWood", None, grade, material)

    path = edited(tmp_path, edit, [beam(material="M-17")], schema="IFC2X3" if way == "extended" else "IFC4")
    assert [(member.grade, member.grade_assumed) for member in read(path).members] == [("GL28h", False)]
