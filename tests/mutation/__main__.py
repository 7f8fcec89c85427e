"""Runs the calculators' tests on each mutant in a forked process, and sorts the survivors by what they do.

Exits with 1 if one of them moves a result to the unsafe side or changes a stiffness.
"""

import argparse
import gc
import os
import random
import signal
import sys
import time
from collections import Counter, defaultdict
from functools import partial

import pytest

from tests.mutation.mutants import CALC, all_mutants, clear_caches, live_functions
from tests.mutation.probes import EFFECTS, all_probes, effect, outcome

TESTS = [
    "tests/calc",
    "--ignore=tests/calc/test_command.py",
    *(
        f"tests/corner/test_{name}.py"
        for name in ("by_hand", "components", "opening", "screw_rules", "springs", "types")
    ),
]
_PROBING_S = 0.6
_ENDLESS_S = 20


def lines_run_by(call):
    """The calculators' lines that a call reaches, and its result."""
    lines, folder = set(), str(CALC)

    def on_line(frame, event, _):
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return on_line

    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(folder) else None)
    try:
        return lines, call()
    finally:
        sys.settrace(None)


class Index:
    """Tests or probes by the lines that they reach."""

    def __init__(self):
        self.everything, self._by_line = [], defaultdict(list)

    def add(self, entry, lines):
        for line in lines:
            self._by_line[line].append(len(self.everything))
        self.everything.append(entry)

    def reaching(self, mutant):
        if mutant.reached_by is None:
            return list(self.everything)
        found = {number for line in mutant.reached_by for number in self._by_line[str(mutant.path), line]}
        return [self.everything[number] for number in sorted(found)]


def run_test(item):
    item.ihook.pytest_runtest_setup(item=item)
    item.runtest()
    item.ihook.pytest_runtest_teardown(item=item, nextitem=None)


def forked(job):
    """What `job` returns as text, or "endless"."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            signal.setitimer(signal.ITIMER_PROF, _ENDLESS_S)
            os.write(writer, job().encode())
        except Exception as error:  # noqa: BLE001 - it goes to the parent
            os.write(writer, f"error: {error!r}".encode())
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    return answer or "endless"


def judge(mutant, tests, probes):
    mutant.apply()
    clear_caches()
    for item in tests:
        try:
            run_test(item)
        except (Exception, pytest.fail.Exception):  # noqa: BLE001 - any failure kills the mutant
            return f"killed by {item.nodeid}"
    worst, deadline = EFFECTS[0], time.process_time() + _PROBING_S
    for probe, before in probes:
        worst = max(worst, effect(probe, before), key=EFFECTS.index)
        if worst == EFFECTS[-1] or time.process_time() > deadline:
            break
    return worst if probes else "not probed"


class Mutating:
    """A pytest plugin that takes the place of its loop."""

    def __init__(self, mutants):
        self.mutants, self.counts = mutants, Counter()

    def pytest_runtestloop(self, session):
        tests, probes, seconds = Index(), Index(), {}
        # Property tests would spend their time shrinking.
        for item in (item for item in session.items if not hasattr(item.obj, "hypothesis")):
            run_test(item)
            clear_caches()
            start = time.process_time()
            tests.add(item, lines_run_by(partial(run_test, item))[0])
            seconds[item] = time.process_time() - start
        for probe in random.Random(0).sample(found := all_probes(), len(found)):
            lines, before = lines_run_by(partial(outcome, probe))
            probes.add((probe, before), lines)
        live_functions()
        gc.freeze()
        kills = defaultdict(Counter)
        for mutant in self.mutants:
            likely = kills[mutant.path]
            ordered = sorted(
                tests.reaching(mutant), key=lambda item: (seconds[item] + 0.01) / (likely[item.nodeid] + 0.02)
            )
            verdict = forked(partial(judge, mutant, ordered, probes.reaching(mutant)))
            if verdict.startswith("killed by "):
                likely[verdict.removeprefix("killed by ")] += 1
            if verdict.startswith(("killed", "endless")):
                verdict = "killed"
            else:
                print(f"{verdict}\t{mutant.name}", flush=True)
            self.counts[verdict.partition(":")[0]] += 1
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the mutants whose names hold one of these, such as host.py")
    parser.add_argument("--again", metavar="FILE", help="only the survivors that an earlier run printed to this file")
    options = parser.parse_args()
    mutants = [each for each in all_mutants() if not options.words or any(word in each.name for word in options.words)]
    if options.again:
        with open(options.again, encoding="utf-8") as file:
            names = {line.rstrip("\n").partition("\t")[2] for line in file}
        mutants = [each for each in mutants if each.name in names]
    plugin = Mutating(mutants)
    status = pytest.main([*TESTS, "-qqs", "-p", "no:cacheprovider", "-p", "no:logging", "-p", "no:xdist"], [plugin])
    print(f"{len(mutants)} mutants:", ", ".join(f"{count} {verdict}" for verdict, count in plugin.counts.most_common()))
    sys.exit(bool(status) or any(plugin.counts[verdict] for verdict in ("UNSAFE", "stiffness", "error")))


if __name__ == "__main__":
    main()
