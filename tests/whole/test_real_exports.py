"""Whole runs on the reference models."""

import pytest

import bimjoint
from tests.support.reading import joints_of, read
from tests.support.shared import SHARED, shared_file

pytestmark = pytest.mark.slow

MATERIALS = {"cadwork30": {"TRAGWERK": "C24"}, "homeskz": {"*": "C24"}}
WITHOUT_BARS = ("analysis_constructivity", "sema19")
WHOLE_BUILDINGS = ("revit2021", "homeskz")
MODELS = sorted(path.relative_to(SHARED).as_posix() for path in SHARED.glob("models/*/*.ifc")) or ["models/real"]


def materials(name):
    return next((mapping for exporter, mapping in MATERIALS.items() if exporter in name), {})


@pytest.mark.parametrize("name", MODELS)
def test_a_check_runs_and_explains_all_that_it_leaves(name, tmp_path):
    options = bimjoint.Options(materials=materials(name), dead_kPa=1.0, live_kPa=2.0, snow_kPa=0.8)
    if any(exporter in name for exporter in WITHOUT_BARS):
        with pytest.raises(bimjoint.InputError, match="No timber"):
            bimjoint.check(shared_file(name), tmp_path, options)
        return
    results = bimjoint.check(shared_file(name), tmp_path, options)

    stored = bimjoint.read_results(tmp_path / "results.json")
    differing = [
        a.id for a, b in zip(stored.joints, results.joints, strict=True) if a.model_dump_json() != b.model_dump_json()
    ]
    assert differing == []
    assert len({joint.id for joint in results.joints}) == len(results.joints)
    assert all(skipped.reason for skipped in results.skipped)
    for joint in results.joints:
        assert joint.status != "not_checked" or joint.reasons
        assert joint.status != "pass" or (joint.checks and all(check.utilisation <= 1 for check in joint.checks))
    for row in results.analysis.balance:
        assert row.reactions_kN + row.unsupported_kN == pytest.approx(row.applied_kN, rel=1e-3, abs=0.003)
    assert results.analysis.balance[0].applied_kN > 0
    if any(exporter in name for exporter in WHOLE_BUILDINGS):
        assert_nine_in_ten_seats_have_forces_and_the_rest_say_why(results)


def assert_nine_in_ten_seats_have_forces_and_the_rest_say_why(results):
    joints = [joint for joint in results.joints if joint.kind in ("housing", "tenon", "frame_corner")]
    without = [joint for joint in joints if joint.loads is None]
    assert len(without) <= 0.1 * len(joints) and len(joints) > 20
    assert all(joint.status != "pass" and "load path" in " ".join(joint.notes) for joint in without)
    # A member that is clamped by mistake shows as a force far beyond its load.
    assert max(abs(joint.loads.shear_kN) for joint in joints if joint.loads) < 60


@pytest.mark.parametrize("name", MODELS)
def test_the_fast_reader_gives_the_same_joints_as_the_kernel(name):
    def found(**options):
        joints = joints_of(read(shared_file(name), materials(name), **options))
        return {joint.id: joint for joint in joints}

    fast, careful = found(), found(careful=True)
    assert {key: (j.kind, j.origin, j.host.key) for key, j in fast.items()} == {
        key: (j.kind, j.origin, j.host.key) for key, j in careful.items()
    }
    for key, joint in fast.items():
        lengths = {k: v for k, v in vars(joint.geometry).items() if k.endswith("_mm") and isinstance(v, float)}
        assert lengths == pytest.approx({k: getattr(careful[key].geometry, k) for k in lengths}, abs=0.5)
