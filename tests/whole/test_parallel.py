"""Sharing the cores changes nothing but the time, whether by forks or by new processes."""

import json
import os
import pickle
import subprocess
import sys

import pytest

import bimjoint as library
from bimjoint import parallel
from bimjoint.parallel.answers import packed, unpacked
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.benchmark.frame_model import frame
from tests.support.command import in_a_process
from tests.support.shared import ROOT

# In a process of its own, since the test runner has threads and `mapped` would then not fork.
SCRIPT = """
import os, sys, time
from functools import partial
from bimjoint import parallel

def slowly(shared, number):
    time.sleep(0.03)
    return number, os.getpid(), shared

def dies_in_a_child(parent, number):
    time.sleep(0.01)
    if os.getpid() != parent:
        os._exit(9)
    return number

def inverse(number):
    return 1 / (number - 20)

if __name__ == "__main__":
    parallel._can_fork, shared = lambda: sys.argv[1] == "fork", object()
    with parallel.using_cores(2):
        for _ in range(30):  # until the other process has started
            answers = parallel.mapped(partial(slowly, shared), range(24), 1, known=[shared])
            assert [(answer[0], answer[2]) for answer in answers] == [(number, shared) for number in range(24)]
            if len({answer[1] for answer in answers}) > 1:
                break
        else:
            raise AssertionError("nothing was shared")
        assert parallel.mapped(partial(dies_in_a_child, os.getpid()), range(24), 1) == list(range(24))
        assert parallel.mapped(lambda number: number, range(24), 1) == list(range(24))  # which cannot be sent
        parallel.mapped(inverse, range(24), 1)
"""


@pytest.mark.parametrize("way", ["spawn", *["fork"] * (sys.platform == "linux")])
def test_answers_come_back_in_order_and_errors_are_raised(way, tmp_path):
    (script := tmp_path / "share.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, script, way], env=environment, capture_output=True, text=True, check=False)
    assert done.stderr.splitlines()[-1].startswith("ZeroDivisionError")


@pytest.mark.slow
def test_the_command_gives_what_the_library_gives_in_one_process(tmp_path):
    model = write_ifc(frame(4, 3), tmp_path / "frame.ifc")
    in_a_process("check", model, "--out", tmp_path / "shared", "--dead", 1, "--live", 2)
    library.check(model, tmp_path / "alone", library.Options(dead_kPa=1, live_kPa=2))
    shared, alone = (json.loads((tmp_path / name / "results.json").read_text()) for name in ("shared", "alone"))
    assert len(alone["joints"]) == 352
    assert shared == alone


def test_sizes_and_remedies_that_forks_search_are_those_of_one_process(tmp_path):
    girders = [Part(f"G{n}", bar((0, 2000 * n, 200), (3000, 2000 * n, 200), 140, 400)) for n in range(5)]
    joists = [
        Part(f"J{n}{x}", bar((x, 2000 * n + 70, 300), (x, 2000 * n + 1930, 300), 80, 200))
        for n in range(4)
        for x in (1000, 2000)
    ]
    model, table = write_ifc(girders + joists, tmp_path / "floor.ifc"), tmp_path / "loads.csv"
    rows = [f"J{n}{x},G{n + side},{x * 0.0065 + n / 10}" for n in range(4) for x in (1000, 2000) for side in (0, 1)]
    table.write_text("\n".join(["supported,host,shear_kN", *rows]))
    in_a_process("check", model, "--out", tmp_path / "shared", "--loads", table)
    alone = library.check(model, tmp_path / "alone", library.Options(loads=table))
    assert alone.count("fail") >= 8  # enough for two processes
    assert any("were searched" in note for joint in alone.joints for note in joint.notes)
    assert (tmp_path / "shared/results.json").read_text() == (tmp_path / "alone/results.json").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("sample", "project"), [("barn", ""), ("house", "fabrication.clearance_mm = 1")])
def test_work_that_is_sent_to_a_new_process_gives_the_same(sample, project, monkeypatch, tmp_path):
    (path := tmp_path / "project.toml").write_text(project)
    model, options = (
        ROOT / f"samples/{sample}.ifc",
        library.Options(project=path, dead_kPa=0.5, live_kPa=1.5, snow_kPa=0.8),
    )
    alone, loops = library.check(model, options=options), []

    def every_other(pool, answer, function, items, known):
        loops.append(function)
        function, items, theirs = pickle.loads(pickle.dumps((function, items, known)))
        return unpacked(packed({index: function(items[index]) for index in range(0, len(items), 2)}, theirs), known)

    monkeypatch.setattr(parallel, "_can_fork", lambda: False)
    monkeypatch.setattr(parallel, "_SPAWN_COST", 0)
    monkeypatch.setattr(parallel.SpawnedPool, "share", every_other)
    with parallel.using_cores(2):
        assert library.check(model, options=options) == alone
    assert len(loops) >= 4
