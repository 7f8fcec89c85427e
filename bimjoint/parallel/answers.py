"""Answers on their way between processes. Each side has its own list of the objects that both know."""

import io
import pickle
from collections.abc import Sequence
from typing import Any

BATCHES = 128


def batch(number: int, count: int) -> range:
    """The indices in one of the `BATCHES` of so many items."""
    size = -(-count // BATCHES)
    return range(count)[number * size : (number + 1) * size]


def packed(answers: dict[int, Any], known: Sequence[object]) -> bytes:
    places, data = {id(thing): place for place, thing in enumerate(known)}, io.BytesIO()

    class Pickler(pickle.Pickler):
        def persistent_id(self, thing: object) -> int | None:
            return places.get(id(thing))

    (Pickler if known else pickle.Pickler)(data, pickle.HIGHEST_PROTOCOL).dump(answers)
    return data.getvalue()


def unpacked(data: bytes, known: Sequence[object]) -> dict[int, Any]:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> object:
            return known[place]

    return Unpickler(io.BytesIO(data)).load()
