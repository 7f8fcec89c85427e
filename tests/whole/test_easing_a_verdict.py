"""Settings and advice that could turn a failure into a pass."""

import re

import pytest
import tomlkit

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box


def checked(folder, parts, live_kN_per_m, **settings):
    supports = [{"name": name, "at": at, "holds": "pinned"} for name, at in (("Girder", "ends"), ("Joist", "start"))]
    loads = {"line": [{"name": "Joist", "case": "live", "kN_per_m": live_kN_per_m}], "supports": supports}
    project = folder / "project.toml"
    project.write_text(tomlkit.dumps({"loads": loads, **settings}))
    model = write_ifc(parts, folder / "model.ifc", "tessellated")
    (joint,) = bimjoint.check(model, options=bimjoint.Options(project=project)).joints
    return joint


def housed(below=70, depth=320, width=100):
    middle, pocket = 2520 - below + depth / 2, box((3890, -width / 2, 2520), (3950, width / 2, 3500))
    girder = Part("Girder", bar((3980, -1000, middle), (3980, 1000, middle), 160, depth), [pocket], material="GL24h")
    return [girder, Part("Joist", bar((0, 0, 2640), (3950, 0, 2640), width, 240))]


def test_the_larger_sections_of_a_remedy_carry_their_own_weight(tmp_path):
    # The seat takes 0.08 kN for each mm of the width plus 60. At 115 mm that is 14.00 kN: enough for the 13.96 kN of
    # the joist as it is, but not with its added 0.04 kN.
    summary = checked(tmp_path, housed(), 4.6).remedy.summary
    below, depth, width = map(int, re.findall(r"(\d+) mm", summary))
    assert width == 120
    assert checked(tmp_path, housed(below, depth, width), 4.6).status == "pass"


@pytest.mark.parametrize("key", ["buckling_length_mm", "side_buckling_length_mm", "lateral_length_mm"])
def test_an_effective_length_in_metres_is_refused(tmp_path, key):
    with pytest.raises(bimjoint.InputError, match=f"{key}.*Give it in mm"):
        checked(tmp_path, housed(), 1, members={"set": [{key: 4.0}]})


@pytest.mark.parametrize(("more", "status"), [({}, "not_checked"), ({"hardware": "Hanger"}, "fail")])
def test_a_later_weaker_connector_is_never_passed_over_in_silence(tmp_path, more, status):
    # The end takes 9.0 kN. The first table gives 20·0.8/1.3 = 12.3 kN, and the second 4.9 kN.
    inside = box((3800, -50, 2500), (3999, 50, 2800))
    parts = [
        Part("Girder", bar((3980, -1000, 2600), (3980, 1000, 2600), 160, 300)),
        Part("Joist", bar((0, 0, 2620), (3900, 0, 2620), 100, 240)),
        Part("Hanger", box((3820, -52, 2498), (3900, 52, 2700)), [inside], "IfcDiscreteAccessory", "Steel"),
    ]
    tables = [{"hardware": "Hanger", "down_kN": 20}, {"name": "Joist", "host": "Girder", "down_kN": 8, **more}]
    joint = checked(tmp_path, parts, 3, connectors=tables)
    assert joint.status == status
    assert ("overruled_connector" in [reason.code for reason in joint.reasons]) == (not more)
