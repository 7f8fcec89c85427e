"""Text at the boundaries: decoding users' files, and keeping names from a model harmless in what we write."""

import codecs
import csv
import difflib
import io
import locale
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from bimjoint.errors import InputError

MAX_TEXT_BYTES = 100_000_000

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1257", "cp1254", "cp1251", "cp1253"),
    *("cp932", "gbk", "cp949", "cp950", "cp850", "mac-roman"),
)
_EVERYDAY_SYMBOLS = "°²³×±·§½¼¾€£–—‘’“”„«»…\xa0"
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]+")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_SPELLINGS = {
    **{"→": "->", "×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "±": "+/-", "°": " deg"},
    **{"²": "^2", "³": "^3", "√": "sqrt", "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...", "ß": "ss"},
}
_BARE_ROOT = re.compile(r"√([A-Za-z0-9_.]+)")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Reading(NamedTuple):
    """One way to decode a file."""

    text: str
    encoding: str
    oddities: int = 0
    """Characters that people would hardly have written there. The right reading usually has none."""


def read_bytes(path: Path, what: str, most_bytes: int | None = None) -> bytes:
    """The content of a user's input file. `what` names it in messages, as in "load table"."""
    most_bytes = most_bytes or MAX_TEXT_BYTES
    try:
        if path.is_dir():
            raise InputError(f"The {what} {path} is a folder, not a file.")
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read the {what} {path}: {error.strerror or error}.") from error
    if len(data) > most_bytes:
        raise InputError(f"The {what} {path.name} is larger than the limit of {most_bytes // 10**6} MB.")
    return data


def readings(data: bytes, name: str, *, mend: bool = False) -> list[Reading]:
    """The texts that the bytes may stand for, likeliest first, with plain newlines.

    Unicode gives exactly one. A legacy file does not say which code page it is in, so it gives several, and the caller
    chooses by what it knows. A damaged character in Unicode is refused or, with `mend`, replaced.
    """
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    try:
        found = [Reading(_tidy(data.decode(marked or "utf-8")), marked or "utf-8")]
    except UnicodeDecodeError as error:
        if not (marked or _mostly_utf8(data)):
            found = _legacy_readings(data)
        elif mend:
            found = [Reading(_tidy(data.decode(marked or "utf-8", "replace")), marked or "utf-8")]
        else:
            line = data[: error.start].count(b"\n") + 1
            encoding = (marked or "utf-8").upper()
            raise InputError(f"{name}, line {line}: a character is not valid {encoding}. Type it again.") from error
    if "\0" in found[0].text:
        raise InputError(f"{name} is not a text file.")
    return found


def _mostly_utf8(data: bytes) -> bool:
    """A few stray bytes do not make a code page of it."""
    beyond_ascii = "".join(_NON_ASCII_RUN.findall(data.decode("utf-8", "replace")))
    return 2 * beyond_ascii.count("\ufffd") <= len(beyond_ascii)


def _bare_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _tidy(text: str) -> str:
    # Ctrl-Z ends files from DOS tools, and joined files carry marks in the middle.
    return text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _legacy_readings(data: bytes) -> list[Reading]:
    system = locale.getencoding().lower()
    found: dict[str, Reading] = {}
    for page in sorted(_CODE_PAGES, key=lambda page: page != system):
        with suppress(UnicodeDecodeError):  # not this code page
            text = _tidy(data.decode(page))
            found.setdefault(text, Reading(text, page, _oddities(text[:100_000])))
    return sorted(found.values(), key=lambda reading: reading.oddities)


def _oddities(text: str) -> int:
    count = 0
    for run in _NON_ASCII_RUN.finditer(text):
        word = text[max(run.start() - 1, 0) : run.start()].rjust(1) + run[0] + text[run.end() : run.end() + 1].ljust(1)
        count += sum(_is_odd(*word[at : at + 3]) for at in range(len(run[0])))
        count += max(0, sum(unicodedata.name(char, "").startswith("LATIN") for char in run[0]) - 3)
    return count


def _is_odd(before: str, char: str, after: str) -> bool:
    name = unicodedata.name(char, "")
    if name.startswith("HALFWIDTH") or not name:
        return True
    if name.startswith(("IDEOGRAPHIC", "FULLWIDTH", "KATAKANA")):
        return False
    if not char.isalpha():
        inside_word = before.isalpha() and after.isalpha() and char not in "’\xa0"
        return char not in _EVERYDAY_SYMBOLS or inside_word or not after.isascii()
    if not name.startswith("LATIN") and any(other.isascii() and other.islower() for other in (before, after)):
        return True
    return before.islower() and char.isupper()


def nearest(name: str, valid: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The valid name that a misspelt one most likely means."""
    by_folded = {candidate.casefold(): candidate for candidate in valid}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def advice(written: str, valid: Iterable[str]) -> str:
    """What to say of a name that is not among the valid ones."""
    names = list(valid)
    close = nearest(written, names)
    return f"Did you mean {close}?" if close else f"The choices are {', '.join(names)}."


def one_line(text: str) -> str:
    """Without line breaks, terminal escapes or direction overrides."""
    return _CONTROLS.sub(" ", text)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    if root := _BARE_ROOT.match(error.object, error.start):
        return f"sqrt({root[1]})", root.end()
    char = error.object[error.start]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(char, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title(), error.start + 1
    unaccented = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    return _SPELLINGS.get(char) or unaccented or "?", error.start + 1


SPELT = "bimjoint-spelt"
"""An encoder's `errors` that spells out what its code page lacks, as gamma, sqrt and <=."""
codecs.register_error(SPELT, _spell)


def xml_text(text: str) -> str:
    """Without the characters that XML cannot hold. Escaping is left to the XML writer."""
    return _NOT_XML.sub("\ufffd", text)


def file_name(text: str, fallback: str = "unnamed") -> str:
    """A single, short path component that is valid on Windows, macOS and Linux."""
    name = re.sub(r"[^\w.\-]+", "_", unicodedata.normalize("NFC", text))[:60].strip("._-")
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name or fallback


@lru_cache(maxsize=4096)
def csv_text(text: str) -> str:
    """Text that a spreadsheet shows and does not run: an apostrophe goes before what would start a formula."""
    text = one_line(text)
    return f"'{text}" if _FORMULA.match(text) else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table for spreadsheets. Strings stay text, so pass numbers as numbers; None is an empty cell."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(header)
    writer.writerows([csv_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    text = buffer.getvalue()
    # Where Excel's list separator is the semicolon, it would start a new cell after one.
    text = re.sub(r";( *[=+\-@])", r";'\1", text)
    # Excel takes a file for UTF-8 only if it has the mark.
    path.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")
