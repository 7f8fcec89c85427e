"""Timber on walls, footings and steel, against hand calculations by EN 1995-1-1."""

import csv
import math
import random
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.evaluation import evaluate
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.geometry.space import Frame, Mesh, box_mesh
from bimjoint.ifc.writing.property_sets import support_properties
from bimjoint.model.building import Building, Element
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from bimjoint.report import report_writers
from bimjoint.report.verdict import stake, verdict
from tests.support.members import bar

# C24 under a load of medium duration, in MPa.
F_C90, F_C0, F_V = (0.8 * strength / 1.3 for strength in (2.5, 21.0, 4.0))
WEIGHT_KN_PER_MM3 = 420 * 9.81e-12


def block(name, low, high, ifc_class="IfcWall", substance="concrete"):
    return Element(name, name, ifc_class, box_mesh(np.array(low, float), np.array(high, float)), substance=substance)


def checked(members, structure, table=None, **loads):
    project = Project(loads=LoadSettings(**loads), members={"check": False})
    building = Building(members, structure=structure)
    return evaluate(building, "model", load_pack("en1995"), project, table, None, lambda *_: None)


def point(name, kN, at="middle"):
    return {"point": [{"name": name, "at": at, "case": "live", "kN": kN}]}


def beam_on_walls(b=100, h=200, seat=100, cuts=(), gap=0, substance="concrete"):
    """4 m long, with its underside at 3000."""
    beam = bar("beam", (0, 0, 3000 + h / 2), (4000, 0, 3000 + h / 2), b, h, cuts)
    top = 3000 - gap
    walls = [
        block("west", (seat - 300, -900, 0), (seat, 900, top), substance=substance),
        block("east", (4000 - seat, -900, 0), (4300 - seat, 900, top), substance=substance),
    ]
    return [beam], walls


def notched_beam(b, h, seat, notch, length):
    cuts = [((-1, -500, 2900), (length, 500, 3000 + notch)), ((4000 - length, -500, 2900), (4001, 500, 3000 + notch))]
    return beam_on_walls(b, h, seat, cuts, gap=-notch)


def resistance(support, name):
    return next(check.resistance for check in support.checks if check.id == name)


def codes(run):
    return {reason.code for support in run.results.supports for reason in support.reasons}


@pytest.mark.parametrize("seed", range(4))
def test_a_beam_on_two_walls(seed):
    dice = random.Random(seed)
    b, h, seat, kN = dice.uniform(50, 160), dice.uniform(140, 320), dice.uniform(45, 240), dice.uniform(5, 60)
    run = checked(*beam_on_walls(b, h, seat), **point("beam", kN))
    force = (1.5 * kN + 1.35 * WEIGHT_KN_PER_MM3 * b * h * 4000) / 2
    expected = force / (1.5 * F_C90 * b * (seat + 30) / 1000)
    assert len(run.results.supports) == 2
    for support in run.results.supports:
        assert support.geometry["bearing_length_mm"] == pytest.approx(seat, abs=0.02)
        assert support.utilisation == pytest.approx(expected, rel=0.002)
        assert support.status == ("pass" if expected <= 1 else "fail")
        assert support.geometry["load_distance_mm"] == pytest.approx(2000 - seat, abs=0.02)
        assert support.stiffness.slip_kN_per_mm > 0
    assert run.results.members[0].notes == []
    assert not any("not checked" in warning for warning in run.results.warnings)


@pytest.mark.parametrize(("seed", "beyond"), [(0, 0), (1, 35), (2, 700)])
def test_an_end_notch_near_or_far(seed, beyond):
    dice = random.Random(seed)
    b, h, seat, notch = dice.uniform(60, 160), dice.uniform(180, 300), dice.uniform(80, 200), dice.uniform(35, 80)
    run = checked(*notched_beam(b, h, seat, notch, seat + beyond), **point("beam", 10))
    alpha, x = 1 - notch / h, seat / 2 + beyond
    k_v = 5 / math.sqrt(h) / (math.sqrt(alpha * (1 - alpha)) + 0.8 * x / h * math.sqrt(1 / alpha - alpha**2))
    for support in run.results.supports:
        assert support.geometry["notch_mm"] == pytest.approx(notch, abs=0.02)
        expected = min(k_v, 1) * F_V * 0.67 * b * (h - notch) / 1.5 / 1000
        assert resistance(support, "supported_notch") == pytest.approx(expected, rel=1e-3)


def test_the_remedy_is_the_least_bearing_that_passes():
    [support, _] = checked(*beam_on_walls(seat=50), **point("beam", 40)).results.supports
    needed = 5 * math.ceil((1000 * support.force_kN / (1.5 * F_C90 * 100) - 30) / 5)
    assert (support.status, support.remedy) == ("fail", f"Lengthen the bearing to {needed} mm.")


def test_the_remedy_of_a_notch_passes_when_it_is_cut():
    [support, _] = checked(*notched_beam(100, 240, 120, 110, 130), **point("beam", 16)).results.supports
    assert support.governing_check == "supported_notch"
    depth = float(support.remedy.removeprefix("Cut the notch no deeper than ").removesuffix(" mm."))
    for notch, status in ((depth, "pass"), (depth + 5, "fail")):
        assert (
            checked(*notched_beam(100, 240, 120, notch, 130), **point("beam", 16)).results.supports[0].status == status
        )


def test_a_beam_that_is_drawn_into_a_wall_bears_as_far_as_it_goes_in():
    run = checked(*beam_on_walls(seat=123, gap=-900), **point("beam", 5))
    assert [support.geometry["contact_area_mm2"] for support in run.results.supports] == pytest.approx([12300] * 2)


def test_two_walls_under_one_end_both_bear_and_an_open_mesh_will_do():
    members, [_, east] = beam_on_walls()
    halves = [block("a", (-200, -900, 0), (100, 10, 3000)), block("b", (-200, 10, 0), (100, 900, 3000))]
    east.mesh = Mesh(east.mesh.vertices, east.mesh.triangles[2:, ::-1])
    run = checked(members, [*halves, east], **point("beam", 5))
    assert [support.geometry["contact_area_mm2"] for support in run.results.supports] == pytest.approx([10000] * 2)


def test_a_beam_on_a_steel_flange_bears_on_its_width():
    members, [west, _] = beam_on_walls()
    section = box_solid((3700, -900, 2800), (3791, 900, 3000)) - box_solid((3706, -901, 2808), (3792, 901, 2992))
    steel = Element("channel", "channel", "IfcBeam", to_mesh(section), substance="steel")
    run = checked(members, [west, steel], **point("beam", 5))
    [support] = [one for one in run.results.supports if one.on == "channel"]
    assert resistance(support, "supported_bearing") == pytest.approx(1.5 * F_C90 * 100 * (91 + 60) / 1000)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"gap": 20}, "support_gap"),
        ({"seat": 0, "gap": -900}, "support_only_met"),
        ({"seat": 20, "gap": -900}, "support_only_met"),
        ({"gap": -100, "substance": "steel"}, "support_clash"),
    ],
)
def test_a_contact_that_is_not_known_has_no_verdict(changes, code):
    run = checked(*beam_on_walls(**changes), **point("beam", 5))
    assert [(support.status, support.checks) for support in run.results.supports] == [("not_checked", [])] * 2
    [question] = run.results.questions
    assert (question.code, stake(question)) == (code, "2 supports without a verdict")
    assert "not checked" in run.results.members[0].notes[0]


def test_an_uncut_rafter_touches_only_an_edge():
    rafter = bar("beam", (0, 0, 3000), (4000, 0, 4000), 100, 200)
    drop = 100 * math.hypot(1, 0.25)
    walls = [block(f"{x}", (x, -900, 0), (x + 200, 900, 3000 + x / 4 - drop)) for x in (100, 3700)]
    run = checked([rafter], walls, **point("beam", 5))
    assert [support.reasons[0].code for support in run.results.supports] == ["support_edge_contact"] * 2


def test_a_rafter_on_level_seats_bears_at_an_angle_to_its_grain():
    cuts = [((-500, -500, 2000), (500, 500, 2960)), ((3300, -500, 3000), (3800, 500, 3880))]
    rafter = bar("beam", (0, 0, 3000), (4000, 0, 4000), 100, 200, cuts)
    walls = [block("low", (50, -900, 0), (200, 900, 2960)), block("high", (3700, -900, 0), (3800, 900, 3880))]
    low, high = sorted(checked([rafter], walls, **point("beam", 5)).results.supports, key=lambda one: one.on != "low")
    assert (low.geometry["bearing_length_mm"], high.geometry["bearing_length_mm"]) == pytest.approx((150, 100))
    assert low.geometry["angle_deg"] == pytest.approx(90 - math.degrees(math.atan(0.25)), abs=0.01)
    assert "supported_notch" in {check.id for check in high.checks}


def post_on_sill(side=100, height=100, at=1500):
    return [
        bar("sill", (0, 0, height / 2), (4000, 0, height / 2), 120, height),
        bar("post", (at, 0, height), (at, 0, 2500), side, side),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_a_sill_is_checked_under_its_post_and_not_on_the_mean(seed):
    dice = random.Random(seed)
    side, height, bearing = dice.uniform(70, 120), dice.uniform(45, 140), dice.uniform(70, 120)
    footing = block("footing", (-100, 60 - bearing, -500), (4100, 300, 0), "IfcFooting")
    run = checked(post_on_sill(side, height, dice.uniform(900, 3000)), [footing], **point("post", 20, "end"))
    [bed] = run.results.supports
    assert bed.force_kN == pytest.approx(30, rel=0.015)
    expected = 1.25 * F_C90 * bearing * (side + 2 * height) / 1000
    assert resistance(bed, "supported_bearing") == pytest.approx(expected, rel=1e-4)


def test_a_point_load_on_a_sill_is_concentrated_too():
    footing = block("footing", (-100, -300, -500), (4100, 300, 0), "IfcFooting")
    [bed] = checked(post_on_sill()[:1], [footing], **point("sill", 20, 1750)).results.supports
    assert bed.geometry["bearing_length_mm"] == pytest.approx(200)
    assert bed.force_kN >= 30


def test_an_assumed_bed_and_an_assumed_foot_are_checked_on_their_own_faces():
    [bed] = checked(post_on_sill(), [], **point("post", 20, "end")).results.supports
    [foot] = checked(post_on_sill()[1:], [], **point("post", 20, "end")).results.supports
    assert resistance(bed, "supported_bearing") == pytest.approx(1.25 * F_C90 * 120 * 300 / 1000)
    assert resistance(foot, "supported_bearing") == pytest.approx(F_C0 * 100 * 100 / 1000)
    for support in (bed, foot):
        assert (support.origin, support.status) == ("assumed", "pass")
        assert any("its own face" in note for note in support.notes)


def test_a_declared_point_has_no_area():
    run = checked(beam_on_walls()[0], [], supports=[{"name": "beam", "at": "ends"}], **point("beam", 5))
    assert codes(run) == {"support_without_area"}


def test_a_support_that_must_hold_down_cannot_pass():
    members, [west, _] = beam_on_walls()
    run = checked(members, [west, block("middle", (2400, -900, 0), (2600, 900, 3000))], **point("beam", 5, "end"))
    [tail] = [support for support in run.results.supports if support.on == "west"]
    assert tail.status == "not_checked"
    assert "support_uplift" in {reason.code for reason in tail.reasons}


def test_a_support_that_must_resist_thrust_cannot_pass():
    push = {"name": "beam", "at": "middle", "case": "live", "kN": 2, "direction": "+x"}
    run = checked(*beam_on_walls(), point=[*point("beam", 5)["point"], push])
    assert [support.status for support in run.results.supports] == ["not_checked"] * 2
    assert all(support.checks for support in run.results.supports)
    assert codes(run) == {"support_thrust"}


def test_a_member_with_no_load_path_has_no_verdict_at_its_support():
    members, [west, _] = beam_on_walls()
    run = checked(members, [west], assume_supports=False, **point("beam", 5))
    assert [(one.status, one.utilisation) for one in run.results.supports] == [("not_checked", None)]
    assert codes(run) == {"no_load_path"}


def test_a_beam_that_no_floor_reaches_does_not_pass_on_its_own_weight():
    run = checked(*beam_on_walls(), dead_kPa=1.0, live_kPa=2.0)
    assert {support.status for support in run.results.supports} == {"not_checked"}
    assert "no_area_load" in codes(run)


def test_a_greater_force_that_is_given_above_withholds_the_pass(tmp_path):
    [joint] = checked(post_on_sill(), [], **point("post", 5, "end")).results.joints
    table = tmp_path / "loads.csv"
    table.write_text(f"joint,shear_kN\n{joint.id},25\n")
    assert codes(checked(post_on_sill(), [], table, **point("post", 5, "end"))) == {"given_force_not_passed_down"}


@pytest.mark.parametrize("mirror", [1, -1])
def test_the_result_does_not_depend_on_the_compass_or_the_order(mirror):
    def outcome(members, walls):
        supports = checked(members, walls, **point("beam", 12)).results.supports
        return {one.on: [check.utilisation for check in one.checks] for one in supports}

    members, walls = notched_beam(100, 240, 120, 60, 150)
    walls[1] = block("east", (3910, -20, 0), (4200, 900, 3060))
    cos, sin, shift = math.cos(0.7), math.sin(0.7), np.array([4e8, -2e8, 0])
    turn = np.array([[cos, sin, 0], [-mirror * sin, mirror * cos, 0], [0, 0, 1]])
    frame = Frame(members[0].frame.origin @ turn + shift, members[0].frame.axes @ turn * [[1], [mirror], [1]])
    moved = [replace(wall, mesh=Mesh(wall.mesh.vertices @ turn + shift, wall.mesh.triangles)) for wall in walls]
    before, after = outcome(members, walls), outcome([replace(members[0], frame=frame, notes=[])], moved[::-1])
    assert after == {name: pytest.approx(values, rel=1e-4) for name, values in before.items()}


def test_every_output_shows_a_failing_support(tmp_path):
    run = checked(*beam_on_walls(seat=50), **point("beam", 40))
    for write in report_writers(run, tmp_path):
        write()
    assert run.results.fails
    assert run.results.members[0].status == "fail"
    assert verdict(run.results).headline == "2 supports fail; no joints were found in 1 timber member"
    with (tmp_path / "supports.csv").open(encoding="utf-8-sig") as file:
        assert [(row["status"], row["bearing_length_mm"]) for row in csv.DictReader(file)] == [("fail", "50.0")] * 2
    with zipfile.ZipFile(tmp_path / "issues.bcf") as archive:
        [markup] = [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]
    assert "Fail: 2 supports" in markup
    assert "Lengthen the bearing" in markup
    assert 'id="failing-supports"' in (tmp_path / "report.html").read_text("utf-8")
    assert ("SupportStatus", "IfcLabel", "fail") in support_properties(run.results.supports)


def test_a_top_notch_over_an_inner_wall_fails_the_support():
    members, walls = beam_on_walls(cuts=[((1930, -99, 3100), (2070, 99, 3300))])
    middle = block("middle", (1900, -900, 0), (2100, 900, 3000))
    run = checked(
        members, [*walls, replace(middle, load_bearing=True)], line=[{"name": "beam", "case": "live", "kN_per_m": 5}]
    )
    [support] = [one for one in run.results.supports if one.on == "middle"]
    moment = (1.5 * 5 + 1.35 * WEIGHT_KN_PER_MM3 * 2e7) * 1.95**2 / 8
    assert (support.status, support.governing_check) == ("fail", "supported_section_bending")
    assert support.utilisation == pytest.approx(moment / (0.8 / 1.3 * 24 * 100**3 / 6e6), rel=0.04)


@pytest.mark.parametrize(("kN", "status"), [(20, "pass"), (60, "fail")])
def test_a_neck_above_a_foot_is_checked_with_it(kN, status):
    cuts = [((20, -99, 40), (99, 99, 240)), ((-99, -99, 40), (-20, 99, 240))]
    post = bar("post", (0, 0, 0), (0, 0, 2500), 140, 140, cuts)
    [support] = checked(
        [post], [block("pad", (-300, -300, -300), (300, 300, 0), "IfcFooting")], **point("post", kN, "end")
    ).results.supports
    assert support.status == status
    assert support.utilisation == pytest.approx(support.force_kN / (F_C0 * 40 * 140 / 1000), rel=0.002)


def test_a_duct_just_above_a_wall_leaves_its_cover_to_carry():
    run = checked(*beam_on_walls(seat=200, cuts=[((40, -99, 3010), (160, 99, 3070))]), **point("beam", 5))
    west, east = sorted(run.results.supports, key=lambda support: support.on, reverse=True)
    assert resistance(west, "supported_cover") < resistance(east, "supported_bearing") / 2
