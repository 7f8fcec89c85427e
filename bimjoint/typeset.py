"""PDF files, by typst. It needs no network and no system font."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bimjoint.text import xml_text

FONTS = ("Libertinus Serif", "New Computer Modern Math", "Noto Sans CJK JP")
"""For a template's `text(font: ..)`. Typst brings the first two, for Latin, Greek, Cyrillic and symbols; the last
has Japanese, Chinese and Korean. Any other script falls back on the system's fonts."""
DRAWING_FONTS = "Noto Sans CJK JP, Libertinus Serif, New Computer Modern Math"
"""For an SVG's `font-family`."""


def typeset(template: str, data: Any, files: Mapping[str, bytes] | None = None) -> bytes:
    """The PDF that a template makes of `data`, which it reads with `json("data.json")`, and of `files`, by name.

    The template is code, so it must never be built from a model's text. A string in `data` is only ever shown.
    Call it from the main process: typst keeps threads, which a fork would lose.
    """
    import noto_cjk_sans_jp_regular
    import typst

    sources = {
        **(files or {}),
        "main.typ": f"#set text(font: ({json.dumps(FONTS)[1:-1]})); {template}".encode(),
        "data.json": xml_text(json.dumps(data, ensure_ascii=False, allow_nan=False)).encode(),
    }
    fonts = str(Path(noto_cjk_sans_jp_regular.__file__).parent)
    # Tags for screen readers would double the size and the time.
    pdf: bytes = typst.compile(sources, font_paths=[fonts], format="pdf", pdf_tags=False)  # type: ignore[call-overload]
    return pdf
