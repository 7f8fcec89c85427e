"""What a screw's name says of its thread."""

import re

_PART = re.compile(
    r"part(ly)?\W*thread|partial|partiel|parziale|parcial|teilgewinde|delgj?[eä]ng|delgevind|deeldraad|"
    r"osakierre|半ねじ|\b(tg|lag|coach)\b",
    re.IGNORECASE,
)
_FULL = re.compile(
    r"(full?y?|all)\W*thread|vollgewinde|file(tage|t)\W*(total|complet)|tutto\W*filetto|(todo\W*rosca|rosca\W*(total|"
    r"completa))|helgj?[eä]ng|fuldgevind|voldraad|täyskierre|全ねじ|\bvg\b",
    re.IGNORECASE,
)
_DENIED = re.compile(
    rf"\b(not?|non|without|nicht|kein\w*|ohne|pas|sans|senza|sin|niet|geen|inte|ikke|ej|ei)\W*(an?\W+)?({_FULL.pattern})"
    rf"|({_FULL.pattern})\w*\W*[:=?]\W*(no|false|nein|non|0)\b",
    re.IGNORECASE,
)
_NO_WOOD_SCREW = re.compile(
    r"\b(bolts?|rods?|bars?|studs?|studding|anchors?|machine|metric|concrete|set ?screw|bult|boulon|bullone|perno|tige"
    r"|barra|varilla|m ?\d{1,2}(?!\d)|(din|iso)\W*(9[367]\d|912|603|401[4678]|4762))(\b|(?<=\d)x)"
    r"|bolzen|stange|stång|stang\b|draadeind|beton|maschinen|metrisch|ボルト",
    re.IGNORECASE,
)
_LENGTHS = re.compile(r"[x×]\s*(\d{2,4})\s*/\s*(\d{2,4})")  # as in 8x220/100: the screw, then its thread


def named_fully_threaded(name: str) -> bool | None:
    """None if the name does not say."""
    words = name.replace("_", " ")
    lengths = _LENGTHS.search(words)
    if _PART.search(words) or _DENIED.search(words) or (lengths and int(lengths[2]) < 0.8 * int(lengths[1])):
        return False
    return True if _FULL.search(words) else None


def names_other_fastener(name: str) -> bool:
    """A bolt, a rod or a screw for steel or concrete: its thread does not hold in wood, however long it is."""
    return bool(_NO_WOOD_SCREW.search(name.replace("_", " ")))
