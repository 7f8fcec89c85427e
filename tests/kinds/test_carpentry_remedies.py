"""What is advised for a stud's tenon and a lap that fail."""

import bimjoint
from samples.ifc_builder import write_ifc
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
