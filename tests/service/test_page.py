"""The front page in Chromium, on a service that runs the real pipeline."""

import io
import json
import zipfile
from pathlib import Path

import ifcopenshell
import pytest
from playwright.sync_api import expect

from tests.service.servers import HOUSE, HOUSE_LOADS, service, serving  # noqa: F401
from tests.support.browser import browser, page  # noqa: F401

# ruff: noqa: F811 - fixtures are imported by name
SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>"
FORMULA = "=cmd()"


def check(page):
    page.click("#submit")
    page.wait_for_selector("#job[data-state=done], #job[data-state=failed]", timeout=240_000)


def report_of(page):
    report = page.wait_for_selector("#report").content_frame()
    report.wait_for_selector("body[data-ready]", state="attached")
    return report


def download(page, text):
    page.click("#downloads summary")
    with page.expect_download() as started:
        page.get_by_role("link", name=text, exact=True).press("Enter")
    return started.value.suggested_filename, Path(started.value.path()).read_bytes()


def drop(page, files):
    transfer = page.evaluate_handle(
        """(files) => {
            const transfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        files,
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": transfer})


@pytest.mark.slow
def test_from_the_sample_to_a_failing_joint_and_the_annotated_ifc(service, page):
    page.goto(service.url)
    page.set_input_files("#model", HOUSE)
    page.set_input_files("[name=loads]", HOUSE_LOADS)
    check(page)
    report = report_of(page)

    row = report.locator("#joints tr[data-status=fail]").first
    joint = row.get_attribute("data-joint")
    sheet = report.locator(f"#sheet[data-joint='{joint}']")
    row.click()
    expect(sheet).to_be_visible()
    report.click("#sheet-close")
    expect(sheet).to_be_hidden()

    point = report.evaluate("(id) => window.bimjoint.screenPoint(id)", joint)
    corner = page.locator("#report").bounding_box()
    page.mouse.click(corner["x"] + point["x"], corner["y"] + point["y"])
    expect(sheet).to_be_visible()

    name, content = download(page, "Annotated IFC")
    annotated = ifcopenshell.file.from_string(content.decode())
    assert name == "house.checked.ifc"
    assert "BimJoint_Joint" in {pset.Name for pset in annotated.by_type("IfcPropertySet")}

    results = json.loads(download(page, "Results JSON")[1])
    failing = sum(joint["status"] == "fail" for joint in results["joints"])
    expect(page.locator("#counts .fail:not(.other)")).to_have_text(f"{failing} fail")
    assert report.evaluate("origin") == "null"

    job = page.url.partition("#")[2]
    page.dblclick("#delete")
    expect(page.locator("#form")).to_be_visible()
    assert service.get(f"/v1/jobs/{job}").status_code == 404


@pytest.mark.slow
def test_hostile_names_stay_text_through_to_fabrication(service, page, tmp_path):
    model = ifcopenshell.open(HOUSE)
    kept = [beam for beam in model.by_type("IfcBeam") if beam.Name in ("Girder B2-3", "Joist A2.5")]
    for element in model.by_type("IfcElement"):
        if element not in kept and not element.is_a("IfcOpeningElement"):
            element.Representation = None
    kept[0].Name, kept[1].Name = SCRIPT, FORMULA
    page.goto(service.url)
    drop(page, {"<img src=x onerror=alert(3)>.ifc": model.to_string()})
    expect(page.locator("#model-name")).to_have_text("<img src=x onerror=alert(3)>.ifc")
    page.check("[name=fabricate]")
    check(page)

    report = report_of(page)
    report.locator("#joints tr[data-joint]").first.click()
    expect(report.locator("#sheet")).to_contain_text(SCRIPT)
    with zipfile.ZipFile(io.BytesIO(download(page, "Everything, as a zip")[1])) as archive:
        parts = json.loads(archive.read("fabrication.json"))["parts"]
        assert len(parts) == 2
        assert {name for part in parts for name in (part["step"], part["drawing"])} <= set(archive.namelist())
        assert {"report.html", "issues.bcf", "img_src_x_onerror_alert_3.btlx"} <= set(archive.namelist())
        tables = "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".csv"))
        assert tables.count(FORMULA) == tables.count(f"'{FORMULA}") > 0

    page.click("text=← Inputs")
    drop(page, {"forces.csv": f"joint,shear_kN\n{SCRIPT},1\n"})
    check(page)
    expect(page.locator("#job-error")).to_contain_text("<script>alert(1)")


@pytest.mark.slow
def test_the_form_reaches_a_service_that_has_a_token(browser, tmp_path):
    credentials = {"username": "anyone", "password": "s3cret"}
    with serving(tmp_path, token="s3cret") as api, browser.new_context(http_credentials=credentials) as context:
        api.auth = tuple(credentials.values())
        page = context.new_page()
        page.goto(api.url)
        page.click("#submit")
        expect(page.locator("#form-error")).to_have_text("Choose an IFC model first.")

        drop(page, {"a.ifc": r"#1=IFCMATERIAL('L\X2\00E4\X0\rche');", "b.xlsx": "PK", "c.toml": "format = 1"})
        expect(page.locator("#material-names option[value='Lärche']")).to_have_count(1)
        page.click("#add-material")
        page.get_by_label("Material name in the model").fill("Lärche")
        page.get_by_label("Grade", exact=True).fill("C30")
        page.select_option("#rules", "csa-o86")
        page.fill("[name=live]", "two")
        page.click("#submit")
        expect(page.locator("#form-error")).to_contain_text("is not a number", timeout=30_000)
        page.fill("[name=live]", "1.9")
        check(page)
        order = api.get(f"/v1/jobs/{page.url.partition('#')[2]}/files/order.json").json()
    assert order["files"] == {"model": "a.ifc", "loads": "b.xlsx", "project": "c.toml"}
    assert (order["rules"], order["materials"]) == ("csa-o86", {"Lärche": "C30"})
    assert (order["dead_kPa"], order["live_kPa"]) == (None, pytest.approx(1.9))
