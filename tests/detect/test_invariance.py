"""Joints depend on the building alone: not on GlobalIds, the order of elements, the compass or mirroring."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from bimjoint.assess import Assessor
from bimjoint.calc import load_pack
from bimjoint.detect import detect
from bimjoint.detect.proposals.sizing import size_proposals
from bimjoint.geometry.solids import box_solid
from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.settings import Project
from samples.ifc_builder import write_ifc
from tests.assess.scenes import floor
from tests.support.heaps import heap
from tests.support.members import bar
from tests.support.reading import joints_of, read
from tests.support.shared import ROOT, shared_file
from tests.support.specimens import one_of_each
from tests.support.variants import variant

SEEDS = st.integers(0, 2**32 - 1)


def findings(joint):
    """All that is said of a joint, but for where it is."""
    sizes = {name: value for name, value in vars(joint.geometry).items() if not isinstance(value, list | dict)}
    reasons = " ".join(reason.code for reason in joint.failures + joint.not_checked)
    said = {"kind": joint.kind, "meeting": joint.meeting, "origin": joint.origin, "opposite": len(joint.opposite)}
    return sizes | said | {"reasons": reasons}


def places(joint, matrix):
    ends = ((joint.host, joint.host_end), (joint.supported, joint.end))
    points = [joint.point_mm, *(member.end_point(end) if end else np.zeros(3) for member, end in ends)]
    return (np.array(points) @ matrix).ravel().tolist()


def assert_same_joints(building, seed, **changes):
    changed = variant(building, seed, **changes)
    before, after = joints_of(building), joints_of(changed.building)
    assert [changed.pair(joint) for joint in after] == [(joint.host.key, joint.supported.key) for joint in before]
    for old, new in zip(before, after, strict=True):
        names = f"{old.supported.name} on {old.host.name}"
        assert findings(new) == pytest.approx(findings(old), abs=0.1), names
        assert places(new, changed.matrix) == pytest.approx(places(old, np.eye(3)), abs=0.1), names


@settings(max_examples=40, phases=[Phase.generate])
@given(seed=SEEDS)
def test_a_heap_has_the_same_joints_however_it_is_exported(tmp_path, seed):
    building = read(write_ifc(heap(np.random.default_rng(seed)), tmp_path / "heap.ifc", "tessellated"))
    for mirror in (False, True):
        assert_same_joints(building, seed + mirror, mirror=mirror)


@settings(max_examples=4, phases=[Phase.generate])
@given(seed=SEEDS)
def test_so_has_every_kind_of_seat(tmp_path, seed):
    parts = one_of_each(np.random.default_rng(seed)).parts
    assert_same_joints(read(write_ifc(parts, tmp_path / "seats.ifc", "tessellated")), seed)


@pytest.mark.parametrize("name", ["house", "hall"])
def test_so_have_the_samples(name):
    assert_same_joints(read(ROOT / "samples" / f"{name}.ifc"), 1, mirror=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "frames/kumiki_braced_shed",
        "frames/kumiki_oscar_shed",
        "frames/specimens_a",
        "real/homeskz_post_and_beam_sample1",
        "real/revit2021_glulam_portal_frames",
    ],
)
def test_so_have_other_programs_models(name):
    assert_same_joints(read(shared_file(f"models/{name}.ifc")), 1, mirror=True)


def rafter(name, side, pitch_deg=35.0):
    """It rises to x = 0, and has a birdsmouth over a plate at |x| = 3000 and a plumb cut close beyond that."""
    rise = math.tan(math.radians(pitch_deg))
    (near, far), (cut_off, beyond) = sorted((side * 2900, side * 3020)), sorted((side * 3330, side * 5000))
    cuts = [((near, -500, -500), (far, 500, 0)), ((cut_off, -500, -2000), (beyond, 500, 2000))]
    return bar(name, (side * 3400, 0, 50 - 380 * rise), (side * 200, 0, 50 + 2820 * rise), 80, 180, cuts)


@pytest.mark.parametrize("seed", range(6))
def test_mirrored_rafters_are_measured_alike_at_their_full_depth(seed):
    members = [rafter(f"rafter {side}", side) for side in (-1, 1)]
    members += [bar(f"plate {x}", (x, -1000, -50), (x, 1000, -50), 120, 100) for x in (-2960, 2960)]
    one, other = joints_of(variant(Building(members), seed).building)
    assert findings(one) == pytest.approx(findings(other), abs=0.01)
    assert (one.kind, one.geometry.supported_depth_mm) == ("bearing", pytest.approx(180))


@pytest.mark.parametrize("seed", range(4))
def test_equal_beams_that_end_in_each_other_get_no_proposal(seed):
    """A housing in either would make the verdict a matter of which is called the host."""
    beams = [bar("a", (-80, 0, 0), (3000, 0, 0), 160, 300), bar("b", (0, -80, 0), (0, 3000, 0), 160, 300)]
    [joint] = joints_of(variant(Building(beams), seed).building)
    assert (joint.kind, joint.meeting) == ("other", "end_to_end")


@pytest.mark.parametrize("shear_kN", [6, 12])
def test_opposite_proposals_under_equal_forces_are_sized_alike(shear_kN):
    project = Project()
    found = detect(Building(floor({"a": (0, 0), "b": (0, 1)}, d=360, seat=100, cut=False)), project)
    default = findings(found.joints[0])
    forces = Forces({joint.id: [JointLoad(shear_kN=shear_kN)] for joint in found.joints})
    assessor = Assessor(found.joints, forces, load_pack(), project.design)
    size_proposals(found.joints, found.proposer.sites, assessor.calculate)
    one, other = map(findings, found.joints)
    assert one == pytest.approx(other)
    assert one != default


def test_equal_proposals_that_collide_both_give_way():
    girder = bar("girder", (0, -2000, 0), (0, 2000, 0), 200, 400)
    joists = [bar(f"joist {y}", (100, y, 100), (3000, y, 100), 100, 200) for y in (-30, 30)]
    ends = [joint for joint in joints_of([girder, *joists]) if joint.host is girder]
    assert [joint.not_checked[-1].code for joint in ends] == ["proposal_crowded"] * 2


@pytest.mark.parametrize("seed", range(4))
def test_the_lower_half_of_a_lap_is_its_host(seed):
    lower = bar("lower", (-700, 0, 0), (700, 0, 0), 120, 160, [((-60, -99, 0), (60, 99, 99))])
    upper = bar("upper", (0, -900, 0), (0, 900, 0), 120, 160, [((-99, -60, -99), (99, 60, 0))])
    [joint] = joints_of(variant(Building([lower, upper]), seed).building)
    assert (joint.host.name, joint.meeting) == ("lower", "resting")


@pytest.mark.parametrize("lean_mm", [0, 60, 110])
def test_a_post_notched_over_a_girders_side_hangs_on_it(lean_mm):
    girder = bar("girder", (0, 0, 600), (6000, 0, 600), 240, 400)
    notch = box_solid((-100, -120, 0), (200, 120, 800))
    post = bar("post", (50, -150 - lean_mm / 3, 430), (50, -150 + 2 * lean_mm / 3, 1600), 180, 100, [notch])
    [joint] = joints_of([girder, post])
    assert (joint.kind, joint.host.name, joint.supported.name) == ("bearing", "girder", "post")
