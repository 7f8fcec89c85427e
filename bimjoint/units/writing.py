"""Writing quantities for people, in either system."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from bimjoint.units.inches import Rounding, feet_and_inches, nearest
from bimjoint.units.keys import key_ending, split_key
from bimjoint.units.table import convert

System = Literal["si", "imperial"]

COUNTERPARTS = {
    **{"mm": ("in", 2), "m": ("ft", 1), "mm²": ("in²", 1), "m²": ("ft²", 0), "mm³": ("in³", 1), "m³": ("ft³", 1)},
    **{"mm⁴": ("in⁴", 1), "kN": ("lb", 0), "N": ("lb", 0), "kNm": ("lb-ft", 0), "Nmm": ("lb-in", 0)},
    **{"kN/m": ("plf", 1), "kPa": ("psf", 1), "kN/m²": ("psf", 1), "MPa": ("psi", 0), "N/mm²": ("psi", 0)},
    **{"kN/mm": ("kip/in", 1), "N/mm": ("lb/in", 0), "kNm/rad": ("kip-ft/rad", 0), "N/mm³": ("lb/in³", 0)},
    **{"kN/m³": ("pcf", 0), "kg/m³": ("lb/ft³", 1), "kg": ("lbm", 0)},
}
"""The imperial unit of each metric one, and its usual decimals."""

_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
_METRIC = "|".join(map(re.escape, sorted(COUNTERPARTS, key=len, reverse=True)))
# Numbers that share one unit, as in "6 to 12 mm", and the "(now 200)" that a remedy puts after its size.
_QUANTITIES = (
    rf"(?<![\w.,/#@])(?P<numbers>{_NUMBER}(?:(?: × | to | and | of the ){_NUMBER})*) (?P<unit>{_METRIC})(?![\w/])"
    rf"(?:(?P<between>[^\d.;()\"]*\(now )(?P<now>{_NUMBER})(?=\)))?"
)
_QUOTED = r"\"[^\"\n]*\"|`[^`\n]*`|(?<!\w)'[^'\n]*'(?!\w)"
_RESULT = re.compile(rf"(?P<before>.*) = (?P<number>{_NUMBER}) (?P<unit>kN|kNm|mm)", re.DOTALL)


@dataclass(frozen=True)
class Units:
    """Each method takes a metric value. A unit with no counterpart, such as "" or "°", is left as it is."""

    system: System = "si"
    names: Iterable[str] = field(default=(), compare=False, repr=False)
    """The user's own words, such as a member called "Joist 45 × 195 mm", which `sentence` leaves alone."""

    @property
    def imperial(self) -> bool:
        return self.system == "imperial"

    def label(self, unit: str) -> str:
        """The unit that `value` and `number` are in, for a column's heading or an axis."""
        return COUNTERPARTS[unit][0] if self.imperial and unit in COUNTERPARTS else unit

    def key(self, key: str) -> str:
        """A key or a column's name that ends in its unit, such as `shear_kN`, for the numbers that `value` gives."""
        stem, unit = split_key(key) or ("", "")
        return key if self.label(unit) == unit else stem + key_ending(self.label(unit))

    def value(self, value: float, unit: str) -> float:
        return value if self.label(unit) == unit else convert(value, unit, self.label(unit))

    def number(self, value: float, unit: str, decimals: int = 2) -> str:
        """Without its unit. `decimals` is for the metric value; each imperial unit has its own."""
        if self.label(unit) == unit:
            return _fixed(value, decimals)
        value, decimals = self.value(value, unit), COUNTERPARTS[unit][1]
        return _fixed(value, max(decimals, 1) if 0.05 <= abs(value) < 9.95 else decimals)

    def quantity(self, value: float, unit: str, decimals: int = 2) -> str:
        """A decimal number and its unit. For a size that someone will measure, use `length`."""
        return f"{self.number(value, unit, decimals)} {self.label(unit)}".rstrip()

    def length(self, mm: float, decimals: int = 0, *, per_inch: int = 16, rounding: Rounding = nearest) -> str:
        if not self.imperial:
            return f"{_fixed(mm, decimals)} mm"
        sign, feet, inches = feet_and_inches(mm, per_inch, rounding)
        return sign + " ".join([f"{feet} ft"] * bool(feet) + [f"{inches} in"] * (inches != "0" or not feet))

    def dimension(self, mm: float, decimals: int = 0, *, per_inch: int = 16) -> str:
        """As on a drawing or in a cutting list: bare millimetres, or feet and inches with their marks."""
        if not self.imperial:
            return _fixed(mm, decimals)
        sign, feet, inches = feet_and_inches(mm, per_inch, nearest)
        return f"{sign}{feet}'-{inches}\"" if feet else f'{sign}{inches}"'

    def section(self, *sizes_mm: float, decimals: int = 0) -> str:
        """Sizes that share one unit, and never run to feet."""
        if not self.imperial:
            return f"{' × '.join(_fixed(mm, decimals) for mm in sizes_mm)} mm"
        return f"{' × '.join(map(_inches, sizes_mm))} in"

    def sentence(self, text: str) -> str:
        """Our own words are written with metric quantities, each followed by its unit. Quoted words are kept."""
        return self._pattern.sub(self._converted, text) if self.imperial else text

    def formula(self, substituted: str) -> str:
        """A formula's numbers stay in the units that it is written for. Only its result is converted."""
        result = _RESULT.fullmatch(substituted) if self.imperial else None
        if not result:
            return substituted
        before, unit = result["before"], result["unit"]
        if " mm ≤ " in before:  # a limit on a length holds in any unit
            return re.sub(rf"({_NUMBER}) mm", lambda found: self.quantity(_read(found[1]), "mm"), substituted)
        if own := re.search(rf"= ({_NUMBER}) (N|Nmm)$", before):
            return f"{before} = {self.quantity(convert(_read(own[1]), own[2], unit), unit)}"
        return f"{substituted} = {self.quantity(_read(result['number']), unit)}"

    def note(self, note: str, substituted: str) -> str:
        """A check's note. Where it works out a symbol, or gives one to a metric formula, it is part of that formula."""
        if not self.imperial:
            return note
        symbols = rf"|(?<== ){_NUMBER} (?:mm|MPa|Nmm|kg/m³)" * bool(re.search(r" (N|Nmm) = ", substituted))
        parts = re.split(rf"((?:^|(?<=\. ))\S+ = [^·=]*·.*?(?:\.$|\.(?= )|$){symbols})", note)
        parts[::2] = map(self.sentence, parts[::2])
        return "".join(parts)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        at_risk = {name for name in self.names if re.search(rf"{_QUANTITIES}|[\"'`]", name)}
        # A quoted name comes first, since it may hold an inch mark.
        kept = [f'"?{re.escape(name)}"?' for name in sorted(at_risk, key=len, reverse=True)]
        return re.compile("|".join([*kept, _QUOTED, _QUANTITIES]))

    def _converted(self, found: re.Match[str]) -> str:
        if not found["unit"]:
            return found[0]
        unit, parts = found["unit"], re.split(r"( × | to | and | of the )", found["numbers"])
        values, now = [_read(part) for part in parts[::2]], _read(found["now"] or "0")
        if unit != "mm":
            parts[::2] = [_trimmed(self.number(value, unit)) for value in values]
            tail = f"{found['between']}{self.quantity(now, unit)}" if found["now"] else ""
            return f"{''.join(parts)} {self.label(unit)}{tail}"
        tail = f"{found['between']}{self.length(now)}" if found["now"] else ""
        if len(values) > 1:
            parts[::2] = [_inches(value) for value in values]
            return f"{''.join(parts)} in{tail}"
        # A size that cures a joint is rounded away from the one that fails.
        rounding = nearest if not found["now"] or values[0] == now else math.ceil if values[0] > now else math.floor
        return self.length(values[0], rounding=rounding) + tail


def _fixed(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}"


def _trimmed(number: str) -> str:
    """Our sentences round their metric figures, so a fifth digit would be false."""
    return f"{float(number):.0f}" if abs(float(number)) >= 1000 else number.removesuffix(".0")


def _inches(mm: float) -> str:
    sign, _, inches = feet_and_inches(mm, 16, nearest, feet=False)
    return sign + inches


def _read(number: str) -> float:
    return float(number.replace(",", ""))


SI, IMPERIAL = Units("si"), Units("imperial")
