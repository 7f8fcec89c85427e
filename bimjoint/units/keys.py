"""Keys and columns whose names end in their unit, such as `live_kPa`, and their twins, such as `live_psf`."""

import re
from collections.abc import Iterable

from bimjoint.units.table import UNITS, symbol_of

_ENDINGS = {
    **{unit: unit for unit in ("mm", "kN", "kNm", "kPa", "MPa", "N", "Nmm")},
    **{"mm2": "mm²", "mm3": "mm³", "m2": "m²", "m3": "m³", "kg_m3": "kg/m³"},
    **{"kN_per_m": "kN/m", "kN_per_mm": "kN/mm", "N_per_mm": "N/mm", "kNm_per_rad": "kNm/rad"},
}
_KEY = re.compile(rf"(?P<stem>(?:.*?_)??)(?P<ending>{'|'.join(_ENDINGS)})")
# It is a word, or else a distance.
_BARE_LENGTHS = ("at",)


def split_key(key: str) -> tuple[str, str] | None:
    """What comes before the unit, with its underscore, and the unit."""
    if key in _BARE_LENGTHS:
        return f"{key}_", "mm"
    found = _KEY.fullmatch(key)
    return (found["stem"], _ENDINGS[found["ending"]]) if found else None


def key_ending(unit: str) -> str:
    return unit.replace("/", "_per_").translate(str.maketrans("-²³", "_23"))


def twin_of(written: str, keys: Iterable[str]) -> tuple[str, str] | None:
    """The key that a lower-case name stands for, and the unit that the name gives."""
    for key in keys:
        stem, unit = split_key(key) or ("", "")
        if unit and written.startswith(stem.casefold()):
            ending = written[len(stem) :]
            # As the ending of a resistance, k would mean "characteristic" as likely as "kip".
            symbol = symbol_of(ending.replace("_per_", "/")) if ending != "k" else None
            if symbol and UNITS[symbol].dimension == UNITS[unit].dimension:
                return key, symbol
    return None
