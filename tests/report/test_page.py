import copy
from dataclasses import replace

import pytest

from bimjoint import pipeline
from bimjoint.geometry.space import Frame
from bimjoint.kinds import kind_of
from bimjoint.model.question import Question
from bimjoint.model.results import severity
from tests.report.conftest import HOSTILE, SAMPLES, open_sheet

ROWS = "#joints tbody tr"
FAILING_PIXELS = """() => {
  const view = document.querySelector("#view canvas");
  const copy = new OffscreenCanvas(view.width, view.height).getContext("2d");
  copy.drawImage(view, 0, 0);
  const { data } = copy.getImageData(0, 0, view.width, view.height);
  return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 1] < 90 && data[at + 2] < 30).length;
}"""


def column(page, attribute):
    return page.eval_on_selector_all(ROWS, "(rows, name) => rows.map(row => row.dataset[name])", attribute)


def test_a_failing_joint_opens_from_the_table_with_its_whole_calculation(house, show):
    page = show(house)
    worst = min(house.results.joints, key=severity)
    assert f"{house.results.count('fail')} of {len(house.joints)} joints fail" in page.inner_text("#verdict")
    page.click(f"{ROWS} .status")
    text = page.wait_for_selector(f'#sheet[data-joint="{worst.id}"]').text_content()
    assert worst.loads.source in text
    assert worst.remedy.summary in text
    for check in worst.checks:
        shown = page.locator(f'[data-check="{check.id}"]').first.text_content()
        for part in (check.formula, check.substituted, check.source, check.basis, f"{check.resistance:.2f}"):
            assert part.replace("_", "") in shown.replace("_", "").replace("\u2009", "")


def test_the_sketch_has_dimensions_and_the_remedys_screws(house, show):
    page = show(house)
    joint = next(j for j in house.results.joints if j.kind == "housing" and j.remedy and j.remedy.screws)
    open_sheet(page, joint)
    figures = {float(text) for text in page.locator("#sheet svg text").all_text_contents() if text[0].isdigit()}
    assert {
        round(joint.geometry[key], 1) for key in ("host_depth_mm", "bearing_depth_mm", "housing_depth_mm")
    } <= figures
    assert page.locator("#sheet circle.offered").count() == 2 * len(joint.remedy.screws)


def test_the_3d_view_opens_a_joint_and_its_row_far_from_the_origin(house, show):
    far = copy.deepcopy(house)
    shift = (2_682_000_000.0, 1_247_000_000.0, 400_000.0)
    for member in far.building.members:
        member.frame = Frame(member.frame.origin + shift, member.frame.axes)
    for joint in far.joints:
        joint.point_mm = joint.point_mm + shift
    page = show(far)
    worst = min(house.results.joints, key=severity)
    page.mouse.click(**page.evaluate("id => bimjoint.screenPoint(id)", worst.id))
    page.wait_for_selector(f'#sheet[data-joint="{worst.id}"]')
    assert page.get_attribute(f'{ROWS}[aria-selected="true"]', "data-joint") == worst.id
    assert page.evaluate(FAILING_PIXELS) > 20


def test_the_table_groups_filters_and_sorts(house, show):
    page = show(house)
    page.click('.counts [data-status="pass"]')
    groups = len(column(page, "joint"))
    page.uncheck("#grouped")
    assert set(column(page, "status")) == {"pass"}
    assert groups < len(column(page, "joint")) == min(100, house.results.count("pass"))
    page.click('[data-sort="id"]')
    page.click('[data-sort="utilisation"]')
    figures = [float(text) for text in page.locator(f"{ROWS} .utilisation-cell").all_text_contents()]
    assert figures == sorted(figures, reverse=True)
    wanted = column(page, "joint")[-1]
    page.fill("#search", wanted.lower())
    assert column(page, "joint") == [wanted]


def test_hostile_names_stay_text_and_marks_show(hostile, show):
    page = show(hostile)
    sheet = open_sheet(page, min(hostile.results.joints, key=severity))
    assert page.inner_text("h1") == HOSTILE[0]
    assert HOSTILE[0] in sheet.text_content()
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    for place in ("#worst tr", ROWS, "#sheet h2"):
        assert page.locator(place).first.locator(".mark").all_text_contents() == ["proposed", "grade assumed"]


def test_every_joint_has_a_sheet_to_print(house, show):
    page = show(house)
    page.evaluate("window.print = () => {}")
    page.click("#print-sheets")
    page.wait_for_selector("body.printing")
    page.emulate_media(media="print")
    printed = page.inner_text("#printed-sheets")
    assert all(joint.id in printed for joint in house.joints)
    assert not any(slip in page.inner_html("#printed-sheets") for slip in ("NaN", "undefined", "Infinity"))
    assert not page.is_visible("main")


def test_corners_show_their_springs_and_curve(show):
    run = pipeline.check(
        SAMPLES / "hall.ifc", None, pipeline.Options(project=SAMPLES / "hall.toml", dead_kPa=0.5, snow_kPa=0.8)
    )
    page = show(run)
    corners = {joint.geometry["type"]: joint for joint in run.results.joints if joint.kind == "frame_corner"}
    assert "not yet validated by tests" in page.inner_text("#verdict")
    for kind in ("I", "II", "III"):
        sheet = open_sheet(page, corners[kind])
        assert corners[kind].corner["spring_model"]["label"] in sheet.text_content()
        assert len(page.get_attribute("#sheet .curve", "points").split()) == len(corners[kind].corner["curve"])
        assert "NaN" not in sheet.inner_html()


def test_a_model_without_joints_does_not_look_like_a_success(house, show):
    page = show(replace(house, joints=[], results=house.results.model_copy(update={"joints": []})))
    assert page.get_attribute("#verdict", "data-status") == "not_checked"
    assert "nothing was checked" in page.inner_text("#verdict")


def test_a_model_over_the_triangle_budget_is_drawn_uncut_and_says_so(house, show, monkeypatch):
    monkeypatch.setattr("bimjoint.report.scene.TRIANGLE_BUDGET", 100)
    page = show(house)
    sheet = open_sheet(page, next(joint for joint in house.joints if kind_of(joint).sketch == "bearing"))
    assert "Small cuts are not drawn" in sheet.text_content()
    drawn = page.evaluate("members.reduce((sum, member) => sum + member.triangles.length / 3, 0)")
    assert drawn < sum(len(member.mesh.triangles) for member in house.building.members)


@pytest.fixture(scope="module")
def asking(house):
    """The house with three joints under a question, and two minor contacts of which one fails."""
    run = copy.deepcopy(house)
    passing = [joint for joint in run.results.joints if joint.status == "pass"]
    for joint in passing[:4]:
        joint.status = "not_checked"
    passing[3].minor = min(run.results.joints, key=severity).minor = True
    blocked, root = [joint.id for joint in passing[:3]], [run.building.members[0].key]
    run.results.questions = [Question(code="c", text=HOSTILE[0], fix="Model it.", joints=blocked, subjects=root)]
    return run


def test_a_question_lists_and_highlights_its_joints(asking, show):
    page = show(asking)
    [question] = asking.results.questions
    page.uncheck("#grouped")
    assert page.inner_text(".question b") == HOSTILE[0]
    page.click(".question")
    assert sorted(column(page, "joint")) == sorted(question.joints)
    page.wait_for_function(f"() => ({FAILING_PIXELS})() === 0")
    assert page.is_visible("#legend .root")
    page.click(f"{ROWS} .status")
    assert "To get a verdict" in page.wait_for_selector("#sheet[data-joint]").text_content()
    page.click("#filter-question")
    assert len(column(page, "joint")) == len(asking.joints) - 1


def test_minor_contacts_are_folded_unless_they_fail(asking, show):
    page = show(asking)
    page.uncheck("#grouped")
    minor = {joint.status: joint for joint in asking.results.joints if joint.minor}
    assert minor["fail"].id in column(page, "joint")
    assert minor["not_checked"].id not in column(page, "joint")
    assert page.inner_text("#list-minor") == "1 minor contact: 1 not checked."
    open_sheet(page, minor["not_checked"])
    assert page.get_attribute(f'{ROWS}[aria-selected="true"]', "data-joint") == minor["not_checked"].id
    page.click("#list-minor")
    assert set(column(page, "joint")) == {joint.id for joint in minor.values()}
