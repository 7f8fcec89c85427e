"""Share a loop between cores by forking, where that is safe. Everywhere else the loop just runs."""

import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_PROCESSES = 4  # each one copies the memory that it touches
_BATCHES = 128
_processes = 1


@contextmanager
def forking(processes: int | None = None) -> Iterator[None]:
    """Allow forks. The command does; a library call does not, since the process is its caller's."""
    global _processes
    # Windows has no fork, and on macOS the system's libraries do not survive one.
    if sys.platform == "linux":
        _processes = processes or min(len(os.sched_getaffinity(0)), _MOST_PROCESSES)
    try:
        yield
    finally:
        _processes = 1


def mapped(
    function: Callable[[Item], Answer], items: Sequence[Item], least_each: int, known: Iterable[object] = ()
) -> list[Answer]:
    """`function` of each item, in order. What it changes may be lost, and its answers must pickle.

    A process is worth starting for `least_each` items. The `known` objects come back as themselves, not as copies.
    """
    # Another thread could hold a lock at the fork, which the child would then wait on for ever.
    count = min(_processes, len(items) // least_each) if threading.active_count() == 1 else 1
    if count < 2:
        return [function(item) for item in items]
    # A pipe of batch numbers is the queue: each process takes the next when it is free.
    size = -(-len(items) // _BATCHES)
    queue, filling = os.pipe()
    os.write(filling, bytes(range(_BATCHES)))
    os.close(filling)

    def work() -> dict[int, Answer]:
        batches = (token[0] * size for token in iter(lambda: os.read(queue, 1), b""))
        return {index: function(items[index]) for first in batches for index in range(len(items))[first : first + size]}

    objects = {id(thing): thing for thing in known}
    children = [_Child(work, objects) for _ in range(count - 1)]
    try:
        answers = work()
        for child in children:
            answers |= child.answers()
    finally:
        os.close(queue)
        for child in children:
            child.stop()
    # What a child failed at is done again here, where its error can be raised.
    return [answers[index] if index in answers else function(item) for index, item in enumerate(items)]


class _Child:
    def __init__(self, work: Callable[[], dict[int, Any]], objects: dict[int, object]) -> None:
        self.objects = objects
        reading, writing = os.pipe()
        try:
            self.pid: int | None = os.fork()
        except OSError:
            self.pid = None  # no memory or process to spare; the others take its share
        if self.pid == 0:
            try:
                os.close(reading)
                self._serve(work, writing)
            finally:
                os._exit(0)
        os.close(writing)
        self.pipe: BinaryIO = os.fdopen(reading, "rb")

    def _serve(self, work: Callable[[], dict[int, Any]], writing: int) -> None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # progress is the parent's to show
        os.dup2(1, 2)
        objects, data = self.objects, io.BytesIO()

        class Pickler(pickle.Pickler):
            def persistent_id(self, thing: object) -> int | None:
                return id(thing) if id(thing) in objects else None

        Pickler(data, pickle.HIGHEST_PROTOCOL).dump(work())
        with os.fdopen(writing, "wb") as pipe:
            pipe.write(data.getbuffer())

    def answers(self) -> dict[int, Any]:
        """Empty if the child failed."""
        objects = self.objects

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: int) -> object:
                return objects[key]

        try:
            return Unpickler(self.pipe).load()
        except (EOFError, pickle.UnpicklingError):
            return {}

    def stop(self) -> None:
        self.pipe.close()
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
