"""report.html: one file that needs no network. The verdict is plain HTML; scripts draw the rest from data in it."""

import base64
import hashlib
from collections import Counter
from functools import cache
from pathlib import Path

import jinja2

from bimjoint.model.run import Run
from bimjoint.report import verdict as words
from bimjoint.report.groups import grouped, leaders
from bimjoint.report.inputs import given_files, given_settings, title_block
from bimjoint.report.members import checked_members, like_members
from bimjoint.report.page_data import page_data
from bimjoint.text import xml_text

WORST_SHOWN = 6
_ASSETS = Path(__file__).parent / "assets"
_SCRIPTS = (
    *("dom", "data", "units", "camera", "decks", "render", "supports", "view", "table"),
    *("drawing", "sketch", "corner", "trace", "sheet", "member", "hosted", "main"),
)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def write_page(run: Run, path: Path) -> None:
    results, entries = run.results, grouped(run)
    sizes = Counter(entry.group for entry in entries)
    script = '"use strict";\n' + "\n".join((_ASSETS / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    page = _template().render(
        results=results,
        words=words,
        units=results.shown,
        verdict=words.verdict(results),
        joints={joint.id: joint for joint in results.joints},
        worst=words.worst(leaders(entries), WORST_SHOWN),
        members=list(like_members([one for one in checked_members(results) if one.span.checks])),
        like={entry.result.id: sizes[entry.group] - 1 for entry in entries},
        issue=run.issue,
        title_block=title_block(run),
        inputs=[*given_files(run), *given_settings(run, results.shown)],
        data=page_data(run, entries),
        style=(_ASSETS / "report.css").read_text("utf-8"),
        script=script,
        # The page's policy lets this one script run and nothing else, whatever a name in the model holds.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    path.write_text(xml_text(page), encoding="utf-8", newline="\n")
