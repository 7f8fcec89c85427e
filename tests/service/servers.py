"""Real servers on 127.0.0.1, in a thread or as the command."""

import os
import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import httpx
import psutil
import pytest
import uvicorn

from bimjoint.service.app import create_app
from bimjoint.service.settings import Settings
from bimjoint.service.task import run_job
from tests.service.tasks import scripted
from tests.support.shared import ROOT

HOUSE = ROOT / "samples" / "house.ifc"
HOUSE_LOADS = ROOT / "samples" / "house.loads.csv"


def until(look, timeout_s=240):
    deadline = time.monotonic() + timeout_s
    while not (seen := look()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return seen


class Api(httpx.Client):
    def __init__(self, url):
        super().__init__(base_url=url, trust_env=False, timeout=60, verify=False)
        self.url = url

    def upload(self, content="fine", name="model.ifc", files=None, headers=None, **fields):
        return self.post("/v1/jobs", files={"model": (name, content), **(files or {})}, data=fields, headers=headers)

    def submit(self, *args, **kwargs):
        response = self.upload(*args, **kwargs)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}").json()

    def finished(self, job_id):
        return until(lambda: (job := self.job(job_id))["state"] in ("done", "failed") and job)

    def worker_of(self, job_id):
        """The process of a scripted job, once it runs."""
        stage = until(lambda: re.fullmatch(r"worker (\d+)", self.job(job_id)["stage"]))
        return psutil.Process(int(stage[1]))


@contextmanager
def serving(data, task=scripted, **settings):
    """Listens on 127.0.0.1, whatever `host` the settings name."""
    app = create_app(Settings(data, **{"workers": 1} | settings), task)
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none", timeout_graceful_shutdown=1))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            until(lambda: server.started)
            with Api(f"http://127.0.0.1:{listener.getsockname()[1]}") as api:
                yield api
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A service that runs the real pipeline."""
    with serving(tmp_path_factory.mktemp("service"), run_job) as api:
        yield api


def serve_command(data, *options):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("BIMJOINT_")}
    command = [sys.executable, "-m", "bimjoint", "serve", "--data", str(data), *options]
    return {"args": command, "cwd": ROOT, "env": environment, "text": True}


@contextmanager
def running_command(data, *options):
    with subprocess.Popen(**serve_command(data, "--port", "0", *options), stdout=subprocess.PIPE) as process:
        try:
            with Api(re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]) as api:
                yield api, process
        finally:
            process.terminate()
