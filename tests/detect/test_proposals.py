"""Proposals for uncut ends. The girder is 140 × 400, its face at y = -70."""

import math
from dataclasses import asdict
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.calc.result import Calculation
from bimjoint.detect import detect
from bimjoint.detect.cutting import cut_proposals
from bimjoint.detect.proposals.sizing import size_proposals
from bimjoint.geometry.solids import moved, to_solid
from bimjoint.geometry.space import box_mesh
from bimjoint.loads.structure.surroundings import borne_ends
from bimjoint.model.building import Building, Element
from bimjoint.project.settings import Project
from tests.support.members import WORLD, bar
from tests.support.reading import joints_of, mismatches, seats


def girder(**more):
    return bar("girder", (0, 0, 200), (3000, 0, 200), 140, 400, **more)


def joist(tip=-70, depth=200, x=1000, name="joist", width=80, **more):
    return bar(name, (x, -2000, 400 - depth / 2), (x, tip, 400 - depth / 2), width, depth, **more)


def cut(members):
    building = Building(members)
    joints = joints_of(building)
    changed = cut_proposals(building, joints)
    return joints, [changed.get(member.key, member) for member in members]


def overlap_mm3(members):
    solids = [moved(to_solid(member.mesh), member.frame, WORLD) for member in members]
    assert all(solid.volume() > 0 for solid in solids)
    return sum((a ^ b).volume() for a, b in combinations(solids, 2))


@pytest.mark.parametrize("tip", [-95, -70, -40, 0, 70])
def test_a_joist_gets_the_same_housing_whether_short_flush_or_overlapping(tip):
    (joint,) = joints_of([girder(), joist(tip)])
    assert (joint.kind, joint.origin, joint.host.name) == ("housing", "proposed", "girder")
    expected = {"housing_depth_mm": 35, "housing_width_mm": 80, "bearing_depth_mm": 200, "supported_notch_mm": 0}
    assert mismatches(joint.geometry, expected, 0.01) == {}


def test_the_gap_is_a_setting():
    assert joints_of([girder(), joist(-100)]) == []
    assert len(seats(joints_of([girder(), joist(-100)], proposals={"max_gap_mm": 40}))) == 1


@pytest.mark.parametrize(("depth", "notch"), [(400, 140), (480, 220)])
def test_a_deep_joist_is_notched_to_leave_wood_below_the_seat(depth, notch):
    (joint,) = joints_of([girder(), joist(depth=depth)])
    assert mismatches(joint.geometry, {"bearing_depth_mm": 140, "supported_notch_mm": notch}) == {}


def test_a_joist_far_deeper_than_its_host_needs_a_hanger():
    (joint,) = joints_of([girder(), joist(depth=800)])
    assert joint.kind == "other"
    assert "hanger" in joint.not_checked[-1]


def test_a_housing_at_the_hosts_end_says_so():
    (joint,) = joints_of([girder(), joist(x=40)])
    assert (joint.kind, joint.host.name, joint.geometry.host_end_distance_mm) == ("housing", "girder", pytest.approx(0))


def test_joists_that_meet_inside_their_host_make_one_double_housing():
    other = bar("other", (1000, 2000, 300), (1000, 0, 300), 80, 200)
    joints, members = cut([girder(), joist(0), other])
    assert [(joint.kind, joint.geometry.sides) for joint in joints] == [("housing", 2)] * 2
    assert overlap_mm3(members) < 1


def test_four_tenons_in_one_post_make_room_for_each_other():
    post = bar("post", (0, 0, 0), (0, 0, 5000), 150, 150)
    ends = [(3000, 0), (-3000, 0), (0, 3000), (0, -3000)]
    joints, members = cut([post, *(bar(f"beam {x} {y}", (x, y, 2800), (0, 0, 2800), 120, 240) for x, y in ends)])
    assert [(joint.kind, joint.geometry.tenon_length_mm) for joint in joints] == [("tenon", 45)] * 4
    assert overlap_mm3(members) < 1


def test_at_a_node_the_smaller_member_gives_way():
    post = bar("post", (0, 0, 0), (0, 0, 5000), 150, 150)
    beams = [bar("big", (3000, 0, 2800), (0, 0, 2800), 140, 360), bar("small", (0, 3000, 2800), (0, 0, 2800), 80, 160)]
    joints, members = cut([post, *beams])
    assert {joint.supported.name: joint.geometry.tenon_length_mm for joint in joints} == {"big": 68, "small": 40}
    assert overlap_mm3(members) < 1


def test_no_seat_is_proposed_over_a_hollow():
    (joint,) = joints_of([girder(cuts=[((1020, -80, -10), (1200, 80, 330))]), joist()])
    assert joint.kind == "other"


@pytest.mark.parametrize(
    ("members", "why"),
    [
        ([girder(), joist(depth=40, width=60)], "batten"),
        ([girder(), joist(name="Nogging 12")], "minor member"),
        (
            [
                girder(),
                bar("b", (0, -600, 200), (3000, -600, 200), 140, 400),
                bar("c", (900, -530, 300), (900, -70, 300), 80, 200),
            ],
            "blocking",
        ),
        ([bar("stud", (1000, 0, 0), (1000, 0, 2400), 140, 45), joist(width=45)], "stud"),
    ],
)
def test_minor_members_get_no_proposal(members, why):
    joints = joints_of(members)
    assert {joint.kind for joint in joints} == {"other"}
    assert why in joints[0].not_checked[-1]


def test_a_word_inside_another_does_not_exclude():
    assert seats(joints_of([girder(), joist(name="Primary joist")]))


def test_a_hanger_stops_the_proposal():
    hanger = Element(
        "guid", "Hanger", "IfcDiscreteAccessory", box_mesh(np.array([920, -140, 198]), np.array([1080, -70, 380]))
    )
    joints = joints_of(Building([girder(), joist(), joist(x=1600, name="bare")], hardware=[hanger]))
    assert {joint.supported.name: joint.kind for joint in joints} == {"joist": "connector", "bare": "housing"}


@pytest.mark.parametrize(
    ("settings", "kind"),
    [
        ({"enabled": False}, "other"),
        ({"choose": [{"storey": "level *", "joint": "none"}]}, "other"),
        ({"choose": [{"material": "Oak", "joint": "none"}]}, "housing"),
        ({"enabled": False, "choose": [{"name": "jo*", "ifc_class": "IfcBeam", "joint": "tenon"}]}, "tenon"),
    ],
)
def test_users_choose(settings, kind):
    (joint,) = joints_of([girder(), joist(storey="Level 1")], proposals=settings)
    assert joint.kind == kind


@given(
    into_post=st.booleans(),
    skew=st.sampled_from([0, 0, -25, 12]),
    slope=st.sampled_from([0, 0, -20, 8, 25]),
    reach=st.integers(-15, 100),
    width=st.integers(60, 140),
    depth=st.integers(160, 300),
    reverse=st.booleans(),
)
def test_a_proposal_once_cut_is_detected_as_it_was_described(into_post, skew, slope, reach, width, depth, reverse):
    a, s = math.radians(skew), math.radians(slope)
    direction = np.array([math.sin(a) * math.cos(s), math.cos(a) * math.cos(s), math.sin(s)])
    centre = np.array([1000, -70, 400 - depth / 2])
    ends = [centre - 2000 * direction, centre + reach * direction]
    host = bar("post", (1000, 30, -2000), (1000, 30, 2000), 200, 200) if into_post else girder()
    (proposed,), members = cut([host, bar("beam", *(ends[::-1] if reverse else ends), width, depth)])
    (modelled,) = joints_of(members)

    assert overlap_mm3(members) < 1
    assert (proposed.origin, modelled.origin, modelled.kind) == ("proposed", "modelled", proposed.kind)
    expected = asdict(proposed.geometry)
    expected = {key: value for key, value in expected.items() if key not in ("clear_spacing_mm", "corner_radius_mm")}
    if slope or skew:
        # Cut square to the host's face, the end's extents along a leaning member's own axes differ by definition.
        expected = {key: expected[key] for key in ("bearing_depth_mm", "bearing_length_mm", "bearing_width_mm")}
    assert mismatches(modelled.geometry, expected) == {}
    assert modelled.not_checked == proposed.not_checked == []


@pytest.mark.parametrize(
    ("under", "proposed"),
    [
        (bar("post", (1000, -120, -2000), (1000, -120, 200), 100, 100), False),
        (bar("ledger", (0, -95, 150), (3000, -95, 150), 50, 100), False),
        (bar("lath", (0, -120, 187), (3000, -120, 187), 50, 26), True),
        (bar("beam", (0, -900, 100), (3000, -900, 100), 100, 200), True),
    ],
)
def test_an_end_that_already_bears_is_not_housed(under, proposed):
    joints = joints_of([girder(), joist(), under])
    (joint,) = (j for j in joints if (j.host.name, j.supported.name) == ("girder", "joist"))
    assert (joint.origin == "proposed") == proposed
    assert proposed or "proposal_end_bears" in [reason.code for reason in joint.not_checked]


@pytest.mark.parametrize(("tip", "skew", "rise"), [(-90, 0, 0), (-70, 0, 0), (40, 0, 0), (-80, 900, 0), (-80, 0, -500)])
def test_a_proposal_says_how_it_changes_the_length(tip, skew, rise):
    member = bar("joist", (1000 + skew, -2000, 280 + rise), (1000, tip, 280), 80, 200)
    building = Building([girder(), member])
    found = detect(building, Project())
    size_proposals(found.joints, found.proposer.sites, lambda joint: Calculation())
    more = cut_proposals(building, found.joints)["joist"].length_mm - member.length_mm
    (note,) = found.joints[0].notes
    assert f"{abs(more):.0f} mm {'longer' if more > 0 else 'shorter'}" in note
    assert ("20 mm short" in note) == (tip == -90)


@pytest.mark.parametrize(
    ("near", "top", "given", "proposed"),
    [
        (-70, 200, {"substance": "concrete"}, False),
        (-70, 200, {"substance": "steel"}, False),
        (-70, 200, {"substance": "masonry", "load_bearing": False}, True),
        (-70, 175, {"substance": "concrete"}, True),
        (-1850, 200, {"substance": "concrete"}, True),
    ],
)
def test_an_end_on_a_wall_is_not_housed(near, top, given, proposed):
    wall = Element(
        "w", "Wall", "IfcWall", box_mesh(np.array([0, near - 150, -900]), np.array([3000, near, top])), **given
    )
    (joint,) = detect(Building([girder(), joist()]), Project(), lambda members: borne_ends(members, [wall])).joints
    assert (joint.origin == "proposed") == proposed
    assert proposed or "proposal_end_bears" in [reason.code for reason in joint.not_checked]


@pytest.mark.parametrize(("asked", "radius"), [(20, 20), (100, 30)])
def test_a_rounded_tenon_is_proposed_with_the_wood_that_it_will_have(asked, radius):
    members = [bar("post", (0, 0, 0), (0, 0, 5000), 150, 150), bar("beam", (3000, 0, 2800), (0, 0, 2800), 120, 240)]
    (joint,) = joints_of(members, proposals={"tenon": {"corner_radius_mm": asked}})
    assert joint.geometry.tenon_width_mm == pytest.approx(60 - (4 - math.pi) * radius**2 / 204, abs=0.1)
    assert joint.geometry.cut_sizes["width_mm"] == pytest.approx(60)
    made = list(cut_proposals(Building(members), [joint]).values())
    (found,) = joints_of(made)
    assert overlap_mm3(made) < 1
    assert found.geometry.bearing_width_mm < 60 - radius / 4
    assert asdict(found.geometry) == pytest.approx(asdict(joint.geometry) | {"corner_radius_mm": None}, abs=0.01)
