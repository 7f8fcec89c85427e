"""What the user is asked, so that joints get a verdict or a better one."""

from typing import Literal

from pydantic import BaseModel, Field


class Question(BaseModel):
    """One root cause of joints that have no verdict, or one thing that the model leaves open."""

    code: str
    text: str
    fix: str
    joints: list[str]
    supports: list[str] = Field(default_factory=list)
    """Ids of the supports that have no verdict for this cause."""
    members: list[str] = Field(default_factory=list)
    """Keys of the members whose own checks have none."""
    effect: Literal["blocks", "governs", "minor"] = "blocks"
    """Its joints have no verdict; or have one, on the worst reading; or have none, and carry no main load."""
    subjects: list[str] = Field(default_factory=list)
    """Keys of the members and GlobalIds of the elements at its root. The one that affects most joints comes first."""
