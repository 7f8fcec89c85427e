"""Frame corners by the component method: the three types, the catalogue, and springs for a joint of one's own."""

from bimjoint.calc.corner import components
from bimjoint.calc.corner.check import CornerInput, CornerMember, check_corner
from bimjoint.calc.corner.details import CornerCalculation
from bimjoint.calc.corner.springs import Couple, FastenerGroup, Parallel, Rows, Series, Spring

__all__ = [
    "CornerCalculation",
    "CornerInput",
    "CornerMember",
    "Couple",
    "FastenerGroup",
    "Parallel",
    "Rows",
    "Series",
    "Spring",
    "check_corner",
    "components",
]
