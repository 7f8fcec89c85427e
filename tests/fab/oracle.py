"""Solids that COMPAS Timber rebuilds from our BTLx."""

import os
import subprocess
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest

from bimjoint.fab.btlx.writer import write_btlx
from bimjoint.fab.facets import ray_hits
from tests.support.shared import shared_file

UNKNOWN = {"BirdsMouth", "HipValleyRafterNotch", "RidgeValleyCut", "ScarfJoint", "House", "HouseMortise"}


def reader_knows(part):
    """It also builds no round corners, and runs every step's notch right across."""
    return not any(
        each.processing in UNKNOWN or each.parameters.get("ShapeRadius") or each.parameters.get("NotchLimited")
        for each in part.operations
    )


def rebuilt_independently(parts, folder):
    python = os.environ.get("BIMJOINT_BTLX_PYTHON")
    if not python:
        pytest.skip("set BIMJOINT_BTLX_PYTHON to a Python that has tests/fab/requirements-oracle.txt installed")
    reader, script = shared_file("btlx/btlx_oracle.py").parent, Path(__file__).with_name("oracle_solids.py")
    paths = [folder / f"{index}.btlx" for index in range(len(parts))]
    for part, path in zip(parts, paths, strict=True):
        write_btlx([part], "oracle", "0", path)
    subprocess.run([python, "-B", "-Wignore", script, reader, *paths], check=True, stdout=subprocess.DEVNULL)
    return [cq.importers.importStep(str(path.with_suffix(".step"))).val() for path in paths]


def gap_mm3(part, theirs, rays=3000):
    """The symmetric difference, along rays in each of the part's three directions, or that of the volumes if greater.

    The reader's solids have slivers too thin for a boolean in either kernel.
    """
    frame, size, random = part.placements[0].frame, part.blank.size, np.random.default_rng(0)
    ours, corners, signs = part.placed(part.placements[0]), [], []
    for shape, sign in ((ours, 1), (theirs, -1)):
        vertices, triangles = shape.copy().tessellate(0.002, 0.1)
        corners.append(frame.to_local(np.array([vertex.toTuple() for vertex in vertices]))[np.array(triangles)])
        signs.append(sign * np.sign(np.cross(*(corners[-1][:, 1:] - corners[-1][:, :1]).transpose(1, 0, 2))))
    gaps = [abs(ours.Volume() - theirs.Volume())]
    for axis, direction in enumerate(np.eye(3)):
        hits = np.nan_to_num(ray_hits(np.concatenate(corners), random.random((rays, 3)) * size, direction), nan=1e6)
        order = hits.argsort(axis=1)
        hits = np.take_along_axis(hits, order, axis=1)
        in_one_only = np.cumsum(np.concatenate(signs)[order, axis] * (hits < 1e6), axis=1)[:, :-1] != 0
        gaps.append((np.diff(hits, axis=1) * in_one_only).sum() / rays * size.prod() / size[axis])
    return max(gaps)
