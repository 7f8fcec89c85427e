"""Corners at the limits of their rules, and members that are not straight. The expected values are worked by hand."""

from math import cos, pi, radians, sqrt, tan

import pytest
from pytest import approx

from bimjoint.calc import CornerInput, load_pack
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.corner import check_corner
from bimjoint.calc.corner import components as c
from bimjoint.calc.corner.components.screws import reinforced_spring
from bimjoint.calc.corner.patterns import Butt, dowel_positions, fasteners_and_lever_arm
from bimjoint.calc.factors import ScrewProduct
from tests.corner.frames import NO_FORCES, by_id, described
from tests.corner.test_screw_rules import up

MEMBER = {"width_mm": 200, "depth_mm": 600, "grade": "GL24h"}
BOTH_SIDES = {"rod_rows_mm": [50, 130, 470, 550]}
SHEAR_KN_PER_MM = 0.64 * 2 / 3 * 0.67 * 3.5 * 200 / 1000


def corner(type, **changes):
    return check_corner(described(type, **NO_FORCES | changes))


def outlined(beam, column_top=-300):
    column = [(300, column_top), (-300, column_top), (-300, -3000), (300, -3000)]
    return {"column": MEMBER | {"outline_mm": column}, "beam": MEMBER | {"outline_mm": beam}}


def glulam():
    return c.Timber.of("GL24h")


# 400 mm deep at its end, and 600 mm from the column's inner edge on.
TAPERED = outlined([(-300, -300), (-300, 100), (300, 300), (3000, 300), (3000, -300)])


def test_a_tapered_panel_is_as_deep_as_at_its_outer_force():
    closing, opening = (by_id(corner("II", **TAPERED, **BOTH_SIDES, moment_kNm=moment)) for moment in (5, -5))
    assert closing["timber_shear_panel"].resistance == approx(SHEAR_KN_PER_MM * (400 + 90 / 3))
    assert opening["timber_shear_panel"].resistance == approx(SHEAR_KN_PER_MM * (400 + 100 / 3))
    haunched = outlined([(-300, -300), (-300, 400), (3000, 400), (3000, -300)])
    assert by_id(corner("II", **haunched))["timber_shear_panel"].resistance == approx(SHEAR_KN_PER_MM * 600)


def test_rods_share_the_moment_by_stiffness_and_lever_arm():
    result = corner("II", **TAPERED, moment_kNm=10)
    rows = result.details["spring_model"]["children"][0]["children"][0]
    rods = [(rod["stiffness"], arm) for rod, arm in zip(rows["children"], rows["lever_arms_mm"], strict=True)]
    assert len(set(rods)) == 2 and rods[0][0] > rods[-1][0]
    assert by_id(result)["bolt_tension"].demand == approx(1e4 * rods[0][0] * 450 / sum(k * arm**2 for k, arm in rods))


def test_a_contact_spreads_only_into_the_wood_on_its_own_face():
    # The beam's top runs 60 mm past the column, and its underside stops flush.
    raked = outlined([(-300, -300), (-360, 300), (3000, 300), (3000, -300)]) | BOTH_SIDES | {"end_plate_screws": 0}
    closing, opening = (by_id(corner("II", **raked, moment_kNm=moment)) for moment in (5, -5))
    assert closing["timber_compression_90_end_plate"].resistance == approx(0.32 * (180 + 60))
    assert opening["timber_compression_90_bearing"].resistance == approx(0.32 * (200 + 30.1))
    short = outlined([(-280, -300), (-280, 300), (3000, 300), (3000, -300)]) | BOTH_SIDES | {"end_plate_screws": 0}
    closing, opening = (by_id(corner("II", **short, moment_kNm=moment)) for moment in (5, -5))
    assert closing["timber_compression_90_end_plate"].resistance == approx(0.32 * (160 + 30))
    assert opening["bonded_rod"].demand == approx(5000 * 430 / (2 * (430**2 + 350**2)))


def test_short_screws_crush_the_timber_at_their_tips():
    screws = [up(x, y, length=60) for x in (120, 280) for y in (-40, 40)]
    found = by_id(corner("II", screws=screws))["timber_compression_90_bearing"]
    assert found.resistance == approx(0.8 / 1.3 * 2.5 * 200 * (160 + 2 * 60) / 1000)


@pytest.mark.parametrize(("moment_kNm", "plate_mm"), [(5, None), (5, 20), (-5, None)])
def test_a_compression_zone_may_stand_5_mm_open(moment_kNm, plate_mm):
    beam, changes = [(-300, -300), (-300, 300), (3000, 300), (3000, -300)], BOTH_SIDES | {"bearing_plate_mm": plate_mm}
    gapped = [outlined(beam, -300 - gap - (plate_mm or 0)) for gap in (5, 5.1)]
    assert [corner("II", **each, **changes, moment_kNm=moment_kNm).status for each in gapped] == ["pass", "not_checked"]


def test_the_face_stays_closed_while_the_resultant_is_in_its_middle_third():
    # 60 kN × 100 mm, and the 0.05 kNm that are neglected. Only the inner zone has screws.
    results = [by_id(corner("II", **BOTH_SIDES, shear_kN=60, moment_kNm=moment)) for moment in (-6.048, -6.052)]
    assert [each["timber_compression_90_bearing"].resistance > 100 for each in results] == [True, False]
    assert [corner("II", shear_kN=60, moment_kNm=each).status for each in (-0.048, -0.052)] == ["pass", "not_checked"]
    assert ["opening_moment_resistance" in by_id(corner("I", moment_kNm=M)) for M in (0.04, -0.06)] == [False, True]


@pytest.mark.parametrize(
    ("type", "changes", "words"),
    [
        ("II", {"rod_rows_mm": [470]}, "No rod lies in the outer half"),
        ("II", {"rod_rows_mm": [50, 610]}, "beyond the column's edges"),
        ("II", {"end_plate_length_mm": 95}, "does not cover the rods"),
        ("II", {"shear_dowel_diameter_mm": 51}, "above 50 mm"),
        ("II", {"screw": None}, "needs the key screw"),
        ("I", {"beam_dowels_mm": [(500, 0), (500, 0)], "column_dowels_mm": [(500, 0), (600, 0)]}, "different places"),
        ("I", {"beam_dowels_mm": [(500, 0), (500, 310)], "column_dowels_mm": [(500, 0), (600, 0)]}, "lie outside"),
        ("I", {"slot_width_mm": 199}, "do not fit"),
        ("III", {"screws": [up()], "sleeve_screws": None, "sleeve_width_mm": 60}, "has no screw"),
    ],
)
def test_what_cannot_be_built_is_refused(type, changes, words):
    with pytest.raises(ValueError, match=words):
        corner(type, **changes)


@pytest.mark.parametrize(
    ("type", "within", "beyond"),
    [
        ("II", {"rods_mm": [(50, -60)]}, {"rods_mm": [(50, -61)]}),
        ("II", {"bonded_length_mm": 159.52}, {"bonded_length_mm": 159.48}),
        ("II", {"shear_dowels_mm": [(300, -40)]}, {"shear_dowels_mm": [(300, -41)]}),
        ("II", {"shear_dowels_mm": [(520, 0)]}, {"shear_dowels_mm": [(521, 0)]}),
        (
            "II",
            {"shear_dowels_mm": [(184, 50)], "rods_mm": [(130, 50)], "shear_dowel_diameter_mm": 16},
            {"shear_dowels_mm": [(177, 50)], "rods_mm": [(130, 50)], "shear_dowel_diameter_mm": 16},
        ),
        ("II", {"shear_dowels_mm": [(300, -30), (300, 29.6)]}, {"shear_dowels_mm": [(300, -30), (300, 29.4)]}),
        ("III", {"rod_rows_mm": [130, 330]}, {"rod_rows_mm": [130, 329]}),
        ("III", {"rods_mm": [(130, 140), (130, -140), (330, 140)]}, {"rods_mm": [(130, 140), (130, -140), (329, 140)]}),
        (
            "III",
            {"rods_mm": [(130, 140), (130, -140), (330, -140)]},
            {"rods_mm": [(130, 140), (130, -140), (329, -140)]},
        ),
    ],
)
def test_detailing_fails_just_beyond_its_limit(type, within, beyond):
    plain = {"bearing_screws": 0, "end_plate_screws": 0, "sleeve_screws": 1}
    results = (corner(type, **plain | each) for each in (within, beyond))
    assert ["corner_detailing" in {each.code for each in result.failures} for result in results] == [False, True]


def test_sleeves_on_one_face_or_with_no_screws_cannot_pass():
    assert [each.code for each in corner("III", rods_mm=[(130, 140)]).not_checked] == ["sleeves_unlike"]
    assert corner("III", moment_kNm=1, sleeve_screws=None).status == "not_checked"


def test_a_connector_carries_the_force_along_the_face():
    connector = {"shear_dowels_mm": None, "tests": {"shear_dowels": {"resistance_kN": 13}}}
    for changes in (connector, {"dowel_material": "timber", "tests": connector["tests"]}):
        found = by_id(corner("II", **changes, axial_kN=-5))["shear_dowels"]
        assert (found.demand, found.resistance) == approx((5, 8))


def test_dowels_keep_their_edge_distance_where_a_tapered_member_is_narrowest():
    beam = MEMBER | {"outline_mm": [(300, -300), (-300, 300), (3000, -30), (3000, -165)]}
    column = MEMBER | {"outline_mm": [(300, -300), (-300, 300), (-300, -3000), (300, -3000)]}
    given = described("I", beam=beam, column=column, dowel_rows=1)
    layout = given.layout()
    # The last dowels are 300 + 96 + 3 × 84 mm along.
    outer, inner = 300 - (648 + 300) / 10, -300 + (648 - 300) / 20
    offsets = sorted({offset for _, offset in dowel_positions(given, layout, layout.beam)})
    assert offsets == approx([inner + 60, outer - 60])


def test_the_lever_arms():
    found = [fasteners_and_lever_arm(each, each.layout()) for each in map(described, ("I", "II", "III"))]
    assert found == [(32, approx(432)), (4, approx((450**2 + 370**2) / 820)), (4, approx(370))]


def test_a_corner_says_what_it_lacks_and_how_it_fails():
    untyped = check_corner(CornerInput(column=MEMBER, beam=MEMBER))
    assert [each.code for each in untyped.not_checked] == ["corner_type_unknown"]
    result = corner("II")
    details, stiffness = result.details, result.stiffness
    assert stiffness.rotational_ultimate_kNm_per_rad == approx(2 / 3 * stiffness.rotational_kNm_per_rad)
    brittle = [each for each in corner("II", moment_kNm=1).checks if each.note.startswith("Brittle")]
    assert details["brittle_moment_kNm"] == approx(1 / max(each.utilisation for each in brittle))
    assert (details["ductile"], by_id(result)["moment_resistance"].basis) == (True, "unconfirmed")


def test_each_mode_of_a_dowel_in_end_grain():
    # EN 1995-1-1 eq. 8.6, with f_h,1 = 2.526 MPa, β = 10, t = 100 mm and M_y = 260,676 Nmm.
    crushing, bending = 2.5256 * 2000, 260_676 / (2.5256 * 20 * 100**2)
    modes = [
        crushing,
        10 * crushing,
        crushing / 11 * (sqrt(10 + 600 + 1000) - 20),
        1.05 * crushing / 12 * (sqrt(220 + 480 * bending) - 10),
        1.05 * crushing / 21 * (sqrt(2200 + 840 * bending) - 10),
        1.15 * sqrt(20 / 11) * sqrt(2 * 260_676 * 2.5256 * 20),
    ]
    dowel = c.end_grain_dowel(glulam(), glulam(), c.Metal.of("S235"), diameter_mm=20, depth_mm=100)
    assert [float(mode) for mode in dowel.numbers[4:-1].split(";")] == approx(modes, abs=1)


def test_what_is_brittle():
    steel = c.Metal.of("S235")
    thin, thick = (c.dowel_shear(glulam(), steel, diameter_mm=12, side_mm=side) for side in (10, 74))
    close, wide = (c.group_effect(thick, count=2, spacing_mm=mm, diameter_mm=12) for mm in (60, 400))
    assert [each.ductile for each in (thin, thick, close, wide)] == [False, True, False, True]
    assert (wide.resistance_kN, wide.stiffness_kN_per_mm) == approx((2 * thick.resistance_kN, 2 * 17.9634), rel=1e-4)
    bolts = [c.bolt_tension(c.Metal.of(name), diameter_mm=16, free_length_mm=99) for name in ("8.8", "10.9")]
    plates = [c.plate_tension(c.Metal.of(name), area_mm2=99) for name in ("S235", "S460")]
    assert [each.ductile for each in bolts + plates] == [True, False, True, False]
    block = c.block_shear(glulam(), tension_length_mm=9, shear_length_mm=9, thickness_mm=9)
    split = c.splitting(glulam(), width_mm=99, depth_mm=99, loaded_depth_mm=9)
    assert not any(each.ductile for each in (block, split, c.timber_shear(glulam(), width_mm=9, depth_mm=9)))
    assert thick.spring(0.5).resistance == approx(thick.resistance_kN / 2)


def test_the_components_caps():
    research, steel = c.Timber.of("GL24h", load_pack("research")), c.Metal.of("S235")
    assert c.Timber.of("GL24h", conditions=Conditions(duration="permanent")).factor == approx(0.6 / 1.25)
    rod = c.bonded_rod(research, diameter_mm=10, length_mm=50, resorcinol_hole_mm=12)
    assert rod.strength_N == approx(pi * 12 * 50 * 5.42)
    narrow = c.timber_compression_90(research, width_mm=100, length_mm=10, depth_mm=600, free_mm=(999, 999))
    assert narrow.strength_N == approx(1.4 * 4 * 2.5 * 1000)
    assert c.timber_tension_90(research, area_mm2=1e6, length_mm=320).strength_N == approx(0.5 * 0.5 * 1e6)
    unlisted = c.axial_screw(glulam(), ScrewProduct(diameter_mm=8), length_mm=30)
    assert (unlisted.strength_N, unlisted.basis) == (approx(0.52 * 8**0.5 * 30**0.9 * 385**0.8), "unconfirmed")
    assert c.bolt_tension(steel, diameter_mm=16.29, free_length_mm=9).strength_N == approx(0.9 * 360 * 157)
    mild = c.axial_screw(glulam(), ScrewProduct(diameter_mm=8), length_mm=300)
    assert mild.resistance_kN == approx(0.4 * pi * 4.8**2 / 4 / 1.25)
    soft = c.plate_bearing(c.Metal.of("S460"), steel, diameter_mm=12, thickness_mm=10, edge_mm=50, spacing_mm=60)
    assert soft.strength_N == approx(2.5 * 360 * 120)
    assert c.bolt_tension(steel, diameter_mm=15.6, free_length_mm=9).strength_N == approx(0.9 * 360 * 0.7 * pi * 7.8**2)
    factored = c.Metal(355, 490, 1.1, 1.25)
    assert c.plate_tension(factored, area_mm2=1000).resistance_kN == approx(355 / 1.1)
    assert c.plate_tension(c.Metal(460, 540, 1.1, 1.25), area_mm2=1000).resistance_kN == approx(0.9 * 540 / 1.25)
    assert c.plate_compression(factored, area_mm2=1000, thickness_mm=10).resistance_kN == approx(355 / 1.1)
    assert c.end_plate_bending(factored, thickness_mm=20, width_mm=100, arm_mm=50).resistance_kN == approx(142 / 1.1)
    plate = c.end_plate_on_timber(glulam(), factored, thickness_mm=10, length_mm=160, width_mm=80, nut_mm=30)
    assert plate.strength_N == approx(24 * 80 * (30 + 20 * sqrt(355 / (46.08 * 1.1))))


def test_short_screws_are_pushed_in_and_spread_their_load_where_there_is_room():
    screw, sizes = load_pack().screws.products["ASSY plus VG 8"], {"width_mm": 200, "length_mm": 100}

    def reinforced(*free_mm):
        return c.reinforced_compression_90(glulam(), screw, count=2, screw_mm=60, span_mm=80, free_mm=free_mm, **sizes)

    assert reinforced(99, 99).strength_N == approx(200 * 160 * 2.5 + 2 * pi * 8 * 60 * 8.2 * 8**-0.33 * 1.1**1.1)
    one_sided = reinforced_spring(glulam(), screw, count=2, screw_mm=60, sides=1, **sizes)
    assert (reinforced(59, 60).slip.N_per_mm, reinforced(59, 60).ductile) == (one_sided, True)


@pytest.mark.parametrize(
    ("type", "changes", "missing"),
    [
        ("I", {"dowel_spacing_mm": None, "dowel_row_spacing_mm": None}, ["dowel_spacing_mm", "dowel_row_spacing_mm"]),
        ("I", {"dowel_spacing_mm": None, "dowel_row_spacing_mm": None, "dowel_rows": 1, "dowels_per_row": 1}, []),
        ("I", {"dowel_rows": None, "beam_dowels_mm": [(1, 1)]}, ["dowel_rows"]),
        ("I", {"dowel_rows": None, "beam_dowels_mm": [(1, 1)], "column_dowels_mm": [(1, 1)]}, []),
        ("II", {"rod_rows_mm": None, "rod_spacing_mm": None}, ["rod_rows_mm", "rod_spacing_mm"]),
        ("II", {"rod_spacing_mm": None, "rods_per_row": 1}, []),
        ("II", {"rod_rows_mm": None, "rods_mm": [(50, 0)], "shear_dowel_depth_mm": None}, ["shear_dowel_depth_mm"]),
        ("III", {"shear_dowels_mm": None, "shear_dowel_depth_mm": None}, []),
    ],
)
def test_no_size_that_a_type_needs_has_a_default(type, changes, missing):
    assert described(type, **changes).missing() == missing


def test_a_default_is_said_and_a_places_own_test_data_comes_first():
    notes = " ".join(corner("I", plate_steel=None).notes)
    assert "plate_steel is not given" in notes and "slot_width_mm is not given" in notes and "dowel_mat" not in notes
    tests = {"dowel_shear": {"resistance_kN": 26}, "dowel_shear_beam": {"resistance_kN": 13}}
    checks = by_id(corner("I", tests=tests))
    assert (checks["dowel_shear_column"].resistance, checks["dowel_shear_beam"].resistance) == approx((16, 8))


def test_dowels_in_a_row_under_a_force_along_it_need_five_diameters():
    def status(spacing_mm):
        dowels = [(500 + step, offset) for step in (0, spacing_mm) for offset in (-100, 100)]
        return corner("I", column_dowels_mm=[(500, -200), (500, 200)], beam_dowels_mm=dowels, axial_kN=0.1).status

    assert [status(spacing) for spacing in (60, 57)] == ["pass", "fail"]


@pytest.mark.parametrize("pitch_deg", [-10, 10])
def test_a_tapered_column_is_as_deep_as_just_below_the_joint(pitch_deg):
    rise, underside = 300 * tan(radians(pitch_deg)), -300 / cos(radians(pitch_deg))
    lowest = underside - abs(rise) - 70
    column = [(300, underside + rise), (-300, underside - rise), (-300, -3000), (0, -3000)]
    beam = [
        (-300, underside - rise),
        (-300, -underside - rise),
        (3000, 10 * rise - underside),
        (3000, 10 * rise + underside),
    ]
    members = {"column": MEMBER | {"outline_mm": column}, "beam": MEMBER | {"outline_mm": beam}}
    layout = described("II", angle_deg=90 + pitch_deg, **members).layout()
    assert layout.column_edges() == approx((-300, 300 * (lowest + 3000) / (underside + rise + 3000)))


def test_rods_pull_by_the_middle_of_the_column_as_it_is():
    column = MEMBER | {"outline_mm": [(200, -300), (-300, -300), (-300, -3000), (200, -3000)]}
    given = described("II", **TAPERED | {"column": column}, rod_rows_mm=[50, 248, 250, 252])
    butt = Butt.of(given, given.layout())
    assert [sorted({x for x, _ in butt.tension_rods(way)}) for way in (True, False)] == [[-250, -52], [-48]]
    sleeved = described("III")
    assert {y for _, y in Butt.of(sleeved, sleeved.layout()).rods} == {-140, 140}


def test_dowels_start_beyond_a_members_end_cut():
    beam = MEMBER | {"outline_mm": [(400, -300), (-300, 300), (3000, 300), (3000, -300)]}
    layout = described("I", beam=beam, column=TAPERED["column"]).layout()
    assert layout.whole_from(layout.beam) == 400


def test_given_screws_replace_only_the_declared_ones_of_their_role():
    with_own, declared = (by_id(corner("II", screws=screws)) for screws in ([up()], []))
    assert with_own["timber_compression_90_end_plate"] == declared["timber_compression_90_end_plate"]
    assert with_own["timber_compression_90_bearing"].resistance < declared["timber_compression_90_bearing"].resistance
