"""STEP strings and numbers, and the liberties that exporters take with them."""

import codecs
import re
from collections.abc import Iterable, Iterator

from bimjoint.text import readings

# `\S\` takes the next character, an apostrophe too. Some exporters double that one, though the string goes on.
_SHIFTED = r"\\S\\(?:''(?!\s*(?:[,)]|/\*|\Z))|[ -~])"
_COMMENT = rb"/\*.*?\*/"
STRING_OR_COMMENT = rb"'(?:[^'\\]++|\\\\|\\P[A-I]\\|\\X[024]?\\|\\N\\|" + _SHIFTED.encode() + rb"|\\)*+'|" + _COMMENT
SCHEMA = re.compile(rb"(FILE_SCHEMA\s*\(\s*\(\s*')([^']*)")

_UNPRINTABLE = re.compile("[^ -~]+")
_NON_ASCII = re.compile("[^\0-\x7f]+")
_ESCAPE = re.compile(
    r"(?P<wide>\\X2\\(?P<units>(?:[0-9A-Fa-f]{4})*)\\X0\\)|\\\\|\\X4\\(?:[0-9A-Fa-f]{8})+\\X0\\|\\X\\[0-9A-Fa-f]{2}"
    rf"|(?P<shifted>{_SHIFTED})|\\P[A-I]\\|\\N\\|(?P<bare>\\)"
)
# What the parser takes without an error, and gets wrong: a surrogate pair, and `\S\''` inside a string.
_MISREAD = re.compile(rb"\\X2\\(?:[0-9A-Fa-f]{4})*?[Dd][89ABab]|\\S\\''(?!\s*[,)])")
# The parser passes over white space anywhere, even inside a number, and does without the closing semicolon.
_NAME = rb"#([\s\d]++)(?:\s|" + _COMMENT + rb")*+="
_STATEMENT = re.compile(
    STRING_OR_COMMENT
    + (rb"|" + _NAME + rb"(?:[^';/#]++|" + STRING_OR_COMMENT + rb"|/|(?!" + _NAME + rb")#)*+;?[ \t]*\r?\n?"),
    re.DOTALL,
)
_TOKEN = re.compile(STRING_OR_COMMENT + rb"|#[\s\d]*\d|[(),]|[^'#(),/\s]+|/", re.DOTALL)
_DATA_END = re.compile(rb"ENDSEC\s*;\s*(?:/\*(?:(?!\*/).)*\*/\s*)*END-ISO-10303-21\s*;", re.DOTALL)
# Every edition of a schema is read as the one that ifcopenshell has.
_EDITIONS = ((b"IFC4X", b"IFC4X3_ADD2"), (b"IFC4", b"IFC4"), (b"IFC2X3", b"IFC2X3"))


def statements(text: bytes | memoryview) -> Iterator[tuple[int, re.Match[bytes]]]:
    """Each entity's id, and its text with the line end after it."""
    return ((number_of(b"#" + found[1]), found) for found in _STATEMENT.finditer(text) if found[1])


def tokens(statement: bytes) -> list[bytes]:
    """Without comments and white space."""
    return [token for token in _TOKEN.findall(statement) if not token.startswith(b"/*")]


def number_of(token: bytes) -> int:
    """The id that a token refers to; -1 if it is no reference."""
    digits = b"".join(token[1:].split())
    return int(digits) if token.startswith(b"#") and digits.isdigit() and len(digits) < 20 else -1


def data_end(text: bytes) -> int | None:
    """Where the closing ENDSEC starts."""
    return max((found.start() for found in _DATA_END.finditer(text, max(0, len(text) - 100_000))), default=None)


def needs_escaping(text: bytes) -> bool:
    return not text.isascii() or bool(_MISREAD.search(text))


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
        written = match[0].decode(encoding, "replace")
        if "\\X" in written:  # a line may have been wrapped in the middle of an escape
            written = re.sub(r"\\X[24]\\[0-9A-Fa-f\r\n]+(?=\\X0\\)", lambda found: "".join(found[0].split()), written)
        return _NON_ASCII.sub(_encoded, _ESCAPE.sub(_mended, written)).encode()

    return strings.sub(escaped, text)


def _mended(escape: re.Match[str]) -> str:
    if escape["wide"]:
        letters = bytes.fromhex(escape["units"]).decode("utf-16-be", errors="replace")
        return re.sub("(?s).+", _encoded, letters)
    return "\\\\" if escape["bare"] else escape[0][:4] if escape["shifted"] else escape[0]
