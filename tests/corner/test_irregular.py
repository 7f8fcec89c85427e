"""Corners whose fasteners are not in even rows, worked by hand."""

from math import cos, radians, sqrt, tan

import pytest
from pytest import approx

from bimjoint.calc import RulePack, load_pack
from bimjoint.calc.corner import check_corner
from bimjoint.calc.corner.patterns import Butt
from bimjoint.calc.corner.screw_choice import arrange
from tests.corner.frames import NO_FORCES, by_id, described
from tests.corner.test_limits import MEMBER, SHEAR_KN_PER_MM, TAPERED, corner
from tests.corner.test_screw_rules import ROOT_2, plan, screw

DOWEL_KN_PER_MM = 4 * 420**1.5 * 12 / 23 / 1000
SCREW_KN_PER_MM = 420**1.5 * 8 / 23 / 1000
JOINT = 0.8 / 1.3


def sleeve(side, away, places, length=240):
    return [screw((x, side * 180, z), (0, -side / ROOT_2, away / ROOT_2), length) for x, z in places]


def sleeves(on_column, on_beam, length=240):
    return [each for side in (1, -1) for each in sleeve(side, -1, on_column, length) + sleeve(side, 1, on_beam, length)]


def test_the_screw_groups_of_the_two_members_turn_in_series():
    screws = sleeves([(-115, -500), (-115, -700)], [(-115, 0), (-115, -100)])
    given = described("III", screws=screws, rod_rows_mm=[130])
    column, beam = (2 * SCREW_KN_PER_MM * 2 * radius**2 / 1000 for radius in (100, 50))
    for rules, turning in (("en1995", 1 / (1 / column + 1 / beam)), ("research", column + beam)):
        model = check_corner(given, load_pack(rules)).details["spring_model"]
        assert model["stiffness"] - model["children"][0]["stiffness"] == approx(turning)
    lone = corner("III", screws=sleeves([(-115, -500), (-115, -700)], [(-115, 0)]), rod_rows_mm=[130])
    assert lone.details["spring_model"]["kind"] == "couple"


def test_the_beam_splits_at_the_lower_and_shorter_of_its_two_faces_screws():
    screws = sleeve(1, -1, [(-115, -500)]) + sleeve(-1, -1, [(-115, -500)])
    screws += sleeve(1, 1, [(-115, 0)], 200 * ROOT_2) + sleeve(-1, 1, [(-115, -200)], 140 * ROOT_2)
    found = by_id(corner("III", screws=screws, rod_rows_mm=[130]))["splitting_beam"]
    assert found.resistance == approx(JOINT * 14 * 120 * sqrt(210 / (1 - 210 / 600)) / 1000)


def test_screws_that_pass_the_middle_split_no_more_than_the_whole_width():
    screws = sleeve(1, -1, [(-115, -500)]) + sleeve(-1, -1, [(-115, -500)])
    screws += sleeve(1, 1, [(-115, -100)], 240 * ROOT_2) + sleeve(-1, 1, [(-215, -100)], 240 * ROOT_2)
    found = by_id(corner("III", screws=screws, rod_rows_mm=[130]))["splitting_beam"]
    assert found.resistance == approx(JOINT * 14 * 200 * sqrt(360 / (1 - 360 / 600)) / 1000)


def test_the_outermost_of_several_sleeved_rods_governs_and_each_keeps_its_spacing():
    deep = {"column": MEMBER | {"depth_mm": 1000}, "shear_dowels_mm": None, "sleeve_screws": 2}
    checks = by_id(corner("III", **deep, rod_rows_mm=[130, 350], moment_kNm=10))
    assert checks["bolt_tension"].demand == approx(1e4 * 770 / (2 * (770**2 + 550**2)))
    assert [each.code for each in corner("III", **deep, rod_rows_mm=[130, 320, 800]).failures] == ["corner_detailing"]


def test_an_end_plate_bears_only_on_its_sleeve():
    found = by_id(corner("III", end_plate_thickness_mm=60, end_plate_length_mm=260))["end_plate_on_timber"]
    assert found.resistance == approx(0.64 * 24 * (200 - 24) * 80 / 1000)


def test_an_opening_moment_needs_screws_in_every_inner_sleeve():
    outer = sleeves([(-115, -500)], [(-115, 0)])
    inner = sleeves([(115, -500)], [(115, 0)])
    assert corner("III", screws=outer + inner, moment_kNm=-1).status == "pass"
    assert corner("III", screws=outer + inner[1:], moment_kNm=-1).not_checked[0].code == "corner_opens"


def test_a_row_of_shear_dowels_goes_by_its_closest_pair():
    one, three = (
        by_id(corner("II", shear_dowels_mm=[(x, 0) for x in xs]))["shear_dowels"] for xs in ([250], [250, 350, 500])
    )
    assert three.resistance == approx(one.resistance * 3**0.9 * (100 / 260) ** 0.25)
    assert corner("II", shear_dowels_mm=None, moment_kNm=1, axial_kN=0.09).status == "pass"


def test_the_plate_is_as_weak_as_its_fullest_line_of_holes():
    dowels = [(500, -200), (500, 0), (500, 200), (600, -200), (600, 200)]
    found = by_id(corner("I", column_dowels_mm=dowels, beam_dowels_mm=dowels, moment_kNm=1))["plate_tension"]
    assert found.resistance == approx(0.9 * 490 / 1.25 * (472 - 3 * 13) * 12 / 1000)


def test_the_net_section_takes_the_axial_forces_offset_and_a_weak_hogging_strength():
    dowels = [(500, -100), (500, 200)]
    beam = MEMBER | {"outline_mm": [(200, -200), (-300, 300), (3000, 300), (3000, -200)]}
    column = MEMBER | {"outline_mm": [(300, -300), (-300, 300), (-300, -3000), (300, -3000)]}
    given = described(
        "I", **NO_FORCES | {"axial_kN": 10}, beam=beam, column=column, column_dowels_mm=dowels, beam_dowels_mm=dowels
    )
    pack = RulePack(**load_pack().model_dump() | {"grades": {"GL24h": {"hogging_ratio": 0.5}}})
    modulus = (500**3 / 12 - 2 * (12 * 150**2 + 12**3 / 12)) / 250
    assert by_id(check_corner(given, pack))["timber_tension_0_beam"].demand == approx(10 + 1.6 * 500 * 476 / modulus)


@pytest.mark.parametrize(("offset_mm", "status"), [(8, "pass"), (8.1, "not_checked")])
def test_the_plate_may_be_a_twentieth_of_the_narrower_member_off_centre(offset_mm, status):
    assert corner("I", beam=MEMBER | {"width_mm": 160}, slot_offset_mm=offset_mm, moment_kNm=1).status == status


def test_eq_5_as_printed_has_the_contact_in_series_at_the_shorter_lever_arm():
    column, beam = ([(500, -offset), (500, offset)] for offset in (200, 150))
    given = described("I", column_dowels_mm=column, beam_dowels_mm=beam)
    flexibility = 4 / DOWEL_KN_PER_MM + 2 / (11.5 * 186)
    stiffness = check_corner(given, load_pack("research")).stiffness.rotational_kNm_per_rad
    assert stiffness == approx(300**2 / flexibility / 1000)


def test_the_nearest_shear_dowel_sets_the_edge_and_the_end_distance():
    def failures(*xs, **more):
        plain = {"rods_mm": [(200, 60)], "bearing_screws": 0, "end_plate_screws": 0}
        return " ".join(corner("II", **plain, shear_dowels_mm=[(x, -20) for x in xs], **more).failures)

    assert "edge distance is 70" in failures(300, 530) and "end distance is 100" in failures(100, 300, axial_kN=1)


def test_a_pitched_tapered_panel_is_measured_square_to_its_grain():
    # The underside rises at 30° from the column's outer edge, and the beam is 400 mm high, measured plumb.
    run, rise = 3300, 3300 * tan(radians(30))
    beam = MEMBER | {"outline_mm": [(-300, -520), (-300, -120), (run - 300, rise - 120), (run - 300, rise - 520)]}
    column = MEMBER | {"outline_mm": [(300, 600 * rise / run - 520), (-300, -520), (-300, -3000), (300, -3000)]}
    found = by_id(corner("II", angle_deg=120, beam=beam, column=column, bearing_screws=0, end_plate_screws=0))
    assert found["timber_shear_panel"].resistance == approx(SHEAR_KN_PER_MM * 400 * cos(radians(30)))


def test_the_middle_third_is_that_of_the_column_as_it_is():
    column = MEMBER | {"outline_mm": [(180, -300), (-300, -300), (-300, -3000), (180, -3000)]}
    narrow = TAPERED | {"column": column, "shear_kN": 60, "bearing_screws": 0}
    # Its middle is 60 mm outwards, and its third 80 mm each way: 60 kN × 140 mm.
    zones = [by_id(corner("II", **narrow, moment_kNm=M))["timber_compression_90_bearing"] for M in (-8.4, -8.5)]
    assert [zone.resistance for zone in zones] == approx([0.32 * 260, 0.32 * 230])


def test_declared_screws_run_square_from_their_plates():
    given = described("II")
    declared = arrange(Butt.of(given, given.layout()), load_pack().screws, []).declared
    assert {each.direction for each in declared} == {(0, 0, 1), (0, 0, -1)}


def test_a_sleeve_takes_only_the_screws_of_its_own_face():
    one_face = plan("III", rods_mm=[(130, 140)])
    assert [one_face.admit(sleeve(side, -1, [(-115, -500)])) for side in (-1, 1)] == [1, 0]
