import json
import tomllib

import pytest

from bimjoint.addins.client import Client, ServiceError
from bimjoint.calc import HousingInput, TenonInput, check_housing, check_tenon, load_pack
from bimjoint.calc.corner import CornerInput, check_corner
from tests.service.servers import serving
from tests.support.shared import ROOT

HOST = {"host_width_mm": 140, "host_depth_mm": 240, "bearing_depth_mm": 80}
HOUSING = HOST | {"housing_width_mm": 80, "housing_depth_mm": 40, "supported_depth_mm": 160}
TENON = HOST | {"beam_width_mm": 80, "beam_depth_mm": 160, "tenon_length_mm": 60, "tenon_width_mm": 80}
TENON |= {"notch_top_mm": 60, "notch_bottom_mm": 40, "shear_kN": 1}
CORNER = tomllib.loads((ROOT / "samples" / "corner-I.toml").read_text(encoding="utf-8"))
del CORNER["format"]


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("data")) as api:
        yield api


@pytest.mark.parametrize(
    ("kind", "inputs", "model", "check"),
    [
        ("housing", HOUSING | {"shear_kN": 2}, HousingInput, check_housing),
        ("tenon", TENON, TenonInput, check_tenon),
        ("corner", CORNER, CornerInput, check_corner),
    ],
)
def test_the_routes_answer_as_the_library_does(api, kind, inputs, model, check):
    answer = Client(api.url).calc(kind, inputs, rules="en1995-de")
    expected = check(model(**inputs), load_pack("en1995-de"))
    assert answer["checks"] == [one.model_dump() for one in expected.checks] != []
    assert (answer["rules"], answer["status"]) == ("en1995-de", expected.status)
    assert answer["utilisation"] == expected.utilisation
    assert answer["corner"] == getattr(expected, "details", None)


def test_the_status_follows_the_load(api):
    answers = [Client(api.url).calc("housing", HOUSING | {"shear_kN": shear}) for shear in (None, 1, 100)]
    assert [answer["status"] for answer in answers] == ["no_load", "pass", "fail"]


@pytest.mark.parametrize(
    ("change", "rules", "message"),
    [
        ({"shear_kN": float("nan")}, None, "shear_kN"),
        ({"shear": 5}, None, "shear"),
        ({"bearing_depth_mm": 300}, None, "less than host_depth_mm"),
        ({"host_grade": "C99"}, None, "C99"),
        ({}, "rules/packs/en1995.toml", "cannot name a file on the server"),
    ],
)
def test_bad_input_gets_one_line(api, change, rules, message):
    with pytest.raises(ServiceError, match=message) as refusal:
        Client(api.url).calc("housing", HOUSING | change, rules)
    assert refusal.value.status == 422


def test_a_misspelt_option_is_not_ignored(api):
    assert api.post("/v1/calc/housing?rule=csa-o86", json=HOUSING).status_code == 422


def test_json_needs_no_content_type(api):
    """`curl -d` calls it a form."""
    for headers in ({}, {"Content-Type": "application/x-www-form-urlencoded"}):
        assert api.post("/v1/calc/housing", content=json.dumps(HOUSING), headers=headers).status_code == 200


def test_openapi_describes_every_route(api):
    paths = api.get("/openapi.json").json()["paths"]
    assert {"/v1/jobs/{id}", "/v1/jobs/{id}/files/{name}", "/v1/calc/corner", "/healthz"} <= set(paths)
    form = paths["/v1/jobs"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]
    assert {"model", "project", "loads", "rules", "material", "dead", "live", "snow"} <= set(form["properties"])
    page = api.get("/docs").text
    assert all(path in page for path in paths)
    assert "https://" not in page
