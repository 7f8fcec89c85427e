import json
import os
import socket
import subprocess
from pathlib import Path

import pytest

from bimjoint.report.verdict import ratio
from tests.service.servers import HOUSE, HOUSE_LOADS

BLENDER_PYTHON = os.environ.get("BIMJOINT_BLENDER_PYTHON")
pytestmark = pytest.mark.skipif(
    not BLENDER_PYTHON,
    reason="needs BIMJOINT_BLENDER_PYTHON: a Python that has the packages of tests/addins/requirements-blender.txt",
)


@pytest.fixture(scope="module")
def seen(service, built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("blender")
    (archive,) = built.glob("*.zip")
    # A port that is held but not listened on refuses every connection.
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        dead_url = f"http://127.0.0.1:{held.getsockname()[1]}"
        script = Path(__file__).with_name("inside_blender.py")
        done = subprocess.run(
            [BLENDER_PYTHON, "-I", script, archive, service.url, dead_url, HOUSE, HOUSE_LOADS, folder],
            env=os.environ | {"BLENDER_USER_RESOURCES": str(folder)},
            capture_output=True,
            text=True,
            timeout=300,
        )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr
    return json.loads((folder / "seen.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def results(service, seen):
    return service.get(f"/v1/jobs/{service.get('/v1/jobs').json()[0]['id']}/files/results.json").json()


def test_the_click_returns_while_the_check_goes_on(seen):
    assert "Cancel" in seen["straight after the click"]["panel"]
    assert seen["straight after the click"]["joints"] == {}


def test_every_joint_has_a_marker_at_its_place(seen, results):
    assert set(seen["joints"]) == {joint["id"] for joint in results["joints"]}
    for joint in results["joints"]:
        metres = [value / 1000 for value in joint["point_mm"]]
        assert seen["joints"][joint["id"]]["location"] == pytest.approx(metres, abs=1e-4)
    assert seen["frame corners"] >= 8 * len(results["members"])


def test_statuses_differ_in_colour_and_in_shape(seen, results):
    statuses = {joint["status"] for joint in results["joints"]}
    assert {"pass", "fail"} <= statuses
    for sign in ("colour", "corners"):
        meanings = {(str(seen["joints"][joint["id"]][sign]), joint["status"]) for joint in results["joints"]}
        assert len({look for look, _ in meanings}) == len(meanings)


def test_the_selected_joint_shows_its_result(seen, results):
    assert seen["nothing selected"] is None
    for joint in results["joints"]:
        panel = seen["joint panels"][joint["id"]]
        assert panel.lower().startswith(joint["status"].replace("_", " "))
        assert all(f"{check['resistance']:.2f} {check['unit']}" in panel for check in joint["checks"])
        assert all(" ".join(reason.split()) in panel for reason in joint["reasons"])


def test_the_remedy_follows_the_utilisation(seen, results):
    cured = [joint for joint in results["joints"] if joint["remedy"]]
    assert cured
    for joint in cured:
        start = f"Fail {ratio(joint['utilisation'])} Remedy: {joint['remedy']['summary']}"
        assert seen["joint panels"][joint["id"]].startswith(start)


def test_the_worst_joint_comes_first(seen, results):
    failing = {joint["id"]: joint["utilisation"] or 0 for joint in results["joints"] if joint["status"] == "fail"}
    assert failing[seen["worst"]["name"]] == max(failing.values())
    assert f"Fail: {len(failing)} " in seen["summary"]
    assert results["assumptions"][0] in seen["assumptions"]


def test_results_are_saved_with_the_blend_file(seen):
    assert seen["summary after reopening"] == seen["summary"]


def test_problems_are_explained(seen):
    assert "Choose an IFC file" in seen["without a model"]
    assert "is `bimjoint serve` running there?" in seen["without a service"]
    assert "Save the IFC project first" in seen["unsaved in Bonsai"]


def test_markers_follow_the_model_where_bonsai_has_moved_it(seen):
    assert not seen["in Bonsai"]["has frame"]
    assert set(seen["in Bonsai"]["joints"]) == set(seen["joints"])
    for name, marker in seen["joints"].items():
        x, y, z = marker["location"]
        assert seen["in Bonsai"]["joints"][name]["location"] == pytest.approx([y - 2, 1 - x, z - 3], abs=1e-4)


def test_nothing_is_left_behind(seen):
    assert seen["left behind"] == []
    assert not seen["registered after disabling"]
