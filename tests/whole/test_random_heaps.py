"""Members thrown together and cut at random: nothing crashes, and what is said of them is consistent."""

import numpy as np
import pytest

from bimjoint import pipeline
from bimjoint.detect.cutting import cut_proposals
from bimjoint.geometry.solids import moved, to_solid
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box
from tests.support.members import WORLD


def heap(rng):
    parts = []
    for number in range(14):
        start = rng.integers(0, 4, 3) * 400.0 + rng.choice([0, 0, 20, 50, 70], 3)
        direction = np.eye(3)[rng.choice([0, 0, 1, 1, 2])] * rng.choice([-1, 1])
        if rng.random() < 0.3:
            direction = direction + rng.normal(0, 0.4, 3) * rng.integers(0, 2, 3)
            direction /= np.linalg.norm(direction)
        end = start + direction * rng.choice([400, 800, 1200, 1230])
        part = Part(
            f"P{number}", bar(start, end, rng.choice([45, 80, 100, 140, 200]), rng.choice([60, 100, 200, 300, 400]))
        )
        for other in parts:
            chance = rng.random()
            if chance < 0.25:
                other.cuts.append(part.body)
            elif chance < 0.35:
                part.cuts.append(other.body)
        if rng.random() < 0.4:
            corner = start + rng.integers(-60, 60, 3)
            part.cuts.append(box(corner, corner + rng.integers(20, 200, 3) * rng.choice([-1, 1], 3)))
        parts.append(part)
    return parts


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
