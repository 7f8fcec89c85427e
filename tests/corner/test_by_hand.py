"""Every demand, resistance and reason of the corners, against a second calculation."""

from functools import cache

import pytest

from bimjoint.calc import CornerInput, load_pack
from bimjoint.calc.corner.patterns import Butt
from bimjoint.calc.corner.screw_choice import arrange
from tests.calc.by_hand.butted import butted
from tests.calc.by_hand.corners import slotted
from tests.calc.random_corners import TYPES, calculate_corner, random_corners

COUNTS = {"I": 39, "II": 60, "III": 18}


def by_hand(rules, given, forces):
    if given["type"] == "I":
        return slotted(rules, given, forces)
    corner = CornerInput(**given)
    laid_out = arrange(Butt.of(corner, corner.layout()), load_pack().screws, [])
    screws = [
        (zone.role, zone.leg.name, zone.rod, *screw.entry_mm[::2], screw.diameter_mm, screw.length_mm)
        for zone, group in laid_out.plan.screws.items()
        for screw in group
    ]
    sheet = butted(rules, given, forces, screws)
    sheet.fail("corner_screws_do_not_fit", laid_out.failures)
    return sheet


@cache
def worked(type):
    corners = random_corners(type, 1, COUNTS[type])
    return [(rules, given, each, by_hand(rules, given, each)) for rules, given, forces in corners for each in forces]


@pytest.mark.parametrize("type", TYPES)
def test_the_calculator_agrees_with_the_hand_calculation(type):
    for rules, given, forces, sheet in worked(type):
        assert sheet.differences(calculate_corner(rules, given, forces)) == {}, (rules, given, forces)
