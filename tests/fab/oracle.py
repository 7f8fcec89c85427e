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
        across = np.concatenate(signs)[:, axis] != 0
        triangles, turns, length = np.concatenate(corners)[across], np.concatenate(signs)[across, axis], 0.0
        for origins in np.array_split(random.random((rays, 3)) * size, rays // 100):
            hits = ray_hits(triangles, origins, direction)
            ray, triangle = np.nonzero(~np.isnan(hits))
            order = np.lexsort((hits[ray, triangle], ray))
            in_one_only = (np.cumsum(turns[triangle[order]])[:-1] != 0) & (np.diff(ray[order]) == 0)
            length += np.diff(hits[ray, triangle][order])[in_one_only].sum()
        gaps.append(length / rays * size.prod() / size[axis])
    return max(gaps)
