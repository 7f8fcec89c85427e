"""The shared calculators: numbers in, checks out."""

from bimjoint.calc.corner import CornerInput, check_corner
from bimjoint.calc.housing import check_housing
from bimjoint.calc.inputs import HousingInput, ScrewGroup, TenonInput
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Calculation, Check
from bimjoint.calc.tenon import check_tenon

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
