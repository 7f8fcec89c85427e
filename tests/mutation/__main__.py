"""Runs the calculators' tests on each mutant, and sorts the survivors by what they do.

Exits with 1 if one of them moves a result to the unsafe side or changes a stiffness.
"""

import argparse
import gc
import random
import signal
import sys
import time
from collections import Counter, defaultdict
from functools import partial
from itertools import groupby

import pytest
from _pytest.runner import runtestprotocol

from bimjoint.calc.corner.rules import corner_rules
from bimjoint.calc.packs import BUILT_IN, load_pack
from tests.mutation.mutants import CALC, all_mutants, clear_caches, live_functions
from tests.mutation.probes import EFFECTS, all_probes, effect, outcome

TESTS = [
    "tests/calc",
    "--ignore=tests/calc/test_command.py",
    *(
        f"tests/corner/test_{name}.py"
        for name in ("by_hand", "components", "irregular", "limits", "opening", "screw_rules", "springs", "types")
    ),
]
_PROBING_S = 0.25
_ENDLESS_S = 8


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
        found = {number for line in mutant.reached_by for number in self._by_line[line]}
        return [self.everything[number] for number in sorted(found)]


def passes(item):
    return all(report.passed for report in runtestprotocol(item, log=False))


def _endless(*_):
    raise TimeoutError


def judge(mutant, tests, probes):
    """The test that kills the mutant, or else its worst effect."""
    signal.setitimer(signal.ITIMER_PROF, _ENDLESS_S)
    try:
        with mutant.applied():
            if killer := next((item for item in tests if not passes(item)), None):
                return killer
            worst, deadline = EFFECTS[0], time.process_time() + _PROBING_S
            for probe, before in probes:
                worst = max(worst, effect(probe, before), key=EFFECTS.index)
                if worst == EFFECTS[-1] or time.process_time() > deadline:
                    break
            return worst if probes else "not probed"
    except (ArithmeticError, TimeoutError):  # a constant that cannot be evaluated, or an endless loop
        return None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def require_passing(tests):
    for item in tests:
        if not passes(item):
            pytest.exit(f"{item.nodeid} fails with no mutation.", 1)


class Mutating:
    """A pytest plugin that takes the place of its loop."""

    def __init__(self, mutants):
        self.mutants, self.counts = mutants, Counter()
        self.tests, self.probes, self.seconds = Index(), Index(), {}
        clear_caches()
        self.loading = lines_run_by(lambda: ([load_pack(name).all_grades for name in BUILT_IN], corner_rules()))[0]

    def pytest_runtestloop(self, session):
        # Property tests would spend their time shrinking.
        items = [item for item in session.items if not hasattr(item.obj, "hypothesis")]
        require_passing(items)
        for item in items:
            clear_caches(rules=False)
            start = time.process_time()
            self.tests.add(item, lines_run_by(partial(passes, item))[0])
            self.seconds[item] = time.process_time() - start
        for probe in random.Random(0).sample(found := all_probes(), len(found)):
            lines, before = lines_run_by(partial(outcome, probe))
            self.probes.add((probe, before), lines)
        live_functions()  # before they are hidden from the collector
        gc.freeze()
        signal.signal(signal.SIGPROF, _endless)
        for _, mutants in groupby(self.mutants, key=lambda mutant: mutant.path):
            kills = Counter()
            for mutant in mutants:
                self.try_out(mutant, kills)
            # A mutant that left something behind would have had the later ones killed for it.
            require_passing(kills)
        return True

    def try_out(self, mutant, kills):
        in_loading = mutant.reached_by is None or not self.loading.isdisjoint(mutant.reached_by)
        in_loading |= mutant.path.name == "grades.py"  # a loaded pack remembers the grades that it has found
        tests = self.tests.everything if in_loading else self.tests.reaching(mutant)
        likeliest = sorted(tests, key=lambda item: (self.seconds[item] + 0.01) / (kills[item] + 0.02))
        clear_caches(in_loading)
        found = judge(mutant, likeliest, self.probes.reaching(mutant))
        clear_caches(in_loading)
        if isinstance(found, str):
            print(f"{found}\t{mutant.name}", flush=True)
        elif found:
            kills[found] += 1
        self.counts[found if isinstance(found, str) else "killed"] += 1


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
    status = pytest.main(
        [
            *TESTS,
            "-qqs",
            "--tb=native",
            "--assert=plain",
            "-p",
            "no:cacheprovider",
            "-p",
            "no:logging",
            "-p",
            "no:xdist",
        ],
        [plugin],
    )
    print(f"{len(mutants)} mutants:", ", ".join(f"{count} {verdict}" for verdict, count in plugin.counts.most_common()))
    sys.exit(bool(status) or any(plugin.counts[verdict] for verdict in ("UNSAFE", "stiffness")))


if __name__ == "__main__":
    main()
