"""The design codes. Each lives in one module, and nothing outside this package tests a code's name."""

from bimjoint.calc.codes.base import DesignCode
from bimjoint.calc.codes.csa import CsaO86
from bimjoint.calc.codes.eurocode import Eurocode5
from bimjoint.calc.codes.nds import Nds
from bimjoint.calc.codes.research import Research
from bimjoint.calc.codes.timber import BearingArea, CodeTimber, Notch

__all__ = ["CODES", "BearingArea", "CodeTimber", "DesignCode", "Notch"]

_REGISTERED: tuple[type[DesignCode], ...] = (Eurocode5, CsaO86, Nds, Research)
CODES = {code.name: code for code in _REGISTERED}
