"""Joints are checked on the wood that is there, whatever else has cut it. All timber is C24."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from manifold3d import Manifold
from pytest import approx

from bimjoint.assess import Assessor
from bimjoint.calc import load_pack
from bimjoint.geometry.solids import box_solid
from bimjoint.model.analysis import SupportResult
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.design import DesignSettings
from tests.assess.scenes import Scene, floor
from tests.calc.joints import checks, resistance, says
from tests.support.members import bar

DESIGN = 0.8 / 1.3 / 1000
SHEAR = 2 / 3 * 4 * 0.67 * DESIGN
BENDING = 24 * DESIGN
LOAD = {"shear_kN": 3, "host_shear_kN": 3, "host_moment_kNm": 2, "host_axial_kN": -1}


def splitting(width, seat, depth=300):
    return 14 * width * math.sqrt(seat / (1 - seat / depth)) * DESIGN


def drilled(axis, centre, diameter):
    turn = {"x": (0, 90, 0), "y": (90, 0, 0), "z": (0, 0, 0)}[axis]
    return Manifold.cylinder(1000, diameter / 2, quality=16, center=True).rotate(turn).translate(centre)


def wedge(corner, turn):
    """Everything above a tilted plane through a point."""
    return Manifold.cube((6000, 6000, 3000)).translate((-3000, -3000, 0)).rotate(turn).translate(corner)


def housing(host=(), end=(), load=LOAD, notch=30, rules="en1995"):
    """A pocket 40 × 100 with 120 below it, in a girder 160 × 300 along y."""
    ledge = [((0, -60, 0), (41, 60, 120))]
    joist = bar("a", (-2000, 0, 210 - notch / 2), (40, 0, 210 - notch / 2), 100, 180 + notch, [*ledge, *end])
    girder, _ = floor({"a": (0, 0)}, seat=120, cuts=host)
    return Scene([girder, joist], {"a": load}, rules=rules)["a"]


SHOULDERS = [((0, -60, 90), (101, 60, 130)), ((0, -60, 250), (101, 60, 301))]
SHOULDERS += [((0, -60, 0), (101, -25, 400)), ((0, 25, 0), (101, 60, 400))]
MORTISE = ((-1, -25, 130), (100, 25, 250))


def tenon(host=(), end=(), load=LOAD, post=False, rules="en1995"):
    """A tenon 50 × 120, 100 long, in that girder or in a post 160 × 160."""
    beam = bar("a", (-2000, 0, 200), (100, 0, 200), 100, 200, [*SHOULDERS, *end])
    carrier = bar("post", (80, 0, -1500), (80, 0, 1500), 160, 160, [MORTISE, *host])
    return Scene([carrier if post else floor({}, cuts=[MORTISE, *host])[0], beam], {"a": load}, rules=rules)["a"]


def post(host=(), end=(), load=LOAD, rules="en1995"):
    return tenon(host, end, load, True, rules)


def bearing(host=(), end=(), load=LOAD, rules="en1995"):
    """A joist 100 × 200, notched by 20, that ends in a cog 20 deep in that girder."""
    notch, cog = ((0, -60, 0), (161, 60, 280)), ((-1, -50, 280), (161, 50, 301))
    joist = bar("a", (-2000, 0, 360), (160, 0, 360), 100, 200, [notch, *end])
    return Scene([*floor({}, cuts=[cog, *host]), joist], {"a": load}, rules=rules)["a"]


def test_a_pipe_below_a_seat():
    result = housing([drilled("x", (80, 0, 60), 76)])
    assert resistance(result, "host_net_shear") == approx(SHEAR * 160 * 44, rel=5e-3)
    assert resistance(result, "host_splitting") == approx(splitting(120, 44), rel=5e-3)
    # The shelf is 22 thick, and the pipe runs under 76 of the pocket's 100 mm.
    assert resistance(result, "shelf_shear") == approx(SHEAR * 22 * 180 / 0.76, rel=0.02)
    assert resistance(result, "host_shear") == approx(SHEAR * 120 * 224, rel=5e-3)


def test_a_log_is_not_taken_for_a_rectangle():
    log = Manifold.cube((400, 5000, 400), True).translate((80, 0, 150)) - Manifold.cylinder(
        6000, 1, center=True, quality=32
    ).scale((85, 155, 1)).rotate((90, 0, 0)).translate((80, 0, 150))
    assert says(housing([log]).not_checked, "round, hollow or profiled")


def test_a_peg_through_a_mortise_is_no_shelf():
    result = tenon([drilled("z", (50, 0, 0), 20)])
    assert "shelf_shear" not in checks(result)
    assert resistance(result, "host_net_shear") == approx(SHEAR * 140 * 130, rel=5e-3)


@pytest.mark.parametrize(("start", "left"), [(20, 120 - 0.6 * 40), (40, 120 - 40 / 2), (-10, 80)])
def test_a_notch_under_the_host_takes_from_the_wood_below(start, left):
    result = housing([((-1, start, -1), (161, 2001, 40))], load={"shear_kN": 1})
    depth = 300 if start > 0 else 260  # at the pocket's middle
    assert resistance(result, "host_splitting") == approx(splitting(120, left, depth), rel=1e-3)
    assert resistance(result, "host_net_shear") == approx(SHEAR * 160 * left, rel=1e-3)


def test_a_splayed_end_is_as_near_as_it_is_in_the_crack_plane():
    # The top runs on to y = 2000. At the seat's level the wood ends at y = 170, 120 mm from the pocket.
    result = housing(
        [wedge((80, 170, 120), (-135, 0, 0)) ^ Manifold.cube((999, 4000, 280), True).translate((0, 0, 139))]
    )
    assert "host_end_splitting" not in checks(housing())
    # At d_n/2 from the pocket it has taken 60 mm from below the seat, on one side of two.
    assert resistance(result, "host_end_splitting") == approx(splitting(120, 90) * (0.5 + 0.5 * 120 / 300), rel=0.03)


def test_a_hole_in_the_crack_plane_beside_the_pocket():
    result = housing([((-1, 100, 100), (161, 160, 140))])
    assert resistance(result, "host_splitting") == approx(splitting(120 * (1 - 60 / 300), 120 - 20 / 2))


def test_a_slot_through_a_post_is_taken_from_its_section():
    assert (
        "10800 mm²"
        in checks(post([((110, -81, 100), (160, 81, 300)), ((-1, 60, 100), (90, 81, 300))]))["host_bending"].note
    )


def test_a_mortise_below_another_in_a_post_leaves_a_short_block():
    result = post([((-1, -25, -100), (100, 25, 100))])
    assert "seat_shear" not in checks(post())
    assert resistance(result, "seat_shear") == approx(SHEAR * 30 * (50 + 2 * 100), rel=5e-3)


def test_a_lifted_tenon_has_the_wood_above_its_mortise():
    result = tenon([((-1, -15, 280), (161, 15, 301))], load={"shear_kN": -1})
    assert resistance(result, "host_net_shear") == approx(SHEAR * 160 * 30)


@pytest.mark.parametrize(("x", "share"), [(40, 1.0), (75, 0.5)])
def test_peg_holes_are_deducted_from_a_tenon(x, share):
    result = post(end=[((x - 0.1, -30, 150), (x + 10, 30, 190))])
    assert resistance(result, "tenon_shear") == approx(SHEAR * 50 * min(120, 80 / share), rel=5e-3)
    assert says(result.notes, "Holes") == (share == 1)


def test_a_long_top_notch_is_checked_in_bending_at_its_corner():
    result = post(end=[((-600, -60, 200), (101, 60, 301))])
    assert resistance(result, "tenon_bending") == approx(BENDING * 100 * 100**2 / 6 / 650, rel=5e-3)


def test_a_hole_at_a_notchs_corner_weakens_the_notch():
    whole, holed = (
        resistance(housing(end=cuts), "supported_notch") for cuts in ([], [((-50, -60, 110), (-20, 60, 130))])
    )
    assert holed / whole == approx(1 - 30 / 90, rel=0.01)


def on_plate(*cuts, load=20):
    return Scene([*floor({}), bar("a", (-2000, 0, 420), (160, 0, 420), 80, 240, cuts)], {"a": load})["a"]


def test_an_end_that_is_cut_from_above_is_checked_in_shear():
    assert resistance(on_plate(), "supported_shear") == approx(SHEAR * 80 * 240)
    assert resistance(on_plate(((-100, -50, 350), (161, 50, 600))), "supported_shear") == approx(SHEAR * 80 * 50)
    splayed = on_plate(wedge((160, 0, 350), (0, 20, 0)))
    assert resistance(splayed, "supported_shear") == approx(
        SHEAR * 80 * (50 + 160 * math.tan(math.radians(20))), rel=1e-3
    )


def test_a_level_foot_is_no_notch():
    rise, run = math.sin(math.radians(35)), math.cos(math.radians(35))
    level = ((-1, -1000, -500), (200, 1000, 300))
    rafter = bar("a", (80, -200 * run, 300 - 200 * rise), (80, 2500 * run, 300 + 2500 * rise), 80, 180, [level])
    scene = Scene([*floor({}), rafter], {"a": 5})
    assert scene.named["a"].geometry.supported_notch_mm == 0
    assert "supported_notch" not in checks(scene["a"]) and scene["a"].utilisation < 0.5


def test_a_notch_in_an_edge_takes_only_that_edge():
    slope = wedge((120, 0, 300), (0, 45, 0))
    purlin = floor({}, cuts=[slope ^ Manifold.cube((999, 80, 999), True)])[0]
    lift = 60 * math.sqrt(2)
    rafter = bar("a", (-880, 0, 1300 + lift), (1120, 0, -700 + lift), 80, 120)
    result = Scene([purlin, rafter], {"a": LOAD})["a"]
    # A triangle of 40 × 40 is gone, with its centroid 136.7 above the middle.
    area = 160 * 300 - 800
    shift = 800 * 136.67 / area
    inertia = 160 * 300**3 / 12 - 40**4 / 36 - 800 * 136.67**2 - area * shift**2
    assert resistance(result, "host_bending") == approx(BENDING * inertia / (150 + shift) / 1000, rel=5e-3)


def test_a_sloping_pocket_takes_only_its_wedge():
    # A rafter falls at 15° towards the face, and ends in a pocket that runs out at the top 112 mm in.
    rise, run = math.sin(math.radians(15)), math.cos(math.radians(15))
    pocket = wedge((0, 0, 270), (0, -15, 0)) ^ Manifold.cube((999, 80, 999), True)
    start, end = ((along * run - 60 * rise, 0, 270 + along * rise + 60 * run) for along in (-2000, 100))
    result = Scene([*floor({}, cuts=[pocket]), bar("a", start, end, 80, 120)], {"a": LOAD})["a"]
    lost = 30 * 30 * run / rise / 2
    shift = lost * 140 / (48_000 - lost)
    inertia = 160 * 300**3 / 12 - lost * (140**2 + 30**2 / 18) - (48_000 - lost) * shift**2
    assert resistance(result, "host_bending") == approx(BENDING * inertia / (150 + shift) / 1000, rel=0.01)


def test_tenons_that_touch_inside_a_post_are_each_carried_by_it():
    low, high = ((-1, -20, 100), (140, 20, 150)), ((60, -81, 150), (100, 60, 200))
    shoulders = ((0, -80, 0), (160, 80, 400))
    around = [box_solid(*shoulders) - box_solid(*mortise) for mortise in (low, high)]
    beams = [
        bar("a", (-2000, 0, 150), (140, 0, 150), 100, 200, around[:1]),
        bar("b", (80, -2000, 150), (80, 60, 150), 100, 200, around[1:]),
    ]
    joints = Scene([bar("post", (80, 0, -1500), (80, 0, 1500), 160, 160, [low, high]), *beams], {}).joints
    assert [(joint.kind, joint.host.name) for joint in joints] == [("tenon", "post")] * 2


def test_a_cog_in_a_stretched_face_withholds_the_pass():
    # EN 1995-1-1 6.5.2 with x = 20·h.
    alpha, x = 280 / 300, 6000
    k_v = 5 / (300**0.5 * ((alpha * (1 - alpha)) ** 0.5 + 0.8 * 20 * (1 / alpha - alpha**2) ** 0.5))
    limit = SHEAR * 160 * 280 * k_v * x / 1000
    statuses = [bearing(load=LOAD | {"host_moment_kNm": share * limit}).status for share in (1.01, -0.99, -1.01)]
    assert statuses == ["pass", "pass", "not_checked"]


def test_a_notch_over_an_inner_support_is_checked_under_the_members_own_moment():
    joist = bar("a", (-2000, 0, 360), (2000, 0, 360), 100, 200, [((0, -60, 0), (160, 60, 300))])
    own = {"shear_kN": 8, "supported_shear_kN": 4, "supported_moment_kNm": -7}
    result, unknown = (Scene([*floor({}), joist], {"a": load})["a"] for load in (own, 2))
    assert resistance(result, "supported_section") == approx(BENDING * 100 * 160**2 / 6 / 1000)
    assert (result.status, checks(result)["supported_notch"].demand) == ("fail", 4)
    assert unknown.unchecked_sections == ["supported"]


@pytest.mark.parametrize(("bed", "status"), [((-2000, 2000), "pass"), ((500, 2000), "fail")])
def test_a_sill_on_a_bed_does_not_split(bed, status):
    scene = Scene(floor({"a": (0, 0)}, seat=30), {})
    joint, line = scene.named["a"], tuple((80, y, 0) for y in bed)
    names = dict.fromkeys(("id", "member", "member_key", "member_name"), "girder")
    support = SupportResult(**names, on=None, origin="declared", point_mm=line[0], line_mm=line, reactions_kN={})
    forces = Forces({joint.id: [JointLoad(shear_kN=8)]}, supports=[support])
    assert Assessor([joint], forces, load_pack(), DesignSettings()).calculate(joint).status == status


def test_a_neighbours_force_fades_with_its_distance():
    def demand(clear):
        scene = Scene(floor({"a": (0, 0), "b": (100 + clear, 0)}), {"a": 1, "b": 2})
        return checks(scene["a"])["host_splitting"].demand

    assert [demand(clear) for clear in (149, 153, 225, 299, 301)] == approx([3, 2.96, 2, 1 + 2 / 150, 1])


JOINTS = {"housing": housing, "tenon": tenon, "post": post, "bearing": bearing}
places = st.tuples(st.integers(-350, 170), st.integers(-250, 250), st.integers(-50, 470))
holes = st.tuples(st.sampled_from("xyz"), places, st.integers(8, 40))
pockets = st.tuples(places, st.tuples(*[st.integers(10, 120)] * 3))


@settings(max_examples=120, derandomize=True, deadline=None)
@given(
    st.sampled_from(list(JOINTS)),
    st.sampled_from(["host", "end"]),
    holes | pockets,
    st.sampled_from(["en1995", "en1995-de", "csa-o86"]),
)
def test_a_further_cut_never_raises_a_resistance(kind, member, cut, rules):
    solid = drilled(*cut) if len(cut) == 3 else (cut[0], tuple(map(sum, zip(*cut, strict=True))))
    before, after = checks(JOINTS[kind](rules=rules)), JOINTS[kind](**{member: [solid]}, rules=rules)
    raised = {
        id for id, check in checks(after).items() if id in before and check.resistance > 1.001 * before[id].resistance
    }
    assert not raised or after.not_checked
    assert (
        after.not_checked
        or after.failures
        or after.utilisation >= 0.999 * max(check.utilisation for check in before.values())
    )


CHECKED = {
    "below a seat": (
        housing,
        "host",
        "x",
        (80, (-30, 30), (20, 95)),
        ["host_net_shear", "host_splitting", "host_shear"],
    ),
    "behind a pocket": (housing, "host", "z", ((70, 140), (-30, 30), 0), ["host_splitting", "host_bending"]),
    "in the host's crack plane": (housing, "host", "x", (80, (80, 320), (118, 122)), ["host_splitting"]),
    "in a notch's crack plane": (housing, "end", "y", ((-70, -20), 0, (118, 122)), ["supported_notch"]),
    "below a mortise": (tenon, "host", "x", (80, (-15, 15), (20, 100)), ["host_net_shear", "host_splitting"]),
    "in a tenon": (tenon, "end", "y", ((15, 50), 0, (160, 220)), ["tenon_shear"]),
    "behind a tenon": (tenon, "end", "y", ((-45, -15), 0, (128, 132)), ["supported_notch", "notch_fracture"]),
    "in a post": (post, "host", "y", ((20, 140), 0, (150, 230)), ["host_bending"]),
    "under a cog": (bearing, "host", "x", (80, (-30, 30), (20, 100)), ["host_shear", "host_bending"]),
    "at a bearing": (bearing, "end", "y", ((15, 70), 0, (310, 430)), ["supported_shear"]),
}


@settings(max_examples=45, derandomize=True, deadline=None)
@given(st.sampled_from(list(CHECKED)), st.integers(10, 24), st.data())
def test_a_hole_in_a_checked_section_or_crack_plane_lowers_it(where, diameter, data):
    joint, member, axis, ranges, ids = CHECKED[where]
    centre = [data.draw(st.integers(*each)) if isinstance(each, tuple) else each for each in ranges]
    before, after = joint(), joint(**{member: [drilled(axis, centre, diameter)]})
    assert [id for id in ids if resistance(after, id) > 0.999 * resistance(before, id)] == []
