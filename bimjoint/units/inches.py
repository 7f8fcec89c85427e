"""Feet and fractional inches."""

import math
from collections.abc import Callable

from bimjoint.units.table import INCH_MM

FEET_FROM_IN = 48
"""Shorter lengths are in inches alone, as sections and spacings are."""
FRACTIONS_FROM_IN = 1 / 8
"""Gaps and clearances below this are in decimals, since a sixteenth is too coarse for them."""

Rounding = Callable[[float], int]


def nearest(steps: float) -> int:
    return math.floor(steps + 0.5)


def feet_and_inches(mm: float, per_inch: int, rounding: Rounding, feet: bool = True) -> tuple[str, int, str]:
    """The sign, the whole feet, and the inches that are left."""
    inches = abs(mm) / INCH_MM
    steps = rounding(round(inches * per_inch, 6))
    if inches < FRACTIONS_FROM_IN and abs(inches * per_inch - steps) > 0.02:
        text = f"{inches:.3f}".rstrip("0").rstrip(".")
        return "-" * (mm < 0 and text != "0"), 0, text
    whole_feet, steps = divmod(steps, 12 * per_inch) if feet and steps >= FEET_FROM_IN * per_inch else (0, steps)
    whole, part = divmod(steps, per_inch)
    common = math.gcd(part, per_inch)
    words = [str(whole)] * bool(whole or whole_feet or not part) + [f"{part // common}/{per_inch // common}"] * bool(
        part
    )
    return "-" * (mm < 0 and bool(whole_feet or steps)), whole_feet, " ".join(words)
