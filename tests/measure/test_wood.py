"""Sections of real bodies, against hand values."""

import math
from dataclasses import replace

import pytest
from manifold3d import CrossSection, Manifold
from pytest import approx

from bimjoint.kinds import cutter
from bimjoint.measure.section import Section
from bimjoint.measure.wood import Wood, Woods
from tests.assess.scenes import Scene, floor
from tests.support.members import bar


def beam(*cuts):
    """100 × 200 along x from 0 to 2000, centred on the axis."""
    return Wood(bar("beam", (0, 0, 0), (2000, 0, 0), 100, 200, cuts))


def hole(x, z, diameter):
    return Manifold.cylinder(400, diameter / 2, quality=64, center=True).rotate((90, 0, 0)).translate((x, 0, z))


def test_a_rectangle():
    section = beam().section(700)
    assert (section.area_mm2, section.shear_area_mm2, *section.centroid_mm) == approx((20_000, 20_000, 0, 0))
    assert (section.modulus_mm3, section.turned((1, 0)).modulus_mm3) == approx((100 * 200**2 / 6, 200 * 100**2 / 6))


def test_a_pocket_leaves_an_angle():
    wood = beam(((500, 10, -20), (600, 60, 110)))
    section = wood.section(550)
    # 60 × 200 at y = -20, and 40 × 80 at y = 30, z = -60.
    y, z = (-12_000 * 20 + 3200 * 30) / 15_200, -3200 * 60 / 15_200
    inertia = 60 * 200**3 / 12 + 12_000 * z**2 + 40 * 80**3 / 12 + 3200 * (60 + z) ** 2
    assert (section.area_mm2, *section.centroid_mm) == approx((15_200, y, z))
    assert section.modulus_mm3 == approx(inertia / (100 - z))
    assert section.turned((1, 0)).centroid_mm == approx((-z, y))
    assert section.shear_area_mm2 == approx(60 * 200)
    assert section.within(top=-20).area_mm2 == approx(8000)
    assert (section.least_width_mm(-100, -20), section.least_width_mm(0, 0)) == approx((100, 60))
    assert wood.section(499).area_mm2 == wood.section(5000).area_mm2 == approx(20_000)


def test_the_shear_area_of_a_triangle_is_its_largest_rectangle():
    assert Section(CrossSection([[(0, 0), (100, 0), (0, 200)]])).shear_area_mm2 == approx(50 * 100)


def test_no_wood_gives_zeros():
    section = beam(((500, -60, -110), (600, 60, 110))).section(550)
    assert section.area_mm2 == section.modulus_mm3 == section.shear_area_mm2 == section.least_width_mm(0, 1) == 0


def test_the_weakest_section_is_through_the_middle_of_a_hole():
    wood = beam(hole(733, 0, 80))
    x, section = wood.weakest(0, 2000)
    assert (x, section.area_mm2, section.shear_area_mm2) == approx((733, 12_000, 12_000), rel=1e-3)
    assert section.modulus_mm3 == approx(100 * (200**3 - 80**3) / 12 / 100, rel=1e-3)
    assert wood.weakest(0, 713)[1].area_mm2 == approx(100 * (200 - 2 * math.sqrt(40**2 - 20**2)), rel=2e-3)
    assert wood.weakest(0, 690)[1].area_mm2 == approx(20_000)


@pytest.mark.parametrize("drilled", [True, False])
def test_cuts_in_one_stretch_break_the_fibres_of_both(drilled):
    cut = hole(560, 50, 40) if drilled else ((550, -60, 30), (570, 60, 70))
    wood = beam(((500, -60, -70), (520, 60, -40)), cut)
    assert wood.throughout(490, 600).area_mm2 == approx(100 * (200 - 30 - 40), rel=1e-3)
    assert wood.throughout(500, 520).area_mm2 == approx(100 * 170)
    assert wood.throughout(520, 535).area_mm2 == approx(100 * 200)


def test_a_crack_plane_has_a_net_width_and_runs_to_a_splayed_end():
    splay = Manifold.cube((400, 400, 400)).translate((0, -200, -200)).rotate((0, 45, 0)).translate((1900, 0, 0))
    wood = beam(((500, 10, -20), (600, 60, 110)), ((900, 30, -20), (950, 60, 20)), splay)
    plane = wood.plane(-10)
    assert (plane.least_width_mm(450, 650), plane.least_width_mm(700, 1000)) == approx((60, 80))
    assert (plane.run_mm(600, 1), plane.run_mm(500, -1)) == approx((1290, 500))
    assert plane.within(left=35).run_mm(600, 1) == approx(300)
    assert plane.within(left=10).run_mm(600, 1, narrowest_mm=39) == approx(300)
    assert wood.plane(20, (1, 0)).least_width_mm(450, 650) == approx(80)


def test_proposals_are_cut_in_at_their_present_size():
    scene = Scene(floor({"a": (0, 0)}, cut=False), {})
    joint, woods = scene.named["a"], Woods(scene.joints, cutter)
    depth, _, height = joint.geometry.pocket
    assert woods.modelled(joint.host).section(2000).area_mm2 == approx(160 * 300)
    assert woods.of(joint.host).section(2000).area_mm2 == approx(160 * 300 - depth * height)
    assert woods.of(joint.host) is woods.of(joint.host)
    assert woods.of(joint.supported).ends == approx((0, 2000 + depth))
    joint.geometry = replace(joint.geometry, housing_depth_mm=70.0)
    assert woods.of(joint.host).section(2000).area_mm2 == approx(160 * 300 - 70 * height)
