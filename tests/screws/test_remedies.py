import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st
from manifold3d import Manifold

from bimjoint.detect.cutting import cut_proposals
from bimjoint.errors import InputError
from bimjoint.geometry.solids import moved, to_solid
from bimjoint.project.screws import ScrewSettings
from bimjoint.screws import find_remedies
from tests.assess.scenes import Scene, floor
from tests.calc.joints import checks
from tests.support.members import WORLD, bar

SINGLE = {"a": (0, 0)}
DOUBLE = {"a": (0, 0), "b": (0, 1)}
# Long seats, so that the host splits before it crushes.
LONG_SEAT = {"b": 160, "t": 70, "w": 120}


def remedies(scene, **screw_settings):
    found = find_remedies(scene.building, scene.joints, scene.assessor, ScrewSettings(**screw_settings))
    return {name: found[joint.id] for name, joint in scene.named.items() if joint.id in found}


def adopt(scene, found):
    for name, remedy in found.items():
        scene.named[name].screws = [*scene.named[name].screws, *remedy.screws]


def test_a_single_housing_gets_a_screw_on_each_side():
    scene = Scene(floor(SINGLE, **LONG_SEAT), {"a": 9})
    remedy = remedies(scene)["a"]
    assert (scene["a"].status, remedy.status) == ("fail", "pass")
    assert np.round([screw.entry_mm for screw in remedy.screws], 2).tolist() == [[35, -84, 0], [35, 84, 0]]
    assert {(s.product, s.length_mm, s.direction) for s in remedy.screws} == {("ASSY plus VG 8", 180, (0, 0, 1))}
    assert remedy.utilisation == pytest.approx(9 / (0.8 / 1.3 * 2**0.9 * 11 * 8 * 90 / 1000))


def test_a_double_housing_gets_four():
    scene = Scene(floor(DOUBLE, t=50), {"a": 5, "b": 5})
    found = remedies(scene)
    assert [(len(remedy.screws), remedy.status) for remedy in found.values()] == [(2, "pass")] * 2
    adopt(scene, found)
    withdrawal = checks(scene["a"])["screw_withdrawal"]
    assert withdrawal.demand == 10 and "4^0.9" in withdrawal.substituted


def test_a_notch_gets_screws_close_to_its_corner():
    scene = Scene(floor(SINGLE, d=400, seat=280, notch=110, t=50), {"a": 9})
    remedy = remedies(scene)["a"]
    assert scene["a"].governing.id == "supported_notch" and remedy.status == "pass"
    (screw,) = remedy.screws
    assert (screw.member, screw.role) == ("a", "notch") and screw.entry_mm == pytest.approx((-24, 0, 170))


def test_screws_make_a_hardwood_housing_checkable():
    scene = Scene(floor(SINGLE, grade="D30"), {"a": 5})
    assert (scene["a"].status, remedies(scene)["a"].status) == ("not_checked", "pass")


def test_joints_that_need_nothing_get_nothing():
    assert remedies(Scene(floor(DOUBLE), {"a": 1, "b": 1})) == remedies(Scene(floor(DOUBLE), {})) == {}


@pytest.mark.parametrize(
    ("sizes", "joists", "load", "why", "change"),
    [
        ({"t": 20}, SINGLE, 7, "seat in bearing", "a pocket 30 mm into the host"),
        ({"seat": 50}, SINGLE, 1, "the way it is cut", "a notch 25 mm deep"),
        ({"b": 70, "t": 25}, DOUBLE, 2, "a host 78 mm wide", "same timbers"),
        ({"b": 100, "t": 45, "w": 200, "seat": 62}, SINGLE, 11, "strong enough", "same timbers"),
        (LONG_SEAT, {"a": (1900, 0)}, 7, "member's end", "same timbers"),
        (LONG_SEAT | {"cuts": [((20, 70, 100), (160, 100, 120))]}, SINGLE, 9, "near a cut", "same timbers"),
        ({"seat": 150, "t": 50, "w": 60}, SINGLE, 12, "do not cure", "mm wide (now 60)"),
        ({}, SINGLE, 500, "do not cure", "1% of these forces"),
    ],
)
def test_where_no_layout_works_it_says_why_and_what_would(sizes, joists, load, why, change):
    remedy = remedies(Scene(floor(joists, **sizes), dict.fromkeys(joists, load)))["a"]
    assert not remedy.screws and why in remedy.summary and change in remedy.summary


def test_a_seat_above_mid_depth_gets_the_longest_screws_that_fit():
    found = remedies(overloaded(floor(DOUBLE, seat=160, t=70, w=140), DOUBLE, 1.2))
    assert {(screw.length_mm, remedy.status) for remedy in found.values() for screw in remedy.screws} == {(280, "pass")}


def test_stainless_screws_come_first_in_the_wet(tmp_path):
    pack = tmp_path / "shop.toml"
    pack.write_text(
        'extends = "en1995"\n[screws.products."A4 8"]\ndiameter_mm = 8\nstainless = true\nlengths_mm = [180]\n'
    )
    for service_class, load, product in ((1, 9, "ASSY plus VG 8"), (3, 7.4, "A4 8")):
        scene = Scene(floor(SINGLE, **LONG_SEAT), {"a": load}, rules=pack, service_class=service_class)
        assert {screw.product for screw in remedies(scene)["a"].screws} == {product}


def test_the_advised_sizes_do_work():
    assert Scene(floor(SINGLE, t=30), {"a": 7})["a"].status == "pass"
    assert Scene(floor(SINGLE, seat=65, d=315), {"a": 1})["a"].status == "pass"


def test_users_choose_and_add_products(tmp_path):
    pack = tmp_path / "shop.toml"
    pack.write_text(
        'extends = "en1995"\n[screws.products."Shop 9"]\ndiameter_mm = 9\nf_ax_k_MPa = 12\nrho_a_kg_m3 = 350\n'
        "f_tens_k_kN = 25\nlengths_mm = [190]\n"
    )
    scene = Scene(floor(SINGLE, **LONG_SEAT), {"a": 9}, rules=pack)
    assert {screw.product for screw in remedies(scene, products=["shop 9"])["a"].screws} == {"Shop 9"}
    assert {screw.length_mm for screw in remedies(scene, products=["Heco-Topix"])["a"].screws} == {180}
    with pytest.raises(InputError, match="Did you mean 'Shop 9'"):
        remedies(scene, products=["Shop 8"])


def assert_rules(scene, found):
    """Measured on the solids, with no use of the code that placed the screws."""
    members = {member.key: member for member in scene.building.members} | cut_proposals(scene.building, scene.joints)
    placed = [(scene.named[name], screw) for name, remedy in found.items() for screw in remedy.screws]
    for joint, screw in placed:
        member, d, (x, y, z) = members[screw.member], screw.diameter_mm, screw.entry_mm
        solid = moved(to_solid(member.mesh), member.frame, WORLD)
        around = Manifold.cylinder(screw.length_mm, 2.49 * d, quality=24).translate((x, y, z))
        assert screw.direction == pytest.approx((0, 0, 1)) and (around - solid).volume() < 1
        assert z == pytest.approx(solid.bounding_box()[2], abs=1e-6)
        below = joint.frame.origin[2] - z
        assert min(below, screw.length_mm - below) >= 6 * d - 0.1
        along, beside, _ = joint.frame.to_local(np.array(screw.entry_mm))
        if screw.role == "host":
            assert abs(y) <= 2000 - 10 * d + 0.1
            assert 4 * d - 0.1 <= along <= member.width_mm - 4 * d + 0.1
            assert 2.5 * d - 0.1 <= abs(beside) - joint.geometry.housing_width_mm / 2 <= 4 * d + 0.1
        else:
            assert 2.5 * d - 0.1 <= -along <= 4 * d + 0.1
    for (_, one), (_, other) in itertools.combinations(placed, 2):
        if one.member == other.member:
            dx, dy, _ = np.abs(np.subtract(one.entry_mm, other.entry_mm)) / max(one.diameter_mm, other.diameter_mm)
            assert (dy > 6.99 or dx > 4.99) if one.role == "host" else math.hypot(dx, dy) > 2.99
    adopt(scene, found)
    for name, remedy in found.items():
        if remedy.screws:
            assert (scene[name].status, scene[name].utilisation) == (remedy.status, pytest.approx(remedy.utilisation))


def overloaded(members, joists, utilisation):
    unit = Scene(members, dict.fromkeys(joists, 1))
    return Scene(members, dict.fromkeys(joists, utilisation / max(unit[name].utilisation for name in joists)))


@settings(max_examples=60)
@given(
    st.integers(90, 240),
    st.integers(200, 500),
    st.floats(0.21, 0.5),
    st.floats(0.3, 0.45),
    st.sampled_from([0, 0, 40, 90]),
    st.lists(st.tuples(st.sampled_from([0, 30, 150, 210, 1700, 1880]), st.integers(0, 1)), min_size=1, max_size=4),
    st.floats(1.01, 1.4),
)
def test_screws_keep_every_rule(b, d, seat, t, notch, places, overload):
    joists = {}
    for y, side in places:
        if all(side != other or abs(y - there) > 125 for there, other in joists.values()):
            joists[f"joist {len(joists)}"] = (y, side)
    members = floor(joists, b=b, d=d, seat=round(seat * d), t=round(t * b), w=120, notch=notch)
    scene = overloaded(members, joists, overload)
    found = remedies(scene)
    event(f"screws: {sorted({screw.role for remedy in found.values() for screw in remedy.screws})}")
    assert {name for name in joists if scene[name].status == "fail"} <= set(found)
    assert_rules(scene, found)


@pytest.mark.parametrize(
    ("joists", "counts"),
    [(DOUBLE, [2, 2]), ({"a": (0, 0), "b": (125, 0)}, [2, 0]), ({"a": (0, 0), "b": (135, 0)}, [2, 0])],
)
def test_screws_keep_clear_of_pockets_that_are_only_proposed(joists, counts):
    scene = overloaded(floor(joists, seat=70, cut=False), joists, 1.05)
    found = remedies(scene)
    assert {joint.origin for joint in scene.named.values()} == {"proposed"}
    assert [len(remedy.screws) for remedy in found.values()] == counts
    assert_rules(scene, found)


def test_screws_follow_the_members_wherever_they_lie():
    cos, sin = math.cos(1), math.sin(1)
    turn, shift = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]), np.array([4e8, 5e9, 3e5])
    members = floor(SINGLE, **LONG_SEAT)
    for member in members:
        member.frame = replace(member.frame, origin=member.frame.origin @ turn + shift, axes=member.frame.axes @ turn)
    entries = [(np.array(s.entry_mm) - shift) @ turn.T for s in remedies(Scene(members, {"a": 9}))["a"].screws]
    assert sorted(np.round(entries, 2).tolist()) == [[35, -84, 0], [35, 84, 0]]


def test_notch_screws_follow_a_skewed_corner():
    joist = bar(
        "a",
        (-2000, -1155, 285),
        (200, 115.5, 285),
        160,
        230,
        [((0, -500, 0), (500, 500, 280)), ((50, -500, 0), (500, 500, 500))],
    )
    girder = floor({}, d=400, cuts=[((-1, -95, 280), (50, 125, 401))])
    scene = overloaded([*girder, joist], ["a"], 1.05)
    found = remedies(scene)
    assert scene["a"].governing.id == "supported_notch" and found["a"].status == "pass"
    for screw in found["a"].screws:
        assert 2.5 <= -screw.entry_mm[0] / screw.diameter_mm <= 4


def test_a_beam_notched_over_a_bearing_gets_screws():
    joist = bar("a", (0, 0, 330), (3000, 0, 330), 100, 240, [((-1, -60, 200), (160, 60, 300))])
    remedy = remedies(Scene([*floor({}), joist], {"a": 10}))["a"]
    assert remedy.status == "pass" and {
        round(screw.entry_mm[0] - 160) / screw.diameter_mm for screw in remedy.screws
    } == {3}
