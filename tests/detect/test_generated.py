"""Every kind of housing and tenon is found as it was cut, whatever its size, place and encoding."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from samples.ifc_builder import ENCODINGS, MM_PER_UNIT, SCHEMAS, write_ifc
from samples.shapes import placement
from tests.support.reading import joints_of, mismatches, read
from tests.support.specimens import one_of_each


@pytest.mark.parametrize("encoding", ENCODINGS)
@settings(max_examples=8, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32 - 1), schema=st.sampled_from(SCHEMAS), unit=st.sampled_from(list(MM_PER_UNIT)))
def test_joints_are_measured_within_half_a_millimetre(tmp_path, encoding, seed, schema, unit):
    rng = np.random.default_rng(seed)
    specimens = one_of_each(rng)
    turn = rng.uniform(0, 2 * math.pi)
    site = placement((rng.uniform(-3e9, 3e9), rng.uniform(0, 6e9), 4e5), (math.cos(turn), math.sin(turn), 0))
    schema = "IFC4" if (encoding, schema) == ("tessellated", "IFC2X3") else schema
    joints = joints_of(read(write_ifc(specimens.parts, tmp_path / "model.ifc", encoding, schema, unit, site)))

    found = {(joint.host.name, joint.supported.name): joint for joint in joints}
    assert {names: joint.kind for names, joint in found.items()} == {
        names: kind for names, (kind, _) in specimens.joints.items()
    }
    for names, (_, geometry) in specimens.joints.items():
        joint = found[names]
        assert (names, mismatches(joint.geometry, geometry)) == (names, {})
        assert (joint.origin, joint.not_checked, joint.failures) == ("modelled", [], [])
