"""The pages of words: the cover with its signatures, what was given and assumed, and what was not checked."""

from collections import Counter
from collections.abc import Iterator

from bimjoint.calc.joints.host import OWN_FORCE_NOTE
from bimjoint.model.joint import JointLoad
from bimjoint.model.run import Run
from bimjoint.report import verdict as words
from bimjoint.report.inputs import given_files, given_settings, title_block
from bimjoint.report.pdf.blocks import (
    Block,
    Inline,
    bold,
    bullets,
    chapter,
    facts,
    notice,
    paragraph,
    quiet,
    section,
    table,
)
from bimjoint.report.pdf.contents import Contents

_MOST_LISTED = 40
_TITLE = "Timber calculations"
_HOLDERS = (
    "The walls, steel and foundations that the timber meets, and its fixings to them unless a sheet checks those."
)
_BASES = (
    "Each check names its source and its basis. Confirmed: the formula agrees with independent sources. Derived: it "
    "follows from confirmed ones. Unconfirmed: it, or a value in it, could not be confirmed."
)


def margins(run: Run) -> dict[str, object]:
    """What stands on every page."""
    issue, results = run.issue, run.results
    people = {"By": issue.author, "Checker": issue.checker, "Revision": issue.revision}
    digest = "".join(f" (SHA-256 {file.sha256[:12]}…)" for file in issue.files[:1])
    return {
        "title": f"{_TITLE}: {_clipped(issue.job or results.model, 70)}",
        "author": issue.author,
        "issue": " · ".join([*(f"{role} {_clipped(name, 24)}" for role, name in people.items() if name), issue.date]),
        "source": f"{_clipped(results.model, 80)}{digest} · {_clipped(results.rules, 30)} · bimjoint {results.version}",
    }


def _clipped(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}…"


def cover(contents: Contents) -> list[Block | None]:
    verdict, issue = words.verdict(contents.results), contents.run.issue
    return [
        {"type": "title", "text": _TITLE},
        {"type": "title_block", "pairs": title_block(contents.run)},
        notice(verdict.status, bold(f"{verdict.headline}.")),
        bullets([*verdict.lines, *(text for text, _ in _departures(contents))]),
        {"type": "contents"},
        {"type": "signatures", "people": [["Prepared by", issue.author], ["Checked by", issue.checker]]},
        paragraph(quiet("A signature does not extend to what is listed under “What was not checked”.")),
    ]


def _departures(contents: Contents) -> Iterator[tuple[str, str]]:
    """Passes that the code's own wording would not give, and where they are. A sheet shows one joint of its group."""
    found = [
        (group.mark, entry.result.id)
        for group in contents.joint_groups
        for entry in group.items
        if group.status == "pass" and any(note.startswith(OWN_FORCE_NOTE) for note in entry.result.notes)
    ]
    if found:
        text = (
            f"At {words.counted(len(found), 'passing joint')}, the host would fail in splitting to the letter of the "
            "code, which takes the host's shear force. It is checked under the force that the joint brings in."
        )
        listed = [f"{name} ({mark})" for mark, name in found]
        yield text, " ".join(_listed([f"{one}," for one in listed[:-1]] + [f"{listed[-1]}."]))


def design_basis(contents: Contents) -> Iterator[Block | None]:
    results, units = contents.results, contents.units
    yield chapter("Code, inputs and assumptions", new_page=True)
    yield from section("Code and assumptions", bullets(_listed(results.assumptions)), paragraph(quiet(_BASES)))
    for text, where in _departures(contents):
        yield from section("Departure from the code", paragraph(text), paragraph(quiet(where)))
    yield from section("Files", facts(given_files(contents.run)))
    settings = given_settings(contents.run, units)
    yield from section("Settings that differ from the defaults", facts(settings))
    grades = Counter((one.grade, one.grade_assumed, one.material) for one in results.members)
    rows = (
        [grade + " (assumed)" * assumed, material or "None given", f"{count:,}"]
        for (grade, assumed, material), count in grades.most_common()
    )
    yield from section("Timber", table(["*Grade", "*Material in the model", ">Members"], rows))
    yield from section("Warnings", bullets(_listed(results.warnings)))


def loads(contents: Contents) -> Iterator[Block | None]:
    analysis, units = contents.analysis, contents.units
    kN, assumed = units.label("kN"), [text for text in analysis.assumptions if text not in contents.results.warnings]
    governing = [joint.loads for joint in contents.results.joints if joint.loads]
    tables = [file.name for file in contents.run.issue.files if file.role == "Load table"]
    yield chapter("Loads and combinations")
    if not governing and not analysis.balance:
        yield notice("no_load", "No forces are known. The sheets give resistances alone, and nothing is verified.")
    for name in tables:
        yield paragraph(f"Design forces are taken from {name}. Each sheet gives the origin of its own.")
    yield from section("Loads and analysis", bullets(_listed(assumed, most=200)))
    balance = (
        [
            case.case.replace("_", " "),
            *(units.number(f, "kN", 1) for f in (case.applied_kN, case.reactions_kN, case.unsupported_kN)),
        ]
        for case in analysis.balance
    )
    titles = ["*Characteristic case", f">Applied, {kN}", f">Reactions, {kN}", f">No load path, {kN}"]
    yield from section("Load against reactions", table(titles, balance))
    named = Counter(_combination(one, analysis.combinations) for one in governing)
    every = list(dict.fromkeys([*analysis.combinations, *named]))
    rows = ([name, f"{named[name]:,}"] for name in every[:200])
    yield from section(
        "Combinations",
        table(["*Combination (duration)", ">Joints that it governs"], rows),
        paragraph(f"And {len(every) - 200:,} more.") if len(every) > 200 else None,
    )


def _combination(load: JointLoad, listed: list[str]) -> str:
    """A joint's name for it may go on, as in "1.35 G, uplift"."""
    plain = f"{load.combination.partition(', ')[0]} ({load.duration})"
    return plain if plain in listed else f"{load.combination or 'Unnamed'} ({load.duration})"


def not_checked(contents: Contents) -> Iterator[Block | None]:
    results = contents.results
    yield chapter("What was not checked")
    yield from section("Outside this calculation", bullets([*words.outside(results), _HOLDERS]))
    marks = {entry.result.id: group.mark for group in contents.joint_groups for entry in group.items}
    marks |= {one.member.key: group.mark for group in contents.member_groups for one in group.items}
    marks |= {support.id: group.mark for group in contents.support_groups for support in group.items}

    def rows(*effects: str) -> Iterator[list[Inline]]:
        for question in (question for question in results.questions if question.effect in effects):
            names = (*question.joints, *question.supports, *question.members)
            groups = sorted({marks[name] for name in names if name in marks}, key=lambda mark: (mark[0], int(mark[1:])))
            stake = words.counted(len(names), "contact") if question.effect == "minor" else words.stake(question)
            text = [question.text, "\n", quiet(question.fix)]
            yield [[bold(stake), "\n", quiet(f"In {', '.join(groups)}" * bool(groups))], text]

    titles = ["*What", "***Why, and what would settle it"]
    yield from section("Without a verdict", table(titles, rows("blocks", "minor")))
    yield from section("Left open by the model", table(titles, rows("governs")))
    reasons = [f"{count:,} × {why}" for why, count in words.left_out(results)]
    yield from section("Elements of the model that were left out", bullets(_listed(reasons)))


def _listed(sentences: list[str], most: int = _MOST_LISTED) -> list[str]:
    rest = [f"And {len(sentences) - most:,} more, which results.json lists."] * (len(sentences) > most)
    return [*sentences[:most], *rest]
