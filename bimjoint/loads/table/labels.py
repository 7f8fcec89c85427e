"""What the label of a row's combination says of its forces."""

import re
from dataclasses import dataclass

from bimjoint.calc.result import Duration

_PERMANENT = re.compile(
    r"g[kd]?j?|d|dl|sdl|sw|eg|dead|perm(anente?s?)?|self|selfweight|eigen(gewicht|last)|st(ä|ae)ndige?|egenlast"
)
_VARIABLE = re.compile(
    r"[qsw][kd]?|l|ll|lr|sl|wl|live|imposed|variable|snow|wind|nutzlast|verkehr(slast)?|schnee|neige|vent|exploitation"
)
_DESIGN = re.compile(r"uls|gzt|elu|slu|ugt|sgn|ms[uú]|str|equ|lrfd|design|factored|ultimate|[gqsw]d")
_SERVICE = re.compile(
    r"sls|gzg|els|sle|bgt|asd|service(ability)?|char|characteristic|charakteristisch|caractéristique|unfactored|quasi"
    r"|frequent|sgu|msp"
)
_FILLER = re.compile(r"co|lc|lf|lk|c|comb(o|ination)?|case|loads?|weight|only|alone|sup|inf|k|x|eq|geo")
_EQUATION = re.compile(r"\b6\.1\d[ab]?\b")  # of EN 1990
_FACTOR = re.compile(r"(?<![\w.])(\d[.,]\d+)\s*[*·x×(]?\s*([^\W\d_]+)")
_PERMANENT_FACTOR = 1.35


def _words(text: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLER.fullmatch(word)]


def _factors(text: str) -> list[tuple[float, str]]:
    return [(float(factor.replace(",", ".")), word) for factor, word in _FACTOR.findall(text)]


@dataclass(frozen=True)
class Label:
    permanent: bool = False
    """It names the permanent load alone."""
    duration: Duration = "medium"
    """For a row that gives none."""
    design: bool = False
    """It says that the forces are factored."""
    bare: bool = False
    """It names actions and gives them no factor, as `Snow` does. So may a combination that is named after one."""
    unfactored: bool = False
    """It says that they are not: `SLS`, `G+Q`, or `Snow` as a load case."""
    allowable: bool = False
    """It is a combination for allowable stress design: `ASD`, or a sum such as `D+0.75L+0.75S`."""


def read_label(written: str, of_a_case: bool = False, lettered: bool = True) -> Label:
    """`lettered` says that combinations may be named A, B, C and D."""
    text = _EQUATION.sub(" ", written.casefold())
    words = _words(text)
    ultimate = any(map(_DESIGN.fullmatch, words))
    service = not ultimate and any(map(_SERVICE.fullmatch, words))
    design = ultimate or (not service and any(factor > 1 or factor == 0.9 for factor, _ in _factors(text)))
    bare = bool(words) and not design and all(_PERMANENT.fullmatch(w) or _VARIABLE.fullmatch(w) for w in words)
    permanent = all(map(_is_permanent, text.split("+")))
    if text.strip() == "d" and not of_a_case:
        dead_alone = Label(permanent, "permanent", bare=True, unfactored=True, allowable=True)
        return Label(permanent, bare=True) if lettered else dead_alone
    unfactored = service or (bare and (of_a_case or all(len(word) <= 3 for word in words)))
    summed = bare and "+" in text and not permanent and any(map(_PERMANENT.fullmatch, words))
    allowable = summed or (not design and "asd" in words)
    return Label(permanent, "permanent" if permanent else "medium", design, bare, unfactored, allowable)


def _is_permanent(term: str) -> bool:
    words = _words(term)
    if any(map(_VARIABLE.fullmatch, words)):
        return False
    if factors := _factors(term):
        return all(
            _PERMANENT.fullmatch(word) or (factor == _PERMANENT_FACTOR and _FILLER.fullmatch(word))
            for factor, word in factors
        )
    others = (word for word in words if not _PERMANENT.fullmatch(word))
    return any(map(_PERMANENT.fullmatch, words)) and all(_DESIGN.fullmatch(w) or _SERVICE.fullmatch(w) for w in others)
