"""The units that are known, and their sizes."""

import re
import unicodedata
from typing import NamedTuple

INCH_MM, FOOT_MM, POUND_N = 25.4, 304.8, 4.4482216152605
_KIP_N, _POUND_KG = 1000 * POUND_N, 0.45359237
_KGF_N, _TF_N = 9.80665, 9806.65


class Unit(NamedTuple):
    dimension: str
    size: float
    """In N, mm and kg."""


_SIZES = {
    "length": {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": INCH_MM, "ft": FOOT_MM},
    "area": {"mm²": 1.0, "cm²": 1e2, "m²": 1e6, "in²": INCH_MM**2, "ft²": FOOT_MM**2},
    "volume": {"mm³": 1.0, "m³": 1e9, "in³": INCH_MM**3, "ft³": FOOT_MM**3},
    "second moment": {"mm⁴": 1.0, "in⁴": INCH_MM**4},
    "force": {"kN": 1e3, "N": 1.0, "daN": 10.0, "MN": 1e6, "kgf": _KGF_N, "tf": _TF_N, "lb": POUND_N, "kip": _KIP_N},
    "moment": {
        **{"kNm": 1e6, "Nm": 1e3, "Nmm": 1.0, "daNm": 1e4, "kNcm": 1e4, "kNmm": 1e3, "MNm": 1e9},
        **{"kgf-m": _KGF_N * 1e3, "kgf-cm": _KGF_N * 10, "tf-m": _TF_N * 1e3, "tf-cm": _TF_N * 10},
        **{"lb-ft": POUND_N * FOOT_MM, "lb-in": POUND_N * INCH_MM},
        **{"kip-ft": _KIP_N * FOOT_MM, "kip-in": _KIP_N * INCH_MM},
    },
    "force per length": {
        **{"kN/m": 1.0, "N/m": 1e-3, "N/mm": 1.0, "kN/mm": 1e3},
        **{"plf": POUND_N / FOOT_MM, "klf": _KIP_N / FOOT_MM, "lb/in": POUND_N / INCH_MM, "kip/in": _KIP_N / INCH_MM},
    },
    "force per area": {
        **{"kPa": 1e-3, "kN/m²": 1e-3, "Pa": 1e-6, "N/m²": 1e-6, "MPa": 1.0, "N/mm²": 1.0, "GPa": 1e3},
        **{"psf": POUND_N / FOOT_MM**2, "ksf": _KIP_N / FOOT_MM**2},
        **{"psi": POUND_N / INCH_MM**2, "ksi": _KIP_N / INCH_MM**2},
    },
    "force per volume": {"kN/m³": 1e-6, "N/mm³": 1.0, "pcf": POUND_N / FOOT_MM**3, "lb/in³": POUND_N / INCH_MM**3},
    "rotational stiffness": {"kNm/rad": 1e6, "kip-ft/rad": _KIP_N * FOOT_MM},
    "density": {"kg/m³": 1e-9, "lb/ft³": _POUND_KG / FOOT_MM**3},
    "mass": {"kg": 1.0, "lbm": _POUND_KG},
}
UNITS = {symbol: Unit(dimension, size) for dimension, sizes in _SIZES.items() for symbol, size in sizes.items()}

_FORCE_WORDS = {"lb": ("lb", "lbs", "lbf", "#", "pound", "pounds"), "kip": ("kip", "kips", "k")}
_OTHER_SPELLINGS = {
    **dict.fromkeys(("inch", "inches", '"', "''"), "in"),
    **{"tonf": "tf", "tonfm": "tf-m", "tonfcm": "tf-cm"},
    **dict.fromkeys(("foot", "feet", "'"), "ft"),
    **{
        spelling.format(word): symbol
        for force, words in _FORCE_WORDS.items()
        for word in words
        for symbol, spellings in {
            force: ("{}",),
            f"{force}-ft": ("{}ft", "ft{}"),
            f"{force}-in": ("{}in", "in{}"),
            f"{force}/in": ("{}/in",),
            {"lb": "plf", "kip": "klf"}[force]: ("{}/ft",),
            {"lb": "psf", "kip": "ksf"}[force]: ("{}/ft2", "{}/sqft", "{}/sf"),
            {"lb": "psi", "kip": "ksi"}[force]: ("{}/in2",),
        }.items()
        for spelling in spellings
    },
}


def _folded(written: str) -> str:
    return re.sub(r"[\s.·*^_\-]+", "", unicodedata.normalize("NFKC", written).casefold())


SPELLINGS = {_folded(symbol): symbol for symbol in UNITS} | _OTHER_SPELLINGS
"""Each unit's symbol, by the ways to write it in lower case and without spaces, dots or hyphens."""


def symbol_of(written: str) -> str | None:
    return SPELLINGS.get(_folded(written))


def convert(value: float, unit: str, to: str) -> float:
    if UNITS[unit].dimension != UNITS[to].dimension:
        raise ValueError(f"{unit} and {to} measure different things")
    return value if UNITS[unit].size == UNITS[to].size else value * UNITS[unit].size / UNITS[to].size
