"""Every kind of representation, untidy ones included."""

import re

import numpy as np
import pytest

from bimjoint.geometry.solids import box_solid, to_mesh
from samples.ifc_builder import write_ifc
from samples.shapes import Part, box
from tests.ifc.models import (
    axes,
    beam,
    block,
    difference_mm3,
    edited,
    extrusion,
    face_set,
    floats,
    in_project,
    polyline,
    size,
    with_body,
)
from tests.support.reading import read

LOW, HIGH = (0, 0, 0), (2000, 100, 200)
POCKETED = box_solid(LOW, HIGH) - box_solid((500, 0, 100), (600, 30, 200))
MESH = to_mesh(POCKETED)


def clipped(file, agreement=False, boundary=None):
    plane = file.createIfcPlane(axes(file, (1800, 0, 200), z=(1, 0, 1), x=(0, 1, 0)))
    if boundary:
        space = file.createIfcPolygonalBoundedHalfSpace(plane, agreement, axes(file), polyline(file, boundary))
    else:
        space = file.createIfcHalfSpaceSolid(plane, agreement)
    return [file.createIfcBooleanClippingResult("DIFFERENCE", block(file, LOW, HIGH), space)]


def mapped(file, items=clipped, **target):
    shape = file.createIfcShapeRepresentation(
        file.by_type("IfcRepresentationContext")[0], "Body", "Clipping", items(file)
    )
    kind = "IfcCartesianTransformationOperator3D" + ("nonUniform" if "Scale2" in target else "")
    operator = file.create_entity(kind, LocalOrigin=file.createIfcCartesianPoint((10.0, 20.0, 30.0)), **target)
    source = file.createIfcRepresentationMap(axes(file, (5, 0, 0), x=(0, 1, 0)), shape)
    return [file.createIfcMappedItem(source, operator)]


def with_curve(file, curve):
    return [extrusion(file, file.createIfcArbitraryClosedProfileDef("AREA", None, curve), 2000)]


def indexed_arc(file):
    points = file.createIfcCartesianPointList2D(floats([(0, 0), (100, 0), (100, 150), (50, 200), (0, 150)]))
    segments = [file.createIfcLineIndex((1, 2, 3)), file.createIfcArcIndex((3, 4, 5)), file.createIfcLineIndex((5, 1))]
    return with_curve(file, file.createIfcIndexedPolyCurve(points, segments))


def composite_arc(file):
    corners = [file.createIfcCartesianPoint(floats(point)) for point in [(0, 150), (0, 0), (100, 0), (100, 150)]]
    circle = file.createIfcCircle(file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((50.0, 150.0))), 50.0)
    arc = file.createIfcTrimmedCurve(
        circle, [file.createIfcParameterValue(np.pi)], [file.createIfcParameterValue(0.0)], False, "UNSPECIFIED"
    )
    parts = [(True, file.createIfcPolyline(corners)), (False, arc)]
    segments = [file.createIfcCompositeCurveSegment("CONTINUOUS", *part) for part in parts]
    return with_curve(file, file.createIfcCompositeCurve(segments, False))


def holed_faces(file):
    ring = [(0, 0), (2000, 0), (2000, 200), (0, 200), (500, 50), (600, 50), (600, 150), (500, 150)]
    points = file.createIfcCartesianPointList3D(floats([(x, y, z) for y in (0, 100) for x, z in ring]))
    faces = [
        file.createIfcIndexedPolygonalFaceWithVoids((1, 2, 3, 4), [(8, 7, 6, 5)]),
        file.createIfcIndexedPolygonalFaceWithVoids((12, 11, 10, 9), [(13, 14, 15, 16)]),
    ]
    for a, b in [(1, 2), (2, 3), (3, 4), (4, 1), (6, 5), (7, 6), (8, 7), (5, 8)]:
        faces.append(file.createIfcIndexedPolygonalFace((b, a, a + 8, b + 8)))
    return [file.createIfcPolygonalFaceSet(points, True, faces)]


def rectangle(file):
    return file.createIfcRectangleProfileDef("AREA", None, None, 100.0, 200.0)


def boolean(file, operator, low, high):
    return [file.createIfcBooleanResult(operator, block(file, LOW, HIGH), block(file, low, high))]


ROUNDED_MM3 = 2000 * (100 * 150 + np.pi * 50**2 / 2)
BODIES = {
    "clipping": (clipped, 38e6),
    "bounded clipping": (lambda f: clipped(f, boundary=[(0, 0), (3000, 0), (3000, 50), (0, 50)]), 39e6),
    "mapped": (mapped, 38e6),
    "scaled": (lambda f: mapped(f, Scale=2.0), 8 * 38e6),
    "mirrored": (lambda f: mapped(f, Axis2=f.createIfcDirection((0.0, -1.0, 0.0))), 38e6),
    "stretched": (lambda f: mapped(f, holed_faces, Scale=1.0, Scale2=1.5, Scale3=1.0), 1.5 * 39e6),
    "oblique": (lambda f: [extrusion(f, rectangle(f), 2500, direction=(0, 3, -4))], 40e6),
    "indexed arc": (indexed_arc, ROUNDED_MM3),
    "composite arc": (composite_arc, ROUNDED_MM3),
    "faces with holes": (holed_faces, 39e6),
    "union": (lambda f: boolean(f, "UNION", (2000, 30, 50), (2100, 70, 150)), 40.4e6),
    "intersection": (lambda f: boolean(f, "INTERSECTION", (-5, -5, -5), (1000, 300, 300)), 20e6),
    "csg block": (lambda f: [f.createIfcCsgSolid(f.createIfcBlock(axes(f), 2000.0, 100.0, 200.0))], 40e6),
    "for the kernel only": (
        lambda f: [extrusion(f, f.createIfcIShapeProfileDef("AREA", None, None, 100.0, 200.0, 20.0, 40.0), 2000)],
        2000 * (2 * 100 * 40 + 20 * 120),
    ),
}


@pytest.mark.parametrize("name", BODIES)
def test_each_representation_has_its_volume_and_agrees_with_the_kernel(tmp_path, name):
    make, volume_mm3 = BODIES[name]
    path = with_body(tmp_path, make)
    (member,), (careful,) = read(path).members, read(path, careful=True).members
    share = 0.005 if "arc" in name else 1e-4
    assert member.mesh.volume_mm3 == pytest.approx(volume_mm3, rel=share)
    assert difference_mm3(in_project(member), in_project(careful)) < share * volume_mm3


def unwelded(jitter):
    corners = MESH.vertices[MESH.triangles].reshape(-1, 3)
    noise = np.random.default_rng(0).uniform(-jitter, jitter, corners.shape)
    return corners + noise, np.arange(len(corners)).reshape(-1, 3)


def t_junction():
    a, b, c = MESH.triangles[0]
    middle = len(MESH.vertices)
    vertices = np.vstack([MESH.vertices, MESH.vertices[[a, b]].mean(axis=0)])
    return vertices, np.vstack([MESH.triangles[1:], (a, middle, c), (middle, b, c)])


ODD = (np.arange(len(MESH.triangles)) % 3 == 0)[:, None]
UNTIDY = {
    "inside out": (MESH.vertices, MESH.triangles[:, ::-1]),
    "mixed winding": (MESH.vertices, np.where(ODD, MESH.triangles[:, ::-1], MESH.triangles)),
    "unwelded": unwelded(0.0),
    "unwelded and rounded": unwelded(0.004),
    "double sided": (MESH.vertices, np.vstack([MESH.triangles, MESH.triangles[:, ::-1]])),
    "one face twice": (MESH.vertices, np.vstack([MESH.triangles, MESH.triangles[:1]])),
    "t-junction": t_junction(),
    "open end": (MESH.vertices, MESH.triangles[MESH.vertices[MESH.triangles][:, :, 0].max(axis=1) > 0]),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_an_untidy_mesh_is_repaired(tmp_path, name):
    (member,) = read(with_body(tmp_path, lambda file: [face_set(file, *UNTIDY[name])])).members
    assert difference_mm3(in_project(member), POCKETED) < 0.004 * POCKETED.surface_area()
    assert any("holes" in note for note in member.notes) == (name == "open end")


def test_faces_written_as_separate_items_are_one_solid(tmp_path):
    path = with_body(tmp_path, lambda file: [face_set(file, MESH.vertices, [one]) for one in MESH.triangles])
    assert difference_mm3(in_project(read(path).members[0]), POCKETED) < 1


def only_skipped(path, **options):
    building = read(path, **options)
    assert building.members == []
    (skipped,), (stand_in,) = building.skipped, building.unread
    assert stand_in.guid == skipped.guid
    return skipped.reason, stand_in


def test_a_large_hole_is_not_guessed_shut(tmp_path):
    side_missing = MESH.triangles[MESH.vertices[MESH.triangles][:, :, 1].max(axis=1) > 0]
    reason, stand_in = only_skipped(with_body(tmp_path, lambda file: [face_set(file, MESH.vertices, side_missing)]))
    assert "holes too large" in reason
    assert size(stand_in) == pytest.approx((2000, 100, 200))


def open_cutter(file):
    return face_set(file, [(500, -5, 100), (600, -5, 100), (600, 30, 100), (500, 30, 100)], [(0, 1, 2), (0, 2, 3)])


@pytest.mark.parametrize("careful", [False, True])
def test_a_boolean_that_cannot_be_made_is_noticed(tmp_path, careful):
    path = with_body(tmp_path, lambda f: [f.createIfcBooleanResult("DIFFERENCE", block(f, LOW, HIGH), open_cutter(f))])
    reason, stand_in = only_skipped(path, careful=careful)
    assert "cut" in reason or "boolean" in reason
    assert size(stand_in) == pytest.approx((2000, 100, 200))


@pytest.mark.parametrize("careful", [False, True])
def test_an_opening_that_cannot_be_cut_is_noticed(tmp_path, careful):
    def edit(file):
        file.by_type("IfcOpeningElement")[0].Representation.Representations[0].Items = [open_cutter(file)]

    only_skipped(edited(tmp_path, edit, [beam(cuts=[box((500, 0, 0), (600, 50, 100))])]), careful=careful)


def test_a_member_that_is_cut_away_is_skipped(tmp_path):
    reason, _ = only_skipped(with_body(tmp_path, lambda file: boolean(file, "DIFFERENCE", LOW, HIGH)))
    assert "cut away entirely" in reason


@pytest.mark.parametrize("lost", ["IFCOPENINGELEMENT", "IFCPOLYLINE", r"IFCCARTESIANPOINT\(\(100\.,0\.\)\)"])
def test_a_missing_entity_skips_its_member_and_no_other(tmp_path, lost):
    parts = [beam("sound", y=500), beam("damaged", cuts=[box((500, 0, 0), (600, 50, 100))])]
    path = write_ifc(parts, tmp_path / "model.ifc")
    line = re.findall(rf"#\d+={lost}.*\n", path.read_text())[-1]
    path.write_text(path.read_text().replace(line, ""))
    building = read(path)
    assert [member.name for member in building.members] == ["sound"]
    assert "missing from the file" in building.skipped[0].reason
    assert any("breaks the IFC format" in warning for warning in building.warnings)


def test_a_member_with_only_an_axis_leaves_a_box(tmp_path):
    def edit(file):
        shape = file.by_type("IfcShapeRepresentation")[0]
        line = file.createIfcPolyline([file.createIfcCartesianPoint((0.0, 0.0, z)) for z in (0.0, 3000.0)])
        shape.RepresentationIdentifier, shape.Items = "Axis", [line]

    reason, stand_in = only_skipped(edited(tmp_path, edit))
    assert reason == "The body is missing."
    assert stand_in.end_point("end") == pytest.approx([3000, 0, 0])


def blocks(folder, *boxes):
    return read(with_body(folder, lambda file: [block(file, *corners) for corners in boxes])).members


def test_lamellae_and_a_tenon_are_one_bar(tmp_path):
    lamellae = [((0, 0, z), (2000, 100, z + 40)) for z in range(0, 200, 40)]
    (member,) = blocks(tmp_path, *lamellae, ((2000, 30, 50), (2080, 70, 150)))
    assert size(member) == (2080, 100, 200)
    assert len(in_project(member).decompose()) == 1
    assert member.mesh.volume_mm3 == pytest.approx(40e6 + 80 * 40 * 100)


def test_a_frame_in_one_element_is_split(tmp_path):
    studs = [((x, 0, 45), (x + 45, 95, 2400)) for x in (0, 600, 1155)]
    members = blocks(tmp_path, *studs, ((0, 0, 0), (1200, 95, 45)))
    assert [size(member) for member in members] == [(1200, 95, 45), *[(2355, 45, 95)] * 3]
    assert [member.key for member in members] == [f"{members[0].guid}#{number}" for number in (1, 2, 3, 4)]


def test_twin_beams_with_a_gap_are_two(tmp_path):
    assert len(blocks(tmp_path, (LOW, HIGH), ((0, 110, 0), (2000, 210, 200)))) == 2


def test_a_bar_that_is_cut_through_is_two(tmp_path):
    path = write_ifc([beam(cuts=[box((1000, -60, -110), (1200, 60, 110))])], tmp_path / "model.ifc")
    assert [member.length_mm for member in read(path).members] == [1000, 1800]


def test_a_cavity_stays_a_cavity(tmp_path):
    for encoding in ("openings", "brep"):
        path = write_ifc([beam(cuts=[box((500, -10, -10), (600, 10, 10))])], tmp_path / "model.ifc", encoding)
        assert read(path).members[0].mesh.volume_mm3 == pytest.approx(60e6 - 40_000)


def test_elements_that_share_a_global_id_get_keys_of_their_own(tmp_path):
    building = read(write_ifc([beam(), beam(y=500)], tmp_path / "model.ifc"))
    assert len({member.key for member in building.members}) == 2
    assert "more than one element" in building.warnings[0]


def test_hundreds_of_nested_booleans(tmp_path):
    cuts = [box((x, 40, 90), (x + 1, 60, 110)) for x in range(100, 1100, 2)]
    path = write_ifc([Part("comb", beam().body, cuts)], tmp_path / "model.ifc", "csg")
    assert read(path).members[0].mesh.volume_mm3 == pytest.approx(60e6 - 500 * 100)
