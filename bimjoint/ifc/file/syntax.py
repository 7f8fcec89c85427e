"""STEP strings and numbers, and the liberties that exporters take with them."""

import codecs
import re
from collections.abc import Iterable

from bimjoint.text import readings

STRING_OR_COMMENT = rb"'[^']*+'|/\*.*?\*/"
SCHEMA = re.compile(rb"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)")

_UNPRINTABLE = re.compile("[^ -~]+")
_NON_ASCII = re.compile("[^\0-\x7f]+")
_ESCAPE = re.compile(r"\\\\|\\X[24]\\[0-9A-Fa-f]*\\X0\\|\\X\\[0-9A-Fa-f]{2}|\\S\\[ -~]|\\P[A-I]\\|\\N\\|(\\)")
# Every edition of a schema is read as the one that ifcopenshell has.
_EDITIONS = ((b"IFC4X", b"IFC4X3_ADD2"), (b"IFC4", b"IFC4"), (b"IFC2X3", b"IFC2X3"))


def string(value: str) -> str:
    escaped = value.replace("\\", "\\\\").replace("'", "''")
    return f"'{_UNPRINTABLE.sub(_encoded, escaped)}'"


def _encoded(run: re.Match[str]) -> str:
    width, encoding = ("2", "utf-16-be") if max(run[0]) <= "\uffff" else ("4", "utf-32-be")
    return f"\\X{width}\\{run[0].encode(encoding, errors='replace').hex().upper()}\\X0\\"


def real(value: float, digits: int = 9) -> str:
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return (mantissa if "." in mantissa else f"{mantissa}.") + (f"E{exponent}" if exponent else "")


def listed(items: Iterable[str]) -> str:
    return f"({','.join(items)})"


def without_marks(text: bytes) -> bytes:
    """Without the byte-order mark or the UTF-16 that a text editor may have saved it with."""
    if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return text.decode("utf-16", errors="replace").encode()
    return text.removeprefix(codecs.BOM_UTF8)


def with_known_schema(text: bytes) -> bytes:
    stated = SCHEMA.search(text, 0, 100_000)
    if not stated:
        return text
    known = next((known for start, known in _EDITIONS if stated[2].upper().startswith(start)), stated[2])
    return text if known == stated[2] else text[: stated.start(2)] + known + text[stated.end(2) :]


def with_escaped_strings(text: bytes, name: str) -> bytes:
    """With bare backslashes and letters beyond ASCII escaped. The parser refuses the first and drops the second."""
    strings = re.compile(STRING_OR_COMMENT, re.DOTALL)
    foreign = b" ".join(found for found in strings.findall(text) if not found.isascii())
    encoding = readings(foreign[:100_000].rpartition(b"'")[0].replace(b"\0", b""), name)[0].encoding

    def escaped(match: re.Match[bytes]) -> bytes:
        if match[0].isascii() and b"\\" not in match[0]:
            return match[0]
        doubled = _ESCAPE.sub(lambda found: "\\\\" if found[1] else found[0], match[0].decode(encoding, "replace"))
        return _NON_ASCII.sub(_encoded, doubled).encode()

    return strings.sub(escaped, text)
