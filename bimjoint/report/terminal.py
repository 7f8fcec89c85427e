"""The summary at the end of a run."""

from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from bimjoint.model.analysis import SupportResult
from bimjoint.model.results import Results
from bimjoint.report import verdict as words
from bimjoint.report.members import Listed, failing_members
from bimjoint.report.wording import worded
from bimjoint.text import SPELT, one_line

QUESTIONS_SHOWN = 5
WORST_SHOWN = 5
LEFT_OUT_SHOWN = 3
WARNINGS_SHOWN = 8
ASSUMPTIONS_SHOWN = 10
_STYLES = {"fail": "bold red", "not_checked": "yellow", "no_load": "cyan", "pass": "green"}


def print_summary(results: Results, console: Console) -> None:
    """The headline comes first, and again where the terminal stops scrolling."""
    results = worded(results)
    out, verdict = _Output(console), words.verdict(results)
    style = f"bold {_STYLES[verdict.status]}"
    out.line(f"{results.model}: {words.counted(len(results.members), 'timber member')}, rules {results.rules}")
    out.line(f"{verdict.headline}.", style)
    counts = ", ".join(f"{count:,} {words.STATUS_WORDS[status].lower()}" for status, count in verdict.counts.items())
    tallies = verdict.by_origin or ([f"{counts}."] if any(verdict.counts.values()) else [])
    for line in filter(None, (*tallies, verdict.minor, verdict.supports, verdict.members, *verdict.caveats)):
        out.line(f"  {line}")
    _print_questions(results, out)
    _print_worst(results, out)
    out.section("Failing members", [*map(_member_line, failing_members(results))], WORST_SHOWN)
    out.section("Failing supports", [*map(_support_line, words.failing_supports(results))], WORST_SHOWN)
    out.section("Warnings", results.warnings, WARNINGS_SHOWN)
    out.section("Elements left out", [f"{count:,} × {why}" for why, count in words.left_out(results)], LEFT_OUT_SHOWN)
    out.section("Assumptions", words.assumptions(results), ASSUMPTIONS_SHOWN)
    if results.analysis and results.analysis.not_applied:
        out.line(f"Not applied: {'; '.join(results.analysis.not_applied)}.")
    console.print()
    out.line(f"{verdict.headline}.", style)


class _Output:
    def __init__(self, console: Console) -> None:
        self.console = console

    def text(self, content: str, style: str = "") -> Text:
        """`Text` is never parsed as markup. What the console cannot encode is spelt out or replaced."""
        content, encoding = one_line(content), self.console.encoding
        if not encoding.startswith("utf"):
            content = content.encode(encoding, SPELT).decode(encoding)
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


def _print_questions(results: Results, out: _Output) -> None:
    questions = words.asked(results)
    if not questions:
        return
    joints = {joint.id: joint for joint in results.joints}
    # What governs verdicts is never crowded out by the tail of what blocks them.
    blocking = [question for question in questions if question.effect == "blocks"]
    shown = blocking[:QUESTIONS_SHOWN] + questions[len(blocking) :][:2]
    out.console.print()
    out.line("Questions", "bold")
    for question in shown:
        where = words.where(question, joints)
        out.line(f"  - {words.stake(question)}: {question.text}" + (f" {where[:160]}." if where else ""))
        out.line(f"    → {question.fix}", "cyan")
    if rest := [question for question in questions if question not in shown]:
        counts = {"joint": {name for question in rest for name in question.joints}}
        counts["support"] = {name for question in rest for name in question.supports}
        counts["member"] = {name for question in rest for name in question.members}
        affected = " and ".join(words.counted(len(ids), noun) for noun, ids in counts.items() if ids) or "no joint"
        out.line(f"  and {len(rest):,} more, on {affected}, in report.html")


def _member_line(group: list[Listed]) -> str:
    span, like = group[0].span, f" and {len(group) - 1:,} like it" * (len(group) > 1)
    return f"{words.ratio(span.utilisation)} {group[0].label[:160]}{like}: {words.finding(span)}. {span.remedy}"


def _support_line(support: SupportResult) -> str:
    place = f"{words.ratio(support.utilisation)} {support.id} {words.support_pair(support)[:160]}"
    return f"{place}: {words.finding(support).rstrip('.')}. {support.remedy}"


def _print_worst(results: Results, out: _Output) -> None:
    joints = words.worst(results.joints, WORST_SHOWN)
    if not joints:
        return
    out.console.print()
    out.line("Worst joints", "bold")
    for joint in joints:
        kind = ", ".join([words.KIND_WORDS[joint.kind], *words.marks(joint)])
        outcome = out.text(
            f"{words.STATUS_WORDS[joint.status]} {words.ratio(joint.utilisation):>5}", _STYLES[joint.status]
        )
        rest = out.text(f"{joint.id} {words.pair(joint)[:160]} ({kind}): {words.finding(joint)}")
        out.console.print(Text.assemble("  ", outcome, " ", rest), soft_wrap=True)
