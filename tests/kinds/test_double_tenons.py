"""A beam's double and stepped tenons, wedges, and a bridle's peg, against hand calculations by EN 1995-1-1."""

import math

import pytest

from samples.shapes import Part, box
from tests.kinds.test_cuts_beside import checked
from tests.support import carpentry, roofs

DESIGN = 0.8 / 1.3 / 1000
SHEAR = 2 / 3 * 0.67 * 4 * DESIGN
TWIN = [(-55, -20, 40, 260), (20, 55, 40, 260)]
STACKED = [(-30, 30, 20, 110), (-30, 30, 170, 260)]


def resistance(joint, name):
    return next(check.resistance for check in joint.checks if check.id == name)


def codes(joint):
    return [reason.code for reason in joint.reasons]


@pytest.mark.parametrize("into_post", [True, False])
def test_tenons_side_by_side_act_as_one_of_their_width(into_post, tmp_path):
    double, single = (
        checked(carpentry.double_beam(tenons, into_post=into_post), 4, 0, tmp_path)
        for tenons in (TWIN, [(-35, 35, 40, 260)])
    )
    assert (double.kind, double.geometry["shape"], double.status) == ("tenon", "double", "pass")
    assert (double.geometry["tenon_width_mm"], double.geometry["mortise_width_mm"]) == (70, 110)
    assert resistance(double, "tenon_shear") == pytest.approx(SHEAR * 70 * 220)
    for check in single.checks:
        # The wood between two mortises is not counted in the host's section.
        share = resistance(double, check.id) / check.resistance
        assert share < 1.001 if check.id in ("host_shear", "host_bending") else share == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("into_post", [True, False])
@pytest.mark.parametrize(("share", "status"), [(0.6, "pass"), (2.1, "fail")])
def test_the_lowest_of_stacked_tenons_carries_the_load(into_post, share, status, tmp_path):
    joint = checked(carpentry.double_beam(STACKED, into_post=into_post), share * SHEAR * 60 * 90, 0, tmp_path)
    assert (joint.geometry["shape"], joint.geometry["notch_top_mm"], joint.status) == ("stacked", 190, status)
    assert resistance(joint, "tenon_shear") == pytest.approx(SHEAR * 60 * 90)


def test_what_stacked_tenons_carry_only_together_has_no_verdict(tmp_path):
    joint = checked(carpentry.double_beam(STACKED), 1.1 * SHEAR * 60 * 90, 0, tmp_path)
    assert (joint.status, codes(joint)) == ("not_checked", ["stacked_tenons_share"])


def test_unlike_tenons_are_listed_with_their_cause(tmp_path):
    joint = checked(carpentry.double_beam([(-55, -20, 40, 260), (20, 55, 120, 260)]), 1, 0, tmp_path)
    assert (joint.kind, joint.status, codes(joint)) == ("tenon", "not_checked", ["divided_end"])


def test_a_stepped_tenon_is_checked_on_its_thin_end(tmp_path):
    host, beam = carpentry.double_beam([(-30, 30, 100, 200)], 120)
    step = [((40, -30, 1020), (129, 30, 1100)), ((0, -30, 991), (129, 30, 1020))]
    beam.cuts = [box(*one) for one in step] + [box((0, -99, 1200), (129, 99, 1309))]
    beam.cuts += [box((0, min(y, 3 * y), 991), (129, max(y, 3 * y), 1309)) for y in (-30, 30)]
    host.cuts.append(box((-30, -30, 1020), (40, 30, 1100)))
    joint = checked([host, beam], 2, 0, tmp_path)
    assert (joint.status, joint.geometry["tenon_length_mm"], joint.geometry["housed_depth_mm"]) == ("pass", 80, 40)
    assert resistance(joint, "tenon_shear") == pytest.approx(SHEAR * 60 * 100)


def test_a_wedged_tenon_in_tension_says_so(tmp_path):
    host, beam = carpentry.double_beam([(-30, 30, 40, 260)], 320)
    wedge = box((200, -90, 1130), (240, 90, 1170))
    beam.cuts.append(wedge)
    joint = checked([host, beam, Part("Key", wedge, ifc_class="IfcDiscreteAccessory", material="Oak")], 2, 3, tmp_path)
    assert (joint.status, codes(joint), joint.unheld_kN) == ("not_checked", ["tenon_on_wedge"], {"pull": 3})


def test_a_peg_holds_a_bridle_together(tmp_path):
    assert codes(checked(roofs.ridge(b=150, bridle=True), 0, 2, tmp_path)) == ["butt_needs_fixing"]
    joint = checked(roofs.ridge(b=150, bridle=True, peg_mm=24), 0, 2, tmp_path)
    assert (joint.status, joint.geometry["peg_shear_planes"]) == ("pass", 2)
    assert joint.geometry["peg_clear_mm"] == pytest.approx(80, abs=0.1)
    assert resistance(joint, "peg_shear") == pytest.approx(2 * 9.5 * 24**2 * DESIGN, rel=2e-3)
    assert resistance(joint, "peg_splitting") < 14 * 50 * math.sqrt(80 / 0.5) * DESIGN
    assert checked(roofs.ridge(b=150, bridle=True, peg_mm=24), 0, 7, tmp_path).status == "fail"
