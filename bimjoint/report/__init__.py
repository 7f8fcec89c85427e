"""Views of one result: JSON, CSV, BCF, HTML and the terminal."""

from pathlib import Path

from bimjoint.model.run import Run
from bimjoint.report.bcf import write_bcf
from bimjoint.report.page import write_page
from bimjoint.report.tables import write_joints, write_load_template, write_springs

__all__ = ["write_data", "write_views"]


def write_data(run: Run, out_dir: Path) -> None:
    """The files that programs read, into a folder that exists."""
    (out_dir / "results.json").write_text(_ascii_json(run), encoding="ascii")
    write_joints(run, out_dir / "joints.csv")


def write_views(run: Run, out_dir: Path) -> None:
    """The files that people work from."""
    write_load_template(run, out_dir / "loads-template.csv")
    write_springs(run, out_dir / "springs.csv")
    write_bcf(run, out_dir / "issues.bcf")
    write_page(run, out_dir / "report.html")


def _ascii_json(run: Run) -> str:
    """Escaped, so that a script on Windows reads it rightly whatever encoding it opens the file with."""
    text = run.results.model_dump_json(ensure_ascii=True)
    # A line for each member and joint suits grep and diff, at half the size of indented JSON.
    return text.replace('{"guid":', '\n{"guid":').replace('{"id":"J-', '\n{"id":"J-') + "\n"
