"""A job against an earlier revision, as the page lists it."""

from pydantic import BaseModel

from bimjoint.calc.result import Status
from bimjoint.diff import compare
from bimjoint.diff.wording import described, headline, of_the_run
from bimjoint.model.results import Results
from bimjoint.report.members import sheet_id


class Changed(BaseModel):
    sheet: str | None
    """The id of its sheet in the report, unless it is removed."""
    label: str
    text: str
    status: Status | None


class Comparison(BaseModel):
    earlier: str
    """The earlier model's name."""
    headline: str
    run: list[str]
    """What differs in the run as a whole."""
    got_worse: bool
    sections: dict[str, list[Changed]]
    """By a title such as "Newly failing joints", the worst news first."""


def comparison(old: Results, new: Results) -> Comparison:
    diff, shown = compare(old, new), new.shown
    parts = {"joints": diff, "members": diff.members, "supports": diff.supports}
    order = ("Newly failing", "Less verified", "Added", "Removed", "Changed")
    sections: dict[str, list[Changed]] = {f"{news} {noun}": [] for news in order for noun in parts}
    for noun, part in parts.items():
        for one in part.details:
            news = "newly failing" if one.newly_failing else "less verified" if one.worse else one.change
            sheet = None if one.change == "removed" else sheet_id(one.id) if noun == "members" else one.id
            row = Changed(sheet=sheet, label=one.label, text=described(one, shown), status=one.new_status)
            # One that is added and fails is listed as both.
            for title in dict.fromkeys([news, *[one.change] * (one.change != "changed")]):
                sections[f"{title.capitalize()} {noun}"].append(row)
    found = {title: rows for title, rows in sections.items() if rows}
    run = list(of_the_run(diff, shown))
    return Comparison(earlier=old.model, headline=headline(diff), run=run, got_worse=diff.got_worse, sections=found)
