"""calculations.pdf, read back as its reader sees it."""

import hashlib
import re
from dataclasses import replace

import pytest
from pypdfium2 import PdfDocument

from bimjoint import pipeline
from bimjoint.outputs import staged
from bimjoint.project.settings import Project
from bimjoint.report.pdf import contents, schedules, write_calculations
from bimjoint.report.pdf.blocks import formula
from bimjoint.report.pdf.sketch import sketches
from bimjoint.units import IMPERIAL, SI
from tests.support.command import HOUSE
from tests.support.platform import write_platform
from tests.support.shared import ROOT

MARKUP = '#panic("x") *b* $y$ <z> ]} \\u{41} // 柱 Δοκός'
PROJECT = f"[title_block]\njob = '{MARKUP}'\nauthor = 'The author'\nchecker = 'The checker'\nrevision = 3\n"


def squeezed(text):
    return "".join(text.split())


def pages_of(path):
    return [squeezed(page.get_textpage().get_text_bounded()) for page in PdfDocument(path.read_bytes())]


def missing(text, *expected):
    return [one for one in expected if squeezed(one) not in text]


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    folder = tmp_path_factory.mktemp("issued")
    (folder / "job.toml").write_text(PROJECT, encoding="utf-8")
    run = pipeline.check(HOUSE, folder, pipeline.Options(project=folder / "job.toml", dead_kPa=1, live_kPa=2, pdf=True))
    return run, pages_of(folder / "calculations.pdf"), folder


def test_the_cover_can_be_signed_and_every_page_is_numbered(issued):
    run, pages, _ = issued
    digest = hashlib.sha256(HOUSE.read_bytes()).hexdigest()
    block = (MARKUP, "The author", "The checker", "Revision 3", "house.ifc", digest, "bimjoint 0.1.0", run.issue.date)
    outcome = f"{run.results.count('fail')} of 99 joints fail"
    assert missing(pages[0], *block, outcome, "Contents", "Signature", "Checked by", "engineer's review") == []
    for number, page in enumerate(pages, 1):
        assert missing(page, f"Page {number} of {len(pages)}", MARKUP, "Revision 3", digest[:12]) == []


def test_it_stands_alone(issued):
    run, pages, _ = issued
    results, text = run.results, "".join(pages)
    analysis = results.analysis
    said = (
        *results.assumptions,
        *results.warnings,
        *analysis.assumptions,
        *analysis.combinations,
        *analysis.not_applied,
    )
    assert missing(text, *said, "dead: 1 kPa; live: 2 kPa", *(question.text for question in results.questions)) == []
    assert missing(text, *(joint.id for joint in results.joints), *(member.name for member in results.members)) == []
    for support in results.supports:
        reactions = " ".join(f"{support.reactions_kN[case][2]:.1f}" for case in ("dead", "live"))
        assert missing(text, support.id, reactions) == []


def test_the_schedule_leads_to_the_sheet_of_the_worst_joint(issued):
    run, pages, _ = issued
    worst = max(run.results.joints, key=lambda joint: joint.utilisation)
    number = int(re.search(r"J1,\d+joints?\..*?Sheetonpage(\d+)\.", "".join(pages))[1])
    sheet = "".join(pages[number - 1 : number + 1])
    assert missing(pages[number - 1], worst.id, f"{worst.utilisation:.2f}", worst.remedy.summary) == []
    for check in worst.checks:
        assert missing(sheet, check.title, check.substituted, f"{check.demand:.2f} / {check.resistance:.2f}") == []


def test_a_later_run_does_not_leave_it_beside_other_results(issued, tmp_path):
    for name in ("results.json", "calculations.pdf"):
        (tmp_path / name).write_bytes((issued[2] / name).read_bytes())
    with staged(tmp_path, [], []) as stage:
        (stage / "results.json").write_text("{}")
    assert [path.parent.name for path in tmp_path.rglob("*.pdf")] == ["earlier-run-1"]


def test_wider_groups_lose_nothing_and_each_sheet_is_the_worst_of_its_group(issued, monkeypatch):
    run, close = issued[0], contents.Contents(issued[0])
    monkeypatch.setattr(contents, "MOST_GROUPS", dict.fromkeys(contents.MOST_GROUPS, 2))
    wide = contents.Contents(run)
    assert len(wide.joint_groups) < len(close.joint_groups)
    groups = [[entry.result for entry in group.items] for group in wide.joint_groups]
    assert sorted(joint.id for group in groups for joint in group) == sorted(joint.id for joint in run.joints)
    for first, *rest in groups:
        assert all(one.status == first.status and one.utilisation <= first.utilisation for one in rest)


def test_a_long_schedule_says_what_it_leaves_out_and_names_are_never_markup(hostile, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "MOST_GROUPS", dict.fromkeys(contents.MOST_GROUPS, 1))
    monkeypatch.setattr(schedules, "MOST_ROWS", 40)
    results = hostile.results.model_copy(update={"units": "imperial", "model": MARKUP})
    write_calculations(replace(hostile, results=results), tmp_path / "c.pdf")
    text = "".join(pages_of(tmp_path / "c.pdf"))
    listed = {joint.id for joint in results.joints if joint.id in text}
    left = sum(map(int, re.findall(r"And(\d+)more,nonemoreutilised,whichjoints", text)))
    assert (len(listed) <= 40, len(listed) + left) == (True, 99)
    assert {joint.id for joint in results.joints if joint.status == "fail"} <= listed
    worst = max(results.joints, key=lambda joint: joint.utilisation)
    assert missing(text, MARKUP, "梁 & <!-- {{ 7*7 }}", "V, lb", f"{worst.loads.shear_kN * 224.809:.0f}") == []
    assert "V,kN" not in text


@pytest.mark.parametrize(("units", "sizes"), [(SI, {"280", "80", "40"}), (IMPERIAL, {'11"', '3 1/8"', '1 9/16"'})])
def test_a_sketch_has_the_sizes_of_the_model(house, units, sizes):
    """A 280 joist in a 160 × 360 girder that is housed 40 from each side."""
    result, joint = next(
        both
        for both in zip(house.results.joints, house.joints, strict=True)
        if both[1].supported.name == "Joist B1.2" and both[1].host.name == "Girder B1-2"
    )
    section, _ = sketches(house, result, joint, units)
    assert set(re.findall(r">([^<>]+)</text>", section["svg"].replace("&quot;", '"'))) == sizes


@pytest.mark.slow
def test_frame_corners_have_their_springs_and_curve(tmp_path):
    options = pipeline.Options(project=ROOT / "samples/hall.toml")
    run = pipeline.check(ROOT / "samples/hall.ifc", None, options)
    write_calculations(run, tmp_path / "c.pdf")
    text = "".join(pages_of(tmp_path / "c.pdf"))
    expected = ("Type I,", "Type II,", "Type III,", "Rotation, mrad", "Spring model", "not yet validated by tests")
    assert missing(text, *expected, "screw: ASSY plus VG 8; screw length: 240 mm") == []


@pytest.fixture(scope="module")
def answered(tmp_path_factory):
    """Joists on girders with all in one group, one load by GlobalId, and one cut chosen."""
    folder = tmp_path_factory.mktemp("answered")
    model = pipeline.OpenModel(write_platform(folder / "a.ifc"))
    joint = next(one for one in model.evaluate().results.joints if one.supported_name == "Joist 0")
    point = {"guid": joint.supported, "case": "live", "kN": 1.5, "at": 1000}
    line = {"name": "Joist 0", "case": "dead", "kN_per_m": 0.5, "from_mm": 2000, "to_mm": 3000}
    tables = {
        "loads": {"dead_kPa": 1, "live_kPa": 2, "point": [point], "line": [line]},
        "proposals": {
            "cuts": [
                {
                    "joints": [one.id for one in model.run.joints if one.supported.name == "Joist 2"],
                    "depth_mm": 47,
                    "notch_bottom_mm": 20,
                }
            ]
        },
        "fabrication": {"clearance_mm": 0.5},
    }
    run = model.evaluate(Project.model_validate(tables))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contents, "MOST_GROUPS", dict.fromkeys(contents.MOST_GROUPS, 2))
        write_calculations(run, folder / "c.pdf")
    return run.results, pages_of(folder / "c.pdf")


def test_a_concentrated_load_stands_at_its_place_and_is_not_spread_along_the_member(answered):
    results, pages = answered
    key = next(member.key for member in results.members if member.name == "Joist 0")
    body = next(one for one in results.analysis.members if one.key == key)
    assert [(one.at_mm, one.kN) for one in body.standing] == [
        (1000, {"dead": 0, "live": 1.5}),
        (2500, {"dead": 0.5, "live": 0}),
    ]
    assert body.line_kN_per_m["live"] == pytest.approx(2 * body.strip_width_mm / 1000, abs=0.002)
    assert missing("".join(pages), "P1 point load 1000 mm 0.00 1.50") == []


def test_what_the_verdict_rests_on_can_be_read_without_the_model(answered):
    results, pages = answered
    expected = (
        "members: Joist 0; case: live",
        "clearance: 0.5 mm",
        "Unlike the sheet: depth 47 mm, notch bottom 20 mm",
    )
    assert missing("".join(pages), *expected) == []
    departing = [one.id for one in results.joints if one.status == "pass" and "To the letter" in "".join(one.notes)]
    assert missing(pages[0], f"At {len(departing)} passing joints, the host would fail in splitting") == []
    assert missing(pages[1], *departing) == []


def test_only_symbols_get_subscripts():
    assert formula("v_z² + f_c,90")[::2] == ["v", "² + f", ""]
    assert formula("timber_end_plate") == ["timber_end_plate"]
