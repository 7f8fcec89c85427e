"""Why a joint fails or has no verdict: a sentence for people, with a code for logic."""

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

    def __call__(self, sentence: str = "") -> "Reason":
        """The reason at one joint. `sentence` may give its names and figures."""
        return Reason(sentence or self.text, self)


UNCODED = Cause("other", "The joint is outside what is checked.", "Check it by other means.")


class Reason(str):
    """It is a `str`, so that callers and stored files see the sentence alone."""

    cause: Cause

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


def cause_of(sentence: str) -> Cause:
    """The cause of a reason; `UNCODED` for one that was read back from a file."""
    return sentence.cause if isinstance(sentence, Reason) else UNCODED
