"""Entities that contain themselves. ifcopenshell follows references without limit, and would crash the process."""

import re

import numpy as np

from bimjoint.geometry.space import Indices
from bimjoint.ifc.file.syntax import STRING_OR_COMMENT, number_of, statements, tokens

_MOST_DIGITS = 10
_PRUNINGS = 40


def without_cycles(text: bytes) -> tuple[bytes, list[int]]:
    """The text with every reference in a cycle pointing at nothing, and the entities that held those references.

    The parser then complains of each, as of any missing entity, and what depends on it is left out.
    """
    sources, targets = _references(text)
    groups = _cyclic(sources, targets)
    if not groups:
        return text, []
    used = {*sources.tolist(), *targets.tolist()}
    missing = b"#%d" % next(key for key in range(2**31 - 1, 0, -1) if key not in used)
    pieces, done = [], 0
    for key, statement in statements(text):
        if key in groups:
            first, *rest = tokens(statement[0])
            cut = (missing if groups.get(number_of(token)) == groups[key] else token for token in rest)
            pieces += [text[done : statement.start()], first, *cut]
            done = statement.end()
    return b"".join([*pieces, text[done:]]), sorted(groups)


def _references(text: bytes) -> tuple[Indices, Indices]:
    """The ids of the entity that refers and of the one referred to, for each reference."""
    bare = re.sub(STRING_OR_COMMENT, b"", text, flags=re.DOTALL).translate(None, b" \t\r\n\f\v")
    letters = np.frombuffer(bare + b"\0" * (_MOST_DIGITS + 1), dtype=np.uint8)
    at = np.flatnonzero(letters == ord("#")) + 1
    ids = np.zeros(len(at), dtype=np.int64)
    for _ in range(_MOST_DIGITS):
        digits = letters[at] - np.uint8(ord("0"))
        if not (more := digits < 10).any():
            break
        ids = np.where(more, ids * 10 + digits, ids)
        at += more
    defines = letters[at] == ord("=")
    owners = np.concatenate([[-1], ids[defines]])[np.cumsum(defines)]
    return owners[~defines], ids[~defines]


def _cyclic(sources: Indices, targets: Indices) -> dict[int, int]:
    """For each entity in a cycle, a label that it shares with the others of that cycle."""
    # An entity of a cycle both refers and is referred to. In a sound file a few rounds of that leave nothing.
    for _ in range(_PRUNINGS):
        if (sources > targets).all() or (sources < targets).all():
            return {}
        kept = np.isin(targets, sources) & np.isin(sources, targets)
        if kept.all():
            break
        sources, targets = sources[kept], targets[kept]

    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ids, numbers = np.unique([sources, targets], return_inverse=True)
    start, end = numbers.reshape(2, -1)
    graph = coo_array((np.ones(len(start), dtype=bool), (start, end)), shape=(len(ids), len(ids)))
    labels = connected_components(graph, connection="strong")[1]
    inside = start[labels[start] == labels[end]]
    return dict(zip(ids[inside].tolist(), labels[inside].tolist(), strict=True))
