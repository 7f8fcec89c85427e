"""The files that a shop gets."""

import csv
import json
from dataclasses import replace

import cadquery as cq
import ezdxf
import numpy as np
import pytest
from lxml import etree

from bimjoint.fab import output, write_fabrication
from bimjoint.fab.btlx.writer import write_btlx
from bimjoint.geometry.space import box_mesh
from bimjoint.model.building import Element
from bimjoint.project.fabrication import FabricationSettings
from tests.fab.oracle import rebuilt_independently
from tests.fab.shapes import CUTS, beam, difference, parts_of, rod, run_of, screw, seated, tessellated, turned
from tests.support.shared import shared_file

HOSTILE = '=cmd|"/c calc"!A1 <script>&\x00\n%%d\\P ../../x'
GUID = "0VBi1VcJLMlxE6jEYv3g_C"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    girder = replace(beam(GUID, CUTS["housing"][0] + CUTS["tenon"][0]), name=HOSTILE)
    joist = beam("joist")
    joint = seated(girder, joist, "housing", (440, 60, -40), (0, -1, 0), screws=[screw(girder, (370, 20, -100))])
    plate = Element("plate", HOSTILE, "IfcPlate", box_mesh(np.array([0.0, 0, 200]), np.array([100.0, 10, 300])))
    out = tmp_path_factory.mktemp("fab")
    write_fabrication(run_of([girder, joist], [joint], "fail", hardware=[plate]), {}, FabricationSettings(), out, "m")
    return out


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_manifest_names_every_part_file_and_places_the_screw(folder):
    manifest = json.loads((folder / "fabrication.json").read_text())
    part, (placed,) = manifest["parts"][0], manifest["screws"]
    assert (manifest["format"], part["members"], part["step"]) == (1, [GUID], "parts/P001.step")
    named = {each[kind] for each in manifest["parts"] for kind in ("step", "drawing", "dxf")}
    assert named | set(manifest["plans"]) == {f"parts/{path.name}" for path in (folder / "parts").iterdir()}
    assert (placed["member"], placed["entry_mm"], placed["direction"]) == (GUID, [370, 20, -100], [0, 0, 1])
    assert (placed["entry_part_mm"], placed["direction_part"]) == ([370, 0, 40], [0, 1, 0])
    assert float(table(folder / "screws.csv")[0]["entry_part_z_mm"]) == 40


def test_a_step_file_holds_the_timber_alone_in_part_coordinates(folder):
    (solid,) = cq.importers.importStep(str(folder / "parts/P001.step")).solids().vals()
    bounds = solid.BoundingBox()
    corners = [bounds.xmin, bounds.ymin, bounds.zmin, bounds.xmax, bounds.ymax, bounds.zmax]
    assert corners == pytest.approx([0, 0, 0, 1000, 200, 120], abs=1e-3)
    cut = 80 * 30 * 140 + 60 * (120 * 200 - 40 * 120) + np.pi * 2.5**2 * 120
    assert solid.Volume() == pytest.approx(1000 * 200 * 120 - cut)


def test_the_assembly_has_the_timber_the_screw_and_the_steel_in_place(folder):
    solids = sorted(cq.importers.importStep(str(folder / "assembly.step")).solids().vals(), key=cq.Shape.Volume)
    assert len(solids) == 4
    assert solids[0].Center().toTuple() == pytest.approx((370, 20, -40), abs=1e-3)
    assert solids[1].Center().toTuple() == pytest.approx((50, 5, 250), abs=1e-3)


def test_the_dxf_is_full_size_and_its_dimensions_measure_the_cuts(folder):
    document = ezdxf.readfile(folder / "parts/P001.dxf")
    assert not document.audit().has_errors
    along = [each for each in document.modelspace().query("DIMENSION") if each.dxf.dimtype & 64]
    assert {round(each.get_measurement().x, 3) for each in along} == {0, 370, 400, 480, 940, 1000}
    assert len(document.modelspace().query('CIRCLE[layer=="SCREWS"]')) == 1


def test_the_drawing_shows_sizes_screws_and_flags(folder):
    texts = [element.text for element in etree.parse(folder / "parts/P001.svg").iter("{*}text")]
    assert {"400", "480", "370"} <= set(texts)
    assert any(text.startswith("80 × 140, 30 deep") for text in texts)
    assert any(text.endswith("joist\xa0FAILS") for text in texts)
    assert any(text.startswith("A JOINT FAILS.") for text in texts)
    assert any("screw Ø8 × 120" in text for text in texts)


def test_names_from_the_model_stay_text(folder):
    assert all(row["names"][0] != "=" for row in table(folder / "cutlist.csv"))
    assert table(folder / "screws.csv")[0]["member_name"].startswith("'=")
    assert not list(etree.parse(folder / "parts/P001.svg").iter("{*}script"))
    assert "<script>&" in etree.parse(folder / "m.btlx").find(".//{*}Part").get("Annotation")
    texts = [text.dxf.text for text in ezdxf.readfile(folder / "parts/P001.dxf").modelspace().query("TEXT")]
    assert not any("%%" in text or "\\" in text for text in texts)


def test_btlx_expands_the_globalid(folder):
    guid = pytest.importorskip("ifcopenshell.guid").expand(GUID)
    assert (
        etree.parse(folder / "m.btlx").find(".//{*}Transformation").get("GUID").replace("-", "")
        == f"{{{guid}}}".upper()
    )


def test_a_drawing_that_fails_is_reported_and_the_rest_is_written(tmp_path, monkeypatch):
    def broken(subject, on_paper):
        raise RuntimeError("no ink")

    monkeypatch.setattr(output, "lay_out", broken)
    made = write_fabrication(run_of([beam("b")]), {}, FabricationSettings(), tmp_path, "m")
    (part,) = json.loads((tmp_path / "fabrication.json").read_text())["parts"]
    assert (part["drawing"], part["step"]) == (None, "parts/P001.step")
    assert made.warnings == ["parts/P001.svg is not written: RuntimeError: no ink."]


def test_every_processing_is_valid_btlx(folder, tmp_path):
    schema = etree.XMLSchema(etree.parse(shared_file("btlx/BTLx_2_3_1.offline.xsd")))
    members = [turned(name, cuts, index, index % 3 == 0) for index, (name, (cuts, _)) in enumerate(CUTS.items())]
    for parts in (parts_of([*members, beam("drilled", [rod((270, 0, 140), (0.6, -0.1, -0.8), 150, 12)])]), []):
        write_btlx(parts, HOSTILE, "0", tmp_path / "all.btlx")
        schema.assertValid(etree.parse(tmp_path / "all.btlx"))
    schema.assertValid(etree.parse(folder / "m.btlx"))


@pytest.mark.slow
def test_an_independent_reader_rebuilds_our_solids_from_the_btlx(tmp_path):
    everywhere = ["housing", "skewed housing", "mortise", "tenon", "notched tenon", "compound cut"]
    cases = [(name, quarter, flipped) for name in everywhere for quarter in range(4) for flipped in (False, True)]
    # The reader cannot build a slot whose outline is a triangle.
    cases += [(name, 0, flipped) for name in CUTS.keys() - {*everywhere, "corner slot"} for flipped in (False, True)]
    # A grade for each keeps the turned copies from sharing a part.
    members = [replace(turned(str(case), CUTS[case[0]][0], *case[1:]), grade=str(case)) for case in sorted(cases)]
    parts = parts_of(members, processings="generic")
    assert {each.side.number for part in parts for each in part.operations if each.processing == "Lap"} == {1, 2, 3, 4}
    for part, theirs in zip(parts, rebuilt_independently(parts, tmp_path), strict=True):
        ours = part.placed(part.placements[0])
        gap = difference(tessellated(theirs), tessellated(ours))
        assert gap < 1e-4 * (part.blank.size.prod() - ours.Volume()), part.placements[0].member.name


def test_an_independent_reader_drills_where_we_do(tmp_path):
    directions = [(0, 1, 0), (0, -1, 0), (0.3, 0.1, -1), (-0.3, 0.1, 1), (0.2, 1, 0.3), (1, 0, 0), (-1, 0, 0)]
    members = []
    for direction in np.array(directions) / np.linalg.norm(directions, axis=1)[:, None]:
        bottom = np.array([500.0, 5.0, 10.0])
        members.append(beam(str(direction), [rod(bottom, -direction, 600, 12)], grade=str(direction)))
    parts = parts_of(members)
    for part, theirs in zip(parts, rebuilt_independently(parts, tmp_path), strict=True):
        (hole,) = part.machining.holes
        ours, theirs = tessellated(part.placed(part.placements[0])), tessellated(theirs)
        # It drills a tenth too deep, so it removes all that we do and that much more.
        section = np.pi * 6**2
        assert (theirs - ours).volume() < 0.02 * section * hole.length_mm
        assert (ours - theirs).volume() == pytest.approx(0.1 * section * hole.length_mm, rel=0.2)
