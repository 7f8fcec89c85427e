"""Corners for the tests: as TOML descriptions, and as generated models."""

import math
import tomllib
from dataclasses import replace

import numpy as np

from bimjoint.calc.corner import CornerInput
from bimjoint.kinds.corner.finding import find_corners
from bimjoint.project.corners import CornerDeclaration
from samples import corners
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, placement
from tests.support.reading import read
from tests.support.shared import ROOT

FITTINGS = {"I": corners.slotted_plate, "II": corners.bonded_rods, "III": corners.sleeves}
FASTENERS = {"I": (32, 12), "II": (4, 16), "III": (4, 16)}
NO_FORCES = {"moment_kNm": None, "axial_kN": None, "shear_kN": None}


def described(kind, **changes):
    data = tomllib.loads((ROOT / "samples" / f"corner-{kind}.toml").read_text(encoding="utf-8"))
    del data["format"]
    return CornerInput(**data | changes)


def by_id(calculation):
    return {check.id: check for check in calculation.checks}


def knee(fit, width=200, depth=600, pitch=0.0, against=False, tag="1", y=0.0):
    """A column and a beam whose centre lines meet at (0, y, 4000). `against` turns the fitting along the beam."""
    out = np.array([math.cos(math.radians(pitch)), 0, math.sin(math.radians(pitch))])
    top = np.array([0, y, 4000.0])
    body = bar((0, y, 0), (0, y, 4000 + 1.1 * depth), depth, width)
    column = Part(f"Column {tag}", body, ifc_class="IfcColumn", material="GL24h")
    beam = Part(f"Beam {tag}", bar(top - 1.1 * depth * out, top + 5000 * out, width, depth), material="GL24h")
    if against:
        made = corners.Knee(beam, column, placement(top, (0, 0, -1), -out), width, depth, pitch)
    else:
        made = corners.Knee(column, beam, placement(top), width, depth, pitch)
    fit(made)
    if getattr(fit, "func", fit) in (corners.bonded_rods, corners.sleeves):
        corners.shear_dowels(made)
    return [column, beam, *made.pieces]


def steel_as(parts, ifc_class):
    return [replace(part, ifc_class=ifc_class) if part.material.startswith("Steel") else part for part in parts]


def timber_only(parts):
    return [part for part in parts if not part.material.startswith("Steel")]


def model(parts, folder, **options):
    return read(write_ifc(parts, folder / "model.ifc", **{"encoding": "tessellated"} | options))


def found(building, *declarations):
    return find_corners(building, [CornerDeclaration(**each) for each in declarations], 25)
