"""The workers that keep a job's model open while someone works on its page."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from starlette.exceptions import HTTPException

from bimjoint.errors import InputError
from bimjoint.parallel import free_cores
from bimjoint.service.pool import Pool
from bimjoint.service.settings import Settings
from bimjoint.service.store import Store
from bimjoint.service.worker import Errand, Reply, Worker

Value = TypeVar("Value")

_IDLE_S = 1800
_LOOK_S = 2.0
_WATCH_S = 0.2
_MOST_WAITING = 8


@dataclass
class Bench:
    """One job's worker. It starts when it is first needed, and again after it has died."""

    start: Callable[[], Worker]
    settings: Settings
    folder: Path
    worker: Worker | None = None
    turn: threading.Lock = field(default_factory=threading.Lock)
    users: int = 0
    used: float = 0.0
    closed: bool = False

    def run(self, work: Callable[..., Value], *arguments: Any) -> Value:
        """Under a job's limits. `work` must be importable by name."""
        if self.closed:
            raise _busy("the job's worker has been stopped")
        if self.worker is None or not self.worker.alive:
            self.worker = self.start()
        worker, started = self.worker, time.monotonic()
        try:
            worker.begin(Errand(partial(work, *arguments), self.folder), free_cores())
            while not isinstance(reply := worker.message(_WATCH_S), Reply):
                if broken := worker.broken_limit(self.settings, time.monotonic() - started):
                    worker.stop()
                    raise HTTPException(503, broken)
        except (EOFError, OSError) as error:
            raise HTTPException(503, f"the worker stopped (exit code {worker.stop()}); nothing has changed") from error
        if reply.error is None:
            return reply.value
        raise InputError(reply.error) if reply.refused else HTTPException(500, reply.error)

    def stop(self) -> None:
        self.closed = True
        if self.worker:
            self.worker.stop()


class Benches:
    """As many as there are workers for jobs. The one that has waited longest gives way."""

    def __init__(self, store: Store, pool: Pool, settings: Settings) -> None:
        self._store, self._pool, self._settings = store, pool, settings
        self._benches: dict[str, Bench] = {}
        self._lock = threading.Lock()
        self._stopping = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._tidy, daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        with self._lock:
            for bench in self._benches.values():
                bench.stop()

    @contextmanager
    def of(self, job_id: str) -> Iterator[Bench]:
        """Nothing else changes the job, on this server, until the block ends."""
        with self._lock:
            bench = self._benches.get(job_id) or self._add(job_id)
            if bench.users >= _MOST_WAITING:
                raise _busy("too many requests wait for this job")
            bench.users += 1
        try:
            with bench.turn:
                yield bench
        finally:
            with self._lock:
                bench.users, bench.used = bench.users - 1, time.monotonic()

    def close(self, job_id: str) -> None:
        with self._lock:
            if bench := self._benches.pop(job_id, None):
                bench.stop()

    def _add(self, job_id: str) -> Bench:
        if len(self._benches) >= self._settings.workers:
            free = {name: bench.used for name, bench in self._benches.items() if not bench.users}
            if not free:
                raise _busy("every worker is busy with another page")
            self._benches.pop(min(free, key=free.__getitem__)).stop()
        folder = self._store.inputs(job_id).parent
        self._benches[job_id] = Bench(partial(self._pool.hand_over, job_id), self._settings, folder)
        return self._benches[job_id]

    def _tidy(self) -> None:
        while not self._stopping.wait(_LOOK_S):
            with self._lock:
                for name, bench in list(self._benches.items()):
                    if not bench.users and (time.monotonic() - bench.used > _IDLE_S or not bench.folder.exists()):
                        self._benches.pop(name).stop()


def _busy(why: str) -> HTTPException:
    return HTTPException(503, f"{why}: try again shortly", {"Retry-After": "5"})
