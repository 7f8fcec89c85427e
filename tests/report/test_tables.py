import csv
import json

import pytest

from bimjoint import pipeline
from bimjoint.loads.table import read_load_table
from bimjoint.model.results import Results
from bimjoint.text import write_csv
from tests.report.conftest import SAMPLES


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_results_json_is_ascii_and_holds_the_results(hostile, written):
    text = (written(hostile) / "results.json").read_text("ascii")
    assert json.loads(text)["format"] == 1
    assert Results.model_validate_json(text) == hostile.results


def test_joints_csv_has_every_joint_worst_first(house, written):
    table = rows(written(house) / "joints.csv")
    assert {row["id"]: row["status"] for row in table} == {joint.id: joint.status for joint in house.results.joints}
    assert float(table[0]["utilisation"]) == pytest.approx(
        max(j.utilisation or 0 for j in house.results.joints), abs=1e-3
    )
    assert float(table[0]["demand"]) / float(table[0]["resistance"]) == pytest.approx(
        float(table[0]["utilisation"]), 0.01
    )


@pytest.mark.parametrize("name", ["joints.csv", "loads-template.csv", "springs.csv"])
def test_tables_mark_proposals_and_hold_no_formula(hostile, written, name):
    table = rows(written(hostile) / name)
    assert {(row["origin"], row["grade_assumed"]) for row in table} == {("proposed", "true")}
    assert not [cell for row in table for cell in row.values() if cell.startswith("=")]
    assert any(row["host_name"].startswith("'=cmd()") for row in table)


def test_the_template_reads_back_empty_and_filled(hostile, written):
    path = written(hostile) / "loads-template.csv"
    empty = read_load_table(path, hostile.joints)
    assert (empty.loads, empty.doubts, len(empty.warnings)) == ({}, {}, 1)
    table = [row | {"shear_kN": 2.5, "axial_kN": -1, "moment_kNm": 0} for row in rows(path)]
    write_csv(path, list(table[0]), [row.values() for row in table])
    filled = read_load_table(path, hostile.joints)
    assert (filled.doubts, filled.warnings) == ({}, [])
    assert {key: load.shear_kN for key, (load,) in filled.loads.items()} == {joint.id: 2.5 for joint in hostile.joints}


def test_springs_give_each_housing_its_slip(house, written):
    springs = {row["joint"]: row["slip_kN_per_mm"] for row in rows(written(house) / "springs.csv")}
    housings = [joint for joint in house.results.joints if joint.kind == "housing" and joint.checks]
    assert housings
    for joint in housings:
        assert float(springs[joint.id]) == pytest.approx(joint.stiffness.slip_kN_per_mm, abs=1e-3)


@pytest.mark.parametrize("slip", ["mistyped", "empty"])
def test_a_slip_in_the_table_is_not_covered_by_computed_forces(tmp_path, slip):
    area_loads = {"dead_kPa": 0.1, "live_kPa": 0.1, "snow_kPa": 0.1}
    before = pipeline.check(SAMPLES / "house.ifc", None, pipeline.Options(**area_loads)).results
    meant, other = [joint.id for joint in before.joints if joint.status == "pass"][:2]
    row = f"{meant[:-1]}X,50,0" if slip == "mistyped" else f"{meant},,0"
    (tmp_path / "loads.csv").write_text(f"joint,shear_kN,axial_kN\n{other},0.1,0\n{row}\n")
    after = pipeline.check(SAMPLES / "house.ifc", None, pipeline.Options(loads=tmp_path / "loads.csv", **area_loads))
    joint = next(joint for joint in after.results.joints if joint.id == meant)
    assert joint.status == "not_checked"
    assert "line 3" in " ".join(joint.reasons)
