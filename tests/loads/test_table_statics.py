"""A host's section forces from a load table's own forces, against textbook beams."""

import numpy as np
import pytest
from pytest import approx

from bimjoint.assess import Assessor
from bimjoint.calc import load_pack
from bimjoint.geometry.space import box_mesh
from bimjoint.loads import find_forces
from bimjoint.model.building import Building, Element
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.design import DesignSettings
from bimjoint.project.loads import LoadSettings
from tests.assess.scenes import floor
from tests.support.members import bar
from tests.support.reading import joints_of

WEIGHT_KN_PER_M = 1.35 * 420 * 9.81 * 0.16 * 0.3 / 1000


def posts(*places):
    return [bar(f"post {y}", (80, y, -2000), (80, y, 0), 100, 100) for y in places]


def derived(members, table, structure=()):
    """Rows and results go by the joint's member that is not the girder."""
    building = Building(members, structure=list(structure))
    joints = joints_of(building)
    ids = {(joint.host if joint.supported.name == "girder" else joint.supported).name: joint.id for joint in joints}
    given = Forces(
        {
            ids[name]: [JointLoad(**row) if isinstance(row, dict) else JointLoad(shear_kN=row)]
            for name, row in table.items()
        }
    )
    forces, _ = find_forces(building, joints, load_pack(), LoadSettings(), {}, table=given)
    return {name: forces.loads[ids[name]][0] for name in table}


def test_two_supports_need_no_reactions():
    load = derived([*floor({"a": (-1000, 0)}), *posts(-1950, 1950)], {"a": 10})["a"]
    reaction = 10 * 2.95 / 3.9 + 2 * WEIGHT_KN_PER_M
    assert load.host_shear_kN == approx(reaction - WEIGHT_KN_PER_M)
    assert load.host_moment_kNm == approx(reaction * 0.95 - WEIGHT_KN_PER_M / 2)
    assert "statics" in load.source


def test_what_the_reactions_have_beyond_the_loads_is_spread():
    load = derived([*floor({"a": (0, 0)}), *posts(-1950, 1950)], {"a": 10, "post 1950": 11})["a"]
    assert load.host_moment_kNm == approx(11 * 1.95 - 3 * 2**2 / 2)


def test_walls_are_supports_too():
    meshes = [box_mesh(np.array([-1000, y, -2500]), np.array([1000, y + 200, 0])) for y in (-2000, 1800)]
    walls = [Element(str(i), "Wall", "IfcWall", mesh, "Concrete", "concrete") for i, mesh in enumerate(meshes)]
    load = derived(floor({"a": (0, 0)}), {"a": 10}, walls)["a"]
    assert load.host_moment_kNm == approx((10 + 3.8 * WEIGHT_KN_PER_M / 2) * 3.8 / 4, rel=0.02)


def test_a_continuous_beam_needs_its_reactions():
    # Two equal spans with a load in the middle of each: the reactions are 5/16, 22/16 and 5/16 of it.
    members, loads = [*floor({"a": (-975, 0), "b": (975, 0)}), *posts(-1950, 0, 1950)], {"a": 16, "b": 16}
    assert derived(members, loads)["a"].host_moment_kNm is None
    found = derived(members, loads | {"post -1950": 5, "post 0": 22, "post 1950": 5})
    assert (found["a"].host_shear_kN, found["a"].host_moment_kNm) == approx((11, 5 / 32 * 16 * 1.95))
    assert found["post 0"].supported_moment_kNm == approx(-3 / 16 * 16 * 1.95)
    assert derived(members, loads | {"post -1950": 5, "post 0": 2, "post 1950": 5})["a"].host_moment_kNm is None


def test_a_missing_load_leaves_them_unknown_and_a_given_force_stands():
    members = [*floor({"a": (-1000, 0), "b": (1000, 0)}), *posts(-1950, 1950)]
    assert derived(members, {"a": 10})["a"].host_moment_kNm is None
    load = derived(members, {"a": {"shear_kN": 10, "host_moment_kNm": 1}, "b": 10})["a"]
    assert (load.host_moment_kNm, load.host_shear_kN) == approx((1, 10 + WEIGHT_KN_PER_M))


def test_a_post_carries_what_is_above_and_the_moment_of_its_seats():
    pockets = [((-81, -50, z), (-40, 50, z + 200)) for z in (1000, 2500)]
    beams = [bar(name, (-2000, 0, z), (-40, 0, z), 100, 200) for name, z in (("low", 1100), ("high", 2600))]
    found = derived([bar("post", (0, 0, 0), (0, 0, 3000), 160, 160, pockets), *beams], {"low": 4, "high": 6})
    weight = 3 * WEIGHT_KN_PER_M * 160 / 300
    assert [found[name].host_axial_kN for name in ("low", "high")] == approx([-10 - weight, -6 - weight])
    assert found["low"].host_moment_kNm == approx(10 * 0.06)


def seat(load, structure=()):
    building = Building([*floor({"a": (0, 0)}), *posts(-1950, 1950)], structure=list(structure))
    joints = joints_of(building)
    (joint,) = (joint for joint in joints if joint.supported.name == "a")
    forces, _ = find_forces(building, joints, load_pack(), LoadSettings(), {}, table=Forces({joint.id: [load]}))
    return Assessor(joints, forces, load_pack(), DesignSettings()).assess(joint).calculation, forces.doubts.get(
        joint.id, []
    )


@pytest.mark.parametrize(
    ("ifc_class", "low", "high", "unchecked"),
    [
        ("IfcWall", (0, -2000, 300), (240, 2000, 2800), ["host"]),
        ("IfcSlab", (40, -2000, 300), (3000, 2000, 500), ["host"]),
        ("IfcColumn", (30, 200, 300), (130, 300, 2800), ["host"]),
        ("IfcWall", (1000, -2000, 300), (1240, 2000, 2800), []),
    ],
)
def test_a_host_that_carries_more_than_the_table_is_unchecked(ifc_class, low, high, unchecked):
    element = Element("1", "Above", ifc_class, box_mesh(np.array(low), np.array(high)), "Concrete", "concrete")
    calculation, _ = seat(JointLoad(shear_kN=4), [element])
    assert calculation.unchecked_sections == unchecked
    assert "host_shear" in [check.id for check in calculation.checks]


@pytest.mark.parametrize(("shear", "codes"), [(0, ["table_host_shear"]), (3.7, ["table_host_shear"]), (-4, [])])
def test_a_host_has_at_least_half_the_load_as_shear(shear, codes):
    _, doubts = seat(JointLoad(shear_kN=8, host_shear_kN=shear, host_moment_kNm=0))
    assert [doubt.code for doubt in doubts] == codes
