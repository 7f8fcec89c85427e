"""Keeping a native library's printing out of our output."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache

_LOCK = threading.RLock()


@contextmanager
def silenced() -> Iterator[None]:
    """Send the process's standard output and error nowhere. Other threads lose theirs too, so keep it short."""
    with _LOCK, open(os.devnull, "wb") as nowhere, ExitStack() as restoring:
        _c_library().fflush(None)
        for number in (1, 2):
            with suppress(OSError):  # a program with no console has neither
                saved = os.dup(number)
                restoring.callback(os.close, saved)
                restoring.callback(os.dup2, saved, number)
                os.dup2(nowhere.fileno(), number)
        # What the library has left in its buffer would otherwise come out later.
        restoring.callback(_c_library().fflush, None)
        yield


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
