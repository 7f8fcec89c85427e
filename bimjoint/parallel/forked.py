"""A loop shared with forks, which start at once and have everything already."""

import os
import pickle
import signal
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, TypeVar

from bimjoint.parallel.answers import BATCHES, batch, packed, unpacked

Answer = TypeVar("Answer")


def in_forks(
    answer: Callable[[int], Answer], count: int, processes: int, known: Sequence[object] = ()
) -> dict[int, Answer]:
    """The answers by index, but for those of a child that failed."""
    # A pipe of batch numbers is the queue: each process takes the next when it is free.
    queue, filling = os.pipe()
    os.write(filling, bytes(range(BATCHES)))
    os.close(filling)

    def work() -> dict[int, Answer]:
        tokens = iter(lambda: os.read(queue, 1), b"")
        return {index: answer(index) for token in tokens for index in batch(token[0], count)}

    children = [_Child(lambda: packed(work(), known)) for _ in range(processes - 1)]
    try:
        answers = work()
        for child in children:
            answers |= child.answers(known)
    finally:
        os.close(queue)
        for child in children:
            child.stop()
    return answers


class _Child:
    def __init__(self, work: Callable[[], bytes]) -> None:
        reading, writing = os.pipe()
        try:
            self.pid: int | None = os.fork()
        except OSError:
            self.pid = None  # no memory or process to spare; the others take its share
        if self.pid == 0:
            try:
                os.close(reading)
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # errors are the parent's to show
                os.dup2(1, 2)
                with os.fdopen(writing, "wb") as pipe:
                    pipe.write(work())
            finally:
                os._exit(0)
        os.close(writing)
        self.pipe: BinaryIO = os.fdopen(reading, "rb")

    def answers(self, known: Sequence[object]) -> dict[int, Any]:
        """Empty if the child failed."""
        try:
            return unpacked(self.pipe.read(), known)
        except (EOFError, pickle.UnpicklingError):
            return {}

    def stop(self) -> None:
        self.pipe.close()
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
