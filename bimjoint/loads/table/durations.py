"""Load durations as tables write them."""

import re

from bimjoint.calc.result import Duration
from bimjoint.loads.table.columns import squeeze

# English, German, French, Dutch, Italian, Spanish and the Nordic languages.
_WORDS: dict[Duration, str] = {
    "permanent": "permanent ständig staendig permanente blijvend pysyvä",
    "long": "long lang lunga larga lång pitkäaikainen",
    "medium": "medium standard mittel moyen middellang media medellång halvårs middel keskipitkä",
    "short": "short kurz court kort breve corta lyhytaikainen",
    "instantaneous": "instantaneous sehrkurz instantané zeerkort istantanea instantánea momentan hetkellinen",
}
_DURATIONS = {word: duration for duration, words in _WORDS.items() for word in words.split()}
_SUFFIX = re.compile(r"(term|terme|tid|tids|durata|zeitig|fristig)?(load|last)?$")
_PERMANENT_ALONE = re.compile(
    r"(\d[.,]\d+ ?[*·x×]? ?(g|gk|d|dl)|(\d[.,]\d+ ?[*·x×]? ?)?(dead|permanent)( load| only)?)"
)


def duration_in(text: str) -> Duration | None:
    return _DURATIONS.get(_SUFFIX.sub("", squeeze(text), count=1))


def default_duration(combination: str) -> Duration:
    """For a row that gives none: medium, unless its label is the permanent load alone, as `1.35G` is."""
    return "permanent" if _PERMANENT_ALONE.fullmatch(combination.casefold()) else "medium"
