"""Expected values are those of Limtreboka, of NTNU's course examples, of a thesis's notes, or worked by hand."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from bimjoint.calc import load_pack
from bimjoint.calc.corner import components as c
from bimjoint.calc.corner.components import dowels, screws
from bimjoint.calc.corner.dowel_group import dowel_forces, grain_angle, least_distances

GLULAM = c.Timber.of("GL24h")
S235, S355 = c.Metal.of("S235"), c.Metal.of("S355")
SCREW = load_pack().screws.products["ASSY plus VG 8"]
MEMBER, CONNECTION = 0.8 / 1.25, 0.8 / 1.3


def unfactored(**values):
    pack = load_pack("research")
    return c.Timber(pack.grade("GL24h").model_copy(update=values), pack)


def steel(f_u):
    return replace(S235, f_u_MPa=f_u)


def test_embedment_and_yield_moment():
    assert dowels.embedment_strength(unfactored(rho_mean_kg_m3=350), 12, 70) == approx(17.2, rel=0.003)
    assert dowels.embedment_strength(unfactored(rho_mean_kg_m3=390), 16, 90) == approx(17, rel=0.01)
    assert dowels.yield_moment(steel(360), 12) == approx(69070, rel=0.001)
    assert dowels.yield_moment(steel(800), 16) == approx(324300, rel=0.001)


def test_dowel_through_a_central_plate():
    wood = unfactored(rho_mean_kg_m3=400)
    modes = dowels.central_plate_modes(dowels.embedment_strength(wood, 12), dowels.yield_moment(steel(400), 12), 12, 40)
    assert modes == approx((13872, 8294, 11866), rel=0.002)
    assert c.dowel_shear(wood, steel(400), diameter_mm=12, side_mm=40).resistance_kN == approx(2 * 8.294, rel=0.002)
    dowel = c.dowel_shear(unfactored(rho_mean_kg_m3=440), S235, diameter_mm=12, side_mm=40)
    assert dowel.stiffness_kN_per_mm == approx(2 * 9.630, rel=0.001)
    assert dowels.plug_depth(wood, steel(400), 12, 40) == approx(18.5, abs=0.05)


def test_rows_and_spacings():
    assert dowels.effective_count(5, 60, 12) == approx(3.35, rel=0.002)
    assert dowels.effective_count(2, 100, 12) == approx(1.6697284)
    assert dowels.effective_count(1, math.inf, 12) == 1
    least = least_distances(12, 70)
    assert (least["a_1"], least["a_2"], least["a_4t"]) == approx((44.2, 36, 46.5), rel=0.002)


def test_dowel_group_under_moment_axial_force_and_shear():
    places = [(x, z) for x in (-90, 0, 90) for z in (-40, 40)]
    worst = max(dowel_forces(places, 3720, 40, -1.5), key=lambda force: math.hypot(*force))
    assert (math.hypot(*worst), grain_angle(worst)) == approx((13.108, 39), rel=0.005)


def test_block_shear_and_splitting():
    wood = unfactored(f_t0_MPa=19.5)
    assert c.block_shear(wood, tension_length_mm=96, shear_length_mm=540, thickness_mm=507).resistance_kN == approx(
        1423, rel=0.005
    )
    assert c.block_shear(wood, tension_length_mm=0, shear_length_mm=540, thickness_mm=506).resistance_kN == approx(
        669, rel=0.005
    )
    assert c.splitting(wood, width_mm=160, depth_mm=180, loaded_depth_mm=120).resistance_kN == approx(42.501, rel=1e-4)


def test_bearing_of_the_second_generation_code():
    bearing = c.timber_compression_90(
        unfactored(f_c90_MPa=3.3156), width_mm=160, length_mm=240, depth_mm=800, free_mm=(999, 999)
    )
    assert bearing.resistance_kN == approx(262.376, rel=0.001)
    assert screws.pushing_in(8, 580, 420) == approx(73550, rel=0.001)
    assert screws.screw_buckling(8, 5, 420, 900) == approx(11734, rel=0.001)
    sizes = {"width_mm": 160, "contact_mm": 270, "tip_mm": 780}
    assert screws.reinforced_bearing(f_c90=3.3156, k_mat=1.75, screws_N=9 * 11734, **sizes) == approx(
        (356273, 413793), rel=0.001
    )


def test_springs():
    sizes = {"width_mm": 160, "length_mm": 240}
    assert c.timber_compression_90(GLULAM, depth_mm=800, free_mm=(0, 999), **sizes).stiffness_kN_per_mm == approx(
        100.86636
    )
    reinforced = [screws.reinforced_spring(GLULAM, SCREW, count=9, screw_mm=580, sides=n, **sizes) for n in (1, 2)]
    assert reinforced == approx([111339, 175402], rel=0.001)
    assert c.timber_compression_0(GLULAM, area_mm2=38400, length_mm=240).stiffness_kN_per_mm == approx(1840)
    assert c.timber_shear(GLULAM, width_mm=160, depth_mm=800, length_mm=800).stiffness_kN_per_mm == approx(104)
    assert c.bolt_tension(S235, diameter_mm=20, free_length_mm=1660).stiffness_kN_per_mm == approx(30.994, rel=0.001)


def test_bonded_rods():
    assert c.bonded_rod(unfactored(), diameter_mm=20, length_mm=800, resorcinol_hole_mm=21).resistance_kN == approx(
        191.2, rel=0.002
    )
    assert [dowels.bond_strength(length) for length in (200, 250, 400, 500, 1000)] == approx([4, 4, 3.25, 2.75, 2])
    rod = c.bonded_rod(GLULAM, diameter_mm=16, length_mm=1500)
    assert rod.resistance_kN == approx(CONNECTION * math.pi * 16 * 2.0)
    assert (rod.ductile, rod.slip.basis) == (False, "unconfirmed")


@pytest.mark.parametrize(
    ("make", "resistance_kN", "stiffness_kN_per_mm", "ductile"),
    [
        (lambda: c.timber_tension_0(GLULAM, area_mm2=1e4, length_mm=500), MEMBER * 192, 230, False),
        (lambda: c.timber_tension_90(GLULAM, area_mm2=1e4, length_mm=100), MEMBER * 5, 30, False),
        (lambda: c.timber_tension_angle(GLULAM, area_mm2=1e4, angle_deg=45), MEMBER * 9.746, None, False),
        (
            lambda: c.timber_compression_angle(GLULAM, area_mm2=1e4, length_mm=100, angle_deg=45),
            MEMBER * 45.28,
            58.47,
            True,
        ),
        (lambda: c.axial_screw(GLULAM, SCREW, length_mm=100), CONNECTION * 9.497, 7.490, False),
        (lambda: c.axial_screw(GLULAM, SCREW, length_mm=500), 20 / 1.25, 14.26, False),
        # 4^0.9 × 9.497/1.1 × 1.25/√2, and 4 × (0.375 × 2.994 + 0.625 × 3.745)
        (
            lambda: c.inclined_screws(GLULAM, GLULAM, SCREW, count=4, head_length_mm=100, tip_length_mm=100),
            CONNECTION * 26.57,
            13.85,
            False,
        ),
        # c = 10 × √(355/46.08) = 27.76, so that 85.51 × 80 mm bear
        (
            lambda: c.end_plate_on_timber(GLULAM, S355, thickness_mm=10, length_mm=160, width_mm=80, nut_mm=30),
            MEMBER * 164.2,
            237.8,
            True,
        ),
        (lambda: c.bolt_tension(c.Metal.of("8.8"), diameter_mm=20, free_length_mm=210), 141.12, 245, True),
        (lambda: c.end_plate_bending(S235, thickness_mm=20, width_mm=100, arm_mm=50), 94, 571.2, True),
        (lambda: c.plate_tension(S235, area_mm2=1000), 235, None, True),
        # A relative slenderness of 1 gives 0.540 on curve c.
        (lambda: c.plate_compression(S235, area_mm2=1000, thickness_mm=10, free_length_mm=271.1), 126.9, None, False),
        (
            lambda: c.plate_bearing(S235, S355, diameter_mm=12, thickness_mm=10, edge_mm=50, spacing_mm=60),
            86.4,
            None,
            True,
        ),
    ],
)
def test_by_hand(make, resistance_kN, stiffness_kN_per_mm, ductile):
    component = make()
    assert component.resistance_kN == approx(resistance_kN, rel=0.001)
    assert component.stiffness_kN_per_mm == (stiffness_kN_per_mm and approx(stiffness_kN_per_mm, rel=0.001))
    assert component.ductile == ductile and component.source


def test_components_with_no_formula_ask_by_name():
    with pytest.raises(
        ValueError, match=r"tests\.flat_fastener\.resistance_kN and tests\.flat_fastener\.stiffness_kN_per_mm"
    ):
        c.flat_fastener(GLULAM, None)
    with pytest.raises(ValueError, match=r"Declare tests\.dowel_shear\.stiffness_kN_per_mm"):
        c.timber_dowel(GLULAM, c.KnownValues(resistance_kN=5))
    with pytest.raises(ValueError, match=r"tests\.axial_screw"):
        c.axial_screw(GLULAM, SCREW, length_mm=200, angle_deg=0)
    plate = c.flat_fastener(GLULAM, c.KnownValues(resistance_kN=13, stiffness_kN_per_mm=4, source="report 7"))
    assert (plate.resistance_kN, plate.stiffness_kN_per_mm, plate.source) == (approx(8), 4, "report 7")
