"""What is advised for a stud's tenon and a lap that fail."""

import pytest

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, placement
from tests.support import carpentry


def checked(parts, shear_kN, axial_kN, folder):
    table = folder / "loads.csv"
    row = f"{parts[0].name},{parts[1].name},{shear_kN},{axial_kN},medium"
    table.write_text(f"host,supported,shear_kN,axial_kN,duration\n{row}", encoding="utf-8")
    [joint] = bimjoint.check(write_ifc(parts, folder / "model.ifc"), options=bimjoint.Options(loads=table)).joints
    return joint


def test_a_crushed_sill_needs_wider_shoulders(tmp_path):
    """1.25 · 2.5 · 0.8/1.3 MPa on 180 mm gives 31 kN for shoulders 90 mm wide, and 42 kN for 120 mm."""
    joint = checked(carpentry.stud()[0], 0, -38, tmp_path)
    assert (joint.status, joint.governing_check) == ("fail", "host_bearing")
    assert "30 mm wider, at the shoulders" in joint.remedy.summary


def test_a_cracked_corner_lap_needs_deeper_members(tmp_path):
    joint = checked(carpentry.lap(host_ends=True, supported_ends=True)[0], 6, 0, tmp_path)
    assert joint.status == "fail"
    assert "40 mm deeper" in joint.remedy.summary


def test_studs_side_by_side_share_the_sill_between_them(tmp_path):
    """20 mm apart, each spreads 10 mm at most and loses k_c,90 (EN 1995-1-1, 6.1.5)."""
    sill, studs = Part("Sill", bar((-700, 0, 0), (900, 0, 0), 160, 160)), []
    for x in (0, 140):
        studs.append(Part(f"Stud {x}", bar((x, 0, 20), (x, 0, 1500), 120, 120), ifc_class="IfcColumn"))
        site = placement((x, 0, 80), (0, 0, -1), (1, 0, 0))
        carpentry.cut_shouldered(sill, studs[-1], site, length=60, breadth=(-45, 45), tenons=[(-20, 20)])
    rows = "".join(f"\nSill,{stud.name},0,-10,medium" for stud in studs)
    (tmp_path / "loads.csv").write_text(f"host,supported,shear_kN,axial_kN,duration{rows}", encoding="utf-8")
    model = write_ifc([sill, *studs], tmp_path / "model.ifc")
    joints = bimjoint.check(model, options=bimjoint.Options(loads=tmp_path / "loads.csv")).joints
    resistance_kN = 2.5 * 0.8 / 1.3 * 90 * (120 + 2 * 10) / 1000
    assert [joint.utilisation for joint in joints] == pytest.approx([10 / resistance_kN] * 2, rel=0.01)
