"""The pegged sample frame, from its file to its verdicts."""

from collections import Counter
from pathlib import Path

import pytest

from bimjoint.calc import load_pack
from bimjoint.evaluation import evaluate
from bimjoint.project.file import read_project
from tests.support.reading import read
from tests.support.variants import variant

SAMPLES = Path(__file__).parents[2] / "samples"


def checked(building):
    project = read_project(SAMPLES / "barn.toml")
    run = evaluate(building, "barn", load_pack("en1995"), project, None, None, lambda *_: None)
    names = {joint.id: (joint.supported.name, joint.host.name) for joint in run.joints}
    return {names[joint.id]: joint for joint in run.results.joints}


@pytest.fixture(scope="module")
def barn():
    building = read(SAMPLES / "barn.ifc")
    return building, checked(building)


def test_every_joint_is_found_and_passes(barn):
    joints = barn[1].values()
    assert Counter((joint.kind, joint.status) for joint in joints) == {
        ("tenon", "pass"): 39,
        ("lap", "pass"): 4,
        ("bearing", "pass"): 48,
    }
    assert sum(joint.geometry.get("peg_count", 0) for joint in joints) == 33


def test_the_posts_bring_all_the_snow_down_to_the_sills(barn):
    """The roof is 5.8 × 6.6 m on plan."""
    feet = [joint for (post, host), joint in barn[1].items() if post.startswith("Post") and "sill" in host]
    assert sum(-foot.loads.cases["snow"].axial_kN for foot in feet) == pytest.approx(0.8 * 5.8 * 6.6, rel=0.02)


@pytest.mark.slow
def test_the_verdicts_depend_on_the_building_alone(barn):
    turned = checked(variant(barn[0], 3, mirror=True).building)
    assert {name: joint.utilisation for name, joint in turned.items()} == pytest.approx(
        {name: joint.utilisation for name, joint in barn[1].items()}, rel=0.01, abs=0.002
    )
