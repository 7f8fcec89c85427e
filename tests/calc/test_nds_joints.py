"""Joints under the NDS, against published values and hand calculations in inches and pounds."""

import math

import pytest

from bimjoint.calc import HousingInput, TenonInput, check_corner, check_housing, check_tenon, load_pack
from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import BearingArea, Notch
from bimjoint.calc.codes.nds_pegs import yield_modes
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.inputs import BearingInput
from bimjoint.calc.joints.bearing import check_bearing
from bimjoint.calc.joints.connector import ConnectorInput, check_connector
from bimjoint.calc.joints.shouldered import ShoulderedInput, check_shouldered
from bimjoint.calc.joints.support import SupportInput, check_support
from bimjoint.calc.result import Calculation
from bimjoint.calc.terms import term
from tests.calc import test_birdsmouth, test_butt, test_laps, test_shouldered, test_step
from tests.calc.joints import checks, sample_corner, says
from tests.calc.nds import FIR, IN, LB, PSI, codes, mm, own_pack, pounds
from tests.calc.random_connectors import random_connectors
from tests.calc.random_joints import calculate, random_joints
from tests.calc.test_properties import evaluated

NDS, LRFD = load_pack("nds"), load_pack("nds-lrfd")
GREEN = {"moisture_at_fabrication": "green"}
JOIST = mm(host_width=7.5, host_depth=11.5, bearing_depth=4, housing_width=5.5, housing_depth=1.5, host_end_distance=60)
JOIST |= mm(supported_depth=9.5, supported_notch=2) | {"host_grade": FIR, "shear_kN": 2000 * LB}
PEGGED = mm(host_width=7.5, host_depth=7.5, member_width=5.5, member_depth=7.5, tenon_length=5.5, tenon_thickness=2)
PEGGED |= mm(ahead=40, peg_diameter=1, peg_thinnest=2, peg_tenon=2, peg_cheeks=5.5, peg_relish=3, peg_setback=2.5)
PEGGED |= {"peg_count": 1, "host_grade": FIR, "axial_kN": 500 * LB}
HANGER = mm(host_width=5.5, host_depth=11.5, supported_width=3.5, supported_depth=9.25) | {"host_grade": FIR}


def near(value):
    return pytest.approx(value, rel=1e-3)


def housed(pack=NDS, **changes):
    return check_housing(HousingInput(**JOIST | changes), pack)


def pegged(pack=NDS, **changes):
    return check_shouldered(ShoulderedInput(**PEGGED | changes), pack)


def timber(grade, b, d, pack=NDS, **conditions):
    return pack.timber(grade, Conditions(**conditions), b * IN, d * IN)


def lb(resistance):
    return resistance.value / 1000 / LB


def test_a_housed_joist():
    found = housed()
    assert found.status == "pass"
    assert pounds(found) == near(
        {
            "seat_bearing": 625 * (5.875 / 5.5) * 5.5 * 1.5,
            "host_net_shear": 2 / 3 * 170 * 7.5 * 4,
            "host_splitting": 2 / 3 * 170 * 6 * 4,
            "supported_bearing": 625 * 5.5 * 1.5,
            "supported_shear": 2 / 3 * 170 * 5.5 * 7.5,
            "supported_bending": 1350 * 5.5 * 7.5**2 / 6 / 0.75,
            "supported_notch": 2913.8,
        }
    )
    notch = checks(found)["supported_notch"]
    assert notch.formula == "R = (2/3)·F_v·C_D·C_M·C_t·b·d_n·(d_n/d)²"
    assert notch.substituted == "R = (2/3)·170·1·1·1·5.5·7.5·(7.5/9.5)² = 2914 lb"
    assert says(found.notes, "rest on one source")


@pytest.mark.parametrize(
    ("duration", "C_D", "time_effect"),
    [
        ("permanent", 0.9, 0.6),
        ("long", 1, 0.7),
        ("two_months", 1.15, 0.8),
        ("short", 1.25, 0.8),
        ("instantaneous", 1.6, 1),
    ],
)
def test_the_duration_raises_shear_and_not_bearing(duration, C_D, time_effect):
    asd, lrfd = (pounds(housed(pack, duration=duration)) for pack in (NDS, LRFD))
    assert (asd["supported_notch"], asd["supported_bearing"]) == near((2913.8 * C_D, 5156))
    assert (lrfd["supported_notch"], lrfd["supported_bearing"]) == near((2913.8 * 2.16 * time_effect, 5156 * 1.503))


@pytest.mark.parametrize("end", [57 * IN, None])
def test_within_five_depths_of_the_end_the_wood_below_counts_less(end):
    assert pounds(housed(host_end_distance_mm=end, shear_kN=1))["host_splitting"] == near(2720 * (4 / 11.5) ** 2)


def test_oak_needs_no_leave_to_split():
    found = housed(host_grade="White Oak No. 1")
    assert (found.status, pounds(found)["host_splitting"]) == ("pass", near(2 / 3 * 205 * 6 * 4))


def test_a_green_seat_shrinks_and_a_wet_one_softens():
    assert pounds(housed(**GREEN))["supported_bearing"] == near(625 * 5.5 * (1.5 - 0.036 * 7.5 / 2))
    oak = housed(**GREEN, host_grade="White Oak No. 1")
    assert pounds(oak)["supported_bearing"] == near(800 * 5.5 * (1.5 - 0.052 * 7.5 / 2))
    assert pounds(housed(**GREEN, service_class=3))["supported_bearing"] == near(625 * 0.67 * 5.5 * 1.5)
    sizes = mm(beam_width=5.5, beam_depth=7.5, tenon_length=3, tenon_width=2, host_width=7.5, host_depth=7.5)
    tenon = check_tenon(TenonInput(**sizes, **GREEN, host_is_post=True, host_grade=FIR), NDS)
    assert pounds(tenon)["tenon_bearing"] == near(625 * 2 * (3 - 0.135))


@pytest.mark.parametrize(("grade", "depth", "deepest"), [(FIR, 9.5, 2.375), ("24F-V4", 15, 1.5), ("24F-V4", 36, 3)])
def test_the_limits_of_an_end_notch(grade, depth, deepest):
    at, beyond = (
        housed(supported_grade=grade, shear_kN=1, **mm(supported_depth=depth, supported_notch=notch))
        for notch in (deepest, deepest + 0.05)
    )
    assert (at.status, codes(beyond)) == ("pass", ["notch_beyond_nds_limit"])


def test_glulam_loses_shear_at_a_notch_and_bears_less_inside():
    glulam, area = timber("24F-1.8E", 5.125, 15), term("A", IN**2)
    assert lb(glulam.notch(Notch(5.125 * IN, 15 * IN, 1.5 * IN, 2 * IN))) == near(7128.5)
    assert lb(glulam.plain_shear(area)) == near(2 / 3 * 265)
    assert [lb(glulam.bearing(BearingArea(IN, IN, uncut=uncut))) for uncut in (True, False)] == near([650, 560])
    assert glulam.flatwise_ratio() == near(1450 / (2400 * 0.8**0.1))
    shares = NDS.design_code.shares_for_length(glulam.grade, 5.125 * IN, 15 * IN, 42 * 12 * IN)
    assert shares == near({"bending": 0.5**0.1})


def test_the_limit_holds_inboard_and_where_a_seat_runs_out():
    inner = mm(width=5.5, beam_depth=9.5, depth=2.5, distance=6)
    assert codes(housed(net_end={"inner_notches": [inner]}, shear_kN=1)) == ["notch_beyond_nds_limit"]
    foot = {"host_grade": FIR, "overhang_mm": 0, "notch_depth_mm": 80, "seat_length_mm": 50, "shear_kN": 1}
    found = [codes(test_birdsmouth.seat("nds", **foot, runout_mm=runout)[0]) for runout in (45, 50)]
    assert found == [[], ["notch_beyond_nds_limit"]]


def test_a_lap_and_a_birdsmouth_in_a_span_have_no_verdict():
    lap = test_laps.lap("nds", host_grade=FIR, supported_grade=FIR, supported_moment_kNm=-2)[0]
    rafter = test_birdsmouth.seat("nds", host_grade=FIR, notch_depth_mm=35, supported_moment_kNm=0.5, shear_kN=1)[0]
    assert ["notch_in_span_beyond_nds" in codes(each) for each in (lap, rafter)] == [True, True]


def test_a_post_of_beam_stock_may_bend_flatwise():
    post = housed(host_is_post=True, **mm(housing_height=7.5), host_moment_kNm=1, host_shear_kN=1)
    assert "k_flat" in checks(post)["host_bending"].formula
    assert timber(FIR, 7.5, 11.5).flatwise_ratio() == near(0.74)


def test_no_duration_raises_a_connection_by_more_than_wind_does(tmp_path):
    impact = own_pack(tmp_path, "[nds.C_D]\ninstantaneous = 2")
    found = pounds(pegged(impact, duration="instantaneous"))
    assert (found["peg_shear"], found["peg_relish"]) == near((1.6 * 944.8, 2 * 1020))


def test_the_ends_of_the_bearing_rules():
    beam, oak, free = timber(FIR, 7.5, 7.5), timber("White Oak No. 1", 7.5, 7.5), (9 * IN, 9 * IN)
    C_b = [lb(beam.bearing(BearingArea(IN, length * IN, free))) / length / 625 for length in (0.25, 5.9, 6)]
    assert C_b == near([1.75, 6.275 / 5.9, 1])
    assert [lb(oak.bearing(BearingArea(IN, IN, angle_deg=angle))) for angle in (19, 21)] == near([0.75 * 825, 821.7])
    # In wind, Hankinson leaves a pine stud less than three quarters of its 2208 psi at 19°.
    stud = timber("EWP SS", 3.5, 3.5, duration="instantaneous")
    assert lb(stud.bearing(BearingArea(IN, IN, angle_deg=19))) == near(2208 * 350 / (2208 * 0.106 + 350 * 0.894))
    assert timber("24F-V4", 5.125, 12).strength("bearing").value / PSI == near(560)


def test_square_glulam_may_lie_either_way_and_square_timber_is_the_same_both_ways():
    assert timber("24F-V4", 6, 6).strength("bending").value / PSI == near(1450)
    assert timber(FIR, 3.5, 3.5).strength("bending").value / PSI == near(1500)
    assert timber(FIR, 11.5, 7.5).flatwise_ratio() == timber(FIR, 1.5, 5.5).flatwise_ratio() == 1


def test_a_packs_views_of_its_factors():
    green = Conditions(duration="two_months", **GREEN)
    assert [pack.k_mod(green) for pack in (NDS, LRFD)] == near([1.15 * 0.4, 0.8 * 0.4])
    assert [pack.gamma_M("connection") for pack in (NDS, LRFD)] == near([3.32, 1 / 0.65])
    assert [pack.design_code.allowable_stress for pack in (NDS, LRFD)] == [True, False]
    assert NDS.k_cr(NDS.grade(FIR)) == 1
    assert NDS.design_code.shares_for_length(NDS.grade(FIR), 140, 400, 12_000) == {}
    assert NDS.design_code.shares_for_length(NDS.grade("24F-V4"), 130, 600, 3000) == {"bending": 1}


@pytest.mark.parametrize(
    ("moment", "length", "place", "allowed"),
    [(0.049, 9, 0.5, True), (0.051, 9, 0.5, False), (1, 3, 0.33, True), (1, 3.1, 0, False), (1, 3, 0.34, False)],
)
def test_the_length_and_the_place_of_a_notch(moment, length, place, allowed):
    found, whole_kNm = Calculation(), 1350 * 5.5 * 9**2 / 6 * LB * IN / 1000
    with where_covered(found):
        timber(FIR, 5.5, 9).limit_notch_in_span(1.5 * IN, -moment * whole_kNm, length * IN, place)
    assert (not found.not_checked) == allowed


def test_a_long_notch_keeps_its_moment():
    assert lb(timber(FIR, 5.5, 9.5).notch(Notch(5.5 * IN, 9.5 * IN, 2 * IN, 19 * IN))) == near(2913.8 / 2)


@pytest.mark.parametrize(
    ("grade", "width", "notch", "moment_kNm", "allowed"),
    [
        (FIR, 5.5, 1.5, 3, True),
        (FIR, 5.5, 1.7, 3, False),
        (FIR, 3.5, 0.5, -1, False),
        (FIR, 3.5, 0.5, -0.3, True),
        (FIR, 3, 0.5, -1, True),
        ("24F-V4", 5.125, 0.5, 3, False),
    ],
)
def test_a_notch_in_the_span(grade, width, notch, moment_kNm, allowed):
    host = mm(width=width, depth=9.5, length=3.5, notch=notch, end_distance=40)
    above = mm(width=3.5, depth=5.5, length=width, end_distance=40)
    forces = {"shear_kN": 1, "host_shear_kN": 1, "host_moment_kNm": moment_kNm}
    cog = BearingInput(host=host, supported=above, contact_area_mm2=3.5 * width * IN**2, host_grade=grade, **forces)
    assert codes(check_bearing(cog, NDS)) == ([] if allowed else ["notch_in_span_beyond_nds"])


@pytest.mark.parametrize(("free", "expected"), [((3, 9), 4383), ((2.9, 9), 3506), ((9,), 3506)])
def test_a_stud_on_its_plate_awc_example_e1_5a(free, expected):
    plate = timber("SPF No. 2", 5.5, 1.5, duration="two_months")
    assert lb(plate.bearing(BearingArea(5.5 * IN, 1.5 * IN, tuple(IN * each for each in free)))) == near(expected)


def test_bearing_at_an_angle_and_on_end_grain():
    post = timber(FIR, 7.5, 7.5, duration="two_months")
    found = [lb(post.bearing(BearingArea(IN, IN, angle_deg=angle))) for angle in (30, 0)]
    assert found == near([950.41, 0.75 * 1150])
    foot = SupportInput(**mm(width=7.5, depth=7.5, bearing_length=7.5), angle_deg=0, supported_grade=FIR)
    assert pounds(check_support(foot, NDS))["supported_bearing"] == near(1000 * 7.5**2)


@pytest.mark.parametrize(
    ("D", "l_m", "G", "expected"),
    [
        (0.5, 1.5, 0.5, (1050, 730, 470)),
        (0.75, 2.5, 0.5, (2400, 1170, 980)),
        (1, 1.5, 0.67, (2810, 2040, 1020)),
        (0.875, 2.5, 0.55, (3360, 1440, 1200)),
    ],
)
def test_the_yield_modes_give_the_bolts_of_table_12f(D, l_m, G, expected):
    along, across = (50 * round(psi / 50) for psi in (11_200 * G, 6100 * G**1.45 / D**0.5))
    found = [
        min(yield_modes(D=D, l_m=l_m, l_s=1.5, F_em=F_em, F_es=F_es, F_yb=45_000, K_theta=K_theta).values())
        for F_em, F_es, K_theta in ((along, along, 1), (along, across, 1.25), (across, along, 1.25))
    ]
    assert found == pytest.approx(expected, rel=0.01)


def test_a_row_tears_out_and_a_net_section_breaks_as_in_appendix_e7():
    side = timber("Hem-Fir No. 2", 1.5, 3.5)
    assert lb(side.shear_plane(term("A", 2 * 3 * 1.5 * 2 * IN**2))) == near(1350)
    assert side.strength("tension").value / PSI * 1.5 * (3.5 - 0.5625) == near(3470)


def test_an_oak_peg_in_douglas_fir():
    found = pegged()
    peg = checks(found)["peg_shear"]
    assert (found.status, peg.basis, "TFEC" in peg.source) == ("pass", "unconfirmed", True)
    assert [check.id for check in found.checks if "TFEC" in check.source] == ["peg_shear"]
    assert "min(1259, 2782, 1705, 944.8)" in checks(pegged(**mm(peg_thinnest=2.75)))["peg_shear"].substituted
    expected = {"peg_shear": 944.8, "peg_relish": 170 * 2 * 3, "peg_splitting": 2 / 3 * 170 * 5.5 * 2.5}
    assert {name: pounds(found)[name] for name in expected} == near(expected)
    assert pounds(pegged(**mm(ahead=3.75)))["peg_splitting"] == near(0.75 * expected["peg_splitting"])
    assert pounds(pegged(LRFD))["peg_shear"] == near(944.8 * 3.32 * 0.65 * 0.8)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (GREEN, 944.8),
        ({"service_class": 3}, 0.7 * 944.8),
        ({"peg_count": 2, **mm(peg_clear=1.5, peg_spacing=2.5)}, 2 * 944.8),
        ({"peg_count": 2, **GREEN}, 0.4 * 2 * 944.8),
        ({"peg_count": 2, **mm(peg_clear=2)}, 2 * 944.8 * 0.8**2),
        (mm(peg_setback=2), 944.8 * 0.8**2),
        (mm(peg_relish=1.5), 944.8 * 0.75**2),
        (mm(peg_clear=1.2), 944.8 * 0.8**2),
        (mm(peg_tenon=1, peg_thinnest=1), 1259.4 / 2),
        ({"angle_deg": 80, **mm(peg_tenon=1, peg_thinnest=1)}, 2529.3 / 5),
        ({"peg_shear_planes": 4, **mm(peg_tenon=4, peg_thinnest=1.5)}, 2 * 2 * 0.75 * 2529.3 / 5),
        (mm(peg_diameter=1.5, peg_setback=4, peg_tenon=3, peg_thinnest=2.25), 944.8 * 1.25**2),
        ({"peg_shear_planes": 4, **mm(peg_tenon=2, peg_thinnest=2)}, 1259.4),
        ({"host_grade": "White Oak #1", "supported_grade": FIR}, 944.8),
        ({"host_grade": "SP #1", "supported_grade": FIR, "peg_count": 2, **mm(peg_spacing=2.4)}, 2 * 944.8 * 0.8**2),
        ({"supported_grade": "SP #1", "peg_count": 2, **mm(peg_spacing=2.4)}, 2 * 944.8 * 0.8**2),
        ({"host_grade": "Hem-Fir #1", "supported_grade": FIR, **mm(peg_setback=4)}, 944.8 * (0.43 / 0.5) ** 0.75),
        (mm(peg_diameter=0.75), 944.8 * 0.75**2),
        ({"supported_grade": "EWP #1"}, 944.8 * (0.36 / 0.5) ** 0.75 * 0.75**2),
    ],
)
def test_what_changes_a_peg(changes, expected):
    assert pounds(pegged(**changes))["peg_shear"] == near(expected)


@pytest.mark.parametrize("changes", [mm(peg_diameter=0.7), mm(peg_setback=1.2), {"peg_shear_planes": 1}])
def test_pegs_outside_the_rule_do_not_pass(changes):
    assert codes(pegged(**changes, axial_kN=0.5)) == ["pegs_outside_tfec"]


def test_a_pack_replaces_the_peg_equations(tmp_path):
    pack = own_pack(tmp_path, '[nds.pegs]\nsource = "Our tests"\nG = 0.67\nF_yv = { psi = 1400, peg = 0, timber = 0 }')
    peg = pegged(pack)
    assert (pounds(peg)["peg_shear"], checks(peg)["peg_shear"].source) == (near(200 * math.pi), "Our tests")
    for host, tenon in (("White Oak No. 1", FIR), (FIR, "White Oak No. 1")):
        assert codes(pegged(pack, host_grade=host, supported_grade=tenon)) == ["pegs_outside_tfec"]


def test_screws_by_their_declared_values(tmp_path):
    pack = own_pack(tmp_path, '[screws.products."Listed 8"]\ndiameter_mm = 8\nW_lb_per_in = 200\nW_at_G = 0.55')

    def screwed(product, **changes):
        return housed(pack, host_screws={"count": 2, "diameter_mm": 8, "length_mm": 240, "product": product}, **changes)

    listed = screwed("Listed 8", duration="two_months")
    assert pounds(listed)["screw_withdrawal"] == near(2**0.9 * 200 * (0.5 / 0.55) ** 2 * 4 * 1.15)
    assert evaluated(checks(listed)["screw_withdrawal"].substituted) == near(pounds(listed)["screw_withdrawal"])
    assert pounds(screwed("Listed 8", host_grade="Red Oak #1"))["screw_withdrawal"] == near(2**0.9 * 200 * 4)
    european = pounds(screwed("ASSY plus VG"))
    assert european["screw_withdrawal"] == near(2**0.9 * 11 * (470.4 / 350) ** 0.8 * 8 * 101.6 / 3.32 / 1000 / LB)
    assert european["screw_tension"] == near(2**0.9 * 20 / 3 / LB)
    assert codes(screwed("Heco-Topix")) == ["screw_not_listed"]
    assert codes(screwed("Listed 8", **GREEN)) == ["screws_in_green_timber"]


@pytest.mark.parametrize(
    ("pack", "changes", "down", "up"),
    [
        (NDS, {"duration": "two_months"}, 1150 / 3.32, 1150 / 3.32),
        (NDS, GREEN, 400 / 3.32, 400 / 3.32),
        (LRFD, {}, 0.65 * 800, 0.65 * 800),
        (NDS, {"level": "allowable", "duration": "permanent"}, 900, 900 / 1.6),
        (NDS, {"level": "allowable", "duration": "instantaneous"}, 1000, 1000),
        (NDS, {"level": "allowable", **GREEN}, 400, 400 / 1.6),
        (NDS, {"level": "allowable", "host_grade": "SPF #2"}, 840.7, 840.7 / 1.6),
        (LRFD, {"level": "allowable", "duration": "instantaneous"}, 2158 * 0.8, 2158 / 1.6),
        (load_pack(), {"level": "allowable", "host_grade": "D30"}, 800 / 1.3, 800 / 1.3),
    ],
)
def test_a_connector_is_characteristic_unless_it_is_said_to_be_allowable(pack, changes, down, up):
    found = pounds(check_connector(ConnectorInput(**HANGER | changes, down_kN=1000 * LB, up_kN=1000 * LB), pack))
    assert (found["connector_down"], found["connector_up"]) == near((down, up))


def test_a_corner_gets_only_its_stiffness():
    corner = sample_corner("I")
    members = {name: getattr(corner, name).model_copy(update={"grade": "24F-V4"}) for name in ("column", "beam")}
    corner = corner.model_copy(update=members)
    found = check_corner(corner, NDS)
    assert (codes(found), found.checks) == (["code_lacks_corners"], [])
    assert found.stiffness.rotational_kNm_per_rad > 0


def of_every_kind(rules):
    for grade in (FIR, "24F-V4"):
        grades = {"host_grade": grade, "supported_grade": grade}
        for kind in ("housing", "tenon", "bearing"):
            for given in random_joints(kind, "en1995", 1, 40):
                yield calculate(kind, rules, given | grades)
        for _, given in random_connectors(1, 20):
            yield check_connector(given.model_copy(update=grades), load_pack(rules))
        for sizes in (test_step.FRONT, test_step.DOUBLE):
            yield test_step.step(rules, sizes, **grades)[0]
        for shape in ({"host_notch_mm": 60, "seat_length_mm": 30}, test_birdsmouth.CLAW, test_birdsmouth.SLOPING):
            yield test_birdsmouth.seat(rules, **grades, **shape, supported_moment_kNm=-1)[0]
        for angle in (90, 45):
            yield test_shouldered.tenon(rules, **grades, **test_shouldered.PEG, angle_deg=angle)[0]
        yield test_laps.lap(rules, **grades, axial_kN=3)[0]
        yield test_laps.lap(rules, **grades, host=test_laps.ENDING)[0]
        yield test_laps.scarf(rules, **grades)[0]
        butt = test_butt.ButtInput(**test_butt.MITRE | test_butt.BRIDLE | grades)
        yield test_butt.check_butt(butt, load_pack(rules))


@pytest.mark.parametrize("rules", ["nds", "nds-lrfd"])
def test_every_formula_gives_its_resistance_in_inches_and_pounds(rules):
    seen = set()
    for calculation in of_every_kind(rules):
        for check in (check for check in calculation.checks if check.unit):
            expected, (shown, unit) = pounds(calculation)[check.id], check.substituted.split(" = ")[2].split()
            assert unit == {"kN": "lb", "kNm": "lb-in"}[check.unit], check
            assert [evaluated(check.substituted), float(shown)] == pytest.approx([expected] * 2, rel=0.02, abs=1), check
            seen.add(check.id)
    assert len(seen) > 55
