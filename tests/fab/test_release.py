"""What is ordered, what the shop floor is told, and part numbers from one revision to the next."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

import bimjoint
from bimjoint.fab import build_parts
from bimjoint.fab.btlx.writer import write_btlx
from bimjoint.fab.labels import labels_of, top_of
from bimjoint.fab.lists import write_cut_list, write_manifest, write_order_list
from bimjoint.fab.order import order_of
from bimjoint.fab.revisions import earlier_run
from bimjoint.geometry.solids import to_mesh
from bimjoint.kinds.pegs import PeggedGeometry
from bimjoint.model.building import Element
from bimjoint.project.connectors import ConnectorDeclaration
from bimjoint.project.fabrication import FabricationSettings
from bimjoint.units import IMPERIAL, SI
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.fab.shapes import CUTS, FAR, beam, box, parts_of, rod, run_of, screw, seated, turned
from tests.fab.test_parts import housed, lopsided
from tests.ifc.models import read_parts
from tests.support import members as made

STORED = Path(__file__).parents[1] / "whole" / "stored" / "format-1"


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def btlx_of(parts, folder):
    write_btlx(parts, "m", "0", folder / "m.btlx")
    return etree.parse(folder / "m.btlx")


def test_species_and_treatment_tell_parts_apart_wherever_the_model_gives_them(tmp_path):
    given = [
        ("Post 1", "Spruce C24", {}),
        ("Post 2", "Spruce C24", {}),
        ("Post 3", "Larch C24", {}),
        ("Post 4, pressure treated", "Spruce C24", {}),
        ("Post 5", "Spruce C24", {"Shop": {"Treatment": "UC4"}}),
        ("Post 6", "C24", {"Shop": {"Species": "Douglas fir"}}),
    ]
    posts = [
        Part(name, bar((0, 900 * row, 0), (3000, 900 * row, 0), 100, 200), material=material, properties=sets)
        for row, (name, material, sets) in enumerate(given)
    ]
    parts = parts_of(read_parts(tmp_path, posts).members)
    listed = {each.get("Material"): each.get("Count") for each in btlx_of(parts, tmp_path).iter("{*}Part")}
    others = ["Larch C24", "Spruce C24, treated", "Spruce C24, UC4", "C24, Douglas fir"]
    assert listed == {"Spruce C24": "2", **dict.fromkeys(others, "1")}


def test_flags_products_and_grades_without_values_tell_parts_apart_and_denials_do_not(tmp_path):
    given = {
        "Timber": [{}, {"Treatment": "None"}, {"Treated": False}, {"FireRetardant": "No"}, {"Treatment": "-"}],
        "Timber, Treated": [{"Treated": True}],
        "Timber, KVH": [{"Product": "KVH"}],
        "Timber, UseClass 3": [{"UseClass": "3"}, {"UseClass": 3.0}],
        "Timber, S10": [{"Sortierklasse": "S10"}],
        "Timber, 24F-V4": [{"StrengthGrade": "24F-V4"}],
    }
    rows = [("Beam", values) for each in given.values() for values in each] + [("Glulam beam", {})]
    beams = [
        Part(
            f"{name} {n}", bar((0, 900 * n, 0), (3000, 900 * n, 0), 100, 200), material="Timber", properties={"X": sets}
        )
        for n, (name, sets) in enumerate(rows)
    ]
    made = parts_of(read_parts(tmp_path, beams).members)
    parts = {str(part.timber).removesuffix(", grade not given"): part.placements for part in made}
    assert len(parts) == len(made)
    counts = {material: len(each) for material, each in given.items()} | {"Timber, glued laminated": 1}
    assert {material: len(each) for material, each in parts.items()} == counts
    assert [name for name, each in parts.items() if each[0].keeps_top] == ["Timber, 24F-V4", "Timber, glued laminated"]


def test_the_manifest_says_what_the_reader_left_out(tmp_path):
    beams = [Part(m, bar((0, 900 * n, 0), (900, 900 * n, 0), 80, 200), material=m) for n, m in enumerate(("C24", "X7"))]
    bimjoint.fabricate(write_ifc(beams, tmp_path / "m.ifc"), tmp_path / "out")
    manifest = json.loads((tmp_path / "out" / "fabrication.json").read_text())
    assert len(manifest["parts"]) == 1
    assert any("'X7' are not recognised" in warning for warning in manifest["warnings"])


@pytest.mark.parametrize(("grade", "tops"), [("C24", [None]), ("GL24c", [3, 3]), ("24F-V4", [3, 3])])
def test_glued_layers_may_be_turned_end_for_end_but_not_over(grade, tops):
    members = [turned(f"{rolls}{ends}", lopsided(), rolls, ends) for rolls in (0, 2) for ends in (False, True)]
    parts = parts_of([replace(member, grade=grade) for member in members])
    assert [top and top.number for top in map(top_of, parts)] == tops


def test_an_assumed_grade_is_never_what_is_ordered(tmp_path):
    oak = beam("oak", material="Oak", grade_assumed=True)
    lvl = beam("lvl", material="Kerto", grade_assumed=True, grade_without_values="Kerto-S")
    parts = parts_of([oak, lvl])
    write_cut_list(parts, SI, tmp_path / "cut.csv")
    write_order_list(order_of(parts, run_of([oak, lvl])), SI, tmp_path / "order.csv")
    for name in ("cut.csv", "order.csv"):
        assert [(row["material"], row["grade"]) for row in table(tmp_path / name)] == [
            ("Kerto", "Kerto-S"),
            ("Oak", ""),
        ]
    assert [each.get("TimberGrade") for each in btlx_of(parts, tmp_path).iter("{*}Part")] == ["", "Kerto-S"]
    assert str(parts[0].timber) == "Oak, grade not given"


def test_the_order_adds_up_timber_screws_pegs_and_connectors(tmp_path):
    girder, short, rolled = beam("a"), beam("b", size=(600, 120, 200)), beam("c", size=(600, 200, 120))
    joint = seated(girder, short, "tenon", (0, 0, 0), (1, 0, 0), screws=[screw(girder, (x, 0, -100)) for x in (9, 99)])
    joint.geometry = PeggedGeometry(peg_count=2, peg_diameter_mm=24, peg_tenon_mm=40, peg_cheeks_mm=80)
    joint.connectors = [ConnectorDeclaration(name="b", up_kN=5)]
    run = run_of([girder, short, rolled], [joint])
    order = order_of(build_parts(run, {}, FabricationSettings()).parts, run)
    assert [(line.item, line.count, line.lengths_mm) for line in order] == [
        ("timber", 3, ((1, 1000), (2, 600))),
        ("screw", 2, ((2, 120),)),
        ("peg", 2, ((2, 120),)),
        ("connector", 1, ()),
    ]
    assert order[0].volume_m3 == pytest.approx(2.2 * 0.12 * 0.2)
    write_order_list(order, IMPERIAL, tmp_path / "order.csv")
    row = table(tmp_path / "order.csv")[0]
    assert (row["width"], float(row["total_ft"])) == ('4 3/4"', pytest.approx(2.2 / 0.3048, abs=1e-3))


def test_modelled_hardware_is_ordered_by_name_and_size():
    def element(name, solid, **more):
        return Element(name, name, "IfcMechanicalFastener", to_mesh(solid), **more)

    dowels = [element(f"Dowel B1.{n}", rod((50 * n, 0, 0), (0, 1, 1), 200 + 40 * (n == 3), 12)) for n in (1, 2, 3)]
    plate = element("Plate", box((0, 300), (0, 10), (0, 300)).rotate((10, 20, 30)))
    pegs = [element(f"Peg {n}", rod((0, 0, n), (1, n, 0), 180, 24), substance="timber", material="Oak") for n in (1, 2)]
    order = order_of([], run_of([], hardware=[*dowels, plate, *pegs]))
    assert [(line.description, line.count, line.diameter_mm, line.lengths_mm) for line in order] == [
        ("Oak", 2, 24, ((2, 180),)),
        ("Dowel", 2, 12, ((2, 200),)),
        ("Dowel", 1, 12, ((1, 240),)),
        ("Plate, 10 × 300 × 300 mm", 1, None, ()),
    ]


@pytest.mark.parametrize(("setting", "depths"), [(True, ["120"]), ("starter", ["40"]), ("mark", ["2"]), (False, [])])
def test_screws_reach_the_machine_file_and_the_cut_list(tmp_path, setting, depths):
    girder = parts_of(*housed(screws=[(370, 20, -100)]), pilot_holes=setting)[:1]
    root = btlx_of(girder, tmp_path)
    drillings = list(root.iter("{*}Drilling"))
    assert [each.findtext("{*}Depth") for each in drillings] == depths
    assert all(each.get("Comment") == "For screw Ø8 × 120 mm, Test 8." for each in drillings)
    assert root.find(".//{*}Part").get("Comment") == "Needs 1 screw. Screws: 1 of Ø8 × 120 mm, Test 8."
    write_cut_list(girder, SI, tmp_path / "cut.csv")
    assert table(tmp_path / "cut.csv")[0]["flags"] == "Needs 1 screw."


def test_a_failing_joint_is_marked_on_its_own_cuts(tmp_path):
    girder = beam("girder", CUTS["double housing"][0] + [box((700, 780), (30, FAR), (-40, FAR))])
    joist = made.bar("joist", (440, 30, 30), (440, 900, 30), 80, 140)
    joint = seated(girder, joist, "housing", (440, 60, -40), (0, -1, 0))
    parts = build_parts(run_of([girder, joist], [joint], "fail"), {}, FabricationSettings()).parts
    marked = [[part.operations[number - 1].points[:, 0].min() for number in part.failing] for part in parts]
    assert marked == [[pytest.approx(400)], [0]]
    assert len(btlx_of(parts, tmp_path).findall(f".//*[@Comment='JOINT {joint.id} FAILS.']")) == 2


def test_the_number_and_top_are_written_on_wood_that_stays():
    lapped, post = parts_of(
        [
            beam("lapped", [box((300, 700), (-FAR, FAR), (20, FAR))]),
            made.bar("post", (0, 900, 0), (0, 900, 2000), 90, 90),
        ]
    )
    labels = labels_of(lapped)
    assert [(label.text, label.side.number) for label in labels] == [("TOP", 3), ("P001", 3)]
    assert all(label.box[1, 0] < 300 or label.box[0, 0] > 700 for label in labels)
    assert post.placements[0].frame.to_project(labels_of(post)[0].box)[:, 2].min() > 1300


def joists(path, widths):
    parts = [Part(f"Joist {w}", bar((0, 10 * w, 0), (900, 10 * w, 0), w, 200)) for w in widths]
    return write_ifc(parts, path)


def test_numbers_outlast_revisions_and_a_check_between_them_and_are_never_used_again(tmp_path):
    def release(*widths):
        results = bimjoint.fabricate(joists(tmp_path / "m.ifc", widths), tmp_path / "out")
        manifest = json.loads((tmp_path / "out" / "fabrication.json").read_text())
        return {part["width_mm"]: part["id"] for part in manifest["parts"]}, manifest, " ".join(results.warnings)

    assert release(80, 100, 120)[0] == {80: "P001", 100: "P002", 120: "P003"}
    numbers, manifest, warnings = release(100)
    assert (numbers, manifest["issue"], manifest["changes"]["withdrawn"]) == ({100: "P002"}, 2, ["P001", "P003"])
    assert "Withdrawn: P001, P003." in warnings
    bimjoint.check(tmp_path / "m.ifc", tmp_path / "out")
    assert not [
        path for path in (tmp_path / "out").iterdir() if path.suffix in (".pdf", ".btlx") or "list" in path.name
    ]
    numbers, manifest, _ = release(140, 100)
    assert numbers == {100: "P002", 140: "P004"}
    sheet = (tmp_path / "out" / "parts" / "P002.svg").read_text(encoding="utf-8")
    assert f"Revision 3  |  {manifest['date']}  |  Model hash {manifest['model_sha256'][:12]}" in sheet


def test_a_turned_part_keeps_its_number_and_a_mirrored_or_shifted_one_does_not(tmp_path):
    settings, run = FabricationSettings(), run_of([beam("b", lopsided())])
    write_manifest(build_parts(run, {}, settings), settings, run.issue, [], {"btlx": "m"}, [{}], tmp_path / "f.json")
    earlier = earlier_run(tmp_path / "f.json", "m", run)
    revised = {
        turned("b", lopsided(), 1, True): "P001",
        beam("b", [cut.mirror((0, 1, 0)) for cut in lopsided()]): "P002",
        beam("b", [lopsided()[0].translate((0.2, 0, 0)), *lopsided()[1:]]): "P002",
        beam("b", lopsided(), material="Larch"): "P002",
    }
    for member, number in revised.items():
        assert build_parts(run_of([member]), {}, settings, earlier=earlier).parts[0].id == number
    (tmp_path / "f.json").write_text("{")
    assert earlier_run(tmp_path / "f.json", "m", run).parts == []
    assert "cannot be read" in run.results.warnings[0]


def test_numbers_are_kept_from_the_first_releases_file(tmp_path):
    stored = json.loads((STORED / "fabrication.json").read_text())
    girder, joist = stored["parts"]
    girder["id"], joist["id"] = "P007", "P009"
    for corner in ("min_mm", "max_mm"):
        girder["operations"][-1][corner][0] += 50  # its pocket was elsewhere
    (tmp_path / "fabrication.json").write_text(json.dumps(stored))
    options = bimjoint.Options(project=STORED / "project.toml", loads=STORED / "loads.csv")
    bimjoint.fabricate(STORED / "model.checked.ifc", tmp_path, options)
    manifest = json.loads((tmp_path / "fabrication.json").read_text())
    assert [(part["id"], part["members"]) for part in manifest["parts"]] == [
        ("P009", joist["members"]),
        ("P010", girder["members"]),
    ]
    assert manifest["changes"] == {"added": {"P010": ["P007"]}, "withdrawn": ["P007"], "recounted": []}
    assert stored.keys() <= manifest.keys()
    assert joist.keys() <= manifest["parts"][0].keys()
