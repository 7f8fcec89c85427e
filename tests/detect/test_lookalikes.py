"""What looks like a sound housing and is not, and what else can meet. The girder is 140 × 400, its face at y = -70."""

import pytest
from manifold3d import Manifold

from bimjoint.model.building import Building
from tests.support.members import bar
from tests.support.reading import joints_of, seats

POCKET = ((960, -80, 200), (1040, -40, 410))


def girder(*cuts):
    return bar("girder", (0, 0, 200), (3000, 0, 200), 140, 400, cuts)


def joist(tip=-40, z=300, cuts=(), x=1000, name="joist"):
    return bar(name, (x, -2000, z), (x, tip, z), 80, 200, cuts)


def only(*members):
    (joint,) = joints_of(members)
    return joint


def test_an_empty_pocket_is_no_joint():
    assert joints_of([girder(POCKET), joist(tip=-130)]) == []


def test_an_end_in_front_of_an_empty_pocket_is_neither_housed_nor_proposed():
    joint = only(girder(POCKET), joist(tip=-72))
    assert joint.kind == "other"
    assert "already cut" in joint.not_checked[-1]


def test_a_joist_on_top_is_a_bearing():
    joint = only(girder(POCKET), joist(tip=70, z=500, x=2000))
    assert (joint.kind, joint.host.name, joint.end, joint.not_checked) == ("bearing", "girder", "end", [])
    assert joint.geometry.contact_area_mm2 == pytest.approx(80 * 140)
    assert (joint.geometry.host_length_mm, joint.geometry.supported_length_mm) == pytest.approx((80, 140))


def test_a_joist_notched_over_the_top_is_a_bearing_with_a_notch():
    joint = only(girder(), joist(tip=70, z=450, cuts=[((900, -70, 300), (1100, 80, 400))]))
    assert (joint.kind, joint.geometry.supported_notch_mm) == ("bearing", pytest.approx(50))


def test_a_groove_through_the_whole_depth_only_locates_the_end():
    joint = only(girder(((960, -80, -10), (1040, -40, 410))), joist(z=280))
    assert (joint.kind, joint.failures) == ("housing", [])
    assert "no seat" in joint.not_checked[0]


def test_a_pocket_that_is_open_downwards_fails():
    joint = only(girder(((960, -80, -10), (1040, -40, 380))), joist(z=280))
    assert joint.kind == "housing"
    assert "no seat" in joint.failures[0]


def test_a_through_tenon_in_a_slot_that_is_open_downwards_fails():
    shoulders = [((900, -70, 360), (1100, 90, 410)), ((900, -70, 0), (980, 90, 410)), ((1020, -70, 0), (1100, 90, 410))]
    joint = only(girder(((980, -80, -10), (1020, 80, 360))), joist(tip=70, cuts=shoulders))
    assert (joint.kind, joint.host.name) == ("tenon", "girder")
    assert "no seat" in joint.failures[0]


def test_a_tapered_dovetail_bears_on_its_seat_and_not_on_its_flanks():
    corners = [(-80, 410, 32), (-40, 410, 38), (-80, 260, 18), (-40, 260, 24)]
    tail = Manifold.hull_points([(1000 + side * half, y, z) for side in (-1, 1) for y, z, half in corners])
    waste = Manifold.cube((200, 40, 300)).translate((900, -70, 150)) - tail
    geometry = only(girder(tail), joist(cuts=[waste])).geometry
    # The seat's half width grows from 19.5 at the face to 24 at the back.
    assert (geometry.shape, geometry.bearing_width_mm) == ("dovetail", pytest.approx(43.5, abs=0.5))


def test_an_end_above_its_seat_is_not_checked():
    assert "20 mm above" in only(girder(((960, -80, 180), (1040, -40, 410))), joist()).not_checked[0]


def test_a_trench_across_the_host_is_not_checked():
    joint = only(girder(((960, -80, 200), (1040, 80, 410))), joist(tip=70))
    assert "right through" in joint.not_checked[0]


def test_only_the_part_of_the_end_that_is_on_the_seat_bears():
    geometry = only(girder(POCKET), joist(tip=-58)).geometry
    assert (geometry.housing_depth_mm, geometry.bearing_length_mm) == pytest.approx((30, 12), abs=0.1)


def test_an_end_too_big_for_its_pocket_is_not_a_housing():
    assert only(girder(((980, -80, 230), (1020, -40, 410))), joist()).kind == "other"


def test_an_empty_pocket_opposite_makes_the_housing_double():
    geometry = only(girder(POCKET, ((1000, 25, 200), (1080, 80, 410))), joist()).geometry
    assert (geometry.sides, geometry.opposite_depth_mm) == (2, pytest.approx(45))


def test_a_staggered_pocket_opposite_is_a_neighbour():
    geometry = only(girder(POCKET, ((1100, 40, 200), (1180, 80, 410))), joist()).geometry
    assert (geometry.sides, geometry.clear_spacing_mm) == (1, pytest.approx(60))


def test_two_joists_in_one_pocket_share_its_section():
    one, other = seats(joints_of([girder(((960, -80, 200), (1120, -40, 410))), joist(), joist(x=1080, name="twin")]))
    assert (one.opposite, other.opposite) == ([other.id], [one.id])


def test_a_notch_in_the_hosts_underside_lessens_the_bearing_depth():
    joint = only(girder(POCKET, ((900, -80, -10), (1100, 80, 90))), joist())
    assert joint.geometry.bearing_depth_mm == pytest.approx(110)


def test_a_long_notch_is_measured_to_its_corner():
    geometry = only(girder(POCKET), joist(z=260, cuts=[((900, -700, 100), (1100, 0, 200))])).geometry
    assert (geometry.supported_notch_mm, geometry.notch_distance_mm) == pytest.approx((40, 645), abs=0.1)


def test_peg_holes_leave_a_tenon_as_it_is():
    peg = Manifold.cylinder(600, 10, quality=24).translate((1000, -30, -100))
    mortise = ((960, -80, 280), (1040, 10, 340))
    shoulders = [((900, -70, 340), (1100, 20, 410)), ((900, -70, 190), (1100, 20, 280))]
    joint = only(girder(mortise, peg), joist(tip=10, cuts=[*shoulders, peg]))
    assert (joint.kind, joint.not_checked, joint.geometry.sides) == ("tenon", [], 1)
    assert (joint.geometry.tenon_length_mm, joint.geometry.tenon_height_mm) == pytest.approx((80, 60), abs=0.1)
    assert joint.geometry.mortise_depth_mm == pytest.approx(80)


def test_a_cross_halving_is_a_lap():
    over = bar("over", (1000, -2000, 200), (1000, 2000, 200), 80, 400, [((900, -70, -10), (1100, 70, 200))])
    joint = only(girder(((960, -80, 200), (1040, 80, 410))), over)
    assert (joint.kind, joint.meeting) == ("lap", "resting")


def test_a_corner_halving_is_a_lap():
    over = bar("over", (40, -2000, 200), (40, 70, 200), 80, 400, [((-10, -70, -10), (90, 80, 200))])
    assert only(girder(((-10, -80, 200), (80, 80, 410))), over).kind == "lap"


def test_a_scarf_is_not_a_bearing():
    other = bar("other", (2600, 0, 200), (6000, 0, 200), 140, 400, [((2500, -80, -10), (3000, 80, 200))])
    joint = only(girder(((2600, -80, 200), (3100, 80, 410))), other)
    assert (joint.kind, joint.meeting) == ("scarf", "end_to_end")


def test_a_mitre_in_plan_is_not_a_housing():
    wedge = Manifold.cube((1000, 1000, 1000)).translate((0, -500, -100))
    other = bar("other", (70, -2000, 200), (70, 70, 200), 140, 400, [wedge.rotate((0, 0, 45)).translate((70, 0, 0))])
    joint = only(girder(wedge.rotate((0, 0, 225)).translate((70, 0, 0))), other)
    assert (joint.kind, joint.meeting) == ("butt", "end_to_end")


@pytest.mark.parametrize(("foot", "head", "host"), [(400, 3000, "girder"), (-2500, 0, "post")])
def test_a_post_stands_on_or_under_a_beam(foot, head, host):
    joint = only(girder(), bar("post", (1500, 0, foot), (1500, 0, head), 120, 120))
    assert (joint.kind, joint.host.name, joint.not_checked) == ("bearing", host, [])
    assert joint.geometry.contact_area_mm2 == pytest.approx(120 * 120)


@pytest.mark.parametrize(("z", "why"), [(470, "overlap"), (500 + 100 * (1.25**0.5 - 1) + 35, "edge")])
def test_an_uncut_rafter_on_a_purlin_has_no_known_bearing_area(z, why):
    rafter = bar("rafter", (1000, -1000, z - 500), (1000, 2000, z + 1000), 80, 200)
    [joint] = joints_of([girder(), rafter], proposals={"enabled": False})
    assert (joint.kind, joint.host.name) == ("bearing", "girder")
    assert why in joint.not_checked[0]


@pytest.mark.parametrize(("foot", "head"), [((500, 0, -1000), (1700, 0, 200)), ((1400, 0, 200), (2000, 0, 2000))])
def test_a_brace_under_or_on_a_beam_is_not_a_bearing(foot, head):
    joint = only(girder(), bar("brace", foot, head, 80, 100, [((0, -100, 0), (3000, 100, 400))]))
    assert (joint.kind, joint.supported.name) == ("other", "brace")


def test_a_joint_with_a_skipped_member_is_reported():
    broken = girder()
    broken.unreadable = "Its body is open."
    (joint,) = joints_of(Building([joist(tip=-70)], unread=[broken]))
    assert (joint.kind, joint.host.name) == ("other", "girder")
    assert "Its body is open." in joint.not_checked[0]


def test_the_id_outlives_a_changed_cut_and_the_order_of_members():
    before = only(girder(POCKET), joist())
    after = only(joist(x=1500, tip=-70), girder())
    assert (before.id, before.origin, after.origin) == (after.id, "modelled", "proposed")
