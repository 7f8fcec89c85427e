"""Each advised cut is made in fresh timbers, and found and checked again."""

import re

import pytest

from tests.assess.scenes import Scene, floor
from tests.screws.test_remedies import LONG_SEAT, SINGLE, remedies
from tests.support.members import bar

WORDS = {
    "t": r"pocket (\d+) mm into",
    "notch": r"notch (\d+) mm deep under",
    "reach": r"ends (\d+) mm from the host",
    "bottom": r"bottom notch (\d+) mm deep",
    "top": r"top notch (\d+) mm deep",
    "length": r"tenon (\d+) mm long",
    "width": r"tenon (\d+) mm wide",
}


def housed(*, underside=90, notch=0, **sizes):
    return floor(SINGLE, seat=underside + notch, notch=notch, **sizes)


def tenoned(*, length=110, width=110, top=50, bottom=30, reach=0):
    """A beam of 160 × 360 in a post of 240 × 240."""
    shoulders = [
        ((-reach, -90, -1), (300, 90, bottom)),
        ((0, -90, 360 - top), (300, 90, 361)),
        ((0, width / 2, -1), (300, 90, 361)),
        ((0, -90, -1), (300, -width / 2, 361)),
    ]
    mortise = ((-1, -width / 2, bottom), (length, width / 2, 360 - top))
    return [
        bar("post", (120, 0, -2000), (120, 0, 2000), 240, 240, [mortise], "GL24h"),
        bar("a", (-3000, 0, 180), (length, 0, 180), 160, 360, shoulders, "GL24h"),
    ]


@pytest.mark.parametrize(
    ("build", "sizes", "load", "changed"),
    [
        (housed, {"t": 20}, 7, {"t"}),
        (housed, {"underside": 50}, 1, {"notch"}),
        (housed, {"d": 400, "underside": 170, "notch": 110, "t": 50}, 9, {"notch"}),
        (housed, LONG_SEAT, 9, {"t"}),
        (tenoned, {"bottom": 150, "reach": 150}, 18.8, {"bottom"}),
        (tenoned, {"width": 40}, 18, {"width"}),
        (tenoned, {"length": 20}, 18, {"length"}),
    ],
)
def test_another_cut_comes_first_and_works(build, sizes, load, changed):
    scene = Scene(build(**sizes), {"a": load})
    first = remedies(scene)["a"].summary.split(". ")[0]
    advised = {name: int(found[1]) for name, words in WORDS.items() if (found := re.search(words, first))}
    assert scene["a"].status == "fail" and first.startswith("In the same timbers") and advised.keys() == changed
    assert Scene(build(**sizes | advised), {"a": load})["a"].status == "pass"


def test_screws_come_second_and_can_still_be_adopted():
    remedy = remedies(Scene(housed(**LONG_SEAT), {"a": 9}))["a"]
    assert "Or keep the cut, and add 2 screws" in remedy.summary and remedy.status == "pass"


def test_the_section_grows_only_where_neither_works():
    remedy = remedies(Scene(tenoned(), {"a": 70}))["a"]
    assert "same timbers" not in remedy.summary and "mm wide (now 160)" in remedy.summary
