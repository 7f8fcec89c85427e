"""Cuts beside steps, scarfs and studs, under given forces."""

import math

import pytest

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import box
from tests.support import carpentry, roofs


def checked(parts, shear_kN, axial_kN, folder):
    row = f"{parts[0].name},{parts[1].name},{shear_kN},{axial_kN},medium"
    (folder / "loads.csv").write_text(f"host,supported,shear_kN,axial_kN,duration\n{row}", encoding="utf-8")
    options = bimjoint.Options(loads=folder / "loads.csv")
    [joint] = bimjoint.check(write_ifc(parts, folder / "model.ifc"), options=options).joints
    return joint


def test_a_shallower_cut_ahead_of_a_step_shears_off_its_share(tmp_path):
    tie, strut = roofs.step()
    toe = 80 / math.sin(math.radians(40))
    tie.cuts.append(box((toe + 70, -99, -40), (toe + 190, 99, 10)))
    joint = checked([tie, strut], 0, -45, tmp_path)
    plane_kN = 0.67 * 4 * 0.8 / 1.3 * 140 * (70 + 40 * math.tan(math.radians(20))) / 1000
    assert joint.governing_check == "step_shear"
    assert joint.utilisation == pytest.approx(40 / 45 * 45 * math.cos(math.radians(40)) / plane_kN, rel=0.01)


@pytest.mark.parametrize(("gap", "status"), [(10, "not_checked"), (400, "pass")])
def test_a_cog_beside_a_scarf_withholds_its_pass(gap, status, tmp_path):
    parts, _ = carpentry.scarf()
    parts[0].cuts.append(box((-340 - gap, -99, -110), (-200 - gap, 99, -40)))
    assert checked(parts, 3, 0, tmp_path).status == status


@pytest.mark.parametrize(("left", "status"), [(15, "not_checked"), (115, "pass")])
def test_a_stud_that_is_cut_above_its_shoulders(left, status, tmp_path):
    parts, _ = carpentry.stud()
    parts[1].cuts.append(box((left - 60, -99, 110), (99, 99, 210)))
    assert checked(parts, 0, -20, tmp_path).status == status


def test_a_table_may_name_a_mitre_either_way_round(tmp_path):
    one, other = (checked(roofs.ridge()[::way], 0, -20, tmp_path) for way in (1, -1))
    assert (one.status, other.status, one.utilisation) == ("pass", "pass", other.utilisation)
