"""The document as data, which calculations.typ lays out. Text is only ever a string in it, and so is never markup."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from bimjoint.calc.result import Status
from bimjoint.report import verdict as words

Block = dict[str, Any]
Inline = str | dict[str, Any] | Sequence["Inline"]

_SUBSCRIPT = re.compile(r"(?<=[^\W\d_])(?<!\w{4})_([^\W_²³⁴]+(?:,[^\W_²³⁴]+)*⊥?)")


def bold(text: Inline) -> Inline:
    return {"style": "bold", "text": text}


def quiet(text: Inline) -> Inline:
    return {"style": "quiet", "text": text}


def toned(text: Inline, status: Status) -> Inline:
    return {"style": status, "text": text}


def outcome(status: Status) -> Inline:
    return toned(words.STATUS_WORDS[status], status)


def page_of(target: str) -> Inline:
    """The number of the page that a heading with this `target` is on, as a link."""
    return {"style": "page", "text": target}


def formula(text: str) -> Inline:
    """`f_v,d` gets its subscript, and a product's dots stand clear of decimal points."""
    parts = _SUBSCRIPT.split(re.sub(r"(?<=\S)·(?=\S)", "\u2009·\u2009", text))
    return [{"style": "sub", "text": part} if at % 2 else part for at, part in enumerate(parts)]


def chapter(title: str, new_page: bool = False) -> Block:
    return {"type": "chapter", "text": title, "new_page": new_page}


def section(title: str, *content: Block | None) -> list[Block]:
    """Nothing, if it has no content."""
    present = [block for block in content if block]
    return [{"type": "section", "text": title}, *present] if present else []


def paragraph(*text: Inline) -> Block:
    return {"type": "paragraph", "text": text}


def lead_in(*text: Inline) -> Block:
    """A paragraph that stays on the page of what follows it."""
    return {"type": "lead_in", "text": text}


def notice(status: Status, *text: Inline) -> Block:
    return {"type": "notice", "status": status, "text": text}


def bullets(items: Iterable[Inline]) -> Block | None:
    listed = list(items)
    return {"type": "bullets", "items": listed} if listed else None


def table(titles: Sequence[str], rows: Iterable[Sequence[Inline] | Block], small: bool = False) -> Block | None:
    """A title that starts with `>` has numbers under it, and each `*` takes a share of the spare width."""
    columns = [
        {"title": title.lstrip(">*"), "number": title[:1] == ">", "wide": len(title) - len(title.lstrip("*"))}
        for title in titles
    ]
    listed = list(rows)
    return {"type": "table", "columns": columns, "rows": listed, "small": small} if listed else None


def case_title(case: str) -> str:
    """Over a narrow column of numbers."""
    return ">" + "\n".join(textwrap.wrap(case.replace("_", " "), 10))


def band(*text: Inline) -> Block:
    """A row across a table, which heads those after it."""
    return {"text": text}


def facts(pairs: Iterable[tuple[str, Inline]], columns: int = 1) -> Block | None:
    listed = list(pairs)
    return {"type": "facts", "pairs": listed, "columns": columns} if listed else None


def figures(drawn: Iterable[Block], columns: int = 2) -> Block | None:
    listed = list(drawn)
    return {"type": "figures", "figures": listed, "columns": min(columns, len(listed))} if listed else None
