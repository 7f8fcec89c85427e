"""Birdsmouths, steps and ridges are measured as they were cut, and proposed where they are missing."""

import json
import math
from dataclasses import asdict

import numpy as np
import pytest

from bimjoint.detect.cutting import cut_proposals
from bimjoint.model.building import Building
from samples.ifc_builder import ENCODINGS, write_ifc
from samples.shapes import Part, bar, box
from tests.support import roofs
from tests.support.reading import joints_of, mismatches, read
from tests.support.shared import shared_file
from tests.support.variants import variant


def only(parts, **project):
    [joint] = joints_of(roofs.members(parts), **project)
    return joint


def drawn(rng):
    """Each kind at random sizes: its parts, its kind and its measurements."""
    pitch, b, h = rng.uniform(22, 55), rng.uniform(60, 120), rng.uniform(150, 220)
    sine, cosine, t = math.sin(math.radians(pitch)), math.cos(math.radians(pitch)), rng.uniform(25, 45)
    seat = {"angle_deg": pitch, "notch_depth_mm": t, "plumb_height_mm": t / cosine}
    yield roofs.rafter_on_plate(pitch, t, b, h), "bearing", seat | {"shape": "birdsmouth", "seat_length_mm": t / sine}
    length = min((h - 2 * t) / sine, 300)
    yield (
        roofs.claw(pitch, 2 * t, b, h),
        "bearing",
        {"shape": "claw", "notch_depth_mm": 2 * t, "seat_length_mm": length},
    )
    sloping = {"shape": "sloping", "seat_length_mm": t / sine / cosine, "seat_drop_mm": t / cosine / 2}
    yield roofs.rafter_on_plate(pitch, t, b, h, cut="plate"), "bearing", sloping
    for shape in ("front", "heel", "double"):
        sizes = {"shape": shape, "step_depth_mm": t + 5, "angle_deg": pitch, "step_width_mm": b}
        if shape == "front":
            sizes["ahead_mm"] = 400 + (t + 5) * math.tan(math.radians(pitch / 2))
        yield roofs.step(shape, pitch, t + 5, b, h), "step_joint", sizes
    yield roofs.ridge(pitch, b, h), "butt", {"shape": "mitre", "face_length_mm": h / cosine, "angle_deg": pitch}
    bridle = {"shape": "bridle", "face_width_mm": 2 * b / 3, "second_width_mm": b / 3, "host_depth_mm": h}
    yield roofs.ridge(pitch, b, h, bridle=True), "butt", bridle | {"face_length_mm": h / (2 * sine * cosine)}


@pytest.mark.parametrize(("seed", "encoding"), list(enumerate(ENCODINGS)))
def test_they_are_found_at_any_size_in_any_encoding(seed, encoding, tmp_path):
    rng, parts, expected = np.random.default_rng(seed), [], {}
    for number, (own, kind, sizes) in enumerate(drawn(rng)):
        own = roofs.moved(own, rng.uniform(0, 360), (10_000 * number, 0, 3000))
        for part in own:
            part.name = f"{number} {part.name}"
        parts += own
        expected[str(number)] = kind, sizes
    joints = joints_of(read(write_ifc(parts, tmp_path / "roof.ifc", encoding)))
    found = {j.host.name[0]: (j.kind, mismatches(j.geometry, expected[j.host.name[0]][1])) for j in joints}
    assert found == {number: (kind, {}) for number, (kind, _) in expected.items()}
    assert len(joints) == len(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_compass_and_the_ids_change_nothing(seed):
    uncut = roofs.rafter_on_plate(notch=80, cut=None), roofs.step(cut=False), roofs.rafter_on_plate(skew=45, cut=None)
    for parts in [*(own for own, _, _ in drawn(np.random.default_rng(seed + 10))), *uncut]:
        building = Building(roofs.members(parts))
        [one], [other] = joints_of(building), joints_of(variant(building, seed).building)
        sizes = {name: size for name, size in asdict(one.geometry).items() if size is not None}
        assert mismatches(other.geometry, sizes, 0.1) == {}


def test_the_specimens_of_other_projects():
    folder = shared_file("models/frames")
    found = {(joint.host.guid, joint.supported.guid): joint for joint in joints_of(read(folder / "specimens_a.ifc"))}
    kinds = {"birdsmouth": "bearing", "step_joint": "step_joint"}
    labels = json.loads((folder / "specimens_a.joints.json").read_text(encoding="utf-8"))["joints"]
    labels = [label for label in labels if label["kind"] in kinds]
    assert len(labels) == 6
    for label in labels:
        joint = found[label["host"], label["supported"]]
        assert (joint.kind, mismatches(joint.geometry, label["geometry"])) == (kinds[label["kind"]], {})


def test_a_hip_is_measured_at_its_deepest():
    # The plate's edge crosses the hip at 45°, so it lies b/2·sin δ deeper on one side.
    sizes = {"skew_deg": 45, "notch_depth_mm": 30 + 40 * 0.5, "contact_area_mm2": 80 * 30 / 0.5}
    assert mismatches(only(roofs.rafter_on_plate(30, 30, skew=45)).geometry, sizes) == {}


def test_a_seat_that_runs_past_its_plate():
    sizes = {"seat_length_mm": 60, "notch_depth_mm": 50, "runout_mm": 20}
    assert mismatches(only(roofs.rafter_on_plate(30, 50, plate=60)).geometry, sizes) == {}


def test_a_cut_ahead_of_a_step_ends_its_shear_plane():
    parts = roofs.step(angle=30)
    parts[0].cuts.append(box((260, -200, -60), (300, 200, 10)))
    assert only(parts).geometry.ahead_mm == pytest.approx(100 + 45 * math.tan(math.radians(15)), abs=0.5)


def test_a_step_under_a_beam_and_in_a_post():
    flip = np.diag([1.0, -1.0, -1.0, 1.0])
    stand = np.array([[0.0, 0, 1, 0], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 1]])
    for matrix in (flip, stand):
        parts = [
            Part(part.name, part.body.moved(matrix), [cut.moved(matrix) for cut in part.cuts])
            for part in roofs.step(b=140, tie=(200, 200))
        ]
        assert mismatches(only(parts).geometry, {"shape": "front", "step_depth_mm": 45, "angle_deg": 40}) == {}


def test_a_flat_heel_is_no_step_unless_one_is_asked_for():
    tie, strut = roofs.step(cut=False)
    strut = Part("Strut", roofs.step()[1].body, [box((-3000, -500, -900), (3000, 500, 0))])
    assert only([tie, strut]).kind == "bearing"
    asked = only([tie, strut], proposals={"choose": [{"name": "Strut", "joint": "step_joint"}]})
    assert (asked.kind, asked.origin) == ("step_joint", "proposed")


def test_a_square_butt_is_one_and_a_splayed_scarf_is_not():
    ends = [Part("One", bar((-2000, 0, 0), (0, 0, 0), 100, 160)), Part("Two", bar((0, 0, 0), (2000, 0, 0), 100, 160))]
    assert mismatches(only(ends).geometry, {"shape": "square", "face_width_mm": 100, "face_length_mm": 160}) == {}
    splay = [(-100, -100), (100, 100)]
    one = Part("One", bar((-2000, 0, 0), (100, 0, 0), 100, 160), [roofs.across([*splay, (300, 100), (300, -100)])])
    two = Part("Two", bar((-100, 0, 0), (2000, 0, 0), 100, 160), [roofs.across([*splay, (-300, 100), (-300, -100)])])
    assert only([one, two]).kind != "butt"


@pytest.mark.parametrize(
    ("parts", "sizes"),
    [
        (roofs.rafter_on_plate(30, 40, cut=None), {"notch_depth_mm": 40, "seat_length_mm": 80, "host_notch_mm": 0}),
        # A third of 180, and the other 30.6 mm out of the plate.
        (roofs.rafter_on_plate(30, 90, cut=None), {"notch_depth_mm": 59.4, "host_notch_mm": 30.6 / 0.866}),
        (roofs.rafter_on_plate(30, 30, skew=45, cut=None), {"notch_depth_mm": 50, "skew_deg": 45}),
        (roofs.step(cut=False), {"shape": "front", "step_depth_mm": 60, "face_angle_deg": 20}),
        (roofs.step(angle=62, b=100, cut=False), {"step_depth_mm": 40, "step_width_mm": 100}),
    ],
)
def test_a_proposal_is_cut_and_found_again(parts, sizes):
    building = Building(roofs.members(parts))
    [proposed] = joints_of(building)
    assert (proposed.origin, mismatches(proposed.geometry, sizes)) == ("proposed", {})
    cut = cut_proposals(building, [proposed])
    [again] = joints_of([cut.get(member.key, member) for member in building.members])
    measured = {name: size for name, size in asdict(proposed.geometry).items() if size is not None}
    assert (again.origin, again.id, mismatches(again.geometry, measured)) == ("modelled", proposed.id, {})
    [off] = joints_of(building, proposals={"enabled": False})
    assert (off.origin, off.id, bool(off.not_checked)) == ("modelled", proposed.id, True)


def test_no_step_is_proposed_without_timber_ahead_or_for_a_brace():
    assert only(roofs.step(ahead=30, cut=False)).origin == "modelled"
    parts = roofs.step(cut=False)
    parts[1].name = "Knee brace"
    assert only(parts).origin == "modelled"


@pytest.mark.parametrize("start", [(-2000, 0, -750), (-2000, -2000, -40)], ids=["sloping", "skewed"])
def test_an_uncut_end_in_a_pocket_stays_a_housing(start):
    end = Part("Joist", bar(start, (30, 0, -40), 80, 160))
    girder = Part("Girder", bar((120, -2000, -150), (120, 2000, -150), 240, 300), [end.body])
    assert only([girder, end]).kind not in ("bearing", "step_joint")


def test_a_wafer_over_a_rafters_end_is_no_face():
    s = 0.5**0.5
    east = Part("East", bar((2000 * s, 0, -2000 * s), (-78.5 * s, 0, 78.5 * s), 80, 160))
    west = Part("West", bar((-2000 * s, 0, -2000 * s), (80 * s, 0, 80 * s), 80, 160), [east.body])
    geometry = only([west, east]).geometry
    assert (geometry.second_width_mm, geometry.host_depth_mm, geometry.supported_depth_mm) == (
        None,
        pytest.approx(160),
        pytest.approx(160),
    )


def test_a_notched_ridge_has_only_the_wood_behind_its_faces():
    # East's square end sits in a notch, half as deep as West, in the underside of West's end.
    s = 0.5**0.5
    east = Part("East", bar((2000 * s, 0, -2000 * s), (0, 0, 0), 80, 160))
    west = Part("West", bar((-2000 * s, 0, -2000 * s), (80 * s, 0, 80 * s), 80, 160), [east.body])
    joint = only([west, east])
    depths = {joint.host.name: joint.geometry.host_depth_mm, joint.supported.name: joint.geometry.supported_depth_mm}
    assert depths == pytest.approx({"West": 80, "East": 160}, abs=0.5)
