import ast
import sys
from pathlib import Path

import pytest

from bimjoint.addins import client
from bimjoint.addins.client import Client, ServiceError
from samples.ifc_builder import write_ifc
from samples.shapes import Part, box
from tests.service.servers import HOUSE, serving
from tests.support.shared import ROOT


def test_the_client_needs_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(client.__file__).read_text(encoding="utf-8"))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names


def test_the_documented_example_runs(service, tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs" / "add-ins.md").read_text(encoding="utf-8")
    (tmp_path / "samples").mkdir()
    for sample in HOUSE.parent.glob("house.*"):
        (tmp_path / "samples" / sample.name).write_bytes(sample.read_bytes())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BIMJOINT_URL", service.url)
    exec(page.partition("```py\n")[2].partition("```")[0], {})
    assert "J-" in capsys.readouterr().out
    assert b"BimJoint_Joint" in (tmp_path / "house.checked.ifc").read_bytes()


def test_every_option_reaches_the_pipeline(service, tmp_path):
    pack, project = tmp_path / "office.toml", tmp_path / "site.toml"
    pack.write_text('extends = "en1995-de"\nname = "office"\n')
    project.write_text('rules = "office.toml"\n[design]\nservice_class = 2\n')
    api = Client(service.url)
    job_id = api.submit(HOUSE, project=project, rules=pack, materials={"C24": "C30"}, dead_kPa=0.85, live_kPa=2.25)
    assert api.wait(job_id)["progress"] == 1
    results = api.results(job_id)
    assert results["rules"] == "office"
    assert "C30" in {member["grade"] for member in results["members"]}
    stated = " ".join(results["assumptions"] + results["analysis"]["assumptions"])
    assert all(text in stated for text in ("ervice class 2", "0.85", "2.25"))


def test_context_models_reach_the_pipeline(service, tmp_path):
    others = []
    for number in (1, 2):
        (tmp_path / str(number)).mkdir()
        wall = Part("wall", box((number * 1e5, 0, 0), (number * 1e5 + 200, 2000, 2500)), ifc_class="IfcWall")
        others.append(write_ifc([wall], tmp_path / str(number) / "walls.ifc"))
    api = Client(service.url)
    api.wait(job_id := api.submit(HOUSE, context=others, roof_live_kPa=0.4))
    assert sum("Nothing of the context model walls.ifc" in one for one in api.results(job_id)["warnings"]) == 2


def test_failures_and_refusals_are_raised(tmp_path):
    model = tmp_path / "floor.ifc"
    model.write_text("bad input")
    with serving(tmp_path / "data", token="s3cret") as service:
        with pytest.raises(ServiceError, match="needs its token") as refusal:
            Client(service.url, "wrong").submit(model)
        assert refusal.value.status == 401
        api = Client(service.url, "s3cret")
        with pytest.raises(ServiceError, match=r"floor\.ifc is not an IFC file"):
            api.wait(api.submit(model))
