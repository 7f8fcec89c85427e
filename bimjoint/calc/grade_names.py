"""Finding a North American species and grade in a name such as "DF #1", "No. 2 White Oak 8x8" or "GLB 24F-V4"."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|_")


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Za-z])(?:{pattern})(?![A-Za-z])", re.IGNORECASE)


_LAYUP = re.compile(r"(?<![\d.])(\d\d)F\W?([VE]\d+|\d\.\dE)", re.IGNORECASE)
_NUMBER = re.compile(r"(?:(?<![A-Za-z])(?:No|Number|Grade)\.?|#) ?(\d)(?![\dx])(?: ?/ ?(\d)(?![\dx]))?", re.IGNORECASE)
# In "Oak post #1" the number may be the piece's.
_MARK = _word(r"(post|column|beam|girder|girt|joist|rafter|purlin|brace|plate|sill|tie)[ -]*(No\.?|#) ?1")
_SELECT, _DENSE = _word(r"Sel(ect)?\W*Str(uct(ural)?)?|D?SS"), _word(r"Dense|DSS")
_LOWER = _word(r"Stud|Utility|Construction|Standard|Economy")
_GLULAM = _word(r"glu\w*\W*lam\w*|GLB|GLT")


class Named(NamedTuple):
    grade: str
    """In our spelling. It may have no values."""
    assumed: bool = False
    """Only the species is named."""


class GradeNames:
    def __init__(self, species: Mapping[str, str], others: Sequence[str], lowest: str) -> None:
        self._species = {name: _word(pattern) for name, pattern in species.items()}
        self._others, self._lowest = _word("|".join(others)), lowest

    def read(self, text: str) -> Named | None:
        """Of several grades, the lowest."""
        text = _CAMEL_HUMP.sub(" ", unicodedata.normalize("NFKC", text))
        if other := self._others.search(text):
            return Named(other[0])
        species = next((name for name, pattern in self._species.items() if pattern.search(text)), None)
        if layup := _LAYUP.search(text):
            name = f"{layup[1]}F-{layup[2].upper()}"
            # Southern pine has other layups of the same names.
            return Named(f"Southern Pine {name}" if species == "Southern Pine" and name[-1] != "E" else name)
        if species is None or _GLULAM.search(text):
            return None
        dense = "Dense " * bool(_DENSE.search(text))
        if numbers := [number for found in _NUMBER.findall(_MARK.sub(" ", text)) for number in found if number]:
            return Named(f"{species} {dense * (max(numbers) == '1')}No. {max(numbers)}")
        if _SELECT.search(text):
            return Named(f"{species} {dense}Select Structural")
        if lower := _LOWER.search(text):
            return Named(f"{species} {lower[0].title()}")
        return Named(f"{species} {self._lowest}", assumed=True)
