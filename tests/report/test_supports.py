from rich.console import Console

from bimjoint.report.terminal import print_summary
from tests.assess.test_supports import beam_on_walls, checked, point


def test_a_failing_support_is_listed_and_its_sheet_has_the_checks(show):
    run = checked(*beam_on_walls(seat=50), **point("beam", 40))
    console = Console(record=True, width=200)
    print_summary(run.results, console)
    assert "S-1 beam → west: Timber in bearing. Lengthen the bearing to" in console.export_text()
    page = show(run)
    page.click('#failing-supports tr[data-joint="S-1"]')
    sheet = page.wait_for_selector('#sheet[data-joint="S-1"]')
    assert "fails" in sheet.query_selector('[data-check="supported_bearing"]').text_content()
    assert "the wall, footing or steel beneath it is not" in sheet.text_content()
