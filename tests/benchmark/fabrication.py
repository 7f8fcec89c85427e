"""Time the fabrication of distinct parts, with every file written: python -m tests.benchmark.fabrication [COUNT]."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

from bimjoint.fab import write_fabrication
from bimjoint.geometry.space import Frame
from bimjoint.project.fabrication import FabricationSettings
from tests.fab.shapes import FAR, beam, beyond, box, rod, run_of, screw, seated


def tenons(length):
    stub = box((-FAR, 9000), (-35, 35), (-100, 60))
    ends = [(-FAR, 60), (length - 60, 9000)]
    return [box(end, (-FAR, FAR), (-FAR, FAR)) - stub for end in ends]


def girder(name, length, frame):
    """Two tenons, six housings and four screws."""
    pockets = [box((x, x + 80), y, (0, FAR)) for x in (600, 1200, 1800) for y in ((40, FAR), (-FAR, -40))]
    member = beam(name, tenons(length) + pockets, frame, (length, 140, 320))
    screws = [screw(member, tuple(frame.to_project(np.array([x, y, -160.0])))) for x in (560, 720) for y in (-30, 30)]
    return member, screws


def joist(name, length, frame):
    """Two tenons with peg holes."""
    pegs = [rod((x, -50, -20), (0, 1, 0), 100, 18) for x in (30, length - 30)]
    return beam(name, tenons(length) + pegs, frame, (length, 100, 240)), []


def post(name, length, frame):
    """Three mortises."""
    mortises = [box((x, x + 160), (-35, 35), (40, FAR)) for x in (500, 1500, 2000)]
    return beam(name, mortises, frame, (length, 200, 200)), []


def rafter(name, length, frame):
    """Two plumb cuts and a birdsmouth."""
    birdsmouth = beyond(((-0.5, 0, -0.866), (500, 0, -60)), ((0.866, 0, -0.5), (500, 0, -60)))
    ends = [beyond(((-0.866, 0, 0.5), (0, 0, -100))), beyond(((0.866, 0, -0.5), (length, 0, 100)))]
    return beam(name, [birdsmouth, *ends], frame, (length, 80, 200)), []


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=200)
    members, joints = [], []
    for index in range(parser.parse_args().count):
        frame = Frame(np.array([0.0, 400.0 * index, 0.0]), np.eye(3))
        member, screws = (girder, joist, post, rafter)[index % 4](f"M{index}", 2400.0 + index * 2 % 597, frame)
        if screws and members:
            joints.append(seated(member, members[-1], "housing", (640, 400 * index + 70, 0), (0, -1, 0), screws=screws))
        members.append(member)
    with tempfile.TemporaryDirectory() as folder:
        wall, cpu = time.perf_counter(), time.process_time()
        made = write_fabrication(run_of(members, joints), {}, FabricationSettings(), Path(folder), "benchmark")
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    operations = sum(len(part.operations) for part in made.parts)
    print(f"{len(made.parts)} distinct parts, {operations} operations: {cpu:.1f} s of CPU, {wall:.1f} s on the clock")
    for warning in made.warnings:
        print(warning)


if __name__ == "__main__":
    main()
