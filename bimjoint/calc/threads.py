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
_LENGTHS = re.compile(r"[x×]\s*(\d{2,4})\s*/\s*(\d{2,4})")  # as in 8x220/100: the screw, then its thread


def named_fully_threaded(name: str) -> bool | None:
    """None if the name does not say."""
    words = name.replace("_", " ")
    lengths = _LENGTHS.search(words)
    if _PART.search(words) or (lengths and int(lengths[2]) < 0.8 * int(lengths[1])):
        return False
    return True if _FULL.search(words) else None
