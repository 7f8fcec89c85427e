"""The summary at the end of a run."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bimjoint.model.results import WORST_FIRST, Results
from bimjoint.report import verdict as words
from bimjoint.text import one_line

WORST_SHOWN = 10
REASONS_SHOWN = 6
NOTES_SHOWN = 15
_STYLES = {"fail": "bold red", "not_checked": "yellow", "no_load": "cyan", "pass": "green"}
_PLAIN = {"→": "->", "×": "x", "²": "2", "³": "3", "−": "-", "–": "-", "·": ".", "≤": "<=", "≥": ">=", "°": " deg"}


def print_summary(results: Results, console: Console) -> None:
    """The verdict comes last, where the terminal stops scrolling."""
    out = _Output(console)
    members = words.counted(len(results.members), "timber member")
    out.line(
        f"{results.model}: {members}, {words.counted(len(results.joints), 'joint')}, rules {results.rules}", "bold"
    )
    _print_worst(results, out)
    out.section("Not verified", [f"{t.count:,} × {t}" for t in words.unverified(results)], REASONS_SHOWN)
    out.section("Elements left out", [f"{t.count:,} × {t}" for t in words.left_out(results)], REASONS_SHOWN)
    out.section("Not applied", results.analysis.not_applied if results.analysis else [], NOTES_SHOWN)
    out.section("Assumptions", words.assumptions(results), NOTES_SHOWN)
    out.section("Warnings", results.warnings, NOTES_SHOWN)
    verdict = words.verdict(results)
    console.print()
    out.line(f"{verdict.headline}.", f"bold {_STYLES[verdict.status]}")
    if results.joints:
        out.line(", ".join(f"{results.count(status):,} {words.STATUS_WORDS[status].lower()}" for status in WORST_FIRST))
    for caveat in verdict.caveats:
        out.line(caveat)


class _Output:
    def __init__(self, console: Console) -> None:
        self.console = console

    def text(self, content: str, style: str = "") -> Text:
        """`Text` is never parsed as markup. What the console cannot encode is spelt out or replaced."""
        content, encoding = one_line(content), self.console.encoding
        if not encoding.startswith("utf"):
            content = "".join(c if c.encode(encoding, "ignore") else _PLAIN.get(c, "?") for c in content)
        return Text(content, style)

    def line(self, content: str, style: str = "") -> None:
        # Left for the terminal to wrap, so that an option in a message can be copied whole.
        self.console.print(self.text(content, style), soft_wrap=True)

    def section(self, title: str, items: Sequence[str], limit: int) -> None:
        if not items:
            return
        self.console.print()
        self.line(title, "bold")
        for item in items[:limit]:
            self.line(f"  - {item}")
        if len(items) > limit:
            self.line(f"  and {len(items) - limit:,} more in report.html")


def _print_worst(results: Results, out: _Output) -> None:
    joints = words.worst(results.joints, WORST_SHOWN)
    if not joints:
        return
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for title in ("Status", "Util.", "Joint"):
        table.add_column(title, no_wrap=True, overflow="fold", justify="right" if title == "Util." else "left")
    for title in ("Members", "Finding"):
        table.add_column(title, overflow="fold")
    for joint in joints:
        kind = ", ".join([words.KIND_WORDS[joint.kind], *words.marks(joint)])
        table.add_row(
            out.text(words.STATUS_WORDS[joint.status], _STYLES[joint.status]),
            out.text(words.ratio(joint.utilisation)),
            out.text(joint.id),
            out.text(words.pair(joint)[:160]),
            out.text(f"{kind}: {words.finding(joint)}"),
        )
    out.console.print()
    out.line("Worst joints", "bold")
    out.console.print(table)
