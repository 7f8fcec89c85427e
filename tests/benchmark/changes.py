"""The time of each kind of change to an open model, with its report: `python -m tests.benchmark.changes MODEL`.

With `--compare`, each result is also held against that of a plain run.
"""

import gc
import sys
import tempfile
import time
from pathlib import Path

from bimjoint.parallel import using_cores
from bimjoint.pipeline import OpenModel
from bimjoint.project.settings import Project
from bimjoint.report import report_writers
from bimjoint.service.offers import Offering
from tests.benchmark.contenders import floor

LOADS = {"dead_kPa": 0.5, "live_kPa": 1.5, "snow_kPa": 0.6}


def changes(results):
    """Each is made on top of the one before."""
    seats = [joint for joint in results.joints if joint.origin == "proposed" and joint.kind == "housing"]
    yield "the title block", {"title_block": {"job": "1"}}
    yield "adopted screws", {"screws": {"adopt": True}}
    yield "a member's lengths", {"members": {"set": [{"guid": results.members[0].guid, "lateral_length_mm": 0}]}}
    if seats:
        yield "a cut", {"proposals": {"cuts": [{"joints": seats[0].id, "depth_mm": 22}]}}
    yield "a load", {"loads": LOADS | {"live_kPa": 2.0}}
    yield "a connector", {"connectors": [{"joints": results.joints[0].id, "down_kN": 20, "up_kN": 5}]}


def main(path, compare):
    gc.disable()  # as the worker does
    model, tables = OpenModel(path, keep=True), {"loads": LOADS}
    with tempfile.TemporaryDirectory() as folder:

        def timed(name, work):
            started = time.perf_counter()
            work()
            print(f"{time.perf_counter() - started:6.2f} s  {name}", flush=True)

        def change():
            with using_cores():
                run = model.evaluate(Project.model_validate(tables))
            report_writers(run, Path(folder), ["report.html"])[0]()
            Offering(run, model.project).of_run()

        timed("the floor: open, mesh and save", lambda: floor(path, Path(folder)))
        timed("the first run", change)
        for name, more in changes(model.run.results):
            tables |= more
            timed(name, change)
            if compare:
                plain = OpenModel(path).evaluate(Project.model_validate(tables))
                assert plain.results.model_dump_json() == model.run.results.model_dump_json(), name
            gc.collect()


if __name__ == "__main__":
    main(sys.argv[1], "--compare" in sys.argv)
