"""Members in small structures, against hand calculations. All are C24."""

import re

import numpy as np
import pytest
from manifold3d import Manifold
from pytest import approx

from bimjoint.assess.members.lengths import partly_compressed
from bimjoint.calc.packs import load_pack
from bimjoint.evaluation import evaluate
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.measure.wood import Wood
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.settings import Project
from tests.loads.frames import Structure, floor, portal, stacked, weight
from tests.members.spans import F_C, F_M, F_V, beam, checked, codes, cut, held, k_c, line, of, point, single

OWN = weight(100, 200)
EI, GA = 11000 * 100 * 200**3 / 12, 690 * 100 * 200 / 1.2
W = 100 * 200**2 / 6


def test_a_simple_span():
    result = checked(beam(), supports=held("ends"), line=[line(1, "dead"), line(1.5)])["M"]
    design, each = 1.35 * (1 + OWN) + 2.25, 5 * 4000**4 / 384 / EI + 4000**2 / 8 / GA
    assert of(result, "bending").utilisation == approx(design * 4000**2 / 8 / W / F_M, rel=1e-3)
    assert of(result, "shear").utilisation == approx(1.5 * design * 2000 / 20000 / F_V, rel=1e-3)
    instant, final = of(result, "deflection_instant"), of(result, "deflection_final")
    assert (instant.demand, instant.resistance) == approx(((2.5 + OWN) * each, 4000 / 300), rel=1e-3)
    assert (final.demand, final.resistance) == approx((((1 + OWN) * 1.6 + 1.5 * 1.18) * each, 16), rel=1e-3)
    assert (result.status, result.governing_check) == ("fail", "deflection_final")


def test_live_load_is_placed_span_by_span():
    result = checked(beam(8000), supports=held("ends", 4000), line=[line(3)])["M"]
    # One span loaded deflects 0.00915·q·l⁴/EI, and both 0.00541. Shear adds about q·l²/(8·G·A).
    expected = (3 * 0.00915 + OWN * 0.00541) * 4000**4 / EI + (3 + OWN) * 4000**2 / 8 / GA
    assert of(result, "deflection_instant").demand == approx(expected, rel=5e-3)
    assert of(result, "bending").demand == approx((4.5 + 1.35 * OWN) * 2, rel=2e-3)


def test_a_cantilever_may_deflect_twice_as_much():
    result = checked(beam(1500), supports=held("start", holds="fixed"), point=[point(2)])["M"]
    tip = 2000 * (1500**3 / 3 / EI + 1500 / GA) + OWN * (1500**4 / 8 / EI + 1500**2 / 2 / GA)
    instant = of(result, "deflection_instant")
    assert (instant.demand, instant.resistance) == approx((tip, 10), rel=1e-3)


def test_only_a_deck_holds_a_slender_joist_and_not_under_uplift():
    def reduction(**loads):
        result = checked(beam(5000, 50, 200), supports=held("ends"), **loads)["M"]
        return of(result, "bending").utilisation / of(result, "lateral_buckling").utilisation

    deck = {"dead_kPa": 0.3, "area": [{"name": "M", "width_mm": 600}]}
    assert reduction(line=[line(1)]) == approx(0.602482, rel=1e-3)  # the worked example's k_crit
    assert reduction(**deck) == approx(1)
    assert reduction(**deck, line=[line(2, "wind", direction="up")]) == approx(0.602482, rel=1e-3)


def test_a_post_buckles_between_its_holds_or_has_no_verdict():
    post, load = single((0, 0, 0), (0, 0, 3000), 100, 140), {"point": [point(30)]}
    force = 45e3 + 1.35 * weight(100, 140) * 3000

    def expected(length, side=100):
        return approx(force / 14000 / F_C / k_c(length, side), rel=2e-3)

    propped = checked(post, supports=held("start") + held("end", holds="horizontal"), **load)["M"]
    assert (propped.status, of(propped, "buckling").utilisation) == ("pass", expected(3000))
    clamped = checked(post, supports=held("start", holds="fixed"), **load)["M"]
    assert (clamped.status, of(clamped, "buckling").utilisation) == ("fail", expected(6000))
    loose = checked(post, supports=held("start"), **load)["M"]
    assert (loose.status, codes(loose)) == ("not_checked", ["frame_sways"])
    own = {"set": [{"name": "M", "buckling_length_mm": 4500, "side_buckling_length_mm": 1000}]}
    given = checked(post, members=own, supports=held("start"), **load)["M"]
    assert (given.status, of(given, "buckling").utilisation) == ("pass", expected(4500, 140))


def test_a_frame_that_sways_cannot_pass_until_it_is_held():
    frame, loads = stacked().detect(), {"dead_kPa": 0.5, "live_kPa": 1.5}
    assert codes(checked(frame, **loads)["PA0"]) == ["frame_sways"]
    assert checked(frame, members={"braced": True}, **loads)["PA0"].status == "pass"
    assert checked(frame, supports=held("ends", name="A", holds="horizontal"), **loads)["PB1"].status == "pass"
    knee = checked(portal(), members={"braced": True}, line=[line(5, name="beam")])["left"]
    assert (knee.status, codes(knee)) == ("not_checked", ["sway_length_unknown"])


def test_what_a_deck_or_a_wall_may_hold_has_no_verdict():
    loads = {"dead_kPa": 0.5, "line": [line(25, "wind", "A", direction="+y")]}
    pushed = checked(stacked().detect(), supports=held(50, 2450, name=["A", "B"]), **loads)["A"]
    assert (pushed.status, codes(pushed)) == ("not_checked", ["beam_needs_side_hold"])
    wall = Structure()
    wall.add("plate", (-100, 0, 2450), (1300, 0, 2450), 100, 100)
    for x in (0, 600, 1200):
        wall.add(f"S{x}", (x, 0, 0), (x, 0, 2400), 45, 95)
        wall.join("plate", f"S{x}", (x, 0, 2400), "resting")
    loads = {"members": {"braced": True}, "supports": held("start", name="S*")}
    light, heavy, crushed = (checked(wall, line=[line(q, name="plate")], **loads)["S600"] for q in (2, 10, 60))
    assert (light.status, codes(heavy), crushed.status) == ("pass", ["stud_needs_sheathing"], "fail")


def test_a_seat_bends_its_post_and_twists_its_beam():
    frame = Structure()
    frame.add("P", (0, 0, 0), (0, 0, 3000), 200, 200)
    frame.add("G", (4000, -1500, 2900), (4000, 1500, 2900), 140, 240)
    frame.add("M", (60, 0, 2900), (3970, 0, 2900))
    frame.join("M", "P", (80, 0, 2800))
    frame.join("M", "G", (3950, 0, 2800))
    supports = held("start", name="P") + held(2800, name="P", holds="horizontal") + held("ends", name="G")
    found = checked(frame, supports=supports, point=[point(10, "middle")])
    seat = 7500 + 1.35 * OWN * 3910 / 2
    c = (seat + 1.35 * weight(200, 200) * 200) / 200**2 / F_C
    assert of(found["P"], "bending").utilisation == approx(seat * 80 / (200**3 / 6) / F_M + c * c, rel=2e-3)
    tor = seat / 2 * 50 * (3 + 1.8 * 140 / 240) / (240 * 140**2) / (F_V / 0.67 * (1 + 0.05 * 240 / 140))
    v = 1.5 * (seat / 2 + 1.35 * weight(140, 240) * 1500) / (140 * 240) / F_V
    used = of(found["G"], "shear").utilisation
    assert tor / used + (v / used) ** 2 == approx(1, rel=2e-3)


@pytest.mark.parametrize("upwards", [True, False])
def test_a_post_between_two_floors_is_tried_with_one_of_them_empty(upwards):
    frame = Structure()
    frame.add("P", *[(0, 0, 0), (0, 0, 3000)][:: 1 if upwards else -1], 200, 200)
    for name, side in (("L", -1), ("R", 1)):
        frame.add(name, (60 * side, 0, 2900), (4000 * side, 0, 2900))
        frame.join(name, "P", (80 * side, 0, 2800))
    far = [{"name": "L", "at": "start"}, {"name": "R", "at": "end"}]
    supports = held("start", name="P") + held(2800, name="P", holds="horizontal") + far
    found = checked(frame, supports=supports, point=[point(40, "middle", name=name) for name in "LR"])["P"]
    live = 1.5 * 40e3 * 1970 / 3920
    c = (live + 1.35 * (OWN * 3940 + weight(200, 200) * 200)) / 200**2 / F_C
    bending = of(found, "bending")
    assert bending.utilisation == approx(live * 80 / (200**3 / 6) / F_M + c * c, rel=0.01)
    assert "live load on one side" in bending.note


@pytest.mark.parametrize(("loads", "share"), [({"point": [point(1)]}, 0.8), ({"line": [line(1)]}, 0.5)])
def test_a_cantilever_tips_over_little_more_than_the_length_of_table_6_1(loads, share):
    result = checked(beam(3000, 50, 200), supports=held("start", holds="fixed"), **loads)["M"]
    length = float(re.search(r"l_ef = (\d+)", of(result, "lateral_buckling").note)[1])
    assert share <= (length - 2 * 200) / 3000 <= share + 0.11


@pytest.mark.parametrize(("tips", "share"), [(["end"], 1 / 1.75), (["start", "end"], 1.0)])
def test_a_back_span_tips_by_the_shape_of_its_moment(tips, share):
    """The critical moment of a triangle is 1.75 times that of a uniform one."""
    loads = [point(60, at, "dead") for at in tips]
    result = checked(beam(8000, 40, 200), supports=held(1000, 7000), point=loads)["M"]
    length = float(re.search(r"l_ef = (\d+)", of(result, "lateral_buckling").note)[1])
    assert length == approx(share * 6000 + 2 * 200, rel=0.01)


def test_a_force_on_top_beside_a_support_makes_no_shear():
    near, far = (checked(beam(), supports=held("ends"), point=[point(30, at)])["M"] for at in (150, 250))
    assert of(near, "shear").demand < 2
    assert of(far, "shear").demand == approx(45 * 3750 / 4000 + 1.35 * OWN * 2, rel=1e-3)


def test_cuts_count_wherever_they_are():
    loads = {"supports": held("ends"), "line": [line(1)]}
    whole = of(checked(beam(), **loads)["M"], "bending").utilisation
    top = checked(cut(beam(), box_solid((1950, -60, 50), (2050, 60, 110))), **loads)["M"]
    assert (top.status, of(top, "bending").utilisation) == ("pass", approx(whole / 0.75**2, rel=2e-3))
    bottom = checked(cut(beam(), box_solid((1950, -60, -110), (2050, 60, -50))), **loads)["M"]
    assert (bottom.status, codes(bottom)) == ("not_checked", ["notch_or_opening_in_span"])
    pipe = Manifold.cylinder(200, 40, 40, 48, True).rotate((90, 0, 0)).translate((600, 0, 0))
    holed = checked(frame := cut(beam(), pipe), **loads)["M"]
    assert codes(holed) == ["notch_or_opening_in_span"]
    assert of(holed, "shear").utilisation == approx(1.5 * (1.5 + 1.35 * OWN) * 1400 / 12000 / F_V, rel=0.02)
    wood, stations = Wood(frame.members["M"]), np.linspace(550, 650, 9) + 0.3
    assert wood.areas_mm2(stations) == approx([wood.section(x).area_mm2 for x in stations], rel=1e-4)


def test_a_thinned_overhang_is_checked_as_it_is_cut():
    frame = cut(beam(), box_solid((2900, -60, -110), (4010, 60, 0)))
    result = checked(frame, supports=held("start", 3000), point=[point(1)])["M"]
    assert of(result, "bending").utilisation == approx((1.5e6 + 1.35 * OWN * 5e5) / (W / 4) / F_M, rel=0.02)


def test_the_remedy_is_the_smallest_stock_section_that_passes():
    loads = {"supports": held("ends"), "line": [line(2, "dead"), line(2)]}
    result = checked(beam(5000), **loads)["M"]
    assert (result.status, result.remedy[:12]) == ("fail", "100 × 300 mm")
    assert [checked(beam(5000, *size), **loads)["M"].status for size in ((100, 300), (100, 280))] == ["pass", "fail"]


def test_limits_can_be_set():
    own = {"deflection_final": 500, "set": [{"name": "M", "deflection_instant": 400}]}
    result = checked(beam(), members=own, supports=held("ends"), line=[line(1)])["M"]
    assert [of(result, f"deflection_{name}").resistance for name in ("instant", "final")] == approx([10, 8])
    with pytest.raises(ValueError, match="selects no timber member"):
        checked(beam(), members={"set": [{"name": "N", "braced": True}]}, line=[line(1)])


def test_forces_in_doubt_give_no_pass():
    loads = {"dead_kPa": 0.5, "live_kPa": 1.0, "members": {"braced": True}}
    assert {result.status for result in checked(floor(), **loads).values()} == {"pass"}
    frame = floor()
    frame.remove("J2/B")
    lost = checked(frame, **loads)
    assert (lost["J2"].checks, codes(lost["J2"]), codes(lost["A"])) == ([], ["no_load_path"], ["no_load_path"])
    given = checked(floor(), table=Forces({"J2/A": [JointLoad(shear_kN=40)]}), **loads)
    assert [given[name].status for name in ("J2", "A", "PA0", "J1")] == ["not_checked"] * 3 + ["pass"]
    assert checked(floor())["A"].status == "no_load"
    assert checked(floor(), "research", **loads)["A"].status == "not_checked"


def test_results_do_not_depend_on_order_compass_or_hand():
    def utilisations(turn, mirror, order):
        frame, source = Structure(), stacked()
        source.add("wall", (300, 1000, 3050), (2100, 1000, 3050), 100, 100)
        cos, sin = np.cos(turn), np.sin(turn)
        matrix = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ np.diag([mirror, 1, 1])
        for name, member in list(source.members.items())[::order]:
            if not member.upright:
                ends = [matrix @ member.end_point(end) for end in ("start", "end")][::order]
                frame.add(name, *ends, member.width_mm, member.depth_mm)
        found = checked(frame.detect(), dead_kPa=1, live_kPa=2, supports=held(50, 2450, name=["A", "B"]))
        return {(name, check.id): check.utilisation for name, result in found.items() for check in result.checks}

    assert utilisations(0.6, -1, -1) == approx(utilisations(0, 1, 1), rel=2e-3, abs=1e-4)


def test_a_beam_that_is_too_small_is_reported_once():
    def run(depth, **members):
        frame = Structure()
        for girder, y in (("A", 0), ("B", 3000)):
            frame.add(girder, (0, y, 3000 - depth / 2), (5000, y, 3000 - depth / 2), 140, depth)
        for number, x in enumerate(range(1300, 3800, 600)):
            frame.add(f"J{number}", (x, 70, 2940), (x, 2930, 2940), 80, 120)
        loads = {"dead_kPa": 1.5, "live_kPa": 3, "supports": held("ends", name=["A", "B"])}
        project = Project(loads=loads, members=members)
        return evaluate(frame.building, "", load_pack(), project, None, None, lambda *_: None).results

    def blamed(results):
        return sum(c.utilisation > 1 for joint in results.joints for c in joint.checks if c.id == "host_bending")

    small, alone = run(200), run(200, check=False)
    assert blamed(alone) >= 6 and all(member.span is None for member in alone.members)
    assert blamed(small) == 0 and small.fails
    girder = next(member for member in small.members if member.name == "A")
    assert (girder.status, girder.span.status) == ("fail", "fail")
    assert not any(joint.status == "pass" for joint in small.joints)
    assert "member_too_small" in [question.code for question in small.questions]


@pytest.mark.parametrize(
    ("top", "kN_per_m", "withheld"),
    [
        ([(0, -50), (2000, 300)], 4, False),
        ([(0, -50), (2000, 300)], 30, True),
        ([(0, 200), (1000, 300), (2000, 200)], 22, True),
        ([(0, 300), (2000, 300)], 40, False),
    ],
)
def test_a_taper_that_may_govern_and_an_apex_withhold_the_pass(top, kN_per_m, withheld):
    """At 9.9°, k_m,α = 1/√(1 + (24/3 · 0.175)² + (24/0.4 · 0.175²)²) = 0.40."""
    frame = beam(2000, 100, 600)
    kept = Manifold.hull_points([(x, y, z) for x, edge in top for y in (-50, 50) for z in (-300, edge)])
    frame.members["M"].mesh = to_mesh(kept)
    result = checked(frame, supports=held("ends"), line=[line(kN_per_m)])["M"]
    assert ("taper_or_apex" in codes(result)) == withheld


def test_a_deck_with_no_load_does_not_hold_a_beam_sideways():
    frame = Structure()
    for name, y in (("M", 0), ("N", 3000)):
        frame.add(name, (0, y, 3000), (6000, y, 3000), 60, 400)
    loads = {"supports": held("ends", name="*"), "line": [line(2, "dead", name="*")]}
    bare, weightless = checked(frame, **loads)["M"], checked(frame, dead_kPa=0, **loads)["M"]
    assert (weightless.status, weightless.utilisation) == (bare.status, approx(bare.utilisation))
    assert weightless.status != "pass"


@pytest.mark.parametrize(
    "solid", [((700, -99, -100), (800, 99, 100)), ((700, -99, -210), (800, 99, -60)), ((500, -99, -20), (2200, 99, 20))]
)
def test_joists_on_a_girder_do_not_explain_a_hole_or_a_notch_beneath_them(solid):
    frame = single((0, 0, 3000), (3000, 0, 3000), 100, 400)
    frame.add("N", (0, 2000, 3000), (3000, 2000, 3000), 100, 400)
    for x in range(150, 3000, 600):
        frame.add(f"J{x}", (x, -50, 3300), (x, 2050, 3300), 60, 200)
    supports = held("ends") + held("ends", name="N")
    result = checked(cut(frame.detect(), box_solid(*solid)), supports=supports, dead_kPa=1.5, live_kPa=3)["M"]
    assert "notch_or_opening_in_span" in codes(result)


def test_a_bare_beam_that_is_held_at_one_end_does_not_steady_its_posts():
    frame = beam(6000, 100, 240)
    for x in (3000, 5950):
        frame.add(f"P{x}", (x, 0, 0), (x, 0, 2880), 100, 100)
    results = checked(frame.detect(), supports=held("start") + held("start", name="P*"), line=[line(4)])
    assert [codes(results[name]) for name in ("P3000", "P5950")] == [["frame_sways"]] * 2


def test_bracing_does_not_hold_a_splice_in_mid_air():
    frame = single((0, 0, 2500), (0, 0, 5000), 100, 100)
    frame.add("Lower", (0, 0, 0), (0, 0, 2500), 100, 100)
    supports = held("start", name="Lower") + held("end", holds="horizontal")
    results = checked(frame.detect(), members={"braced": True}, supports=supports, point=[point(10)])
    assert all("post_spliced_between_holds" in codes(result) for result in results.values())


def test_compression_in_a_short_stretch_shortens_the_buckling_length():
    x = np.array([0.0, 80.0, 80.001, 8000.0])
    lengths = np.full(4, 8000.0)
    assert partly_compressed(lengths, x, np.full(4, 5.0)) == approx(lengths)
    assert partly_compressed(lengths, x, np.array([5.0, 5, 0, 0]))[0] == approx(2 * (8000 * 80) ** 0.5, rel=1e-3)
