import runpy

from hypothesis import given, settings
from hypothesis import strategies as st

from bimjoint.report import verdict
from tests.support.shared import ROOT

# Its package needs Blender.
WORDING = runpy.run_path(str(ROOT / "bimjoint/addins/blender/wording.py"))


def test_utilisation_reads_as_in_the_report():
    values = [None, 0.0, 0.456, 1.0, 1.0004, 99.0, 999.0, float("inf")]
    expected = ["", "0.00", "0.46", "1.00", "1.01", "99.00", ">99", ">99"]
    assert [*map(WORDING["ratio"], values)] == [*map(verdict.ratio, values)] == expected


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.text("ab 柱梁"), st.integers(2, 12))
def test_wrapping_loses_nothing_and_keeps_short_words_whole(text, room):
    def fits(line):
        return sum(1 if letter.isascii() else 2 for letter in line) <= room

    lines = list(WORDING["wrapped"](text, fits))
    assert all(map(fits, lines))
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert {word for word in text.split() if fits(word)} <= set(" ".join(lines).split())
