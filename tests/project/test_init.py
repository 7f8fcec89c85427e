import re
import tomllib

import pytest
from pydantic import BaseModel

from bimjoint.cli.init import init
from bimjoint.errors import InputError
from bimjoint.model.building import Building, MaterialUse
from bimjoint.project.file import read_project
from bimjoint.project.settings import Project
from bimjoint.project.template import project_template
from tests.support.members import bar
from tests.support.shared import ROOT, shared_file

HOUSE = ROOT / "samples" / "house.ifc"
HOSTILE = 'a"\n[screws]\nadopt = true # \\ \'\'\' """ \x7f\x1b\u2028\xa0\ufeff 梁 𠮷'


def uncommented(path):
    path.write_text(re.sub(r"(?m)^# ", "", path.read_text("utf-8")), "utf-8")
    return read_project(path)


def test_the_file_changes_nothing_until_it_is_edited(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    init(HOUSE)
    assert read_project(tmp_path / "house.toml") == Project()


def test_it_shows_every_setting_with_an_example_that_reads(tmp_path):
    path = tmp_path / "project.toml"
    init(HOUSE, path)
    text = path.read_text("utf-8")
    project = uncommented(path)
    assert project.materials
    assert any(area.storey for area in project.loads.area)
    for _, section in project:
        for name in type(section).model_fields if isinstance(section, BaseModel) else ():
            assert re.search(rf"(?m)^#+ {name}\b|\.{name}\]", text), name


def test_options_go_into_the_file(tmp_path):
    init(HOUSE, tmp_path / "p.toml", ["Odd=name=C30"], "en1995-de")
    assert read_project(tmp_path / "p.toml") == Project(rules="en1995-de", materials={"Odd=name": "C30"})


def test_it_overwrites_only_when_asked_and_never_a_model(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text("mine")
    with pytest.raises(InputError, match="--force"):
        init(HOUSE, path)
    assert path.read_text() == "mine"
    with pytest.raises(InputError, match=r"\.toml"):
        init(HOUSE, tmp_path / "model.ifc", force=True)
    init(HOUSE, path, force=True)
    assert tomllib.loads(path.read_text("utf-8"))["format"] == 1


def test_hostile_names_stay_names(tmp_path):
    member = bar(HOSTILE, (0, 0, 0), (1000, 0, 0), 100, 200, storey=HOSTILE)
    building = Building([member], storeys={HOSTILE: 0.0}, materials=[MaterialUse(HOSTILE, 1, "timber", "C24", True)])
    path = tmp_path / "p.toml"
    path.write_text(project_template(HOSTILE, Project(), building, {}, []), "utf-8")
    assert read_project(path) == Project()
    project = uncommented(path)
    assert (project.materials, project.loads.area[-1].storey, project.screws.adopt) == (
        {HOSTILE: "C24"},
        HOSTILE,
        False,
    )


def test_corners_without_hardware_get_the_keys_that_they_lack(tmp_path):
    init(shared_file("models/real/revit2021_glulam_portal_frames.ifc"), tmp_path / "p.toml")
    corners = uncommented(tmp_path / "p.toml").corners
    assert corners
    assert all(corner.group and not corner.missing() for corner in corners)
