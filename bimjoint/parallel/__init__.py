"""Share a loop between cores. Outside `using_cores`, and for a short loop, it just runs."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from bimjoint.parallel.forked import in_forks
from bimjoint.parallel.spawned import ParentWatch, SpawnedPool

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_PROCESSES = 4  # each one holds a copy of the model
_SPAWN_COST = 3
"""A new process must import the package and be sent the model, so it needs so many times the work of a fork."""
_pool: ContextVar[SpawnedPool | None] = ContextVar("pool", default=None)


def free_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def using_cores(processes: int | None = None) -> Iterator[None]:
    """The command and the service do; a library call does not, since the process is its caller's."""
    pool = SpawnedPool(min(processes or free_cores(), _MOST_PROCESSES))
    token = _pool.set(pool)
    try:
        yield
    finally:
        _pool.reset(token)
        pool.close()


def mapped(
    function: Callable[[Item], Answer],
    items: Sequence[Item],
    least_each: int,
    known: Sequence[object] = (),
    progress: Callable[[float], None] | None = None,
) -> list[Answer]:
    """`function` of each item, in order. It must pickle, as must its items and answers; what it changes may be lost.

    A process is worth forking for `least_each` items. The `known` objects come back as themselves, not as copies.
    """
    pool, told = _pool.get(), 0

    def answer(index: int) -> Answer:
        nonlocal told
        if progress and os.getpid() == own and index >= told:
            progress(index / len(items))
            told = index + max(least_each, len(items) // 50)
        return function(items[index])

    own, answers = os.getpid(), dict[int, Answer]()
    if pool and _can_fork():
        if (count := min(pool.processes, len(items) // least_each)) > 1:
            answers = in_forks(answer, len(items), count, known)
    elif pool and pool.processes > 1 and len(items) > 2 * _SPAWN_COST * least_each:
        answers = pool.share(answer, function, items, known)
    # What another process failed at is done again here, where its error can be raised.
    return [answers[index] if index in answers else answer(index) for index in range(len(items))]


def side_by_side(jobs: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """Jobs that need too much of this process to be sent to another. They share the cores only where it can fork."""
    pool = _pool.get()
    count = min(pool.processes, len(jobs)) if pool and _can_fork() else 1
    done = in_forks(lambda index: jobs[index](), len(jobs), count) if count > 1 else {}
    return [done[index] if index in done else job() for index, job in enumerate(jobs)]


def _can_fork() -> bool:
    # Windows has no fork, and on macOS the system's libraries do not survive one. Another thread could hold a lock
    # at the fork, which the child would then wait on for ever.
    return sys.platform == "linux" and sum(not isinstance(one, ParentWatch) for one in threading.enumerate()) == 1
