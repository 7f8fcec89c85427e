"""What a name says about substance and grade, by the table in rules/synonyms.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.model.building import Substance

_WORD_BREAK = re.compile(r"[\W\d_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_BEFORE, _AFTER = r"(?<![A-Za-z0-9])", r"(?![A-Za-z0-9])"
_GLULAM = re.compile(r"(?:(?<![A-Za-z])|(?<=BSH))GL[ _-]?(\d\d)(?:[ _-]?([hc]))?" + _AFTER, re.IGNORECASE)
_SOLID = re.compile(r"(?:(?<![A-Za-z0-9])|(?<=KVH)|(?<=NH))([CD])[ _-]?([1-8]\d)(?![A-Za-z0-9]|[.,]\d)", re.IGNORECASE)
_JAPANESE = re.compile(_BEFORE + r"E ?(\d{2,3})[ _-]?F ?(\d{3})" + _AFTER, re.IGNORECASE)
_CANADIAN = re.compile(
    _BEFORE + r"(?:(\d\d[ftc])[ -]?(EX?)|(SS|Select[ _]Structural|Stud|Utility|Construction|Standard)"
    r"|(?:No\.?|#) ?([123])(?: ?/ ?(?:No\.?|#)? ?(2))?)" + _AFTER,
    re.IGNORECASE,
)


class Vocabulary(NamedTuple):
    substances: dict[Substance, re.Pattern[str]]
    hints: dict[str, re.Pattern[str]]
    designations: dict[str, re.Pattern[str]]
    species: dict[str, re.Pattern[str]]
    densities: list[tuple[re.Pattern[str], float]]


@cache
def _vocabulary() -> Vocabulary:
    table = tomllib.loads((RULES_DIR / "synonyms.toml").read_text(encoding="utf-8"))
    return Vocabulary(
        {name: _word_pattern(words) for name, words in table["substances"].items()},
        {name: _word_pattern(words) for name, words in table["hints"].items()},
        {name: _designation("|".join(patterns)) for name, patterns in table["designations"].items()},
        {name: _designation(pattern) for name, pattern in table["species"].items()},
        [(_word_pattern(row["words"]), float(row["kg_m3"])) for row in table["densities"]],
    )


def _designation(pattern: str) -> re.Pattern[str]:
    return re.compile(f"{_BEFORE}(?:{pattern}){_AFTER}", re.IGNORECASE)


def _word_pattern(words: list[str]) -> re.Pattern[str]:
    def one(word: str) -> str:
        if word.startswith("^") or unicodedata.east_asian_width(word[0]) == "W":
            return word
        return f"\\b{word.casefold()}\\b".replace("\\b*", "").replace("*\\b", "")

    return re.compile("|".join(map(one, words)))


def folded(text: str) -> str:
    """For comparing names as people would."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    return _WORD_BREAK.sub(" ", folded(_CAMEL_HUMP.sub(" ", text))).strip()


@lru_cache(maxsize=4096)
def _substances_in(words: str) -> frozenset[Substance]:
    return frozenset(name for name, pattern in _vocabulary().substances.items() if pattern.search(words))


@lru_cache(maxsize=4096)
def substances_in(text: str) -> frozenset[Substance]:
    """Every substance that the text names, by word or by designation."""
    found = set(_substances_in(plain_words(text)))
    designations = _vocabulary().designations
    text = unicodedata.normalize("NFKC", text)
    if designations["steel"].search(text):
        found.add("steel")
    if designations["concrete"].search(text):
        found.add("concrete")
    if _GLULAM.search(text) or _JAPANESE.search(text) or designations["without_values"].search(text):
        found.add("timber")
    return frozenset(found)


def substance_of(text: str) -> Substance:
    """The one substance that the text stands for. Timber named beside steel or concrete settles nothing."""
    found = substances_in(text)
    # A grade outranks the rest, as in "C24 studs with insulation".
    if "other" in found and not ("timber" in found and grade_in(text)):
        return "other"
    if "timber" in found:
        return "timber" if found <= {"timber", "other"} else "unknown"
    if found & {"masonry", "concrete"} and _is_hint("finishes", plain_words(text)):
        return "other"
    ranked: tuple[Substance, ...] = ("masonry", "concrete", "steel")
    return next((name for name in ranked if name in found), "unknown")


@lru_cache(maxsize=4096)
def _is_hint(kind: str, words: str) -> bool:
    return bool(_vocabulary().hints[kind].search(words))


@lru_cache(maxsize=4096)
def names_glulam(text: str) -> bool:
    return _is_hint("glulam", plain_words(text))


def names_hardware(text: str) -> bool:
    return _is_hint("hardware", plain_words(text))


def names_timber_role(text: str) -> bool:
    return _is_hint("roles", plain_words(text))


@lru_cache(maxsize=4096)
def names_material_property(text: str) -> bool:
    return _is_hint("properties", plain_words(text))


@lru_cache(maxsize=4096)
def names_variety_property(text: str) -> bool:
    return _is_hint("variety_properties", plain_words(text))


def variety_stated(label: str, value: str | float | bool) -> str:
    """What such a property adds to the timber. A bare yes or number means nothing without the property's name."""
    words = f"{value:g}" if isinstance(value, float) else str(value).strip()
    if truth_of(value) is False or not any(map(str.isalnum, words)) or _is_hint("unstated", plain_words(words)):
        return ""
    if value is True:
        return label
    return f"{label} {words}" if truth_of(value) or not any(map(str.isalpha, words)) else words


def varieties_in(text: str) -> list[str]:
    """The words that name a species, a treatment or a product."""
    return [word for word in plain_words(text).split() if _is_hint("varieties", word)]


def names_placeholder(text: str) -> bool:
    return _is_hint("placeholders", plain_words(text))


def names_density(text: str) -> bool:
    return _is_hint("density", plain_words(text))


@lru_cache(maxsize=4096)
def usual_density(text: str) -> float | None:
    """In kg/m³, of a board, an insulation or the like. Of several that the text names, the heaviest."""
    found = [density for pattern, density in _vocabulary().densities if pattern.search(plain_words(text))]
    # "Concrete with insulation" weighs more than insulation, by how much we cannot tell. "Stone wool" does not.
    mixed = substances_in(plain_words(text).replace("stone wool", "")) & {"concrete", "masonry", "steel"}
    return None if not found or (mixed and max(found) < 500) else max(found)


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    return plain_words(text).replace(" ", "")


def truth_of(value: str | float | bool) -> bool | None:
    """A boolean, however it is written."""
    if not isinstance(value, str):
        return bool(value) if value in (0, 1) else None
    word = folded(value).strip(".")
    return True if word == "1" or _is_hint("true", word) else False if word == "0" or _is_hint("false", word) else None


def is_bare_class(grade: str) -> bool:
    """Whether a grade could as well be a concrete class, a grid line or a column's mark."""
    return bool(_SOLID.fullmatch(grade))


@lru_cache(maxsize=4096)
def grade_in(text: str) -> str | None:
    """The grade or product that the text names, in our spelling. Of several classes, the lowest."""
    text = unicodedata.normalize("NFKC", text)
    vocabulary = _vocabulary()
    if product := vocabulary.designations["without_values"].search(text):
        return product[0]
    if glulam := _GLULAM.findall(text):
        return min(f"GL{strength}{layup.lower()}" for strength, layup in glulam)
    if japanese := _JAPANESE.search(text):
        return f"E{japanese[1]}-F{japanese[2]}"
    species = next((name for name, pattern in vocabulary.species.items() if pattern.search(text)), None)
    if species and (canadian := _CANADIAN.search(text)):
        stress, kind, select, number, second = canadian.groups()
        if stress:
            return f"{species} {stress.lower()}-{kind.upper()}"
        if select:
            return f"{species} {'SS' if select.lower().startswith(('ss', 'select')) else select.title()}"
        return f"{species} No.{number}" + (f"/No.{second}" if second else "")
    solid = _SOLID.findall(vocabulary.designations["concrete"].sub(" ", text))
    return min((letter.upper() + strength for letter, strength in solid), default=None)
