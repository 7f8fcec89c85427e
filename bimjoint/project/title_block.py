"""The `[title_block]` table."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from bimjoint.project.selection import SettingsTable

# A job or a revision is often a bare whole number.
Entry = Annotated[
    str, Field(max_length=200), BeforeValidator(lambda given: str(given) if type(given) is int else given)
]


class TitleBlock(SettingsTable):
    job: Entry = Field("", examples=["1042 Barn at Mill Lane"])
    """The job's number and name, on every page of a PDF."""
    author: Entry = Field("", examples=["Name"])
    """Who prepared the calculation."""
    checker: Entry = Field("", examples=["Name"])
    """Who checks it."""
    revision: Entry = Field("", examples=["A"])
    """The revision of this issue."""
