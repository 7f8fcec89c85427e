"""Reading a quantity that someone has typed. What could mean two things is refused."""

import math
import re
import unicodedata

from bimjoint.units.keys import key_ending
from bimjoint.units.table import UNITS, convert, symbol_of

_LOOKALIKES = str.maketrans("−–’‘′”“″⁄", "--'''\"\"\"/")
_DECIMAL = r"(?:\d+(?:[.,]\d+)*[.,]?|[.,]\d+)(?:[eE][-+]?\d+)?"
_AMOUNT = rf"(?:(?:\d+[ -]+)?\d+/\d+|{_DECIMAL})"
_FEET_AND_INCHES = re.compile(
    rf"(?P<feet>\d+) ?(?:'|ft\.?|feet|foot)[ -]*(?P<inches>{_AMOUNT}) ?(?:\"|''|in\.?|inch|inches)?", re.IGNORECASE
)
_QUANTITY = re.compile(rf"(?P<amount>{_AMOUNT}) ?(?P<unit>[^\d\s.,/].*)?")
_KNOWN = {
    "mm": "mm, cm, m, in and ft, or feet and inches as 12' 6 1/2\"",
    "kN": "kN, N, daN, MN, lb, lbs, k and kip",
    "kNm": "kNm, Nm, Nmm, kNcm, lb-ft, lb-in, kip-ft and kip-in",
    "kN/m": "kN/m, N/m, N/mm, plf and klf",
    "kPa": "kPa, kN/m², Pa, psf and ksf",
    "MPa": "MPa, N/mm², GPa, psi and ksi",
}


def known_units(unit: str, in_a_key: bool = False) -> str:
    """The units that may stand for this one, for a refusal to list."""
    *most, last = (symbol for symbol, other in UNITS.items() if other.dimension == UNITS[unit].dimension)
    listed = f"{', '.join(most)} and {last}"
    return key_ending(listed) if in_a_key else _KNOWN.get(unit, listed)


def exactly(value: float, unit: str, to: str) -> float:
    """Converted to twelve digits, so that 6 in is 152.4 mm to the last bit."""
    return value if unit == to else float(f"{convert(value, unit, to):.12g}")


def read_quantity(text: str, unit: str, bare: str = "") -> float:
    """The value in `unit`. A bare number is in `bare`, or else in `unit`.

    The message of its ValueError goes on from the text, as in "'40 lb' is a force, ...".
    """
    # Without the space, 1½ would become 11/2.
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text[:200]).translate(_LOOKALIKES)
    plain = " ".join(unicodedata.normalize("NFKC", spaced).translate(_LOOKALIKES).split())
    sign, plain = -1 if plain.startswith("-") else 1, re.sub(r"^[-+] ?", "", plain)
    known = f"The units known here are {known_units(unit)}"
    symbol: str | None
    if both := _FEET_AND_INCHES.fullmatch(plain):
        if (inches := _amount(both["inches"])) >= 12:
            raise ValueError("has 12 inches or more after its feet")
        value, symbol = 12 * float(both["feet"]) + inches, "in"
    elif parts := _QUANTITY.fullmatch(plain):
        if not parts["unit"] and bare != "in" and "/" in parts["amount"]:
            raise ValueError(f"is a fraction with no unit. {known}")
        value, symbol = _amount(parts["amount"]), symbol_of(parts["unit"]) if parts["unit"] else bare or unit
    else:
        raise ValueError(f"is not a number, or a number and its unit. {known}")
    if symbol is None:
        raise ValueError(f"has no unit that is known. {known}")
    if UNITS[symbol].dimension != UNITS[unit].dimension:
        raise ValueError(f"is {_measure(symbol)}, but {_measure(unit)} is needed. {known}")
    if not math.isfinite(value := exactly(value, symbol, unit)):
        raise ValueError("is too large")
    return sign * value


def _measure(unit: str) -> str:
    dimension = UNITS[unit].dimension
    return f"an {dimension}" if dimension == "area" else f"a {dimension}"


def _amount(text: str) -> float:
    if fraction := re.fullmatch(r"(?:(\d+)[ -]+)?(\d+)/(\d+)", text):
        whole, above, below = (int(part or 0) for part in fraction.groups())
        if above >= below:
            raise ValueError("has a fraction that is not less than 1. Write one and a half as 1 1/2")
        return whole + above / below
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        whole_digits, rest = text.split(",")
        raise ValueError(f"may mean {whole_digits}{rest} or {whole_digits}.{rest}. Write one of those")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        return float(text.replace(",", ""))
    if len(re.findall("[.,]", text)) > 1:
        raise ValueError("is not a number. Write it without marks between the thousands")
    return float(text.replace(",", "."))
