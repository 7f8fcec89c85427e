import io

import pytest
from rich.console import Console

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
        (["pass", "no_load"], "not_checked", "1 of 2 is not verified"),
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
