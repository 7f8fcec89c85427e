"""Why a joint fails or has no verdict: a sentence for people, with a code for logic."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from pydantic_core import CoreSchema, core_schema


@dataclass(frozen=True)
class Cause:
    """One root cause, declared beside the code that finds it. results.json stores its code, so that never changes."""

    code: str
    text: str
    """The cause in general words, true of every joint that has it."""
    fix: str
    """The setting, or the change to the model, that settles it."""

    def __call__(
        self, sentence: str = "", *, subjects: Iterable[str] = (), follows: str = "", topic: str = ""
    ) -> "Reason":
        """The reason at one joint. `sentence` may give its names and figures."""
        reason = Reason(sentence or self.text, self)
        reason.subjects, reason.follows, reason.topic = tuple(subjects), follows, topic
        return reason


class Symptom(Cause):
    """A cause that is the root only where the joint has no other that forces would not cure."""


UNCODED = Cause("other", "The joint is outside what is checked.", "Check it by other means.")


class Reason(str):
    """It is a `str`, so that callers and stored files see the sentence alone."""

    cause: Cause
    subjects: tuple[str, ...] = ()
    """Keys of the members and GlobalIds of the elements at the root, which the question then names."""
    follows: str = ""
    """The id of another joint, if this holds only because that one's forces are missing or in doubt."""
    topic: str = ""
    """Reasons of one cause make a question for each topic, as for each type of connector."""

    def __new__(cls, sentence: str, cause: Cause = UNCODED) -> Self:
        reason = super().__new__(cls, sentence)
        reason.cause = cause
        return reason

    @property
    def code(self) -> str:
        return self.cause.code

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> CoreSchema:
        def kept(value: Any, as_text: core_schema.ValidatorFunctionWrapHandler) -> "Reason":
            return value if isinstance(value, cls) else cls(as_text(value))

        return core_schema.no_info_wrap_validator_function(kept, core_schema.str_schema())


def as_reason(sentence: str) -> Reason:
    return sentence if isinstance(sentence, Reason) else Reason(sentence)


def cause_of(sentence: str) -> Cause:
    """The cause of a reason; `UNCODED` for one that was read back from a file."""
    return sentence.cause if isinstance(sentence, Reason) else UNCODED
