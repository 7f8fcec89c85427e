"""`bimjoint check` from outside: exit status, files and refusals."""

import json
import shutil

import pytest

import bimjoint as library
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.support.command import HOUSE, HOUSE_LOADS, bimjoint, in_a_process

OUTPUTS = {
    "results.json",
    "joints.csv",
    "members.csv",
    "report.html",
    "issues.bcf",
    "house.checked.ifc",
    "loads-template.csv",
    "springs.csv",
    "supports.csv",
}


def test_the_sample_fails_where_it_was_made_weak(tmp_path):
    before = HOUSE.read_bytes()
    done = in_a_process("check", HOUSE, "--loads", HOUSE_LOADS, "--out", tmp_path)
    joints = json.loads((tmp_path / "results.json").read_text())["joints"]

    assert (done.returncode, done.stderr) == (1, "")
    assert {path.name for path in tmp_path.iterdir()} == OUTPUTS
    assert {joint["status"] for joint in joints} == {"pass", "fail"}
    weak = {joint["supported_name"].split(".")[0] for joint in joints if joint["status"] == "fail"}
    # The girder's notches reach under the outermost pockets of A2 and B2, and leave 13,600 mm² for 18 kN there.
    assert weak == {"Joist A1", "Joist B1", "Girder B2-3", "Joist A2", "Joist B2", "Stair trimmer"}
    assert HOUSE.read_bytes() == before
    assert library.read_results(tmp_path / "results.json").count("fail") == sum(j["status"] == "fail" for j in joints)


def test_without_forces_nothing_passes(tmp_path):
    assert bimjoint("check", HOUSE, "--out", tmp_path).returncode == 0
    joints = json.loads((tmp_path / "results.json").read_text())["joints"]
    assert {(joint["status"], joint["utilisation"]) for joint in joints} == {("no_load", None)}
    assert all(check["resistance"] > 0 and check["demand"] is None for joint in joints for check in joint["checks"])


def test_research_never_passes():
    results = library.check(HOUSE, options=library.Options(rules="research", loads=HOUSE_LOADS))
    assert results.count("pass") == 0 < results.count("not_checked")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.ifc"], "missing.ifc"),
        ([HOUSE_LOADS], "IFC"),
        ([HOUSE, "--rules", "en1996"], "en1995"),
        ([HOUSE, "--material", "Oak"], "NAME=GRADE"),
        ([HOUSE, "--material", "C24=C25"], "C25"),
        ([HOUSE, "--live", "-2"], "--live"),
        ([HOUSE, "--dead", "nan"], "--dead"),
        ([HOUSE, "--loads", "missing.csv"], "missing.csv"),
        ([HOUSE, "--project", "missing.toml"], "missing.toml"),
    ],
)
def test_unusable_input_gets_one_line_and_no_output(tmp_path, arguments, cause):
    done = bimjoint("check", *arguments, "--out", tmp_path / "new" / "out")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_model_with_no_timber_is_no_success(tmp_path):
    model = write_ifc([Part("B1", bar((0, 0, 0), (3000, 0, 0), 100, 200), material="XQ7")], tmp_path / "model.ifc")
    done = in_a_process("check", model, "--out", tmp_path / "out")
    assert done.returncode == 2
    assert "No timber" in done.stderr
    assert "XQ7=" in done.stderr


def test_a_template_filled_in_where_it_lay_is_not_overwritten(tmp_path):
    table = shutil.copy(HOUSE_LOADS, tmp_path / "loads-template.csv")
    library.check(HOUSE, tmp_path, library.Options(loads=table))
    library.check(HOUSE, tmp_path)
    assert table.read_bytes() == HOUSE_LOADS.read_bytes()


def test_an_output_never_replaces_an_input(tmp_path):
    table = shutil.copy(HOUSE_LOADS, tmp_path / "joints.csv")
    with pytest.raises(library.InputError, match="is an input"):
        library.check(HOUSE, tmp_path, library.Options(loads=table))
    assert list(tmp_path.iterdir()) == [table]


def test_a_run_that_breaks_off_leaves_the_earlier_outputs(tmp_path, monkeypatch):
    def disk_full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("bimjoint.ifc.write_annotated", disk_full)
    (tmp_path / "results.json").write_text("earlier")
    with pytest.raises(library.InputError, match="No space left"):
        library.check(HOUSE, tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("results.json", "earlier")]


def test_a_heavier_table_row_keeps_the_joints_beneath_it_from_passing(tmp_path):
    table = tmp_path / "loads.csv"
    table.write_text("supported,host,shear_kN\nJoist A2.3,Girder A2-3,6.5\n")
    loads = {"dead_kPa": 0.5, "live_kPa": 1.5, "snow_kPa": 0.5}
    before, after = (
        {(j.supported_name, j.host_name): j.status for j in library.check(HOUSE, options=options).joints}
        for options in (library.Options(**loads), library.Options(loads=table, **loads))
    )
    changed = {pair: (before[pair], status) for pair, status in after.items() if status != before[pair]}
    assert changed == {("Girder A2-3", post): ("pass", "not_checked") for post in ("Post A2", "Post A3")}


def test_a_wall_that_no_floor_load_reaches_does_not_pass_on_its_own_weight(tmp_path):
    plates = [Part(f"Plate {z}", bar((0, 0, z), (1200, 0, z), 140, 40)) for z in (20, 2480)]
    studs = [Part(f"Stud {x}", bar((x, 0, 40), (x, 0, 2460), 40, 140), ifc_class="IfcColumn") for x in (20, 600, 1180)]
    results = library.check(write_ifc(plates + studs, tmp_path / "wall.ifc"), options=library.Options(dead_kPa=1.0))
    assert [joint.status for joint in results.joints] == ["not_checked"] * 6
