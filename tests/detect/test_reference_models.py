"""The reference models, against their lists of true joints."""

import json

import pytest

from tests.support.reading import joints_of, mismatches, read, seats
from tests.support.shared import shared_file

KNOWN = [
    "specimens.openings",
    "specimens.brep",
    "floor.csg",
    "floor.mapped",
    "floor.tessellated",
    "floor-uncut.openings",
]


@pytest.mark.parametrize("name", KNOWN)
def test_every_known_joint_is_found_and_none_invented(name):
    truth = json.loads(shared_file(f"models/known/{name.split('.')[0]}.joints.json").read_text())
    joints = joints_of(read(shared_file(f"models/known/{name}.ifc")))
    found = {(j.host.guid, j.supported.guid): j for j in joints if j.kind not in ("bearing", "other")}

    assert {pair: j.kind for pair, j in found.items()} == {(t["host"], t["supported"]): t["kind"] for t in truth}
    for true in truth:
        joint = found[true["host"], true["supported"]]
        assert mismatches(joint.geometry, true["geometry"]) == {}
        assert joint.origin == ("proposed" if "uncut" in name else "modelled")
        assert joint.not_checked == joint.failures == []


def test_the_stub_tenons_of_upright_studs_are_found_with_their_shoulders():
    tenons = seats(joints_of(read(shared_file("models/real/geometrygym_lvl_wall_stub_tenons.ifc"))))
    assert [joint.kind for joint in tenons] == ["tenon"] * 16
    for joint in tenons:
        sides = sorted((joint.geometry.tenon_width_mm, joint.geometry.tenon_height_mm))
        assert [*sides, joint.geometry.tenon_length_mm] == pytest.approx([45, 53.4, 22.4], abs=0.5)
        assert not joint.not_checked and joint.geometry.shoulder_area_mm2 > 0


def test_the_revit_frames_have_a_let_in_beam_and_proposed_housings():
    joints = joints_of(read(shared_file("models/real/revit2021_glulam_portal_frames.ifc")))
    by_pair = {(joint.host.guid, joint.supported.guid): joint for joint in joints}
    let_in = by_pair["1lVnFlSLr7wAWyjPgNfuMa", "21cfJqjBrAYPx7_nmylwi1"]
    # The beam runs on past the column, in a notch 80 deep across its 180 width: it is borne, not housed.
    assert (let_in.kind, let_in.geometry.contact_area_mm2) == ("bearing", pytest.approx(80 * 180))
    flush = by_pair["21cfJqjBrAYPx7_nmylwiu", "3OY_LCHU9CGP6kw34g6$ZW"]
    assert (flush.kind, flush.origin) == ("housing", "proposed")
