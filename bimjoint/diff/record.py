"""What `bimjoint diff --json` prints."""

from typing import Any, Literal

from pydantic import BaseModel, Field, computed_field

from bimjoint.calc.result import Status


class Difference(BaseModel):
    what: str
    """Its key in results.json, such as `utilisation` or `geometry.housing_depth_mm`."""
    old: Any
    new: Any


class Change(BaseModel):
    """One joint, support or member that is not as it was."""

    id: str
    """Its id, or a member's key, in the new run; in the old one if it is removed."""
    old_id: str | None = None
    """None if it is added."""
    change: Literal["added", "removed", "changed"]
    label: str
    old_status: Status | None = None
    new_status: Status | None = None
    old_utilisation: float | None = None
    new_utilisation: float | None = None
    differences: list[Difference] = Field(default_factory=list)
    newly_failing: bool = False
    worse: bool = False


class Changes(BaseModel):
    """Lists of ids, in the order of `details`."""

    added: list[str]
    removed: list[str]
    changed: list[str]
    newly_failing: list[str]
    worse: list[str]
    """Those that newly fail, and the others whose status fell."""
    unchanged: int
    renamed: dict[str, str]
    """The new id by the old, of those that were matched by their place. A new id alone is no change."""
    details: list[Change]
    """The worst news first."""


class Diff(Changes):
    """Its own lists are those of the joints."""

    format: Literal[1] = 1
    supports: Changes
    members: Changes
    run: list[Difference]
    """In the model's name and place, the whole load of each case, the rules and the version."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def got_worse(self) -> bool:
        return any(part.worse for part in (self, self.supports, self.members))
