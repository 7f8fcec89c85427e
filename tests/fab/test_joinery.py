"""Carpentry joints get the machine's own processings. Each expected value is a size that the shape was drawn with."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from lxml import etree
from manifold3d import CrossSection, Manifold

from bimjoint.detect.cutting import cut_proposals
from bimjoint.fab import build_parts
from bimjoint.fab.btlx.writer import write_btlx
from bimjoint.fab.drawing.marks import marks_of
from bimjoint.geometry.solids import to_mesh
from bimjoint.model.building import Building, Element
from bimjoint.project.fabrication import FabricationSettings
from samples.shapes import Part, bar
from tests.fab.oracle import gap_mm3, rebuilt_independently
from tests.fab.shapes import (
    CUTS,
    FAR,
    D,
    L,
    W,
    beam,
    beyond,
    box,
    difference,
    mismatch,
    parts_of,
    run_of,
    seated,
    tenon,
    tessellated,
    turned,
)
from tests.support import carpentry, roofs
from tests.support.reading import joints_of
from tests.support.shared import shared_file

SIN, COS, TAN = (function(math.radians(30)) for function in (math.sin, math.cos, math.tan))


def rounded(width, height, radius, segments=32, round_top=True):
    """A prism along x about the origin. Without `round_top` it runs out upwards."""
    y, z = width / 2 - radius, height / 2 - radius
    centres = [(up, side) for side in (-y, y) for up in (-z, z if round_top else FAR)]
    outline = CrossSection.batch_hull([CrossSection.circle(radius, segments).translate(each) for each in centres])
    return outline.extrude(2 * FAR).translate((0, 0, -FAR)).rotate((0, -90, 0))


def dovetail(length=28.0, flank_deg=15.0, radius=25.0, cone_deg=4.0):
    """Along x from its shoulder at x = 0, its round end about the origin, and opening upwards."""
    cone, points = math.radians(cone_deg), []
    for x in (-1.0, length):
        reach = radius + x * math.tan(math.radians(flank_deg))
        turns = np.linspace(math.pi + cone, 2 * math.pi - cone, 13)
        arc = [(x, reach * math.cos(turn), reach * math.sin(turn)) for turn in turns]
        points += [*arc, *((x, y + math.copysign(300 * math.tan(cone), y), z + 300) for _, y, z in (arc[0], arc[-1]))]
    return Manifold.hull_points(points)


def end(length):
    return box((L - length, FAR), (-FAR, FAR), (-FAR, FAR))


# A hip that rises along x at 30°, over a plate's corner at x = 300, 40 above its underside.
_SEAT, _CORNER = ((-SIN, 0, -COS), (300, 0, -60)), (300, 0, -60)
_SLOPE = (0.1, 0, 1)
SHAPES = {
    "birdsmouth": lambda: CUTS["birdsmouth"][0],
    "skew birdsmouth": lambda: [beyond(((-1, -1, -(2**0.5)), (300, 0, -60)), ((1, 1, -(2**0.5)), (300, 0, -60)))],
    "hip seat": lambda: [beyond(_SEAT, ((COS, 1, -SIN), _CORNER), ((COS, -1, -SIN), _CORNER))],
    "hip on one plate": lambda: [beyond(_SEAT, ((COS, TAN, -SIN), _CORNER))],
    "valley seat": lambda: [beyond(_SEAT, ((COS, way * TAN, -SIN), _CORNER)) for way in (1, -1)],
    "backing": lambda: [beyond(((0, TAN, 1), (0, 10, 100))), beyond(((0, -1, 1), (0, 10, 100)))],
    "valley backing": lambda: [beyond(((0, TAN, 1), (0, 0, 80)), ((0, -TAN, 1), (0, 0, 80)))],
    "hip end": lambda: [beyond(((COS, way, -SIN), (L, 0, 100))) for way in (1, -0.6)],
    "claw": lambda: [beyond(((SIN, 0.1, COS), (L - 90, 0, -30)), ((COS, 0, -SIN), (L - 90, 0, -30)))],
    "splayed scarf": lambda: [beyond(((1, 0, 0), (L - 400, 0, 0)), ((0.3, 0, 1), (L, 0, -70)))],
    "hooked scarf": lambda: [
        beyond(((1, 0, 0), (L - 600, 0, 0)), (_SLOPE, (L, 0, -20))),
        beyond(((1, 0, 0), (L - 600, 0, 0)), (_SLOPE, (L, 0, -40)), ((-1, 0, 0.1), (L - 300, 0, -10))),
    ],
    "rounded tenon": lambda: [end(70) - rounded(40, 160, 20)],
    "eased tenon": lambda: [end(70) - rounded(60, 120, 12, 12).translate((0, 10, -20))],
    "full-depth rounded tenon": lambda: [end(70) - rounded(40, D, 20, 16)],
    "round-bottomed end": lambda: [end(30) - rounded(W, D, 15, 16, round_top=False)],
    "round tenon": lambda: [end(70) - rounded(50, 50, 25, 24)],
    "skew rounded tenon": lambda: [
        (box((0, FAR), (-FAR, FAR), (-FAR, FAR)) - (rounded(40, 160, 20, 16) ^ box((-9, 50), (-FAR, FAR), (-FAR, FAR))))
        .rotate((0, 0, 15))
        .translate((L - 80, 0, 0))
    ],
    "round dovetail": lambda: [end(28) - dovetail().translate((L - 28, 0, -25))],
    "round dovetail housing": lambda: [dovetail().rotate((0, 0, -90)).translate((400, W / 2, -25))],
    "round-bottomed housing": lambda: [
        rounded(80, 100, 15, 16, round_top=False).rotate((0, 0, 90)).translate((400, 0, 10))
        ^ box((0, FAR), (30, FAR), (-FAR, FAR))
    ],
    "housed tenon": lambda: [tenon((-15, 15), (-50, 50), 60), tenon((-40, 40), (-80, FAR), 80)],
    "six-sided hole": lambda: [Manifold.cylinder(FAR, 40, -1, 6).translate((400, 0, 50))],
}
_NECK = 2 * 25 * math.tan(math.radians(45 - 4 / 2))
_DOVETAIL = {"Length": 150, "Width": _NECK, "ConeAngle": 4, "FlankAngle": 15, "Shape": "radius", "ShapeRadius": 25}
# The processing, its side and its parameters. A beam's underside is side 1, on which StartY runs against its y.
EXPECTED = {
    "birdsmouth": ("BirdsMouth", 1, {"StartX": 300, "StartDepth": 50, "Inclination1": 30, "Inclination2": 120}),
    "skew birdsmouth": ("BirdsMouth", 1, {"StartX": 240, "Angle": 135, "Inclination1": 45, "Inclination2": 135}),
    "hip seat": (
        "HipValleyRafterNotch",
        1,
        {"Orientation": "start", "StartX": 300, "StartY": 60, "StartDepth": 40, "Inclination": 30, "AngleRefEdge": 45},
    ),
    "hip on one plate": ("HipValleyRafterNotch", 1, {"StartX": 300, "AngleRefEdge": 120, "AngleOppEdge": 60}),
    "valley seat": ("HipValleyRafterNotch", 1, {"StartDepth": 40, "AngleRefEdge": 120, "AngleOppEdge": 120}),
    "backing": ("RidgeValleyCut", 3, {"StartY": 70, "InclinationRefSide": 45, "InclinationOppSide": 30}),
    "valley backing": ("RidgeValleyCut", 3, {"StartDepth": 20, "InclinationRefSide": -30, "InclinationOppSide": -30}),
    "hip end": ("DoubleCut", 3, {"Orientation": "end", "StartX": L, "StartY": 60}),
    "claw": ("DoubleCut", 4, {"Orientation": "end", "Angle1": 30, "Angle2": 120}),
    "splayed scarf": ("SimpleScarf", 1, {"StartX": L, "Length": 400, "DepthRefSide": 30, "DepthOppSide": 50}),
    "hooked scarf": (
        "ScarfJoint",
        1,
        {"Length": 600, "LapDepth": 20 / 1.01**0.5, "LapLength": 300 * 1.01**0.5, "DepthOppSide": 80},
    ),
    "rounded tenon": (
        "Tenon",
        3,
        {"Length": 160, "Width": 40, "Height": 70, "StartDepth": 20, "Shape": "radius", "ShapeRadius": 20},
    ),
    "eased tenon": ("Tenon", 3, {"Length": 120, "Width": 60, "StartY": 70, "StartDepth": 60, "ShapeRadius": 12}),
    "full-depth rounded tenon": ("Tenon", 3, {"Length": D, "LengthLimitedTop": True, "ShapeRadius": 20}),
    "round-bottomed end": ("Tenon", 3, {"Width": W, "LengthLimitedTop": False, "ShapeRadius": 15}),
    "round tenon": ("Tenon", 3, {"Length": 50, "Width": 50, "StartDepth": 75, "ShapeRadius": 25}),
    "skew rounded tenon": ("Tenon", 3, {"Length": 160, "Width": 40, "Height": 50, "ShapeRadius": 20}),
    "round dovetail": ("DovetailTenon", 3, {"Height": 28, "LengthLimitedBottom": True, **_DOVETAIL}),
    "round dovetail housing": ("DovetailMortise", 2, {"Depth": 28, "StartX": 400, "Angle": 90, **_DOVETAIL}),
    "round-bottomed housing": (
        "Mortise",
        2,
        {"Length": 140, "Width": 80, "Depth": 30, "LengthLimitedTop": False, "ShapeRadius": 15},
    ),
    "six-sided hole": ("FreeContour", 3, {"Depth": 50}),
}


@pytest.fixture(scope="module")
def made():
    return cache(lambda name: parts_of([beam(name, SHAPES[name]())])[0])


def cuts_of(part):
    return [operation for operation in part.operations if operation.name != "Square end"]


def assert_has(operation, expected):
    assert {name: operation.parameters[name] for name in expected} == pytest.approx(expected, abs=0.01)


def fabricated(parts, hardware=(), **project):
    building = Building(roofs.members(parts), hardware=list(hardware))
    joints = joints_of(building, **project)
    run, cut = run_of(building.members, joints, hardware=building.hardware), cut_proposals(building, joints)
    fabrication = build_parts(run, cut, FabricationSettings())
    assert fabrication.not_made == []
    return {placement.member.name: part for part in fabrication.parts for placement in part.placements}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_joint_is_one_processing_with_the_sizes_that_it_was_drawn_with(made, name):
    part, (processing, side, parameters) = made(name), EXPECTED[name]
    (operation,) = (each for each in cuts_of(part) if each.processing != "JackRafterCut")
    assert (operation.processing, operation.side.number) == (processing, side)
    assert_has(operation, parameters)
    assert mismatch(part, part.placements[0]) < 1e-4 * (L * W * D - part.solid.Volume())


@pytest.mark.parametrize("name", ["hip seat", "hip end", "hooked scarf", "eased tenon", "round dovetail housing"])
def test_a_member_that_lies_turned_has_the_same_processing(made, name):
    (part,) = parts_of([turned(name, SHAPES[name](), 1, True)])
    assert [each.detail for each in cuts_of(part)] == [each.detail for each in cuts_of(made(name))]


def test_the_sheet_gives_a_rounded_tenons_true_size(made):
    assert "160 × 40, 70 long, corners R20" in [mark.operation.detail for mark in marks_of(made("rounded tenon"))]


def test_an_oval_tenon_has_its_true_size_and_its_curves_are_listed_as_missing():
    oval = rounded(40, 40, 20, 24).scale((1, 1, 3))
    (part,) = parts_of([beam("b", [end(70) - oval])])
    stub, *rest = cuts_of(part)
    assert_has(stub, {"Length": 120, "Width": 40, "StartDepth": 40, "Shape": "square", "LengthLimitedTop": True})
    assert {(each.name, each.processing) for each in rest} == {("Free-form cut", None)}
    assert mismatch(part, part.placements[0]) < 1


def test_a_twisted_tenon_is_not_given_as_a_larger_one():
    (part,) = parts_of([beam("b", [end(70) - box((0, FAR), (-20, 20), (-50, 50)).rotate((20, 0, 0))])])
    assert [each.processing for each in cuts_of(part)] == ["Pocket"] * 4


def test_clearance_keeps_a_round_mortise_round_and_its_seat_level():
    host = beam("host", [rounded(40, 120, 20).rotate((0, 0, 90)).translate((400, 0, 0)) ^ box((0, L), (0, W), (-D, D))])
    joint = seated(host, beam("beam"), "tenon", (400, W / 2, -60), (0, -1, 0))
    (part,) = parts_of([host], [joint], clearance_mm=1.0, cutter_radius_mm=8)
    (mortise,) = cuts_of(part)
    assert mortise.points[:, 1].min() == pytest.approx(D / 2 - 60, abs=0.05)
    found = [mortise.parameters[name] for name in ("Length", "Width", "Depth", "ShapeRadius")]
    assert found == pytest.approx([121, 42, 61, 21], abs=0.1)


def housed_mortise(**settings):
    host = beam("host", CUTS["housed mortise"][0])
    return parts_of([host], [seated(host, beam("beam"), "tenon", (420, W / 2, -40), (0, -1, 0))], **settings)[0]


def test_a_housed_tenon_and_its_mortise_are_nested_in_their_houses(made, tmp_path):
    house, stub = cuts_of(made("housed tenon"))
    assert_has(house, {"StartX": L - 80, "Length": 180, "Width": 80, "Height": 20})
    assert_has(stub, {"StartX": L - 60, "StartDepth": 50, "Length": 100, "Width": 30, "Height": 60})
    housing, mortise = cuts_of(host := housed_mortise())
    assert_has(housing, {"Length": 170, "Width": 80, "Depth": 15, "LengthLimitedTop": False})
    assert_has(mortise, {"StartDepth": 15, "Length": 90, "Width": 40, "Depth": 45})
    write_btlx([made("housed tenon"), host], "houses", "0", tmp_path / "houses.btlx")
    file = etree.parse(tmp_path / "houses.btlx")
    assert [len(file.findall(f".//{{*}}{path}")) for path in ("House/{*}Tenon", "HouseMortise/{*}Mortise")] == [1, 1]
    assert [each.processing for each in cuts_of(housed_mortise(processings="generic"))] == ["Lap", "Mortise"]


@pytest.fixture(scope="module")
def steps():
    return {shape: fabricated(roofs.step(shape)) for shape in ("front", "heel", "double")}


@pytest.mark.parametrize(
    ("shape", "depths"), [("front", ("step", 45, 0)), ("heel", ("heel", 0, 45)), ("double", ("double", 30, 45))]
)
def test_a_step_joint_is_a_step_and_its_notch(steps, shape, depths):
    (step,), (notch,) = cuts_of(steps[shape]["Strut"]), cuts_of(steps[shape]["Tie"])
    assert (step.processing, notch.processing) == ("StepJoint", "StepJointNotch")
    both = dict(zip(("StepShape", "StepDepth", "HeelDepth"), depths, strict=True)) | {"StrutInclination": 140}
    assert_has(step, both)
    assert_has(notch, both | {"StrutHeight": 160, "StartX": 3000 - 80 / math.sin(math.radians(40))})


def test_the_notch_of_a_narrow_strut_keeps_its_cheeks():
    (notch,) = cuts_of(fabricated(roofs.step(b=100))["Tie"])
    assert_has(notch, {"NotchLimited": True, "StartY": 20, "NotchWidth": 100})


def test_a_step_that_differs_from_the_processing_is_not_called_one():
    """The strut's back is relieved by 2 mm at its heel, which no parameter can say."""
    tie, strut = roofs.step()
    nose, heel = 80 / math.sin(math.radians(40)) - 45 * math.tan(math.radians(20)), -80 / math.sin(math.radians(40))
    strut.cuts.append(roofs.across([(nose, -45), (2 * heel - nose, 49), (2 * heel - nose, -100)]))
    assert [each.processing for each in cuts_of(fabricated([tie, strut])["Strut"])] == ["DoubleCut"]


@pytest.mark.parametrize(
    ("parts", "processings"),
    [
        (lambda: roofs.rafter_on_plate(cut=None), {"Plate": [], "Rafter": ["BirdsMouth"]}),
        (lambda: roofs.step(cut=False), {"Tie": ["StepJointNotch"], "Strut": ["StepJoint"]}),
        (roofs.claw, {"Plate": [], "Rafter": ["DoubleCut"]}),
        (roofs.ridge, {"West": ["JackRafterCut"], "East": ["JackRafterCut"]}),
        (lambda: carpentry.lap()[0], {"Lower": ["Lap"], "Upper": ["Lap"]}),
        (lambda: carpentry.scarf("tabled")[0], {"Lower": ["Lap", "Lap"], "Upper": ["Lap", "Lap"]}),
        (
            lambda: carpentry.stud(pegs="holes")[0],
            {"Sill": ["Mortise", "Drilling"], "Stud": ["Tenon", "Drilling"]},
        ),
        (
            lambda: carpentry.brace()[0],
            {"Host": ["Mortise", "Drilling"], "Brace": ["JackRafterCut", "JackRafterCut", "Tenon", "Drilling"]},
        ),
    ],
    ids=["proposed birdsmouth", "proposed step", "claw", "butt", "lap", "scarf", "pegged stud", "pegged brace"],
)
def test_every_kind_of_joint_is_fabricated(parts, processings):
    assert {
        name: [each.processing for each in cuts_of(part)] for name, part in fabricated(parts()).items()
    } == processings


def test_a_proposed_tenon_is_made_with_round_corners():
    uncut = [
        Part("Post", bar((0, 0, 0), (0, 0, 3000), 150, 150)),
        Part("Beam", bar((2000, 0, 1500), (0, 0, 1500), 120, 240)),
    ]
    parts = fabricated(uncut, proposals={"tenon": {"corner_radius_mm": 20}})
    for name, processing in (("Post", "Mortise"), ("Beam", "Tenon")):
        (operation,) = cuts_of(parts[name])
        assert operation.processing == processing
        assert_has(operation, {"Length": 204, "Width": 60, "Shape": "radius", "ShapeRadius": 20})


@pytest.mark.parametrize(
    ("sides", "length", "processing", "removed"),
    [(24, 160, "Drilling", math.pi * 100), (24, 130, "Drilling", math.pi * 100), (4, 160, "Mortise", 200)],
)
def test_a_peg_in_undrilled_timber_gets_its_holes(sides, length, processing, removed):
    timbers = carpentry.stud()[0]
    body = Manifold.cylinder(length, 10, -1, sides).rotate((-90, 0, 0)).translate((0, -80, 50))
    plain, pegged = (
        fabricated(timbers),
        fabricated(timbers, [Element("p", "Peg", "IfcMember", to_mesh(body), "", "timber")]),
    )
    for name, wood_mm in (("Sill", length - 40), ("Stud", 40)):
        assert len(cuts_of(pegged[name])) == 2
        assert processing in [each.processing for each in cuts_of(pegged[name])]
        assert plain[name].solid.Volume() - pegged[name].solid.Volume() == pytest.approx(removed * wood_mm, rel=1e-3)
        assert "peg_holes_added" in {flag.code for flag in pegged[name].flags}


def test_generic_processings_can_be_asked_for():
    cuts = [*SHAPES["hip seat"](), *SHAPES["hip end"](), *SHAPES["backing"]()]
    (part,) = parts_of([beam("hip", cuts)], processings="generic")
    assert {each.processing for each in part.operations} == {"JackRafterCut", "LongitudinalCut", "Pocket"}


def test_the_joinery_is_valid_btlx(made, steps, tmp_path):
    schema = etree.XMLSchema(etree.parse(shared_file("btlx/BTLx_2_3_1.offline.xsd")))
    parts = [*map(made, SHAPES), housed_mortise(), *(part for both in steps.values() for part in both.values())]
    write_btlx(parts, "joinery", "0", tmp_path / "all.btlx")
    schema.assertValid(etree.parse(tmp_path / "all.btlx"))


def squared(part):
    shape = {"Shape": "square"}
    return replace(part, operations=[replace(each, parameters=each.parameters | shape) for each in cuts_of(part)])


def test_an_independent_reader_rebuilds_the_joinery_that_it_knows(made, steps, tmp_path):
    names = ["hip end", "claw", "splayed scarf", "six-sided hole"]
    parts = [*map(made, names), *(part for both in steps.values() for part in both.values())]
    parts += [parts_of([turned(name, SHAPES[name](), 1, True)])[0] for name in names]
    parts += [each for shape in ("front", "double") for each in fabricated(mirrored(roofs.step(shape))).values()]
    # It cannot round a corner, so it is given square ones, and must differ by just those.
    lean = math.tan(math.radians(15))
    corner = 2 * (math.tan(math.radians(43)) - 6 * math.sin(math.radians(172 / 12)) / 2)
    corners = {
        "rounded tenon": 70 * 20**2 * (4 - 16 * math.sin(math.pi / 16)),
        "round dovetail": corner * ((25 + 28 * lean) ** 3 - 25**3) / (3 * lean),
    }
    corners["round dovetail housing"] = corners["round dovetail"]
    rounds = [squared(made(name)) for name in corners]
    rebuilt = rebuilt_independently(parts + rounds, tmp_path)
    for part, theirs in zip(parts, rebuilt, strict=False):
        assert gap_mm3(part, theirs) < 1e-4 * (part.blank.size.prod() - part.solid.Volume()), part.operations
    for part, theirs, wood in zip(rounds, rebuilt[len(parts) :], corners.values(), strict=True):
        ours = part.placed(part.placements[0])
        assert difference(tessellated(theirs), tessellated(ours)) == pytest.approx(wood, rel=1e-3)
    assert gap_mm3(parts[0], rebuilt[0].translate((0, 0.1, 0))) > 0.09 * L * D


def mirrored(parts):
    """The same parts with their axes reversed, so that each joint is at the other end."""
    for part in parts:
        body = part.body
        flip = np.array([[-1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, body.height], [0, 0, 0, 1]])
        part.body = replace(body, placement=body.placement @ flip)
    return parts
