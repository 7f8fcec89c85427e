"""A fixed number of workers, each watched by a thread that enforces the limits."""

import logging
import threading
import time

from bimjoint.parallel import free_cores
from bimjoint.service.jobs import JobOutcome
from bimjoint.service.settings import MEGABYTE, Settings
from bimjoint.service.store import Claim, Store
from bimjoint.service.worker import Reply, Task, Worker

MAX_CRASHES = 3
"""A worker can die through no fault of its job, so the job is tried again before it is failed."""

logger = logging.getLogger(__name__)
_WATCH_S = 0.2
_IDLE_S = 2.0
_HEAVY_REST_S = 60


class Pool:
    def __init__(self, store: Store, settings: Settings, task: Task) -> None:
        self._store = store
        self._settings = settings
        self._task = task
        self._stopping = threading.Event()
        self._resting: dict[str, tuple[Worker, float]] = {}
        """By the job that each did last, and still has open, with the time at which it finished."""
        self._running: set[str] = set()
        self._lock = threading.Lock()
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
        with self._lock:
            while self._resting:
                self._resting.popitem()[1][0].stop()

    def hand_over(self, job_id: str) -> Worker:
        """A worker for the caller to keep: the one that has this job's model open, if it has done nothing since."""
        with self._lock:
            worker, _ = self._resting.pop(job_id, (None, 0))
        return worker if worker and worker.alive else self._new_worker()

    def _new_worker(self) -> Worker:
        return Worker(self._task, self._settings.max_seconds)

    def _sweep(self) -> None:
        while not self._stopping.wait(_IDLE_S):
            try:
                self._free_memory()
                self._store.sweep()
            except Exception:
                logger.exception("cannot tidy the job store")

    def _free_memory(self) -> None:
        """A large model is kept only while its page may be about to ask for it."""
        with self._lock:
            for job_id, (worker, since) in list(self._resting.items()):
                if time.monotonic() - since > _HEAVY_REST_S and self._is_heavy(worker):
                    self._resting.pop(job_id)[0].stop()

    def _is_heavy(self, worker: Worker) -> bool:
        return worker.memory_bytes() > self._settings.max_memory_mb * MEGABYTE / 4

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
                with self._lock:
                    worker, _ = self._resting.pop(next(iter(self._resting), ""), (None, 0))
                # Memory that one job leaves behind must not count against the next.
                if worker and self._is_heavy(worker):
                    worker.stop()
                if worker is None or not worker.alive:
                    worker = self._new_worker()
                self._run(worker, claim)
                claim = worker = None
            except Exception:
                logger.exception("cannot run a job; trying again")
                if worker:
                    worker.stop()
                self._stopping.wait(_IDLE_S)

    def _run(self, worker: Worker, claim: Claim) -> None:
        self._running.add(claim.id)
        try:
            worker.begin(claim, max(1, free_cores() // len(self._running)))
            outcome = self._watch(worker, claim)
        except (EOFError, OSError):
            self._record_crash(claim, worker.stop())
            return
        finally:
            self._running.discard(claim.id)
        if outcome is None:
            self._store.release(claim)
            return
        # It rests before the job is seen to be done, so that the page finds it.
        with self._lock:
            self._resting[claim.id] = worker, time.monotonic()
        self._store.finish(claim, outcome)
        logger.info("job %s: %s", claim.id, outcome.error or "done")

    def _watch(self, worker: Worker, claim: Claim) -> JobOutcome | None:
        """Follow a job to its end. None if it was deleted or the server is stopping."""
        started = time.monotonic()
        stage, share = "starting", 0.0
        while True:
            next_look = time.monotonic() + _WATCH_S
            while (wait_s := next_look - time.monotonic()) > 0 and (message := worker.message(wait_s)):
                if isinstance(message, JobOutcome):
                    return message
                assert not isinstance(message, Reply)
                stage, share = message
            broken_limit = worker.broken_limit(self._settings, time.monotonic() - started)
            if broken_limit or self._stopping.is_set() or not self._store.report(claim, stage, share):
                worker.stop()
                return JobOutcome(error=broken_limit) if broken_limit else None

    def _record_crash(self, claim: Claim, exit_code: int | None) -> None:
        logger.warning("the worker on job %s died with exit code %s", claim.id, exit_code)
        if claim.crashes + 1 < MAX_CRASHES:
            self._store.release(claim, crashed=True)
        else:
            error = f"the worker crashed {MAX_CRASHES} times on this model (exit code {exit_code})"
            self._store.finish(claim, JobOutcome(error=error))
