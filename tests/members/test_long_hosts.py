"""CSA O86 lowers the strength of long glulam, which a joint under a load table must not ignore."""

import pytest

import bimjoint
from bimjoint.calc import load_pack
from samples.ifc_builder import write_ifc
from samples.shapes import Part, box

GRADE = "D.Fir-L glulam 24f-EX"


def test_the_shares_that_a_length_leaves():
    pack = load_pack("csa-o86")
    shares = [pack.design_code.shares_for_length(pack.grade(GRADE, 130, 610), 130, 610, mm) for mm in (6e3, 2e4, 4e4)]
    assert [share["bending"] for share in shares] == pytest.approx([1, 0.924, 0.862], abs=1e-3)
    assert [share["shear"] for share in shares] == pytest.approx([1, 1, 0.754], abs=1e-3)


def test_a_pocket_in_a_long_girder_does_not_pass_within_what_the_length_takes(tmp_path):
    joist = Part("Joist", box((9950, 25, 410), (10050, 3000, 610)))
    girder = Part("Girder", box((0, -65, 0), (20000, 65, 610)), [joist.body])
    model, table = write_ifc([girder, joist], tmp_path / "model.ifc"), tmp_path / "loads.csv"

    def checked(kNm):
        table.write_text(f"host,supported,shear_kN,host_shear_kN,host_moment_kNm\nGirder,Joist,2,2,{kNm}", "utf-8")
        options = bimjoint.Options(rules="csa-o86", loads=table, materials={"C24": GRADE})
        return bimjoint.check(model, options=options).joints[0]

    light = checked(50)
    used = next(check.utilisation for check in light.checks if check.id == "host_bending")
    assert (light.status, checked(50 * 0.96 / used).status) == ("pass", "not_checked")
