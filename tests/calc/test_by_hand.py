"""Every demand, resistance and reason of the carpentry joints, against a second calculation."""

from functools import cache

import pytest

from tests.calc.by_hand.joints import by_hand
from tests.calc.random_joints import CALCULATORS, PACK_GRADES, calculate, random_joints

COUNTS = {"housing": 150, "tenon": 250, "bearing": 80}


@cache
def worked(kind, rules):
    return [(given, by_hand(kind, rules, given)) for given in random_joints(kind, rules, 1, COUNTS[kind])]


@pytest.mark.parametrize("rules", PACK_GRADES)
@pytest.mark.parametrize("kind", CALCULATORS)
def test_the_calculator_agrees_with_the_hand_calculation(kind, rules):
    for given, sheet in worked(kind, rules):
        assert sheet.differences(calculate(kind, rules, given)) == {}, given
