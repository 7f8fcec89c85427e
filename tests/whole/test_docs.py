"""The manual's examples run, its links lead somewhere, and the samples are what their scripts make."""

import re
import shlex
import shutil

import pytest

from samples import make_house
from tests.support.command import bimjoint
from tests.support.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text(page))], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, code in BLOCK.findall(text(page)):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        for line in re.findall(r"^\$ bimjoint (?!serve)(.*)", code.replace("\\\n", " "), re.MULTILINE):
            done = bimjoint(*shlex.split(line, comments=True))
            assert (line, done.returncode in (0, 1), done.stderr) == (line, True, "")


def test_links_lead_somewhere():
    def leads(page, path, heading):
        target = page.parent / path if path else page
        if not (heading and target.exists()):
            return target.exists()
        titles = re.findall(r"^#+ (.*)", text(target).lower(), re.MULTILINE)
        return heading in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]

    links = [(page, *link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", text(page))]
    assert links
    assert [(page.name, *link) for page, *link in links if not leads(page, *link)] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text(PAGES[0])] == []


def test_the_house_is_what_its_script_makes(tmp_path):
    make_house.write(tmp_path)
    for name in ("house.ifc", "house.loads.csv"):
        assert text(tmp_path / name) == text(ROOT / "samples" / name)
