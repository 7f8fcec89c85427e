"""Identical members, fit, pilot holes and flags."""

import math

import numpy as np
import pytest

from bimjoint.fab import build_parts
from bimjoint.fab.drawing.marks import marks_of
from bimjoint.geometry.solids import moved
from bimjoint.geometry.space import Frame, Mesh
from bimjoint.model.results import Remedy
from bimjoint.project.fabrication import FabricationSettings
from tests.fab.shapes import CUTS, FAR, beam, box, mismatch, parts_of, run_of, screw, seated, tessellated, turned
from tests.support.members import WORLD, bar
from tests.support.reading import joints_of

HOUSING_MM3 = 80 * 30 * 140


def lopsided():
    return CUTS["housing"][0] + CUTS["notched tenon"][0]


def housed(name="girder", source="modelled", screws=()):
    girder = beam(name, CUTS["housing"][0])
    joist = bar(f"{name} joist", (440, 30, 30), (440, 900, 30), 80, 140)
    made = [screw(girder, entry) for entry in screws]
    return [girder, joist], [seated(girder, joist, "housing", (440, 60, -40), (0, -1, 0), source=source, screws=made)]


def removed(part):
    return part.blank.size.prod() - part.solid.Volume()


def test_identical_members_share_a_part_whichever_way_round_they_lie():
    (part,) = parts_of([turned(f"{q}{e}", lopsided(), q, e) for q in range(4) for e in (False, True)])
    assert len(part.placements) == 8
    assert max(mismatch(part, placement) for placement in part.placements) < 1


def test_mirror_images_other_grades_and_other_sizes_are_other_parts():
    members = [
        beam("plain", lopsided()),
        beam("mirrored", [cut.mirror((0, 1, 0)) for cut in lopsided()]),
        beam("stronger", lopsided(), grade="GL24h"),
        beam("moved", [lopsided()[0].translate((0.2, 0, 0)), *lopsided()[1:]]),
    ]
    assert len(parts_of(members)) == 4


@pytest.mark.parametrize("pilot_holes", [True, False])
def test_screws_set_a_part_apart_and_get_pilot_holes(pilot_holes):
    (members, joints), (others, more) = housed(screws=[(370, 20, -100)]), housed("bare")
    screwed, _, bare = parts_of(members + others, joints + more, pilot_holes=pilot_holes)
    assert removed(bare) == pytest.approx(HOUSING_MM3)
    assert removed(screwed) - removed(bare) == pytest.approx(math.pi * 2.5**2 * 120 * pilot_holes, abs=0.1)


def test_a_sunk_screw_is_drilled_from_the_surface_and_a_stray_one_is_flagged():
    part = parts_of(*housed(screws=[(370, 20, -90), (370, 500, -100)]))[0]
    assert [hole.length_mm for hole in part.machining.holes] == pytest.approx([130])
    assert any("misses the timber" in flag.message for flag in part.flags)


def test_a_sleeve_shares_its_joints_flags_and_its_screw_is_drilled_into_both_members():
    members, joints = housed()
    sleeve = bar("sleeve", (600, 0, 120), (900, 0, 120), 120, 40)
    joints[0].screws.append(screw(sleeve, (700, 0, 140), (0, 0, -1)))
    girder, joist, block = build_parts(run_of([*members, sleeve], joints, "fail"), {}, FabricationSettings()).parts
    lengths = [[round(hole.length_mm, 6) for hole in part.machining.holes] for part in (girder, joist, block)]
    assert lengths == [[80], [], [40]]
    assert [flag.code for flag in block.flags] == ["joint_fails", "needs_screws"]
    assert [mark.operation.name for mark in marks_of(block) if mark.is_screw] == ["Pilot hole"]


def test_clearance_widens_and_deepens_a_housing_but_leaves_its_seat():
    part = parts_of(*housed(), clearance_mm=1.0)[0]
    assert removed(part) == pytest.approx(82 * 31 * 140)


def test_fit_can_be_kept_to_proposed_joints():
    settings = {"clearance_mm": 1.0, "fit_applies_to": "proposed"}
    assert removed(parts_of(*housed(), **settings)[0]) == pytest.approx(HOUSING_MM3)
    assert removed(parts_of(*housed(source="proposed"), **settings)[0]) > HOUSING_MM3


@pytest.mark.parametrize(("relief", "below_seat_mm"), [("t-bone", 0.1), ("dog-bone", 10 - 9.9 / math.sqrt(2))])
def test_corner_relief_drills_out_both_corners_of_the_seat(relief, below_seat_mm):
    part = parts_of(*housed(), cutter_radius_mm=10, corner_relief=relief)[0]
    holes = part.machining.holes
    assert [(hole.diameter_mm, round(hole.length_mm, 3)) for hole in holes] == [(20, 30)] * 2
    assert [60 - (hole.start[1] - 10) for hole in holes] == pytest.approx([below_seat_mm] * 2)
    assert part.solid.isValid()


def test_a_tenon_with_one_shoulder_is_a_tenon_because_its_joint_says_so():
    rail, post = beam("rail", [box((940, FAR), (-FAR, FAR), (0, FAR))]), beam("post")
    joint = seated(post, rail, "tenon", (940, 0, -100), (1, 0, 0))
    assert "Tenon" in [operation.processing for operation in parts_of([rail, post], [joint])[0].operations]


@pytest.mark.parametrize(
    ("status", "code"), [("fail", "joint_fails"), ("not_checked", "joint_not_checked"), ("no_load", "joint_no_load")]
)
def test_both_members_of_a_joint_that_does_not_pass_are_flagged(status, code):
    members, joints = housed()
    parts = build_parts(run_of(members, joints, status), {}, FabricationSettings()).parts
    assert [[(flag.code, flag.joint) for flag in part.flags] for part in parts] == [[(code, joints[0].id)]] * 2


def test_proposals_assumed_grades_and_offered_screws_are_flagged_and_not_drilled():
    members, joints = housed(source="proposed")
    members[0].grade_assumed = True
    remedy = Remedy(summary="Two screws.", screws=[screw(members[0], (370, 20, -100))])
    part = build_parts(run_of(members, joints, remedy=remedy), {}, FabricationSettings()).parts[0]
    assert {flag.code for flag in part.flags} == {"joint_proposed", "grade_assumed", "remedy_not_adopted"}
    assert part.machining.holes == []


def test_one_bad_member_does_not_stop_the_rest():
    torn, unread = beam("torn"), beam("unread", unreadable="It has no body.")
    torn.mesh = Mesh(torn.mesh.vertices, torn.mesh.triangles[:-1])
    made = build_parts(run_of([torn, beam("sound")], unread=[unread]), {}, FabricationSettings())
    assert [part.placements[0].member.name for part in made.parts] == ["sound"]
    assert [each.name for each in made.not_made] == ["unread", "torn"]
    assert "torn is not made: its body is not a closed solid." in made.warnings


def test_a_part_far_from_the_origin_is_placed_exactly():
    origin = np.array([2.682e9, 1.2e9, 4e5])
    (part,) = parts_of([beam("far", lopsided(), Frame(origin, np.eye(3)))])
    assert part.placed(part.placements[0]).BoundingBox().xmin == pytest.approx(origin[0], abs=1e-3)


DOWELS = {"type": "I", "dowel_diameter_mm": 12, "plate_thickness_mm": 10, "dowel_rows": 1, "dowels_per_row": 3}
DOWELS |= {"dowel_spacing_mm": 84, "dowel_edge_mm": 60, "dowel_start_mm": 100}
RODS = {"type": "II", "rod_diameter_mm": 16, "rod_rows_mm": [60], "rods_per_row": 2, "rod_spacing_mm": 80}
RODS |= {"bonded_length_mm": 300, "end_plate_thickness_mm": 20, "end_plate_length_mm": 120, "end_plate_width_mm": 160}


def knee(declaration):
    members = [
        bar("column", (0, 0, 0), (0, 0, 3000), 160, 400),
        bar("beam", (-200, 0, 3200), (4000, 0, 3200), 160, 400),
    ]
    joints = joints_of(members, corners=[{**declaration, "force": True}])
    return parts_of(members, joints)


def test_a_declared_dowelled_corner_gets_its_slot_and_holes():
    for part in knee(DOWELS):
        processings = [operation.processing for operation in part.operations]
        assert (processings.count("Slot"), processings.count("Drilling")) == (1, 6)
        assert "corner_cuts_added" in {flag.code for flag in part.flags}


def test_declared_rods_pass_through_the_beam_into_the_column():
    parts = knee(RODS)
    assert [removed(part) for part in parts] == pytest.approx([2 * math.pi * 10**2 * depth for depth in (300, 400)])
    for part in parts:
        wood = moved(tessellated(part.solid), part.placements[0].frame, WORLD)
        assert (wood ^ box((-145, -135), (35, 45), (2710, 3500))).is_empty()
