"""A loop shared with new processes, which any system can start. Each is sent the work once, and then takes batches."""

import gc
import logging
import os
import pickle
import signal
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from bimjoint.parallel.answers import BATCHES, batch, packed, unpacked

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor

Answer = TypeVar("Answer")


class SpawnedPool:
    """Its processes start with the first loop, and serve the later ones too."""

    def __init__(self, processes: int) -> None:
        self.processes = processes
        """With this one."""
        self._executor: ProcessPoolExecutor | None = None
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._feeders: list[threading.Thread] = []

    def share(
        self,
        answer: Callable[[int], Answer],
        function: Callable[[Any], Answer],
        items: Sequence[Any],
        known: Sequence[object],
    ) -> dict[int, Answer]:
        """The answers by index, but for those of a process that failed. `answer` gives one in this process."""
        executor, path = self._started()
        try:
            with path.open("wb") as file:
                pickle.dump((function, items, known), file, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, TypeError, AttributeError, RecursionError, OSError) as error:
            logging.getLogger(__name__).warning("This stage runs on one core, as its work cannot be sent: %s", error)
            return {}
        waiting, returned = deque(range(BATCHES)), list[bytes]()
        busy = [threading.Lock() for _ in range(self.processes - 1)]

        def feed(lock: threading.Lock) -> None:
            # The caller does again whatever is missing, and so meets the same error if it is the work's own.
            with suppress(Exception):
                executor.submit(_answers, path, None).result()
                with lock:
                    while waiting:
                        returned.append(executor.submit(_answers, path, waiting.pop()).result())

        for lock in busy:
            self._feeders.append(threading.Thread(target=feed, args=(lock,)))
            self._feeders[-1].start()
        answers: dict[int, Answer] = {}
        try:
            while (number := _next(waiting)) is not None:
                answers |= {index: answer(index) for index in batch(number, len(items))}
        finally:
            waiting.clear()
        # A process that is still starting has taken no batch, and is not waited for.
        for lock in busy:
            with lock:
                pass
        for data in returned:
            answers |= unpacked(data, known)
        return answers

    def _started(self) -> tuple["ProcessPoolExecutor", Path]:
        """And a new path for the work."""
        if self._executor is None or self._folder is None:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            self._executor = ProcessPoolExecutor(self.processes - 1, get_context("spawn"), _prepare)
            self._folder = tempfile.TemporaryDirectory(prefix="bimjoint-")
        return self._executor, Path(self._folder.name, f"{len(self._feeders)}.pickle")

    def close(self) -> None:
        if self._executor and self._folder:
            for feeder in self._feeders:
                feeder.join()
            self._executor.shutdown()
            self._folder.cleanup()


def _next(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when this process ends
    gc.disable()  # it lives for one run
    ParentWatch(daemon=True).start()


class ParentWatch(threading.Thread):
    """Ends a spawned process with its parent. It holds no lock while it waits, so the process may still fork."""

    def run(self) -> None:
        from multiprocessing import parent_process

        if parent := parent_process():
            parent.join()
            os._exit(1)


@lru_cache(maxsize=1)
def _work(path: Path) -> tuple[Callable[[Any], Any], Sequence[Any], Sequence[object]]:
    return pickle.loads(path.read_bytes())


def _answers(path: Path, number: int | None) -> bytes:
    """Of one batch. With none, it only loads the work."""
    function, items, known = _work(path)
    indices = () if number is None else batch(number, len(items))
    return packed({index: function(items[index]) for index in indices}, known)
