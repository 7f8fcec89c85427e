"""A model that is kept open gives what a fresh run gives, and the project file's cuts and screws take effect."""

import pytest

from bimjoint.errors import InputError
from bimjoint.pipeline import OpenModel
from bimjoint.project.settings import Project
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.support.platform import hanger, wall, write_platform

LOADS = {"dead_kPa": 1.5, "live_kPa": 4.0}


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    return OpenModel(write_platform(tmp_path_factory.mktemp("session") / "platform.ifc"), keep=True)


def run(session, **tables):
    return session.evaluate(Project.model_validate({"loads": LOADS} | tables)).results


def housings(results):
    return [joint for joint in results.joints if joint.kind == "housing"]


def cut(kept, **sizes):
    name = housings(run(kept))[0].id
    results = run(kept, proposals={"cuts": [{"joints": name, **sizes}]})
    return next(joint for joint in results.joints if joint.id == name)


def test_each_change_gives_what_a_plain_run_gives_and_repeats_only_its_stages(kept):
    one = housings(run(kept))[0].id
    notched = {"proposals": {"cuts": [{"joints": one, "depth_mm": 45, "notch_bottom_mm": 110}]}}
    changes = [
        (notched, "sizes"),
        (notched | {"screws": {"adopt_at": [{"joints": one}]}}, "adoption"),
        (notched | {"members": {"deflection_instant": 900}}, "members"),
        ({}, "sizes"),
        ({"design": {"service_class": 3}}, "forces"),
        ({"loads": {"dead_kPa": 3.0, "live_kPa": 9.0}}, "forces"),
        ({"connectors": [{"joints": one, "down_kN": 20}]}, "joints"),
        ({"materials": {"C24": "C16"}}, "reading"),
    ]
    seen = set()
    for tables, first_stage in changes:
        again = run(kept, **tables).model_dump_json()
        assert kept.stages.repeated[0] == first_stage
        assert again == run(OpenModel(kept.path), **tables).model_dump_json()
        seen.add(again)
    assert len(seen) == len(changes)


def test_plies_still_share_their_wall_hanger_when_the_cut_of_one_changes(tmp_path):
    girder = Part("Girder", bar((-500, -70, 2540), (500, -70, 2540), 140, 400), material="GL24h")
    plies = [Part(f"Ply {x}", bar((x, y, 2620), (x, 4000, 2620), 80, 240)) for x, y in ((-40, 0), (40, 200))]
    parts = [girder, *plies, wall("Wall", 4000, 4240), hanger("Hanger", 0, 4000, 2500, 160)]
    model = OpenModel(write_ifc(parts, tmp_path / "plies.ifc"), keep=True)
    line = {"name": "Ply*", "case": "live", "kN_per_m": 2}
    held = [{"name": "Girder", "at": "ends"}, {"name": "Ply 40", "at": "start"}]
    tables = {"loads": {"line": [line], "supports": held}, "connectors": [{"hardware": "Hanger", "down_kN": 15}]}
    name = housings(run(model, **tables))[0].id
    results = run(model, **tables, proposals={"cuts": [{"joints": name, "depth_mm": 47}]})
    assert model.stages.repeated[0] == "sizes"
    # Each brings (1.5 × 2 + 1.35 × 0.08) × half its length to half of 15 × 0.8 / 1.3.
    assert sorted(one.utilisation for one in results.supports if one.on) == pytest.approx([1.28, 1.35], rel=0.02)


def test_a_refused_project_leaves_no_trace(kept):
    before = run(kept).model_dump_json()
    with pytest.raises(InputError, match="selects no"):
        run(kept, members={"set": [{"name": "nothing"}]}, design={"service_class": 2})
    assert run(kept).model_dump_json() == before


def test_a_chosen_cut_is_made_as_given(kept):
    geometry = cut(kept, depth_mm=45, notch_bottom_mm=60).geometry
    # The joist's underside is 320 - 240 above the girder's.
    expected = {"housing_depth_mm": 45, "supported_notch_mm": 60, "bearing_depth_mm": 140, "housing_height_mm": 180}
    assert {name: geometry[name] for name in expected} == expected


def test_a_chosen_tenon_is_made_as_given(kept):
    name = housings(run(kept))[0].id
    sizes = {"joints": name, "depth_mm": 70, "notch_bottom_mm": 40, "notch_top_mm": 50, "width_mm": 60}
    results = run(kept, proposals={"choose": [{"name": "Joist*", "joint": "tenon"}], "cuts": [sizes]})
    geometry = next(joint.geometry for joint in results.joints if joint.id == name)
    expected = {"tenon_length_mm": 70, "tenon_height_mm": 150, "tenon_width_mm": 60, "bearing_depth_mm": 120}
    assert {name: geometry[name] for name in expected} == expected


@pytest.mark.parametrize("sizes", [{"depth_mm": 130}, {"notch_bottom_mm": 230}, {"width_mm": 50}])
def test_a_cut_that_cannot_be_made_never_passes(kept, sizes):
    joint = cut(kept, **sizes)
    assert joint.status != "pass"
    assert "chosen_cut_refused" in [reason.code for reason in joint.reasons]


def test_screws_are_adopted_only_where_asked(kept):
    one, other = (joint.id for joint in housings(run(kept))[:2])
    notched = {"cuts": [{"joints": [one, other], "depth_mm": 45, "notch_bottom_mm": 110}]}
    results = run(kept, proposals=notched, screws={"adopt_at": [{"joints": one}, {"joints": "J-0"}]})
    joints = {joint.id: joint for joint in results.joints}
    assert (joints[one].status, joints[one].remedy.adopted, bool(joints[one].screws)) == ("pass", True, True)
    assert (joints[other].status, joints[other].remedy.adopted, joints[other].screws) == ("fail", False, [])
    assert "[[screws.adopt_at]] number 2 names no joint that screws would cure." in results.warnings
