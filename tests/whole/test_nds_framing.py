"""A framer's ordinary details under the NDS, against hand calculations in inches and pounds."""

import math
import re

import numpy as np
import pytest

import bimjoint
from bimjoint.calc import HousingInput, check_housing, load_pack
from bimjoint.units import IMPERIAL
from bimjoint.units.round_sizes import RoundSizes
from samples.ifc_builder import write_ifc
from samples.joinery import cut_housing, cut_tenon, site_at
from samples.shapes import Part, bar, box
from tests.calc.nds import FIR, IN, LB, codes, mm, own_pack, pounds
from tests.support import roofs

ON_ENDS = '[[loads.supports]]\nname = "Beam"\nat = "ends"\n'
FLOOR = "[loads]\ndead_psf = 10\nlive_psf = 40\n"


def timber(name, start, stop, b, d, material="DF #1", **more):
    return Part(name, bar(np.multiply(start, IN), np.multiply(stop, IN), b * IN, d * IN), material=material, **more)


def block(low, high):
    return box(np.multiply(low, IN), np.multiply(high, IN))


def inches(**sizes):
    return {name: size * IN for name, size in sizes.items()}


def line_load(case, plf):
    area = '[[loads.area]]\nname = "Beam"\nsurface = "none"\n'
    return f'[loads]\ndead_psf = 0\n{area}[[loads.line]]\nname = "Beam"\ncase = "{case}"\nplf = {plf}\n'


@pytest.fixture
def run(tmp_path):
    def run(parts, project="", rows=(), rules="nds", **options):
        (tmp_path / "project.toml").write_text(f"format = 1\n{project}", encoding="utf-8")
        if rows:
            options["loads"] = tmp_path / "loads.csv"
            text = "\n".join(["supported,host,combination,shear_lb,axial_lb", *rows])
            options["loads"].write_text(text, encoding="utf-8")
        options = bimjoint.Options(rules=rules, project=tmp_path / "project.toml", **options)
        return bimjoint.check(write_ifc(parts, tmp_path / "model.ifc"), options=options)

    return run


def resistances(joint):
    return {check.id: check.resistance / LB for check in joint.checks}


def advice(joint):
    return IMPERIAL.sentence(joint.remedy.summary)


def joist_in_summer(notch=0.0):
    """A 4 × 8 housed 1 1/2 in into an 8 × 12, four feet from its ends."""
    depth, width = 7.25, 3.5
    summer = timber("Summer", (3.75, -48, -5.75), (3.75, 48, -5.75), 7.5, 11.5)
    joist = timber("Joist", (-120, 0, -depth / 2), (1.5, 0, -depth / 2), width, depth)
    site = site_at(0, 0, -depth * IN, (1, 0))
    cut_housing(summer, joist, site, **inches(width=width, top=depth + 1, depth=1.5, notch=notch))
    return [summer, joist]


def girt_in_post(top=0, bottom=0, material="DF #1"):
    """A 6 × 10 housed 1 in into an 8 × 8, with a tenon 2 in thick."""
    post = timber("Post", (3.75, 0, 0), (3.75, 0, 120), 7.5, 7.5, material, ifc_class="IfcColumn")
    girt = timber("Girt", (-144, 0, 84.75), (6, 0, 84.75), 5.5, 9.5, material)
    sizes = inches(length=5, width=2, top=top, bottom=bottom, housed=1)
    cut_tenon(post, girt, site_at(0, 0, 80 * IN, (1, 0)), section=(5.5 * IN, 9.5 * IN), **sizes)
    return [post, girt]


@pytest.mark.parametrize("bottom", [0, 3])
def test_a_housed_girt_bears_in_its_housing(run, bottom):
    [joint] = run(girt_in_post(bottom=bottom), rows=["Girt,Post,D,100,0", "Girt,Post,D+L,2700,0"]).joints
    assert (joint.status, joint.utilisation) == ("pass", pytest.approx(2700 / (625 * 5.5 * 1), rel=2e-3))
    found = resistances(joint)
    assert "tenon_shear" not in found
    assert found["supported_shear"] == pytest.approx(2 / 3 * 170 * 5.5 * 9.5, rel=2e-3)
    assert found["seat_bearing"] == pytest.approx(0.75 * 1000 * 5.5, rel=2e-3)


@pytest.mark.parametrize(
    ("part", "cut"),
    [(0, ((-1, -3, 79.75), (1, 3, 81))), (1, ((-4, -3, 85), (1, 3, 90)))],
    ids=["a gap under it", "its top cut away at the face"],
)
def test_a_housing_that_does_not_carry_the_whole_end_is_not_counted(run, part, cut):
    parts = girt_in_post()
    parts[part].cuts.append(block(*cut))
    [joint] = run(parts, rows=["Girt,Post,D+L,2700,0"]).joints
    assert (joint.status, joint.geometry["housed_seat_mm2"]) == ("fail", 0)


@pytest.mark.parametrize(("top", "reasons"), [(3.75, []), (4, ["top_notch_beyond_nds_limit"])])
def test_glulam_may_lose_two_fifths_from_the_top_of_its_end(run, top, reasons):
    post = timber("Post", (3.75, 0, 0), (3.75, 0, 120), 7.5, 7.5, ifc_class="IfcColumn")
    beam = timber("Girt", (-144, 0, 84.75), (4, 0, 84.75), 5.125, 9.5, "24F-V4")
    sizes = inches(length=4, width=5.125, top=top, bottom=0)
    cut_tenon(post, beam, site_at(0, 0, 80 * IN, (1, 0)), section=(5.125 * IN, 9.5 * IN), **sizes)
    [joint] = run([post, beam], rows=["Girt,Post,D+L,1000,0"]).joints
    assert [reason.code for reason in joint.reasons] == reasons


def low_seat(lb, pack, end=46, seat=4.25):
    sizes = mm(host_width=7.5, host_depth=11.5, bearing_depth=seat, housing_width=3.5, housing_depth=1.5)
    given = HousingInput(**sizes, **mm(host_end_distance=end), host_grade=FIR, supported_grade=FIR, shear_kN=lb * LB)
    return check_housing(given, pack)


AS_FASTENERS_LB = 2 / 3 * 170 * 6 * 4.25 * (4.25 / 11.5) ** 2  # 395
AS_TESTED_LB = 14 * 152.4 * math.sqrt(107.95 / (1 - 4.25 / 11.5)) / 3.32 / 4.44822  # 1890


def test_the_rule_for_fasteners_alone_fails_no_seat(tmp_path):
    light, usual, heavy = (low_seat(lb, load_pack("nds")) for lb in (390, 544, 1900))
    assert (light.status, pounds(light)["host_splitting"]) == ("pass", pytest.approx(AS_FASTENERS_LB, rel=1e-3))
    assert (usual.status, codes(usual)) == ("not_checked", ["seat_splitting_unsettled"])
    assert (heavy.status, heavy.utilisation) == ("fail", pytest.approx(1900 / AS_TESTED_LB, rel=1e-3))
    assert heavy.governing.substituted.startswith("R = 402.9·(7.5 − 1.5)·√(4.25/(1 − 4.25/11.5))/3.32·1·1·1 = 189")
    assert low_seat(544, own_pack(tmp_path, "[limits]\ntested_splitting = true")).status == "pass"


def test_tests_give_less_at_the_end_and_never_more_than_the_code_gives_far_from_it():
    at_end = low_seat(544, load_pack("nds"), end=5.75)
    assert pounds(at_end)["host_end_splitting"] == pytest.approx(0.75 * AS_TESTED_LB, rel=1e-3)
    high = low_seat(8000, load_pack("nds"), seat=10.3)  # fracture at 7231 lb
    assert pounds(high)["host_end_splitting"] == pytest.approx(2 / 3 * 170 * 6 * 10.3, rel=1e-3)


@pytest.mark.parametrize(("rules", "label", "factor"), [("nds", "D+L", 0.9), ("nds-lrfd", "1.2D+1.6L", 2.16 * 0.6)])
def test_a_row_labelled_d_is_dead_load(run, rules, label, factor):
    rows = ["Joist,Summer,D,900,0", f"Joist,Summer,{label},950,0"]
    [joint] = run(joist_in_summer(notch=1.75), rows=rows, rules=rules).joints
    assert resistances(joint)["supported_shear"] == pytest.approx(2 / 3 * 180 * 3.5 * 5.5 * factor, rel=1e-3)


@pytest.mark.parametrize(("rules", "status"), [("nds", "pass"), ("nds-lrfd", "not_checked")])
def test_dead_load_alone_is_a_combination_only_for_allowable_stress(run, rules, status):
    assert run(joist_in_summer(), rows=["Joist,Summer,D,300,0"], rules=rules).joints[0].status == status


@pytest.mark.parametrize(("material", "start", "stop"), [("DF #1", 70, 73), ("24F-V4", 30, 33), ("24F-V4", 40, 100)])
def test_no_notch_in_the_stretched_face_is_too_shallow_to_count(run, material, start, stop):
    beam = timber("Beam", (0, 0, 6), (144, 0, 6), 5.125, 12, material)
    beam.cuts.append(block((start, -4, -1), (stop, 4, 0.75)))
    [member] = run([beam], line_load("live", 300) + ON_ENDS).members
    assert "notch_in_span_beyond_nds" in [reason.code for reason in member.span.reasons]


def test_a_cog_in_the_middle_third_does_not_pass_when_members_are_not_checked(run):
    parts = [timber("Beam", (x, -60, -5.75), (x, 60, -5.75), 7.5, 11.5) for x in (0, 120)]
    parts[1].name = "Beam 2"
    for y in (-24, 0, 24):
        parts.append(timber(f"Joist {y}", (-12, y, 2.625), (132, y, 2.625), 3.5, 7.25))
        for beam in parts[:2]:
            beam.cuts.append(parts[-1].body)
    project = "[members]\ncheck = false\n" + FLOOR + ON_ENDS.replace('"Beam"', '"Beam*"')
    joint = next(one for one in run(parts, project).joints if one.supported_name == "Joist 0")
    assert (joint.status, [reason.code for reason in joint.reasons]) == ("not_checked", ["host_notch_place"])


def test_unbalanced_glulam_shows_its_strength_in_hogging(run):
    beam = timber("Beam", (0, 0, 6), (384, 0, 6), 5.125, 12, "24F-V4")
    [member] = run([beam], line_load("dead", 600) + ON_ENDS + ON_ENDS.replace("ends", "16 ft")).members
    [bending] = [check for check in member.span.checks if check.id == "bending"]
    moment, modulus, factors = re.search(r"m_y = (\d+) lb-in/\((\d+) in³.* = (\S+) psi", bending.note).groups()
    assert int(moment) / int(modulus) / math.prod(map(float, factors.split("·"))) == pytest.approx(
        bending.utilisation, rel=2e-3
    )
    assert bending.resistance / LB * 1000 / IN == pytest.approx(123 * 1850 * 0.9 * (21 / 32) ** 0.1, rel=2e-3)


def test_incised_lumber_does_not_take_the_values_of_plain(run):
    beam = timber("Beam", (0, 0, 6), (96, 0, 6), 3.5, 7.25, "DF No.2 incised")
    assert run([beam], line_load("live", 100) + ON_ENDS).members[0].span.status == "not_checked"


def test_a_notch_is_recut_to_a_quarter_inch_at_which_it_passes(run):
    """1 1/2 in is within d/4, and leaves the notch 1519 lb and the summer 978 lb."""
    rows = ["Joist,Summer,D+L,900,0"]
    [joint] = run(joist_in_summer(notch=3.25), rows=rows).joints
    assert "a notch 1 1/2 in deep under the end (now 3 1/4 in)." in advice(joint)
    assert run(joist_in_summer(notch=1.5), rows=rows).joints[0].status == "pass"
    metric = run(joist_in_summer(notch=3.25), rows=rows, units="si").joints[0].remedy.summary
    assert re.search(r"a notch \d+[05] mm deep", metric)


def test_larger_timbers_are_sized_until_the_seat_passes(run):
    """A 4 × 8 has 3045 lb in shear. By 3.4.3.3 an 8 × 18 has 2391 lb, an 8 × 20 3287 and an 8 × 22 4257."""
    [joint] = run(joist_in_summer(), rows=["Joist,Summer,D+L,3500,0"]).joints
    assert "a host 21 1/2 in deep (now 11 1/2 in) and a supported member 5 1/2 in wide" in advice(joint)


def test_a_birdsmouth_is_recut_within_the_limit_of_the_code(run):
    parts = roofs.rafter_on_plate(35, 2.5 * IN, 3.5 * IN, 7.25 * IN)
    [joint] = run(parts, '[materials]\nC24 = "DF #1"', rows=["Rafter,Plate,D+L,1500,0"]).joints
    assert "a birdsmouth 1 3/4 in deep (now 2 1/2 in)" in advice(joint)


@pytest.mark.parametrize(
    ("laminated", "depth", "now", "least", "ordered"),
    [
        (False, False, 3.5, 3.6, 5.5),
        (False, True, 7.25, 8, 9.25),
        (False, True, 10, 12.1, 14),
        (False, False, 160 / IN, 7, 7.5),
        (False, False, 7.5, 7.5, 7.5),
        (True, False, 5.125, 5.2, 6.75),
        (True, False, 5.125, 9, 10.75),
        (True, True, 12, 12.2, 13.5),
    ],
)
def test_larger_timber_is_of_a_size_that_is_sold(laminated, depth, now, least, ordered):
    assert RoundSizes(True, laminated).timber(least * IN, now * IN, depth=depth) == pytest.approx(ordered * IN)
