import os
import subprocess
import sys

import ifcopenshell
import ifcpatch
import pytest
from ifcopenshell.util.element import get_pset

from tests.service.servers import HOUSE, HOUSE_LOADS


def statuses(file):
    return {get_pset(group, "BimJoint_Joint", "Status") for group in file.by_type("IfcGroup")}


def test_the_recipe_runs_from_ifcpatchs_command_line(service, built, tmp_path):
    jobs = service.get("/v1/jobs").json()
    command = [sys.executable, "-m", "ifcpatch", "-i", HOUSE, "-o", "checked.ifc", "-r", "CheckTimberJoints"]
    environment = os.environ | {"IFCPATCH_RECIPE_DIR": str(built), "BIMJOINT_URL": service.url}
    subprocess.run([*command, "-a", "", HOUSE_LOADS], env=environment, cwd=tmp_path, check=True)

    checked, original = ifcopenshell.open(tmp_path / "checked.ifc"), ifcopenshell.open(HOUSE)
    assert {"pass", "fail"} <= statuses(checked)
    assert all(checked.by_id(beam.id()).GlobalId == beam.GlobalId for beam in original.by_type("IfcBeam"))
    assert " fail" in (tmp_path / "ifcpatch.log").read_text()
    assert service.get("/v1/jobs").json() == jobs


def test_a_refusal_reaches_the_caller(service, built, monkeypatch):
    monkeypatch.setenv("IFCPATCH_RECIPE_DIR", str(built))
    arguments = ["", "", "no-such-pack", service.url]
    with pytest.raises(Exception, match="no-such-pack"):
        ifcpatch.execute({"file": ifcopenshell.open(HOUSE), "recipe": "CheckTimberJoints", "arguments": arguments})


def test_the_recipe_needs_no_bimjoint_in_its_host(built):
    assert "from bimjoint" not in (built / "CheckTimberJoints.py").read_text(encoding="utf-8")
