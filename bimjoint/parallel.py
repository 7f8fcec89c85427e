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
    objects = {id(thing): thing for thing in known}
    shares = [items[start::count] for start in range(count)]
    children = [_Child(function, share, objects) for share in shares[1:]]
    answers: list[Any] = [None] * len(items)
    try:
        answers[::count] = [function(item) for item in shares[0]]
        for start, child in enumerate(children, 1):
            theirs = child.answers()
            # The share of a child that failed is done again here, where its error can be raised.
            answers[start::count] = [function(item) for item in shares[start]] if theirs is None else theirs
    finally:
        for child in children:
            child.stop()
    return answers


class _Child:
    def __init__(self, function: Callable[[Any], Any], share: Sequence[Any], objects: dict[int, object]) -> None:
        self.objects = objects
        reading, writing = os.pipe()
        try:
            self.pid: int | None = os.fork()
        except OSError:
            self.pid = None  # no memory or process to spare; the empty pipe hands the share back
        if self.pid == 0:
            self._work(function, share, reading, writing)
        os.close(writing)
        self.pipe: BinaryIO = os.fdopen(reading, "rb")

    def _work(self, function: Callable[[Any], Any], share: Sequence[Any], reading: int, writing: int) -> None:
        try:
            os.close(reading)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # progress is the parent's to show
            os.dup2(1, 2)
            objects, data = self.objects, io.BytesIO()

            class Pickler(pickle.Pickler):
                def persistent_id(self, thing: object) -> int | None:
                    return id(thing) if id(thing) in objects else None

            Pickler(data, pickle.HIGHEST_PROTOCOL).dump([function(item) for item in share])
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(data.getbuffer())
        finally:
            os._exit(0)

    def answers(self) -> list[Any] | None:
        objects = self.objects

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: int) -> object:
                return objects[key]

        try:
            return Unpickler(self.pipe).load()
        except (EOFError, pickle.UnpicklingError):
            return None

    def stop(self) -> None:
        self.pipe.close()
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
