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
