"""Time a whole check beside the floor and the peers: `python -m tests.benchmark.speed [--large] [--real] [--peers]`.

Linux or macOS. `--peers` needs `ifcclash` installed, and BIMJOINT_BTLX_PYTHON for COMPAS Timber.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from samples.ifc_builder import write_ifc
from tests.benchmark.frame_model import frame
from tests.support.shared import SHARED

CONTENDERS = str(Path(__file__).with_name("contenders.py"))
SMALL, LARGE = (12, 7), (38, 23)
REAL = ("homeskz_post_and_beam_sample1", "revit2021_glulam_portal_frames", "archicad20_fzk_haus")


def timed(*command):
    """Wall seconds, the peak memory of its largest process in MB, and the last line printed."""
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        lines = output.read().splitlines()
    if process.returncode not in ((0, 1) if "check" in command else (0,)) or not lines:
        raise RuntimeError(f"{command} ended with {process.returncode}")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), lines[-1]


def side_by_side(model, out, repeats):
    check = [sys.executable, "-m", "bimjoint", "check", model, "--out", out, "--dead", 1, "--live", 2, "--snow", 0.8]
    runs = [(timed(sys.executable, CONTENDERS, "floor", model, out), timed(*check)) for _ in range(repeats)]
    floor, whole = (statistics.median(run[0] for run in column) for column in zip(*runs, strict=True))
    (_, _, meshed), (_, memory, _) = runs[0]
    print(f"  floor {floor:.1f} s {meshed}; check {whole:.1f} s = {whole / floor:.2f} × floor, {memory:.0f} MB")
    print("  stages", timed(sys.executable, CONTENDERS, "stages", model, out)[2], flush=True)


def compas_timber(parts, out):
    python = os.environ.get("BIMJOINT_BTLX_PYTHON")
    if not python:
        print("  COMPAS Timber: not timed, BIMJOINT_BTLX_PYTHON is not set")
        return
    bodies = [part.body for part in parts]
    ends = [(body.placement[:3, 3], body.placement[:3, 3] + body.height * body.placement[:3, 2]) for body in bodies]
    lines = [
        [a.tolist(), b.tolist(), *np.ptp(body.outline, axis=0).tolist()]
        for (a, b), body in zip(ends, bodies, strict=True)
    ]
    (out / "lines.json").write_text(json.dumps(lines))
    print("  COMPAS Timber", timed(python, CONTENDERS, "compas_timber", out / "lines.json", out)[2])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="also the model with ten times the members")
    parser.add_argument("--real", action="store_true", help="also three real exports, from the reference material")
    parser.add_argument("--repeats", type=int, default=5, help="of each small model; the median is given")
    parser.add_argument("--peers", action="store_true", help="also IfcClash and COMPAS Timber, on the small model")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        # An installed package has its bytecode; compiling it on every start is not what users wait for.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        timed(sys.executable, CONTENDERS, "stages", write_ifc(frame(1, 1), out / "frame.ifc"), out)
        print("The small frame with its shapes repeated, as openings")
        side_by_side(write_ifc(frame(*SMALL, repetitive=True), out / "frame.ifc", "openings"), out, options.repeats)
        for name in REAL if options.real else ():
            print(name)
            side_by_side(SHARED / f"models/real/{name}.ifc", out, options.repeats)
        # Last, since a child's peak memory is never less than this process had when it started the child.
        for bays in (SMALL, LARGE) if options.large else (SMALL,):
            parts = frame(*bays)
            for encoding in ("openings", "brep"):
                model = write_ifc(parts, out / "frame.ifc", encoding)
                print(f"{len(parts)} members as {encoding}, {model.stat().st_size / 1e6:.0f} MB")
                side_by_side(model, out, repeats=options.repeats if bays == SMALL else 1)
                if options.peers and bays == SMALL:
                    seconds, _, found = timed(sys.executable, CONTENDERS, "ifcclash", model, out)
                    print(f"  IfcClash {seconds:.1f} s {found}")
            if options.peers and bays == SMALL:
                compas_timber(parts, out)


if __name__ == "__main__":
    main()
