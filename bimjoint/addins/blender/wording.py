"""The sidebar's text. It needs nothing of Blender."""

import re
from collections.abc import Callable, Iterator


def ratio(utilisation: float | None) -> str:
    """As the report has it: two decimals, and never 1.00 for a joint that is over."""
    if utilisation is None:
        return ""
    if not utilisation <= 99:
        return ">99"
    return f"{max(utilisation, 1.01) if utilisation > 1 else utilisation:.2f}"


def wrapped(text: str, fits: Callable[[str], bool]) -> Iterator[str]:
    """Lines that each fit. A word is broken only if it is longer than a line, as Japanese may be."""
    line = ""
    for word in re.findall(r"\S+", text):
        if fits(longer := f"{line} {word}".lstrip()):
            line = longer
            continue
        if line:
            yield line
        line = ""
        for letter in word:
            if line and not fits(line + letter):
                yield line
                line = ""
            line += letter
    if line:
        yield line
