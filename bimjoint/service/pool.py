"""A fixed number of workers, each watched by a thread that enforces the limits."""

import logging
import threading
import time

from bimjoint.service.jobs import JobOutcome
from bimjoint.service.settings import MEGABYTE, Settings
from bimjoint.service.store import Claim, Store
from bimjoint.service.worker import Task, Worker

MAX_CRASHES = 3
"""A worker can die through no fault of its job, so the job is tried again before it is failed."""

logger = logging.getLogger(__name__)
_WATCH_S = 0.2
_IDLE_S = 2.0


class Pool:
    def __init__(self, store: Store, settings: Settings, task: Task) -> None:
        self._store = store
        self._settings = settings
        self._task = task
        self._stopping = threading.Event()
        self._new_jobs = threading.Semaphore(0)
        self._threads = [
            threading.Thread(target=target, daemon=True) for target in [self._sweep] + [self._work] * settings.workers
        ]

    @property
    def healthy(self) -> bool:
        return all(thread.is_alive() for thread in self._threads)

    def start(self) -> None:
        self._store.sweep()
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        self._new_jobs.release()

    def stop(self) -> None:
        """End the workers. Their jobs go back to the queue for the next start."""
        self._stopping.set()
        self._new_jobs.release(len(self._threads))
        for thread in self._threads:
            thread.join()

    def _sweep(self) -> None:
        while not self._stopping.wait(_IDLE_S):
            try:
                self._store.sweep()
            except Exception:
                logger.exception("cannot tidy the job store")

    def _work(self) -> None:
        worker: Worker | None = None
        claim: Claim | None = None
        while not self._stopping.is_set():
            try:
                # A claim outlives an error such as a full disk, or its job would stay `running` for good.
                claim = claim or self._store.claim()
                if claim is None:
                    self._new_jobs.acquire(timeout=_IDLE_S)
                    continue
                if worker is None or not worker.alive:
                    worker = Worker(self._task, self._settings.max_seconds)
                self._run(worker, claim)
                claim = None
            except Exception:
                logger.exception("cannot run a job; trying again")
                if worker:
                    worker.stop()
                self._stopping.wait(_IDLE_S)
        if worker:
            worker.stop()

    def _run(self, worker: Worker, claim: Claim) -> None:
        try:
            worker.begin(claim)
            outcome = self._watch(worker, claim)
        except (EOFError, OSError):
            self._record_crash(claim, worker.stop())
            return
        if outcome is None:
            self._store.release(claim)
            return
        self._store.finish(claim, outcome)
        logger.info("job %s: %s", claim.id, outcome.error or "done")
        # Memory that one job leaves behind must not count against the next.
        if worker.memory_bytes() > self._settings.max_memory_mb * MEGABYTE / 4:
            worker.stop()

    def _watch(self, worker: Worker, claim: Claim) -> JobOutcome | None:
        """Follow a job to its end. None if it was deleted or the server is stopping."""
        started = time.monotonic()
        stage, share = "starting", 0.0
        while True:
            next_look = time.monotonic() + _WATCH_S
            while (wait_s := next_look - time.monotonic()) > 0 and (message := worker.message(wait_s)):
                if isinstance(message, JobOutcome):
                    return message
                stage, share = message
            broken_limit = self._broken_limit(worker, time.monotonic() - started)
            if broken_limit or self._stopping.is_set() or not self._store.report(claim, stage, share):
                worker.stop()
                return JobOutcome(error=broken_limit) if broken_limit else None

    def _broken_limit(self, worker: Worker, elapsed_s: float) -> str | None:
        seconds, megabytes = self._settings.max_seconds, self._settings.max_memory_mb
        if elapsed_s > seconds:
            return f"stopped at the time limit of {seconds:g} s (the server's --max-seconds)"
        if worker.memory_bytes() > megabytes * MEGABYTE:
            return f"stopped at the memory limit of {megabytes} MB (the server's --max-memory-mb)"
        return None

    def _record_crash(self, claim: Claim, exit_code: int | None) -> None:
        logger.warning("the worker on job %s died with exit code %s", claim.id, exit_code)
        if claim.crashes + 1 < MAX_CRASHES:
            self._store.release(claim, crashed=True)
        else:
            error = f"the worker crashed {MAX_CRASHES} times on this model (exit code {exit_code})"
            self._store.finish(claim, JobOutcome(error=error))
