"""The resistances of a piece of timber under each code."""

from bimjoint.calc.codes.csa import CsaTimber
from bimjoint.calc.codes.eurocode import EurocodeTimber
from bimjoint.calc.codes.timber import Contact, Notch, Timber
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.packs import RulePack

__all__ = ["Contact", "Notch", "Timber", "timber"]

_BY_CODE = {"en1995": EurocodeTimber, "csa-o86": CsaTimber, "research": Timber}


def timber(pack: RulePack, conditions: Conditions, grade: str, width_mm: float, depth_mm: float) -> Timber:
    return _BY_CODE[pack.code](pack, conditions, pack.grade(grade, width_mm, depth_mm), width_mm, depth_mm)
