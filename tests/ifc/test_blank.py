"""A member's axes and blank come from its shape, however it was written."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from samples.ifc_builder import ENCODINGS
from samples.shapes import Part, bar, box, cylinder, placement, prism
from tests.ifc.models import beam, difference_mm3, in_project, read_parts, size

STOCK = bar((0, 0, 0), (2000, 0, 0), 100, 200)


def side_view(outline, width=100):
    """An outline in x and z, extruded across the grain."""
    return prism(outline, placement((0, width / 2, 0), z=(0, -1, 0)), width)


def plan_view(outline):
    return prism(outline, placement((0, 0, -100)), 200)


# Each has the blank of STOCK.
SHAPES = {
    "plain": (STOCK, []),
    "tenoned": (STOCK, [box((1900, -50, -100), (2000, 50, -30)), box((1900, -50, 30), (2000, 50, 100))]),
    "mitred": (side_view([(0, -100), (2000, -100), (1800, 100), (200, 100)]), []),
    "plumb cut": (side_view([(0, -100), (1700, -100), (2000, 100), (300, 100)]), []),
    "skew cut": (plan_view([(0, -50), (1900, -50), (2000, 50), (100, 50)]), []),
    "birdsmouthed": (STOCK, [side_view([(300, -100), (450, -100), (340, -40)])]),
    "tapered": (side_view([(0, -100), (2000, -100), (2000, 100), (0, -20)]), []),
    "stepped": (STOCK, [side_view([(x, 100), (x + 250, 100), (x + 90, -20)]) for x in range(0, 2000, 250)]),
    "drilled": (STOCK, [cylinder((x, -50, 0), (x, 50, 0), 30) for x in (200, 400, 1500)]),
}


@given(
    shape=st.sampled_from(list(SHAPES)),
    encoding=st.sampled_from(ENCODINGS),
    unit=st.sampled_from(["mm", "m", "ft", "in"]),
    bearing=st.floats(0, 360),
    slope=st.floats(-65, 65),
    far=st.booleans(),
)
def test_the_blank_and_the_body_are_exact(tmp_path, shape, encoding, unit, bearing, slope, far):
    site = np.eye(4)
    site[:3, :3] = Rotation.from_euler("ZY", [bearing, slope], degrees=True).as_matrix()
    site[:3, 3] = (2.6e9, 1.2e9, 4e5) if far else 0
    part = Part("bar", *SHAPES[shape])
    (member,) = read_parts(tmp_path, [part], encoding=encoding, unit=unit, site=site).members
    assert size(member) == pytest.approx((2000, 100, 200), abs=0.02)
    ends = (np.array([member.end_point("start"), member.end_point("end")]) - site[:3, 3]) @ site[:3, :3]
    assert ends[ends[:, 0].argsort()] == pytest.approx(np.array([(0, 0, 0), (2000, 0, 0)]), abs=0.02)
    assert member.frame.axes[2] == pytest.approx(site[:3, 2], abs=1e-5)
    assert np.linalg.det(member.frame.axes) == pytest.approx(1)
    assert member.mesh.volume_mm3 == pytest.approx(part.solid().volume(), rel=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_body_is_where_the_model_has_it(tmp_path, shape):
    part = Part("bar", *SHAPES[shape])
    (member,) = read_parts(tmp_path, [part]).members
    assert difference_mm3(in_project(member), part.solid()) < 1e-4 * part.solid().volume()


@pytest.mark.parametrize("end", [(3000, 0, 0), (0, 3000, 0), (0, 0, 3000), (-2000, 2000, 0), (0, -2000, 2000)])
def test_the_frame_is_the_same_whichever_end_it_was_drawn_from(tmp_path, end):
    parts = [Part("there", bar((0, 0, 0), end, 120, 120)), Part("back", bar(end, (0, 0, 0), 120, 120))]
    there, back = (read_parts(tmp_path, [part]).members[0] for part in parts)
    assert there.frame.axes == pytest.approx(back.frame.axes, abs=1e-9)
    assert there.frame.origin == pytest.approx(back.frame.origin, abs=1e-6)


@pytest.mark.parametrize("sides", [(100, 200), (200, 100)])
def test_a_post_points_up_and_its_depth_is_its_longer_side(tmp_path, sides):
    (post,) = read_parts(tmp_path, [Part("post", bar((0, 0, 2500), (0, 0, 0), *sides))]).members
    assert post.axis == pytest.approx([0, 0, 1])
    assert size(post) == (2500, 100, 200)


def test_a_stubby_member_stands_or_lies_as_its_class_says(tmp_path):
    parts = [
        Part("blocking", box((0, 0, 0), (180, 45, 240))),
        Part("stub", box((1000, 0, 0), (1200, 200, 150)), ifc_class="IfcColumn"),
    ]
    blocking, stub = read_parts(tmp_path, parts).members
    assert (size(blocking), size(stub)) == ((180, 45, 240), (150, 200, 200))
    assert stub.upright
    assert "grain is assumed" in blocking.notes[0]


def test_a_short_brace_follows_its_sides_and_not_its_mitres(tmp_path):
    brace = Part("brace", side_view([(0, 0), (500, 0), (380, 120), (120, 120)]), ifc_class="IfcMember")
    assert size(read_parts(tmp_path, [brace]).members[0]) == pytest.approx((500, 100, 120))


@pytest.mark.parametrize("slope", [0, 7])
@pytest.mark.parametrize("short_by", [0, 1e-7, 1e-3])
def test_a_flush_cutter_leaves_no_skin(tmp_path, slope, short_by):
    rise = np.tan(np.radians(slope))
    body = side_view([(0, 0), (2000, 0), (2000, 200 + 2000 * rise), (0, 200)])
    top = [(x, 200 + x * rise - short_by) for x in (1100, 1000)]
    pocket = prism([(1000, 150), (1100, 150), *top], placement((0, 50 - short_by, 0), z=(0, -1, 0)), 30)
    (member,) = read_parts(tmp_path, [Part("host", body, [pocket])]).members
    # An open pocket swaps its top and front for its seat and back, and adds two cheeks.
    cheeks = 30 * (50 + 1000 * rise) + 30 * (50 + 1100 * rise)
    lid_less_seat = 30 * 100 * (np.hypot(1, rise) - 1)
    assert in_project(member).surface_area() == pytest.approx(
        body.solid().surface_area() + cheeks - lid_less_seat, abs=20
    )


def section(outline, cuts=()):
    return Part("bar", prism(outline, placement(x=(0, 1, 0), z=(1, 0, 0)), 3000), list(cuts))


TEE = [(0, 0), (200, 0), (200, 60), (130, 60), (130, 240), (70, 240), (70, 60), (0, 60)]


@pytest.mark.parametrize(
    ("part", "word"),
    [
        (Part("log", cylinder((0, 0, 0), (3000, 0, 0), 200)), "round"),
        (section(TEE), "profiled"),
        (beam(cuts=[box((-1, -30, -70), (3001, 30, 70))]), "hollow"),
        (Part("taper", *SHAPES["tapered"]), "varies"),
    ],
)
def test_a_section_that_is_not_the_blank_is_noted(tmp_path, part, word):
    (member,) = read_parts(tmp_path, [part]).members
    assert abs(member.axis[0]) == pytest.approx(1)
    assert word in " ".join(member.notes)


def test_joinery_alone_earns_no_note(tmp_path):
    parts = [Part(name, *SHAPES[name]) for name in ("tenoned", "mitred", "plumb cut", "birdsmouthed", "drilled")]
    assert [read_parts(tmp_path, [part]).members[0].notes for part in parts] == [[]] * 5


def arch(rise):
    x = np.linspace(-3000, 3000, 31)
    underside = np.column_stack([x, rise * (1 - (x / 3000) ** 2)])
    return Part("arch", side_view([*underside, *(underside[::-1] + np.array([0, 300]))]))


def test_a_camber_is_noted(tmp_path):
    (member,) = read_parts(tmp_path, [arch(20)]).members
    assert "bowed by about 20 mm" in member.notes[0]
    assert size(member) == pytest.approx((6000, 100, 320), abs=1)


@pytest.mark.parametrize(
    ("part", "word"),
    [
        (arch(500), "curved"),
        (Part("knee", side_view([(0, 0), (3000, 0), (4000, 300), (4000, 500), (3000, 200), (0, 200)])), "cranked"),
        (Part("wall", box((0, 0, 0), (5000, 140, 2700))), "panel"),
        (Part("deck", box((0, 0, 0), (6000, 1200, 120))), "panel"),
    ],
)
def test_what_is_not_a_straight_bar_is_skipped_and_leaves_a_box(tmp_path, part, word):
    building = read_parts(tmp_path, [part])
    assert building.members == []
    assert word in building.skipped[0].reason
    assert building.unread[0].unreadable == building.skipped[0].reason
    assert (part.solid() - in_project(building.unread[0])).volume() < 1e-4 * part.solid().volume()


def test_a_deep_glulam_beam_is_a_bar(tmp_path):
    girder = Part("girder", box((0, 0, 0), (24000, 200, 2200)))
    assert size(read_parts(tmp_path, [girder]).members[0]) == (24000, 200, 2200)


def test_a_curved_member_under_the_wildcard_is_not_lost(tmp_path):
    curved = arch(500)
    curved.material = None
    building = read_parts(tmp_path, [curved], {"*": "GL24h"})
    assert len(building.unread) == 1
    assert "curved" in building.warnings[0]
