import io
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st
from starlette.datastructures import FormData, UploadFile

from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.project.settings import Project
from bimjoint.service import own_files
from bimjoint.service.uploads import take_upload
from tests.service.servers import serving


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def api(data):
    with serving(data) as api:
        yield api


def order_of(api, job_id):
    api.finished(job_id)
    return api.get(f"/v1/jobs/{job_id}/files/order.json").json()


def refusal(api, data, **upload):
    before = set((data / "jobs").iterdir())
    response = api.upload(**upload)
    assert response.status_code == 422, response.text
    assert set((data / "jobs").iterdir()) == before
    assert str(data) not in response.text
    return response.json()["detail"]


def test_every_field_reaches_the_worker(api):
    files = {"loads": ("Forces.CSV", "joint,shear_kN"), "project": ("site.toml", 'rules = "research"')}
    fields = {"material": ["a=b = C24", "*=GL24h"], "dead": "0,75", "live": "2 kPa", "snow": "", "rules": "csa-o86"}
    fields["units"] = "Imperial"
    fields["roof_live"] = "0.4"
    assert order_of(
        api, api.submit(name="Süd (rev 2).ifc", files=files, fabricate="true", pdf="on", saf="1", **fields)
    ) == {
        **{"pdf": True, "saf": True, "follows_ids": False},
        "files": {"model": "Süd (rev 2).ifc", "loads": "Forces.CSV", "project": "site.toml"},
        "context": [],
        "rules": "csa-o86",
        "materials": {"a=b": "C24", "*": "GL24h"},
        "dead_kPa": 0.75,
        "live_kPa": 2,
        "roof_live_kPa": 0.4,
        "snow_kPa": None,
        "adopt_screws": None,
        "units": "imperial",
        "fabricate": True,
    }


@pytest.mark.parametrize(
    ("upload", "message"),
    [
        ({"liv": "2"}, "did you mean 'live'"),
        ({"live": ["1", "2"]}, "live is given twice"),
        *(({"dead": text}, f"dead '{text}'") for text in ("nan", "inf", "1e999", "1,500", "1_0", "2 kN")),
        ({"dead": "-1"}, "dead must be zero or more"),
        ({"units": "cubits"}, "units must be si or imperial"),
        ({"material": "C24"}, "NAME=GRADE"),
        ({"material": ["Oak=D30", "Oak=D40"]}, "two grades"),
        ({"fabricate": "perhaps"}, "true or false"),
        ({"content": ""}, "the model file is empty"),
        ({"files": {"dead": ("dead.txt", "1")}}, "must be text"),
        ({"files": {"project": ("site.toml", "rules = ")}}, "site.toml"),
        ({"files": {"project": ("site.toml", "#" * 2**21)}}, "limit of 1 MB"),
    ],
)
def test_unusable_fields_are_refused(api, data, upload, message):
    assert message in refusal(api, data, **upload)


def test_a_request_without_a_model_is_refused(api):
    for request in ({}, {"json": {"model": "house.ifc"}}, {"data": {"model": "house.ifc"}}):
        assert api.post("/v1/jobs", **request).status_code == 422


def test_no_request_can_name_a_file_on_the_server(api, data, tmp_path):
    """The refusal is the same whether the file is there or not."""
    pack = tmp_path / "pack.toml"
    uploads = [
        {"rules": str(pack)},
        {"rules": "../" * 20 + str(pack.with_suffix(""))},
        {"project": str(pack)},
        {"loads": str(pack)},
        {"files": {"project": ("site.toml", f"rules = '{pack}'")}},
        {"files": {"project": ("site.toml", f"RULES = '{pack}'".encode("utf-16"))}},
        {"files": {"rules": ("mine.toml", f"format = 1\nname = 'mine'\nextends = '{pack}'")}},
    ]
    absent = [refusal(api, data, **upload) for upload in uploads]
    pack.write_bytes(next(RULES_DIR.rglob("en1995.toml")).read_bytes())
    assert [refusal(api, data, **upload) for upload in uploads] == absent


def test_a_path_setting_added_to_the_project_file_would_be_refused(api, data, monkeypatch):
    class Extended(Project):
        tables: dict[str, list[Path]]

    monkeypatch.setattr(own_files, "read_project", lambda path: Extended(tables={"floor": [path]}))
    assert "tables.floor: an uploaded project" in refusal(api, data, files={"project": ("site.toml", "format = 1")})


@pytest.mark.parametrize("name", ["..%2Finput%2Fmodel%2Fmodel.ifc", "%2e%2e/%2e%2e/%2e%2e/jobs.sqlite", "%00", ""])
def test_only_listed_outputs_are_served(api, name):
    job = api.finished(api.submit())
    assert api.get(f"/v1/jobs/{job['id']}/files/{name}").status_code == 404


def test_an_absolute_path_is_no_output_and_no_job(api, data):
    job = api.finished(api.submit())
    assert api.get(f"/v1/jobs/{job['id']}/files/{data / 'jobs.sqlite'}").status_code == 404
    assert api.delete("/v1/jobs/%2e%2e").status_code == 404
    assert (data / "jobs.sqlite").exists()


NAME_PIECES = ["..", "/", "\\", "C:", "con", "NUL", ".ifc", ".ifcsqlite", "<script>", "=cmd()", "\0", " ", "木" * 90]


@given(st.lists(st.sampled_from(NAME_PIECES) | st.text(max_size=4), max_size=6).map("".join))
def test_any_file_name_is_stored_harmlessly(tmp_path_factory, name):
    inputs = tmp_path_factory.mktemp("inputs")
    order = take_upload(FormData([("model", UploadFile(io.BytesIO(b"ISO"), size=3, filename=name))]), inputs)
    (stored,) = (inputs / "model").iterdir()
    assert stored == order.path("model", inputs)
    assert stored.suffix.lower() == ".ifc"
    assert not PureWindowsPath(stored.name).is_reserved()
    assert not set(stored.name) & set('<>:"/\\|?*=')
