"""A worker process, and the server's handle on it."""

import faulthandler
import gc
import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from bimjoint.errors import InputError
from bimjoint.parallel import using_cores
from bimjoint.parallel.spawned import ParentWatch
from bimjoint.service.jobs import JobOutcome
from bimjoint.service.settings import MEGABYTE, Settings
from bimjoint.service.store import Claim, without_folders

Task = Callable[[Claim, Callable[[str, float], None]], JobOutcome]


class Errand(NamedTuple):
    work: Callable[[], Any]
    folder: Path
    """The job's, which no message may name."""


class Reply(NamedTuple):
    value: Any = None
    error: str | None = None
    refused: bool = False
    """The error is in the input."""


Message = tuple[str, float] | JobOutcome | Reply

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

    def begin(self, work: Claim | Errand, cores: int) -> None:
        self._pipe.send((work, cores))

    def message(self, wait_s: float) -> Message | None:
        return self._pipe.recv() if self._pipe.poll(wait_s) else None

    def memory_bytes(self) -> int:
        total = 0
        for process in self._family():
            with suppress(psutil.NoSuchProcess):
                # Most of a fork's memory is still its parent's.
                forked = sys.platform == "linux" and process.pid != self._process.pid
                total += process.memory_full_info().uss if forked else process.memory_info().rss
        return total

    def broken_limit(self, settings: Settings, elapsed_s: float) -> str | None:
        seconds, megabytes = settings.max_seconds, settings.max_memory_mb
        if elapsed_s > seconds:
            return f"stopped at the time limit of {seconds:g} s (the server's --max-seconds)"
        if self.memory_bytes() > megabytes * MEGABYTE:
            return f"stopped at the memory limit of {megabytes} MB (the server's --max-memory-mb)"
        return None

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
    ParentWatch(daemon=True).start()
    if sys.stderr is None:  # under the launcher on Windows
        sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115 - for the life of the process
    faulthandler.enable()
    with suppress(EOFError, ConnectionError):
        while True:
            work, cores = pipe.recv()
            # Needs no interpreter lock, so it ends a worker that is stuck in the kernel after its server was killed.
            faulthandler.dump_traceback_later(max_seconds + _WATCHDOG_MARGIN_S, exit=True)
            outcome = _errand(work, cores) if isinstance(work, Errand) else _attempt(task, work, pipe, cores)
            faulthandler.cancel_dump_traceback_later()
            pipe.send(outcome)


def _attempt(task: Task, claim: Claim, pipe: Connection, cores: int) -> JobOutcome:
    work = partial(task, claim, lambda stage, share: pipe.send((stage, share)))
    reply = _guarded(Errand(work, claim.inputs.parent), cores)
    return reply.value if reply.error is None else JobOutcome(error=reply.error)


def _errand(errand: Errand, cores: int) -> Reply:
    # Searching a whole open model for garbage would cost a fifth of the wait.
    gc.disable()
    try:
        return _guarded(errand, cores)
    finally:
        gc.enable()


def _guarded(errand: Errand, cores: int) -> Reply:
    try:
        with using_cores(cores):
            return Reply(errand.work())
    except InputError as error:
        return Reply(error=without_folders(str(error), errand.folder), refused=True)
    except MemoryError:
        return Reply(error="the server ran out of memory on this model")
    except Exception as error:
        logger.exception("job %s failed", errand.folder.name)
        return Reply(error=f"internal error ({type(error).__name__}); the server's log has the details")
