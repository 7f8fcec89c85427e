import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from bimjoint.calc import load_pack
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.kinds.corner.calculation import calculate_corner
from bimjoint.kinds.corner.finding import corner_groups
from bimjoint.model.building import Building
from bimjoint.model.joint import JointLoad
from bimjoint.project.design import DesignSettings
from samples import corners
from samples.ifc_builder import ENCODINGS
from samples.shapes import box
from tests.corner.frames import FASTENERS, FITTINGS, found, knee, model, steel_as, timber_only
from tests.support.members import bar
from tests.support.reading import read
from tests.support.shared import shared_file

LOAD = JointLoad(moment_kNm=15, axial_kN=-4, shear_kN=20)
ROWS = {"type": "I", "plate_thickness_mm": 10, "dowel_diameter_mm": 12, "dowel_rows": 2, "dowels_per_row": 5}
ROWS |= {"dowel_spacing_mm": 84, "dowel_row_spacing_mm": 40, "dowel_edge_mm": 50, "dowel_start_mm": 100}


def calculated(joint, load=LOAD):
    return calculate_corner(joint, load, load_pack(), DesignSettings())


def summary(joint):
    return joint.geometry.type, joint.geometry.fastener_count, joint.geometry.fastener_diameter_mm


def all_three(**options):
    return [part for i, kind in enumerate(FITTINGS) for part in knee(FITTINGS[kind], tag=kind, y=3000 * i, **options)]


def by_host(building):
    return {joint.host.name.split()[-1]: joint for joint in found(building).joints}


def site(seed):
    random = np.random.default_rng(seed)
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("z", random.uniform(0, 360), degrees=True).as_matrix()
    matrix[:3, 3] = random.uniform(-1, 1, 3) * (1e9, 1e9, 1e5)
    return matrix


@pytest.fixture(scope="module")
def three(tmp_path_factory):
    return model(all_three(), tmp_path_factory.mktemp("three"))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_each_type_in_every_encoding_and_placement(encoding, three, tmp_path):
    place = site(ENCODINGS.index(encoding))
    building = model(all_three(), tmp_path, encoding=encoding, site=place, unit="m")
    joints, plain = by_host(building), by_host(three)
    assert {kind: summary(joint) for kind, joint in joints.items()} == {k: (k, *FASTENERS[k]) for k in FITTINGS}
    for kind, joint in joints.items():
        assert joint.not_checked == []
        assert joint.id == plain[kind].id
        here, there = calculated(joint), calculated(plain[kind])
        assert here.utilisation == pytest.approx(there.utilisation, rel=2e-3)
        assert here.stiffness.rotational_kNm_per_rad == pytest.approx(there.stiffness.rotational_kNm_per_rad, rel=2e-3)


def test_measurements(three):
    result, joints = found(three), by_host(three)
    slotted, bonded, sleeved = (joints[kind].geometry for kind in FITTINGS)
    assert (slotted.plate_thickness_mm, slotted.lever_arm_mm, slotted.cut) == (12, 432, "mitre")
    assert (slotted.connection["slot_width_mm"], slotted.connection["plate_edge_mm"]) == (14, 36)
    assert (bonded.bonded_length_mm, bonded.plate_thickness_mm) == (400, 20)
    assert bonded.lever_arm_mm == pytest.approx((450**2 + 370**2) / (450 + 370), abs=0.1)
    assert bonded.connection["rods_mm"] == [[50, -50], [50, 50], [130, -50], [130, 50]]
    assert (bonded.connection["bearing_length_mm"], len(bonded.connection["shear_dowels_mm"])) == (200, 4)
    assert [screw.modelled for screw in joints["II"].screws] == [True] * 6
    assert [sleeved.connection[f"sleeve_{size}_mm"] for size in ("length", "width", "thickness")] == [590, 200, 80]
    assert result.parts == {member.key for member in three.members if member.name.startswith("Sleeve")}
    assert len(result.parts) == 8
    assert result.hardware == {element.guid for element in three.hardware}
    for number, joint in enumerate(joints[kind] for kind in FITTINGS):
        assert joint.point_mm == pytest.approx((0, 3000 * number, 4000), abs=0.01)
        assert joint.host.end_point(joint.host_end)[2] > 3000 and joint.supported.end_point(joint.end)[0] < 1000
        assert json.loads(json.dumps(asdict(joint.geometry)))["type"] == joint.geometry.type


@pytest.mark.parametrize(
    "ifc_class", ["IfcPlate", "IfcFastener", "IfcDiscreteAccessory", "IfcMember", "IfcBuildingElementProxy"]
)
def test_hardware_of_any_class(ifc_class, tmp_path):
    # With no cuts in the timber, only the hardware can tell.
    parts = [replace(part, cuts=part.cuts[:1]) for part in steel_as(all_three(), ifc_class)]
    joints = by_host(model(parts, tmp_path))
    assert {kind: summary(joint) for kind, joint in joints.items()} == {k: (k, *FASTENERS[k]) for k in FITTINGS}


def test_slots_and_holes_alone(tmp_path):
    joints = by_host(model(timber_only(all_three()), tmp_path))
    assert [summary(joints[kind]) for kind in FITTINGS] == [("I", 32, 12), ("II", 4, 16), ("III", 4, None)]
    assert calculated(joints["I"]).status == "pass"
    assert joints["II"].geometry.bonded_length_mm == 400
    assert "end_plate_thickness_mm" in calculated(joints["II"]).not_checked[0]
    assert "rod_diameter_mm" in calculated(joints["III"]).not_checked[0]


def test_dowels_in_one_element(three):
    dowels = [element for element in three.hardware if element.name.startswith("Dowel")]
    starts = np.cumsum([0] + [len(each.mesh.vertices) for each in dowels])
    triangles = np.vstack([each.mesh.triangles + start for each, start in zip(dowels, starts, strict=False)])
    merged = replace(dowels[0], mesh=Mesh(np.vstack([each.mesh.vertices for each in dowels]), triangles))
    result = found(replace(three, hardware=[merged, *(each for each in three.hardware if each not in dowels)]))
    assert ("I", 32, 12) in map(summary, result.joints) and merged.guid in result.hardware


@pytest.mark.parametrize("pitch", [-10, 12, 30])
def test_pitched_corners(pitch, tmp_path):
    joints = by_host(model(all_three(pitch=pitch), tmp_path))
    for kind, joint in joints.items():
        assert summary(joint) == (kind, *FASTENERS[kind])
        assert joint.geometry.angle_deg == pytest.approx(90 + pitch, abs=0.01)
        assert joint.not_checked == [] and calculated(joint).checks
    assert joints["II"].geometry.bonded_length_mm == pytest.approx(400, abs=0.1) and len(joints) == 3


@pytest.mark.parametrize("kind", ["II", "III"])
def test_rods_along_the_beam(kind, three, tmp_path):
    (joint,) = found(model(knee(FITTINGS[kind], against=True), tmp_path)).joints
    assert (joint.host.name, joint.geometry.cut) == ("Column 1", "beam_against_column")
    assert summary(joint) == (kind, *FASTENERS[kind])
    # The mirror image of the usual corner, in which axial force and shear change places.
    turned = calculated(joint, JointLoad(moment_kNm=15, axial_kN=-20, shear_kN=4))
    assert turned.utilisation == pytest.approx(calculated(by_host(three)[kind]).utilisation, rel=1e-3)
    assert sum(check.utilisation for check in turned.checks) == pytest.approx(
        sum(check.utilisation for check in calculated(by_host(three)[kind]).checks), rel=1e-3
    )


def test_a_frame_lying_on_its_side(three):
    turn = Rotation.from_euler("xyz", (80, 25, 40), degrees=True).as_matrix()
    members = [replace(m, frame=Frame(turn @ m.frame.origin, m.frame.axes @ turn.T)) for m in three.members]
    hardware = [replace(e, mesh=Mesh(e.mesh.vertices @ turn.T, e.mesh.triangles)) for e in three.hardware]
    joints = found(Building(members, hardware=hardware)).joints
    assert sorted(map(summary, joints)) == [(kind, *FASTENERS[kind]) for kind in FITTINGS]


@pytest.mark.parametrize(
    ("fit", "options", "listed"),
    [
        (corners.mitre, {"width": 100, "depth": 200}, True),
        (corners.butt, {}, True),
        (corners.butt, {"against": True}, True),
        (corners.butt, {"width": 180, "depth": 260, "pitch": 20}, True),
        (corners.mitre, {"width": 60, "depth": 90}, False),
        (corners.butt, {"width": 240, "depth": 240}, False),
        (corners.butt, {"width": 240, "depth": 240, "pitch": 20}, False),
        (corners.butt, {"width": 45, "depth": 245, "pitch": 20}, False),
        (corners.butt, {"width": 200, "depth": 340, "against": True}, False),
    ],
)
def test_corners_with_no_hardware(fit, options, listed, tmp_path):
    joints = found(model(knee(fit, **options), tmp_path)).joints
    assert [summary(joint) for joint in joints] == [(None, None, None)] * listed
    for joint in joints:
        calculation = calculated(joint)
        assert calculation.status == "not_checked" and "Declare type" in calculation.not_checked[0]


def test_what_is_no_corner():
    post = bar("post", (0, 0, 0), (0, 0, 3000), 160, 480)
    assert len(found(Building([post, bar("beam", (-240, 0, 3240), (5000, 0, 3240), 160, 480)])).joints) == 1
    running_over = [bar("beam", (-900, 0, 3240), (5000, 0, 3240), 160, 480)]
    from_both_sides = [bar(str(side), (240 * side, 0, 2760), (5000 * side, 0, 2760), 160, 480) for side in (1, -1)]
    across_the_plane = [bar("beam", (0, -80, 3240), (0, 5000, 3240), 160, 480)]
    at_the_foot = [bar("sill", (-240, 0, -240), (5000, 0, -240), 160, 480)]
    tied_rafter = [
        bar("rafter", (0, 0, 3000), (3000, 0, 5000), 160, 400),
        bar("tie", (0, 0, 2900), (6000, 0, 2900), 160, 160),
    ]
    for others in (running_over, from_both_sides, across_the_plane, at_the_foot, tied_rafter):
        assert found(Building([post, *others])).joints == []


def test_a_thinned_member_cannot_pass(tmp_path):
    parts = knee(corners.slotted_plate)
    parts[1].cuts.append(box((-500, 60, 4000), (6000, 200, 4400)))
    (joint,) = found(model(parts, tmp_path)).joints
    assert "rectangular section" in joint.not_checked[0]


def test_known_corners():
    expected = json.loads(shared_file("models/known/corners.joints.json").read_text(encoding="utf-8"))
    result = found(read(shared_file("models/known/corners.openings.ifc")))
    assert {(j.host.guid, j.supported.guid): summary(j) for j in result.joints} == {
        (each["host"], each["supported"]): tuple(each["geometry"].values()) for each in expected
    }
    assert len(result.parts) == 16


@pytest.mark.parametrize("name", ["known/floor.tessellated.ifc", "known/floor-uncut.openings.ifc"])
def test_a_floor_has_no_corners(name):
    assert found(read(shared_file(f"models/{name}"))).joints == []


def test_one_declaration_calculates_the_revit_knees():
    building = read(shared_file("models/real/revit2021_glulam_portal_frames.ifc"))
    ((group, knees),) = corner_groups(found(building).joints).items()
    assert [calculated(joint).status for joint in knees] == ["not_checked"] * 14
    declared = found(building, {"group": group} | ROWS).joints
    assert [(calculated(joint).status, joint.origin, joint.not_checked) for joint in declared] == [
        ("pass", "declared", [])
    ] * 14


def test_the_cadwork_mitres_are_listed():
    joints = found(
        read(shared_file("models/real/cadwork30_truss_mitres_plate_slots.ifc"), {"TRAGWERK": "GL24h"})
    ).joints
    measured = [(j.geometry.type, round(j.geometry.angle_deg), j.geometry.connection["slot_width_mm"]) for j in joints]
    assert measured == [("I", 130, 8)] * 8
    assert {calculated(joint).status for joint in joints} == {"not_checked"}


def test_modelled_inner_rods_hold_an_opening_moment_only_with_their_plates(tmp_path):
    parts, declared = knee(corners.sleeves), {"screw": "ASSY plus VG 8", "sleeve_screws": 6}
    plates = [part for part in parts if part.name.startswith("End plate")]
    for kept, status in ((parts, "pass"), ([part for part in parts if part is not plates[-1]], "not_checked")):
        (joint,) = found(model(kept, tmp_path), declared).joints
        assert calculated(joint, JointLoad(moment_kNm=-5)).status == status
        assert calculated(joint, JointLoad(moment_kNm=5)).status == "pass"


@pytest.mark.parametrize(
    ("cut", "code"),
    [
        (box((-400, -50, 3830), (170, 50, 4400)), "corner_narrow_plate"),
        (box((-150, -50, 3850), (150, 50, 4150)), "corner_narrow_plate"),
        (box((-400, -50, 4200), (-200, 50, 4400)), ""),
    ],
    ids=["necked", "with a window", "chamfered"],
)
def test_a_plate_must_keep_its_depth_across_the_mitre(cut, code, tmp_path):
    parts = knee(corners.slotted_plate)
    next(part for part in parts if part.name.startswith("Plate")).cuts.append(cut)
    (joint,) = found(model(parts, tmp_path)).joints
    assert [reason.code for reason in joint.not_checked] == [code] * bool(code)


def test_a_plate_in_each_member_carries_no_moment(tmp_path):
    parts = knee(corners.slotted_plate)
    plate = next(part for part in parts if part.name.startswith("Plate"))
    parts.append(replace(plate, name="Other plate", cuts=[box((-400, -50, 0), (310, 50, 4400))]))
    plate.cuts.append(box((-400, -50, 3690), (3000, 50, 4400)))
    (joint,) = found(model(parts, tmp_path)).joints
    assert "corner_split_plate" in [reason.code for reason in joint.not_checked]
