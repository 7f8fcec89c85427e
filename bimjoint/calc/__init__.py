"""The shared calculators: numbers in, checks out."""

from bimjoint.calc.corner import CornerInput, check_corner
from bimjoint.calc.inputs import HousingInput, ScrewGroup, TenonInput
from bimjoint.calc.joints.housing import check_housing
from bimjoint.calc.joints.tenon import check_tenon
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Calculation, Check

__all__ = [
    "Calculation",
    "Check",
    "CornerInput",
    "HousingInput",
    "RulePack",
    "ScrewGroup",
    "TenonInput",
    "check_corner",
    "check_housing",
    "check_tenon",
    "load_pack",
]
