"""From a first run to declared corners and a cured joint in Chromium, and the same again on the command line."""

import json
import os
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from bimjoint.cli.open import launch
from samples import corners
from samples.shapes import Part, bar, placement
from tests.service.servers import Api, service  # noqa: F401
from tests.service.test_page import download, report_of
from tests.support.browser import browser, page  # noqa: F401
from tests.support.command import bimjoint
from tests.support.platform import write_platform
from tests.support.shared import ROOT, shared_file

# ruff: noqa: F811 - fixtures are imported by name
PATIENCE = {"timeout": 240_000}
DOWELS = {
    **{"type": "I", "dowel_diameter_mm": "12", "plate_thickness_mm": "12", "dowel_rows": "2", "dowels_per_row": "5"},
    **{"dowel_edge_mm": "50", "dowel_start_mm": "100", "dowel_spacing_mm": "84", "dowel_row_spacing_mm": "40"},
}


def portal():
    """Mitred, with no hardware."""
    beam = Part("Beam", bar((-400, 9000, 3000), (5400, 9000, 3000), 180, 400), material="GL24h")
    columns = []
    for x, inwards in ((0, 1), (5000, -1)):
        body = bar((x, 9000, 0), (x, 9000, 3400), 400, 180)
        columns.append(Part(f"Column {x}", body, ifc_class="IfcColumn", material="GL24h"))
        corners.mitre(corners.Knee(columns[-1], beam, placement((x, 9000, 3000), (inwards, 0, 0)), 180, 400))
    return [beam, *columns]


def press(page, title):
    page.locator("#panel").get_by_role("button", name=title, exact=True).first.click(**PATIENCE)


def fill(page, **values):
    for key, value in values.items():
        control = page.locator(f"#panel [name={key}]")
        control.select_option(value) if control.evaluate("(node) => node.options") else control.fill(value)


def apply(page, title, **values):
    press(page, title)
    if page.locator(".scope").count():
        page.locator(".scope input").last.check()
    fill(page, **values)
    press(page, "Apply")
    expect(page.locator("#outcome")).to_contain_text("Saved.", **PATIENCE)


def start(page, service, model):
    page.goto(f"{service.url}/#{service.submit(model.read_bytes(), model.name)}")


def outcome(page):
    return report_of(page).locator("#sheet .outcome")


def repeated(page, model, folder):
    """The page's joints, once the command has given the same results from the downloaded project file."""
    name, content = download(page, "Project file")
    (folder / name).write_bytes(content)
    assert bimjoint("check", model, "--project", folder / name, "--out", folder / "out").returncode in (0, 1)
    results = json.loads(download(page, "Results JSON")[1])
    assert json.loads((folder / "out" / "results.json").read_text()) == results
    return results["joints"]


@pytest.mark.slow
def test_on_a_sample(service, page, tmp_path):
    model = write_platform(tmp_path / "yard.ifc", joists=2, more=portal())
    start(page, service, model)
    apply(page, "Give loads", dead_kPa="1,5", live_kPa="80 psf")
    apply(page, "Declare the corners", **DOWELS)

    report = report_of(page)
    report.select_option("#filter-kind", "Housing")
    report.click("[data-look=top]")
    report.locator("#joints tr[data-joint]").first.click()
    joint = report.wait_for_selector("#sheet[data-joint]").get_attribute("data-joint")
    where = "(id) => window.bimjoint.screenPoint(id)"
    point = report.evaluate(where, joint)
    apply(page, "Change the cut", depth_mm="45", notch_bottom_mm="110")
    expect(outcome(page)).to_contain_text("Fail")
    apply(page, "Adopt the screws")
    expect(outcome(page)).to_contain_text("Pass")
    report = report_of(page)
    assert report.input_value("#filter-kind") == "Housing"
    assert report.evaluate(where, joint) == pytest.approx(point, abs=1)

    page.reload()
    page.click("#undo")
    expect(page.locator("#counts .fail:not(.other)")).to_be_visible(**PATIENCE)
    page.click("#redo")
    expect(page.locator("#counts .fail:not(.other)")).to_be_hidden(**PATIENCE)

    report = report_of(page)
    report.locator("#joints tr", has_text="Bearing").first.click()
    press(page, "Try other sizes")
    fill(page, contact_area_mm2="2 in²")
    press(page, "Try")
    expect(report.locator("#sheet .trial")).to_contain_text("would fail", **PATIENCE)
    expect(outcome(page)).to_contain_text("Pass")

    joints = repeated(page, model, tmp_path)
    assert [one["geometry"]["type"] for one in joints if one["kind"] == "frame_corner"] == ["I", "I"]
    assert {one["status"] for one in joints if one["kind"] != "frame_corner"} == {"pass"}
    assert next(one for one in joints if one["id"] == joint)["screws"]


@pytest.mark.slow
def test_on_the_revit_export(service, page, tmp_path):
    model = shared_file("models/real/revit2021_glulam_portal_frames.ifc")
    start(page, service, model)
    apply(page, "Give loads", dead_kPa="0.5", live_kPa="1.5", snow_kPa="0.6")
    apply(page, "Declare the corners", **DOWELS)

    report = report_of(page)
    report.select_option("#filter-status", "Fail")
    report.locator("#joints tr[data-joint]", has_text="Housing").filter(
        has_text=re.compile(r"\+\d\d like")
    ).first.click()
    joint = report.wait_for_selector("#sheet[data-joint]").get_attribute("data-joint")
    apply(page, "Use the remedy's cut")
    expect(outcome(page)).to_contain_text("Pass")

    joints = {one["id"]: one for one in repeated(page, model, tmp_path)}
    assert joints[joint]["status"] == "pass"
    knees = [(one["origin"], one["status"]) for one in joints.values() if one["kind"] == "frame_corner"]
    assert knees == [("declared", "pass")] * 14


LAUNCHER = """
import sys, webbrowser
from bimjoint.cli import open as command

told, sys.stdout, sys.stderr = sys.stdout, None, None
webbrowser.open = lambda address: not print(address, file=told, flush=True)
command.UNATTENDED_S = 1
command.launch()
"""


@pytest.mark.slow
def test_the_launcher_needs_no_console_and_stops_when_nobody_looks(tmp_path):
    environment = os.environ | {"BIMJOINT_DATA": str(tmp_path / "data")}
    command = [sys.executable, "-c", LAUNCHER, str(write_platform(tmp_path / "a.ifc", joists=1))]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            address, job = re.fullmatch(r"(http://127\.0\.0\.1:\d+)/#(\w+)\n", process.stdout.readline()).groups()
            with Api(address) as api:
                assert api.job(job)["model"] == "a.ifc"
            assert process.wait(240) == 0
        finally:
            process.terminate()
    assert f"job {job}: done" in (tmp_path / "data" / "launcher.log").read_text()


def test_the_launcher_shows_a_refusal_in_the_browser(tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(os, "environ", os.environ | {"BIMJOINT_DATA": str(tmp_path)})
    monkeypatch.setattr("webbrowser.open", opened.append)
    for name, value in {"argv": ["", str(tmp_path / "a&b.ifc")], "stdout": None, "stderr": None}.items():
        monkeypatch.setattr(sys, name, value)
    with pytest.raises(SystemExit, match="2"):
        launch()
    sys.stdout.close()
    assert opened == [(tmp_path / "launcher-error.html").as_uri()]
    assert "a&amp;b.ifc" in (tmp_path / "launcher-error.html").read_text()
