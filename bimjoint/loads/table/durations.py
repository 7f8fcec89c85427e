"""Load durations as tables write them."""

import re

from bimjoint.calc.result import Duration
from bimjoint.loads.table.columns import squeeze

# English, German, French, Dutch, Italian, Spanish and the Nordic languages.
_WORDS: dict[Duration, str] = {
    "permanent": "permanent ständig staendig permanente blijvend pysyvä",
    "long": "long lang lunga larga lång pitkäaikainen",
    "medium": "medium standard mittel moyen middellang media medellång halvårs middel keskipitkä",
    "two_months": "twomonths",
    "short": "short kurz court kort breve corta lyhytaikainen",
    "short_instant": "shortinstant shortinstantaneous kurzsehrkurz",
    "instantaneous": "instantaneous sehrkurz instantané zeerkort istantanea instantánea momentan hetkellinen",
}
_DURATIONS = {word: duration for duration, words in _WORDS.items() for word in words.split()}
_SUFFIX = re.compile(r"(term|terme|tid|tids|durata|zeitig|fristig)?(load|last)?$")


def duration_in(text: str) -> Duration | None:
    return _DURATIONS.get(_SUFFIX.sub("", squeeze(text), count=1))
