"""Views of one result: JSON, CSV, BCF, HTML and the terminal."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from pydantic import TypeAdapter

from bimjoint.model.results import Results
from bimjoint.model.run import Run
from bimjoint.report.bcf import write_bcf
from bimjoint.report.page import write_page
from bimjoint.report.tables import write_joints, write_load_template, write_members, write_springs, write_supports
from bimjoint.report.wording import worded

__all__ = ["REPORT_FILES", "report_writers"]


def report_writers(run: Run, out_dir: Path, names: Iterable[str] = ()) -> list[Callable[[], None]]:
    """A job for each file in a folder that exists. They are independent, and the slowest come first."""
    read = replace(run, results=worded(run.results))
    chosen = names or REPORT_FILES
    return [partial(REPORT_FILES[name], run if name == "results.json" else read, out_dir / name) for name in chosen]


def _write_json(run: Run, path: Path) -> None:
    """Escaped, so that a script on Windows reads it rightly whatever encoding it opens the file with."""
    data = TypeAdapter(Results).dump_json(run.results, ensure_ascii=True)
    # A line for each member and joint suits grep and diff, at half the size of indented JSON.
    starts = [found.start() for found in re.finditer(rb'\{"(?:guid":|id":"J-)', data)]
    with path.open("wb") as file:
        file.writelines(data[start:stop] + b"\n" for start, stop in pairwise([0, *starts, len(data)]))


REPORT_FILES = {
    "report.html": write_page,
    "results.json": _write_json,
    "joints.csv": write_joints,
    "members.csv": write_members,
    "supports.csv": write_supports,
    "issues.bcf": write_bcf,
    "springs.csv": write_springs,
    "loads-template.csv": write_load_template,
}
