"""Proposals under known forces: an 80 × 200 C24 joist flush against a 140 × 400 GL24h girder."""

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar


def checked(folder, shear_kN):
    girder = Part("girder", bar((0, 0, 200), (3000, 0, 200), 140, 400), material="GL24h")
    joist = Part("joist", bar((1500, -2000, 300), (1500, -70, 300), 80, 200))
    table = folder / "loads.csv"
    table.write_text(f"supported,host,shear_kN\njoist,girder,{shear_kN}\n")
    model = write_ifc([girder, joist], folder / "model.ifc")
    (joint,) = bimjoint.check(model, options=bimjoint.Options(loads=table)).joints
    assert joint.origin == "proposed"
    return joint


def test_a_light_load_keeps_the_default(tmp_path):
    joint = checked(tmp_path, 2.0)
    assert (joint.status, joint.geometry["housing_depth_mm"]) == ("pass", 35)


def test_a_load_that_crushes_the_default_gets_a_deeper_housing(tmp_path):
    default = min(check.resistance for check in checked(tmp_path, 2.0).checks if check.unit == "kN")
    joint = checked(tmp_path, round(1.05 * default, 2))
    assert (joint.status, joint.geometry["housing_depth_mm"]) == ("pass", 46)


def test_where_no_size_passes_it_says_so(tmp_path):
    joint = checked(tmp_path, 60.0)
    assert joint.status == "fail"
    assert any("No housing within the rule's limits passes" in note for note in joint.notes)
