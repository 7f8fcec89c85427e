import os
import sqlite3
from contextlib import closing

import pytest

from bimjoint.errors import InputError
from bimjoint.service.store import Store
from tests.service.servers import serving, until


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def api(data):
    with serving(data, max_memory_mb=390, max_queue=2) as api:
        yield api


def test_a_crash_fails_its_own_job_and_no_other(api):
    crashing, next_job = api.submit("crash"), api.submit()
    assert api.finished(crashing)["error"] == "the worker crashed 3 times on this model (exit code 139)"
    assert api.finished(next_job)["state"] == "done"
    assert api.get("/healthz").status_code == 200
    assert api.get(f"/v1/jobs/{crashing}/files/order.json").status_code == 409


def test_a_job_whose_worker_is_killed_is_run_again(api):
    job_id = api.submit("hang once")
    api.worker_of(job_id).kill()
    assert api.finished(job_id)["state"] == "done"


def test_the_memory_limit_stops_a_job(api):
    assert "memory limit of 390 MB" in api.finished(api.submit("hoard"))["error"]


def test_the_time_limit_stops_a_job(tmp_path):
    with serving(tmp_path, max_seconds=0.5) as api:
        assert "time limit of 0.5 s" in api.finished(api.submit("hang"))["error"]


def test_errors_do_not_show_the_servers_folders(api):
    assert api.finished(api.submit("bad input", "floor.ifc"))["error"] == "floor.ifc is not an IFC file"
    assert api.finished(api.submit("bug"))["error"] == "internal error (KeyError); the server's log has the details"


def test_a_full_queue_refuses_until_a_job_is_deleted(api, data):
    running = api.submit("hang")
    worker = api.worker_of(running)
    waiting = [api.submit(), api.submit()]
    assert [api.job(job_id)["ahead"] for job_id in waiting] == [0, 1]
    assert api.job(running)["progress"] == 0.5

    refusal = api.upload()
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "10")
    assert "queue is full" in refusal.json()["detail"]

    assert api.delete(f"/v1/jobs/{running}").status_code == 204
    assert [api.finished(job_id)["state"] for job_id in waiting] == ["done", "done"]
    assert not worker.is_running()
    assert api.get(f"/v1/jobs/{running}").status_code == 404
    assert not (data / "jobs" / running).exists()
    assert api.upload().status_code == 202


def test_stopping_the_server_keeps_its_jobs(tmp_path):
    with serving(tmp_path) as api:
        done, interrupted = api.submit(), api.submit("hang once")
        worker = api.worker_of(interrupted)
    assert not worker.is_running()
    with serving(tmp_path) as api:
        assert api.finished(interrupted)["state"] == "done"
        assert api.get(f"/v1/jobs/{done}/files/order.json").status_code == 200


def test_a_finished_job_expires_with_its_files(tmp_path):
    with serving(tmp_path, keep_days=0.5 / 86400) as api:
        job_id = api.submit()
        until(lambda: api.get(f"/v1/jobs/{job_id}").status_code == 404)
        until(lambda: not any((tmp_path / "jobs").iterdir()))
        assert api.get("/v1/jobs").json() == []


def test_a_second_server_leaves_a_living_servers_job_alone(api, data):
    job_id = api.submit("hang")
    worker = api.worker_of(job_id)
    other = Store(data, keep_days=1)
    other._server = "1@0"
    other.sweep()
    assert other.claim() is None
    assert worker.is_running()
    api.delete(f"/v1/jobs/{job_id}")


def test_only_old_folders_of_lost_uploads_are_swept(tmp_path):
    store = Store(tmp_path, keep_days=1)
    lost, arriving, foreign = (tmp_path / "jobs" / name for name in ("a" * 32, "b" * 32, "drawings"))
    for folder in (lost, arriving, foreign):
        folder.mkdir()
    for folder in (lost, foreign):
        os.utime(folder, (0, 0))
    store.sweep()
    assert [folder.exists() for folder in (lost, arriving, foreign)] == [False, True, True]


def test_a_store_of_another_format_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite")) as db:
        db.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="has format 2 and this bimjoint reads format 1"):
        Store(tmp_path, keep_days=1)
