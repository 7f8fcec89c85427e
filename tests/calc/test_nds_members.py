"""Members under the NDS. E1.x are the American Wood Council's Structural Wood Design Examples (2015/2018)."""

import numpy as np
import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.members.single import MemberInput, check_member
from tests.calc.joints import checks
from tests.calc.nds import FIR, IN, LB, PSI, mm, own_pack, pounds

LB_IN = LB * IN / 1000
WIND = {"duration": "instantaneous"}
HELD = mm(side_buckling_length=0, lateral_length=0)


def member(grade, b, d, length, pack="nds", P=0, M=0, M_side=0, V=0, **more):
    forces = {"axial_kN": -P * LB, "moment_kNm": M * LB_IN, "side_moment_kNm": M_side * LB_IN, "shear_kN": V * LB}
    given = MemberInput(grade=grade, **mm(width=b, depth=d, length=length), **forces, **more)
    return check_member(given, load_pack(pack) if isinstance(pack, str) else pack)


def used(calculation, name):
    return checks(calculation)[name].utilisation


def published(value):
    return pytest.approx(value, rel=0.01)


def with_grade(folder, values, extends="nds", like=f"{FIR} post and timber"):
    return own_pack(folder, f'[grades.Example]\nlike = "{like}"\n{values}', extends)


def test_an_unbraced_beam_e1_2a():
    beam = member("DF SS", 3.5, 15.25, 240, M=1e5, **mm(lateral_length=375))
    assert pounds(beam)["lateral_buckling"] / 12 == published(14_849)
    assert "F_b·C_D·C_M·C_t·C_F·C_r = 1500·1·1·1·1·1 psi" in checks(beam)["bending"].note
    assert "E_min·C_M·C_t = 690000·1·1 psi" in checks(beam)["lateral_buckling"].note


def test_an_unbraced_glulam_beam_of_wood_design_focus(tmp_path):
    pack = with_grade(tmp_path, "F_b_psi = 2000\nE_y_min_psi = 730000", like="24F-1.8E")
    rules = pack.timber("Example", Conditions(), 5 * IN, 9.625 * IN).member(288 * IN)
    [length] = rules.lateral_length(np.array([288 * IN]), np.ones(1))
    beam = member("Example", 5, 9.625, 288, pack, M=136_533, V=2667, duration="two_months", lateral_length_mm=length)
    assert (length / IN, used(beam, "lateral_buckling")) == published((498.3, 1769 / 2198))
    assert used(beam, "shear") == published(83.1 / (265 * 1.15))


def test_the_volume_factor_of_southern_pine(tmp_path):
    pack = with_grade(tmp_path, "volume_exponent = 20", like="24F-1.8E")
    beam = member("Example", 5, 30.25, 384, pack, M=1e6, duration="two_months", **HELD)
    assert [pounds(beam)[name] / (5 * 30.25**2 / 6) for name in ("bending", "lateral_buckling")] == published(
        [2584] * 2
    )


def test_glulam_takes_the_lesser_of_c_l_and_c_v():
    # C_V = (21/40·12/36)^0.1 = 0.840. At l_e = 600 in, F_bE = 1240 psi and C_L = 0.493; at 100 in, C_L = 0.977.
    for length, factor in ((600, 0.493), (100, 0.840)):
        beam = member("24F-V4", 5.125, 36, 480, M=1e6, **mm(lateral_length=length))
        assert used(beam, "lateral_buckling") == published(1e6 / 1107 / (2400 * factor))
    assert used(member("24F-V4", 5.125, 12, 120, M=-1e5), "bending") == published(1e5 / 123 / 1850)


@pytest.mark.parametrize(("pack", "expected"), [("nds", 1237.5), ("nds-lrfd", 1710)])
def test_shear_in_both_formats_of_calcs_com(pack, expected):
    assert pounds(member("DF #2", 1.5, 5.5, 96, pack, V=500, duration="short"))["shear"] == published(expected)


def test_columns_e1_4_and_e1_5a():
    assert pounds(member("SYP #2", 3.5, 3.5, 120, P=1000))["buckling"] == published(4120)
    assert pounds(member("SPF #2", 1.5, 5.5, 91.5, P=1000, duration="two_months", **HELD))["buckling"] == published(
        8458
    )


def test_columns_of_the_lrfd_solved_examples(tmp_path):
    pack = with_grade(tmp_path, "F_c_psi = 1600", "nds-lrfd")
    dry = member("Example", 5.5, 5.5, 144, pack, P=1000)
    wet = member("Hem-Fir No. 1", 5.5, 5.5, 90, "nds-lrfd", P=1000, service_class=3)
    assert pounds(dry)["buckling"] / 5.5**2 == published(0.342 * 1600 * 2.4 * 0.9 * 0.8)
    assert pounds(wet)["buckling"] / 5.5**2 == published(0.827 * 850 * 0.91 * 2.4 * 0.9 * 0.8)


def test_a_glulam_column():
    # F_cE = 0.822·850000/(180/5.125)² = 566 psi, and c = 0.9 gives C_P = 0.337.
    assert pounds(member("24F-1.8E", 5.125, 6, 180, P=1000))["buckling"] == published(0.337 * 1600 * 5.125 * 6)


def test_beam_columns_e1_7_and_e1_9(tmp_path):
    assert used(member("SP No. 1", 1.5, 5.5, 108, P=1400, M=12_150, **WIND, **HELD), "buckling") == published(0.89)
    sheathed = own_pack(tmp_path, "[nds]\nC_r = 1.25")
    stud = member("SP No. 2", 1.5, 7.25, 228, sheathed, P=483, M=12_500, **WIND, **HELD)
    assert used(stud, "buckling") == published(0.59)


@pytest.mark.parametrize(("duration", "M", "expected"), [("instantaneous", 1080, 0.98), ("two_months", 0, 1.04)])
def test_biaxial_bending_passes_with_wind_and_fails_without_e1_8(duration, M, expected):
    chord = member("SP No. 2", 1.5, 3.5, 36, P=900, M=M, M_side=1350, duration=duration, **mm(lateral_length=59.8))
    assert chord.utilisation == published(expected)


def test_an_unbraced_stud_of_enercalc(tmp_path):
    lengths = mm(side_buckling_length=0, lateral_length=264.96)
    stud = member("DF #2", 1.5, 5.5, 144, own_pack(tmp_path, "[nds]\nC_r = 1.15"), P=266.67, M=5184, **WIND, **lengths)
    assert used(stud, "buckling") == published(0.702)


def test_tension_with_bending_e1_6():
    chord = member("Hem-Fir #2", 1.5, 7.25, 144, P=-1420, M=6912, duration="permanent", **mm(lateral_length=256.47))
    assert used(chord, "bending") == published(0.8033)
    assert pounds(chord)["lateral_buckling"] / (1.5 * 7.25**2 / 6) == published(618.58)


def test_a_slender_joist_that_is_bent_both_ways():
    # F_bE = 905 psi and C_L = 0.726; f_b1 = 467.5 psi and f_b2 = 288.3 psi. F_cE1 = 4732, F_cE2 = 498 and C_P = 0.305.
    given = {"M": 10_000, "M_side": 1000, **mm(lateral_length=200, side_buckling_length=48)}
    beam, column = (member(FIR, 1.5, 9.25, 96, P=P, **given) for P in (0, 1000))
    found = used(beam, "bending"), used(beam, "lateral_buckling"), used(column, "buckling")
    assert found == pytest.approx((0.6434, 0.8831, 0.9903), rel=2e-3)
    assert used(member(FIR, 1.5, 9.25, 96, P=1000, **mm(side_buckling_length=48)), "buckling") == published(0.1575)


def test_a_member_that_lies_flat_is_strong_sideways_and_cannot_tip():
    plank = member(FIR, 11.5, 5.5, 400, M=10_000, M_side=20_000)
    assert used(plank, "lateral_buckling") == pytest.approx(172.48 / (1350 * 0.74) + 164.98 / 1350, rel=1e-4)
    assert used(member("24F-V4", 6, 6, 96, M_side=36_000), "bending") == published(1000 / 1450)


def test_a_grade_of_ones_own_is_weak_flatwise_unless_it_says_otherwise(tmp_path):
    values = 'values = "allowable"\nrelative_density = 0.5\nE_psi = 1.6e6\nE_min_psi = 6e5\n'
    values += "F_b_psi = 2000\nF_t_psi = 600\nF_v_psi = 140\nF_c_perp_psi = 425\nF_c_psi = 800\n"
    tables = [f'[grades.Own-{kind}]\nkind = "{kind}"\n{values}' for kind in ("softwood", "glulam")]
    pack = own_pack(tmp_path, "".join(tables))
    for grade, psi, stiffness in (("Own-softwood", 1480, 0.9), ("Own-glulam", 800, 0.75)):
        adjusted = pack.timber(grade, Conditions(), 5.5 * IN, 11.5 * IN).values
        found = adjusted.bending(True).value / PSI, adjusted.stability(True).value / PSI / 6e5
        assert (*found, adjusted.stiffness_factors(True).value) == published((psi, stiffness, stiffness))


def test_a_bracket_below_zero_and_the_limits_of_slenderness_fail():
    assert used(member(FIR, 5.5, 5.5, 240, P=20_000, M=20_000), "buckling") > 5
    assert used(member(FIR, 5.5, 5.5, 330, P=1000), "buckling") == published(60 / 50)
    assert used(member(FIR, 1.5, 11.25, 400, M=500, **mm(lateral_length=720)), "lateral_buckling") == published(60 / 50)


def test_the_effective_length_of_any_loading():
    rules = load_pack("nds").timber(FIR, Conditions(), 1.5 * IN, 10 * IN).member(5000)
    found = rules.lateral_length(IN * np.array([0, 69, 71, 140, 150]), np.zeros(5)) / IN
    assert found == pytest.approx([0, 142.14, 145.73, 258.2, 276])


@pytest.mark.parametrize(
    ("grade", "b", "d", "conditions", "psi"),
    [
        (FIR, 1.5, 9.25, {}, 1000 * 1.1),
        (FIR, 3.5, 9.25, {}, 1000 * 1.2),
        (FIR, 4, 6, {"duration": "permanent"}, 1000 * 1.3 * 0.9),
        (FIR, 5.5, 1.5, {}, 1000 * 1.3 * 1.15),
        (FIR, 1.5, 9.25, {"service_class": 3}, 1000 * 1.1),
        (FIR, 1.5, 7.25, {"service_class": 3}, 1000 * 1.2 * 0.85),
        (FIR, 7.5, 9.5, {}, 1200),
        (FIR, 7.5, 15.5, {"service_class": 3}, 1350 * (12 / 15.5) ** (1 / 9)),
        (FIR, 11.5, 5.5, {}, 1350 * 0.74),
        (FIR, 4.25, 6, {}, 1000),
        ("SP No. 2", 3.5, 7.25, {}, 925 * 1.1),
        ("SP No. 2", 3.5, 5.5, {}, 1000),
        ("SP No. 2", 1.5, 11.25, {}, 750),
        (FIR, 2.5, 9.25, {}, 1000 * 1.1),
        (FIR, 2.5, 1.5, {}, 1000 * 1.5),
        (f"{FIR} post and timber", 1.5, 5.5, {}, 1200),
        ("24F-V4", 12.25, 24, {}, 2400 * (21 / 8 * 12 / 24 * 5.125 / 10.75) ** 0.1),
        ("24F-V4", 3.125, 12, {"service_class": 3}, 2400 * 0.8),
        ("SP No. 2", 1.5, 13.25, {}, 750 * 0.9),
        ("24F-V4", 12, 5.125, {"service_class": 3}, 1450 * 0.8),
    ],
)
def test_bending_by_size_class_and_service(grade, b, d, conditions, psi):
    assert pounds(member(grade, b, d, 96, M=1000, **conditions))["bending"] == pytest.approx(
        psi * b * d * d / 6, rel=1e-4
    )


def test_every_size_factor_of_lumber():
    pack, widths = load_pack("nds"), (3.5, 4.5, 5.5, 7.25, 9.25, 11.25, 13.25)
    thin, thick = ([pack.timber(FIR, Conditions(), b * IN, d * IN).member(3000) for d in widths] for b in (1.5, 3.5))

    def factors(rules, name, psi):
        return pytest.approx([getattr(one, name).value / PSI / psi for one in rules], rel=1e-4)

    assert factors(thin, "bending_y", 1000) == factors(thick, "tension", 675).expected == factors(thin, "tension", 675)
    assert factors(thin, "bending_y", 1000) == [1.5, 1.4, 1.3, 1.2, 1.1, 1, 0.9]
    assert factors(thick, "bending_y", 1000) == [1.5, 1.4, 1.3, 1.3, 1.2, 1.1, 1]
    assert factors(thin, "compression", 1500) == [1.15, 1.1, 1.1, 1.05, 1, 1, 0.9]
    for rules, flat in ((thin, [1.1, 1.1, 1.15, 1.15, 1.2, 1.2, 1.2]), (thick, [1, 1.05, 1.05, 1.05, 1.1, 1.1, 1.1])):
        assert [one.bending_z.value / one.bending_y.value for one in rules] == pytest.approx(flat)


def test_southern_pine_timbers_are_tabulated_wet():
    assert pounds(member("SP No. 1", 7.5, 7.5, 10, P=1000, service_class=3))["bending"] == published(825 * 7.5**2)


@pytest.mark.parametrize(("conditions", "K_cr"), [({}, 1.5), ({"moisture_at_fabrication": "green"}, 2)])
def test_deflection_with_creep(conditions, K_cr):
    per_lb_per_in = 5 * 192**4 / (384 * 1.6e6 * 7.5 * 11.5**3 / 12) + 1.2 * 192**2 / (8 * 1e5 * 7.5 * 11.5)
    loads = {"dead_kN_per_m": 10 * LB / IN * 1000, "live_kN_per_m": 30 * LB / IN * 1000, "lasting_share": 0}
    found = checks(member(FIR, 7.5, 11.5, 192, **loads, **conditions))
    for name, load, limit in (("instant", 40, 240), ("final", 30 + 10 * K_cr, 180), ("live", 30, 360)):
        check = found[f"deflection_{name}"]
        assert (check.demand / IN, check.resistance / IN) == pytest.approx(
            (load * per_lb_per_in, 192 / limit), rel=1e-3
        )
    assert found["deflection_live"].substituted == "0.37 in ≤ (192.0 in)/360 = 0.53 in"


@pytest.mark.parametrize(
    ("grade", "b", "d", "conditions", "stiffness"),
    [
        (FIR, 11.5, 5.5, {}, 0.9),
        ("24F-V4", 12, 5.125, {}, 1.6 / 1.8),
        ("24F-V4", 5.125, 12, {"service_class": 3}, 0.833),
        (FIR, 1.5, 9.25, {"service_class": 3}, 0.9),
    ],
)
def test_flat_or_wet_members_are_softer(grade, b, d, conditions, stiffness):
    instant = load_pack("nds").timber(grade, Conditions(**conditions), b * IN, d * IN).member(3000).deflections()[0]
    assert 1 / instant.whole == pytest.approx(stiffness)


def test_glulam_is_weaker_in_shear_along_its_laminations():
    beam = member("24F-V4", 5.125, 12, 120, side_shear_kN=1000 * LB)
    assert used(beam, "shear") == published(1500 / 61.5 / 230)


def test_wet_lumber_keeps_a_low_compression_value_and_heat_lowers_all(tmp_path):
    weak, strong = (member(grade, 1.5, 9.25, 10, P=100, service_class=3) for grade in ("White Oak #2", FIR))
    assert [pounds(post)["bending"] / (1.5 * 9.25) for post in (weak, strong)] == published([700, 1500 * 0.8])
    hot = member(FIR, 7.5, 7.5, 10, own_pack(tmp_path, "[nds]\nC_t = 0.8"), P=100)
    assert pounds(hot)["bending"] == published(800 * 7.5**2)
