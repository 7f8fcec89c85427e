"""The routes by which the page changes a job, on a service that runs the real pipeline."""

import io
import json
import zipfile

import pytest
from openpyxl import load_workbook

import bimjoint
from samples import ifc_builder
from tests.service.servers import service  # noqa: F401
from tests.support.platform import write_platform

# ruff: noqa: F811 - fixtures are imported by name
PROJECT = "# Agreed with the client\n[loads]\ndead_kPa = 9  # screed\n"


class Desk:
    def __init__(self, api, job_id):
        self.api, self.id, self.route = api, job_id, f"/v1/jobs/{job_id}"
        api.finished(job_id)

    def get(self, route):
        return self.api.get(f"{self.route}/{route}")

    def post(self, body, **more):
        return self.api.post(
            f"{self.route}/changes", json={"revision": self.api.job(self.id)["revision"]} | body, **more
        )

    def edit(self, table, **values):
        return self.post({"edits": [{"table": table, "values": values}]})


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return write_platform(tmp_path_factory.mktemp("changes") / "platform.ifc")


@pytest.fixture(scope="module")
def desk(service, model):
    files = {"project": ("site.toml", PROJECT), "rules": ("own.toml", 'extends = "en1995"\nname = "own"\n')}
    return Desk(service, service.submit(model.read_bytes(), model.name, files, dead="1.5", live="4"))


def test_every_file_follows_a_change_and_the_project_file_repeats_it(desk, model, tmp_path):
    before = desk.get("project").text
    assert (
        before == '# Agreed with the client\nrules = "own.toml"\n\n[loads]\nlive_kPa = 4.0\ndead_kPa = 1.5  # screed\n'
    )
    answer = desk.edit("loads", live_kPa="250 psf").json()
    assert answer["job"]["counts"]["fail"] > 0
    assert (answer["undo"], answer["redo"]) == ("loads: live_kPa", None)

    with zipfile.ZipFile(io.BytesIO(desk.get("archive").content)) as archive:
        assert sorted(archive.namelist()) == answer["job"]["files"]
        archive.extractall(tmp_path)
    (tmp_path / "own.toml").write_text('extends = "en1995"\nname = "own"\n')
    bimjoint.check(model, tmp_path / "again", bimjoint.Options(project=tmp_path / "site.toml"))
    for path in (tmp_path / "again").iterdir():
        assert path.name in answer["job"]["files"]
        assert path.suffix not in (".json", ".csv") or path.read_bytes() == (tmp_path / path.name).read_bytes()

    assert desk.post({"step": "undo"}).json()["text"] == before
    assert {joint["status"] for joint in desk.get("files/results.json").json()["joints"]} == {"pass"}
    assert desk.post({"step": "undo"}).status_code == 422


@pytest.mark.parametrize(
    ("table", "values", "message"),
    [
        ("loads", {"live_kPa": "2 kN"}, "site.toml: loads.live_kPa"),
        ("loads.supports", {"name": "Nothing", "at": "ends"}, "selects no"),
        ("materials", {"C24": "C2400"}, "C2400"),
        ("", {"rules": "../input/rules/own.toml"}, "cannot name a file on the server"),
    ],
)
def test_a_change_that_cannot_be_used_is_not_stored(desk, table, values, message):
    before = desk.get("settings").json()
    answer = desk.edit(table, **values)
    assert (answer.status_code, message in answer.json()["detail"], "staged" in answer.text) == (422, True, False)
    assert desk.get("settings").json() == before


def test_the_package_and_the_analysis_model_are_written_on_request(desk):
    assert desk.get("files/calculations.pdf").content.startswith(b"%PDF")
    assert "StructuralCurveMember" in load_workbook(io.BytesIO(desk.get("files/analysis.xlsx").content)).sheetnames


def test_they_can_be_ordered_with_the_job_and_stay_among_its_files(service, model, desk):
    ordered = Desk(service, service.submit(model.read_bytes(), model.name, dead="1", saf="true"))
    for job in (service.job(ordered.id), ordered.edit("loads", live_kPa=1).json()["job"]):
        assert ("analysis.xlsx" in job["files"], job["on_request"]) == (True, ["calculations.pdf"])
    with zipfile.ZipFile(io.BytesIO(desk.get("archive?everything=true").content)) as archive:
        assert {"analysis.xlsx", "calculations.pdf", "site.toml", "results.json"} <= set(archive.namelist())


def test_the_guards_hold(desk):
    change = {"edits": [{"table": "design", "values": {"service_class": 2}}]}
    before = desk.get("settings").json()
    assert desk.post(change, headers={"Origin": "null"}).status_code == 403
    assert desk.post(change | {"revision": 0}).status_code == 409
    assert desk.edit("title_block", job="x" * 2**20).status_code == 413
    assert desk.get("files/history.json").status_code == desk.get("offers/J-0").status_code == 404
    assert desk.api.get("/v1/jobs/nothing/offers").status_code == 404
    assert desk.get("settings").json() == before


def test_a_revised_model_is_compared_with_the_job_as_it_stands(desk, tmp_path):
    assert desk.get("comparison").status_code == 404
    revised = write_platform(tmp_path / "b.ifc", joist_depth_mm=140, joists=3)
    later = Desk(desk.api, desk.api.submit(revised.read_bytes(), revised.name, revises=desk.id))
    assert later.get("project").text == desk.get("project").text
    sections = later.get("comparison").json()["sections"]
    counts = {title: len(rows) for title, rows in sections.items()}
    assert (counts["Removed members"], counts["Removed joints"], counts["Newly failing members"]) == (1, 2, 3)
    assert desk.api.job(later.id)["members"] == {"fail": 3, "not_checked": 4, "no_load": 0, "pass": 2}


def test_the_answers_follow_a_revised_model_with_other_global_ids(service, tmp_path, monkeypatch):
    first = write_platform(tmp_path / "a.ifc", joists=2)
    joint = next(one for one in bimjoint.check(first).joints if one.kind == "housing")
    project = (
        f'[[loads.point]]\nguid = "{joint.supported}" # the stove\ncase = "dead"\nkN = 2\n'
        f'[[proposals.cuts]]\njoints = ["{joint.id}"]\ndepth_mm = 47\n'
    )
    desk = Desk(service, service.submit(first.read_bytes(), first.name, {"project": ("a.toml", project)}))
    guid_of = ifc_builder.guid_of
    monkeypatch.setattr(ifc_builder, "guid_of", lambda name: guid_of(f"{name} again"))
    later = Desk(service, service.submit(write_platform(tmp_path / "b.ifc", joists=2).read_bytes(), revises=desk.id))
    assert later.get("comparison").json()["headline"] == "No result has changed."
    assert f'guid = "{guid_of(joint.supported_name + " again")}" # the stove' in later.get("project").text


def test_a_model_with_no_known_timber_is_given_its_grade(service, model):
    unknown = model.read_text().replace("'C24'", "'Stuff'").replace("'GL24h'", "'Stuff'")
    for name in ("Joist", "Girder", "Post"):
        unknown = unknown.replace(name, "Bar")
    desk = Desk(service, service.submit(unknown))
    assert service.job(desk.id)["state"] == "failed"
    ((offer,),) = (question["offers"] for question in desk.get("offers").json()["questions"])
    assert (offer["table"], offer["keys"]) == ("materials", ["Stuff"])
    assert desk.edit("materials", Stuff="C30").json()["job"]["state"] == "done"
    assert {member["grade"] for member in json.loads(desk.get("files/results.json").text)["members"]} == {"C30"}
