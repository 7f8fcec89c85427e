"""Whole models: each solid is its IFC body, and mating parts do not overlap."""

import io
import json
from pathlib import Path

import cadquery as cq
import ifcopenshell
import ifcopenshell.geom
import pytest
from lxml import etree

import bimjoint
from bimjoint.detect.cutting import cut_proposals
from bimjoint.fab import build_parts
from bimjoint.geometry.solids import moved
from bimjoint.project.fabrication import FabricationSettings
from tests.fab.shapes import difference, mismatch, run_of, tessellated
from tests.support.members import WORLD
from tests.support.reading import joints_of, read
from tests.support.shared import shared_file

HOUSE = Path(__file__).parents[2] / "samples" / "house.ifc"
REVIT = "models/real/revit2021_glulam_portal_frames.ifc"
CUT = ["specimens.brep", "specimens.openings", "floor.csg", "floor.mapped", "floor.tessellated", "corners.openings"]


def fabricated(path):
    building = read(path)
    joints = joints_of(building)
    made = build_parts(run_of(building.members, joints), cut_proposals(building, joints), FabricationSettings())
    assert made.not_made == []
    assert all(operation.processing for part in made.parts for operation in part.operations)
    solids = {}
    for part in made.parts:
        solid = tessellated(part.solid)
        solids |= {each.member.key: moved(solid, each.frame, WORLD) for each in part.placements}
    return made.parts, joints, solids


def assert_no_overlap(joints, solids):
    mating = [joint for joint in joints if joint.kind in ("housing", "tenon", "frame_corner")]
    assert mating
    for joint in mating:
        host, supported = solids[joint.host.key], solids[joint.supported.key]
        # A hundredth of a millimetre over the supported member's section.
        assert (host ^ supported).volume() < 0.01 * joint.supported.width_mm * joint.supported.depth_mm


def body_by_ifcopenshell(model, guid):
    """The exact body, round holes included, from a kernel that bimjoint's reader does not use for these files."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("iterator-output", ifcopenshell.ifcopenshell_wrapper.SERIALIZED)
    shape = ifcopenshell.geom.create_shape(settings, model.by_guid(guid))
    return tessellated(cq.Shape.importBrep(io.BytesIO(shape.geometry.brep_data.encode())).scale(1000))


@pytest.mark.slow
@pytest.mark.parametrize("name", CUT)
def test_each_solid_is_its_ifc_body(name):
    path = shared_file(f"models/known/{name}.ifc")
    parts, joints, solids = fabricated(path)
    model = ifcopenshell.open(path)
    for part in parts:
        removed = part.blank.size.prod() - part.solid.Volume()
        member = part.placements[-1].member
        assert difference(solids[member.key], body_by_ifcopenshell(model, member.guid)) < max(1e-3 * removed, 50)
    assert_no_overlap(joints, solids)


@pytest.mark.slow
@pytest.mark.parametrize("path", ["models/known/floor-uncut.openings.ifc", REVIT])
def test_proposed_joints_are_cut_into_both_members(path):
    parts, joints, solids = fabricated(shared_file(path))
    proposed = [joint for joint in joints if joint.origin == "proposed"]
    assert proposed
    assert_no_overlap(joints, solids)
    assert all(mismatch(part, part.placements[-1]) < 1e-3 * part.solid.Area() for part in parts)
    names = {each.member.key: {op.name for op in part.operations} for part in parts for each in part.placements}
    for joint in proposed:
        assert ("Mortise" if joint.kind == "tenon" else "Housing") in names[joint.host.key]
        assert joint.kind != "tenon" or "Tenon" in names[joint.supported.key]


def test_the_parts_of_the_sample_house_match_and_do_not_overlap():
    parts, joints, solids = fabricated(HOUSE)
    assert all(mismatch(part, part.placements[-1]) < 1e-3 * part.solid.Area() for part in parts)
    assert_no_overlap(joints, solids)


@pytest.mark.slow
def test_the_sample_house_fabricates_with_its_screws(tmp_path):
    options = bimjoint.Options(loads=HOUSE.with_suffix(".loads.csv"), adopt_screws=True)
    bimjoint.fabricate(HOUSE, tmp_path, options)
    manifest, results = (
        json.loads((tmp_path / f"{name}.json").read_text("utf-8")) for name in ("fabrication", "results")
    )
    made = sorted(guid for part in manifest["parts"] for guid in part["members"])
    assert made == sorted(member["guid"] for member in results["members"])
    assert len(manifest["screws"]) == sum(len(joint["screws"]) for joint in results["joints"]) > 0
    assert len(etree.parse(tmp_path / "house.btlx").findall(".//{*}Transformation")) == len(made)
