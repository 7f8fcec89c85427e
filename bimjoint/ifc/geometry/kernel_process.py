"""ifcopenshell's kernels in a process of their own, since bad values crash or hang them and they print as they work.

This file is also that process's program, so it imports nothing of bimjoint.
"""

import atexit
import faulthandler
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

LONGEST_S = 60.0


class KernelOrder(NamedTuple):
    text: str
    """A STEP file with all that the shape depends on."""
    entity: int
    representation: int | None
    kernel: str


Built = tuple[bytes, bytes, tuple[float, ...], bool]
"""Vertices in m, triangles, the placement by columns, and whether the kernel reported an error."""


def build(order: KernelOrder) -> Built | None:
    """None if the kernel fails, crashes or runs out of time."""
    # A program that embeds Python has no interpreter to start.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return _build(*order)
    with _lock:
        process = _processes.get(os.getpid()) or _start()
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump((LONGEST_S, *order), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            _stop()
            return None
        except BaseException:
            _stop()  # its answer would be taken for the next one's
            raise


_lock = threading.Lock()
# By the id of the process that started it: a fork must not share its parent's.
_processes: dict[int, "subprocess.Popen[bytes]"] = {}


def _start() -> "subprocess.Popen[bytes]":
    process = _processes[os.getpid()] = subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    assert process.stdout
    # Whatever Python's start-up prints comes before this line.
    if not any(line.rstrip().endswith(b"ready") for line in iter(process.stdout.readline, b"")):
        _stop()
        raise ChildProcessError(f"{sys.executable} could not start the geometry kernel")
    return process


@atexit.register
def _stop() -> None:
    if process := _processes.pop(os.getpid(), None):
        with suppress(BrokenPipeError), process:
            process.kill()


def _build(text: str, entity: int, representation: int | None, kernel: Any) -> Built | None:
    import ifcopenshell.geom
    from ifcopenshell.ifcopenshell_wrapper import logger

    settings, log = ifcopenshell.geom.settings(), logger()
    settings.set("no-normals", True)
    log.output_format(log.FMT_INMEMORY)
    log.verbosity(log.LOG_ERROR)
    try:
        file = ifcopenshell.file.from_string(text)
        chosen = None if representation is None else file.by_id(representation)
        shape: Any = ifcopenshell.geom.create_shape(settings, file.by_id(entity), chosen, kernel, log)
    except (RuntimeError, ifcopenshell.Error):
        return None
    mesh, placement = getattr(shape, "geometry", shape), getattr(shape, "transformation", shape)
    buffers = getattr(mesh, "verts_buffer", b""), getattr(mesh, "faces_buffer", b"")
    return *buffers, tuple(getattr(placement, "matrix", ())), bool(log.log_messages())


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import ifcopenshell.geom  # noqa: F401 - a failure here is no fault of any model

    answers.write(b"ready\n")
    answers.flush()
    with suppress(EOFError):
        while True:
            seconds, *order = pickle.load(sys.stdin.buffer)
            faulthandler.dump_traceback_later(seconds, exit=True)
            pickle.dump(_build(*order), answers)
            faulthandler.cancel_dump_traceback_later()
            answers.flush()


if __name__ == "__main__":
    _serve()
