"""What an imperial user reads has no metric unit outside a formula, and what is stored stays metric."""

import csv
import io
import re
import zipfile
from dataclasses import replace

import pytest
from rich.console import Console
from typer.testing import CliRunner

from bimjoint import pipeline
from bimjoint.api import read_results
from bimjoint.cli import app
from bimjoint.cli.init import init
from bimjoint.diff import compare, wording
from bimjoint.loads.table import read_load_table
from bimjoint.project.file import read_project
from bimjoint.report import report_writers
from bimjoint.report.terminal import print_summary
from bimjoint.units import IMPERIAL
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.support.browser import browser, page  # noqa: F401
from tests.support.shared import ROOT

SAMPLES = ROOT / "samples"
LB_PER_KN = 224.8089
METRIC = re.compile(r"(?<![A-Za-z])(?:mm|kNm?|kPa|MPa|Nmm|kg|metres?)(?![A-Za-z])|\d[ \xa0]m\b|\bm[²³]|, m\b(?! and)")
# A check's note may work out a symbol of its formula, or give its value.
SYMBOLS = re.compile(r"\S+ = [^=]*·.*?MPa\)\.|= -?[\d.]+ (?:mm|MPa|Nmm|kg/m³)")
EVERY_SHEET = """async () => {
  const unlike = (items, keyOf) => [...new Map(items.map((item) => [keyOf(item), item])).values()];
  const sheets = await Promise.all([...unlike(joints, (joint) => joint.group).map((joint) => sheetElement(joint)),
    ...unlike(supports, (one) => `${one.status} ${one.origin} ${one.notes.length} ${!one.line}`).map(supportSheet),
    ...unlike(members.filter((one) => one.span), (one) => one.depth).map((one) => memberSheet(one.span))]);
  const texts = [];
  for (const root of [...sheets, document.querySelector("main").cloneNode(true)]) {
    for (const formula of root.querySelectorAll(".check .formula")) formula.remove();
    for (const part of root.querySelectorAll("p, li, td, th, h2, text, figcaption, span")) part.append(" ");
    texts.push(root.textContent);
  }
  return texts.join("\\n").replaceAll("\\u2009", "");
}"""


def strays(text):
    text = SYMBOLS.sub("", text)
    return sorted({text[max(0, found.start() - 40) : found.end() + 10] for found in METRIC.finditer(text)})[:20]


def written(run, folder):
    for write in report_writers(run, folder):
        write()
    return folder


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """Each sample under loads that fail some of it, so that there are remedies."""
    runs = {}

    def check(name):
        if name not in runs:
            project = None if name == "house" else SAMPLES / f"{name}.toml"
            options = pipeline.Options(
                project=project, dead_kPa="20 psf", live_kPa="8", snow_kPa="50psf", units="imperial"
            )
            run = pipeline.check(SAMPLES / f"{name}.ifc", None, options)
            runs[name] = run, written(run, tmp_path_factory.mktemp(name))
        return runs[name]

    return check


@pytest.mark.slow
@pytest.mark.parametrize("name", ["house", "barn", "hall"])
def test_no_metric_unit_is_left(name, checked, page):  # noqa: F811
    run, folder = checked(name)
    console = Console(file=io.StringIO())
    print_summary(run.results, console)
    page.goto((folder / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    read = {"terminal": console.file.getvalue(), "report": page.evaluate(EVERY_SHEET)}
    read |= {path.name: path.read_text("utf-8-sig") for path in folder.glob("*.csv")}
    with zipfile.ZipFile(folder / "issues.bcf") as topics:
        read["bcf"] = "".join(topics.read(name).decode() for name in topics.namelist())
    assert " lb" in read["report"]
    assert {name: found for name, text in read.items() if (found := strays(text.replace("`8 kPa`", "")))} == {}


def test_the_report_writes_lengths_as_the_other_outputs_do(checked, page):  # noqa: F811
    page.goto((checked("house")[1] / "report.html").as_uri())
    sizes = [0, 0.5, 1.5875, -19, 38, 100, 609.6, 1219, 3657.4, 3670.3, 3822.7]
    assert page.evaluate("(sizes) => sizes.map((mm) => dimensionText(mm))", sizes) == [*map(IMPERIAL.dimension, sizes)]


def test_only_what_people_read_changes(checked, tmp_path):
    run, folder = checked("house")
    metric = written(replace(run, results=run.results.model_copy(update={"units": "si"})), tmp_path)
    stored = read_results(folder / "results.json")
    assert stored.units == "imperial"
    assert stored.model_copy(update={"units": "si"}) == read_results(metric / "results.json")
    with zipfile.ZipFile(folder / "issues.bcf") as ours, zipfile.ZipFile(metric / "issues.bcf") as theirs:
        assert ours.namelist() == theirs.namelist()
    ours, theirs = rows(folder / "joints.csv")[0], rows(metric / "joints.csv")[0]
    assert (ours["utilisation"], ours["unit"], theirs["unit"]) == (theirs["utilisation"], "lb", "kN")
    for here, there, factor in (
        ("shear_lb", "shear_kN", LB_PER_KN),
        ("demand", "demand", LB_PER_KN),
        ("z_in", "z_mm", 1 / 25.4),
    ):
        assert float(ours[here]) == pytest.approx(float(theirs[there]) * factor, rel=1e-3)


def test_a_model_in_feet_is_used_as_much_as_its_twin_in_mm(tmp_path):
    def timber(name, start, end, *section):
        start, end, section = ([25.4 * inches for inches in sizes] for sizes in (start, end, section))
        return Part(name, bar(start, end, *section), material="Douglas Fir-Larch No. 1")

    parts = [timber(f"Girder {y}", (0, y, 0), (72, y, 0), 5.5, 11.5) for y in (0, 144)]
    parts += [timber(f"Joist {x}", (x, 2.75, 2.125), (x, 141.25, 2.125), 3.5, 7.25) for x in (12, 36, 60)]

    def used(unit, dead, live):
        options = pipeline.Options(rules="nds", dead_kPa=dead, live_kPa=live)
        results = pipeline.check(write_ifc(parts, tmp_path / f"{unit}.ifc", unit=unit), None, options).results
        return [one.utilisation for one in (*results.joints, *(member.span for member in results.members))]

    in_feet = used("ft", "10 psf", "40 psf")
    assert sum(map(bool, in_feet)) >= 9
    assert in_feet == pytest.approx(used("mm", 0.4788026, 1.9152104), rel=1e-4)


def test_a_comparison_is_in_inches(checked):
    old = checked("house")[0].results
    new = old.model_copy(update={"members": [old.members[0].model_copy(update={"depth_mm": 241.3}), *old.members[1:]]})
    assert "→ 9 1/2 in" in "".join(wording.lines(compare(old, new), new.shown))


def test_a_bare_load_that_looks_like_psf_is_questioned(checked):
    warnings = [text for text in checked("house")[0].results.warnings if "has no unit" in text]
    assert warnings == [
        "--live 8 has no unit, so it is read as `8 kPa`, which is 167.1 psf. Write 8psf if that is meant."
    ]


def test_the_load_template_is_read_back_in_pounds(checked, tmp_path):
    run, folder = checked("house")
    row = rows(folder / "loads-template.csv")[0] | {"shear_lb": 1000, "axial_lb": 0, "moment_lb_ft": 1000}
    with (tmp_path / "loads.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([row, row.values()])
    [load] = read_load_table(tmp_path / "loads.csv", run.joints).loads[row["joint"]]
    assert (load.shear_kN, load.moment_kNm) == pytest.approx((4.448222, 1.355818))


def test_the_project_template_is_in_pounds_and_reads_back(tmp_path):
    path = tmp_path / "project.toml"
    init(SAMPLES / "hall.ifc", path, units="imperial")
    text = path.read_text("utf-8")
    assert strays(text) == []
    path.write_text(re.sub(r"(?m)^# ", "", text), "utf-8")
    project = read_project(path)
    assert project.units == "imperial"
    assert (project.loads.live_kPa, project.detection.clearance_mm) == pytest.approx((2.0, 5.0), rel=5e-3)


def test_calc_takes_inches_and_answers_in_pounds():
    def calc(*options):
        return CliRunner().invoke(app, ["calc", "member", "--grade", "C24", *options]).output

    inches = ["--width-in", "3 1/2", "--depth-in=10", "--length-mm", "12'-6\"", "--shear-kN", "2k"]
    metric = ["--width-mm", "88,9", "--depth-mm", "254", "--length-mm", "3810", "--shear-kN", "8.896443"]
    assert calc(*inches) == calc(*metric)
    answer = calc(*inches, "--units", "imperial")
    assert re.search(r"shear +2000 +\d+ lb", answer)
    assert strays(answer) == []
