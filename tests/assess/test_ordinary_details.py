"""Hangers, anchors and truss heels as they are usually drawn, against hand calculations in C24 by EN 1995-1-1."""

import math

import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.evaluation import evaluate
from bimjoint.model.building import Building
from bimjoint.project.settings import Project
from tests.assess.scenes import Scene
from tests.assess.test_anchors import DESIGN, END_KN, hung, on, results
from tests.assess.test_supports import F_V, block, point
from tests.kinds.test_connectors import piece
from tests.kinds.test_cuts_beside import checked
from tests.kinds.test_double_tenons import STACKED, codes
from tests.support import carpentry, roofs
from tests.support.members import bar

SHEAR_KN_PER_MM2 = F_V * 0.67 / 1.5 / 1000
PAD = block("pad", (-300, -300, -300), (300, 300, 0), "IfcFooting")
HANGER = [{"name": "a", "down_kN": 25}]


def check(result, name):
    return next(one for one in result.checks if one.id == name)


def girder(depth=240):
    return bar("girder", (-60, -3000, depth / 2), (-60, 3000, depth / 2), 120, depth)


def joist(name="a", y=0, underside=0, width=80, cuts=()):
    return bar(name, (0, y, underside + 100), (4000, y, underside + 100), width, 200, cuts)


def taper(underside):
    """Leaves 60 mm at the end, and rises by 1 in 5."""
    return roofs.across([(-5, underside + 59), (750, underside + 210), (-5, underside + 210)]).solid()


@pytest.mark.parametrize(("spans", "pieces"), [([(-62, 62)], 1), ([(-62, 0), (0, 62)], 2)])
def test_plies_share_a_hanger_unless_each_has_its_own(spans, pieces):
    hardware = [piece(f"Hanger:{n}", (0, left, -2), (80, right, 180)) for n, (left, right) in enumerate(spans)]
    members = [girder(), joist("a", -30, width=60), joist("b", 30, width=60)]
    scene = Scene(members, {"a": 6, "b": 6}, hardware=hardware, connectors=[{"hardware": "Hanger*", "down_kN": 15}])
    found = [scene.assessor.calculate(joint) for joint in scene.joints if joint.host.name == "girder"]
    assert [check(one, "connector_down").resistance for one in found] == [pytest.approx(pieces * 15 * DESIGN / 2)] * 2


def test_plies_share_a_hanger_on_a_wall():
    plies = [bar(name, (0, y, 3100), (4000, y, 3100), 60, 200) for name, y in (("beam", -30), ("beam 2", 30))]
    shoe = block("Shoe", (0, -62, 2997), (80, 62, 3150), "IfcDiscreteAccessory", "steel")
    found = results((plies, hung()[1]), [{"hardware": "Shoe", "down_kN": 20}], point("beam*", 10), [shoe])
    west = [support for support in found.supports if support.on == "west"]
    assert [(s.status, check(s, "connector_down").resistance) for s in west] == [
        ("fail", pytest.approx(10 * DESIGN))
    ] * 2


@pytest.mark.parametrize(("host", "status"), [("w*", "not_checked"), (["wall plate", "west"], "pass")])
def test_a_host_pattern_that_finds_timber_finds_no_wall(host, status):
    members, walls = hung()
    plate = bar("wall plate", (3900, -800, 2950), (3900, 800, 2950), 100, 100)
    bed = block("bed", (3800, -900, 0), (3990, 900, 2900))
    assert on(results(([*members, plate], [walls[0], bed]), [{"host": host, "down_kN": 30}]), "west").status == status


def test_a_tapered_end_is_sheared_where_its_hanger_takes_it():
    found = Scene([girder(), joist(cuts=[taper(0)])], {"a": 6.5}, connectors=HANGER)["a"]
    assert found.status == "fail"
    assert check(found, "supported_shear").resistance == pytest.approx(SHEAR_KN_PER_MM2 * 80 * 68, rel=0.06)
    west = on(results(hung(cuts=[taper(3000)]), [{"host": "west", "down_kN": 30}]), "west")
    assert check(west, "supported_shear").utilisation == pytest.approx(END_KN / (SHEAR_KN_PER_MM2 * 100 * 68), rel=0.06)


@pytest.mark.parametrize(
    ("underside", "kN", "more", "causes"),
    [
        # The joist splits at 14·80·√(50/0.75)·0.8/1.3 = 5.63 kN.
        (-100, 5.5, {}, []),
        (-100, 5.8, {}, ["connector_above_end"]),
        (-160, 1.0, {}, ["connector_at_edge"]),
        (0, 1.0, {"top_fastener_mm": 230}, []),
        (0, 1.0, {"top_fastener_mm": 300}, ["connector_off_host"]),
    ],
)
def test_a_connector_must_fit_both_members(underside, kN, more, causes):
    found = Scene([girder(), joist(underside=underside)], {"a": kN}, connectors=[HANGER[0] | more])["a"]
    assert found.status == ("not_checked" if causes else "pass")
    assert [reason.cause.code for reason in found.not_checked] == causes


def test_long_fasteners_reach_no_higher_in_a_side():
    table = HANGER[0] | {"top_fastener_mm": 50, "penetration_mm": 100}
    found = Scene([girder(), joist()], {"a": 1}, connectors=[table])["a"]
    by_hand = DESIGN * 14 * 120 * math.sqrt(50 / (1 - 50 / 240)) / 1000
    assert check(found, "connector_host_splitting").resistance == pytest.approx(by_hand)


def evaluated(members, structure, rules="en1995", **project):
    building, settings = Building(members, structure=structure), Project(members={"check": False}, **project)
    return evaluate(building, "model", load_pack(rules), settings, None, None, lambda *_: None).results


@pytest.mark.parametrize(("top", "status"), [(110, "not_checked"), (130, "pass")])
def test_the_german_annex_hangs_no_lasting_load_from_the_lowest_fifth(top, status):
    held = [{"name": "girder", "at": "ends"}, {"name": "a", "at": "end"}]
    loads, table = point("a", 2) | {"supports": held}, HANGER[0] | {"top_fastener_mm": top}
    [joint] = evaluated([girder(600), joist()], [], "en1995-de", loads=loads, connectors=[table]).joints
    assert joint.status == status


def post_on_pad(down, up=0, foot=0, cuts=(), **values):
    lift = [{"name": "post", "at": "end", "case": "wind", "kN": up, "direction": "up"}] * bool(up)
    loads = {"point": point("post", down, "end")["point"] + lift}
    loads["supports"] = [{"name": "post", "at": "end", "holds": "horizontal"}]
    post = bar("post", (0, 0, foot), (0, 0, 2100), 140, 140, cuts)
    return on(results(([post], [PAD]), [{"host": "pad", **values}], loads), "pad")


def test_a_post_on_a_strong_shoe_can_still_crush():
    foot = post_on_pad(200, foot=100, down_kN=900)
    assert (foot.status, check(foot, "supported_bearing").resistance) == ("fail", pytest.approx(21 * DESIGN * 19.6))


def test_an_anchor_stretches_a_neck_above_the_foot():
    foot = post_on_pad(1, 20, cuts=[((-40, -99, 60), (99, 99, 120))], up_kN=90)
    # 29.8 kN acts 55 mm off a neck of 30 × 140: (7.1/14.5 + 78/24)·1.3/0.9 = 5.4, before any size factor.
    assert (foot.status, foot.governing_check) == ("fail", "supported_section_bending")
    assert 5.4 / 1.3 < foot.utilisation < 5.5


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(("low", "high", "status"), [(-5, 5, "pass"), (20, 99, "not_checked")])
def test_a_blade_makes_no_notch_in_a_post_whichever_way_it_faces(low, high, status, turned):
    cut = ((-99, low, 0), (99, high, 260)) if turned else ((low, -99, 0), (high, 99, 260))
    assert post_on_pad(10, foot=100, cuts=[cut], down_kN=90).status == status


def test_a_ledger_does_not_fail_as_if_one_bolt_held_it():
    ledger = bar("ledger", (30, -2000, 2400), (30, 2000, 2400), 60, 200)
    joists = [bar(f"joist {y}", (5, y, 2620), (4200, y, 2620), 80, 240) for y in range(-1800, 1801, 600)]
    walls = [block("west", (-240, -2500, 0), (0, 2500, 3500)), block("east", (4000, -2500, 0), (4240, 2500, 2500))]
    loads = {"line": [{"name": "joist*", "case": "live", "kN_per_m": 2}]}
    found = results(([ledger, *joists], walls), [{"name": "ledger", "host": "west", "down_kN": 40}], loads)
    # Three joists bring 19 kN, and one bolt splits it at 14·60·√200·0.8/1.3 = 7.3 kN.
    [bed] = [support for support in found.supports if support.member_name == "ledger"]
    assert (bed.status, codes(bed)) == ("not_checked", ["support_fixings_spacing"])


@pytest.mark.parametrize(("seat", "status"), [(50, "pass"), (-50, "not_checked"), (-400, "fail")])
@pytest.mark.parametrize("plate", [False, True])
def test_a_heel_right_above_its_support_does_not_shear_the_tie(seat, status, plate):
    members, top = roofs.members(roofs.step("double", 40, 50, ahead=200)), -340 if plate else -240
    members += [bar("Plate", (seat, -800, -290), (seat, 800, -290), 240, 100)] * plate
    walls = [block(name, (x - 150, -900, -2000), (x + 150, 900, top)) for name, x in (("near", seat), ("far", -2900))]
    members += [bar("Far plate", (-2900, -800, -290), (-2900, 800, -290), 240, 100)] * plate
    loads = point("Strut", 24, "end")
    loads["supports"] = [
        {"name": name, "at": at, "holds": "horizontal"} for name, at in (("Strut", "end"), ("Tie", "start"))
    ]
    found = evaluated(members, walls, loads=loads, connectors=[{"host": "far", "up_kN": 30}])
    [step] = [joint for joint in found.joints if joint.kind == "step_joint"]
    # The strut presses with 36.3 kN, and 140 × 190 resists 29.2 kN in shear.
    assert (step.status, "load_over_support" in codes(step)) == (status, status == "not_checked")
    if status == "pass":
        # The span has 36.3·50/2950 = 0.6 kN of that, and 0.3 kN from its own weight.
        assert check(step, "host_shear").demand < 0.9
        assert "fail" not in [one.status for one in (*found.joints, on(found, "near"))]


def test_uplift_does_not_fail_stacked_tenons_for_the_lowest_ones_notch(tmp_path):
    # The upper tenon alone resists 5.9 kN in shear.
    joint = checked(carpentry.double_beam(STACKED), -4.5, 0, tmp_path)
    assert (joint.status, codes(joint)[0]) == ("not_checked", "stacked_tenons_share")
