"""What is made is what was checked."""

import math

import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.detect.cutting import cut_proposals
from bimjoint.evaluation import evaluate
from bimjoint.fab import build_parts
from bimjoint.model.building import Building
from bimjoint.project.settings import Project
from samples import shapes
from samples.joinery import cut_dovetail, site_at
from tests.fab.shapes import beam, box, parts_of
from tests.support import carpentry, roofs
from tests.support.members import bar


@pytest.fixture
def checked(tmp_path):
    def run(members, shear_kN=1.0, making=True, **project):
        table = tmp_path / "loads.csv"
        table.write_text(f"supported,host,shear_kN\njoist,girder,{shear_kN}\n")
        pack, settings = load_pack("en1995"), Project(**project)
        return evaluate(Building(members), "m.ifc", pack, settings, table, None, lambda *_: None, making=making)

    return run


def made(run, **settings):
    cut = cut_proposals(run.building, run.joints)
    parts = build_parts(run, cut, Project(fabrication=settings).fabrication).parts
    return {part.placements[0].member.name: part for part in parts}


def flagged(part, code):
    return [flag.message for flag in part.flags if flag.code == code]


def low_housing():
    """A pocket 120 wide and 55 deep, with 80 mm of wood below it."""
    girder = bar("girder", (0, 0, 180), (3000, 0, 180), 160, 360, [((1440, 25, 80), (1560, 90, 400))], "GL24h")
    return [girder, bar("joist", (1500, 25, 220), (1500, 2500, 220), 120, 280)]


def check_of(run, name):
    return next(check for check in run.results.joints[0].checks if check.id == name)


@pytest.mark.parametrize("radius", [10, 20])
def test_screws_keep_their_cover_from_corner_relief(checked, radius):
    fit = {"clearance_mm": 0.5, "cutter_radius_mm": radius}
    run = checked(low_housing(), 11, fabrication=fit, screws={"adopt": True})
    (joint,) = run.results.joints
    assert (joint.status, len(joint.screws)) == ("pass", 2)
    for screw in joint.screws:
        x, y, _ = screw.entry_mm
        # Seen from above, each relief reaches one radius beyond the eased wall, and 55.5 into the girder.
        cover = math.hypot(max(abs(x - 1500) - 60.5 - radius, 0), max(24.5 - y, 0))
        assert cover >= 2.5 * screw.diameter_mm - 0.1


def test_a_dog_bone_takes_from_the_seat_and_the_joint_fails_for_it(checked):
    def members():
        girder = bar("girder", (0, 0, 300), (3000, 0, 300), 160, 600, [((1460, 40, 420), (1540, 90, 700))], "GL24h")
        return [girder, bar("joist", (1500, 40, 510), (1500, 2500, 510), 80, 180)]

    drawn = checked(members(), 7)
    eased = checked(members(), 7, making=False, fabrication={"cutter_radius_mm": 15, "corner_relief": "dog-bone"})
    # Each circle cuts a chord of r·√2 from the seat.
    share = check_of(eased, "supported_bearing").resistance / check_of(drawn, "supported_bearing").resistance
    assert share == pytest.approx((80 - 2 * 15 * math.sqrt(2)) / 80, abs=0.03)
    assert (drawn.results.fails, eased.results.fails) == (False, True)
    assert any("worse than as drawn" in note for note in eased.results.joints[0].notes)


@pytest.mark.parametrize(("relief", "below_mm"), [("t-bone", 80), ("dog-bone", 80 - 20 * (1 - math.sqrt(0.5)))])
def test_the_host_splits_at_the_lowest_point_of_a_relief(checked, relief, below_mm):
    runs = [checked(low_housing(), fabrication={"cutter_radius_mm": r, "corner_relief": relief}) for r in (0, 20)]
    drawn, eased = (check_of(run, "host_splitting").resistance for run in runs)
    # EN 1995-1-1 (8.4) goes with the root of h_e / (1 - h_e / h).
    assert eased / drawn == pytest.approx(math.sqrt(below_mm / (360 - below_mm) * 280 / 80), abs=0.002)


def test_the_reliefs_of_a_failing_pocket_are_marked_with_it_across_the_clearance(checked):
    girder = made(checked(low_housing(), 30), clearance_mm=2, cutter_radius_mm=10)["girder"]
    assert [girder.operations[number - 1].name for number in girder.failing] == ["Housing", *["Corner relief"] * 2]


def test_a_proposal_is_sized_for_the_seat_that_relief_leaves(checked):
    members = [
        bar("girder", (0, 0, 200), (3000, 0, 200), 160, 400, grade="GL24h"),
        bar("joist", (1500, 80, 300), (1500, 3000, 300), 80, 200),
    ]
    # The default seat, 40 deep, takes 8.96 kN over 80 + 60 mm. The reliefs take 2·10·√2 of that, which leaves 7.15 kN.
    fits = ({}, {"cutter_radius_mm": 10, "corner_relief": "dog-bone"})
    joints = [checked(members, 8, fabrication=fit).results.joints[0] for fit in fits]
    assert [(joint.status, joint.geometry["housing_depth_mm"] > 44.7) for joint in joints] == [
        ("pass", False),
        ("pass", True),
    ]


def named(host, supported):
    host.name, supported.name = "girder", "joist"
    return roofs.members([host, supported])


@pytest.mark.parametrize(
    ("tenons", "seat"),
    [([(-60, -20, 30, 270), (20, 60, 30, 270)], 40), ([(-30, 30, 30, 120), (-30, 30, 180, 270)], 60)],
)
def test_both_mortises_of_a_double_tenon_get_their_fit(checked, tenons, seat):
    members = named(*carpentry.double_beam(tenons, into_post=False))
    fit = {"cutter_radius_mm": 8, "corner_relief": "dog-bone"}
    drawn, eased = checked(members), checked(members, fabrication=fit)
    share = check_of(eased, "tenon_bearing").resistance / check_of(drawn, "tenon_bearing").resistance
    assert share == pytest.approx(1 - 2 * 8 * math.sqrt(2) / seat, abs=0.02)
    operations = made(drawn, clearance_mm=1, cutter_radius_mm=8)["girder"].operations
    assert [each.parameters["Depth"] for each in operations if each.name == "Mortise"] == pytest.approx([91, 91])
    assert sum(each.name == "Corner relief" for each in operations) == 8


@pytest.mark.parametrize(("way_in", "count"), [("none", 1), ("open above", 0), ("keyhole", 0)])
def test_a_dovetail_with_wood_all_round_it_cannot_be_put_in(checked, way_in, count):
    girder = shapes.Part("", shapes.bar((-900, 0, 250), (900, 0, 250), 160, 600))
    joist = shapes.Part("", shapes.bar((0, 40, 150), (0, 2000, 150), 80, 180))
    top = 600 if way_in == "open above" else 180
    cut_dovetail(girder, joist, site_at(0, 80, 60, (0, -1)), width=70, neck=50, top=top, depth=40)
    girder.cuts += [shapes.box((-36, 40, 240), (36, 90, 425))] * (way_in == "keyhole")
    assert [len(flagged(part, "cannot_be_put_in")) for part in made(checked(named(girder, joist))).values()] == [
        count
    ] * 2


def test_a_half_dovetail_goes_in_where_its_wedge_will_be(checked):
    def across(outline, width):
        return roofs.across(outline, width).solid()

    post = bar(
        "girder", (90, 0, -900), (90, 0, 900), 180, 180, [across([(0, 0), (180, -25), (180, 200), (0, 225)], 40)]
    )
    cheeks = [((0, y, -99), (200, y + 80, 300)) for y in (-100, 20)]
    tie = bar("joist", (-2000, 0, 75), (180, 0, 75), 120, 200, [*cheeks, across([(0, 0), (0, -25), (180, -25)], 200)])
    run = checked([post, tie])
    assert run.joints[0].meeting == "seated"
    assert not flagged(made(run)["joist"], "cannot_be_put_in")


def test_round_corners_that_are_tighter_than_the_cutter_are_flagged(checked):
    members = [bar("girder", (0, 0, 0), (0, 0, 3000), 160, 160), bar("joist", (80, 0, 2100), (3000, 0, 2100), 120, 240)]
    run = checked(members, proposals={"tenon": {"corner_radius_mm": 10}})
    assert [len(flagged(made(run, cutter_radius_mm=r)["girder"], "geometry")) for r in (10, 15)] == [0, 1]


def test_clearance_behind_a_housed_shoulder_does_not_lose_the_seat(checked):
    groove, pocket = ((1450, 65, -9), (1550, 90, 400)), ((1475, 20, 150), (1525, 90, 400))
    girder = bar("girder", (0, 0, 120), (3000, 0, 120), 160, 240, [groove, pocket])
    around = [((1400, 0, 0), (1475, 65, 400)), ((1525, 0, 0), (1600, 65, 400)), ((1400, 0, 0), (1600, 65, 150))]
    members = [girder, bar("joist", (1500, 20, 170), (1500, 2500, 170), 100, 140, around)]
    drawn, eased = (checked(members, fabrication={"clearance_mm": gap}).results.joints[0] for gap in (0, 0.5))
    assert (drawn.status, eased.status) == ("pass", "pass")
    assert 1 <= eased.utilisation / drawn.utilisation < 1.05


def test_a_screws_hole_is_taken_from_the_section_that_is_made(checked):
    drawn, drilled = (checked(low_housing(), 11, making, screws={"adopt": True}) for making in (False, True))
    screw = drilled.results.joints[0].screws[0]
    x = screw.entry_mm[0]
    areas = [run.assessor.context.woods.of(run.joints[0].host).section(x).area_mm2 for run in (drawn, drilled)]
    assert areas[0] - areas[1] == pytest.approx(screw.core_diameter_mm * screw.length_mm, rel=0.3)


@pytest.mark.parametrize(("radius", "words"), [(10, None), (25, "leaves a wall of 5.0 mm"), (35, "breaks through")])
def test_relief_that_thins_the_cheeks_of_a_mortise_is_flagged(checked, radius, words):
    post = bar("girder", (0, 0, 0), (0, 0, 3000), 120, 120, [((-30, 0, 2000), (30, 70, 2160))])
    cheeks = [((side, -10, 0), (side + 40, 60, 3000)) for side in (-70, 30)]
    rail = bar("joist", (0, 0, 2100), (0, 2000, 2100), 100, 200, [*cheeks, ((-70, -10, 2160), (70, 60, 2300))])
    run = checked([post, rail], fabrication={"cutter_radius_mm": radius})
    messages = flagged(made(run, cutter_radius_mm=radius)["girder"], "thin_wall")
    assert run.results.joints[0].status == ("not_checked" if radius > 30 else "pass")
    assert [words in message for message in messages] == [True] * bool(words)


def test_an_end_that_a_proposal_lengthens_into_a_third_member_is_flagged_on_both(checked):
    girder = bar("girder", (-2000, 0, 2800), (2000, 0, 2800), 180, 400)
    joist = bar("joist", (0, 110, 2840), (0, 3000, 2840), 160, 320)
    stud = bar("stud", (100, 96, 2000), (100, 96, 3200), 10, 160)
    stud.frame.axes[1:] = [(0, 1, 0), (-1, 0, 0)]
    parts = made(checked([girder, joist, stud]))
    assert flagged(parts["joist"], "geometry") == ['As made, "joist" runs into "stud" over 10 × 60 × 320 mm.']
    assert flagged(parts["stud"], "geometry")
    assert not flagged(parts["girder"], "geometry")


def lowered_joist():
    girders = [bar(name, (0, y, 200), (3000, y, 200), 160, 400) for name, y in (("girder", 0), ("other", 2500))]
    return [*girders, bar("joist", (1500, 80, 260), (1500, 2420, 260), 100, 200)]


def test_a_joist_under_a_lip_at_both_ends_is_flagged_unless_its_pockets_are_opened(checked):
    (message,) = flagged(made(checked(lowered_joist()))["joist"], "closed_at_both_ends")
    assert "40 mm apart" in message
    assert "drop_in" in message
    opened = checked(lowered_joist(), proposals={"housing": {"drop_in": True}})
    assert [joint.geometry["housing_height_mm"] for joint in opened.results.joints] == [240, 240]
    assert not flagged(made(opened)["joist"], "closed_at_both_ends")


def test_a_tenon_outside_its_section_is_flagged_and_a_jowl_is_not():
    def waisted(name, end):
        cuts = [box((-1, 900), (-99, 99), (20, 200)), *end]
        return parts_of([beam(name, cuts, size=(1000, 120, 200))])[0]

    cheeks = [box((900, 1001), y, (-200, 200)) for y in ((-99, -20), (20, 99))]
    (message,) = flagged(waisted("brace", cheeks), "geometry")
    assert "80 mm outside its 120 × 120 mm section" in message
    assert not flagged(waisted("jowl", []), "geometry")


@pytest.mark.parametrize(("relief", "raised_mm"), [("t-bone", 0), ("dog-bone", 10 * (1 - math.sqrt(0.5)))])
def test_under_uplift_the_host_splits_at_the_highest_point_of_a_relief(checked, relief, raised_mm):
    def members():
        girder = bar("girder", (0, 0, 180), (3000, 0, 180), 160, 360, [((1440, 20, 160), (1560, 90, 260))], "GL24h")
        shoulders = [((1400, 0, 0), (1600, 80, 160)), ((1400, 0, 260), (1600, 80, 400))]
        return [girder, bar("joist", (1500, 20, 210), (1500, 2500, 210), 120, 200, shoulders)]

    runs = [checked(members(), -3, fabrication={"cutter_radius_mm": r, "corner_relief": relief}) for r in (0, 10)]
    drawn, eased = (check_of(run, "host_splitting").resistance for run in runs)
    # EN 1995-1-1 (8.4), with h_e the 100 mm above the mortise's roof.
    above_mm = 100 - raised_mm
    assert eased / drawn == pytest.approx(math.sqrt(above_mm / (360 - above_mm) * 260 / 100), abs=0.002)
