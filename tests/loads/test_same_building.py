"""The same building gives the same result, whatever its ids, its order, the compass or mirroring."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bimjoint.calc.packs import load_pack
from bimjoint.evaluation import evaluate
from bimjoint.geometry.space import Mesh
from bimjoint.loads import find_forces
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from tests.loads.frames import stacked
from tests.support.reading import joints_of, read
from tests.support.shared import shared_file
from tests.support.variants import variant

LOADS = LoadSettings(dead_kPa=1.0, live_kPa=2.0, snow_kPa=0.8)


def results(building):
    return evaluate(building, "model", load_pack("en1995"), Project(loads=LOADS), None, None, lambda *_: None).results


def assert_same(building, seed):
    other = variant(building, seed)
    theirs = {
        frozenset(map(other.original_keys.get, (j.host_key, j.supported_key))): j
        for j in results(other.building).joints
    }
    ours = {frozenset((j.host_key, j.supported_key)): j for j in results(building).joints}
    assert {pair: joint.status for pair, joint in theirs.items()} == {pair: j.status for pair, j in ours.items()}
    for pair, joint in ours.items():
        if joint.status in ("pass", "fail"):
            assert theirs[pair].utilisation == pytest.approx(joint.utilisation, rel=0.01, abs=0.01)
    return list(ours.values())


@settings(max_examples=8)
@given(
    st.lists(st.sampled_from([100, 250, 600, 1500]), min_size=2, max_size=4),
    st.sampled_from([0, 600, 1200]),
    st.sampled_from([0, 400, 3000]),
    st.integers(0, 1000),
)
def test_a_crowded_frame_with_round_sizes(gaps, cantilever, overhang, seed):
    frame = stacked(span=3000, spacing=750)
    for number, y in enumerate(np.cumsum(gaps) / 2):
        frame.add(f"bearer{number}", (-50, y + 50 * number, 3050), (3050 + cantilever, y + 50 * number, 3050), 50, 100)
    frame.add("mid", (1500, 0, 0), (1500, 0, 2400), 100, 100)
    frame.add("brace", (0, 0, 1800), (600, 0, 2400), 60, 80)
    frame.block("slab", "IfcSlab", (-50, -overhang, 3100), (3050, 3050, 3140), "timber")
    frame.block("wall", "IfcWall", (-50, -3100, 0), (3050, -2900, 3100), "masonry")
    frame.block("partition", "IfcWall", (750, 0, 3140), (850, 3000, 5000), "other")
    assert any(joint.status == "pass" for joint in assert_same(frame.building, seed))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["frames/kumiki_braced_shed", "real/archicad20_fzk_haus"])
def test_other_peoples_buildings(name):
    assert_same(read(shared_file(f"models/{name}.ifc"), {}), 1)


def test_the_mirrored_braces_of_a_symmetric_frame_agree():
    frame = stacked(span=3000, spacing=750)
    for y in (0, 3000):
        for name, x, inwards in (("W", 0, 700), ("E", 3000, -700)):
            frame.add(f"brace{name}{y}", (x, y, 1900), (x + inwards, y, 2600), 60, 80)
    sizes = {}
    for joint in results(frame.building).joints:
        force = max(abs(joint.loads.shear_kN), abs(joint.loads.axial_kN))
        if joint.supported_name.startswith("brace"):
            sizes.setdefault(joint.host_name[0] == "P", []).append(force)
    assert len(sizes) == 2
    for forces in sizes.values():
        assert forces == pytest.approx([forces[0]] * 4, rel=1e-3) and forces[0] > 0.1


@pytest.mark.slow
def test_the_japanese_house_has_the_same_forces_with_its_sills_on_packers():
    building = read(shared_file("models/real/homeskz_post_and_beam_sample1.ifc"), {"*": "C24"})
    joints, drop = joints_of(building), np.array([0, 0, 400 - 321 + 90])
    lowered = [
        replace(one, mesh=Mesh(one.mesh.vertices - drop, one.mesh.triangles)) if one.ifc_class == "IfcFooting" else one
        for one in building.structure
    ]
    before, after = (
        find_forces(one, joints, load_pack("en1995"), LOADS, {})[0]
        for one in (building, replace(building, structure=lowered))
    )
    assert after.loads.keys() == before.loads.keys()
    shears = [
        [max(load.shear_kN for load in forces.loads[name]) for name in before.loads] for forces in (before, after)
    ]
    assert shears[1] == pytest.approx(shears[0], rel=0.01, abs=0.05)
    walls = {element.guid for element in building.structure if element.ifc_class.startswith("IfcWall")}
    assert walls and walls.isdisjoint(support.on for support in after.supports + before.supports)
