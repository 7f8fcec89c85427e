"""Tenons of studs and braces, pegs, laps and scarfs are measured as they were cut."""

import json

import numpy as np
import pytest

from samples.ifc_builder import ENCODINGS, write_ifc
from tests.support import carpentry
from tests.support.reading import joints_of, mismatches, read
from tests.support.shared import shared_file
from tests.support.variants import variant


def _stud(rng, **more):
    sizes = rng.uniform((110, 100, 30, 60, 70), (180, 180, 50, 100, 110)).round(1).tolist()
    return carpentry.stud(*sizes, head=bool(rng.integers(2)), **more)


def _brace(rng, **more):
    return carpentry.brace(*rng.uniform((35, 80, 120, 30, 80), (58, 140, 160, 50, 110)).round(1).tolist(), **more)


def _beam(rng, pegs):
    return carpentry.pegged_beam(*rng.uniform((16, 110, 45), (30, 170, 70)).round(1).tolist(), pegs=pegs)


def _lap(rng, angle=(90, 90), **ends):
    width, depth, share, angle = rng.uniform((80, 120, 0.35, angle[0]), (160, 240, 0.65, angle[1])).round(2).tolist()
    return carpentry.lap(width, depth, share * depth, angle, **ends)


def _scarf(rng, shape):
    return carpentry.scarf(shape, *rng.uniform((350, 100, 140, 20), (800, 180, 240, 40)).round(1).tolist())


CUTS = {
    "cross lap": ("lap", lambda rng: _lap(rng, (45, 90))),
    "end lap": ("lap", lambda rng: _lap(rng, supported_ends=True)),
    "corner lap": ("lap", lambda rng: _lap(rng, host_ends=True, supported_ends=True)),
    "halved scarf": ("scarf", lambda rng: _scarf(rng, "halved")),
    "splayed scarf": ("scarf", lambda rng: _scarf(rng, "splayed")),
    "tabled scarf": ("scarf", lambda rng: _scarf(rng, "tabled")),
    "stud": ("tenon", _stud),
    "pegged post": ("tenon", lambda rng: _stud(rng, pegs="both")),
    "double tenon": ("tenon", lambda rng: _stud(rng, double=True, pegs="holes")),
    "brace's foot": ("tenon", _brace),
    "brace's head": ("tenon", lambda rng: _brace(rng, into_post=False, pegs="elements")),
    "peg holes": ("tenon", lambda rng: _beam(rng, "holes")),
    "pegs without holes": ("tenon", lambda rng: _beam(rng, "elements")),
}


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("name", CUTS)
def test_it_is_measured_as_it_was_cut_however_the_model_is_turned(name, encoding, tmp_path):
    seed, (kind, cut) = ENCODINGS.index(encoding), CUTS[name]
    parts, geometry = cut(np.random.default_rng([seed, len(name)]))
    building = read(write_ifc(parts, tmp_path / "model.ifc", encoding))
    [joint], [turned] = joints_of(building), joints_of(variant(building, seed).building)
    assert (joint.kind, joint.host.name, turned.host.name, joint.not_checked) == (kind, *[parts[0].name] * 2, [])
    assert mismatches(joint.geometry, geometry) == {}
    sizes = {key: value for key, value in vars(joint.geometry).items() if isinstance(value, int | float)}
    assert {key: getattr(turned.geometry, key) for key in sizes} == pytest.approx(sizes, rel=2e-3, abs=0.05)


def test_a_hole_in_the_tenon_alone_is_no_peg(tmp_path):
    parts, _ = carpentry.pegged_beam()
    del parts[0].cuts[-2:]
    [joint] = joints_of(read(write_ifc(parts, tmp_path / "model.ifc")))
    assert joint.geometry.peg_count == 0


def test_the_specimens_of_other_projects():
    found = joints_of(read(shared_file("models/frames/specimens_a.ifc")))
    by_pair = {frozenset((joint.host.guid, joint.supported.guid)): joint for joint in found}
    listed = json.loads(shared_file("models/frames/specimens_a.joints.json").read_text(encoding="utf-8"))["joints"]
    ours = [true for true in listed if true["kind"] in {kind for kind, _ in CUTS.values()}]
    assert len(ours) == 8
    for true in ours:
        joint = by_pair[frozenset(true["members"])]
        assert (true["names"], joint.kind, mismatches(joint.geometry, true["geometry"])) == (
            true["names"],
            true["kind"],
            {},
        )
        assert joint.kind == "scarf" or joint.host.guid == true["host"]


def test_the_faces_of_a_tabled_scarf(tmp_path):
    [joint] = joints_of(read(write_ifc(carpentry.scarf("tabled")[0], tmp_path / "model.ifc")))
    faces, neck = joint.geometry.faces, 140 * 85 / (4 + 3 * 30 / 85)
    assert faces["table"] == pytest.approx({"width_mm": 140, "height_mm": 30, "length_mm": 200, "neck_mm2": neck}, 0.01)
    assert (faces["down"]["host"]["height_mm"], faces["down"]["host"]["notch_mm"]) == pytest.approx((85, 115))
    assert faces.keys().isdisjoint({"up", "sides"})
