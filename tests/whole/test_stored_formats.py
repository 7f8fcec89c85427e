"""What users stored with a released version still opens. The files in stored/ are never rewritten, only added to."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import bimjoint
from bimjoint.service.store import Store

STORED = Path(__file__).parent / "stored" / "format-1"


def holds(new, old):
    """Later versions may add fields, and may not lose any."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_results_open_whole():
    opened = bimjoint.read_results(STORED / "results.json").model_dump(mode="json")
    assert holds(opened, json.loads((STORED / "results.json").read_text()))


def test_an_annotated_model_is_checked_again_with_its_project_pack_and_table(tmp_path):
    options = bimjoint.Options(project=STORED / "project.toml", loads=STORED / "loads.csv")
    results = bimjoint.check(STORED / "model.checked.ifc", tmp_path, options)
    (joint,), (before,) = results.joints, bimjoint.read_results(STORED / "results.json").joints

    assert (joint.id, joint.geometry["housing_depth_mm"]) == (before.id, 0.3 * 140)
    assert (joint.loads.shear_kN, joint.loads.duration) == (2.5, "short")
    assert {member.grade for member in results.members} == {"GL24h", "Site spruce"}
    assert (tmp_path / "model.checked.checked.ifc").read_text().count("=IFCGROUP(") == 1


def test_a_queued_job_is_taken_up(tmp_path):
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite")) as database:
        database.executescript((STORED / "jobs.sql").read_text())
    order = Store(tmp_path, keep_days=7).claim().order
    assert (order.files, order.materials, order.dead_kPa) == ({"model": "model.ifc"}, {"Site timber": "C24"}, 1.0)
