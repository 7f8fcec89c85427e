import math

import pytest
from manifold3d import Manifold

from bimjoint.geometry.solids import to_mesh
from bimjoint.model.building import Element
from tests.assess.scenes import Scene, floor
from tests.calc.joints import checks, says
from tests.screws.test_remedies import DOUBLE, LONG_SEAT, SINGLE, remedies


def shank(x, y, z=0, length=200, d=8, tilt=0):
    body = Manifold.cylinder(length, d / 2, quality=12) + Manifold.cylinder(4, d, quality=12)
    return body.rotate((tilt, 0, 0)).translate((x, y, z))


def fastener(solid, name="ASSY plus VG 8x200", **more):
    return Element(f"{name} {solid.bounding_box()}", name, "IfcMechanicalFastener", to_mesh(solid), **more)


def pair(x=35, y=85, name="ASSY plus VG 8x200", **sizes):
    return [fastener(shank(x, side * y, **sizes), name) for side in (-1, 1)]


def scene(hardware, load=9, **sizes):
    return Scene(floor(SINGLE, **LONG_SEAT | sizes), {"a": load}, hardware=hardware)


@pytest.mark.parametrize(
    "hardware",
    [
        pair(),
        [fastener(shank(35, -85) + shank(35, 85))],
        [fastener(shank(35, y, z=200, tilt=180)) for y in (-85, 85)],
        [*pair(), *pair(y=141)],
    ],
    ids=["a pair", "one element", "from above", "a second row"],
)
def test_modelled_screws_reinforce(hardware):
    result = scene(hardware)["a"]
    assert result.status == "pass"
    assert checks(result)["screw_withdrawal"].resistance == pytest.approx(0.8 / 1.3 * 2**0.9 * 11 * 8 * 90 / 1000)


def test_screws_in_their_own_holes_count():
    assert scene(pair(), cuts=[shank(35, y) for y in (-85, 85)])["a"].status == "pass"


def test_an_unknown_screw_counts_only_if_its_name_says_fully_threaded():
    named, unnamed = (
        scene([fastener(shank(35, y), name, predefined_type="SCREW") for y in (-85, 85)])["a"]
        for name in ("Vollgewindeschraube 8x200", "Fastener")
    )
    assert named.status == "pass" and says(named.notes, "not in the catalogue")
    assert unnamed.status == "fail" and says(unnamed.notes, "not known to be a fully threaded screw")


@pytest.mark.parametrize(
    "names",
    [
        ("ASSY plus VG 8x200:1001", "ASSY plus VG 8x200:1002"),
        ("Würth_ASSY-plus-VG (3)", "assy plus vg #12"),
        ("ASSY plus VG 8x200", "Screw 8x200, fully threaded"),
    ],
)
def test_screws_of_different_names_are_as_weak_as_the_weakest(names):
    found = checks(scene([fastener(shank(35, y), name) for y, name in zip((-85, 85), names, strict=True)])["a"])
    steel_kN = 400 * math.pi * 4.8**2 / 4000 if "Screw" in names[1] else 20
    assert found["screw_withdrawal"].resistance == pytest.approx(0.8 / 1.3 * 2**0.9 * 11 * 8 * 90 / 1000)
    assert found["screw_tension"].resistance == pytest.approx(2**0.9 * steel_kN / 1.25)


@pytest.mark.parametrize(
    ("hardware", "note"),
    [
        (pair(length=85), None),
        (pair(y=400), None),
        (pair(x=-30), None),
        (pair()[:1], "as many on one side"),
        (pair(name="Dowel"), "fully threaded"),
        (pair(name="Screw, partially threaded"), "fully threaded"),
        (pair(name="Holzschraube 8x200 TG"), "fully threaded"),
        (pair(name="ASSY 3.0 SK 8x200/100"), "fully threaded"),
        (pair(y=30), "too near a cut"),
        (pair(y=78), "too near a cut"),
        (pair(y=94), "more than 32 mm from the cut"),
        (pair(x=125), "the pocket's half"),
        (pair(x=30), "32 mm to the member's edge"),
        ([*pair(), *pair(x=70)], "too near ASSY"),
        ([fastener(shank(35, y + 150, tilt=59, length=400)) for y in (-85, 85)], "only 31°"),
    ],
)
def test_other_fasteners_do_not(hardware, note):
    result = scene(hardware)["a"]
    assert result.status == "fail" and "host_splitting" in checks(result)
    assert note is None or says(result.notes, note)


def test_a_screw_keeps_its_distance_from_the_end():
    near, far = (
        Scene(floor({"a": (y, 0)}, **LONG_SEAT), {"a": 9}, hardware=[fastener(shank(35, y + dy)) for dy in (-85, 85)])
        for y in (1840, 1830)
    )
    assert says(near["a"].notes, "80 mm to the member's end") and not near.named["a"].screws
    assert len(far.named["a"].screws) == 2


def test_a_screw_that_a_proposed_pocket_would_come_near_does_not_count():
    clear, crossed = (Scene(floor(SINGLE, cut=False), {"a": 50}, hardware=pair(y=y))["a"] for y in (75, 65))
    assert "screw_withdrawal" in checks(clear).keys() - checks(crossed).keys()


def test_only_the_thread_beyond_the_crack_holds():
    result = scene(pair(length=140))["a"]
    assert result.status == "fail" and "·8·50 =" in checks(result)["screw_withdrawal"].substituted


def test_weak_screws_do_not_fail_a_joint_that_needs_none():
    result = scene(pair(length=100), load=5)["a"]
    assert result.status == "pass" and says(result.notes, "needs none")


def test_a_screw_between_two_pockets_serves_one():
    hardware = [fastener(shank(35, y)) for y in (-85, 85, 265)]
    both = Scene(floor({"a": (0, 0), "b": (180, 0)}, **LONG_SEAT), {"a": 5, "b": 5}, hardware=hardware)
    assert [len(both.named[name].screws) for name in "ab"] == [2, 0]


def test_the_four_of_a_double_work_together():
    double = Scene(floor(DOUBLE, t=50), {"a": 5, "b": 5}, hardware=[*pair(y=75), *pair(x=125, y=75)])
    assert [len(joint.screws) for joint in double.named.values()] == [2, 2]
    assert double["b"].status == "pass" and "4^0.9" in checks(double["b"])["screw_withdrawal"].substituted


def test_a_modelled_screw_reinforces_a_notch():
    members = floor(SINGLE, d=400, seat=280, notch=110, t=50)
    statuses = [Scene(members, {"a": 9}, hardware=[fastener(shank(x, 0, 170, 220))])["a"].status for x in (-25, -300)]
    assert statuses == ["pass", "fail"]


def test_new_screws_avoid_modelled_fasteners():
    remedy = remedies(scene([fastener(shank(-20, 84, 50).rotate((0, 90, 0)).translate((-60, 0, 30)), "Bolt")]))["a"]
    assert not remedy.screws and "too near Bolt" in remedy.summary
