"""The members' own results in each output."""

import csv
import zipfile

import ifcopenshell
import ifcopenshell.util.element
import pytest

from bimjoint import pipeline
from bimjoint.model.results import Results
from bimjoint.report.verdict import verdict
from tests.report.conftest import SAMPLES


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    """The house under a limit that its joists miss, and the folder of its outputs."""
    out = tmp_path_factory.mktemp("members")
    (out / "strict.toml").write_text("[members]\ndeflection_final = 5000\n")
    options = pipeline.Options(project=out / "strict.toml", dead_kPa=0.3, live_kPa=0.5)
    run = pipeline.check(SAMPLES / "house.ifc", out / "out", options)
    return run, out / "out", [member for member in run.results.members if member.span.status == "fail"]


def test_a_failing_member_is_in_every_file(strict):
    run, out, failing = strict
    assert failing and run.results.fails and verdict(run.results).headline.startswith(f"{len(failing)} members")
    assert Results.model_validate_json((out / "results.json").read_text()).members == run.results.members
    with (out / "members.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {row["guid"] for row in rows[: len(failing)]} == {member.guid for member in failing}
    assert rows[0]["utilisation"] == rows[0]["deflection_final"] and "stock section" in rows[0]["remedy"]
    with zipfile.ZipFile(out / "issues.bcf") as archive:
        topics = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("markup.bcf")).decode()
    assert all(member.guid in topics for member in failing)
    model = ifcopenshell.open(out / "house.checked.ifc")
    own = ifcopenshell.util.element.get_pset(model.by_guid(failing[0].guid), "BimJoint_Member")
    assert (own["Status"], own["SpanStatus"], own["SpanGoverningCheck"]) == ("fail", "fail", "deflection_final")
    [swaying] = [question for question in run.results.questions if question.code == "frame_sways"]
    assert len(swaying.members) == 9


def test_the_report_has_a_sheet_with_diagrams(strict, page):
    page.goto((strict[1] / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    page.click("#members tr")
    page.wait_for_selector('#sheet[data-joint^="M-"] [data-check="deflection_final"] .over')
    assert {"V, kN", "M, kNm", "Final deflection, mm"} <= set(page.locator(".diagram figcaption").all_inner_texts())
    assert page.locator("#sheet .free-body").count() == 1
