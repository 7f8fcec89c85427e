from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.service.servers import HOUSE, HOUSE_LOADS, running_command, until


def states(api):
    return [job["state"] for job in api.get("/v1/jobs").json()]


def workers(server):
    return [child for child in psutil.Process(server.pid).children() if "spawn_main" in " ".join(child.cmdline())]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_twenty_uploads_outlive_a_killed_worker_and_a_killed_server(tmp_path):
    model, files = HOUSE.read_bytes(), {"loads": ("loads.csv", HOUSE_LOADS.read_bytes())}
    with running_command(tmp_path) as (api, server):
        with ThreadPoolExecutor(20) as threads:
            ids = list(threads.map(lambda number: api.submit(model, f"house-{number}.ifc", files), range(20)))
        until(lambda: "done" in states(api) and states(api).count("running") == len(workers(server)) == 2)
        workers(server)[0].kill()
        until(lambda: states(api).count("done") >= 4 and "running" in states(api))
        orphans = workers(server)
        assert "queued" in states(api)
        server.kill()
    until(lambda: all(map(is_gone, orphans)))

    with running_command(tmp_path, "--workers", "1") as (api, server):
        jobs = [api.finished(job_id) for job_id in ids]
        assert [job["state"] for job in jobs] == ["done"] * 20
        results = [api.get(f"/v1/jobs/{job_id}/files/results.json").json() for job_id in ids]
        for number, (job, result) in enumerate(zip(jobs, results, strict=True)):
            assert result["model"] == f"house-{number}.ifc"
            assert result["joints"] == results[0]["joints"] != []
            annotated = api.get(f"/v1/jobs/{job['id']}/files/house-{number}.checked.ifc")
            assert annotated.text.rstrip().endswith("END-ISO-10303-21;")
        survivors = workers(server)
    assert all(map(is_gone, survivors))
