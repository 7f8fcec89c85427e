"""Cuts are recognised as the right processings, and the solid is the member's body."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from manifold3d import CrossSection, Manifold

from bimjoint.geometry.space import Mesh
from tests.fab.shapes import CUTS, FAR, D, L, W, beam, beyond, box, mismatch, parts_of, rod, tenon, turned


def cuts_of(part):
    return [operation for operation in part.operations if operation.name != "Square end"]


def removed(part):
    return part.blank.size.prod() - part.solid.Volume()


@pytest.mark.parametrize("name", CUTS)
@pytest.mark.parametrize("turn", [(0, False), (1, True)], ids=["upright", "turned"])
def test_each_cut_gives_its_processing_and_an_exact_solid(name, turn):
    cuts, expected = CUTS[name]
    (part,) = parts_of([turned(name, cuts, *turn)])
    assert sorted(operation.processing for operation in cuts_of(part)) == sorted(expected)
    assert part.solid.ShapeType() == "Solid"
    assert part.solid.isValid()
    assert mismatch(part, part.placements[0]) < 1e-5 * removed(part)


def test_a_housing_has_the_parameters_worked_out_by_hand():
    (part,) = parts_of([beam("girder", [box((500, 620), (-FAR, -20), (-70, FAR))])])
    (lap,) = cuts_of(part)
    found = {name: lap.parameters[name] for name in ("StartX", "StartY", "Length", "Width", "Depth")}
    assert found == pytest.approx({"StartX": 500, "StartY": 30, "Length": 120, "Width": 170, "Depth": 40})
    assert (lap.side.number, set(lap.open_faces)) == (4, {"Top", "Back"})


@pytest.mark.parametrize("segments", [8, 24])
@pytest.mark.parametrize(
    ("start", "direction", "length", "in_wood", "through"),
    [
        ((300, -80, 10), (0, 1, 0), 200, W, True),
        ((300, 10, 110), (0, 0, -1), 90, 80, False),
        ((L + 10, 0, 30), (-1, 0, 0), 410, 400, False),
        ((270, 0, 140), (0.6, 0, -0.8), 150, 100, False),
    ],
)
def test_holes_become_true_cylinders(segments, start, direction, length, in_wood, through):
    (part,) = parts_of([beam("drilled", [rod(start, direction, length, 16, segments)])])
    (drilling,) = cuts_of(part)
    assert (drilling.parameters["Diameter"], drilling.parameters["DepthLimited"]) == (16, not through)
    assert [face.geomType() for face in part.solid.Faces()].count("CYLINDER") == 1
    assert removed(part) == pytest.approx(math.pi * 8**2 * in_wood, rel=1e-4)


def test_a_dowel_hole_through_a_slot_is_one_drilling_and_a_counterbore_two():
    bolt = [rod((300, -80, 0), (0, 1, 0), 200, 12), rod((300, -80, 0), (0, 1, 0), 35, 40)]
    (part,) = parts_of([beam("b", [*CUTS["slot"][0], rod((850, -80, 0), (0, 1, 0), 200, 16), *bolt])])
    drillings = [each.parameters for each in part.operations if each.processing == "Drilling"]
    assert sorted((each["Diameter"], round(each["Depth"], 3)) for each in drillings) == [(12, W), (16, W), (40, 15)]


def test_a_mortise_with_round_corners_keeps_its_radius():
    outline = CrossSection.batch_hull(
        [CrossSection.circle(10, 32).translate((x, y)) for x in (410, 510) for y in (-10, 10)]
    )
    (part,) = parts_of([beam("b", [outline.extrude(200).translate((0, 0, 40))])])
    (mortise,) = cuts_of(part)
    sizes = [mortise.parameters[name] for name in ("Length", "Width", "Depth", "ShapeRadius")]
    assert sizes == pytest.approx([120, 40, 60, 10], abs=0.01)


@pytest.mark.parametrize(
    "cut",
    [
        lambda: Manifold.sphere(40, 24).translate((300, 0, 110)),
        lambda: box((300, 340), (-10, 10), (-10, 10)),
        lambda: box((-FAR, FAR), (30, FAR), (70, FAR)) - rod((-10, 30, 70), (1, 0, 0), 2 * L, 59, 32),
    ],
    ids=["bowl", "cavity", "rounded edge"],
)
def test_a_cut_with_no_processing_stays_in_the_solid_and_is_listed(cut):
    (part,) = parts_of([beam("b", [cut(), box((600, 680), (-FAR, -30), (0, FAR))])])
    assert "missing_from_btlx" in {flag.code for flag in part.flags}
    assert "Lap" in [operation.processing for operation in part.operations]
    assert abs(removed(part) - (L * W * D - part.placements[0].member.mesh.volume_mm3)) < 1e-4 * removed(part)


def test_a_hole_in_a_free_form_part_is_still_a_cylinder():
    (part,) = parts_of(
        [beam("b", [Manifold.sphere(40, 16).translate((300, 0, 110)), rod((600, -80, 0), (0, 1, 0), 200, 16)])]
    )
    assert [face.geomType() for face in part.solid.Faces()].count("CYLINDER") == 1


@pytest.mark.parametrize("name", ["skewed housing", "notched tenon", "birdsmouth", "dovetail"])
def test_rounding_in_the_model_changes_no_processing(name):
    cuts, expected = CUTS[name]
    member = beam(name, cuts)
    noise = np.random.default_rng(1).uniform(-5e-4, 5e-4, member.mesh.vertices.shape)
    member.mesh = Mesh(member.mesh.vertices + noise, member.mesh.triangles)
    assert sorted(operation.processing for operation in cuts_of(parts_of([member])[0])) == sorted(expected)


def test_cuts_that_sever_the_blank_are_flagged():
    (part,) = parts_of([beam("b", [box((400, 420), (-FAR, FAR), (-FAR, FAR))])])
    assert len(part.solid.Solids()) == 2
    assert "geometry" in {flag.code for flag in part.flags}


@st.composite
def any_cut(draw):
    x, length = draw(st.integers(0, 90)) * 10 + 3, draw(st.integers(3, 20)) * 10
    depth, angle = draw(st.integers(1, 5)) * 9, draw(st.sampled_from([0, 0, 17, 33]))
    cut = draw(
        st.sampled_from(
            [
                box((0, length), (W / 2 - depth, FAR), (-depth, FAR)).rotate((0, angle, 0)).translate((x, 0, 0)),
                box((0, length), (-FAR, FAR), (D / 2 - depth, FAR)).rotate((0, 0, angle)).translate((x, 0, 0)),
                box((x, x + length), (-FAR, depth - W / 2), (-30, 20)),
                beyond(((-1, angle / 50, 0.4), (depth, 0, 0))),
                tenon((-20, 20), (-depth, 50)),
            ]
        )
    )
    return cut.rotate((180 * draw(st.booleans()), 0, 0))


@settings(max_examples=30)
@given(st.lists(any_cut(), min_size=2, max_size=5))
def test_no_wood_is_lost_or_gained_whatever_the_cuts(cuts):
    member = beam("b", cuts)
    (part,) = parts_of([member])
    assert part.solid.isValid()
    assert not part.machining.freeform
    assert part.solid.Volume() == pytest.approx(member.mesh.volume_mm3, abs=1e-4 * removed(part))


def test_a_groove_that_runs_into_a_rebate_is_described():
    groove = beyond(((0, 1, 0.3), (0, 20, 50)), ((0, -0.3, 1), (0, 20, 50)), ((0, -1, -0.3), (0, 35, 50)))
    (part,) = parts_of([beam("b", [groove, box((-FAR, FAR), (25, FAR), (60, FAR))])])
    assert all(operation.processing for operation in part.operations)
    assert mismatch(part, part.placements[0]) < 1e-5 * removed(part)
