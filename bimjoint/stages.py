"""What one run leaves for the next run on the same model."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

Answer = TypeVar("Answer")
_Fields = list[tuple[object, dict[str, Any]]]


class _Done(NamedTuple):
    settings: tuple[str, object]
    answer: Any
    fields: _Fields


class Stages:
    """A chain of stages. Each is done again only if its own settings, or those of one before it, have changed.

    Stages change members and joints in place, so those are `watch`ed, and put back as a kept stage left them.
    """

    def __init__(self, keep: bool = False) -> None:
        self._keep = keep
        self._done: list[_Done] = []
        self._watched: list[object] = []
        self._next = 0
        self.repeated: list[str] = []
        """The stages that the latest run had to do."""

    def restart(self) -> None:
        self._next, self.repeated = 0, []

    def run(self, name: str, settings: object, work: Callable[[], Answer]) -> Answer:
        """`settings` is all that `work` reads, beyond what earlier stages did. Callers must not change its answer."""
        if not self._keep:
            return work()
        if self._next < len(self._done) and self._done[self._next].settings == (name, settings):
            fields = self._done[self._next].fields
            for thing, values in fields:
                vars(thing).update(copied(values))
            self._watched = [thing for thing, _ in fields]
        else:
            del self._done[self._next :]
            if not self._done:
                self._watched = []
            answer = work()
            fields = [(thing, copied(vars(thing))) for thing in self._watched]
            self._done.append(_Done((name, settings), answer, fields))
            self.repeated.append(name)
        self._next += 1
        return self._done[self._next - 1].answer

    def watch(self, things: Iterable[object]) -> None:
        """Call it in the stage that makes them."""
        self._watched += things


def copied(values: dict[str, Any]) -> dict[str, Any]:
    """An object's fields, such that changing their lists and dictionaries leaves its own alone."""
    return {name: value.copy() if type(value) in (list, dict, set) else value for name, value in values.items()}
