"""Connectors in a model: how they are found and declared, and what they hold at joints of other kinds."""

import math
import re
import tomllib

import pytest

import bimjoint
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.model.building import Building, Element
from bimjoint.project.screws import ScrewSettings
from bimjoint.project.settings import Project
from bimjoint.project.template import project_template
from bimjoint.screws import find_remedies
from samples import shapes
from samples.ifc_builder import write_ifc
from tests.assess.scenes import Scene, floor
from tests.calc.joints import checks
from tests.screws.test_recutting import tenoned
from tests.support.members import bar
from tests.support.reading import joints_of

K = 0.8 / 1.3
ALL = {"down_kN": 20, "up_kN": 10, "side_kN": 8, "pull_kN": 8}
ONE = {"a": (0, 0)}


def piece(name, low, high, **more):
    return Element(name, name, "IfcDiscreteAccessory", to_mesh(box_solid(low, high)), substance="steel", **more)


def hanger(name="Hanger:1", y=0, top=260, **more):
    """A thin blade in the end of a joist of `floor`."""
    return piece(name, (-80, y - 2, 90), (1, y + 2, top), **more)


def uncut(loads, joists=ONE, **more):
    return Scene(floor(joists, cut=False), loads, **more)


def lying():
    return [*floor({}), bar("a", (-1000, 0, 380), (1000, 0, 380), 80, 160)]


def test_a_hanger_is_a_connector_with_the_id_that_a_housing_would_have():
    hung, housed = (uncut({}, hardware=hardware).named["a"] for hardware in ([hanger()], []))
    assert (hung.kind, hung.origin, hung.geometry.hardware, hung.id) == ("connector", "modelled", "Hanger:1", housed.id)


@pytest.mark.parametrize("pattern", ["hanger*", "BT 160"])
def test_it_is_declared_by_its_name_or_its_type(pattern):
    scene = uncut({"a": 6}, hardware=[hanger(type_name="BT 160")], connectors=[{"hardware": pattern, "down_kN": 20}])
    assert scene["a"].status == "pass" and checks(scene["a"])["connector_down"].utilisation == pytest.approx(6 / 20 / K)


def test_hardware_goes_before_a_selection_and_each_piece_brings_its_own_directions():
    tables = [{"hardware": "Hanger*", "down_kN": 20}, {"hardware": "Strap", "pull_kN": 5}, {"name": "a", **ALL}]
    hardware = [hanger(), piece("Strap", (-200, -20, 300), (100, 20, 302))]
    found = checks(uncut({"a": {"shear_kN": 3, "axial_kN": 1}}, hardware=hardware, connectors=tables)["a"])
    assert "connector_up" not in found and found["connector_pull"].resistance == pytest.approx(5 * K)


@pytest.mark.parametrize(
    ("hardware", "table", "h_e"),
    [
        ([], {}, 195),
        ([hanger()], {}, 240),
        ([hanger(top=150)], {}, 130),
        ([piece("Token", (-25, -25, 60), (25, 25, 110))], {}, 195),
        ([hanger()], {"top_fastener_mm": 30}, 120),
    ],
)
def test_the_fasteners_are_as_declared_or_modelled_or_else_at_mid_height(hardware, table, h_e):
    found = checks(uncut({"a": 1}, hardware=hardware, connectors=[ALL | table])["a"])["connector_host_splitting"]
    assert found.resistance == pytest.approx(K * 14 * 160 * math.sqrt(h_e / (1 - h_e / 300)) / 1000)


def test_the_joist_opposite_splits_the_host_too_and_the_remedy_raises_the_fasteners():
    joists = {"a": (0, 0), "b": (0, 1), "far": (900, 0)}
    scene = uncut(dict.fromkeys(joists, 11), joists, connectors=[ALL | {"top_fastener_mm": 30}])
    assert [checks(scene[name])["connector_host_splitting"].demand for name in joists] == [22, 22, 11]
    remedies = find_remedies(scene.building, scene.joints, scene.assessor, ScrewSettings())
    more = int(re.search(r"reached (\d+) mm further", remedies[scene.named["a"].id].summary)[1])
    cured = uncut(dict.fromkeys(joists, 11), joists, connectors=[ALL | {"top_fastener_mm": 30 + more}])
    assert (scene["a"].status, cured["a"].status, len(remedies)) == ("fail", "pass", 2)


@pytest.mark.parametrize(
    "other",
    [
        bar("a", (80, 2010, 150), (80, 4000, 150), 160, 300),
        bar("a", (200, -1500, 150), (200, 1500, 150), 80, 300),
        bar("a", (-1000, 0, 160), (1000, 0, 160), 80, 200),
        bar("a", (80, 0, 250), (80, 1000, 2000), 100, 100),
    ],
    ids=["splice", "ply", "crossing", "brace"],
)
def test_any_junction_can_be_declared(other):
    members = [*floor({}), other]
    (before,), (after,) = joints_of(members), joints_of(members, connectors=[{"name": "a", **ALL}])
    assert (after.kind, after.origin, after.id) == ("connector", "declared", before.id)
    name = after.supported.name
    statuses = [Scene(members, {name: kN}, connectors=[{"name": "a", **ALL}])[name].status for kN in (2, 13)]
    assert statuses == ["pass", "fail"]


@pytest.mark.parametrize("gap", [0, 10])
def test_in_a_splice_the_weaker_vertical_direction_counts_either_way(gap):
    members = [*floor({}), bar("a", (80, 2000 + gap, 150), (80, 4000, 150), 160, 300)]
    name = joints_of(members)[0].supported.name
    assert [Scene(members, {name: kN}, connectors=[ALL])[name].status for kN in (7, -7, 6)] == ["fail", "fail", "pass"]


@pytest.mark.parametrize(
    ("cut", "status"), [(((-80, -60, 0), (1, 60, 160)), "not_checked"), (((-100, -3, 0), (1, 3, 400)), "pass")]
)
def test_a_notch_withholds_the_pass_and_a_slot_does_not(cut, status):
    members = [*floor({}), bar("a", (-2000, 0, 200), (0, 0, 200), 100, 200, [cut])]
    assert Scene(members, {"a": 1}, connectors=[ALL])["a"].status == status


def test_a_strap_alone_leaves_the_seat_to_be_proposed():
    scene = uncut({"a": {"shear_kN": 2, "axial_kN": 3}}, connectors=[{"name": "a", "pull_kN": 8}])
    assert (scene.named["a"].kind, scene.named["a"].origin, scene["a"].status) == ("housing", "proposed", "pass")


@pytest.mark.parametrize(
    ("members", "load", "direction", "demand"),
    [
        (floor(ONE), {"shear_kN": -2}, "up", 2),
        (floor(ONE), {"shear_kN": 2, "axial_kN": 3}, "pull", 3),
        (tenoned(), {"shear_kN": 2, "axial_kN": 3}, "pull", 3),
        (lying(), {"shear_kN": -2}, "up", 2),
        (lying(), {"shear_kN": 2, "axial_kN": -3}, "pull", 3),
        (lying(), {"shear_kN": 2, "axial_kN": 3, "side_kN": 3}, "side", 3),
    ],
)
def test_a_fixing_holds_what_a_seat_or_a_bearing_does_not(members, load, direction, demand):
    def with_(**values):
        return Scene(members, {"a": [load, 1]}, connectors=[values] if values else [])

    key, other = f"{direction}_kN", "pull_kN" if direction == "up" else "up_kN"
    bare, held, weak, wrong = with_(), with_(**{key: 8}), with_(**{key: demand}), with_(**{other: 8})
    assert [scene["a"].status for scene in (bare, held, weak, wrong)] == ["not_checked", "pass", "fail", "not_checked"]
    assert held.named["a"].kind == bare.named["a"].kind and bare["a"].unheld == {direction: demand}
    assert checks(held["a"])[f"connector_{direction}"].utilisation == pytest.approx(demand / 8 / K)


def test_a_seat_and_a_hanger_opposite_split_their_host_together():
    members = [*floor(ONE), bar("b", (160, 0, 200), (2000, 0, 200), 100, 200)]
    scene = Scene(members, {"a": 2, "b": 3}, connectors=[{"name": "b", **ALL}])
    assert checks(scene["a"])["host_splitting"].demand == checks(scene["b"])["connector_host_splitting"].demand == 5


def test_under_a_beam_a_strut_presses_down_as_well():
    members = [*floor({}), bar("a", (80, 1000, -1800), (80, 0, 30), 100, 100)]
    found = checks(Scene(members, {"a": -3}, connectors=[{"down_kN": 20, "up_kN": 1}])["a"])
    assert [check.resistance for check in found.values() if check.demand and "R_k" in check.formula] == [
        pytest.approx(20 * K)
    ]


def test_a_hanger_adds_nothing_to_a_seat():
    assert Scene(floor(ONE), {"a": 15}, connectors=[{"down_kN": 100}])["a"].status == "fail"


def test_a_post_foots_hardware_is_not_the_braces():
    members = [
        *floor({}),
        bar("post", (80, 0, 300), (80, 0, 3000), 100, 100),
        bar("brace", (80, 30, 300), (80, 700, 2500), 45, 90),
    ]
    hardware = [piece("Foot", (55, -25, 275), (105, 25, 325)), piece("Anchor bolt", (74, 90, -200), (86, 102, 340))]
    joints = joints_of(Building(members, hardware=hardware))
    assert [(j.supported.name, [one.name for one in j.fittings]) for j in joints if j.fittings] == [("post", ["Foot"])]


def test_init_writes_a_table_for_each_type():
    joists = {"a": (0, 0), "b": (600, 0), "c": (1200, 0)}
    hardware = [hanger("Hanger:1"), hanger("Hanger:2", 600), hanger("Item 7", 1200, type_name="BT [160]")]
    building = Building(floor(joists, cut=False), hardware=hardware)
    text = project_template("model.ifc", Project(), building, {}, joints_of(building))
    tables = re.findall(r"# \[\[connectors]]\n# hardware.*\n(?:# .*\n)+", text)
    declared = tomllib.loads(re.sub(r"(?m)^# ", "", "".join(tables)))["connectors"]
    assert [table["hardware"] for table in declared] == ["Hanger", "BT [160]"]
    assert all(len(joint.connectors) == 1 for joint in joints_of(building, connectors=declared))


def model(folder, *hardware):
    parts = [shapes.Part("Girder", shapes.bar((0, -1000, 200), (0, 2000, 200), 120, 400))]
    for number, name in enumerate(hardware):
        y = 500 * number
        parts.append(shapes.Part(f"Joist {number}", shapes.bar((60, y, 300), (2000, y, 300), 80, 200)))
        blade = shapes.box((59, y - 2, 200), (140, y + 2, 380))
        parts.append(shapes.Part(name, blade, ifc_class="IfcDiscreteAccessory", material="Steel"))
    return write_ifc(parts, folder / "model.ifc")


def checked(folder, path, rows, project=""):
    (folder / "loads.csv").write_text(f"supported,host,shear_kN,side_kN\n{rows}", encoding="utf-8")
    (folder / "project.toml").write_text(project, encoding="utf-8")
    return bimjoint.check(path, options=bimjoint.Options(loads=folder / "loads.csv", project=folder / "project.toml"))


def test_one_question_for_each_type_gives_its_forces(tmp_path):
    rows = "Joist 0,Girder,4,0\nJoist 0,Girder,-1.5,0\nJoist 1,Girder,6.21,2\nJoist 2,Girder,3,0\n"
    results = checked(tmp_path, model(tmp_path, "Hanger:1", "Hanger:2", "Bracket:3"), rows)
    hangers, brackets = results.questions
    assert (len(hangers.joints), len(brackets.joints)) == (2, 1)
    assert re.search(r'"Hanger".*down 6.3 kN, up 1.5 kN, side 2.0 kN\.', hangers.text)
    assert re.search(r'"Bracket".*down 3.0 kN\.', brackets.text)


def test_a_table_that_selects_nothing_is_named(tmp_path):
    project = '[[connectors]]\nname = "Joist*"\ndown_kN = 50\n[[connectors]]\nhardware = "Hangre*"\ndown_kN = 5\n'
    results = checked(tmp_path, model(tmp_path, "Hanger:1"), "Joist 0,Girder,6,0\n", project)
    assert results.joints[0].status == "not_checked" and "table 2 selects nothing" in " ".join(results.warnings)


def test_the_analysis_gives_a_hanger_its_force_in_each_direction(tmp_path):
    girders = [shapes.Part(f"Girder {x}", shapes.bar((x, -1000, 200), (x, 1000, 200), 120, 400)) for x in (0, 4000)]
    joist = shapes.Part("Joist", shapes.bar((60, 0, 300), (3940, 0, 300), 80, 200))
    (tmp_path / "project.toml").write_text(PUSHED, encoding="utf-8")
    path = write_ifc([*girders, joist], tmp_path / "model.ifc")
    joints = bimjoint.check(path, options=bimjoint.Options(project=tmp_path / "project.toml")).joints
    assert [(joint.kind, joint.status) for joint in joints] == [("connector", "pass")] * 2
    assert [joint.loads.side_kN for joint in joints] == pytest.approx([1.5 * 2 / 2] * 2, rel=0.02)


def analysed(folder, parts, project):
    (folder / "project.toml").write_text(project, encoding="utf-8")
    path = write_ifc(parts, folder / "model.ifc")
    return bimjoint.check(path, options=bimjoint.Options(project=folder / "project.toml")).joints


def test_both_ends_of_a_knee_brace_get_the_force_that_it_would_draw(tmp_path):
    parts = [shapes.Part("Beam", shapes.bar((-100, 0, 3100), (5100, 0, 3100), 100, 200))]
    for x, way in ((0, 1), (5000, -1)):
        parts.append(shapes.Part("Post", shapes.bar((x, 0, 0), (x, 0, 3000), 200, 200), ifc_class="IfcColumn"))
        parts.append(shapes.Part("Brace", shapes.bar((x + way * 100, 0, 2200), (x + way * 900, 0, 3000), 80, 80)))
    project = (
        '[[loads.line]]\nname = "Beam"\ncase = "dead"\nkN_per_m = 5\n[[loads.supports]]\nname = "Post"\nat = "start"\n'
    )
    ends = [joint.unheld_kN for joint in analysed(tmp_path, parts, project) if joint.supported_name == "Brace"]
    # At 45° and in compression, each end pushes as much along as down.
    assert len(ends) == 4 and min(end["down"] for end in ends) > 2
    assert [end["pull"] for end in ends] == pytest.approx([end["down"] for end in ends], rel=0.1)


def test_a_ply_passes_its_whole_load_through_its_fasteners(tmp_path):
    plies = [shapes.Part(name, shapes.bar((0, y, 100), (4000, y, 100), 45, 200)) for name, y in (("A", 0), ("B", 45))]
    project = (
        '[[connectors]]\ndown_kN = 30\n[[loads.point]]\nname = "B"\ncase = "dead"\nkN = 4\n'
        '[[loads.supports]]\nname = "A"\nat = "ends"\n'
    )
    (joint,) = analysed(tmp_path, plies, project)
    assert joint.kind == "connector" and 1.35 * 4 <= abs(joint.loads.shear_kN) <= 3 * 1.35 * 4.3


PUSHED = """
[[connectors]]
name = "Joist"
down_kN = 20
side_kN = 8
[[loads.point]]
name = "Joist"
at = "middle"
case = "wind"
kN = 2
direction = "+y"
[[loads.supports]]
name = "Girder*"
at = "along"
"""


@pytest.mark.parametrize("underside", [-100, 240])
def test_a_joist_far_below_or_above_its_host_still_hangs_on_it(underside):
    members = [*floor({}), bar("a", (-2000, 0, underside + 80), (0, 0, underside + 80), 80, 160)]
    [joint] = joints_of(members, connectors=[{"name": "a", **ALL}])
    assert (joint.kind, joint.meeting, joint.host.name) == ("connector", "butt", "girder")
