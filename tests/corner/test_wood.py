"""Cuts in the zone of a corner of 200 × 600 members, whose centre lines meet at z = 4000."""

import re
from dataclasses import replace

import pytest

from bimjoint.geometry.solids import box_solid, moved, to_mesh, to_solid
from tests.corner.frames import FITTINGS, found, knee, model
from tests.support.members import WORLD


@pytest.fixture(scope="module")
def buildings(tmp_path_factory):
    return {kind: model(knee(fit), tmp_path_factory.mktemp(kind)) for kind, fit in FITTINGS.items()}


@pytest.mark.parametrize(
    ("kind", "name", "low", "high", "left"),
    [
        ("I", "Beam", (500, -200, 3875), (540, 200, 4125), 350 * 186 / 1200),  # a duct among the dowels
        ("I", "Beam", (700, -200, 4100), (785, 200, 4400), 400 / 6),  # a notch behind them
        ("I", "Beam", (1500, -200, 4100), (1600, 200, 4400), None),
        ("II", "Beam", (90, -200, 4100), (200, 200, 4220), 480 / 6),  # a duct through the panel
        ("II", "Beam", (-100, -200, 4000), (100, 200, 4003), 99),  # a kerf along it
        ("II", "Column", (-400, -200, 3200), (-100, 200, 3295), 400 / 6),  # under the rods' tips
        ("III", "Column", (-100, 50, 2800), (100, 200, 2900), 100 - 200 * 50 / 1200),  # a blind pocket
    ],
)
def test_a_foreign_cut_withholds_the_pass_and_is_measured(buildings, kind, name, low, high, left):
    members = [
        replace(each, mesh=to_mesh(to_solid(each.mesh) - moved(box_solid(low, high), WORLD, each.frame)))
        if each.name.startswith(name)
        else each
        for each in buildings[kind].members
    ]
    (joint,) = found(replace(buildings[kind], members=members)).joints
    assert [reason.code for reason in joint.not_checked] == (["corner_cut_away"] if left else [])
    for reason in joint.not_checked:
        assert int(re.search(rf"{name.lower()} has only (\d+)%", reason)[1]) == pytest.approx(left, abs=0.6)
