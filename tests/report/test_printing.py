"""What the browser prints of report.html stands alone."""

from dataclasses import replace

import pytest
from pypdfium2 import PdfDocument

from bimjoint import pipeline
from tests.report.conftest import open_sheet
from tests.support.command import HOUSE


@pytest.fixture(scope="module")
def run():
    run = pipeline.check(HOUSE, None, pipeline.Options(dead_kPa=1, live_kPa=2))
    return replace(run, issue=replace(run.issue, job="Job <b>1042", author="The author"))


def printed(page):
    return [" ".join(one.get_textpage().get_text_bounded().split()) for one in PdfDocument(page.pdf())]


@pytest.mark.parametrize("button", ["#print-sheets", "#sheet-print"])
def test_printed_sheets_have_a_title_block_the_assumptions_and_page_numbers(run, show, button):
    page, joint = show(run), run.results.joints[0]
    page.evaluate("window.print = () => {}")
    page.fill("#search", joint.id)
    page.wait_for_function("document.querySelectorAll('#joints tbody tr').length === 1")
    if button == "#sheet-print":
        open_sheet(page, joint)
    page.click(button)
    page.wait_for_selector("body.printing, body.reading")
    pages = printed(page)
    front = ("Job <b>1042", "The author", run.issue.date, "bimjoint 0.1.0", "Prepared by", "engineer's review")
    basis = ("dead: 1 kPa; live: 2 kPa", "Service class 1", "1.35 G + 1.5 Q", "Not applied: Wind")
    assert [text for text in (*front, *basis) if text not in " ".join(pages[:2])] == []
    text = " ".join(pages)
    assert ("schedule of joints: 1 of the model's 99" in text.lower()) == (button == "#print-sheets")
    assert joint.checks[0].title in text
    assert all(f"Page {number} of {len(pages)}" in one for number, one in enumerate(pages, 1))


def test_the_printed_summary_can_be_signed(run, show):
    page = show(run)
    assert not page.is_visible("#front")
    page.emulate_media(media="print")
    assert (page.is_visible("#front .signatures"), page.is_visible("#verdict")) == (True, True)
