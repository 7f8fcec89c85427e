import json

import pytest
from typer.testing import CliRunner

import bimjoint
from bimjoint.cli import app
from samples import make_hall
from tests.support.shared import ROOT

SAMPLES = ROOT / "samples"


def calc(*arguments):
    return CliRunner().invoke(app, ["calc", "corner", *map(str, arguments)])


def test_the_hall_is_what_its_script_makes(tmp_path):
    make_hall.main(tmp_path)
    for name in ("hall.ifc", "hall.loads.csv"):
        assert (tmp_path / name).read_bytes().splitlines() == (SAMPLES / name).read_bytes().splitlines()


@pytest.mark.parametrize(
    "options",
    [{"project": SAMPLES / "hall.toml"}, {"loads": SAMPLES / "hall.loads.csv", "adopt_screws": True}],
    ids=["area loads, screws declared", "load table, screws adopted"],
)
def test_every_corner_of_the_hall_passes(options):
    results = bimjoint.check(SAMPLES / "hall.ifc", None, bimjoint.Options(**options))
    corners = [joint for joint in results.joints if joint.kind == "frame_corner"]
    assert sorted(joint.geometry["type"] for joint in corners) == ["I", "I", "II", "II", "III", "III"]
    assert {joint.status for joint in results.joints} == {"pass"} and len(results.joints) == 6 + 18
    for joint in corners:
        assert joint.corner["curve"] and joint.stiffness.rotational_kNm_per_rad > 1000
        assert bool(joint.screws) == (joint.geometry["type"] != "I")


@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_calc_corner(kind):
    printed, document = calc(SAMPLES / f"corner-{kind}.toml"), calc(SAMPLES / f"corner-{kind}.toml", "--json")
    result = json.loads(document.output)
    assert (printed.exit_code, result["status"], result["corner"]["type"]) == (0, "pass", kind)
    assert f"{result['stiffness']['rotational_kNm_per_rad']:.0f} kNm/rad" in printed.output


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("dowel_edge_mm", "dowel_edges_mm", "Did you mean dowel_edge_mm"),
        ("dowel_edge_mm = 60", "", "needs dowel_edge_mm"),
        ("dowel_edge_mm = 60", "dowel_edge_mm = 900", "outside the column"),
        ('"GL24h"', '"GL99"', "Unknown grade"),
        ("= 60", "= = 60", "not valid TOML"),
    ],
)
def test_calc_corner_names_a_mistake(old, new, words, tmp_path):
    path = tmp_path / "corner.toml"
    path.write_text((SAMPLES / "corner-I.toml").read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    error = calc(path).exception
    assert isinstance(error, bimjoint.InputError) and words in str(error)


def test_calc_corner_exits_1_on_a_failure(tmp_path):
    path = tmp_path / "corner.toml"
    path.write_text(
        (SAMPLES / "corner-I.toml").read_text(encoding="utf-8").replace("kNm = 40", "kNm = 90"), encoding="utf-16"
    )
    assert calc(path).exit_code == 1
