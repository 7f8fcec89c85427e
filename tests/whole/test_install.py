"""Installed outside the checkout, the package finds its rules and its page templates, and runs."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.command import HOUSE, HOUSE_LOADS
from tests.support.shared import ROOT


def run(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, **{"check": True} | options)


@pytest.fixture
def source(tmp_path):
    """The working tree as a repository of its own, so that uncommitted changes are tested too."""
    copy = tmp_path / "source"
    for name in ("bimjoint", "rules"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    for step in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test"],
    ):
        run("git", *step, cwd=copy)
    return copy


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_checks_the_sample(tmp_path, source, route):
    requirement = f"git+{source.as_uri()}"
    if route == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", source)
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    site = tmp_path / "site"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        site,
        requirement,
    )
    shutil.move(source, tmp_path / "moved away")
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}

    where = run(sys.executable, "-c", "from bimjoint.calc.rules_dir import RULES_DIR; print(RULES_DIR)", **outside)
    assert where.stdout.startswith(str(site))
    command = next(path for path in (site / "bin").iterdir() if path.stem == "bimjoint")
    done = run(command, "check", HOUSE, "--loads", HOUSE_LOADS, "--out", "out", check=False, **outside)
    assert (done.returncode, done.stderr) == (1, "")
    assert (tmp_path / "out" / "report.html").stat().st_size > 50_000
