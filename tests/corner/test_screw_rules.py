"""Each distance of a corner's 8 mm screws, on both sides of its limit. A measured one may fall 0.5 mm short.

The samples' column spans x = ±300 and y = ±100, and their beam z = ±300. Type II has plates over x = 100 to 300 and
−300 to −120, and holes of 20 mm at x = −250 and −170, y = ±50. Type III has a sleeve over x = −270 to −70, y = 100 to
180 and z = −900 to −310, with a groove of 24 mm at x = −170, and another from z = −290 to 300.
"""

from math import cos, radians, sin, sqrt, tan

import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.corner import check_corner
from bimjoint.calc.corner.patterns import Butt
from bimjoint.calc.corner.screw_choice import arrange
from bimjoint.calc.corner.screw_rules import CornerScrew, ScrewPlan, gap_between
from tests.corner.frames import by_id, described

ROOT_2 = sqrt(2)


def screw(entry, direction, length, d=8, product="ASSY plus VG"):
    return CornerScrew(entry_mm=entry, direction=direction, length_mm=length, diameter_mm=d, product=product)


def up(x=200, y=0, z=-300, length=300, lean_deg=0, **more):
    return screw((x, y, z), (0, sin(radians(lean_deg)), cos(radians(lean_deg))), length, **more)


def down(x=-130, y=0):
    return screw((x, y, 300), (0, 0, -1), 200)


def sleeved(x=-115, z=-500, length=240, y=180, away=-1):
    return screw((x, y, z), (0, -1 / ROOT_2, away / ROOT_2), length)


def plan(type, **changes):
    corner = described(type, **changes)
    return ScrewPlan(Butt.of(corner, corner.layout()), load_pack().screws)


THICK, THIN = {"sleeve_thickness_mm": 160}, {"sleeve_thickness_mm": 33.5}
# The corner, the screws as a function of one size, that size where the last screw counts, and where it does not.
LIMITS = {
    "plate's start": ("II", {}, lambda x: [up(x)], 107.6, 107.4),
    "plate's end": ("II", {}, lambda x: [up(x)], 292.4, 292.6),
    "edge": ("II", {}, lambda y: [up(y=y)], -68.4, -68.6),
    "narrow plate": ("II", {"bearing_width_mm": 100}, lambda y: [up(y=y)], 42.4, 42.6),
    "narrow end plate": ("II", {"end_plate_width_mm": 130}, lambda y: [down(y=y)], 57.4, 57.6),
    "head sunk": ("II", {}, lambda z: [up(z=z)], -295.1, -294.9),
    "head proud": ("II", {}, lambda z: [up(z=z)], -304.9, -305.1),
    "anchorage": ("II", {}, lambda length: [up(length=length)], 48, 47.9),
    "cover": ("II", {}, lambda length: [up(length=length)], 590.4, 590.6),
    "cover, on a pitch": ("II", {"angle_deg": 110}, lambda length: [up(z=-246.46, length=length)], 628.9, 629.1),
    "lean": ("II", {}, lambda lean: [up(lean_deg=lean)], 2.9, 3.1),
    "end": ("II", {}, lambda x: [down(x)], -220.4, -220.6),
    "end, on a pitch": (
        "II",
        {"angle_deg": 110},
        lambda x: [screw((x, 0, x * tan(radians(20)) + 300 / cos(radians(20))), (0, 0, -1), 200)],
        -225.2,
        -225.4,
    ),
    "along": ("II", {}, lambda x: [up(150), up(x, 39)], 205.6, 205.4),
    "across": ("II", {}, lambda y: [up(150, -10), up(200, y)], 29.6, 29.4),
    "beside a thicker one": ("II", {}, lambda x: [up(150, d=10), up(x)], 219.6, 219.4),
    "a thicker one beside it": ("II", {}, lambda x: [up(150), up(x, d=10)], 219.6, 219.4),
    "thinner crossing screw": ("II", {}, lambda x: [screw((x, -100, -200), (0, 1, 0), 200, d=6), up()], 215.6, 215.4),
    "from the other face": (
        "III",
        {},
        lambda x: [sleeved(-125, length=300), screw((x, -180, -500), (0, 1 / ROOT_2, -1 / ROOT_2), 300)],
        -109.4,
        -109.6,
    ),
    "rod's hole": ("II", {}, lambda x: [down(x, 50)], -144.4, -144.6),
    "wide hole": ("II", {"rod_hole_mm": 30}, lambda x: [down(x, 50)], -139.4, -139.6),
    "shear dowel": ("II", {"shear_dowels_mm": [(400, 0)]}, lambda x: [up(x)], 125.6, 125.4),
    "shear dowel's top": (
        "II",
        {"shear_dowels_mm": [(170, 0)]},
        lambda length: [screw((-130, 0, 300), (0, 0, -1), length)],
        414.4,
        414.6,
    ),
    "crossing screw": ("II", {}, lambda x: [screw((x, -100, -200), (0, 1, 0), 200, d=10), up()], 219.6, 219.4),
    "screw along the beam": ("II", {}, lambda y: [screw((400, y, -200), (-1, 0, 0), 250), up()], 15.6, 15.4),
    "sleeve's inner edge": ("III", {}, lambda x: [sleeved(x)], -101.6, -101.4),
    "sleeve's outer edge": ("III", {}, lambda x: [sleeved(x)], -238.4, -238.6),
    "groove": ("III", {}, lambda x: [sleeved(x)], -213.6, -213.4),
    "sleeve's near end": ("III", {}, lambda z: [sleeved(z=z)], -349.6, -349.4),
    "sleeve's far end": ("III", {}, lambda z: [sleeved(z=z)], -780.4, -780.6),
    "head near the end": ("III", THICK, lambda z: [sleeved(z=z, y=260, length=340)], -318.1, -317.9),
    "face near the end": ("III", THICK, lambda z: [sleeved(z=z, y=260, length=340)], -731.9, -732.1),
    "thread in the member": ("III", {}, lambda tip: [sleeved(length=80 * ROOT_2 + tip)], 48.1, 47.9),
    "thread in the sleeve": ("III", {}, lambda head: [sleeved(y=100 + head / ROOT_2)], 48.1, 47.9),
    "far face": ("III", {}, lambda reach: [sleeved(length=reach * ROOT_2)], 269.9, 270.1),
    "column's edge": ("III", {"rod_rows_mm": [80]}, lambda x: [sleeved(x)], -268.4, -268.6),
    "beam's end": ("III", {}, lambda x: [sleeved(x, 0, away=1)], -220.4, -220.6),
    "beam's top": ("III", {}, lambda z: [sleeved(z=z, length=160 * ROOT_2, away=1)], 129.9, 130.1),
    "beam's edge": (
        "III",
        {"sleeve_length_mm": 700},
        lambda z: [sleeved(z=z, length=120 * ROOT_2, away=1)],
        168.4,
        168.6,
    ),
    "in a row": ("III", {}, lambda gap: [sleeved(), sleeved(-105, -500 - gap * ROOT_2)], 55.6, 55.4),
    "side by side": ("III", {"sleeve_width_mm": 300}, lambda x: [sleeved(), sleeved(x, -520)], -59.4, -59.6),
}


@pytest.mark.parametrize("rule", LIMITS)
def test_a_screw_counts_up_to_each_limit(rule):
    type, changes, screws, within, beyond = LIMITS[rule]

    def counts(size):
        found, given = plan(type, **changes), screws(size)
        for each in given:
            found.admit([each])
        return any(given[-1] in group for group in found.screws.values())

    assert (counts(within), counts(beyond)) == (True, False)


def test_screws_must_be_steep_to_the_grain_and_enter_from_outside():
    for pitch, refused in ((44, 0), (46, 1)):
        entry = 200 * tan(radians(pitch)) - 300 / cos(radians(pitch))
        assert plan("II", angle_deg=90 + pitch).admit([up(z=entry)]) == refused
    assert plan("III").admit([sleeved(y=-180)]) == 1
    assert plan("III", **THIN).admit([sleeved()]) == 1


@pytest.mark.parametrize(
    ("a", "b", "gap"),
    [
        (((0, 0, 0), (10, 0, 0)), ((4, -5, 3), (4, 5, 3)), 3),
        (((0, 0, 0), (10, 0, 0)), ((13, -5, 4), (13, 5, 4)), 5),
        (((0, 0, 0), (10, 0, 0)), ((-3, -5, 4), (-3, 5, 4)), 5),
        (((0, 0, 0), (10, 0, 0)), ((4, 3, 4), (9, 8, 4)), 5),
        (((0, 0, 0), (10, 0, 0)), ((9, 8, 4), (4, 3, 4)), 5),
        (((0, 0, 0), (10, 0, 0)), ((5, 3, 4), (20, 3, 4)), 5),
        (((1, 1, 1), (5, 5, 1)), ((0, 3, 3), (9, 3, 3)), 2),
    ],
)
def test_the_gap_between_two_axes(a, b, gap):
    assert (gap_between(a, b), gap_between(b, a)) == pytest.approx((gap, gap))


def bearing_kN(screws, **changes):
    return by_id(check_corner(described("II", screws=screws, **changes)))["timber_compression_90_bearing"].resistance


def test_only_fully_threaded_screws_count():
    def row(**more):
        return [up(x, y, **more) for x in (120, 280) for y in (-40, 40)]

    assert bearing_kN(row(product="Screw")) == bearing_kN(row(product="Heco-Topix TG")) == pytest.approx(83.2)
    assert 83.3 < bearing_kN(row(product="Fully threaded screw")) < bearing_kN(row())
    notes = check_corner(described("II", screws=[*row(product="Screw"), up(y=90)])).notes
    assert sum(" of the 5 screws do not count" in note for note in notes) == 2


def test_a_group_is_as_weak_as_its_weakest_screw():
    def row(*products):
        return [
            up(x, y, **more)
            for (x, y), more in zip([(120, -40), (120, 40), (280, -40), (280, 40)], products * 2, strict=True)
        ]

    unlisted = {"d": 6, "product": "VG"}
    assert bearing_kN(row({}, {"d": 6})) == pytest.approx(bearing_kN(row(unlisted, unlisted)))
    assert bearing_kN(row({}, {"length": 100})) == pytest.approx(bearing_kN(row({"length": 100}, {"length": 100})))


def test_a_sleeve_is_as_weak_as_its_shortest_threads():
    def resistances(*first):
        screws = [
            sleeved(x, z, length, y, away).model_copy(update={"direction": (0, -y / abs(y) / ROOT_2, away / ROOT_2)})
            for side in (1, -1)
            for z, away in ((-500, -1), (0, 1))
            for x, length, y in ((-215, first[0], side * first[1]), (-115, 240, side * 180))
        ]
        return by_id(check_corner(described("III", screws=screws, rod_rows_mm=[130])))

    per_mm = 0.8 / 1.3 * 2**0.9 * 11 * 1.1**0.8 * 8 / 1.1 * 1.25 / ROOT_2 / 1000
    short_tip, short_head = resistances(80 * ROOT_2 + 60, 180), resistances(200, 100 + 70 / ROOT_2)
    assert short_tip["inclined_screws_column"].resistance == pytest.approx(60 * per_mm)
    assert short_head["inclined_screws_column"].resistance == pytest.approx(70 * per_mm)
    h_e = 300 + 80 + (240 / ROOT_2 - 80) / 2
    splitting = 0.8 / 1.3 * 14 * 2 * 60 / ROOT_2 * sqrt(h_e / (1 - h_e / 600)) / 1000
    assert short_tip["splitting_beam"].resistance == pytest.approx(splitting)


def test_declared_screws_are_as_many_as_declared_and_the_longest_that_fit():
    for type, lengths in (("II", [580] * 8), ("III", [240] * 64)):
        corner = described(type, screw_length_mm=None)
        declared = arrange(Butt.of(corner, corner.layout()), load_pack().screws, []).declared
        assert [each.length_mm for each in declared] == lengths


def test_carbon_steel_in_service_class_3_is_said():
    for service_class, said in ((2, False), (3, True)):
        result = check_corner(described("III", conditions={"service_class": service_class}))
        assert any("carbon steel" in note for note in result.notes) == said
        assert ("carbon steel" in by_id(result)["inclined_screws_beam"].note) == said
