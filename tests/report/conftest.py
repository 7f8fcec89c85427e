import copy
from dataclasses import fields

import pytest

from bimjoint import pipeline
from bimjoint.model.run import Run
from bimjoint.report import report_writers
from tests.support.browser import browser, page  # noqa: F401
from tests.support.shared import ROOT

SAMPLES = ROOT / "samples"
HOSTILE = [
    "</script><script>alert(1)</script><img src=x onerror=alert(2)>",
    "=cmd()|' /C calc'!A0",
    "[bold red]x[/nothing]\x1b[2J\x07\n梁 & <!-- {{ 7*7 }}",
]


@pytest.fixture(scope="session")
def house():
    """Without the assessor, which cannot be copied."""
    run = pipeline.check(SAMPLES / "house.ifc", None, pipeline.Options(loads=SAMPLES / "house.loads.csv"))
    return Run(**{field.name: getattr(run, field.name) for field in fields(Run)})


@pytest.fixture(scope="session")
def hostile(house):
    """The house with the names above everywhere, its joints proposed and its grades assumed."""
    run = copy.deepcopy(house)
    for number, member in enumerate(run.building.members):
        member.name, member.storey, member.grade_assumed = HOSTILE[number % 3], HOSTILE[(number + 1) % 3], True
    for result, joint in zip(run.results.joints, run.joints, strict=True):
        result.host_name, result.supported_name, result.storey = (
            joint.host.name,
            joint.supported.name,
            joint.host.storey,
        )
        result.origin, result.grade_assumed = "proposed", True
        result.notes += HOSTILE
    run.results.model = HOSTILE[0]
    run.results.warnings[:0] = HOSTILE
    return run


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    def write(run):
        folder = tmp_path_factory.mktemp("reports")
        for write in report_writers(run, folder):
            write()
        return folder

    return write


@pytest.fixture
def show(page, written):  # noqa: F811
    def open_report(run):
        page.goto((written(run) / "report.html").as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    return open_report


def open_sheet(page, joint):  # noqa: F811
    page.evaluate("id => { location.hash = id }", joint.id)
    return page.wait_for_selector(f'#sheet[data-joint="{joint.id}"]')
