import http.client
import json
import subprocess

import pytest

from bimjoint.addins.client import Client, ServiceError
from bimjoint.errors import InputError
from bimjoint.service.settings import Settings
from tests.service.servers import serve_command, serving


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("data"), max_upload_mb=1) as api:
        yield api


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("data"), token="s3cret") as api:
        yield api


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "joinery.example", "127.0.0.1.example"])
def test_any_address_but_loopback_needs_a_token(tmp_path, host):
    with pytest.raises(InputError, match="needs a token"):
        Settings(tmp_path, host)
    with pytest.raises(InputError, match="the token must be"):
        Settings(tmp_path, host, token="")
    assert Settings(tmp_path, host, token="s3cret").host == host


def test_the_command_explains_a_port_in_use(api, tmp_path):
    done = subprocess.run(**serve_command(tmp_path, "--port", str(api.base_url.port)), capture_output=True)
    assert done.returncode == 2
    assert "cannot listen on 127.0.0.1" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("route", ["/", "/openapi.json", "/v1/jobs", "/v1/jobs/x/files/report.html", "/healthz/../"])
@pytest.mark.parametrize("given", [None, "Bearer wrong", "Bearer", "s3cret", "Basic ???", "Bearer s3crét"])
def test_the_token_guards_every_route(guarded, route, given):
    headers = {"Authorization": given.encode()} if given else {}
    assert guarded.get(route, headers=headers).status_code == 401


def test_the_token_is_taken_as_bearer_or_as_password(guarded):
    assert guarded.get("/healthz").status_code == 200
    assert guarded.upload().status_code == 401
    assert guarded.get("/v1/jobs", auth=("anyone", "s3cret")).json() == []
    assert guarded.get("/", headers={"Authorization": "Bearer s3cret", "Host": "joinery.example"}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "rebound.example", "Origin": "http://rebound.example"},
        {"Host": "localhost.rebound.example"},
        {"Host": "[::1"},
    ],
)
def test_other_web_pages_are_refused(api, headers):
    assert api.upload(headers=headers).status_code == 403
    assert api.get("/v1/jobs", headers=headers).status_code == 403
    assert api.get("/v1/jobs").json() == []


def test_a_browser_that_knows_the_token_cannot_be_driven_by_another_page(guarded):
    headers = {"Authorization": "Bearer s3cret", "Origin": "https://elsewhere.example"}
    assert guarded.upload(headers=headers).status_code == 403


def test_scripts_the_own_page_and_links_are_let_in(api):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    for headers in ({}, {"Origin": api.url}, {"Host": "localhost:8000"}, {"Host": "[::1]:8000"}, link):
        assert api.get("/", headers=headers).status_code == 200
    assert api.upload(headers=link).status_code == 403
    assert "frame-ancestors 'none'" in api.get("/").headers["Content-Security-Policy"]


def test_an_oversized_upload_is_refused_before_it_is_sent(api):
    connection = http.client.HTTPConnection("127.0.0.1", api.base_url.port, timeout=5)
    connection.request("POST", "/v1/jobs", headers={"Content-Length": str(10**12)})
    response = connection.getresponse()
    assert (response.status, json.load(response)) == (413, {"detail": "the request is too large: the limit is 1 MB"})
    connection.close()


def test_a_client_that_sends_everything_first_still_reads_the_refusal(api, tmp_path):
    model = tmp_path / "large.ifc"
    model.write_bytes(b"x" * 20 * 2**20)
    with pytest.raises(ServiceError, match="the limit is 1 MB") as refusal:
        Client(api.url).submit(model)
    assert refusal.value.status == 413


def test_an_oversized_upload_without_a_length_is_refused(api):
    head = b'--b\r\nContent-Disposition: form-data; name="model"; filename="a.ifc"\r\n\r\n'
    body = iter([head, *[b"x" * 2**19] * 6, b"\r\n--b--\r\n"])
    response = api.post("/v1/jobs", content=body, headers={"Content-Type": "multipart/form-data; boundary=b"})
    assert response.status_code == 413
    assert api.get("/v1/jobs").json() == []
