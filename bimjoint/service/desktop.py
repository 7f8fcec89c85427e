"""The service for one person at one machine: on a free port, with the browser opened on it."""

import threading
import time
import webbrowser
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import uvicorn
from starlette.datastructures import FormData, UploadFile

from bimjoint.calc.packs import BUILT_IN
from bimjoint.errors import InputError
from bimjoint.project.file import read_project
from bimjoint.service.job_routes import accept
from bimjoint.service.server import run
from bimjoint.service.settings import Settings
from bimjoint.service.store import Store

_LOOKS = 20


def open_page(settings: Settings, files: Sequence[tuple[str, Path]], unattended_s: float | None = None) -> None:
    """`files` are the form's, by field. With `unattended_s`, it stops once no page has asked anything for so long."""
    store = Store(settings.data, settings.keep_days)
    place = f"/#{_submit(store, files)}" if files else "/"

    def attend(server: uvicorn.Server, address: str) -> None:
        if not webbrowser.open(address + place):
            print(f"No browser was found. Open {address}{place}", flush=True)
        # Counted in looks, so that a machine that wakes from sleep gives its page the time to call.
        quiet, seen = 0, 0
        while unattended_s and quiet < _LOOKS:
            time.sleep(unattended_s / _LOOKS)
            working = any(job.state in ("queued", "running") for job in store.newest(100))
            requests = server.server_state.total_requests
            quiet, seen = 0 if working or server.server_state.tasks or requests != seen else quiet + 1, requests
        server.should_exit |= bool(unattended_s)

    run(settings, 0, lambda *started: threading.Thread(target=attend, args=started, daemon=True).start())


def _submit(store: Store, files: Sequence[tuple[str, Path]]) -> str:
    """As the page would. A pack that the project file names goes with it, since a job cannot look for it."""
    packs = [read_project(path).rules for field, path in files if field == "project"]
    own = [("rules", Path(pack)) for pack in packs if pack.strip().lower() not in BUILT_IN]
    with ExitStack() as stack:
        try:
            uploads: list[tuple[str, UploadFile | str]] = [
                (field, UploadFile(stack.enter_context(path.open("rb")), size=path.stat().st_size, filename=path.name))
                for field, path in (*files, *own)
            ]
        except OSError as error:
            raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from error
        return accept(store, FormData(uploads))
