"""A worker process, and the server's handle on it."""

import faulthandler
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection

import psutil

from bimjoint.errors import InputError
from bimjoint.service.jobs import JobOutcome
from bimjoint.service.store import Claim, without_folders

Task = Callable[[Claim, Callable[[str, float], None]], JobOutcome]
Message = tuple[str, float] | JobOutcome

logger = logging.getLogger(__name__)
_WATCHDOG_MARGIN_S = 30


class Worker:
    """A process that runs one job after another, so that only the first pays for the imports.

    `begin` and `message` raise EOFError or OSError if it has died.
    """

    def __init__(self, task: Task, max_seconds: float) -> None:
        # Forking a server that has threads is unsafe, and Windows cannot fork.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, task, max_seconds), name="bimjoint-worker")
        self._process.start()
        far_end.close()

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def begin(self, claim: Claim) -> None:
        self._pipe.send(claim)

    def message(self, wait_s: float) -> Message | None:
        return self._pipe.recv() if self._pipe.poll(wait_s) else None

    def memory_bytes(self) -> int:
        total = 0
        for process in self._family():
            with suppress(psutil.NoSuchProcess):
                total += process.memory_info().rss
        return total

    def stop(self) -> int | None:
        """End the process and any that it started. Returns its exit code."""
        for process in self._family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.join()
        self._pipe.close()
        return self._process.exitcode

    def _family(self) -> list[psutil.Process]:
        if not self.alive:
            return []
        try:
            process = psutil.Process(self._process.pid)
            return [process, *process.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []


def _serve(pipe: Connection, task: Task, max_seconds: float) -> None:
    # Ctrl+C reaches the whole process group; the server decides when its workers end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_server, daemon=True).start()
    faulthandler.enable()
    with suppress(EOFError, ConnectionError):
        while True:
            claim = pipe.recv()
            # Needs no interpreter lock, so it ends a worker that is stuck in the kernel after its server was killed.
            faulthandler.dump_traceback_later(max_seconds + _WATCHDOG_MARGIN_S, exit=True)
            outcome = _attempt(task, claim, pipe)
            faulthandler.cancel_dump_traceback_later()
            pipe.send(outcome)


def _exit_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _attempt(task: Task, claim: Claim, pipe: Connection) -> JobOutcome:
    try:
        return task(claim, lambda stage, share: pipe.send((stage, share)))
    except InputError as error:
        return JobOutcome(error=without_folders(str(error), claim.inputs.parent))
    except MemoryError:
        return JobOutcome(error="the server ran out of memory on this model")
    except Exception as error:
        logger.exception("job %s failed", claim.id)
        return JobOutcome(error=f"internal error ({type(error).__name__}); the server's log has the details")
