"""The screws are held against the members' meshes and against plain point sampling, not against their own rules."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from bimjoint.assess import Assessor
from bimjoint.calc import load_pack
from bimjoint.calc.corner.patterns import Butt
from bimjoint.calc.corner.screw_choice import arrange
from bimjoint.geometry.solids import to_solid
from bimjoint.kinds.corner.screws import attach_declared, corner_remedy
from bimjoint.model.joint import Forces, JointLoad
from bimjoint.project.design import DesignSettings
from bimjoint.project.screws import ScrewSettings
from samples import corners
from samples.shapes import Part, cylinder
from tests.corner.frames import described, found, knee, model

BARE_RODS = partial(corners.bonded_rods, screws=False)


def remedy_of(joint, judge, settings):
    return corner_remedy(joint, judge.calculate, judge.context, settings)


def assessor(joint, moment):
    forces = Forces({joint.id: [JointLoad(moment_kNm=moment)]})
    return Assessor([joint], forces, load_pack(), DesignSettings())


def shank(screw):
    return cylinder(
        screw.entry_mm, np.add(screw.entry_mm, np.multiply(screw.direction, screw.length_mm)), screw.diameter_mm
    )


def assert_in_timber(screws, building):
    wood = [to_solid(m.mesh).transform(np.column_stack([m.frame.axes.T, m.frame.origin])) for m in building.members]
    for screw in screws:
        # The head of an inclined screw stands partly proud.
        sunk = screw.model_copy(
            update={
                "entry_mm": np.add(screw.entry_mm, np.multiply(screw.direction, 5)),
                "length_mm": screw.length_mm - 5,
            }
        )
        solid = shank(sunk).solid()
        assert sum((solid ^ each).volume() for each in wood) == pytest.approx(solid.volume(), rel=1e-3)


@pytest.mark.parametrize("options", [{}, {"pitch": 10}, {"against": True}])
def test_bearing_screws_cure_crushing(options, tmp_path):
    building = model(knee(BARE_RODS, **options), tmp_path)
    (joint,) = found(building, {"tests": {"shear_dowels": {"resistance_kN": 99}}}).joints
    judge = assessor(joint, 36)
    assert judge.assess(joint).calculation.status == "fail"
    remedy = remedy_of(joint, judge, ScrewSettings())
    assert remedy.status == "pass" and {screw.role for screw in remedy.screws} == {"bearing"}
    assert {screw.member for screw in remedy.screws} == {(joint.host if "against" in options else joint.supported).key}
    assert judge.assess(replace(joint, screws=remedy.screws)).calculation.status == "pass"
    assert_in_timber(remedy.screws, building)
    assert remedy_of(joint, assessor(joint, 5), ScrewSettings()) is None
    hopeless = remedy_of(joint, assessor(joint, 150), ScrewSettings())
    assert hopeless.screws == [] and "do not cure" in hopeless.summary


def test_sleeve_screws_count_once_adopted_declared_or_modelled(tmp_path):
    parts = knee(corners.sleeves)
    building = model(parts, tmp_path)
    result = found(building)
    judge, (joint,) = assessor(result.joints[0], 15), result.joints
    assert judge.assess(joint).calculation.status == "not_checked"
    remedy = remedy_of(joint, judge, ScrewSettings(products=["ASSY plus VG 6"]))
    assert remedy.status == "pass" and {screw.product for screw in remedy.screws} == {"ASSY plus VG 6"}
    assert {screw.member for screw in remedy.screws} == result.parts

    (declared,) = found(building, {"screw": "ASSY plus VG 8", "sleeve_screws": 6}).joints
    before = judge.assess(declared).calculation
    attach_declared(declared, load_pack())
    assert (len(declared.screws), before.status) == (48, "pass")
    assert judge.assess(declared).calculation.utilisation == pytest.approx(before.utilisation)
    assert_in_timber(declared.screws, building)

    def with_screws(screws):
        drawn = [
            Part(f"ASSY plus VG {i}", shank(s), [], "IfcMechanicalFastener", "Steel") for i, s in enumerate(screws)
        ]
        return judge.assess(found(model(parts + drawn, tmp_path)).joints[0]).calculation

    assert with_screws(declared.screws).utilisation == pytest.approx(before.utilisation, rel=1e-3)
    leaning_back = [s.model_copy(update={"direction": np.multiply(s.direction, (1, 1, -1))}) for s in declared.screws]
    assert "No sleeve screws" in with_screws(leaning_back).not_checked[0]


@settings(max_examples=25)
@given(
    st.sampled_from(["II", "III"]),
    st.integers(140, 260),
    st.integers(600, 900),
    st.sampled_from([6, 8, 10]),
    st.floats(85, 110),
)
def test_a_full_layout_keeps_its_distances(kind, width, depth, d, angle):
    member = {"width_mm": width, "depth_mm": depth}
    screws = {"screw": f"ASSY plus VG {d}", "screw_length_mm": None, "bearing_plate_mm": 20}
    screws |= {"bearing_screws": 200, "end_plate_screws": 200, "sleeve_screws": 200}
    corner = described(kind, column=member, beam=member, angle_deg=angle, **screws)
    butt = Butt.of(corner, corner.layout())
    placed = arrange(butt, load_pack().screws, []).declared
    assert placed
    lines = [np.linspace(screw.entry_mm, screw.at(screw.length_mm), 30) for screw in placed]
    for (a, first), (b, second) in combinations(zip(placed, lines, strict=True), 2):
        if abs(a.entry_mm[0] - b.entry_mm[0]) < 5 * d:
            assert cdist(first, second).min() >= (5 * d if a.direction == b.direction else 2 * d) - 0.51
    for screw, line in zip(placed, lines, strict=True):
        assert cdist(line[:, :2], butt.rods).min() >= 10 + 2 * d - 0.51
        assert any(leg.contains((line[-1, 0], line[-1, 2])) for leg in (butt.layout.column, butt.layout.beam))
        assert abs(line[-1, 1]) <= width / 2 - (4 * d - 0.51 if screw.direction[1] == 0 else 10)
