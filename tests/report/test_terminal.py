import io

import pytest
from rich.console import Console

from bimjoint.model.analysis import AnalysisSummary, LoadBalance, SupportResult
from bimjoint.model.question import Question
from bimjoint.report.terminal import print_summary
from bimjoint.report.verdict import ratio, verdict


def summary(results, encoding="utf-8"):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    print_summary(results, Console(file=stream, width=200, color_system=None))
    stream.seek(0)
    return stream.read()


def test_the_worst_joint_comes_first(house):
    text = summary(house.results)
    worst = max(house.results.joints, key=lambda joint: joint.utilisation or 0)
    assert text.index("J-") == text.index(worst.id)
    assert f"{house.results.count('fail')} of {len(house.results.joints)} joints fail" in text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp437", "ascii"])
def test_names_are_neither_markup_nor_escapes(hostile, encoding):
    text = summary(hostile.results, encoding)
    assert "[bold red]x[/nothing]" in text
    assert "proposed, grade assumed" in text
    assert not {"\x1b", "\x07"} & set(text)


@pytest.mark.parametrize(
    ("statuses", "status", "headline"),
    [
        ([], "not_checked", "nothing was checked"),
        (["no_load", "not_checked"], "not_checked", "No joint is verified"),
        (["pass", "no_load"], "not_checked", "1 of 2 joints is not verified"),
        (["pass", "fail"], "fail", "1 of 2 joints fails"),
        (["pass", "pass"], "pass", "All 2 joints pass"),
    ],
)
def test_only_a_run_in_which_all_joints_pass_is_a_success(house, statuses, status, headline):
    joints = [house.results.joints[0].model_copy(update={"status": each}) for each in statuses]
    results = house.results.model_copy(update={"joints": joints})
    assert verdict(results).status == status
    assert headline in summary(results)


def test_no_timber_says_so(house):
    assert "No timber was found" in summary(house.results.model_copy(update={"joints": [], "members": []}))


def test_a_joint_that_is_over_never_reads_as_one():
    assert [ratio(value) for value in (1.0, 1.0004, 0.456, float("inf"), None)] == ["1.00", "1.01", "0.46", ">99", ""]


def told(house, *joints, **more):
    """Results with joints such as "pass", "fail proposed" or "no_load minor"."""
    changes = (
        {
            "status": text.split()[0],
            "origin": "proposed" if "proposed" in text else "modelled",
            "minor": "minor" in text,
            "unchecked_sections": ["host"] * ("weakened" in text),
        }
        for text in joints
    )
    made = [joint.model_copy(update=change) for joint, change in zip(house.results.joints, changes, strict=False)]
    return house.results.model_copy(update={"joints": made, **more})


@pytest.mark.parametrize(
    ("joints", "status", "headline"),
    [
        (["pass", "fail proposed", "pass proposed"], "fail", "1 of 2 proposed joints fails"),
        (
            ["fail", "no_load", "fail proposed"],
            "fail",
            "1 of 2 modelled joints and 1 of 1 proposed joint fail; 1 other is not verified",
        ),
        (["pass proposed"] * 2, "pass", "All 2 proposed joints pass if cut as proposed"),
        (
            ["pass", "pass", "pass proposed"],
            "pass",
            "All 2 modelled joints pass; the one proposed joint passes if cut as proposed",
        ),
        (["no_load", "pass proposed"], "not_checked", "No joint fails, but 1 of 1 modelled joint is not verified"),
        (["pass", "pass", "no_load minor"], "not_checked", "All 2 joints pass, but 1 minor contact is not verified"),
        (["pass", "pass", "pass minor"], "pass", "All 2 joints pass"),
        (["pass weakened", "pass"], "pass", "All 2 joints pass; the reduced section of 1 host is not checked"),
        (["pass", "fail minor"], "fail", "1 of 2 joints fails"),
        (["pass minor"], "not_checked", "Only minor contacts were found in 57 timber members"),
    ],
)
def test_the_headline_tells_the_models_joints_from_proposals_and_minor_contacts(house, joints, status, headline):
    found = verdict(told(house, *joints))
    assert (found.status, found.headline) == (status, headline)


def test_unchecked_supports_get_a_line_and_failing_ones_the_headline(house):
    support = SupportResult(
        id="S-1",
        member="m",
        member_key="m",
        member_name="",
        on=None,
        origin="assumed",
        point_mm=(0, 0, 0),
        reactions_kN={},
    )
    results = told(house, "pass", "pass", supports=[support, support])
    assert (verdict(results).status, verdict(results).headline) == ("pass", "All 2 joints pass")
    assert "2 supports (2 assumed): 2 not checked." in summary(results)
    results.supports[0] = support.model_copy(update={"status": "fail"})
    assert (verdict(results).status, verdict(results).headline) == ("fail", "1 support fails; all 2 joints pass")


def test_load_that_reaches_no_support_is_no_success(house):
    balance = [LoadBalance(case="dead", applied_kN=10, reactions_kN=8, unsupported_kN=2)]
    assert verdict(told(house, "pass", analysis=AnalysisSummary(balance=balance))).status == "not_checked"


def test_the_summary_leads_with_the_headline_and_the_questions_and_stays_short(house):
    statuses = ["fail"] * 100 + ["not_checked"] * 900
    joints = [house.results.joints[0].model_copy(update={"id": f"J-{n}", "status": s}) for n, s in enumerate(statuses)]
    ids = [joint.id for joint in joints]
    questions = [
        Question(code=f"q{n}", text=f"Cause {n}.", fix=f"Fix {n}.", joints=ids[100 + n :: 30]) for n in range(30)
    ]
    questions.append(Question(code="span", text="Which way?", fix="Say.", joints=ids[:9], effect="governs"))
    many = [f"Sentence {n}." for n in range(50)]
    changes = {"joints": joints, "questions": questions, "warnings": many[:25], "assumptions": many[25:]}
    text = summary(house.results.model_copy(update=changes))
    lines = text.splitlines()
    assert lines[1] == lines[-1] == "100 of 1,000 joints fail; 900 others are not verified."
    assert (
        text.index("Cause 0.") < text.index("Fix 0.") < text.index("9 joints on the worst reading") < text.index("J-")
    )
    assert "and 25 more, on " in text
    assert len(lines) <= 55
