"""The resistances of a piece of timber under each code."""

from bimjoint.calc.codes.base import BearingArea, CodeTimber, Notch
from bimjoint.calc.codes.csa import CsaTimber
from bimjoint.calc.codes.eurocode import EurocodeTimber
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.packs import RulePack

__all__ = ["BearingArea", "CodeTimber", "Notch", "timber"]

_BY_CODE = {"en1995": EurocodeTimber, "csa-o86": CsaTimber, "research": CodeTimber}


def timber(pack: RulePack, conditions: Conditions, grade: str, width_mm: float, depth_mm: float) -> CodeTimber:
    return _BY_CODE[pack.code](pack, conditions, pack.grade(grade, width_mm, depth_mm), width_mm, depth_mm)
