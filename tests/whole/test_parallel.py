"""Forking changes nothing but the time."""

import json
import subprocess
import sys

import pytest

import bimjoint as library
from samples.ifc_builder import write_ifc
from tests.benchmark.frame_model import frame
from tests.support.command import bimjoint
from tests.support.shared import ROOT

# In a process of its own, since the test runner has threads and `mapped` would then not fork.
SCRIPT = """
import os, time
from bimjoint.parallel import forking, mapped

parent, shared = os.getpid(), object()

def slowly(number):
    time.sleep(0.1)
    return number, os.getpid(), shared

def dies_in_a_child(number):
    time.sleep(0.05)
    if os.getpid() != parent:
        os._exit(9)
    return number

with forking(3):
    answers = mapped(slowly, range(10), 1, known=[shared])
    assert [answer[0] for answer in answers] == list(range(10))
    assert len({answer[1] for answer in answers}) > 1
    assert all(answer[2] is shared for answer in answers)
    assert mapped(dies_in_a_child, range(10), 1) == list(range(10))
    mapped(lambda number: 1 / (number - 1), range(3), 1)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks on Linux only")
def test_answers_come_back_in_order_and_errors_are_raised():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.stderr.splitlines()[-1].startswith("ZeroDivisionError")


def test_the_command_gives_what_the_library_gives_in_one_process(tmp_path):
    model = write_ifc(frame(5, 3), tmp_path / "frame.ifc")
    bimjoint("check", model, "--out", tmp_path / "forked", "--dead", 1, "--live", 4)
    library.check(model, tmp_path / "alone", library.Options(dead_kPa=1, live_kPa=4))
    forked, alone = (json.loads((tmp_path / name / "results.json").read_text()) for name in ("forked", "alone"))
    assert len(alone["joints"]) == 440
    assert forked == alone
