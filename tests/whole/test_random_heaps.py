"""Members thrown together and cut at random: nothing crashes, and what is said of them is consistent."""

import numpy as np
import pytest

from bimjoint import pipeline
from bimjoint.detect.cutting import cut_proposals
from bimjoint.geometry.solids import moved, to_solid
from samples.ifc_builder import write_ifc
from tests.support.heaps import heap
from tests.support.members import WORLD


# In 128 and 352, two members that share a deck cross on plan.
@pytest.mark.parametrize("seed", [*range(20), 128, 352])
def test_a_heap_is_checked(tmp_path, seed):
    parts = heap(np.random.default_rng(seed))
    options = pipeline.Options(dead_kPa=1, live_kPa=2, adopt_screws=True)
    run = pipeline.check(write_ifc(parts, tmp_path / "heap.ifc", "csg"), options=options)
    results, cut = run.results, cut_proposals(run.building, run.joints)

    assert len({entry.guid for entry in (*results.members, *results.skipped)}) == len(parts)
    assert all(joint.reasons for joint in results.joints if joint.status == "not_checked")
    for case in results.analysis.balance:
        assert case.reactions_kN + case.unsupported_kN == pytest.approx(case.applied_kN, rel=0.01, abs=0.01)
    for joint in (joint for joint in run.joints if joint.origin == "proposed"):
        host, end = (moved(to_solid(cut[m.key].mesh), cut[m.key].frame, WORLD) for m in (joint.host, joint.supported))
        assert (host ^ end).volume() < 50
