"""The command, run as users run it."""

import gc
import io
import os
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from unittest.mock import patch

from bimjoint.cli import main
from tests.support.shared import ROOT

HOUSE, HOUSE_LOADS = ROOT / "samples/house.ifc", ROOT / "samples/house.loads.csv"


def bimjoint(*arguments, cwd=None):
    """From its entry point, but in this process, which saves a second or more of imports each time."""
    command, out, errors = ["bimjoint", *map(str, arguments)], io.StringIO(), io.StringIO()
    try:
        with (
            patch("sys.argv", command),
            patch("os._exit", _exit_only_a_fork()),
            chdir(cwd or "."),
            redirect_stdout(out),
            redirect_stderr(errors),
        ):
            main()
    except SystemExit as ended:
        return subprocess.CompletedProcess(command, ended.code or 0, out.getvalue(), errors.getvalue())
    finally:
        gc.enable()
    raise AssertionError("the command did not exit")


def _exit_only_a_fork():
    own, at_once = os.getpid(), os._exit
    return lambda status: sys.exit(status) if os.getpid() == own else at_once(status)


def in_a_process(*arguments, cwd=None):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, "-m", "bimjoint", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=environment, check=False)
