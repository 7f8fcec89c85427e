"""Area loads alone on whole IFC models."""

import pytest

import bimjoint
from tests.support.shared import ROOT, shared_file

LOADS = {"dead_kPa": 1.0, "live_kPa": 2.0, "snow_kPa": 0.8}


def check(path, **more):
    results = bimjoint.check(path, options=bimjoint.Options(**LOADS, **more))
    for row in results.analysis.balance:
        assert row.reactions_kN + row.unsupported_kN == pytest.approx(row.applied_kN, rel=1e-3, abs=0.003)
    return results


def seats(results):
    return [joint for joint in results.joints if joint.kind in ("housing", "tenon", "frame_corner")]


@pytest.mark.parametrize(
    "path", [lambda: ROOT / "samples/house.ifc", lambda: shared_file("models/known/floor.tessellated.ifc")]
)
def test_every_seat_of_a_clean_model_is_decided(path):
    for joint in seats(check(path())):
        assert joint.status in ("pass", "fail")
        assert joint.loads.shear_kN > 0 and joint.loads.axial_kN == 0
        assert None not in (joint.loads.host_shear_kN, joint.loads.host_moment_kNm, joint.loads.host_axial_kN)


@pytest.mark.parametrize("name", ["revit2021_glulam_portal_frames", "homeskz_post_and_beam_sample1"])
def test_nine_in_ten_seats_of_real_buildings_get_forces_and_the_rest_say_why(name):
    joints = seats(check(shared_file(f"models/real/{name}.ifc"), materials={"*": "C24"}))
    without = [joint for joint in joints if joint.loads is None]
    assert len(without) <= 0.1 * len(joints) and len(joints) > 20
    assert all(joint.status != "pass" and "load path" in " ".join(joint.notes) for joint in without)
    # A member that is clamped by mistake shows as a force far beyond its load.
    assert max(abs(joint.loads.shear_kN) for joint in joints if joint.loads) < 60


@pytest.mark.parametrize(
    "name", ["archicad20_fzk_haus", "cadwork30_truss_mitres_plate_slots", "geometrygym_lvl_wall_stub_tenons"]
)
def test_equilibrium_of_untidy_models(name):
    assert check(shared_file(f"models/real/{name}.ifc"), materials={"*": "C24"}).analysis.balance[0].applied_kN > 0
